"""Concrete problems: how to draw them, run an implementation on them, and name what came out."""
