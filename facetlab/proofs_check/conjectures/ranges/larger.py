"""Settings outside a range, in every direction in which it is bounded.

A step is one more node, edge or entry, or the next value of a number. The settings that lie one step
outside and those that lie further out have none in common, and none is in the range.
"""

import inspect
import random
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice, pairwise
from math import lcm
from numbers import Rational, Real
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.numbers import exact
from facetlab.enumeration.hypergraphs import Hypergraph, hypergraph_form
from facetlab.enumeration.isomorphism import canonical_form
from facetlab.proofs_check.conjectures.ranges.base import Given, Maker, Product, Range, as_range
from facetlab.proofs_check.conjectures.ranges.digraphs import Digraphs
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs, is_k_connected
from facetlab.proofs_check.conjectures.ranges.hypergraphs import Hypergraphs
from facetlab.proofs_check.conjectures.ranges.settings import Setting, copied, size
from facetlab.proofs_check.conjectures.ranges.vectors import Vectors

_TRIES = 1500  # random draws for one direction
_DEPENDENT_VALUES = 10_000

# The graphs on which a formula most often breaks, and which chance rarely gives
_SERIES: dict[str, Callable[[int], nx.Graph]] = {
    "complete graphs": nx.complete_graph,
    "cycles": nx.cycle_graph,
    "wheels": nx.wheel_graph,
    "balanced complete bipartite graphs": lambda n: nx.turan_graph(n, min(n, 2)),
    "complements of cycles": lambda n: nx.complement(nx.cycle_graph(n)),
    "paths": nx.path_graph,
    "stars": lambda n: nx.star_graph(n - 1),
}
_DIRECTED_SERIES: list[Callable[[int], nx.DiGraph]] = [
    partial(nx.complete_graph, create_using=nx.DiGraph),
    partial(nx.cycle_graph, create_using=nx.DiGraph),
    lambda n: nx.DiGraph(list(nx.complete_graph(n).edges)),
]


class Direction(NamedTuple):
    """Some `members` outside a range, the extreme ones first, and `words` that say where they lie."""

    words: str
    members: list[Any]


def larger(
    source: Range, own: Sequence[Setting], maker: Maker, is_far: bool, count: int
) -> tuple[list[Direction], list[str]]:
    """About `count` settings that lie one step outside `source`, or further if it `is_far`.

    `own` are the settings of `source`. It also gives the names of the parameters that cannot grow.

    >>> from facetlab import Grid
    >>> grid, maker = Grid(T=range(2, 5), gap=[1, 2], mode=["on"]), lambda T, gap, mode: None
    >>> directions, fixed = larger(grid, [*grid.settings(maker)], maker, False, 30)
    >>> [direction.words for direction in directions], fixed
    (['T = 5', 'gap = 3', 'all of these at once'], ['mode'])
    """
    if not own:
        return [], []
    rows = [setting.parameters(maker) for setting in own]
    axes = _axes(source, rows[0])
    growing = {}
    for name, axis in axes.items():
        values = [row[name] for row in rows if name in row]
        # One value among other parameters is a choice, and no bound.
        is_listed = axis is None or isinstance(axis, Given)
        is_chosen = len(axes) > 1 and is_listed and len({*map(_form, values)}) == 1
        some = [] if callable(axis) or is_chosen else _growths(name, axis, values, is_far, count)
        if some:
            growing[name] = some

    # One parameter grows while the others stay in the range. Then all grow together.
    plans = [(one.words, {name: one.members}) for name, some in growing.items() for one in some]
    if len(growing) > 1:
        plans.append(("all of these at once", {k: some[0].members for k, some in growing.items()}))
    rng, seen, found = random.Random(is_far), {_form([*row.values()]) for row in rows}, []
    for words, changes in plans:
        settings: list[Setting] = []
        for i in range(5 * count if all(changes.values()) else 0):
            k = rng.randrange(len(own)) if i else -1
            row = rows[k] | {name: some[i % len(some)] for name, some in changes.items()}
            if _follow(row, axes, rng) and (form := _form([*row.values()])) not in seen:
                seen.add(form)
                settings.append(own[k].changed({n: copied(a) for n, a in row.items()}, maker))
            if len(settings) > count // len(plans):
                break
        found.append(Direction(words, settings))
    return found, [name for name in axes if name not in growing]


