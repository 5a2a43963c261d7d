"""LP and MPS files as modelling tools and solvers write them."""

import random
from fractions import Fraction
from itertools import product

import pyscipopt
import pytest
from files import random_program, saved

import facetlab as fl
from facetlab.formats.decimals import Decimals
from facetlab.formats.programs import builder, lp
from facetlab.formats.programs.lp_output import lp_lines

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")
POINTS = [
    (a, b, c, d, y)
    for a, b, c, d, y in product((0, 1), repeat=5)
    if 3 * y <= a + b + c and 1 <= a + b + c + d + y <= 4 and c + d <= 1
]


def by_pulp(path):
    import pulp

    model = pulp.LpProblem("m", pulp.LpMaximize)
    a, b, c, d, y = (model.add_variable(name, cat="Binary") for name in "abcdy")
    model += y + 5
    for row in [y <= (a + b + c) / 3, a + b + c + d + y >= 1, a + b + c + d + y <= 4, c + d <= 1]:
        model += row
    (model.writeLP if path.endswith("lp") else model.writeMPS)(path)


def by_pyomo(path):
    import pyomo.environ as pyomo

    model = pyomo.ConcreteModel()
    for name in "abcdy":
        model.add_component(name, pyomo.Var(domain=pyomo.Binary))
    a, b, c, d, y = map(model.component, "abcdy")
    model.goal = pyomo.Objective(expr=y + 5, sense=pyomo.maximize)
    model.mean = pyomo.Constraint(expr=y <= (a + b + c) / 3)
    model.size = pyomo.Constraint(expr=(1, a + b + c + d + y, 4))
    model.lazy = pyomo.Constraint(expr=c + d <= 1)
    model.write(path, io_options={"symbolic_solver_labels": True})


def by_highs(path):
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    a, b, c, d, y = (model.addBinary(name=name) for name in "abcdy")
    model.addConstrs(y <= (a + b + c) * (1 / 3), 1 <= a + b + c + d + y <= 4, c + d <= 1)
    model.setObjective(y + 5, highspy.ObjSense.kMaximize)
    model.writeModel(path)


def by_scip(path):
    model = pyscipopt.Model()
    a, b, c, d, y = (model.addVar(name, "B") for name in "abcdy")
    model.setObjective(y + 5, "maximize")
    model.addConss([y <= (a + b + c) / 3, (a + b + c + d + y <= 4) >= 1])
    model.addCons(c + d <= 1, initial=False)  # lazy, for SCIP
    model.writeProblem(path, verbose=False)


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("write", [by_pulp, by_pyomo, by_highs, by_scip])
def test_one_model_from_four_tools_has_one_hull(tmp_path, write, ending):
    write(path := str(tmp_path / f"model.{ending}"))
    program = fl.read_instance(path)
    space = fl.IntegerProgram(dict.fromkeys("abcdy", (0, 1)))
    assert program.polytope().equals(fl.Polytope(POINTS, space=space))
    assert fl.solve(program).objective == (1 if write is by_pulp else 6)  # PuLP writes no constant
    assert fl.read_instance(path, exact_digits=True).count() == len(POINTS) - 1


LP = "Max\n y\nst\n {}\n{}Binary\n a b y\nEnd"
MPS = "ROWS\n N o\n{}COLUMNS\n a r 1\n b r 1{}\n y r 1\n{}RHS\n R r {}\n"
MPS += "BOUNDS\n BV B a\n BV B b\n BV B y\n{}ENDATA"


@pytest.mark.parametrize(
    "text",
    [
        LP.format("a >= 0", "Lazy Constraints 3\n a + b + y <= 2\n"),
        LP.format("r: a + b + y <= 2\n s: a - b >= -1e+30\n t: -1e30 <= a <= 1e20", ""),
        LP.format("r: a + b + y - Rgr = -1", "Bounds\n 0 <= Rgr <= 3\n"),
        LP.format("r: a + b + y + Rgr = 2", "Bounds\n Rgr <= 5\n"),
        LP.format("r: a + b + y - 2 ONE_VAR_CONSTANT <= 0\n ONE_VAR_CONSTANT = 1", ""),
        LP.format(
            "r: 0.66666666666666663 a + 0.666666666667 b + 0.666666666666 y <= 1.33333333333333", ""
        ),
        LP.format("r: 0.10000000000000001 a + 0.1 b + 0.1 y <= 0.19999999999999998", ""),
        MPS.format("LAZYCONS\n L r\n", "", "", 2, ""),
        MPS.format("LAZYCONS\n L r 2\n", "", "", 2, ""),
        MPS.format(" L r\nLAZYCONS\n 1 r\n", "", "", "0.2D1", ""),
        MPS.format("$ rows\n L r $ at most\n G s\n", " $ the second", "", "2 s -1e30", ""),
        MPS.format(" E r\n", "", " MPS_Rgr r 1\n", 2, " UP B MPS_Rgr 2\n"),
    ],
)
def test_what_solvers_add_changes_no_point(tmp_path, text):
    program = fl.read_instance(saved(tmp_path, "model", text))
    assert (sorted(map(str, program.variables)), program.count()) == (["a", "b", "y"], 7)
    assert max(map(sum, program.each_point())) == 2


def test_a_variable_that_only_looks_like_a_slack_stays(tmp_path):
    text = LP.format("r: a + Rgain = 1\n one = 1\n a + one <= 2", "")
    assert [*map(str, fl.read_instance(saved(tmp_path, "a.lp", text)).continuous)] == ["Rgain"]


def test_rounded_fractions_come_back_and_arbitrary_digits_stay():
    rng, numbers = random.Random(0), Decimals()
    for _ in range(2000):
        fraction = Fraction(rng.randint(-500, 500), rng.randint(1, 60))
        assert numbers[f"{float(fraction):.{rng.choice([12, 15, 16, 17])}g}"] == fraction
        digits = f"{rng.randint(0, 999)}.{rng.randrange(10**11):011}"
        assert numbers[digits] == Fraction(digits)
    assert [numbers[word] - Fraction(word) for word in ("1000000.000001", "0.333333", "1e-12")] == [
        0
    ] * 3
    assert numbers.doubtful["0.333333"] == Fraction(1, 3)


def test_our_own_files_are_taken_literally(tmp_path):
    before = fl.IntegerProgram(
        {"Constant": (1, 1), "x": (0, 10**25)}, ["0.333333333333 x <= Constant"], ["Constant"]
    )
    after = fl.read_instance(saved(tmp_path, "a.lp", "\n".join(lp_lines(before))))
    assert [row for _, row in after.rows] == [before.rows[0][1], after.parse(f"x <= {10**25}")]


def test_the_quick_and_the_compact_reading_equal_the_plain_one(tmp_path, monkeypatch):
    rng = random.Random(3)
    texts = [
        "\n".join(lp_lines(random_program(rng, ["a", "b1", "x(1,2)", "e"]))) for _ in range(60)
    ]

    def results():
        programs = (fl.read_instance(saved(tmp_path, "a.lp", text)) for text in texts)
        return [(str([*p.rows]), p.rows[1:], p.count(), fl.solve(p).objective) for p in programs]

    quick = results()
    monkeypatch.setattr(builder, "PACKED_FROM", 0)
    assert results() == quick
    monkeypatch.setattr(lp._Reader, "plain_rows", lambda _: None)
    assert results() == quick
