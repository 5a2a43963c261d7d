"""Rows with long coefficients, restated so that floating point keeps every solution.

SCIP takes a value within 10^-6 of an integer for that integer, and a row that is missed by that
share of its size for satisfied. A coefficient of 10^7 turns either into a whole unit.
"""

from collections.abc import Collection, Container, Iterable
from fractions import Fraction
from math import ceil, floor

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import absolute, exact, largest
from facetlab.solver.numerics.precision import unit

SAFE_SUM = 10**5  # of integer coefficients that add up to no more, a difference of 1 is seen
_BASE = 1000


def is_long(row: Inequality, continuous: Container[Variable] = ()) -> bool:
    """Whether the tolerance on its integer variables can hide a violation of `row`."""
    if set(row.terms.values()) <= {1, -1} and row.rhs.denominator == 1:  # most rows
        return False
    normal = normal_form(row, continuous)
    sizes = [absolute(c) for v, c in normal.terms.items() if v not in continuous]
    nearly_whole = len(sizes) == len(row.terms) and normal.rhs.denominator > _BASE
    return nearly_whole or (sum(sizes) > SAFE_SUM and max(sizes) > _BASE)


def carried(
    rows: Iterable[Inequality], continuous: Container[Variable] = ()
) -> tuple[list[Inequality], dict[Variable, Expression]]:
    """Short rows with the same solutions, and the integer carries that they add, each with its value.

    A long row is written digit by digit, as in long addition. With a = 1000 q + r, the row
    a·x + s ≥ 0 holds exactly if some integer carry c has r·x + s + 1000 c ≥ 0 and q·x ≥ c.

    >>> x, y = (Expression({Variable(name): 1}) for name in "xy")
    >>> carried([x <= 10**7 * y], [Variable("x")])[0]
    [x + 1000 carry[0,0] <= 0, -10000 y - carry[0,0] <= 0]
    """
    short: list[Inequality] = []
    carries: dict[Variable, Expression] = {}
    for number, row in enumerate(rows):
        while is_long(row, continuous) and is_long(row := _rounded(row, continuous), continuous):
            name = Variable("carry", (number, len(carries)))
            carry = Expression({name: _BASE})
            high = Expression(
                {
                    v: _BASE * round(Fraction(c, _BASE))
                    for v, c in row.terms.items()
                    if v not in continuous
                },
                -_BASE * round(Fraction(row.rhs, _BASE)),
            )
            carries[name] = high / _BASE
            short.append((row.lhs - high + carry).compare(row.sense, row.rhs))
            row = ((high - carry) / _BASE).compare(row.sense, 0)
        short.append(row)
    return short, carries


def weakened(row: Inequality) -> list[Inequality]:
    """Rows with at most five digits that follow from `row`, for non-negative integer variables.

    >>> x, y = (Expression({Variable(name): 1}) for name in "xy")
    >>> weakened(10**9 * x + y >= 3)
    [100000 x + y >= 1]
    """
    if not is_long(row) or largest((row := _rounded(row)).terms.values()) <= SAFE_SUM:
        return [row]
    rows = []
    for half in row.halves():
        factor = Fraction(
            SAFE_SUM if half.sense == ">=" else -SAFE_SUM, largest(half.terms.values())
        )
        terms = {variable: ceil(c * factor) for variable, c in half.terms.items()}
        rows.append(Expression(terms) >= ceil(half.rhs * factor))
    return rows


def repairs(row: Inequality, ones: Collection[Variable]) -> list[Variable]:
    """The 0/1 variables of which one must change, since `row` is violated where `ones` are 1."""
    too_low = row.lhs.value(dict.fromkeys(ones, 1)) < row.rhs
    return [v for v, c in row.terms.items() if ((c > 0) == too_low) != (v in ones)]


def _rounded(row: Inequality, continuous: Container[Variable] = ()) -> Inequality:
    """`normal_form`, with a whole right-hand side if the left one is whole."""
    row = normal_form(row, continuous)
    if row.rhs.denominator == 1 or any(variable in continuous for variable in row.terms):
        return row
    if row.sense == "==":
        return Inequality({}, ">=", 1)
    return Inequality(row.terms, row.sense, (ceil if row.sense == ">=" else floor)(row.rhs))


def normal_form(row: Inequality, continuous: Container[Variable] = ()) -> Inequality:
    """`row` with 1 as its largest continuous coefficient or, without any, in coprime integers."""
    step = largest(c for v, c in row.terms.items() if v in continuous) or unit(row.terms.values())
    terms = {variable: exact(Fraction(c, step)) for variable, c in row.terms.items()}
    return Inequality(terms, row.sense, exact(Fraction(row.rhs, step)))
