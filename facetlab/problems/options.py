"""The options of the built-in problems. Flags, help, certificates and reports all come from these."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

from facetlab import problems
from facetlab.algebra.labels import label_order, label_text
from facetlab.algebra.numbers import exact
from facetlab.algebra.scanner import Scanner
from facetlab.errors import InputError
from facetlab.models.instances import Instance, described
from facetlab.models.parameters.makers import Maker, parameters
from facetlab.models.parts import Part, Problems, defined_under

Order = Callable[[Iterable[Any]], list[Any]]
Form = tuple[Callable[[Scanner], Any], Callable[[Any, Order], str]]
"""A reader, and a writer that is given the order of the nodes."""


class Option(Part[Any]):
    """The parameter `name` of some `problems` as text. Calling it reads a value.

    A user's parameter of that name gets the same flag.
    """

    _home = "facetlab.problems"

    def __init__(self, name: str, form: Form, problems: Problems, help: str) -> None:
        super().__init__(form[0], problems, name)
        self.write, self.help = form[1], help
        self.names_nodes = form not in (_NUMBER, _NUMBERS)

    def read(self, source: str) -> Any:
        """The value that all of `source` spells."""
        text = Scanner(source, f"--{self.name}")
        value = self(text)
        text.finish()
        return value


# The forms of values


def _read_number(text: Scanner) -> Any:
    return exact(text.expect(r"[^\s,]+", "a number"))


def _write_numbers(numbers: Any, _: Order) -> str:
    if isinstance(numbers, Mapping) or not all(isinstance(a, Real) for a in numbers):
        raise TypeError
    return ",".join(map(str, numbers))


def _read_nodes(text: Scanner) -> list[Any]:
    return [] if text.sees(r"\Z") else text.separated(text.label)


def _write_nodes(nodes: Any, ordered: Order) -> str:
    return ",".join(map(label_text, ordered(nodes)))


def _read_pair(text: Scanner) -> tuple[Any, Any]:
    source = text.label()
    text.expect("-", "'-', as in 0-1,")
    return source, text.label()


_NUMBER: Form = _read_number, lambda number, _: str(number)
_NUMBERS: Form = lambda text: text.separated(lambda: _read_number(text)), _write_numbers
_NODE: Form = lambda text: text.label(), lambda node, _: label_text(node)
_NODES: Form = _read_nodes, _write_nodes
_PAIRS: Form = (
    lambda text: text.separated(lambda: _read_pair(text)),
    lambda pairs, _: ",".join("-".join(map(label_text, pair)) for pair in pairs),
)
_NODE_SETS: Form = (
    lambda text: text.separated(lambda: _read_nodes(text), ";"),
    lambda sets, ordered: ";".join(_write_nodes(nodes, ordered) for nodes in sets),
)

# The options

_STEINER = problems.SteinerTree, problems.SteinerArborescence, problems.DirectedConnectedSubgraph
_NETWORKS = problems.KEdgeConnected, problems.KNodeConnected, problems.HopConstrained
_PACKINGS = problems.Knapsack, problems.FlowSet

terminals = Option(
    "terminals", _NODES, (problems.VertexSeparator, *_STEINER), "Nodes, such as 4,5,6."
)
k = Option("k", _NUMBER, _NETWORKS, "The connectivity.")
hops = Option("hops", _NUMBER, (problems.HopConstrained,), "The most edges that a path may have.")
pairs = Option("demands", _PAIRS, (problems.HopConstrained,), "Pairs of nodes, such as 0-1,2-3.")
amounts = Option(
    "demands", _NUMBERS, (problems.LotSizing,), "In lot-sizing a number a period, such as 2,3,4."
)
clusters = Option(
    "clusters",
    _NODE_SETS,
    (problems.GeneralizedBranchVertices,),
    "A partition of the nodes, such as '0;1;2;3,4'.",
)
roots = Option(
    "roots", _NODES, (problems.ConnectedSubgraph,), "Nodes that every solution contains."
)
root = Option("root", _NODE, (problems.Arborescence, *_STEINER), "The root of an arborescence.")
weights = Option(
    "weights",
    _NUMBERS,
    _PACKINGS,
    "The weights of a knapsack's items or of a flow set's arcs, such as 2,3,4.",
)
capacity = Option("capacity", _NUMBER, _PACKINGS, "The capacity of a knapsack or of a flow set.")
rhs = Option(
    "rhs",
    _NUMBERS,
    (problems.MixingSet,),
    "The right-hand sides of a mixing set, such as 1.4,2.6,0.7.",
)


# Finding, reading and writing them


def every_option() -> list[Option]:
    """In the order of the help."""
    return defined_under(Option._home, Option)


def options_named(name: str) -> list[Option]:
    """Those that share the flag ``--name``."""
    return [option for option in every_option() if option.name == name]


def own_option(maker: Any, name: str) -> Option | None:
    """The option `name` of a built-in problem, or of a subclass that has kept its constructor."""
    for option in options_named(name):
        if any(maker.__init__ is kind.__init__ for kind in option.problems):
            return option
    return None


def read_option(maker: Maker, name: str, source: str, has_graph: bool) -> Any:
    """Where options share the flag, a user's `maker` gets nodes if it `has_graph`, and else what fits."""
    first, *others = sorted(options_named(name), key=lambda option: option.names_nodes != has_graph)
    if own := own_option(maker, name):
        return own.read(source)
    try:
        return first.read(source)
    except InputError:
        for other in [] if has_graph else others:
            with suppress(InputError):
                return other.read(source)
        raise


def options_text(problem: Instance) -> dict[str, str]:
    """The text of each option that `problem` takes, and keeps under its own name."""
    graph, texts = described(problem).graph, dict[str, str]()

    def ordered(nodes: Iterable[Any]) -> list[Any]:
        return sorted(nodes, key=label_order) if graph is None else graph.ordered(nodes)

    for name in parameters(type(problem)):
        for option in options_named(name) if hasattr(problem, name) else ():
            with suppress(TypeError, KeyError):  # a user's value may have any form
                texts.setdefault(name, option.write(getattr(problem, name), ordered))
    return {name: text for name, text in texts.items() if text}
