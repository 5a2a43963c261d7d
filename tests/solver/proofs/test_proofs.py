"""The certifying tree against enumeration, and the checker against the definitions and against forgeries."""

import copy
import json
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import inf
from pathlib import Path

import networkx as nx
import pytest
from programs import facility_location, seeded
from samples import ZERO_ONE, brute_force, random_inequalities, random_problem
from vipr_replay import assert_vipr_holds

import facetlab as fl
from facetlab import checker
from facetlab.checker.certificates import definition, digest
from facetlab.checker.derivations import Derivation
from facetlab.checker.rows import Relation
from facetlab.formats.vipr import vipr_lines
from facetlab.models import routes
from facetlab.models.instances import described
from facetlab.problems.data import instance_data
from facetlab.solver.proofs import guide
from facetlab.solver.proofs.prover import Prover
from facetlab.solver.proofs.tree import CertifyingTree

SAME = ("verdict", "dimension", "face_dimension", "best_rhs")
_FILES = {"--certificate": "c.json", "--vipr": "c.vipr", "--written-proof": "c.md"}


def plain(problem):
    return definition(instance_data(described(problem)), [*map(str, problem.column)])


def stored(result):
    return json.loads(json.dumps(fl.certificate(result)))


def forged(stated, **changes):
    changed = stated | changes
    return changed | {"sha256": digest(changed)}


def proved(problem, inequality):
    """The certificate of the tree's verdict, which must be that of enumeration."""
    found, expected = (
        fl.check(problem, inequality, method, 20) for method in ("proof", "enumerate")
    )
    assert [getattr(found, key) for key in SAME] == [getattr(expected, key) for key in SAME]
    assert found.proof == "exact"
    return stored(found)


def comb(p, handle, teeth):
    return fl.total(p.x(p.delta(S)) for S in [handle, *teeth]) >= 3 * len(teeth) + 1


def random_program(seed):
    rng = random.Random(seed)
    bounds = {name: rng.choice([(0, 1), (0, 4), (-3, 2), ("1/2", "7/2")]) for name in "abcde"}
    rows = [
        " ".join(f"{rng.randint(-5, 5):+} {name}" for name in bounds)
        + f" {rng.choice(['<=', '<=', '>=', '='])} {rng.randint(-2, 9)}"
        for _ in range(2)
    ]
    return fl.IntegerProgram(bounds, rows, "de"[: seed % 3])


@pytest.mark.parametrize("name", ZERO_ONE)
def test_the_tree_agrees_with_enumeration(name):
    for seed in range(5):
        problem = random_problem(name, seed)
        points = problem.points().tolist()
        for inequality in random_inequalities(problem, points, random.Random(seed), 3):
            assert checker.check(proved(problem, inequality))[1] == []


@pytest.mark.parametrize("name", ZERO_ONE)
def test_the_checkers_definitions_and_rows_hold(name):
    for seed in range(3):
        problem, rng = random_problem(name, seed), random.Random(seed)
        own, points = plain(problem), brute_force(problem)
        assert [x for x in product((0, 1), repeat=len(own.names)) if own.contains(x)] == points

        # Whatever a rule accepts as a witness must give a valid row.
        n = len(problem.nodes)

        def value(rng=rng, n=n):
            some = rng.sample(range(n), rng.randint(0, n))
            pairs = [rng.sample(range(n), 2) for _ in range(rng.randint(1, 3) * (n > 1))]
            levels = [rng.randint(0, 5) for _ in range(n)]
            return rng.choice(
                [some, some, some[:2], rng.randint(-1, n), rng.randint(-1, n), pairs, levels]
            )

        for rule in (name[3:] for name in dir(own) if name.startswith("by_")):
            for _ in range(400):
                try:
                    row = own.row(rule, *(value() for _ in range(rng.randint(0, 3))))
                except (ValueError, TypeError, LookupError):
                    continue
                assert all(row.at(x) >= 0 for x in points), rule


@pytest.mark.parametrize("fails", [False, True])
def test_programs_and_mixed_sets(fails, monkeypatch):
    if fails:  # the floating-point LP only guides
        monkeypatch.setattr(guide.Guide, "value", lambda _: -inf)
    for seed in range(12 if fails else 30):
        program, rng = random_program(seed), random.Random(seed)
        costs = fl.total(rng.randint(-3, 3) * program.term(v) for v in program.column)
        best = fl.check(program, costs >= 0).best_rhs
        stated = proved(program, costs >= (best or 0))
        assert checker.check(stated)[1] == []
        result = fl.solve(program, minimize=costs + 5, prove=True)
        assert (result.objective, result.proof) == (None if best is None else best + 5, "exact")
        assert fl.verify(stored(result))
        assert_vipr_holds(vipr_lines(stated))


