"""Branch-and-bound on exact linear programs: slow, but right for any numbers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, gcd, inf
from typing import Any, NamedTuple

from facetlab.algebra.numbers import Row, dot, primitive
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.polytopes.mixed.bounded_forms import BoundedForms, Form
from facetlab.runtime import limits

_OPEN_NODES = 1000  # with more, the search goes depth first, which keeps few programs in memory
_NODES_ON_VARIABLES = 100


class _Node(NamedTuple):
    """The solved program of the parent, its value, and the row that the node adds on a form."""

    parent: LinearProgram
    bound: Any
    rows: list[Row]
    side: tuple[Form, bool] | None = None  # and whether that is the upper branch


@dataclass
class _Gain:
    """By how much the branches on one side of a form have raised the bound, and their number."""

    total: float = 0.0
    count: int = 0

    @property
    def mean(self) -> float:
        return self.total / max(self.count, 1)


class RationalTree:
    """The least value of `row` over the points of `relaxation` that are integer in `integers`.

    Those are places in a vector (t, t·x). `best` is the best such vector so far, and `value` the
    value there. Only points below `cutoff` are looked for. If the relaxation has a `ray` on which
    the row falls, any point shows that there is no minimum (Meyer 1974), so the search ends there.

    Branching on unbounded integers need not end, so a long search branches on bounded forms. It
    asks `bounded` for those of the relaxation, with some further rows; None says that the
    integers are bounded themselves.

    >>> tree = RationalTree(LinearProgram(1, [(7, -2)]), [1], (0, -1))
    >>> tree.run()
    >>> tree.best
    (1, 3)
    """

    def __init__(
        self,
        relaxation: LinearProgram,
        integers: Sequence[int],
        row: Row,
        bounded: Callable[[list[Row]], BoundedForms | None] = lambda _: None,
        cutoff: Any = inf,
    ) -> None:
        self.integers, self.row, self.value = integers, row, cutoff
        self.best: Row | None = None
        self.ray: Row | None = None
        self.nodes, self._dive = 0, 0
        self._bounded = bounded
        self._forms: BoundedForms | None = None
        self._cap: Any = None  # the value below which those were chosen
        self._due = _NODES_ON_VARIABLES
        self._variables: list[Form] = [((j, 1),) for j in integers]
        self._gains = defaultdict[tuple[Form, bool], _Gain](_Gain)

        # With a ray, the only question left is whether there is a point, so the costs become 0.
        if (vector := relaxation.lowest(row)) is not None and not vector[0]:
            self.ray, self.row, self.value = vector, (0,) * len(row), inf
        whole = {0, *integers}.issuperset(j for j, a in enumerate(self.row) if a)
        self._step = gcd(*self.row[1:]) if whole else 0  # values lie that far apart
        self._root = _Node(relaxation.copy(), -inf, [])
        self._open = [] if vector is None else [self._root]

    @property
    def finished(self) -> bool:
        """Whether no better point is left."""
        return not self._open

    @property
    def bound(self) -> Any:
        """No point has a lower value."""
        return -inf if self.ray else min([self.value, *(node.bound for node in self._open)])

    def run(self, stop: Callable[[], bool] = bool) -> None:
        """Go on until it is finished or `stop` says so. An error leaves it ready to go on."""
        while self._open and not stop():
            limits.require_time()
            self._open[-1:] = children = self._children(self._open[-1])

            # After a dive, the node with the lowest bound comes next.
            self._dive = self._dive + 1 if children else 0
            if self._dive % (2 * len(self.integers) + 1) == 0 and len(self._open) < _OPEN_NODES:
                self._open.sort(key=lambda node: -node.bound)

    def _rounded(self, bound: Fraction) -> Any:
        if not self._step:
            return bound
        return self.row[0] + self._step * ceil((bound - self.row[0]) / self._step)

    def _children(self, node: _Node) -> list[_Node]:
        """Solve the node, and split it if need be. The child to try first comes last."""
        if node.bound >= self.value:
            return []
        program = node.parent.copy()
        program.restrict(node.rows, self.row)
        self.nodes += 1
        if program.is_empty:
            return []

        # The node ends if its bound is too high, or if its optimum is a point of the set.
        vector = program.point()
        t, value = vector[0], Fraction(dot(self.row, vector), vector[0])
        self._learn(node, value)
        if (bound := self._rounded(value)) >= self.value:
            return []
        if not any(vector[j] % t for j in self.integers):
            self.best, self.value = vector, value
            return []

        # Where all bounded forms are whole, a better point is at hand, and the node is tried again.
        bounded = self._bounded_forms()
        forms = self._variables if bounded is None else bounded.forms
        values = {form: sum(a * vector[j] for j, a in form) for form in forms}
        fractional = {form: Fraction(a, t) for form, a in values.items() if a % t}
        if bounded is not None and not fractional:
            self._round(vector, bounded)
            return [_Node(program, bound, [])]

        # Split on the most promising form, and go first to the nearer integer.
        form = max(fractional, key=lambda form: self._promise(form, float(fractional[form] % 1)))
        a, terms = fractional[form], dict(form)
        lhs = [terms.get(j, 0) for j in range(1, len(vector))]
        down = _Node(program, bound, [(floor(a), *(-c for c in lhs))], (form, False))
        up = _Node(program, bound, [(-ceil(a), *lhs)], (form, True))
        return [up, down] if 2 * (a % 1) < 1 else [down, up]

    def _bounded_forms(self) -> BoundedForms | None:
        """Those of the region below the value to beat. As it shrinks, they are chosen anew."""
        if self.value != self._cap and (self.nodes >= self._due or self._cap == inf):
            slope = [-a for a in self.row[1:]]
            cap = [primitive([self.value - self.row[0], *slope])] if self.value < inf else []
            self._forms = self._bounded(cap)
            self._cap, self._due = self.value, 2 * self.nodes
        return self._forms

    def _round(self, vector: Row, bounded: BoundedForms) -> None:
        """Take the first rounding of `vector` that gives a better point."""
        places = range(1, len(vector))
        for integers in bounded.roundings(vector):
            fixed = [(-a, *(int(i == j) for i in places)) for j, a in zip(self.integers, integers)]
            program = self._root.parent.copy()
            program.restrict([*fixed, *(tuple(-a for a in row) for row in fixed)], self.row)
            if not program.is_empty:
                point = program.point()
                value = Fraction(dot(self.row, point), point[0])
                if value < self.value:
                    self.best, self.value = point, value
                    return

    def _learn(self, node: _Node, value: Fraction) -> None:
        """Note by how much a branch has raised the bound. Floats only guide the next choice."""
        if node.side is not None:
            scale = max(map(abs, self.row[1:])) or 1
            gain = self._gains[node.side]
            gain.total += float(min(max(value - node.bound, 0) / scale, 10**100))
            gain.count += 1

    def _promise(self, form: Form, part: float) -> tuple[Any, ...]:
        """Forms that meet the row go first: those not yet tried, and then by their gains so far."""
        down, up = self._gains[form, False], self._gains[form, True]
        gain = (down.mean + 1e-6) * (up.mean + 1e-6)
        in_row = any(self.row[j] for j, _ in form)
        return in_row, not (down.count or up.count), gain * part * (1 - part)
