import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.formats.user_files import read_problem
from facetlab.models.parameters.values import read_value, value_text

COLOURING = ["examples/colouring.py", "--graph", "P3", "--set", "colours=3"]
SHORT = "colouring connected_subpartition boolean_quadric clique_partitioning scheduling "
SHORT += "min_up_down min_up_down_spoiled covers_suffice dicycles_suffice "
SHORT += "lot_sizing_described flow_covers_suffice"


def points_of(instance):
    return sorted(map(tuple, instance.points().tolist()))


@pytest.mark.parametrize("name", SHORT.split())
def test_an_example_has_at_most_25_lines(name):
    path = Path(__file__).parents[2] / "examples" / f"{name}.py"
    assert len(path.read_text().splitlines()) <= 25


@pytest.mark.parametrize(
    ("arguments", "vertices", "facets"),
    [
        ("boolean_quadric.py --set n=3", 8, 16),
        ("boolean_quadric.py --set n=4", 16, 56),
        ("boolean_quadric.py --set n=5", 32, 368),
        ("clique_partitioning.py --graph K4", 15, 22),
        ("clique_partitioning.py --graph K5", 52, 242),
        ("scheduling.py --set lengths=1,2,3 --set horizon=5", 33, 30),
    ],
)
def test_published_hulls(cli, arguments, vertices, facets):
    out = cli("hull", *f"examples/{arguments}".split(), "--summary").out
    assert f"{vertices} vertices, {facets} facets" in out


def test_colourings_follow_the_chromatic_polynomial_and_group_under_colours_and_nodes(cli):
    assert cli("enumerate", "examples/colouring.py", "--graph", "C5", "--count").out == "30\n"
    hull = read_problem("examples/colouring.py")(nx.cycle_graph(5)).polytope()
    assert sorted(c.size for c in hull.facet_classes()) == [3, 15, 15, 30]


@pytest.mark.parametrize(
    ("name", "graph", "k"),
    [("claw", "1-3,2-3,3-4", 2), ("p5", "1-2,2-3,3-4,4-5", 2), ("k_1_4", "1-2,1-3,1-4,1-5", 3)],
)
def test_connected_subpartitions_equal_the_public_files(cli, shared, name, graph, k):
    files = [shared / f"data/lp/g={name}_and_k={k}_{kind}.lp" for kind in ("original", "facets")]
    model = ["examples/connected_subpartition.py", *files, "--graph", graph, "--set", f"k={k}"]
    result = cli("compare", *model, "--json")
    assert {pair["relation"] for pair in result.data["pairs"]} == {"equal"}
    assert "x1,1 is taken for x[1,1]" in result.err


def test_flat_names_are_matched_only_if_they_cover_the_letter(cli, tmp_path):
    file, model = tmp_path / "rows.txt", ["examples/boolean_quadric.py", "--set", "n=3"]
    file.write_text("x_0 + x_1 + x_2 <= 3\n")
    assert cli("check", *model, "--inequalities", file).out.startswith("face")
    file.write_text("x_1 + x_2 <= 2\n")  # these may count from 1
    assert "unknown variable" in cli("check", *model, "--inequalities", file).err


@pytest.mark.parametrize("seed", range(3))
def test_rows_prune_in_any_order(seed):
    m, pairs = fl.Model(), list(combinations(range(9), 2))
    if seed:
        y, x = m.binary("y", pairs), m.binary("x", range(9))
    else:
        x, y = m.binary("x", range(9)), m.binary("y", pairs)
    rows = [
        r for i, j in pairs for r in (y[i, j] <= x[i], y[i, j] <= x[j], x[i] + x[j] <= 1 + y[i, j])
    ]
    m.add(random.Random(seed).sample(rows, len(rows)))
    calls = []
    m.require(lambda x: calls.append(x) or True)
    assert m.count() == len(calls) == 512


