"""Hulls beside Normaliz, lrs and pycddlib, on the same points. All must give the same facets.

Usage: hulls.py [--limit SECONDS] [--cdd-limit SECONDS] [--large] [NAME ...]

The limits are for lrs, and for pycddlib on tsp7. On the other cases pycddlib has that of lrs.
"""

import argparse
import json
import os
import re
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from hull_child import CASES
from measure import facetlab, header, measure, row

from facetlab.algebra.linear import matrix
from facetlab.algebra.numbers import primitive

CHILD = Path(__file__).with_name("hull_child.py")


def ours(case, mode, threads=1, limit=None):
    if run := measure(sys.executable, CHILD, case, mode, threads, limit=limit):
        seconds, rows = json.loads(run.output)
        return run._replace(seconds=seconds), rows
    return None, None


def normaliz(points, folder):
    text = "".join(f"{' '.join(map(str, point))}\n" for point in points)
    (folder / "p.in").write_text(f"amb_space {len(points[0])}\ncone {len(points)}\n{text}")
    run = measure("normaliz", "-x=1", "-s", "--cst", folder / "p")
    count, _, *lines = (folder / "p.cst").read_text().splitlines()
    return run, [[*map(int, line.split())] for line in lines[: int(count)]]


def lrs(points, folder, limit):
    text = "".join(f"{' '.join(map(str, point))}\n" for point in points)
    size = f"{len(points)} {len(points[0])} integer"
    (folder / "p.ext").write_text(f"p\nV-representation\nbegin\n{size}\n{text}end\n")
    if run := measure("lrs", folder / "p.ext", limit=limit):
        lines = re.findall(r"^[-\d/ ]+$", run.output.rpartition("begin")[2], re.M)
        return run, [primitive(map(Fraction, line.split())) for line in lines if line.strip()]
    return None, None


def compare(names, arguments, folder):
    header("Case", "Normaliz", "Direct", "Two threads", "With symmetry", "pycddlib", "lrs")
    ratios = []
    for case in names:
        polytope = CASES[case]().polytope(symmetry=False)
        points, modulo = sorted(polytope.given.rays), polytope.modulo
        limit = arguments.cdd_limit if case == "tsp7" else arguments.limit
        results = [
            normaliz(points, folder),
            ours(case, "direct"),
            ours(case, "direct", 2),
            ours(case, "symmetry"),
            ours(case, "cdd", limit=limit),
            lrs(points, folder, arguments.limit),
        ]
        facets = {
            frozenset(filter(any, modulo.normal_forms(matrix(rows, modulo.width))))
            for run, rows in results
            if run
        }
        assert len(facets) == 1, f"the facets of {case} differ"
        peer, one = (run.seconds for run, _ in results[:2])
        ratios.append(peer / one)
        cells = [
            f"{run.seconds:.3g} s, {against / run.seconds:.3g}x, {run.megabytes:.0f} MB"
            if run
            else f"over {cut_off:.0f} s"
            for (run, _), against, cut_off in zip(
                results, [peer, peer, one, peer, peer, peer], [0, 0, 0, 0, limit, arguments.limit]
            )
        ]
        row(case, *cells)
    print(f"\nDirect against Normaliz, geometric mean: {geometric_mean(ratios):.1f}x")


def start_up(folder):
    command = ("hull", "tsp", "--graph", "K7", "--summary")
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
    first, second = facetlab(*command)[0].seconds, facetlab(*command)[0].seconds
    print(f"hull tsp --graph K7 from a shell: {second:.1f} s, and {first:.1f} s on first use\n")


def large():
    header("Command", "Facets", "Classes", "Seconds", "Peak MB")
    for problem, graph, facets in [("tsp", "K8", 194_187), ("atsp", "K6", 319_015)]:
        run, hull = facetlab("hull", problem, "--graph", graph, "--threads", 2)
        assert hull["facet_count"] == facets
        sizes = (f"{facets:,}", hull["class_count"], f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
        row(f"`hull {problem} --graph {graph}`", *sizes)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=", ".join(CASES))
parser.add_argument("--limit", type=float, default=15)
parser.add_argument("--cdd-limit", type=float, default=600)
parser.add_argument("--large", action="store_true", help="only the two that need symmetry")
given = parser.parse_args()
os.environ["OPENBLAS_NUM_THREADS"] = "1"
with tempfile.TemporaryDirectory() as scratch:
    if given.large:
        large()
    else:
        start_up(Path(scratch))
        compare(given.names or CASES, given, Path(scratch))
