"""Lot-sizing, the flow set and the mixing set, against points that are built without the engines."""

import random
import shlex
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from math import ceil

import pytest
from markup import assert_readable
from samples import ZERO_ONE

import facetlab as fl
from facetlab.problems import PROBLEMS
from facetlab.problems.arguments import build
from facetlab.problems.options import options_text
from facetlab.proofs_check.conjectures.audit import published_claims
from facetlab.proofs_check.papers import CLAIMS, TEXTBOOK_CLAIMS
from facetlab.separation import flow_set, separators_of
from facetlab.separation.base import Point
from facetlab.views.pictures.figures import figure

F = fl.FAMILIES
MIXED = ["lot-sizing", "flow-set", "mixing"]
OWN = {
    "lot-sizing": ["l-s"],
    "flow-set": ["flow-cover", "extended-flow-cover"],
    "mixing": ["rounding", "mixing-1", "mixing-2"],
}


def random_set(name, seed):
    """With zeros, fractions and ties."""
    rng = random.Random(f"{name} {seed}")
    low = -6 * (name == "mixing")
    numbers = [Fraction(rng.randint(low, 6), rng.choice([1, 2, 4])) for _ in range(1 + seed % 4)]
    if name == "flow-set":
        return fl.FlowSet(numbers, sum(numbers) * rng.randint(0, 8) / 7)
    return PROBLEMS[name](numbers)


def generators(p):
    """Points that include all vertices, and the extreme rays."""
    if p.name == "mixing":
        n = len(p.rhs)
        points = [(s, *(ceil(b - s) for b in p.rhs)) for s in {0, *(b % 1 for b in p.rhs)}]
        return points, [(1, *[-1] * n), *((0, *(int(i == j) for j in range(n))) for i in range(n))]
    n, points = len(p.y), set()
    for y in product((0, 1), repeat=n):
        opened = [j for j in range(n) if y[j]]
        if p.name == "lot-sizing":  # each demand comes whole from one earlier set-up
            sources = [[j for j in opened if j <= t] if d else [0] for t, d in enumerate(p.demands)]
            for source in product(*sources):
                x = [sum(d for d, j in zip(p.demands, source) if j == t) for t in range(n)]
                points.add((*x, *y))
            continue
        for order in (o for size in range(n + 1) for o in permutations(opened, size)):
            x = [0] * n
            for j in order:
                x[j] = min(p.weights[j], p.capacity - sum(x))
            points.add((*x, *y))
    return sorted(points), []


def random_point(p, rng):
    def value(variable):
        low, high = p.bounds_of(variable)
        if low is None:
            return ceil(p.b[variable.indices[0]]) + Fraction(rng.randint(-8, 4), 4)
        return Fraction(rng.randint(0, 4), 4) * (high or rng.choice([1, 4]))

    return {variable: value(variable) for variable in p.variables}


def assert_best_cuts(p, rng, count):
    """Each separator finds a most violated member. Gives the families that had one."""
    found = set()
    for separator in separators_of(p):
        rows = [member.inequality() for member in separator.families[0].members(p)]
        for _ in range(count):
            point = Point(p, values := random_point(p, rng))
            best, cuts = max([0, *(row.violation(values) for row in rows)]), separator(p, point)
            assert separator.is_exact(point)
            assert (cuts[0].violation if cuts else 0) == best
            rounded = Point(p, {variable: float(a) for variable, a in values.items()})
            assert bool(separator(p, rounded)) == bool(cuts)
            found |= {cut.family for cut in cuts}
    return found


def test_every_problem_and_family_is_tested_here_or_on_zero_one_points():
    assert [*ZERO_ONE, *MIXED] == [*PROBLEMS]
    for name in MIXED:
        found = {family.name for family in fl.families_of(random_set(name, 0))}
        assert found == {"bound", "row", *OWN[name]}


@pytest.mark.parametrize(
    ("instance", "dimension", "facets"),
    [
        ("lot-sizing --demands 2,3,4", 4, 7),
        ("lot-sizing --set demands=2..4", 4, 7),
        ("lot-sizing --demands 3,5,2,7,4,6,8", 12, 75),
        ("lot-sizing --demands 0", 1, 2),
        ("flow-set --weights 3,5,6 --capacity 9", 6, 11),
        ("flow-set --set weights=3/2,2.5,3 --set capacity=4.5", 6, 11),
        ("mixing --rhs 1.4,2.6,0.7", 4, 15),
        ("mixing --set rhs=-1/2", 2, 3),
    ],
)
def test_known_hulls(cli, instance, dimension, facets):
    hull = cli("hull", *instance.split(), "--summary", "--json").data
    assert (hull["dimension"], hull["facet_count"]) == (dimension, facets)


