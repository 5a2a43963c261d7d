import shlex
from fractions import Fraction
from itertools import count, pairwise, product

import networkx as nx
import pytest

import facetlab as fl
from facetlab.formats.user_files import read_conjecture

BOUND = fl.FAMILIES["bound"]


def by_nodes(source):
    sizes = [len(member.nodes) for member in source]
    assert sizes == sorted(sizes)
    return [sizes.count(n) for n in range(1, max(sizes) + 1)]


@pytest.mark.parametrize(
    ("source", "published"),
    [
        (fl.Digraphs(4), [1, 3, 16, 218]),  # OEIS A000273
        (fl.Digraphs(4, connected=True), [1, 2, 13, 199]),  # A003085
        (fl.Digraphs(4, strongly_connected=True), [1, 1, 5, 83]),  # A035512
        (fl.Digraphs(5, acyclic=True), [1, 2, 6, 31, 302]),  # A003087
        (fl.Digraphs(5, oriented=True), [1, 2, 7, 42, 582]),  # A001174
        (fl.Digraphs(5, tournaments=True), [1, 1, 2, 4, 12]),  # A000568
        (fl.Hypergraphs(4), [2, 6, 40, 1992]),  # A000612
        (fl.Hypergraphs(5, clutters=True), [2, 4, 9, 29, 209]),  # A003182, less the empty edge
        (fl.Hypergraphs(5, min_size=2, max_size=2), [1, 2, 4, 11, 34]),  # graphs
        (fl.Hypergraphs(5, min_size=2, max_size=2, connected=True), [1, 1, 2, 6, 21]),
    ],
    ids=str,
)
def test_counts_up_to_isomorphism(source, published):
    assert by_nodes(source) == published


def test_vectors_are_complete_and_smallest_first():
    listed = list(fl.Vectors(3, values=[3, 1, 2]))
    assert sorted(listed) == sorted(v for n in (1, 2, 3) for v in product((1, 2, 3), repeat=n))
    keys = [(len(v), max(v), sum(v)) for v in listed]
    assert keys == sorted(keys)
    assert set(fl.Vectors(3, range(1, 4), sorted=True)) == {tuple(sorted(v)) for v in listed}


def at_most(n, k):
    m = fl.Model()
    m.add(m.binary("x", range(n))(range(n)) <= k)
    return m


def cube_claim(over, instances=at_most):
    """It fails exactly if k < n."""
    return fl.Claim("It is a cube.", instances, fl.describes(BOUND), over=over)


@pytest.mark.parametrize(
    "over",
    [
        lambda: fl.Grid(n=[4, 3, 2, 1], k={2, 3}),
        lambda: fl.Grid(n=count(1), k=iter([2, 3])),
        lambda: fl.Grid(n=range(1, 5)) * fl.Grid(k=range(3, 1, -1)),
        lambda: range(1, 5) * fl.Grid(k=lambda: [2]),
        lambda: product(range(1, 5), [2, 3]),
        lambda: [(4, 2), (3, 2), (2, 2)],
        lambda: [{"n": 4, "k": 2}, {"n": 3, "k": 2}],
        lambda: ({"n": n, "k": 2} for n in count(1)),
    ],
)
def test_any_iterable_gives_the_smallest_counterexample_and_can_be_searched_twice(over):
    claim = cube_claim(over())
    for _ in range(2):
        found = fl.search(claim, jobs=1).counterexample
        assert found.parameters == found.to_json()["parameters"] == {"n": 3, "k": 2}
        assert found.problem.parameters == {"n": 3, "k": 2}
        assert fl.verify(found.to_json()["certificate"])


def test_workers_and_a_store_change_nothing(tmp_path):
    claim = cube_claim({"n": n, "k": k} for n in range(1, 8) for k in (5, 6))
    alone = fl.search(claim, jobs=1)
    first, again = (fl.search(claim, jobs=2, store=tmp_path / "s.db") for _ in range(2))
    assert str(alone.counterexample) == str(first.counterexample) == str(again.counterexample)
    assert (first.reused, again.reused, again.cases) == (0, 10, alone.cases)


def test_a_store_tells_apart_values_that_print_alike(tmp_path):
    class Size:
        def __init__(self, n):
            self.n = n

        def __repr__(self):
            return "size"

    def status(n):
        claim = cube_claim([Size(n)], lambda size: at_most(size.n, 2))
        return fl.search(claim, jobs=1, store=tmp_path / "s.db").status

    assert [status(2), status(3)] == ["no-counterexample", "refuted"]


def test_random_vectors_and_digraphs_are_shrunk():
    vectors = fl.Vectors(2, range(1, 9), random_vectors=5, random_length=8, seed=1)
    claim = cube_claim(vectors * fl.Grid(k=[2]), lambda weights, k: at_most(len(weights), k))
    assert fl.search(claim, jobs=1).counterexample.parameters == {"weights": (1, 1, 1), "k": 2}
    digraphs = fl.Digraphs(2, strongly_connected=True, random_graphs=3, random_nodes=5, seed=2)
    found = fl.search(cube_claim(digraphs, lambda d: at_most(d.size(), 2)), jobs=1).counterexample
    assert (len(found.graph), nx.is_strongly_connected(found.graph)) == (3, True)


