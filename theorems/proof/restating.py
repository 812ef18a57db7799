"""Which conclusions of a proof only restate the trusted base, and so are proved in name alone."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from theorems.proof.facts import Fact
from theorems.proof.search import elaborate

__all__ = ["restatement"]

_GIVEN = ("hypothesis", "suppose")


def _conclusions(fact: Fact) -> Iterator[Fact]:
    if fact.rule in ("generalise", "discharge", "join", "lemma"):
        for premise in fact.premises:
            yield from _conclusions(premise)
    else:
        yield fact


@lru_cache(maxsize=4096)
def _source(fact: Fact) -> Fact | None:
    """The one leaf that the fact repeats: taken at plain symbols, with premises that were given,
    and at most rearranged."""
    if fact.rule == "base" or fact.rule in _GIVEN:
        return fact
    if fact.rule == "instantiate" and fact.terms[0].op not in ("var", "call"):
        return None
    if fact.rule in ("induction", "cases", "absurd", "sum"):
        return None
    sources = [_source(premise) for premise in (*fact.premises, *fact.using)]
    found = [source for source in sources if source is not None]
    if not found or len(found) < len(sources):
        return None
    if fact.rule in ("apply", "instantiate"):
        return found[0] if all(source.rule in _GIVEN for source in found[1:]) else None
    return found[0] if len(found) == 1 else None


def restatement(proof: Fact, hypotheses: Collection[Fact] = ()) -> str:
    """A remark to print beside the status, such as "restates the chain rule". Usually empty."""
    sources = map(_source, _conclusions(elaborate(proof, hypotheses)))
    names = [source.why if source and source.rule == "base" else "" for source in sources]
    if not any(names):
        return ""
    lead = "restates" if all(names) else "partly restates"
    return f"{lead} {' and '.join(dict.fromkeys(filter(None, names)))}, which is trusted"
