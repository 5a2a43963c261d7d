"""GraphML and GML, through networkx. Numbers reach it as text, so that they stay exact."""

import re
from collections.abc import Callable
from typing import Any

import networkx as nx

from facetlab.algebra.labels import label_text, word_label
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.text import FilePath, located, note

_WEIGHTS = ("weight", "cost", "length", "distance")
_DRAWING = {"id", "label", "name", "graphics", "x", "y", "size", "r", "g", "b"}


def read_graphml(text: str, path: FilePath, decimals: Decimals) -> nx.Graph:
    """Nodes are named by their ids."""
    with located(path):
        if "<!ENTITY" in text:
            raise InputError("XML entities are not supported")
        if (count := len(re.findall(r"<graph[\s>]", text))) != 1:
            raise InputError(f"it holds {count} graphs, and one is needed")
        text = re.sub(r"""attr\.type=["'](double|float)["']""", 'attr.type="string"', text.lstrip())
        # Two edges with the same id and ends would be taken for one.
        text = re.sub(r"""(<edge\s[^<>]{0,1000}?)\bid=""", r"\1ignored=", text)
        graph = _parsed("GraphML", lambda: nx.parse_graphml(text, force_multigraph=True))
        return _simple(graph, {v: word_label(v) for v in graph}, path, decimals)


def read_gml(text: str, path: FilePath, decimals: Decimals) -> nx.Graph:
    """Nodes are named by their labels if each has its own, and otherwise by their ids."""
    number = rf"\b((?i:{'|'.join(_WEIGHTS)}))[ \t]+([-+.0-9][-+.0-9eE]*)"
    text = re.sub(rf'("[^"]*")|{number}', lambda m: m[1] or f'{m[2]} "{m[3]}"', text)
    with located(path):
        graph = _parsed("GML", lambda: nx.parse_gml(text, label=None))
        given = graph.nodes(data="label")
        labels = {v: word_label(str(label)) for v, label in given if label is not None}
        names = labels if len(set(labels.values())) == len(graph) else {v: v for v in graph}
        return _simple(graph, names, path, decimals)


def _parsed(name: str, parse: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        return parse()
    except Exception as error:  # networkx lets many kinds through on a damaged file
        raise InputError(f"it is not valid {name}: {str(error)[:200]}") from None


def without_parallels(graph: nx.Graph) -> nx.Graph:
    """`graph` as a simple one, if it is."""
    for u, v in graph.edges():
        if graph.number_of_edges(u, v) > 1:
            edge = f"{label_text(u)}-{label_text(v)}"
            raise InputError(
                f"the edge {edge} is listed twice, and parallel edges are not supported"
            )
    return (nx.DiGraph if graph.is_directed() else nx.Graph)(graph)


def _simple(given: nx.Graph, names: dict[Any, Any], path: FilePath, decimals: Decimals) -> nx.Graph:
    source = without_parallels(nx.relabel_nodes(given, names))
    graph = nx.empty_graph(list(source), type(source))
    graph.add_edges_from(source.edges)
    for kind in ("node", "edge"):
        old, new = (g.nodes if kind == "node" else g.edges for g in (source, graph))
        default = given.graph.get(f"{kind}_default")
        data = {item: (default if isinstance(default, dict) else {}) | old[item] for item in old}
        keys = {str(key).lower(): key for values in data.values() for key in values}
        if (key := next((keys[word] for word in _WEIGHTS if word in keys), None)) is None:
            if unused := keys.keys() - _DRAWING:
                others = ", ".join(sorted(unused))
                note(path, f"{kind}s have no weight, and these are not used: {others}")
            continue
        for item, values in data.items():
            if key not in values:
                raise InputError(f"the {kind} {label_text(item)} has no {key}, and others have")
            new[item]["weight"] = decimals.number(values[key])
    return graph
