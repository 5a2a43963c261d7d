"""Branch-and-cut on one core, with and without the papers' further families.

Usage: solver.py DATA_FOLDER [--limit SECONDS] [--limit-without SECONDS] [NAME ...]

DATA_FOLDER holds tsplib/ and dimacs-col/. A NAME picks the cases that contain it. The peer of each
run is the same solver with only the families that define the problem.
"""

import argparse
from functools import partial
from pathlib import Path

from measure import header, row

import facetlab as fl

# Table 3.2 of Mahjoub (2017), and the graphs of Table 2 of Cornaz et al. (2019) with their terminals.
TSPLIB = (
    "bays29 dantzig42 att48 eil51 berlin52 eil76 gr96 rat99 kroA100 rd100 kroB100 lin105 gr120 pr124 "
    "bier127 ch130 kroA150 u159"
)
DIMACS = {
    "myciel5": 6,
    "queen8_8": 6,
    "huck": 6,
    "jean": 6,
    "david": 6,
    "myciel6": 6,
    "queen8_12": 6,
}
DIMACS |= dict.fromkeys(
    ["queen10_10", "games120", "DSJC125.1", "miles250", "miles500", "anna", "myciel7", "DSJR500.1"],
    8,
)
CLUSTERED = [
    (30, 240, 5),
    (30, 300, 3),
    (40, 400, 1),
    (50, 300, 3),
    (50, 400, 1),
    (60, 240, 3),
    (60, 360, 1),
]
NON_HAMILTONIAN = [(25, 20, 4), (25, 75, 5), (30, 30, 6), (30, 45, 6), (40, 20, 4), (45, 22, 4)]
OPTIMA = {"eil51": 694, "berlin52": 12_618}


def cases(data):
    """Each name, a function that makes the problem, its options, and its defining families."""

    def tsplib(name):
        return fl.read_graph(data / "tsplib" / f"{name}.tsp")

    def separator(name):
        return fl.random_separator(
            fl.read_graph(data / "dimacs-col" / f"{name}.col"), DIMACS[name], 8
        )

    def two_edge(*size):
        return fl.TwoEdgeBranchVertices(fl.random_non_hamiltonian(*size))

    def hops():
        return fl.random_demands(tsplib("eil51").subgraph(range(1, 22)), 3, 3, 15)

    def connected(name):
        return fl.KNodeConnected(tsplib(name), 3)

    natural = {"formulation": "natural"}
    for name in TSPLIB.split():
        yield f"3-connected {name}", partial(connected, name), {}, ["cut", "node-cut"]
    for name in DIMACS:
        yield f"separator {name}", partial(separator, name), {}, None
        yield f"natural {name}", partial(separator, name), natural, ["terminal-path"]
    for size in CLUSTERED:
        make = partial(fl.random_clustered, *size)
        yield f"clustered {size}", make, {}, None
        yield f"subtours {size}", make, natural, ["generalized-subtour"]
    for size in NON_HAMILTONIAN:
        yield f"two-edge {size}", partial(two_edge, *size), {}, ["cut"]
    yield "hops 21 nodes", hops, {}, ["node-path-cut"]


def cells(result, best):
    gap = (
        ""
        if result.root_bound is None or not best
        else f"{max(1 - result.root_bound / best, 0):.1%}"
    )
    stopped = f" (stopped, bound {result.bound or 0:.6g})" if result.status == "limit" else ""
    return gap, f"{result.seconds:.1f}{stopped}"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path)
parser.add_argument("names", nargs="*")
parser.add_argument("--limit", type=float, default=600)
parser.add_argument("--limit-without", type=float, default=60)
arguments = parser.parse_intermixed_args()

header(
    "Instance",
    "Best",
    "Nodes",
    "Separating",
    "Root gap",
    "Seconds",
    "Gap without",
    "Seconds without",
)
for name, make, options, defining in cases(arguments.data):
    if not arguments.names or any(part in name for part in arguments.names):
        solve = partial(fl.solve, make(), time_limit=arguments.limit, **options)
        full = solve()
        limit = arguments.limit_without
        bare = solve(families=defining, time_limit=limit) if defining and limit else None
        optima = {
            result.objective for result in (full, bare) if result and result.status == "optimal"
        }
        assert (
            len(optima | {OPTIMA.get(name.split()[1], full.objective)}) == 1
            or full.status == "limit"
        )
        share = f"{full.seconds_separating / full.seconds:.0%}"
        without = cells(bare, full.objective) if bare else ("", "")
        row(name, full.objective, f"{full.nodes:,}", share, *cells(full, full.objective), *without)
