"""The claims on Mahjoub's lemmas and separation routines fail when their statements are spoiled."""

from dataclasses import replace

import networkx as nx
import pytest

from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.search import search
from facetlab.proofs_check.papers import CLAIMS
from facetlab.proofs_check.papers.mahjoub2017 import (
    expansion,
    hop_lemmas as lemmas,
    multigraph_cuts,
)
from facetlab.solver.relaxation import Relaxation


def moved(row, shift):
    return replace(row, rhs=row.rhs + shift)


def status(name):
    return search(CLAIMS[f"mahjoub2017:{name}"], jobs=1).status


@pytest.mark.parametrize(
    ("name", "shift"), [("lemma-7:valid", 1), ("lemma-7:violated", -1), ("lemma-8", -1)]
)
def test_a_moved_expansion_is_caught(name, shift, monkeypatch):
    original = expansion.expanded
    monkeypatch.setattr(expansion, "expanded", lambda *args: moved(original(*args), shift))
    assert status(name) == "refuted"


def test_lemma_9_fails_if_k_is_not_lowered(monkeypatch):
    original = lemmas.without

    def spoiled(p, Z):
        smaller = original(p, Z)
        return type(p)(smaller.graph, p.k, p.hops, smaller.demands)

    monkeypatch.setattr(lemmas, "without", spoiled)
    assert status("lemma-9") == "refuted"


@pytest.mark.parametrize("name", ["lemma-10:form", "lemma-10:tight"])
def test_lemma_10_fails_without_the_bounds(name, monkeypatch):
    original = lemmas.summands
    monkeypatch.setattr(lemmas, "summands", lambda cut: original(cut)[:3])
    assert status(name) == "refuted"


def test_theorem_28_fails_without_the_path_cuts(monkeypatch):
    monkeypatch.setattr(lemmas, "CUTS", lemmas.CUTS[:1])
    assert status("thm-28") == "refuted"


def test_theorem_29_fails_if_no_node_is_ever_shared(monkeypatch):
    monkeypatch.setattr(lemmas, "shared_nodes", lambda p, flow: set())
    assert status("thm-29") == "refuted"


@pytest.mark.parametrize(("n", "k"), [(4, 2), (5, 2), (5, 3)])
def test_the_extreme_points_are_those_of_the_relaxation(n, k):
    p = KNodeConnected(nx.complete_graph(n), k)
    found = multigraph_cuts.extreme_points(p.nodes, multigraph_cuts.edges_of(p), k)
    assert {tuple(x.values()) for x in found} == {*Relaxation(p, "p").projection().vertices()}
    assert all(multigraph_cuts.is_extreme(p.nodes, x, k) for x in found)
