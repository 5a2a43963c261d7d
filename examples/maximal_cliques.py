"""A true conjecture (Padberg 1973).

facetlab search examples/maximal_cliques.py --max-nodes 8
"""

import networkx as nx

import facetlab as fl


def is_maximal(problem, clique):
    return not set.intersection(*(set(problem.graph[v]) for v in clique))


conjecture = fl.Claim(
    "A clique inequality defines a facet if and only if the clique is maximal.",
    graphs=fl.Graphs(max_nodes=6, connected=True),
    instances=fl.StableSet,
    asserts=fl.facet_iff(
        witnesses=lambda problem: nx.enumerate_all_cliques(problem.graph),
        inequality=lambda problem, clique: problem.x(clique) <= 1,
        when=is_maximal,
    ),
)
