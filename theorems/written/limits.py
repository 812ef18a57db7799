"""How much of a text is read, and the two ways of declining."""

CHARACTERS = 200_000  # in a text, and in a file of macros
EXPANSION = 400_000  # tokens that macros may produce, in all
NESTING = 40  # brackets and braces inside one another
TERMS = 100  # added or multiplied in a row
FORMULA = 1_500  # symbols on one side of a relation, and parts once its names are spelt out
EXPONENT = 8
STEPS = 400
STEP_SECONDS = 6.0  # of processor time, so that a busy machine gives the same verdict
TEXT_SECONDS = 60.0


class Refusal(ValueError):
    """The text as a whole cannot be checked. The message says why, and what to do."""


class Unread(Exception):
    """One formula has no certain meaning. The message names the cause and the way out."""
