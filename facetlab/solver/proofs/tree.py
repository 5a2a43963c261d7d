"""`CertifyingTree`: branch-and-cut whose every leaf is checked exactly, so that it ends in a proof.

The search supposes that some point is better than the best one known, and refutes that in each case
of a tree of splits. A floating-point LP, the `Guide`, proposes cuts, splits and multipliers. Nothing
rests on it: a case is closed only when the `Box` confirms a sum of rows in exact arithmetic.
"""

import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from math import ceil, floor, gcd, inf
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.numbers import Coordinates, Row, dot, exact, primitive
from facetlab.runtime import limits
from facetlab.solver.proofs.facts import Case, Fact, Lemma, Sum, bound_row
from facetlab.solver.proofs.guide import Guess, Guide
from facetlab.solver.proofs.leaves import Box, Unbounded
from facetlab.solver.proofs.prover import Prover
from facetlab.solver.proofs.zero_half_cuts import zero_half_cuts

_NEAR = 1e-6
_ROOT_ROUNDS, _NODE_ROUNDS = 12, 2  # of cuts that gain nothing, before a split
_CUTS_A_ROUND, _SPARE_ROWS = 15, 250
_TRIED_SPLITS = 8
_SPLITS_OF_ONE = 200
_ROUND, _TRIAL = 1000, 200  # the work of a round of cuts and of trying a split, besides their size


class _Split(NamedTuple):
    """That `column` is at most `value`, or above. `side` is the bound that is moved first: 1 is upper."""

    column: int
    value: int
    side: int


class _End(NamedTuple):
    """One bound of a column, or None, and the split that is its `reason` unless it was declared."""

    value: Any
    reason: Fact | None


class _Side(NamedTuple):
    """The row that one side of a split has `supposed`, and the `case` that refutes it."""

    supposed: Fact
    case: Case


@dataclass
class _Level:
    """A split on the way to the node, whose present side has `supposed` a row.

    That row replaced the bound from `before`. On the second side, the first is `done`.
    """

    split: _Split
    before: _End
    supposed: Fact
    done: _Side | None = None


