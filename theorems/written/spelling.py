"""A text's own symbols written out again, for a terminal or for the page."""

import re
from collections.abc import Iterator

from theorems.written.reader.statements import RELATIONS, Link
from theorems.written.reader.symbols import ACCENTS, FRACTION, GAP, ROOT, ROW, Symbol

_SPACED = RELATIONS | set("+-⇒⇔⇐")
_PLAIN = {"-": "−", "⦃": "{", "⦄": "}", ",": ", ", "&": "", GAP: " ", ROW: " ", "∑": "Σ"}
_RAISED = {"2": "²", "3": "³", "⊤": "ᵀ", "*": "*", "'": "′"}
_LATEX = {"⦃": r"\{", "⦄": r"\}", "‖": r"\|", GAP: r"\quad", ROW: r"\quad", "&": "", "∑": r"\sum"}
_LATEX |= {FRACTION: r"\frac", ROOT: r"\sqrt", "⟨": r"\langle", "⟩": r"\rangle", "≔": ":="}
_LATEX |= {"∇": r"\nabla", "Π": r"\Pi", "≤": r"\le", "≥": r"\ge", "∈": r"\in", "·": r"\cdot"}


def of_link(link: Link) -> list[Symbol]:
    others = [s for side in link.others for s in (*side, Symbol(",", 0))]
    return [*others, *([] if link.before else link.left), link.sign, *link.right]


def plain(run: list[Symbol]) -> str:
    return " ".join(_plain(iter(run), True).split())


def _plain(rest: Iterator[Symbol], spaced: bool) -> str:
    """Up to the brace that closes the present argument."""

    def argument(spaced: bool) -> str:
        next(rest, None)
        return _plain(rest, spaced).strip()

    def bracketed(written: str, simple: str) -> str:
        return written if re.fullmatch(simple, written) else f"({written})"

    written = ""
    for symbol in rest:
        text = symbol.text
        if symbol.kind in ("words", "note", "unknown"):
            written += f" {text} "
        elif text == "}":
            break
        elif text == FRACTION:
            above, below = argument(spaced), argument(spaced)
            written += f" {bracketed(above, '[^+− ]+')}/{bracketed(below, '√?.[²³]?|[0-9]+')} "
        elif text == ROOT:
            written += "√" + bracketed(argument(False), ".")
        elif text in ("_", "^"):
            script = argument(False)
            short = text + (script if len(script) == 1 else f"{{{script}}}")
            written += _RAISED.get(script, short) if text == "^" else short
        elif (text in _SPACED and spaced and written.strip()[-1:] not in ("(", "‖", "⟨", ",")) or (
            text in _SPACED and spaced and written.count("‖") % 2 == 0 and written.endswith("‖")
        ):
            written += f" {_PLAIN.get(text, text)} "
        else:
            is_glued = symbol.kind == "name" and re.search(r"[_^]\w$|\}$", written) and spaced
            written += " " * bool(is_glued) + _PLAIN.get(text, text)
    return re.sub(r"(?<=[(‖⟨]) +(?=\S+/)| +(?=[),⟩])", "", written)


def latex(run: list[Symbol]) -> str:
    """Only commands of our own choosing: nothing that the author typed can act on the page."""
    written = []
    for symbol in run:
        text = symbol.text
        if symbol.kind in ("words", "note", "unknown") or (
            symbol.kind == "name" and text[1:].isalpha()
        ):
            written.append("\\text{" + re.sub(r"[^\w .,()*:-]|_", " ", text) + "}")
        elif text[-1:] in ACCENTS and text[1:]:
            written.append(rf"\{ACCENTS[text[-1]]}{{{text[0]}}}")
        else:
            written.append(_LATEX.get(text, text if text not in "\\#$%" else "?"))
    return " ".join(written)
