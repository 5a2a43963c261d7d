"""Big-M rows and long coefficients, held to brute force on every route that `solve` can take."""

import json
import signal
import subprocess
import sys
import time
from fractions import Fraction
from importlib import import_module
from itertools import product

import networkx as nx
import pyscipopt
import pytest
from programs import facility_location, linear, seeded, sequencing, tight_rows, with_one_continuous

import facetlab as fl
from facetlab.checker.certificates import digest
from facetlab.solver import formulated, programs
from facetlab.solver.numerics.conditioning import carried, is_long, weakened
from facetlab.solver.scip import model as scip_model

SIZES = [10**4, 10**7, 10**9, 10**12]


@pytest.fixture
def _unenumerated(monkeypatch):
    monkeypatch.setattr(import_module("facetlab.solver.solve"), "is_small", lambda _: False)


@pytest.fixture(params=["rational tree", "scip"])
def route(request, monkeypatch, _unenumerated):
    """Small programs take the route of large ones too."""
    if request.param == "scip":
        monkeypatch.setattr(programs, "_EXACT_ENTRIES", 0)
    return request.param


def assert_optimum(result, optimum):
    assert (result.status, result.objective) == (
        "infeasible" if optimum is None else "optimal",
        optimum,
    )
    assert result.solution is None or result.problem.contains(result.solution)


@pytest.mark.parametrize("big", SIZES)
@pytest.mark.parametrize("model", [facility_location, sequencing, with_one_continuous])
def test_mixed_programs(model, big, route):
    for seed in range(30 if model is with_one_continuous else 6):
        program, optimum = model(seeded(seed, big), big - 40)
        assert_optimum(result := fl.solve(program), optimum)
        assert (result.proof == "exact") == (route == "rational tree") or big < 10**7


def test_rounded_integers_are_branched_on_until_value_and_bound_agree(monkeypatch):
    monkeypatch.setattr(programs, "_EXACT_ENTRIES", 0)
    monkeypatch.setattr(scip_model.Switch, "of", lambda *_: None)
    monkeypatch.setattr(scip_model, "carried", lambda rows, _: (list(rows), {}))
    for seed in range(8):
        program, optimum = facility_location(seeded(seed), 10**7)
        assert_optimum(fl.solve(program), optimum)


def test_a_failure_of_scip_leaves_the_rational_tree(monkeypatch):
    def fail(*_):
        raise scip_model.Unreliable

    monkeypatch.setattr(scip_model.ScipModel, "solve", fail)
    program, optimum = facility_location(seeded(), 100)
    assert_optimum(result := fl.solve(program), optimum)
    assert result.proof == "exact"


