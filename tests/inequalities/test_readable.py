"""Facets as a paper would write them, and the text that reads them back."""

import networkx as nx
import pytest
from samples import ZERO_ONE, random_problem

import facetlab as fl

K = nx.complete_graph


def forms(problem):
    hull = problem.polytope()
    return hull, [
        fl.readable(problem, c.inequality, hull.equations()) for c in hull.facet_classes()
    ]


@pytest.mark.parametrize("name", ZERO_ONE)
def test_a_readable_facet_parses_back_to_the_same_facet(name):
    problem = random_problem(name, 2)
    hull, found = forms(problem)
    for form, one in zip(found, hull.facet_classes(), strict=True):
        rows = (problem.row(problem.parse(form.text)), problem.row(one.inequality))
        assert hull.modulo.normal(rows[0]) == hull.modulo.normal(rows[1])


def test_a_comb_looks_like_a_comb():
    comb = forms(fl.TSP(K(6)))[1][-1]
    handle, *teeth = sorted(comb.sets, key=len, reverse=True)
    assert len(handle) == 3
    assert comb.text.startswith("x(E(S)) + x[")
    assert comb.text.count("x[") + len(teeth) == 3
    assert "<= 4" in comb.text


@pytest.mark.parametrize(
    ("problem", "start"),
    [
        (fl.KEdgeConnected(K(5), 1), "x(delta(S,T,U)) >= 2"),
        (fl.TSP(K(7)), "x(delta(S)) >= 2"),
        (fl.Matching(K(6)), "x(E(S)) <= 2"),
        (fl.Cut(K(5)), "x(E) <= 6"),
    ],
)
def test_known_families_get_their_notation(problem, start):
    assert any(form.text.startswith(start) for form in forms(problem)[1])


def test_the_sign_does_not_depend_on_how_the_row_came():
    for n in (4, 5):
        problem = fl.StableSet(nx.path_graph(n))
        texts = ("x[0] + x[1] - x[2] <= 1", "x[2] - x[0] - x[1] >= -1")
        assert {fl.readable(problem, text).text for text in texts} == {texts[0]}


@pytest.mark.parametrize(
    ("problem", "short", "plain"),
    [
        (fl.Cut(K(4)), "x(S:T) <= 2 where S = {0}, T = {1,2}", "x[0,1] + x[0,2] <= 2"),
        (fl.Cut(K(4)), "x({0,1}:{3}) >= 1", "x[0,3] + x[1,3] >= 1"),
        (fl.StableSet(nx.path_graph(4)), "x(N[1]) >= 1", "x[0] + x[1] + x[2] >= 1"),
        (fl.StableSet(nx.path_graph(4)), "x(N(S)) <= 1 where S = {1,2}", "x[0] + x[3] <= 1"),
    ],
)
def test_named_sets_and_neighbourhoods_are_read(problem, short, plain):
    assert problem.parse(short) == problem.parse(plain)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x(E(S)) <= 1 where S = {0,1}, S = {2}", "has a meaning already"),
        ("x(E(E)) <= 1 where E = {0,1}", "has a meaning already"),
        ("x(E(S)) <= 1 where S = {0,9}", "9"),
        ("x(E(T)) <= 1 where S = {0,1}", "T"),
        ("x(E(S)) <= 1 where S = {0,1} 3", "3"),
        ("x(N[0]) <= 1", "on edges"),
    ],
)
def test_bad_sets_are_refused(text, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.Cut(K(4)).parse(text)
