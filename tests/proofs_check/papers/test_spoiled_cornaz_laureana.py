"""A claim on Cornaz et al. (2019) or Laureana (2019) is refuted once it is spoiled."""

from dataclasses import replace

import networkx as nx
import pytest

import facetlab as fl
from facetlab.proofs_check.conjectures.search import search
from facetlab.proofs_check.papers import CLAIMS
from facetlab.proofs_check.papers.cornaz2019 import algorithms, hardness, trees
from facetlab.proofs_check.papers.laureana2019 import clusters, preprocessing


def plus(amount):
    return lambda original: lambda *arguments: (original(*arguments) or 0) + amount


def but_the_first(original):
    return lambda *arguments: set(sorted(original(*arguments))[1:])


def moving_the_third_terminal(original):
    def spoiled(core, attached):
        return original(core, [*attached[:2], attached[0]])

    return spoiled


def with_all_edges(original):
    def spoiled(core, attached):
        return original(nx.complete_graph(core), attached)

    return spoiled


def narrow(original):
    return lambda problem: dict.fromkeys(original(problem), 1)


def complete(original):
    def spoiled(problem):
        arcs = nx.complete_graph(problem.nodes, nx.DiGraph).edges
        return original(problem) | dict.fromkeys(arcs, len(problem.clusters))

    return spoiled


@pytest.mark.parametrize(
    ("name", "module", "function", "spoil"),
    [
        ("cornaz2019:prop-2.1", hardness, "with_terminals", moving_the_third_terminal),
        ("cornaz2019:prop-2.2:1", hardness, "cover_of", but_the_first),
        ("cornaz2019:prop-2.2:2", hardness, "separator_of", but_the_first),
        ("cornaz2019:prop-2.3", hardness, "cover_of", but_the_first),
        ("cornaz2019:prop-2.4", hardness, "cover_of", but_the_first),
        ("cornaz2019:prop-2.5:1", hardness, "separator_of", but_the_first),
        ("cornaz2019:prop-2.5:2", hardness, "cover_of", but_the_first),
        ("cornaz2019:thm-2.1", hardness, "tau", plus(1)),
        ("cornaz2019:thm-2.1", hardness, "tau", plus(-1)),
        ("cornaz2019:cor-2.1:step:repaired", hardness, "with_terminals", with_all_edges),
        ("cornaz2019:remark-4.1", trees, "pieces", lambda f: lambda *a: f(*a)[1:]),
        ("cornaz2019:remark-6.1", algorithms, "largest_outcome", plus(-1)),
        ("cornaz2019:thm-6.1", algorithms, "shortest_path", plus(1)),
        ("cornaz2019:thm-6.2", algorithms, "cheapest_flow", lambda f: lambda *a: f(*a[:3], 2)),
        ("laureana2019:lemma-4.5.1", clusters, "rank_at_v", plus(1)),
        ("laureana2019:lemma-4.5.3", clusters, "rank_at_v", plus(1)),
        ("laureana2019:lemma-4.6.1", preprocessing, "fewest_edges", plus(-1)),
        ("laureana2019:prop-4.6.2:if", preprocessing, "fewest_edges", plus(-1)),
        ("laureana2019:prop-4.6.2:only-if", preprocessing, "fewest_edges", plus(1)),
        ("laureana2019:prop-4.6.3:if", preprocessing, "capacities", complete),
        ("laureana2019:prop-4.6.3:only-if", preprocessing, "capacities", narrow),
        ("laureana2019:cor-4.6.4:if", preprocessing, "capacities", complete),
        ("laureana2019:cor-4.6.4:only-if", preprocessing, "capacities", narrow),
    ],
)
def test_a_spoiled_construction_is_caught(name, module, function, spoil, monkeypatch):
    monkeypatch.setattr(module, function, spoil(getattr(module, function)))
    assert search(CLAIMS[name], jobs=1).status == "refuted"


@pytest.mark.parametrize("name", ["laureana2019:prop-3.2.1", "laureana2019:prop-3.2.2"])
def test_smaller_sets_allow_a_hamiltonian_cycle(name):
    assert search(replace(CLAIMS[name], assumes=None), jobs=1).status == "refuted"


def test_a_weaker_row_does_not_dominate(monkeypatch):
    original = fl.FAMILIES["true-branch"].inequality

    def weaker(member):
        return replace(row := original(member), rhs=row.rhs + 1)

    monkeypatch.setattr(fl.FAMILIES["true-branch"], "inequality", weaker)
    assert search(CLAIMS["laureana2019:remark-1"], jobs=1).status == "refuted"
