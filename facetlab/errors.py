"""The errors that facetlab raises on purpose."""

import sys
import warnings
from itertools import takewhile
from traceback import walk_stack

_ON_THE_WAY = ("facetlab.", "numpy.", "pandas.")  # their operators call those of a letter


class FacetlabError(Exception):
    """The base class of the errors that facetlab raises on purpose.

    The message is one line that names the cause.

    Examples
    --------
    >>> import facetlab as fl
    >>> try:
    ...     fl.Knapsack([], 1)
    ... except fl.FacetlabError as error:
    ...     print(error)
    a knapsack needs at least one weight
    """


class InputError(FacetlabError, ValueError):
    """The input is malformed or makes no sense for the problem.

    It is also a `ValueError`.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.KEdgeConnected(nx.complete_graph(3), k=0)
    Traceback (most recent call last):
        ...
    facetlab.errors.InputError: k must be a whole number of at least 1, not 0
    """


class LimitError(FacetlabError):
    """The work is past a stated limit, so there is no answer.

    Within `no_limits`, the work is tried whatever its size.

    Examples
    --------
    >>> import facetlab as fl
    >>> try:
    ...     list(fl.Graphs(max_nodes=12))
    ... except fl.LimitError:
    ...     print("That is too much work.")
    That is too much work.
    """


class InputNote(UserWarning):
    """The input was read, but in one of several possible ways, or not all of it is used.

    It is a warning, so the filters of the module `warnings` can silence it or make it an error.

    Examples
    --------
    >>> import facetlab as fl
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as notes:
    ...     fl.Model().add(1 <= 2)
    >>> notes[0].category is fl.InputNote
    True
    """


def note(text: str) -> None:
    """Issue an `InputNote`, at the line of the user's code that has led to it."""
    stack = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    depth = sum(1 for _ in takewhile(lambda module: module.startswith(_ON_THE_WAY), stack))
    warnings.warn(text, InputNote, stacklevel=depth + 1)
