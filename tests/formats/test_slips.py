"""Files that invite a wrong reading: each is read as its author meant, or refused, or gets a note."""

import warnings

import networkx as nx
import pytest
from files import ieq, saved

import facetlab as fl
from facetlab.formats.points import read_point

LP = "Maximize\n x + y\nSubject To\n c: x + y <= 3\n"


@pytest.mark.parametrize("kind", ["ine", "ieq", "ext", "poi"])
@pytest.mark.parametrize("names", [("x2", "x1"), ("a", "b")])
def test_recorded_names_come_back(cli, tmp_path, kind, names):
    text = "Maximize\n 5 {0} + {1}\nSubject To\n c: {1} + 3 {0} <= 3\nEnd".format(*names)
    source, target = saved(tmp_path, "a.lp", text), tmp_path / f"a.{kind}"
    assert cli("convert", source, target).status == 0
    assert [*map(str, fl.read_polytope(target).space.variables)] == [*names]
    assert cli("compare", source, target, "--json").data["pairs"][0]["relation"] == "equal"


def test_bare_columns_are_matched_by_place(cli, tmp_path):
    text = cli("convert", "matching", "--graph", "K3", "--to", "ine").out
    path = saved(tmp_path, "a.ine", text.partition("\n")[2])
    assert str(fl.read_polytope(path).space.variables[0]) == "x1"
    data = cli("check", "matching", "--graph", "K3", "--inequalities", path, "--json").data
    assert [v["verdict"] for v in data["verdicts"]] == ["facet"] * 4


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.lp", LP + " x <= 2;\nEnd", "semicolons"),
        ("a.lp", LP + "Binary\n x, y\nEnd", "commas"),
        ("a.lp", LP + "Bounds\n 0 <= x,y <= 1\nEnd", "commas"),
        ("a.lp", LP + " 2(x + y) <= 5\nEnd", "brackets"),
        ("a.lp", LP + " x/2 <= 5\nEnd", "coefficient before"),
        ("a.lp", LP + "# d: x <= 0\nEnd", "comment"),
        ("a.lp", LP + " x + end <= 1\nGenerals\nend\nx\nEnd", "keyword or the variable"),
        ("a.txt", "x >= 0\nx <= 2y;", "semicolons"),
        ("a.txt", "x1^2 <= 4", "linear"),
        ("a.txt", "000\n011\n101", "between the digits"),
    ],
)
def test_refusals(tmp_path, name, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.read_instance(saved(tmp_path, name, text))


@pytest.mark.parametrize(
    ("name", "text", "optimum"),
    [
        ("a.mps", "*SENSE:Maximize\nROWS\n N o\nCOLUMNS\n x o 1\nBOUNDS\n UP B x 3\nENDATA", 3),
        ("a.mps", "ROWS\n N o\nCOLUMNS\n x o -1\nBOUNDS\n BV x 1\nENDATA", -1),
        ("a.lp", LP + " x + gen <= 9\nBinaries\n gen x y\nEnd", 2),
    ],
)
def test_programs(tmp_path, name, text, optimum):
    assert fl.solve(fl.read_instance(saved(tmp_path, name, text))).objective == optimum


def test_a_constant_written_as_a_variable(tmp_path):
    text = LP + "Bounds\n Constant = 1\nBinary\n x y\nEnd"
    assert fl.read_instance(saved(tmp_path, "a.lp", text)).count() == 4


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.ine", "linearity\n1 3\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -1\nend"),
        ("a.txt", "x >= 0\ny >= 0 # a bound\nx + y = 1\n# end"),
    ],
)
def test_a_segment(tmp_path, name, text):
    assert sorted(fl.read_polytope(saved(tmp_path, name, text)).vertices()) == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("s t\ns 1\n1 t", "s-t s-1 1-t"),
        ("node1 node2\nnode2 node3", "node1-node2 node2-node3"),
        ("node1 node2\n0 1", "0-1"),
        ("a b\nsource target\nsource a", "a-b source-target source-a"),
        ("id,u,v\n5,0,1\n6,1,2", "0-1 1-2"),
        ("weight,u,v\n5,0,1\n6,1,2", "0-1:5 1-2:6"),
        ("id,source,target\n5,0,1", "0-1"),
        ("0 1 #NOTE!\n#NOTE! 5\n1 2", "0-1 1-2"),
        ("0 1 {}\n1 2 {}", "0-1 1-2"),
        ("0 1 {'weight': 3}\n1 2 {'weight': 4}\n", "0-1:3 1-2:4"),
    ],
)
def test_edge_tables(tmp_path, text, edges):
    with warnings.catch_warnings(action="ignore"):
        graph = fl.read_graph(saved(tmp_path, "g.txt", text))
    found = {(frozenset(map(str, e)), str(w)) for *e, w in graph.edges(data="weight", default="")}
    parts = (edge.partition(":") for edge in edges.split())
    assert found == {(frozenset(ends.split("-")), weight) for ends, _, weight in parts}


