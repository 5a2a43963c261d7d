"""What `verify` prints is what was proved, and what facetlab writes passes it."""

import copy
import json
import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor

import networkx as nx
import numpy as np
import pytest
from samples import ZERO_ONE, brute_force, random_problem
from vipr_replay import assert_vipr_holds

import facetlab as fl
from facetlab import checker
from facetlab.algebra.scanner import Scanner
from facetlab.checker.certificates import digest
from facetlab.formats.vipr import vipr_lines
from facetlab.problems import PROBLEMS
from facetlab.problems.arguments import build

pytestmark = pytest.mark.filterwarnings("ignore:.* has no variable")  # some random rows are 0
TRIANGLE = nx.complete_graph(3)


def stored(result, *more):
    return json.loads(json.dumps(fl.certificate(result, *more)))


def forged(stated, **changes):
    changed = stated | changes
    return changed | {"sha256": digest(changed)}


def with_instance(stated, **changes):
    return forged(stated, instance=stated["instance"] | changes)


def outcome(points, costs, rhs):
    """The verdict on costs·x >= rhs, and the least value, from all points."""

    def dimension(some):
        return np.linalg.matrix_rank(np.array([(1, *x) for x in some], float)) - 1

    values = [sum(c * a for c, a in zip(costs, x)) for x in points]
    least = min(values, default=None)
    if least is None or least != rhs:
        return "slack" if least is None or least > rhs else "invalid", least
    gap = dimension(points) - dimension([x for x, a in zip(points, values) if a == rhs])
    return {0: "equation", 1: "facet"}.get(gap, "face"), least


# Writing


def random_model(rng, is_mixed):
    """Some rows have a common divisor, and so get rounded. The last variable may be auxiliary."""
    m, ranges, terms = fl.Model(), [], []
    size = rng.randint(2, 4)
    shown = size - (rng.random() < 0.3)
    for j in range(size):
        low, high = rng.choice([(0, 1), (0, 1), (0, 3), (-2, 1), (Fraction(1, 2), Fraction(7, 2))])
        make = m.continuous if is_mixed and j == 1 else m.integer
        terms.append(make("abcd"[j], low=low, high=high, auxiliary=j >= shown))
        ranges.append(range(ceil(low), floor(high) + 1))
    rows = []
    for _ in range(rng.randint(1, 3)):
        factor = rng.choice([1, 2, 2, 3])
        rows.append(([factor * rng.randint(-1, 2) for _ in terms], rng.randint(0, 7)))
        m.add(fl.total(c * x for c, x in zip(rows[-1][0], terms)) <= rows[-1][1])
    points = [x for x in product(*ranges) if all(np.dot(a, x) <= b for a, b in rows)]
    return m, terms, shown, rows, points


@pytest.mark.parametrize("is_mixed", [False, True])
def test_certificates_of_random_programs_verify(is_mixed):
    seen = Counter()
    for seed in range(25 if is_mixed else 60):
        rng = random.Random(seed)
        m, terms, shown, rows, points = random_model(rng, is_mixed)

        # A verdict on the left-hand side of a row, or on any other
        costs = rng.choice([[-c for c in rows[0][0]], [rng.randint(-2, 2) for _ in terms]])[:shown]
        lhs = fl.total(c * x for c, x in zip(costs, terms))
        rhs = (fl.check(m, lhs >= 0).best_rhs or 0) + rng.choice([0, 0, 0, 1, -1])
        stated = stored(fl.check(m, lhs >= rhs))
        established, trusted = checker.check(stated)
        assert (trusted, fl.verify(stated, m).verified) == ([], True), seed
        if not is_mixed:
            verdict, _ = outcome([x[:shown] for x in points], costs, rhs)
            assert established[-1].endswith(f"is: {verdict}."), seed
        assert_vipr_holds(vipr_lines(stated))
        lemmas = stated["derivation"]["valid"]
        seen["rounded"] += any(lemma["steps"][0][0] == "round" for lemma in lemmas)

        # An optimum, whose objective has the auxiliary variable too
        costs = [Fraction(rng.randint(-3, 3), rng.randint(1, 2)) for _ in terms]
        sign, constant = rng.choice([1, -1]), rng.randint(0, 1)
        objective = fl.total(c * x for c, x in zip(costs, terms)) + constant
        (m.minimize if sign == 1 else m.maximize)(objective)
        stated = stored(result := fl.solve(m, prove=True))
        answer = fl.verify(stated, m)
        assert (answer.verified, answer.trusted) == (True, []), (seed, answer)
        assert_vipr_holds(lines := vipr_lines(stated))
        if result.status == "optimal":
            assert f"RTP range {result.objective - constant} {result.objective - constant}" in lines
        if points and not is_mixed:
            least = outcome(points, [sign * c for c in costs], 0)[1]
            assert answer.established[-1].endswith(f" is {sign * least + constant}."), seed
        seen["auxiliary"] += len(stated["variables"]) > shown
    assert min(seen["rounded"], seen["auxiliary"]) > 0, seen


