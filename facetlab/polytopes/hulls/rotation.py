"""Turning valid rows until they touch more points. Floats find the first point in the way, exactly."""

import random

import numpy as np

from facetlab.algebra.linear import (
    magnitude,
    matrix,
    narrowed,
    nullspace,
    primitive_rows,
    product,
    scaled,
)
from facetlab.algebra.signs import approximate, signs
from facetlab.runtime import limits

_ENTRIES_AT_ONCE = 2**18
_AXES = 6
_HUGE = np.finfo(float).max
_DISTINCT_RATIOS = 2**50  # quotients of integers with a smaller product round to different floats


def rotated(points: np.ndarray, axis: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """For each normal r, the row r - t·axis with the greatest t that the points above `axis` allow.

    There is one axis for all, or one for each.

    >>> square = np.array([(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)])
    >>> rotated(square, np.array([0, 1, 0]), np.array([(0, 1, 1)]))
    array([[0, 0, 1]])
    """
    if axis.ndim == 1:
        points = points[signs(points, axis[None])[:, 0] > 0]
    rough, turned = approximate(points).T, [normals[:0]]
    reach = magnitude(points) * points.shape[1]
    is_sure = reach**2 * magnitude(axis) * max(magnitude(normals), 1) < _DISTINCT_RATIOS
    step = max(_ENTRIES_AT_ONCE // len(points), 1)
    for start in range(0, len(normals), step):
        limits.require_time()
        part = normals[start : start + step]
        axes = axis[None] if axis.ndim == 1 else axis[start : start + step]
        is_above = np.ones((1, len(points)), bool) if axis.ndim == 1 else signs(axes, points) > 0
        with np.errstate(all="ignore"):
            ratios = np.fmin((approximate(part) @ rough) / (approximate(axes) @ rough), _HUGE)
        first = (ratios if axis.ndim == 1 else np.where(is_above, ratios, np.inf)).argmin(axis=1)
        found = _through(points[first], axes, part)
        while not is_sure and (broken := (signs(found, points) < 0) & is_above).any():
            first = np.where(broken.any(axis=1), broken.argmax(axis=1), first)
            found = _through(points[first], axes, part)
        turned.append(found)
    return np.vstack(turned)


def facet_from(
    points: np.ndarray, normal: np.ndarray, kept: np.ndarray, chance: random.Random | None = None
) -> np.ndarray:
    """Turn a valid `normal` into a facet of the cone of `points`, with the same sign on `kept`.

    That sign must not be 0, and the points must span the space. With `chance`, each turn is about
    a random one of the axes that add the fewest points, which tends to give a facet with few.
    """
    width = points.shape[1]
    while True:
        tight = points[signs(points, normal[None])[:, 0] == 0]
        if not (free := nullspace(np.vstack([tight, kept]), width)):
            return normal
        axes = matrix(free[-1:] if chance is None else chance.sample(free, len(free)), width)
        if chance is not None and not len(tight):  # the first turn goes in any direction
            axes = product(
                np.array([[chance.randint(1, 9) * chance.choice((1, -1)) for _ in free]]), axes
            )
        axes = axes[:_AXES]
        axes = np.vstack([axes, -axes])
        axes = axes[signs(axes, points).max(axis=1) > 0][: _AXES if chance else 1]
        turned = np.vstack([rotated(points, axis, normal[None]) for axis in axes])
        normal = turned[np.count_nonzero(signs(turned, points), axis=1).argmax() if chance else 0]


def _through(points: np.ndarray, axes: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Each normal, turned so that it is 0 on its point."""
    values, heights = (product(rows[:, None], points[:, :, None])[:, 0] for rows in (normals, axes))
    return narrowed(primitive_rows(scaled(heights, normals) - scaled(values, axes)))
