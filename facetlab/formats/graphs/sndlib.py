"""SNDlib's native format (Orlowski et al. 2010)."""

import math
import re

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import exact, largest
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located, note

_EARTH_KM = 6371


def read_sndlib(text: str, path: FilePath) -> nx.Graph:
    """The links, with their rounded length as ``weight``, and the pairs of ``demands``.

    Links between the same two nodes are one edge. Lengths are kilometres on the globe if every
    coordinate can be a longitude and a latitude, and distances in the plane otherwise.
    """
    graph, section, demands, links = nx.Graph(), "", {}, 0
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0].strip()
        if match := re.fullmatch(r"(META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS)\s*\(", line):
            section = match[1]
        elif line not in ("", ")") and section in ("NODES", "LINKS", "DEMANDS"):
            with located(path, number):
                if not (match := re.match(r"([^\s(]+)\s*\(\s*(\S+)\s+([^\s)]+)\s*\)", line)):
                    raise InputError("expected a name and two values in brackets")
                name, *ends = map(word_label, match.groups())
                if section == "NODES":
                    if largest(map(exact, ends)) > 10**15:
                        raise InputError("a coordinate is beyond 10^15")
                    graph.add_node(name, pos=tuple(float(exact(value)) for value in ends))
                elif not all(end in graph for end in ends):
                    raise InputError(f"{name} names a node that is not in NODES")
                elif section == "LINKS":
                    graph.add_edge(*ends)
                    links += 1
                else:
                    demands[frozenset(ends)] = tuple(ends)
    if links > graph.size():
        note(path, f"{links} links join {graph.size()} pairs of nodes, and each pair is one edge")
    places = dict(graph.nodes(data="pos"))
    on_globe = all(abs(x) <= 180 and abs(y) <= 90 for x, y in places.values())
    for u, v, data in graph.edges(data=True):
        data["weight"] = round((_great_circle if on_globe else math.dist)(places[u], places[v]))
    if demands:
        graph.graph["demands"] = list(demands.values())
    return graph


def _great_circle(p: tuple[float, float], q: tuple[float, float]) -> float:
    lon_p, lat_p, lon_q, lat_q = map(math.radians, (*p, *q))
    across = math.cos(lat_p) * math.cos(lat_q) * math.sin((lon_p - lon_q) / 2) ** 2
    return 2 * _EARTH_KM * math.asin(min(math.sqrt(math.sin((lat_p - lat_q) / 2) ** 2 + across), 1))
