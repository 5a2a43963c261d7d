"""The keys of a letter, from the index sets that a user gives."""

import sys
from collections import Counter
from collections.abc import Container, Iterable, Sequence, Set
from contextlib import suppress
from itertools import product
from math import prod
from numbers import Integral
from typing import Any

from facetlab.algebra.expressions import Variable
from facetlab.algebra.labels import frozen, quoted_text
from facetlab.errors import InputError
from facetlab.models.letters.letter import Letter
from facetlab.models.parameters import origins
from facetlab.runtime import limits


def letter_over(name: str, index_sets: Sequence[Any], is_binary: bool) -> Letter:
    """The letter with a variable for each member of the product of `index_sets`.

    Tuples are spliced into the key, and may still be written whole.

    >>> y = letter_over("y", [[(0, 1)], "ab"], True)
    >>> list(y), y[(0, 1), "b"]
    ([(0, 1, 'a'), (0, 1, 'b')], y[0,1,b])
    """
    members = [_members(name, index_set) for index_set in index_sets]
    count = prod(map(len, members))
    limits.require(count, limits.DECLARED_VARIABLES, f"{name} has {count:,} variables")
    keys, spellings = [], {}
    for combination in product(*members):
        keys.append(key := _spliced([forms[0] for forms in combination]))
        for chosen in product(*combination):
            spellings[_spliced(chosen)] = spellings[chosen if len(chosen) != 1 else chosen[0]] = key
    for key in keys:
        spellings.pop(key, None)
    axes = [[forms[0] for forms in index_set] for index_set in members]
    letter = Letter(name, keys, spellings, is_binary, axes)
    if len({*map(str, letter.variables.values())}) < len(keys):
        ((twice, _),) = Counter(str(Variable(name, letter.indices(k))) for k in keys).most_common(1)
        raise InputError(f"the index sets of {name} give {twice} twice")
    return letter


def graph_behind(index_set: Any, members: Sequence[Any]) -> tuple[Any, Any]:
    """The graph whose nodes, edges or arcs the `members` of `index_set` are, and which of these.

    That is the graph of a view such as ``graph.edges``. A list may also be that of a graph which the
    calling function was given, if it fits no other.
    """
    if "networkx" not in sys.modules or isinstance(index_set, range | str) or not members:
        return None, None
    graphs: list[Any] = [index_set, getattr(index_set, "_graph", None)]
    if type(index_set).__name__ == "NodeView":
        owners = (
            graph for graph in origins.graphs_in_reach() if vars(graph).get("nodes") is index_set
        )
        graphs = [next(owners, None)]
    elif not any(map(is_graph, graphs)):
        graphs = origins.graph_arguments()
    kinds = {graph: _kind_in(graph, members) for graph in filter(is_graph, graphs)}
    found = [(graph, kind) for graph, kind in kinds.items() if kind is not None]
    return found[0] if len(found) == 1 else (None, None)


def _kind_in(graph: Any, members: Sequence[Any]) -> str | None:
    if len(members) == len(graph) and all(member in graph for member in members):
        return "node"
    pairs = [pair for pair in members if type(pair) is tuple and len(pair) == 2]
    distinct = {*map(tuple if graph.is_directed() else frozenset, pairs)}
    if len(members) == len(distinct) == graph.size() and all(graph.has_edge(*e) for e in pairs):
        return "arc" if graph.is_directed() else "edge"
    return None


def is_graph(value: Any) -> bool:
    """Whether it is a graph of networkx. This does not import that."""
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def notation_of(graph: Any) -> Any:
    """The notation on `graph`, or None unless that is simple and has nodes."""
    from facetlab.models.graphs import GraphNotation

    with suppress(InputError):
        return GraphNotation(graph, graph.is_directed())
    return None


def _members(name: str, index_set: Any) -> list[list[Any]]:
    """Each member with its spellings. A pair counts either way round if the set says so, as edges do."""
    if not isinstance(index_set, Iterable):
        hint = f"; write range({index_set})" if isinstance(index_set, Integral) else ""
        raise InputError(f"an index set of {name} must be iterable, and is {index_set!r}{hint}")
    given = [*limits.capped(index_set, limits.DECLARED_VARIABLES, f"variables {name}")]
    members = [*map(_plain, given)]
    if isinstance(index_set, set | frozenset):  # their order differs from run to run
        members.sort(key=quoted_text)
        with suppress(TypeError):
            members = members if any(isinstance(m, Set) for m in members) else sorted(members)
    try:
        listed = set(members)
    except TypeError as error:
        raise InputError(f"an index of {name} cannot be a key: {error}") from None
    judges = isinstance(index_set, Container) and type(index_set) not in (list, tuple, str, range)

    def turns(member: Any) -> bool:
        is_pair = judges and type(member) is tuple and len(member) == 2
        return is_pair and member[::-1] not in listed and member[::-1] in index_set

    return [[member, member[::-1]] if turns(member) else [member] for member in members]


def _plain(member: Any) -> Any:
    if isinstance(member, tuple):
        return tuple(map(_plain, member))
    return int(member) if isinstance(member, Integral) else frozen(member)


def _spliced(members: Iterable[Any]) -> Any:
    key = tuple(index for m in members for index in (m if type(m) is tuple else [m]))
    return key[0] if len(key) == 1 and type(key[0]) is not tuple else key
