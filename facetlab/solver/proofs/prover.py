"""`Prover`: the rows that the trees on one instance share, and the derivation that they add up to."""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd, inf
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Number, Row, coordinates, primitive, to_json
from facetlab.checker.certificates import definition
from facetlab.checker.derivations import Derivation
from facetlab.checker.rows import Rejected, Row as SparseRow
from facetlab.errors import LimitError
from facetlab.models.description import Description
from facetlab.models.parts import built_in_parts
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.problems.built_in import built_in_twin
from facetlab.problems.data import instance_data
from facetlab.separation.base import Point
from facetlab.solver.proofs.facts import Case, Defining, Fact, Lemma, Rounded
from facetlab.solver.proofs.rules import Entry, SeparatedRule, StartingRule
from facetlab.solver.task import infeasible_pattern

_SEPARATION = 10  # for each column, the work of a separator and of each row that it finds


def has_rows(problem: Description) -> bool:
    """Whether the checker has rows for the whole definition, and needs no test of the user's."""
    return instance_data(problem, listed=False)["kind"] in ("problem", "program", "mixed", "rows")


class Prover:
    """For the points of an instance that `is_provable`, within `further` rows.

    Its columns are the instance's variables, and then any auxiliary ones. Its trees together may
    do so much `work`, which counts as `routes.PROOF_WORK` does.
    """

    def __init__(
        self, problem: Description, further: Sequence[Inequality] = (), work: float = inf
    ) -> None:
        self.problem, self.data = problem, instance_data(problem, listed=False)
        self.names = [*map(str, self.problem.column)]
        self.definition = definition(self.data, self.names, [*map(str, further)])
        self.width, self.size = 1 + len(self.definition.bounds), len(self.names)
        self.face: Fact | None = None
        self.lemmas: list[Lemma] = []
        self.work = work
        self._defining: dict[str, Defining] = {}

        # A built-in problem has rules, and any other instance only the rows that it states.
        entries, self._separations = self.definition.stated(), []
        if self.data["kind"] == "problem":
            self._twin = twin = built_in_twin(problem.source)
            entries += (
                entry for rule in built_in_parts(StartingRule, twin) for entry in rule(twin)
            )
            self._separations = [r.separation(twin) for r in built_in_parts(SeparatedRule, twin)]
        self.starting: list[Fact] = [*dict.fromkeys(map(self.defining, entries))]
        self.starting += [*self._rounded(self.starting)]

    def spend(self, work: int) -> None:
        """Count `work` that is about to be done, unless too little is left."""
        self.work -= work
        if self.work < 0:
            raise LimitError("the certifying tree has reached its limit on work")

    def _rounded(self, facts: Iterable[Fact]) -> Iterator[Rounded]:
        """From a row such as 2x - 2y >= 1, which no split of free integers would tighten."""
        for fact in facts:
            divisor = gcd(*fact.row[1:])
            columns = (j for j, a in enumerate(fact.row[1:]) if a)
            if divisor > 1 and self.definition.integers.issuperset(columns):
                yield Rounded(tuple(a // divisor for a in fact.row), {fact: 1}, divisor)

    def defining(self, entry: Entry) -> Defining:
        """The row that the checker makes of `entry`."""
        if (key := repr(entry)) not in self._defining:
            row = self.definition.row(*entry).dense(self.width - 1)
            self._defining[key] = Defining(tuple(row), entry)
        return self._defining[key]

    def known(self, on_face: bool) -> list[Fact]:
        """What a tree starts with: also the earlier lemmas, and the defining rows that they needed."""
        lemmas = [lemma for lemma in self.lemmas if on_face or not lemma.on_face]
        used = (f for lemma in self.lemmas for f in lemma.needs if isinstance(f, Defining))
        face = [self.face] if on_face and self.face else []
        rows = [*self.starting, *face, *lemmas, *(f for f in used if f.entry[0] != "bound")]
        return [*dict.fromkeys(rows)]

    def restrict(self, row: Row) -> None:
        """Let the face be that of the valid `row`."""
        self.face = self.face or Fact(self.padded([-a for a in row]))

    def padded(self, row: Sequence[int]) -> Row:
        """A row on the instance's variables, in all columns."""
        return (*row, *[0] * (self.width - len(row)))

    def violated(self, values: Sequence[Any]) -> Iterator[list[Defining]]:
        """Defining rows that these values violate, a family at a time."""
        if self._separations:
            seen = {v: min(a, 1.0) for v, a in zip(self.problem.column, values) if a > 1e-9}
            point = Point(self._twin, seen)
            for separation in self._separations:
                entries = [*separation(point)]
                self.spend(_SEPARATION * self.width * (1 + len(entries)))
                yield [*map(self.defining, entries)]

    def exclusion(self, point: Coordinates) -> Defining | None:
        """For a whole point within the stated rows, a row that excludes it; None if it is feasible."""
        own = point[: self.size]
        if self.data["kind"] not in ("problem", "user") or self.problem.contains(own):
            return None
        upward = self.data["kind"] == "user" or self.definition.upward
        ones = frozenset(v for v, a in zip(self.problem.column, own) if a)
        pattern = infeasible_pattern(self.problem, ones, self.problem.closure if upward else None)
        columns = ([self.problem.column[v] for v in some] for some in (pattern.ones, pattern.zeros))
        return self.defining(["excluded", *columns])

    def derivation(
        self, goals: Iterable[Fact], points: Iterable[Coordinates], ray: Row | None = None
    ) -> dict[str, Any]:
        """The proofs of `goals` for a certificate that lists these `points`, and perhaps a `ray`."""
        needed = {self._lemma(goal) if isinstance(goal, Rounded) else goal for goal in goals}
        for lemma in self.lemmas[::-1]:
            needed.update(lemma.needs if lemma in needed else ())
        rows = [fact for fact in self._defining.values() if fact in needed]
        places: dict[Fact, int] = {fact: i for i, fact in enumerate(rows)}
        result: dict[str, Any] = {"rows": [fact.entry for fact in rows], "valid": [], "tight": []}
        for key, on_face in (("valid", False), ("tight", True)):
            if on_face and self.face:
                places[self.face] = len(places)
            for lemma in (a for a in self.lemmas if a in needed and a.on_face == on_face):
                result[key].append(lemma.to_json(places, len(places)))
                places[lemma] = len(places)
        self._replay(result)
        return result | {"extended": self.extended(points, ray)}

    def _lemma(self, fact: Rounded) -> Lemma:
        """A rounded row is only a step, which the checker forgets. It keeps a lemma with that row."""
        negation = Fact((-fact.row[0] - 1, *(-a for a in fact.row[1:])))
        proof = Case(frozenset(), {fact: 1, negation: 1})
        self.lemmas.append(Lemma(fact.row, proof, [negation], 1, on_face=False))
        return self.lemmas[-1]

    def extended(self, points: Iterable[Coordinates], ray: Row | None = None) -> list[list[Any]]:
        """The `points` and the `ray` with values for the auxiliary variables, if there are any."""
        vectors = [(1, *point) for point in dict.fromkeys(points)] + ([(0, *ray)] if ray else [])
        longer = map(self._extended, vectors if self.size + 1 < self.width else [])
        return [[*map(to_json, vector)] for vector in longer]

    def _replay(self, steps: dict[str, Any]) -> None:
        """Nothing is called exact before the checker has accepted it."""
        try:
            derivation = Derivation(self.definition, steps["rows"])
            for lemma in steps["valid"]:
                derivation.prove(lemma)
            if self.face:
                derivation.restrict(-SparseRow.of(self.face.row[0], enumerate(self.face.row[1:])))
            for lemma in steps["tight"]:
                derivation.prove(lemma)
        except Rejected as failure:
            raise RuntimeError(f"the checker rejects a derivation: {failure}") from None

    def _extended(self, vector: Sequence[Number]) -> Coordinates:
        """A point (1, x) or a ray (0, x), with values for the auxiliary variables."""
        whole: MixedSet = self.problem.program.whole_set  # type: ignore[union-attr]
        t, *own = vector
        signed, free = (
            [primitive((t * b, *a)) for b, *a in rows] for rows in (whole.signed, whole.free)
        )
        part = MixedSet(signed, free, self.width, whole.integers, self.width - 1)
        return coordinates(part.fixing(dict(enumerate(own))).some_point or ())
