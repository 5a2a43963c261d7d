"""What both methods work on: a formulation, costs to minimise, and the separators in their order."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Number
from facetlab.inequalities.base import Family
from facetlab.models.description import Description
from facetlab.separation import separators_of
from facetlab.separation.base import Point, Separator, Violated, by_members
from facetlab.solver.formulations.base import Formulation, separator_named
from facetlab.solver.numerics.conditioning import is_long, repairs

CUTS_A_ROUND = 60
Ones = frozenset[Variable]
Values = Mapping[Variable, float]
Stop = Callable[[], bool]


class Infeasible(Family):
    """The lazy feasibility cut: one of `zeros` is 1 or one of `ones` is 0."""

    name = "feasibility"
    zeros: tuple[Variable, ...]
    ones: tuple[Variable, ...]

    def inequality(self) -> Inequality:
        terms = dict.fromkeys(self.zeros, 1) | dict.fromkeys(self.ones, -1)
        return Expression(terms) >= 1 - len(self.ones)


class Task:
    """`families` names those to separate at fractional points, by default the formulation's own."""

    def __init__(
        self,
        formulation: Formulation,
        costs: Expression,
        families: Collection[str] | None = None,
        without: Collection[str] = (),
        extra: Iterable[Separator | type[Family]] = (),
    ) -> None:
        self.formulation, self.problem = formulation, formulation.described
        self.rows, self.closure = list(formulation.rows), self.problem.closure
        self.continuous = formulation.ranges.keys() - self.problem.column.keys()
        self.long_rows = [row for row in self.rows if is_long(row)]  # these are tested exactly
        self.costs: Mapping[Variable, Number] = formulation.embed(costs).terms
        self.offset = costs.constant
        self.restricted, self.seconds_separating = False, 0.0
        self.columns = 0
        self.stop: Stop = bool  # never, until a solve sets it
        self.cuts: Counter[str] = Counter()

        known = {s.families[0].name: s for s in sorted(separators_of(self.problem), key=_quick)}
        own = [s if isinstance(s, Separator) else by_members(s) for s in sorted(extra, key=_quick)]
        mine = {s.families[0].name: s for s in own if s.applies(self.problem.source)}
        known |= mine
        for name in [*(families or ()), *without, *formulation.cutting]:
            separator_named(name, known)
        self.defining = [separator_named(s, known) for s in formulation.defining]
        self.checking = self.defining if formulation.exact else [*self.defining, *mine.values()]
        default = [*self.defining, *(known[name] for name in [*formulation.cutting, *mine])]
        chosen = default if families is None else [known[name] for name in families]
        self.separators = [s for s in dict.fromkeys(chosen) if s.families[0].name not in without]

    def restrict(self, rows: Iterable[Inequality]) -> None:
        """Add `rows`, which are in the original variables."""
        for row in rows:
            self.rows.append(self.formulation.embed(row.lhs).compare(row.sense, row.rhs))
            self.long_rows += filter(is_long, self.rows[-1:])
            self.restricted = True

    def point(self, values: Mapping[Variable, Any]) -> Point:
        """The part of `values` that the separators see."""
        column = self.problem.column
        seen = {v: min(a, 1.0) for v, a in values.items() if v in column}
        return Point(self.problem, seen, self.stop)

    def separate(
        self, point: Point, separators: Iterable[Separator], most: int = CUTS_A_ROUND
    ) -> list[Violated]:
        """The cuts of the first of `separators` that finds any."""
        start = perf_counter()
        try:
            return next(filter(None, (s(self.problem, point, most) for s in separators)), [])
        finally:
            self.seconds_separating += perf_counter() - start

    def accepts(self, ones: Ones) -> bool:
        """Whether a 0/1 point that satisfies the rows is feasible."""
        if self.broken(ones) or self.separate(self._corner(ones), self.checking, 1):
            return False
        return self.formulation.exact or _feasible(self.problem, ones)

    def enforce(self, ones: Ones, most: int = CUTS_A_ROUND) -> list[Violated]:
        """Cuts that remove such a point, if it is not feasible."""
        if broken := self.broken(ones):
            return [self._mending(row, ones) for row in broken[:most]]
        cuts = self.separate(self._corner(ones), self.checking, most)
        if cuts or self.formulation.exact or _feasible(self.problem, ones):
            return [self._mending(c.inequality, ones) if is_long(c.inequality) else c for c in cuts]
        member = infeasible_pattern(self.problem, ones, self.closure)
        return [Violated(member, member.inequality(), 1)]

    def broken(self, ones: Ones) -> list[Inequality]:
        """The long rows that a 0/1 point violates."""
        rows = (row for row in self.long_rows if self.continuous.isdisjoint(row.terms))
        return [row for row in rows if row.violation(dict.fromkeys(ones, 1)) > 0]

    def _mending(self, row: Inequality, ones: Ones) -> Violated:
        """A cut with coefficients of 1 in place of a violated long row, which the LP may not notice."""
        helpful = repairs(row, ones)
        member = Infeasible(
            self.problem.source,
            tuple(v for v in helpful if v not in ones),
            tuple(v for v in helpful if v in ones),
        )
        return Violated(member, member.inequality(), 1)

    def cost(self, ones: Iterable[Variable]) -> Number:
        """The cost of a 0/1 point, exactly."""
        return self.offset + sum(self.costs.get(variable, 0) for variable in ones)

    def _corner(self, ones: Ones) -> Point:
        return self.point({v: 1.0 for v in self.problem.column if v in ones})


def _quick(candidate: Any) -> bool:
    """Among those for one family, the last in this order is used."""
    return isinstance(candidate, Separator) and not candidate.slow


def _feasible(problem: Description, ones: Collection[Variable]) -> bool:
    return problem.contains([int(variable in ones) for variable in problem.column])


def infeasible_pattern(problem: Description, ones: Ones, closed: str | None) -> Infeasible:
    """The cut for an infeasible point. If the points are `closed`, it is moved to an extreme one."""
    current = {variable for variable in problem.column if variable in ones}
    for variable in problem.column if closed else ():
        movable = (variable in current) == (closed == "downward")
        if movable and not _feasible(problem, current ^ {variable}):
            current ^= {variable}
    zeros = tuple(v for v in problem.column if v not in current and closed != "downward")
    kept = tuple(v for v in problem.column if v in current and closed != "upward")
    return Infeasible(problem.source, zeros, kept)
