"""Counting and checking from a cold shell, beside a plain networkx loop.

The loop is timed on a sample of the candidates and scaled up to all of them.
"""

import random
import time

import networkx as nx
from measure import facetlab, header, row

CUT = ("--inequality", "x(delta({0,1})) >= 2")
CASES = [  # nodes, command, key and its right value, seconds allowed
    (8, ("enumerate", "--count"), "count", 166_537_616, 10),
    (8, ("check", *CUT), "dimension", 28, 60),
    (5, ("check", *CUT), "dimension", 10, 1.5),
]


def networkx_loop(n, sample=5000):
    rng, edges = random.Random(0), list(nx.complete_graph(n).edges)
    start = time.perf_counter()
    for _ in range(sample):
        graph = nx.empty_graph(n)
        graph.add_edges_from(edge for edge in edges if rng.getrandbits(1))
        nx.is_biconnected(graph)
    return (time.perf_counter() - start) / sample * 2 ** len(edges)


header("2-node-connected", "Seconds", "Target", "MB", "networkx loop / facetlab")
for n, (command, *options), key, value, target in CASES:
    run, answer = facetlab(command, "k-node-connected", "--graph", f"K{n}", "--k", 2, *options)
    assert answer[key] == value
    ratio = networkx_loop(n) / run.seconds
    row(f"{command} K{n}", f"{run.seconds:.2f}", target, f"{run.megabytes:.0f}", f"{ratio:,.2f}")
