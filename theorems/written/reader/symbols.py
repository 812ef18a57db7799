"""Mathematics as the symbols that it prints: one spelling for each, and no fonts or sizes.

Braces remain only around arguments, and every argument has them: x_t becomes x _ { t }.
"""

import re
import unicodedata
from itertools import groupby
from typing import NamedTuple

from theorems.written.limits import NESTING, Refusal
from theorems.written.reader.passages import DISPLAYS, TEXT_MACROS
from theorems.written.reader.tokens import Stream, Token, character, spelt

ROW, GAP, FRACTION, ROOT = "⏎", "␣", "⁄", "√"
ACCENTS = {"\u0304": "bar", "\u0302": "hat", "\u0303": "tilde"}
FUNCTIONS = {"proj", "argmin", "argmax", "arg", "min", "max", "inf", "sup", "lim", "log", "ln"}
FUNCTIONS |= {"exp", "prox", "dist"}


class Symbol(NamedTuple):
    text: str
    line: int
    # "name": letters; "number"; "sign"; "words": a \text; "note": a tag, or what stands over a
    # relation; "unknown": a macro or an environment that means nothing here.
    kind: str = "sign"


def _table(entries: dict[str, str]) -> dict[str, str]:
    return {spelling: sign for sign, spellings in entries.items() for spelling in spellings.split()}


_MACROS = _table(
    {
        "‖": "| Vert lVert rVert parallel",
        "|": "vert lvert rvert mid",
        "<": "lt",
        ">": "gt",
        "≤": "leqq",
        "≥": "geqq",
        "≠": "ne neq",
        "≔": "coloneqq coloneq triangleq doteq defeq equiv gets leftarrow",
        "≕": "eqqcolon",
        "⇒": "implies Rightarrow Longrightarrow therefore hookrightarrow leadsto longrightarrow",
        "⇔": "iff Leftrightarrow Longleftrightarrow",
        "⇐": "impliedby Leftarrow Longleftarrow",
        "⟨": "lang",
        "⟩": "rang",
        "[": "lbrack",
        "]": "rbrack",
        "⦃": "{ lbrace",
        "⦄": "} rbrace",
        "(": "lparen",
        ")": "rparen",
        ":": "colon",
        "¬": "not",
        "…": "dotsc dotsb vdots",
        "ℝ": "R Reals reals",
        "ℕ": "N",
        "∇": "bigtriangledown",
        "Π": "varPi prod",
        ",": "land wedge",
        "·": "centerdot",
        ROW: "\\ cr newline",
        GAP: "quad qquad hfill qed qedhere square Box blacksquare checkmark",
    }
)
_CHARACTERS = _table(
    {
        "-": "− – —",
        "*": "⋆ ∗ ★",
        "·": "⋅ ∙ • ×",
        "≤": "⩽ ≦",
        "≥": "⩾ ≧",
        "‖": "∥",
        "⊤": "⊺",
        "∇": "▿ ▽",
        "…": "⋯",
        "⟨": "〈 〈",
        "⟩": "〉 〉",
        "'": "′ ’",
        "ε": "ϵ",
        "⇒": "⟹",
        "⇔": "⟺",
        "≔": "≜ ←",
        "∑": "Σ",
        ".": "。",
        GAP: "□ ∎ ■",
    }
)
_PAIRS = {":=": "≔", "=:": "≕", "<=": "≤", ">=": "≥", "=>": "⇒", "≤>": "⇔", "||": "‖", "..": "…"}
_PAIRS |= {"….": "…", "argmax": "argmax", "¬∈": "∉", "¬=": "≠", "¬≤": "≰", "¬≥": "≱"}
_NOTHING = set(
    "displaystyle textstyle scriptstyle limits nolimits nonumber notag allowbreak displaybreak "  # noqa: SIM905
    "bf rm it cal sf boldmath thinspace enspace medspace thickspace negthinspace mathstrut strut "
    "small footnotesize scriptsize tiny normalsize relax xspace protect space , ; : ! > /".split()
)
_SIZE = re.compile(r"m?left|m?right|middle|[Bb]igg?[lrm]?")
_FONTS = set(
    "mathbf boldsymbol bm pmb bold vec mathcal mathscr mathit mathnormal mathfrak symbf boxed "  # noqa: SIM905
    "mathop mathrel mathbin mathord mathopen mathclose ensuremath smash lefteqn substack "
    "mathclap overrightarrow underline".split()
)
_UPRIGHT = ("mathrm", "operatorname", "mathsf", "mathtt")
_INVISIBLE = ("phantom", "hphantom", "vphantom", "color", "label", "textcolor", "vspace")
_ACCENTED = _table({"\u0304": "bar overline", "\u0302": "hat widehat", "\u0303": "tilde widetilde"})


