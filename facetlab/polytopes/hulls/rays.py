"""The rays of a cone that is cut down row by row: exact integers, with floats beside them for speed."""

import numpy as np

from facetlab.algebra.linear import DOUBLE_SAFE, INT64_SAFE, inverse, magnitude, primitive_rows
from facetlab.algebra.signs import approximate, signs
from facetlab.runtime import limits

_LEAST_SCALE = 1e-100  # of a column, so that what underflows stays far below the bound


class Rays:
    """The first `count` rows of `exact`. They are int64 until a step could overflow.

    At the start, ray i lies on all rows of `basis` but row i.
    """

    def __init__(self, basis: np.ndarray) -> None:
        self.exact = np.ascontiguousarray(primitive_rows(inverse(basis)[0].T))
        self.rough, self.largest = approximate(self.exact), magnitude(self.exact)
        self.count = self.width = len(basis)

    @property
    def listed(self) -> np.ndarray:
        """The exact rays."""
        return self.exact[: self.count]

    def signs(self, rows: np.ndarray) -> np.ndarray:
        """For each ray and each of `rows`, the sign of their product."""
        if len(rows) == 1 and self._bound(rows[0]) < DOUBLE_SAFE:
            return np.sign(self.rough[: self.count] @ rows[0].astype(float)).astype(np.int8)[
                :, None
            ]
        return signs(self.listed, rows, self.rough[: self.count])

    def between(self, row: np.ndarray, below: np.ndarray, above: np.ndarray) -> np.ndarray:
        """For each pair of a ray `below` the row and one `above` it, the ray on it between them."""
        self._allow(self._bound(row))
        low, high, row = self.exact[below], self.exact[above], row.astype(self.exact.dtype)
        down, up = (low @ row)[:, None], (high @ row)[:, None]
        if max(magnitude(down), magnitude(up)) * self.largest >= INT64_SAFE // 2:
            down, up = down.astype(object), up.astype(object)
        return primitive_rows(up * low - down * high)

    def put(self, places: np.ndarray, rays: np.ndarray) -> None:
        """Overwrite some rays."""
        self.largest = max(self.largest, magnitude(rays))
        self._allow(self.largest)
        self.exact[places], self.rough[places] = rays, approximate(rays)

    def move(self, targets: np.ndarray | slice, sources: np.ndarray) -> None:
        """Copy some rays."""
        for array in (self.exact, self.rough):
            array[targets] = array.take(sources, axis=0)

    def reserve(self, count: int, more_bytes: int) -> None:
        """Make room for `count` rays, of which the caller keeps `more_bytes` each."""
        if count > len(self.exact):
            own = self.width * (64 if self.exact.dtype == object else 16)
            limits.require_memory(3 * count * (own + more_bytes), f"a hull of {count:,} rays")
            self.exact, self.rough = (lengthened(a, 2 * count) for a in (self.exact, self.rough))

    def work(self, made: int) -> float:
        """What a step costs that looks at all rays and makes so many."""
        each = 0.6 if self.exact.dtype == object else 0.03
        return 120 + self.width * (self.count / 600 + each * made)

    def _bound(self, row: np.ndarray) -> int:
        return self.largest * sum(map(abs, row.tolist()))

    def _allow(self, size: int) -> None:
        if size >= INT64_SAFE and self.exact.dtype != object:
            self.exact = self.exact.astype(object)


def comparable(rows: np.ndarray, rays: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Positive multiples of the rows and, as columns, of the rays, and one bound on the errors of products.

    Points get the lead 1. No ray may be 0.
    """
    left, right = approximate(rows), approximate(rays)
    left /= np.where(left[:, :1] >= 1, left[:, :1], abs(left).max(axis=1, keepdims=True, initial=1))
    right /= abs(right) @ np.maximum(abs(left).max(axis=0, initial=0), _LEAST_SCALE)[:, None]
    return left, np.ascontiguousarray(right.T), (rows.shape[1] + 8) * 2.0**-52


def lengthened(array: np.ndarray, length: int) -> np.ndarray:
    """The array with rows of zeros up to this `length`."""
    return np.concatenate([array, np.zeros((length - len(array), array.shape[1]), array.dtype)])
