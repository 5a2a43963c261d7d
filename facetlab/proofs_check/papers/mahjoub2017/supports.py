"""Exact facets of large k-node-connected subgraph polytopes, for x(S) >= r with a small S or r.

Solutions stay solutions when edges are added. So every tight one lies below a tight one that holds
all edges outside S, and the face is spanned by these and by their neighbours with one edge less.
"""

import random
from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain, combinations
from math import comb
from typing import Any

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.base import witness_text
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.assertions import Assertion, Rule, Witnesses, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.hypotheses import Hypotheses
from facetlab.proofs_check.conjectures.ranges.graphs import is_k_connected

_MOST_SUBSETS = 700
_PRIME = 2**31 - 1


def facet_by_support(
    witnesses: Witnesses, when: Hypotheses, inequality: Rule = lambda _, member: member.inequality()
) -> Assertion:
    """`facet_if`, which leaves to `check` only what `shows_facet` does not settle."""

    def test(facts: Facts, witness: Any) -> Failure | None:
        row = inequality(facts.problem, witness)
        shown = shows_facet(facts.problem, row)
        if shown or (shown is None and facts.is_facet(row)):
            return None
        reason, text = "The inequality does not define a facet.", witness_text(witness)
        return Failure(reason, text, row, lambda v: not v.is_facet, member=witness)

    return each(witnesses, test, when)


def shows_facet(problem: KNodeConnected, inequality: Inequality) -> bool | None:
    """Whether x(S) >= r defines a facet; None for other rows, a large r or a lower dimension."""
    support, r = [problem.edge(x.indices) for x in inequality.terms], int(inequality.rhs)
    if (
        (inequality.sense, {*inequality.terms.values()}, inequality.rhs) != (">=", {1}, r)
        or not 1 <= r < len(support)
        or comb(len(support), r - 1) > _MOST_SUBSETS
        or not is_k_connected(problem.graph, problem.k + 1)
    ):
        return None
    others, places = set(problem.edges).difference(support), range(len(support))

    def graph(kept: Iterable[int]) -> nx.Graph:
        return problem.subgraph([*others, *(support[j] for j in kept)])

    @cache
    def feasible(kept: tuple[int, ...]) -> bool:
        return is_k_connected(graph(kept), problem.k)

    tight = _spanning(len(support), r, feasible)
    if tight is None or any(map(feasible, combinations(places, r - 1))):
        return False
    needed = others
    for top in map(graph, chain(tight, filter(feasible, combinations(places, r)))):
        if not (needed := {edge for edge in needed if not _can_lose(top, edge, problem.k)}):
            return True
    return False


def _spanning(size: int, r: int, feasible: Callable[[Any], bool]) -> list[Any] | None:
    """`size` independent `feasible` sets of r places, or None. Ranks are taken modulo a prime."""
    sets, found = list(combinations(range(size), r)), []
    random.Random(0).shuffle(sets)
    if not all(any(feasible(kept) for kept in sets if j in kept) for j in range(size)):
        return None
    equations = np.eye(size, dtype=np.int64)  # those of the sets that were found
    for kept in sets:
        values = equations[:, kept].sum(axis=1) % _PRIME
        if values.any() and feasible(kept):
            i = values.argmax()
            equations = (values[i] * equations - np.outer(values, equations[i])) % _PRIME
            found.append(kept)
            if len(found) == size:
                return found
    return None


def _can_lose(graph: nx.Graph, edge: Any, k: int) -> bool:
    """Whether a k-connected graph stays so without `edge`: k other paths must join its ends."""
    u, v = edge
    if len(graph[u].keys() & graph[v].keys()) >= k:
        return True
    if min(len(graph[u]), len(graph[v])) <= k:
        return False
    rest = graph.copy()
    rest.remove_edge(u, v)
    return nx.node_connectivity(rest, u, v) >= k