def test_wrong_duals_cost_only_time(monkeypatch):
    solve, rng = guide.Guide.solve, random.Random(0)

    def lying(self):
        guess = solve(self)
        duals = [y * rng.choice([1, 1, 0, 2]) for y in guess.duals]
        return guess._replace(value=guess.value + rng.choice([0, 0, 5]), duals=duals)

    monkeypatch.setattr(guide.Guide, "solve", lying)
    problem = fl.StableSet(nx.petersen_graph())
    assert fl.verify(proved(problem, "x(V) <= 4"))


def test_combs_beyond_enumeration():
    tours = fl.TSP(nx.complete_graph(15))
    verdict = fl.check(tours, comb(tours, {0, 1, 2, 6}, [{0, 3, 6, 8}, {1, 4}, {2, 5, 9}]))
    assert (verdict.verdict, verdict.proof, verdict.dimension) == ("facet", "exact", 90)
    stated = stored(verdict)
    assert fl.verify(stated).trusted == []
    assert_vipr_holds(vipr_lines(stated))


def test_without_work_for_a_proof_the_solver_decides(monkeypatch):
    networks = fl.KEdgeConnected(nx.complete_graph(10), 2)
    monkeypatch.setattr(routes, "PROOF_WORK", 0)
    verdict = fl.check(networks, "x(delta({0,1,2})) >= 2")
    assert (verdict.verdict, verdict.proof, stored(verdict)["derivation"]) == (
        "facet",
        "solver",
        None,
    )
    assert fl.check(networks, "x(delta({0,1,2})) >= 2", "proof", 0).verdict == "unknown"


def test_auxiliary_variables_and_rays():
    m = fl.Model()
    t, k = m.integer("t", [1, 2]), m.integer("k", auxiliary=True)
    m.add(t[1] + 2 * t[2] == 2 + 3 * k)
    for text, verdict in {"t[1] + 2 t[2] >= 2": "facet", "t[1] <= 9": "invalid"}.items():
        stated = stored(fl.check(m, text))
        assert (stated["verdict"], checker.check(stated)[1]) == (verdict, [])
        assert not fl.verify(forged(stated, derivation=stated["derivation"] | {"extended": []}))
    stated = stored(fl.solve(m, maximize="t[1]", subject_to=["t[2] <= 1"], prove=True))
    assert stated["status"] == "unbounded"
    assert fl.verify(stated)
    assert not fl.verify(forged(stated, ray=[1, 0]))
    assert not fl.verify(forged(stated, subject_to=["t[1] <= 99"]))


def test_a_users_predicate_stays_trusted():
    m = fl.Model()
    x = m.binary("x", range(5))
    m.add(fl.total(x) <= 3)
    m.require(lambda x: len(x) % 2 == 0)
    stated = proved(m, "x[*] <= 2")
    assert len(fl.verify(stated).trusted) == 2
    assert (fl.verify(stated, m).verified, fl.verify(stated, m).trusted) == (True, [])
    other = fl.Model()
    other.add(fl.total(other.binary("x", range(5))) <= 3)
    other.require(lambda x: len(x) != 1)
    assert not fl.verify(stated, other)


def test_a_given_problem_must_have_the_certificates_variables():
    m = fl.Model()
    m.binary("x", range(2))
    m.require(lambda x: 0 not in x)
    stated = proved(m, "x[0] <= 0")
    assert fl.verify(stated, m)
    swapped = json.dumps(stated).replace("x[0]", "x[9]").replace("x[1]", "x[0]")
    swapped = json.loads(swapped.replace("x[9]", "x[1]"))
    assert fl.verify(forged(swapped), m).failure == "the variables differ"


def test_the_statement_is_printed_whole_and_as_text():
    pairs = fl.Matching(nx.complete_graph(4))
    result = fl.solve(pairs, maximize="x[0,1] + 7", subject_to=["x[0,2] >= 1"], prove=True)
    shown = str(fl.verify(stored(result)))
    for part in ("matching on 4 nodes and 6 edges", "subject to x[0,2] >= 1", "x[0,1] + 7 is 7"):
        assert part in shown
    stated = stored(fl.check(fl.IntegerProgram({"a": (0, 1)}), "a <= 1", "proof"))
    renamed = json.dumps(stated).replace('"a"', '"a\\b"').replace('"a <', '"a\\b <')
    assert fl.verify(forged(json.loads(renamed))).failure == "'a\\x08' holds a control character"


