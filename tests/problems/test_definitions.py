"""A user's own definition, written in each way that Python allows, is the one that counts."""

import copy
import operator
import pickle
import random
import warnings
from itertools import combinations, permutations, product

import networkx as nx
import pytest
from samples import ZERO_ONE, listed, random_problem

import facetlab as fl


class OnEdges(fl.Problem):
    def __init__(self, graph):
        super().__init__(graph)
        self.x = self.edge_variables("x")


class OnNodes(fl.Problem):
    def __init__(self, graph):
        super().__init__(graph)
        self.x = self.node_variables("x")


class TwoLetters(fl.Problem):
    def __init__(self, graph):
        super().__init__(graph)
        self.y = self.node_variables("y")
        self.x = self.node_variables("x")


def test_partitions_are_counted_by_bell_numbers_in_each_style():
    class Plain(OnEdges):
        def is_feasible(self, x):
            triples = permutations(self.nodes, 3)
            return all((i, k) in x for i, j, k in triples if frozenset({(i, j), (j, k)}) <= x)

    class Tabled(OnEdges):
        def truth_table(self, x):
            triples = permutations(self.nodes, 3)
            return fl.all_of(
                ~x[i, j] | ~x.get((j, k), 0) | x[i, k] for i, j, k in triples if (i, j) in x
            )

    class Listed(OnEdges):
        def is_feasible(self, x):
            return all((v, u) in self.edges and (v, u) in self.E({u, v}) for u, v in x)

    assert Plain(nx.complete_graph(5)).count() == Tabled(nx.complete_graph(5)).count() == 52
    assert Listed(nx.complete_graph(4)).count() == 64


def test_a_set_of_edges_acts_as_a_set_of_unordered_pairs():
    rng, problem, given = random.Random(0), OnEdges(nx.complete_graph(4)), []
    problem.is_feasible = lambda x: given.append(x)
    operators = "and_ or_ sub xor iand ior isub ixor le lt ge gt eq ne".split()  # noqa: SIM905
    methods = [
        name for name in dir(set) if name.endswith(("union", "section", "ence", "set", "joint"))
    ]

    def unordered(value):
        return value if isinstance(value, bool) else set(map(frozenset, value))

    for _ in range(150):
        point = [rng.randint(0, 1) for _ in range(6)]
        problem.contains(point)
        x = given.pop()
        base = rng.choice([problem.edges, list(x)])
        pairs = [e[:: rng.choice([1, -1])] for e in base if rng.random() < 0.8]
        for kind, name in product([set, frozenset], operators):
            apply = getattr(operator, name)
            assert unordered(apply(x.copy(), kind(pairs))) == apply(unordered(x), unordered(pairs))
            assert unordered(apply(kind(pairs), x)) == apply(unordered(pairs), unordered(x))
        for name in methods:
            assert unordered(getattr(x, name)(pairs)) == getattr(unordered(x), name)(
                unordered(pairs)
            )
        assert all(
            ({u, v} in x) == ((v, u) in x - set()) == bool(a)
            for (u, v), a in zip(problem.edges, point)
        )
        assert isinstance(x, set)
        assert x in {frozenset(x)}
        assert pickle.loads(pickle.dumps(x)) == copy.deepcopy(x) == set(x)


def test_code_that_needs_a_real_set_gets_one():
    class Avoiding(OnEdges):
        def is_feasible(self, x):
            return not set.intersection(x, {(0, 1)}) and (2, 1) in x

    assert listed(Avoiding(nx.path_graph(4))) == [(0, 1, 0), (0, 1, 1)]


def test_a_reversed_pair_of_an_order_is_the_opposite():
    class LastBeforeFirst(fl.LinearOrdering):
        def is_feasible(self, x):
            return super().is_feasible(x) and (2, 0) in x and frozenset({(2, 0)}) <= x

    class Tabled(fl.LinearOrdering):
        is_feasible = fl.Problem.is_feasible

        def truth_table(self, x):
            return fl.all_of(
                ~(x[a, b] & x[b, c] & x[c, a]) for a, b, c in permutations(self.nodes, 3)
            )

    assert LastBeforeFirst(nx.complete_graph(3)).count() == 3
    assert Tabled(nx.complete_graph(4)).count() == 24


