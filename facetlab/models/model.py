"""`Model`: a feasible set that is written down step by step."""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from facetlab import limits
from facetlab.algebra.expressions import Expression, Inequality, Variable, note_constant
from facetlab.algebra.numbers import Number, counted, exact
from facetlab.algebra.parsing import parse_chain
from facetlab.enumeration.blocks import Block
from facetlab.errors import InputError
from facetlab.models.base import Bounds, FeasibleSet
from facetlab.models.extensions import Extensions
from facetlab.models.index_sets import letter_over
from facetlab.models.letter_space import LetterSpace
from facetlab.models.letters import Letter
from facetlab.models.listings import Listing
from facetlab.models.predicates import Predicate
from facetlab.models.printing import domain_text, heading, program_lines
from facetlab.models.programs import Program, points_for_hull, require_integer
from facetlab.models.row_symmetries import row_symmetries
from facetlab.polytopes.mixed import MixedSet
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry import Symmetry, detect_permutations

_AUXILIARY = "{} is auxiliary, so only rows, predicates and the model's objective can speak of it"
F = TypeVar("F", bound=Callable[..., Any])
_SHOWN_LETTERS = 10
_DERIVED = ("_program", "_extensions", "_points", "_direct", "_own_rows", "_passed", "_set")


class Model(FeasibleSet):
    """Variables over any index sets, with rows and predicates on them. Every command takes one.

    A model starts empty. Declare its variables with `binary`, `integer` and `continuous`, and
    restrict them with `add`, `require` and `among`. It then answers the same questions as a
    `Problem`, such as `count`, `dimension` and `polytope`. Printing it shows its letters, its
    objective and its first rows.

    Attributes
    ----------
    parameters
        The arguments of the function that made the model, if facetlab called that function.
    variables
        The variables that are not auxiliary, in the order of a point's coordinates.

    Examples
    --------
    >>> import facetlab as fl
    >>> m = fl.Model()
    >>> x = m.binary("x", range(3), range(3))
    >>> m.add(fl.total(x[i, j] for j in range(3)) == 1 for i in range(3))
    >>> m.add(f"x[*,{j}] = 1" for j in range(3))
    >>> m
    <Model in 9 variables (x), with 6 rows>
    >>> m.count(), m.dimension()
    (6, 4)
    >>> _ = m.require(lambda x: all(i != j for i, j in x))
    >>> m.describe(m.points()[0])
    'x = {(0,2),(1,0),(2,1)}'
    """

    name = "model"

    def __init__(self) -> None:
        super().__init__()
        for method in ("is_feasible", "truth_table", "contains", "solutions"):
            if getattr(type(self), method) is not getattr(Model, method):
                raise InputError(f"a model has no {method} of its own: use add, require or among")
        self.parameters: dict[str, Any] = {}
        self._every = LetterSpace()  # with the auxiliary letters
        self._bounds: dict[Variable, Bounds] = {}
        self._continuous: dict[Variable, None] = {}
        self._rows: list[tuple[str, Inequality]] = []
        self._predicates: list[Predicate] = []
        self._solutions: list[Any] | None = None
        self._objective = Expression()
        self._callers = _callers()

    def __getattr__(self, name: str) -> Any:
        if "_every" not in vars(self) or name not in self._every.groups:
            hint = f"; write m.parameters[{name!r}]" * (name in vars(self).get("parameters", ()))
            raise AttributeError(f"the model has no letter or attribute {name!r}{hint}")
        letter = self._every.groups[name]
        return letter[()] if letter.is_single else letter

    def __repr__(self) -> str:
        variables = counted(len(self.column), "variable")
        variables += f" ({', '.join(self.groups)})" * (0 < len(self.groups) <= _SHOWN_LETTERS)
        parts = [counted(len(self._rows), "row")]
        if self._predicates:
            parts.append(counted(len(self._predicates), "predicate"))
        if self._solutions is not None:
            parts.append(counted(len(self._solutions), "listed solution"))
        return f"<{heading(self)} in {variables}, with {' and '.join(parts)}>"

    def __str__(self) -> str:
        letters = [*self._every.groups.values()]
        lines = [*map(self._declaration, letters[:_SHOWN_LETTERS])]
        if hidden := len(letters[_SHOWN_LETTERS:]):
            lines.append(f"... and {counted(hidden, 'more letter')}")
        lines += program_lines(self._objective, self.maximizes, self._rows)
        return "\n  ".join([repr(self)[1:-1], *lines])

    def _declaration(self, letter: Letter) -> str:
        """As in ``n[a], ..., n[c]: integer, at least 0``."""
        variables = [*letter.variables.values()]
        names = variables if len(variables) <= 2 else [variables[0], "...", variables[-1]]
        kind = "integer" if self._continuous.keys().isdisjoint(variables) else "continuous"
        domain = "binary" if letter.is_binary else domain_text(kind, map(self.bounds_of, variables))
        domain += ", auxiliary" * (letter.name not in self.groups)
        return f"{', '.join(map(str, names)) or f'{letter.name}, without variables'}: {domain}"

    # Writing it down

    def binary(self, name: str, *index_sets: Iterable[Any], auxiliary: bool = False) -> Any:
        """Declare 0/1 variables over the product of some index sets.

        Parameters
        ----------
        name
            The letter, such as ``"x"``. It is then also an attribute of the model.
        *index_sets
            Any iterables. Tuples in them are spliced, so a set of pairs gives ``y[i, j]``.
        auxiliary
            Whether the variables are projected away. Rows and predicates may then use them, but
            points, hulls and verdicts do not have them.

        Returns
        -------
        Letter or Expression
            The letter, of which ``x[i]`` is one variable and ``x(keys)`` is a sum. With no index
            set, it is the one variable itself.

        Examples
        --------
        >>> import facetlab as fl
        >>> fl.Model().binary("y", [(0, 1), (0, 2)], "ab")[0, 2, "a"]
        y[0,2,a]
        """
        return self._letter(name, index_sets, "binary", 0, 1, auxiliary)

    def integer(
        self,
        name: str,
        *index_sets: Iterable[Any],
        low: Any = 0,
        high: Any = None,
        auxiliary: bool = False,
    ) -> Any:
        """Declare integer variables over the product of some index sets.

        Parameters
        ----------
        name
            The letter, such as ``"n"``.
        *index_sets
            Any iterables, as for `binary`.
        low, high
            The bounds. Each is a number, None for no bound, or a mapping or an array of those.
        auxiliary
            Whether the variables are projected away.

        Returns
        -------
        Letter or Expression
            The letter or, with no index set, the one variable.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> _ = m.integer("n", "ab", high={"a": 1, "b": 2})
        >>> m.count()
        6
        """
        return self._letter(name, index_sets, "integer", low, high, auxiliary)

    def continuous(
        self,
        name: str,
        *index_sets: Iterable[Any],
        low: Any = 0,
        high: Any = None,
        auxiliary: bool = False,
    ) -> Any:
        """Declare real variables over the product of some index sets. Only rows can speak of them.

        Parameters
        ----------
        name
            The letter, such as ``"s"``.
        *index_sets
            Any iterables, as for `binary`.
        low, high
            The bounds. Each is a number, None for no bound, or a mapping or an array of those.
        auxiliary
            Whether the variables are projected away.

        Returns
        -------
        Letter or Expression
            The letter or, with no index set, the one variable.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> n, s = m.integer("n", high=9), m.continuous("s", high=1, auxiliary=True)
        >>> m.add(2 * n == 3 + 4 * s)
        >>> m.points().tolist()
        [[2], [3]]
        """
        return self._letter(name, index_sets, "continuous", low, high, auxiliary)

    def add(self, rows: Any, name: str | None = None) -> None:
        """Add linear inequalities or equations.

        Parameters
        ----------
        rows
            One row, or an iterable or array of rows, such as ``A @ x <= b``. Each is an
            `Inequality` or text. A row without variables gets a note.
        name
            The label by which reports call the row. Several rows are numbered after it.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> x = m.binary("x", range(3))
        >>> m.add([x[0] <= x[1], "1 <= x[*] <= 2"], name="pick")
        >>> m.stated_rows()[0]
        ('pick.1', x[0] - x[1] <= 0)
        """
        if name is not None and not isinstance(name, str):
            raise InputError("add takes several rows in one list, and then a name")
        read = [*limits.capped(self._read(rows), limits.DECLARED_ROWS, "rows")]
        for constant in [row for row in read if not row.terms][:1]:
            note_constant(f"the row {constant}, which is always {constant.violation({}) <= 0},")
        for i, row in enumerate(read, 1):
            own = f"{name}.{i}" if read[1:] else name
            self._rows.append((own if name and own else str(len(self._rows) + 1), row))
        self._changed()

    def require(self, predicate: F) -> F:
        """Add a condition that need not be linear. It runs only on points that satisfy the rows.

        Parameters
        ----------
        predicate
            A function that takes letters by name, and says whether a point is feasible. For a
            binary letter it gets the set of the keys at 1, for an integer letter a mapping, and for
            a single variable its value.

        Returns
        -------
        callable
            The same function, so that this method can serve as a decorator.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> _ = m.binary("x", range(4))
        >>> @m.require
        ... def even(x):
        ...     return len(x) % 2 == 0
        >>> m.count()
        8
        """
        bound = Predicate(predicate, self._every.groups)
        for x in bound.letters:
            if not self._continuous.keys().isdisjoint(x.variables.values()):
                raise InputError(f"{x.name} is continuous, so only rows can speak of it")
        self._predicates.append(bound)
        self._changed()
        return predicate

    def among(self, solutions: Iterable[Any]) -> None:
        """Take the points from a list, in place of a search. Rows and predicates still hold.

        Parameters
        ----------
        solutions
            Each is the value of the one letter, or a dict or a tuple with the value of each letter.
            The values are those that a predicate of `require` gets.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> _ = m.binary("x", range(40))
        >>> m.among(range(i, j) for i in range(40) for j in range(i, 41))
        >>> m.count()
        821
        """
        if self._solutions is not None:
            raise InputError("the solutions of this model are already given")
        self._solutions = [*Listing.of(self, solutions, self._is_within).points]
        self._changed()

    def minimize(self, objective: Expression | str) -> None:
        """Set the objective that `solve` and `compare` minimise by default.

        Parameters
        ----------
        objective
            A linear expression, as an object or as text.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> m.minimize(m.integer("n", low=2))
        >>> m.objective()
        n
        """
        self._optimise(objective, False)

    def maximize(self, objective: Expression | str) -> None:
        """Set the objective that `solve` and `compare` maximise by default.

        Parameters
        ----------
        objective
            A linear expression, as an object or as text.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> m.maximize(m.binary("z"))
        >>> m.maximizes
        True
        """
        self._optimise(objective, True)

    def _optimise(self, objective: Expression | str, maximizes: bool) -> None:
        self._objective, self.maximizes = self._every.expression(objective), maximizes
        if not self._objective.terms:
            note_constant(f"the objective {self._objective}")
        self._changed()

    def _letter(
        self, name: str, index_sets: Sequence[Any], kind: str, low: Any, high: Any, auxiliary: bool
    ) -> Any:
        if not (name and isinstance(name, str)):
            raise InputError(f"variables need a name first, and got {name!r}")
        if self._solutions is not None and not auxiliary:
            raise InputError(
                f"declare {name} before among, so that the solutions can give its value"
            )
        letter = letter_over(name, index_sets, kind == "binary")
        low, high = (_by_key(letter, end) for end in (low, high))
        ends = {v: (_end(low, key, -1), _end(high, key, 1)) for key, v in letter.variables.items()}
        self._every.declare(letter)
        if not auxiliary:
            self.declare(letter)
            self.is_binary &= kind != "continuous" and all(map(_is_zero_one, ends.values()))
        self._bounds |= ends
        self._continuous |= dict.fromkeys(ends if kind == "continuous" else ())
        self._changed()
        return letter[()] if letter.is_single else letter

    def _read(self, rows: Any) -> Iterator[Inequality]:
        if isinstance(rows, bool | np.bool_):  # a comparison of two numbers, such as an empty sum
            note_constant(f"a row that is always {bool(rows)}")
            yield from [] if rows else [Expression() >= 1]
        elif isinstance(rows, Letter):
            raise InputError(f"add takes rows, and got the letter {rows.name}")
        elif isinstance(rows, str):
            yield from parse_chain(rows, self._every)
        elif isinstance(rows, Iterable):
            for row in rows.values() if isinstance(rows, Mapping) else rows:
                yield from self._read(row)
        elif callable(rows):
            raise InputError("add takes rows, and got a function; a predicate goes to require")
        else:
            yield self._every.parse(rows)

    def _changed(self) -> None:
        for name in _DERIVED:
            vars(self).pop(name, None)

    # What engines see

    def made_by(self, module: str, function: str | None = None) -> bool:
        """That is any code that was running when the model was made."""
        return any(m == module and function in (None, f) for m, f in self._callers)

    def made_from(self, arguments: Mapping[str, Any]) -> None:
        super().made_from(arguments)
        self.parameters |= arguments

    def objective(self) -> Expression:
        return self._objective

    def unknown(self, variable: Variable) -> InputError:
        if variable in self._bounds:
            return InputError(_AUXILIARY.format(variable))
        return super().unknown(variable)

    def bounds_of(self, variable: Variable) -> Bounds:
        return self._bounds[variable]

    def continuous_variables(self) -> Collection[Variable]:
        return [variable for variable in self._continuous if variable in self.column]

    def stated_rows(self) -> Sequence[tuple[str, Inequality]]:
        return self._own_rows

    def outer_program(self) -> Program:
        return self._program

    def as_program(self) -> Program | None:
        return None if self._predicates or self._solutions is not None else self._program

    def direct_listing(self) -> Listing | None:
        return None if self._solutions is None else self._direct

    def mixed_set(self) -> MixedSet | None:
        if self._solutions is not None:
            return None
        is_mixed = self.continuous_variables() or self._program.has_unbounded_integer
        return self._set if is_mixed else None

    def domains(self) -> list[range]:
        require_integer(self.continuous_variables())
        if self._solutions is None:
            return self._extensions.domains[: len(self.column)]
        columns = zip(*self._solutions) if self._solutions else [[0]] * len(self.column)
        return [range(min(values), max(values) + 1) for values in columns]

    def is_feasible(self, *chosen: Any, **named: Any) -> bool:
        return self.contains(self.point(*chosen, **named))

    def contains(self, point: Sequence[Number]) -> bool:
        if self._solutions is not None:
            return point in self._direct
        if self._is_plain:
            return self._program.contains(point)
        if (mixed := self.mixed_set()) is not None:
            return mixed.contains(point)
        return self._is_within(point) and self._extensions.contains(point)

    def stream(self) -> Iterator[Block]:
        return self._program.stream() if self._is_plain else self._points.blocks()

    def symmetries(self) -> list[Symmetry]:
        """Those of the rows, if there is nothing but rows. `polytope` finds those of the points."""
        return self.likely_symmetries() if self.as_program() else []

    def likely_symmetries(self) -> list[Symmetry]:
        return row_symmetries(self._program, len(self.column))

    def polytope(self, engine: str = "auto", threads: int = 1, symmetry: bool = True) -> Polytope:
        """Make the convex hull of the points. Its facets are computed when asked for.

        Parameters
        ----------
        engine
            The hull engine: ``"builtin"``, ``"cdd"``, or ``"auto"`` to let facetlab choose.
        threads
            The number of threads that the engine may use.
        symmetry
            Whether to find every symmetry of the points that permutes variables or, for 0/1 points,
            complements some. A mixed set gets the symmetries of its rows.

        Returns
        -------
        Polytope
            The hull, in the variables that are not auxiliary.

        Examples
        --------
        >>> import facetlab as fl
        >>> m = fl.Model()
        >>> x = m.binary("x", range(2))
        >>> m.add(2 * x[0] + 2 * x[1] <= 3)
        >>> m.polytope().facets()
        [x[0] >= 0, x[1] >= 0, x[0] + x[1] <= 1]
        """
        if (points := points_for_hull(self)) is None:
            return self._program.hull_of(self._set, self, symmetry, engine=engine, threads=threads)
        found: Any = (
            () if not symmetry else "detect" if self.is_binary else detect_permutations(points)
        )
        return Polytope(
            points.tolist(), space=self, symmetries=found, engine=engine, threads=threads
        )

    @property
    def _is_plain(self) -> bool:
        return not self._predicates and len(self._bounds) == len(self.column)

    def _is_within(self, point: Sequence[Number]) -> bool:
        return all(
            a.denominator == 1 and (low is None or a >= low) and (high is None or a <= high)
            for a, (low, high) in zip(point, map(self.bounds_of, self.column), strict=True)
        )

    @cached_property
    def _own_rows(self) -> list[tuple[str, Inequality]]:
        return [row for row in self._rows if row[1].terms.keys() <= self.column.keys()]

    @cached_property
    def _program(self) -> Program:
        auxiliary = [variable for variable in self._bounds if variable not in self.column]
        order = [*self.column, *sorted(auxiliary, key=self._continuous.__contains__)]
        bounds = {variable: self._bounds[variable] for variable in order}
        continuous = [variable for variable in order if variable in self._continuous]
        return Program(bounds, self._rows, continuous, self._objective, self.maximizes)

    @cached_property
    def _extensions(self) -> Extensions:
        letters = self._every.groups.values()
        return Extensions(self._program, len(self.column), letters, self._predicates)

    @cached_property
    def _set(self) -> MixedSet:
        accepts = self._extensions.passes if self._predicates else None
        return replace(self._program.whole_set, size=len(self.column), accepts=accepts)

    @cached_property
    def _points(self) -> Listing:
        return Listing(self._extensions.points())

    @cached_property
    def _direct(self) -> Listing:
        require_integer(self.continuous_variables())
        return Listing(filter(self._extensions.contains, self._solutions or ()))


