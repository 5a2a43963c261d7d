"""Tables and formulas as other programs print them: read as meant, or with a note, or refused."""

import io
import json
import random
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import facetlab as fl
from facetlab.formats.points import read_point

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")
THIRD = Fraction(1, 3)


@pytest.fixture
def read(tmp_path):
    """The content of a text, and the notes on it."""

    def read(text, reader=fl.read_polytope, name="case.txt", **how):
        (tmp_path / name).write_text(text, "utf-8")
        with warnings.catch_warnings(record=True, action="always") as notes:
            content = reader(tmp_path / name, **how)
        return content, "\n".join(str(note.message) for note in notes)

    return read


def weights(graph):
    return {(*sorted(map(str, ends)), w) for *ends, w in graph.edges(data="weight")}


TABLES = {
    "2\n3\n0 0\n4 0\n0 0.5": "Qhull",
    "2 rbox 3 D2\n3\n0 0\n4 0\n0 0.5": "Qhull",
    "     0    1\n0  0.0  0.0\n1  4.0  0.0\n2  0.0  0.5\n\n[3 rows x 2 columns]": "footer",
    "name,a,b\np,0,0\nq,4,0\nr,0,.5\nTotal,4,0.5": "'Total,4,0.5', holds the columns' sums",
    "name;a;b\np;0;0\nq;4;0\nr;0;0,5\nSum;4;0,5\nMean;1,33;0,17": "means",
    "a,b,name\n0,0,p\n4,0,q\n0,.5,r\n4,.5,TOTAL": "sums",
    "name,a,b\np,0,0\nq,4,0\nr,0,.5\n,4,.5": "sums",
    ",0,1\n0,0,0\n1,4,0\n2,0,.5\nAll,4,.5": "sums",
    "a,b\n0,0\n4,0\n0,.5\nTotal,.5": "sums",
    "p 0 0\nq 4 0\ntotal 0 .5": "'total 0 .5', is read as data",
    "name,a,b\n#1,0,0\n#2,4,0\n#3,0,.5": "'#1,0,0', is read as data",
    "name,a,b\np,0,0\nRoom #2,4,0\n#p,9,9\nr,0,.5": "'#p,9,9', is read as a comment",
    "a,b\n0,0\n#9,9\n4,0\n0,.5": "'#9,9', is read as a comment",
    "#,a,b\n1,0,0\n2,4,0\n3,0,.5": "name the points",
    "a,colour,b\n0,red,0\n4,dark blue,0\n0,,.5": "column 2 holds text",
    "a,b,remark\n0,0,\n4,0,far\n0,.5,": "column 3 holds text",
    "first name,last name,a,b\nAnn Lee,X,0,0\nBo Li,Y,4,0\nCy Wu,Z,0,.5": "column 2",
    ",a,b,name\n0,0,0,p\n1,4,0,q\n2,0,.5,r": "column 4",
    '"a" "name" "b"\n"1" 0 "p" 0\n"2" 4 "q" 0\n"3" 0 "r" 0.5': "column 3",
    "name,2019,2020\np,0,0\nq,4,0\nr,0,.5": "read as a header",
    "Author: Ann\nDate: 2020-01-02\n0 0\n4 0\n0 .5": "'Date: 2020-01-02'",
    "Version,3\nUnits,mm\n\nname,a,b\np,0,0\nq,4,0\nr,0,.5": "'Version,3'",
    "a,b\n0,0\n4,0\n0,.5\n\nMeasured by hand,\nSource: our lab": "'Source: our lab'",
    "0 0\n4 0\n0 .5\nMeasured by hand, twice": "footer",
    "a;b\n0;0\n4.000;0\n0;1/2": "4.000 is read as a decimal",
    "a,b\n0,0\n4,0\n0,.5\nTotal,4,.5": "sums",
    "a,b,name\n0,0,2B\n4,0,info\n0,.5,C": "column 3",
    r"0 & 0 \\ 4 & 0 \\ 0 & .5": "",
    "0 0\n4 0\n0 .5 #the last, and the highest of all": "",
    "[0 0; 4 0; 0 0.5]": "",
    "```matlab\n[0 0; 4 0\n0 0.5]\n```\n": "",
    "V = [0, 0; % origin\n 4, ...\n 0\n 0, 1/2];": "matrix V",
    "V =\n\n         0         0\n    4.0000         0\n         0    0.5000\n": "matrix V",
    "Rational{Int64}[0//1 0//1; 4//1 0//1; 0//1 1//2]": "",
    "3×2 Matrix{Float64}:\n 0.0  0.0\n 4.0  0.0\n 0.0  0.5": "",
    "3-element Vector{Vector{Float64}}:\n [0.0, 0.0]\n [4.0, 0.0]\n [0.0, 0.5]": "",
    "     [,1] [,2]\n[1,]    0  0.0\n[2,]    4  0.0\n[3,]    0  0.5": "",
    "array([[0. , 0. ],\n       [4. , 0. ],\n       [0. , 0.5]], dtype=float32)": "",
    "pts = np.array([[0, 0], [4, 0], [0, .5]])": "matrix pts",
    "[array([0, 0]), array([4, 0]), array([0. , 0.5])]": "",
    "[(np.int64(0), 0), (np.float64(4.0), 0), (0, Fraction(1, 2))]": "",
    "Matrix([[0, 0], [4, 0], [0, 1/2]])": "",
    "| a | b |\n|--:|:--|\n| 0 | 0 |\n| 4 | 0 |\n| 0 | 0.5 |": "",
    r"\[ V = \begin{pmatrix} 0 & 0 \\ 4 & 0 \\ 0 & \frac{1}{2} \end{pmatrix} \]": "matrix V",
    "\\begin{tabular}{rr}\n$x_{1}$ & $y$ \\\\ \\hline\n0 & 0 \\\\\n4 & 0 \\\\\n0 & .5\n\\end{tabular}": "",
    "(A vertex at (0, 0),\n A vertex at (4, 0),\n A vertex at (0, 1/2))": "",
    "Vertices / Rays:\n 0 0 1\n 4 0 1\n 0 1 2": "",
    "DIM = 2\nCONV_SECTION\n(1) 0 0# 1 2\n(2) 4 0 # 3\n(3) 0 1/2\nEND": "",
}
ROWS = [
    "sage: P.Hrepresentation()\n(An inequality (1, 0) x + 0 >= 0, An inequality (0, 1) x + 0 >= 0,\n"
    " An inequality (-1, -8) x + 4 >= 0)",
    "DIM = 2\nINEQUALITIES_SECTION\n(1) -x1 <= 0# -5..-1 : 0 1\n(2) -x2 <= 0 # 1\n(3) x1+8x2 <= 4#\nEND",
    "\\begin{align}\nx_{1} + 8x_{2} &\\leq 4 \\label{eq:a} \\\\[2pt] % cap\nx_1, x_2 &\\geq 0.\n\\end{align}",
    r"\left\{\begin{array}{rcrcl} x & + & 8y & \le & 4 \\ -x & & & \le & 0 \\ & & y & \ge & 0"
    r"\end{array}\right.",
    r"\begin{alignat*}{2} \max\quad & x + y \\ \text{s.t.}\quad & \frac{x}{4} + 2 \cdot y &&\le 1 \\"
    r"& x \ge 0, \quad y \ge 0 \end{alignat*}",
    r"\begin{align*} x &\ge 0 & y &\ge 0 \\ \tfrac18 x \\ + y &\leqslant \dfrac{1}{2} \tag{3}\end{align*}",
    "Our rows\n$\\lambda_1 \\ge 0$\n$-\\lambda_2 \\le 0$\n\\[ \\frac{\\lambda_1 + 8\\lambda_2}{2} \\le 2 \\]",
    "0 \\le x_{1,2} \\le 4 - 8 x_{1,3}\nx_{1,3} \\ge 0 \\qquad \\text{(sign)}",
    "\\documentclass{article}\n\\begin{document}\n\\begin{equation}\nx +\n8y \\le 4\n\\end{equation}\n"
    "\\begin{gather}\nx \\ge 0\ny \\ge 0\n\\end{gather}\n\\end{document}",
    r"x \ge 0; y \ge 0; x + y / \frac{1}{8} \le 4",
    '["x >= 0", "y >= 0", "x + 8 y <= 4"]',
]
POINTS = [[0, 0], [4, 0], [0, 0.5]]
RECORDS = [{"x": x, "name": name, "y": y} for name, (x, y) in zip("pqr", POINTS)]
JSON = [
    POINTS,
    RECORDS,
    {"name": "a triangle", "vertices": POINTS, "rays": []},
    {"x": [0, 4, 0], "y": [0, 0, "1/2"]},
    {"a": {"0": 0, "1": 4, "2": 0}, "b": {"0": 0, "1": 0, "2": 0.5}},
    dict(enumerate(RECORDS)),
    {"columns": ["a", "b"], "index": [0, 1, 2], "data": POINTS},
    {"inequalities": ["x >= 0", "y >= 0", "x + 8 y <= 4"]},
]
TRIANGLE = [(0, 0), (0, Fraction(1, 2)), (4, 0)]


