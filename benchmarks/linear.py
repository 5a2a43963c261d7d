"""Exact linear programs beside QSopt_ex, and questions on rows that have too many vertices to list.

Arguments are further model files, each of whose relaxation is timed too. --quick leaves out the largest.
"""

import random
import shutil
import sys
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import facetlab, header, measure, row

import facetlab as fl


def power_plants(plants, hours=24):
    """Plants with a least output, a limit on its change and a cost for each start meet a demand."""
    m, rng = fl.Model(), random.Random(plants)
    output = m.continuous("output", range(plants), range(hours))
    on = m.binary("on", range(plants), range(hours))
    start = m.binary("start", range(plants), range(1, hours))
    sizes, costs = [rng.randrange(100, 500) for _ in range(plants)], []
    for p, size in enumerate(sizes):
        least, change = size // rng.randint(3, 5), size // rng.randint(4, 7)
        fuel, idle, ignition = rng.randint(15, 30), rng.randint(200, 900), rng.randint(500, 3000)
        for h in range(hours):
            m.add([output[p, h] >= least * on[p, h], output[p, h] <= size * on[p, h]])
            costs += [fuel * output[p, h], idle * on[p, h]]
        for h in range(1, hours):
            rise = output[p, h] - output[p, h - 1]
            m.add([start[p, h] >= on[p, h] - on[p, h - 1], start[p, h] <= on[p, h]])
            m.add(start[p, h] + on[p, h - 1] <= 1)
            m.add(rise <= change * on[p, h] + least * start[p, h])
            m.add(-rise <= change + least * (1 - on[p, h]))
            costs.append(ignition * start[p, h])
    for h in range(hours):
        percent = 70 - 3 * abs(h - 13) + rng.randrange(5)
        m.add(fl.total(output[p, h] for p in range(plants)) == sum(sizes) * percent // 100)
    m.minimize(fl.total(costs))
    return m


def packing(size, density, digits=0):
    """Random rows. With `digits`, each row and each column is scaled by up to so many."""
    m, rng = fl.Model(), random.Random(size)
    x = m.continuous("x", range(size))
    units = [10 ** rng.randint(0, digits) * x[j] for j in range(size)]
    for i in range(size):
        used = {i, *rng.sample(range(size), int(density * size))}
        load = fl.total(rng.randint(1, 99) * units[j] for j in sorted(used))
        factor = 10 ** rng.randint(0, digits)
        m.add(factor * load <= factor * rng.randint(500, 999) + 1)
    m.maximize(fl.total(rng.randint(50, 99) * unit for unit in units))
    return m


def assignment(jobs, workers):
    m, rng = fl.Model(), random.Random(jobs)
    x = m.continuous("x", range(jobs), range(workers))
    m.add(fl.total(x[i, j] for j in range(workers)) == 1 for i in range(jobs))
    m.add(fl.total(x[i, j] for i in range(jobs)) <= 1 for j in range(workers))
    m.minimize(fl.total(rng.randint(1, 20) * x[key] for key in x))
    return m


def cube(size, least_sum=None):
    m = fl.Model()
    x = m.continuous("x", range(size))
    m.add(x[j] <= 1 for j in range(size))
    m.add([] if least_sum is None else [fl.total(x) >= least_sum])
    return m


def model_file(folder, call):
    path = Path(folder, "model.py")
    here = str(Path(__file__).parent.resolve())
    path.write_text(
        f"import sys\nsys.path.append({here!r})\nimport linear\nproblem = linear.{call}\n"
    )
    return path


def solve(folder, name, model):
    """From the model, as a bound, from an LP file, and that file by QSopt_ex. All values must agree."""
    lp, solution = Path(folder, "relaxed.lp"), Path(folder, "solution")
    facetlab("convert", model, "--relaxation", "-o", lp)
    (run, result), (from_file, again) = (
        facetlab("solve", model, "--relaxation"),
        facetlab("solve", lp),
    )
    bound, compared = facetlab("compare", model, "--bounds-only", "--no-optimum")
    value, peer = Fraction(result["objective"]), "not installed"
    assert {value} == {Fraction(again["objective"]), *map(Fraction, compared["bounds"].values())}
    if shutil.which("esolver"):
        other = measure("esolver", "-L", "-O", solution, lp, limit=30, quiet=True)
        peer = "over 30" if other is None else f"{other.seconds:.2f}"
        assert other is None or value == Fraction(
            solution.read_text().split("Value =")[1].split()[0]
        )
    times = (f"{one.seconds:.2f}" for one in (run, bound, from_file))
    row(name, *times, f"{run.megabytes:.0f}", peer)


def ask(folder, name, call, inequality, dimension, verdict):
    model = model_file(folder, call)
    affine, span = facetlab("hull", model, "--affine")
    check, found = facetlab("check", model, "--inequality", inequality)
    assert (span["dimension"], found["verdict"]) == (dimension, verdict)
    row(name, dimension, f"{affine.seconds:.2f}", verdict, f"{check.seconds:.2f}")


def main(folder):
    header(
        "Linear program",
        "`solve --relaxation`",
        "`compare --no-optimum`",
        "LP file",
        "MB",
        "QSopt_ex",
    )
    for plants in (10, 30) if "--quick" in sys.argv else (10, 30, 100):
        model = model_file(folder, f"power_plants({plants})")
        solve(folder, f"Unit commitment, {71 * plants:,} variables", model)
    for name, call in {
        "Assignment, 3,600 variables": "assignment(60, 60)",
        "Dense packing, 150 variables": "packing(150, 1)",
        "Sparse packing, 1,000 variables": "packing(1000, 0.005)",
        "Packing scaled by up to 10^30, 200 variables": "packing(200, 0.05, 30)",
    }.items():
        solve(folder, name, model_file(folder, call))
    for path in (word for word in sys.argv[1:] if word != "--quick"):
        solve(folder, Path(path).name, path)

    print()
    header("Rows", "Dimension", "`hull --affine`", "Verdict", "`check`")
    ask(folder, "Assignment, 50 variables", "assignment(5, 10)", "x[0,0] >= 0", 45, "facet")
    ask(folder, "18-cube", "cube(18)", "x[0] <= 1", 18, "facet")
    ask(folder, "40-cube", "cube(40)", "x[0] + x[1] <= 2", 40, "face")
    ask(folder, "40-cube and a row that it misses", "cube(40, 41)", "x[0] <= 1", -1, "slack")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(folder)
