"""Numbers of programs on their way through LP files, MPS files and other tools' models."""

import random
from fractions import Fraction
from itertools import product

import pyscipopt
import pytest

import facetlab as fl
from facetlab.errors import InputError, InputNote
from facetlab.formats.programs.lp_output import lp_lines

pytestmark = pytest.mark.filterwarnings(
    "ignore::facetlab.errors.InputNote", "ignore::DeprecationWarning"
)


@pytest.fixture
def read(tmp_path):
    def reader(text, name="model.lp", **how):
        (tmp_path / name).write_text(text)
        return fl.read_instance(tmp_path / name, **how)

    return reader


def rows(program):
    return [str(row) for _, row in program.rows]


# Writing


def test_a_round_trip_keeps_the_objective_and_the_set(read, tmp_path):
    for seed in range(40):
        rng = random.Random(seed)

        def number(rng=rng):
            return Fraction(rng.randint(1, 30), rng.choice([1, 3, 7, 10, 10007, 2**40]))

        def terms(rng=rng):
            return " ".join(f"{rng.choice('+-')} {number()} {name}" for name in "abc")

        bounds = {name: (-number(), number()) for name in "abc"}
        stated = [f"{terms()} <= {number()}" for _ in range(2)]
        program = fl.IntegerProgram(bounds, stated, "c", f"{terms()} - {number()}", seed % 2 == 0)
        again = read("\n".join(lp_lines(program)))
        assert again.objective().terms == program.objective().terms
        assert again.objective().constant == program.objective().constant
        assert again.relaxation().equals(program.relaxation())
        assert (again.maximizes, again.continuous) == (program.maximizes, program.continuous)

        # Another reader sees nearly the same costs.
        other = pyscipopt.Model()
        other.hideOutput()
        other.readProblem(str(tmp_path / "model.lp"))
        costs = {
            str(v): pytest.approx(float(c), abs=1e-9) for v, c in program.objective().terms.items()
        }
        assert {v.name: v.getObj() for v in other.getVars()} == costs


def test_costs_that_round_alike_stay_apart(read):
    third = Fraction(1, 3)
    costs = [third, Fraction("0.33333333333333333"), third + Fraction(1, 10**25), 10**30 * third]
    text = " + ".join(f"{c} {name}" for c, name in zip(costs, "abcd"))
    program = fl.IntegerProgram(dict.fromkeys("abcd", (0, 1)), [f"{costs[1]} a <= 1"], (), text)
    again = read("\n".join(lp_lines(program)))
    assert ([*again.objective().terms.values()], rows(again)) == (costs, rows(program))


def test_an_objective_that_an_earlier_release_multiplied_is_divided(read):
    head = "\\ facetlab wrote this file, and its numbers are exact.\n"
    body = "\\ The objective is multiplied by 3.\nMaximize\n obj: + p + 6\nBounds\n p <= 6\nEnd"
    assert fl.solve(read(head + body)).objective == 4
    assert fl.solve(read(body)).objective == 12


@pytest.mark.parametrize("flags", [[], ["--irredundant"], ["--relaxation", "--irredundant"]])
def test_convert_keeps_the_optimum_or_says_what_is_lost(cli, tmp_path, flags):
    source, target = tmp_path / "a.lp", tmp_path / "b.lp"
    source.write_text("Max\n 1/3 p + q + 1/7\nst\n p + 4 q <= 6\nGeneral\n p q\nEnd")
    assert "objective" not in cli("convert", source, target, *flags).err
    assert cli("solve", target, "--json").data["objective"] == "15/7"
    assert "objective is not written" in cli("convert", source, "--to", "ine", *flags).err


def test_a_built_in_problem_is_written_with_its_objective(cli, tmp_path):
    cli("convert", "stable-set", "--graph", "C5", tmp_path / "a.lp")
    assert cli("solve", tmp_path / "a.lp", "--json").data["objective"] == 2


# Reading

MPS = """NAME t
ROWS{note}
 N cost{note}
 {sense} r{note}
COLUMNS
 x cost 1 r 1{note}
RHS
 RHS r {side}{note}
RANGES
 {ranges}
BOUNDS
 FR B x{note}
ENDATA{note}
"""


@pytest.mark.parametrize("note", ["", " *comment", "  * two words", " $ comment"])
@pytest.mark.parametrize(
    ("sense", "side", "width", "expected"),
    [
        ("G", "-5", "1e20", ["x >= -5"]),
        ("L", "5", "1e20", ["x <= 5"]),
        ("L", "5", "-Inf", ["x <= 5"]),
        ("E", "5", "-1e30", ["x <= 5"]),
        ("E", "5", "Infinity", ["x >= 5"]),
        ("L", "+Inf", None, []),
        ("G", "0.333333333333", "0.142857142857", ["x >= 1/3", "x <= 10/21"]),
        ("G", "100.1", "0.200000000000003", ["x >= 1001/10", "x <= 1003/10"]),
    ],
)
def test_sides_and_ranges_of_mps(read, note, sense, side, width, expected):
    ranges = f"R r {width}{note}" if width else ""
    assert (
        rows(read(MPS.format(note=note, sense=sense, side=side, ranges=ranges), "a.mps"))
        == expected
    )


