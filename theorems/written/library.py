"""What a proof of a claim may rely on, and how prose can name each of those facts."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache

from theorems import catalogue
from theorems.claim import Claim
from theorems.proof.base.sets import P, projection_is_nearest
from theorems.proof.base.vectors import cauchy_schwarz
from theorems.proof.facts import Fact, hypothesis, leaves
from theorems.proof.printing import text
from theorems.proof.search.lines import derivations
from theorems.proof.subformulas import parts
from theorems.proof.terms import RELATIONS, VECTOR, ProofError, Term, substitute
from theorems.written.indices import is_index
from theorems.written.reader.cues import folded, pattern
from theorems.written.sample import Sample, renamings
from theorems.written.vocabulary import vocabulary, why_not_covered

_PROJECTION = pattern(stems="proje proye proie rzut проек проєк проец 投影 射影 사영 투영 izdüşüm")
_PROPERTY = pattern(
    stems="propert lemma theorem inequalit eigenschaft satz ungleich propri propiedad inégalit "
    "desigualdad свойств неравенств лемм теорем 性质 性質 定理 不等式 성질 정리"
)
_OF_PROJECTION = rf"{_PROJECTION}.{{0,20}}{_PROPERTY}|{_PROPERTY}.{{0,24}}{_PROJECTION}"
_OPTIMALITY = pattern(
    stems="optimalit first_order variation оптимальност вариацион "
    "最优性 最適性 최적성 变分 変分 2\\.27"
)
_DISTANCE = pattern(
    stems="distan closer abstand näher rapproch acerca расстоян ближе 距离 距離 거리"
)
_NONEXPANSIVE = pattern(
    stems="non_expans nicht_expans n[ãa]?o_expans нерастяг 非扩张 非拡大 비확장"
)
_NONEXPANSIVE += rf"|{_PROJECTION}.{{0,40}}{_DISTANCE}|{_DISTANCE}.{{0,40}}{_PROJECTION}"
# For the facts whose own name matches the first pattern, the second names them.
_NAMES = {
    "convex|subgradient|jensen": pattern(
        stems="conve[xs] konvex wypuk выпукл опукл 凸 볼록 lồi dışbükey sub_grad sous_grad "
        "субград 次梯度 劣勾配 tangent first_order 2\\.27 "
        "jensen йенсен иенсен 琴生 イェンセン 젠센"
    ),
    "smoothness$": pattern(
        stems="smooth glatt liss[ea] suav lisci glad gładk гладк 光滑 平滑 滑らか 매끄 평활 "
        "lipschitz липшиц descent_lemma lemme_de_descente abstiegslemma quadratic_upper"
    ),
    "obtuse|pythagoras": _OF_PROJECTION
    + "|"
    + _OPTIMALITY
    + "|"
    + pattern(
        stems="obtus stumpf ottus туп 钝角 鈍角 둔각 "
        "p[yi]th?[aá]gor пифагор 勾股 피타고라스 characteri"
    ),
    "non-expansive": _OF_PROJECTION + "|" + _NONEXPANSIVE,
    "nearest": pattern(
        stems="nearest closest minimi[sz]e defini nächst plus_proche cercano vicino ближайш "
        "определени 最近 定义 定義 가까운 정의"
    ),
    "schwarz": pattern("c_s", "cauchy schwart?z коши 柯西 コーシー 코시"),
    "minimiser$": pattern(stems="m[ií]nim [oó]ptim ottim миним оптим 最优 最小 最適 최적 최소"),
    "first-order|2\\.27": _OPTIMALITY,
    "vanilla|telescop|one step": pattern(
        stems="vanilla one_step basic_inequality fundamental_inequality ванил 바닐라"
    ),
    "decrease|descends": pattern(
        stems="decreas descent_lemma monoton non_increasing never_rises abstieg décroiss decrec "
        "убыва монотон 下降 单调 減少 単調 감소"
    ),
}


@dataclass(frozen=True, eq=False)
class Source:
    """A fact that a step may use."""

    name: str
    fact: Fact
    # Signs, memberships, the values of constants and bounds such as ‖g‖ ≤ B are in plain sight
    # wherever they are used, so they need no name.
    is_free: bool = False
    titles: tuple[str, ...] = ()
    is_quoted: bool = False  # the text has stated it in general, which names it

    @property
    def cited(self) -> str:
        """A name that is a sentence, such as "the start is within R", stands in quotation marks."""
        is_sentence = re.search(" (is|are|has|lies|shrinks) ", f"{self.name} ")
        return f"“{self.name}”" if is_sentence and "“" not in self.name else self.name

    def is_named(self, words: str) -> bool:
        return self.is_quoted or bool(_names((self.name, *self.titles)).search(words))

    def is_titled(self, words: str) -> bool:
        """Named beyond doubt: by its own name or number, and not by a word for its kind."""
        return bool(_names((self.name, *self.titles), False).search(words))

    def is_hinted(self, words: str) -> bool:
        """The bare word "projection" does for a step that is not the heart of the proof."""
        is_about = any(part.head is P for part in parts(self.fact.prop))
        return self.is_named(words) or (is_about and bool(re.search(_PROJECTION, words)))


@cache
def _names(titles: tuple[str, ...], by_kind: bool = True) -> re.Pattern[str]:
    own = [folded(title).strip("“”") for title in titles if title]
    found = [r"[\s_:*^-]*".join(map(re.escape, re.split(r"[ _*]+", title))) for title in own]
    for number in re.findall(r"\d+(?:\.\d+)?", titles[0]):
        found.append(rf"(?<![\d.]){re.escape(number)}(?!\.?\d)" if len(number) > 1 else "(?!)")
    for fact, words in _NAMES.items() if by_kind else ():
        found += [words] * any(re.search(fact, title) for title in own)
    return re.compile("|".join(found))


def is_cited(claim: Claim, words: str) -> bool:
    """Whether prose refers to the claim by its number or its id."""
    numbers = [rf"(?<![\d.]){re.escape(n)}(?!\.?\d)" for n in re.findall(r"\d[\d.]+", claim.label)]
    return bool(re.search("|".join([claim.id.replace("_", "[ _]"), *numbers]), words))


def conclusions(
    prop: Term, premises: tuple[Term, ...] = ()
) -> Iterator[tuple[Term, tuple[Term, ...]]]:
    """Each thing that a statement concludes, with the premises that it stands under."""
    if prop.op == "forall":
        yield from conclusions(prop.args[1], premises)
    elif prop.op == "implies":
        yield from conclusions(prop.args[1], (*premises, prop.args[0]))
    elif prop.op == "and":
        for part in prop.args:
            yield from conclusions(part, premises)
    else:
        yield prop, premises


def _before(claim: Claim) -> list[Claim]:
    earlier = list(catalogue.claims().values())
    if catalogue.address(claim) != claim.id:
        earlier += catalogue.own_chapter(catalogue.file_of(claim)).claims
    return earlier[: earlier.index(claim)] if claim in earlier else earlier


@cache
def citable(claim: Claim) -> list[Claim]:
    """The earlier claims that hold under this one's hypotheses, and are not this one again."""
    return [
        other
        for other in _before(claim)
        if set(other.given.hypotheses) <= set(claim.given.hypotheses)
        and not why_not_covered(other)
        and vocabulary(other).iterate in (None, vocabulary(claim).iterate)
        and not _repeats(claim, other)
        and _is_proved(other)
    ]


