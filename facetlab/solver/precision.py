"""What floating point can tell apart, and how numbers are scaled for it."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import gcd, lcm

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Number, Point, absolute, exact, largest
from facetlab.errors import InputError

RESOLUTION = Fraction(1, 10**7)  # SCIP may miss a difference below this share of a value


def unit(numbers: Collection[Number]) -> Number:
    """The largest number of which all are whole multiples; 1 if all are 0."""
    top, bottom = gcd(*(a.numerator for a in numbers)), lcm(*(a.denominator for a in numbers))
    return exact(Fraction(top or 1, bottom))


def is_fine(numbers: Collection[Number]) -> bool:
    """Whether one unit is so small a part of their sum that a tolerance may hide it."""
    return sum(map(absolute, numbers)) > 10**6 * unit(numbers)


def scale(numbers: Collection[Number]) -> Number:
    """The factor that makes them coprime integers or, if those are too long, the largest 10^6."""
    step, most = unit(numbers), largest(numbers)
    return exact(1 / Fraction(step) if most * RESOLUTION < step else 10**6 / Fraction(most))


def floating(row: Inequality) -> tuple[dict[Variable, float], float | None, float | None]:
    """The coefficients and the two sides of `row`, scaled: SCIP takes what is below 1e-9 for 0."""
    factor = scale([row.rhs, *row.terms.values()])
    rhs = float(row.rhs * factor)
    terms = {variable: float(c * factor) for variable, c in row.terms.items()}
    return terms, None if row.sense == "<=" else rhs, None if row.sense == ">=" else rhs


def tolerance(costs: Expression, variables: Iterable[Variable], point: Point) -> float:
    """By about how much a solution may beat the solver's optimum `point`; 0 if by less than a unit."""
    size = sum(absolute(costs.terms.get(v, 0) * a) for v, a in zip(variables, point))
    hidden = RESOLUTION * max(size, largest(costs.terms.values()))
    return float(hidden) if hidden >= unit(costs.terms.values()) else 0.0


def require_moderate(numbers: Iterable[Number], what: str) -> None:
    """Refuse numbers that are too large for the floating-point solver."""
    if largest(numbers) > 10**12:
        raise InputError(f"{what} is above 10^12, which floating point cannot compare reliably")
