"""The claims on chapter 2 of Mahjoub (2017) can fail, and their shortcut agrees with `check`."""

import random
from dataclasses import replace

import networkx as nx
import pytest

import facetlab as fl
from facetlab.proofs_check.conjectures.assertions import each
from facetlab.proofs_check.conjectures.claims import Trial
from facetlab.proofs_check.papers import CLAIMS
from facetlab.proofs_check.papers.mahjoub2017 import relaxations
from facetlab.proofs_check.papers.mahjoub2017.f_partitions import SPREADS
from facetlab.proofs_check.papers.mahjoub2017.supports import shows_facet


def test_the_shortcut_for_facets_agrees_with_enumeration():
    rng, seen = random.Random(0), set()
    for graph in fl.Graphs(6, min_nodes=5, node_connectivity=3, max_edges=11):
        for k in (1, 2):
            problem = fl.KNodeConnected(graph, k)
            for _ in range(2):
                part = {v: rng.randrange(4) for v in graph}
                support = [(u, v) for u, v in problem.edges if part[u] != part[v]]
                for r in range(1, min(len(support), 5)):
                    verdict = fl.check(problem, row := problem.x(support) >= r)
                    assert shows_facet(problem, row) == verdict.is_facet
                    seen.add(verdict.verdict)
    assert seen == {"facet", "face", "slack", "invalid"}


def test_the_shortcut_leaves_other_rows_alone():
    problem = fl.KNodeConnected(nx.complete_graph(4), 2)
    assert shows_facet(problem, 2 * problem.x(problem.edges) >= 8) is None
    assert shows_facet(problem, problem.x(problem.edges) <= 4) is None


def test_corollary_5_needs_the_condition_that_it_omits():
    trial = Trial(claim := CLAIMS["mahjoub2017:cor-5:with-v:repaired"], without=SPREADS)
    assert any(trial.examine(graph)[1] for graph in claim.graphs if graph.graph["k"] == 3)


@pytest.mark.parametrize("name", ["lemma-1:1", "lemma-1:2"])
def test_lemma_1_fails_if_the_second_cut_need_not_be_tight(name):
    trial = Trial(claim := CLAIMS[f"mahjoub2017:{name}"], without="the second cut is tight")
    found = next(filter(None, (trial.examine(graph)[1] for graph in claim.graphs)))
    assert fl.verify(fl.certificate(found.verdict))


def test_lemma_2_fails_with_cuts_alone():
    def without_node_cuts(facts, case):
        tight = frozenset(cut for cut in case.tight if not cut[1])
        return relaxations.is_determined(facts, case._replace(tight=tight))

    claim = CLAIMS["mahjoub2017:lemma-2:repaired"]
    spoiled = each(relaxations.points_and_sets, without_node_cuts, claim.asserts.hypotheses)
    assert fl.search(replace(claim, asserts=spoiled), jobs=1).status == "refuted"
