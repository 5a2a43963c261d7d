"""One item, a text or a mapping where a list is expected, and lists that stand for a graph."""

import networkx as nx
import numpy as np
import pytest

import facetlab as fl

STABLE = fl.StableSet(nx.cycle_graph(5))


def test_one_item_stands_for_a_list_of_it():
    assert fl.solve(STABLE, subject_to="x(V) <= 1").objective == 1
    assert fl.solve(STABLE, subject_to=STABLE.x(range(4)) <= 0).objective == 1
    rounds = {"method": "cutting-planes"}
    assert fl.solve(STABLE, families="edge", **rounds).bound == pytest.approx(2.5)
    assert fl.solve(STABLE, without="odd-cycle", **rounds).bound == pytest.approx(2.5)
    classes = fl.classify(STABLE, fl.FAMILIES["clique"]).classes
    assert [c.families for c in classes] == [[], ["clique"], []]


@pytest.mark.parametrize("given", ["clique", ["clique"], {"clique": 1}, 3])
def test_what_is_no_family_is_refused(given):
    for call in (
        lambda: fl.classify(STABLE, given),
        lambda: fl.solve(STABLE, extra=given),
        lambda: fl.separate(STABLE, [1] * 5, extra=given),
    ):
        with pytest.raises(fl.InputError, match="expected a family"):
            call()


def test_the_total_of_a_mapping_is_that_of_its_values():
    assert str(fl.total({v: 2 * STABLE.x[v] for v in (1, 2)})) == "2 x[1] + 2 x[2]"


def test_a_note_from_an_operator_names_the_line_of_the_user():
    with pytest.warns(fl.InputNote) as notes:
        _ = STABLE.x <= np.ones((5, 1))
    assert notes[0].filename == __file__


def test_a_list_of_edges_takes_the_notation_of_its_graph():
    def on_edges(graph):
        m = fl.Model()
        m.binary("x", list(graph.edges))
        return m

    m = on_edges(nx.Graph([(2, 1), (1, 0), (3, 0)]))
    assert m.x(m.delta([1])).terms == (m.x[2, 1] + m.x[1, 0]).terms


def test_a_list_of_the_nodes_of_two_graphs_lies_on_neither():
    def on_second(first, second):
        m = fl.Model()
        m.binary("x", list(second))
        return m

    with pytest.raises(fl.InputError):
        on_second(nx.complete_graph(3), nx.path_graph(3)).parse("x(N(0)) >= 1")


def test_a_family_that_is_left_out_is_shown_the_line_of_its_error(cli, tmp_path):
    (file := tmp_path / "unfit.py").write_text(
        "import facetlab as fl\n"
        "problem = fl.Model()\n"
        "x = problem.binary('x', range(2))\n"
        "class Unfit(fl.Family):\n"
        "    name = 'unfit'\n"
        "    def inequality(self): return x[7] <= 1\n"
        "    candidates = classmethod(lambda cls, problem: [()])\n"
    )
    assert "unfit.py, line 6. Its attribute" in cli("classify", file).err
