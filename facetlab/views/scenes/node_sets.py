"""The sets of nodes that a picture shades: those of a witness, or those of a typed inequality."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import fields
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.labels import set_text
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.inequalities.readable import Readable
from facetlab.views.pictures.captions import abridged_sets
from facetlab.views.scenes.geometry import clipped, outline
from facetlab.views.scenes.shapes import TINT, Area, Colour, Scene, Style, Swatch

_BORDERS = [
    Style(Colour.GREEN, 0.09),
    Style(Colour.PURPLE, 0.09, (0.6, 0.3)),
    Style(Colour.GOLD, 0.13, (0.13, 0.22)),
    Style(Colour.SLATE, 0.09, (1.3, 0.35)),
]
_MARGIN, _HOLE = 1.7, 1.6


class NodeSet(NamedTuple):
    """Sets of one `name`, such as the teeth of a comb, look alike."""

    name: str
    nodes: frozenset[Any]


def node_sets(problem: Any, row: Inequality | Family | None) -> list[NodeSet]:
    """Those of a member's witness if it has any, and otherwise those that its text sums over."""
    if isinstance(row, Family):
        own = [] if isinstance(row, Readable) else list(_of_witness(row, problem.graph.place))
        return own or node_sets(problem, row.inequality())
    found: dict[frozenset[Any], NodeSet] = {}
    for name, labels in row.typed.sets if row is not None and row.typed else ():
        if nodes := _nodes(problem, labels):
            words = f"the set {name or abridged_sets(set_text(labels), 20)}"
            found.setdefault(nodes, NodeSet(words, nodes))
    return list(found.values())


def shade(scene: Scene, sets: list[NodeSet], at: dict[Any, complex]) -> None:
    """Add an area for each set, with a hole round every node that lies in it and is no member."""
    names = list(dict.fromkeys(name for name, _ in sets))
    is_named = len(names) <= len(_BORDERS)
    for i, (name, nodes) in enumerate(sets):
        border = _BORDERS[names.index(name) if is_named else 0]
        overlaps = sum(not nodes.isdisjoint(other.nodes) for other in sets[:i])
        corners = outline((at[v] for v in nodes), _MARGIN + 0.3 * (overlaps % 3))
        strangers = (p for v, p in at.items() if v not in nodes)
        holes = [hole for p in strangers if (hole := _hole(p, corners))]
        scene.areas.append(Area(corners, holes, border.colour, border))
        scene.explain(Swatch("patch", border.colour, border, TINT), name if is_named else "a set")


def _hole(centre: complex, corners: list[complex]) -> list[complex]:
    """Empty if the node does not reach into the area."""
    reaches = clipped(outline([centre], 1), corners)
    return reaches and clipped(outline([centre], _HOLE), corners)


def _nodes(problem: Any, labels: Collection[Hashable]) -> frozenset[Any]:
    """Empty for a set of something else, such as edges."""
    try:
        return problem.graph.node_set(labels)
    except InputError:
        return frozenset()


def _of_witness(member: Family, nodes: Collection[Hashable]) -> Iterator[NodeSet]:
    for part in fields(member)[1:]:
        value = getattr(member, part.name)
        for S in value if isinstance(value, tuple) else [value]:
            is_of_nodes = isinstance(S, frozenset) and all(v in nodes for v in S)
            if is_of_nodes and S and part.name != "deleted":
                yield NodeSet(f"witness: {part.name.replace('_', ' ')}", S)