def test_a_rounded_row_is_itself_the_best_inequality():
    stated = stored(fl.check(fl.Knapsack([4, 4, 4], 11), "x[0] + x[1] + x[2] <= 2"))
    assert checker.check(stated)[0][-1].endswith("is: facet.")


def test_a_point_of_a_polyhedron_need_not_be_a_generator():
    corner = fl.Polytope([(0, 0), (2, 0)], [(0, 1), (1, 1)])
    stated = stored(fl.check(corner, "x2 >= 0"))
    for point, is_inside in (([1, 1], True), (["7/2", 2], True), ([4, 1], False), ([-1, 1], False)):
        assert fl.verify(forged(stated, loose_point=point)).verified == is_inside


def test_what_the_checker_rejects_is_not_written(tmp_path):
    for instance in (fl.StableSet(TRIANGLE), fl.Polytope([(0, 0), (1, 0), (0, 1)])):
        verdict = fl.check(instance, "0 <= 1")
        with pytest.raises(fl.FacetlabError, match="the checker says"):
            fl.write_certificate(replace(verdict, verdict="facet"), tmp_path / "c.json")
    assert not (tmp_path / "c.json").exists()


def test_a_vipr_optimum_has_every_row_of_its_program():
    program = fl.IntegerProgram({"a": (0, 5), "b": (0, 5)}, ["2 a <= 7", "a - b <= 9"])
    lines = vipr_lines(stored(fl.solve(program, maximize="3/2 a", prove=True)))
    assert {"OBJ max 1 0 3/2", "CON 6 4", "RTP range 9/2 9/2", "SOL 1"} <= set(lines)
    assert_vipr_holds(lines)


LABELS = ["0]+x[1", "a,b", "a;b", "a-b", '"', "\\", "\x1b[2J", "", (), ((1, 2), "x y"), -3, "-3"]
LABELS += [2.5, frozenset({1, 2}), 10**120, "Köln", "a\u202eb", "007"]


@pytest.mark.parametrize("start", range(0, len(LABELS), 3))
def test_awkward_labels_are_honest(start):
    nodes = [*LABELS[start : start + 3], 5]
    graph, halves = nx.complete_graph(nodes), [nodes[:2], nodes[2:]]
    names = [*map(fl.Variable, map(str, nodes)), fl.Variable("a-b", (nodes[0],))]
    for problem in (
        fl.SteinerTree(graph, nodes[:3]),
        fl.HopConstrained(graph, 1, 2, halves),
        fl.GeneralizedBranchVertices(nx.path_graph(nodes), halves),
        fl.IntegerProgram(dict.fromkeys(names, (0, 1))),
    ):
        stated = stored(fl.check(problem, fl.total(map(problem.term, problem.column)) >= 2))
        for content in (stated, forged(stated, derivation=None)):
            answer = fl.verify(content)
            assert answer.verified, answer.failure
            assert all(line.isprintable() for line in answer.established)
    assert ' + "a-b"[' in answer.established[-1]


# Mutants


