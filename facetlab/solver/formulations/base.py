"""`Formulation`: the rows to start from, and the families that complete them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from inspect import signature
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.algebra.numbers import Number
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.inequalities import FAMILIES
from facetlab.inequalities.base import Family
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.models.parts import Part, Problems
from facetlab.problems.variables import Variables
from facetlab.separation import separators_of
from facetlab.separation.base import Separator, by_members

Range = tuple[Number | None, Number | None]


class Inapplicable(InputError):
    """The formulation is for other instances of the problem."""


@dataclass(frozen=True)
class Formulation:
    """An integer formulation of a problem, which a function under `formulation` returns.

    Its points are the values of the problem's variables, and the 0/1 values of the `extra` ones,
    that satisfy the `rows` and the `defining` families.

    Parameters
    ----------
    problem
        The instance that is formulated.
    rows
        The inequalities and equations to start from.
    defining
        The families whose members are rows too, and are added as they are violated. Each is the
        name of a built-in family, a separator, or in your own formulation a family.
    cutting
        The names of built-in families that only strengthen the relaxation.
    exact
        Whether every 0/1 point of the rows is feasible. If not, the solver also asks
        ``is_feasible``.
    extra
        The variables that the problem lacks.
    ranges
        Bounds other than the problem's, or than 0 and 1. An extra variable that has them is
        continuous.
    image
        Where `problem` stands in for another, this expresses each variable of that one in the
        variables of this one.
    extend
        A function that gives a solution its extra variables. Both are sets of the variables at 1.
    completing
        Rows and families that are not part of the relaxation. Branch-and-cut adds them, since a
        published formulation may allow 0/1 points that are infeasible but never optimal.
    listed
        Where branch-and-cut prices the extra variables, this function makes the formulation with
        all of them.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> p = fl.StableSet(nx.complete_graph(2))
    >>> fl.Formulation(p, [p.x[0] + p.x[1] <= 1]).rows
    [x[0] + x[1] <= 1]
    """

    problem: Instance
    rows: list[Inequality] = field(default_factory=list)
    defining: tuple[str | Separator, ...] = ()
    cutting: tuple[str, ...] = ()
    exact: bool = True
    extra: list[Variable] = field(default_factory=list)
    ranges: Mapping[Variable, Range] = field(default_factory=dict)
    image: Mapping[Variable, Expression] | None = None
    extend: Callable[[frozenset[Variable]], frozenset[Variable]] = frozenset
    completing: tuple[str | Inequality, ...] = ()
    listed: "Callable[[], Formulation] | None" = None

    @property
    def described(self) -> Description:
        """The description of its `problem`."""
        return described(self.problem)

    @property
    def variables(self) -> list[Variable]:
        """Those of the problem, then the extra ones."""
        return [*self.described.column, *self.extra]

    def embed(self, expression: Expression) -> Expression:
        """An expression in the original variables, in those of the formulation."""
        if self.image is None:
            return expression
        return total(
            [expression.constant, *(c * self.image[v] for v, c in expression.terms.items())]
        )

    def project(self, values: Mapping[Variable, Any]) -> dict[Variable, Any]:
        """The non-zero values of the original variables."""
        if self.image is None:
            return {v: a for v, a in values.items() if a and v in self.described.column}
        sums = (
            (v, sum(c * values.get(u, 0) for u, c in e.terms.items()))
            for v, e in self.image.items()
        )
        return {variable: value for variable, value in sums if value}

    def bounds(self, variable: Variable) -> Range:
        """The least and the greatest value, with None for no bound."""
        declared = (
            self.described.bounds_of(variable) if variable in self.described.column else (0, 1)
        )
        return self.ranges.get(variable, declared)

    def with_rows(self, rows: Iterable[Inequality]) -> "Formulation":
        """The same with further `rows`."""
        return replace(self, rows=[*self.rows, *rows])

    def completed(self) -> "Formulation":
        """What branch-and-cut works on."""
        names = (item for item in self.completing if isinstance(item, str))
        rows = (item for item in self.completing if not isinstance(item, str))
        return replace(self.with_rows(rows), defining=(*self.defining, *names), completing=())

    def explicit(self) -> "Formulation":
        """The same with every variable listed."""
        return self if self.listed is None else self.listed()


class Builder(Part[Formulation]):
    """A function that makes the formulation `name`, which may have an `alias`."""

    _home = "facetlab.solver.formulations"

    def __init__(
        self, function: Callable[..., Formulation], problems: Problems, name: str, alias: str = ""
    ) -> None:
        super().__init__(function, problems, name.lower())
        self.names = [text.lower() for text in (name, alias) if text]

    @property
    def needs_costs(self) -> bool:
        """Whether the formulation depends on the objective."""
        taken = signature(self.function).parameters.values()
        return sum(p.default is p.empty for p in taken) > 1


def formulation(
    name: str, *problems: Any, alias: str = ""
) -> Callable[[Callable[..., Formulation]], Builder]:
    """Declare a function that takes an instance and returns a `Formulation` of it.

    One that keeps only some optimal solutions takes the costs too, as an expression to minimise.

    Parameters
    ----------
    name
        What `compare`, `solve` and `Relaxation` call it. Your own is never the default.
    *problems
        Your own classes, functions that make models, or models that it is for.
    alias
        A second name for it.

    Returns
    -------
    callable
        A decorator. The function that it decorates can still be called.

    Examples
    --------
    >>> import facetlab as fl
    >>> def choice(n):
    ...     m = fl.Model()
    ...     x = m.binary("x", range(n))
    ...     m.add(x[i] + x[j] <= 1 for i in range(n) for j in range(i))
    ...     return m
    >>> @fl.formulation("clique", choice)
    ... def clique(m):
    ...     return fl.Formulation(m, [m.x(m.x) <= 1])
    >>> clique(choice(3)).rows
    [x[0] + x[1] + x[2] <= 1]
    """
    if not (name and isinstance(name, str)):
        raise InputError('a formulation needs a name first, as in @formulation("flow", problem)')
    return lambda function: Builder(function, problems, name, alias)


def distrusted(built: Any, name: str) -> Formulation:
    """A user's formulation with its rows read. The solver tests each of its points."""
    if not isinstance(built, Formulation):
        raise InputError(f"the formulation {name} must return a Formulation, not {built!r}")
    space = Space(built.variables) if built.extra else built.described
    given: Any = built.defining
    defining = (
        by_members(s) if isinstance(s, type) and issubclass(s, Family) else s for s in given
    )
    return replace(built, rows=[*map(space.parse, built.rows)], defining=(*defining,), exact=False)


