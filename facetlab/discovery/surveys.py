"""The facets of one instance, what is known of them, and which of them smaller instances had already."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import as_rows, matrix, primitive_rows, product
from facetlab.algebra.numbers import Number, Row, exact, primitive
from facetlab.algebra.quotient import Quotient
from facetlab.discovery.samples import Sample
from facetlab.enumeration.isomorphism import canonical_form
from facetlab.inequalities.base import Family
from facetlab.models.instances import described
from facetlab.proofs_check.verdicts.classify import classify


def survey(families: Sequence[type[Family]], problem: Any) -> dict[str, Any]:
    """What a worker reports: the equations, and each class with one member, and with all if it is open."""
    found = classify(problem, families)
    assert found.hull is not None
    classes = [
        [described(problem).row(c.inequality), None if c.members else c.rows] for c in found.classes
    ]
    return {"equations": [*found.hull.modulo.basis.values()], "classes": classes}


@dataclass(eq=False)
class OpenClass:
    """A class that no known family gives: one `row`, and the normal forms of all its `facets`."""

    hull: "Hull"
    row: Row
    facets: list[Row]

    @property
    def inequality(self) -> Inequality:
        """That of the `row`."""
        return self.hull.sample.space.inequality(self.row)

    @cached_property
    def pattern(self) -> Hashable:
        """It is the same for a facet and for what lifting with zeros makes of it.

        That is its coefficients on their indices; without a letter on pairs, also the edges among those.
        """
        words = self.hull.sample.words
        terms = [(v, c) for v, c in zip(words.space.column, self.row[1:]) if c]
        is_on_nodes = words.graph is not None and all(
            len(v.indices) < 2 for v in words.space.column
        )

        def ends(variable: Any) -> list[Hashable]:
            is_pair = words.graph is not None and len(variable.indices) == 2
            is_edge = is_pair and words.graph.has_edge(*variable.indices)
            return [
                (0 if is_edge or words.graph is None else i, label)
                for i, label in enumerate(variable.indices)
            ]

        marks: list[Any] = [((v.name, c), ends(v)) for v, c in terms]
        if is_on_nodes:
            marks += [(kind, [(0, v) for v in nodes]) for kind, nodes in words.space.marks()]
        graph = nx.empty_graph(dict.fromkeys(end for _, some in marks for end in some))
        pairs = words.graph.edges if is_on_nodes else []
        graph.add_edges_from(
            ((0, u), (0, v)) for u, v in pairs if (0, u) in graph and (0, v) in graph
        )
        return self.row[0], canonical_form(graph, marks)


class Hull:
    """The surveyed facets of a `sample`. `open` has the classes that are still to be explained."""

    def __init__(self, sample: Sample) -> None:
        self.sample, found = sample, sample.more
        self.modulo = Quotient(found["equations"], len(sample.space.column) + 1)
        self.count = len(found["classes"])
        self.open = [
            OpenClass(self, tuple(row), [*map(tuple, rows)])
            for row, rows in found["classes"]
            if rows
        ]
        self._slopes = {primitive(row[1:]): (c, row) for c in self.open for row in c.facets}

    def matches(self, sides: np.ndarray) -> Iterator[tuple[int, OpenClass, Row, Number]]:
        """For the `sides` that give an open facet with ``<=``: the place, class, facet and bound."""
        if not self.open or not len(sides):
            return
        projector = self.modulo.projector
        forms = -product(sides, projector[1:])
        slopes = primitive_rows(forms[:, 1:])
        factors: Any = np.random.default_rng(0).integers(2**20, size=slopes.shape[1])
        known = product(matrix(self._slopes, slopes.shape[1]), factors)
        for i in np.flatnonzero(np.isin(product(slopes, factors), known)).tolist():
            if (entry := self._slopes.get(as_rows(slopes[[i]])[0])) is not None:
                found, facet = entry
                ratio = next(Fraction(int(a), b) for a, b in zip(forms[i, 1:], facet[1:]) if b)
                bound = (ratio * facet[0] - int(forms[i, 0])) / int(projector[0, 0])
                yield i, found, facet, exact(bound)