def test_a_separators_point_takes_an_edge_either_way_round():
    problem = fl.Matching(nx.path_graph(3))
    point = fl.Point(problem, {problem.variables[0]: 1})
    assert (point.x[1, 0], point.x[0, 1], point.x[2, 1]) == (1, 1, 0)


@pytest.mark.parametrize(
    "definition",
    [
        {"is_feasible": lambda self, x, y: x <= y},
        {"is_feasible": lambda self, *, x, y: x <= y},
        {"is_feasible": lambda self, x, other: x <= other},
        {"is_feasible": lambda self, first, second, strict=False: second <= first},
        {"is_feasible": lambda self, x, strict=False, y=None: x <= y and not strict},
        {"is_feasible": lambda self, **letters: letters["x"] <= letters["y"]},
        {"is_feasible": lambda self, *letters: letters[1] <= letters[0]},
        {"is_feasible": staticmethod(lambda x, y: x <= y)},
        {"truth_table": lambda self, x, y: ~x[0] | y[0]},
        {"truth_table": lambda self, y, x: ~x[0] | y[0], "is_feasible": lambda self, x, y: x <= y},
    ],
)
def test_letters_go_by_name(definition):
    kind = type("Link", (TwoLetters,), definition)
    assert listed(kind(nx.empty_graph(1))) == [(0, 0), (1, 0), (1, 1)]


def test_letters_pass_through_a_wrapper_and_are_not_guessed():
    class Link(TwoLetters):
        def is_feasible(self, x, y):
            return x <= y

    class Wrapped(Link):
        def is_feasible(self, *letters):
            return super().is_feasible(*letters)

    class Short(TwoLetters):
        def is_feasible(self, x):
            return True

    assert listed(problem := Wrapped(nx.empty_graph(1))) == [(0, 0), (1, 0), (1, 1)]
    assert problem.point(x=[], y=[0]) == (1, 0)
    with pytest.raises(fl.InputError, match=r"takes \(x\), and the letters are \(y, x\)"):
        Short(nx.empty_graph(1)).count()


def redefined(problem, how):
    """The problem with the opposite verdict on every point with an even number of ones."""
    kind, changed = type(problem), copy.copy(problem)

    def is_feasible(self, *letters):
        return kind.is_feasible(self, *letters) != (sum(map(len, letters)) % 2 == 0)

    def contains(self, point):
        return problem.contains(point) != (sum(point) % 2 == 0)

    if how == "mixin":
        changed.__class__ = type(
            "Mine", (type("Mixin", (), {"is_feasible": is_feasible}), kind), {}
        )
    elif how == "diamond":
        other = type("Other", (kind,), {"truth_table": kind.truth_table})
        other.generator = getattr(kind, "generator", None)
        changed.__class__ = type(
            "Mine", (other, type("New", (kind,), {"is_feasible": is_feasible})), {}
        )
    elif how == "contains":
        changed.__class__ = type("Mine", (kind,), {"contains": contains})
    elif how == "later":
        changed.__class__ = type("Mine", (kind,), {})
        type(changed).is_feasible = is_feasible
    else:
        changed.is_feasible = lambda *letters: is_feasible(problem, *letters)
    return changed


@pytest.mark.parametrize("name", ZERO_ONE)
def test_no_shortcut_outlives_its_definition(name):
    problem = min(
        (random_problem(name, seed) for seed in range(1, 7)), key=lambda p: abs(len(p.column) - 6)
    )
    points = set(listed(problem))
    expected = [
        x for x in product((0, 1), repeat=len(problem.column)) if (x in points) != (sum(x) % 2 == 0)
    ]
    costs = [3 * j % 5 - 2 for j in range(len(problem.column))]
    for how in ("mixin", "diamond", "contains", "later", "instance"):
        changed = redefined(problem, how)
        assert listed(changed) == expected, how
        assert [family.name for family in fl.families_of(changed)] == ["bound"]
        assert fl.formulations(changed) == ["natural"]
    result = fl.solve(changed, minimize=fl.Expression(dict(zip(problem.column, costs))))
    assert result.objective == min(sum(map(int.__mul__, costs, x)) for x in expected)
    stated = fl.certificate(fl.check(changed, "0 >= 0"))
    assert (stated["instance"]["kind"], fl.verify(stated).verified) == ("user", True)


