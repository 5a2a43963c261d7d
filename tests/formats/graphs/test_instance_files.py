"""TSPLIB, DIMACS, SteinLib and SNDlib files, and files with a point."""

import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.formats.points import read_point

DATA = Path(__file__).parents[2] / "data" / "graphs"
MATRIX = {(1, 2): 1, (1, 3): 2, (1, 4): 3, (2, 3): 4, (2, 4): 5, (3, 4): 6}


def weights(graph):
    return {(u, v): weight for u, v, weight in graph.edges(data="weight")}


def test_tsplib_rounds_halves_up_and_keeps_coinciding_points():
    found = weights(fl.read_graph(DATA / "kite.tsp"))
    assert found == {(1, 2): 5, (1, 3): 3, (1, 4): 0, (2, 3): 3, (2, 4): 5, (3, 4): 3}


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_tsplib_layouts(tmp_path, layout, numbers):
    (tmp_path / "m.tsp").write_text(
        f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{numbers}"
    )
    assert weights(fl.read_graph(tmp_path / "m.tsp")) == MATRIX


def test_published_tours_have_their_published_lengths(shared):
    folder, measured = shared / "data" / "tsplib", 0
    optima = dict(re.findall(r"(\w+)\W+(\d+)", (folder / "optima.txt").read_text()))
    for path in (folder / "tours").iterdir():
        name = path.name.partition(".")[0]
        tour = [
            int(v) for v in re.findall(r"(?<![-\d])\d+", path.read_text().split("TOUR_SECTION")[1])
        ]
        if len(tour) <= 200:
            graph = fl.read_graph(folder / f"{name}.tsp")
            length = sum(graph[u][v]["weight"] for u, v in pairwise([*tour, tour[0]]))
            assert length == int(optima[name]), name
            measured += 1
    assert measured >= 5


def test_dimacs():
    graph = fl.read_graph(DATA / "kite.col")
    assert (list(graph), list(graph.edges)) == ([1, 2, 3, 4], [(1, 2), (2, 3)])


def test_steinlib_gives_its_terminals_to_a_command(cli):
    assert (
        cli("solve", "steiner-tree", "--graph", DATA / "kite.stp", "--json").data["objective"]
        == "13/2"
    )


def test_sndlib_measures_on_the_globe():
    graph = fl.read_graph(DATA / "kite.txt")
    assert weights(graph) == {("St.West", "East"): 111, ("St.West", "North"): 222}
    assert graph.graph["demands"] == [("East", "North")]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("kite.tsp", "EUC_2D", "XRAY1", "XRAY1"),
        ("kite.tsp", "4 0 0\n", "", "4"),
        ("kite.col", "e 2 3\n", "e 2 9\n", "line 5.*node 9"),
        ("kite.stp", "E 1 2 5\n", "", "declares 5 edges"),
        ("kite.stp", "T 1\n", "TP 1 4\n", "prizes"),
        ("kite.txt", "( East North )", "( East South )", "D1"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, name, old, new, cause):
    (tmp_path / name).write_text((DATA / name).read_text().replace(old, new))
    with pytest.raises(fl.InputError, match=f"{name}.*{cause}"):
        fl.read_graph(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "x[0,1] = 1/2\nx[2,1] = 1 # an edge",
        '{"x[0,1]": 0.5, "x[1,2]": 1}',
        "1/2 1",
        "0,5; 1",
        "[0.5, 1]",
    ],
)
def test_points(tmp_path, text):
    (tmp_path / "p").write_text(text)
    problem = fl.Matching(nx.path_graph(3))
    assert read_point(tmp_path / "p", problem) == dict(zip(problem.variables, [Fraction(1, 2), 1]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "no values"), ("1", "all 2"), ("x[0,1] 1\nx[1,0] 0", "twice"), ("x[0,2] = 1", "0,2")],
)
def test_bad_points(tmp_path, text, cause):
    (tmp_path / "p").write_text(text)
    with pytest.raises(fl.InputError, match=cause):
        read_point(tmp_path / "p", fl.Matching(nx.path_graph(3)))