def separator_named(name: str | Separator, known: Mapping[str, Separator]) -> Separator:
    """The one of `known` that a formulation or an option names."""
    if isinstance(name, str) and name not in known:
        raise InputError(
            f"no separator for {name!r} in this formulation; there are: {', '.join(known)}"
        )
    return known[name] if isinstance(name, str) else name


def stated_rows(instance: Instance) -> Formulation:
    """The rows of a model or a program, or none. Each point of the solver is still tested exactly.

    In a 0/1 model, an auxiliary variable that is not binary is relaxed, and left to that test. A
    built-in mixed problem separates its families.
    """
    p = described(instance)
    if (program := p.program) is None:
        return Formulation(instance, exact=False)
    extra = [variable for variable in program.column if variable not in p.column]
    binary = {v for v in extra if program.bounds[v] == (0, 1) and v not in program.continuous}
    ranges: dict[Variable, Range] = {v: (None, None) for v in program.column if v not in binary}
    rows = [row for _, row in program.stated]
    cutting = () if p.is_binary else tuple(s.families[0].name for s in separators_of(p))
    return Formulation(instance, rows, (), cutting, exact=False, extra=extra, ranges=ranges)


def members(p: Instance, *names: str) -> Iterator[Inequality]:
    """All inequalities of some small families."""
    return (member.inequality() for name in names for member in FAMILIES[name].members(p))


def degree(p: Any, v: Any) -> Expression:
    """x(δ(v))."""
    return p.x(p.graph.edges(v))


def least_degrees(p: Any, nodes: Any) -> list[Inequality]:
    """x(δ(v)) ≥ k."""
    return [degree(p, v) >= p.k for v in p.ordered(nodes) if len(p.nodes) > 1]


def flows(cuts: Formulation, capacity: Variables, demands: Mapping[Any, Any]) -> Formulation:
    """`cuts` with, in place of its directed cuts, a flow ``f[t,u,v]`` from the root to each t."""
    p: Any = cuts.problem
    rows, extra = [], []
    for t in p.ordered(demands.keys() - {p.root}):
        f = {arc: Expression({Variable("f", (t, *arc)): 1}) for arc in p.edges}
        extra += [variable for flow in f.values() for variable in flow.terms]
        rows += [f[arc] <= capacity[arc] for arc in p.edges]
        for v in p.others([p.root]):
            arriving, leaving = (
                total(f[arc] for arc in arcs)
                for arcs in (p.graph.in_edges(v), p.graph.out_edges(v))
            )
            rows.append(arriving - leaving == (demands[t] if v == t else 0))
    ranges: dict[Variable, Range] = dict.fromkeys(extra, (0, None))
    return replace(cuts.with_rows(rows), defining=(), extra=extra, ranges=ranges)