def printed_points(lines):
    """The instance that `lines` describe, and all its points. It is made of nothing but their text."""

    def after(start):
        return [line.removeprefix(start)[:-1] for line in lines if line.startswith(start)]

    def items(text, read):
        scanner = Scanner(text, "a list")
        return [] if text == "none" else scanner.separated(lambda: read(scanner))

    def edge(scanner):
        return scanner.label(), scanner.expect("[->]", "a link") and scanner.label()

    title = re.fullmatch(r"The instance is (.*?)( on \d+ nodes .*)?, in \d+ variables\.", lines[0])
    if title[1] == "the set that the bounds and rows below define":
        own, real, hidden = (
            [item.split(" <= ") for text in after(start) for item in text.split(", ")]
            for start in ("Integer: ", "Continuous: ", "Integer, and projected away: ")
        )
        bounds = {name: (low, high) for low, name, high in own + real + hidden}
        whole = fl.IntegerProgram(bounds, after("Row: "), [name for _, name, _ in real])
        ranges = [range(ceil(low), floor(high) + 1) for low, high in whole.bounds.values()]
        points = whole.polytope().vertices() if real else filter(whole.contains, product(*ranges))
        return whole, [x[: len(own + real)] for x in points]
    name, *options = re.split(r" (?=[a-z]+=)", title[1])
    graph, kind = None, PROBLEMS[name]
    if title[2]:
        links = items(*after("Its arcs: " if kind.directed else "Its edges: "), edge)
        nodes = items(*after("Its nodes: "), Scanner.label)
        graph = nx.empty_graph(nodes, nx.DiGraph if kind.directed else nx.Graph)
        graph.add_edges_from(links)
        assert f"on {len(graph)} nodes and {graph.size()} " in title[2]
    problem = build(kind, graph, dict(option.split("=", 1) for option in options))
    return problem, brute_force(problem)


def assert_true(lines):
    problem, points = printed_points(lines)
    if match := re.fullmatch(r"So the verdict on (.*) is: (\w+)\.", lines[-1]):
        b, *costs = problem.row(problem.parse(match[1]))
        assert outcome(points, costs, -b)[0] == match[2], lines
    elif match := re.fullmatch(r"So the minimum of (.*) is (\S+)\.", lines[-1]):
        costs = problem.expression(match[1])
        values = (costs.value(dict(zip(problem.column, x))) for x in points)
        assert min(values) == Fraction(match[2]), lines
    else:
        assert (lines[-1].startswith("No point is feasible"), points) == (True, []), lines


STRAYS = {
    "of": {"kind": "problem", "name": "knapsack", "options": {}, "graph": None},
    "continuous": ["a"],
    "root": "0",
    "roots": "1",
    "terminals": "0,1",
    "k": "3",
    "hops": "1",
}
WORDS = [*ZERO_ONE, "program", "mixed", "dominant", "0]+x[1", "0,1", "0", '"0"', "1", "2", "\n"]


def mutant(stated, rng):
    """One change to the instance, under a fresh checksum. A label changes wherever it stands."""
    instance = copy.deepcopy(stated["instance"])
    places, pending, nodes = [], [instance], (instance.get("graph") or {}).get("nodes")
    for holder in pending:
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            pending += [holder[key]] if isinstance(holder[key], list | dict) else []
    holder, key = rng.choice(rng.choice([places, places[:6]]))
    value, how = holder[key], rng.randrange(6)
    if how == 0:
        del holder[key]
    elif how == 1 and isinstance(holder, list):
        holder.insert(rng.randrange(len(holder) + 1), value)
    elif how == 1:
        stray = rng.choice([*STRAYS])
        (value if isinstance(value, dict) else holder)[stray] = STRAYS[stray]
    elif type(value) is int:
        holder[key] = value + rng.choice([-1, 1, 2])
    elif isinstance(value, list):
        value.reverse()
    elif isinstance(value, str) and how == 2:
        holder[key] = re.sub(r"\d", lambda _: str(rng.randrange(4)), value, count=1)
    else:
        holder[key] = rng.choice(WORDS)
    text = json.dumps(stated)
    if holder is nodes and how > 1:
        old, new = re.escape(json.dumps(value)[1:-1]), json.dumps(holder[key])[1:-1]
        text = re.sub(rf"(?:(?<=[xyz]\[)|(?<=,)){old}(?=[\],])", lambda _: new, text)
    return forged(json.loads(text), instance=instance)


def small_problems():
    for name in ZERO_ONE:
        yield min((random_problem(name, seed) for seed in range(4)), key=lambda p: len(p.column))
    for seed in range(8):
        yield random_model(random.Random(seed), False)[0]


