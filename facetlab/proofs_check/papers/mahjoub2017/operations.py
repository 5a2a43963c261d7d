"""Mahjoub (2017), section 2.5: the reduction operations θ1 to θ4 keep a point extreme in P(G,k)."""

from collections.abc import Iterator
from itertools import chain, product
from typing import Any, NamedTuple

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities.base import witness_text
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.assertions import each, together
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs, is_k_connected
from facetlab.proofs_check.papers.mahjoub2017 import (
    CITATION,
    configurations as make,
    multigraph_cuts as P,
)
from facetlab.proofs_check.papers.mahjoub2017.multigraph_cuts import Edge, Solution, solution_text
from facetlab.proofs_check.papers.paper import shown

Network = KNodeConnected


class Step(NamedTuple):
    """An operation on the point `x`, `at` an edge or a node set."""

    x: Solution
    at: Any


def networks(graph: nx.Graph) -> list[Network]:
    """The k that the graph was built for, or else 2 and 3."""
    ks = [graph.graph["k"]] if "k" in graph.graph else [2, 3]
    return [Network(graph, k) for k in ks if len(graph) > k]


def points(p: Network) -> list[Solution]:
    """The extreme points of P(G,k); for a constructed graph, those of the face that it names."""
    ones = [e for e in P.edges_of(p) if sorted(e.name) in p.graph.graph.get("ones", ())]
    return P.extreme_points(p.nodes, P.edges_of(p), p.k, ones)


def distinct_edges(p: Network) -> Iterator[Edge]:
    return up_to_symmetry(p.graph, P.edges_of(p), lambda e: [("edge", e.name)])


SMALL = Graphs(6, node_connectivity=2, max_edges=10)
PAPER = CITATION.continued(
    instances=networks,
    graphs=SMALL,
    measures=lambda p, step: {"x": "fractional" if P.is_fractional(step.x) else "integral"},
)
EXTREME = {"x is an extreme point of P(G,k)": lambda p, step: P.is_extreme(p.nodes, step.x, p.k)}
PLACE = "Section 2.5, which starts on page 47"
WELL_CONNECTED = Preferred(
    "k >= 3 and a (k+1)-node-connected G, as in section 2.3",
    assumes=lambda p: p.k >= 3 and is_k_connected(p.graph, p.k + 1),
)


def deletions(p: Network) -> Iterator[Step]:
    return (Step(x, e) for x, e in product(points(p), distinct_edges(p)))


def additions(p: Network) -> Iterator[Step]:
    for e in distinct_edges(p):
        smaller = P.extreme_points(p.nodes, (f for f in P.edges_of(p) if f != e), p.k)
        yield from (Step({f: x.get(f, 0) for f in P.edges_of(p)}, e) for x in smaller)


def deleted(facts: Facts, step: Step) -> Failure | None:
    (x, e), p = step, facts.problem
    return P.not_extreme(p.nodes, {f: x[f] for f in x if f != e}, p.k, _text(x, f"e = {e}"))


def added(facts: Facts, step: Step) -> Failure | None:
    (x, e), p = step, facts.problem
    return P.not_extreme(p.nodes, x, p.k, _text(x, f"e = {e}"))


def _text(x: Solution, where: str) -> str:
    return f"{where}; x = ({solution_text(x)})"


PAPER.claim(
    "lemma-3",
    "Deleting an edge with x = 0 keeps a point extreme in P(G,k), and so does adding one.",
    together(
        each(deletions, deleted, {"x(e) = 0": lambda p, step: not step.x[step.at]}),
        each(additions, added),
    ),
)


def contractions(p: Network) -> Iterator[Step]:
    built = p.graph.graph.get("W")
    sets = [built] if built else subsets(p.nodes, 2, len(p.nodes) - 1)
    return (Step(x, W) for x, W in product(points(p), sets))


def nodes_left(p: Network, W: Any) -> list[Any]:
    return sorted([min(W), *p.others(W)])


def contraction(facts: Facts, step: Step) -> Failure | None:
    (x, W), p = step, facts.problem
    where = f"W = {witness_text(W)}, contracted to the node {min(W)}"
    failure = P.not_extreme(nodes_left(p, W), P.contracted(x, W), p.k, _text(x, where))
    # An integral x is a solution on G, so it shows there that the violated row is not valid.
    return failure._replace(instance=None) if failure and not P.is_fractional(x) else failure


