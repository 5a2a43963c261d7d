import gzip
import random

import pytest

import facetlab as fl
from facetlab.formats.text import write_text

TRIANGLE = "H-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -2\nend\n"


def read(tmp_path, content, name="p.ine", reader=fl.read_polytope):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return reader(path)


@pytest.mark.parametrize(
    "content",
    [
        TRIANGLE,
        TRIANGLE.replace("\n", "\r\n").encode("utf-16"),
        TRIANGLE.replace("\n", "\r").encode("utf-8-sig"),
        TRIANGLE.encode("utf-16-be"),
        gzip.compress(TRIANGLE.encode(), mtime=0),
        ("Baïou: we begin with a V-representation\nlinearity is nice\n" + TRIANGLE).encode(
            "cp1252"
        ),
        "BEGIN\n***** 3 real\n0 .1 0 0\n0 2.6E+00\n1/2 -.5 -1.\nEND\nmaximize\n0 1 1",
        "nonnegative\nbegin\n1 3 integer\n1 -1 -2\nend",
        "V-representation\nbegin\n4 3 rational\n1 0 0\n1 1 0\n2 0 1\n1 1/4 1/4\nend",
    ],
)
def test_forms_of_one_triangle(tmp_path, content):
    assert str(read(tmp_path, content).facets()) == "[x1 >= 0, x2 >= 0, x1 + 2 x2 <= 1]"


def test_linearity_stands_before_or_after(tmp_path):
    for text in ("linearity 1 3\n" + TRIANGLE, TRIANGLE + "linearity 1 3\n"):
        assert str(read(tmp_path, text).equations()) == "[x1 + 2 x2 = 1]"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRIANGLE.replace("3 3", "1000000000000 3"), "line 3: it declares 1000000000000 rows"),
        (TRIANGLE.replace("3 3", "2 3"), "3 rows follow"),
        (TRIANGLE.replace("3 3", "0 99999999999"), "columns"),
        (TRIANGLE.replace("-2", "two"), "line 6: 'two' is not a number"),
        (TRIANGLE.replace("end", ""), "no line says 'end'"),
        ("linearity 1 4\n" + TRIANGLE, "line 1: linearity"),
        ("linearity 2 1\n" + TRIANGLE, "line 1: linearity"),
        ("V-representation\nbegin\n1 2 integer\n-1 1\nend", "starts with 1"),
    ],
)
def test_bad_files(tmp_path, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize("name", ["p.ine", "p.ext", "p.ine.gz"])
def test_writing_then_reading(tmp_path, name):
    rng = random.Random(0)
    for _ in range(60):
        rows = [[rng.randint(-2, 2) for _ in range(4)] for _ in range(rng.randint(0, 6))]
        before = fl.Polytope(inequalities=rows[1:], equations=rows[: rng.randint(0, 1)], space=3)
        fl.write_polytope(before, tmp_path / name)
        after = fl.read_polytope(tmp_path / name)
        assert (after.equations(), after.facets()) == (before.equations(), before.facets())


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def lines():
        yield "new"
        raise KeyboardInterrupt

    (tmp_path / "f").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_text(tmp_path / "f", lines())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "nodes", "edges"),
    [
        ("K5", 5, 10),
        ("K2,3", 5, 6),
        ("C7", 7, 7),
        ("P4", 4, 3),
        ("W5", 6, 10),
        ("petersen", 10, 15),
        ("grid3x4", 12, 17),
        ("g6:C~", 4, 6),
        ("0-1, 1-2,3", 4, 2),
        ("0>1,1-2", 3, 3),
    ],
)
def test_graph_names(text, nodes, edges):
    graph = fl.read_graph(text)
    assert (sorted(graph), graph.number_of_edges()) == (list(range(nodes)), edges)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0.5\n2  3 4\n",
        "My network\n\nu;v;cost\n1;2;0,5\n;;\n2;3;4\n",
        '# comment\n"source","target","w"\n"1","2",".5"\n2, 3, 4 # last\n',
        "weight,note,Target,Source\n0.5,new,2.0,1.0\n4,,3,2",
        "1\t2\t1/2\t\r\n2\t3\t4\t",
    ],
)
def test_edge_tables(tmp_path, text):
    graph = read(tmp_path, text, "g.csv", fl.read_graph)
    assert list(graph.edges(data="weight")) == [(1, 2, 0.5), (2, 3, 4)]


def test_edge_tables_with_names(tmp_path):
    graph = read(tmp_path, "from,to\nKöln,New York\n東京,Köln\n", "g.csv", fl.read_graph)
    assert set(graph["Köln"]) == {"New York", "東京"}
    for text, cause in [
        ("u,v\na,b", "header or an edge"),
        ("1 2\n2 1", "line 2: .* twice"),
        ("1;2;0,5\n2;3;1.000", "line 2: .* thousands"),
    ]:
        with pytest.raises(fl.InputError, match=cause):
            read(tmp_path, text, "g.csv", fl.read_graph)
