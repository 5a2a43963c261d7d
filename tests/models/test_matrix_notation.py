"""Models mean what they say: matrix notation, odd keys and names, and sizes that are refused early."""

import itertools
import warnings
from fractions import Fraction
from xml.dom import minidom

import networkx as nx
import numpy as np
import pytest

import facetlab as fl


def points(model):
    return sorted(map(tuple, model.points().tolist()))


@pytest.mark.parametrize("seed", range(20))
def test_rows_and_objective_of_a_matrix_are_those_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    A, b, c = rng.integers(-4, 5, (3, 3)), rng.integers(0, 7, 3), rng.integers(1, 5, 3)
    high = rng.integers(1, 4, 3)
    m = fl.Model()
    x = m.integer("x", [[0, 1, 2], [7, 3, 5], "cab"][seed % 3], high=high)
    spellings = [
        lambda: A @ x <= b,
        lambda: b >= np.dot(A, x),
        lambda: x @ A.T - b <= 0,
        lambda: (A / 4 * x).sum(axis=1) <= b / 4,
        lambda: [fl.total(row * x) <= rhs for row, rhs in zip(A, b)],
    ]
    m.add(spellings[seed % 5]())
    m.maximize(c @ x)
    box = itertools.product(*(range(end + 1) for end in high))
    right = [p for p in box if (A @ p <= b).all()]
    assert points(m) == right
    assert fl.solve(m).objective == max(c @ p for p in right)