@pytest.mark.parametrize("name", MIXED)
def test_hulls_members_and_optima_agree_with_the_generators(name):
    tight = set()
    for seed in range(12):
        p = random_set(name, seed)
        points, rays = generators(p)
        assert all(map(p.contains, points))
        hull, direct = p.polytope(symmetry=False), fl.Polytope(points, rays, space=p)
        assert (hull.equations(), {*hull.facets()}) == (direct.equations(), {*direct.facets()})
        for member in (member for family in OWN[name] for member in F[family].members(p)):
            constant, *costs = p.row(member.inequality())
            values = [sum(c * a for c, a in zip(costs, x)) for x in [*points, *rays]]
            least = min(values[: len(points)]) + constant
            assert min([least, *values[len(points) :]]) >= 0, member
            tight |= {member.name} if least == 0 else set()
        costs = [p.objective().value(dict(zip(p.variables, x))) for x in points]
        best = max(costs) if p.maximizes else min(costs)
        assert fl.solve(p).objective == pytest.approx(best)
        assert build(PROBLEMS[name], None, options_text(p)).stated_rows() == p.stated_rows()
    assert tight == {*OWN[name]}


@pytest.mark.parametrize("name", MIXED)
def test_separators_find_a_most_violated_member(name):
    rng = random.Random(name)
    found = [assert_best_cuts(random_set(name, seed), rng, 10) for seed in range(24)]
    assert set().union(*found) == {*OWN[name]}


@pytest.mark.parametrize(
    "p", [fl.LotSizing([2, 0, "3/2"]), fl.FlowSet([3, 3, 3], 4), fl.MixingSet([1.5, 2, -0.5, 0.25])]
)
def test_a_point_has_no_cut_exactly_if_it_is_in_the_hull(p):
    rng, (points, _), seen = random.Random(0), generators(p), set()
    hull = p.polytope(symmetry=False)
    for _ in range(60):
        middle = [Fraction(sum(column), 3) for column in zip(*rng.choices(points, k=3))]
        middle[rng.randrange(len(middle))] += Fraction(rng.randint(-2, 2), 6)
        values = dict(zip(p.variables, middle))
        inside = all(row.violation(values) <= 0 for row in [*hull.equations(), *hull.facets()])
        assert inside == (not fl.separate(p, values).cuts)
        seen.add(inside)
    assert seen == {True, False}


def test_sorting_is_exact_for_equal_weights_and_is_not_called_so_for_others(monkeypatch):
    many = fl.FlowSet(range(1, 13), 20)
    found = fl.separate(many, {"x[12]": 12, "y[12]": 1, "x[11]": 8, "y[11]": "8/11"})
    assert {cut.family for cut in found.cuts} == {*OWN["flow-set"]}
    assert not any(found.exact[name] for name in OWN["flow-set"])
    monkeypatch.setattr(flow_set, "FEW_ARCS", 0)
    rng = random.Random(0)
    for weight, capacity in [(0, 0), *((3, Fraction(k, 2)) for k in range(0, 32, 2)), (3, "7/2")]:
        assert_best_cuts(fl.FlowSet([weight] * 5, capacity), rng, 5)


@pytest.mark.parametrize(
    ("family", "p", "witness"),
    [
        ("l-s", fl.LotSizing([1, 2]), (3, [])),
        ("l-s", fl.LotSizing([1, 2]), (1, [2])),
        ("l-s", fl.FlowSet([1, 2], 2), (1, [1])),
        ("flow-cover", fl.FlowSet([1, 2], 3), ([1, 2],)),
        ("flow-cover", fl.FlowSet([1, 2], 1), ([0, 2],)),
        ("extended-flow-cover", fl.FlowSet([2, 2, 2], 1), ([1, 2], [3])),
        ("extended-flow-cover", fl.FlowSet([2, 2, 2], 3), ([1, 2], [2])),
        ("rounding", fl.MixingSet([2]), (1,)),
        ("mixing-1", fl.MixingSet([2, 0.5]), ([1, 2],)),
        ("mixing-2", fl.MixingSet([1.5, 0.5]), ([1, 2],)),
    ],
)
def test_what_is_no_witness_is_refused(family, p, witness):
    with pytest.raises(fl.InputError, match="not a witness"):
        F[family](p, *witness)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        ("lot-sizing", "needs --demands"),
        ("lot-sizing --demands 2,-3", "demands must not be negative"),
        ("lot-sizing --demands 0-1,2-3", "is not a number"),
        ("lot-sizing --set demands=[]", "at least one number"),
        ("lot-sizing --set demands=none", "must be a list of numbers"),
        ("lot-sizing --demands 1 --graph K3", "does not take --graph"),
        ("flow-set --weights 1,2", "needs --capacity"),
        ("flow-set --weights 1,2 --capacity -1", "capacity must not be negative"),
        ("flow-set --weights 1,2 --set capacity=1,2", "capacity: [1, 2] is not a number"),
        ("mixing --set rhs=half", "rhs: 'half' is not a number"),
        ("hop-constrained --graph K3 --k 1 --hops 2 --demands 0,1", "as in 0-1"),
    ],
)
def test_bad_parameters(cli, instance, message):
    result = cli("hull", *instance.split())
    assert result.status == 2
    assert message in result.err


