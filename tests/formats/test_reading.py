"""No reader guesses: a decorated file gives the clean result or a refusal, and says how it was read."""

import gzip
import random
import warnings
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from files import saved

import facetlab as fl
from facetlab.formats.points import read_point

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")
TITLES = [
    "My data",
    "Results of the second run",
    "Example from 2019, corrected",
    "Table 1",
    "Input:",
    "TEST",
]
LABELS = ["({:3})", "({})", "{}.", "{})", "{}:"]


def labelled(rng, lines):
    label, first = rng.choice(LABELS), rng.choice([0, 1, 7])
    return [f"{label.format(i)} {line}" for i, line in enumerate(lines, first)]


def decorated_table(rng, rows, headers):
    """A table with some of: a header, an index column or labels, brackets, and a title."""
    mark = rng.choice([" ", ",", ", ", "\t", ";"])
    header, rows = rng.choice([None, *headers]), [[*map(str, row)] for row in rows]
    style = rng.choice(["plain", "plain", "labels", "brackets", "pandas", "r", "id", "quoted"])
    if style == "pandas" and header and mark != " ":
        header, rows = ["", *header], [[str(i), *row] for i, row in enumerate(rows)]
    elif style == "r" and header:
        quote = rng.choice(['"', ""])
        header = [quote + name + quote for name in header]
        rows = [[f"{quote}{i}{quote}", *row] for i, row in enumerate(rows, 1)]
    elif style == "id" and header:
        header = [rng.choice(["id", "Index", "No."]), *header]
        rows = [[str(10 * i + 3), *row] for i, row in enumerate(rows)]
    elif style == "quoted":
        rows = [[f'"{i}"', *row] for i, row in enumerate(rows, 1)]
        header = header and ['""', *header]
    lines = [mark.join(row) for row in rows]
    if style == "brackets":
        left, right = rng.choice(["()", "[]", "{}"])
        lines = [left + line + right + rng.choice(["", ","]) for line in lines]
    lines = labelled(rng, lines) if style == "labels" else lines
    return [
        *rng.sample(TITLES, rng.random() < 0.3),
        *[mark.join(header or [])] * bool(header),
        *lines,
    ]


def outcomes(tmp_path, cases):
    """How many of the files are read, and how many refused. Any other result fails."""
    count = Counter()
    for lines, read, expected in cases:
        text = "\n".join(lines)
        try:
            result = read(saved(tmp_path, "case.txt", text))
        except fl.InputError:
            count["refused"] += 1
        else:
            assert result == expected, text
            count["read"] += 1
    return count


def test_decorated_points(tmp_path):
    def cases(rng):
        for _ in range(600):
            size = rng.randint(2, 4)
            points = [[rng.randint(-3, 9) for _ in range(size)] for _ in range(rng.randint(3, 6))]
            headers = [list("abcd")[:size], ["width", "height", "depth", "time"][:size]]
            lines = [f"Dimension: {size}"] * (rng.random() < 0.1) + decorated_table(
                rng, points, headers
            )
            yield lines, lambda path: fl.read_polytope(path).given.rays, [(1, *x) for x in points]

    count = outcomes(tmp_path, cases(random.Random(0)))
    assert count["read"] > 3 * count["refused"] > 0


def test_decorated_edges(tmp_path):
    def edges_of(path):
        return {(frozenset(map(str, e)), w) for *e, w in fl.read_graph(path).edges(data="weight")}

    def cases(rng):
        for _ in range(800):
            nodes = rng.choice(
                [range(5), range(10, 15), "ABCDE", ["Bonn", "Ulm", "Kiel", "Jena", "Hof"]]
            )
            weighted = rng.random() < 0.4
            pairs = rng.sample([*combinations(nodes, 2)], rng.randint(5, 8))
            rows = [[*pair, *[rng.randint(1, 50)] * weighted] for pair in pairs]
            ends = [["source", "target"], ["left", "right"], ["city1", "city2"]]
            headers = [[*names, *[rng.choice(["weight", "km"])] * weighted] for names in ends]
            lines = decorated_table(rng, rows, headers)
            if rng.random() < 0.15:
                link = rng.choice([" -- ", "--", "-", " - "])
                lines = [f"{u}{link}{v} {''.join(map(str, w))}" for u, v, *w in rows]
            expected = {
                (frozenset(map(str, row[:2])), row[2] if weighted else None) for row in rows
            }
            yield lines, edges_of, expected

    count = outcomes(tmp_path, cases(random.Random(0)))
    assert count["read"] > 2 * count["refused"] > 0


