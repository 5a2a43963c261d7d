"""`Problem`: a feasible set whose letters lie on a graph."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import counted, exact
from facetlab.enumeration.isomorphism import Mark, automorphisms
from facetlab.errors import InputError
from facetlab.models.description import Description
from facetlab.models.front_end import FrontEnd
from facetlab.models.graphs import GraphNotation, Node
from facetlab.models.printing import heading
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.problems.description import ProblemDescription
from facetlab.problems.variables import Variables


class Problem(FrontEnd, GraphNotation):
    """A set of 0/1 points that is defined on a graph.

    A subclass declares its variables in ``__init__`` and defines `is_feasible`, or else `solutions`.
    That is enough for every command. `truth_table` makes enumeration faster.

    Parameters
    ----------
    graph
        A simple networkx graph, whose nodes may be any hashable values. The problem keeps a frozen
        copy.

    Attributes
    ----------
    graph
        The frozen copy of the graph.
    nodes
        The nodes in a fixed order, which is sorted if their labels can be compared.
    edges
        The edges in a fixed order, or the arcs of a directed problem.
    variables
        The variables, in the order of a point's coordinates.
    directed
        A subclass sets this to True to have its variables on arcs.
    maximizes
        A subclass sets this to True if `objective` is to be maximised.
    closed
        A subclass sets this to ``"upward"`` or ``"downward"`` to promise that raising, or lowering,
        a variable keeps a point feasible.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> class Forest(fl.Problem):
    ...     def __init__(self, graph):
    ...         super().__init__(graph)
    ...         self.x = self.edge_variables("x")
    ...
    ...     def is_feasible(self, x):
    ...         return nx.is_forest(self.subgraph(x))
    >>> Forest(nx.cycle_graph(3)).polytope().facets()[-1]
    x[0,1] + x[0,2] + x[1,2] <= 2
    """

    _facetlab: Any
    directed = False

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(ProblemDescription(self))
        self._facetlab.graph = _take(self, graph)

    def __repr__(self) -> str:
        graph = self._facetlab.graph
        nodes = counted(len(graph.nodes), "node")
        edges = counted(len(graph.edges), "arc" if graph.directed else "edge")
        variables = counted(len(self._facetlab.column), "variable")
        return f"<{heading(self)} on {nodes} and {edges}, in {variables}>"

    def edge_variables(self, name: str) -> Variables:
        """Declare a 0/1 variable for each edge, or for each arc of a directed problem.

        Parameters
        ----------
        name
            The letter, such as ``"x"``.

        Returns
        -------
        Variables
            The letter, of which ``x[u, v]`` is one variable and ``x(edges)`` is a sum.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> x = fl.Problem(nx.path_graph(3)).edge_variables("x")
        >>> x[1, 0] + x[1, 2]
        x[0,1] + x[1,2]
        """
        if self.directed:
            return self._facetlab.declare(Variables(name, self.edges, "arc"))
        return self._facetlab.declare(Variables(name, self.edges, "edge", reverse="same"))

    def node_variables(self, name: str, nodes: Iterable[Node] | None = None) -> Variables:
        """Declare a 0/1 variable for each of some nodes.

        Parameters
        ----------
        name
            The letter, such as ``"y"``.
        nodes
            The nodes that get a variable. By default all of them do.

        Returns
        -------
        Variables
            The letter, of which ``y[v]`` is one variable and ``y(nodes)`` is a sum.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> y = fl.Problem(nx.path_graph(3)).node_variables("y")
        >>> y([0, 2])
        y[0] + y[2]
        """
        keys = self.nodes if nodes is None else self.ordered(self.node_set(nodes))
        return self._facetlab.declare(Variables(name, keys, "node"))

    def marks(self) -> Iterable[Mark]:
        """Name the node sets that a symmetry must respect, such as the terminals.

        Returns
        -------
        iterable
            Pairs of a kind and a set of nodes. A symmetry may exchange sets of the same kind.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.VertexSeparator(nx.path_graph(3), terminals=[0, 2]).marks()
        [('terminals', frozenset({0, 2}))]
        """
        return ()

    def symmetries(self) -> list[Symmetry]:
        """Give generators of the symmetries. A subclass overrides this if it knows more.

        Returns
        -------
        list of Symmetry
            By default they come from the automorphisms of the graph that respect `marks`.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> len(fl.StableSet(nx.path_graph(3)).symmetries())
        1
        """
        return [*map(self._facetlab.symmetry, automorphisms(self.graph, self.marks()))]

    def objective(self) -> Expression:
        """Give the expression that `solve` optimises by default.

        Returns
        -------
        Expression
            Unless a subclass overrides this, it is the sum of the last letter's variables, each
            times the ``weight`` of its edge or node in the graph, or 1.

        Examples
        --------
        >>> import networkx as nx
        >>> import facetlab as fl
        >>> fl.Matching(nx.Graph([(0, 1, dict(weight=5)), (1, 2)])).objective()
        5 x[0,1] + x[1,2]
        """
        *_, x = self._facetlab.letters.values()
        data = self.graph.edges if x.is_on_pairs else self.graph.nodes
        return Expression({v: exact(data[key].get("weight", 1)) for key, v in x.variables.items()})


class Graphless(Problem):
    """What has no graph, but was released as a `Problem`. Its description has none.

    A program that asks for the graph all the same finds a node for each item, and no edges.
    """

    def __init__(self, description: Description, items: int) -> None:
        FrontEnd.__init__(self, description)
        vars(self)["_items"] = items

    __repr__ = FrontEnd.__repr__

    def __getattr__(self, name: str) -> Any:
        if name not in ("graph", "nodes", "edges", "place", "_all", "_by_text"):
            return super().__getattr__(name)  # type: ignore[misc]
        own = dict(vars(self))
        _take(self, nx.empty_graph(own["_items"]))
        vars(self).update(own)
        return vars(self)[name]


def _take(problem: Problem, graph: nx.Graph) -> GraphNotation:
    """Give `problem` the attributes of the graph's notation. Engines keep their own hold on those."""
    notation = GraphNotation(graph, problem.directed)
    vars(problem).update({name: a for name, a in vars(notation).items() if name != "directed"})
    return notation


def positive(name: str, value: object) -> int:
    """`value`, if it is a whole number of at least 1."""
    if not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {value!r}")
    return int(value)
