"""Search trees for tours, trees, matchings, orderings and node sets.

Nodes are 0..n-1 and sets of nodes are bit masks. ``arcs[u][v]`` holds the bits that a solution
gains by going from u to v.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from facetlab.enumeration.search import Backtracking

Arcs = Sequence[Mapping[int, int]]


def mask(members: Iterable[int]) -> int:
    """A set of small integers as bits."""
    return sum(1 << member for member in set(members))


def bits(members: int) -> Iterator[int]:
    """The inverse of `mask`."""
    while members:
        yield (members & -members).bit_length() - 1
        members &= members - 1


def reach(neighbours: Sequence[int], start: int, allowed: int) -> int:
    """The nodes that paths from `start` reach inside `allowed`."""
    reached = fresh = start & allowed
    while fresh:
        node = fresh.bit_length() - 1
        found = neighbours[node] & allowed & ~reached
        reached |= found
        fresh = fresh ^ 1 << node | found
    return reached


def tours(arcs: Arcs, directed: bool) -> Backtracking:
    """Hamiltonian cycles. An undirected one is walked so that it ends on the higher neighbour."""
    neighbours = [mask(heads) for heads in arcs]
    homeward = mask(u for u, heads in enumerate(arcs) if 0 in heads)

    def children(node: int, left: int, last: int, code: int) -> Iterator[Any]:
        for v in bits(neighbours[node] & left):
            if rest := left ^ 1 << v:
                ends = last if directed or node else last >> v << v
                if ends & rest:
                    yield v, rest, ends, code | arcs[node][v]
            elif last >> v & 1 and (directed or node):
                yield code | arcs[node][v] | arcs[v][0]

    return Backtracking([(0, (1 << len(arcs)) - 2, homeward, 0)], children)


def trees(
    arcs: Arcs, roots: Mapping[int, int], groups: Sequence[int], exclusive: bool = False
) -> Backtracking:
    """Trees, grown away from one of `roots`, that meet each of `groups`: once if `exclusive`.

    `roots` maps each root to its own bits. A child takes one arc of the frontier and gives up the
    arcs after it, so no tree is grown twice.
    """
    neighbours = [mask(heads) for heads in arcs]
    taken = [1 << v for v in range(len(arcs))]
    for group in groups if exclusive else ():
        for v in bits(group):
            taken[v] = group

    def grow(v: int, free: int, frontier: Sequence[Any], missing: Sequence[int], code: int) -> Any:
        free &= ~taken[v]
        frontier = [arc for arc in (*frontier, *arcs[v].items()) if free >> arc[0] & 1]
        return free, frontier, [group for group in missing if not group >> v & 1], code

    def children(free: int, frontier: list[Any], missing: list[int], code: int) -> Iterator[Any]:
        if not missing:
            yield code
        reached = 0
        for i, (head, gain) in enumerate(frontier):
            reached |= reach(neighbours, 1 << head, free & ~reached)
            if all(group & reached for group in missing):
                yield grow(head, free, frontier[:i], missing, code | gain)

    everything = (1 << len(arcs)) - 1
    return Backtracking(
        [grow(v, everything, (), groups, code) for v, code in roots.items()], children
    )


def matchings(arcs: Arcs, perfect: bool) -> Backtracking:
    """Matchings: the lowest undecided node takes a partner or, unless `perfect`, stays single."""
    neighbours = [mask(heads) for heads in arcs]

    def children(left: int, code: int) -> Iterator[Any]:
        if not left:
            yield code
            return
        node, rest = next(bits(left)), left & (left - 1)
        if not perfect:
            yield rest, code
        for v in bits(neighbours[node] & rest):
            yield rest ^ 1 << v, code | arcs[node][v]

    return Backtracking([] if perfect and len(arcs) % 2 else [((1 << len(arcs)) - 1, 0)], children)


def orderings(arcs: Arcs) -> Backtracking:
    """Linear orders. Placing u next gains ``arcs[u][v]`` for each later v above u."""

    def children(left: int, code: int) -> Iterator[Any]:
        for u in bits(left):
            rest, gain = left ^ 1 << u, sum(arcs[u][v] for v in bits(left >> u + 1 << u + 1))
            yield (rest, code | gain) if rest else code

    return Backtracking([((1 << len(arcs)) - 1, 0)], children)


def xor_sums(vectors: Sequence[int]) -> Backtracking:
    """All sums modulo 2 of independent `vectors`."""

    def children(i: int, code: int) -> Iterable[Any]:
        return [code] if i == len(vectors) else [(i + 1, code), (i + 1, code ^ vectors[i])]

    return Backtracking([(0, 0)], children)


def stable_sets(neighbours: Sequence[int]) -> Backtracking:
    """Sets without an edge inside."""

    def children(allowed: int, chosen: int) -> Iterator[Any]:
        yield chosen
        for v in bits(allowed):
            yield allowed & ((1 << v) - 1) & ~neighbours[v], chosen | 1 << v

    return Backtracking([((1 << len(neighbours)) - 1, 0)], children)


def connected_sets(neighbours: Sequence[int], required: int) -> Backtracking:
    """Connected sets that contain `required`; the empty set too, if nothing is required."""

    def children(chosen: int, border: int, allowed: int) -> Iterator[Any]:
        if not required & ~chosen:
            yield chosen
        for v in bits(border & allowed):
            allowed ^= 1 << v
            grown = chosen | 1 << v
            if not required or not required & ~reach(neighbours, grown, allowed | grown):
                yield grown, (border if chosen else 0) | neighbours[v], allowed

    everything = (1 << len(neighbours)) - 1
    return Backtracking([(0, required & -required or everything, everything)], children)
