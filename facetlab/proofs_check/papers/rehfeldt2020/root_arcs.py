"""Rehfeldt, Franz and Koch (2020), section 3.2: the arcs out of the root in ESA and ESA⁺."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.numbers import Coordinates, coordinates
from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.models.instances import described
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import ConnectedSubgraph
from facetlab.proofs_check.conjectures.assertions import Assertion, Failure, each
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import HUBS
from facetlab.proofs_check.papers.rehfeldt2020.unrooted import (
    SAMPLED,
    Weights,
    failure,
    objective,
    optima,
    weightings,
)
from facetlab.solver.relaxation import Relaxation

PAPER = formulations.PAPER.continued().section(graphs=HUBS, reading=SAMPLED)
claim = PAPER.claim


def can_enter_at(amount: Callable[[Any, Any], Any]) -> Assertion:
    """For each node v, asking for that `amount` on the arc from r to v keeps the projection of ESA."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        esa = Relaxation(problem, "esa")
        whole, shadow = esa.extended(), esa.projection()
        for (v,) in up_to_symmetry(
            problem.graph, subsets(problem.nodes, 1, 1), lambda S: [("v", S)]
        ):
            entry = whole.space.term(Variable("y", ("r", v))) == amount(problem, v)
            kept = Polytope.of_rows([*whole.stated, ("", entry)], whole.space)
            outside = shadow.point_outside(kept.project(problem.variables))
            yield outside and Failure(
                f"No arc values with {entry} belong to this point of ESA.",
                described(problem).spelled(outside.point),
                outside.inequality,
                lambda verdict: not verdict.is_valid,
                shadow,
            )

    return assertion


claim(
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
        return failure(
            f"This optimal point of ESA⁺ is outside ESA: {face.space.spelled(point)}.", p
        )._replace(
            inequality=Expression(terms).compare(row.sense, row.rhs),
            shown_by=lambda verdict: not verdict.is_valid,
            instance=face,
        )
    return same_bound(problem, p, objective(problem, p).value(values))


def same_bound(problem: ConnectedSubgraph, p: Weights, plus: Any) -> Failure | None:
    plain = optima("esa", problem.graph, p)[0]
    reason = f"The LP value of ESA⁺ is {plus}, and that of ESA is {plain}."
    return None if plus == plain else failure(reason, p)


def same_bounds(facts: Facts) -> Iterator[Failure | None]:
    problem = facts.problem
    for p in weightings(problem, 4):
        plus = Relaxation(problem, "esa+", maximize=objective(problem, p))
        yield same_bound(problem, p, plus.bound())


SMALL = PAPER.section(graphs=Graphs(5, connected=True, max_edges=6))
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
claim("cor-14", "ESA and ESA⁺ have the same bound.", same_bounds)
