"""PySCIPOpt's models. The original problem is read, whatever presolving has made of it."""

from functools import cache
from math import copysign, inf
from typing import Any

import pyscipopt

from facetlab.errors import InputError
from facetlab.formats.live.builder import ModelBuilder

_KINDS = {"BINARY": "binary", "INTEGER": "integer"}  # SCIP does not enforce implied integrality
_LINEAR = ("linear", "knapsack", "setppc", "logicor", "varbound")
_PLUGINS = {
    "constraints": "the constraint handler",
    "pricers": "the pricer",
    "benders": "the Benders decomposition",
}


def read(model: Any, builder: ModelBuilder) -> None:
    """Copy `model` into `builder`."""
    if model.getStage() == pyscipopt.SCIP_STAGE.INIT:
        builder.refuse("a problem that was freed or never created")
    _refuse_plugins(model, builder)

    def end(value: float) -> float:
        return copysign(inf, value) if model.isInfinity(abs(value)) else value

    variables = sorted(model.getVars(transformed=False), key=lambda v: v.getIndex())
    for v in variables:
        low, high = end(v.getLbOriginal()), end(v.getUbOriginal())
        builder.variable(v.ptr(), v.name, _KINDS.get(v.vtype(), "continuous"), low, high)
    for row in model.getConss(transformed=False):
        if (handler := row.getConshdlrName()) not in _LINEAR:
            builder.refuse(f"the {handler} constraint {row.name}")
        if row.isModifiable():
            builder.refuse(f"the modifiable constraint {row.name}")
        coefficients, low, high = _numbers(model, row, builder)
        terms = zip((v.ptr() for v in model.getConsVars(row)), coefficients, strict=True)
        builder.row(row.name, terms, end(low), end(high))
    costs = ((v.ptr(), v.getObj()) for v in variables)
    builder.objective(costs, model.getObjoffset(), model.getObjectiveSense() == "maximize")


def _numbers(model: Any, row: Any, builder: ModelBuilder) -> tuple[Any, float, float]:
    """The coefficients and the two sides of `row`."""
    if hasattr(model, "getConsVals"):
        return model.getConsVals(row), model.getLhs(row), model.getRhs(row)

    # PySCIPOpt 5.6 shows only some kinds of rows, and gives their coefficients by name.
    handler, size = row.getConshdlrName(), model.getConsNVars(row)
    if handler == "logicor":
        return [1] * size, 1, inf
    if handler == "linear" and len(by_name := model.getValsLinear(row)) == size:
        return by_name.values(), model.getLhs(row), model.getRhs(row)
    if handler == "knapsack" and len(by_name := model.getWeightsKnapsack(row)) == size:
        return by_name.values(), -inf, model.getCapacityKnapsack(row)
    cause = "repeats a name" if handler in ("linear", "knapsack") else f"is a {handler} constraint"
    raise InputError(
        f"the row {row.name} of {builder.title} {cause}, so PySCIPOpt {pyscipopt.__version__} "
        "does not give back its numbers; upgrade PySCIPOpt"
    )


def _refuse_plugins(model: Any, builder: ModelBuilder) -> None:
    """A handler may act without any constraint, but every plugin brings parameters of its own."""
    parameters = model.getParams()
    for parameter in sorted(parameters.keys() - _built_in_parameters()):
        kind, _, rest = parameter.partition("/")
        if kind in _PLUGINS:
            builder.refuse(f"{_PLUGINS[kind]} {rest.partition('/')[0]}")
    if parameters.get("constraints/benders/active"):
        builder.refuse("a Benders decomposition")


@cache
def _built_in_parameters() -> frozenset[str]:
    return frozenset(pyscipopt.Model().getParams())
