"""`heuristic`: a function that proposes solutions, none of which is taken on trust."""

from collections.abc import Callable
from typing import Any

from facetlab.models.parts import Part


class Heuristic(Part[Any]):
    """A function of a problem, costs and a point."""

    _home = "facetlab.solver.heuristics"


def heuristic(*problems: Any) -> Callable[[Callable[..., Any]], Heuristic]:
    """Declare a function that proposes a solution to branch-and-cut, which tests it.

    It takes the instance, the costs as an expression to minimise, and the LP's `Point`, which is 0
    before the first LP. It returns None, or the value of the one letter, or a dict or tuple with that
    of each. The value of a 0/1 letter is the set of its keys at 1, and that of any other is a dict.
    Continuous variables are solved for anew, so their dict may be empty.

    Parameters
    ----------
    *problems
        Your own classes, functions that make models, or models that it is for.

    Returns
    -------
    callable
        A decorator. The function that it decorates can still be called.

    Examples
    --------
    >>> import facetlab as fl
    >>> m = fl.Model()
    >>> x = m.binary("x", "abc")
    >>> m.add(x("abc") == 1)
    >>> @fl.heuristic(m)
    ... def cheapest(m, costs, point):
    ...     return {min(m.x, key=lambda i: costs.terms.get(m.x.variables[i], 0))}
    >>> cheapest(m, x["a"] - x["b"], None)
    {'b'}
    """
    return lambda function: Heuristic(function, problems)
