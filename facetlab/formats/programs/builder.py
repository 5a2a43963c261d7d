"""An integer program while its file is being read."""

import re
from collections import Counter
from collections.abc import Collection, Container, Mapping
from fractions import Fraction
from math import inf, isqrt
from typing import Any

from facetlab.algebra.expressions import Expression, Sense, Variable, unquoted
from facetlab.algebra.numbers import Number, absolute, exact, largest
from facetlab.algebra.packed_rows import PackedRows
from facetlab.algebra.parsing import named
from facetlab.formats.decimals import Decimals
from facetlab.formats.text import FilePath, located, note
from facetlab.problems import IntegerProgram

INFINITE = 10**20  # solvers write a missing bound or side as a number from here on
LARGE = 10**13  # beside such a coefficient, a side beyond INFINITE may be meant
PACKED_FROM = 50_000  # rows
_SLACK = re.compile(r"~r_[0-9]+|(?:MPS_)?Rg.+")  # as GLPK, and as CPLEX and Gurobi write a range
_CONSTANTS = ("ONE_VAR_CONSTANT", "Constant", "objconst_term", "__dummy")


def misprint(name: str, known: Container[str] = ()) -> str | None:
    """Why `name` is more likely a piece of a formula than a variable, if it is."""
    if name.isalnum():
        return None
    is_list = "," in name and all(part in known for part in name.split(","))
    if name.endswith((";", ",")) or name[0] == "," or is_list:
        return "commas and semicolons separate nothing here"
    if name.count("(") != name.count(")"):
        return "brackets cannot be multiplied out"
    if re.fullmatch(r"\([-+.0-9/]*\)|/.*", name):
        return "write a coefficient bare, and a label before its row with a colon"
    return "write the coefficient before the variable" if re.search("/[0-9.]+$", name) else None


def without_residue(number: Number, error: Number) -> Number:
    """The fraction within `error` of `number`, if one is so simple that chance hardly explains it.

    >>> without_residue(Fraction(10.3 - 10.1), Fraction(1, 10**14))
    Fraction(1, 5)
    """
    most = isqrt(int(1 / (10**5 * Fraction(error))))  # the chance is about most² · error
    near = Fraction(number).limit_denominator(most) if most else number
    return exact(near) if absolute(near - number) <= error else number


