"""The revised simplex method in exact arithmetic, from a basis that floating point proposes.

This is the plan of Applegate, Cook, Dash and Espinoza (2007). A basis is a set of independent rows,
which are 0 at its point. Where those are too few, some variables are held at 0 too, and -j stands for
variable j. The slacks are the values of all rows at the point. The prices are the multiples of the
members of the basis whose sum has the slope of the costs. If both have the right signs, that proves
the point optimal. If not, floating point tries again on the magnified errors, and exact pivots do the rest.
"""

import random
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from itertools import islice
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq

from facetlab.algebra.linear import INT64_SAFE, magnitude, matrix
from facetlab.algebra.numbers import Row, dot, primitive
from facetlab.algebra.sparse import SparseRow, dense, sparse
from facetlab.polytopes.lp.factorization import Factorization, Vector
from facetlab.polytopes.lp.proposer import Proposal, Proposer
from facetlab.runtime import limits

_PROPOSALS = 12  # for one minimum, each of which gets one exact pivot


class RevisedSimplex:
    """A `LinearProgram` on sparse rows. Copies share the proposer, and nothing else that changes."""

    def __init__(
        self, size: int, inequalities: Iterable[SparseRow], equations: Iterable[SparseRow]
    ) -> None:
        self.size, self.proposer = size, Proposer(size)
        self._rows: list[SparseRow] = []
        self._starts = self._places = self._entries = np.zeros(0, np.int64)
        self._is_empty: bool | None = None
        self.add(equations)
        self._equations = frozenset(range(len(self._rows)))
        self.add(inequalities)
        self._basis: frozenset[int] = frozenset()
        self._lu: Any = None
        self._point: Row = ()
        self._ray: Row | None = None
        self._prices: dict[int, int] = {}
        self.scale = 1

    def add(self, inequalities: Iterable[SparseRow]) -> None:
        """Intersect with further rows. Nothing is solved before it is asked for."""
        rows = list(inequalities)
        starts = len(self._places) + np.cumsum([0, *map(len, rows)])[:-1]
        places = np.array([j for row in rows for j in row], np.int64)
        entries = matrix([[a for row in rows for a in row.values()]], len(places))[0]
        self._rows = self._rows + rows
        self._starts = np.concatenate([self._starts, starts])
        self._places = np.concatenate([self._places, places])
        self._entries = np.concatenate([self._entries, entries])
        self._is_empty = self._is_empty or None

    def restrict(self, inequalities: list[SparseRow], objective: Row) -> None:
        """Add rows at a minimum of `objective`, and move to any new one."""
        if inequalities:
            self.add(inequalities)
            self._minimize(sparse(objective))

    def copy(self) -> "RevisedSimplex":
        """A program that later changes to this one do not reach."""
        return copy(self)

    @property
    def is_empty(self) -> bool:
        """Whether there is no point."""
        if self._is_empty is None:
            self.lowest((0,) * (self.size + 1))
        return bool(self._is_empty)

    def lowest(self, row: Row, may_fall: bool = True) -> Row | None:
        """A minimum of `row`, a ray on which it falls, or None if there is no point."""
        self._minimize(sparse(row), may_fall)
        if self._is_empty or self._ray:
            return None if self._is_empty else self._ray

        # Among several optima, a fixed second objective chooses, so that the proposer does not.
        priced = self._equations.union(self._prices)
        if not priced >= self._basis:
            face = self.copy()
            face._equations = priced
            face._minimize(self._tie_breaker())
            self._point = face._point
        return self._point

    def prices(self, row: Row) -> dict[int, int]:
        """At the last minimum, which is that of `row`: as for `LinearProgram`."""
        first = len(self._equations)
        return {i - first: price for i, price in self._prices.items() if i >= first}

    def point(self) -> Row:
        """The last point, or a first one."""
        assert not self.is_empty
        return self._point

    def _tie_breaker(self) -> SparseRow:
        """A random positive sum of the rows. It has a minimum, and almost surely on one minimal face."""
        chance, costs = random.Random(0), {0: 0}
        for row in self._rows[len(self._equations) :]:
            length = max((a.bit_length() for j, a in row.items() if j), default=0)
            weight = chance.getrandbits(30) + 1 << max(60 - length, 0)
            for j, a in row.items():
                costs[j] = costs.get(j, 0) + weight * a
        return sparse(dense(costs, self.size + 1))

    def _falling(self, costs: SparseRow) -> Row | None:
        """A ray on which `costs` fall, if any does: their minimum on the recession cone, cut off at -1."""
        rows, equations = [row | {0: 0} for row in self._rows], self._equations
        signed = [row for i, row in enumerate(rows) if i not in equations]
        cone = RevisedSimplex(self.size, [*signed, costs | {0: 1}], [rows[i] for i in equations])
        slope = dense(costs | {0: 0}, self.size + 1)
        vector: Any = cone.lowest(slope, may_fall=False)
        return primitive([0, *vector[1:]]) if dot(slope, vector) else None

    # Proposing and confirming

    def _minimize(self, costs: SparseRow, may_fall: bool = False) -> None:
        """Prove a minimum, a ray or that there is no point."""
        if self._is_empty:
            return
        self._is_empty = self._ray = None
        proposal = self.proposer.propose(self._rows, self._equations, costs)
        if may_fall and proposal and proposal.is_unbounded and (ray := self._falling(costs)):
            self._minimize({0: 0})
            self._ray = ray
            return

        # A proposal that is right needs no pivot. One that is wrong is refined, while that is news.
        tried: list[Proposal] = []
        while proposal is not None and proposal not in tried and len(tried) < _PROPOSALS:
            tried.append(proposal)
            self._move_to(proposal.basis)
            if len([*islice(self._pivots(costs, proposal.suspects), 2)]) < 2:
                return
            prices = _whole(self._lu.solve_transposed(costs))[1]
            slacks = self._values(self._point).tolist()
            proposal = self.proposer.refine(self._equations, slacks, prices, self._wrong(prices))

        # Exact pivots reach the end from any basis.
        self._move_to(self._basis)
        for _ in self._pivots(costs):
            limits.require_time()

    def _move_to(self, basis: Iterable[int]) -> None:
        """Factorize as many of these members as are independent, complete them, and find their point."""
        rows = {i: self._row(i) for i in sorted(basis) if -self.size <= i < len(self._rows)}
        lu = Factorization(rows)
        if held := {*range(1, self.size + 1)}.difference(lu.columns):
            rows = {i: self._row(i) for i in [*lu.rows, *(-j for j in sorted(held))]}
            lu = Factorization(rows)
        self._lu, self._basis = lu, frozenset(lu.rows)
        t, x = _whole(lu.solve({i: -rows[i][0] for i in lu.rows}))
        self._point = dense({0: t} | x, self.size + 1)

    def _row(self, member: int) -> SparseRow:
        return self._rows[member] if member >= 0 else {0: 0, -member: 1}

    def _values(self, vector: Row) -> np.ndarray:
        """The product of each row with `vector`."""
        column = matrix([vector], self.size + 1)[0]
        if magnitude(column) * magnitude(self._entries) * (self.size + 1) >= INT64_SAFE:
            column = column.astype(object)
        return np.add.reduceat(self._entries * column[self._places], self._starts)

    def _wrong(self, prices: Vector) -> list[int]:
        """The members of the basis that the costs would rather leave."""
        return [i for i, y in prices.items() if i < 0 or (y < 0 and i not in self._equations)]

    def _blocking(self, values: np.ndarray) -> list[int]:
        """The rows that do not allow these values."""
        nonzero = [i for i in self._equations if values[i] > 0]
        return [*np.flatnonzero(values < 0).tolist(), *nonzero]

    # Exact pivots

    def _pivots(self, costs: SparseRow, suspects: Collection[int] = ()) -> Iterator[None]:
        """Pivot to the end, and pause before each pivot. After a long stall, Bland's rule chooses."""
        yield from self._dual_pivots(costs, suspects)
        if not self._is_empty:
            yield from self._primal_pivots(costs)

    def _dual_pivots(self, costs: SparseRow, suspects: Collection[int]) -> Iterator[None]:
        """Reach a point of all rows, by the dual method for costs that are shifted to suit the basis."""
        prices, stalls = None, 0
        while violated := self._blocking(slacks := self._values(self._point)):
            if stalls > self.size:
                entering = min(violated)
            else:
                entering = max(violated, key=lambda i: (i in suspects, abs(slacks[i])))

            # If no member of the basis can move so as to mend that row, Farkas's lemma applies.
            sign = 1 if slacks[entering] < 0 else -1
            rates = {
                i: sign * a for i, a in self._lu.solve_transposed(self._rows[entering]).items()
            }
            able = self._wrong({i: -a for i, a in rates.items()})
            if not able:
                self._is_empty = True
                return
            yield

            # The ratio test keeps all prices at 0 or above.
            if prices is None:
                prices = {i: abs(y) for i, y in self._lu.solve_transposed(costs).items() if i >= 0}
            ratio, leaving = min((prices.get(i, 0) / rates[i], i) for i in able)
            for i in rates.keys() - self._equations if ratio else ():
                prices[i] = prices.get(i, 0) - ratio * rates[i]
            prices[entering] = ratio
            stalls = 0 if ratio else stalls + 1
            self._move_to(self._basis - {leaving} | {entering})

    def _primal_pivots(self, costs: SparseRow) -> Iterator[None]:
        """From such a point, reach a minimum or a ray."""
        stalls = 0
        while wrong := self._wrong(prices := self._lu.solve_transposed(costs)):
            leaving = min(wrong) if stalls > self.size else max(wrong, key=lambda i: abs(prices[i]))

            # Move off that member of the basis. If no row blocks the way, there is a ray.
            steps = self._lu.solve({leaving: 1 if prices[leaving] < 0 else -1})
            edge = dense(_whole(steps)[1], self.size + 1)
            blocking = self._blocking(rates := self._values(edge))
            if not blocking:
                self._is_empty, self._ray = False, self._falling(costs)
                return
            yield

            slacks = self._values(self._point)
            ratio, entering = min((fmpq(int(slacks[i]), abs(int(rates[i]))), i) for i in blocking)
            stalls = 0 if ratio else stalls + 1
            self._move_to(self._basis - {leaving} | {entering})
            assert not self._blocking(self._values(self._point))
        self._is_empty, (self.scale, self._prices) = False, _whole(prices)


def _whole(vector: Vector) -> tuple[int, dict[int, int]]:
    """The common denominator, and the numerators over it."""
    parts = [(k, int(a.p), int(a.q)) for k, a in vector.items()]
    common = lcm(*{q for _, _, q in parts})
    return common, {k: p * (common // q) for k, p, q in parts}
