"""A problem's options as text: the one form that the command line and certificates share."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, permutations
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.labels import holds_sets, label_text, word_label
from facetlab.algebra.numbers import exact
from facetlab.algebra.scanner import Scanner
from facetlab.enumeration.isomorphism import canonical_form
from facetlab.errors import InputError
from facetlab.models.definitions import built_in_kind, is_patched
from facetlab.models.graphs import GraphNotation
from facetlab.models.instances import Instance, described
from facetlab.models.letters.letter import Letter
from facetlab.models.model import Model
from facetlab.models.parameters.makers import Maker, make, parameters, title
from facetlab.models.parameters.values import read_argument, value_text
from facetlab.problems import PROBLEMS, MixingSet, Problem


class _Option(NamedTuple):
    read: Callable[[Scanner], Any]
    write: Callable[[Any, Any], str]


def _number(text: Scanner) -> Any:
    return exact(text.expect(r"[^\s,]+", "a number"))


def _nodes(text: Scanner) -> list[Any]:
    return [] if text.sees(r"\Z") else text.separated(text.label)


def _pair(text: Scanner) -> tuple[Any, Any]:
    source = text.label()
    text.expect("-", "'-', as in 0-1,")
    return source, text.label()


def _write_nodes(problem: Problem, nodes: Any) -> str:
    return ",".join(map(label_text, problem.ordered(nodes)))


def _write_demands(_: Any, demands: Any) -> str:
    """Pairs of nodes, or the numbers of lot-sizing."""
    return ",".join(
        "-".join(map(label_text, item)) if isinstance(item, Iterable) else str(item)
        for item in demands
    )


_NUMBER = _Option(_number, lambda _, number: str(number))
_NUMBERS = _Option(
    lambda text: text.separated(lambda: _number(text)),
    lambda _, numbers: ",".join(map(str, numbers)),
)
_NODES = _Option(_nodes, _write_nodes)
OPTIONS = {
    "k": _NUMBER,
    "hops": _NUMBER,
    "capacity": _NUMBER,
    "terminals": _NODES,
    "roots": _NODES,
    "root": _Option(Scanner.label, lambda _, node: label_text(node)),
    "weights": _NUMBERS,
    "rhs": _NUMBERS,
    "demands": _Option(lambda text: text.separated(lambda: _pair(text)), _write_demands),
    "clusters": _Option(
        lambda text: text.separated(lambda: _nodes(text), ";"),
        lambda problem, clusters: ";".join(_write_nodes(problem, nodes) for nodes in clusters),
    ),
}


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
    if graph is not None:
        if (place := graph_parameter(maker)) is None:
            raise InputError(
                f"{name} does not take --graph; it has: {', '.join(taken) or 'nothing'}"
            )
        arguments[place] = graph
    for option, text in options.items():
        if option not in taken or option not in OPTIONS:
            raise InputError(f"{name} does not take --{option}")
        arguments[option] = _read(maker, option, text)
    for option, value in settings.items():
        if option in arguments:
            raise InputError(f"{option} is given twice")
        if option not in taken and not any(p.kind is p.VAR_KEYWORD for p in every):
            raise InputError(
                f"{name} has no parameter {option}; it has: {', '.join(taken) or 'none'}"
            )
        if not isinstance(value, str):
            arguments[option] = value
        elif option in OPTIONS and _has_built_in_options(maker) and not _is_model(maker):
            arguments[option] = _read(maker, option, value)
        else:
            parameter = taken.get(option, inspect.Parameter(option, inspect.Parameter.KEYWORD_ONLY))
            arguments[option] = read_argument(value, parameter)
    for option, parameter in taken.items():
        if graph is not None and option in OPTIONS and option in graph.graph:
            arguments.setdefault(option, graph.graph[option])  # such as the terminals in a file
        if option not in arguments and parameter.default is parameter.empty:
            has_flag = option in OPTIONS and _has_built_in_options(maker)
            flag = f"--{option}" if has_flag else f"--set {option}=VALUE"
            raise InputError(
                f"{name} needs {'--graph' if option == graph_parameter(maker) else flag}"
            )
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
    unmarked = parameter.annotation is parameter.empty and parameter.default in (
        parameter.empty,
        None,
    )
    return unmarked or takes_graph(parameter)


def _has_built_in_options(maker: Maker) -> bool:
    return isinstance(maker, type) and any(k.__init__ is maker.__init__ for k in PROBLEMS.values())  # type: ignore[misc]


def _is_model(maker: Maker) -> bool:
    return isinstance(maker, type) and issubclass(maker, Model)


def _read(maker: Maker, option: str, source: str) -> Any:
    """Demands are numbers for a built-in model, and for a user's that has no graph and gets no pairs."""
    text = Scanner(source, f"--{option}")
    if _has_built_in_options(maker):
        are_numbers = _is_model(maker)
    else:
        are_numbers = graph_parameter(maker) is None and "-" not in source
    value = (_NUMBERS if option == "demands" and are_numbers else OPTIONS[option]).read(text)
    text.finish()
    return value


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


