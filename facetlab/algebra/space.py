"""The ordered variables of a polyhedron, and the passage between inequalities and rows.

A row ``(b, a1, ..., an)`` stands for ``b + a·x >= 0``, or ``= 0`` among equations.
"""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from copy import copy
from itertools import filterfalse
from math import isfinite
from typing import Any, Self

from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.algebra.labels import holds_sets, label_text
from facetlab.algebra.numbers import Number, Row, counted, exact, primitive, to_json
from facetlab.algebra.parsing import parse_expression, parse_inequality
from facetlab.algebra.scanner import unquoted
from facetlab.algebra.sparse import SparseRow, SparseRows
from facetlab.errors import InputError

_NEGATED: dict[Number, int] = {
    c: -c for c in range(1000)
}  # so that large systems share these objects


class Space:
    """Variables in a fixed order.

    >>> space = Space.unnamed(2)
    >>> space.row(space.parse("x1 + 0.5 x2 <= 1"))
    (2, -2, -1)
    >>> space.inequality((2, -2, -1))
    2 x1 + x2 <= 2
    """

    # What the space of an instance has besides: its letters by name, its graph, and the instance
    letters: dict[str, Any] = {}  # noqa: RUF012 (a space with letters has a dict of its own)
    graph: Any = None
    source: Any = None

    def __init__(self, variables: Iterable[Variable] = ()) -> None:
        self.column = {variable: i for i, variable in enumerate(variables)}

    def __copy__(self) -> Self:
        """With lists, dicts and sets of its own, so that what is added leaves the original as it is."""
        twin = object.__new__(type(self))
        for name, value in vars(self).items():
            vars(twin)[name] = copy(value) if isinstance(value, list | dict | set) else value
        return twin

    @staticmethod
    def unnamed(size: int) -> Space:
        """The coordinates ``x1`` to ``xn``."""
        return Space(Variable(f"x{i + 1}") for i in range(size))

    @property
    def variables(self) -> list[Variable]:
        """The variables, in the order of a point's coordinates."""
        return list(self.column)

    @property
    def is_on_graph(self) -> bool:
        """Whether it has letters, and all of them lie on the nodes, edges or arcs of its graph."""
        kinds = [letter.kind for letter in self.letters.values()]
        return self.graph is not None and bool(kinds) and None not in kinds

    def parse(self, inequality: str | Inequality) -> Inequality:
        """Read text; an `Inequality` is only checked for unknown variables."""
        if isinstance(inequality, str):
            return parse_inequality(inequality, self)
        if not isinstance(inequality, Inequality):
            raise InputError(f"expected an inequality or its text, got {inequality!r}")
        for variable in filterfalse(self.column.__contains__, inequality.terms):
            raise self.unknown(variable)
        return inequality

    def expression(self, expression: str | Expression) -> Expression:
        """The same for an expression."""
        if isinstance(expression, str):
            return parse_expression(expression, self)
        if getattr(expression, "ndim", 0):
            raise InputError("expected one expression, and got an array; total(...) adds it up")
        checked = total([expression])
        self.parse(checked >= 0)
        return checked

    def variable(self, name: str | Variable | Expression) -> Variable:
        """The one variable that `name` stands for."""
        term = self.term(name) if isinstance(name, Variable) else self.expression(name)
        if (term.constant, *term.terms.values()) != (0, 1):
            raise InputError(f"{name} is not a variable")
        return next(iter(term.terms))

    def assignment(self, values: Mapping[Any, Any] | Sequence[Any]) -> dict[Variable, Any]:
        """`values`, by name or in order, by variable. A key may be text. Only floats stay inexact."""
        if not isinstance(values, Mapping):
            values = dict(zip(self.column, self.coordinates(values)))
        assigned = {}
        for key, given in values.items():
            term = self.term(key) if isinstance(key, Variable) else self.expression(key)
            if len(term.terms) != 1 or (term.constant, *term.terms.values()) not in (
                (0, 1),
                (1, -1),
            ):
                raise InputError(f"{key} is not a variable")
            (variable,), value = term.terms, given if isinstance(given, float) else exact(given)
            if variable in assigned or not isfinite(value if isinstance(value, float) else 0):
                raise InputError(f"{variable} needs one finite value")
            assigned[variable] = 1 - value if term.constant else value
        return assigned

    def coordinates(self, point: Any) -> Sequence[Number]:
        """`point`, if it is a list with a value for each variable."""
        if isinstance(point, Mapping | Set | str) or not isinstance(point, Sized):
            raise InputError(f"a point is a list of numbers, and got {reprlib.repr(point)}")
        if len(point) != len(self.column):
            has, wanted = counted(len(point), "value"), counted(len(self.column), "variable")
            raise InputError(f"the point has {has} for {wanted}")
        return point  # type: ignore[return-value]

    def term(self, variable: Variable) -> Expression:
        """What `variable` stands for in text."""
        if variable not in self.column:
            variable, given = Variable(variable.name, unquoted(variable.indices)), variable
            if variable not in self.column:
                raise self.unknown(given)
        if holds_sets(variable.indices):  # an equal set may print in quotes
            variable = self.variables[self.column[variable]]
        return Expression({variable: 1})

    def terms_of(self, name: str) -> dict[tuple[str, ...], Expression]:
        """The terms ``name[...]``, by the text of their indices."""
        own = (variable for variable in self.column if variable.name == name)
        return {(*map(label_text, v.indices),): Expression({v: 1}) for v in own}

    def shorthand(self, name: str, function: str, sets: list[list[Hashable]]) -> Expression:
        """What ``name(function(sets))`` stands for in text. It needs a graph."""
        raise InputError(
            f"{name}(...) needs a graph problem, and {name}[*] sums over an index; {self._listing()}"
        )

    def unknown(self, variable: Variable) -> InputError:
        """The error for a variable that is not here."""
        return InputError(f"unknown variable {variable}; {self._listing()}")

    def _listing(self) -> str:
        names = [str(variable) for variable in self.column]
        shown = names if len(names) <= 6 else [*names[:3], "...", *names[-2:]]
        return f"the variables are {', '.join(shown)}" if names else "there are no variables"

    def row(self, inequality: Inequality) -> Row:
        """The coprime integer row of `inequality`."""
        sign = -1 if inequality.sense == "<=" else 1
        row: list[Number] = [-sign * inequality.rhs] + [0] * len(self.column)
        column = self.column
        for variable, c in inequality.terms.items():
            row[1 + column[variable]] = c if sign > 0 else _NEGATED.get(c) or -c
        return primitive(row)

    def system(self, inequalities: Iterable[Inequality]) -> tuple[list[Row], list[Row]]:
        """The rows of those that are inequalities, and of those that are equations."""
        signed: list[Row] = []
        free: list[Row] = []
        for inequality in inequalities:
            (free if inequality.sense == "==" else signed).append(self.row(inequality))
        return signed, free

    def sparse_row(self, inequality: Inequality) -> SparseRow:
        """`row` without its zeros."""
        sign = -1 if inequality.sense == "<=" else 1
        terms = sorted((1 + self.column[v], sign * c) for v, c in inequality.terms.items() if c)
        places, entries = zip((0, -sign * inequality.rhs), *terms)
        return dict(zip(places, primitive(entries)))

    def sparse_system(self, inequalities: Iterable[Inequality]) -> tuple[SparseRows, SparseRows]:
        """`system` without its zeros."""
        signed, free = (SparseRows([], len(self.column) + 1) for _ in range(2))
        for inequality in inequalities:
            (free if inequality.sense == "==" else signed).rows.append(self.sparse_row(inequality))
        return signed, free

    def form(self, row: Sequence[int]) -> Expression:
        """``b + a·x``."""
        return Expression(self._terms(row, 1), row[0])

    def inequality(self, row: Sequence[int]) -> Inequality:
        """The inequality of `row`, turned so that most coefficients are positive."""
        balance = sum((a > 0) - (a < 0) for a in row[1:])
        if balance > 0 or (balance == 0 and row[0] <= 0):
            return Inequality(self._terms(row, 1), ">=", -row[0])
        return Inequality(self._terms(row, -1), "<=", row[0])

    def equation(self, row: Sequence[int]) -> Inequality:
        """The equation of `row`, turned so that its first coefficient is positive."""
        sign = -1 if next((a for a in row[1:] if a), -row[0]) < 0 else 1
        return Inequality(self._terms(row, sign), "==", -sign * row[0])

    def _terms(self, row: Sequence[int], sign: int) -> dict[Variable, Number]:
        return {variable: sign * a for variable, a in zip(self.column, row[1:]) if a}

    def named(self, point: Sequence[Number]) -> dict[str, Any]:
        """The values that are not 0, by name, for JSON."""
        return {str(v): to_json(exact(value)) for v, value in zip(self.column, point) if value}

    def spelled(self, point: Sequence[Number]) -> str:
        """The same as text."""
        return ", ".join(f"{v} = {value}" for v, value in self.named(point).items()) or "0"

    def describe(self, point: Sequence[Number]) -> str:
        """A point as a person would write it."""
        return f"({', '.join(str(to_json(exact(value))) for value in point)})"