@pytest.mark.parametrize("seed", range(25))
def test_random_models_equal_brute_force(seed):
    rng, m = random.Random(seed), fl.Model()
    x, n = m.binary("x", "ab", range(2)), m.integer("n", range(2), low=-1, high=2)
    z = m.binary("z", auxiliary=True)
    terms = [*(x[key] for key in x), n[0], n[1], z]
    rows = [([rng.randint(-3, 3) for _ in terms], rng.randint(0, 4)) for _ in range(3)]
    m.add(fl.total(a * t for a, t in zip(row, terms)) <= b for row, b in rows)
    m.require(lambda x, n, z: (len(x) + n[0] * n[1] + z) % 3)
    box = product(*[range(2)] * 4, *[range(-1, 3)] * 2, range(2))
    expected = {
        p[:6]
        for p in box
        if all(sum(map(int.__mul__, row, p)) <= b for row, b in rows)
        if (sum(p[:4]) + p[4] * p[5] + p[6]) % 3
    }
    assert points_of(m) == sorted(expected)
    costs = [rng.randint(-5, 5) for _ in range(6)]
    objective = fl.total(c * t for c, t in zip(costs, terms))
    best = max((sum(map(int.__mul__, costs, p)) for p in expected), default=None)
    assert fl.solve(m, maximize=objective).objective == best
    if best is not None:
        assert [fl.check(m, objective <= best - d).is_valid for d in (0, 1)] == [True, False]
        assert fl.verify(fl.certificate(fl.check(m, objective <= best)), m)


def test_continuous_auxiliary_variables_are_projected_away():
    graph, m = nx.complete_graph(4), fl.Model()
    x, f = m.binary("x", graph.edges), m.continuous("f", graph.to_directed().edges, auxiliary=True)
    m.add(x(graph.edges) == 3)
    m.add(f[u, v] <= 3 * x[u, v] for u, v in f)
    m.add(fl.total(f[u, v] - f[v, u] for u in graph[v]) == 1 for v in range(1, 4))
    assert points_of(m) == points_of(fl.SpanningTree(graph))


def test_a_problem_may_yield_its_solutions():
    class Stars(fl.Problem):
        def __init__(self, graph):
            super().__init__(graph)
            self.x = self.edge_variables("x")

        def solutions(self):
            return (self.delta({v}) for v in self.nodes)

    stars = Stars(nx.complete_graph(12))
    assert (stars.count(), stars.dimension()) == (12, 11)
    assert fl.check(stars, "x[0,1] + x[2,3] <= 1").is_valid


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("x[*,0] <= 2", "x[0,0] + x[1,0] + x[2,0] <= 2"),
        ("x[{0,2},1..2] <= 2", "x[0,1] + x[0,2] + x[2,1] + x[2,2] <= 2"),
        ("sum(x[1,c] - w[c] for c in 0..1) <= 0", "x[1,0] + x[1,1] - w[0] - w[1] <= 0"),
    ],
)
def test_sums_over_an_index(cli, text, meant):
    m = read_problem("examples/colouring.py")(nx.path_graph(3))
    assert m.row(m.parse(text)) == m.row(m.parse(meant))


def test_a_letter_on_pairs_takes_the_shorthand_of_graphs():
    edges, arcs, graph = fl.Model(), fl.Model(), nx.wheel_graph(5)
    edges.binary("x", graph.edges)
    arcs.binary("x", graph.to_directed().edges)
    text = "x(delta({0,1})) - 2 x(E({1,2,3})) <= 1"
    assert edges.row(edges.parse(text)) == (cut := fl.Cut(graph)).row(cut.parse(text))
    assert str(arcs.parse("x(delta-({1})) >= 1")) == "x[0,1] + x[2,1] + x[4,1] >= 1"
    for model, wrong in ((edges, "delta+"), (arcs, "delta")):
        with pytest.raises(fl.InputError, match="arcs"):
            model.parse(f"x({wrong}({{1}})) >= 1")