def _axes(source: Range, names: Iterable[str]) -> dict[str, Any]:
    """For each parameter its range, or a function of others, or None if its values are just listed."""
    names = list(names)
    if isinstance(source, Product):
        by_place = iter(names)
        return {name or next(by_place): axis for name, axis in source.axes}
    return dict.fromkeys(names, source if len(names) == 1 else None)


def _follow(row: dict[str, Any], axes: dict[str, Any], rng: random.Random) -> bool:
    """Draw anew the parameters that are functions of others, and say whether each has a value."""
    for name, axis in axes.items():
        if callable(axis):
            wanted = inspect.signature(axis).parameters.values()
            try:
                given = axis(**{p.name: row[p.name] for p in wanted if p.default is p.empty})
                row[name] = rng.choice([*islice(as_range(given), _DEPENDENT_VALUES)])
            except Exception:  # it has no value there, and was never promised to
                return False
    return True


def _form(value: Any) -> Hashable:
    """It is the same for equal values, and for isomorphic ones."""
    if isinstance(value, nx.Graph):
        return repr([*value.edges]) if value.is_multigraph() else canonical_form(value)
    if isinstance(value, Hypergraph):
        edges = [frozenset(map(value.nodes.index, edge)) for edge in value.edges]
        return len(value.nodes), hypergraph_form(len(value.nodes), edges)
    return tuple(map(_form, value)) if isinstance(value, list | tuple) else repr(value)


def _growths(name: str, axis: Any, values: list[Any], is_far: bool, count: int) -> list[Direction]:
    """Larger values of one parameter, which has these `values` in the range."""
    step = 2 if is_far else 1
    if isinstance(axis, Graphs | Digraphs | Hypergraphs):
        return _structures(axis, step, count)
    if isinstance(axis, Constructed):
        bound = axis.max_nodes + step
        graphs = [graph for graph in axis.with_nodes(bound) if len(graph) == bound]
        return [Direction(f"{axis.description} with {bound} nodes", graphs[::-1][:count])]
    if all(isinstance(value, nx.Graph) for value in values):
        return _like_graphs(values, step, count)
    if all(isinstance(value, Hypergraph) for value in values):
        nodes, edges = (max(len(getattr(h, part)) for h in values) for part in ("nodes", "edges"))
        least = min((len(edge) for h in values for edge in h.edges), default=1)
        return _structures(Hypergraphs(nodes, max_edges=edges, min_size=least), step, count)
    if all(map(_is_number, values)):
        return [_numbers(name, sorted(set(values)), is_far)]
    if all(isinstance(v, list | tuple) and all(map(_is_number, v)) for v in values) and any(values):
        return _vectors(name, axis, values, step, count)
    return []


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _numbers(name: str, values: list[Any], is_far: bool) -> Direction:
    """A progression goes on. The far values are two, so that both parities occur."""
    gaps = {b - a for a, b in pairwise(values)} or {1}
    is_progression = len(gaps) == 1 and len(values) > 2
    gap = min(gaps) if is_progression or any(value % 1 for value in values) else 1
    more = [values[-1] + step * gap for step in ((2, 3) if is_far else (1,))]
    return Direction(f"{name} = {' or '.join(map(str, more))}", more)


