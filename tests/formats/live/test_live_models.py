"""Live models of five tools, against brute force over the box of their definition."""

import json
import random
import subprocess
import sys
import warnings
from fractions import Fraction
from itertools import product

import pyscipopt
import pytest

from facetlab.errors import InputError
from facetlab.formats.live import from_model, is_live
from facetlab.formats.user_files import read_problem
from facetlab.models.parameters.makers import make, parameters

gp = pytest.importorskip("gurobipy")
mip = pytest.importorskip("mip")
pulp = pytest.importorskip("pulp")
pyo = pytest.importorskip("pyomo.environ")

pytestmark = pytest.mark.filterwarnings(
    "ignore::facetlab.errors.InputNote", "ignore::DeprecationWarning"
)


def points(model):
    return {*map(tuple, model.points().tolist())}


def names(model):
    return [*map(str, model.variables)]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=60)


def scip_model():
    model = pyscipopt.Model()
    model.hideOutput()
    return model


def gurobi_model():
    model = gp.Model()
    model.Params.OutputFlag = 0
    return model


def dot(coefficients, x):
    return sum(float(c) * v for c, v in zip(coefficients, x))


# One definition in each tool. A row is (coefficients, low, high), and `costs` are maximised, plus 7.


def in_scip(box, rows, costs):
    m = scip_model()
    kinds = ["B" if a >= 0 and b <= 1 else "I" for a, b in box]
    x = [m.addVar(f"x[{j}]", kinds[j], a, b) for j, (a, b) in enumerate(box)]
    for i, (c, low, high) in enumerate(rows):
        m.addCons(float(low) <= (dot(c, x) <= float(high)), f"r{i}")
    m.setObjective(dot(costs, x) + 7, "maximize")
    return m


def in_solved_scip(*definition):
    m = in_scip(*definition)
    m.optimize()
    return m


def in_presolved_scip(*definition):
    m = in_scip(*definition)
    m.presolve()
    return m


def in_gurobi(box, rows, costs):
    m = gurobi_model()
    x = [m.addVar(a, b, vtype="I", name=f"x[{j}]") for j, (a, b) in enumerate(box)]
    for i, (c, low, high) in enumerate(rows):
        m.addRange(dot(c, x), float(low), float(high), f"r{i}")
    m.setObjective(dot(costs, x) + 7, gp.GRB.MAXIMIZE)
    return m


def in_pyomo(box, rows, costs):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(box)), domain=pyo.Integers, bounds=lambda _, j: box[j])
    for i, (c, low, high) in enumerate(rows):
        m.add_component(f"r{i}", pyo.Constraint(expr=(float(low), dot(c, m.x[:]), float(high))))
    m.o = pyo.Objective(expr=dot(costs, m.x[:]) + 7, sense=pyo.maximize)
    return m


def in_pulp(box, rows, costs):
    m = pulp.LpProblem(sense=pulp.LpMaximize)
    x = [pulp.LpVariable(f"x({j})", a, b, "Integer") for j, (a, b) in enumerate(box)]
    for i, (c, low, high) in enumerate(rows):
        m += dot(c, x) >= float(low), f"r{i}.1"
        m += dot(c, x) <= float(high), f"r{i}.2"
    m += dot(costs, x) + 7
    return m


def in_mip(box, rows, costs):
    m = mip.Model(solver_name="CBC")
    x = [m.add_var(f"x({j})", a, b, var_type="I") for j, (a, b) in enumerate(box)]
    for i, (c, low, high) in enumerate(rows):
        m += dot(c, x) >= float(low), f"r{i}.1"
        m += dot(c, x) <= float(high), f"r{i}.2"
    m.objective = mip.maximize(dot(costs, x) + 7)
    return m


def in_solved_mip(*definition):
    m = in_mip(*definition)
    m.verbose = 0
    m.optimize()
    return m


