"""GraphML, GML, graph6 and tables of edges."""

from fractions import Fraction

import networkx as nx
import pytest
from files import GML, GRAPHML, saved

import facetlab as fl
from facetlab.formats.points import read_point

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")


@pytest.mark.parametrize(
    ("name", "text"), [("g.graphml", GRAPHML), ("g.xml", GRAPHML), ("g.gml", GML)]
)
def test_weights_in_graphml_and_gml_stay_exact(tmp_path, name, text):
    edges = fl.read_graph(saved(tmp_path, name, text)).edges(data="weight")
    assert list(edges) == [(1, 2, Fraction("0.12345678901234567891")), (2, "Köln", 4)]


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_graph6, nx.write_sparse6]
)
def test_graphs_that_networkx_writes(tmp_path, write):
    for seed in range(10):
        graph = nx.gnm_random_graph(7, 6, seed, directed=bool(seed % 2) and "ml" in write.__name__)
        write(graph, tmp_path / "graph")
        assert nx.utils.graphs_equal(fl.read_graph(tmp_path / "graph"), graph)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.graphml", GRAPHML.replace('target="Köln"', 'target="1"'), "1-2 is listed twice"),
        ("g.graphml", GRAPHML.replace('target="Köln"', 'target="2"'), "loop at node 2"),
        ("g.graphml", GRAPHML.replace("undirected", "directed"), "is directed"),
        (
            "g.graphml",
            GRAPHML.replace("<graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml'),
            "entities",
        ),
        ("g.gml", GML.replace("weight 4", ""), "has no weight"),
        ("g.gml", "graph [" * 5000, "not valid GML"),
        ("g.s6", ":A_", "listed twice"),
        ("g.s6", ":~~~~~~~~", "more than 2,000,000"),
        ("g.g6", "C~\nC~", "2 graphs"),
        ("g.csv", "1,2\n2,1", "--directed"),
    ],
)
def test_nothing_in_a_graph_is_dropped_silently(cli, tmp_path, name, text, cause):
    result = cli("enumerate", "matching", "--graph", saved(tmp_path, name, text))
    assert (result.status, cause in result.err) == (2, True), result.err


def test_tables_of_arcs_and_of_values(cli, tmp_path):
    path = saved(tmp_path, "g.csv", "source,target,weight,note\n0,1,1/2,a\n1,2,1,b\n2,0,3,c")
    result = cli("enumerate", "atsp", "--graph", path, "--directed", "--count")
    assert (result.out, "note: " in result.err) == ("1\n", True)
    assert [*read_point(path, fl.TSP(nx.complete_graph(3))).values()] == [Fraction(1, 2), 3, 1]
