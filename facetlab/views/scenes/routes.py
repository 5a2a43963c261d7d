"""The way of an edge from one node to another, past all the rest."""

import cmath
from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np

CLEARANCE = 1.7  # between an edge and the centre of a node that is not its own
_RIM, _STEPS = 0.9, 16
_BULGES = (0.8, 1.4, 2.0, 2.7, 3.5, 4.5, 6.0)


def route(
    start: complex, end: complex, others: Iterable[complex], aside: float = 0
) -> list[complex]:
    """A path from rim to rim that keeps its `CLEARANCE` from the `others`, and `aside` to its right.

    It is straight if it can be, and otherwise the flattest arc that is clear. Failing that, it goes
    round each node in its way, which succeeds if the nodes are twice the clearance apart.
    """
    nodes, way = np.array(list(others), complex), _unit(end - start)
    start, end = start - 1j * aside * way, end - 1j * aside * way
    straight = [start + _RIM * way, end - _RIM * way]
    if _distance(nodes, straight) >= CLEARANCE:
        return straight
    nodes = nodes[abs(((nodes - start) / way).imag) < _BULGES[-1] + 2 * CLEARANCE]  # within reach
    for bulge in (b for b in _BULGES if b < 0.4 * abs(end - start)):
        arcs = [_arc(start, end, side * bulge * way) for side in (-1j, 1j)]
        if clear := [arc for arc in arcs if _distance(nodes, arc) >= CLEARANCE + 0.15]:
            return clear[0]
    return _detour(straight[0], straight[1], nodes)


def along(path: list[complex], share: float) -> complex:
    """The place after that `share` of its length."""
    reached = [0, *accumulate(abs(q - p) for p, q in pairwise(path))]
    return complex(np.interp(share * reached[-1], reached, path))


def shortened(path: list[complex], length: float) -> list[complex]:
    """Without so much of its end."""
    kept = [p for p in path[:-1] if abs(p - path[-1]) > length] or path[:1]
    return [*kept, path[-1] + length * _unit(kept[-1] - path[-1])]


def _unit(step: complex) -> complex:
    return step / abs(step) if step else 1


def _distance(nodes: np.ndarray, path: list[complex]) -> float:
    """From the path to the nearest of the nodes."""
    starts, steps = np.array(path[:-1]), np.diff(path) + 1e-12
    offsets = nodes[:, None] - starts
    return float(abs(offsets - np.clip((offsets / steps).real, 0, 1) * steps).min(initial=np.inf))


def _arc(start: complex, end: complex, bulge: complex) -> list[complex]:
    """A parabola whose middle is moved by `bulge`."""
    pull = (start + end) / 2 + 2 * bulge
    start, end = (p + _RIM * _unit(pull - p) for p in (start, end))
    shares = (i / _STEPS for i in range(_STEPS + 1))
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * pull + t**2 * end for t in shares]


def _detour(start: complex, end: complex, nodes: np.ndarray) -> list[complex]:
    """The straight line, with a piece of a circle in place of each stretch that is too near a node."""
    way, path, radius = _unit(end - start), [start], CLEARANCE + 0.02
    local = (nodes - start) / way  # as if the line ran along the real axis, from 0
    near = (abs(local.imag) < radius) & (local.real > 0) & (local.real < abs(end - start))
    for centre in sorted(local[near].tolist(), key=lambda p: p.real):
        towards = 1j if centre.imag <= 0 else -1j
        opening = np.arccos(abs(centre.imag) / radius) * towards.imag
        for angle in np.linspace(opening, -opening, _STEPS):
            path.append(start + way * (centre + towards * cmath.rect(radius, angle)))
    return [*path, end]
