"""Formulas in the notes' notation, as terminal text or as LaTeX."""

import re
import unicodedata
from functools import cache

from theorems.proof.terms import (
    ANY_SPACE,
    DEFAULT_SPACE,
    MATRIX,
    PROP,
    SET,
    VECTOR,
    Symbol,
    Term,
    e,
    is_iff,
    term,
    unfold,
)

__all__ = [
    "RELATION_SIGNS",
    "latex",
    "quantified",
    "spells_its_meaning",
    "text",
    "unicode_to_latex",
    "with_range",
]

# How tightly each kind of formula binds.
_LOGIC, _AND, _RELATION, _ADD, _SUM, _PRODUCT, _POWER, _ATOM = range(8)

_WIDEST = 40  # characters above a fraction bar, where no line can break

RELATION_SIGNS = {"eq": "=", "le": "≤", "lt": "<"}
_COMMANDS = dict(
    zip(
        "αβγδεθΘλμνρστφΔΠΛΩ∇∈≤≥≠⪰⊆→⇒⇔∀Σ·×∞…ℓ",
        "alpha beta gamma delta varepsilon theta Theta lambda mu nu rho sigma tau varphi Delta Pi "  # noqa: SIM905
        "Lambda Omega nabla in le ge ne succeq subseteq to Rightarrow Leftrightarrow forall sum "
        "cdot times infty dots ell".split(),
        strict=True,
    )
)
_TO_LATEX = str.maketrans(
    {letter: f"\\{command} " for letter, command in _COMMANDS.items()}
    | {"′": "'", "″": "''", "−": "-", "‖": r"\|", "ℒ": r"\mathcal{L}", "ℝ": r"\mathbb{R}"}
)
_ACCENTS = {"\u0304": "bar", "\u0302": "hat", "\u0303": "tilde"}
_WORDS = re.compile(r"(?<![\\a-z])(max|min|log|exp|sign|det|dim)(?![a-z])")
_SCRIPTS = {"_": "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₚₜ", "^": "⁰¹²³⁻ⁿ"}


@cache
def text(formula: Term) -> str:
    """For a terminal."""
    return _plain(_write(formula, False)[0])


def _plain(written: str) -> str:
    written = written.replace("^{*}", "*")
    for power, raised in (("2", "²"), ("3", "³"), ("−1", "⁻¹"), ("+", "⁺")):
        written = written.replace(f"^{{{power}}}", raised)
    return re.sub(r"([_^])\{(\w)\}(?![A-Za-z0-9])", r"\1\2", written)


def latex(formula: Term) -> str:
    """For a page or a notebook, without the dollar signs."""
    return unicode_to_latex(_write(formula, True)[0])


def unicode_to_latex(written: str) -> str:
    """Spell Greek letters, accents, small indices and named functions as LaTeX does."""
    written = _WORDS.sub(r"\\operatorname{\1}", written).replace("ᵀ", r"^{\top}")
    written = written.replace("_{start}", r"_{\mathrm{start}}")
    for mark, small in _SCRIPTS.items():
        for run in sorted(re.findall(f"[{small}]+", written), key=len, reverse=True):
            written = written.replace(run, f"{mark}{{{unicodedata.normalize('NFKC', run)}}}")
    for accent, command in _ACCENTS.items():
        written = re.sub(f"(.){accent}", rf"\\{command}{{\1}}", written)
    return written.translate(_TO_LATEX)


def _words(words: str, tex: bool) -> str:
    """Set the English in a formula upright."""
    return re.sub(r"(?: [a-z]{2,},?)+(?: |$)", r"\\text{\g<0>}", words) if tex else words


def _range(symbol: Symbol, tex: bool) -> str:
    """All that its declaration says of its values, but that a vector is in R^d."""
    if symbol.sign is not None:
        return f" {symbol.sign.value}"
    if symbol.first is not None:
        ends = (
            f"{symbol.first + 1}, …" if symbol.last is None else f"…, {_write(symbol.last, tex)[0]}"
        )
        return rf" ∈ \{{{symbol.first}, {ends}\}}" if tex else f" ∈ {{{symbol.first}, {ends}}}"
    if symbol.sort is MATRIX:
        symmetric = _words(" symmetric", tex) * symbol.symmetric
        return f" ∈ ℝ^{{{symbol.space}×{symbol.columns}}}{symmetric}"
    if symbol.sort is not VECTOR or symbol.space == DEFAULT_SPACE:
        return ""
    return _words(" of any space", tex) if symbol.space == ANY_SPACE else f" ∈ ℝ^{{{symbol.space}}}"


