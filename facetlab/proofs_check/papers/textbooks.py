"""Classical theorems on mixed-integer sets, as the textbooks give them.

They have not been compared with the papers, so an id names a subject and no theorem's number. A
failure here would show that a hypothesis is missing from our wording, and nothing about a paper.
"""

from collections.abc import Iterator
from fractions import Fraction

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.flow_set import ExtendedFlowCover, FlowCover
from facetlab.inequalities.integer_program import StatedRow
from facetlab.inequalities.lot_sizing import LS
from facetlab.inequalities.mixing import FirstMixing, Rounding, SecondMixing
from facetlab.problems import FlowSet, LotSizing, MixingSet
from facetlab.proofs_check.conjectures.assertions import (
    describes,
    dimension_is,
    facet_if,
    together,
    valid,
)
from facetlab.proofs_check.conjectures.ranges.base import Grid
from facetlab.proofs_check.conjectures.ranges.vectors import Vectors
from facetlab.proofs_check.papers.paper import Paper

READING = "The statement is as the textbooks give it, and has not been compared with the paper."


def _source(key: str, authors: str, **defaults: object) -> Paper:
    text = f"{authors}: results of {key[-4:]}, as the textbooks give them"
    return Paper(key, text, defaults={"reading": READING, **defaults})


# Lot-sizing

LOT_SIZING = _source(
    "barany1984",
    "Barany, Van Roy, Wolsey",
    instances=LotSizing,
    over=Vectors(4, range(3), random_vectors=6, random_length=6),
)
POSITIVE_DEMANDS = {"every demand is positive": lambda p: min(p.demands) > 0}
MOSTLY_POSITIVE = Grid(demands=[*Vectors(3, range(4)), *Vectors(4, [1, 3], 4), (3, 5, 2, 7, 4, 6)])


def total_production(problem: LotSizing) -> Iterator[Inequality]:
    """x(1..T) = d(1..T)."""
    return (row for label, row in problem.stated_rows() if label == "total")


LOT_SIZING.claim("valid", "The (l,S) inequalities are valid for lot-sizing.", valid(LS))
LOT_SIZING.claim(
    "dimension",
    "With positive demands, the lot-sizing polytope has dimension 2T - 2.",
    dimension_is(lambda p: 2 * len(p.periods) - 2),
    assumes=POSITIVE_DEMANDS,
    over=MOSTLY_POSITIVE,
)
LOT_SIZING.claim(
    "facets",
    "With positive demands, an (l,S) inequality defines a facet if l < T, S is not empty, and 1 is "
    "not in S.",
    facet_if(
        LS,
        when={
            "l < T": lambda p, member: member.last < len(p.periods),
            "S is not empty": lambda p, member: bool(member.setups),
            "1 is not in S": lambda p, member: 1 not in member.setups,
        },
    ),
    assumes=POSITIVE_DEMANDS,
    over=MOSTLY_POSITIVE,
    reading=f"{READING} S holds the periods that give their y; some texts call the others S.",
)
LOT_SIZING.claim(
    "hull",
    "The (l,S) inequalities, the bounds and x(1..T) = d(1..T) describe the lot-sizing polytope.",
    describes(LS, Bound, total_production),
)

# The single-node flow set

FLOW_SET = _source(
    "padberg1985",
    "Padberg, Van Roy, Wolsey",
    instances=FlowSet,
    over=Grid(
        weights=[*Vectors(3, range(5), sorted=True), (1, 2, 3, 5), (2, 3, 3, 4)],
        capacity=lambda weights: range(sum(weights)),
    ),
)
POSITIVE_WEIGHTS = {"every weight is positive": lambda p: min(p.weights) > 0}
IDLE = {"every weight is positive": "It makes the set full-dimensional, as the textbooks have it."}

FLOW_SET.claim(
    "valid",
    "Flow cover inequalities, and the extended ones, are valid for the single-node flow set.",
    together(valid(FlowCover), valid(ExtendedFlowCover)),
)
FLOW_SET.claim(
    "facets:cover",
    "With positive weights, a flow cover inequality defines a facet if the largest weight ā in the "
    "cover is above its excess λ.",
    facet_if(FlowCover, when={"ā > λ": lambda p, member: member.largest > member.excess}),
    assumes=POSITIVE_WEIGHTS,
    superfluous=IDLE,
)
FLOW_SET.claim(
    "facets:extended",
    "With positive weights of at most the capacity, an extended flow cover inequality defines a facet "
    "if 0 < ā - λ < a[j] <= ā for each further arc j.",
    facet_if(
        ExtendedFlowCover,
        when={
            "ā - λ < a[j]": lambda p, m: all(m.largest - m.excess < p.a[j] for j in m.further),
            "a[j] <= ā": lambda p, m: all(p.a[j] <= m.largest for j in m.further),
        },
    ),
    assumes=POSITIVE_WEIGHTS
    | {"no weight exceeds the capacity": lambda p: max(p.weights) <= p.capacity},
    superfluous=IDLE,
    reading=f"{READING} The bound on the weights is taken as a standing assumption. It loses nothing, "
    "since a larger weight can be lowered to the capacity without changing the set.",
)
FLOW_SET.claim(
    "hull",
    "If all weights are equal, the rows, the bounds and the flow cover inequalities describe the hull "
    "of the flow set.",
    describes(StatedRow, Bound, FlowCover, ExtendedFlowCover),
    instances=lambda arcs, weight, capacity: FlowSet([weight] * arcs, capacity),
    over=Grid(
        arcs=range(1, 6),
        weight=range(1, 4),
        capacity=lambda arcs, weight: range(arcs * weight + 2),
    ),
    reading=f"{READING} The flow covers include the extended ones, which are needed from 3 arcs on.",
)

# The mixing set

MIXING = _source(
    "gunluk2001",
    "Günlük, Pochet",
    instances=MixingSet,
    over=Vectors(
        3,
        [Fraction(tenths, 10) for tenths in (-6, 0, 7, 14, 20, 25)],  # two ties, one of them at 0
        sorted=True,
        random_vectors=6,
        random_length=5,
    ),
)

MIXING.claim(
    "valid",
    "The rounding inequalities and both kinds of mixing inequality are valid for the mixing set.",
    together(valid(Rounding), valid(FirstMixing), valid(SecondMixing)),
)
MIXING.claim(
    "facets",
    "A mixing inequality of either kind defines a facet if its rows have different fractional parts, "
    "which in the first kind are not 0.",
    together(facet_if(FirstMixing), facet_if(SecondMixing)),
)
MIXING.claim(
    "hull",
    "The mixing inequalities of both kinds and s >= 0 describe the hull of the mixing set.",
    describes(FirstMixing, SecondMixing, Bound),
    reading=f"{READING} The set's own rows are the inequalities of the second kind on one row.",
)

SOURCES = [LOT_SIZING, FLOW_SET, MIXING]
