"""Which of a text's letters stand for which of the claim's."""

import re
from collections import Counter
from dataclasses import dataclass, field

from theorems.written.limits import Refusal
from theorems.written.reader.symbols import flat, symbols
from theorems.written.reader.tokens import character, tokenise
from theorems.written.vocabulary import Vocabulary

# The letters that authors use for each role.
_USUAL = {
    "step": "γηαhτts",
    "smoothness": "LβℓM",
    "bound": "BGLMρC",
    "strong": "μαmσλℓ",
    "radius": "RDr",
    "diameter": "DR",
}
_IN_WORDS = {
    "step": "the step",
    "smoothness": "the smoothness constant",
    "bound": "the bound on the gradient",
    "strong": "the constant of strong convexity",
    "radius": "the distance of the start",
    "diameter": "the diameter",
    "horizon": "the number of steps",
}
_LETTER = r"([A-Za-zα-ωℓ])"
_SCRIPT = r"(?:[_^]\{[^{}]*\})"
_GRADIENT = rf"(?:∇|g{_SCRIPT})"
_NORM_END = r"‖(?:_\{2\})?(?:\^\{2\})?(?:_\{2\})?"
# Where a letter shows its role. The text is one string here, with ¦ around its formulas.
_EVIDENCE = {
    "step": [rf"\}}-{_LETTER}{_SCRIPT}?{_GRADIENT}", rf"¦{_LETTER}[=≔≤](?:⁄\{{[1RD]\}}|[1RD]/)"],
    "smoothness": [
        rf"{_LETTER}¦?[-\s]*(?:smooth|glatt|lisse|suave|liscia|гладк|光滑|平滑)",
        rf"¦[γηαhτts][=≔≤](?:⁄\{{1\}}\{{|1/){_LETTER}\}}?[¦,.]",
        rf"-⁄\{{1\}}\{{{_LETTER}\}}{_GRADIENT}",
    ],
    "bound": [
        rf"‖{_GRADIENT}[^‖¦]*{_NORM_END}≤{_LETTER}(?:\^\{{2\}})?[¦,.␣∀]",
        rf"[{{(]{_LETTER}√\{{[^{{}}]*\}}[}})]",
    ],
    "strong": [
        rf"{_LETTER}¦?[-\s]*(?:strong|stark|fortement|fuertemente|сильно|强凸)",
        rf"\(1-(?:⁄\{{)?{_LETTER}(?:\}}\{{|/)",
    ],
    "radius": [rf"‖[^‖¦]*[_^]\{{\(?[01]\)?\}}[^‖¦]*{_NORM_END}≤{_LETTER}(?:\^\{{2\}})?[¦,.␣]"],
    "diameter": [rf"‖[a-z]{_SCRIPT}*-[a-z]{_SCRIPT}*{_NORM_END}≤{_LETTER}(?:\^\{{2\}})?[¦,.␣∀]"],
}
PROJECTIONS = ("Π", "π", "P", "proj", "pr")
_PROJECTION = rf"(?:{'|'.join(PROJECTIONS)})"
_ONTO = re.compile(rf"{_PROJECTION}_\{{([A-ZΩχ])\}}")
_SUM = re.compile(r"∑_\{([a-zτℓ])=([01])\}\^\{([A-Za-z])([-+]1)?\}")


@dataclass
class Notation:
    letters: dict[str, str] = field(default_factory=dict)  # the text's letter: the claim's
    sets: set[str] = field(default_factory=set)
    indices: set[str] = field(default_factory=set)
    origin: int = 0  # the index of the start
    horizon: str = ""
    overshoot: int = 0  # 1 if the sums run from the start to the horizon, one term more
    projected: set[str] = field(default_factory=set)  # the v of Π(v)
    evaluated: set[str] = field(default_factory=set)  # the v of f(v)
    ambiguous: dict[str, str] = field(default_factory=dict)  # a letter: what to do about it
    remarks: list[str] = field(default_factory=list)  # what differs from the claim, in words