def symbols(tokens: list[Token]) -> list[Symbol]:
    return _angles(_read(tokens, 0))


def flat(run: list[Symbol]) -> str:
    """The symbols as one string, to look for patterns in."""
    return "".join(s.text for s in run if s.kind not in ("words", "note") and s.text != "&")


def _read(tokens: list[Token], depth: int) -> list[Symbol]:
    if depth > NESTING:
        line = tokens[0].line if tokens else 1
        raise Refusal(f"line {line}: braces are nested more than {NESTING} deep")
    stream = Stream(_plain_scripts(tokens))
    run: list[Symbol] = []
    while stream.peek().kind != "nothing":
        if stream.peek()[:2] == ("macro", "over"):
            line = stream.next().line
            rest = [stream.next() for _ in iter(stream.__bool__, False)]
            below = _braced(_read(rest, depth + 1), line)
            return [Symbol(FRACTION, line), *_braced(_joined(run), line), *below]
        run += _next(stream, depth)
    return _joined(run)


def _plain_scripts(tokens: list[Token]) -> list[Token]:
    """x² and xₜ₊₁, typed as such, in LaTeX's spelling."""

    def script(token: Token) -> str:
        is_char = token.kind == "char" and len(token.text) == 1
        form = unicodedata.decomposition(token.text) if is_char else ""
        return "^" if form.startswith("<super>") else "_" if form.startswith("<sub>") else ""

    result: list[Token] = []
    for mark, group in groupby(tokens, script):
        run = list(group)
        if mark:
            line = run[0].line
            inside = [t._replace(text=unicodedata.normalize("NFKC", t.text)) for t in run]
            run = [Token("char", mark, line), Token("{", "{", line), *inside, Token("}", "}", line)]
        result += run
    return result


def _braced(run: list[Symbol], line: int) -> list[Symbol]:
    return [Symbol("{", line), *run, Symbol("}", run[-1].line if run else line)]


def _argument(stream: Stream, depth: int) -> list[Symbol]:
    if stream.peek().kind == "macro" and depth <= NESTING:  # x^\mathrm{T}
        return _next(stream, depth + 1)
    return _read(stream.argument(), depth + 1)


def _next(stream: Stream, depth: int) -> list[Symbol]:
    if stream.peek().kind == "{":
        return _read(stream.argument(), depth + 1)
    token = stream.next()
    if token.kind == "macro":
        return _macro(token, stream, depth)
    if token.is_char("_^"):
        script = [_as_name(symbol) for symbol in _argument(stream, depth)]
        mark = Symbol(token.text, token.line)
        if token.text == "^" and re.fullmatch(r"(\(.*\)|\*)[T⊤]", flat(script)):  # g^{(k)T}
            return [mark, *_braced(script[:-1], mark.line), mark, *_braced(script[-1:], mark.line)]
        return [mark, *_braced(script, mark.line)]
    if token.kind == "char":
        return _character(token.text, token.line)
    name = token.text.rstrip("*")
    if token.kind in ("begin", "end") and name in {*DISPLAYS, "array", "math"}:
        if token.kind == "begin" and name in ("array", "alignat", "alignedat", "IEEEeqnarray"):
            stream.argument()
        return []
    what = {"begin": f"the environment {name}", "end": f"the environment {name}"}
    what["unclosed"] = f"a {token.text} that is never closed"
    return [Symbol(what.get(token.kind, f"a stray {token.text}"), token.line, "unknown")]


