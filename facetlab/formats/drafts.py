"""An integer program while its file is being read."""

import re
from collections.abc import Container, Mapping
from math import inf
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Sense, Variable
from facetlab.algebra.parsing import named
from facetlab.problems import IntegerProgram

INFINITE = 10**20  # solvers write a missing bound as a number from here on


def misprint(name: str, known: Container[str] = ()) -> str | None:
    """Why `name` is more likely a piece of a formula than a variable, if it is."""
    if name.endswith((";", ",")) or ("," in name and all(p in known for p in name.split(","))):
        return "commas and semicolons separate nothing here"
    if name.count("(") != name.count(")"):
        return "brackets cannot be multiplied out"
    return "write the coefficient before the variable" if re.search("/[0-9.]+$", name) else None


class Draft:
    """Variables are continuous and at least 0 until the file says otherwise.

    `own_names` maps a name in the file to the one that it stands for.
    """

    def __init__(self, own_names: Mapping[str, str] | None = None) -> None:
        self.own_names = own_names or {}
        self.variables: dict[str, Variable] = {}
        self.lower: dict[Variable, Any] = {}
        self.upper: dict[Variable, Any] = {}
        self.integer: set[Variable] = set()
        self.binary: set[Variable] = set()
        self.rows: list[tuple[str, Inequality]] = []
        self.objective, self.maximizes = Expression(), False

    def variable(self, name: str) -> Variable:
        """The variable of this name, which is declared by its first use."""
        if name not in self.variables:
            self.variables[name] = named(self.own_names.get(name, name))
        return self.variables[name]

    def add_row(self, label: str | None, lhs: Expression, sense: Sense, rhs: Any) -> None:
        """A row with an infinite side says nothing. One without a label gets its number."""
        if abs(rhs) != inf:
            label = self.own_names.get(label, label) if label else str(len(self.rows) + 1)
            self.rows.append((label, lhs.compare(sense, rhs)))

    def bound(self, variable: Variable, sense: Sense, value: Any) -> None:
        """Set one bound, or both. A later one replaces an earlier one."""
        if sense != "<=":
            self.lower[variable] = None if value <= -INFINITE and sense == ">=" else value
        if sense != ">=":
            self.upper[variable] = None if value >= INFINITE and sense == "<=" else value

    def program(self) -> IntegerProgram:
        """The finished program. A binary variable keeps its bounds where they are tighter."""
        bounds = {}
        for variable in self.variables.values():
            low, high = self.lower.get(variable, 0), self.upper.get(variable)
            if variable in self.binary:
                low, high = max(low or 0, 0), 1 if high is None else min(high, 1)
            bounds[variable] = low, high
        fixed = {v for v, (low, high) in bounds.items() if type(low) is int and low == high}
        whole = self.integer and self.integer | fixed  # modelling tools write a constant that way
        continuous = [variable for variable in bounds if variable not in whole]
        return IntegerProgram(bounds, self.rows, continuous, self.objective, self.maximizes)
