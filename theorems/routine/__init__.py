"""Small facts that a reader takes for granted. A proof cites them by name, and the kernel
checks them with it."""
