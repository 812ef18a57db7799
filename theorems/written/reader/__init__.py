"""From text to formulas: tokens, macros, passages, symbols, statements, notation, terms."""