WRITERS = [in_scip, in_solved_scip, in_presolved_scip, in_gurobi, in_pyomo, in_pulp]
WRITERS += [in_mip, in_solved_mip]


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("seed", range(8))
def test_every_tool_gives_the_points_of_the_definition(write, seed):
    rng = random.Random(seed)

    def number():
        return Fraction(rng.choice([-7, -2, -1, 1, 2, 4]), rng.choice([1, 3, 7, 10]))

    box = [rng.choice([(0, 1), (0, 1), (1, 1), (-2, 1), (0, 3)]) for _ in range(5)]
    grid = [*product(*(range(a, b + 1) for a, b in box))]
    inner, rows = rng.choice(grid), []
    for _ in range(3):  # both sides are tight at a point, so that any rounding shows
        c = [number() for _ in box]
        values = [sum(a * b for a, b in zip(c, p)) for p in (inner, *rng.choices(grid, k=2))]
        rows.append((c, min(values), max(values)))
    costs = [number() for _ in box]
    live = write(box, rows, costs)
    m = from_model(live)
    assert is_live(live)
    assert names(m) == [f"x[{j}]" for j in range(5)]
    assert points(m) == {
        p for p in grid if all(s <= sum(a * b for a, b in zip(c, p)) <= t for c, s, t in rows)
    }
    assert {label[:2] for label, _ in m.stated_rows()} == {"r0", "r1", "r2"}
    assert [m.objective().terms[v] for v in m.variables] == costs
    assert (m.objective().constant, m.maximizes) == (7, True)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["x[1,2]", "y(a,-3)", "x_1_2", "x_(1,_2)"], ["x[1,2]", "y[a,-3]", "x_1_2", "x_(1,_2)"]),
        (["x(1)", "x[1]", "y(1)", "y", "z(1)", "z(01)"], None),
        (["x[1]", "x[01]", "x[1.5]", "b.x[1]"], None),
        (["a", "a", "a_1"], ["a__1", "a_2", "a_1"]),
        (["x[0]", "x[1]", "x[0]"], ["x_1[0]", "x_1[1]", "x_2[0]"]),
        (["x", "x[0]", "x[0,1]", "x[(0,1)]"], ["x_1", "x[0]", "x[0,1]", "x[(0,1)]"]),
        (["flow-in", "2", "x[New York]"], ['"flow-in"', '"2"', '"x[New York]"']),
    ],
)
def test_names_stay_apart_and_read_back(given, expected):
    live = scip_model()
    x = [live.addVar(name, "B") for name in given]
    live.addCons(dot(range(1, 9), x) <= 3)
    m = from_model(live)
    assert names(m) == (expected or given)
    assert [m.variable(name) for name in names(m)] == m.variables
    assert [m.stated_rows()[0][1].terms[v] for v in m.variables] == [*range(1, len(x) + 1)]


def test_a_letter_may_mix_domains_and_stays_binary_when_one_is_fixed():
    live = gurobi_model()
    x, y = live.addVars(2, vtype="B", name="x"), live.addVars(2, ub=2.5, name="y")
    x[0].LB, x[1].UB, y[0].VType = 1, 5, "I"
    m = from_model(live)
    assert [*map(m.bounds_of, m.variables)] == [(1, 1), (0, 1), (0, 2.5), (0, 2.5)]
    assert [*map(str, m.continuous_variables())] == ["y[1]"]
    assert m.x.is_binary


def test_numbers():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-1e20, 1e30))
    m.c = pyo.Constraint(expr=(-1e100, m.x / 3, 0.1 + 0.2))
    m.d = pyo.Constraint(expr=10**21 * m.x <= 10**22 + 1)
    with pytest.warns(match="0.3333333333333333 is read as 1/3"):
        read = from_model(m)
    assert read.bounds_of(read.variables[0]) == (None, None)
    rows = [str(row) for _, row in read.stated_rows()]
    assert rows == ["1/3 x <= 3/10", f"{10**21} x <= {10**22 + 1}"]
    assert from_model(m, exact_digits=True).stated_rows()[0][1].rhs == Fraction(str(0.1 + 0.2))


@pytest.mark.parametrize(("low", "high"), [("0.1", "1000.3"), ("1000.1", "1000.3"), ("1/3", "900")])
def test_gurobi_ranges_get_their_sides_back(low, high):
    live = gurobi_model()
    live.addRange(live.addVar(), float(Fraction(low)), float(high))
    m = from_model(live)
    assert [row.rhs for _, row in m.stated_rows()] == [Fraction(low), Fraction(high)]


def test_gurobi_pending_changes_lazy_rows_and_solution():
    live = gurobi_model()
    x = live.addVars(3, vtype="B")
    dropped = live.addConstr(x[0] == 0)
    live.update()
    live.remove(dropped)
    live.addConstr(x.sum() <= 1).Lazy = 1
    assert from_model(live).count() == 4
    live.optimize()
    assert from_model(live).count() == 4
    assert live.SolCount


def test_pyomo_components():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([(1, "New York"), (2, "b")], domain=pyo.Boolean)
    m.n, m.k = pyo.Var(domain=pyo.RangeSet(1, 4)), pyo.Var(domain=pyo.NonNegativeIntegers)
    m.f, m.p = pyo.Var(), pyo.Param(initialize=0, mutable=True)
    m.e = pyo.Expression(expr=m.f * m.n + m.k + 1)
    m.c = pyo.Constraint(expr=m.e <= m.p)
    m.off = pyo.Constraint(expr=m.n**2 <= 0)
    m.b = pyo.Block([1, 2])
    for b in m.b.values():
        b.y = pyo.Var(domain=pyo.Binary)
        b.c = pyo.Constraint(expr=b.y + sum(m.x.values()) == b.index())
    m.alias = pyo.Reference(m.x)
    m.f.fix(2)
    m.p = 8
    m.off.deactivate()
    m.b[2].deactivate()
    read = from_model(m)
    assert names(read) == ['x[1,"New York"]', "x[2,b]", "n", "k", "f", "b[1].y"]
    assert read.variable("b[1].y") == read.variables[-1]
    box = product((0, 1), (0, 1), range(1, 5), range(9), [2], (0, 1))
    assert points(read) == {p for p in box if 2 * p[2] + p[3] <= 7 and p[0] + p[1] + p[5] == 1}
    assert m.f.fixed


