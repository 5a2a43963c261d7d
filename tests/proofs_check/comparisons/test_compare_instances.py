"""Comparing several instances: their integer hulls, their relaxations, and saying which."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import facetlab as fl

HALVES = (Fraction(1, 2),) * 3
LP = "Max\n x[0]\nst\n{}\nBinary\n x[0] x[1] x[2]\nEnd"


def triangle(size):
    """At most one of three, by a row for each subset of this size."""
    m = fl.Model()
    x = m.binary("x", range(3))
    m.add(x(subset) <= 1 for subset in combinations(range(3), size))
    return m


class Mine(fl.StableSet):
    pass


def relations(pairs):
    return [pair.relation for pair in pairs]


@pytest.mark.parametrize(
    "weak",
    [
        triangle(2),
        triangle(2).as_program(),
        fl.StableSet(nx.complete_graph(3)),
        Mine(nx.complete_graph(3)),
    ],
)
def test_equal_hulls_are_called_so_and_the_relaxations_differ(weak):
    found = fl.compare({"edges": weak, "clique": triangle(3)})
    assert (relations(found.pairs), relations(found.relaxation_pairs)) == (["equal"], ["weaker"])
    assert found.relaxation_pairs[0].differences[0].point == HALVES
    assert found.to_json()["compared"] == {"edges": "integer hull", "clique": "integer hull"}
    for shown in (str(found), fl.latex(found), found._repr_html_()):
        places = map(shown.index, ["integer hulls", "are equal", "LP relaxations", "weaker than"])
        assert all(a < b for a, b in combinations(places, 2))


def test_a_polyhedron_stands_for_itself():
    found = fl.compare({"edges": triangle(2), "hull": triangle(3).polytope()})
    assert str(found).splitlines()[:4] == [
        "The integer hull of edges and the polyhedron hull:",
        "edges and hull are equal",
        "The LP relaxation of edges and the polyhedron hull:",
        "edges is strictly weaker than hull",
    ]
    plain = fl.compare({"a": triangle(2).as_program().relaxed(), "b": triangle(3).polytope()})
    assert (relations(plain.pairs), plain.relaxation_pairs) == (["weaker"], [])


def test_an_instance_without_rows_has_no_relaxation_to_compare():
    class AtMostOne(fl.StableSet):
        def is_feasible(self, x):
            return len(x) <= 1

    found = fl.compare({"own": AtMostOne(nx.empty_graph(3)), "clique": triangle(3)})
    assert (relations(found.pairs), found.relaxation_pairs) == (["equal"], [])
    assert "Left out: the relaxation of own" in str(found)


@pytest.mark.filterwarnings("ignore::facetlab.errors.InputNote")
def test_relaxations_are_matched_by_names_as_hulls_are():
    flat = fl.IntegerProgram(dict.fromkeys(["x0", "x1", "x2"], (0, 1)), ["x0 + x1 + x2 <= 1"])
    assert relations(fl.compare({"a": triangle(2), "b": flat}).relaxation_pairs) == ["weaker"]


@pytest.mark.parametrize(
    ("flags", "heading", "first", "second"),
    [
        ([], "The integer hulls:", "equal", ["weaker"]),
        (["--relaxation"], "The LP relaxations:", "weaker", []),
        (["--dominant"], "The dominants of the integer hulls:", "equal", ["equal"]),
        (["--submissive"], "The submissives of the integer hulls:", "equal", ["weaker"]),
    ],
)
def test_files(cli, tmp_path, flags, heading, first, second):
    files = [tmp_path / "edges.lp", tmp_path / "clique.lp"]
    for file, size in zip(files, (2, 3)):
        file.write_text(LP.format("\n".join(f" {row}" for _, row in triangle(size).stated_rows())))
    assert cli("compare", *files, *flags).out.startswith(heading)
    data = cli("compare", *files, *flags, "--json").data
    assert data["pairs"][0]["relation"] == first
    assert [pair["relation"] for pair in data["relaxation_pairs"]] == second
