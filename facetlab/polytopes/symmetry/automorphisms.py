"""All permutations of some vectors that a linear map gives (Bremner, Dutour Sikirić et al. 2014).

They are those that keep each product of two vectors under the form that the vectors define. BLISS gets
only the rarest products at first, and residues will do, because each generator is tested exactly.
"""

from collections.abc import Callable
from functools import partial
from itertools import count, takewhile
from math import inf, isqrt

import numpy as np
from flint import fmpz, fmpz_mat

from facetlab.algebra.linear import (
    INT64_SAFE,
    first_basis,
    inverse,
    magnitude,
    narrowed,
    product,
    row_keys,
    scaled,
)
from facetlab.enumeration import bliss
from facetlab.errors import LimitError
from facetlab.runtime import limits

_ENTRIES_AT_ONCE = 2**20
Colours = Callable[[np.ndarray], np.ndarray]
"""For the positions of some items, a row each with an integer for every item."""


class Form:
    """The products of the `rows` under their form: exact where they are small, or else modulo a prime.

    The products of a vector with a basis determine it, if its entries stay below `size`.
    """

    def __init__(self, rows: np.ndarray, size: int) -> None:
        gram, self.prime = product(rows.T, rows), 0
        adjugate = inverse(gram)[0]
        if size * magnitude(adjugate) * magnitude(rows) * len(gram) ** 2 >= 2**44:
            basis = rows[first_basis(rows)]
            singular = fmpz_mat(gram.tolist()).det() * fmpz_mat(basis.tolist()).det()
            self.prime = next(
                p for p in count(2 * size + 1) if fmpz(p).is_probable_prime() and singular % p
            )
            adjugate = self.reduced(adjugate)
        self.duals = self.reduced(product(self.reduced(rows), adjugate))
        self.bound = self.prime or size * magnitude(self.duals) * len(gram)

    def reduced(self, array: np.ndarray) -> np.ndarray:
        """The array modulo the prime, if there is one."""
        return (
            narrowed(array.astype(object if self.prime > 2**62 else array.dtype) % self.prime)
            if self.prime
            else array
        )


def linear_symmetries(rows: np.ndarray, most: float = inf) -> np.ndarray:
    """Generators, for distinct `rows` of full column rank. It refuses to compare more than `most` rows.

    >>> linear_symmetries(np.array([(1, 0, 0), (1, 2, 0), (1, 3, 1), (1, -1, 1)]))
    array([[1, 0, 3, 2]])
    """
    rows, size, wanted = narrowed(rows), isqrt(2**50 // rows.shape[1]), 0
    while True:
        form = Form(rows, size)
        small = form.reduced(rows)
        own = form.reduced(scaled(small, form.duals).sum(axis=1))

        # A map is known by what it does to the rarest kinds of rows that span the space.
        _, kinds, counts = np.unique(own, return_inverse=True, return_counts=True)
        order = np.lexsort([kinds, counts[kinds]])
        reach = max(first_basis(rows[order])[-1], min(wanted, len(rows) - 1))
        some = np.flatnonzero(np.isin(kinds, kinds[order[: reach + 1]]))
        if counts[kinds[some]].max() == 1:
            return np.zeros((0, len(rows)), np.int64)
        if len(some) > most:
            raise LimitError(f"too large: the symmetries of {len(some):,} points")
        products = partial(_products, form, small[some], form.duals[some].T)
        found = preserving(
            own[some], products, partial(_extended, rows, some, first_basis(rows[some]))
        )
        if found is not None:
            return np.array(found, np.int64).reshape(-1, len(rows))
        size, wanted = size + 1000, 3 * len(some)  # another prime, and more rows


def preserving(
    own: np.ndarray, colours: Colours, accepted: Callable[[np.ndarray], np.ndarray | None]
) -> list[np.ndarray] | None:
    """Generators of the permutations that keep a symmetric matrix, as `accepted` gives them back.

    `own` is its diagonal. The result is None if one is not accepted.
    """
    size, degree = len(own), 4
    limits.require(size, limits.SYMMETRY_POINTS, f"the symmetries of {size:,} points are asked for")
    kinds = np.unique(own, return_inverse=True)[1]
    while True:
        moves = bliss.generators(*_graph(kinds, colours, degree))
        found = [*takewhile(lambda g: g is not None, (accepted(np.array(g[:size])) for g in moves))]
        if len(found) == len(moves) or degree >= size:
            return found if len(found) == len(moves) else None  # type: ignore[return-value]
        degree *= 4


def _products(form: Form, rows: np.ndarray, duals: np.ndarray, some: np.ndarray) -> np.ndarray:
    return form.reduced(product(rows[some], duals))


def _extended(
    rows: np.ndarray, some: np.ndarray, basis: list[int], moved: np.ndarray
) -> np.ndarray | None:
    """The permutation of all rows by the linear map that moves a `basis` among `some` in this way."""
    numerators, denominator = inverse(rows[some[basis]])
    images = product(rows, product(numerators, rows[some[moved[basis]]]))
    images = images.astype(object) if denominator >= INT64_SAFE else images
    whole = narrowed(images // denominator)
    if (images % denominator).any() or whole.dtype != rows.dtype:
        return None
    place = dict(zip(row_keys(rows), range(len(rows))))
    found = np.array([place.get(key, -1) for key in row_keys(whole)])
    return (
        found
        if (np.sort(found) == np.arange(len(rows))).all() and (found[some] == some[moved]).all()
        else None
    )


def _graph(kinds: np.ndarray, colours: Colours, degree: int) -> tuple[list[int], list[list[int]]]:
    """A node for each item, and one on each of about `degree` pairs at it: those with its rarest colours."""
    size, triples = len(kinds), []
    for kind in range(kinds.max() + 1):
        own = np.flatnonzero(kinds == kind)
        values, counts = np.unique(colours(own[:1]), return_counts=True)
        rarest = values[counts.argsort(kind="stable")][
            : 1 + np.searchsorted(np.sort(counts).cumsum(), degree)
        ]
        for part in np.array_split(own, len(own) * size // _ENTRIES_AT_ONCE + 1):
            limits.require_time()
            table = colours(part)
            i, j = np.nonzero(np.isin(table, rarest) | (degree >= size))
            triples.append(
                np.column_stack([np.minimum(part[i], j), np.maximum(part[i], j), table[i, j]])
            )
            pairs = sum(map(len, triples))
            limits.require(
                pairs, limits.SYMMETRY_PAIRS, f"the symmetries need {pairs:,} pairs of points"
            )
    found = np.vstack(triples)
    found = found[np.unique(found[:, 0] * size + found[:, 1], return_index=True)[1]]
    found = found[found[:, 0] < found[:, 1]]
    edges = np.column_stack([found[:, :2].ravel(), size + np.arange(len(found)).repeat(2)])
    between = size + np.unique(found[:, 2], return_inverse=True)[1]
    return [*kinds.tolist(), *between.tolist()], edges.tolist()
