"""How strong a pass is: named hypotheses, their necessity, and the values that had cases."""

from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

import facetlab as fl
from facetlab.proofs_check.conjectures.claims import Preferred


def cliques(problem):
    return map(frozenset, nx.enumerate_all_cliques(problem.graph))


def at_most_one(problem, nodes):
    return problem.x(nodes) <= 1


def is_maximal(problem, nodes):
    return not any(nodes <= problem.graph[v].keys() for v in problem.nodes)


CLIQUES = fl.Claim(
    "Maximal cliques give facets.",
    fl.StableSet,
    fl.facet_if(
        cliques, at_most_one, {"it is maximal": is_maximal, "it is small": lambda p, K: len(K) < 9}
    ),
    fl.Graphs(4),
    {"G is connected": lambda p: nx.is_connected(p.graph)},
)


def needs(claim, **keywords):
    return {
        need.hypothesis: need
        for need in fl.search(claim, jobs=1, necessity=True, **keywords).necessity
    }


def test_each_hypothesis_is_needed_superfluous_or_never_missed():
    found = needs(CLIQUES)
    assert [(name, need.needed) for name, need in found.items()] == [
        ("G is connected", False),
        ("it is maximal", True),
        ("it is small", False),
    ]
    apart = (g for g in nx.graph_atlas_g()[1:19] if not nx.is_connected(g))
    assert found["G is connected"].cases == sum(len([*nx.find_cliques(g)]) for g in apart)
    assert found["it is maximal"].counterexample.problem.edges == [(0, 1)]
    assert "No case misses only this" in str(found["it is small"])
    assert fl.search(CLIQUES, jobs=1).necessity is None


def test_it_does_not_depend_on_workers_a_store_or_a_stream(tmp_path):
    def summary(**keywords):
        report = fl.search(CLIQUES, necessity=True, **keywords)
        return report.coverage, [str(need) for need in report.necessity]

    expected, store = summary(jobs=1), tmp_path / "work.db"
    assert summary(jobs=2, store=store) == summary(jobs=1, store=store) == expected
    assert summary(jobs=1, graphs=iter(fl.Graphs(4))) == expected


def test_a_plain_function_goes_by_its_name_and_may_be_explained():
    claim = replace(
        CLIQUES,
        asserts=fl.facet_iff(cliques, at_most_one, when=is_maximal),
        assumes=lambda p: len(p.nodes) > 1,
        superfluous={"assumes": "One node is no exception."},
    )
    found = needs(claim)
    assert (found["is_maximal"].needed, found["assumes"].needed) == (True, False)
    assert str(found["assumes"]).endswith("One node is no exception.")
    with pytest.raises(fl.InputError, match="no hypothesis"):
        replace(claim, superfluous={"a slip": ""})
    with pytest.raises(fl.InputError, match="dict from names"):
        replace(claim, superfluous={"a slip": ""}, assumes=[is_maximal])


def test_a_statement_that_makes_no_sense_without_a_hypothesis_is_not_refuted_by_that():
    claim = replace(
        CLIQUES, asserts=fl.dimension_is(lambda p: len(p.nodes) + 0 * nx.diameter(p.graph))
    )
    need = needs(claim)["G is connected"]
    assert (need.needed, need.cases, need.skipped) == (False, 0, 8)


def test_the_values_that_had_cases():
    claim = fl.Claim(
        "Degrees.",
        lambda graph: (fl.KEdgeConnected(graph, k) for k in (1, 2, 3, 4)),
        fl.valid(lambda p: p.nodes, lambda p, v: p.x(p.delta({v})) >= p.k),
        fl.Graphs(4, min_nodes=2),
        lambda p: p.count() > 0,
        measures=lambda p, v: {"degree": p.graph.degree(v)},
    )
    report = fl.search(claim, jobs=1)
    assert report.coverage["k"] == {"1": 2 + 2 * 3 + 6 * 4, "2": 3 + 3 * 4, "3": 4, "4": 0}
    assert sum(report.coverage["degree"].values()) == report.cases
    assert "k 1-3 (none with 4)" in str(report)


def test_a_preferred_counterexample_comes_with_the_smallest_and_its_evidence():
    claim = fl.Claim(
        "Edges give facets.",
        fl.StableSet,
        fl.facet_if(
            lambda p: combinations(p.nodes, 2),
            at_most_one,
            {"they are adjacent": lambda p, pair: pair in p.edges and f"by the edge {pair}"},
        ),
        fl.Graphs(5, connected=True),
        severity="error",
        preferred=Preferred(
            "a node of degree 4", when=lambda p, pair: p.graph.degree(pair[1]) == 4
        ),
    )
    report = fl.search(claim, jobs=1)
    assert (len(report.smallest.problem.nodes), len(report.counterexample.problem.nodes)) == (3, 5)
    assert "Holds: they are adjacent (by the edge (0, 1))" in str(report.smallest)
    assert (report.to_json()["severity"], fl.search(claim, 2, jobs=1).severity) == ("error", None)
    assert fl.search(claim, 4, jobs=1).smallest is None


def test_an_only_if_names_the_condition_that_fails():
    conditions = {"it is maximal": is_maximal, "it has an edge": lambda p, K: len(K) > 1}
    claim = replace(CLIQUES, asserts=fl.facet_only_if(cliques, at_most_one, conditions))
    assert fl.search(claim, jobs=1).counterexample.reason.endswith("fails: it has an edge.")


def test_the_commands(cli, tmp_path):
    data = cli(
        "search",
        "examples/maximal_cliques.py",
        "--necessity",
        "--max-nodes",
        4,
        "--jobs",
        1,
        "--json",
    ).data
    assert [need["needed"] for need in data["necessity"]] == [True]
    assert fl.verify(data["necessity"][0]["counterexample"]["certificate"])
    small = ["--max-nodes", 5, "--jobs", 1]
    assert "Hypotheses: " in cli("audit", "mahjoub2017:cor-1:if", "--necessity", *small).out
    page = cli(
        "audit", "mahjoub2017:thm-23", "--markdown", "--pictures", tmp_path / "figures", *small
    ).out
    (picture,) = (tmp_path / "figures").iterdir()
    assert f'src="figures/{picture.name}"' in page
    assert ElementTree.parse(picture).getroot().tag == "{http://www.w3.org/2000/svg}svg"
