"""`Definition`, and the instances that a certificate spells out: programs, and a user's own problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .names import relation_text, shown
from .rows import Number, Relation, Row, index, number, require

Point = Sequence[Number]


def at_least(rhs: int, plus: Iterable[int], minus: Iterable[int] = ()) -> Row:
    """The variables `plus`, less the variables `minus`, add up to at least `rhs`."""
    return Row.of(-rhs, [*((j, 1) for j in plus), *((j, -1) for j in minus)])


def signed(row: Row, sign: Any) -> Row:
    """One half of the equation ``row = 0``."""
    require(sign in (1, -1), "a sign is 1 or -1")
    return row if sign == 1 else -row


class Definition:
    """A set of points. A method ``by_RULE`` takes a witness, and gives a row that holds at them all.

    If raising any variable to 1 keeps a point feasible, the set is `upward`. Its `title` and its
    `details` say in words which set it is.
    """

    kind: str
    title: str
    names: list[str]
    bounds: Sequence[Sequence[Any]] = ()
    integers: set[int] | frozenset[int] = frozenset()
    upward = False

    def accepts(self, point: Point) -> bool:
        """Whether a point that is whole and within the bounds is feasible."""
        raise NotImplementedError

    def contains(self, point: Point) -> bool:
        """Whether `point` is feasible."""
        return self._fits(point, 1) and self.accepts(point)

    def has_ray(self, ray: Point) -> bool:
        """Whether a step along `ray` leads from each point to another."""
        return False

    def details(self) -> list[str]:
        """Whatever the `title` leaves open, in sentences."""
        return []

    def trusted(self) -> list[str]:
        """What it could not check itself."""
        return []

    def stated(self) -> list[list[Any]]:
        """The rule and the witness of each row that the certificate spells out."""
        return []

    def row(self, rule: str, *witness: Any) -> Row:
        """The row of a `rule` for a `witness`."""
        require(hasattr(self, f"by_{rule}"), f"{rule!r} is no rule for this instance")
        return getattr(self, f"by_{rule}")(*witness)

    def by_bound(self, j: int, is_upper: int) -> Row:
        """A lower or an upper bound."""
        end = self.bounds[index(j, len(self.bounds))][index(is_upper, 2)]
        require(end is not None, "there is no such bound")
        return Row.of(end, [(j, -1)]) if is_upper else Row.of(-end, [(j, 1)])

    def by_excluded(self, ones: list[int], zeros: list[int]) -> Row:
        """No feasible point is 1 on `ones` and 0 on `zeros`."""
        for j in [*ones, *zeros]:
            low, high = self.bounds[index(j, len(self.bounds))]
            require(j in self.integers and low > -1 and high < 2, "a variable is not 0 or 1")
        require(len({*ones, *zeros}) == len(ones) + len(zeros), "a variable is listed twice")
        require(self._excludes(set(ones), set(zeros)), "an excluded point is feasible")
        return at_least(1 - len(ones), zeros, ones)

    def _excludes(self, ones: set[int], zeros: set[int]) -> bool:
        highest = [int(j not in zeros) for j in range(len(self.bounds))]
        return (self.upward or len(ones | zeros) == len(highest)) and not self.contains(highest)

    def _fits(self, vector: Point, t: int) -> bool:
        """For a point `t` is 1, and for a ray it is 0."""
        return all(vector[j].denominator == 1 for j in self.integers) and all(
            (low is None or a >= t * low) and (high is None or a <= t * high)
            for a, (low, high) in zip(vector, self.bounds, strict=True)
        )


class Program(Definition):
    """Bounds and rows: those of an integer program, of a mixed set, or of a polyhedron."""

    title = "the set that the bounds and rows below define"

    def __init__(self, data: Mapping[str, Any], names: Sequence[str]) -> None:
        require(data["kind"] in ("program", "mixed", "rows"), "its instance has no rows")
        self.kind = data["kind"]
        self.size, self.names = len(names), [*names, *data.get("auxiliary", [])]
        if data["kind"] == "rows":
            self.bounds, continuous = [[None, None]] * len(names), names
            self.relations = [self._dense(row, ">=") for row in data["signed"]]
            self.relations += [self._dense(row, "=") for row in data["free"]]
        else:
            self.bounds = [[a if a is None else number(a) for a in ends] for ends in data["bounds"]]
            self.relations = [Relation.read(text, self.names) for text in data["rows"]]
            continuous = data.get("continuous", [])
        self.rows = [relation.halves() for relation in self.relations]
        real = set(continuous)
        self.integers = {j for j, name in enumerate(self.names) if name not in real}
        require(len(self.bounds) == len(self.names), "each variable needs its bounds")
        require(
            len(self.integers) + len(continuous) == len(self.names),
            "a continuous variable is unknown, or is listed twice",
        )

    def details(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for j, (name, (low, high)) in enumerate(zip(map(shown, self.names), self.bounds)):
            kind = "Integer" if j in self.integers else "Continuous"
            role = "" if j < self.size else ", and projected away"
            start, end = "" if low is None else f"{low} <= ", "" if high is None else f" <= {high}"
            groups.setdefault(kind + role, []).append(start + name + end)
        rows = (row for row, halves in zip(self.relations, self.rows) if halves != [Row(1, {})])
        return [
            *(f"{kind}: {', '.join(some)}." for kind, some in groups.items()),
            *(f"Row: {relation_text(row, self.names)}." for row in rows),
        ]

    def stated(self) -> list[list[Any]]:
        return [["row", i, h] for i, halves in enumerate(self.rows) for h in range(len(halves))]

    def accepts(self, point: Point) -> bool:
        return all(half.at(point) >= 0 for halves in self.rows for half in halves)

    def has_ray(self, ray: Point) -> bool:
        halves = (half for halves in self.rows for half in halves)
        return self._fits(ray, 0) and all(half.at(ray) >= half.constant for half in halves)

    def by_row(self, i: int, half: int) -> Row:
        """A stated row, or one half of a stated equation."""
        halves = self.rows[index(i, len(self.rows))]
        return halves[index(half, len(halves))]

    def _dense(self, row: Sequence[Any], sense: str) -> Relation:
        require(len(row) == 1 + len(self.names), "a row has another length")
        return Relation(dict(enumerate(map(number, row[1:]))), sense, -number(row[0]))


class Predicate(Program):
    """A user's problem: the points of a program, by default all 0/1 points, that pass the user's test.

    Whoever gives that `test` has seen to it that the program is the problem's. Without it, both the
    program and what the certificate says of single points are believed.
    """

    def __init__(
        self, data: Mapping[str, Any], names: Sequence[str], test: Callable[[Any], bool] | None
    ) -> None:
        require(data["points"] is None, "it has both a list of points and a derivation")
        cube = {"kind": "program", "bounds": [[0, 1]] * len(names), "rows": []}
        super().__init__(data.get("program", cube), names)
        self.kind = "user"
        self.name, self.test, self.believed = data["name"], test, list[Row]()
        self.title = f"the user's problem {self.name!r} within the bounds and rows below"

    def accepts(self, point: Point) -> bool:
        if not super().accepts(point) or any(row.at(point) < 0 for row in self.believed):
            return False
        return self.test is None or self.test(tuple(point[: self.size]))

    def has_ray(self, ray: Point) -> bool:
        return False

    def trusted(self) -> list[str]:
        found = []
        if self.test is None:
            found.append(
                f"the test of {self.name!r} accepts the listed points, and no point breaks these "
                f"bounds and rows; --problem checks that. {' '.join(self.details())}"
            )
        if count := len(self.believed):
            found.append(f"no point of {self.name!r} fits any of the {count:,} excluded patterns")
        return found

    def _excludes(self, ones: set[int], zeros: set[int]) -> bool:
        """Of the points that fit the pattern, the least and the greatest 0/1 point are tested."""
        columns = range(self.size)
        ends = {tuple(int(j in ones) for j in columns), tuple(int(j not in zeros) for j in columns)}
        if self.test is None or ones | zeros != set(columns):
            self.believed.append(at_least(1 - len(ones), zeros, ones))
        return self.test is None or not any(map(self.test, ends))


class Restricted(Definition):
    """The points of `base` that satisfy `further` rows."""

    def __init__(self, base: Definition, further: Sequence[Relation]) -> None:
        self.base, self.rows = base, [half for row in further for half in row.halves()]
        self.names, self.bounds, self.integers = base.names, base.bounds, base.integers
        self.kind, self.title, self.further = base.kind, base.title, further

    def accepts(self, point: Point) -> bool:
        return all(row.at(point) >= 0 for row in self.rows) and self.base.accepts(point)

    def has_ray(self, ray: Point) -> bool:
        return all(row.at(ray) >= row.constant for row in self.rows) and self.base.has_ray(ray)

    def details(self) -> list[str]:
        further = (f"It is subject to {relation_text(row, self.names)}." for row in self.further)
        return [*self.base.details(), *further]

    def trusted(self) -> list[str]:
        return self.base.trusted()

    def stated(self) -> list[list[Any]]:
        return [*(["further", i] for i in range(len(self.rows))), *self.base.stated()]

    def row(self, rule: str, *witness: Any) -> Row:
        if rule == "further":
            return self.rows[index(*witness, len(self.rows))]  # type: ignore[call-arg]
        return self.base.row(rule, *witness)
