"""The language of proofs, the kernel that checks them, and their reading on numbers."""