def _vectors(name: str, axis: Any, values: list[Any], step: int, count: int) -> list[Direction]:
    """Longer vectors, vectors with a larger entry, and both."""
    is_range = isinstance(axis, Vectors)
    entries = sorted({exact(a) for vector in values for a in vector})
    length = axis.max_length if is_range else max(map(len, values))
    shortest = max(min(map(len, values)), 1)
    unit = Fraction(1, lcm(*(a.denominator for a in entries if isinstance(a, Rational))))
    width = max(entries[-1] - entries[0], 2 * unit)
    low, high = entries[-1] + (step - 1) * width, entries[-1] + step * width
    least, rng = entries[0], random.Random(step)
    if not is_range:  # a list gives examples and no bounds, so entries also get smaller and finer
        unit /= step + 1 if unit < 1 else 1
        least = least - step * width if least < 0 else min(least, unit)

    def between(first: Any, last: Any) -> Any:
        return exact(first + unit * rng.randint(0, int((last - first) / unit)))

    def draw(size: int, is_higher: bool) -> Any:
        vector = rng.choices(entries, k=size)
        if is_higher:
            others = ([a, between(least, entries[0]), between(least, high)] for a in vector)
            vector = [*map(rng.choice, others)]
            vector[rng.randrange(size)] = between(low + unit, high)
        kind = list if isinstance(values[0], list) else tuple
        return kind(sorted(vector) if is_range and axis.sorted else vector)

    longer = [draw(length + step, i % 2 == 1) for i in range(count)]
    higher = [draw(rng.randint(max(shortest, length - 1), length), True) for _ in range(count)]
    return [
        Direction(f"{name} with {length + step} entries", longer),
        Direction(f"{name} with entries from {exact(least)} to {exact(high)}", higher),
    ]


def _structures(source: Any, step: int, count: int) -> list[Direction]:
    """More nodes, more edges, and larger hyperedges. The filters that name a class stay."""
    n, key = source.max_nodes, "max_arcs" if isinstance(source, Digraphs) else "max_edges"
    most = getattr(source, key)
    if isinstance(source, Hypergraphs):
        free: Any = replace(source, max_edges=None if most is None else most + step)
    else:
        free = replace(source, **{key: None}, random_graphs=0)
    wider = replace(free, min_nodes=n + step, max_nodes=n + step)
    found = [Direction(str(wider), _drawn(wider, count, n + step, lambda _: True))]

    if most is not None:
        if step == 1:
            words, wanted = f"{most + 1}", lambda g: len(g.edges) == most + 1
        else:
            words, wanted = f"over {most + 1}", lambda g: len(g.edges) > most + 1
        if denser := _drawn(free, count, n, wanted):
            found.append(Direction(f"{n} nodes and {words} {key.removeprefix('max_')}", denser))
    if isinstance(source, Hypergraphs) and source.max_size not in (None, source.min_size):
        rank = source.max_size + step
        free = replace(free, max_size=rank)
        higher = _drawn(free, count, max(n, rank), lambda h: rank in map(len, h.edges))
        found.append(Direction(f"an edge of {rank} nodes", higher))
    return found


def _drawn(source: Any, count: int, n: int, wanted: Callable[[Any], bool]) -> list[Any]:
    """Up to `count` members with `n` nodes: the densest, then those of the named series, and then any."""
    series = {Graphs: _SERIES.values(), Digraphs: _DIRECTED_SERIES}.get(type(source), ())
    named = [graph for graph in (make(n) for make in series if n > 2) if source.admits(graph)]
    found: dict[Hashable, Any] = {}
    for member in filter(wanted, chain(named, source.drawn(n, _TRIES))):
        found.setdefault(_form(member), member)
        if len(found) == count:
            break
    members = [*found.values()]
    densest = max(members, key=size, default=None)
    return sorted(members, key=lambda member: member is not densest)


def _like_graphs(graphs: list[nx.Graph], step: int, count: int) -> list[Direction]:
    """For listed graphs: the next of their series, or else larger ones of the classes that all are in."""
    n = max(map(len, graphs))
    has_data = any(data for g in graphs for *_, data in [*g.nodes.data(), *g.edges.data()])
    if has_data or any(graph.is_multigraph() or not graph for graph in graphs):
        return []
    if any(graph.is_directed() for graph in graphs):
        kind: Any = Digraphs
        filters = ["connected", "strongly_connected", "acyclic", "oriented", "tournaments"]
    else:
        for words, make in _SERIES.items():
            if all(nx.is_isomorphic(graph, make(len(graph))) for graph in graphs):
                return [Direction(f"{words} with {n + step} nodes", [make(n + step)])]
        kind, filters = Graphs, ["connected", "bipartite", "trees"]
    shared: dict[str, Any] = {k: all(map(kind(**{k: True}).admits, graphs)) for k in filters}
    if kind is Graphs and all(is_k_connected(graph, 2) for graph in graphs):
        shared["node_connectivity"] = 2
    return _structures(kind(n, **shared), step, count)
