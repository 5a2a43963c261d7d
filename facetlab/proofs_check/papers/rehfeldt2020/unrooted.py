"""Rehfeldt, Franz and Koch (2020), section 3: the relaxations of NCut, ESA and ESA⁺."""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.algebra.numbers import Coordinates, coordinates, dot
from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.connected_subgraph import Indegree
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import ConnectedSubgraph
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, example
from facetlab.proofs_check.conjectures.strength import (
    contained,
    hull,
    no_gap,
    not_contained,
    relaxed,
)
from facetlab.proofs_check.papers.paper import lower_bounds
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import HUBS, HUBS_AND_LEAF, around_cube
from facetlab.solver.relaxation import Relaxation

PAPER = formulations.PAPER.continued()
claim = PAPER.claim
Weights = dict[Any, int]


SAMPLED = (
    "The weights are the normals of the hull's facets, those perturbed, and seeded random ones."
)
GAPS = PAPER.section(graphs=HUBS, reading=SAMPLED)


def weightings(problem: ConnectedSubgraph, count: int = 12) -> Iterator[Weights]:
    """`count` of each kind. A gap, if there is one, shows at a normal."""
    rng = random.Random(repr(problem.edges))
    normals = [row[1:] for row in hull(problem).facet_rows if sum(a < 0 for a in row) > 1]
    normals = sorted(normals, key=lambda row: -sum(map(bool, row)))[:count]
    for normal in normals:
        yield {v: -a for v, a in zip(problem.nodes, normal)}
        yield {v: rng.randint(-2, 2) - 5 * a for v, a in zip(problem.nodes, normal)}
    for _ in range(count):
        yield {v: rng.randint(-3, 3) for v in problem.nodes}


def objective(problem: ConnectedSubgraph, p: Weights) -> Expression:
    return total(p[v] * problem.x[v] for v in problem.nodes)


@lru_cache(maxsize=1000)
def _vertices(name: str, nodes: Any, edges: Any) -> list[Coordinates]:
    graph = nx.empty_graph(nodes)
    graph.add_edges_from(edges)
    return Relaxation(ConnectedSubgraph(graph), name).projection().vertices()


def optima(name: str, graph: nx.Graph, p: Weights) -> tuple[Any, list[Coordinates]]:
    """v_LP, and the optimal vertices of the projected relaxation."""
    nodes = tuple(sorted(graph))
    values = {
        x: dot(x, map(p.__getitem__, nodes)) for x in _vertices(name, nodes, tuple(graph.edges))
    }
    best = max(values.values())
    return best, [x for x in values if values[x] == best]


def weights_text(p: Weights) -> str:
    return f"weights {witness_text(tuple(p.values()))}"


def invariant(name: str, least: int) -> Assertion:
    """Contracting adjacent nodes that weigh at least `least` keeps the bound."""

    def pairs(problem: ConnectedSubgraph) -> Iterator[tuple[Any, Any, Weights]]:
        """Each weighting, and the same with both nodes raised to `least`."""
        samples, every = list(weightings(problem)), combinations(problem.nodes, 2)
        for u, v in up_to_symmetry(problem.graph, every, lambda pair: [("pair", pair)]):
            for p in samples:
                raised = p | {end: max(p[end], least) for end in (u, v)}
                yield from [(u, v, p)] if raised == p else [(u, v, p), (u, v, raised)]

    def test(facts: Facts, witness: Any) -> Failure | None:
        graph, (u, v, p) = facts.problem.graph, witness
        merged = nx.contracted_nodes(graph, u, v, self_loops=False)
        before, after = optima(name, graph, p)[0], optima(name, merged, p | {u: p[u] + p[v]})[0]
        reason = f"Contracting {u} and {v} takes the bound from {before} to {after}."
        return None if before == after else Failure(reason, weights_text(p))

    hypotheses = {
        "the two nodes are adjacent": lambda problem, w: problem.graph.has_edge(*w[:2]),
        "both are positive" if least == 1 else f"both weigh at least {least}": (
            lambda _, w: min(w[2][end] for end in w[:2]) >= least
        ),
    }
    return each(pairs, test, hypotheses)


