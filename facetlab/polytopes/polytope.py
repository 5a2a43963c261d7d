"""`Polytope`: a polyhedron that is given one way and can be read both ways."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from facetlab.algebra.arguments import several
from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.linear import matrix, nullspace, product
from facetlab.algebra.numbers import Coordinates, Row, coordinates, dot, exact, primitive
from facetlab.algebra.quotient import Quotient, weight
from facetlab.algebra.signs import signs
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.polytopes.arguments import Vectors, exact_rows, named_space, read_rows, space_for
from facetlab.polytopes.conversion import Conversion
from facetlab.polytopes.faces import Face, Lattice
from facetlab.polytopes.hulls.cones import Cone, irredundant, require_engine
from facetlab.polytopes.lp.redundancy import facets_among, implicit_equations, redundant
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.polytopes.monotone import dominant_vectors
from facetlab.polytopes.projection import generated, point_at, shadow
from facetlab.polytopes.symmetry.affine_classes import Orbits, affine_orbits, are_quick
from facetlab.polytopes.symmetry.classes import (
    Class,
    CoordinateClasses,
    listed_class,
    searched_class,
)
from facetlab.polytopes.symmetry.groups import orbits_of
from facetlab.polytopes.symmetry.permutations import Symmetry, checked, detect, point_orbits
from facetlab.runtime import limits
from facetlab.runtime.display import Displayed, Listing

_TESTED_WIDTH = (
    8  # from here on, a linear program tells whether rows have a point before a hull does
)


@dataclass(frozen=True)
class FacetClass(Displayed):
    """Facets that symmetries map to each other. `Polytope.facet_classes` gives them.

    Attributes
    ----------
    inequality
        A simple member.
    size
        The number of members.
    expand
        The function behind `rows`, which lists them.

    Examples
    --------
    >>> square = Polytope([(0, 0), (0, 1), (1, 0), (1, 1)], symmetries="detect")
    >>> [(c.inequality, c.size) for c in square.facet_classes()]
    [(x1 >= 0, 4)]
    """

    inequality: Inequality
    size: int
    expand: Callable[[], list[Row]] = field(repr=False, compare=False)

    @property
    def rows(self) -> list[Row]:
        """The normal forms of all members."""
        return self.expand()


class VertexClass(NamedTuple):
    """Vertices that symmetries map to each other: one `point`, and how many there are."""

    point: Coordinates
    size: int


class Outside(NamedTuple):
    """A `point` of one polyhedron, and an `inequality` of another that it violates."""

    point: Coordinates
    inequality: Inequality


class Polytope(Displayed):
    """A rational polyhedron, which may be unbounded, lower-dimensional or empty.

    Give either generators or rows. Everything is exact, and what comes out depends only on the
    polyhedron and its symmetries: not on the engine, the order of the input or redundancy in it.

    Parameters
    ----------
    points, rays, lines
        Generators. Rays or lines without a point start at the origin.
    inequalities, equations
        Rows ``(b, a1, ..., an)`` for ``b + a·x >= 0`` and ``b + a·x = 0``, or text such as
        ``"0 <= a + b <= 1"``, or `Inequality` objects. Unless `space` or `names` says otherwise,
        their variables come in the order of their names.
    space
        The variables, or their number. They are ``x1..xn`` by default.
    names
        The names of the coordinates, such as ``["a", "y[0,1]"]``, in place of `space`.
    symmetries
        Generators of the group for `facet_classes`, or ``"detect"`` for all that move and
        complement the coordinates of 0/1 points, or ``"affine"`` for all affine maps onto itself.
    engine
        ``"cdd"``, ``"builtin"``, or ``"auto"``: cdd for small input if it is installed.
    threads
        How many threads the built-in engine may use.

    Examples
    --------
    >>> Polytope([(0, 0), (2, 0), (0, 1), (1, 0)]).facets()
    [x1 >= 0, x2 >= 0, x1 + 2 x2 <= 2]
    >>> wedge = Polytope(inequalities=[(0, 1, 0), (-1, 0, 2)])
    >>> wedge.vertices(), wedge.rays()
    ([(0, Fraction(1, 2))], [(0, 1), (1, 0)])
    >>> Polytope(inequalities=["0 <= a <= b", "a + b <= 2"]).vertices()
    [(0, 0), (0, 2), (1, 1)]
    """

    def __init__(
        self,
        points: Vectors | None = None,
        rays: Vectors = (),
        lines: Vectors = (),
        *,
        inequalities: Iterable[Any] | None = None,
        equations: Iterable[Any] | None = None,
        space: Any = None,
        symmetries: Iterable[Symmetry] | Literal["detect", "affine"] = (),
        engine: str = "auto",
        threads: int = 1,
        names: Iterable[str] | None = None,
    ) -> None:
        require_engine(engine, threads)
        self.from_rows = inequalities is not None or equations is not None
        space = space if names is None else named_space(names, space)
        signed = exact_rows(points, 1) + exact_rows(rays, 0)
        written = None
        free = exact_rows(lines, 0)
        if self.from_rows:
            if signed or free:
                raise InputError("give a polytope either generators or rows, not both")
            signed, free, written, space = read_rows(inequalities, equations, space)
        self.space = space_for(space, signed + free)
        width = len(self.space.column) + 1
        unit = (1,) + (0,) * (width - 1)
        if self.from_rows or ((signed or free) and not any(row[0] for row in signed)):
            signed.append(unit)  # the row 1 >= 0, or the origin
        self.given = Cone(signed, free, width)
        self.engine, self.threads = engine, threads
        self._stated: Sequence[tuple[str, Inequality]] | None = written
        detects, self.is_affine = symmetries in ("detect", "affine"), symmetries == "affine"
        self._classes: list[Class] | None = None
        self._symmetries = None if detects else [checked(s, width - 1) for s in symmetries or ()]

    @classmethod
    def of_rows(
        cls, rows: Iterable[tuple[str, Inequality]], space: Any, **options: Any
    ) -> Polytope:
        """The polyhedron of labelled inequalities and equations, which it keeps as `stated`."""
        stated = rows if isinstance(rows, Sequence) and not isinstance(rows, list) else list(rows)
        space = space_for(space, [])
        entries = len(stated) * len(space.column)
        limits.require(
            entries, limits.DENSE_ENTRIES, f"the rows have {entries:,} entries, with zeros"
        )
        signed, free = space.system(row for _, row in stated)
        polytope = cls(inequalities=signed, equations=free, space=space, **options)
        polytope._stated = stated
        return polytope

    @classmethod
    def of_vectors(cls, vectors: Sequence[Row], space: Space, **options: Any) -> Polytope:
        """The polyhedron of points (t, t·x) and rays (0, x)."""
        return cls(*cls.points_and_rays(vectors), space=space, **options)

    @staticmethod
    def points_and_rays(vectors: Sequence[Row]) -> tuple[list[Coordinates], list[Row]]:
        """Such vectors as the constructor takes them."""
        return [coordinates(v) for v in vectors if v[0]], [v[1:] for v in vectors if not v[0]]

    @cached_property
    def stated(self) -> list[tuple[str, Inequality]]:
        """Each row with its label: those that were given or, of generators, the hull's."""
        if self._stated is not None:
            return list(self._stated)
        if self.from_rows:
            rows = [*map(self.space.inequality, self.given.rays[:-1])]
            rows += map(self.space.equation, self.given.lines)
        else:
            rows = [*self.equations(), *self.facets()]
        return [(str(number), row) for number, row in enumerate(rows, 1)]

    @cached_property
    def _zero_one(self) -> np.ndarray | None:
        """The distinct points in order, if the polytope was given by 0/1 points alone."""
        rays, lines, width = self.given
        if self.from_rows or lines or not all(row[0] and set(row) <= {0, 1} for row in rays):
            return None
        return matrix(sorted(set(rays)), width)[:, 1:]

    @cached_property
    def symmetries(self) -> list[Symmetry]:
        """Generators of the group."""
        if self._symmetries is not None:
            return self._symmetries
        return [] if self._zero_one is None or self.dimension() < 1 else detect(self._zero_one)

    def with_affine_symmetries(self) -> Polytope:
        """The same polyhedron, with its classes under all affine maps onto itself.

        >>> Polytope([(0, 0), (5, 1), (2, 7)]).with_affine_symmetries().decompose()
        [3]
        """
        self._search.needs_whole_group = True  # the two share the search
        twin = copy(self)
        twin.is_affine, twin._classes = True, None
        return twin

    @cached_property
    def _search(self) -> Conversion:
        width = self.given.width
        is_empty = self.from_rows and width > _TESTED_WIDTH and self._program.is_empty
        return Conversion(
            Cone(self.given.rays[-1:], nullspace([], width), width) if is_empty else self.given,
            self.from_rows,
            self._true_symmetries,
            self.engine,
            self.threads,
            self.is_affine,
        )

    def _true_symmetries(self) -> list[Symmetry]:
        """The symmetries, if they are those of 0/1 points."""
        for symmetry in () if self._zero_one is None else self.symmetries:
            if not symmetry.preserves(self._zero_one):  # type: ignore[arg-type]
                raise InputError(f"{symmetry} does not map the polytope onto itself")
        return [] if self._zero_one is None else self.symmetries

    @property
    def _dual(self) -> Cone:
        return self._search.dual()

    @cached_property
    def generators(self) -> Cone:
        """Generators, perhaps redundant, as rows: (t, t·x) for a point and (0, x) for a ray."""
        cone = self._dual if self.from_rows else self.given
        return cone if any(ray[0] for ray in cone.rays) else Cone([], [], cone.width)

    @cached_property
    def extreme(self) -> Cone:
        """The same without redundant ones."""
        cone = self.generators
        if self.from_rows:
            return cone
        if self._zero_one is None:  # 0/1 points are all vertices
            if not self._has_searched_vertices:
                self._search.run()
            if not self._has_searched_vertices:
                return irredundant(cone, self._dual)
        return Cone(sorted(set(cone.rays)), [], cone.width)

    @property
    def knows_vertices(self) -> bool:
        """Whether they are at hand without a further search."""
        return (
            self._zero_one is not None
            or self._search.listed is not None
            or self._has_searched_vertices
        )

    @property
    def _has_searched_vertices(self) -> bool:
        """Whether the classes are being found from the vertices of a polytope, and nothing else."""
        if (
            (search := self._search.decomposition) is None
            or self.from_rows
            or self.given.directions
        ):
            return False
        return self._zero_one is not None or search.cone.has_only_vertices

    @property
    def has_too_many_vertices(self) -> bool:
        """Whether those of the rows cannot be listed. Linear programs then find the facets."""
        return self.from_rows and self._search.excess > 0

    @cached_property
    def modulo(self) -> Quotient:
        """Rows modulo the equations: two define the same face if their normal forms agree."""
        if not self.from_rows or self._search.listed is not None:
            rays, lines, width = self.generators
            return Quotient(nullspace(rays + lines, width), width)
        rays, lines, width = self.given
        if self._program.is_empty:
            return Quotient(nullspace([], width), width)
        return Quotient([*lines, *implicit_equations(self._program.copy(), rays)], width)

    @cached_property
    def facet_rows(self) -> list[Row]:
        """The normal forms of the facets, in order."""
        if self.from_rows and not self.has_too_many_vertices:
            self._search.dual()  # which then gives the dimension too
        if self.dimension() < 1:
            return []
        if self.has_too_many_vertices:
            return facets_among(self.given.rays, self.modulo)
        rows = irredundant(self.given, self._dual).rays if self.from_rows else self._dual.rays
        return sorted(row for row in rows if any(row[1:]))

    @property
    def variables(self) -> list[Variable]:
        """The variables, in the order of a point's coordinates."""
        return self.space.variables

    def parse(self, inequality: str | Inequality) -> Inequality:
        """Read an inequality in these variables.

        >>> Polytope([(0, 0), (2, 1)], names=["a", "b"]).parse("a/2 <= b")
        1/2 a - b <= 0
        """
        return self.space.parse(inequality)

    def contains(self, point: Sequence[Any]) -> bool:
        """Whether the `point`, a list of coordinates, lies in it. This needs no hull.

        >>> Polytope([(0, 0), (2, 0), (0, 1)]).contains([1, "1/2"])
        True
        """
        vector = primitive([1, *map(exact, self.space.coordinates(point))])
        rays, lines, _ = self.given
        if self.from_rows:
            return all(dot(row, vector) >= 0 for row in rays) and not any(
                dot(row, vector) for row in lines
            )
        # By Farkas's lemma, it lies outside if some row holds on the generators and fails there.
        lowest = self._valid_rows.lowest((0, *vector))
        return lowest is not None and bool(lowest[0])

    @cached_property
    def _valid_rows(self) -> LinearProgram:
        """The cone of the rows that hold on the generators."""
        rays, lines = ([(0, *vector) for vector in vectors] for vectors in self.given[:2])
        return LinearProgram(self.given.width, rays, lines)

    def dimension(self) -> int:
        """The dimension of the affine hull; -1 if the polytope is empty."""
        return self.modulo.width - 1 - len(self.modulo.basis)

    def vertices(self) -> list[Coordinates]:
        """The vertices or, if there are lines, one point of each minimal face."""
        return sorted(coordinates(vector) for vector in self.extreme.rays if vector[0])

    def rays(self) -> list[Row]:
        """The extreme rays, modulo the lines."""
        return [row[1:] for row in self.extreme.rays if not row[0]]

    def lines(self) -> list[Row]:
        """A basis of the lineality space."""
        return [row[1:] for row in self.extreme.lines]

    def equations(self) -> list[Inequality]:
        """Sparse independent equations of the affine hull; ``0 = 1`` if the polytope is empty."""
        if self.dimension() < 0:
            return [Inequality({}, "==", 1)]
        return Listing(map(self.space.equation, self.modulo.equations))

    def facets(self) -> list[Inequality]:
        """One inequality for each facet, in coprime integers and in a sparse form."""
        rows = sorted(map(self.modulo.sparse, self.facet_rows), key=weight)
        return Listing(map(self.space.inequality, rows))

    # Classes

    def decompose(
        self, method: str = "auto", jobs: int = 1, scheduler: str | None = None, store: Any = None
    ) -> list[int]:
        """Find the classes of the facets, once.

        Parameters
        ----------
        method
            ``direct`` lists all facets and groups them, and ``adjacency`` finds one of each class.
        jobs, scheduler, store
            The latter runs in so many processes or on that Dask cluster, and resumes from that file.

        Returns
        -------
        list[int]
            The sizes of the classes, in increasing order.
        """
        lists_all = not self.is_affine and (self._zero_one is None or not self.symmetries)
        self._search.run(method, jobs, scheduler, store, lists_all)
        if self._classes is None:
            self._classes = [*self._found_classes()]
        return sorted(found.size for found in self._classes)

    def facet_classes(self, so_far: bool = False) -> list[FacetClass]:
        """The orbits of the facets, simplest first; or those found `so_far` by an interrupted run."""
        if not so_far:
            self.decompose()
        elif not (self._search.is_done or (self._search.decomposition and not self.from_rows)):
            return []
        search, found = self._search.decomposition, []
        count = len(self._classes or (search.found if search else [])) or 1
        with suppress(*[limits.OutOfTime] * so_far):  # then those that are ready are shown
            for one in self._classes or self._found_classes():
                limits.require_time()
                found.append((one.simplest(count), one))
        return Listing(
            FacetClass(self.space.inequality(shown), one.size, one.members)
            for shown, one in sorted(found, key=lambda item: weight(item[0]))
        )

    def _found_classes(self) -> Iterator[Class]:
        search = self._search
        classes = CoordinateClasses(self._zero_one, self.modulo, self.symmetries)
        if self.is_affine and not self._has_affine_search:
            for group in self._affine_orbits.facets if search.is_done else ():
                yield listed_class([self.facet_rows[i] for i in group], self.modulo)
        elif search.decomposition is None or self.from_rows:
            yield from classes.of_rows(self.facet_rows)
        else:
            self._true_symmetries()
            for whole in search.decomposition.found.values():
                if self.is_affine:
                    yield searched_class(search, whole, self.modulo)
                else:
                    yield from (one for one in classes.within(search, whole) if any(one.row[1:]))

    @property
    def _has_affine_search(self) -> bool:
        return self._has_searched_vertices and self._search.has_whole_group

    @property
    def has_quick_affine_classes(self) -> bool:
        """Whether the search has found them already, or both sides are listed and small."""
        if self._has_affine_search or self._search.listed is None:
            return self._has_affine_search
        return are_quick(self.extreme.rays, self.facet_rows)

    @cached_property
    def _affine_orbits(self) -> Orbits:
        return affine_orbits(
            *(matrix(rows, self.given.width) for rows in (self.extreme.rays, self.facet_rows))
        )

    def vertex_classes(self) -> list[VertexClass]:
        """The orbits of the vertices, each with its least member.

        >>> Polytope([(0, 0), (2, 0), (0, 1), (1, 1)], symmetries="affine").vertex_classes()
        [VertexClass(point=(0, 0), size=2), VertexClass(point=(0, 1), size=2)]
        """
        if not self.is_affine:
            return [
                VertexClass(own[0], len(own))
                for own in point_orbits(self.vertices(), self.symmetries)
            ]
        vectors = self.extreme.rays
        self._search.run()
        if self._has_affine_search and (search := self._search.decomposition):
            places = self._search.places(vectors)
            groups = orbits_of(
                places.argsort()[search.cone.group.generators[:, places]], len(places)
            )
        else:
            groups = self._affine_orbits.generators
        least = ((min(vectors[i] for i in group), len(group)) for group in groups)
        return sorted(VertexClass(coordinates(vector), size) for vector, size in least if vector[0])

    # Faces

    def slack_matrix(self) -> np.ndarray:
        """By how much each vertex, and then each ray, satisfies each of the `facets`, exactly.

        >>> Polytope([(0, 0), (2, 0), (0, 1)]).slack_matrix().tolist()
        [[0, 0, 2], [0, 1, 0], [2, 0, 0]]
        """
        vectors, rows = self._both_sides
        slack = product(vectors, rows.T)
        if vectors[:, 0].max(initial=0) <= 1:
            return slack
        divided: Any = np.frompyfunc(lambda a, t: exact(Fraction(a, t or 1)), 2, 1)
        return divided(slack.astype(object), vectors[:, :1].astype(object))

    def incidence_matrix(self) -> np.ndarray:
        """Whether each vertex, and then each ray, lies on each of the `facets`.

        >>> Polytope([(0, 0), (2, 0), (0, 1)]).incidence_matrix().sum(axis=0).tolist()
        [2, 2, 2]
        """
        return signs(*self._both_sides) == 0

    def vertex_adjacency_matrix(self) -> np.ndarray:
        """Whether an edge joins each two of the `vertices`.

        >>> Polytope([(0, 0), (0, 1), (1, 0), (1, 1)]).vertex_adjacency_matrix()[0].tolist()
        [False, True, True, False]
        """
        count = len(self.vertices())
        limits.require(count**2, limits.DENSE_ENTRIES, f"the matrix has {count**2:,} entries")
        adjacent = np.zeros((count, count), bool)
        for edge in self.faces(len(self.lines()) + 1):
            adjacent[edge.vertices, edge.vertices[::-1]] = len(edge.vertices) == 2
        return adjacent

    def vertex_graph(self) -> Any:
        """The networkx graph of the vertices and the bounded edges.

        >>> Polytope([(0, 0), (2, 0), (0, 1)]).vertex_graph().size()
        3
        """
        import networkx as nx

        vertices = self.vertices()
        graph, edges = nx.empty_graph(vertices), self.faces(len(self.lines()) + 1)
        graph.add_edges_from(
            (vertices[e.vertices[0]], vertices[e.vertices[1]]) for e in edges if e.vertices[1:]
        )
        return graph

    def faces(self, dimension: int) -> list[Face]:
        """The faces of one `dimension`, from -1 for the empty one up to that of the polytope itself.

        >>> [face.vertices for face in Polytope([(0, 0), (2, 0), (0, 1)]).faces(1)]
        [(0, 1), (0, 2), (1, 2)]
        """
        return self._lattice.faces(dimension)

    def f_vector(self) -> tuple[int, ...]:
        """The number of faces of each dimension, from the empty face to the polytope itself.

        >>> Polytope([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]).f_vector()
        (1, 8, 12, 6, 1)
        """
        return self._lattice.f_vector()

    @property
    def _lattice(self) -> Lattice:
        counts = len(self.vertices()), len(self.lines()), self.dimension()
        return Lattice(self.incidence_matrix(), *counts)

    @cached_property
    def _both_sides(self) -> tuple[np.ndarray, np.ndarray]:
        """The vertices and rays as vectors, and the facets as rows, in the order of their lists."""
        vectors = [*(primitive((1, *x)) for x in self.vertices()), *((0, *x) for x in self.rays())]
        entries = len(vectors) * len(self.facet_rows)
        limits.require(entries, limits.DENSE_ENTRIES, f"the matrix has {entries:,} entries")
        return matrix(vectors, self.given.width), matrix(
            map(self.space.row, self.facets()), self.given.width
        )

    # Other polyhedra, and linear programs

    def satisfies(self, row: Sequence[int]) -> bool:
        """Whether ``b + a·x >= 0`` holds on the whole polytope."""
        rays, lines = self._generator_arrays
        column = matrix([row], len(row))[0]
        return bool((product(rays, column) >= 0).all() and not product(lines, column).any())

    @cached_property
    def _generator_arrays(self) -> list[np.ndarray]:
        return [matrix(rows, self.generators.width) for rows in self.generators[:2]]

    @cached_property
    def _program(self) -> LinearProgram:
        return LinearProgram(len(self.space.column), self.given.rays, self.given.lines)

    def lowest(self, row: Row) -> Row | None:
        """A minimum of `row` as (t, t·x), or (0, x) for a ray on which it falls; None if empty."""
        if self.from_rows:
            return self._program.lowest(row)
        for ray in (v for v in self.generators.directions if dot(row, v) < 0):
            return ray
        points = (vector for vector in self.generators.rays if vector[0])
        return min(points, key=lambda v: Fraction(dot(row, v), v[0]), default=None)

    def project(self, variables: Iterable[str | Variable]) -> Polytope:
        """The shadow on `variables`. From rows, it is found without the vertices of the whole.

        >>> Polytope(inequalities=[(0, 0, 1), (0, 1, -1), (3, -2, -1)]).project(["x1"]).facets()
        [x1 >= 0, 2 x1 <= 3]
        """
        kept = [*map(self.space.variable, several(variables))]
        if len(set(kept)) < len(kept):
            raise InputError("a variable to project onto is listed twice")
        columns = [0, *(1 + self.space.column[variable] for variable in kept)]
        if self.from_rows:
            vectors = generated(
                shadow(self.lowest, self.given.width, columns), len(kept), self.engine
            )
        else:
            whole = [*self.generators.rays, *self.generators.directions]
            vectors = [tuple(vector[j] for j in columns) for vector in whole]
        return Polytope.of_vectors(vectors, Space(kept), engine=self.engine)

    def dominant(self) -> Polytope:
        """The polyhedron plus the non-negative orthant, with the generators that flip no coordinate."""
        kept = [symmetry for symmetry in self.symmetries if not symmetry.flipped]
        vectors = dominant_vectors(self.generators)
        return Polytope.of_vectors(vectors, self.space, symmetries=kept, engine=self.engine)

    def point_outside(self, other: Polytope) -> Outside | None:
        """A point of this polyhedron that `other` lacks, or None. Variables match by name."""
        if self.space.column.keys() != other.space.column.keys():
            odd = min(map(str, self.space.column.keys() ^ other.space.column.keys()))
            raise InputError(f"only one of the polyhedra has the variable {odd}; project it first")
        for _, stated in other.stated:
            for half in stated.halves():
                row = self.space.row(half)
                if (vector := self.lowest(row)) is None:
                    return None
                if dot(row, vector) < 0:
                    return Outside(point_at(self.lowest, row, vector), half)
        return None

    def equals(self, other: Polytope) -> bool:
        """Whether the two are the same set."""
        return self.point_outside(other) is None and other.point_outside(self) is None

    def fractional_classes(self) -> list[list[Coordinates]]:
        """The vertices that are not integral, in orbits under the symmetries."""
        if self.lines():
            raise InputError("the polyhedron contains a line, so it has no vertices")
        vertices = self.vertices()
        fractional = [x for x in vertices if any(a.denominator > 1 for a in x)]
        return point_orbits(fractional, self.symmetries) if fractional else []

    def is_integral(self) -> bool:
        """Whether every vertex is."""
        return not self.fractional_classes()

    def redundant_rows(self) -> list[Inequality]:
        """Given rows that can all be dropped together. Of two equivalent ones, the first stays."""
        return [self.stated[i][1] for i in redundant(self.stated, self.space)]

    def __repr__(self) -> str:
        given = "rows" if self.from_rows else "generators"
        return f"<Polytope in {len(self.space.column)} variables, from {given}>"