@pytest.mark.parametrize("big", SIZES)
@pytest.mark.parametrize(("size", "high"), [(8, 1), (4, 2)])
def test_integer_programs(size, high, big, route):
    for seed in range(12):
        program, points = tight_rows(rng := seeded(seed, big), big, size, high)
        costs = [rng.randint(-9, 9) + (seed % 2) * rng.choice([0, big // 10]) for _ in range(size)]
        result = fl.solve(program, minimize=linear(costs, map(str, program.variables)))
        assert_optimum(result, min((sum(map(int.__mul__, costs, x)) for x in points), default=None))


@pytest.mark.usefixtures("_unenumerated")
@pytest.mark.parametrize("big", SIZES)
def test_cutting_planes_never_end_wrongly(big):
    for seed in range(25):
        program, points = tight_rows(seeded(seed, big), big)
        result = fl.solve(program, maximize="v0 + 2 v1 - v2 + v5", method="cutting-planes")
        optimum = max((x[0] + 2 * x[1] - x[2] + x[5] for x in points), default=None)
        if result.status != "limit":
            assert_optimum(result, optimum)
        elif points:
            assert result.bound >= optimum - 1e-6


@pytest.mark.parametrize("big", SIZES)
@pytest.mark.parametrize(("size", "high"), [(7, 1), (4, 2)])
def test_the_oracle(size, high, big, route):
    for seed in range(4):
        program, points = tight_rows(rng := seeded(seed, big), big, size, high)
        costs = [rng.choice([0, 1, -1, 2, (seed % 2) * (big // 100 + 1)]) for _ in range(size)]
        least = min((sum(map(int.__mul__, costs, x)) for x in points), default=0)
        row = f"{linear(costs, map(str, program.variables))} >= {least}"
        truth = fl.check(fl.Polytope(points, space=program), row)
        found = fl.check(program, row, "oracle")
        for key in ("verdict", "dimension", "face_dimension", "best_rhs"):
            assert getattr(found, key) == getattr(truth, key), (seed, key)


def test_short_rows_have_the_same_solutions():
    for seed in range(20):
        program, points = tight_rows(seeded(seed), 10**11, 4)
        short, carries = carried(row for _, row in program.rows)
        assert not any(map(is_long, short))
        bounds = program.bounds | dict.fromkeys(carries, (None, None))
        whole = fl.IntegerProgram(bounds, short)
        for x in product((0, 1), repeat=4):
            fixed = [whole.term(v) == a for v, a in zip(program.variables, x)]
            found = whole.as_program().set_of([*short, *fixed]).some_point
            assert (found is not None) == (x in points)
        values = (dict(zip(program.variables, x)) for x in points)
        loose = [weak for _, row in program.rows for weak in weakened(row)]
        assert all(row.violation(at) <= 0 for at in values for row in loose)


def test_a_false_certificate_of_emptiness_fails():
    names = ["a", "b", *(f"z{i}" for i in range(38))]
    rows = ["300000000000 a - 100000000001 b = 199999999999", " + ".join(names) + " <= 31"]
    program = fl.IntegerProgram(dict.fromkeys(names, (0, 1)), rows)
    verdict = fl.check(program, "a <= 0")
    assert verdict.verdict == "invalid"
    assert fl.verify(fl.certificate(verdict))
    empty = fl.certificate(
        fl.check(fl.IntegerProgram(program.bounds, ["a >= 2"]), "a <= 0", "oracle")
    )
    empty["instance"] = fl.certificate(verdict)["instance"]
    assert fl.verify(empty | {"sha256": digest(empty)}).failure == "an equation is not proved"


@pytest.mark.parametrize("method", ["branch-and-cut", "cutting-planes"])
def test_heavy_knapsacks_and_further_rows(method):
    weights = [10**9 + 3 * i for i in range(1, 23)]
    heavy = fl.Knapsack(weights, 3 * 10**9 + 17)
    result = fl.solve(heavy, maximize="x(V)", method=method)
    assert result.objective == 2 or (result.status, method) == ("limit", "cutting-planes")
    free = fl.StableSet(nx.empty_graph(22))
    row = fl.FAMILIES["capacity"](heavy).inequality()
    result = fl.solve(free, subject_to=[row], method=method)
    assert result.objective == 2 or (result.status, method) == ("limit", "cutting-planes")


def test_a_subset_sum_is_right_to_its_last_digit():
    weights = [10**9 + 5 * i for i in range(20)]
    heavy = fl.Knapsack(weights, 3 * 10**9 + 103)
    result = fl.solve(heavy, maximize=fl.FAMILIES["capacity"](heavy).inequality().lhs)
    assert (result.objective, result.tolerance) == (3 * 10**9 + 100, 0)


@pytest.mark.parametrize(
    ("row", "optimum"),
    [
        (f"x(V) >= {2 + Fraction(1, 10**9)}", 3),
        (f"x(V) = {2 + Fraction(1, 10**9)}", None),
        (f"x(V) >= {10**25}", None),
        (f"x[0] + {10**30} x[1] >= {10**30 + 1}", 2),
    ],
)
def test_right_hand_sides(row, optimum):
    problem = fl.StableSet(nx.empty_graph(25))
    assert_optimum(fl.solve(problem, minimize="x(V)", subject_to=[row]), optimum)


def test_unbounded_and_infeasible_programs_with_big_m(route):
    bounds = {"x": (0, None), "n": (0, None), "y": (0, 1)}
    link = f"x <= {10**11} y"
    assert (
        fl.solve(fl.IntegerProgram(bounds, [link], ["x"]), maximize="x + n").status == "unbounded"
    )
    closed = fl.IntegerProgram(bounds, [link, "x >= 1", "2 y <= 1"], ["x"])
    assert fl.solve(closed, maximize="n").status == "infeasible"


def test_a_bound_that_falls_short_is_not_called_optimal(monkeypatch):
    original = formulated._branch

    def spoiled(model, *rest):
        run = original(model, *rest)
        return run if model.restricted else run._replace(best={})

    monkeypatch.setattr(formulated, "_branch", spoiled)
    assert_optimum(fl.solve(fl.StableSet(nx.petersen_graph())), 4)


@pytest.mark.parametrize("raises", [False, True])
def test_a_failed_lp_is_not_infeasible(monkeypatch, raises):
    class Failing(pyscipopt.LP):
        def solve(self):
            if raises:
                raise Exception("SCIP: error in LP solver!")
            return 0.0

    monkeypatch.setattr(pyscipopt, "LP", Failing)
    problem = fl.StableSet(nx.cycle_graph(5))
    result = fl.solve(problem, method="cutting-planes")
    assert [done.bound for done in result.trace] == [2.5, 2]
    assert_optimum(fl.solve(problem, method="cutting-planes", subject_to=["x(V) >= 3"]), None)


def test_the_oracle_keeps_its_own_equations_small(monkeypatch):
    x = {(v, c): f"x{v}_{c}" for v in range(7) for c in range(7)}
    rows = [" + ".join(x[v, c] for c in range(7)) + " = 1" for v in range(7)]
    rows += [f"{x[v, c]} + {x[(v + 1) % 7, c]} <= w{c}" for v, c in x]

    class Colouring(fl.IntegerProgram):
        pass

    program = Colouring(dict.fromkeys([*x.values(), *(f"w{c}" for c in range(7))], (0, 1)), rows)
    monkeypatch.setattr(import_module("facetlab.solver.solve"), "_settled", None)
    verdict = fl.check(program, "x0_0 + x1_0 <= w0", "oracle")
    assert (verdict.verdict, verdict.dimension) == ("facet", 49)
    assert "feasibility" not in fl.solve(program, minimize="w0 + w1").cuts_by_family


@pytest.mark.parametrize("value", [1e20, 1.0, 0.5, float("nan"), True])
def test_verify_reads_no_float(value):
    square = fl.Polytope(inequalities=[(0, 1, 0), (0, 0, 1), (1, -1, 0), (1, 0, -1)])
    text = json.dumps(fl.certificate(fl.check(square, "x1 <= 1")))
    for spoil in (
        lambda c: c["instance"]["signed"][2].__setitem__(0, value),
        lambda c: c["best_point"].__setitem__(0, value),
        lambda c: c.update(face_dimension=value),
    ):
        spoil(forged := json.loads(text))
        assert "must be an integer" in fl.verify(forged | {"sha256": digest(forged)}).failure


def test_ctrl_c_leaves_the_json_of_a_program_whole(tmp_path):
    rng, names = seeded(), [f"v{j}" for j in range(50)]
    weights = [[rng.randint(0, 99) for _ in names] for _ in range(6)]  # a market split: very hard
    rows = [
        " + ".join(f"{w} {v}" for w, v in zip(row, names)) + f" + s{i} = {sum(row) // 2}"
        for i, row in enumerate(weights)
    ]
    path = tmp_path / "split.lp"
    goal = " + ".join(f"s{i}" for i in range(6))
    path.write_text("\n".join(["Min", goal, "st", *rows, "Binary", *names, "End"]))
    script = (
        "import sys, pyscipopt\n"
        "class Announcing(pyscipopt.Model):\n"
        "    def optimize(self):\n"
        "        print(file=sys.stderr, flush=True)\n"
        "        super().optimize()\n"
        "pyscipopt.Model = Announcing\n"
        "from facetlab.cli import main\n"
        "main()"
    )
    command = [sys.executable, "-c", script, "solve", path, "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background job ignores it
    ) as process:
        try:
            process.stderr.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert json.loads(process.communicate(timeout=60)[0])["status"] == "limit"
        finally:
            process.kill()


@pytest.mark.parametrize("big", [3, 10**11])
@pytest.mark.parametrize("prove", [False, True])
def test_an_unbounded_program_shows_its_ray(route, big, prove):
    bounds = {"x": (0, None), "n": (0, None), "y": (0, 1)}
    program = fl.IntegerProgram(bounds, [f"2 x <= 3 n + {big} y", "2 x >= 3 n"], ["x"])
    result = fl.solve(program, maximize="x + y", prove=prove)
    assert (result.status, result.ray) == ("unbounded", (3, 2, 0))
    assert str(result).splitlines()[1:3] == [
        "The objective improves with each step along this ray:",
        "  x = 3, n = 2",
    ]
    assert fl.solve(program, minimize="x + y", prove=prove).ray is None
    assert fl.solve(program, maximize="x", subject_to=["2 y = 1"], prove=prove).ray is None


def test_the_ray_of_a_model_is_in_its_own_variables():
    m = fl.Model()
    k, _, t = m.integer("k", auxiliary=True), m.binary("z"), m.continuous("t")
    m.add(t == 2 * k)
    assert fl.solve(m, maximize=t).ray == (0, 2)
    m.maximize(m.continuous("s", auxiliary=True) - t)
    hidden = fl.solve(m)
    assert (hidden.status, hidden.ray) == ("unbounded", None)

    m = fl.Model()
    z, t = m.binary("z"), m.continuous("t", low=None)
    m.require(lambda z: z == 1)
    assert fl.solve(m, minimize=t + z).ray == (0, -1)