def test_bounds_that_come_from_rows_are_listed_as_trusted():
    program = fl.IntegerProgram({"a": (0, None), "b": (0, None)}, ["2 a + 3 b <= 7"])
    stated = forged(proved(program, "a + b <= 3"), derivation=None)
    assert "bounds" in fl.verify(stated).trusted[0]


def test_a_written_proof_with_auxiliary_variables_verifies():
    m = fl.Model()
    x, k = m.binary("x", range(5)), m.integer("k", high=2, auxiliary=True)
    m.add(fl.total(x) == 2 * k)
    verdict = fl.check(m, "x[0] - x[1] - x[2] - x[3] - x[4] <= 0", "proof")
    verification = fl.verify(fl.certificate(verdict, fl.written_proof(verdict)))
    assert (verification.verified, verification.trusted) == (True, [])


@pytest.mark.parametrize("row", ["2 a - 2 b = 1", "-3 a + 2 b + 3 c - d = -1/2"])
def test_empty_sets_of_free_integers_are_proved(row):
    program = fl.IntegerProgram(dict.fromkeys("abcd", (None, None)), [row])
    verdict = fl.check(program, "a <= 0", "proof")
    assert (verdict.dimension, checker.check(stored(verdict))[1]) == (-1, [])
    result = fl.solve(program, minimize="a", prove=True)
    assert (result.status, fl.verify(stored(result)).verified) == ("infeasible", True)


def test_splits_without_an_end_are_given_up():
    program = fl.IntegerProgram(dict.fromkeys("abc", (None, None)), ["a = 3 b", "a = 3 c + 1"])
    with pytest.raises(fl.LimitError, match="splits do not end"):
        CertifyingTree(Prover(described(program)), (0,)).run(bool)


def test_a_slow_enumeration_gives_way_to_the_tree(monkeypatch):
    monkeypatch.setattr(routes, "ENUMERATED_BLOCKS", 0)
    verdict = fl.check(fl.Matching(nx.complete_graph(5)), "x(E) <= 2")
    assert (verdict.verdict, verdict.derivation is None) == ("facet", False)


def test_optima_with_numbers_that_the_solver_refuses():
    weights = [10**17 + a for a in (3, 5, 8, 13, 21, 34, 55, 89, 144, 233) * 2]
    sack = fl.Knapsack(weights, 3 * 10**17 + 300)
    value = fl.total((w + i) * sack.x[i] for i, w in enumerate(weights))
    result = fl.solve(sack, maximize=value)
    triples = product(enumerate(weights), repeat=3)
    best = max(
        sum(i + w for i, w in some)
        for some in triples
        if len(set(some)) == 3 and sum(w for _, w in some) <= sack.capacity
    )
    assert (result.objective, result.proof, result.tolerance) == (best, "exact", 0)


def test_big_m_optima_are_proved():
    for seed in range(3):
        program, best = facility_location(seeded(seed), 10**12)
        result = fl.solve(program, prove=True)
        assert (result.objective, fl.verify(stored(result)).verified) == (best, True)


def mutations(derivation, rng):
    """Each time one number is changed, or one list loses a member."""
    places, pending = [], [derivation]
    for holder in pending:
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            pending += [holder[key]] if isinstance(holder[key], list | dict) else []
    for holder, key in rng.sample(places, min(len(places), 150)):
        before = copy.copy(holder)
        if type(holder[key]) is int:
            holder[key] = rng.choice([holder[key] + 1, holder[key] - 1, -holder[key], 0])
        elif isinstance(holder, list):
            del holder[key]
        yield derivation
        holder.clear()
        holder.update(before) if isinstance(holder, dict) else holder.extend(before)


def test_no_mutation_proves_a_false_row(monkeypatch):
    monkeypatch.setattr("facetlab.solver.proofs.tree._ROOT_ROUNDS", 0)  # so that there are splits
    problems = [fl.StableSet(nx.petersen_graph()), fl.Cut(nx.complete_graph(5))]
    problems += [fl.Knapsack([5, 7, 9, 11, 13, 6], 24), *map(random_program, (0, 3, 4, 8))]
    rules, rejected = set(), 0
    for seed, problem in enumerate(problems):
        rng, own = random.Random(seed), plain(problem)
        costs = fl.total(rng.randint(1, 3) * problem.term(v) for v in problem.column)
        stated = proved(problem, costs <= (fl.check(problem, costs <= 0).best_rhs or 0))
        points = problem.polytope(symmetry=False).vertices()
        rules |= {step[0] for lemma in stated["derivation"]["valid"] for step in lemma["steps"]}
        for changed in mutations(stated["derivation"], rng):
            # Each lemma is also asked for a little more than is true.
            for lemma, more in product(changed["valid"][:1], (0, 1)):
                try:
                    derivation = Derivation(own, changed["rows"])
                    constant, terms = lemma["row"]
                    derivation.prove(lemma | {"row": [constant - more, terms]})
                except (ValueError, TypeError, LookupError):
                    rejected += 1
                else:
                    assert all(row.at(x) >= 0 for row in derivation.known for x in points)
    assert (rules, rejected > 500) == ({"round", "split", "close"}, True)


