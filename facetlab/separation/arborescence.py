"""Directed cuts towards chosen nodes."""

from collections.abc import Collection, Iterator

from facetlab.inequalities.arborescence import ArborescenceCut
from facetlab.inequalities.base import Family, require
from facetlab.models.graphs import Node
from facetlab.problems import Arborescence
from facetlab.separation.base import Point, Separator
from facetlab.separation.steiner_tree import starved_sets


def cuts_towards(targets: Collection[Node] | None = None) -> Separator:
    """A minimum cut for each node v, the heaviest first. `targets` narrows the family to those v."""

    class Towards(ArborescenceCut):
        def validate(self) -> None:
            require(self.v in (targets or ()), "a node v among the targets")
            super().validate()

    kind = ArborescenceCut if targets is None else Towards

    def find(problem: Arborescence, point: Point) -> Iterator[Family]:
        heavy = sorted(point.x, key=point.x.__getitem__, reverse=True)
        demands = {v: point.x[v] for v in heavy if targets is None or v in targets}
        for v, U in starved_sets(problem, point, point.y, demands):
            yield kind(problem, U, v)

    return Separator((kind,), find, exact=True)


arborescence_cuts = cuts_towards()
