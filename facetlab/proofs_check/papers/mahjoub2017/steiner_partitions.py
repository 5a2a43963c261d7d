"""Mahjoub (2017), section 5.2.5: Steiner-SP-partitions."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import is_series_parallel, partitions, quotient
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.hop_constrained import SteinerSPPartition, is_steiner_sp_partition
from facetlab.inequalities.partitions import half_up
from facetlab.proofs_check.conjectures.assertions import Assertion, each, valid
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.mahjoub2017.hop_inequalities import (
    CHAPTER,
    COMPUTED,
    Network,
    networks,
)


def three_or_more(p: Network) -> Iterator[Any]:
    return (parts for parts in partitions(p.nodes) if len(parts) >= 3)


@cache
def grows_from_an_edge(edges: tuple[Any, ...]) -> bool:
    """Whether doubling and subdividing build the graph from an edge st. Then st closes it to a block."""
    closed = (nx.Graph([*edges, ends]) for ends in combinations(nx.Graph(edges), 2))
    return any(nx.is_biconnected(graph) and is_series_parallel(graph) for graph in closed)


def series_parallel(p: Network, parts: Any) -> Any:
    edges = tuple(sorted(quotient(p.edges, parts).edges))
    text = ", ".join(f"{i}-{j}" for i, j in edges)
    return grows_from_an_edge(edges) and f"with the parts numbered from 0, its edges are {text}"


def groups(p: Network, parts: Any) -> list[set[int]]:
    """The numbers of the parts, in the groups that the demands connect."""
    return list(nx.connected_components(quotient(p.demands, parts)))


def are_apart(p: Network, parts: Any) -> Any:
    found = tuple(groups(p, parts))
    return found[1:] and f"with the parts numbered from 0, they connect only {witness_text(found)}"


def is_steiner_sp(stated: bool, when: dict[str, Any]) -> Assertion:
    """The statement is about partitions. The verdict only adds what (5.19) is for this one."""

    def test(facts: Facts, parts: Any) -> Failure | None:
        p = facts.problem
        if is_steiner_sp_partition(p, parts) == stated:
            return None
        reason = (
            "This is a Steiner-SP-partition: each part splits a demand, and some part has just two "
            "neighbours, and merging it with either gives a Steiner-SP-partition again. Yet the "
            "demands do not connect the parts. The inequality (5.19) itself is not at fault."
        )
        row = p.x(p.delta(*parts)) >= half_up(p.k) * len(parts) - 1
        words = "This is no Steiner-SP-partition." if stated else reason
        return Failure(words, witness_text(parts), row)

    return each(three_or_more, test, when)


SERIES_PARALLEL = {"G_π is series-parallel": series_parallel}
APART = {"the demands do not connect the parts": are_apart}
PAPER = CITATION.continued(
    instances=networks((2, 3), hops=[3]), graphs=Graphs(5, min_nodes=3, connected=True)
)
PARTITIONS = PAPER.section(measures=lambda p, parts: {"p": len(parts)})
SOURCE = "Diarrassouba, Gabrel, Mahjoub, Gouveia and Pesneau (Networks 67, 2016)"
PARTITIONS.claim(
    "thm-17:if",
    "A partition with a series-parallel G_π is a Steiner-SP-partition if the demands connect its parts.",
    is_steiner_sp(
        True,
        {"the demands connect the parts": lambda p, parts: len(groups(p, parts)) == 1}
        | SERIES_PARALLEL,
    ),
    instances=networks((2, 3, 4), hops=[3]),
    quoted=SOURCE,
    reading="G_π is built from an edge by doubling and subdividing, as section 1.2.3 defines. If it "
    "need only have no K4 minor, a star is a counterexample.",
)
PARTITIONS.claim(
    "thm-17:only-if",
    "A partition with a series-parallel G_π is a Steiner-SP-partition only if the demands connect its "
    "parts.",
    is_steiner_sp(False, APART | SERIES_PARALLEL),
    standing=CHAPTER,
    quoted=SOURCE,
    reading="The thesis does not define G_D. It is taken for the graph whose edges are the demands, "
    "with each part contracted. Only the thesis's wording was audited, and not that of its source.",
    severity="error",
    place="Section 5.2.5, which starts on page 91",
    preferred=COMPUTED,
    survives="The other direction, which is the one that the thesis goes on to use, has no "
    "counterexample. Nor has Theorem 18, the validity of (5.19).",
)
PARTITIONS.claim(
    "thm-17:only-if:repaired",
    "That holds if each group of parts that the demands connect is also connected in G_π.",
    is_steiner_sp(
        False,
        APART
        | {
            "each group is connected in G_π": lambda p, parts: all(
                nx.is_connected(quotient(p.edges, [parts[i] for i in group]))
                for group in groups(p, parts)
            )
        },
    ),
    reading="Each part can then be merged within its group, until a group is one part that splits "
    "no demand.",
)
PAPER.claim(
    "thm-18",
    "Steiner SP-partition inequalities are valid.",
    valid(SteinerSPPartition.representatives),
    measures=lambda p, member: {"p": len(member.parts), "|Z|": len(member.deleted)},
)