def leaving(step: Step) -> list[Edge]:
    """δ(W)."""
    return [e for e in step.x if (e.u in step.at) != (e.v in step.at)]


def no_tight_node_cut(p: Network, step: Step) -> Any:
    x, W = step
    support, slacks = [(e.u, e.v, a) for e, a in x.items() if a], []
    for T in reversed([*subsets(p.others(W), 1)]):
        cut = [(u, v, a) for u, v, a in support if (u in T) != (v in T)]
        for Z in subsets(W, 1, min(p.k, len(W)) - 1):
            slacks.append(sum(a for u, v, a in cut if Z.isdisjoint((u, v))) - (p.k - len(Z)))
            if not slacks[-1]:
                return False
    return f"the least slack is {min(slacks)}"


def weighs_k(p: Network, step: Step) -> Any:
    cut = {e: step.x[e] for e in leaving(step)}
    return sum(cut.values()) == p.k and solution_text(cut)


def is_well_connected(p: Network, step: Step) -> Any:
    inner = nx.Graph(p.graph.subgraph(step.at))
    holds = nx.is_k_edge_connected(inner, p.k)
    return holds and f"its edge connectivity is {nx.edge_connectivity(inner)}"


INSIDE = {
    "x is 1 on the edges inside W": lambda p, step: all(
        a == 1 for e, a in step.x.items() if e.u in step.at and e.v in step.at
    )
}
THETA2 = {
    "x(δ(W)) = k": weighs_k,
    **INSIDE,
    "G[W] is k-edge-connected": is_well_connected,
}
THETA3 = {
    "exactly k edges leave W": lambda p, step: shown(
        len(leaving(step)) == p.k, ", ".join(map(str, leaving(step)))
    ),
    "W has at least k nodes": lambda p, step: shown(len(step.at) >= p.k, f"it has {len(step.at)}"),
    "at least k nodes are outside W": lambda p, step: shown(
        len(p.others(step.at)) >= p.k, f"there are {len(p.others(step.at))}"
    ),
    **INSIDE,
}
FEASIBLE = {
    "x' lies in P(G',k)": lambda p, step: P.is_feasible(
        nodes_left(p, step.at), P.contracted(*step), p.k
    )
}


def no_tight_deletion(p: Network, step: Step) -> bool:
    """Whether every node cut is slack whose Z meets W."""
    graph = nx.Graph((e.u, e.v, {"weight": a}) for e, a in step.x.items())
    meeting = (Z for Z in subsets(p.nodes, 1, p.k - 1) if Z & step.at)
    return all(nx.stoer_wagner(graph.subgraph(p.others(Z)))[0] > p.k - len(Z) for Z in meeting)


WINDMILLS = PAPER.section(
    graphs=Constructed(
        "2-connected graphs with up to 6 nodes and 10 edges; 3-connected ones with a node of degree "
        "4 made a cycle or two triangles; and, for k = 2 and 3, one or two cliques matched to 2k "
        "nodes of degree k + 1, with x = 1 on some of the edges,",
        lambda _: chain(SMALL, make.with_cycles(), *map(make.windmills, (2, 3))),
        14,
    )
)
CONDITION_2 = {
    "no node cut with Z inside W and a shore T outside W is tight": no_tight_node_cut,
}
WINDMILLS.claim(
    "lemma-4",
    "Contracting W by θ2 keeps a point extreme in P(G,k), if it stays feasible and no node cut with Z "
    "inside W and a shore outside W is tight.",
    each(contractions, contraction, THETA2 | CONDITION_2 | FEASIBLE | EXTREME),
    reading="G' is G with W contracted, and x' is x on its edges, which keep their names from G.",
    severity="error",
    place=PLACE,
    preferred=WELL_CONNECTED,
    survives="The lemma holds if condition 2 covers every node cut whose Z meets W. The proof rules "
    "out a tight node cut that splits W because G[W] is k-edge-connected, but G[W] - Z need not even "
    "be connected.",
)
WINDMILLS.claim(
    "lemma-4:repaired",
    "That holds if it stays feasible and no node cut whose Z meets W is tight.",
    each(
        contractions,
        contraction,
        THETA2 | {"no node cut whose Z meets W is tight": no_tight_deletion} | FEASIBLE,
    ),
    superfluous={
        "x(δ(W)) = k": "It is superfluous: by the other hypotheses, a tight cut or node cut either "
        "is one of G', or has all its weight inside W and follows from the bounds.",
        "x is 1 on the edges inside W": "Only the constructed graphs meet the other hypotheses, and "
        "on those the range holds x at 1 inside W, to keep the extreme points few.",
        "G[W] is k-edge-connected": "A tight cut through an edge inside W leaves a tight node cut "
        "when an end of that edge is deleted. So only a disconnected G[W] could need it, and the "
        "constructed graphs, which alone meet the other hypotheses, have none.",
        "x' lies in P(G',k)": "For k = 2 it follows from x(δ(W)) = 2. For k = 3 a case needs a "
        "fractional cut of weight below 2 in G - W, which only larger graphs could combine with the "
        "other hypotheses.",
    },
)

