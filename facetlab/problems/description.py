"""The description of a `Problem`: 0/1 points that a test, a truth table or a list defines."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from itertools import combinations

import numpy as np

from facetlab.algebra.expressions import Expression, Variable
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.isomorphism import Mark, twin_classes
from facetlab.enumeration.search import Backtracking, search_blocks
from facetlab.enumeration.tables import table_blocks
from facetlab.errors import InputError, note
from facetlab.models import spot_checks
from facetlab.models.definitions import built_in_kind, defines, is_tested, outlived
from facetlab.models.description import Description
from facetlab.models.front_end import circuit
from facetlab.models.graphs import Node
from facetlab.models.listings import Listing
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry.permutations import Symmetry, checked

_UNSKIPPED = 24  # with so few variables, a user's promise saves too little to be worth trusting


class ProblemDescription(Description):
    """A definition can be replaced at any time, so each question looks at the one in force."""

    def marks(self) -> Iterable[Mark]:
        return self.source.marks()

    # Its indices are nodes

    def index_labels(self) -> list[Node]:
        return super().index_labels() if self.graph is None else self.graph.nodes

    def known_label(self, label: Node) -> Node:
        return (self.graph or self.source).node(label)

    def known_labels(self, labels: Iterable[Node]) -> frozenset[Node]:
        return (self.graph or self.source).node_set(labels)

    def term(self, variable: Variable) -> Expression:
        x = self.letters.get(variable.name)
        if x is None or x.kind is None:
            return super().term(variable)
        if len(variable.indices) != 1 + x.is_on_pairs:
            raise self.unknown(variable)
        nodes = tuple(map(self.known_label, variable.indices))
        return x[nodes if x.is_on_pairs else nodes[0]]

    def shorthand(self, name: str, function: str, sets: list[list[Hashable]]) -> Expression:
        if name not in self.letters:
            raise self.unknown(Variable(name))
        kind = self.letters[name].kind
        is_cut = function == ":" or (function == "delta" and len(sets) == 1)
        if kind == "arc" and self.source.directed and is_cut:
            raise InputError("δ(S) and S:T are ambiguous for arcs: write delta+(S) or delta-(S)")
        if kind in ("edge", "arc") and function == "V":
            raise InputError(f"{name} is on {kind}s, so it cannot be summed over V")
        if kind == "arc" and not self.source.directed and function in ("delta+", "delta-"):
            raise InputError("δ⁺ and δ⁻ need arcs, and this problem has edges: write delta(S)")
        return super().shorthand(name, function, sets)

    # Its points

    @property
    def listing(self) -> Listing | None:
        if not defines(self.source, "solutions") or not callable(self.source.solutions):
            return None
        if any(defines(self.source, name) for name in ("is_feasible", "contains", "truth_table")):
            self._once(self._note_unused_solutions)
            return None
        return self._solutions

    @cached_property
    def _solutions(self) -> Listing:
        return Listing.of(self, self.source.solutions(), lambda x: set(x) <= {0, 1})

    def _enumerated(self) -> Iterator[Block]:
        """By the generator of a built-in problem, or by truth tables, or else one by one."""
        problem, size = self.source, len(self.column)
        has_table = defines(problem, "truth_table") and not outlived(problem, "truth_table")
        if has_table and not is_tested(problem, "truth_table"):
            self._once(self._compare_definitions)
        generator = getattr(built_in_kind(problem), "generator", None)
        if generator and (found := generator(problem)) is not None:
            return search_blocks(size, found) if isinstance(found, Backtracking) else found
        if not has_table:
            return super()._enumerated()
        is_trusted = size > _UNSKIPPED or is_tested(problem, "closed")
        return table_blocks(size, partial(circuit, self), self.closure if is_trusted else None)

    def _note_unused_solutions(self) -> None:
        note(f"{self.title} has a test of feasibility, so its method solutions is not used")

    def _compare_definitions(self) -> None:
        if defines(self.source, "is_feasible") or defines(self.source, "contains"):
            point = spot_checks.disagreement(
                len(self.column), partial(circuit, self), self.contains
            )
            if point is not None:
                raise InputError(
                    f"truth_table and is_feasible of {self.title} disagree on {self.describe(point)}"
                )

    def hull(self, engine: str, threads: int, symmetry: bool) -> Polytope:
        points = self.points(for_hull=True)
        kept = self._true_symmetries(points) if symmetry else ()
        return Polytope(
            points.tolist(), space=self, symmetries=kept, engine=engine, threads=threads
        )

    # Its symmetries

    def likely_symmetries(self) -> list[Symmetry]:
        """The generators, and each exchange of two twin nodes."""
        graph, found = self.source.graph, self.symmetries()
        twin = twin_classes(graph.to_undirected(), self.marks())
        for u, v in combinations(graph, 2):
            if twin[u] == twin[v]:
                with suppress(InputError):  # arcs may tell twins apart
                    found.append(self.symmetry({w: w for w in graph} | {u: v, v: u}))
        return found

    def symmetry(self, moved: Mapping[Node, Node]) -> Symmetry:
        """What the permutation `moved` of the nodes does to the variables."""
        images = [
            x[tuple(moved[v] for v in key) if x.is_on_pairs else moved[key]]
            for x in self.letters.values()
            for key in x
        ]
        return Symmetry(
            tuple(self.column[next(iter(image.terms))] for image in images),
            frozenset(i for i, image in enumerate(images) if image.constant),
        )

    def _true_symmetries(self, points: np.ndarray) -> list[Symmetry]:
        """The generators that preserve the points. One that does not gets a note."""
        given = [checked(symmetry, len(self.column)) for symmetry in self.symmetries()]
        kept = [symmetry for symmetry in given if symmetry.preserves(points)]
        for symmetry in [s for s in given if s not in kept][:1]:
            known, images = set(map(bytes, points)), symmetry.on_points(points)
            i = next(i for i, image in enumerate(images) if bytes(image) not in known)
            note(
                f"{self.title}: {len(given) - len(kept)} of {len(given)} generators of its "
                f"symmetries do not preserve the points, and are not used. One takes the feasible "
                f"{self.describe(points[i].tolist())} to the infeasible "
                f"{self.describe(images[i].tolist())}. If that is no slip in the definition, "
                "name the special nodes in marks(), or define symmetries()"
            )
        return kept