class CertifyingTree:
    """The least value of a `row`, over all points or over those `on_face`.

    With `only_below`, it asks just whether the row is valid, and ends at the first point that violates it.
    It is `finished` when it has such a point as `best`, or the `lemma` that no point is better.
    """

    def __init__(
        self, prover: Prover, row: Row, on_face: bool = False, only_below: bool = False
    ) -> None:
        self.prover, self.on_face, self.only_below = prover, on_face, only_below
        row, self.integers = prover.padded(row), sorted(prover.definition.integers)
        divisor = gcd(*row[1:]) or 1
        self.costs = Fact((0, *(a // divisor for a in row[1:])))
        self.is_whole = prover.definition.integers >= {j for j, a in enumerate(row[1:]) if a}
        self.best: Coordinates | None = None
        self.lemma: Lemma | None = None
        self.nodes = 0
        self.value: Any = inf  # points are looked for below it
        self._negations: list[Fact] = []
        if only_below:
            self._lower(Fraction(-row[0], divisor))

        self._box, self._path, self._rng = Box(prover), list[_Level](), random.Random(0)
        self._guide = Guide(self.costs, self._box.ends, prover.known(on_face))
        self._kept = len(self._guide.facts)
        self._gains: dict[int, list[float]] = {}  # of each column that was tried, up and down
        self._room = self._kept + _SPARE_ROWS

    @property
    def finished(self) -> bool:
        """Whether there is nothing left to do."""
        return self.lemma is not None or (self.only_below and self.best is not None)

    def offer(self, point: Coordinates) -> None:
        """Take a feasible `point` if it is better. It may lack the auxiliary variables."""
        if (value := dot(self.costs.row[: len(point) + 1], (1, *point))) < self.value:
            self.best = point
            self._lower(value)

    def run(self, stop: Callable[[], bool] = bool) -> None:
        """Go on, depth first, until it is `finished` or `stop` says so."""
        while not self.finished and not stop():
            self.nodes += 1
            if isinstance(outcome := self._settle(stop), _Split):
                self._require_end(outcome.column)
                self._path.append(self._enter(outcome, outcome.side))
            elif outcome is not None:
                self._climb(outcome)

    # The tree

    def _require_end(self, column: int) -> None:
        """Splits of an integer without a bound may follow a ray for ever."""
        is_open = None in self._box.declared[column]
        if is_open and sum(level.split.column == column for level in self._path) > _SPLITS_OF_ONE:
            raise Unbounded("there is no proof of this kind, since the splits do not end")

    def _enter(self, split: _Split, side: int) -> _Level:
        """Go down into one side of a split."""
        box, j, end = self._box, split.column, split.value + 1 - side
        level = _Level(
            split,
            _End(box.ends[j][side], box.reasons.get((j, side))),
            Fact(bound_row(self.prover.width, j, side, end)),
        )
        self._move(j, side, _End(end, level.supposed))
        return level

    def _move(self, j: int, side: int, end: _End) -> None:
        """Set the lower bound of a column, or on side 1 the upper, in both the box and the guide."""
        self._box.ends[j][side] = end.value
        self._box.reasons.pop((j, side), None)
        self._box.reasons |= {(j, side): end.reason} if end.reason else {}
        self._guide.bound(j, self._box.ends[j])

    def _climb(self, case: Case) -> None:
        """Go up to the next open side. A split whose row was not used needs no second side."""
        while self._path:
            # Undo the last split.
            level = self._path.pop()
            j, value, first = level.split
            self._move(j, first if level.done is None else 1 - first, level.before)
            if level.supposed not in case.uses:
                continue

            # After the first side, the search goes on in the second. After that, the two are joined.
            if level.done is None:
                self._path.append(self._enter(level.split, 1 - first))
                self._path[-1].done = _Side(level.supposed, case)
                return
            sides = [level.done, _Side(level.supposed, case)][:: 1 if first else -1]
            uses = (case.uses | level.done.case.uses) - {side.supposed for side in sides}
            case = Case(uses, {}, j, value, sides)

        # The root is closed. That proves the bound or, if no point was found, that -1 >= 0.
        row, factor = self.prover.padded([-1]), 1
        if self.value < inf:
            row, factor = primitive([-self.value, *self.costs.row[1:]]), self.value.denominator
        self.lemma = Lemma(row, case, self._negations, factor, self.on_face)
        self.prover.lemmas.append(self.lemma)

    def _lower(self, value: Any) -> None:
        """Look only below `value` from now on. Steps that supposed less stay right."""
        self.value = ceil(value) if self.is_whole else exact(value)
        # A value that may be a fraction cannot stand in the row, so `_refuted` adds it apart.
        limit = self.value - 1 if self.is_whole else 0
        self._negations.append(Fact((limit, *(-a for a in self.costs.row[1:]))))

    # One node

    def _settle(self, stop: Callable[[], bool]) -> Case | _Split | None:
        """Add cuts until the node is closed or is better split. None if the search is interrupted."""
        rounds, reached = _NODE_ROUNDS if self._path else _ROOT_ROUNDS, -inf
        while not self.finished and not stop():
            limits.require_time()
            self.prover.spend(_ROUND + self._entries // 10)

            # Close the node by the LP's multipliers. If they should do so and fail, solve exactly.
            guess = self._guide.solve()
            if guess.value >= self._cutoff and (case := self._closed(guess)):
                return case
            if guess.point is None or guess.value > self._cutoff + 1e-3:
                return self._settle_exactly(guess)

            # Add violated defining rows. A round counts, unless it raises the root's bound.
            self._tidy(guess)
            point = guess.point.tolist()
            fractional = [j for j in self.integers if abs(point[j] - round(point[j])) > _NEAR]
            gained = guess.value > reached + 0.02 / self.costs.scale
            rounds -= bool(self._path) or not gained
            reached = max(reached, guess.value)
            if (rounds >= 0 or not fractional) and any(map(self._add, self.prover.violated(point))):
                continue

            # Take an integer point or exclude it. Cut off a fractional one, or else split.
            if not all(_within(point[j], *self._box.ends[j]) for j in fractional):
                return self._settle_exactly(guess)  # a split there would change nothing
            if not fractional:
                if not self._reaches(point):
                    return self._settle_exactly(guess)
            elif rounds < 0 or not self._add(self._zero_half_cuts(guess.point)):
                return self._split(guess, fractional)
        return None

    @property
    def _entries(self) -> int:
        return len(self._guide.facts) * self.prover.width

    @property
    def _cutoff(self) -> float:
        """The scaled value from which a node may hold no better point."""
        if self.value == inf:
            return inf
        most = 10**300 * self.costs.scale
        limit = float(max(min(self.value - self.is_whole, most), -most) / self.costs.scale)
        return limit + (_NEAR / self.costs.scale if self.is_whole else -_NEAR * (1 + abs(limit)))

    def _closed(self, guess: Guess) -> Case | None:
        """The case, if one of the ways to round the LP's multipliers gives a contradiction."""
        return next(filter(None, (self._refuted(*s) for s in self._guide.sums(guess))), None)

    def _refuted(self, parts: Sum, times: int) -> Case | None:
        """The case, if `parts` contradict `times` the row that says that a point is better."""
        if not times:
            return self._box.contradiction(parts, False)
        if self.value == inf:
            return None
        more = 0 if self.is_whole else times * self.value
        return self._box.contradiction(
            parts | {self._negations[-1]: times}, not self.is_whole, more
        )

    def _reaches(self, values: list[float]) -> bool:
        """Whether rounding gives a better point, or a row that excludes it."""
        whole = {j: round(values[j]) for j in self.integers}
        if any(not _within(a, *self._box.ends[j]) for j, a in whole.items()):
            return False
        point = self._box.solve(self._guide.facts, self.costs.row, whole).point
        return point is not None and self._learns(point)

    def _learns(self, point: Coordinates) -> bool:
        """Whether an integer point gives a new row that excludes it, or is feasible and better."""
        if (row := self.prover.exclusion(point)) is not None:
            return self._add([row])
        before = self.value
        self.offer(point)
        return self.value < before

    def _settle_exactly(self, guess: Guess) -> Case | _Split | None:
        """Floating point has failed. The rows that it thought binding are tried first."""
        binding = [f for f, y in zip(self._guide.facts, guess.duals) if y > 1e-12]
        with suppress(Unbounded):
            if binding:
                least = self._box.solve(binding, self.costs.row)
                if closed := self._refuted(least.parts, least.times):
                    return closed

        # With all rows, the optimum closes the node, or is fractional, or teaches something.
        while not self.finished:
            point, parts, times = self._box.solve(self._guide.facts, self.costs.row)
            if (closed := self._refuted(parts, times)) or point is None:
                return closed
            for j in (j for j in self.integers if point[j] % 1):
                return _Split(j, floor(point[j]), int(2 * (point[j] % 1) < 1))
            if not self._learns(point):
                raise RuntimeError("an exact optimum is neither better nor a bound")
        return None

    # Cuts

    def _add(self, facts: Iterable[Fact]) -> bool:
        """Whether any of them is new."""
        known = {fact.row for fact in self._guide.facts}
        fresh = {fact.row: fact for fact in facts if fact.row not in known}
        self._guide.add([*fresh.values()])
        return bool(fresh)

    def _zero_half_cuts(self, point: np.ndarray) -> Iterable[Fact]:
        """Some {0, 1/2}-cuts that `point` violates. They may use that a point must be better."""
        definition = self.prover.definition
        ends: Any = [
            [a if type(a) is int else None for a in pair] if j in definition.integers else None
            for j, pair in enumerate(definition.bounds)
        ]
        facts = [*self._guide.facts, *self._negations[-1:]]
        cuts = zero_half_cuts(
            facts, point, ends, lambda *w: self.prover.defining(["bound", *w]), self._rng
        )
        return islice(cuts, _CUTS_A_ROUND)

    def _tidy(self, guess: Guess) -> None:
        """Drop the cuts that are not binding, once they are many."""
        if len(facts := self._guide.facts) > self._room:
            kept = [
                f for i, (f, y) in enumerate(zip(facts, guess.duals)) if i < self._kept or y > 1e-9
            ]
            self._guide = Guide(self.costs, self._box.ends, kept)
            self._room = len(kept) + _SPARE_ROWS

    # Splits

    def _split(self, guess: Guess, fractional: list[int]) -> _Split:
        """The most promising columns are tried in the LP, and the one whose sides both gain most wins."""
        point: Any = guess.point

        def promise(j: int) -> tuple[float, ...]:
            up, down = self._gains.get(j, [inf, inf])
            return (
                (up + _NEAR) * (down + _NEAR),
                bool(self.costs.row[1 + j]),
                -abs(point[j] % 1 - 0.5),
            )

        tried = sorted(fractional, key=promise, reverse=True)[:_TRIED_SPLITS]
        most = min(self._cutoff - guess.value, 1e9) + 1 / self.costs.scale
        for j in tried if len(tried) > 1 and self.value < inf else ():
            low, high = self._box.ends[j]
            self.prover.spend(_TRIAL + self._entries // 50)
            self._gains[j] = []
            for ends in ([ceil(point[j]), high], [low, floor(point[j])]):
                self._guide.bound(j, ends)
                self._gains[j].append(min(max(self._guide.value() - guess.value, 0), most))
            self._guide.bound(j, self._box.ends[j])
        j = max(tried, key=promise)
        return _Split(j, floor(point[j]), int(point[j] % 1 < 0.5))


def _within(value: float, low: Any, high: Any) -> bool:
    return (low is None or value >= low) and (high is None or value <= high)