@pytest.mark.parametrize("text", [*TABLES, *ROWS, "\n".join(map(json.dumps, RECORDS))])
def test_forms_of_one_triangle(read, text):
    polytope, notes = read(text)
    assert sorted(polytope.vertices()) == TRIANGLE
    assert len(polytope.given.rays) == 3 or polytope.from_rows
    assert TABLES.get(text, "") in notes


@pytest.mark.parametrize("data", JSON)
@pytest.mark.parametrize(("name", "indent"), [("a.json", None), ("a.txt", 2)])
def test_json(read, data, name, indent):
    assert sorted(read(json.dumps(data, indent=indent), name=name)[0].vertices()) == TRIANGLE


@pytest.mark.parametrize(
    "text",
    [
        '{"points": [[1, 2]], "rays": [[1, 0]], "lines": [[0, 1]]}',
        "[A line in the direction (0, 1), A ray in the direction (1, 0), A vertex at (1, 2)]",
        "Vertices / Rays:\n2 4 2\n1 0 0\n0 1 0\n0 -1 0",
        "An inequality (1, 0) x - 1 >= 0",
    ],
)
def test_a_half_plane(read, text):
    assert str(read(text)[0].facets()) == "[x1 >= 1]"


@pytest.mark.parametrize(
    ("text", "count"),
    [("0,1,2\n0,0,0\n1,0,0", 2), ("2 3\n0 0\n1 0\n0 1", 3), ("3 2\n0 0\n1 0\n0 1", 3)],
)
def test_a_first_row_that_may_be_a_header(read, text, count):
    polytope, notes = read(text)
    assert len(polytope.given.rays) == count + 1
    assert repr(text.partition("\n")[0]) in notes
    assert "--header" in notes
    assert len(read(text, header=True)[0].given.rays) == count
    assert not read(text, header=False)[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 3\n0 0 0\n1 0 0\n0 1 0\n0 0 1", "'4 3'.*--header"),
        ("n = 3\n0 0\n1 0\n0 1", "line 1: 'n = 3'.*start it with #"),
        ("Run,7,fast\na,b\n0,0\n1,0", "line 1: 'Run,7,fast'.*#"),
        ("a,b\n0,0\n1,0\nSmith,2020", "line 4: .*'Smith,2020'.*#"),
        ("0 0\n1 0\nand all their rays", "line 3: .*keyword"),
        ("a,b,kind\n0,0,vertex\n1,0,ray", "kinds of rows"),
        ("a,b,c\n0,0,NA\n1,0,NA", "'NA' is not a number"),
        ("a,b,c\n0,0,True\n1,0,False", "'True' is not a number"),
        ("a,b,c\n0,0,x\n1,0,2", "line 2: 'x' is not a number"),
        ("a,b\n0,NaN\n1,0\n0,1", "line 2: this is no point"),
        (
            '[{"x": 0, "y": 0}, {"x": 1, "y": "far"}, {"x": 2, "y": 2}]',
            "entry 2: 'far' is not a number",
        ),
        ('[{"a": 1, "b": 1, "rhs": 2}]', "are inequalities"),
        ("A = [1 0; 0 1];\nb = [1; 1];", "line 2: b is a further matrix"),
        ("rays = [[1, 0], [0, 1]]", "hardly lists points"),
        ("[0 1 0; 0 0 1]'", "do not hold one row"),
        ("array([[0, 0],\n ...,\n [1, 0]])", "line 2"),
        ("array([[0, ..., 0],\n [1, ..., 0]])", "not a number"),
        ("V =\n 1.0e+03 *\n 1.0 0 0\n 0 1.0 0", "line 2"),
        ("     [,1]\n[1,] 0\n[2,] 1\n     [,2]\n[1,] 0\n[2,] 1", "do not hold one row"),
        (r"\sum_{i=1}^n x_i \le 1", r"line 1: \\sum"),
        ("x \\le 1 \\\\\nx \\in \\{0,1\\}", r"line 2: \\in"),
        (r"x_i \le 1 \quad \text{for all } i", "line 1"),
        (r"x \le 1 \quad \text{integer}", "line 1"),
        (r"x_{i+1} \le 1", "subscript"),
        (r"2x_1x_2 \le 1", "linear"),
        (r"x_1^2 \le 1", r"\^"),
        (r"0 \le x & -y \le 1", "a range or two rows"),
        (r"x \le 1 \\ & - y \\ -z \le 3", "above or below"),
        (r"\max 3x \\ - y \\ -z \le 3", "above or below"),
        (r"x \le 1 \quad \text{(integer)}", "may be a condition"),
        ("a,b\n0,0\n1,0\nn = 2", "line 4: 'n = 2'"),
        (r"0,5 x \le 1", "comma"),
        (r"x \le 1,000", "line 1"),
        ("An inequality (1, 0) x + 0 >= 0\nA vertex at (0, 0)", "either"),
        ("An inequality (1, 0) x + 0 >= 0\nAn inequality (1, 0) x + 0 <= 0", "line 2"),
        ("Reduced Vertices / Rays:\n1 0 1", "no Maps"),
        ('{"p": [0, 0], "q": [1, 0]}', "may name rows, columns"),
        ('{"inequalities": [[1, 0, 1]]}', "as texts"),
        ('[{"x": 0, "y": 0}, {"x": 1}]', "entry 2"),
        ('[{"x": 0, "y": null}]', "entry 1"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        read(text)


def test_equations_are_no_table(read):
    assert read("x[0] = flow[1]\nflow[1] = 2")[0].vertices() == [(2, 2)]


def test_what_numpy_prints_comes_back(read):
    rng = random.Random(0)
    for _ in range(20):
        size = rng.choice([2, 3, 30])  # long rows wrap
        points = [
            [Fraction(rng.randint(-9, 9), rng.choice([1, 3, 7, 10])) for _ in range(size)]
            for _ in range(4)
        ]
        array, saved = np.array(points, float), io.StringIO()
        np.savetxt(saved, array, delimiter=rng.choice(" ,"))
        with np.printoptions(precision=14):
            texts = [saved.getvalue(), repr(array), str(array), repr([*map(tuple, array)])]
        for text in [*texts, json.dumps(array.tolist())]:
            assert read(text)[0].given == fl.Polytope(points).given, text


@pytest.mark.parametrize(
    "problem", [fl.Cut(nx.complete_graph(5)), fl.StableSet(nx.cycle_graph(11))]
)
def test_our_own_latex_comes_back(tmp_path, problem):
    polytope = problem.polytope()
    fl.write_polytope(polytope, path := tmp_path / "a.tex")
    assert [row for _, row in fl.read_inequalities(path, problem)] == polytope.facets()
    assert len(fl.read_polytope(path).vertices()) == len(polytope.vertices())


@pytest.mark.parametrize("word", ["0.3333333333333333", "0.333333333333", "3.333333333E-01"])
@pytest.mark.parametrize(
    "text",
    [
        "0\n@",
        "x >= 0\nx <= @",
        "0 \\le x \\le @",
        "begin\n2 2 real\n0 1\n@ -1\nend",
        "DIM = 1\nCONV_SECTION\n0\n@\nEND",
        "DIM = 1\nINEQUALITIES_SECTION\nx1 >= 0\nx1 <= @\nEND",
        "Names\na\nVertices\n0\n@",
        "A vertex at (0)\nA vertex at (@)",
        '{"points": [[0], [@]]}',
        '{"format": "facetlab-polyhedron", "version": 1, "variables": ["a"], "points": [[0], [@]],'
        '"rays": [], "lines": []}',
    ],
)
def test_rounded_fractions_in_polyhedra(read, text, word):
    polytope, notes = read(text := text.replace("@", word))
    assert max(polytope.vertices()) == (THIRD,)
    assert "is read as 1/3; --exact-digits" in notes
    assert max(read(text, exact_digits=True)[0].vertices()) == (Fraction(word),)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 @",
        '[{"source": 1, "target": 2, "weight": @}]',
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight @ ] ]",
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="w" for="edge" attr.name="weight"'
        ' attr.type="double"/><graph><edge source="1" target="2"><data key="w">@</data></edge></graph>'
        "</graphml>",
        "SECTION Graph\nNodes 2\nE 1 2 @\nEND",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n@",
    ],
)
def test_rounded_fractions_in_graphs(read, text):
    graph, notes = read(text := text.replace("@", word := "0.333333333333"), fl.read_graph)
    assert (graph[1][2]["weight"], "1/3" in notes) == (THIRD, True)
    assert read(text, fl.read_graph, exact_digits=True)[0][1][2]["weight"] == Fraction(word)