def infer(text: str, whole: str, words: Vocabulary, stated: str = "") -> Notation:
    """`text` is the part of `whole` to check, with each formula's symbols between two ¦. `stated`
    is the user's own --notation."""
    maths = "¦" + "¦¦".join(text.split("¦")[1::2]) + "¦"
    notation = Notation()
    if not re.search(rf"{_PROJECTION}[_(]", maths):  # Its points may be introduced further up.
        maths += "¦".join(re.findall(rf"{_PROJECTION}{_SCRIPT}?\([a-z]{_SCRIPT}?\)", whole))
    given = _stated(stated, words)
    _find_set(notation, maths, words, given)
    maths = re.sub(r"∈[A-ZΩχℝℕ](\^\{.\})?", "∈", _ONTO.sub("Π", maths))
    point = r"([a-z]['\u0304\u0302\u0303]?(?:_\{\d\})?)"
    for pattern, found in (
        (_PROJECTION, notation.projected),
        (r"[flℓ](?:_\{.\})?", notation.evaluated),
    ):
        found |= {re.sub("[{}]", "", v) for v in re.findall(rf"{pattern}[(\[]{point}[)\]]", maths)}
    if words.iterate is not None:
        x = _find_sequence(notation, maths, given)
        _find_origin(notation, whole, x, given)
        _find_horizon(notation, maths, x, words, given)
        _find_constants(notation, text, maths, words, given)
    notation.letters |= {own: meant for own, meant in given.items() if own != "start"}
    roles = {letter: _IN_WORDS[role] for role, letter in words.roles.items()}
    notation.remarks[:0] = [
        f"{own} is {meant}" + (f" ({roles[meant]})" if meant in roles else "")
        for own, meant in notation.letters.items()
        if own != meant
    ]
    return notation


def _stated(stated: str, words: Vocabulary) -> dict[str, str]:
    known = {name.letter for name in words.names} | {words.region.head.look, *words.points}
    given = {}
    for entry in filter(None, map(str.strip, re.split("[,;]", stated))):
        own, _, meant = map(str.strip, entry.partition("="))
        if own == "start" and meant in ("0", "1"):
            given[own] = meant
            continue
        own, meant = _letter(own), _letter(meant)
        own, meant = (meant, own) if own in known and meant not in known else (own, meant)
        if not own or meant not in known:
            raise Refusal(
                f"--notation cannot use '{entry}'. Write YOURS=OURS, where OURS is one of "
                f"{', '.join(sorted(known))}; or start=1"
            )
        given[own] = meant
    return given


def _letter(typed: str) -> str:
    typed = f"\\{typed}" if len(typed) > 1 and character(typed) else typed
    return re.sub(r"[{}^]|_(?=\{\*)", "", flat(symbols(tokenise(typed, markdown=False))))


def _find_set(notation: Notation, maths: str, words: Vocabulary, given: dict[str, str]) -> None:
    own = words.region.head.look
    onto = Counter(_ONTO.findall(maths)) or Counter(re.findall(r"∈([XCKΩSQDWFχ])(?![_(])", maths))
    chosen = [letter for letter, meant in given.items() if meant == own]
    chosen = chosen or [letter for letter, _ in onto.most_common(1)]
    notation.sets = {own, *chosen}
    notation.remarks += [f"{letter} is the set {own}" for letter in chosen if letter != own]
    for letter in onto.keys() - notation.sets:
        notation.ambiguous[letter] = f'If it is the set {own}, say so: --notation "{letter}={own}"'
    for letter in chosen:
        given.pop(letter, None)


def _find_sequence(notation: Notation, maths: str, given: dict[str, str]) -> str:
    """The letter of the iterates. Also that of the function."""
    functions = Counter(re.findall(r"∇([A-Za-zℓφ])(?:_\{.\})?\(", maths))
    functions.update(re.findall(r"(ℓ)_\{.\}\(", maths))
    function = next(iter(functions.most_common(1)), ("f", 0))[0]
    if not re.search(r"f[_(]", maths) and "f" not in given.values():
        notation.letters[function] = "f"
    indexed = r"([a-zθβ])[_^]\{\(?[a-z](?:[-+]1)?\)?\}"
    found = Counter(re.findall(rf"(?:f|{function})(?:_\{{.\}})?\({indexed}\)", maths))
    found.update(re.findall(rf"{indexed}[=≔]{_PROJECTION}", maths))
    if not found:
        found.update(re.findall(r"([wθ])[_^]\{\(?[a-z]\+1", maths))
    letter = "x" if "x" in found or not found else found.most_common(1)[0][0]
    letter = next((own for own, meant in given.items() if meant == "x"), letter)
    notation.letters[letter] = "x"
    return letter


def _find_origin(notation: Notation, whole: str, x: str, given: dict[str, str]) -> None:
    first = set(re.findall(rf"{x}[_^]\{{\(?([01])\)?\}}", whole))
    starts = {found[1] for found in _SUM.findall(whole)}
    first = (first or starts) | (starts & {"0"})
    notation.origin = int(given.get("start", first == {"1"}))
    if notation.origin:
        notation.remarks.append(f"time starts at 1, so {x}_1 is the claim's x_0")


