"""A node's bounds, and the exact tests that close it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.numbers import Coordinates, Number, Row, coordinates
from facetlab.errors import LimitError
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.solver.proofs.facts import Case, Fact, Sum, added
from facetlab.solver.proofs.prover import Prover


class Unbounded(LimitError):
    """The costs fall without end on a relaxation."""


class ExactOptimum(NamedTuple):
    """A cheapest `point`, with the proof: `times` the costs have the slope of the sum of `parts`.

    If there is no point, `times` is 0, and the parts contradict each other.
    """

    point: Coordinates | None
    parts: Sum
    times: int


class Box:
    """The `ends` of each column at a node, and the `reasons` for those that a split has moved."""

    def __init__(self, prover: Prover) -> None:
        self.prover, self.declared = prover, prover.definition.bounds
        self.ends = [list(pair) for pair in self.declared]
        self.reasons: dict[tuple[int, int], Fact] = {}

    def contradiction(self, parts: Sum, is_strict: bool, more: Number = 0) -> Case | None:
        """The case, if `more` plus the sum of `parts` is negative here, or not positive and `is_strict`.

        What rounding has left of a coefficient is charged to a bound.
        """
        total = added(parts, self.prover.width)
        terms = {j: int(total[1 + j]) for j in np.flatnonzero(total[1:]).tolist()}
        if any(self.ends[j][c > 0] is None for j, c in terms.items()):
            return None
        room = -more - int(total[0]) - sum(c * self.ends[j][c > 0] for j, c in terms.items())
        if room < 0 or (room == 0 and not is_strict):
            return None

        # A split that the room can pay for is left out. That may spare its other side.
        parts = dict(parts)
        for (j, side), reason in reversed(self.reasons.items()):
            if (c := terms.get(j, 0)) and side == (c > 0):
                loose = self.declared[j][side]
                if loose is not None and (loss := c * (loose - self.ends[j][side])) < room:
                    room -= loss
                else:
                    parts[reason] = parts.get(reason, 0) + abs(c)
        return Case(frozenset(parts.keys() & self.reasons.values()), parts)

    def solve(
        self, facts: Sequence[Fact], costs: Row, fixed: dict[int, int] | None = None
    ) -> ExactOptimum:
        """Minimise `costs` over `facts` and the box by the exact simplex method.

        Columns may be `fixed` beyond the box.
        """
        # Fixed columns are substituted, and the bounds of the others become rows.
        whole = ((j, a) for j, (a, b) in enumerate(self.ends) if a == b and type(a) is int)
        fixed = dict(whole) | (fixed or {})
        free = [j for j in range(len(self.ends)) if j not in fixed]
        bounds = [
            self.reasons.get((j, side)) or self.prover.defining(["bound", j, side])
            for j in free
            for side in (0, 1)
            if self.ends[j][side] is not None
        ]

        def reduced(row: Row) -> Row:
            return row[0] + sum(row[1 + j] * a for j, a in fixed.items()), *(
                row[1 + j] for j in free
            )

        # The prices at the minimum are the multiples of the rows in the proof.
        every = [*bounds, *facts]
        rows, objective = [reduced(fact.row) for fact in every], reduced(costs)
        self.prover.spend(len(every) * (self.prover.width // 10 + len(free) ** 2 // 20))
        program = LinearProgram(len(free), rows)
        if is_empty := program.is_empty:  # then minimise what must be added to every row
            program = LinearProgram(len(free) + 1, [(*row, 1) for row in rows])
            objective = (0,) * (len(free) + 1) + (1,)
            program.add([objective])
        vector: Any = program.lowest(objective)
        if not vector[0]:
            raise Unbounded("there is no proof of this kind, since the relaxation is unbounded")
        parts = {every[i]: price for i, price in program.prices(objective).items()}
        if is_empty:
            return ExactOptimum(None, parts, 0)
        values = fixed | dict(zip(free, coordinates(vector)))
        point = tuple(values[j] for j in range(len(self.ends)))
        return ExactOptimum(point, parts, program.scale)