def test_decorated_inequalities(tmp_path):
    def cases(rng):
        for _ in range(400):
            rows = [[rng.choice([-3, -2, -1, 1, 2]) for _ in range(4)] for _ in range(4)]
            space, names = (
                rng.choice(["", " "]),
                rng.choice([["x1", "x2", "x3"], ["a[0,1]", "a[0, 2]", "b"]]),
            )
            lines = [
                " ".join(f"{c:+}{space}{v}" for c, v in zip(a, names)).lstrip("+") + f" >= {-b}"
                for b, *a in rows
            ]
            lines = labelled(rng, lines) if rng.random() < 0.6 else lines
            if rng.random() < 0.4:
                tag = rng.choice(["   ({})", " (2.{})", " ({}a)", ", ({})"])
                lines = [line + tag.format(i) for i, line in enumerate(lines, 1)]
            lines = [
                *rng.sample([*TITLES, "Dimension: 3", "Inequalities:"], rng.random() < 0.4),
                *lines,
            ]
            yield (
                lines,
                lambda path: fl.read_polytope(path).given,
                fl.Polytope(inequalities=rows).given,
            )

    count = outcomes(tmp_path, cases(random.Random(0)))
    assert count["read"] > 5 * count["refused"] > 0


@pytest.mark.parametrize(
    "text",
    [
        "0 <= x[0, 1]\n0 <= y\n2(x[0,1] + y) <= 2",
        "0 <= a <= 1 - b\n1 >= b >= 0",
        "[(0, 0), (1, 0), (0, 1)]",
        "[[0 0]\n [1 0]\n [0 1]]",
        "{{0,0},{1,0},\n{0,1}}",
        "0,1\n0,0\n1,0",
        "0. 0.\n1. 0.\n0. 1.",
        "[[0. 0.]\n [1. 0.]\n [0. 1.]]",
        "Vertices\n0. 0.\n1. 0.\n0. 1.",
        "Vertices:\n(0, 0)\n(1, 0)\n(0, 1)",
        "Vertices\nx y\n0 0\n1 0\n0 1",
        '"0,0",0\n1,0\n0,1',
        "no,yes\n0,0\n1,0\n0,1",
        "x + y <= 1 (a)\n(b) -x <= 0\ny >= 0 (C1)",
        "(1.1) -x <= 0\n(1.2) -y <= 0\n(1.3) x+y <= 1",
        "1.-x <= 0\n2.-y <= 0\n3.x+y <= 1",
        "1\t-x <= 0\n2\t-y <= 0\n3\t+x+y <= 1",
        "DIM = 2\nCOMMENT\nReduced system for K3\nINEQUALITIES_SECTION\n1. x1>=0\n2. x2>=0\n3. x1+x2<=1\nEND",
        "Max\n x\nst\n $ one row\n c: 1.0D3 x + 1000 y <= 1.D3 $ scaled\nEnd",
        ",0,1\n0,0,0\n1,1,0\n2,0,1",
        "Inequalities:\n-1 0 0\n0 -1 0\n1 1 -1",
        "Inequalities\n-1 0 <= 0\n0 1 >= 0\n1 1 <= 1",
        "INDEX\ne1 e2\nINEQUALITY_SECTION\n(1) e1 >= 0\n(2) e2 >= 0\n(3) 2e1 +2e2 <= 2\nEND",
        "DIM = 2\nINDEX\nu v\nINEQUALITIES_SECTION\nu >= 0\nv >= 0\nu + v <= 1\nEND",
        "CONV_SECTION\n0 0\nEND\nCONV_SECTION\n1 0\n0 1\nEND",
        "DIM = 2\nINEQUALITIES_SECTION\nx1 >= 0\nEND\nINEQUALITIES_SECTION\nx2 >= 0\nx1+x2 <= 1\nEND",
        "Names\na b\nMaps\nb a\n1-a-b b\nReduced Vertices\n0 0",
        "Names\na b\nMaps\nb a\n-a-b+1 b\nReduced Inequalities\n-a <= 0",
        "c a comment\np cnf 2 1\n-1\n-2 0\n%\n0\n",
        "* #variable= 2 #constraint= 1\nmin: -1 x2 ;\n+1 ~x1\n+1 ~x2 >= +1;",
    ],
)
def test_forms_of_one_triangle(tmp_path, text):
    assert fl.read_polytope(saved(tmp_path, "case", text)).vertices() == [(0, 0), (0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("amb_space 2\npolytope 2\n0 0\n1 0", "line 1: .*Normaliz"),
        ("2\n2\n0 0\n1 0\nintegral_closure", "Normaliz"),
        ("POINTS\n1 0 0\n1 1 0", "polymake"),
        ("INEQUALITIES\n0 1 0\n0 0 1", "polymake"),
        ("_application polytope\n\nVERTICES\n1 0", "polymake"),
        ('{"_ns": {"polymake": []}, "POINTS": []}', "polymake"),
        ("/* a model */\nmax: 3x + 2y;\nc1: x + y <= 4;\nint x;", "lp_solve"),
        ("p wcnf 2 1 9\n3 1 2 0", "weighted CNF"),
        ("min: +1 x1 ;\n+1 x1 +1 x2 >= 1 ;", r"line 1.*opb \(line 1\) or lp_solve.*--format opb"),
        ("Dear reader,\nhello", "line 1: 'Dear reader,' starts no format.*--format takes cdd"),
        ("3 3\n1 -1 0\n0 1 0\n0 0 1", "line 2: this has 3 cells"),
        ("lineality space\n1 0\n0 1", "line 1: .*looks like a keyword"),
        ("Extreme rays of my cone\n1 0\n0 1", "looks like a keyword"),
        ("Lines:\n1\n2", "looks like a keyword"),
        ("Dimension: 3\n0 0\n1 0", "dimension 3, and there are 2"),
        ("x,y,rhs\n1,1,4\n1,0,2", "hardly a coordinate"),
        ("0 0\n1 0\nRays\n1 1", "line 1"),
        ("[[0, 0],\n[1, 0]", "not closed"),
        ("x and y are integer\nx + y <= 1", "looks like a keyword"),
        ("x + y <= 1\nx, y binary", "line 2"),
        ("x >= 0\nx <= 1 always", "like a remark"),
        ("(2) x + (3) y <= 4", "may number the row"),
        ("x >= 0\n2. x <= 4", "may number the row"),
        ("x <= 2 (3) y", "in brackets"),
        ("x <= 1 2", "expected the end"),
        ("0 <= x >= 1", "must agree"),
        ("e >= 0\n2e+1 <= x", r"2e\+1 may be a number"),
        ("Names\na b\nReduced Vertices\n1 0", "no Maps"),
        ("Names\na\nMaps\n2a\nReduced Vertices\n1", "ever larger"),
        ("Names\na b\nMaps\nb\nVertices\n1 0", "line 4: a map needs 2"),
        ("Names\na b\nVertices\n1 0\nInequalities\na <= 1", "either"),
        ("Names\na b\nEquations\na = 0\nVertices\n1 0", "line 4: .*breaks"),
        ("DIM = 1\nCONV_SECTION\n1\nEND\n2", "line 5: this stands after END"),
        ("p cnf 2 2\n1 2 0", "declares 2 clauses"),
        ("p cnf 2 1\n1 3 0", "line 2: '3' is no literal"),
        ("* #variable= 2 #constraint= 1\n+1 x1 x2 >= 1 ;", "line 2: expected a linear term"),
        ("Max\n e1\nst\n c: 2e1 + y <= 30\nEnd", "line 4: 2e1 may be a number"),
        ("Max\n x\nst\n c: x <= 1D3\nEnd", "line 4: 1D3 may be a number"),
        ("Max\n x\nst\n c: x <= 1,5\nEnd", "line 4: .*hardly a variable"),
        ("Max\n x\nst\n 1. -x <= 1\nEnd", "line 4: .*with a colon"),
        ("x1+x2\n+x3<=1", "line 1"),
        ("x_12 + x_13\n+ x_23 <= 2", "line 1"),
        ("1 -x <= 0\n2 -y <= 0", "line 1: 1 may number the row"),
        ("a >= 0\nx <= 2 (a)", r"line 2: \(a\) may number"),
        ("2 x1 + 3 x2 <= 4;\n1 x1 >= 0;", "line 1"),
        ("V-representation\n1 0 0\n1 1 0", "looks like a keyword"),
        ("Max\n x\nst\n c: x <= 1 (3)\nEnd", "line 4: .*hardly a variable"),
        ("Max\n x\nst\n (1) -x <= 0\nEnd", "line 4: .*hardly a variable"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.read_instance(saved(tmp_path, "case.txt", text))


@pytest.mark.parametrize(
    "text", ["(  3) -x[0] <= 0", "(3) x[0] + x[1] <= 1", "x[0] <= 1 (2)", "x[0] <= x[1] (2)"]
)
def test_a_label_in_an_inequality_is_no_factor(text):
    problem = fl.StableSet(nx.path_graph(2))
    with pytest.raises(fl.InputError, match="number"):
        problem.parse(text)
    assert problem.parse("(3) x[0] + (-2) x[1] <= 2 * (2)") == problem.parse("3 x[0] - 2 x[1] <= 4")


def test_labels_in_a_list_for_an_instance(cli, tmp_path):
    path = saved(
        tmp_path, "rows.txt", "Facets of the triangle\n(  7) -x[0] <= 0\n0 <= x(V) <= 1   (2.1)"
    )
    data = cli("check", "stable-set", "--graph", "K3", "--inequalities", path, "--json").data
    assert [(v["label"], v["verdict"]) for v in data["verdicts"]] == [
        ("7", "facet"),
        ("2.1", "face"),
        ("2.1", "facet"),
    ]
    assert data["read"][0]["notes"] == ["line 1 is dropped as a title: 'Facets of the triangle'"]


@pytest.mark.parametrize(
    ("text", "flags", "nodes", "edges"),
    [
        ("1 -> 2\n2 -> 3;", {}, 3, "1>2 2>3"),
        ("[(1, 2), (2, 3)]", {}, 3, "1-2 2-3"),
        ("('a', 'b')\n('b', 'c')", {}, 3, "a-b b-c"),
        ("4 2\n1 2\n2 3", {}, 4, "1-2 2-3"),
        ("4 2\n1 2\n2 3", {"header": False}, 4, "4-2 2-1 2-3"),
        ("left,right\nA,B\nB,C", {"header": True}, 3, "A-B B-C"),
        ("left,right\nA,B\nB,C", {"header": False}, 5, "left-right A-B B-C"),
        ("0 5 6\n1 6 7", {"index": True}, 3, "5-6 6-7"),
        (",0,1\n0,5,6\n1,6,7", {}, 3, "5-6 6-7"),
        ("source,target\n0,1,5\n1,2,7", {}, 3, "0-1 1-2"),
        ('"from" "to"\n"1" "a" "b"\n"4" "b" "c"', {}, 3, "a-b b-c"),
        ('"New York",Ulm,5\nUlm,Hof,7', {}, 3, "New York-Ulm Ulm-Hof"),
        ("1-1 1-2\n1-2 2-2", {}, 3, "1-1-1-2 1-2-2-2"),
        ("3 2\n2 1\n1 3", {"header": True}, 3, "1-2 1-3"),
        ("&BP_", {}, 3, "0>1 1>2 2>0"),
        (">>digraph6<<&BP_", {}, 3, "0>1 1>2 2>0"),
    ],
)
def test_forms_of_graphs(tmp_path, text, flags, nodes, edges):
    graph = fl.read_graph(saved(tmp_path, "g.txt", text), **flags)
    link = ">" if graph.is_directed() else "-"
    assert (len(graph), " ".join(f"{u}{link}{v}" for u, v in graph.edges)) == (nodes, edges)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("left,right\nA,B\nB,C", "line 1: .*could be a header.*--header"),
        ("3 2\n2 1\n1 3", "line 1: .*could count the nodes"),
        ("Weighted cycle\n1 2 5\n2 3 7\n3 1 4", "--index or --no-index"),
        ("1 2 0,5\n2 3 1,5", "hardly a node"),
        ("1 -- 2\n2 -> 3", "line 2: .*both edges and arcs"),
        ("1: 2 3\n2: 1 4", "may list neighbours"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)", "do not hold one row"),
        ("A directed graph\n1 2\n2 3", "looks like a keyword"),
        ("graph G {\n1 -- 2\n}", "DOT"),
        ("p cnf 2 1\n1 2 0", "holds no graph"),
    ],
)
def test_refusals_of_graphs(tmp_path, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.read_graph(saved(tmp_path, "g.txt", text))


@pytest.mark.parametrize(
    "text", ["(0.5, 0, 1)", "(1) x[0] = 0.5\n(2) x[2] = 1", ",x[0],x[2]\n0,0.5,1"]
)
def test_forms_of_a_point(tmp_path, text):
    point = read_point(saved(tmp_path, "x.txt", text), fl.StableSet(nx.path_graph(3)))
    assert {str(v): 2 * a for v, a in point.items() if a} == {"x[0]": 1, "x[2]": 2}


def test_a_search_over_digraph6(cli, tmp_path):
    claim = (
        "import facetlab as fl\n"
        "conjecture = fl.Claim('', fl.ATSP, fl.dimension_is(lambda p: -1), fl.Graphs(connected=True))"
    )
    files = saved(tmp_path, "c.py", claim), saved(tmp_path, "list.d6", "&BO?\n&BP?\n&BP_\n")
    data = cli("search", files[0], "--graphs", files[1], "--jobs", 1, "--json").data
    assert (data["counterexample"]["graph"], data["read"][0]["graphs"]) == ("0>1,1>0", 3)


def test_every_command_says_how_it_read(cli, tmp_path):
    path = saved(tmp_path, "a.dat", "min: +1 x1 ;\n+1 x1 +1 x2 >= 1 ;")
    point = saved(tmp_path, "x.txt", "x1 = 1/4")
    for line in [
        "enumerate",
        "hull",
        "check --inequality x1>=0",
        "classify",
        "lift --inequality x1<=1",
        f"separate --point {point}",
        "solve",
        "compare",
        "project --onto x1",
        "convert --to ine",
        f"report -o {tmp_path}/a.html",
    ]:
        command, *rest = line.split()
        result = cli(command, path, *rest, "--format", "opb", "--show-read", "--json")
        first = result.data["read"][0]
        assert (first["format"], first["variables"], first["rows"]) == ("opb", ["x1", "x2"], 1), (
            line
        )
        assert "is read as opb, in UTF-8; variables: 2 (x1, x2); integer: 2; rows: 1" in result.err
    assert cli("hull", path).status == cli("hull", path, "--format", "word").status == 2
    assert cli("hull", "tsp", "--graph", "K4", "--format", "col").status == 2
    assert "read" not in cli("hull", "tsp", "--graph", "K4", "--json").data
    data = cli(
        "check", "examples/wedge.ine", "--inequalities", path, "--format", f"{path}=opb", "--json"
    ).data
    assert [reading["format"] for reading in data["read"]] == ["cdd", "opb"]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Windows-1252"), ("utf-16", "UTF-16"), ("utf-8-sig", None)]
)
def test_an_encoding_other_than_utf8_gets_a_note(tmp_path, encoding, name):
    (path := tmp_path / "a.txt").write_bytes("Höhe >= 0".encode(encoding))
    with warnings.catch_warnings(record=True, action="always") as notes:
        assert str(fl.read_polytope(path).facets()) == "[Höhe >= 0]"
    assert [str(n.message).rpartition(" ")[2] for n in notes] == [name] * bool(name)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.col", b"p edge 1500000 1\ne 1 2"),
        ("g.stp", b"SECTION Graph\nNodes 900000\nEND"),
        ("g.tsp", b"DIMENSION: 1500\nEDGE_WEIGHT_TYPE: EUC_2D"),
        ("g.s6", b":~~??@~~~"),
        ("g.txt", b"900000 1\n1 2"),
        ("g.txt.gz", gzip.compress(b"1 2" + b" \r\n" * 2**21 + b"2 3")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_too_large_is_not_built(cli, tmp_path, monkeypatch, name, content):
    monkeypatch.setattr(nx.Graph, "add_nodes_from", None)
    (tmp_path / name).write_bytes(content)
    assert "too large" in cli("hull", "stable-set", "--graph", tmp_path / name).err


@pytest.mark.parametrize("kind", ["ine", "ext", "ieq", "poi", "lp", "json", "csv", "panda"])
def test_names_with_indices_survive_every_format(cli, tmp_path, kind):
    graph = '"New York"-(0,a),(0,a)-Köln,-3-Köln,"a,]b"-7'
    assert cli("convert", "matching", "--graph", graph, path := tmp_path / f"a.{kind}").status == 0
    assert fl.read_polytope(path).equals(fl.Matching(fl.read_graph(graph)).polytope())


def test_panda_gets_points_and_maps_that_keep_them(cli, tmp_path):
    text = cli("convert", "cut", "--graph", "K5", "--to", "panda").out
    head, _, points = text.partition("Vertices:\n")
    reduced = saved(tmp_path, "a.panda", f"{head}Reduced Vertices:\n{points.splitlines()[3]}")
    cuts = fl.Cut(nx.complete_graph(5)).polytope()
    assert fl.read_polytope(reduced).vertices() == cuts.vertices()
    assert cli("convert", reduced, "--to", "panda").out.startswith(head)
    cli("hull", "tsp", "--graph", "K5", "-o", rows := tmp_path / "b.panda")
    head, _, facets = rows.read_text().partition("Inequalities:\n")
    rows.write_text(
        f"{head}Reduced Inequalities:\n{facets.splitlines()[0]}\n{facets.splitlines()[-1]}"
    )
    tours = fl.read_polytope(rows)
    assert (len(tours.stated), len(tours.vertices())) == (5 + 20, 12)
