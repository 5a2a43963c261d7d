"""From the text of flags to the arguments of a problem, and back."""

import inspect
import re
from collections.abc import Iterator, Mapping
from itertools import chain, permutations
from typing import Any

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.enumeration.isomorphism import canonical_form
from facetlab.errors import InputError
from facetlab.models.instances import Instance, described
from facetlab.models.parameters.makers import Maker, make, parameters, title
from facetlab.models.parameters.values import read_argument, value_text
from facetlab.problems import Problem
from facetlab.problems.edge_lists import edge_text
from facetlab.problems.options import options_named, own_option, read_option

_GRAPH_NAMES = ("graph", "G", "g", "digraph", "D")


def build(
    maker: Maker,
    graph: nx.Graph | None,
    options: Mapping[str, str],
    settings: Mapping[str, str | nx.Graph] | None = None,
) -> Any:
    """What `maker` makes of a `graph`, the text of flags such as ``--k``, and that of ``--set``."""
    made = make(maker, **arguments_of(maker, graph, options, settings or {}))
    if not isinstance(made, Instance):
        slip = "None; is a return missing?" if made is None else f"a {type(made).__name__}"
        raise InputError(f"{title(maker)} must return a model or a problem, and gave {slip}")
    return made


def arguments_of(
    maker: Maker,
    graph: nx.Graph | None,
    options: Mapping[str, str],
    settings: Mapping[str, str | nx.Graph],
) -> dict[str, Any]:
    """The arguments of that call."""
    name, every = title(maker), parameters(maker).values()
    taken = {p.name: p for p in every if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    arguments: dict[str, Any] = {}
    place = graph_parameter(maker)
    if graph is not None:
        if place is None:
            raise InputError(
                f"{name} does not take --graph; it has: {', '.join(taken) or 'nothing'}"
            )
        arguments[place] = graph
    for option, text in options.items():
        if option not in taken or not options_named(option):
            raise InputError(f"{name} does not take --{option}")
        arguments[option] = read_option(maker, option, text, has_graph=place is not None)
    for option, value in settings.items():
        if option in arguments:
            raise InputError(f"{option} is given twice")
        if option not in taken and not any(p.kind is p.VAR_KEYWORD for p in every):
            raise InputError(
                f"{name} has no parameter {option}; it has: {', '.join(taken) or 'none'}"
            )
        if not isinstance(value, str):
            arguments[option] = value
        elif (own := own_option(maker, option)) and own.names_nodes:
            arguments[option] = own.read(value)
        else:
            parameter = taken.get(option, inspect.Parameter(option, inspect.Parameter.KEYWORD_ONLY))
            arguments[option] = read_argument(value, parameter)
    for option, parameter in taken.items():
        if graph is not None and option in graph.graph and options_named(option):
            arguments.setdefault(option, graph.graph[option])  # such as the terminals in a file
        if option not in arguments and parameter.default is parameter.empty:
            flag = f"--{option}" if own_option(maker, option) else f"--set {option}=VALUE"
            raise InputError(f"{name} needs {'--graph' if option == place else flag}")
        if "DiGraph" in str(parameter.annotation) and isinstance(arguments.get(option), nx.Graph):
            arguments[option] = arguments[option].to_directed()
    return arguments


def takes_graph(parameter: inspect.Parameter) -> bool:
    """Whether its name or its annotation says that it is a graph."""
    annotation = str(parameter.annotation)
    is_named = parameter.name == "graph" and "Hypergraph" not in annotation
    return is_named or bool(re.search(r"\b(Di)?Graph\b", annotation))


def graph_parameter(maker: Maker) -> str | None:
    """The parameter that ``--graph`` goes to."""
    taken = parameters(maker)
    named = (name for name in _GRAPH_NAMES if name in taken and _may_be_graph(taken[name]))
    return next(chain(named, (name for name, p in taken.items() if takes_graph(p))), None)


def _may_be_graph(parameter: inspect.Parameter) -> bool:
    has_default = parameter.default not in (parameter.empty, None)
    return takes_graph(parameter) or (parameter.annotation is parameter.empty and not has_default)


def flags_of(arguments: Mapping[str, Any]) -> list[str] | None:
    """The words of a command line that give a user's function these `arguments`; None if none do."""
    words = []
    for name, value in arguments.items():
        text = _bare_text(value) if isinstance(value, nx.Graph) else value_text(value)
        if text is None:
            return None
        is_first_graph = (
            isinstance(value, nx.Graph) and name in _GRAPH_NAMES and "--graph" not in words
        )
        words += ["--graph", text] if is_first_graph else ["--set", f"{name}={text}"]
    return words


def _bare_text(graph: nx.Graph) -> str | None:
    """The edge list, if that is all there is to the graph."""
    has_data = any(item[-1] for item in chain(graph.nodes(data=True), graph.edges(data=True)))
    return None if has_data or graph.is_multigraph() else edge_text(graph)


def placements(
    kind: Maker, options: Mapping[str, str], settings: Mapping[str, str], graph: nx.Graph
) -> Iterator[Instance]:
    """The problems with the nodes that `options` name placed on `graph` in every way, up to symmetry."""
    texts = {**options, **{k: text for k, text in settings.items() if own_option(kind, k)}}
    nodal = (text for k, text in texts.items() if any(o.names_nodes for o in options_named(k)))
    named = list(
        dict.fromkeys(word_label(word) for text in nodal for word in re.findall(r"\w+", text))
    )
    arguments_of(kind, graph, options, settings)  # a fault in them is not one of the placement
    rest = [v for v in range(len(graph) + len(named)) if v not in named]
    seen = set()
    for chosen in permutations(graph, len(named)):
        labels = dict(zip([*chosen, *(v for v in graph if v not in chosen)], [*named, *rest]))
        try:
            problem = build(kind, nx.relabel_nodes(graph, labels), options, settings)
        except InputError:  # such as terminals that are adjacent
            continue
        own = described(problem)
        # A model does not say which of its nodes are special, so no two placements count as one.
        marked = isinstance(problem, Problem) and own.graph is not None
        form = canonical_form(own.graph.graph, own.marks()) if marked else chosen
        if form not in seen:
            seen.add(form)
            yield problem
