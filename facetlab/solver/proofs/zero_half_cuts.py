"""{0, 1/2}-cuts: half of a sum of rows, rounded (Caprara and Fischetti 1996).

Odd cycles, blossoms, combs and F-partitions are all of this kind. One is violated if the sum has even
coefficients, an odd constant, and a slack below 1. Elimination modulo 2 looks for such sums.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.linear import magnitude
from facetlab.enumeration.blocks import pack
from facetlab.solver.proofs.facts import Fact, Rounded, added

_SLACK = 0.95
_LARGEST = 1000  # of a coefficient in a row that is used


class _Parity(NamedTuple):
    """Of a sum: its odd `columns` that are not at a bound, its `rows`, and whether its constant is odd."""

    columns: int
    rows: int
    is_odd: int

    def __xor__(self, other: "_Parity") -> "_Parity":
        return _Parity(*(a ^ b for a, b in zip(self, other)))


def zero_half_cuts(
    facts: Sequence[Fact],
    point: np.ndarray,
    ends: Sequence[Sequence[Any]],
    bound: Callable[[int, int], Fact],
    rng: random.Random,
) -> Iterator[Rounded]:
    """The cuts that were found at `point`, the most violated and shortest first.

    `ends` has the bounds of each integer variable that are integers, and is None for a continuous one.
    """
    # Each variable is measured from its nearer bound, whose row makes an odd coefficient even.
    continuous = [1 + j for j, pair in enumerate(ends) if pair is None]
    nearest = [
        min(
            ((abs(a - e), side, e) for side, e in enumerate(pair or ()) if e is not None),
            default=(1, 0, 0),
        )
        for a, pair in zip(point.tolist(), ends)
    ]
    order = sorted(
        (j for j, n in enumerate(nearest) if n[0] > 1e-6), key=lambda j: (nearest[j][0], j)
    )
    shift = np.array([1, *(end % 2 for _, _, end in nearest)])

    vector = np.concatenate([[1], point])
    usable = (f for f in facts if f.scale <= _LARGEST and not f.array[continuous].any())
    tight = [(max(slack, 0), f) for f in usable if (slack := f.scale * f.floats @ vector) < _SLACK]
    tight.sort(key=lambda entry: (round(entry[0], 4), rng.random()))
    slacks, distances = [slack for slack, _ in tight], [nearest[j][0] for j in order]

    def slack_of(parity: _Parity) -> float:
        return _weight(parity.columns, distances) + _weight(parity.rows, slacks)

    # Each row in turn loses its most distant columns to the earlier ones.
    basis: dict[int, _Parity] = {}
    found: dict[int, float] = {}
    for i, (_, fact) in enumerate(tight):
        odd = (fact.array % 2).astype(np.int64)
        parity = _Parity(pack(odd[1:][order] > 0), 1 << i, int(odd @ shift % 2))
        seen = [parity]
        for top in sorted(basis, reverse=True):
            if parity.columns >> top & 1:
                seen.append(parity := parity ^ basis[top])
        if parity.columns:
            basis[parity.columns.bit_length() - 1] = parity
        found |= {
            p.rows: s for p in (seen[0], *seen[-2:]) if p.is_odd and (s := slack_of(p)) < _SLACK
        }

    for rows in sorted(found, key=lambda rows: (round(found[rows], 2), rows.bit_count())):
        parts = {fact: 1 for i, (_, fact) in enumerate(tight) if rows >> i & 1}
        for j in np.flatnonzero(added(parts, len(vector))[1:] % 2).tolist():
            if nearest[j][1:] != (0, 0):  # a lower bound of 0 needs no row: that rounds up
                fact = bound(j, nearest[j][1])
                parts[fact] = parts.get(fact, 0) + 1
        b, *a = (total := added(parts, len(vector))).tolist()
        if magnitude(total[1:]) <= _LARGEST:
            yield Rounded((b // 2, *(-(-c // 2) for c in a)), parts)


def _weight(bits: int, weights: Sequence[float]) -> float:
    """The sum of the `weights` at `bits`. They rise, so it can stop early at both ends."""
    total = 0.0
    while bits and total < 1 and (weight := weights[top := bits.bit_length() - 1]) > 1e-9:
        total, bits = total + weight, bits ^ 1 << top
    return total