def with_range(value: Term, tex: bool = False) -> str:
    """A variable or a call with its declaration, such as L > 0. Empty if that says nothing."""
    is_set = value.sort is SET
    said = _words(" nonempty, closed and convex", tex) if is_set else _range(value.head, tex)
    written = said and _write(value, tex)[0] + said
    return unicode_to_latex(written) if tex else _plain(written)


def quantified(formula: Term, tex: bool = True) -> tuple[list[str], Term]:
    """The leading variables with their ranges, such as z ∈ X or s > 0, and what holds of them.

    Only variables with the same range share an entry: "y, z ∈ X" would put y in X too.
    """
    entries: list[tuple[str, str]] = []
    while formula.op == "forall":
        bound, formula = formula.args
        name, said = _write(bound, tex)[0], _range(bound.head, tex)
        guard = formula.args[0] if formula.op == "implies" else bound
        is_member = guard.op == "call" and guard.head.look == "#0 ∈ #1" and guard.args[0] is bound
        if is_member and not said:
            said, formula = f" ∈ {_write(guard.args[1], tex)[0]}", formula.args[1]
        elif entries and entries[-1][1] == said:
            name = f"{entries.pop()[0]}, {name}"
        entries.append((name, said))
    return [name + said if tex else _plain(name + said) for name, said in entries], formula


def _is_tall(written: str, tex: bool) -> bool:
    return tex and ("\\frac" in written or "Σ" in written)


def _bracket(written: str, tex: bool) -> str:
    return rf"\left({written}\right)" if _is_tall(written, tex) else f"({written})"


def _at(formula: Term, level: int, tex: bool) -> str:
    written, own = _write(formula, tex)
    return written if own >= level else _bracket(written, tex)


def _script(formula: Term, tex: bool) -> str:
    """An index, with t + 1 + 1 folded to t+2."""
    offset, rest = 0, formula
    while rest.op in ("add", "sub") and rest.args[1].op == "number":
        if rest.args[1].head.denominator != 1:
            break
        offset += rest.args[1].head * (1 if rest.op == "add" else -1)
        rest = rest.args[0]
    if rest.op == "number":
        return str(rest.head + offset)
    written = _write(rest, tex)[0] + (f"{int(offset):+}" if offset else "")
    return written.replace(" + ", "+").replace(" − ", "−").replace("-", "−")


def _scripted(formula: Term, tex: bool) -> str:
    """Something about to take a superscript."""
    written = _at(formula, _ATOM, tex)
    return f"{{{written}}}" if tex and re.search(r"\^\{[^}]*\}(_\{[^}]*\})?$", written) else written


def _outside_brackets(written: str) -> str:
    shorter = re.sub(r"[({][^(){}]*[)}]|‖[^‖(){}]*‖", "_", written)
    return written if shorter == written else _outside_brackets(shorter)


@cache
def spells_its_meaning(symbol: Symbol) -> bool:
    """An abbreviation such as 2L for 2 * L. It shows no definition, so it prints as its body."""
    if symbol.body is None or symbol.opaque or symbol.recursive:
        return False
    return _plain(_call(symbol, symbol.parameters, False)[0]) == text(symbol.body)


