"""The claims of Baïou et al. (2000) and Rehfeldt et al. (2020) can fail, and need their hypotheses."""

from dataclasses import replace

import pytest

from facetlab.proofs_check.conjectures.assertions import describes
from facetlab.proofs_check.conjectures.search import search
from facetlab.proofs_check.papers import CLAIMS
from facetlab.proofs_check.papers.baiou2000 import greedy
from facetlab.proofs_check.papers.paper import lower_bounds
from facetlab.proofs_check.papers.rehfeldt2020 import reductions, rooted, unrooted
from facetlab.proofs_check.papers.rehfeldt2020.unrooted import optima


def edge_rows(problem):
    return [greedy.rank_row(problem, [edge]) for edge in problem.edges]


def ncut_bound(problem, p):
    return optima("ncut", problem.graph, p)[0]


SPOILED = {
    "baiou2000:lemma-4.5": describes(edge_rows, lower_bounds, polyhedron=greedy.all_rank_rows),
    "rehfeldt2020:cor-8": rooted.gap_nears_two(rooted.bdcut_bound),
    "rehfeldt2020:lemma-12": unrooted.can_enter_at(lambda problem, v: 1),
    "rehfeldt2020:prop-21": reductions.decided_by_new_node(lambda K: K),
    "rehfeldt2020:transformation-1:bound": reductions.keeps_value(
        ncut_bound, reductions.dcut_bound, 2
    ),
}


@pytest.mark.parametrize("name", SPOILED)
def test_a_spoiled_statement_is_refuted(name):
    assert search(replace(CLAIMS[name], asserts=SPOILED[name]), jobs=1).status == "refuted"


def test_a_transformation_with_free_arcs_from_the_root_is_refuted(monkeypatch):
    original = reductions.as_arborescence
    monkeypatch.setattr(reductions, "as_arborescence", lambda G, p, M: original(G, p, 0))
    assert search(CLAIMS["rehfeldt2020:transformation-1"], jobs=1).status == "refuted"


def test_a_new_node_that_leaves_the_others_as_they_are_is_refuted(monkeypatch):
    monkeypatch.setattr(greedy.Addition, "to_new", lambda *_: 0)
    for name in ("baiou2000:lemma-3.3", "baiou2000:lemma-3.3:start"):
        assert search(CLAIMS[name], jobs=1).status == "refuted"


@pytest.mark.parametrize(
    "name", ["baiou2000:lemma-3.1", "baiou2000:lemma-6.2", "rehfeldt2020:lemma-13"]
)
def test_each_hypothesis_is_needed(name):
    report = search(CLAIMS[name], 4, jobs=1, necessity=True)
    assert {need.needed for need in report.necessity} == {True}


@pytest.mark.parametrize("name", ["rehfeldt2020:thm-6", "rehfeldt2020:thm-17"])
def test_the_range_has_a_gap_at_independence_number_four(name):
    claim = replace(CLAIMS[name], assumes=None)
    first = next(graph for graph in claim.graphs if len(graph) == 7)
    assert "LP value" in claim.examine(first)[1].reason


def test_a_gap_shows_positive_costs_and_both_values():
    found = search(CLAIMS["rehfeldt2020:lemma-1"], jobs=1).counterexample
    row = found.verdict.inequality
    assert all(row.terms[x] > 0 for x in found.problem.variables)
    assert f"The integer optimum is {row.rhs}. Minimising {row.lhs}" in found.reason
    assert f"dcut-fb is {found.verdict.best_rhs}" in found.reason
