"""`OnGraph`: what the plain definitions of the built-in problems share. Nodes are 0, 1, 2, ..."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from .names import labels, read_nodes
from .programs import Definition, Point
from .rows import index, require
from .shapes import require_shape

Pair = tuple[int, int]

# For each option that names nodes, the characters that stand between them
_MARKS = {"root": "", "roots": ",*", "terminals": ",*", "demands": "-(,-)*", "clusters": "[,;]*"}


def reached(start: Iterable[int], arcs: Iterable[Pair]) -> set[int]:
    """The nodes to which `arcs` lead from `start`."""
    heads: dict[int, list[int]] = {}
    for u, v in arcs:
        heads.setdefault(u, []).append(v)
    queue = list(start)
    for u in queue:
        queue += heads.pop(u, [])
    return set(queue)


def both_ways(edges: Collection[Pair]) -> list[Pair]:
    """Each edge as two arcs."""
    return [*edges, *((v, u) for u, v in edges)]


def has_paths(count: int, source: Any, sink: Any, arcs: Iterable[tuple[Any, Any]]) -> bool:
    """Whether `count` paths share no arc. Each path that is found is turned round for the next."""
    heads: dict[Any, list[Any]] = {}
    for u, v in arcs:
        heads.setdefault(u, []).append(v)
    for _ in range(count):
        before, queue = {source: source}, [source]
        for u in queue:
            for v in heads.get(u, []) if sink not in before else []:
                if v not in before:
                    before[v] = u
                    queue.append(v)
        if (v := sink) not in before:
            return False
        while v != source:
            heads[before[v]].remove(v)
            heads.setdefault(v, []).append(before[v])
            v = before[v]
    return True


class OnGraph(Definition):
    """0/1 variables on a graph. `letters` gives each letter's name, and its keys: nodes or edges.

    ``self.x[key]`` is then the column of a variable, and `feasible` gets the keys at 1 of each letter.
    The problem `takes` some options, of which those with a question mark may be left out.
    """

    kind, directed, takes = "problem", False, ""
    feasible: Callable[..., bool]
    x: dict[Any, int]
    y: dict[Any, int]
    z: dict[Any, int]

    def __init__(self, data: Mapping[str, Any]) -> None:
        require(data["graph"] is not None, f"{data['name']} needs a graph")
        require_shape(data["options"], dict.fromkeys(self.takes.split(), str), "options")

        # The graph
        self.name, self.labels = data["name"], data["graph"]["nodes"]
        self._place = {label: v for v, label in enumerate(read_nodes(self.labels))}
        self.n, self.nodes = len(self.labels), set(self._place.values())
        self.edges = [(self.node(u), self.node(v)) for u, v in data["graph"]["edges"]]
        self.arcs = self.edges if self.directed else both_ways(self.edges)
        require(self.n, "the graph has no node")
        require(all(u != v for u, v in self.arcs), "the graph has a loop")
        require(len(set(self.arcs)) == len(self.arcs), "an edge is listed twice")

        # The options. Each has but one reading, so its text may stand in the title.
        self.options = {name: self._option(name, text) for name, text in data["options"].items()}
        self.require_instance()
        words = [self.name, *(f"{name}={text}" for name, text in data["options"].items())]
        self._links = "arcs" if self.directed else "edges"
        self.title = f"{' '.join(words)} on {self.n} nodes and {len(self.edges)} {self._links}"

        # The variables
        self.variables, self._letters = list[tuple[str, tuple[int, ...]]](), self.letters()
        for letter, keys in self._letters.items():
            setattr(self, letter, {key: j for j, key in enumerate(keys, len(self.variables))})
            self.variables += [(letter, key if isinstance(key, tuple) else (key,)) for key in keys]
        self.names = [f"{letter}[{self._text(ends, ',')}]" for letter, ends in self.variables]
        self.bounds, self.integers = [[0, 1]] * len(self.names), set(range(len(self.names)))

    def require_instance(self) -> None:
        """Whatever else the problem asks of its graph and its options."""

    def details(self) -> list[str]:
        edges = (self._text(edge, ">" if self.directed else "-") for edge in self.edges)
        return [
            f"Its nodes: {', '.join(self.labels)}.",
            f"Its {self._links}: {', '.join(edges) or 'none'}.",
        ]

    def _text(self, nodes: Iterable[int], mark: str) -> str:
        return mark.join(self.labels[v] for v in nodes)

    def letters(self) -> Mapping[str, Sequence[Any]]:
        """By default, x on the edges."""
        return {"x": self.edges}

    def accepts(self, point: Point) -> bool:
        columns = (getattr(self, letter) for letter in self._letters)
        return self.feasible(*({key for key, j in x.items() if point[j]} for x in columns))

    # Options and witnesses

    def _option(self, name: str, text: str) -> Any:
        """A positive integer, a node, a list of nodes, or a list of pairs or of clusters."""
        if name not in _MARKS:
            require(re.fullmatch("[1-9][0-9]*", text), f"{name} is not a positive integer")
            return int(text)
        found, marks = labels(text)
        require(re.fullmatch(_MARKS[name], marks), f"cannot read the option {name}")
        require(self._place.keys() >= set(found), f"the option {name} names an unknown node")
        nodes = [self._place[label] for label in found]
        if name == "demands":
            return list(zip(nodes[::2], nodes[1::2]))
        require(len(set(nodes)) == len(nodes), f"the option {name} lists a node twice")
        if name == "clusters":
            ends = [0, *(i for i, mark in enumerate(marks, 1) if mark == ";"), len(nodes)]
            return [nodes[start:end] for start, end in pairwise(ends)]
        return nodes[0] if name == "root" else nodes

    @property
    def root(self) -> int:
        """The option of that name."""
        return self.options["root"]

    def node(self, given: Any) -> int:
        """A node of a witness."""
        return index(given, self.n)

    def node_set(self, given: Iterable[Any]) -> set[int]:
        """A set of them."""
        return set(map(self.node, given))

    def edge(self, u: Any, v: Any) -> Pair:
        """An edge of a witness, as the graph lists it."""
        require(
            (self.node(u), self.node(v)) in self.arcs, "two nodes of a witness are not adjacent"
        )
        return (u, v) if (u, v) in self.edges else (v, u)

    # The columns of sets of edges

    def inside(self, x: Mapping[Pair, int], S: Collection[int]) -> list[int]:
        """E(S)."""
        return [j for (u, v), j in x.items() if u in S and v in S]

    def entering(
        self, x: Mapping[Pair, int], S: Collection[int], Z: Collection[int] = ()
    ) -> list[int]:
        """δ(S) in G - Z; for arcs, δ⁻(S)."""
        crossing = ((v, j) for (u, v), j in x.items() if (u in S) != (v in S) and u not in Z)
        return [j for v, j in crossing if v not in Z and (v in S or not self.directed)]

    def is_tree(self, nodes: set[int], edges: Collection[Pair]) -> bool:
        """Whether `edges` form a tree on just `nodes`."""
        is_connected = reached(list(nodes)[:1], both_ways(edges)) == nodes
        return (
            len(edges) == len(nodes) - 1 and is_connected and nodes >= {v for e in edges for v in e}
        )