def test_a_list_of_numbers_is_no_text_and_no_single_number():
    for demands in ("352", 3, {1: 2}):
        with pytest.raises(fl.InputError, match="demands must be a list of numbers"):
            fl.LotSizing(demands)


def test_an_own_model_takes_demands_as_numbers(cli, tmp_path):
    file = tmp_path / "plan.py"
    file.write_text("import facetlab as fl\ndef problem(demands): return fl.LotSizing(demands)")
    assert cli("hull", file, "--demands", "2,3,4", "--json").data["facet_count"] == 7


@pytest.mark.parametrize(
    ("p", "text"),
    [
        (fl.LotSizing([2, "1/2", 3]), "lot-sizing --demands 2,1/2,3"),
        (fl.FlowSet([3, 5], 6), "flow-set --weights 3,5 --capacity 6"),
        (fl.MixingSet([-0.5, 1.25]), "mixing --rhs -1/2,5/4"),
    ],
)
def test_a_counterexample_is_named_drawn_certified_and_reproduced(cli, p, text):
    claim = fl.Claim("", lambda n: p, fl.describes(F["bound"], F["row"]), over=[1])
    found = fl.search(claim, jobs=1).counterexample
    assert f"Instance: {text}\n" in str(found)
    assert text in found._repr_html_()
    assert text in fl.html_report(p)
    assert_readable(fl.plot(found))
    assert text in figure(found).words
    assert fl.verify(found.to_json()["certificate"])
    assert found.command.startswith(f"facetlab check {text} --inequality")
    assert cli(*shlex.split(found.command)[1:], "--json").data["verdict"] == found.verdict.verdict


@pytest.mark.parametrize(
    "change",
    [lambda p: p.add("y[2] <= y[3]"), lambda p: p.binary("w"), lambda p: p.require(lambda y: y)],
)
def test_a_model_that_was_added_to_is_not_passed_off_as_the_built_in_one(change):
    change(p := fl.LotSizing([1, 2, 3]))
    claim = fl.Claim("", lambda n: p, fl.describes(F["bound"], F["row"]), over=[1])
    found = fl.search(claim, jobs=1).counterexample
    assert "Instance: lot-sizing --demands 1,2,3, modified" in str(found)
    assert found.command is None


def test_the_examples(cli):
    described, covers = (
        cli("search", f"examples/{name}.py", "--jobs", 1, "--json").data
        for name in ("lot_sizing_described", "flow_covers_suffice")
    )
    assert (described["status"], described["cases"]) == ("no-counterexample", 120)
    assert covers["counterexample"]["parameters"] == {"weights": [2, 2, 3], "capacity": 3}


def test_textbook_claims_are_listed_and_run_only_when_asked_for(cli):
    assert [claim.id for claim in published_claims()] == [*CLAIMS]
    assert {claim.id[:5] for claim in published_claims("ba")} == {"baiou"}
    assert "Günlük, Pochet 2001, as the textbooks give it" in cli("list", "claims").out
    page = cli("audit", "gunluk2001:hull", "--markdown", "--jobs", 1).out
    assert "| no-counterexample |" in page


@pytest.mark.parametrize("name", TEXTBOOK_CLAIMS)
def test_textbook_claims_hold_on_a_sample_of_their_range(name):
    claim = TEXTBOOK_CLAIMS[name]
    sample = random.Random(name).sample([*claim.range], 30)
    report = fl.search(replace(claim, over=sample), jobs=1)
    assert (report.status, report.proof, report.skipped) == ("no-counterexample", "exact", 0)


@pytest.mark.parametrize(
    ("name", "families"),
    [
        ("barany1984:hull", []),
        ("padberg1985:hull", ["flow-cover"]),
        ("gunluk2001:hull", ["mixing-1"]),
        ("gunluk2001:hull", ["rounding", "mixing-2"]),
    ],
)
def test_the_range_would_catch_a_missing_family(name, families):
    fewer = fl.describes(*(F[family] for family in ["row", "bound", *families]))
    assert fl.search(replace(TEXTBOOK_CLAIMS[name], asserts=fewer), jobs=1).status == "refuted"
