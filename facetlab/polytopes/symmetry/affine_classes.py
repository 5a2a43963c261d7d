"""The orbits of listed vertices, rays and facets under all affine symmetries of their polyhedron.

Vertices have a scale, so their linear symmetries are the answer. Rays and facets have none. For them the
slack matrix is balanced, with logarithms modulo a prime. Every symmetry keeps the balanced matrix, so none
is missed. A permutation that keeps it by coincidence fails an exact test, and another prime is taken.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from flint import fmpz, nmod_mat

from facetlab.algebra.linear import (
    distinct,
    first_basis,
    inverse,
    product,
    row_keys,
    spanning_columns,
)
from facetlab.algebra.numbers import Row
from facetlab.errors import LimitError
from facetlab.polytopes.hulls.cones import incidences
from facetlab.polytopes.mixed.thinning import with_one_lead
from facetlab.polytopes.symmetry.automorphisms import linear_symmetries, preserving
from facetlab.polytopes.symmetry.groups import orbits_of
from facetlab.runtime import limits

_FEW_VERTICES = 2000
_QUICK_SIDE, _QUICK_PAIRS = 500, 10**6
_LEAST_PRIME, _PRIMES = 2**16, 20
_ENTRIES_AT_ONCE = 2**20


class Orbits(NamedTuple):
    """The positions in each orbit, of the `generators` and of the `facets`."""

    generators: list[list[int]]
    facets: list[list[int]]


def affine_orbits(generators: np.ndarray, facets: np.ndarray) -> Orbits:
    """For the extreme `generators` (t, t·x) modulo the lines, and the normal forms of the `facets`.

    >>> kite = np.array([(1, 0, 0), (1, 2, 0), (1, 0, 1), (1, 6, 3)])
    >>> affine_orbits(kite, np.array([(0, 1, 0), (0, 0, 1), (6, -3, 4), (3, 1, -3)])).facets
    [[0, 1], [2, 3]]
    """
    if not len(facets):
        return Orbits(orbits_of([], len(generators)), [])
    points, lead = with_one_lead(generators), np.eye(1, facets.shape[1], dtype=np.int64)
    rows = np.vstack([facets, lead])  # an affine map keeps t
    if generators[:, 0].all() and len(points) <= max(len(rows), _FEW_VERTICES):
        own = linear_symmetries(points[:, spanning_columns(points)])
    elif len(points) <= len(rows):
        own = _scaled_symmetries(points, rows, points[:, 0] > 0, keeps_last=True)
    else:
        is_lead = np.arange(len(rows)) == len(facets)
        others = _scaled_symmetries(rows, points, is_lead, keeps_last=False)[:, :-1]
        return Orbits(
            orbits_of(_induced(others, points, facets), len(points)), orbits_of(others, len(facets))
        )
    return Orbits(
        orbits_of(own, len(points)), orbits_of(_induced(own, facets, points), len(facets))
    )


def are_quick(generators: list[Row], facets: list[Row]) -> bool:
    """Whether `affine_orbits` is little work beside the hull itself."""
    small, large = sorted([len(generators), len(facets)])
    return (
        small <= _QUICK_SIDE and len(generators) <= _FEW_VERTICES and small * large <= _QUICK_PAIRS
    )


def _induced(moves: np.ndarray, items: np.ndarray, moved: np.ndarray) -> list[list[int]]:
    """What the permutations of the `moved` side do to the `items` of the other."""
    if not len(moves):
        return []
    packed = incidences(items, moved)
    on = np.unpackbits(packed, axis=1, count=len(moved))
    place = dict(zip(row_keys(packed), range(len(items))))
    return [
        [place[key] for key in row_keys(np.packbits(on.take(g, axis=1), axis=1))] for g in moves
    ]


def _scaled_symmetries(
    items: np.ndarray, others: np.ndarray, fixed: np.ndarray, keeps_last: bool
) -> np.ndarray:
    """The permutations that a linear map gives up to positive factors, which are 1 for the `fixed` items.

    If it `keeps_last`, the last of the `others` is the lead, which stays in place.
    """
    work = f"the symmetries need the products of {len(items):,} rays or facets"
    limits.require(len(items) ** 2, limits.DENSE_ENTRIES, work)
    is_linear = partial(_if_linear, items[:, spanning_columns(items)], fixed)
    primes = (p for p in count(max(_LEAST_PRIME, len(items) + 1)) if fmpz(p).is_prime())
    for prime in islice(primes, _PRIMES):
        if (shifts := _shifts(items, others, prime)) is None:
            continue

        # Two items get the product of their balanced columns, with a random number for each residue.
        weights = np.random.default_rng(prime).integers(1, 2**15, prime)
        colours = np.zeros((len(items), len(items)), np.int64)
        for logs, support, shares in _logarithms(items, others, prime):
            balanced = support * weights[_centred(logs - shifts, support, shares, prime)]
            colours += product(balanced.T, balanced)
        own = np.column_stack([colours.diagonal(), fixed, balanced[-1] * keeps_last])
        found = preserving(distinct(own)[1], colours.__getitem__, is_linear)
        if found is not None:
            return np.array(found, np.int64).reshape(-1, len(items))
    raise LimitError(f"the affine symmetries were not settled modulo any of {_PRIMES} primes")


def _logarithms(
    items: np.ndarray, others: np.ndarray, prime: int
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Rows of the slack matrix in parts: logarithms, where the slack is not 0, and 1 / how often that is.

    The Fermat quotient turns products into sums modulo the `prime`, as a logarithm does.
    """

    def logarithm(slack: int) -> int:
        while slack and slack % prime == 0:
            slack //= prime
        return pow(slack, prime - 1, prime**2) // prime

    step = max(_ENTRIES_AT_ONCE // len(items), 1)
    for start in range(0, len(others), step):
        limits.require_time()
        slack = product(others[start : start + step], items.T)
        values, places = np.unique(slack, return_inverse=True)
        logs = np.array([*map(logarithm, values.tolist())])[places.reshape(slack.shape)]
        support = (slack != 0).astype(np.int64)
        shares = [[pow(size, -1, prime)] for size in support.sum(axis=1).tolist()]
        yield logs, support, np.array(shares)


def _centred(logs: np.ndarray, support: np.ndarray, shares: np.ndarray, prime: int) -> np.ndarray:
    """Each row less its mean, on the `support`."""
    means = (support * logs).sum(axis=1, keepdims=True) % prime * shares
    return support * (logs - means) % prime


def _shifts(items: np.ndarray, others: np.ndarray, prime: int) -> np.ndarray | None:
    """What to take off each item's logarithms, so that after centring the rows each column has sum 0.

    They solve a Laplacian system. None if that has more solutions than one for each shift of a component.
    """
    size = len(items)
    laplacian, sums = np.zeros((size, size), np.int64), np.zeros(size, np.int64)
    for logs, support, shares in _logarithms(items, others, prime):
        laplacian += np.diag(support.sum(axis=0)) - product(support.T, support * shares)
        sums += _centred(logs, support, shares, prime).sum(axis=0)

    # The least item of each component keeps the shift 0.
    labels, is_linked = np.arange(size), (laplacian != 0) | np.eye(size, dtype=bool)
    while ((lower := np.where(is_linked, labels, size).min(axis=1)) != labels).any():
        labels = lower
    system, roots = laplacian % prime, np.unique(labels)
    system[roots], sums[roots] = np.eye(size, dtype=np.int64)[roots], 0
    try:
        solution = nmod_mat(system.tolist(), prime).solve(nmod_mat(size, 1, sums.tolist(), prime))
    except ZeroDivisionError:
        return None
    return np.array([*map(int, solution.entries())])


def _if_linear(items: np.ndarray, fixed: np.ndarray, moved: np.ndarray) -> np.ndarray | None:
    """In a basis and in its image, the coordinates must agree up to a factor for each item."""
    basis = first_basis(items)
    if len(first_basis(items[moved[basis]])) < len(basis):
        return None
    (before, first), (after, second) = (
        (product(rows, numerators), denominator)
        for rows in (items, items[moved])
        for numerators, denominator in [inverse(rows[basis])]
    )
    if (np.sign(before) != np.sign(after)).any():
        return None
    links: dict[int, list[tuple[int, Fraction]]] = {i: [] for i in range(len(items))}
    for i, j in np.argwhere(before).tolist():
        ratio = Fraction(int(after[i, j]) * first, int(before[i, j]) * second)
        links[basis[j]].append((i, ratio))
        links[i].append((basis[j], 1 / ratio))
    factors: dict[int, Fraction] = {}
    for seeds in [np.flatnonzero(fixed).tolist(), *([i] for i in basis)]:
        queue = [i for i in seeds if i not in factors]
        factors |= dict.fromkeys(queue, Fraction(1))
        for i in queue:
            for j, ratio in links[i]:
                queue += [j] * (j not in factors)
                if factors.setdefault(j, factors[i] * ratio) != factors[i] * ratio:
                    return None
    return moved
