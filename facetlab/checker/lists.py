"""Instances that have no rows, and so no derivation. The checker reads them, and says what they are."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from .names import shown
from .programs import Definition
from .rows import number, require


class Generators(Definition):
    """A polyhedron by its `points`, `rays` and `lines`."""

    kind, title = "generators", "the polyhedron that the points, rays and lines below generate"

    def __init__(self, data: Mapping[str, Any], names: Sequence[str]) -> None:
        signed, free = ([[*map(number, v)] for v in data[key]] for key in ("signed", "free"))
        require(
            all(len(v) == 1 + len(names) for v in signed + free), "a generator has another length"
        )
        require(
            all(v[0] >= 0 for v in signed) and not any(v[0] for v in free),
            "a generator has a wrong first entry",
        )
        self.names, self.points = [*names], [[Fraction(a, t) for a in x] for t, *x in signed if t]
        self.rays, self.lines = [x for t, *x in signed if not t], [x for _, *x in free]
        require(self.points or not (signed or free), "there are directions, but no point")

    def details(self) -> list[str]:
        found = [f"Its coordinates: {', '.join(map(shown, self.names))}."]
        for word, vectors in (("points", self.points), ("rays", self.rays), ("lines", self.lines)):
            texts = (f"({', '.join(map(str, vector))})" for vector in vectors)
            found.append(f"Its {word}: {', '.join(texts) or 'none'}.")
        return found


class Listed(Definition):
    """A user's problem by its `points`; or by its name alone, if those are None."""

    kind = "user"

    def __init__(self, data: Mapping[str, Any], names: Sequence[str]) -> None:
        self.names, self.name, listed = [*names], data["name"], data["points"]
        self.title = f"the user's problem {self.name!r}"
        self.points = None if listed is None else {*map(self._point, listed)}
        if self.points is not None:
            require(len(self.points) == len(listed), "a point is listed twice")
            require("program" not in data, "it has both a list of points and rows")

    def trusted(self) -> list[str]:
        if self.points is None:
            return []
        count = len(self.points)
        return [f"the {count:,} listed points are those of {self.name!r}; --problem checks that"]

    def _point(self, listed: str | Sequence[int]) -> tuple[int, ...]:
        """A 0/1 point may be text such as ``"0110"``."""
        is_read = not isinstance(listed, str) or set(listed) <= {"0", "1"}
        require(is_read and len(listed) == len(self.names), "a listed point is malformed")
        return tuple(map(int, listed))


class Monotone(Definition):
    """The dominant or the submissive of `base`, as `kind` says."""

    def __init__(self, kind: str, base: Definition) -> None:
        self.kind, self.base, self.names = kind, base, base.names
        self.title = f"the {kind} of {base.title}"

    def details(self) -> list[str]:
        return self.base.details()

    def trusted(self) -> list[str]:
        return [f"facetlab misses no generator of the {self.kind}", *self.base.trusted()]
