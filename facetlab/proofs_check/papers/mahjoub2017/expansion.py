"""Mahjoub (2017), section 3.1.1: an inequality of the reduced graph G' expands to one of G."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.enumeration.combinatorics import quotient
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.k_node_connected import FNodePartition, NodePartition, SPNodePartition
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.assertions import each, valid
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.mahjoub2017 import CITATION, configurations as make
from facetlab.proofs_check.papers.mahjoub2017.multigraph_cuts import (
    Solution,
    contracted,
    is_fractional,
    solution_text,
)
from facetlab.proofs_check.papers.mahjoub2017.operations import THETA2, THETA3, Step, points

Network = KNodeConnected


class Found(NamedTuple):
    """A `member` of a family on G', with its `row`. θ1 and contracting `W` made `reduced` of `y`."""

    y: Solution
    W: frozenset[Any]
    reduced: Solution
    member: Any
    row: Inequality

    def __repr__(self) -> str:
        return f"{self.member!r}; W = {witness_text(self.W)}; y = ({solution_text(self.y)})"


def graphs(_: int) -> Iterator[nx.Graph]:
    """K4 and K5, where only θ1 applies, and graphs with a clique and one further edge at it."""
    yield from (make.marked(nx.complete_graph(k + 2), k, ()) for k in (2, 3))
    for graph in (*make.with_a_clique(2, 5), *make.with_a_clique(3, 5)):
        k, W = graph.graph["k"], graph.graph["W"]
        absent = (e for e in combinations(graph, 2) if not graph.has_edge(*e) and W & {*e})
        for edge in up_to_symmetry(graph, absent, lambda e: [("edge", e), ("W", W)]):  # noqa: B023
            yield make.marked(nx.Graph([*graph.edges, edge]), k, W, graph.graph["ones"])


def reductions(p: Network) -> Iterator[tuple[Solution, frozenset[Any], Solution]]:
    """Each fractional extreme point y up to symmetry, with W and y', if G' is smaller and simple."""
    W = p.graph.graph["W"]
    fractional = filter(is_fractional, points(p))
    for y in up_to_symmetry(p.graph, fractional, lambda y: [(str(y[e]), e.name) for e in y]):
        step = Step({e: a for e, a in y.items() if a}, W)
        left = Network(nx.Graph(e.name for e in step.x), p.k)
        if not W or any(all(test(left, step) for test in θ.values()) for θ in (THETA2, THETA3)):
            reduced = contracted(*step)
            if len({frozenset(e[:2]) for e in reduced}) == len(reduced) < len(y):
                yield y, W, reduced


@lru_cache(maxsize=64)
def members(family: Any, edges: tuple[Any, ...], k: int) -> list[tuple[Any, Inequality]]:
    return [(m, m.inequality()) for m in family.members(Network(nx.Graph(edges), k))]


def found_in(*families: Any) -> Callable[[Network], Iterator[Found]]:
    """The members of the `families` on each reduced graph. The lemmas ask for three parts or more."""

    def witnesses(p: Network) -> Iterator[Found]:
        for y, W, reduced in reductions(p):
            edges = tuple(sorted(tuple(sorted(e[:2])) for e in reduced))
            for member, row in (pair for f in families for pair in members(f, edges, p.k)):
                if len(member.parts) >= 3:
                    yield Found(y, W, reduced, member, row)

    return witnesses


def coefficients(found: Found) -> dict[Any, Any]:
    """a', by the names that the edges of G' have in G."""
    a = {frozenset(x.indices): c for x, c in found.row.terms.items()}
    return {e.name: a.get(frozenset(e[:2]), 0) for e in found.reduced}


def expanded(p: Network, found: Found) -> Inequality:
    """a' on the edges of G'. Any other edge between two parts weighs 1, or is lifted as in (2.11)."""
    parts, a = found.member.parts, coefficients(found)
    part = {v: i for i, nodes in enumerate(parts) for v in nodes}
    part |= {v: part[min(found.W)] for v in found.W if min(found.W) in part}
    for u, v in (e for e in p.edges if e not in a and part.get(e[0]) != part.get(e[1])):
        if not isinstance(found.member, SPNodePartition):
            a[u, v] = 1
        elif u in part and v in part:
            skeleton = quotient(found.member.crossing, parts)
            a[u, v] = nx.shortest_path_length(skeleton, part[u], part[v])
    return Expression({Variable("x", edge): c for edge, c in a.items()}) >= found.row.rhs


def violated_in_reduced(p: Network, found: Found) -> bool:
    a = coefficients(found)
    return sum(a[e.name] * value for e, value in found.reduced.items()) < found.row.rhs


def stays_violated(facts: Facts, found: Found) -> Failure | None:
    row = expanded(facts.problem, found)
    if row.violation({Variable("x", e.name): a for e, a in found.y.items()}) > 0:
        return None
    return Failure("y satisfies the expanded inequality.", repr(found), row)


READING = (
    "G is simple. G' comes from a fractional extreme point y by θ1 and at most one contraction. Only "
    "contractions that make no parallel edges are tested, so θ4 is not."
)
PAPER = CITATION.continued(
    instances=lambda graph: Network(graph, graph.graph["k"]),
    graphs=Constructed(
        "K4, K5, and graphs of up to 5 nodes with a node made a clique and one edge added,",
        graphs,
        7,
    ),
    measures=lambda p, found: {"family": found.member.name, "|W|": len(found.W)},
    reading=READING,
)
PARTITIONS = found_in(NodePartition, FNodePartition)
VIOLATED = {"y' violates the inequality of G'": violated_in_reduced}
PAPER.claim(
    "lemma-7:valid",
    "A node-partition or F-node-partition inequality of G' expands to a valid inequality of G.",
    valid(
        PARTITIONS,
        lambda p, found: expanded(p, found),
        {"Z holds no contracted node": lambda p, found: found.W.isdisjoint(found.member.deleted)},
    ),
    reading=f"{READING} A deleted edge from Z to a part counts as one of δ_G(π).",
    superfluous={
        "Z holds no contracted node": "Only larger instances are likely to need it. It matters where "
        "deleting all of W costs more connectivity than deleting one node, as in the counterexample "
        "to Lemma 5, which has k = 4 and 12 nodes."
    },
)
PAPER.claim(
    "lemma-7:violated",
    "If y' violates such an inequality of G', then y violates its expansion.",
    each(PARTITIONS, stays_violated, VIOLATED),
)
PAPER.claim(
    "lemma-8",
    "If y' violates an SP-node-partition inequality of G', then y violates its lifting to G.",
    each(found_in(SPNodePartition), stays_violated, VIOLATED),
)
