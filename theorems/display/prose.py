"""Mathematics in prose: from plain Unicode to LaTeX, and back."""

import re

from theorems.proof.printing import unicode_to_latex

__all__ = ["dollars", "plain", "with_dollars"]

_SHORT_WORDS = "am an as at be by do go he if ii in is it me my no of on or so to up us we"
_ENGLISH = {*_SHORT_WORDS.split(), "qp", "ps", "ex", "nd", "ve"}
_FUNCTIONS = re.compile(r"(log|exp|max|min|sign)(?=[({])|^det$")
_OPERATORS = set("=<>≤≥≠⪰∈⊆→+−")
_WORD = re.compile(r"([“\"]*)(.*?)((?:-[A-Za-z]{3,}.*)?[,.;:?”\"]*)")


def with_dollars(prose: str) -> str:
    """Find the mathematics in plain Unicode prose, and write it as LaTeX between dollar signs."""
    words = re.sub(r"\bl([12])\b", r"ℓ\1", prose).replace("$", "＄").split()
    written, run = [], ""
    for n, word in enumerate(words):
        found = _WORD.fullmatch(word)
        assert found is not None
        before, core, after = ("", ":", "") if word == ":" and "{" in run else found.groups()
        beside = {*words[max(n - 1, 0) : n], *words[n + 1 : n + 2] * (not after)}
        starts_sentence = n == 0 or words[n - 1].endswith(".")
        is_open = run.count("(") + run.count("[") > run.count(")") + run.count("]")
        in_formula = is_open or bool(beside & _OPERATORS) or (word == "a" and n == len(words) - 1)
        if not _is_mathematics(core, in_formula, starts_sentence):
            written += [dollars(run), word]
            run = ""
        elif before:
            written += [dollars(run), before + dollars(core) + after]
            run = ""
        else:
            run = f"{run} {core}".strip()
            if after == "," and sum(map(run.count, "([{")) > sum(map(run.count, ")]}")):
                run += after
            elif after:
                written.append(dollars(run) + after)
                run = ""
    return " ".join(filter(None, [*written, dollars(run)]))


def _is_mathematics(word: str, in_formula: bool, starts_sentence: bool) -> bool:
    if not word or re.search(r"['’\\%#&~＄]|\(i+\)|\(\*\d|[A-Za-z]-|[_^]$", word):
        return False
    names = re.findall("[A-Za-z]+", _FUNCTIONS.sub("", word))
    if any(len(name) > 2 or name.lower() in _ENGLISH for name in names):
        return False
    if word in ("a", "I") or (word == "A" and starts_sentence):
        return in_formula
    if re.fullmatch(r"[\d.()\[\]]+", word):
        return in_formula or bool(re.fullmatch(r"[(\[]\d", word))
    return word not in "–—"


def dollars(run: str) -> str:
    if not run:
        return ""
    run = re.sub(r"([_^]\{[^{}]*\})|([{}])", lambda found: found[1] or "\\" + found[2], run)
    run = re.sub(r"√(?:\(([^()]*)\)|(\w))", r"\\sqrt{\1\2}", run.replace("*", "^{*}"))
    run = re.sub(r"ℓ(\d)", r"ℓ_\1", run)
    return f"${unicode_to_latex(run).strip()}$"


def plain(prose: str) -> str:
    """Prose with LaTeX between dollar signs, for a terminal."""
    from pylatexenc.latex2text import LatexNodes2Text

    convert = LatexNodes2Text().latex_to_text
    prose = prose.replace(r"\|", "‖")
    for power, raised in ((r"\top", "ᵀ"), ("T", "ᵀ"), ("2", "²"), ("*", "*")):
        prose = prose.replace(f"^{power}", raised).replace(f"^{{{power}}}", raised)
    # A fraction becomes a/b, so a sum in either place needs brackets.
    group = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
    prose = re.sub(rf"\\frac{group}{group}(?=( ?[\w\\(‖])?)", _slashed, prose)
    prose = re.sub(r"([_^])\{([^{}]{2,})\}", r"\1\\{\2\\}", prose)  # x_{t+1} keeps its braces
    return re.sub(r"\$([^$]*)\$", lambda found: str(convert(found[0])), prose)


def _slashed(fraction: re.Match[str]) -> str:
    above, below, factor = fraction.groups()
    above = f"({above})" if re.search(r"\S [-+] ", above) else above
    below = below if re.fullmatch(r"\d+|\\?[A-Za-z]+(_\w)?", below) else f"({below})"
    return f"({above}/{below})" if factor else f"{above}/{below}"
