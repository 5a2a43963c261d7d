"""TSPLIB's ``.tsp`` and ``.atsp`` files (Reinelt 1991). Nodes keep their numbers, from 1."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.algebra.numbers import Number, exact, largest
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.text import FilePath, located
from facetlab.runtime.limits import require_graph

MAX_NODES = 2000
Place = tuple[float, ...]


def _att(p: Place, q: Place) -> int:
    return math.ceil(math.sqrt(((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2) / 10))


def _geo(p: Place, q: Place) -> int:
    """The format fixes π at 3.141592, and reads 16.47 as 16 degrees and 47 minutes."""
    lat_p, lon_p, lat_q, lon_q = (
        3.141592 * (int(a) + 5 * (a - int(a)) / 3) / 180 for a in (*p, *q)
    )
    turn, near, far = math.cos(lon_p - lon_q), math.cos(lat_p - lat_q), math.cos(lat_p + lat_q)
    return int(6378.388 * math.acos(min(((1 + turn) * near - (1 - turn) * far) / 2, 1)) + 1)


_DISTANCES: dict[str, Callable[[Place, Place], int]] = {
    "EUC_2D": lambda p, q: int(math.dist(p, q) + 0.5),
    "EUC_3D": lambda p, q: int(math.dist(p, q) + 0.5),
    "CEIL_2D": lambda p, q: math.ceil(math.dist(p, q)),
    "MAN_2D": lambda p, q: int(sum(abs(a - b) for a, b in zip(p, q)) + 0.5),
    "MAX_2D": lambda p, q: max(int(abs(a - b) + 0.5) for a, b in zip(p, q)),
    "ATT": _att,
    "GEO": _geo,
}


def read_tsplib(text: str, path: FilePath, decimals: Decimals) -> nx.Graph:
    """The complete graph, directed for ATSP, with the distances as ``weight``."""
    keys, sections = _parts(text, path, decimals)
    with located(path):
        kind, metric = keys.get("TYPE", "TSP"), keys.get("EDGE_WEIGHT_TYPE")
        if kind not in ("TSP", "ATSP"):
            raise InputError(f"its TYPE is {kind}, and only TSP and ATSP are read")
        for name in sections.keys() - {"NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA"}:
            raise InputError(f"{name}_SECTION is not supported")
        n = exact(keys.get("DIMENSION", 0))
        if not isinstance(n, int) or not 1 <= n <= MAX_NODES:
            raise InputError(f"DIMENSION must be given, and between 1 and {MAX_NODES}")
        require_graph(n, n * (n - 1) // 2)
        graph = nx.empty_graph(range(1, n + 1), nx.DiGraph if kind == "ATSP" else nx.Graph)
        if metric == "EXPLICIT":
            _add_matrix(graph, keys.get("EDGE_WEIGHT_FORMAT", ""), sections.get("EDGE_WEIGHT", []))
        elif metric in _DISTANCES:
            places = _places(n, sections.get("NODE_COORD", []), 3 if metric.endswith("3D") else 2)
            nx.set_node_attributes(graph, places, "pos")
            for u, v in combinations(graph, 2):
                ends = [(u, v), (v, u)] if graph.is_directed() else [(u, v)]
                graph.add_edges_from(ends, weight=_DISTANCES[metric](places[u], places[v]))
        else:
            raise InputError(
                f"EDGE_WEIGHT_TYPE is {metric}, not EXPLICIT or {', '.join(_DISTANCES)}"
            )
    return graph


def _parts(
    text: str, path: FilePath, decimals: Decimals
) -> tuple[dict[str, str], dict[str, list[Number]]]:
    keys: dict[str, str] = {}
    sections: dict[str, list[Number]] = {}
    numbers, are_weights = None, False
    for number, line in enumerate(text.upper().split("\n"), 1):
        if line.strip() == "EOF":
            break
        if match := re.match(r"\s*(\w+)_SECTION\s*:?", line):
            numbers, line = sections.setdefault(match[1], []), line[match.end() :]
            are_weights = match[1] == "EDGE_WEIGHT"
        elif match := re.match(r"\s*([A-Z_]+)\s*:\s*(\S*)", line):
            keys[match[1]], line = match[2], ""
        if numbers is not None:
            with located(path, number):
                numbers += map(decimals.number if are_weights else exact, line.split())
    return keys, sections


def _places(n: int, numbers: list[Number], size: int) -> dict[Any, Place]:
    rows = [numbers[i : i + size + 1] for i in range(0, len(numbers), size + 1)]
    if len(numbers) != n * (size + 1) or sorted(row[0] for row in rows) != [*range(1, n + 1)]:
        raise InputError(f"NODE_COORD_SECTION must give {size} coordinates for each of 1 to {n}")
    if largest(numbers) > 10**15:
        raise InputError("a coordinate is beyond 10^15")
    return {node: tuple(map(float, place)) for node, *place in rows}


def _cells(n: int, layout: str) -> Iterator[tuple[int, int]]:
    """A triangle by columns has the order of the other triangle by rows."""
    upper, diagonal = layout.startswith("UPPER") == layout.endswith("ROW"), "DIAG" in layout
    for u in range(1, n + 1):
        columns = range(u + 1 - diagonal, n + 1) if upper else range(1, u + diagonal)
        yield from ((u, v) for v in (range(1, n + 1) if layout == "FULL_MATRIX" else columns))


def _add_matrix(graph: nx.Graph, layout: str, numbers: list[Number]) -> None:
    is_triangle = re.fullmatch("(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout)
    if layout != "FULL_MATRIX" and (graph.is_directed() or not is_triangle):
        raise InputError(f"EDGE_WEIGHT_FORMAT {layout!r} is not a layout for this TYPE")
    cells = list(_cells(len(graph), layout))
    if len(cells) != len(numbers):
        raise InputError(f"{layout} needs {len(cells)} weights, and there are {len(numbers)}")
    for (u, v), weight in zip(cells, numbers):
        if graph.has_edge(u, v) and graph[u][v]["weight"] != weight:
            raise InputError(f"TYPE is TSP, but the weights of {v}-{u} and {u}-{v} differ")
        if u != v:
            graph.add_edge(u, v, weight=weight)