@pytest.mark.filterwarnings("ignore::facetlab.InputNote")
@pytest.mark.parametrize("text", ["source,target,cost,value\n0,1,7,1", "x[0,1]   1 \t(obj:7)"])
def test_a_points_value_is_not_its_cost(tmp_path, text):
    point = read_point(saved(tmp_path, "x.txt", text), fl.Matching(nx.path_graph(3)))
    assert [*point.values()] == [1]


@pytest.mark.parametrize("first", ["x_0_1 = 1", "x(0,1) = 1", "X01 1"])
def test_a_misspelt_variable_is_no_title(tmp_path, first):
    with pytest.raises(fl.InputError, match="line 1"):
        read_point(saved(tmp_path, "x.txt", f"{first}\nx[1,2] = 1"), fl.Matching(nx.path_graph(3)))


@pytest.mark.parametrize(
    ("command", "name", "text", "remark"),
    [
        ("hull", "a.lp", LP + "End\nBinary\n x", "after the End"),
        ("hull", "a.ine", "begin\n1 2 integer\n0 1\nend\nmaximize 0 1", "objective"),
        ("hull", "a.csv", "id,x\n1,5\n2,7", "taken to name the points"),
        ("enumerate", "a.ieq", ieq(2, "x1 <= 3"), "unbounded"),
        (
            "convert --to ieq",
            "a.ieq",
            "DIM = 1\nLOWER_BOUNDS\n0\nINEQUALITIES_SECTION\nEND",
            "bounds",
        ),
        ("enumerate matching --graph", "g.csv", "from,to,km\n0,1,3", "km is read as the weight"),
        ("enumerate matching --graph", "g.gml", "graph [ node [ id 0 profit 2 ] ]", "profit"),
    ],
)
def test_notes(cli, tmp_path, command, name, text, remark):
    result = cli(*command.split(), saved(tmp_path, name, text))
    assert (result.status, remark in result.err) == (0, True), result.err


def test_an_irredundant_program_keeps_its_objective(cli, tmp_path):
    cli("convert", saved(tmp_path, "a.lp", LP + " x <= 9\nEnd"), tmp_path / "b.lp", "--irredundant")
    program = fl.read_instance(tmp_path / "b.lp")
    assert (len(program.rows), fl.solve(program).objective) == (3, 3)


@pytest.mark.parametrize(
    "line",
    [
        "compare examples/packing.lp examples/packing.lp --formulation natural",
        "compare spanning-tree --graph K3 --jobs 2",
        "report audit baiou2000 --integer -o {}/a.html",
    ],
)
def test_flags_without_an_effect_are_refused(cli, tmp_path, line):
    assert cli(*line.format(tmp_path).split()).status == 2


def test_classify_says_that_a_program_is_infeasible(cli, tmp_path):
    path = saved(tmp_path, "a.lp", LP + " x + y >= 3\nBinary\n x y\nEnd")
    assert "The polytope is empty." in cli("classify", path).out


def test_an_empty_list_of_inequalities_is_no_success(cli, tmp_path):
    result = cli("check", "examples/packing.lp", "--inequalities", saved(tmp_path, "a.txt", ""))
    assert (result.status, "lists no inequality" in result.err) == (2, True)