def is_named(problem: Any) -> bool:
    """Whether a built-in name and its options give just this problem. A model may have been added to."""
    kind = type(problem)
    if PROBLEMS.get(title(kind)) is not kind or is_patched(problem):
        return False
    if not isinstance(problem, Model):
        return True
    fresh = kind(**{name: getattr(problem, name) for name in parameters(kind)})
    own, stated = described(problem).whole_program, described(fresh).whole_program
    assert stated is not None
    return own is not None and (own.bounds, own.rows) == (stated.bounds, stated.rows)


def built_in_twin(problem: Any) -> Any:
    """The built-in problem with just these points: itself, or that of a subclass which only adds to it."""
    kind: Any = built_in_kind(problem)
    if is_named(problem) or kind not in PROBLEMS.values() or is_patched(problem):
        return problem if is_named(problem) else None
    try:
        twin = kind(**{name: getattr(problem, name) for name in parameters(kind)})
    except (AttributeError, TypeError, InputError):
        return None
    # Its definition may use any attribute or method of the class, or of the graph's notation.
    classes = (c for c in kind.__mro__ if c not in Problem.__mro__ or c is GraphNotation)
    used = {*vars(twin), *(name for c in classes for name in vars(c) if not name.startswith("__"))}
    is_same = all(
        _plain(getattr(problem, name, None)) == _plain(getattr(twin, name)) for name in used - _FREE
    )
    return twin if is_same and problem.variables == twin.variables else None


_FREE = {
    *("name", "citation", "objective", "maximizes", "marks", "symmetries", "closed"),
    *("truth_table", "generator", "column", "_facetlab"),
}


def _plain(value: Any) -> Any:
    """In a form that can be compared."""
    if isinstance(value, nx.Graph):
        return type(value), {v: set(value[v]) for v in value}
    return value.variables if isinstance(value, Letter) else getattr(value, "__func__", value)


def options_text(problem: Instance) -> dict[str, str]:
    """The inverse of `build`, for a problem that keeps each option under its own name."""
    names = [
        name for name in parameters(type(problem)) if name in OPTIONS and hasattr(problem, name)
    ]
    if "rhs" in names and not isinstance(problem, MixingSet):  # a user's may be anything
        names.remove("rhs")
    texts = {name: OPTIONS[name].write(problem, getattr(problem, name)) for name in names}
    return {name: text for name, text in texts.items() if text}


def graph_text(problem: Problem) -> str:
    """The graph as ``--graph`` takes it: edges ``0-1`` or arcs ``0>1``, then isolated nodes."""
    return edge_text(problem.graph)


def edge_text(graph: nx.Graph) -> str:
    """The same for a graph of networkx."""
    link = ">" if graph.is_directed() else "-"
    edges = [link.join(map(label_text, edge)) for edge in graph.edges()]
    return ",".join([*edges, *map(label_text, nx.isolates(graph))])


def read_edge_list(source: str) -> nx.Graph:
    """The inverse of `graph_text`. Where there are arcs, an edge stands for two of them."""
    text = Scanner(source, "the edge list")

    def item() -> tuple[Any, str | None, Any]:
        tail, link = text.label(), text.take("-?>|-")
        return tail, link, text.label() if link else tail

    items = text.separated(item)
    text.finish()
    if holds_sets(tail for tail, _, _ in items) and not any(link for _, link, _ in items):
        raise InputError(
            "these sets are no edge list: write edges as 0-1, and a hypergraph after --set"
        )
    graph = nx.DiGraph() if any(link and ">" in link for _, link, _ in items) else nx.Graph()
    for tail, link, head in items:
        graph.add_node(tail)
        if link and graph.has_edge(tail, head):
            edge = label_text(tail) + link + label_text(head)
            raise InputError(f"{edge} is listed twice, and parallel edges are not supported")
        if link:
            graph.add_edges_from([(tail, head), (head, tail)] if link == "-" else [(tail, head)])
    return graph


def placements(
    kind: Maker, options: Mapping[str, str], settings: Mapping[str, str], graph: nx.Graph
) -> Iterator[Instance]:
    """The problems with the nodes that `options` name placed on `graph` in every way, up to symmetry."""
    if _has_built_in_options(kind) and not settings.keys() & options.keys():
        options, settings = {**options, **settings}, {}
    numeric = ("k", "hops", "capacity", "weights", "rhs")
    nodal = (text for name, text in options.items() if name not in numeric)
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
        marked = isinstance(problem, Problem)
        form = canonical_form(problem.graph, problem.marks()) if marked else chosen
        if form not in seen:
            seen.add(form)
            yield problem
