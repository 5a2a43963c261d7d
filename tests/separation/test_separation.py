import random
from fractions import Fraction
from itertools import combinations
from math import inf

import networkx as nx
import numpy as np
import pytest
from samples import RICH, ZERO_ONE, random_graph, random_problem

import facetlab as fl
from facetlab.enumeration.combinatorics import partitions
from facetlab.models.parts import defined_under
from facetlab.separation.base import Point
from facetlab.separation.connected_subgraph import node_separators
from facetlab.separation.partitions import barahona, crossing, queyranne

K = nx.complete_graph
MORE = [
    *(fl.HopConstrained(K(6), k, L, [(0, 1), (0, 2), (0, 3)]) for k, L in [(2, 2), (3, 3), (2, 4)]),
    fl.KNodeConnected(K(6), 3),
    fl.KNodeConnected(K(5), 2),
    fl.KEdgeConnected(K(5), 3),
    fl.GeneralizedBranchVertices(K(5), [[0], [1], [2], [3, 4]]),
    fl.Matching(K(6)),
]


def random_point(problem, rng):
    """Sparse or dense, integer or fractional, and now and then with enormous denominators."""
    scale, zeros = rng.choice([1, 2, 3, 7, 10**20 + 39]), rng.choice([0, 0.3, 0.6])
    top = rng.choice([scale, scale, (scale + 1) // 2])
    values = [
        Fraction(rng.randint(1, top), scale) * (rng.random() >= zeros) for _ in problem.column
    ]
    return dict(zip(problem.variables, values))


def problems_for(separator):
    kinds = [name for name, kind in ZERO_ONE.items() if separator.families[0].applies_to(kind)]
    sampled = [random_problem(name, seed) for name in kinds for seed in range(6 // len(kinds) + 1)]
    most = 12 if separator.families[0].name == "f-partition" else inf  # K6 has very many members
    return sampled + [p for p in RICH + MORE if separator.applies(p) and len(p.column) <= most]


SEPARATORS = defined_under("facetlab.separation", fl.Separator)
ON_ZERO_ONE = [s for s in SEPARATORS if any(map(s.families[0].applies_to, ZERO_ONE.values()))]


@pytest.mark.parametrize("separator", ON_ZERO_ONE, ids=lambda s: s.families[0].name)
def test_cuts_are_violated_valid_and_if_exact_the_best(separator):
    rng, found = random.Random(0), 0
    for problem in problems_for(separator):
        points = problem.points().astype(int)
        members = (m for f in separator.families for m in f.members(problem) if separator.exact)
        rows = {member.inequality() for member in members}
        for _ in range(12):
            values = random_point(problem, rng)
            exact = fl.Point(problem, values)
            rounded = fl.Point(problem, {variable: float(a) for variable, a in values.items()})
            cuts = separator(problem, exact)
            found += len(cuts)
            assert [c.violation for c in cuts] == sorted((c.violation for c in cuts), reverse=True)
            for cut in cuts + separator(problem, rounded):
                constant, *costs = problem.row(cut.inequality)
                assert cut.inequality.violation(values) > 0
                assert (points @ np.array(costs, int) + constant >= 0).all(), cut.member
            if separator.is_exact(exact):
                best = max([0, *(row.violation(values) for row in rows)])
                assert bool(cuts) == (best > 0)
                if cuts and len(separator.families) == 1 and cuts[0].family != "odd-cycle":
                    assert cuts[0].violation == best
                if best > 1e-3:
                    assert separator(problem, rounded)
    assert found


def weighted_graphs(count):
    rng = random.Random(1)
    for _ in range(count):
        graph = random_graph(rng, rng.randint(2, 6), rng.randint(1, 12))
        x = {edge: Fraction(rng.randint(0, 9), 4) for edge in graph.edges}
        nx.set_edge_attributes(graph, x, "weight")
        yield rng, graph, x, [(crossing(x, p), len(p)) for p in partitions(list(graph))]


def test_both_partition_algorithms_against_all_partitions():
    for rng, graph, x, table in weighted_graphs(40):
        a = Fraction(rng.randint(1, 12), 4)
        for method, least in [(barahona, 1), (queyranne, 2)]:
            parts = method(list(graph), x, a)
            best = min(value - a * p for value, p in table if p >= least)
            assert crossing(x, parts) - a * len(parts) == best


def test_partitions_for_every_a_and_b_and_their_applications():
    for rng, graph, _, table in weighted_graphs(40):
        table = [(Fraction(value), p) for value, p in table if p >= 2]
        a, b = Fraction(rng.randint(-4, 12), 4), Fraction(rng.randint(-7, 12), 4)
        best = max(a * p + b - value for value, p in table)
        assert (fl.violated_partition(graph, a, b) or [0])[0] == max(best, 0)
        assert fl.strength(graph)[0] == min(value / (p - 1) for value, p in table)
        assert fl.partition_ratio(graph, a, b)[0] == min(
            (value + a) / (p + b) for value, p in table
        )
        k = rng.randint(2, len(graph))
        slopes = {(v - w) / (p - q) for v, p in table for w, q in table if p > q and v >= w} | {0}
        bound = max(min(value - slope * (p - k) for value, p in table) for slope in slopes)
        assert fl.k_cut_bound(graph, k) == bound <= min(value for value, p in table if p == k)


def test_f_partitions_for_a_fixed_set():
    rng, problem, found = random.Random(2), fl.KEdgeConnected(K(5), 2), 0
    members = list(fl.FAMILIES["f-partition"].members(problem))
    for _ in range(40):
        F, values = (
            frozenset(rng.sample(problem.edges, rng.choice([1, 3]))),
            random_point(problem, rng),
        )
        best = max([0, *(m.inequality().violation(values) for m in members if m.F == F)])
        cuts = fl.f_partitions_for(F)(problem, fl.Point(problem, values))
        assert max([0, *(cut.violation for cut in cuts)]) >= best
        assert all(cut.member.F <= F for cut in cuts)
        found += best > 0
    assert found


@pytest.mark.parametrize(
    "text",
    [
        "x[0,1] = 1/2\nx[2,0]: 0.5 # note\n\nx[1,2] .5",
        'variable;value\nx[0,1];0,5\n"x[0,2]";0,5\nx[1,2];0,5',
        '{"x[0,1]": 0.5, "x[0,2]": "1/2", "x[1,2]": 5e-1}',
        '[0.5, "1/2", 0.5]',
        "1/2, 1/2\n0.5",
    ],
)
def test_separate_command(cli, tmp_path, text):
    (tmp_path / "p").write_text(text)
    result = cli("separate", "matching", "--graph", "K3", "--point", tmp_path / "p", "--json").data
    assert [(cut["family"], cut["violation"]) for cut in result["cuts"]] == [("blossom", "1/2")]
    assert all(result["exact"].values())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x[0,1] 1\nx[1,0] 0", "line 2: x[0,1] is given twice"),
        ("x[0,7] 1", "unknown node 7"),
        ("1 0", "all 3 in order"),
        ("x[0,1] = half", "not a number"),
        ('{"x[0,1]": NaN}', "not a number"),
        ("", "no values"),
    ],
)
def test_bad_points(cli, tmp_path, text, cause):
    (tmp_path / "p").write_text(text)
    assert cause in cli("separate", "matching", "--graph", "K3", "--point", tmp_path / "p").err


def test_a_point_outside_the_bounds_and_a_family_without_a_separator():
    tours = fl.TSP(K(6))
    outside = fl.separate(tours, {"x[0,1]": 2, "x[2,3]": -1})
    assert {"bound", "cut"} <= {cut.family for cut in outside.cuts}
    assert not outside.exact["subtour"]
    halves = {f"x[{u},{v}]": "1/2" for S in ("012", "345") for u, v in combinations(S, 2)}
    combs = fl.separate(tours, halves | {"x[0,3]": 1, "x[1,4]": 1, "x[2,5]": 1}, "comb")
    assert (combs.cuts[0].violation, combs.exact) == (Fraction(1, 2), {"comb": True})


def test_the_search_over_pairs_stops_when_asked_unless_the_point_is_whole():
    problem = fl.ConnectedSubgraph(nx.path_graph(3))
    for value, stopped, count in [(0.9, False, 1), (0.9, True, 0), (1.0, True, 1)]:
        values = dict.fromkeys(problem.variables[::2], value)
        point = Point(problem, values, lambda stopped=stopped: stopped)
        assert len(node_separators(problem, point)) == count
