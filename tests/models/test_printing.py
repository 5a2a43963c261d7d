"""Problems and models print themselves, and no stored result depends on how they do."""

import networkx as nx
import pytest

import facetlab as fl
from facetlab.models.description import Description
from facetlab.models.parameters.makers import make
from facetlab.models.programs import Program
from facetlab.proofs_check.conjectures.fingerprints import digest_of

K4 = nx.complete_graph(4)


def packing(graph, bins=2, share=1 / 3):
    m = fl.Model()
    x, n = m.binary("x", graph, range(bins)), m.integer("n", high=bins)
    s = m.continuous("s", low=None, auxiliary=True)
    m.add((x[v, 0] <= x[v, 1] for v in graph), name="order")
    m.add(n == s)
    m.require(lambda x: len(x) != 1)
    m.maximize(n + x[0, 0])
    return m


@pytest.mark.parametrize(
    ("instance", "text"),
    [
        (fl.StableSet(nx.path_graph(2)), "<StableSet on 2 nodes and 1 edge, in 2 variables>"),
        (fl.ATSP(K4), "<ATSP on 4 nodes and 12 arcs, in 12 variables>"),
        (fl.ConnectedSubgraph(K4), "<ConnectedSubgraph on 4 nodes and 6 edges, in 4 variables>"),
        (
            fl.SteinerTree(K4, [2, 1], root=2),
            "<SteinerTree(terminals={1,2}, root=2) on 4 nodes and 6 edges, in 6 variables>",
        ),
        (fl.Knapsack([2, 0.5], 2), "<Knapsack(weights=[2,1/2], capacity=2) in 2 variables>"),
        (fl.LotSizing([2, 3]), "<LotSizing(demands=[2,3]) in 4 variables (x, y), with 4 rows>"),
        (fl.Model(), "<Model in 0 variables, with 0 rows>"),
        (
            fl.dominant(fl.KEdgeConnected(K4, 2)),
            "<the dominant of <KEdgeConnected(k=2) on 4 nodes and 6 edges, in 6 variables>>",
        ),
    ],
)
def test_an_instance_names_its_kind_options_and_size(instance, text):
    assert repr(instance) == text


def test_a_model_prints_its_letters_and_rows():
    assert str(make(packing, nx.path_graph(2))).splitlines() == [
        "Model(bins=2, share=0.3333333333333333) in 5 variables (x, n), with 3 rows and 1 predicate",
        "  x[0,0], ..., x[1,1]: binary",
        "  n: integer, from 0 to 2",
        "  s: continuous, auxiliary",
        "  maximize n + x[0,0]",
        "  order.1: x[0,0] - x[0,1] <= 0",
        "  order.2: x[1,0] - x[1,1] <= 0",
        "  3: n - s = 0",
    ]


def test_a_program_prints_its_rows():
    program = fl.IntegerProgram({"a": (0, 3), "b": (0, 1)}, [("cap", "a + b <= 2")], ["b"], "a")
    assert str(program).splitlines() == [
        "IntegerProgram in 2 variables (1 continuous), with 1 row",
        "  minimize a",
        "  cap: a + b <= 2",
    ]


def test_a_large_instance_prints_briefly():
    m = fl.Model()
    letters = [m.binary(f"x{i}", range(50)) for i in range(30)]
    m.add(fl.total(x) <= 7 for x in letters)
    lines = str(m).splitlines()
    assert (lines[11], lines[-1]) == ("  ... and 20 more letters", "  ... and 10 more rows")
    assert lines[-2].endswith("x19[49] <= 7")
    assert max(map(len, [*lines, repr(fl.Knapsack(range(1000), 5))])) <= 102


def test_nothing_that_is_stored_depends_on_the_text(monkeypatch):
    def stored():
        cases = [
            (fl.Knapsack([2, 3, 4], 5), "x[1] + x[2] <= 1"),
            (fl.KEdgeConnected(K4, 2), "x[0,1] <= 1"),
            (fl.LotSizing([2, 3]), "y[2] <= 1"),
            (fl.IntegerProgram({"a": (0, 3)}, ["2 a <= 5"]), "a <= 2"),
        ]
        return [(digest_of(p), fl.certificate(fl.check(p, row))) for p, row in cases]

    before = stored()
    for kind in (Description, fl.Problem, fl.Model, Program):
        monkeypatch.setattr(kind, "__repr__", lambda _: "other")
        monkeypatch.setattr(kind, "__str__", lambda _: "other")
    assert stored() == before
