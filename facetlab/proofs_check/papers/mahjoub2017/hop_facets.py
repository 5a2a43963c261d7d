"""Mahjoub (2017), section 5.3: the dimension and the facets of hop-constrained networks."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import hop_constrained as family
from facetlab.inequalities.base import witness_text
from facetlab.proofs_check.conjectures.assertions import (
    dimension_is,
    facet_if,
    facet_iff,
    facet_only_if,
    full_dimensional,
)
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs, complete_graphs
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.mahjoub2017.cut_facets import COMPLETE
from facetlab.proofs_check.papers.mahjoub2017.hop_inequalities import (
    CHAPTER,
    COMPUTED,
    Network,
    networks,
    short_double_cuts,
)
from facetlab.proofs_check.papers.mahjoub2017.node_connected import essential
from facetlab.proofs_check.papers.paper import lower_bounds, shown, upper_bounds

PAPER = CITATION.continued()
PLACE = "Section 5.3, which starts on page 94"
ROOMY = {"G has k + 2 nodes or more": lambda p: len(p.nodes) >= p.k + 2}


def any_demands(graph: nx.Graph) -> Iterator[Network]:
    """One or two demands, whether or not the graph can serve them."""
    choices = (D for count in (1, 2) for D in combinations(combinations(graph, 2), count))
    for D in up_to_symmetry(graph, choices, lambda D: [("demand", pair) for pair in D]):
        yield from (Network(graph, k, L, D) for k, L in product((2, 3), (2, 3)))


def nearly_complete(most: int) -> Iterator[nx.Graph]:
    for n in range(3, most + 1):
        yield from (nx.complete_graph(n), nx.Graph([*combinations(range(n), 2)][1:]))


PAPER.claim(
    "thm-20",
    "The dimension is the number of edges that are not essential.",
    dimension_is(lambda p: len(p.edges) - len(essential(p))),
    instances=any_demands,
    graphs=Graphs(5, min_nodes=3, connected=True),
    assumes={"the instance has a solution": lambda p: p.is_feasible(set(p.edges))},
    reading="The text takes for granted that there is a solution.",
)
MANY = networks((1, 2, 3), hops=(2, 3, 4), ks=(2, 3, 4))
NEARLY = PAPER.section(
    instances=MANY,
    graphs=Constructed("complete graphs, with and without one edge,", nearly_complete, 6),
)
NEARLY.claim(
    "cor-7",
    "On a complete graph with k + 2 nodes or more, the polytope is full-dimensional.",
    full_dimensional(),
    assumes=COMPLETE | ROOMY,
)

FULL = PAPER.section(instances=MANY, graphs=complete_graphs(6), standing=CHAPTER | COMPLETE | ROOMY)
FULL.claim("thm-21", "x_e <= 1 defines a facet.", facet_if(upper_bounds))
NEARLY.claim(
    "thm-22:1",
    "x_e >= 0 defines a facet if |V| >= k + 3.",
    facet_if(lower_bounds),
    assumes=COMPLETE | {"G has k + 3 nodes or more": lambda p: len(p.nodes) >= p.k + 3},
)
FEW = {
    "there are fewer than k demands": lambda p: len(p.demands) < p.k and f"|D| = {len(p.demands)}"
}
TIGHT = {"G has exactly k + 2 nodes": lambda p: len(p.nodes) == p.k + 2}
FULL.claim(
    "thm-22:2",
    "x_e >= 0 defines a facet if |V| = k + 2, |D| < k and e is not a demand.",
    facet_if(
        lower_bounds,
        when={
            "the ends of e are not a demand": lambda p, bound: shown(
                bound.variable.indices not in p.demands,
                "e is {}-{}".format(*bound.variable.indices),
            )
        },
    ),
    assumes=TIGHT | FEW,
    severity="error",
    place=PLACE,
    preferred=COMPUTED,
    survives="Part 1 has no counterexample, and part 2 holds for an edge with no terminal as an end. "
    "At a terminal, deleting e leaves just k edges, which every solution must then use.",
)
FULL.claim(
    "thm-22:2:repaired",
    "If |V| = k + 2, it defines a facet exactly if neither end of e is a terminal, for any |D|.",
    facet_iff(
        lower_bounds,
        when={
            "neither end of e is a terminal": lambda p, bound: p.terminals.isdisjoint(
                bound.variable.indices
            )
        },
    ),
    assumes=TIGHT,
)

ONE = {"there is one demand": lambda p: len(p.demands) == 1}
LONG = {"L >= 3": lambda p: p.hops >= 3}
CUTS = FULL.section(
    instances=networks((1, 2), hops=(2, 3, 4), ks=(2, 3, 4)), graphs=complete_graphs(7)
)
TWO_HOPS = {
    "severity": "boundary",
    "place": PLACE,
    "preferred": COMPUTED._replace(words="k >= 3", assumes=lambda p: p.k >= 3),
    "survives": "No counterexample is known for L >= 3, and the proof uses paths of three edges. "
    "The chapter also admits L = 2, where no path can use an edge between two non-terminals.",
}
CUTS.claim(
    "thm-23",
    "With one demand, every st-cut defines a facet.",
    facet_if(family.StCut.representatives),
    assumes=ONE,
    **TWO_HOPS,
)
CUTS.claim(
    "thm-23:repaired",
    "That holds for L >= 3.",
    facet_if(family.StCut.representatives),
    assumes=ONE | LONG,
)


def shore(side: int) -> Any:
    return lambda p, cut: len(cut.parts[side]) >= 2 and f"it is {witness_text(cut.parts[side])}"


NODE_CUTS = facet_if(
    family.StNodeCut.representatives,
    when={"the shore of s has another node": shore(0), "the shore of t has another node": shore(1)},
)
LARGE = {"G has 2k + 1 nodes or more": lambda p: len(p.nodes) > 2 * p.k}
CUTS.claim(
    "thm-24",
    "With one demand and |V| > 2k, an st-node-cut defines a facet if neither shore is one node.",
    NODE_CUTS,
    assumes=ONE | LARGE,
    reading="The condition on the shore of t is read as the proof uses it: that shore has a node "
    "besides t.",
    **TWO_HOPS,
)
CUTS.claim(
    "thm-24:repaired",
    "That holds for L >= 3.",
    NODE_CUTS,
    assumes=ONE | LARGE | LONG,
    superfluous={
        "G has 2k + 1 nodes or more": "The proof uses it only to apply Theorem 23 to G - Z. That "
        "takes k - |Z| + 2 nodes, which G - Z has as soon as G has k + 2."
    },
)

PATH_CUT = {
    "V0 is one node": lambda p, cut: len(cut.parts[0]) == 1,
    "V4 is one node": lambda p, cut: len(cut.parts[4]) == 1,
    "V1 and V3 together have k - |Z| nodes or more": lambda p, cut: (
        len(cut.parts[1] | cut.parts[3]) >= cut.k
    ),
}
ANY_DEMANDS = {
    "superfluous": {
        "there is one demand": "This direction does not need it: its proof looks only at the paths "
        "of the demand that the cut separates."
    }
}
PATHS = CUTS.section(instances=networks((1, 2), hops=[3], ks=(2, 3, 4, 5)), assumes=ONE)
PATHS.facet_iff(
    "thm-25",
    "With one demand, a 3-path-cut",
    "|V0| = |V4| = 1 and |V1| + |V3| >= k",
    family.PathCut.representatives,
    PATH_CUT,
    necessary=ANY_DEMANDS,
)
PATHS.facet_iff(
    "thm-26",
    "With one demand, a 3-node-path-cut",
    "|V0| = |V4| = 1 and |V1| + |V3| >= k - |Z|",
    family.NodePathCut.representatives,
    PATH_CUT,
    necessary=ANY_DEMANDS,
)


def enough_end_edges(p: Network, cut: family.DoubleCut) -> bool:
    one, two, V1, _, V3, V4 = cut.parts
    return len(p.between(one, two | V1 | V4) + p.between(V3, V4)) >= cut.k


FULL.claim(
    "thm-27",
    "(5.13) defines a facet only if V0^1 and V4 are single nodes, and [V0^1, V0^2 ∪ V1 ∪ V4] and "
    "[V3, V4] together have k - |Z| edges or more.",
    facet_only_if(
        short_double_cuts,
        when={
            "V0^1 is one node": lambda p, cut: len(cut.parts[0]) == 1,
            "V4 is one node": lambda p, cut: len(cut.parts[-1]) == 1,
            "those edges are k - |Z| or more": enough_end_edges,
        },
    ),
    instances=networks((1, 2), hops=[3], ks=(2, 3, 4)),
)