def _call(symbol: Symbol, args: tuple[Term, ...], tex: bool) -> tuple[str, int]:
    def argument(found: re.Match[str]) -> str:
        value = args[int(found[1])]
        before, after = symbol.look[: found.start()], symbol.look[found.end() :]
        if before[-1:].isdigit() and _write(value, tex)[0][:1].isdigit():
            return _bracket(_write(value, tex)[0], tex)
        if not (before.rstrip().endswith(tuple("({[|‖,")) and after.startswith(tuple(")}]|‖,"))):
            return _at(value, _ADD if symbol.sort is PROP else _ATOM, tex)
        is_index = before.endswith(("_{", ",")) and value.sort is not VECTOR
        return _script(value, tex) if is_index else _write(value, tex)[0]

    written = re.sub(r"#(\d)", argument, symbol.look)
    if args and (parts := re.fullmatch(r"(\w+)\((.*)\)", written)):
        written = parts[1] + _bracket(parts[2], tex)
    # An argument that the look has no place for goes unsaid only if it is the parameter itself.
    hidden = [n for n in range(len(args)) if n not in symbol.shown]
    if hidden and not symbol.parameters:
        written += _bracket(", ".join(_write(args[n], tex)[0] for n in hidden), tex)
    elif moved := [n for n in hidden if args[n] is not symbol.parameters[n]]:
        pairs = (f"{symbol.parameters[n].head.look}={_write(args[n], tex)[0]}" for n in moved)
        written += f"|_{{{', '.join(pairs)}}}"
    if symbol.sort is PROP:
        return written if args else _words(written, tex), _RELATION
    is_compound = re.search(r"(?<=.)[·×]|[-+−/ ]|^\d+\D", _outside_brackets(symbol.look))
    is_juxtaposed = len(written) > 1 and written.isalpha()  # LR² would read as L·R².
    return written, _ADD if is_compound else _PRODUCT if is_juxtaposed else _ATOM


def _norm(vector: Term, tex: bool) -> str:
    written = _write(vector, tex)[0]
    return rf"\left‖{written}\right‖" if _is_tall(written, tex) else f"‖{written}‖"


def _dot(left: Term, right: Term, tex: bool) -> tuple[str, int]:
    if left is right:
        return _norm(left, tex) + "²", _POWER
    if left.head is e:
        owner = _at(right, _ATOM, tex)
        if right.head is not None and "_" in right.head.look:
            owner = _bracket(owner, tex)
        return f"{owner}_{{{_script(left.args[0], tex)}}}", _ATOM
    return _scripted(left, tex) + "ᵀ" + _operand(right, tex), _PRODUCT


def _operand(vector: Term, tex: bool) -> str:
    return _at(vector, _PRODUCT if vector.op == "apply" else _ATOM, tex)


def _product(one: Term, other: Term, tex: bool) -> tuple[str, int]:
    ends_divided = not tex and "/" in _outside_brackets(_write(one, tex)[0])  # a/b c is unclear
    left = _at(one, _ATOM if ends_divided else _PRODUCT, tex)
    if left == "1":  # as in the base of an induction
        return _write(other, tex)
    right, level = _at(other, _SUM, tex), _write(other, tex)[1]
    if re.match(r"(\\frac\{)?\d", right) and (right[0].isdigit() or left[-1].isdigit()):
        joint = "·"
    elif tex:
        joint = r"\," if _WORDS.match(right) or left[-1] == right[0] == "‖" else " "
    else:  # 2γT and RB, but α_k g_k
        letters = left.isalnum() and len(right) == 1
        joint = "" if letters or (one.op == "number" and level > _PRODUCT) else " "
    return left + joint + right, _SUM if level == _SUM else _PRODUCT


def _logic(formula: Term, tex: bool) -> tuple[str, int]:
    gap = r"\;" if tex else ""
    conjunction = r"\;\text{ and }\;" if tex else " and "
    args = formula.args
    if formula.op == "forall":
        ranges, formula = quantified(formula, tex)
        return f"∀{f'{gap} ∀'.join(ranges)}:{gap} {_write(formula, tex)[0]}", _LOGIC
    if formula.op == "implies":
        premises = []
        while formula.op == "implies":
            premises.append(_at(formula.args[0], _AND, tex))
            formula = formula.args[1]
        conclusion = _at(formula, _RELATION if formula.op == "and" else _LOGIC, tex)
        if formula is (term(0) < 0):
            conclusion = r"\text{a contradiction}" if tex else "a contradiction"
        return f"{conjunction.join(premises)} {gap}⇒{gap} {conclusion}", _LOGIC
    if is_iff(formula):
        return f" {gap}⇔{gap} ".join(_at(side, _AND, tex) for side in args[0].args), _LOGIC
    return conjunction.join(_at(a, _AND, tex) for a in args), _AND


def _is_difference_of_differences(formula: Term) -> bool:
    """(a − b) − (c − d), which a reader looks for as two brackets."""
    return all(side.op == "sub" and side.args[0].op not in ("add", "sub") for side in formula.args)


