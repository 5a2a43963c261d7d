"""The final test of discovery, on families whose smallest failure is known by construction."""

from itertools import combinations

import networkx as nx
import pytest

import facetlab as fl
from facetlab.discovery import samples
from facetlab.discovery.final_test import final_test
from facetlab.proofs_check.conjectures.ranges.base import as_range
from facetlab.proofs_check.conjectures.ranges.larger import larger


@pytest.fixture(autouse=True)
def _few_instances(monkeypatch):
    monkeypatch.setattr(samples, "_TESTED_INSTANCES", 12)
    monkeypatch.setattr(samples, "_SMALL_FACTOR", 2)


def subsets(items):
    return [set(S) for k in range(1, len(items) + 1) for S in combinations(items, k)]


def capped(bound):
    """The family x(S) <= min(|S|, bound(model)), for all sets S of keys."""

    class Capped(fl.Family):
        name = "capped"
        S: frozenset

        def inequality(self):
            x = self.problem.x
            return fl.total(x[key] for key in self.S) <= min(len(self.S), bound(self.problem))

        @classmethod
        def candidates(cls, problem):
            return [(frozenset(S),) for S in subsets(list(problem.x))]

    return Capped


def cube(keys, most=99):
    m = fl.Model()
    x = m.binary("x", keys)
    if most < len(x):
        m.add(fl.total(x[key] for key in x) <= most)
    return m


@pytest.mark.parametrize(
    ("instances", "over", "bound"),
    [
        (lambda G: cube(G.nodes), fl.Graphs(3), 4),
        (lambda G: cube(G.edges), fl.Graphs(4, max_edges=2, trees=True), 4),
        (lambda G: cube(range(G.size() * (len(G) <= 4))), fl.Graphs(4, max_edges=2), 3),
        (lambda D: cube(range(D.size() * (len(D) <= 3))), fl.Digraphs(3, max_arcs=2), 3),
        (lambda G: cube(G.nodes), [nx.cycle_graph(3), nx.cycle_graph(4)], 5),
        (lambda G: cube(G.nodes), [nx.bull_graph(), nx.path_graph(2)], 6),
        (lambda a, b: cube(range(7), b), fl.Grid(a=[1, 2], b=[1, 2, 3]), 4),
        (lambda a, b: cube(range(7), min(a, b)), fl.Grid(a=[1, 2], b=[1, 2]), 3),
        (lambda a, b: cube(range(7), b), fl.Grid(a=[2, 3], b=lambda a: range(1, a)), 3),
        (lambda a, b: cube(range(7), b), [(1, 1), (2, 3)], 4),
        (lambda w: cube(range(len(w))), [(1, 2), (2, 3, 4)], 4),
        (lambda w: cube(range(7), max(w)), [(1, 2), (2, 1, 1)], 4),
        (lambda w: cube(range(7), max(w)), fl.Vectors(2, [1, 2]), 4),
        (lambda h: cube(h.nodes), fl.Hypergraphs(2), 3),
        (lambda h: cube(range(len(h.edges) * (len(h.nodes) <= 3))), fl.Hypergraphs(3, 1, 2), 3),
        (
            lambda h: cube(range(7), max(map(len, h.edges), default=0)),
            fl.Hypergraphs(3, 1, 1, 1, 2),
            3,
        ),
    ],
)
def test_a_bound_that_fails_two_steps_outside_is_refuted(instances, over, bound):
    found = fl.conditions(capped(lambda _: bound), instances, over, jobs=1)
    assert found.valid.relation != "iff"
    (refutation,) = found.valid.refuted
    assert refutation.condition.words == "always"  # only the final set could show it
    assert not fl.check(refutation.member.problem, refutation.member.inequality()).is_valid
    assert "always valid." not in str(found)