def few_gaining(problem: ConnectedSubgraph) -> Iterator[Any]:
    for T in up_to_symmetry(problem.graph, subsets(problem.nodes, 0, 3), lambda T: [("T", T)]):
        yield {problem.x.variables[t] for t in T}


GAPS.claim(
    "prop-9", "Contracting adjacent positive nodes keeps the bound of NCut.", invariant("ncut", 1)
)
GAPS.claim(
    "prop-10",
    "With at most two positive nodes, NCut has no gap.",
    no_gap("ncut", few_gaining, {"at most two nodes are positive": lambda _, T: len(T) <= 2}),
    reading="Each case is a set of positive nodes, and covers all weights at once.",
)


def whole_at_positive(facts: Facts, p: Weights) -> Failure | None:
    problem = facts.problem
    positive = [problem.place[v] for v in p if p[v] > 0]
    bound, points = optima("esa", problem.graph, p)
    if any(all(x[i] in (0, 1) for i in positive) for x in points):
        return None
    return Failure(
        f"Every point with the LP value {bound} is fractional at a positive node.", weights_text(p)
    )


GAPS.claim(
    "lemma-15",
    "With at most three positive nodes, some optimal point of ESA is integral on them.",
    each(
        lambda problem: weightings(problem, 100),
        whole_at_positive,
        {"at most three nodes are positive": lambda _, p: sum(a > 0 for a in p.values()) <= 3},
    ),
    graphs=HUBS_AND_LEAF,
)
GAPS.claim(
    "prop-16",
    "Contracting adjacent nodes of weight at least 0 keeps the bound of ESA.",
    invariant("esa", 0),
)
claim(
    "thm-17",
    "If the independence number is at most 3, the projection of ESA is integral.",
    contained("esa", hull),
    graphs=around_cube(Graphs(6), "all graphs to 6 nodes"),
    assumes=formulations.independence_at_most(3),
)


def indegree_polyhedron(problem: ConnectedSubgraph) -> Polytope:
    """Q', (89)."""
    members = [*Indegree.members(problem), *lower_bounds(problem)]
    return Polytope.of_rows(
        (("", row) for row in dict.fromkeys(m.inequality() for m in members)), problem
    )


INCLUSIONS = GAPS.section(reading="")
INCLUSIONS.claim(
    "prop-18", "ESA projects into the relaxation of NCut.", contained("esa", relaxed("ncut"))
)
INCLUSIONS.claim(
    "prop-19",
    "ESA projects into the polyhedron of the indegree inequalities.",
    contained("esa", indegree_polyhedron),
)
INCLUSIONS.claim(
    "thm-20",
    "ESA projects into the intersection of the two.",
    contained("esa", relaxed("ncut-indegree")),
)

STRICT = PAPER.section(
    graphs=example("0-4,1-4,2-3,2-4,3-4"),
    reading="facetlab compare connected-subgraph finds the example. It has a point in the intersection.",
)
for name in ("prop-18", "prop-19", "thm-20"):
    STRICT.claim(
        f"{name}:strict",
        "The inclusion can be strict.",
        not_contained("ncut-indegree", relaxed("esa")),
    )


# Section 3.2: the arcs out of the root in ESA and ESA⁺


