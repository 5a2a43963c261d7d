"""`Model`: a feasible set that is written down step by step."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import Number, counted
from facetlab.errors import InputError
from facetlab.models.front_end import FrontEnd
from facetlab.models.model_description import ModelDescription
from facetlab.models.printing import heading, program_lines
from facetlab.models.programs import Rows
from facetlab.models.released import ReleasedModelMembers
from facetlab.polytopes.symmetry.permutations import Symmetry

F = TypeVar("F", bound=Callable[..., Any])
_SHOWN_LETTERS = 10


class Model(FrontEnd, ReleasedModelMembers):
    """Variables over any index sets, with rows and predicates on them. Every command takes one.

    A model starts empty. Declare its variables with `binary`, `integer` and `continuous`, and
    restrict them with `add`, `require` and `among`. It then answers the same questions as a
    `Problem`, such as `count`, `dimension` and `polytope`. Printing it shows its letters, its
    objective and its first rows.

    Attributes
    ----------
    graph
        The graph whose nodes or edges index its letters, if there is one. The model then has the
        notation of a `Problem`, such as ``delta(S)`` and ``E(S)``.
    parameters
        The arguments of the function that made the model.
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
    _facetlab: ModelDescription

    def __init__(self) -> None:
        for method in ("is_feasible", "truth_table", "contains", "solutions"):
            if getattr(type(self), method) is not getattr(Model, method):
                raise InputError(f"a model has no {method} of its own: use add, require or among")
        super().__init__(ModelDescription(self))

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments of the function that made the model. You may add to them."""
        return self._facetlab.parameters

    @parameters.setter
    def parameters(self, parameters: Any) -> None:
        if "_facetlab" in vars(self):  # before that, __init__ would replace them
            self._facetlab.given = parameters

    def __getattr__(self, name: str) -> Any:
        """A letter, or else a member of its graph's notation."""
        if name.startswith("__") or "_facetlab" not in vars(self):
            raise AttributeError(name)
        described = self._facetlab
        if (letter := described.every.letters.get(name)) is not None:
            return letter[()] if letter.is_single else letter
        for owner in (super().__getattr__, lambda name: getattr(described.graph, name)):  # type: ignore[misc]
            with suppress(AttributeError):
                return owner(name)
        hint = f"; write m.parameters[{name!r}]" if name in described.given else ""
        raise AttributeError(f"the model has no letter or attribute {name!r}{hint}")

    def __repr__(self) -> str:
        described = self._facetlab
        variables = counted(len(described.column), "variable")
        if 0 < len(described.letters) <= _SHOWN_LETTERS:
            variables += f" ({', '.join(described.letters)})"
        parts = [counted(len(described.rows), "row")]
        if described.predicates:
            parts.append(counted(len(described.predicates), "predicate"))
        if described.solutions is not None:
            parts.append(counted(len(described.solutions), "listed solution"))
        return f"<{heading(self)} in {variables}, with {' and '.join(parts)}>"

    def __str__(self) -> str:
        letters = [*self._facetlab.every.letters.values()]
        lines = [*map(self._facetlab.declaration, letters[:_SHOWN_LETTERS])]
        if hidden := len(letters[_SHOWN_LETTERS:]):
            lines.append(f"... and {counted(hidden, 'more letter')}")
        lines += program_lines(self.objective(), self.maximizes, self._facetlab.rows)
        return "\n  ".join([repr(self)[1:-1], *lines])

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
        return self._facetlab.add_letter(name, index_sets, "binary", 0, 1, auxiliary)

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
        return self._facetlab.add_letter(name, index_sets, "integer", low, high, auxiliary)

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
        return self._facetlab.add_letter(name, index_sets, "continuous", low, high, auxiliary)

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
        self._facetlab.add_rows(rows, name)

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
        self._facetlab.add_predicate(predicate)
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
        self._facetlab.set_solutions(solutions)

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
        self._facetlab.set_objective(objective)
        self.maximizes = False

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
        self._facetlab.set_objective(objective)
        self.maximizes = True

    # Reading it back

    def stated_rows(self) -> Rows:
        """The rows that have no auxiliary variable, each with its label."""
        return list(self._facetlab.stated)

    def objective(self) -> Expression:
        return self._facetlab.goal

    def is_feasible(self, *chosen: Any, **named: Any) -> bool:
        return self.contains(self.point(*chosen, **named))

    def contains(self, point: Sequence[Number]) -> bool:
        return self._facetlab.contains(self._facetlab.coordinates(point))

    def symmetries(self) -> list[Symmetry]:
        """Those of the rows, if there is nothing but rows. `polytope` finds those of the points."""
        return self._facetlab.likely_symmetries() if self._facetlab.whole_program else []
