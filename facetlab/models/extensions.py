"""The points of a model: rows prune, predicates judge what is left, and auxiliary variables are dropped."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from facetlab.algebra.numbers import Number, Row, primitive
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.models.letters.letter import Letter
from facetlab.models.programs import Program
from facetlab.models.requirements import Requirement
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.runtime import limits
from facetlab.runtime.progress import track


class Extensions:
    """The points of `program` that pass `predicates`, as seen in its first `size` variables.

    Its integer variables come first, in the order of `letters`. Whether the continuous ones can
    follow is decided by an exact linear program.
    """

    def __init__(
        self, program: Program, size: int, letters: Iterable[Letter], predicates: list[Requirement]
    ) -> None:
        self.program, self.size, self.predicates = program, size, predicates
        self.integers = [v for v in program.column if v not in program.continuous]
        firsts = {x.name: next(iter(x.variables.values()), None) for x in letters}
        self.starts = {name: program.column.get(v, 0) if v else 0 for name, v in firsts.items()}

    @cached_property
    def domains(self) -> list[range]:
        """Those of the integer variables."""
        return self.program.integer_domains(self.integers)

    def points(self) -> list[tuple[int, ...]]:
        """All, each once."""
        self._require_few()
        found: dict[tuple[int, ...], None] = {}
        for point in track(self._candidates(self.domains), "testing"):
            if (seen := tuple(point[: self.size])) not in found and self._accepts(point):
                found[seen] = None
        return list(found)

    def contains(self, point: Sequence[Number]) -> bool:
        """Whether the integer `point` is one of them."""
        if len(self.program.column) == self.size:
            return self.program.contains(point) and self._accepts(point)
        if not all(a in domain for a, domain in zip(point, self.domains)):
            return False
        pinned = [range(int(a), int(a) + 1) for a in point]
        return any(map(self._accepts, self._candidates([*pinned, *self.domains[self.size :]])))

    def _require_few(self) -> None:
        count = 0
        for block in lattice_blocks(self._pruning, self.domains):
            count += block.count()
            work = f"the rows leave at least {count:,} candidates to test one by one"
            limits.require(count, limits.PREDICATE_CANDIDATES, work, "more rows, or among")

    def _candidates(self, domains: Sequence[range]) -> Iterator[list[int]]:
        blocks = lattice_blocks(self._pruning, domains)
        return (point for block in blocks for array in block.arrays() for point in array.tolist())

    def _accepts(self, point: Sequence[Any]) -> bool:
        return self.passes(point) and (not self.program.continuous or self._can_follow(point))

    def passes(self, point: Sequence[Any]) -> bool:
        """Whether every predicate holds."""
        limits.require_time()
        return all(predicate.holds(point, self.starts) for predicate in self.predicates)

    @cached_property
    def _pruning(self) -> list[Row]:
        """The rows, with each continuous variable at its most helpful bound if it has one."""
        width, rows = 1 + len(self.integers), []
        for row in self.program.pruning_rows():
            terms = zip(row[width:], self.program.continuous)
            ends = [(c, self.program.bounds[v][c > 0]) for c, v in terms if c]
            if all(end is not None for _, end in ends):
                rows.append(primitive([row[0] + sum(c * end for c, end in ends), *row[1:width]]))
        return rows

    @cached_property
    def _coupled(self) -> list[list[tuple[int, list[tuple[int, int]], Row]]]:
        """Inequalities and equations with a continuous variable: constant, integer terms, the rest."""
        width, continuous = 1 + len(self.integers), self.program.continuous.keys()
        rows = (row for _, row in self.program.stated if not continuous.isdisjoint(row.terms))
        return [
            [(r[0], [(j, c) for j, c in enumerate(r[1:width]) if c], r[width:]) for r in some]
            for some in self.program.system(rows)
        ]

    def _can_follow(self, point: Sequence[int]) -> bool:
        signed, free = (
            [(b + sum(c * int(point[j]) for j, c in terms), *rest) for b, terms, rest in rows]
            for rows in self._coupled
        )
        return not LinearProgram(len(self.program.continuous), signed, free).is_empty
