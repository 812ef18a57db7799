"""LaTeX as MathML, spaced as TeX would space it, in pieces between which a line may break.

Browsers do not break a <math> element. So a long formula becomes nested boxes, cut first at
its loosest connectives, and the width of the page decides which cuts are used.
"""

import html
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from theorems.display import with_dollars

__all__ = ["displayed", "inline", "prose", "rich"]

_SHORT = 18  # a piece of so few symbols fits any screen
_LOOSENESS = {"⇔": 1, "⇒": 1, "and": 2, **dict.fromkeys("=≤<≥>", 3), "+": 4, "−": 4}
_OPENING, _CLOSING = set("([{⟨"), set(")]}⟩")
_UPRIGHT = set("∇∀∞ΔΘΛΠΩ")
_DESCENDING = set("fgpqyμ")
_SCRIPTED = ("msub", "msup", "msubsup", "munder", "munderover")


def _nucleus(node: Element) -> Element:
    return _nucleus(node[0]) if node.tag in _SCRIPTED else node


def _sign(node: Element) -> str:
    return (_nucleus(node).text or "").strip()


def _tighten(node: Element, left: str = "0", right: str = "0") -> None:
    node.attrib.update(lspace=left, rspace=right)


def _mend(node: Element) -> None:
    """latex2mathml leaves spacing to the browser, which takes ∇, ‖ and / for binary operators."""
    for child in node:
        _mend(child)
    sign = node.text = html.unescape(node.text or "")
    if sign in _UPRIGHT:
        node.tag, node.attrib = "mi", {"mathvariant": "normal"}
    elif sign in ("*", "′", "″", "⊤", "/", "‖", "|"):
        node.tag, node.text = "mo", "∗" if sign == "*" else sign
        _tighten(node)
    elif sign == ":":
        node.tag = "mo"
        _tighten(node, "0.11em", "0.11em")
    elif sign in (",", ";"):
        node.tag = "mo"
    elif node.tag == "mo" and len(sign) > 1 and sign.isalpha():
        _tighten(node, "0", "0.08em")
    elif node.tag == "mover":
        node.set("accent", "true")
        node[1].set("stretchy", "false")
        node[1].text = {"^": "ˆ", "~": "˜"}.get(node[1].text or "", node[1].text)
    elif node.tag in ("mrow", "math"):
        _mend_row(list(node))
    elif node.tag in _SCRIPTED:
        _mend_scripts(node)


def _mend_scripts(node: Element) -> None:
    for script in node[1:]:
        for operator in script.iter("mo"):
            if operator.text in _LOOSENESS:
                _tighten(operator, "0.04em", "0.04em")
    if "".join(node[-1].itertext()) in ("′", "″"):  # The glyph is raised already.
        primed = Element("mrow")
        primed.extend([node[0], node[-1]])
        node[:] = [primed, *node[1:-1]]
        node.tag = "msub" if len(node) > 1 else "mrow"
    elif node[0].text in _DESCENDING:  # Otherwise the t of g_t hangs lower than that of x_t.
        level = Element("mpadded", depth="0")
        level.append(node[0])
        node[0] = level


def _is_tall(node: Element) -> bool:
    return any(part.tag == "mfrac" or part.text == "∑" for part in node.iter())


def _mend_row(row: list[Element]) -> None:
    if row and row[0].get("fence") == "true" and not any(map(_is_tall, row)):
        for fence in (row[0], row[-1]):
            fence.set("stretchy", "false")
    depths = list(_depths(row))
    for n, (before, node) in enumerate(pairwise(row), 1):
        follows_operator = _sign(before) in {*_LOOSENESS, ",", ";", "→", "∑"}
        starts_term = follows_operator or before.tag == "mspace" or depths[n] > depths[n - 1]
        if starts_term and _sign(node) in ("−", "+"):
            node.set("form", "prefix")
        elif starts_term and _sign(node) == "∑":
            _nucleus(node).set("lspace", "0")


def _depths(row: Sequence[Element]) -> Iterator[int]:
    """How many brackets and bars are open before each node."""
    unclosed: list[str] = []
    for node in row:
        yield len(unclosed)
        sign = _sign(node)
        if unclosed and (sign in _CLOSING or sign == unclosed[-1] in ("‖", "|")):
            unclosed.pop()
        elif sign in _OPENING or sign in ("‖", "|"):
            unclosed.append(sign)


def _parse(latex: str) -> list[Element]:
    root = convert_to_element(latex, display="block")
    _mend(root)
    if len(root[0]) == 1 and root[0][0].tag == "mo":  # a sign that is spoken of, not used
        _tighten(root[0][0])
    return list(root[0])


def _pieces(row: list[Element]) -> list[list[Element]]:
    """The row, cut before each of its loosest connectives."""
    if sum(len("".join(node.itertext())) for node in row) <= _SHORT:
        return [row]
    cuts = {}
    for n, (node, depth) in enumerate(zip(row, _depths(row), strict=True)):
        if n and _sign(node) in _LOOSENESS and node.get("form") != "prefix":
            cuts[n] = depth, _LOOSENESS[_sign(node)]
    places = [n for n, rank in cuts.items() if rank == min(cuts.values())]
    for n in places:
        if row[n].tag == "mo":
            row[n].set("form", "infix")
    return [row[start:end] for start, end in pairwise([0, *places, len(row)])]


def _math(row: Sequence[Element], attributes: str = "") -> str:
    return f"<math{attributes}>{''.join(tostring(node, 'unicode') for node in row)}</math>"


def _smallest_pieces(row: list[Element]) -> list[list[Element]]:
    pieces = _pieces(row)
    return [row] if len(pieces) == 1 else [p for piece in pieces for p in _smallest_pieces(piece)]


def _boxes(row: list[Element]) -> str:
    pieces = _pieces(row)
    if len(pieces) == 1:
        return _math(row, ' displaystyle="true"')
    return f'<span class="piece">{"".join(map(_boxes, pieces))}</span>'


@cache
def displayed(latex: str) -> Markup:
    """A formula on lines of its own. What cannot be broken to fit scrolls inside its box."""
    return Markup(f'<div class="formula">{_boxes(_parse(latex))}</div>')


@cache
def inline(latex: str, before: str = "", after: str = "") -> Markup:
    """A formula in running text. The punctuation around it stays on its line."""
    rows = _smallest_pieces(_parse(latex))
    for row, following in pairwise(rows):  # In a sentence, a line breaks after the operator.
        row.append(following.pop(0))
    pieces = list(map(_math, rows))
    pieces[0] = f"{escape(before)}{pieces[0]}"
    pieces[-1] = f"{pieces[-1]}{escape(after)}"
    return Markup("<wbr>".join(f'<span class="unbroken">{piece}</span>' for piece in pieces))


def _quoted(words: str) -> Markup:
    return escape(words.replace("'", "’"))


def rich(words: str) -> Markup:
    """Prose with LaTeX between dollar signs. Everything else in it is escaped."""
    parts = re.split(r"([(“]?)\$([^$]+)\$([-,.;:)”]*)", words)
    written = [_quoted(parts[0])]
    for n in range(1, len(parts), 4):
        before, latex, after, following = parts[n : n + 4]
        written += [inline(latex, before, after), _quoted(following)]
    return Markup("").join(written)


def prose(words: object) -> Markup:
    """Plain Unicode prose, with the mathematics in it found and typeset."""
    return rich(with_dollars(re.sub(r'"([^"]*)"', r"“\1”", str(words))))