def _find_horizon(
    notation: Notation, maths: str, x: str, words: Vocabulary, given: dict[str, str]
) -> None:
    at = re.findall(rf"(?:{x}|[gy])[_^]\{{\(?([A-Za-zτℓ01])(?:[-+]\d)?\)?\}}", maths)
    at += re.findall(r"_\{([tkijnsm])[-+]\d\}", maths)
    at += re.findall(r"_\{([tk])\}", maths)
    sums = _SUM.findall(maths)
    sums += [(i, "0", end, "-1") for i, end in re.findall(r"∑_\{(?:.≤)?(.)[<≤]([A-Za-z])\}", maths)]
    notation.indices = {i for i in at if i.islower()} | {found[0] for found in sums}
    ends = Counter(found[2] for found in sums)
    ends.update(i for i in at if i in "TKNM" and i not in notation.sets)
    ends.update(re.findall(r"√\{2?([TKN])(?:\+1)?\}", maths))
    ranked = sorted(ends, key=lambda letter: (letter != "T", letter.islower(), -ends[letter]))
    chosen = [own for own, meant in given.items() if meant == "T"]
    horizon = next(iter(chosen + ranked), "T")
    notation.indices |= {letter for letter in ends if letter.islower() and letter != horizon}
    if "horizon" not in words.roles:  # The claim holds at every step, so T is one more index.
        notation.indices |= {horizon, *ends}
        return
    notation.horizon, notation.letters[horizon] = horizon, "T"
    extra = {int(end or 0) + 1 - int(start) for _, start, upto, end in sums if upto == horizon}
    if extra == {1} and re.search(rf"(?<![_^]\{{)(?<![_^]\{{\(){horizon}\+1", maths):
        notation.overshoot = 1
        notation.remarks.append(f"{horizon} + 1 is the number of steps")
        del notation.letters[horizon]


def _find_constants(
    notation: Notation, text: str, maths: str, words: Vocabulary, given: dict[str, str]
) -> None:
    taken = {*notation.letters, *notation.indices, *given}
    plain = re.sub(r"∇|proj|argmin|min|max|\\[A-Za-z]+", "", maths)
    plain = re.sub(r"[_^]\{[^{}]*\}", "", re.sub(r"[A-Za-z]{3,}(?=_)", "", plain))
    used = {c for c in plain if c.isalpha()} - taken
    shown = {
        role: {c for p in patterns for c in re.findall(p, text if "¦?" in p else maths)} & used
        for role, patterns in _EVIDENCE.items()
    }
    shown["diameter" if "radius" in words.roles else "radius"] = set()  # They look alike.
    roles = {r: own for r, own in words.roles.items() if r in _USUAL and own not in given.values()}
    elsewhere = {name.letter for name in words.names} - set(roles.values())

    def assign(role: str, letter: str) -> None:
        notation.letters[letter] = roles.pop(role)
        used.discard(letter)

    def shows_another(letter: str, role: str) -> list[str]:
        others = [other for other in shown if other != role and letter in shown[other]]
        return [] if letter in shown[role] and not others else others

    for role, own in list(roles.items()):
        # The claim's own letter keeps its role, unless it plainly fills that of a missing one.
        rivals = [r for r in shows_another(own, role) if roles.get(r) not in used]
        if own in used and (own in shown[role] or not rivals):
            assign(role, own)
    for role in list(roles):
        found = {c for c in shown[role] & used - elsewhere if not shows_another(c, role)}
        if len(found) == 1:
            assign(role, found.pop())
    defined = set(re.findall(rf"[¦,␣]{_LETTER}{_SCRIPT}?[=≔]", maths))

    def candidates(role: str) -> set[str]:
        found = (set(_USUAL[role]) | shown[role]) & used - elsewhere - defined
        return {c for c in found if not shows_another(c, role)}

    for role in [*roles, *roles]:
        found = candidates(role) if role in roles else set()
        alone = {c for c in found if not any(c in candidates(r) for r in roles if r != role)}
        # L is a smoothness constant as often as a bound, and t is anything. They need evidence.
        if len(alone) == 1 and (len(found) == 1 or found - alone) and not alone & set("Lhτts"):
            assign(role, alone.pop())
    for letter in used:
        if options := [r for r in roles if letter in _USUAL[r] or letter in shown[r]]:
            meanings = " or ".join(_IN_WORDS[role] for role in options)
            flags = " or ".join(f'--notation "{letter}={roles[role]}"' for role in options)
            notation.ambiguous[letter] = f"It may be {meanings}. Say so with {flags}"
