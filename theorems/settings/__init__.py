"""The symbols and hypotheses of each part of the notes, and the instances that satisfy them."""
