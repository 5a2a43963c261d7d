"""PuLP's problems."""

from operator import attrgetter
from typing import Any

import pulp

from facetlab.formats.live.builder import ModelBuilder

_KINDS = {"Integer": "integer", "Continuous": "continuous"}  # a binary one is made an integer
_SENSES = {-1: "<", 0: "=", 1: ">"}


def read(model: Any, builder: ModelBuilder) -> None:
    """Copy `model` into `builder`."""
    if model.has_sos() if hasattr(model, "has_sos") else model.sos1 or model.sos2:
        builder.refuse("an SOS constraint")
    objective: Any = 0 if model.objective is None else model.objective
    if not hasattr(objective, "items"):  # a number, or one variable
        objective = pulp.lpSum([objective])

    # From PuLP 4 on, the problem owns its variables, and each look at one makes a new object.
    key: Any
    if hasattr(model, "_variables"):
        named = model._constraints if hasattr(model, "_constraints") else model.constraints
        rows = [*named.items()]
        key, declared = id, model._variables  # variables() would change the model
    else:
        rows = [(row.name, row) for row in model.constraints()]
        key, declared = attrgetter("id"), model.exported_variables()

    def terms(expression: Any) -> list[tuple[int, Any]]:
        return [(key(v), c) for v, c in expression.items() if not _is_dummy(v)]

    used = (v for part in (objective, *(row for _, row in rows)) for v, _ in part.items())
    variables = {key(v): v for v in (*declared, *used) if not _is_dummy(v)}
    for v in sorted(variables.values(), key=lambda v: v.name or ""):
        if v.cat not in _KINDS:
            builder.refuse(f"the variable {v.name} of the unknown category {v.cat!r}")
        builder.variable(key(v), v.name or "", _KINDS[v.cat], v.lowBound, v.upBound)
    for label, row in rows:
        builder.compared(label, terms(row), _SENSES[row.sense], -row.constant)
    builder.objective(terms(objective), objective.constant, model.sense == -1)


def _is_dummy(v: Any) -> bool:
    """Solving or writing a problem with a constant objective leaves this variable behind."""
    return v.name == "__dummy" and v.lowBound == v.upBound == 0