def test_rounded_fractions_in_a_point_and_on_the_command_line(read, cli, tmp_path):
    problem = fl.Matching(nx.complete_graph(3))
    point, _ = read(
        "x[0,1] = 0.666666666667\nx[0,2] = 0.333333333334", read_point, instance=problem
    )
    assert [*point.values()] == [2 * THIRD, THIRD]
    line = ["separate", "matching", "--graph", "K3", "--point", tmp_path / "case.txt", "--json"]
    assert not cli(*line).data["cuts"]
    assert cli(*line, "--exact-digits").data["cuts"]
    (path := tmp_path / "g.txt").write_text("1 2 0.333333333333")
    line = ["solve", "spanning-tree", "--graph", path, "--json"]
    assert cli(*line).data["objective"] == "1/3"
    assert cli(*line, "--exact-digits").data["objective"] == str(Fraction("0.333333333333"))


@pytest.mark.parametrize(
    ("text", "first", "remark"),
    [
        ("from,to,cost\n#7,b,1\nb,c,2", "#7", "'#7,b,1', is read as data"),
        ("from,to,cost\nRoom #7,b,1\nb,c,2", "Room #7", ""),
        ("from,to,cost\na,b,1\n#a,c,5\nb,c,2", "a", "'#a,c,5', is read as a comment"),
        ('"#7",b,1\nb,c,2', "#7", ""),
        ("from,to,cost\na,b,1\nb,c,2\nTotal,,3", "a", "sums"),
        ("a b 1\nb c 2\nSum 3", "a", "sums"),
        ("B,b,1\nb,c,2", "B", "'B' and 'b'"),
        ('[["a", "b", 1], ["b", "c", 2]]', "a", ""),
        ('{"source": ["a", "b"], "target": ["b", "c"], "weight": [1, 2]}', "a", ""),
    ],
)
def test_forms_of_one_path(read, text, first, remark):
    graph, notes = read(text, fl.read_graph)
    assert weights(graph) == {(first, "b", 1), ("b", "c", 2)}
    assert remark in notes


