"""What spares small graphs the import of igraph, against igraph and networkx."""

import random

import igraph
import networkx as nx
import numpy as np
import pytest

from facetlab.enumeration import bliss
from facetlab.enumeration.combinatorics import node_connectivity
from facetlab.polytopes.symmetry.groups import Group


def order(colours, edges, directed=False):
    moves, kind = bliss.generators(colours, edges, directed), tuple if directed else frozenset
    for moved in moves:
        assert {kind((moved[u], moved[v])) for u, v in edges} == set(map(kind, edges))
        assert [colours[v] for v in moved] == colours
    return Group(np.array(moves), range(len(colours))).order if moves else 1


@pytest.mark.parametrize("directed", [False, True])
def test_random_graphs_have_the_groups_that_bliss_finds(directed):
    rng = random.Random(directed)
    for seed in range(120):
        part = nx.gnp_random_graph(rng.randint(1, 6), rng.random(), seed, directed)
        regular = nx.random_regular_graph(rng.choice((2, 3)), rng.choice((6, 8, 10)), seed)
        parts = [part] * rng.randint(1, 3) + [type(part)(regular)] * rng.randint(0, 1)
        graph = nx.disjoint_union_all(parts)
        names = rng.sample(range(len(graph)), len(graph))
        edges = [(names[u], names[v]) for u, v in graph.edges]
        colours = rng.choices((7, 2), (9, seed % 2), k=len(graph))
        expected = igraph.Graph(len(graph), edges, directed).count_automorphisms(color=colours)
        assert order(colours, edges, directed) == expected


@pytest.mark.parametrize("work", [10**4, 10**9], ids=["by BLISS", "without"])
def test_graphs_that_refinement_cannot_tell_apart(monkeypatch, work):
    monkeypatch.setattr(bliss, "_MOST_WORK", work)
    steps = [(0, 1), (1, 0), (1, 1)]
    shrikhande = [
        (4 * i + j, (i + a) % 4 * 4 + (j + b) % 4)
        for i in range(4)
        for j in range(4)
        for a, b in steps
    ]
    assert order([0] * 16, shrikhande) == 192
    assert order([0] * 10, [*nx.petersen_graph().edges]) == 120
    assert order([], []) == 1


def test_node_connectivity_equals_that_of_networkx():
    for seed in range(80):
        graph = nx.gnp_random_graph(2 + seed % 11, 0.3 + seed % 8 / 10, seed)
        assert node_connectivity(graph) == nx.node_connectivity(graph)