def test_a_letter_with_two_indices_is_a_matrix():
    m = fl.Model()
    x = m.binary("x", "abc", range(1, 4))
    m.add([x.sum(axis=0) == 1, x @ np.ones(3) == np.ones(3)])
    costs = np.array([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    m.minimize(np.sum(costs * x))
    assert (m.count(), fl.solve(m).objective) == (6, 5)
    assert str(x[:, 1].sum()) == "x[a,1] + x[b,1] + x[c,1]"
    assert str(np.trace(x)) == "x[a,1] + x[b,2] + x[c,3]"
    assert str(x.T[0, 2]) == str(x["c", :][0]) == "x[c,1]"
    assert fl.total(2 * x).terms == (2 * x.sum()).terms


def test_one_variable_is_spread_over_an_array():
    m = fl.Model()
    x, y = m.integer("x", range(2), high=3), m.binary("y")
    m.add([x <= np.array([1, 2]) * y, y + 1 >= x, x[1:] >= x[:-1], y - x <= 1])
    assert points(m) == [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 2, 1), (1, 1, 1), (1, 2, 1)]


def test_single_variables_times_arrays_give_rows():
    m = fl.Model()
    s, t = m.integer("s", high=3), m.integer("t", high=3)
    m.add(np.array([1, 2]) * s + np.array([3, -1]) * +t <= [4, 1])
    assert points(m) == [(0, 0), (0, 1), (1, 1)]


def test_the_methods_and_the_targets_of_numpy():
    x, A = fl.Model().binary("x", range(2)), np.array([[1, 2], [0, 3]])
    assert (A.dot(x) <= 1).tolist() == (x.flatten().dot(A.T) <= 1).tolist() == [*(A @ x <= 1)]
    assert str(x.dot([1, 2])) == str((A @ x.reshape(2, 1))[0, 0]) == "x[0] + 2 x[1]"
    objects, floats = np.zeros(2, object), np.ones(2)
    np.add(objects, x, out=objects)
    floats += 2 * x
    assert [*map(str, [*objects, *floats])] == ["x[0]", "x[1]", "2 x[0] + 1", "2 x[1] + 1"]


def test_a_table_with_the_keys_in_another_order():
    pandas = pytest.importorskip("pandas")
    m, table = fl.Model(), pandas.Series({"a": 1, "b": 2})
    n = m.integer("n", "ba", high=table)
    assert points(m)[-1] == (2, 1)
    with pytest.warns(fl.InputNote, match="not in the order of n"):
        table * n


def test_arrays_keep_numbers_exact():
    x = fl.Model().binary("x", range(2))
    big = np.array([2**62, 1]) * (4 * x)
    assert [*big[0].terms.values()] == [2**64]
    assert [*(np.array([0.1, 0]) @ x).terms.values()] == [Fraction(1, 10)]


def test_the_letter_of_a_problem_is_a_vector_too():
    stable = fl.StableSet(nx.cycle_graph(5))
    assert fl.check(stable, np.ones(5, int) @ stable.x <= 2).is_facet


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda m, x: m.add(np.eye(2) @ x <= 1), "shapes"),
        (lambda m, x: m.add(x <= [1, 1]), "shapes"),
        (lambda m, x: m.add(0 <= x <= 1), "truth value"),
        (lambda m, x: m.add(x < 1), "strict"),
        (lambda m, x: m.add(np.eye(3).view(np.matrix) * x <= 1), "write @"),
        (lambda m, x: fl.Polytope([{3, 1}]), "list of numbers"),
        (lambda m, x: fl.IntegerProgram({"a": "13"}), "bounds of a"),
        (lambda m, x: fl.IntegerProgram({"a": 3}), "bounds of a"),
        (lambda m, x: fl.IntegerProgram([("a", (0, 1))]), "must map"),
        (lambda m, x: m.add(x @ x <= 1), "not linear"),
        (lambda m, x: m.add(x / 2 <= np.ones(3) / 3), "rounded"),
        (lambda m, x: m.add(x), "the letter x"),
        (lambda m, x: m.maximize(2 * x), "array"),
        (lambda m, x: m.maximize(x @ {1: 5, 2: 6, 3: 7}), "no vector"),
        (lambda m, x: x[1:], "ambiguous"),
        (lambda m, x: m.integer("n", "ab", high=[1, 2, 3]), "shape"),
        (lambda m, x: m.integer("n", low=float("inf")), "not a number"),
        (lambda m, x: m.binary("x[1]"), "of the letter x"),
        (lambda m, x: (m.binary("y[0, a]"), m.binary("y", [0], "a")), "of the letter y"),
        (lambda m, x: fl.Knapsack({1: 11, 2: 6}, 12), "list of numbers"),
        (lambda m, x: fl.Knapsack("116", 12), "list of numbers"),
        (lambda m, x: fl.Polytope([{0: 5, 1: 6}]), "list of numbers"),
        (lambda m, x: fl.Polytope(["10", "01"]), "list of numbers"),
        (lambda m, x: fl.IntegerProgram({1: (0, 1), "1": (0, 2)}), "same variable"),
        (lambda m, x: fl.HopConstrained(nx.cycle_graph(4), 1, 2, {(0, 1): 2}), "list of pairs"),
    ],
)
def test_what_would_be_misread_is_refused(slip, cause):
    m = fl.Model()
    with pytest.raises(fl.InputError, match=cause):
        slip(m, m.binary("x", [1, 2, 3]))


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda m, x: m.add(sum(x) <= 3 * x[0]), r"sum\(x\) adds the keys"),
        (lambda m, x: m.maximize(sum(2 * key for key in x)), "objective 6 has no variable"),
        (lambda m, x: fl.solve(m, maximize=sum(key for key in x)), "objective 3 has no variable"),
        (lambda m, x: m.add(key <= 5 for key in x), "always True"),
        (lambda m, x: m.add([x[0] - x[0] >= 1]), "always False"),
        (lambda m, x: m.add(x <= np.ones((3, 1))), "3 x 3 rows"),
    ],
)
def test_keys_in_place_of_variables_get_a_note(slip, cause):
    m = fl.Model()
    with pytest.warns(fl.InputNote, match=cause):
        slip(m, m.binary("x", range(3)))


def test_sums_of_variables_get_no_note():
    m = fl.Model()
    x = m.binary("x", range(3))
    with warnings.catch_warnings(action="error"):
        m.add([sum(x[key] for key in x) <= 2, sum([x[key] for key in x]) >= sum(2 * x) - 1])
        m.maximize(sum(x[key] for key in sorted(x)))
    assert m.count() == 4


def test_a_dict_of_tables_stands_for_its_tables():
    class Light(fl.Problem):
        def __init__(self, graph):
            super().__init__(graph)
            self.node_variables("x")

        def truth_table(self, x):
            return fl.any_of(x) & fl.at_most(2, x) & fl.weighs_at_most(5, {2: 4, 1: 3, 0: 1}, x)

    assert points(Light(nx.path_graph(3))) == [
        (0, 0, 1),
        (0, 1, 0),
        (1, 0, 0),
        (1, 0, 1),
        (1, 1, 0),
    ]