def _as_name(symbol: Symbol) -> Symbol:
    return symbol._replace(kind="name") if symbol.kind == "words" else symbol


def _character(text: str, line: int) -> list[Symbol]:
    if text not in "ℝℕℓ…":
        text = unicodedata.normalize("NFKC", text)  # bold, script and full-width letters
    text = _CHARACTERS.get(text, text)
    if text.isspace() or text == "~" or unicodedata.category(text[0]) == "Cf":
        return []
    if text.isascii() and text.isdigit():
        return [Symbol(text, line, "number")]
    if text.isalpha():
        return [Symbol(text, line, "name" if text < "\u0400" or text in "ℝℕℓ" else "words")]
    return [Symbol(text if text not in "{}" else "?", line)]


def _macro(token: Token, stream: Stream, depth: int) -> list[Symbol]:
    name, line = token.text, token.line
    if name in _NOTHING or name.isspace():
        return []
    if name in _MACROS:
        if name == "\\" and stream.peek().is_char("["):
            inside = stream.optional() or []
            if not re.fullmatch(r"-?[\d.]+ ?[a-z]{2}", spelt(inside)):
                stream.put_back([Token("char", "[", line), *inside, Token("char", "]", line)])
        return _character(_MACROS[name], line)
    if _SIZE.fullmatch(name):
        if stream.peek().is_char("<>"):
            return [Symbol("⟨" if stream.next().text == "<" else "⟩", line)]
        stream.skip(".")
        return []
    if name in _FONTS:
        return _argument(stream, depth)
    if name in _INVISIBLE or name == "hspace":
        stream.skip("*")
        stream.argument()
        return [Symbol(GAP, line)] * (name == "hspace")
    if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
        above, below = _argument(stream, depth), _argument(stream, depth)
        return [Symbol(FRACTION, line), *_braced(above, line), *_braced(below, line)]
    if name == "sqrt" and not stream.peek().is_char("["):
        return [Symbol(ROOT, line), *_braced(_argument(stream, depth), line)]
    if name in _ACCENTED:
        under = _argument(stream, depth)
        if under and under[0].kind == "name" and (len(under) == 1 or under[1].text == "_"):
            return [under[0]._replace(text=under[0].text + _ACCENTED[name]), *under[1:]]
        return [Symbol(f"\\{name} over more than a letter", line, "unknown")]
    if name == "mathbb":
        letter = spelt(stream.argument())
        known = {"R": "ℝ", "N": "ℕ", "Z": "ℕ"}.get(letter)
        return [Symbol(known or f"\\mathbb{{{letter}}}", line, "name" if known else "unknown")]
    return _annotation(name, line, stream, depth) or _plain_macro(name, line)


