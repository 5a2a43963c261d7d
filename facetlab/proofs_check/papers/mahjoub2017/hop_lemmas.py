"""Mahjoub (2017), Lemmas 9 and 10: deleting nodes, and the slacks of a double cut."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.hop_constrained import DoubleCut, counted_once
from facetlab.models.instances import described
from facetlab.proofs_check.conjectures.assertions import Failure, each, valid
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.ranges.graphs import complete_graphs
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.mahjoub2017.hop_inequalities import (
    Network,
    deletable,
    networks,
    without,
)

PAPER = CITATION.continued().section(instances=networks((1, 2)), graphs=complete_graphs(6))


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


def first_split(p: Network) -> Iterator[DoubleCut]:
    return (cut for cut in DoubleCut.representatives(p) if cut.split == 0)


def summands(cut: DoubleCut) -> list[Inequality]:
    """The path cut, the two cuts, and the sum of the bounds on Ē. (5.31) adds these, and 1."""
    p, (one, two, V1, *rest) = cut.problem, cut.parts
    layers = (one, two | V1, *rest)
    skipping = [e for i, V in enumerate(layers) for U in layers[i + 2 :] for e in p.between(V, U)]
    shores = [p.delta(W, p.others(W, cut.deleted)) for W in (one | two, V1)]
    others = [edge for edge in counted_once(p, layers, 0) if edge not in cut.F]
    bounds = p.x(others) - p.x(cut.F) >= -len(cut.F)
    return [*(p.x(edges) >= cut.k for edges in (skipping, *shores)), bounds]


def same_inequality(facts: Facts, cut: DoubleCut) -> Failure | None:
    p = facts.problem
    b, *a = map(sum, zip(*map(described(p).row, summands(cut))))
    if [b - 1, *a] == [2 * c for c in described(p).row(cut.inequality())]:
        return None
    reason = (
        f"(5.31) is {described(p).inequality((b - 1, *a))}, which is not twice this inequality."
    )
    return Failure(reason, repr(cut), cut.inequality(), bool, member=cut)


@lru_cache(maxsize=1)
def solutions(p: Network) -> np.ndarray:
    """The rows (1, x)."""
    return np.insert(p.points(), 0, 1, axis=1).astype(np.int16)


def tight_by_one_slack(facts: Facts, cut: DoubleCut) -> Failure | None:
    p = facts.problem
    rows = np.array([described(p).row(row) for row in (cut.inequality(), *summands(cut))], np.int16)
    own, *slacks = rows @ solutions(p).T
    listed = (np.max(slacks, axis=0) == 1) & (np.count_nonzero(slacks, axis=0) == 1)
    if not (wrong := np.flatnonzero((own == 0) != listed)).size:
        return None
    reason = f"The conditions misjudge {p.describe(solutions(p)[wrong[0], 1:].tolist())}."
    return Failure(reason, repr(cut), cut.inequality(), bool, member=cut)


PAPER.claim(
    "lemma-10:form",
    "A double cut inequality with i0 = 0 can be written as (5.31).",
    each(first_split, same_inequality),
)
PAPER.claim(
    "lemma-10:tight",
    "(5.13) is tight exactly if one of the four summands of (5.31) has slack 1 and the others none.",
    each(first_split, tight_by_one_slack),
    instances=networks((1, 2), hops=[3]),
    reading="The summands are the path cut, the two cuts and the bounds on Ē. A solution is an "
    "integral one, as in the proof and in Theorem 27.",
)
