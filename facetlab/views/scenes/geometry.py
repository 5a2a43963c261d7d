"""Plane geometry for pictures: outlines, labels and the routes of edges. A place is a complex number."""

import cmath
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

CLEARANCE = 1.7  # between an edge and the centre of a node that is not its own
_RIM, _STEPS = 0.9, 16
_BULGES = (0.8, 1.4, 2.0, 2.7, 3.5, 4.5, 6.0)


def distance_to_segment(p: complex, a: complex, b: complex) -> float:
    """From p to the nearest place between a and b."""
    along = ((p - a) / (b - a)).real if a != b else 0
    return abs(p - a - min(max(along, 0), 1) * (b - a))


def turn(a: complex, b: complex, c: complex) -> float:
    """Positive if c is to the left of the line from a to b."""
    return ((b - a).conjugate() * (c - a)).imag


def crosses(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd cross away from their ends."""
    return turn(a, b, c) * turn(a, b, d) < -1e-9 and turn(c, d, a) * turn(c, d, b) < -1e-9


def outline(places: Iterable[complex], margin: float = 0) -> list[complex]:
    """The convex hull, counterclockwise, rounded at a distance of `margin`."""
    ring = [cmath.rect(margin, cmath.tau * i / 24) for i in range(24)] if margin else [0j]
    ordered = sorted({p + step for p in places for step in ring}, key=lambda p: (p.real, p.imag))
    corners: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for p in sweep:
            while len(chain) > 1 and turn(chain[-2], chain[-1], p) <= 1e-12:
                chain.pop()
            chain.append(p)
        corners += chain[:-1]
    return corners or ordered


def encloses(corners: Sequence[complex], p: complex) -> bool:
    """Whether p is inside an `outline`."""
    return all(turn(a, b, p) >= 0 for a, b in zip(corners, [*corners[1:], corners[0]]))


def clipped(shape: list[complex], corners: Sequence[complex]) -> list[complex]:
    """The part of a convex `shape` that is inside an `outline`."""
    for a, b in pairwise([*corners, corners[0]]):
        kept = []
        for p, q in pairwise([*shape, *shape[:1]]):
            side_p, side_q = turn(a, b, p), turn(a, b, q)
            kept += [p] if side_p >= 0 else []
            if side_p * side_q < 0:
                kept.append(p + (q - p) * side_p / (side_p - side_q))
        shape = kept
    return shape


class Labeller:
    """Puts labels one by one where they cover least. `height` is that of a line of text."""

    def __init__(self, height: float, lines: Iterable[tuple[complex, complex]] = ()) -> None:
        self.height, self.lines = height, list(lines)
        self.boxes: list[tuple[complex, complex]] = []
        self.solid: list[complex] = []  # an outline that labels had better stay out of

    def size(self, text: str) -> complex:
        """Half the width and half the height."""
        return complex(0.31 * len(text) + 0.2, 0.6) * self.height

    def reserve(self, centre: complex, half: complex) -> None:
        """Keep labels off a box."""
        self.boxes.append((centre, half))

    def place(
        self, text: str, choices: Iterable[complex], anchor: complex | None = None
    ) -> complex:
        """The best of `choices`; among equal ones, the first. It is better near its `anchor`."""
        half, spots = self.size(text), np.array(list(choices), complex)
        costs = 100 * self._covered(spots, half) + self._touched(spots, half)
        if self.solid[2:]:
            costs += [0.8 * encloses(self.solid, p) for p in spots]
        if anchor is not None:
            gaps = np.maximum(abs((spots - anchor).real) - half.real, 0)
            gaps = np.hypot(gaps, np.maximum(abs((spots - anchor).imag) - half.imag, 0))
            costs += 0.45 * np.round(gaps / self.height)
        best = complex(spots[costs.argmin()])
        self.reserve(best, half)
        return best

    def _covered(self, spots: np.ndarray, half: complex) -> np.ndarray:
        """For a label at each spot, how much it overlaps the reserved boxes."""
        centres, halves = np.array(self.boxes, complex).reshape(-1, 2).T
        steps, reach = spots[:, None] - centres, halves + half
        wide = np.maximum(reach.real - abs(steps.real), 0)
        area = (wide * np.maximum(reach.imag - abs(steps.imag), 0)).sum(axis=1)
        return area / self.height**2 + 0.1 * (area > 0)

    def _touched(self, spots: np.ndarray, half: complex) -> np.ndarray:
        """For a label at each spot, how many lines pass through it."""
        starts, ends = np.array(self.lines, complex).reshape(-1, 2).T
        steps, way = spots[:, None] - (starts + ends) / 2, (ends - starts) / 2
        across = abs(way.real) * half.imag + abs(way.imag) * half.real
        meets = abs((steps * way.conjugate()).imag) < across
        meets &= abs(steps.real) < half.real + abs(way.real)
        return (meets & (abs(steps.imag) < half.imag + abs(way.imag))).sum(axis=1)

    def around(self, text: str, centre: complex, radius: float, outward: complex) -> complex:
        """Beside a disc, if possible on its `outward` side."""
        half, start = self.size(text), cmath.phase(outward)
        turns = sorted(range(-7, 9), key=abs)
        ways = [cmath.rect(1, start + cmath.tau * i / 16) for i in turns]
        reach = (
            complex(way.real * (r + half.real), way.imag * (r + half.imag))
            for r in (1.3 * radius + n * self.height for n in (0, 1, 2, 3.5, 5))
            for way in ways
        )
        return self.place(text, (centre + step for step in reach), centre)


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