def test_every_command_takes_a_model(cli, tmp_path):
    row = ["--inequality", "x[0,0] + x[1,0] <= w[0]"]
    proof, point, program = (tmp_path / name for name in ("c.json", "p.txt", "m.lp"))
    assert cli("check", *COLOURING, *row, "--explain", "--certificate", proof).out[:5] == "facet"
    assert cli("verify", proof).status == cli("verify", proof, "--problem", *COLOURING).status == 0
    assert cli("verify", proof, "--problem", COLOURING[0], "--graph", "K3").status == 1
    assert cli("solve", *COLOURING, "--json").data["objective"] == 2
    triangle = [COLOURING[0], "--graph", "C5"]
    assert cli("solve", *triangle, "--relaxation", "--json").data["objective"] == 2
    bounds = cli("compare", *triangle, "--json").data
    assert (bounds["bounds"], bounds["optimum"]) == ({"natural": 2}, 3)
    lifted = cli("lift", *COLOURING, "--inequality", "x[0,0] <= w[0]", "--order", "x[1,0]")
    assert lifted.out.startswith("x[1,0]: 1\nfacet")
    point.write_text("\n".join(f"x[{v},0] = 1" for v in range(3)))
    assert cli("separate", *COLOURING, "--point", point, "--json").data["cuts"]
    assert "w[0] + w[1] + w[2] >= 2" in cli("project", *COLOURING, "--onto", "w[*]").out
    assert "w[0] + w[1] + w[2] >= 2" in cli("project", *COLOURING, "--onto", "w").out
    assert "row(label=" in cli("classify", *COLOURING).out
    assert cli("report", *COLOURING, "-o", tmp_path / "r.html").status == 0
    assert cli("convert", *COLOURING, program).status == 0
    assert "are equal" in cli("compare", COLOURING[0], program, *COLOURING[1:]).out
    assert cli("solve", program, "--json").data["objective"] == 2


def test_a_family_over_any_index_set_is_found_from_python():
    def model(n):
        m = fl.Model()
        m.binary("x", "abcde"[:n], range(2))
        m.require(lambda x: len({c for _, c in x}) <= 1)
        return m

    class Apart(fl.Family):
        name, problems = "apart", (model,)
        first: fl.OneIndex
        second: fl.OneIndex

        def inequality(self):
            return self.problem.x[self.first, 0] + self.problem.x[self.second, 1] <= 1

        @classmethod
        def candidates(cls, problem):
            return product({item for item, _ in problem.x}, repeat=2)

    found = fl.classify(model(3))
    assert not found.unexplained
    assert sum(c.size for c in found.classes if "apart" in c.families) == 9


def test_a_polytope_takes_names():
    triangle = fl.Polytope([(0, 0), (2, 0), (0, 1)], names=["a", "y[1,2]"])
    assert fl.check(triangle, "a + 2 y[1,2] <= 2").is_facet


SHOWING = """
import networkx as nx, facetlab as fl
def problem({parameter}):
    print(repr(value))
    m = fl.Model()
    m.binary("x")
    return m
"""


@pytest.mark.parametrize(
    ("parameter", "text", "value"),
    [
        ("value", "0.1", Fraction(1, 10)),
        ("value", "-3,1e2,2..4", [-3, 100, 2, 3, 4]),
        ("value", "0-1,a>b", [(0, 1), ("a", "b")]),
        ("value", "0;1,2", [[0], [1, 2]]),
        ("value", "{(0,1): 1/2, 'a b': [None]}", {(0, 1): Fraction(1, 2), "a b": [None]}),
        ("value=False", "TRUE", True),
        ("value=(1, 2)", "3", (3,)),
        ("value: list[tuple[int, int]]", "0-1", [(0, 1)]),
        ("value: 'set[int] | None' = None", "1,2", {1, 2}),
        ("value: str", "1,2 (x)", "1,2 (x)"),
    ],
)
def test_set_parses_values(cli, tmp_path, parameter, text, value):
    (file := tmp_path / "m.py").write_text(SHOWING.format(parameter=parameter))
    assert cli("enumerate", file, "--set", f"value={text}", "--count").out == f"{value!r}\n2\n"
    assert read_value(value_text(value)) == value


@pytest.mark.parametrize(
    ("parameter", "words", "cause"),
    [
        ("value", ["value=exit(7)"], "cannot read the value of value"),
        ("value", ["value=2**3"], "cannot read"),
        ("value", ["value={1: 2, 1: 3}"], "twice"),
        ("value: int", ["value=2.5"], "is an integer"),
        ("value", ["value=1", "value=2"], "twice"),
        ("value", ["other=1"], "no parameter other; it has: value"),
        ("value", ["value"], "NAME=VALUE"),
        ("value", [], "needs --set value=VALUE"),
    ],
)
def test_set_names_a_slip(cli, tmp_path, parameter, words, cause):
    (file := tmp_path / "m.py").write_text(SHOWING.format(parameter=parameter))
    result = cli("enumerate", file, *(w for word in words for w in ("--set", word)))
    assert (result.status, cause in result.err) == (2, True)


