"""Models that other tools hold in memory. A tool is imported only when one of its models is given."""

from importlib import import_module
from typing import Any

from facetlab.errors import InputError
from facetlab.formats.live.builder import ModelBuilder
from facetlab.models.model import Model
from facetlab.models.tools import is_live, tool_of

__all__ = ["from_model", "is_live"]


def from_model(model: Any, *, exact_digits: bool = False) -> Model:
    """Copy the variables, rows and objective of another tool's linear model, under their own names.

    Parameters
    ----------
    model
        A model of PySCIPOpt, Pyomo, PuLP, gurobipy or python-mip. It is only read, after a call of
        ``update()`` in the case of gurobipy.
    exact_digits
        Whether a float is the decimal that it prints as. By default long digits stand for the small
        fraction behind them, as in an LP file, so ``1 / 3`` is a third.

    Returns
    -------
    Model
        A copy, which later changes to `model` do not reach.

    Raises
    ------
    InputError
        If `model` has a part that linear rows, bounds and integrality do not express.

    Examples
    --------
    >>> import facetlab as fl
    >>> import pyscipopt
    >>> scip = pyscipopt.Model()
    >>> x = [scip.addVar(f"x[{i}]", vtype="B") for i in range(3)]
    >>> _ = scip.addCons(x[0] + x[1] + 0.5 * x[2] <= 1, name="capacity")
    >>> m = fl.from_model(scip)
    >>> m.stated_rows()
    [('capacity', x[0] + x[1] + 1/2 x[2] <= 1)]
    >>> m.count()
    4
    """
    if (tool := tool_of(model)) is None:
        raise InputError(
            "from_model takes a model of PySCIPOpt, Pyomo, PuLP, gurobipy or python-mip, "
            f"and got a {type(model).__name__}"
        )
    title, reader = tool
    builder = ModelBuilder(f"the {title} model", exact_digits)
    import_module(f"{__name__}.{reader}").read(model, builder)
    return builder.model()
