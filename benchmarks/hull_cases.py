"""The points of the hull benchmark, each with its number of facets; and rows, with that of their vertices."""

import random
from itertools import combinations, permutations, product
from math import prod

import networkx as nx

import facetlab as fl

K = nx.complete_graph


def points_of(problem):
    return problem.points().tolist()


def bell(*settings):
    """Parties with two outcomes: the probabilities that some of them all answer 1, deterministically."""
    choices = [[(1, *answers) for answers in product((0, 1), repeat=count)] for count in settings]
    return [[*map(prod, product(*strategy))][1:] for strategy in product(*choices)]


def lattice_knapsack(weights, capacity):
    found = [((), capacity)]
    for weight in weights:
        found = [
            ((*x, k), room - k * weight) for x, room in found for k in range(room // weight + 1)
        ]
    return [x for x, _ in found]


def plans(demands):
    """Lot-sizing, where each demand is made whole in one earlier period that is set up."""
    periods, found = range(len(demands)), set()
    for sources in product(*(range(t + 1) for t in periods)):
        made = [sum(d for d, source in zip(demands, sources) if source == t) for t in periods]
        found |= {(*made, *setups) for setups in product(*((1,) if a else (0, 1) for a in made))}
    return found


def scattered(count, dimension, size):
    draw = random.Random(1).randint
    return {tuple(draw(-size, size) for _ in range(dimension)) for _ in range(count)}


def triangle_rows(n):
    pairs = [*combinations(range(n), 2)]
    for triple, signs in product(combinations(range(n), 3), product((1, -1), repeat=3)):
        if prod(signs) < 0:
            terms = dict(zip(combinations(triple, 2), signs))
            yield [2 * (1 not in signs), *(terms.get(pair, 0) for pair in pairs)]


def graph(nodes, edges, seed):
    """A random one that is 2-connected."""
    chance = random.Random(seed)
    while not nx.is_biconnected(drawn := nx.gnm_random_graph(nodes, edges, seed=chance)):
        pass
    return drawn


def binary(size, is_feasible):
    return [x for x in product((0, 1), repeat=size) if is_feasible(x)]


def half_knapsack(items, seed):
    weights = random.Random(seed).choices(range(10, 100), k=items)
    return points_of(fl.Knapsack(weights, sum(weights) // 2))


def covers(size, sets):
    return binary(size, lambda x: all(any(x[i] for i in members) for members in sets))


def dominating_sets(network):
    return covers(len(network), [[v, *network[v]] for v in network])


def transitions(bits, seed):
    """The pairs of an input and an output difference that a random S-box allows."""
    box = [*range(2**bits)]
    random.Random(seed).shuffle(box)
    pairs = {(x ^ y) << bits | box[x] ^ box[y] for x, y in product(range(2**bits), repeat=2)}
    return [[pair >> i & 1 for i in range(2 * bits)] for pair in pairs]


# These take a seed. Normaliz confirms their numbers of facets.
IRREGULAR = {
    "matching10": lambda seed: points_of(fl.Matching(graph(10, 22, seed))),
    "matching11": lambda seed: points_of(fl.Matching(graph(11, 22, seed))),
    "cut8": lambda seed: points_of(fl.Cut(graph(8, 18, seed))),
    "cut9": lambda seed: points_of(fl.Cut(graph(9, 20, seed))),
    "stable18": lambda seed: points_of(fl.StableSet(graph(18, 55, seed))),
    "knapsack11": lambda seed: half_knapsack(11, seed),
    "sbox5": lambda seed: transitions(5, seed),
    "tours9": lambda seed: points_of(fl.TSP(graph(9, 23, seed))),
    "trees8": lambda seed: points_of(fl.SpanningTree(graph(8, 15, seed))),
    "dominating13": lambda seed: dominating_sets(graph(13, 24, seed)),
}
HARD = {
    "knapsack13": lambda seed: half_knapsack(13, seed),
    "stable22": lambda seed: points_of(fl.StableSet(nx.gnp_random_graph(22, 0.4, seed=seed))),
    "polygon": lambda _: [(t, t * t) for t in range(30_000)],
}
POINTS = {
    "cut6": (368, lambda: points_of(fl.Cut(K(6)))),
    "bell3322": (684, lambda: bell(3, 3)),
    "tree-k6": (71, lambda: points_of(fl.SpanningTree(K(6)))),
    "cyclic30-8": (17_250, lambda: [[t**k for k in range(1, 9)] for t in range(1, 31)]),
    "permuto7": (126, lambda: permutations(range(1, 8))),
    "tsp7": (3437, lambda: points_of(fl.TSP(K(7)))),
    "conn-grid3x4": (2218, lambda: points_of(fl.ConnectedSubgraph(nx.grid_2d_graph(3, 4)))),
    "bell222": (53_856, lambda: bell(2, 2, 2)),
    "bell4322": (12_480, lambda: bell(4, 3)),
    "lop6": (910, lambda: points_of(fl.LinearOrdering(K(6)))),
    "2nc-k6": (232, lambda: points_of(fl.KNodeConnected(K(6), 2))),
    "2ec-k6": (1852, lambda: points_of(fl.KEdgeConnected(K(6), 2))),
    "cut7": (116_764, lambda: points_of(fl.Cut(K(7)))),
    "intknap8": (168, lambda: lattice_knapsack([7, 11, 13, 17, 19, 23, 29, 31], 190)),
    "lotsize7": (75, lambda: plans([3, 5, 2, 7, 4, 6, 8])),
    "birkhoff7": (
        49,
        lambda: [[int(i == j) for i in p for j in range(7)] for p in permutations(range(7))],
    ),
    "randint3": (378, lambda: scattered(100_000, 3, 10**6)),
    "randint6": (49_425, lambda: scattered(1500, 6, 1000)),
}
ROWS = {"met6": (544, lambda: triangle_rows(6)), "met7": (275_840, lambda: triangle_rows(7))}