def test_set_reaches_built_in_problems_and_subclasses(cli, tmp_path):
    flags = ["--graph", "K4", "--count"]
    assert cli("enumerate", "steiner-tree", "--set", "terminals=0,1", *flags).out == (
        cli("enumerate", "steiner-tree", "--terminals", "0,1", *flags).out
    )
    (file := tmp_path / "few.py").write_text(
        "import facetlab as fl\n"
        "class Few(fl.Problem):\n"
        "    def __init__(self, graph, budget=1):\n"
        "        super().__init__(graph)\n"
        "        self.x, self.budget = self.node_variables('x'), budget\n"
        "    def is_feasible(self, x):\n"
        "        return len(x) <= self.budget\n"
    )
    assert cli("enumerate", file, "--set", "budget=2", *flags).out == "11\n"


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda m, x: m.binary("x", range(2)), "taken"),
        (lambda m, x: m.binary("y", 3), r"write range\(3\)"),
        (lambda m, x: m.binary("y", [1, 1]), "twice"),
        (lambda m, x: x[5], r"unknown variable x\[5\]"),
        (lambda m, x: m.add(fl.Model().binary("q") <= 1), "unknown variable q"),
        (lambda m, x: m.require(lambda y: True), "letters so far are: x"),
        (lambda m, x: (m.require(lambda x: None), m.count()), "return missing"),
        (lambda m, x: (m.require(lambda x: (i for i in x)), m.count()), r"all\(\) missing"),
    ],
)
def test_a_slip_in_a_model_is_named(slip, cause):
    m = fl.Model()
    with pytest.raises(fl.InputError, match=cause):
        slip(m, m.binary("x", range(2)))


def test_slips_that_would_change_the_points_are_caught():
    m = fl.Model()
    x = m.binary("x", range(3))
    m.add(fl.total(x) >= 1)
    assert m.count() == 7
    with pytest.warns(fl.InputNote, match="adds the keys"):
        m.add(sum(x) >= 1)
    for vectors in ([(0, 1, 1)], [[True, False]], m.points()):
        with pytest.raises(fl.InputError, match="looks like a vector"):
            m.among(vectors)
    with pytest.raises(fl.InputError, match="one list"):
        m.add(x[0] <= 1, x[1] <= 1)
    with pytest.raises(fl.InputError, match="strict"):
        m.add(x[0] < 1)
    for predicate in (lambda x: [i > 0 for i in x], lambda: x[0] - x[1]):
        wrong = fl.Model()
        wrong.binary("x", range(3))
        wrong.require(predicate)
        with pytest.raises(fl.InputError, match="must return True or False"):
            wrong.count()


def test_an_objective_on_auxiliary_variables():
    m, lengths = fl.Model(), [3, 5, 7]
    x, span = m.binary("x", range(3)), m.continuous("span", auxiliary=True)
    load = fl.total(length * x[j] for j, length in enumerate(lengths))
    m.add([load <= span, sum(lengths) - load <= span])
    m.minimize(span)
    assert (fl.solve(m).objective, len(fl.solve(m).solution), m.count()) == (8, 3, 8)
    assert fl.compare(m).bounds == {"natural": Fraction(15, 2)}
    with pytest.raises(fl.InputError, match="span is auxiliary"):
        fl.check(m, span >= 0)


def test_a_conjectures_file_takes_the_parameters_that_search_prints(cli, tmp_path):
    (tmp_path / "c.py").write_text(
        "import facetlab as fl\n"
        "def covers(graph, w):\n"
        "    m = fl.Model()\n"
        "    x = m.binary('x', graph.nodes)\n"
        "    m.add(x(edge) >= len(w) for edge in graph.edges)\n"
        "    return m\n"
        "over = fl.Grid(graph=fl.Hypergraphs(3), w=fl.Vectors(1))\n"
        "conjecture = fl.Claim('', covers, fl.dimension_is(len), over=over)\n"
    )
    settings = ["--set", "graph={0,1},{0,2},{1,2}", "--set", "w=3"]
    assert cli("enumerate", tmp_path / "c.py", *settings, "--count").out == "4\n"