@pytest.mark.parametrize("name", ZERO_ONE)
def test_a_subclass_with_the_same_definition_keeps_all(name):
    problem = random_problem(name, 0)
    mine = copy.copy(problem)
    mine.__class__ = type("Mine", (type(problem),), {"__init__": None})
    assert fl.families_of(mine) == fl.families_of(problem)
    assert set(fl.formulations(mine)) >= set(fl.formulations(problem))
    assert (listed(mine), fl.solve(mine).objective) == (
        listed(problem),
        fl.solve(problem).objective,
    )


def test_an_assignment_to_a_built_in_class_is_a_new_definition(monkeypatch):
    monkeypatch.setattr(fl.StableSet, "is_feasible", lambda self, x: len(x) <= 2)
    problem = fl.StableSet(nx.complete_graph(4))
    assert (problem.count(), fl.solve(problem).objective, len(fl.families_of(problem))) == (
        11,
        2,
        1,
    )


def test_a_promise_on_an_instance_belongs_to_the_class_that_made_it():
    class Budget(OnNodes):
        def __init__(self, graph):
            super().__init__(graph)
            self.closed = "downward"

        def is_feasible(self, x):
            return len(x) <= 2

    class Pairs(Budget):
        def is_feasible(self, x):
            return len(x) == 2

    class Renewed(fl.Knapsack):
        def __init__(self):
            super().__init__([1] * 6, 4)
            self.closed = "upward"

        def is_feasible(self, x):
            return len(x) >= 2

    graph = nx.empty_graph(6)
    assert (Budget(graph).closure, Pairs(graph).closure, Renewed().closure) == (
        "downward",
        None,
        "upward",
    )
    assert fl.solve(Pairs(graph)).objective == 2


def test_a_changed_helper_or_direction_is_a_new_definition():
    class Dipaths(fl.SteinerTree):
        directed = True

    class WithChord(fl.TSP):
        def subgraph(self, edges):
            return super().subgraph([*edges, (0, 1)])

    problem = Dipaths(nx.path_graph(2), [0, 1])
    assert listed(problem) == [(0, 1), (1, 0), (1, 1)]
    assert WithChord(nx.complete_graph(4)).count() == 4


def test_a_program_with_its_own_test():
    class Even(fl.IntegerProgram):
        def contains(self, point):
            return super().contains(point) and sum(point) % 2 == 0

    class Mistaken(fl.IntegerProgram):
        def is_feasible(self):
            return False

    even = Even({"a": (-1, 11), "b": (0, 1)}, ["a + b <= 11"])
    assert (even.count(), fl.solve(even, maximize="a + b").objective) == (12, 10)
    assert fl.verify(fl.certificate(fl.check(even, "a + b <= 10"))).verified
    with pytest.raises(fl.InputError, match="define contains"):
        Mistaken({"a": (0, 1)})


class Dominating(OnNodes):
    def is_feasible(self, x):
        return all(v in x or not x.isdisjoint(self.graph[v]) for v in self.nodes)

    def truth_table(self, x):
        return fl.all_of(fl.any_of(x[u] for u in [v, *self.graph[v]]) for v in self.nodes)


@pytest.mark.parametrize("closed", ["up", True, False, "Upward", 1, "downward"])
@pytest.mark.parametrize("size", [5, 26])
@pytest.mark.parametrize("use", [fl.Problem.count, fl.solve])
def test_a_wrong_promise_is_refused(closed, size, use):
    problem = Dominating(nx.cycle_graph(size))
    problem.closed = closed
    with pytest.raises(fl.InputError, match="closed"):
        use(problem)


