"""The exact tree, in the terms of a program and its costs."""

from fractions import Fraction
from math import inf
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Coordinates, Row, coordinates
from facetlab.models.programs import Program
from facetlab.polytopes.mixed.rational_tree import RationalTree
from facetlab.solver.task import Stop


class ExactTree:
    """The least `costs` over the points that satisfy `rows` and are integer where `program` says so.

    `best` is the best point so far and `value` its cost. No point costs less than `bound`. If the
    relaxation has a `ray` on which the costs fall, any point shows the program to be unbounded.
    """

    def __init__(self, program: Program, costs: Expression, rows: list[Inequality]) -> None:
        self.program, self.costs, self.rows = program, costs, rows
        self.best: Coordinates | None = None
        self.value: Any = inf
        self.bound: Any = -inf
        self.ray: Row | None = None
        self.finished = False
        self._tree: RationalTree | None = None

    @property
    def nodes(self) -> int:
        """The number of nodes that were solved."""
        return self._tree.nodes if self._tree else 0

    def run(self, stop: Stop) -> None:
        """Go on until it is `finished` or `stop` says so. An error leaves it ready to go on."""
        row = self.program.row(self.costs >= 0)
        tree = self._tree = self._tree or self.program.set_of(self.rows).tree(row)
        try:
            tree.run(stop)
        finally:
            given = [
                self.costs.constant,
                *(self.costs.terms.get(v, 0) for v in self.program.column),
            ]
            scale = next((Fraction(c) / a for c, a in zip(given, row) if a), 1)
            self.best = tree.best and coordinates(tree.best)
            self.value, self.bound = (
                a if abs(a) == inf else scale * a for a in (tree.value, tree.bound)
            )
            self.ray = tree.ray and tree.ray[1:]
            self.finished = tree.finished