def test_the_bound_on_nodes_reaches_into_a_product():
    over = fl.Grid(k=[2], graph=fl.Graphs(2))
    claim = cube_claim(over, lambda graph, k: at_most(len(graph), k))
    assert [fl.search(claim, n, 1).status for n in (None, 3)] == ["no-counterexample", "refuted"]
    assert len(fl.search(claim, jobs=1, graphs=[nx.path_graph(6)]).counterexample.graph) == 3
    with pytest.raises(fl.InputError, match="no graphs to bound"):
        fl.search(cube_claim(fl.Grid(n=[1], k=[1])), 3)


def test_a_pass_counts_cases_by_parameter():
    report = fl.search(cube_claim(fl.Grid(n=range(1, 3), k=[2, Fraction(5, 2)])), jobs=1)
    assert report.coverage == {"n": {"1": 2, "2": 2}, "k": {"2": 2, "5/2": 2}}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fl.search(cube_claim(fl.Grid(n=[1], q=[1])), jobs=1), "cannot take"),
        (lambda: fl.Grid(n=3), r"write \[3\]"),
        (lambda: list(fl.Grid(k=lambda n: [n], n=[1])), "name it before"),
        (lambda: fl.Grid(n=[1]) * fl.Grid(n=[2]), "twice"),
        (lambda: fl.Claim("", at_most, None, fl.Graphs(3), over=[1]), "not both"),
    ],
)
def test_slips_are_named(make, cause):
    with pytest.raises(fl.InputError, match=cause):
        make()


OWN = """
import facetlab as fl
def model({parameters}):
    m = fl.Model()
    m.add(m.binary("x", range({size}))(range({size})) <= 2)
    return m
conjecture = fl.Claim("A cube.", model, fl.describes(fl.FAMILIES["bound"]), over={over})
"""


@pytest.mark.parametrize(
    ("parameters", "size", "over"),
    [
        ("h", "len(h.edges)", "fl.Hypergraphs(4, min_nodes=4)"),
        ("d", "len(d)", "fl.Digraphs(3)"),
        ("G, H", "len(G) + H.size()", "fl.Graphs(1) * fl.Digraphs(3)"),
        ("w, name", "len(w)", "fl.Vectors(3, [-0.5, 2]) * fl.Grid(name=['a b', '7', 'true'])"),
        ("p, s", "len(s)", "fl.Grid(p=[0.1], s=[{(0, 1): 1, 'a': None, 3: [True]}])"),
    ],
)
def test_the_printed_command_reproduces_the_counterexample(cli, tmp_path, parameters, size, over):
    file = tmp_path / "my claim.py"
    file.write_text(OWN.format(parameters=parameters, size=size, over=over))
    found = cli("search", file, "--jobs", 1, "--json").data["counterexample"]
    again = cli(*shlex.split(found["command"])[1:], "--jobs", 1, "--json").data
    assert (again["cases"], again["counterexample"]) == (1, found)


def test_a_fixed_parameter_may_go_beyond_the_grid_but_not_past_a_filter(cli, tmp_path):
    file = tmp_path / "c.py"
    over = "fl.Graphs(2, connected=True) * fl.Grid(n=[1, 2])"
    file.write_text(OWN.format(parameters="graph, n", size="n", over=over))
    assert cli("search", file, "--jobs", 1, "--json").data["status"] == "no-counterexample"
    assert cli("search", file, "--jobs", 1, "--set", "n=3", "--json").data["status"] == "refuted"
    assert "not among" in cli("search", file, "--graph", "0-1,2").err
    assert "no parameter q" in cli("search", file, "--set", "q=1").err


def test_turn_on_and_turn_off_rows_describe_the_polytope(cli):
    claim = read_conjecture("examples/min_up_down.py")
    assert max(setting["T"] for setting in claim.over) == 10
    for T in (2, 5, 10):
        report = fl.search(claim, jobs=1, parameters={"T": T} | ({"up": 3} if T == 10 else {}))
        assert (report.status, report.cases) == (
            "no-counterexample",
            9 if T == 10 else (T - 1) ** 2,
        )

    def runs_are_long(x):  # the definition: a run between two switches is long enough
        switches = [t for t in range(1, len(x)) if x[t] != x[t - 1]]
        return all(b - a >= (3 if x[a] else 2) for a, b in pairwise(switches))

    points = claim.instances(7, 3, 2).points()[:, :7].tolist()
    assert sorted(map(tuple, points)) == [*filter(runs_are_long, product((0, 1), repeat=7))]


@pytest.mark.parametrize(
    ("example", "parameters"),
    [
        ("min_up_down_spoiled", {"T": 3, "up": 2, "down": 1}),
        ("covers_suffice", {"weights": [1, 1, 1], "capacity": 1}),
        ("dicycles_suffice", {"graph": "0>1,1>2,2>3,3>0"}),
    ],
)
def test_false_examples_are_refuted_with_their_parameters(cli, example, parameters):
    report = cli("search", f"examples/{example}.py", "--jobs", 1, "--json").data
    assert report["counterexample"]["parameters"] == parameters
    assert cli(*shlex.split(report["counterexample"]["command"])[1:]).status == 0