def test_a_promise_that_no_sample_refutes_costs_no_point():
    class Nearly(OnNodes):
        closed = "downward"

        def truth_table(self, x):
            return fl.at_most(1, x.values()) | fl.all_of(x[v] if v % 2 else ~x[v] for v in x)

    class Kept(Dominating):
        closed = "upward"

    assert Nearly(nx.empty_graph(22)).count() == 24
    assert Kept(nx.star_graph(25)).count() == 2**25 + 1


def test_a_table_is_compared_even_where_a_search_is_used():
    class Anything(fl.TSP):
        def truth_table(self, x):
            return -1

    with pytest.raises(fl.InputError, match="disagree"):
        Anything(nx.complete_graph(4)).count()


def test_a_dropped_symmetry_is_mentioned():
    class Slip(OnNodes):
        def is_feasible(self, x):
            return not any(u in x and v in x for u, v in self.edges[1:])

    with pytest.warns(fl.InputNote, match=r"feasible x = \{0,1\} to the infeasible"):
        Slip(nx.cycle_graph(5)).polytope()
    with warnings.catch_warnings(action="error"):
        Dominating(nx.cycle_graph(5)).polytope()


def test_a_range_says_when_it_held_only_symmetric_digraphs():
    def searched(instances):
        claim = fl.Claim("", instances, fl.valid(fl.FAMILIES["bound"]), fl.Graphs(3))
        return fl.search(claim, jobs=1).range

    def oriented(graph):
        arcs = nx.empty_graph(graph, nx.DiGraph)
        arcs.add_edges_from(graph.edges)
        return fl.ATSP(arcs)

    assert "symmetric digraphs" in searched(fl.ATSP)
    assert "symmetric" not in searched(oriented) + searched(fl.TSP)
    assert (
        "symmetric digraphs" in fl.compare_on_graphs(fl.ATSP, graphs=fl.Graphs(3, 3), jobs=1).range
    )


def covers(graph, high=None):
    """Integer weights on the nodes, of at most 3 on each edge and 2 on each node."""
    rows = [f"n{u} + n{v} <= 3" for u, v in graph.edges] + [f"n{v} <= 2" for v in graph]
    return fl.IntegerProgram({f"n{v}": (0, high) for v in graph}, rows)


def searched(instances, asserts):
    report = fl.search(fl.Claim("", instances, asserts, fl.Graphs(3, connected=True)), jobs=1)
    assert report.cases
    assert report.to_json()["status"] in str(report)
    assert report.status in report._repr_html_()
    if report.counterexample:
        assert fl.verify(report.to_json()["counterexample"]["certificate"])
    return report.counterexample


def test_claims_on_general_integers():
    def rows(part):
        return lambda program: [row for _, row in program.rows if len(row.terms) in part]

    assert searched(covers, fl.formulates(rows([1, 2]))) is None
    assert searched(covers, fl.formulates(rows([2]))).witness == "n0 = 4"
    assert (
        searched(lambda graph: covers(graph, 5), fl.formulates(rows([1]))).witness
        == "n0 = 2, n1 = 2"
    )
    assert searched(covers, fl.facet_if(rows([1, 2]))) is None
    shifted = fl.IntegerProgram({"a": (1, 3), "b": (2, 4)})
    assert searched(lambda _: shifted, fl.dimension_is(lambda _: 2)) is None


def test_claims_on_a_polytope():
    def relaxed(graph):
        return fl.Relaxation(fl.StableSet(graph)).projection()

    def pairs(polytope):
        return [f"{a} + {b} <= 1" for a, b in combinations(polytope.space.variables, 2)]

    def own_rows(polytope):
        return [row for _, row in polytope.stated]

    assert searched(relaxed, fl.dimension_is(lambda p: len(p.space.variables))) is None
    assert (
        searched(relaxed, fl.describes(own_rows))
        is searched(relaxed, fl.formulates(own_rows))
        is None
    )
    found = searched(relaxed, fl.valid(pairs))
    assert (found.to_json()["graph"].count("-"), found.verdict.verdict) == (2, "invalid")
    assert "is not feasible" in searched(relaxed, fl.formulates(pairs)).reason
    with pytest.raises(fl.InputError, match="gave a Graph"):
        searched(lambda graph: graph, fl.valid(pairs))
