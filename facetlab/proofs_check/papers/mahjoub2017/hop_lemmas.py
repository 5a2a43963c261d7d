"""Mahjoub (2017), Lemmas 9 and 10, and section 6.1.2: deleting nodes, double cuts, and separation."""

import random
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
from networkx.algorithms.flow import edmonds_karp

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.hop_constrained import (
    DoubleCut,
    NodePathCut,
    PathCut,
    StCut,
    StNodeCut,
    counted_once,
)
from facetlab.models.instances import described
from facetlab.proofs_check.conjectures.assertions import each, valid
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import complete_graphs
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.mahjoub2017.hop_inequalities import (
    Network,
    deletable,
    networks,
    short_double_cuts,
    without,
)

PAPER = CITATION.continued(instances=networks((1, 2)), graphs=complete_graphs(6))


def facets_without(p: Network) -> Iterator[tuple[Any, Inequality]]:
    """Each Z, with the equations and facets of the problem on G - Z. They imply all that is valid."""
    for Z in filter(None, deletable(p)):
        hull = without(p, Z).polytope(symmetry=False)
        yield from ((Z, row) for row in (*hull.equations(), *hull.facets()))


PAPER.claim(
    "lemma-9",
    "An inequality that is valid for k - |Z| paths in G - Z, for demands that avoid Z, is valid for k "
    "paths in G.",
    valid(facets_without, lambda p, witness: witness[1]),
    measures=lambda p, witness: {"|Z|": len(witness[0])},
    reading="The lemma's wording goes from G to G - Z, with a right-hand side α(k) that it leaves "
    "open. It is read in the direction in which the sentence before it argues and section 5.2 uses "
    "it. D' is all the demands that avoid Z, since fewer have fewer valid inequalities.",
)


def summands(cut: DoubleCut) -> list[Inequality]:
    """The path cut, the two cuts, and the sum of the bounds on Ē. (5.31) adds these, and 1."""
    p, (one, two, V1, *_), layers = cut.problem, cut.parts, cut.layers
    skipping = [e for i, V in enumerate(layers) for U in layers[i + 2 :] for e in p.between(V, U)]
    shores = [p.delta(W, p.others(W, cut.deleted)) for W in (one | two, V1)]
    others = [edge for edge in counted_once(p, layers, 0) if edge not in cut.F]
    bounds = p.x(others) - p.x(cut.F) >= -len(cut.F)
    return [*(p.x(edges) >= cut.k for edges in (skipping, *shores)), bounds]


def same_inequality(facts: Facts, cut: DoubleCut) -> Failure | None:
    b, *a = map(sum, zip(*map(facts.space.row, summands(cut))))
    if [b - 1, *a] == [2 * c for c in facts.space.row(cut.inequality())]:
        return None
    reason = f"(5.31) is {facts.space.inequality((b - 1, *a))}, which is not twice this inequality."
    return Failure(reason, repr(cut), cut.inequality(), member=cut)


@lru_cache(maxsize=1)
def solutions(p: Network) -> np.ndarray:
    """The rows (1, x)."""
    return np.insert(p.points(), 0, 1, axis=1).astype(np.int16)


def tight_by_one_slack(facts: Facts, cut: DoubleCut) -> Failure | None:
    p = facts.problem
    rows = np.array([facts.space.row(row) for row in (cut.inequality(), *summands(cut))], np.int16)
    own, *slacks = rows @ solutions(p).T
    listed = (np.max(slacks, axis=0) == 1) & (np.count_nonzero(slacks, axis=0) == 1)
    wrong = np.flatnonzero((own == 0) != listed)
    if not wrong.size:
        return None
    reason = f"The conditions misjudge {p.describe(solutions(p)[wrong[0], 1:].tolist())}."
    return Failure(reason, repr(cut), cut.inequality(), member=cut)


PAPER.claim(
    "lemma-10:form",
    "A double cut inequality with i0 = 0 can be written as (5.31).",
    each(short_double_cuts, same_inequality),
)
PAPER.claim(
    "lemma-10:tight",
    "(5.13) is tight exactly if one of the four summands of (5.31) has slack 1 and the others none.",
    each(short_double_cuts, tight_by_one_slack),
    instances=networks((1, 2), hops=[3]),
    reading="The summands are the path cut, the two cuts and the bounds on Ē. A solution is an "
    "integral one, as in the proof and in Theorem 27.",
)


# Separating the basic inequalities for L = 3 by maximum flows. The running times are not tested.

Weights = tuple[int, ...]
CUTS, NODE_CUTS = (StCut, PathCut), (StNodeCut, NodePathCut)


def weights(p: Network, values: Iterable[int], most: int) -> Iterator[Weights]:
    """All the vectors with these `values`, or `most` seeded ones if there are more."""
    listed, rng = list(values), random.Random(p.k)
    if len(listed) ** len(p.edges) <= most:
        return product(listed, repeat=len(p.edges))
    return (tuple(rng.choices(listed, k=len(p.edges))) for _ in range(most))