def test_a_mutant_is_rejected_or_true():
    seen = Counter()
    for seed, problem in enumerate(small_problems()):
        rng = random.Random(seed)
        lhs = fl.total(rng.choice([0, 1, 1, -1]) * problem.term(v) for v in problem.column)
        verdict = stored(fl.check(problem, lhs >= (fl.check(problem, lhs >= 0).best_rhs or 0)))
        optimum = stored(fl.solve(problem, minimize=lhs, prove=True))
        for stated in (verdict, forged(verdict, derivation=None, version=1), optimum):
            confirmed = []
            for content in (stated, *(mutant(stated, rng) for _ in range(25))):
                answer = fl.verify(content)
                seen[answer.verified] += content != stated
                if answer and answer.established not in confirmed:
                    assert_true(answer.established)
                    confirmed.append(answer.established)
            assert confirmed
    assert min(seen.values()) > 100, seen


def objects(value):
    if isinstance(value, dict):
        yield value
    for item in value.values() if isinstance(value, dict) else value:
        if isinstance(item, dict | list):
            yield from objects(item)


def parity():
    m = fl.Model()
    m.add(fl.total(m.binary("x", range(3))) <= 2)
    m.require(lambda x: len(x) != 1)
    return m


def test_no_object_takes_a_further_key():
    facet = fl.check(fl.StableSet(TRIANGLE), "x(V) <= 1")
    for stated in (
        stored(facet, fl.written_proof(facet)),
        stored(fl.solve(fl.LotSizing([1, 2]), prove=True)),
        stored(fl.check(parity(), "x[0] <= 1", "proof")),
        stored(fl.check(parity(), "x[0] <= 1", "enumerate")),
        stored(fl.check(fl.dominant(fl.Polytope([(1, 2), (2, 1)])), "x1 >= 1")),
    ):
        for holder in list(objects(stated)):
            holder["note"] = "1"
            assert "'note' has no place" in fl.verify(forged(stated)).failure
            del holder["note"]
        assert fl.verify(stated)


@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({"nodes": ["0", "1", "0]+x[1"]}, "cannot read a label"),
        ({"nodes": ["0", "1", "0,1"]}, "not one label"),
        ({"nodes": ["a", "1", '"a"']}, "a node is listed twice"),
        ({"nodes": ["0", "1", '"\u202e"']}, "control character"),
        ({"edges": [[0, 1], [1, 0]]}, "an edge is listed twice"),
        ({"edges": [[0, 0]]}, "loop"),
        ({"edges": [[0, 1, 2]]}, "a list of 2"),
        ({"options": {"root": "0"}}, "'root' has no place"),
        ({"options": {"roots": "0-2"}}, "cannot read the option"),
        ({"options": {"roots": "0,0"}}, "lists a node twice"),
        ({"options": {"roots": "7"}}, "unknown node"),
        ({"name": "k-edge-connected"}, "'k' is missing"),
        ({"name": "knapsack"}, "has no graph"),
        ({"name": "linear-ordering", "edges": []}, "not complete"),
    ],
)
def test_a_graph_and_its_options_are_read_strictly(changes, failure):
    stated = stored(fl.check(fl.ConnectedSubgraph(TRIANGLE), "x[0] >= 0"))
    graph = {key: changes.get(key, value) for key, value in stated["instance"]["graph"].items()}
    rest = {key: value for key, value in changes.items() if key not in graph}
    for content in (stated, forged(stated, derivation=None)):
        assert failure in fl.verify(with_instance(content, graph=graph, **rest)).failure


@pytest.mark.parametrize("name", ["a+c", "x[0]+x[1]", "2", "-a", '"a"', "c\u202e", ""])
def test_a_variable_cannot_pass_for_a_formula_or_for_another(name):
    stated = stored(fl.check(fl.IntegerProgram({"a": (0, 1), "b": (0, 1)}), "a <= 1"))
    for content in (stated, forged(stated, derivation=None)):
        assert not fl.verify(forged(content, variables=["a", name]))
        assert fl.verify(forged(content, variables=["a", "c"]))


