"""Whole processes from a shell: facetlab beside Normaliz, lrs and PANDA, where those are on the PATH.

All get the same sorted input and one thread, but for one column of the irregular cases. PANDA also gets
the symmetries of the coordinates.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from hull_cases import HARD, IRREGULAR, POINTS, ROWS, bell, scattered
from measure import facetlab, header, measure, row


def written(path, rows, kind):
    """The cdd file, with one for Normaliz beside it."""
    body = "".join(f"{' '.join(map(str, line))}\n" for line in sorted(rows))
    count, width = len(rows), len(rows[0])
    path.write_text(f"{kind}-representation\nbegin\n{count} {width} integer\n{body}end\n")
    section, goal = (
        ("cone", "SupportHyperplanes") if kind == "V" else ("inequalities", "ExtremeRays")
    )
    path.with_suffix(".in").write_text(f"amb_space {width}\n{section} {count}\n{body}{goal}\n")
    return path


def with_points(path, points):
    return written(path.with_suffix(".ext"), [(1, *x) for x in points], "V")


def peers(path, count, ours, given, names=("normaliz", "lrs", "panda")):
    """A cell for each. Normaliz must find the same number."""
    commands = {
        "normaliz": (["-x=1", path.with_suffix(".in")], given.normaliz_limit),
        "lrs": ([path], given.limit),
        "panda": ([path.with_suffix(".panda"), "-t", 1], given.limit),
    }
    for name in names:
        arguments, limit = commands[name]
        if not shutil.which(name):
            yield "absent"
            continue
        if name == "panda":
            to_panda(path)
        try:
            run = measure(name, *arguments, limit=limit, quiet=True)
        except SystemExit:
            yield "fails"
            continue
        if run and name == "panda" and run.output.rstrip().endswith(":"):
            yield "fails"  # after an overflow it prints a heading and no row
            continue
        if run and name == "normaliz":
            wanted = "support hyperplanes" if path.suffix == ".ext" else "extreme rays"
            assert re.search(rf"^{count} {wanted}", path.with_suffix(".out").read_text(), re.M)
        yield f"{run.seconds:.2f} ({run.seconds / ours:.2g}x)" if run else f"over {limit:.0f}"


def to_panda(path):
    import facetlab as fl
    from facetlab.formats.polyhedra.files import polytope_lines

    lines = polytope_lines(fl.read_polytope(path, symmetry=True), "panda", minimal=False)
    path.with_suffix(".panda").write_text("".join(f"{line}\n" for line in lines))


def cases(folder, given):
    header("Case", "Facets or vertices", "facetlab", "MB", "Normaliz", "lrs", "PANDA")
    for name in given.names or [*POINTS, *ROWS]:
        count, make = (POINTS | ROWS)[name]
        path = (
            with_points(folder / name, make())
            if name in POINTS
            else written(folder / f"{name}.ine", [*make()], "H")
        )
        run, hull = facetlab("hull", path, "--summary", "--threads", 1)
        assert hull["facet_count" if name in POINTS else "vertex_count"] == count
        row(
            name,
            f"{count:,}",
            f"{run.seconds:.2f}",
            f"{run.megabytes:.0f}",
            *peers(path, count, run.seconds, given),
        )


def irregular(folder, given):
    header("Case", "Points", "Facets", "facetlab", "On all cores", "MB", "Normaliz", "PANDA")
    for name in given.names or [*IRREGULAR, *HARD]:
        points = (IRREGULAR | HARD)[name](given.seed)
        command = ("hull", path := with_points(folder / name, points), "--summary")
        (one, hull), (several, again) = facetlab(*command, "--threads", 1), facetlab(*command)
        assert hull == again
        row(
            name,
            f"{len(points):,}",
            f"{hull['facet_count']:,}",
            f"{one.seconds:.2f}",
            f"{several.seconds:.2f}",
            f"{several.megabytes:.0f}",
            *peers(path, hull["facet_count"], one.seconds, given, ("normaliz", "panda")),
        )


def start_up(*_):
    commands = ["--help", "hull tsp --graph K5", "check tsp --graph K5 --inequality x[0,1]<=1"]
    commands += ["hull tsp --graph K7", "hull cut --graph K7"]
    header("Command", "Seconds", "Against `import numpy`", "MB")
    for command in commands:
        words = [["-c", "import numpy"], ["-m", "facetlab", *command.split()]]
        numpy, run = map(
            min, zip(*([measure(sys.executable, *w, quiet=True) for w in words] for _ in range(5)))
        )
        row(
            f"`{command}`",
            f"{run.seconds:.2f}",
            f"{run.seconds / numpy.seconds:.1f}",
            f"{run.megabytes:.0f}",
        )


def growth(folder, _):
    header("Random points in a cube", "Seconds", "MB")
    for count in (30_000, 300_000):
        run = facetlab(
            "hull", with_points(folder / "cube", scattered(count, 3, 10**6)), "--summary"
        )[0]
        row(f"{count:,}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}")


def large(folder, given):
    header("Case", "Facets", "Classes", "One worker", "Two workers", "MB")
    for name, instance, facets in [
        ("tsp8", ["tsp", "--graph", "K8"], 194_187),
        ("atsp6", ["atsp", "--graph", "K6"], 319_015),
        ("bell4422", [with_points(folder / "bell", bell(4, 4))], 36_391_264),
        ("cut8", ["cut", "--graph", "K8"], 217_093_472),
        ("tsp9", ["tsp", "--graph", "K9"], 42_104_442),
    ]:
        if given.names and name not in given.names:
            continue
        command = ("hull", *instance, "--symmetry", "affine", "--threads", 1, "--jobs")
        (one, hull), (two, again) = facetlab(*command, 1), facetlab(*command, 2)
        assert (hull["facet_count"], hull) == (facets, again)
        times = f"{one.seconds:.0f}", f"{two.seconds:.0f} ({one.seconds / two.seconds:.2f}x)"
        row(name, f"{facets:,}", hull["class_count"], *times, f"{one.megabytes:.0f}")


TABLES = {
    "start-up": start_up,
    "cases": cases,
    "irregular": irregular,
    "growth": growth,
    "large": large,
}
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("table", choices=TABLES)
parser.add_argument("names", nargs="*", help="of the cases, by default all")
parser.add_argument("--seed", type=int, default=1, help="of the irregular cases")
parser.add_argument("--limit", type=float, default=6, help="seconds for lrs and for PANDA")
parser.add_argument("--normaliz-limit", type=float, help="by default 60, or 25 for irregular cases")
arguments = parser.parse_args()
arguments.normaliz_limit = arguments.normaliz_limit or (
    25 if arguments.table == "irregular" else 60
)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
facetlab(
    "hull", "tsp", "--graph", "K7", "--method", "direct", "--summary"
)  # numba compiles on first use
with tempfile.TemporaryDirectory() as scratch:
    TABLES[arguments.table](Path(scratch), arguments)