def test_the_range_the_next_step_and_the_final_set_are_disjoint():
    def maker(G, k, w):
        return None

    over = fl.Graphs(4, max_edges=3, bipartite=True) * fl.Grid(k=[2, 4, 6], w=[(1, 2), (2, 2, 3)])
    own = [*over.settings(maker)]
    near, far = (
        [s for direction in larger(over, own, maker, is_far, 200)[0] for s in direction.members]
        for is_far in (False, True)
    )

    def steps(setting):
        G, k, w = setting.values
        assert nx.is_bipartite(G)
        edges = G.size() - 3 if len(G) == 4 else 0
        return max(len(G) - 4, edges, (k - 6) // 2, len(w) - 3, (max(w) - 2) // 2)

    assert {*map(steps, near)} == {1}
    assert min(map(steps, far)) == 2


@pytest.mark.parametrize("by_predicate", [False, True])
def test_validity_is_decided_beyond_enumeration(by_predicate):
    def instances(n):
        if not by_predicate:
            return cube(range(4 if n < 4 else 40), n + 10)
        m = fl.Model()
        m.binary("x", range(4 if n < 4 else 40))
        m.require(lambda x: len(x) <= n + 10)
        return m

    def whole(slack):
        class Whole(fl.Family):
            name = "whole"

            def inequality(self):
                m = self.problem
                return m.x(list(m.x)) <= m.made_with["n"] + 10 + slack

            @classmethod
            def candidates(cls, problem):
                return [()]

        return Whole

    some = samples.sampled(instances, as_range([1, 2]), samples.Running(1))
    assert [sample.generators for sample in some.final] == [None, None]
    assert [case.is_valid for case in final_test(whole(-1), some).cases] == [False, False]
    trial = final_test(whole(0), some)
    assert {case.is_valid for case in trial.cases} == {None if by_predicate else True}
    assert ("did not decide" if by_predicate else "whether they are facets") in " ".join(
        trial.untested
    )


def test_a_refuted_family_explains_nothing_and_is_not_written(cli, tmp_path):
    # The row x(V) <= 1 holds up to n = 4, which is one step outside the range.
    (model := tmp_path / "late.py").write_text(
        "import facetlab as fl\n"
        "def problem(n: int):\n"
        "    m = fl.Model()\n"
        "    m.add(m.binary('x', range(n))(range(n)) <= (1 if n < 5 else 2))\n"
        "    return m\n"
    )
    command = ("discover", model, "--set", "n=2..3", "--from-scratch", "--jobs", 1)
    found = cli(*command, "-o", tmp_path / "found.py", "--json").data
    assert (found["families"], found["unexplained_count"]) == ([], 2)
    assert [(r["formula"], r["instance"][-3:]) for r in found["refuted"]] == [("x(S) <= 1", "n=5")]
    assert found["final_instances"] == {"n = 5 or 6": 2}
    assert "fl.Family" not in (tmp_path / "found.py").read_text("utf-8")
    assert "Refuted: x(S) <= 1" in cli(*command).out


def test_what_cannot_be_tested_is_said():
    def instances(n, mode):
        return cube(range([2, 3, 4][n]), 1)

    found = fl.discover(instances, fl.Grid(n=[0, 1], mode=["a", "b"]), from_scratch=True, jobs=1)
    first, second = found.to_json()["untested"]
    assert first == "other values of mode"
    assert "n = 3 or 4, with IndexError" in second
    assert "has had no final test" in str(found)


def test_listed_vectors_also_get_smaller_and_finer_entries(cli):
    # 4 s + y[i] >= 1 is valid as long as no right-hand side is below 1/4.
    command = ("discover", "mixing", "--set", "rhs=1/2,1/3;1/4,3/4", "--from-scratch", "--json")
    found = cli(*command, "--jobs", 1).data
    assert "4 s + y(v) >= 1" not in [family["formula"] for family in found["families"]]


def test_a_model_of_which_no_statement_can_be_made(cli):
    command = ("discover", "lot-sizing", "--set", "demands=1,2;2,3,4", "--from-scratch")
    assert cli(*command, "--jobs", 1, "--json").data["sizes"][-1]["classes"] == 7


@pytest.mark.parametrize(
    "make",
    [
        lambda: fl.Hypergraphs(30, min_nodes=30),
        lambda: fl.Hypergraphs(10**6, min_nodes=10**6, max_edges=1),
        lambda: fl.Hypergraphs(12, min_nodes=12, max_size=3, clutters=True),
        lambda: fl.Digraphs(30, min_nodes=30, tournaments=True),
        lambda: fl.Digraphs(10**5, min_nodes=10**5, max_arcs=1),
        lambda: fl.Graphs(30, min_nodes=30),
        lambda: fl.Graphs(3, random_graphs=5, random_nodes=10**6),
        lambda: fl.Vectors(10**9, min_length=10**9),
        lambda: fl.Vectors(9000, min_length=9000),
        lambda: fl.Vectors(2, range(10**30)),
        lambda: fl.Grid(h=fl.Hypergraphs(30, min_nodes=30), k=[1]),
    ],
)
def test_a_hopeless_range_is_refused_before_its_first_member(make):
    with pytest.raises(fl.LimitError, match="too large"):
        next(iter(make()))


def test_a_range_of_many_nodes_and_few_edges_is_not_refused():
    assert len([*fl.Hypergraphs(30, min_nodes=30, max_edges=2, min_size=2, max_size=2)]) == 4
    with pytest.raises(fl.LimitError, match="to learn from"):
        fl.discover(lambda n: pytest.fail("it was built"), range(10**12))
