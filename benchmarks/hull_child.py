"""One timed hull for hulls.py: hull_child.py CASE MODE THREADS prints the seconds, then the facets.

A small hull runs first, so that imports and compilation are not timed.
"""

import json
import sys
import time

import networkx as nx

import facetlab as fl

K = nx.complete_graph
CASES = {
    "tsp7": lambda: fl.TSP(K(7)),
    "lop6": lambda: fl.LinearOrdering(K(6)),
    "cut7": lambda: fl.Cut(K(7)),
    "2ec-k6": lambda: fl.KEdgeConnected(K(6), 2),
    "2nc-k6": lambda: fl.KNodeConnected(K(6), 2),
    "conn-grid3x4": lambda: fl.ConnectedSubgraph(nx.grid_2d_graph(3, 4)),
    "tree-k6": lambda: fl.SpanningTree(K(6)),
}

if __name__ == "__main__":
    case, mode, threads = sys.argv[1:]
    engine = "cdd" if mode == "cdd" else "builtin"
    warm = fl.TSP(K(5)).polytope(engine)
    warm.decompose("adjacency" if mode == "symmetry" else "direct")
    polytope = CASES[case]().polytope(engine, int(threads), symmetry=mode == "symmetry")
    start = time.perf_counter()
    polytope.decompose()
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, polytope.facet_rows]))
