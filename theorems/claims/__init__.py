"""The suite: one function for each claim, and that function is its proof."""