CLIQUES = PAPER.section(
    graphs=Constructed(
        "2-connected graphs with up to 6 nodes and 10 edges; and, for k up to 4, k-connected ones "
        "with a node made a clique, and three cliques joined by a few edges, with x = 1 on "
        "some of the edges,",
        lambda _: chain(
            SMALL,
            *(make.with_a_clique(k, most) for k, most in [(2, 5), (3, 6), (4, 6)]),
            *map(make.three_cliques, (3, 4)),
        ),
        13,
    )
)
CLIQUES.claim(
    "lemma-5",
    "Contracting by θ3 keeps a point extreme in P(G,k).",
    each(contractions, contraction, THETA3 | EXTREME),
    reading="x is taken to be an extreme point. G' is G with W contracted, and x' is x on its edges. "
    "Lemma 4 assumes that x' lies in P(G',k). This lemma does not, and section 3.1.1 uses it without. "
    "Section 2.3 takes G to be (k+1)-node-connected, which cannot be meant here: θ3 needs a cut of k "
    "edges.",
    severity="error",
    place=PLACE,
    preferred=Preferred("a fractional x", when=lambda p, step: P.is_fractional(step.x)),
    survives="The lemma holds once x' is assumed to lie in P(G',k), as in Lemma 4. For "
    "k <= 3 it always does, so the failure needs k >= 4.",
)
CLIQUES.claim(
    "lemma-5:repaired",
    "That holds if x' lies in P(G',k).",
    each(contractions, contraction, THETA3 | FEASIBLE),
    superfluous={
        "W has at least k nodes": "In a simple graph it is implied: with degrees of k or more, "
        "over k edges leave any set of 2 to k - 1 nodes.",
        "at least k nodes are outside W": "In a simple graph it only excludes a single node outside "
        "W. Then G' is k parallel edges at 1, and x' is extreme.",
        "x is 1 on the edges inside W": "A feasible x' that is integral is extreme. So only an x that "
        "is fractional both inside and outside W could need it, and the range has none.",
    },
)


def doublings(p: Network) -> Iterator[Step]:
    for e in distinct_edges(p):
        copy = e._replace(name=(*e.name, 2))
        yield from (
            Step(x, (e, copy)) for x in P.extreme_points(p.nodes, [*P.edges_of(p), copy], p.k)
        )


def merged(facts: Facts, step: Step) -> Failure | None:
    (x, (e, copy)), p = step, facts.problem
    single = {f: x[f] for f in x if f != copy} | {e: 1}
    return P.not_extreme(p.nodes, single, p.k, _text(x, f"G has the edge {e} twice"))


def values_of_copies(p: Network, step: Step) -> str:
    return "two copies of {}, with x = {} and {}".format(step.at[0], *map(step.x.get, step.at))


DOUBLED = PAPER.section(graphs=Graphs(5, connected=True))
DOUBLED.claim(
    "lemma-6",
    "Replacing parallel edges by one with x = 1 keeps a point extreme in P(G,k).",
    each(doublings, merged, {"E0 is a set of parallel edges": values_of_copies} | EXTREME),
    reading="x is taken to be an extreme point. One edge of the instance is doubled. The text does "
    "not say that θ1 comes first, so a copy may have x = 0.",
    severity="boundary",
    place=PLACE,
    preferred=WELL_CONNECTED,
    survives="No counterexample is known if θ1 has been applied first, so that each of the parallel "
    "edges has x > 0. The proof takes that for granted.",
)
DOUBLED.claim(
    "lemma-6:repaired",
    "That holds after θ1, when each has x > 0.",
    each(
        doublings,
        merged,
        {"each copy has x > 0": lambda p, step: all(step.x[e] for e in step.at)},
    ),
    reading="One edge of the instance is doubled.",
)
