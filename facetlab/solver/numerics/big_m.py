"""Rows that a 0/1 variable switches on through a large coefficient M."""

from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, inf
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import absolute
from facetlab.solver.numerics.conditioning import SAFE_SUM, is_long, normal_form

_LARGEST_M = 10**8  # beyond it, the row does more harm to the LP than good
_PASSES = 5
Bounds = dict[tuple[Variable, bool], Any]
"""The greatest value of a variable under (variable, True), and the least under (variable, False)."""


class Switch(NamedTuple):
    """The row ``rest <= 0`` holds if the 0/1 `variable` has this `value`, and ``rest <= m`` always."""

    variable: Variable
    value: int
    rest: Expression
    m: Any

    @classmethod
    def of(
        cls, row: Inequality, binary: Container[Variable], continuous: Container[Variable]
    ) -> "Switch | None":
        """The switch that `row` is, if it has one long coefficient, on a `binary` variable.

        >>> x, y = Variable("x"), Variable("y")
        >>> Switch.of(Expression({x: 1, y: -(10**12)}) <= 0, [y], [x])[1:]
        (0, x, 1000000000000)
        """
        if row.sense == "==" or not is_long(row, continuous):
            return None
        row = normal_form(row, continuous)
        excess = (row.lhs - row.rhs) * (1 if row.sense == "<=" else -1)
        variable, c = max(excess.terms.items(), key=lambda term: absolute(term[1]))
        rest = excess - Expression({variable: c}) + max(c, 0)
        if variable not in binary or absolute(c) <= SAFE_SUM or not rest.terms:
            return None
        return (
            None if is_long(rest <= 0, continuous) else cls(variable, int(c > 0), rest, absolute(c))
        )

    def tightened(self, bounds: Bounds) -> "Switch":
        """The same with the least M that `bounds` allow."""
        most = sum(c * bounds.get((v, c > 0), c * inf) for v, c in self.rest.terms.items())
        return self._replace(m=min(self.m, max(most + self.rest.constant, 0)))

    @property
    def is_huge(self) -> bool:
        """Whether M stays out of the LP, so that only branching enforces the switch."""
        return self.m > _LARGEST_M

    def row(self) -> Inequality:
        """What the LP gets."""
        y = Expression({self.variable: 1})
        return self.rest <= self.m * (1 if self.is_huge else 1 - y if self.value else y)


def implied_bounds(rows: Iterable[Inequality]) -> Bounds:
    """Whole bounds that follow from one of `rows` at a time, and from the bounds found before.

    >>> x, y = Expression({Variable("x"): 1}), Expression({Variable("y"): 1})
    >>> implied_bounds([y >= 1, 2 * x + y <= 8])[Variable("x"), True]
    4
    """
    halves = [half for row in rows for half in row.halves()]
    excesses = [(row.lhs - row.rhs) * (1 if row.sense == "<=" else -1) for row in halves]
    bounds: Bounds = {}
    for _ in range(_PASSES):
        for excess in excesses:
            _propagate(excess, bounds)
    return bounds


def _propagate(excess: Expression, bounds: Bounds) -> None:
    """Since `excess` is at most 0, each term is at most the room that the others' minima leave."""
    least = {v: c * bounds[v, c < 0] for v, c in excess.terms.items() if (v, c < 0) in bounds}
    unknown: Sequence[Variable] = [v for v in excess.terms if v not in least]
    room = -excess.constant - sum(least.values())
    for variable in () if len(unknown) > 1 else unknown or excess.terms:
        c = excess.terms[variable]
        end = Fraction(room + least.get(variable, 0), c)
        pick, whole = (min, ceil(end)) if c > 0 else (max, floor(end))
        bounds[variable, c > 0] = pick(whole, bounds.get((variable, c > 0), whole))