class ProgramBuilder:
    """Variables are continuous and at least 0 until the file says otherwise.

    `own_names` maps a name in the file to the one that it stands for. A `literal` file is facetlab's
    own, so nothing in it is a solver's device.
    """

    def __init__(
        self,
        path: FilePath,
        exact_digits: bool,
        own_names: Mapping[str, str] | None = None,
        literal: bool = False,
    ) -> None:
        self.path, self.own_names, self.literal = path, own_names or {}, literal
        self.numbers = Decimals(exact_digits or literal)
        self.variables: dict[str, Variable] = {}
        self.lower: dict[Variable, Any] = {}
        self.upper: dict[Variable, Any] = {}
        self.integer: set[Variable] = set()
        self.binary: set[Variable] = set()
        self.rows = PackedRows()
        self.objective, self.maximizes = Expression(), False
        self._sideless: list[str] = []
        self._equated: list[tuple[Variable, Number]] = []

    def variable(self, name: str) -> Variable:
        """The variable of this name, which is declared by its first use."""
        if name not in self.variables:
            own = self.own_names.get(name, name)  # x[{1,2}] and x[{2,1}] are two columns here
            found = named(own)
            self.variables[name] = found if str(found) == own else Variable(own)
        return self.variables[name]

    def add_row(
        self,
        label: str | None,
        variables: Collection[Variable],
        coefficients: Collection[Number],
        sense: Sense,
        rhs: Any,
    ) -> None:
        """A row with an infinite side says nothing. One without a label gets its number."""
        label = self.own_names.get(label, label) if label else str(len(self.rows) + 1)
        if abs(rhs) >= INFINITE and sense == ("<=" if rhs > 0 else ">="):
            if abs(rhs) == inf:
                return
            if not self.literal and largest(coefficients) < LARGE:
                return self._sideless.append(label)
        if sense == "==" and len(variables) == 1:
            self._equated += ((v, exact(Fraction(rhs, c))) for v, c in zip(variables, coefficients))
        rhs = rhs if type(rhs) is int else exact(rhs)
        self.rows.add(label, variables, coefficients, sense, rhs)

    def add(self, label: str | None, lhs: Expression, sense: Sense, rhs: Any) -> None:
        """The same for an expression without a constant."""
        self.add_row(label, lhs.terms, lhs.terms.values(), sense, rhs)

    def bound(self, variable: Variable, sense: Sense, value: Any) -> None:
        """Set one bound, or both. A later one replaces an earlier one."""
        if sense != "<=":
            self.lower[variable] = None if value <= -INFINITE and sense == ">=" else value
        if sense != ">=":
            self.upper[variable] = None if value >= INFINITE and sense == "<=" else value

    def other_end(self, side: Number, step: Number) -> Number:
        """That of a range. Its width was a difference of floats, with an error as large as theirs."""
        if not self.numbers.exact_digits and step.denominator > 10**9:
            meant = without_residue(step, Fraction(absolute(side) + absolute(step), 2**48))
            if meant != step:
                self.numbers.restored[f"a range of {abs(float(step))}"] = absolute(meant)
            step = meant
        return side + step

    def program(self) -> IntegerProgram:
        """The finished program. A binary variable keeps its bounds where they are tighter."""
        for variable in self.binary:
            low, high = self._ends(variable)
            self.lower[variable] = max(low or 0, 0)
            self.upper[variable] = 1 if high is None else min(high, 1)
        fixed = self._fixed()
        if not self.literal:
            self._remove_constants(fixed)
            self._remove_slacks()
        self.numbers.report(self.path)
        for label in self._sideless[:1]:
            note(self.path, f"a side of 10^20 or more is read as none, as in the row {label}")
        fixed_to_integers = {v for v, value in fixed.items() if type(value) is int}
        whole = self.integer and self.integer | fixed_to_integers
        variables, self.variables = [*self.variables.values()], {}
        continuous = (variable for variable in variables if variable not in whole)
        with located(self.path):
            bounds = {variable: self._ends(variable) for variable in variables}
            rows = self.rows if len(self.rows) > PACKED_FROM else list(self.rows)
            return IntegerProgram(bounds, rows, continuous, self.objective, self.maximizes)

    def _ends(self, variable: Variable) -> tuple[Any, Any]:
        if variable not in self.lower and variable not in self.upper:
            return 0, None
        return self.lower.get(variable, 0), self.upper.get(variable)

    def _fixed(self) -> dict[Variable, Number]:
        """The variables that their bounds, or an equation of their own within them, leave one value."""
        uppers = ((v, high) for v, high in self.upper.items() if high is not None)
        fixed = {v: high for v, high in uppers if self._ends(v)[0] == high}
        for variable, value in self._equated:
            low, high = self._ends(variable)
            if (low is None or low <= value) and (high is None or value <= high):
                fixed.setdefault(variable, value)
        return fixed

    def _remove_constants(self, fixed: Mapping[Variable, Number]) -> None:
        """Modelling tools write a constant as a multiple of a variable that is fixed."""
        for name in _CONSTANTS:
            if (variable := Variable(name)) in fixed and variable not in self.integer:
                shift = Expression({variable: 1}) - fixed[variable]
                self.objective -= self.objective.terms.get(variable, 0) * shift
                rows, self.rows = self.rows, PackedRows()
                for label, row in rows:
                    if variable in row.terms:
                        row = (row.lhs - row.terms[variable] * shift).compare(row.sense, row.rhs)
                        if not row.terms and row.violation({}) <= 0:
                            continue
                    self.add(label, row.lhs, row.sense, row.rhs)
                del self.variables[name]
                note(self.path, f"{name} is read as the constant {fixed[variable]}")

    def _remove_slacks(self) -> None:
        """Solvers write a range as an equation with one more variable, which has the range's bounds."""
        slacks = {v for name, v in self.variables.items() if _SLACK.fullmatch(name)}
        slacks -= self.integer | self.objective.terms.keys()
        if not slacks:
            return
        times = Counter(v for _, row in self.rows for v in row.terms if v in slacks)
        rows, self.rows, removed = self.rows, PackedRows(), []
        for label, row in rows:
            own = [v for v in row.terms if times[v] == 1] if row.sense == "==" else []
            own = [v for v in own if v.name[0] == "~" or str(v).endswith(f"Rg{label}")]
            if len(own) != 1 or row.terms[own[0]] not in (1, -1):
                self.add(label, row.lhs, row.sense, row.rhs)
                continue
            (slack,), c = own, row.terms[own[0]]
            rest = row.lhs - Expression({slack: c})
            low, high = (
                None if end is None else self.other_end(row.rhs, -c * end)
                for end in self._ends(slack)[:: -int(c)]
            )
            self.add(label, rest, ">=", -inf if low is None else low)
            self.add(label, rest, "<=", inf if high is None else high)
            removed.append(self.variables.pop(unquoted(slack)))
        for slack in removed[:1]:
            remark = f"a solver's slack column, such as {slack.name}, is read as its row's range"
            note(self.path, remark)
