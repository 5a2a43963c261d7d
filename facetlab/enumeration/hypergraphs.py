"""Hypergraphs and digraphs up to isomorphism, grown edge by edge."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import lgamma, log
from typing import Any, TypeVar

from facetlab.algebra.labels import label_text, set_text
from facetlab.enumeration.isomorphism import canonical_edges
from facetlab.runtime import limits

T = TypeVar("T")
_ADVICE = "fewer nodes, or more filters"


@dataclass(frozen=True, repr=False)
class Hypergraph:
    """A member of `Hypergraphs`. It prints its edges, and then the nodes that are in none.

    Parameters
    ----------
    nodes
        The labels of the nodes, in a tuple.
    edges
        The edges, in a tuple. Each is a frozenset of nodes.

    Examples
    --------
    >>> import facetlab as fl
    >>> fl.Hypergraph((0, 1, 2, 3), (frozenset({0, 1}), frozenset({0, 1, 2})))
    {0,1},{0,1,2},3
    """

    nodes: tuple[Any, ...]
    edges: tuple[frozenset[Any], ...]

    def __repr__(self) -> str:
        edges = (set_text(v for v in self.nodes if v in edge) for edge in self.edges)
        alone = (v for v in self.nodes if not any(v in edge for edge in self.edges))
        return ",".join([*edges, *map(label_text, alone)])


def require_reach(n: int, layers: Iterable[int], most_edges: int | None, what: str) -> None:
    """Refuse a hopeless number `n` of nodes before anything is built.

    Each of the `layers` is a number of possible edges of which any may be chosen together.
    """
    count = 0
    for layer in layers:
        count += layer
        work = f"there are too many possible edges for {what} with {n:,} nodes"
        limits.require(n * count, limits.RANGE_STEPS, work, _ADVICE)

        # There are (layer choose k) sets of k edges, and at most n! of them are isomorphic.
        k = layer // 2 if most_edges is None else max(min(most_edges, layer // 2), 0)
        logarithm = lgamma(layer + 1) - lgamma(k + 1) - lgamma(layer - k + 1) - lgamma(n + 1)
        digits = int(logarithm / log(10))
        work = f"there are over 10^{digits} {what} with {n:,} nodes"
        limits.require(10 ** min(digits, 100), limits.RANGE_MEMBERS, work, _ADVICE)


def grown(
    n: int,
    candidates: Sequence[T],
    may_join: Callable[[tuple[T, ...], T], bool],
    form: Callable[[tuple[T, ...]], Hashable],
    what: str,
) -> Iterator[tuple[T, ...]]:
    """One set of `candidates` for each `form`, smallest first. Subsets of a wanted set must be wanted."""

    def may_grow(chosen: tuple[T, ...]) -> bool:
        return any(new not in chosen and may_join(chosen, new) for new in candidates)

    level: list[tuple[T, ...]] = [()]
    while level:
        yield from level
        steps = n * len(level) * len(candidates) if any(map(may_grow, level)) else 0
        work = f"the next {what} with {n:,} nodes take {steps:,} steps"
        limits.require(steps, limits.RANGE_STEPS, work, _ADVICE)
        found: dict[Hashable, tuple[T, ...]] = {}
        for chosen in level:
            for new in candidates:
                if new not in chosen and may_join(chosen, new):
                    found.setdefault(form((*chosen, new)), (*chosen, new))
            work = f"there are over {len(found):,} {what} of one size"
            limits.require(len(found), limits.ISOMORPHISM_CLASSES, work, _ADVICE)
        level = list(found.values())


def hypergraph_form(n: int, edges: Sequence[frozenset[int]]) -> Hashable:
    """It is the same for isomorphic hypergraphs without an empty edge, and for no others."""
    arcs = [(i, v) for i, edge in enumerate(edges, n) for v in edge]
    return canonical_edges(n + len(edges), arcs, directed=True)
