"""From text to formulas: tokens, macros, passages, symbols, statements, notation, terms."""

from theorems.written.reader.document import Document, read

__all__ = ["Document", "read"]
