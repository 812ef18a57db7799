"""What the cited facts offer to one line: their instances, sums, and substitutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from theorems.proof.base.vectors import unit_length
from theorems.proof.facts import Fact
from theorems.proof.search import roots, sums
from theorems.proof.search.candidates import Candidate, Prover, in_full
from theorems.proof.search.clauses import Clause, Instance, clauses, generalised, instances
from theorems.proof.search.substitution import recursions, substituting, view_under
from theorems.proof.search.syntax import is_constant, mentioned, slack, splits
from theorems.proof.search.view import view_of
from theorems.proof.steps import combine
from theorems.proof.terms import PROP, RELATIONS, SET, Sum, Term, e, sq


class Offers:
    def __init__(self, prover: Prover, goal: Term, cited: Sequence[Clause]) -> None:
        self.prover, self.goal, self.cited = prover, goal, cited
        self.offers = [clause for clause in cited if clause.conclusion.op in RELATIONS]
        self.stated = [goal, *(c.conclusion for c in self.offers if not c.variables)]
        self.pool = mentioned(self.stated)
        self._candidates: dict[object, Candidate] = {}

    @cached_property
    def signs(self) -> tuple[Fact, ...]:
        others = [*self.stated, *(c.prop for c in self.close)]
        return self.prover.defined([self.goal] if self.prover.is_side else others, self.cited)

    @cached_property
    def close(self) -> list[Candidate]:
        """What is cited, at the arguments that the line itself suggests."""
        summed = {index for index, _ in sums.ranges(mentioned([self.goal]))}
        offers = [*self.offers, *self._general(self.goal.free | summed)]
        return self.instantiated(offers, self._with_products(self.stated), wide=False)

    def _general(self, kept: frozenset[Term]) -> list[Clause]:
        """The cited lines, for all values of their variables but these."""
        return [
            clause
            for fact in dict.fromkeys(c.fact for c in self.offers)
            if fact.prop.free - kept and fact.prop not in fact.supposed
            for clause in clauses(generalised(fact, fact.prop.free - kept))
            if clause.conclusion.op in RELATIONS
        ]

    @cached_property
    def reach(self) -> list[Term]:
        return mentioned([*self.stated, *(c.prop for c in self.close)])

    @cached_property
    def wide(self) -> list[Candidate]:
        """And at any that those bring in. A line about t is now a line about every t."""
        pool = self._with_products([*self.stated, *(c.prop for c in self.close)])
        offers = [*self.offers, *self._general(frozenset())]
        if not sums.ranges(pool):
            pool += mentioned(sums.implied(offers, self.pool))
        pool += mentioned(sums.ends(pool))
        found = self.instantiated(offers, pool, wide=True)
        return list(dict.fromkeys([*self.close, *found]))

    def _with_products(self, formulas: Sequence[Term]) -> list[Term]:
        """What they mention, and the products of vectors and matrices in their expansions."""
        members = [
            c.conclusion for c in self.cited if c.conclusion.op == "call" and not c.variables
        ]
        pool, view = mentioned([*formulas, *members]), view_of()
        pool += [
            part
            for part in mentioned(f.prop for f in self.prover.context)
            if part.sort is SET and not part.free
        ]
        if any(a.op in ("dot", "apply") for clause in self.offers for a in clause.anchors):
            for formula in formulas:
                for atom in (a for m in view.ratio(slack(formula)).top for a, _ in m):
                    if view.is_dot(atom):
                        dot = view.meaning(atom)
                        pool += [dot, *mentioned(rest for _, rest in splits(dot))]
        return list(dict.fromkeys(pool))

    def instantiated(
        self, offers: Sequence[Clause], pool: Sequence[Term], wide: bool
    ) -> list[Candidate]:
        found = [i for clause in offers for i in self._chosen(clause, pool, wide)]
        self.prover.spend(len(found))
        ranges = sums.ranges([*pool, *mentioned(i.prop for i in found)])
        free = frozenset().union(*(formula.free for formula in self.stated))
        result = []
        for instance in found:
            if instance.prop.free <= free:
                result.append(self._candidate(instance))
            result += [
                self._summed(instance, index, last)
                for index, last in ranges
                if index in instance.prop.free
            ]
        for index, last, weight, rest in sums.factored(pool) if wide else ():
            wanted = {a for a in view_of().ratio(rest).atoms if not view_of().is_constant(a)}
            result += [
                self._summed(instance, index, last, weight)
                for instance in found
                if index in instance.prop.free and wanted & view_of().atoms(instance.prop)
            ]
        return list(dict.fromkeys(result))

    def _chosen(self, clause: Clause, pool: Sequence[Term], wide: bool) -> Iterator[Instance]:
        """Those that share the most with the line. Members of a set are few, so all are kept."""
        others = [c for c in self.cited if c.fact is not clause.fact]
        best = None
        for instance in instances(clause, pool):
            memberships = [premise for premise in instance.premises if premise.op == "call"]
            if not (wide or memberships) and best is not None and instance.shared < best:
                return
            if all(self.prover.side(premise, others) for premise in memberships):
                best = instance.shared if best is None else best
                if wide or instance.shared + len(memberships) >= best:
                    yield instance

    def _candidate(self, instance: Instance) -> Candidate:
        key = id(instance.prop), *map(id, instance.premises)
        derive = partial(self._derived, instance, self.prover)
        return self._candidates.setdefault(key, Candidate(instance.prop, derive))

    def _derived(self, instance: Instance, prover: Prover) -> Fact | None:
        others = [c for c in self.cited if c is not instance.clause]
        side, settle = partial(prover.side, cited=others), partial(prover.settle, cited=others)
        return instance.derive(side, settle)

    def _summed(
        self, instance: Instance, index: Term, last: Term, weight: Term | None = None
    ) -> Candidate:
        op = "eq" if instance.prop.op == "eq" else "le"
        sides = [side if weight is None else weight * side for side in instance.prop.args]

        def derive() -> Fact | None:
            prover = self.prover.within(index, last)
            fact = self._derived(instance, prover)
            if fact and weight is not None:
                sign = prover.side(0 <= weight, self.cited) if op == "le" else None
                scaled = combine(
                    Term.of(op, PROP, *sides), weight * fact, in_full(sign) if sign else ()
                )
                fact = prover.settle(scaled, self.cited)
            return fact and self.prover.settle(fact.summed(index <= last))

        prop = Term.of(op, PROP, *(Sum(index <= last, side) for side in sides))
        key = id(prop), *map(id, instance.premises)
        return self._candidates.setdefault(key, Candidate(prop, derive))

    def readings(self) -> Iterator[tuple[Fact, ...]]:
        """What to substitute: nothing, then the values of constants, then all that is cited."""
        yield self.signs
        equations = [c.fact for c in self.close if c.prop.op == "eq" and c.fact]
        known = substituting(self.signs, self._values(equations))
        pool = mentioned([*self.reach, *(fact.prop for fact in known)])
        known = substituting(known, roots.taken_apart(view_under(known), pool, known))
        known = substituting(known, _unit_lengths([self.goal, *(c.prop for c in self.close)]))
        if len(known) > len(self.signs):
            yield known
        everything = substituting(
            known, [*(f for f in equations if not is_constant(f.prop)), *recursions(pool)]
        )
        if len(everything) > len(known):
            yield everything

    def _values(self, equations: Sequence[Fact]) -> list[Fact]:
        """The equations, cited or in the context, that fix a constant which the line mentions."""
        given = (clause for fact in self.prover.context for clause in clauses(fact))
        values = [
            self._candidate(instance).fact
            for clause in given
            if clause.conclusion.op == "eq" and is_constant(clause.conclusion)
            for instance in instances(clause, self.reach)
            if instance.shared or not clause.variables
        ]
        facts = [f for f in (*equations, *values) if f and is_constant(f.prop)]
        others = (c.prop for c in self.close if not (c.prop.op == "eq" and is_constant(c.prop)))
        spoken = mentioned([self.goal, *others])
        # One value may bring in another: α_k = τ/√(k + 1), and τ = D/(G√2).
        for _ in range(2):
            heads = {part.head for part in spoken}
            found = [f for f in facts if f.prop.args[0].head in heads | {None}]
            spoken += mentioned(f.prop for f in found)
        return found


def _unit_lengths(relations: Sequence[Term]) -> Iterator[Fact]:
    """‖e_i‖² = 1, wherever their expansions have it."""
    view, free = view_of(), relations[0].free
    units = [part for part in mentioned(relations) if part.head is e and part.free <= free]
    atoms = set().union(*map(view.atoms, relations)) if units else set()
    yield from (unit_length(*unit.args) for unit in units if view.value(sq(unit)) in atoms)