@pytest.mark.parametrize(("sense", "ranges"), [("G", ""), ("E", ""), ("L", "R r 1")])
def test_an_infinite_side_that_makes_no_sense_is_refused(read, sense, ranges):
    with pytest.raises(InputError, match="the row r"):
        read(MPS.format(note="", sense=sense, side="Inf", ranges=ranges), "a.mps")


def test_rounded_fractions_everywhere_in_a_file_of_glpk(read):
    text = (
        "Maximize\n z: + 0.666666666666667 p\n\\* constant term = -2.33333333333333 *\\\n"
        "Subject To\n r: + p - ~r_2 = 100.1\n"
        "Bounds\n 0 <= ~r_2 <= 0.200000000000003\n 0.142857142857143 <= p <= 333.333333333333\nEnd"
    )
    with pytest.warns(InputNote, match="constant -2.33333333333333"):
        program = read(text)
    assert [*program.bounds.values()] == [(Fraction(1, 7), Fraction(1000, 3))]
    assert fl.solve(program).objective == Fraction(2, 3) * Fraction("100.3") - Fraction(7, 3)
    assert "100300000000000003" in rows(read(text, exact_digits=True))[1]


@pytest.mark.parametrize(
    ("body", "size", "optimum"),
    [
        ("x$1 + 2 $y\nst\n $c: x$1 + $y <= 4 $ no variable", 2, 8),
        ("x + 3 $\nst\n x + $ <= 4", 2, 12),
        ("x\nst\n x <= 9\n $ + x <= 4", 2, 4),
        ("x $ the gain\nst\n $ - a remark\n x <= 3 $\n -x >= -2 $ - another", 1, 2),
    ],
)
def test_a_dollar_is_a_name_or_a_comment(read, body, size, optimum):
    program = read(f"Maximize\n {body}\nEnd")
    assert (len(program.column), fl.solve(program).objective) == (size, optimum)


# Live models. Each function gives a model, two variables in 0..3, and the way to add a row.


def in_scip():
    m = pyscipopt.Model()
    return m, [m.addVar(name, "I", 0, 3) for name in "ab"], m.addCons


def in_pulp():
    pulp = pytest.importorskip("pulp")
    m = pulp.LpProblem()
    declare = getattr(m, "add_variable", pulp.LpVariable)
    x = [declare(name, 0, 3, "Integer") for name in "ab"]
    m += x[0] + x[1]
    return m, x, m.addConstraint


def in_gurobi():
    m = pytest.importorskip("gurobipy").Model()
    return m, [m.addVar(0, 3, 0, "I", name) for name in "ab"], m.addConstr


def in_mip():
    m = pytest.importorskip("mip").Model(solver_name="CBC")
    return m, [m.add_var(name, 0, 3, 0, "I") for name in "ab"], m.add_constr


def in_pyomo():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.a, m.b = (pyo.Var(domain=pyo.Integers, bounds=(0, 3)) for _ in range(2))
    m.rows = pyo.ConstraintList()
    return m, [m.a, m.b], m.rows.add


@pytest.mark.parametrize("tool", [in_scip, in_pulp, in_gurobi, in_mip, in_pyomo])
@pytest.mark.parametrize(
    "row",
    [
        lambda a, b, n: a - b + n("0.1") * 3 <= n("0.3"),
        lambda a, b, n: a - b + n("0.1") + n("0.2") - n("0.3") <= 0,
        lambda a, b, n: n("0.1") * a + n("0.2") * a - n("0.3") * a + b <= 2,
        lambda a, b, n: n("0.1") * (a + b) + n("100.2") >= n("100.4"),
        lambda a, b, n: n("10.3") * a - n("10.1") * a + n("0.2") * b <= n("0.6"),
    ],
)
def test_floats_that_cancel_lose_no_point(tool, row):
    live, x, add = tool()
    add(row(*x, float))
    expected = {point for point in product(range(4), repeat=2) if row(*point, Fraction)}
    assert {*map(tuple, fl.from_model(live).points().tolist())} == expected


@pytest.mark.parametrize("tool", [in_pulp, in_pyomo])
def test_small_numbers_that_are_meant_stay(tool):
    live, (a, b), add = tool()
    add(1e-17 * a + b <= 2)
    add(2**-33 * a + 2**-45 * b <= 2**-33)
    assert {*map(tuple, fl.from_model(live).points().tolist())} == {(0, 0), (0, 1), (0, 2), (1, 0)}


def test_pyomo_is_worked_out_exactly_even_with_exact_digits():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.p = pyo.Param(initialize=0.1, mutable=True)
    m.x = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, 0.3 / m.p))
    m.z = pyo.Var(domain=pyo.Integers)
    m.z.fix(3)
    m.fixed = pyo.Constraint(expr=m.x >= 0.1 * m.z - 0.3)
    m.side = pyo.Constraint(expr=m.p**2 * m.x <= (0.13 - m.p))
    m.cost = pyo.Objective(expr=(m.p + 0.2 - 0.3) * m.x + m.z / 8)
    model = fl.from_model(m, exact_digits=True)
    assert model.points().tolist() == [[x, 3] for x in range(4)]
    assert (model.objective().terms, model.objective().constant) == ({}, Fraction(3, 8))
