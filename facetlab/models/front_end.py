"""`FrontEnd`: what problems and models show their users. Engines work on the description behind it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Coordinates, Number, counted
from facetlab.enumeration.circuits import FALSE, TRUE, Table
from facetlab.enumeration.tables import Closure
from facetlab.errors import InputError
from facetlab.models import definitions
from facetlab.models.description import Description
from facetlab.models.letters.key_sets import with_proxies
from facetlab.models.letters.space import LetterSpace
from facetlab.models.printing import heading
from facetlab.models.released import ReleasedMembers
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry.permutations import Symmetry


class FrontEnd(ReleasedMembers):
    """The members that the manual names. Any other name is free for a user's subclass."""

    name: ClassVar[str] = ""
    citation: ClassVar[str] = ""

    closed: Closure = None
    """``"upward"`` if raising a variable keeps points feasible, ``"downward"`` if lowering does."""

    maximizes = False
    """Whether `objective` is to be maximised."""

    def __init__(self, description: Description) -> None:
        self._facetlab = description
        self.column = description.column

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _facetlab=copy(self._facetlab))
        twin._facetlab.source = twin
        if self.column is self._facetlab.column:
            twin.column = twin._facetlab.column
        return twin

    def __repr__(self) -> str:
        return f"<{heading(self)} in {counted(len(self._facetlab.column), 'variable')}>"

    # What a subclass defines

    def is_feasible(self, *chosen: Any, **named: Any) -> bool:
        """Say whether a choice of nodes or edges is a solution. A subclass defines itself by this.

        Parameters
        ----------
        *chosen
            For each letter in the order of declaration, the set of the keys whose variable is 1.
        **named
            The same sets, by the names of their letters.

        Returns
        -------
        bool
            Whether the choice is feasible.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> stable = fl.StableSet(nx.path_graph(3))
        >>> stable.is_feasible({0, 2}), stable.is_feasible({0, 1})
        (True, False)
        """
        point, points = self.point(*chosen, **named), self._facetlab
        if points.listing is not None:
            return point in points.listing
        if not definitions.defines(self, "truth_table"):
            raise InputError(
                f"{points.title} defines neither is_feasible nor truth_table nor solutions"
            )
        return bool(circuit(points, [TRUE if bit else FALSE for bit in point]) & 1)

    def truth_table(self, *tables: Any, **_: Any) -> Table:
        """Answer `is_feasible` for many candidates at once. Defining this speeds up enumeration.

        A table is an integer with one bit for each candidate. Tables combine with ``&``, ``|``,
        ``~`` and functions such as `all_of` and `connected`.

        Parameters
        ----------
        *tables
            For each letter, a dict from its keys to the tables of their variables.

        Returns
        -------
        int
            The table of the candidates that are feasible.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> edge = fl.StableSet(nx.path_graph(2))
        >>> bin(edge.truth_table({0: 0b1100, 1: 0b1010}) & 0b1111)
        '0b111'
        """
        raise NotImplementedError

    def solutions(self) -> Iterable[Any] | None:
        """List every solution. A subclass may define this in place of `is_feasible`.

        Returns
        -------
        iterable or None
            Each solution is the set of the one letter, or a dict or a tuple with the set of each
            letter. It is None for a problem that is defined in another way.
        """
        return None

    def symmetries(self) -> list[Symmetry]:
        """Generators of the symmetries."""
        return []

    def objective(self) -> Expression:
        """What `solve` optimises by default."""
        return Expression()

    # Variables and points

    @property
    def variables(self) -> list[Variable]:
        """The variables, in the order of a point's coordinates."""
        return self._facetlab.variables

    def parse(self, inequality: str | Inequality) -> Inequality:
        """Read text; an `Inequality` is only checked for unknown variables."""
        return LetterSpace.parse(self._facetlab, inequality)

    def variable(self, name: str | Variable | Expression) -> Variable:
        """The one variable that `name` stands for."""
        return self._facetlab.variable(name)

    def chosen(self, point: Sequence[Number]) -> tuple[Any, ...]:
        """For each letter, the keys whose variable is 1 in `point`, or else its values by key."""
        return self._facetlab.chosen(point)

    def point(self, *chosen: Any, **named: Any) -> Coordinates:
        """The inverse of `chosen`. The letters come in the order of their declaration, or by name."""
        return self._facetlab.point(*chosen, **named)

    def describe(self, point: Sequence[Number]) -> str:
        """A 0/1 point by its sets of keys, and any other by its values."""
        return LetterSpace.describe(self._facetlab, point)

    # Questions

    def contains(self, point: Sequence[Number]) -> bool:
        """Say whether a vector is one of the feasible points.

        Parameters
        ----------
        point
            The coordinates, in the order of `variables`.

        Returns
        -------
        bool
            Whether all are 0 or 1, and `is_feasible` accepts them.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.StableSet(nx.path_graph(3)).contains([1, 0, 1])
        True
        """
        if not set(self._facetlab.coordinates(point)) <= {0, 1}:
            return False

        def test(values: list[Any]) -> Any:
            return definitions.call(self, "is_feasible", dict(zip(self._facetlab.letters, values)))

        return bool(with_proxies(test, partial(self.chosen, point)))

    def count(self) -> int:
        """Count the feasible points, without storing them.

        Returns
        -------
        int
            The number of points.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.SpanningTree(nx.complete_graph(4)).count()
        16
        """
        return self._facetlab.count()

    def dimension(self) -> int:
        """Compute the dimension of the convex hull, without storing the points.

        Returns
        -------
        int
            The dimension, which is -1 if there is no point.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.SpanningTree(nx.complete_graph(4)).dimension()
        5
        """
        return self._facetlab.dimension()

    def each_point(self) -> Iterator[list[int]]:
        """Go through the feasible points one at a time. `chosen` turns one into sets of keys.

        Yields
        ------
        list of int
            The coordinates of a point, in the order of `variables`.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> sorted(fl.StableSet(nx.path_graph(2)).each_point())
        [[0, 0], [0, 1], [1, 0]]
        """
        return self._facetlab.each_point()

    def points(self) -> np.ndarray:
        """Collect all feasible points.

        Returns
        -------
        numpy.ndarray
            An array with a row for each point, and with columns in the order of `variables`.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.SpanningTree(nx.complete_graph(4)).points().shape
        (16, 6)
        """
        return self._facetlab.points()

    def polytope(self, engine: str = "auto", threads: int = 1, symmetry: bool = True) -> Polytope:
        """Make the convex hull of the feasible points. Its facets are computed when asked for.

        Parameters
        ----------
        engine
            The hull engine: ``"builtin"``, ``"cdd"``, or ``"auto"`` to let facetlab choose.
        threads
            The number of threads that the engine may use.
        symmetry
            Whether to group the facets. A problem takes those of its `symmetries` that do preserve
            the points. A model finds all that permute variables or, for 0/1 points, complement
            some, and a mixed set gets those of its rows.

        Returns
        -------
        Polytope
            The hull, in the variables that are not auxiliary.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.StableSet(nx.complete_graph(3)).polytope().facets()
        [x[0] >= 0, x[1] >= 0, x[2] >= 0, x[0] + x[1] + x[2] <= 1]
        """
        return self._facetlab.hull(engine, threads, symmetry)


def circuit(points: Description, tables: Sequence[Table]) -> Table:
    """The user's `truth_table`, on a table for each variable."""
    stream = iter(tables)
    letters = {name: letter.table(stream) for name, letter in points.letters.items()}
    return definitions.call(points.source, "truth_table", letters)