@lru_cache(maxsize=2)
def system(p: Network, families: Any) -> np.ndarray:
    members = (member for family in families for member in family.members(p))
    rows = {described(p).row(member.inequality()) for member in members}
    return np.array(sorted(rows)).reshape(-1, 1 + len(p.edges))


def is_violated(p: Network, families: Any, x: Weights) -> bool:
    return bool((system(p, families) @ (1, *x) < 0).any())


def layered(p: Network, x: Weights, Z: Iterable[Any] = ()) -> nx.DiGraph:
    """The digraph of the demand, without Z. A node (u, 1) is u, and (u, 2) is its copy."""
    (s, t), graph = p.demands[0], nx.DiGraph()
    inner = p.others([s, t], Z)
    tails = {s: s} | {u: (u, 1) for u in inner}
    graph.add_nodes_from([s, t])
    graph.add_edges_from(((u, 1), (u, 2)) for u in inner)  # no capacity means an infinite one
    for edge, capacity in zip(p.edges, x):
        for u, v in (edge, edge[::-1]):
            if u in tails and v in inner:
                graph.add_edge(tails[u], (v, 1 if u == s else 2), capacity=capacity)
            elif u in tails and v == t:
                graph.add_edge(s if u == s else (u, 2), t, capacity=capacity)
    return graph


def maximum_flow(p: Network, x: Weights, Z: Iterable[Any] = ()) -> tuple[int, Any]:
    return nx.maximum_flow(layered(p, x, Z), *p.demands[0], flow_func=edmonds_karp)


def flow_is_least_cut(facts: Facts, x: Weights) -> Failure | None:
    p = facts.problem
    values = system(p, CUTS)[:, 1:] @ x
    flow, least = maximum_flow(p, x)[0], values.min()
    if flow == least:
        return None
    reason = f"The maximum flow is {flow}, and the lightest cut, which is this, weighs {least}."
    row = facts.space.inequality(tuple(system(p, CUTS)[values.argmin()].tolist()))
    return Failure(reason, facts.space.spelled(x), row)


def shared_nodes(p: Network, flow: Any) -> set[Any]:
    """U: the nodes u that one path enters from s, while another leaves their copy for t."""
    s, t = p.demands[0]
    entered = (v[0] for v, amount in flow[s].items() if amount and v != t)
    return {u for u in entered if flow[u, 2].get(t) and not flow[u, 1][u, 2]}


@lru_cache(maxsize=1)
def build_z(p: Network, x: Weights) -> tuple[frozenset[Any], int]:
    """Procedure BuildZ, and the weight of a minimum cut without its Z."""
    Z: frozenset[Any] = frozenset()
    while True:
        value, flow = maximum_flow(p, x, Z)
        if len(Z) >= p.k or not (U := shared_nodes(p, flow)):
            return Z, value
        Z |= U


def build_z_decides(facts: Facts, x: Weights) -> Failure | None:
    p = facts.problem
    Z, least = build_z(p, x)
    violated = is_violated(p, NODE_CUTS, x)
    if (len(Z) < p.k and least < p.k - len(Z)) == violated:
        return None
    reason = (
        f"BuildZ gives Z = {sorted(Z)} and a cut of weight {least}, and x violates "
        f"{'some' if violated else 'no'} inequality (5.3) or (5.4). This is the tightest."
    )
    rows = system(p, NODE_CUTS)
    row = facts.space.inequality(tuple(rows[(rows @ (1, *x)).argmin()].tolist()))
    return Failure(reason, p.describe(x), row)


FLOWS = PAPER.section(graphs=complete_graphs(7))
FLOWS.claim(
    "thm-28",
    "A maximum flow in the layered digraph has the least weight of an st-cut or a 3-st-path-cut.",
    each(lambda p: weights(p, (0, 0, 1, 2, 3, 6), 300), flow_is_least_cut),
    instances=networks([1], hops=[3], ks=[2]),
    reading="This is the reduction; the running time is not tested. Demands are independent and k "
    "plays no part. The weights are seeded, and stand for multiples of 1/6.",
)
FLOWS.claim(
    "thm-29",
    "An integral x violates an st-node-cut or a 3-st-node-path-cut exactly if BuildZ ends with |Z| < k "
    "and a cut of weight below k - |Z|.",
    each(
        lambda p: weights(p, (0, 1), 1024),
        build_z_decides,
        {"x satisfies the st-cuts and 3-st-path-cuts": lambda p, x: not is_violated(p, CUTS, x)},
    ),
    instances=networks([1], hops=[3], ks=(2, 3, 4)),
    measures=lambda p, x: {"|Z|": len(build_z(p, x)[0]), "violated": is_violated(p, NODE_CUTS, x)},
    reading="There is one demand, and the flows are those of Edmonds and Karp. All x are tried up to "
    "5 nodes, and seeded ones above.",
)