def _gathered(formula: Term) -> Term:
    """t + 1 + 2 as t + 3, which is what putting t + 1 for t was meant to give."""
    rest, last = formula.args
    is_longer = rest.op in ("add", "sub") and rest.args[1].op == "number"
    if last.op != "number" or not (is_longer or rest is term(0)):
        return formula
    total = last.head if formula.op == "add" else -last.head
    if not is_longer:
        return term(total)
    total += rest.args[1].head if rest.op == "add" else -rest.args[1].head
    return rest.args[0] + total if total > 0 else rest.args[0] - -total if total else rest.args[0]


@cache
def _write(formula: Term, tex: bool) -> tuple[str, int]:
    """The formula, and how tightly it binds."""
    op, args = formula.op, formula.args
    match op:
        case "number" if tex and formula.head > 0 and formula.head.denominator > 1:
            return rf"\frac{{{formula.head.numerator}}}{{{formula.head.denominator}}}", _PRODUCT
        case "number":
            value = formula.head
            return str(value).replace("-", "−"), _ATOM if str(value).isdigit() else _ADD
        case "zero":
            return "0", _ATOM
        case "call" if spells_its_meaning(formula.head):
            return _write(unfold(formula), tex)
        case "var" | "call":
            return _call(formula.head, args, tex)
        case "add" | "sub" if (plainer := _gathered(formula)) is not formula:
            return _write(plainer, tex)
        case "add" | "sub" if args[0].op == "sum" and "Σ" not in text(args[1]):  # Where does Σ end?
            sign = "+" if op == "add" else "−"
            return f"{_at(args[0], _ATOM, tex)} {sign} {_at(args[1], _SUM, tex)}", _ADD
        case "add":
            return f"{_at(args[0], _ADD, tex)} + {_at(args[1], _SUM, tex)}", _ADD
        case "sub" if _is_difference_of_differences(formula):
            return " − ".join(_at(side, _SUM, tex) for side in args), _ADD
        case "sub":
            return f"{_at(args[0], _ADD, tex)} − {_at(args[1], _SUM, tex)}", _ADD
        case "neg":
            return "−" + _at(args[0], _SUM, tex), _ADD
        case "mul" if args[0].op == "neg":
            return _write(-(args[0].args[0] * args[1]), tex)
        case "mul":
            return _product(args[0], args[1], tex)
        case "div" if args[0].op == "sum" and args[1].op != "sum":
            return _product(1 / args[1], args[0], tex)
        case "div" if tex and args[0].op in ("add", "sub") and len(text(args[0])) > _WIDEST:
            return _product(1 / args[1], args[0], tex)
        case "div" if tex:
            return rf"\frac{{{_write(args[0], tex)[0]}}}{{{_write(args[1], tex)[0]}}}", _PRODUCT
        case "div":
            return f"{_at(args[0], _PRODUCT, tex)}/{_at(args[1], _POWER, tex)}", _PRODUCT
        case "pow" if _write(args[0], tex)[0] == "1":
            return "1", _ATOM
        case "pow":
            exponent = _script(args[1], tex)
            return _scripted(args[0], tex) + (
                "²" if exponent == "2" else f"^{{{exponent}}}"
            ), _POWER
        case "sqrt" if args[0].op == "dot" and args[0].args[0] is args[0].args[1]:
            return _norm(args[0].args[0], tex), _ATOM
        case "sqrt" if tex:
            return rf"\sqrt{{{_write(args[0], tex)[0]}}}", _POWER
        case "sqrt":
            return "√" + _at(args[0], _ATOM, tex), _POWER
        case "dot":
            return _dot(args[0], args[1], tex)
        case "apply":
            return _at(args[0], _POWER, tex) + _operand(args[1], tex), _PRODUCT
        case "transpose":
            return _scripted(args[0], tex) + "ᵀ", _POWER
        case "sum":
            index, last, body = args
            start = f"{_write(index, tex)[0]}={index.head.first}"
            return f"Σ_{{{start}}}^{{{_script(last, tex)}}} {_at(body, _SUM, tex)}", _SUM
        case "eq" | "le" | "lt":
            left, right = (_write(side, tex)[0] for side in args)
            return f"{left} {RELATION_SIGNS[op]} {right}", _RELATION
    return _logic(formula, tex)