def can_enter_at(amount: Callable[[Any, Any], Any]) -> Assertion:
    """For each node v, asking for that `amount` on the arc from r to v keeps the projection of ESA."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        esa = Relaxation(problem, "esa")
        whole, shadow = esa.extended(), esa.projection()
        for v in up_to_symmetry(problem.graph, problem.nodes, lambda v: [("v", [v])]):
            entry = whole.space.term(Variable("y", ("r", v))) == amount(problem, v)
            kept = Polytope.of_rows([*whole.stated, ("", entry)], whole.space)
            outside = shadow.point_outside(kept.project(problem.variables))
            yield outside and Failure.violated(
                f"No arc values with {entry} belong to this point of ESA.",
                facts.space.spelled(outside.point),
                outside.inequality,
                shadow,
            )

    return assertion


GAPS.claim(
    "lemma-12",
    "An optimal point of ESA can be rerouted so that any one node gets all its value from the root.",
    can_enter_at(lambda problem, v: problem.x[v]),
    graphs=Graphs(5, connected=True),
    reading="Each case is a node, and covers all weights at once: every point is optimal for some.",
)


class Optimum(NamedTuple):
    """A vertex of the optimal `face` of ESA⁺ for the weights `p`, beside the polyhedron `esa`."""

    p: Weights
    face: Polytope
    point: Coordinates
    esa: Polytope


def optimal_vertices(problem: ConnectedSubgraph) -> Iterator[Optimum]:
    """If those that are minimal lie in ESA then all minimal points do, as averages of them."""
    esa = Relaxation(problem, "esa").extended()
    for p in weightings(problem, 3):
        plus = Relaxation(problem, "esa+", maximize=objective(problem, p))
        whole = plus.extended()
        face = Polytope.of_rows(
            [*whole.stated, ("", objective(problem, p) == plus.bound())], whole.space
        )
        yield from (Optimum(p, face, point, esa) for point in face.vertices())


def is_minimal(_: ConnectedSubgraph, optimum: Optimum) -> bool:
    """Whether no other optimal point lies below it."""
    space = optimum.face.space
    caps = [("", space.term(z) <= a) for z, a in zip(space.column, optimum.point)]
    below = Polytope.of_rows([*optimum.face.stated, *caps], space)
    lowest = below.lowest((0, *[1] * len(caps)))
    return lowest is not None and coordinates(lowest) == optimum.point


def is_optimal_for_esa(facts: Facts, optimum: Optimum) -> Failure | None:
    problem, (p, face, point, esa) = facts.problem, optimum
    values = dict(zip(face.space.column, point))
    for row in (row for _, row in esa.stated if row.violation(values) > 0):
        terms = {z: c for z, c in row.terms.items() if z in values}
        reason = f"This optimal point of ESA⁺ is outside ESA: {face.space.spelled(point)}."
        return Failure.violated(
            reason, weights_text(p), Expression(terms).compare(row.sense, row.rhs), face
        )
    return same_bound(problem, p, objective(problem, p).value(values))


def same_bound(problem: ConnectedSubgraph, p: Weights, plus: Any) -> Failure | None:
    plain = optima("esa", problem.graph, p)[0]
    reason = f"The LP value of ESA⁺ is {plus}, and that of ESA is {plain}."
    return None if plus == plain else Failure(reason, weights_text(p))


def same_bounds(facts: Facts) -> Iterator[Failure | None]:
    problem = facts.problem
    for p in weightings(problem, 4):
        plus = Relaxation(problem, "esa+", maximize=objective(problem, p))
        yield same_bound(problem, p, plus.bound())


SMALL = GAPS.section(graphs=Graphs(5, connected=True, max_edges=6))
SMALL.claim(
    "lemma-13",
    "Every minimal optimal point of ESA⁺, with 0 on the missing arcs, is an optimal point of ESA.",
    each(optimal_vertices, is_optimal_for_esa, {"the point is minimal": is_minimal}),
    reading="An optimal point is a minimal one, as the proof lays down at its start: no other "
    f"optimal point lies below it. {SAMPLED}",
)
SMALL.claim(
    "lemma-13:repaired",
    "If no weight is 0, that holds for every optimal point of ESA⁺, minimal or not.",
    each(optimal_vertices, is_optimal_for_esa, {"no weight is 0": lambda _, o: all(o.p.values())}),
    reading=f"This is a variant: the lemma itself needs no repair. {SAMPLED}",
)
GAPS.claim("cor-14", "ESA and ESA⁺ have the same bound.", same_bounds)
