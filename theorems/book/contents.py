"""Which claims a book holds, and the name of each one's page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from theorems import catalogue
from theorems.chapters import Chapter, imported_chapters
from theorems.claim import Claim
from theorems.proof.facts import Fact

__all__ = ["OVERVIEWS", "Contents", "contents", "is_written"]

OVERVIEWS = ("index", "pictures", "errata", "base")


@dataclass(frozen=True)
class Contents:
    chapters: tuple[Chapter, ...]

    @cached_property
    def claims(self) -> dict[str, Claim]:
        """By page. A page is named by its claim's id, and a user's is numbered if that is taken."""
        taken = {*OVERVIEWS, *catalogue.claims()}
        found = {}
        for claim in dict.fromkeys(c for chapter in self.chapters for c in chapter.claims):
            name = claim.id
            if not catalogue.is_in_suite(claim):
                stem = "".join(c if c.isalnum() else "_" for c in claim.id)
                names = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
                name = next(name for name in names if name.casefold() not in taken)
                taken.add(name.casefold())
            found[name] = claim
        return found

    @cached_property
    def page(self) -> dict[Claim, str]:
        return {claim: name for name, claim in self.claims.items()}

    def cited_by(self, claim: Claim) -> dict[str, str]:
        """The page of each claim that it cites, by id. One made inside a proof has no page."""
        if catalogue.is_in_suite(claim):
            return {name: name for name in claim.cites}
        found = {c.id: self.page[c] for c in _cited(claim, list(self.page))}
        return {name: found[name] for name in claim.cites if name in found}


def is_written(claim: Claim) -> bool:
    """A proof that fails while it is being built has no lines to show. The run reports why."""
    try:
        return bool(claim.lines)
    except Exception:
        return False


def _cited(claim: Claim, among: Sequence[Claim]) -> Iterator[Claim]:
    """Found by their proofs, since two files can use one id."""
    waiting: list[Fact] = [claim.proof.fact] if is_written(claim) else []
    seen = set()
    while waiting:
        if id(fact := waiting.pop()) in seen:
            continue
        seen.add(id(fact))
        named = (c for c in among if c.id == fact.claim and is_written(c) and c.fact is fact)
        if cited := next(named, None):
            yield cited
        else:
            waiting += [*fact.premises, *fact.using]


def contents(files: Sequence[str] = ()) -> Contents:
    """The claims of a user's files, of the files that they cite, and then of the suite."""
    own = list({c.path: c for file in files for c in catalogue.own_chapters(file)}.values())
    beside = {c: chapter for chapter in imported_chapters() for c in chapter.claims}
    for chapter in own:  # The list grows as it is read.
        for cited in (found for claim in chapter.claims for found in _cited(claim, [*beside])):
            if not any(cited in other.claims for other in own):
                own.append(beside[cited])
    return Contents((*own, *catalogue.chapters()))