def _is_proved(claim: Claim) -> bool:
    """The suite's own tests run the kernel on its claims. Nothing has yet run it on a user's."""
    if catalogue.address(claim) == claim.id:
        return all(leaf.rule != "assumption" for leaf in leaves(claim.proof.fact))
    try:
        return not claim.assumes
    except ProofError:
        return False


def _repeats(claim: Claim, other: Claim) -> bool:
    """Whether the other claim says all that this one does, in the same quantities."""
    surfaces = Sample(given.prop for given in claim.given.hypotheses)
    index = vocabulary(claim).index

    def is_said(goal: Term) -> bool:
        points = [v for v in goal.free if v.sort is VECTOR]
        for said, _ in conclusions(other.statement):
            said = substitute(said, {v: index for v in said.free if is_index(v)})
            for renamed in renamings(said, points):
                mine, theirs = surfaces.slacks(goal), surfaces.slacks(renamed)
                if mine and theirs and mine[0] and mine[0].keys() == theirs[0].keys():
                    ratios = [value / theirs[0][key] for key, value in mine[0].items()]
                    if max(ratios) - min(ratios) < 1e-7 and goal.op == renamed.op:
                        return True
        return False

    return all(is_said(goal) for goal, _ in conclusions(claim.statement))


def _is_in_plain_sight(prop: Term) -> bool:
    """A membership, an equation, a fact about numbers, or a bound by a constant."""

    def is_constant(side: Term) -> bool:
        return not any(part.sort is VECTOR for part in parts(side))

    return all(
        said.op not in RELATIONS
        or said.op == "eq"
        or (is_constant(said.args[1]) and (is_constant(said.args[0]) or _is_square(said.args[0])))
        or (is_constant(said.args[0]) and _is_square(said.args[1]))
        for said, _ in conclusions(prop)
    )


def _is_square(side: Term) -> bool:
    return side.op == "dot" and side.args[0] is side.args[1]


def _as_applied(claim: Claim, fact: Fact) -> Fact:
    """Lemma 2.27 for a particular function asks for its gradient to be verified. People take that
    as read, so they are given the line that the claim's own proof gets from it."""
    if not fact.why.startswith("Lemma 2.27 "):
        return fact
    line = next(li for li in claim.lines if any(r.source is fact for r in li.reasons))
    return in_general(derivations(claim.proof.fact, frozenset(claim.given.hypotheses))[line.fact])


def in_general(fact: Fact) -> Fact:
    """For all values of its letters that meet what it supposes."""
    about = sorted((prop for prop in fact.supposed if prop.free), key=text)
    letters = {v for prop in (fact.prop, *about) for v in prop.free}
    return fact.given(*about).forall(*sorted(letters, key=text))


def sources(claim: Claim, cite: Collection[str] | None) -> list[Source]:
    """The hypotheses, the standard facts, and the results that may be cited."""
    found = [Source(h.why, h, _is_in_plain_sight(h.prop)) for h in claim.given.hypotheses]
    standard = [projection_is_nearest, cauchy_schwarz]
    reasons = [reason for line in claim.lines for reason in line.reasons]
    standard += [r.source for r in reasons if r.kind == "base" or r.name.startswith("Lemma 2.27 ")]
    standard = [fact for fact in dict.fromkeys(standard) if not _is_in_plain_sight(fact.prop)]
    found += [Source(fact.why, _as_applied(claim, fact)) for fact in standard]
    results = citable(claim)
    # Once that is known, people say "non-expansive" for Fact 4.1(ii) as well.
    loosely = ("non-expansive",) * any(c.id == "projection_is_nonexpansive" for c in results)
    for other in (c for c in results if cite is None or c.id in cite):
        given = hypothesis(other.name, other.statement)  # so that it is not proved again
        titles = (other.title, other.id, *(loosely if other.id == "fact_4_1_ii" else ()))
        found.append(Source(other.name, given, other.id == "projection_fixes_members", titles))
    return found
