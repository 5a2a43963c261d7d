"""The formulations of Mahjoub (2017), chapters 2 and 4."""

from dataclasses import replace
from itertools import combinations, islice
from math import comb, factorial
from typing import Any

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.numbers import Number
from facetlab.enumeration.combinatorics import cycles, ring
from facetlab.problems import KNodeConnected
from facetlab.runtime import limits
from facetlab.separation.k_node_connected import tightest_cuts
from facetlab.solver.formulations.base import Formulation, Inapplicable, formulation, least_degrees


@formulation("natural", KNodeConnected, alias="p")
def node_cuts(p: KNodeConnected) -> Formulation:
    """(2.5), whose relaxation is P(G,k)."""
    cutting = ("f-partition", "partition", "lifted-sp-node-partition")
    return Formulation(p, least_degrees(p, p.nodes), ("cut", "node-cut"), cutting)


@formulation("q", KNodeConnected)
def tightest_node_cuts(p: KNodeConnected) -> Formulation:
    """(2.7), whose relaxation is Q(G,k)."""
    return replace(node_cuts(p), defining=("cut", tightest_cuts()))


@formulation("cycle", KNodeConnected)
def cycle_cover(p: KNodeConnected) -> Formulation:
    """(4.4): any two nodes are on a chosen cycle. Cuts and F-partitions strengthen it."""
    if p.k != 2:
        raise Inapplicable("the cycle formulation needs k = 2")
    rows, cutting = least_degrees(p, p.nodes), ("cut", "f-partition")
    return Formulation(p, rows, cutting=cutting, exact=False, listed=lambda: all_cycles(p))


def most_cycles(n: int) -> int:
    """M: the thesis's (n - 2)!, or one cycle for each pair of nodes, which is far better scaled."""
    return min(factorial(min(max(n - 2, 0), 20)), comb(n, 2))


def all_cycles(p: KNodeConnected) -> Formulation:
    """(4.1) and (4.2). With x integral, any y > 0 is on a cycle of x, so y need not be integral."""
    listed = list(islice(cycles(p.graph), None if limits.lifted() else limits.FAMILY_MEMBERS + 1))
    limits.require(len(listed), limits.FAMILY_MEMBERS, f"there are at least {len(listed):,} cycles")
    extra = [Variable("y", cycle) for cycle in listed]
    through: dict[Any, dict[Variable, Number]] = {pair: {} for pair in combinations(p.nodes, 2)}
    along: dict[Any, dict[Variable, Number]] = {edge: {} for edge in p.edges}
    for y in extra:
        for pair in combinations(p.ordered(y.indices), 2):
            through[pair][y] = 1
        for edge in ring(y.indices):
            along[p.edge(edge)][y] = 1
    rows = [Expression(terms) >= 1 for terms in through.values()]
    rows += [Expression(terms) <= most_cycles(len(p.nodes)) * p.x[e] for e, terms in along.items()]
    ranges = dict.fromkeys(extra, (0, 1))
    return replace(cycle_cover(p), rows=rows, extra=extra, ranges=ranges, listed=None)
