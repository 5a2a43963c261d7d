"""The shape of witness that many families share: deleted nodes Z, and a partition of the rest."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, ClassVar, Self

from facetlab.enumeration.combinatorics import Parts, partitions, subsets
from facetlab.enumeration.isomorphism import twin_classes
from facetlab.inequalities.base import Family, Nodes, NodeSets, are_disjoint, require
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem


class PartitionFamily(Family):
    """A family whose witness starts with `parts` and `deleted`. Its problem has a number k."""

    deletes: ClassVar[range] = range(1)
    """The sizes that Z may have, up to `most_deleted`."""

    parts: NodeSets
    deleted: Nodes = frozenset()

    @property
    def k(self) -> int:
        """k - |Z|, the connectivity that is left."""
        return self.problem.k - len(self.deleted)

    @property
    def crossing(self) -> list[Edge]:
        """The edges between different parts."""
        return self.problem.delta(*self.parts)

    def optional_parts(self) -> Iterable[int]:
        """The places of the parts that may be empty."""
        return ()

    def validate(self) -> None:
        sets, optional = (self.deleted, *self.parts), set(self.optional_parts())
        covered = sum(map(len, sets)) == len(self.problem.nodes) and are_disjoint(sets)
        require(covered and len(self.parts) >= 2, "two or more parts that partition V - Z")
        require(all(part or i in optional for i, part in enumerate(self.parts)), "non-empty parts")
        allowed = self.deletes[: max(self.most_deleted(self.problem) + 1 - self.deletes[0], 0)]
        require(len(self.deleted) in allowed, "another number of deleted nodes")

    @classmethod
    def most_deleted(cls, problem: Any) -> int:
        """The largest size of Z that `problem` allows."""
        return problem.k - 1

    @classmethod
    def frames(cls, problem: Any, nodes: list[Node]) -> Iterable[Parts[Node]]:
        """The candidates for `parts`, given the `nodes` that are not deleted."""
        return partitions(nodes)

    @classmethod
    def extras(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> Iterable[tuple[Any, ...]]:
        """The candidates for the fields after `deleted`."""
        return [()]

    @classmethod
    def candidates(cls, problem: Any, twins: dict[Node, int] | None = None) -> Iterator[Any]:
        twins, seen = twins or problem.place, set()
        for deleted in subsets(
            problem.nodes, cls.deletes[0], min(cls.deletes[-1], cls.most_deleted(problem))
        ):
            for parts in cls.frames(problem, problem.others(deleted)):
                shape = tuple(
                    tuple(sorted(map(twins.__getitem__, s))) for s in chain([deleted], parts)
                )
                if len(parts) >= 2 and shape not in seen:
                    seen.add(shape)
                    for extra in cls.extras(problem, parts, deleted):
                        yield parts, deleted, *extra

    @classmethod
    def representatives(cls, problem: Problem) -> Iterator[Self]:
        twins = twin_classes(problem.graph, problem.marks())
        return cls.among(problem, cls.candidates(problem, twins) if cls.applies(problem) else ())


ANY, SOME = range(10**9), range(1, 10**9)


def half_up(number: int) -> int:
    """⌈number / 2⌉."""
    return -(-number // 2)


def with_first(nodes: list[Node]) -> Iterator[Parts[Node]]:
    """The partitions (V0, V1, ..., Vp) in which only V0 has a place of its own."""
    for parts in partitions(nodes):
        for i, first in enumerate(parts):
            yield first, *parts[:i], *parts[i + 1 :]


def odd_remainders(edges: Iterable[Edge], total: int) -> Iterator[tuple[frozenset[Edge]]]:
    """The sets F of `edges` that leave ``total - |F|`` odd and positive, so that rounding gains."""
    return ((F,) for F in subsets(edges, 0, total - 1) if (total - len(F)) % 2)
