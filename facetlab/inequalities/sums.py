"""The sums of variables that papers have a notation for, and that may shorten a given row."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.labels import label_text
from facetlab.algebra.numbers import Row
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import subsets

_MOST_CLASSES = 10  # of indices, of which all unions are tried
_PAIRED_CLASSES = 7  # of which all pairs of unions are
Labels = tuple[Hashable, ...]


class Sum(NamedTuple):
    """A `pattern` with a place for each of its `sets`, the `columns` that it adds, and its `cost`.

    A single variable costs 1.
    """

    pattern: str
    sets: tuple[Labels, ...]
    columns: tuple[int, ...]
    cost: float


class _Shape(NamedTuple):
    """The same for any letter. `counts` takes a variable's indices."""

    pattern: str
    cost: float
    counts: Callable[..., bool]
    sets: tuple[Labels, ...] = ()


def singles(space: Space) -> list[Sum]:
    """Each variable."""
    return [Sum(_escaped(str(v)), (), (j,), 1) for v, j in space.column.items()]


def sums(space: Space, row: Row) -> list[Sum]:
    """The cheapest way to write each sum. One that names a set has three variables or more."""
    found: dict[tuple[int, ...], Sum] = {}
    for name, letter in space.letters.items():
        graph = space.graph.graph if space.graph is not None and letter.kind else None
        column = {v.indices: space.column[v] for v in letter.variables.values()}
        for pattern, cost, counts, sets in _shapes(
            letter, graph, {k: row[1 + j] for k, j in column.items()}
        ):
            columns = tuple(j for key, j in column.items() if counts(*key))
            is_new = columns not in found or cost < found[columns].cost
            if is_new and len(columns) > (2 if cost > 1.3 else 1):
                found[columns] = Sum(_escaped(name) + pattern, sets, columns, cost)
    return [*found.values()]


def _shapes(letter: Any, graph: Any, value: Mapping[Labels, int]) -> Iterator[_Shape]:
    arity = len(next(iter(value), ()))
    if arity == 1:
        yield from _on_one_index(value, graph)
    elif letter.is_on_pairs and all(u != v for u, v in value):
        if getattr(letter, "reverse", "") != "complement":
            both_ways = any(key[::-1] in value for key in value)
            yield from _on_pairs(value, both_ways if graph is None else graph.is_directed())
        if graph is None and len(letter.written) == len(letter):  # x[v,*] would count both ways
            yield from _over_indices(value, arity)
    elif arity > 1 and letter.kind is None:
        yield from _over_indices(value, arity)


def _on_one_index(value: Mapping[Labels, int], graph: Any) -> Iterator[_Shape]:
    yield _Shape("[*]" if graph is None else "(V)", 1, lambda _: True)
    for c in sorted({*value.values()} - {0}):
        S = tuple(v for (v,), a in value.items() if a == c)
        yield _Shape("({})", 1.4, S.__contains__, (S,))
    for v in () if graph is None or graph.is_directed() else graph:
        yield _Shape(f"(N[{_label(v)}])", 1.35, {v, *graph[v]}.__contains__)
        yield _Shape(f"(N({_label(v)}))", 1.38, graph[v].__contains__)


def _over_indices(value: Mapping[Labels, int], arity: int) -> Iterator[_Shape]:
    """Such as x[*,2]."""

    def fits(wanted: Sequence[Any], *key: Hashable) -> bool:
        return all(a is None or a == b for a, b in zip(wanted, key))

    for free in subsets(range(arity), 1):
        used = (key for key in value if value[key])
        for wanted in dict.fromkeys(
            tuple(None if i in free else a for i, a in enumerate(k)) for k in used
        ):
            shown = ",".join("*" if a is None else _label(a) for a in wanted)
            yield _Shape(f"[{shown}]", 1.1, partial(fits, wanted))


def _on_pairs(given: Mapping[Labels, int], has_arcs: bool) -> Iterator[_Shape]:
    """Sums over edges or arcs."""
    nodes: list[Any] = list(dict.fromkeys(v for key in given for v in key))
    nodes = sorted(nodes) if all(type(v) is int for v in nodes) else nodes
    value = {key[::-1]: c * (not has_arcs) for key, c in given.items()} | dict(given)
    first = _alike(nodes, value)
    classes = list(dict.fromkeys(first.values()))
    unions = subsets(classes, 1, None if len(classes) <= _MOST_CLASSES else 2)
    sets = [tuple(v for v in nodes if first[v] in chosen) for chosen in unions]

    yield _Shape("(A)" if has_arcs else "(E)", 1, lambda *_: True)
    for S in sets:
        rest, small = {*nodes} - {*S}, 0.002 * len(S) + 0.0001 * nodes.index(S[0])
        yield _Shape("(E({}))", 1.4 + small, partial(_leads, S, S), (S,))
        shown, named = (_label(S[0]), ()) if len(S) == 1 else ("{}", (S,))
        directed = {"+": partial(_leads, S, rest), "-": partial(_leads, rest, S)}
        for sign, test in (directed if has_arcs else {"": partial(_joins, S, rest)}).items():
            yield _Shape(f"(delta{sign}({shown}))", 1.2 + 0.15 * len(named) + small, test, named)
    if has_arcs:
        return
    for S, T in combinations(sets, 2) if len(classes) <= _PAIRED_CLASSES else ():
        if set(S).isdisjoint(T):
            yield _Shape("({}:{})", 1.8 + 0.002 * len(S + T), partial(_joins, S, T), (S, T))
    zeros = nx.empty_graph(nodes)
    zeros.add_edges_from(key for key in given if not given[key])
    parts = tuple(tuple(v for v in nodes if v in part) for part in nx.connected_components(zeros))
    if len(parts) > 2:
        part = {v: i for i, S in enumerate(parts) for v in S}
        places = ",".join(["{}"] * len(parts))
        yield _Shape(f"(delta({places}))", 1.7, lambda u, v: part[u] != part[v], parts)


def _alike(nodes: Sequence[Hashable], value: Mapping[Labels, int]) -> dict[Hashable, Hashable]:
    """For each node of a large graph, the first that the row cannot tell from it."""

    def profile(u: Hashable, v: Hashable) -> list[tuple[int, int]]:
        return [(value.get((u, w), 0), value.get((w, u), 0)) for w in nodes if w not in (u, v)]

    if len(nodes) <= 8:
        return dict(zip(nodes, nodes))
    return {v: next(u for u in nodes if profile(u, v) == profile(v, u)) for v in nodes}


def _leads(S: Any, T: Any, u: Hashable, v: Hashable) -> bool:
    return u in S and v in T


def _joins(S: Any, T: Any, u: Hashable, v: Hashable) -> bool:
    return _leads(S, T, u, v) or _leads(S, T, v, u)


def _label(v: Hashable) -> str:
    return _escaped(label_text(v))


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
