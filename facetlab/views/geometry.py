"""Plane geometry for pictures. A place is a complex number."""

import cmath
from collections.abc import Iterable, Sequence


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


class Labeller:
    """Puts labels one by one where they cover least. `height` is that of a line of text."""

    def __init__(self, height: float, lines: Iterable[tuple[complex, complex]] = ()) -> None:
        self.height, self.lines = height, list(lines)
        self.boxes: list[tuple[complex, complex]] = []

    def size(self, text: str) -> complex:
        """Half the width and half the height."""
        return complex(0.31 * len(text) + 0.2, 0.6) * self.height

    def reserve(self, centre: complex, half: complex) -> None:
        """Keep labels off a box."""
        self.boxes.append((centre, half))

    def place(self, text: str, choices: Iterable[complex]) -> complex:
        """The best of `choices`; among equal ones, the first."""
        half = self.size(text)

        def cost(p: complex) -> float:
            gaps = ((half + size, p - centre) for centre, size in self.boxes)
            covered = sum(
                max(s.real - abs(d.real), 0) * max(s.imag - abs(d.imag), 0) for s, d in gaps
            )
            ends = (p - half.real / 2, p, p + half.real / 2)
            touched = sum(
                any(distance_to_segment(q, a, b) < half.imag for q in ends) for a, b in self.lines
            )
            return 100 * covered / self.height**2 + 10 * bool(covered) + touched

        best = min(choices, key=cost)
        self.reserve(best, half)
        return best

    def around(self, text: str, centre: complex, radius: float, outward: complex) -> complex:
        """Beside a disc, if possible on its `outward` side."""
        half, start = self.size(text), cmath.phase(outward)
        turns = sorted(range(-7, 9), key=abs)
        ways = [cmath.rect(1, start + cmath.tau * i / 16) for i in turns]
        reach = (
            complex(way.real * (r + half.real), way.imag * (r + half.imag))
            for r in (1.3 * radius, 1.3 * radius + self.height)
            for way in ways
        )
        return self.place(text, (centre + step for step in reach))
