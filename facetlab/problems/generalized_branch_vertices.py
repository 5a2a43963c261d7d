"""Generalized spanning trees with their branch vertices."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set

import networkx as nx

from facetlab.algebra.labels import label_text
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.generators import mask, trees
from facetlab.enumeration.isomorphism import Mark
from facetlab.enumeration.search import search_blocks
from facetlab.errors import InputError
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits, bit
from facetlab.problems.branching import with_branch_flags


class GeneralizedBranchVertices(Problem):
    """Trees x on nodes y, one from each cluster. z is 1 where the degree exceeds 2, free elsewhere.

    An edge inside a cluster keeps its variable, which is always 0.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    clusters
        A partition of the nodes. By default each node is a cluster, so that the trees are spanning.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.
    y
        The letter that says which nodes the tree has.
    z
        The letter that marks the branch vertices.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.GeneralizedBranchVertices(nx.complete_graph(4)).count()
    224
    """

    name = "generalized-branch-vertices"
    citation = "Laureana 2019, (4.2)-(4.8)"

    def __init__(self, graph: nx.Graph, clusters: Iterable[Iterable[Node]] | None = None) -> None:
        super().__init__(graph)
        given = ([v] for v in self.nodes) if clusters is None else clusters
        if isinstance(given, Mapping):
            raise InputError("the clusters are a list of sets of nodes, and got a mapping")
        self.clusters = [self.node_set(cluster) for cluster in given]
        if not all(self.clusters):
            raise InputError("a cluster is empty")
        times = Counter(v for cluster in self.clusters for v in cluster)
        for v in self.nodes:
            if times[v] != 1:
                raise InputError(f"node {label_text(v)} is in {times[v]} clusters, not in one")
        self.x = self.edge_variables("x")
        self.y = self.node_variables("y")
        self.z = self.node_variables("z")

    def is_feasible(self, x: Set[Edge], y: Set[Node], z: Set[Node]) -> bool:
        tree = nx.Graph(list(x))
        tree.add_nodes_from(y)
        return (
            set(tree) == set(y)
            and all(len(cluster.intersection(y)) == 1 for cluster in self.clusters)
            and nx.is_tree(tree)
            and all(v in z for v, degree in tree.degree if degree > 2)
        )

    def generator(self) -> Iterator[Block]:
        self._facetlab.require_enumerable()
        y = [bit(self, self.y, v) for v in self.nodes]
        arcs = [{v: bit | y[v] for v, bit in star.items()} for star in arc_bits(self, self.x)]
        clusters = [[self.place[v] for v in self.ordered(cluster)] for cluster in self.clusters]
        search = trees(arcs, {v: y[v] for v in clusters[0]}, [*map(mask, clusters)], exclusive=True)
        return with_branch_flags(self, search_blocks(len(self.x) + len(self.y), search))

    def marks(self) -> Iterable[Mark]:
        return [("cluster", cluster) for cluster in self.clusters]
