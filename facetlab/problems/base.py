"""`Problem`: what every problem defines, and what it gets in return."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from facetlab import limits
from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import Number, exact
from facetlab.enumeration.blocks import Block, pack, unpack
from facetlab.enumeration.circuits import FALSE, TRUE, Table
from facetlab.enumeration.isomorphism import Mark, automorphisms
from facetlab.enumeration.search import Search, code_blocks, search_blocks
from facetlab.enumeration.span import Span
from facetlab.enumeration.tables import Closure, table_blocks
from facetlab.errors import InputError
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry import Symmetry
from facetlab.problems.graph_space import GraphSpace

_COMPARED = 1024


class Problem(GraphSpace):
    """A set of 0/1 points that is defined on a graph.

    A subclass declares its variables in ``__init__`` and defines `is_feasible`. That is enough for
    every command. `truth_table` or `search` makes enumeration faster.

    Examples
    --------
    >>> import networkx as nx
    >>> class Forest(Problem):
    ...     def __init__(self, graph):
    ...         super().__init__(graph)
    ...         self.x = self.edge_variables("x")
    ...
    ...     def is_feasible(self, x):
    ...         return nx.is_forest(self.subgraph(x))
    >>> Forest(nx.cycle_graph(3)).polytope().facets()[-1]
    x[0,1] + x[0,2] + x[1,2] <= 2
    """

    closed: Closure = None
    """``"upward"`` if raising a variable keeps points feasible, ``"downward"`` if lowering does."""

    maximizes = False
    """Whether `objective` is to be maximised."""

    is_binary = True
    """False only for an integer program with other values than 0 and 1."""

    def __init_subclass__(cls) -> None:
        """A new definition does not inherit the shortcuts that were written for the old one."""
        if "is_feasible" in vars(cls):
            for shortcut in ("truth_table", "search", "blocks", "closed"):
                if shortcut not in vars(cls):
                    setattr(cls, shortcut, getattr(Problem, shortcut))

    @classmethod
    def is_built_in(cls) -> bool:
        """Whether the class is part of facetlab, and so has passed its tests."""
        return cls.__module__.startswith("facetlab.")

    # What a problem defines

    def is_feasible(self, *chosen: Any, **_: Any) -> bool:
        """The definition. It gets, for each letter, the set of keys whose variable is 1."""
        if not self._defines("truth_table"):
            raise InputError(f"{type(self).__name__} defines neither is_feasible nor truth_table")
        return bool(self._circuit([TRUE if bit else FALSE for bit in self.point(*chosen)]) & 1)

    def truth_table(self, *tables: Any, **_: Any) -> Table:
        """`is_feasible` for many candidates at once. It gets, for each letter, a dict of tables."""
        raise NotImplementedError

    def search(self) -> Search | None:
        """A search tree whose leaves are the feasible points, where that beats a truth table."""
        return None

    def marks(self) -> Iterable[Mark]:
        """The node sets that a symmetry must respect, each with its kind."""
        return ()

    def symmetries(self) -> list[Symmetry]:
        """Generators of the symmetries: by default, the automorphisms that respect `marks`."""
        return [self.symmetry(moved) for moved in automorphisms(self.graph, self.marks())]

    def objective(self) -> Expression:
        """By default the last letter's variables, times the graph's ``weight`` of each, or 1."""
        *_, group = self.groups.values()
        data = self.graph.edges if group.on_pairs else self.graph.nodes
        return Expression(
            {v: exact(data[key].get("weight", 1)) for key, v in group.variables.items()}
        )

    # What it gets

    def blocks(self) -> Iterator[Block]:
        """The feasible points as a stream, by the fastest way that the problem defines."""
        size = self.require_enumerable()
        if (search := self.search()) is not None:
            return search_blocks(size, search)
        if self._defines("truth_table"):
            if not self.is_built_in() and self._defines("is_feasible"):
                self._compare_definitions()
            return table_blocks(size, self._circuit, self.closed)
        work = f"{size} variables give 2^{size} calls of is_feasible"
        limits.require(1 << size, limits.PREDICATE_CANDIDATES, work, "defining truth_table")
        codes = (c for c in range(1 << size) if self.contains([c >> j & 1 for j in range(size)]))
        return code_blocks(size, codes)

    def domains(self) -> list[range]:
        """The values that each variable may take."""
        return [range(2)] * len(self.column)

    def count(self) -> int:
        """The number of feasible points, none of which is stored."""
        return sum(block.count() for block in self.blocks())

    def dimension(self) -> int:
        """The dimension of their hull, also without storing them; -1 if there are none."""
        return Span.of(len(self.column), self.blocks()).dimension

    def each_point(self) -> Iterator[list[int]]:
        """The feasible points one at a time. `chosen` turns one into sets of edges and nodes."""
        for block in self.blocks():
            for rows in block.arrays():
                yield from rows.tolist()

    def points(self) -> np.ndarray:
        """The feasible points as the rows of a 0/1 array, with columns in `variables` order."""
        return self._stored(limits.STORED_POINTS, "count or check, which store no points")

    def polytope(self, engine: str = "auto", threads: int = 1, symmetry: bool = True) -> Polytope:
        """The convex hull of the feasible points, with the symmetries that do preserve them."""
        points = self._stored(limits.HULL_POINTS, "check, which needs no hull")
        return Polytope(
            points.tolist(),
            space=self,
            symmetries=[s for s in self.symmetries() if s.preserves(points)] if symmetry else (),
            engine=engine,
            threads=threads,
        )

    def contains(self, point: Sequence[Number]) -> bool:
        """Whether `point` is one of the feasible 0/1 points, by `is_feasible`."""
        return set(point) <= {0, 1} and bool(self.is_feasible(*self.chosen(point)))

    def symmetry(self, moved: dict[Hashable, Hashable]) -> Symmetry:
        """What the permutation `moved` of the nodes does to the variables."""
        images = [
            group[tuple(moved[v] for v in key) if group.on_pairs else moved[key]]
            for group in self.groups.values()
            for key in group
        ]
        return Symmetry(
            tuple(self.column[next(iter(image.terms))] for image in images),
            frozenset(i for i, image in enumerate(images) if image.constant),
        )

    def require_enumerable(self) -> int:
        """The number of variables, unless it is so high that enumeration is not worth sizing up."""
        size = len(self.column)
        limits.require(size, limits.ENUMERATED_VARIABLES, f"the instance has {size:,} variables")
        return size

    def _defines(self, method: str) -> bool:
        return getattr(type(self), method) is not getattr(Problem, method)

    def _circuit(self, tables: Sequence[Table]) -> Table:
        stream = iter(tables)
        return self.truth_table(*(dict(zip(group, stream)) for group in self.groups.values()))

    def _compare_definitions(self) -> None:
        """Hold a user's truth table to `is_feasible`: on all candidates, or on a seeded sample."""
        size, rng = len(self.column), np.random.default_rng(0)
        points = unpack(range(min(1 << size, _COMPARED)), size)
        if 1 << size > _COMPARED:
            points = (rng.random(points.shape) < rng.random((_COMPARED, 1))).astype(np.int8)
        table = self._circuit([pack(column) for column in points.T])
        for i, point in enumerate(points.tolist()):
            if table >> i & 1 != self.contains(point):
                raise InputError(
                    f"truth_table and is_feasible of {type(self).__name__} disagree "
                    f"on {self.describe(point)}"
                )

    def _stored(self, limit: int, advice: str) -> np.ndarray:
        arrays, count = [unpack([], len(self.column))], 0
        for block in self.blocks():
            count += block.count()
            limits.require(count, limit, f"there are at least {count:,} points to store", advice)
            arrays += block.arrays()
        return np.vstack(arrays)
