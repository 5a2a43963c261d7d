"""Rehfeldt, Franz and Koch (2020), section 3: the relaxations of NCut and ESA."""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, total
from facetlab.algebra.numbers import Point, dot
from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.isomorphism import canonical_form, up_to_symmetry
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.connected_subgraph import Indegree
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import ConnectedSubgraph
from facetlab.proofs_check.assertions import TRIVIAL, Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import rehfeldt2020
from facetlab.proofs_check.papers.paper import lower_bounds
from facetlab.proofs_check.ranges import Constructed, Graphs, example
from facetlab.proofs_check.strength import contained, hull, no_gap, not_contained, relaxed
from facetlab.solver.relaxation import Relaxation

PAPER = rehfeldt2020.PAPER.continued()
claim = PAPER.claim
Weights = dict[Any, int]


def with_gaps(max_nodes: int) -> Iterator[nx.Graph]:
    """Few small graphs have a gap. Those in which each of many nodes sees two or three hubs do."""
    graphs = list(Graphs(min(max_nodes, 5), connected=True))
    for count in range(3, max_nodes - 2):
        for stars in combinations_with_replacement(subsets(range(3), 2), count):
            graph = nx.Graph([(hub, v) for v, star in enumerate(stars, 3) for hub in star])
            graphs += [graph] if len(set(stars)) >= 3 else []
    return iter({canonical_form(graph): graph for graph in graphs}.values())


SAMPLED = (
    "The weights are the normals of the hull's facets, those perturbed, and seeded random ones."
)
GAPS = PAPER.section(
    graphs=Constructed("connected graphs to 5 nodes, and nodes around three hubs,", with_gaps, 7),
    reading=SAMPLED,
)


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
def _vertices(name: str, nodes: Any, edges: Any) -> list[Point]:
    graph = nx.empty_graph(nodes)
    graph.add_edges_from(edges)
    return Relaxation(ConnectedSubgraph(graph), name).projection().vertices()


def optima(name: str, graph: nx.Graph, p: Weights) -> tuple[Any, list[Point]]:
    """v_LP, and the optimal vertices of the projected relaxation."""
    nodes = tuple(sorted(graph))
    values = {
        x: dot(x, map(p.__getitem__, nodes)) for x in _vertices(name, nodes, tuple(graph.edges))
    }
    best = max(values.values())
    return best, [x for x in values if values[x] == best]


def failure(reason: str, p: Weights) -> Failure:
    return Failure(reason, f"weights {witness_text(tuple(p.values()))}", TRIVIAL, bool)


def invariant(name: str, least: int) -> Assertion:
    """Contracting adjacent nodes that weigh at least `least` keeps the bound."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem: Any = facts.problem
        for u, v in up_to_symmetry(problem.graph, problem.edges, lambda edge: [("edge", edge)]):
            graph = nx.contracted_nodes(problem.graph, u, v, self_loops=False)
            for p in weightings(problem):
                p |= {end: max(p[end], least) for end in (u, v)}
                before, after = (
                    optima(name, problem.graph, p)[0],
                    optima(name, graph, p | {u: p[u] + p[v]})[0],
                )
                reason = f"Contracting {u}-{v} takes the bound from {before} to {after}."
                yield None if before == after else failure(reason, p)

    return assertion


def few_gaining(problem: ConnectedSubgraph) -> Iterator[Any]:
    for T in up_to_symmetry(problem.graph, subsets(problem.nodes, 0, 2), lambda T: [("T", T)]):
        yield {problem.x.variables[t] for t in T}


GAPS.claim(
    "prop-9", "Contracting adjacent positive nodes keeps the bound of NCut.", invariant("ncut", 1)
)
GAPS.claim(
    "prop-10",
    "With at most two positive nodes, NCut has no gap.",
    no_gap("ncut", few_gaining),
    reading="Each case is a set of positive nodes, and covers all weights at once.",
)


def optima_extend(applies: Callable[[Any], bool]) -> Assertion:
    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem: Any = facts.problem
        rows = Relaxation(problem, "esa").extended().stated
        for p in (p for p in weightings(problem, 3) if applies(p.values())):
            plus = Relaxation(problem, "esa+", maximize=objective(problem, p))
            whole = plus.extended()
            face = Polytope.of_rows(
                [*whole.stated, ("", objective(problem, p) == plus.bound())], whole.space
            )
            kept = [(label, _within(row, whole)) for label, row in rows]
            outside = face.point_outside(Polytope.of_rows(kept, whole.space))
            yield outside and Failure(
                f"This optimal point of ESA⁺ is outside ESA: {whole.space.spelled(outside.point)}.",
                failure("", p).witness,
                outside.inequality,
                lambda v: not v.is_valid,
                face,
            )

    return assertion


def _within(row: Any, polytope: Polytope) -> Any:
    """`row` with 0 for the variables that `polytope` lacks."""
    terms = {v: c for v, c in row.terms.items() if v in polytope.space.column}
    return Expression(terms).compare(row.sense, row.rhs)


SMALL = GAPS.section(graphs=Graphs(5, connected=True, max_edges=7))
SMALL.claim(
    "lemma-13",
    "Every optimal point of ESA⁺ is one of ESA.",
    optima_extend(lambda weights: max(weights) > 0),
    reading=f"{SAMPLED} Some weight is positive. The proof considers only minimal optimal points, "
    "which the statement does not say.",
)
SMALL.claim("lemma-13:repaired", "That holds if no weight is 0.", optima_extend(all))


def same_bounds(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    for p in weightings(problem, 4):
        plus, plain = (
            Relaxation(problem, "esa+", maximize=objective(problem, p)).bound(),
            optima("esa", problem.graph, p)[0],
        )
        yield None if plus == plain else failure(f"The bounds are {plus} and {plain}.", p)


def whole_at_positive(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    for p in weightings(problem, 100):
        positive = [problem.place[v] for v in p if p[v] > 0]
        if len(positive) <= 3:
            whole = any(
                all(x[i] in (0, 1) for i in positive) for x in optima("esa", problem.graph, p)[1]
            )
            yield None if whole else failure("Every optimum is fractional at a positive node.", p)


GAPS.claim("cor-14", "ESA and ESA⁺ have the same bound.", same_bounds)
GAPS.claim(
    "lemma-15",
    "With at most three positive nodes, some optimal point of ESA is integral on them.",
    whole_at_positive,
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
    graphs=Graphs(6, max_independence=3),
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