@pytest.mark.parametrize("text", ["[0.5 0 1]", "x = [1/2; 0; 1];", "array([0.5, 0. , 1. ])"])
def test_a_pasted_point(read, text):
    point, _ = read(text, read_point, instance=fl.StableSet(nx.path_graph(3)))
    assert [*point.values()] == [Fraction(1, 2), 0, 1]


def test_doubts_about_edges(read):
    assert "'New York' and 'newyork'" in read("New York,b,1\nb,newyork,2", fl.read_graph)[1]
    assert "--header" in read("0,1,2\n4,5,7\n5,6,8", fl.read_graph)[1]
    assert len(read("0,1,2\n4,5,7\n5,6,8", fl.read_graph, header=True)[0]) == 3
    assert "is empty" in read("u,v,weight\n1,2,\n2,3,", fl.read_graph)[1]
    assert "'The end'" in read("1 2\n2 3\nThe end", fl.read_graph)[1]
    with pytest.raises(fl.InputError, match=r"line 3: 'End of list'.*#"):
        read("a,b\nb,c\nEnd of list", fl.read_graph)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_node_link_json(read, kind):
    graph = kind()
    graph.add_node("alone")
    graph.add_weighted_edges_from([(2, 1, 5), (1, "a b", 7)])
    found, _ = read(json.dumps(nx.node_link_data(graph)), fl.read_graph, "g.json")
    assert nx.utils.graphs_equal(found, graph)
    assert type(found) is kind
