"""P(G,k) of a multigraph: the polytope of the bounds, the cuts and the node cuts.

A set of edges is a mask, with one bit for each place in the list of edges.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache, reduce
from math import lcm
from operator import or_
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.linear import rank
from facetlab.algebra.numbers import Number, Row
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import witness_text
from facetlab.polytopes.polytope import Polytope
from facetlab.proofs_check.conjectures.facts import Failure


class Edge(NamedTuple):
    """An edge from `u` to `v`. It keeps its `name` when nodes are contracted."""

    u: Any
    v: Any
    name: tuple[Any, ...]

    def __str__(self) -> str:
        u, v, *copy = self.name
        return f"{u}-{v} (second copy)" if copy else f"{u}-{v}"


Solution = dict[Edge, Number]


def edges_of(problem: Any) -> list[Edge]:
    """Each is named by its ends."""
    return [Edge(u, v, (u, v)) for u, v in problem.edges]


def contracted(x: Solution, W: Collection[Any]) -> Solution:
    """x on the graph in which W has become its least node. Parallel edges are kept."""

    def image(v: Any) -> Any:
        return min(W) if v in W else v

    moved = {Edge(image(e.u), image(e.v), e.name): a for e, a in x.items()}
    return {e: a for e, a in moved.items() if e.u != e.v}


def is_fractional(x: Solution) -> bool:
    """Whether some value is neither 0 nor 1."""
    return any(0 < a < 1 for a in x.values())


def solution_text(x: Solution) -> str:
    """The edges, by their value."""
    groups = ((a, ", ".join(str(e) for e in x if x[e] == a)) for a in sorted({*x.values()}))
    return "; ".join(f"{a} on {edges}" for a, edges in groups)


@lru_cache(maxsize=32)
def cuts(nodes: tuple[Any, ...], edges: tuple[Edge, ...], k: int) -> dict[int, frozenset[Any]]:
    """Each cut of a graph G - Z with |Z| < k, and a smallest Z that gives it."""
    star = {v: _mask(v in edge[:2] for edge in edges) for v in nodes}
    found: dict[int, frozenset[Any]] = {}
    for Z in reversed([*subsets(nodes, 0, k - 1)]):
        gone, masks = reduce(or_, (star[z] for z in Z), 0), [0]
        for around in [star[v] & ~gone for v in nodes if v not in Z][1:]:
            masks += [mask ^ around for mask in masks]
        found.update(dict.fromkeys(masks[1:], Z))
    return found


def extreme_points(
    nodes: Iterable[Any], edges: Iterable[Edge], k: int, ones: Collection[Edge] = ()
) -> list[Solution]:
    """Those of P(G,k) that are 1 on the edges `ones`."""
    listed = tuple(edges)
    needs = {cut: k - len(Z) for cut, Z in cuts(tuple(nodes), listed, k).items()}
    if any(cut.bit_count() < need for cut, need in needs.items()):
        return []
    forced = (cut for cut, need in needs.items() if cut.bit_count() == need)
    fixed = reduce(or_, forced, _mask(edge in ones for edge in listed))
    left = {(cut & ~fixed, need - (cut & fixed).bit_count()) for cut, need in needs.items()}
    free = [j for j in range(len(listed)) if not fixed >> j & 1]
    points = Polytope(inequalities=_rows(left, free), engine="builtin").vertices() if free else [()]
    return [
        dict.fromkeys(listed, 1) | {listed[j]: a for j, a in zip(free, point)}
        for point in sorted(points)
    ]


def slacks(nodes: Iterable[Any], x: Solution, k: int) -> Iterator[tuple[int, int]]:
    """Each cut, with a number that has the sign of its slack at x."""
    scale = lcm(*(a.denominator for a in x.values()))
    levels = [(int(a * scale), _mask(b == a for b in x.values())) for a in {*x.values()}]
    for cut, Z in cuts(tuple(nodes), tuple(x), k).items():
        yield cut, sum(a * (cut & at).bit_count() for a, at in levels) - scale * (k - len(Z))


def is_feasible(nodes: Iterable[Any], x: Solution, k: int) -> bool:
    """Whether x, which is between 0 and 1, lies in P(G,k)."""
    return all(slack >= 0 for _, slack in slacks(nodes, x, k))


def is_extreme(nodes: Iterable[Any], x: Solution, k: int) -> bool:
    """Whether x is feasible, and its tight cuts determine its fractional values."""
    close = {cut: slack for cut, slack in slacks(nodes, x, k) if slack <= 0}
    free = [j for j, a in enumerate(x.values()) if 0 < a < 1]
    rows = {tuple(cut >> j & 1 for j in free) for cut in close}
    return not any(close.values()) and (not free or rank([*rows]) == len(free))


def not_extreme(nodes: Collection[Any], x: Solution, k: int, witness: str) -> Failure | None:
    """Why x is no extreme point of P(G',k): a cut that it violates, or the face that it is inside."""
    if is_extreme(nodes, x, k):
        return None
    space, deleted = Space(Variable("x", e.name) for e in x), cuts(tuple(nodes), tuple(x), k)
    worst, slack = min(slacks(nodes, x, k), key=lambda pair: (pair[1], len(deleted[pair[0]])))
    if slack < 0:
        crossing, Z = [e for j, e in enumerate(x) if worst >> j & 1], deleted[worst]
        reason = (
            f"x' is not even in P(G',k). In G' - Z with Z = {witness_text(Z)}, the edges "
            f"{{{', '.join(map(str, crossing))}}} are a cut, of weight "
            f"{sum(x[e] for e in crossing)} where k - |Z| = {k - len(Z)} is needed."
        )
        row = Expression({Variable("x", e.name): 1 for e in crossing}) >= k - len(Z)
        point = Polytope([[*x.values()]], space=space, engine="builtin")
        return Failure.violated(reason, witness, row, point)

    def tight(y: Solution) -> set[int]:
        return {cut for cut, slack in slacks(nodes, y, k) if not slack}

    on_face, at_one = tight(x), [e for e in x if x[e] == 1]
    corners = [
        y
        for y in extreme_points(nodes, x, k, at_one)
        if all(x[e] or not y[e] for e in x) and tight(y) >= on_face
    ]
    loose = next(e for e in x if corners[0][e] != corners[1][e])
    around = " and ".join(
        f"({solution_text({e: y[e] for e in x if 0 < x[e] < 1})})" for y in corners
    )
    reason = (
        f"x' = ({solution_text(x)}) is no extreme point of P(G',k). It lies strictly between those "
        f"that have {around} in the place of its fractions. The verdict is on the face that they span, "
        f"where the edge {loose} can fall below its value in x'."
    )
    face = Polytope([[*y.values()] for y in corners], space=space, engine="builtin")
    row = space.term(Variable("x", loose.name)) >= x[loose]
    return Failure.violated(reason, witness, row, face)


def _mask(bits: Iterable[bool]) -> int:
    return sum(bit << j for j, bit in enumerate(bits))


def _rows(needs: Iterable[tuple[int, int]], places: Collection[int]) -> list[Row]:
    """The bounds on the edges at `places`, and the cuts that no cut inside them implies."""
    kept: list[tuple[int, int]] = []
    for cut, need in sorted((p for p in needs if p[1] > 0), key=lambda p: (p[0], -p[1])):
        if not any(inner & cut == inner and more >= need for inner, more in kept):
            kept.append((cut, need))
    lower = [(0, *(int(i == j) for j in places)) for i in places]
    upper = [(1, *(-int(i == j) for j in places)) for i in places]
    return [*lower, *upper, *((-need, *(cut >> j & 1 for j in places)) for cut, need in kept)]
