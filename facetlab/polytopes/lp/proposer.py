"""The floating-point simplex method that proposes a basis. Nothing that it says is believed."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from math import inf, ldexp
from typing import Any, NamedTuple

from facetlab.algebra.sparse import SparseRow
from facetlab.runtime import limits

_FAR = 2.0**50  # no constant is larger
_CONSTANT_BITS = 30  # larger constants, or only far smaller ones, are scaled first
_PRICE_RANGE = 2.0**20  # of the prices in a refinement, whose sum is rounded
_SCALED_BITS = 20  # with smaller coefficients, the solver's own scaling will do
_SCALING_PASSES = 8
_ITERATIONS = 5000  # between two looks at the time limit
_NOISE = 1e-9


class Proposal(NamedTuple):
    """The numbers of the rows that seem to form a `basis`, with -j for a variable j that is held at 0.

    `suspects` are the rows in what seems to be a proof of emptiness.
    """

    basis: list[int]
    suspects: Collection[int] = ()
    is_unbounded: bool = False


class Proposer:
    """SCIP's LP solver. It is told only what has changed, and starts from its last basis.

    A row on one variable becomes a bound. Rows and columns are scaled by powers of 2, so that numbers
    beyond the range of floats arrive too.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._lp: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.size,)

    def propose(
        self, rows: Sequence[SparseRow], equations: Collection[int], costs: SparseRow
    ) -> Proposal | None:
        """For the least `costs` where `rows` are at least 0, and 0 if among the `equations`."""
        self._load(rows)
        constants = self._constants
        sizes = [row[0].bit_length() + shift for row, shift in zip(rows, self._shifts) if row[0]]
        if sizes and not -_CONSTANT_BITS < max(sizes) < _CONSTANT_BITS:
            zoom = -sorted(sizes)[len(sizes) // 2]
            constants = [_float(row[0], shift + zoom) for row, shift in zip(rows, self._shifts)]
        return self._solve(constants, equations, self._unit_costs(costs))

    def refine(
        self,
        equations: Collection[int],
        slacks: Sequence[int],
        prices: Mapping[int, int],
        wrong: Collection[int],
    ) -> Proposal | None:
        """The last program again, magnified around a basis (Gleixner, Steffy and Wolter 2016).

        The exact `slacks` and `prices` there become its constants and costs, each scaled so that the
        worst error is about 1. The `wrong` prices are errors. Price -j is that of variable j.
        """
        if self._lp is None:
            return None
        errors = [
            a.bit_length() + self._shifts[i]
            for i, a in enumerate(slacks)
            if a < 0 or (a and i in equations)
        ]
        sizes = [a.bit_length() + shift for a, shift in zip(slacks, self._shifts) if a]
        zoom = -max(errors) if errors else -min(sizes, default=0)
        constants = [_float(a, shift + zoom) for a, shift in zip(slacks, self._shifts)]

        shifts = {i: self._columns[-i] if i < 0 else -self._shifts[i] for i in prices}
        zoom = -max((prices[i].bit_length() + shifts[i] for i in wrong or prices), default=0)
        costs = [0.0] * self.size
        for i in prices.keys() - equations:
            price = min(_float(prices[i], shifts[i] + zoom), _PRICE_RANGE)
            for j, a in [(-i - 1, 1.0)] if i < 0 else self._entries[i]:
                costs[j] += price * a
        return self._solve(constants, equations, costs)

    # Telling the solver

    def _start(self, rows: Sequence[SparseRow]) -> None:
        from pyscipopt import LP, SCIP_LPPARAM

        self._lp = lp = LP()
        lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)  # which may leave no basis
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, _ITERATIONS)
        lp.setRealParam(SCIP_LPPARAM.FEASTOL, _NOISE)
        lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, _NOISE)
        lp.addCols([[]] * self.size, None, [-lp.infinity()] * self.size)
        self._columns = _column_shifts(rows, self.size)
        self._costs, self._bounds = [0.0] * self.size, [(-inf, inf)] * self.size

        # For each row: itself, its power of 2, and its scaled entries and constant.
        self._rows: list[SparseRow] = []
        self._shifts: list[int] = []
        self._entries: list[list[tuple[int, float]]] = []
        self._constants: list[float] = []

        # For each row of the solver: its number here, and its sides.
        self._numbers: list[int] = []
        self._sides: list[tuple[float, float]] = []

    def _load(self, rows: Sequence[SparseRow]) -> None:
        """Keep the rows that the last program began with too, and replace the rest."""
        if self._lp is None:
            self._start(rows)
        pairs = enumerate(zip(rows, self._rows))
        kept = next((i for i, (a, b) in pairs if a is not b), min(len(rows), len(self._rows)))
        for column in (self._rows, self._shifts, self._entries, self._constants):
            del column[kept:]
        while self._numbers and self._numbers[-1] >= kept:
            del self._numbers[-1], self._sides[-1]
        if len(self._numbers) < self._lp.nrows():
            self._lp.delRows(len(self._numbers), self._lp.nrows() - 1)

        for row in rows[kept:]:
            terms = [(j, a, self._columns[j]) for j, a in row.items() if j]
            shift = 1 - max((a.bit_length() + power for _, a, power in terms), default=0)
            self._rows.append(row)
            self._shifts.append(shift)
            self._entries.append([(j - 1, _float(a, shift + power)) for j, a, power in terms])
            self._constants.append(_float(row[0], shift))
        if new := [i for i in range(kept, len(rows)) if len(self._entries[i]) > 1]:
            sides = [(-self._constants[i], inf) for i in new]
            self._lp.addRows([self._entries[i] for i in new], [low for low, _ in sides])
            self._numbers += new
            self._sides += sides

    def _unit_costs(self, costs: SparseRow) -> list[float]:
        zoom = 8 - max(
            (a.bit_length() + self._columns[j] for j, a in costs.items() if j), default=0
        )
        scaled = [0.0] * self.size
        for j in costs.keys() - {0}:
            scaled[j - 1] = _float(costs[j], self._columns[j] + zoom)
        return scaled

    def _change(self, change: Any, old: list[Any], new: list[Any]) -> None:
        most = self._lp.infinity()
        for k, (low, high) in enumerate(new):
            if old[k] != (low, high):
                old[k] = low, high
                change(k, max(low, -most), min(high, most))

    def _set_costs(self, costs: list[float]) -> None:
        for j, cost in enumerate(costs):
            if cost != self._costs[j]:
                self._costs[j] = cost
                self._lp.chgObj(j, cost)

    # Asking it

    def _solve(
        self, constants: list[float], equations: Collection[int], costs: list[float]
    ) -> Proposal | None:
        # The tightest rows on one variable are its bounds. The solver does not notice if they cross.
        lows, highs = [(-inf, -1)] * self.size, [(inf, -1)] * self.size
        for i, entries in enumerate(self._entries):
            if len(entries) == 1:
                ((j, a),), is_equation = entries, i in equations
                end = -constants[i] / a
                if (a > 0 or is_equation) and end > lows[j][0]:
                    lows[j] = end, i
                if (a < 0 or is_equation) and end < highs[j][0]:
                    highs[j] = end, i
            elif not entries and (constants[i] < 0 or (constants[i] and i in equations)):
                return Proposal([], [i])
        for (low, i), (high, k) in zip(lows, highs):
            if low > high + _NOISE * (1 + abs(high)):
                return Proposal([i], [k])
        bounds = [(min(low, high), high) for (low, _), (high, _) in zip(lows, highs)]
        sides = [(-constants[i], -constants[i] if i in equations else inf) for i in self._numbers]
        self._change(self._lp.chgBound, self._bounds, bounds)
        self._change(self._lp.chgSide, self._sides, sides)

        try:
            self._set_costs(costs)
            self._run()
            return self._proposal(lows, highs)
        except limits.OutOfTime:
            raise
        except Exception:  # PySCIPOpt has no narrower class for a failed LP
            self._lp = None
            return None

    def _run(self) -> None:
        for _ in range(2 + 20 * (self.size + len(self._numbers)) // _ITERATIONS):
            limits.require_time()
            self._lp.solve()
            if self._lp.getNIterations() < _ITERATIONS:
                return

    def _proposal(self, lows: list[Any], highs: list[Any]) -> Proposal:
        """The rows whose slack is not basic, and the nearer bound of each such variable."""
        lp = self._lp
        basic = set(lp.getBasisInds() if self._numbers else ())
        basis = [i for k, i in enumerate(self._numbers) if -1 - k not in basic]
        ends = {
            j: (low if x - low[0] <= high[0] - x else high)[1]
            for j, (x, low, high) in enumerate(zip(lp.getPrimal(), lows, highs))
            if j not in basic
        }
        suspects: list[int] = []
        if farkas := lp.getDualRay():
            # What the rows leave of a variable is made up by one of its bounds.
            total: dict[int, float] = defaultdict(float)
            for i, y in zip(self._numbers, _significant(farkas)):
                if y:
                    suspects.append(i)
                    for j, a in self._entries[i]:
                        total[j] += y * a
            used = {
                j: (highs if a > 0 else lows)[j][1] for j, a in total.items() if abs(a) > _NOISE
            }
            ends |= {j: i for j, i in used.items() if j in ends}
            suspects += used.values()
        basis += (i if i >= 0 else -1 - j for j, i in ends.items())
        return Proposal(basis, set(suspects), not (farkas or lp.isOptimal()))


def _float(number: int, shift: int) -> float:
    """`number` times 2 to the `shift`, cut off at what the solver takes."""
    length = number.bit_length()
    if length + shift > 50:
        return _FAR if number > 0 else -_FAR if number else 0.0
    return (
        ldexp(number, shift) if length < 64 else ldexp(number >> length - 64, shift + length - 64)
    )


def _significant(vector: list[float]) -> list[float]:
    """Scaled to at most 1, with 0 for what seems to be a rounding error."""
    most = max(map(abs, vector), default=0) or 1
    return [a / most if abs(a) > 1e-12 * most else 0.0 for a in vector]


def _column_shifts(rows: Sequence[SparseRow], size: int) -> list[int]:
    """For each place, the power of 2 of a scaling by geometric means."""
    shifts = [0] * (size + 1)
    sizes = [{j: a.bit_length() for j, a in row.items() if j} for row in rows if len(row) > 2]
    if all(bits <= _SCALED_BITS for row in sizes for bits in row.values()):
        return shifts
    for _ in range(_SCALING_PASSES):
        excess = defaultdict(list)
        for row in sizes:
            mean = sum(bits + shifts[j] for j, bits in row.items()) / len(row)
            for j, bits in row.items():
                excess[j].append(bits - mean)
        for j, values in excess.items():
            shifts[j] = -round(sum(values) / len(values))
    return shifts