def _annotation(name: str, line: int, stream: Stream, depth: int) -> list[Symbol]:
    """Words, tags, and whatever is written over or under a formula."""
    if name in ("stackrel", "overset"):
        note, base = _words(stream.argument()), _argument(stream, depth)
        if [s.text for s in base] == ["="] and note.lower().strip(".") in ("def", "Δ".lower(), "△"):
            return [Symbol("≔", line)]
        return [*base, Symbol(note, line, "note")]
    if name == "underset":
        below, base = stream.argument(), _argument(stream, depth)
        if base and base[-1].text in FUNCTIONS:
            return [*base, Symbol("_", line), *_braced(_read(below, depth + 1), line)]
        return [*base, Symbol(_words(below), line, "note")]
    if name in ("underbrace", "overbrace"):
        base = _argument(stream, depth)
        return [*base, Symbol(_words(stream.argument()) if stream.skip("_^") else "", line, "note")]
    if name in ("eqref", "ref", "cref", "Cref", "autoref", "tag"):
        stream.skip("*")
        return [Symbol(_words(stream.argument()), line, "note")]
    if name not in TEXT_MACROS and name not in _UPRIGHT:
        return []
    stream.skip("*")
    inside = stream.argument()
    words = _words(inside)
    squeezed = words.replace(" ", "")
    if squeezed.lower() in FUNCTIONS:
        return [Symbol(squeezed.lower(), line, "name")]
    if len(words) == 1 and not any(t.is_char(" ") for t in inside):
        return _character(words, line)
    is_applied = stream.peek().is_char("(") and not any(t.is_char(" ") for t in inside)
    if words.isalpha() and (name in _UPRIGHT or (is_applied and name != "tag")):
        return [Symbol(words, line, "name")]
    return [Symbol(words, line, "words"), *[Symbol(ROW, line)] * name.endswith("intertext")]


def _plain_macro(name: str, line: int) -> list[Symbol]:
    if name in FUNCTIONS - {"proj", "prox", "dist"}:
        return [Symbol(name, line, "name")]
    printed = character(name)
    return _character(printed, line) if printed else [Symbol(f"\\{name}", line, "unknown")]


def _words(tokens: list[Token]) -> str:
    printed = (
        t.text if t.kind == "char" else character(t.text) or " " if t.kind == "macro" else ""
        for t in tokens
    )
    return " ".join("".join(printed).replace("~", " ").split())


def _joined(run: list[Symbol]) -> list[Symbol]:
    """Symbols that are typed in several strokes: 12, 0.5, :=, ||, proj."""
    result: list[Symbol] = []
    for n, symbol in enumerate(run):
        last = result[-1] if result else Symbol("", 0)
        after = run[n + 1] if n + 1 < len(run) else Symbol("", 0)
        # A comma between digits is a decimal one only in front of a factor: not in t = 0, 1, ...
        beyond = next((s for s in run[n + 1 : n + 8] if s.kind != "number"), Symbol("", 0))
        is_factor = beyond.kind == "name" or beyond.text in ("‖", "(", "⟨", "·", "∇", FRACTION)
        is_point = symbol.text == "." or (symbol.text == "," and is_factor)
        if last.kind == "number" and symbol.kind == "number":
            result[-1] = last._replace(text=last.text + symbol.text)
        elif last.kind == "number" and is_point and after.kind == "number":
            result[-1] = last._replace(text=last.text + ".")
        elif last.kind == symbol.kind and last.text + symbol.text in _PAIRS:
            result[-1] = last._replace(text=_PAIRS[last.text + symbol.text])
        elif symbol.text in ACCENTS and last.kind == "name":
            result[-1] = last._replace(text=last.text + symbol.text)
        else:
            result.append(symbol)
            for word in ("proj", "arg", "min"):  # typed without their backslash
                if [s.text.lower() for s in result[-len(word) :]] == list(word):
                    result[-len(word) :] = [Symbol(word, symbol.line, "name")]
            if [s.text for s in result[-2:]] == ["arg", "min"]:
                result[-2:] = [Symbol("argmin", symbol.line, "name")]
    return result


def _angles(run: list[Symbol]) -> list[Symbol]:
    """<a, b>, typed with the signs for less and greater."""
    result, opened, commas = list(run), None, 0
    for n, symbol in enumerate(run):
        if symbol.text == "<":
            opened, commas = n, 0
        elif symbol.text == ",":
            commas += 1
        elif symbol.text == ">" and opened is not None and commas == 1:
            if flat(run[n + 1 : n + 2]) != "0":  # not 0 < a, b > 0
                result[opened] = run[opened]._replace(text="⟨")
                result[n] = symbol._replace(text="⟩")
            opened = None
        elif symbol.text in ("=", "≤", "≥", ">", ROW, GAP) or symbol.kind == "words":
            opened = None
    return result