def _by_key(letter: Letter, given: Any) -> Any:
    """A bound for all keys, or a mapping from each to its own."""
    if isinstance(given, list | tuple | range | np.ndarray):
        array = np.array(given, object)
        if array.shape not in (letter.shape, ()):
            raise InputError(f"{letter.name} has the shape {letter.shape}, a bound {array.shape}")
        return dict(zip(letter, array.flat)) if array.shape else array.item()
    if not (isinstance(given, Mapping) and letter.spellings):
        return given
    return {letter.spellings.get(key, key): end for key, end in given.items()}


def _end(given: Any, key: Any, side: int) -> Number | None:
    if isinstance(given, Mapping) and key not in given:
        raise InputError(f"the bounds have no entry for {key!r}")
    end = given[key] if isinstance(given, Mapping) else given
    return None if end is None or end == side * float("inf") else exact(end)


def _is_zero_one(bounds: Bounds) -> bool:
    low, high = bounds
    return low is not None and high is not None and low > -1 and high < 2


def _callers() -> set[tuple[str, str]]:
    """The module and the name of each function on the stack."""
    frame: Any = sys._getframe()
    found = set()
    while frame := frame.f_back:
        found.add((frame.f_globals.get("__name__", ""), frame.f_code.co_qualname))
    return found