def test_pyomo_disjunctions_are_read_once_they_are_linear():
    from pyomo.gdp import Disjunction

    m = pyo.ConcreteModel()
    m.n = pyo.Var(domain=pyo.RangeSet(0, 4))
    m.d = Disjunction(expr=[[m.n <= 1], [m.n >= 4]])
    with pytest.raises(InputError, match="Disjunct"):
        from_model(m)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    assert {p[0] for p in points(from_model(m))} == {0, 1, 4}


def test_pulp_twins_dummy_and_no_change(tmp_path):
    live = pulp.LpProblem()
    z, a, twin = (pulp.LpVariable(name, cat="Binary") for name in ("x_(1, 2)", "a", "b"))
    live += z + a + twin <= 1
    live += pulp.lpSum([]) <= 1
    before = [v.name for v in live._variables]
    assert names(from_model(live)) == ["a", "b", "x_(1,_2)"]
    assert [v.name for v in live._variables] == before
    live += pulp.lpSum([])
    live.writeLP(tmp_path / "a.lp")
    twin.name = "a"
    m = from_model(live)
    assert (names(m), m.count()) == (["a_1", "a_2", "x_(1,_2)"], 4)


def test_mip_empty_row_and_default_bounds():
    live = mip.Model(solver_name="CBC")
    live += live.add_var(var_type="I") + live.add_var(var_type="B") <= 2
    assert from_model(live).count() == 5
    live += mip.xsum([]) >= 1
    assert from_model(live).count() == 0


def test_mip_lazy_rows_are_not_lost():
    script = """if True:
        import mip
        from facetlab.formats.live import from_model
        m = mip.Model(solver_name="CBC")
        m.add_lazy_constr(m.add_var(var_type="B") <= 0)
        from_model(m)"""
    assert "may have lazy rows" in python("-c", script).stderr


def two(tool):
    """A model with two integer variables."""
    m = tool([(0, 1), (0, 3)], [], [1, 1])
    if tool is in_gurobi:
        m.update()
    if tool is in_pyomo:
        return m, m.x[0], m.x[1]
    return m, *(m.vars if tool is in_mip else m.variables() if tool is in_pulp else m.getVars())


def put(m, component):
    m.add_component("part", component)


def handler(m, *_):
    m.includeConshdlr(pyscipopt.Conshdlr(), "subtours", "", needscons=False)


