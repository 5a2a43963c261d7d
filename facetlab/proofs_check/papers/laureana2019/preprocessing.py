"""Laureana (2019), section 4.6.1: deciding v-connection by a Steiner tree, a flow or a program.

The dummy node of cluster i, which the thesis calls t_i, is numbered n + i.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.problems import IntegerProgram, SteinerTree
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.laureana2019 import trees
from facetlab.proofs_check.papers.laureana2019.trees import NOT_V_CONNECTED, V_CONNECTED, Clustered
from facetlab.proofs_check.papers.paper import fewest, nodes
from facetlab.solver.solve import solve


def dummies(problem: Clustered) -> dict[int, frozenset[Any]]:
    """Each t_i with its cluster."""
    return dict(enumerate(problem.clusters, len(problem.nodes)))


def steiner_problem(problem: Clustered, v: Any) -> SteinerTree:
    """The v-ST problem."""
    links = [(u, t) for t, cluster in dummies(problem).items() for u in cluster]
    return SteinerTree(nx.Graph([*problem.edges, *links]), [v, *dummies(problem)])


def fewest_edges(problem: Clustered, v: Any) -> int:
    """The optimum of the v-ST problem, by enumeration."""
    return fewest(steiner_problem(problem, v))


def capacities(problem: Clustered) -> dict[tuple[Any, Any], int]:
    """The arcs of the network."""
    arcs = dict.fromkeys(problem.graph.to_directed().edges, len(problem.clusters))
    return arcs | {(u, t): 1 for t, cluster in dummies(problem).items() for u in cluster}


def has_flow(problem: Clustered, v: Any) -> bool:
    """The answer to the v-flow problem, by a maximum flow for each choice of nodes."""
    network, sinks = nx.DiGraph(), dummies(problem)
    network.add_weighted_edges_from(((*a, c) for a, c in capacities(problem).items()), "capacity")
    network.add_edges_from(product(sinks, ["sink"]), capacity=1)
    return any(
        nx.maximum_flow_value(network.subgraph([*chosen, *sinks, "sink"]), v, "sink") == len(sinks)
        for chosen in product(*problem.clusters)
        if v in chosen
    )


def flow_program(problem: Clustered, v: Any) -> IntegerProgram:
    """(4.15)-(4.22)."""
    k, capacity = len(problem.clusters), capacities(problem)
    flows = {Variable("x", arc): (0, most) for arc, most in capacity.items()}
    x = {arc: Expression({variable: 1}) for arc, variable in zip(capacity, flows)}
    y = problem.y

    def entering(u: Any) -> Expression:
        return total(x[arc] for arc in x if arc[1] == u)

    def surplus(u: Any) -> Expression:
        return total(x[arc] for arc in x if arc[0] == u) - entering(u)

    rows = [
        y[v] == 1,
        *(y(cluster) == 1 for cluster in problem.clusters),
        surplus(v) == k,
        *(surplus(u) == 0 for u in problem.others({v})),
        *(surplus(t) == -1 for t in dummies(problem)),
        *(k * y[u] >= entering(u) for u in problem.nodes),
    ]
    return IntegerProgram(flows | dict.fromkeys(y.variables.values(), (0, 1)), rows, flows)


def program_is_feasible(facts: Facts, v: Any) -> bool:
    facts.by_solver = True
    return solve(flow_program(facts.problem, v)).status != "infeasible"


def answers(expected: bool, question: Callable[[Facts, Any], bool], when: Any = None) -> Assertion:
    """The `question` has the `expected` answer for v. A failure shows if a solution holds v."""

    def test(facts: Facts, v: Any) -> Failure | None:
        if question(facts, v) == expected:
            return None
        reason = f"The answer is {'no' if expected else 'yes'}."
        return Failure(reason, f"v = {v}", facts.problem.y[v] <= 0)

    return each(nodes, test, when)


PAPER = trees.ANY.continued(graphs=Graphs(5, connected=True))


def decides(name: str, answer: str, question: Callable[[Facts, Any], bool]) -> None:
    """Add both directions of "G is v-connected if and only if `answer`"."""
    PAPER.claim(
        f"{name}:if",
        f"G is v-connected if {answer}.",
        answers(False, question, NOT_V_CONNECTED),
    )
    PAPER.claim(
        f"{name}:only-if",
        f"G is v-connected only if {answer}.",
        answers(True, question, V_CONNECTED),
    )


PAPER.claim(
    "lemma-4.6.1",
    "A Steiner tree for v and the dummy nodes has at least 2k - 1 edges.",
    answers(True, lambda f, v: fewest_edges(f.problem, v) >= 2 * len(f.problem.clusters) - 1),
)
decides(
    "prop-4.6.2",
    "the smallest such tree has 2k - 1 edges",
    lambda f, v: fewest_edges(f.problem, v) == 2 * len(f.problem.clusters) - 1,
)
decides(
    "prop-4.6.3",
    "v can send a unit to each dummy node through one node of each cluster",
    lambda f, v: has_flow(f.problem, v),
)
decides("cor-4.6.4", "the program (4.15)-(4.22) is feasible", program_is_feasible)