def test_evidence_that_proves_nothing_is_rejected():
    facet = fl.check(fl.StableSet(TRIANGLE), "x(V) <= 1")
    stated = stored(facet, fl.written_proof(facet))
    steps, written = stated["derivation"], stated["written_proof"]
    for change in (
        {"derivation": steps | {"tight": [{"row": [-1, []], "steps": []}]}},
        {"derivation": steps | {"extended": [[7, 7, 7, 7]]}},
        {"written_proof": written | {"inequality": "x[0] <= 0"}},
        {"written_proof": written | {"variables": ["a", "b", "c"]}},
        {"written_proof": written | {"steps": [step | {"like": 9} for step in written["steps"]]}},
        {"best_point": "".join(map(str, stated["best_point"]))},
        {"version": 1},
    ):
        assert not fl.verify(forged(stated, **change)), change


def test_the_statement_is_what_was_read():
    program = fl.IntegerProgram({"a": (0, 2), "s": (None, "1/2")}, ["a + s <= 2"], ["s"])
    stated = stored(fl.solve(program, maximize="a - 1", prove=True))
    spelled = forged(stated, objective="2 a + -1 a\n+ 0 s", value="2/2")
    assert fl.verify(with_instance(spelled, rows=["a + 2/2 s <= 4/2"])).established == [
        "The instance is the set that the bounds and rows below define, in 2 variables.",
        "Integer: 0 <= a <= 2.",
        "Continuous: s <= 1/2.",
        "Row: a + s <= 2.",
        "The solution is feasible (by the definition), and no point is better (by the derivation).",
        "So the maximum of a - 1 is 1.",
    ]


# A given problem


def test_a_users_rows_are_trusted_until_the_problem_is_given():
    stated = stored(fl.check(parity(), "x[0] <= 1", "proof"))
    assert "Row: x[0] + x[1] + x[2] <= 2." in fl.verify(stated).trusted[0]
    assert fl.verify(stated, parity()).trusted == []

    # A pattern that leaves variables open is believed, but not against the test.
    steps = stated["derivation"] | {"rows": [["excluded", [], [0]]], "valid": []}
    assert "is feasible" in fl.verify(forged(stated, derivation=steps), parity()).failure


def test_a_cube_does_not_stand_for_a_subclass_with_wider_bounds():
    class Own(fl.IntegerProgram):
        def contains(self, point):
            return super().contains(point)

    narrow, wide = Own({"x": (0, 1)}), Own({"x": (0, 2)})
    for result in (fl.check(narrow, "x <= 1", "proof"), fl.solve(narrow, maximize="x", prove=True)):
        stated = stored(result)
        assert "0 <= x <= 1" in fl.verify(stated).trusted[0]
        assert (fl.verify(stated, narrow).verified, fl.verify(stated, wide).verified) == (
            True,
            False,
        )


def test_a_dominant_is_printed_as_one():
    for base in (parity(), fl.SpanningTree(TRIANGLE)):
        above = fl.dominant(base)
        stated = stored(fl.check(above, fl.total(map(base.term, base.column)) >= 0))
        for given in (None, base, above):
            assert (
                fl.verify(stated, given).established[0].startswith("The instance is the dominant")
            )


@pytest.mark.parametrize(
    ("command", "same", "other"),
    [
        ("check --inequality x[0]>=0", "stable-set --graph C5", "stable-set --graph P5"),
        ("solve", "k-edge-connected --graph K4 --k 2", "k-edge-connected --graph K4 --k 3"),
        ("solve", "knapsack --weights 2,3 --capacity 4", "knapsack --weights 2,3 --capacity 5"),
        ("solve", "lot-sizing --demands 1,2", "lot-sizing --demands 1,3"),
        ("solve", "examples/packing.lp", "examples/packing.lp --relaxation"),
        ("solve", "examples/packing.lp --relaxation", "examples/packing.lp"),
        ("check --inequality x(E)>=2", "tsp --graph K4 --dominant", "tsp --graph K4 --submissive"),
        (
            "check --inequality x(V)<=2",
            "stable-set --graph C5 --relaxation",
            "stable-set --graph C5",
        ),
    ],
)
def test_any_instance_can_be_given(cli, tmp_path, command, same, other):
    file = tmp_path / "c.json"
    assert cli(*command.split(), *same.split(), "--certificate", file).status == 0
    assert (
        "It is the instance that was given" in cli("verify", file, "--problem", *same.split()).out
    )
    assert cli("verify", file, "--problem", *other.split()).status == 1
    assert cli("verify", file, "--dominant").status == 2