REFUSED = [
    (in_scip, "nonlinear", lambda m, x, y: m.addCons(x * y <= 1)),
    (in_scip, "SOS1", lambda m, x, y: m.addConsSOS1([x, y])),
    (in_scip, "indicator", lambda m, x, y: m.addConsIndicator(y <= 1, x)),
    (in_scip, "disjunction", lambda m, x, y: m.addConsDisjunction([y <= 1, y >= 3])),
    (in_scip, "modifiable", lambda m, x, y: m.addCons(y <= 1, modifiable=True)),
    (in_scip, "handler subtours", handler),
    (in_scip, "pricer p", lambda m, x, y: m.includePricer(pyscipopt.Pricer(), "p", "")),
    (in_scip, "freed", lambda m, x, y: m.freeProb()),
    (in_gurobi, "quadratic constraint", lambda m, x, y: m.addConstr(x * y <= 1)),
    (in_gurobi, "quadratic objective", lambda m, x, y: m.setObjective(x * y)),
    (in_gurobi, "nonlinear", lambda m, x, y: m.setNLObj(gp.nlfunc.exp(x))),
    (in_gurobi, "nonlinear", lambda m, x, y: m.addNLConstr(gp.nlfunc.exp(x), "<", 1)),
    (in_gurobi, "SOS", lambda m, x, y: m.addSOS(1, [x, y])),
    (in_gurobi, "indicator", lambda m, x, y: m.addConstr((x == 1) >> (y <= 1))),
    (in_gurobi, "semicontinuous", lambda m, x, y: m.addVar(1, 2, vtype="S")),
    (in_gurobi, "piecewise", lambda m, x, y: m.setPWLObj(y, [0, 1, 2], [0, 2, 1])),
    (in_gurobi, "several objectives", lambda m, x, y: m.setObjectiveN(x, 1)),
    (in_gurobi, "scenarios", lambda m, x, y: m.setAttr("NumScenarios", 2)),
    (in_gurobi, "callback", lambda m, x, y: m.setParam("LazyConstraints", 1)),
    (
        in_pyomo,
        "nonlinear constraint part",
        lambda m, x, y: put(m, pyo.Constraint(expr=x * y <= 1)),
    ),
    (in_pyomo, "SOS", lambda m, x, y: put(m, pyo.SOSConstraint(var=m.x, sos=1))),
    (
        in_pyomo,
        "Logical",
        lambda m, x, y: put(m, pyo.LogicalConstraint(expr=pyo.lor(x <= 0, y <= 0))),
    ),
    (in_pyomo, "BooleanVar", lambda m, x, y: put(m, pyo.BooleanVar())),
    (in_pyomo, "several objectives", lambda m, x, y: put(m, pyo.Objective(expr=x))),
    (in_pyomo, "no interval", lambda m, x, y: put(m, pyo.Var(domain=pyo.RangeSet(0, 4, 2)))),
    (in_pyomo, "no interval", lambda m, x, y: put(m, pyo.Var(domain=pyo.RangeSet(0.5, 2.5)))),
    (in_pyomo, "constraint part", lambda m, x, y: put(m, pyo.Constraint(expr=(x, y, 2)))),
    (in_pyomo, "outside its domain", lambda m, x, y: x.fix(2, skip_validation=True)),
    (in_pyomo, "None in the fixed", lambda m, x, y: x.fix()),
    (in_pyomo, "nan", lambda m, x, y: put(m, pyo.Constraint(expr=float("nan") * x + y <= 1))),
    (in_pyomo, "wrong side", lambda m, x, y: put(m, pyo.Constraint(expr=x >= 1e30))),
    (in_pyomo, "deactivated", lambda m, x, y: m.deactivate()),
    (in_pulp, "SOS", lambda m, x, y: m.sos1.update(s={x: 1, y: 2})),
    (in_pulp, "category", lambda m, x, y: setattr(x, "cat", "integer")),
    (in_mip, "SOS", lambda m, x, y: m.add_sos([(x, 1), (y, 2)], 1)),
    (
        in_mip,
        "callback",
        lambda m, *_: setattr(m, "lazy_constrs_generator", mip.ConstrsGenerator()),
    ),
]


@pytest.mark.parametrize(("tool", "words", "spoil"), REFUSED)
def test_refusals_name_their_cause(tool, words, spoil):
    m, x, y = two(tool)
    assert from_model(m).count() == 8
    spoil(m, x, y)
    with pytest.raises(InputError, match=words):
        from_model(m)


def test_what_is_no_concrete_model():
    from pyomo.kernel import block

    for value, words in [
        (pyo.AbstractModel(), "abstract"),
        (block(), "kernel"),
        (pyo.Var(), "takes"),
    ]:
        with pytest.raises(InputError, match=words):
            from_model(value)


CYCLE = """
import pulp

def cycle(n: int = 3):
    m = pulp.LpProblem()
    x = pulp.LpVariable.dicts("x", range(n), cat="Binary")
    for i in range(n):
        m += x[i] + x[(i + 1) % n] <= 1
    return m
"""


@pytest.mark.parametrize("last_line", ["problem = cycle(5)", "only = cycle(5)"])
def test_a_file_with_a_live_model(tmp_path, last_line):
    (path := tmp_path / "live.py").write_text(CYCLE + last_line)
    m = read_problem(path)
    assert m.count() == 11
    assert m.made_by("_facetlab_user_live")


def test_a_file_with_a_function(tmp_path):
    (path := tmp_path / "live.py").write_text(CYCLE + "problem = cycle")
    maker = read_problem(path)
    assert [*parameters(maker)] == ["n"]
    m = make(maker, n=5)
    assert m.parameters == {"n": 5}
    assert m.made_by("_facetlab_user_live", "cycle")
    text = "x_0 + x_1 + x_2 + x_3 + x_4 <= 2"
    done = python("-m", "facetlab", "check", path, "--set", "n=5", "--inequality", text, "--json")
    assert json.loads(done.stdout)["verdict"] == "facet"


def test_no_tool_is_imported_up_front():
    done = python("-c", "import sys, facetlab.formats.user_files; print(*sys.modules)")
    assert "facetlab.formats.live" in done.stdout.split()
    assert not {"gurobipy", "mip", "pulp", "pyomo", "pyscipopt"} & {*done.stdout.split()}


def test_a_constant_row_or_objective_is_kept_without_a_note():
    scip = scip_model()
    x = scip.addVar("x", vtype="B")
    scip.addCons(x - x >= 1, name="never")
    scip.addObjoffset(2)
    with warnings.catch_warnings(action="error"):
        model = from_model(scip)
    assert [label for label, _ in model.stated_rows()] == ["never"]
    assert model.count() == 0