@pytest.mark.parametrize(
    ("steps", "failure"),
    [
        ([], "left open"),
        ([["split", 0, 0], ["close", [[0, 1], [1, 1], [2, 2]]]], "no contradiction"),
        ([["split", 1, 0]], "not whole"),
        ([["split", 0, "1/2"]], "not whole"),
        ([["round", 2, [[0, 1]]]], "continuous"),
        ([["round", 2, [[1, 1]]]], "no multiple"),
        ([["close", [[0, -1], [1, 1]]]], "positive"),
        ([["close", [[2, 1]]]], "not a place"),
        ([["close", []]], "no contradiction"),
    ],
)
def test_unsound_steps_are_named(steps, failure):
    program = fl.IntegerProgram({"a": (-1, 1), "s": (0, 1)}, ["2 a + 2 s >= 1"], "s")
    with pytest.raises(checker.Rejected, match=failure):
        Derivation(plain(program), [["row", 0, 0]]).prove({"row": [-1, [[0, 1]]], "steps": steps})


def test_a_face_lemma_is_not_valid_everywhere():
    stated = proved(fl.StableSet(nx.complete_graph(3)), "x[0] + x[1] <= 1")
    steps = stated["derivation"]
    assert steps["tight"]
    assert not fl.verify(forged(stated, derivation=steps | {"tight": []}))
    assert not fl.verify(
        forged(stated, derivation=steps | {"valid": steps["valid"] + steps["tight"]})
    )
    lower = {
        "dimension": 2,
        "spanning_points": stated["spanning_points"][:3],
        "equations": ["x[2] = 0"],
    }
    assert not fl.verify(forged(stated, **lower))


def test_printed_inequalities_read_back():
    names = ["a b", "x[0,1]", "2", "-", 'q"r', "flow-in", "é\n"]
    program = fl.IntegerProgram(dict.fromkeys(map(fl.Variable, names), (0, 1)))
    for seed in range(20):
        rng = random.Random(seed)
        costs = [rng.choice([0, 1, -1, 2, Fraction(-3, 2)]) * (seed > 0) for _ in names]
        row = fl.Expression(dict(zip(program.column, costs))) <= Fraction(seed - 9, 2)
        (read,) = Relation.read(str(row), [*map(str, program.column)]).halves()
        assert tuple(read.dense(len(names))) == program.row(row)


def test_the_checker_runs_alone(cli, tmp_path):
    shutil.copytree(Path(checker.__file__).parent, tmp_path / "elsewhere")
    good, bad = tmp_path / "good.json", tmp_path / "bad.json"
    solved = cli("solve", "stable-set", "--graph", "petersen", "--certificate", good, "--json").data
    assert (solved["objective"], solved["proof"]) == (4, "exact")
    bad.write_text(json.dumps(forged(json.loads(good.read_text()), value=5)))
    for path, status, words in (
        (good, 0, "x[9] is 4"),
        (bad, 1, "NOT verified"),
    ):
        command = [sys.executable, "-I", "-S", tmp_path / "elsewhere", path]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert (done.returncode, words in done.stdout) == (status, True), done.stderr


def test_the_files_of_check(cli, tmp_path):
    files = {flag: tmp_path / name for flag, name in _FILES.items()}
    flags = [word for flag, path in files.items() for word in (flag, path)]
    command = ["check", "stable-set", "--graph", "C5", *flags, "--inequality"]
    assert "only a facet" in cli(*command, "x(V) <= 3").err
    assert not files["--written-proof"].exists()
    assert cli(*command, "x(V) <= 2").status == 0
    assert "Proof of a facet" in files["--written-proof"].read_text("utf-8")
    assert_vipr_holds(files["--vipr"].read_text().splitlines())
    assert "written proof holds" in cli("verify", files["--certificate"]).out
    stated = fl.read_certificate(files["--certificate"])
    shorter = stated["written_proof"] | {"steps": stated["written_proof"]["steps"][1:]}
    assert not fl.verify(forged(stated, written_proof=shorter))
