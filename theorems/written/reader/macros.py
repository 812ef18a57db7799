"""The author's own macros, replaced by what they stand for. Nothing else of TeX is run."""

from typing import NamedTuple

from theorems.written.limits import EXPANSION, Refusal
from theorems.written.reader.tokens import Stream, Token, spelt, tokenise

_NEW = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_DOCUMENT = ("NewDocumentCommand", "DeclareDocumentCommand", "RenewDocumentCommand")
_DELIMITERS = r"\DeclarePairedDelimiter\norm\|\| \DeclarePairedDelimiter\abs||"
_PACKAGES = {
    "physics": _DELIMITERS + r"\def\grad{\nabla}\def\vb#1{#1}\def\qty{}",
    "commath": _DELIMITERS,
}


class _Macro(NamedTuple):
    body: list[Token]
    arity: int = 0
    default: list[Token] | None = None  # of an optional first argument
    sized: bool = False  # a star or a size may follow its name


class Macros:
    def __init__(self) -> None:
        self._known: dict[tuple[str, str], _Macro] = {}
        self._produced = 0

    def expand(self, tokens: list[Token]) -> list[Token]:
        """The tokens without definitions and uses. What is defined is kept for later calls."""
        stream, result = Stream(tokens), []
        while stream:
            token = stream.next()
            if macro := self._known.get((token.kind, token.text)):
                stream.put_back(self._use(macro, token, stream))
            elif token.kind != "macro" or not self._define(token, stream):
                result.append(token)
        return result

    def _use(self, macro: _Macro, use: Token, stream: Stream) -> list[Token]:
        if macro.sized:
            stream.skip("*")
            stream.optional()
        arguments = []
        if macro.default is not None:
            given = stream.optional()
            arguments.append(_moved(macro.default, use) if given is None else given)
        arguments += [stream.argument() for _ in range(macro.arity - len(arguments))]
        body = Stream(_moved(macro.body, use))
        result: list[Token] = []
        while body and self._produced + len(result) <= EXPANSION:
            token = body.next()
            if token.is_char("#") and body.peek().is_char("123456789"[: len(arguments)]):
                result += arguments[int(body.next().text) - 1]
            else:
                result.append(token)
        self._produced += len(result) + 1
        if self._produced > EXPANSION:
            raise Refusal(
                f"line {use.line}: the macros expand to more than {EXPANSION:,} tokens. "
                f"Does \\{use.text} call itself?"
            )
        return result

    def _define(self, command: Token, stream: Stream) -> bool:
        """Read a definition, if that is what `command` begins."""
        word = command.text
        if word in ("usepackage", "RequirePackage"):
            stream.optional()
            for package in spelt(stream.argument()).split(","):
                self.expand(tokenise(_PACKAGES.get(package.strip(), ""), markdown=False))
            return True
        if word in ("newenvironment", "renewenvironment"):
            name = spelt(stream.argument())
            self._known["begin", name] = _with_arguments(stream)
            self._known["end", name] = _Macro(stream.argument())
            return True
        others = ("def", "gdef", "let", "DeclareMathOperator", "DeclarePairedDelimiter")
        if word.removesuffix("X") not in (*_NEW, *_DOCUMENT, *others):
            return False
        stream.skip("*")
        key = "macro", spelt(stream.argument())
        macro = self._meaning(command, stream)
        if macro is None:  # Its uses are then unread, by name.
            self._known.pop(key, None)
        elif word != "providecommand" or key not in self._known:
            self._known[key] = macro
        return True

    def _meaning(self, command: Token, stream: Stream) -> _Macro | None:
        word, line = command.text, command.line
        if word in _NEW:
            return _with_arguments(stream)
        if word in _DOCUMENT:
            kinds, body = spelt(stream.argument()).replace(" ", ""), stream.argument()
            return _Macro(body, len(kinds)) if set(kinds) <= {"m"} else None
        if word == "let":
            stream.skip("=")
            other = stream.argument()
            # A standard macro keeps its meaning under the new name, even if it is then redefined.
            frozen = [t._replace(kind="standard") if t.kind == "macro" else t for t in other]
            return self._known.get(("macro", spelt(other)), _Macro(frozen))
        if word == "DeclareMathOperator":
            opening = [Token("macro", "operatorname", line), Token("{", "{", line)]
            return _Macro([*opening, *stream.argument(), Token("}", "}", line)])
        if word.startswith("DeclarePairedDelimiter"):
            arity, left, right = _arity(stream), stream.argument(), stream.argument()
            inside = stream.argument() if arity else [Token("char", c, line) for c in "#1"]
            return _Macro([*left, *inside, *right], arity or 1, sized=True)
        pattern = ""
        while stream.peek().kind not in ("{", "nothing"):
            pattern += stream.next().text
        body = stream.argument()
        return _Macro(body, len(pattern) // 2) if "#1#2#3#4#5#6".startswith(pattern) else None


def _arity(stream: Stream) -> int:
    count = spelt(stream.optional() or [])
    return int(count) if count in tuple("123456789") else 0


def _with_arguments(stream: Stream) -> _Macro:
    arity, default = _arity(stream), stream.optional()
    return _Macro(stream.argument(), arity, default)


def _moved(tokens: list[Token], use: Token) -> list[Token]:
    return [Token(token.kind, token.text, use.line) for token in tokens]
