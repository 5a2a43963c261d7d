import random

import networkx as nx
import pytest
from samples import ZERO_ONE, listed, random_inequalities, random_problem

import facetlab as fl
from facetlab.checker.certificates import digest
from facetlab.proofs_check.verdicts import oracle


@pytest.mark.parametrize("name", ZERO_ONE)
def test_oracle_agrees_with_enumeration(name):
    rng = random.Random(name)
    for seed in range(5):
        problem = random_problem(name, seed)
        facets = problem.polytope().facets()[-1:]
        for inequality in [*facets, *random_inequalities(problem, listed(problem), rng, 3)]:
            exact, solved = (fl.check(problem, inequality, m) for m in ("enumerate", "oracle"))
            for key in (
                "verdict",
                "dimension",
                "face_dimension",
                "best_rhs",
                "equations",
                "face_equations",
            ):
                assert getattr(solved, key) == getattr(exact, key), (problem.edges, inequality)
            assert (exact.proof, solved.proof) == ("exact", "solver")


def test_the_solver_goes_beyond_enumeration_and_says_so():
    tours = fl.TSP(nx.complete_graph(13))
    verdict = fl.check(tours, "x(E({0,1,2})) <= 2", "oracle")
    assert (verdict.verdict, verdict.dimension, verdict.proof) == ("facet", 13 * 10 // 2, "solver")
    assert "floating-point" in str(verdict)
    stated = fl.certificate(verdict)
    assert "floating-point" in fl.verify(stated).trusted[0]
    forged = stated | {"inequality": "x(E({0,1,2})) + x[3,4] <= 2"}
    assert not fl.verify(forged | {"sha256": digest(forged)})
    forged = stated | {"proof": "exact"}
    with pytest.raises(fl.LimitError, match="too large"):
        fl.verify(forged | {"sha256": digest(forged)})
    assert fl.check(tours, "1000000007 x[0,1] + x[0,2] <= 1000000007").best_rhs == 1000000008


def test_a_time_limit_at_any_moment_is_never_taken_for_an_answer(monkeypatch, cli):
    problem, seen = fl.KNodeConnected(nx.complete_graph(6), 2), set()
    original = oracle.SolverOracle.lowest
    for allowed in range(6):
        calls = iter(range(allowed))

        def limited(self, *arguments, calls=calls):
            if next(calls, None) is None:
                raise oracle.Unfinished
            return original(self, *arguments)

        monkeypatch.setattr(oracle.SolverOracle, "lowest", limited)
        verdict = fl.check(problem, "x(delta({0,1})) >= 2", "oracle")
        if verdict.verdict != "face":
            assert (verdict.verdict, verdict.face_dimension) == ("unknown", None)
            low, high = verdict.bounds["face_dimension"]
            assert low <= 12 <= high
            seen.add(verdict.bounds["valid"])
    assert seen == {None, True}
    monkeypatch.undo()
    result = cli("check", "tsp", "--graph", "K14", "--inequality", "x[0,1] >= 0", "--time-limit", 0)
    assert (result.status, result.out[:7]) == (3, "unknown")
