"""Sequential lifting (Padberg 1973; Wolsey 1976)."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Number, Row, exact, primitive, to_json
from facetlab.errors import InputError
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.proofs_check.verdicts.check import check
from facetlab.proofs_check.verdicts.optimisers import Optimiser
from facetlab.proofs_check.verdicts.oracle import Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict
from facetlab.runtime.display import Displayed


@dataclass(frozen=True, repr=False)
class Lifting(Displayed):
    """The answer of `lift`: the lifted inequality, and how it came about.

    Attributes
    ----------
    inequality
        The lifted inequality.
    verdict
        The verdict of `check` on it.
    coefficients
        The coefficient that each variable gained, in the order of lifting. It is None if no point
        let the variable leave its value then. Any coefficient would do in that case, and 0 is used.
    proof
        It is ``exact``, or ``solver`` if the coefficients rest on floating-point optimisation.

    Examples
    --------
    >>> import facetlab as fl
    >>> lifted = fl.lift(fl.Knapsack([3, 3, 3, 6], 6), "x[0] + x[1] + x[2] <= 2")
    >>> list(lifted.coefficients.values()), lifted.verdict.verdict
    ([2], 'facet')
    """

    verdict: Verdict
    coefficients: dict[Variable, Number | None]
    proof: str = "exact"

    @property
    def inequality(self) -> Inequality:
        """The lifted inequality."""
        return self.verdict.inequality

    def to_json(self) -> dict[str, Any]:
        """The verdict's keys, and the coefficients."""
        gained = {str(variable): to_json(c) for variable, c in self.coefficients.items()}
        return self.verdict.to_json() | {"coefficients": gained, "coefficients_proof": self.proof}

    def __repr__(self) -> str:
        steps = [
            f"{v}: {'any (0 is used)' if c is None else c}" for v, c in self.coefficients.items()
        ]
        if self.proof == "solver":
            steps.append("The coefficients rest on a floating-point solver.")
        return "\n".join([*steps, self.verdict.summary()])


def lift(
    problem: Instance,
    inequality: Inequality | str,
    order: Mapping[Any, Any] | None = None,
    method: str = "auto",
) -> Lifting:
    """Lift an inequality: free fixed variables one by one, each with its strongest valid coefficient.

    Parameters
    ----------
    problem
        A problem, a model or a program.
    inequality
        An inequality, as an object or as text, that is valid while the variables are fixed.
    order
        A mapping from each variable, in the order of lifting, to the value at which it starts. A
        0/1 variable is lifted up from 0, and down from 1. By default the variables that the
        inequality lacks start at their lower bounds.
    method
        How to optimise over the points, as for `check`.

    Returns
    -------
    Lifting
        The lifted inequality with its verdict, and the new coefficients.

    Raises
    ------
    InputError
        If no point has the starting values, or if the inequality is not valid with them.

    Examples
    --------
    >>> import facetlab as fl
    >>> fl.lift(fl.Knapsack([3, 3, 3, 6], 6), "x[0] + x[1] + x[2] <= 2").inequality
    x[0] + x[1] + x[2] + 2 x[3] <= 2
    """
    space = described(problem)
    given, optimiser = space.parse(inequality), Optimiser(space, method)
    if order is None:
        order = {v: _start(space, v) for v in space.column if v not in given.terms}
    values = {variable: exact(a) for variable, a in space.assignment(order).items()}
    if given.sense == "==":
        raise InputError("lifting needs an inequality, and this is an equation")
    if space.is_binary and not set(values.values()) <= {0, 1}:
        raise InputError("lifting needs 0/1 variables to start at 0 or 1")
    sign = 1 if given.sense == ">=" else -1
    slack = sign * (given.lhs - given.rhs)
    face = _Face(optimiser, {space.column[variable]: a for variable, a in values.items()})
    if (vector := face.lowest(slack)) is None or face.height(slack, vector) < 0:
        fault = "no point has" if vector is None else "the inequality is not valid with"
        raise InputError(f"{fault} the variables to lift at their starting values")

    coefficients: dict[Variable, Number | None] = {}
    for variable, value in values.items():
        del face.fixed[space.column[variable]]
        gain = (_binary_gain if space.is_binary else _gain)(face, slack, variable, value)
        slack += (gain or 0) * (space.term(variable) - value)
        coefficients[variable] = None if gain is None else sign * gain
    verdict = check(problem, (sign * slack).compare(given.sense, 0), method)
    if verdict.bounds is not None:
        raise Unfinished
    return Lifting(verdict, coefficients, optimiser.proof)


class _Face(NamedTuple):
    """The points in which some columns are `fixed`."""

    optimiser: Optimiser
    fixed: dict[int, Number]

    def lowest(self, form: Expression) -> Any:
        """A point (t, t·x) at which `form` is least, a ray (0, x) on which it falls, or None."""
        costs = (form.terms.get(variable, 0) for variable in self.optimiser.space.column)
        return self.optimiser.lowest(primitive([0, *costs]), self.fixed)

    def height(self, form: Expression, vector: Row) -> Number:
        """t times the value of `form` at a point, and its slope on a ray."""
        column = self.optimiser.space.column
        return form.constant * vector[0] + sum(
            c * vector[1 + column[v]] for v, c in form.terms.items()
        )


def _start(problem: Description, variable: Variable) -> Number:
    return next((end for end in problem.bounds_of(variable) if end is not None), 0)


def _binary_gain(
    face: _Face, slack: Expression, variable: Variable, value: Number
) -> Number | None:
    """The g for which ``slack + g·(variable - value)`` is valid, and tight at the other value."""
    other = face._replace(fixed=face.fixed | {face.optimiser.space.column[variable]: 1 - value})
    vector = other.lowest(slack)
    return None if vector is None else exact(face.height(slack, vector) * (2 * value - 1))


def _gain(face: _Face, slack: Expression, variable: Variable, value: Number) -> Number | None:
    """The same for any variable, by Dinkelbach's method: tight above `value`, or else below it."""
    for direction in (1, -1):
        moved = direction * (Expression({variable: 1}) - value)
        if face.height(moved, vector := face.lowest(-moved)) > 0:
            break
    else:
        return None
    while face.height(moved, vector) > 0:
        ratio = Fraction(face.height(slack, vector)) / face.height(moved, vector)
        vector = face.lowest(lifted := slack - ratio * moved)
        if face.height(lifted, vector) >= 0:
            return exact(-direction * ratio)
    raise InputError(
        f"no coefficient of {variable} is valid both above and below {value}; start it at a bound"
    )