@pytest.mark.parametrize("keys", [[(), (1,), (2,)], [()], [(), (1, 2)]])
def test_the_empty_tuple_is_a_key_like_any_other(keys):
    m = fl.Model()
    x = m.binary("x", keys)
    m.require(lambda x: () in x or not x)
    assert m.count() == 2 ** (len(keys) - 1) + 1
    assert fl.check(m, "x[()] <= 1").inequality == (x[()] <= 1)
    assert fl.verify(fl.certificate(fl.check(m, x[()] <= 1))).verified


@pytest.mark.parametrize(
    "make",
    [
        lambda m: m.binary("x", range(10**9)),
        lambda m: m.binary("x", range(10**30)),
        lambda m: m.binary("x", itertools.permutations(range(13))),
        lambda m: m.binary("x", range(2), itertools.count()),
        lambda m: (m.integer("n"), m.among(range(10**9))),
        lambda m: (m.binary("x", range(13)), m.among(itertools.permutations(range(13), 8))),
        lambda m: fl.Polytope(itertools.repeat((0, 1), 10**9)),
        lambda m: fl.Polytope(inequalities=itertools.repeat((0, 1))),
        lambda m: fl.Knapsack(range(10**9), 1),
        lambda m: fl.LotSizing(itertools.repeat(1)),
    ],
)
def test_what_is_too_large_is_refused_before_it_is_built(make):
    with pytest.raises(fl.LimitError, match="too large"):
        make(fl.Model())


def test_a_repeated_key_is_named_among_many():
    with pytest.raises(fl.InputError, match=r"x\[49999\] twice"):
        fl.Model().binary("x", [*range(50_000), 49_999])


def test_control_characters_leave_a_picture_well_formed(cli, tmp_path):
    (file := tmp_path / "odd.py").write_text(
        "import networkx as nx, facetlab as fl\n"
        "problem = fl.StableSet(nx.Graph([('a\\x01', 'b\\x1b<'), ('b\\x1b<', '\\ufffe')]))\n"
    )
    for text in ("x(V) <= 2", "x(V)\x0c <= \x1f2"):
        result = cli("check", file, "--inequality", text, "--plot", tmp_path / "p.svg")
        assert result.status == 0
        assert minidom.parse(str(tmp_path / "p.svg")).documentElement.tagName == "svg"


SLIPS = {
    "x[7]": "unknown variable x[7]",
    "m.add('x[0] <')": "cannot read the inequality",
    "1 / 0": "ZeroDivisionError",
    "m.binary('y', range(10**9))": "too large",
}


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("command", [["hull", "--graph", "K2"], ["search", "--jobs", "2"]])
def test_an_error_in_a_file_names_its_line(cli, tmp_path, slip, command):
    (file := tmp_path / "slip.py").write_text(
        "import facetlab as fl\n"
        "def problem(graph):\n"
        "    m = fl.Model()\n"
        "    x = m.binary('x', graph.nodes)\n"
        f"    {slip}\n"
        "    return m\n"
        "conjecture = fl.Claim('', problem, fl.dimension_is(len))\n"
    )
    result = cli(command[0], file, *command[1:])
    assert f"slip.py, line 5: {SLIPS[slip]}" in result.err
    assert result.status == (3 if "10**9" in slip else 2)


def test_an_error_in_a_module_beside_the_file_names_that_module(cli, tmp_path):
    (tmp_path / "pieces_of_mine.py").write_text("def rows(x):\n    return x[9] <= 1\n")
    (file := tmp_path / "whole.py").write_text(
        "import facetlab as fl, pieces_of_mine\n"
        "m = fl.Model()\n"
        "x = m.binary('x', range(2))\n"
        "m.maximize(sum(x))\n"
        "m.add(pieces_of_mine.rows(x))\n"
    )
    result = cli("hull", file)
    assert "whole.py, line 4: sum(x) adds the keys" in result.err
    assert "pieces_of_mine.py, line 2: unknown variable x[9]" in result.err
