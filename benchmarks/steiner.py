"""Connected subgraphs, Steiner trees and the cycle master, each from a cold shell.

Usage: steiner.py DATA_FOLDER [NAME ...]

DATA_FOLDER holds stp/ and tsplib/. A NAME picks the cases that contain it. The peer of an stp case is
the plain formulation without reductions, stopped after --peer-seconds; that of the cycle master is
branch-and-cut.
"""

import argparse
from fractions import Fraction
from pathlib import Path

from measure import facetlab, header, row

SETS = {"JMPALMK": 5, "ACTMOD": 60, "B": 5, "C": 60}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path)
parser.add_argument("names", nargs="*")
parser.add_argument("--peer-seconds", type=float, default=5, help="0 leaves the peer out")
arguments = parser.parse_intermixed_args()


def wanted(name):
    return not arguments.names or any(part in name for part in arguments.names)


def peer(*command):
    if not arguments.peer_seconds:
        return ""
    run, result = facetlab(*command, "--time-limit", arguments.peer_seconds)
    return f"{run.seconds:.1f}" + " (stopped)" * (result["status"] == "limit")


header("Instance", "Optimum", "Nodes", "Seconds", "Of which solving", "Target", "Peer's seconds")
for folder, target in SETS.items():
    steiner = folder in ("B", "C")
    for line in (arguments.data / "stp" / folder / "optima.txt").read_text().splitlines():
        name, optimum = line.split()
        if wanted(f"{folder}/{name}"):
            file = arguments.data / "stp" / folder / f"{name}.stp"
            command = [
                "solve",
                "steiner-tree" if steiner else "connected-subgraph",
                "--graph",
                file,
            ]
            run, result = facetlab(*command, "--time-limit", 120)
            assert abs(Fraction(result["objective"]) - Fraction(optimum)) < 0.001, result[
                "objective"
            ]
            assert result["status"] == "optimal"
            plain = peer(*command, "--formulation", "bdcut" if steiner else "natural")
            times = f"{run.seconds:.1f}", f"{result['seconds']:.1f}"
            row(name, optimum, result["nodes"], *times, target, plain)
for name in filter(wanted, ["burma14", "ulysses16", "ulysses22", "fri26"]):
    file = arguments.data / "tsplib" / f"{name}.tsp"
    command = ["solve", "k-node-connected", "--k", 2, "--graph", file]
    (run, result), (cut, expected) = (
        facetlab(*command, "--formulation", "cycle"),
        facetlab(*command),
    )
    assert (result["status"], result["objective"]) == ("optimal", expected["objective"])
    times = f"{run.seconds:.1f}", f"{result['seconds']:.1f}"
    row(name, result["objective"], result["nodes"], *times, "", f"{cut.seconds:.1f}")
