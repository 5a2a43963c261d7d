"""The pieces from which instances print themselves. The text is for people, and nothing reads it back."""

import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Number, counted
from facetlab.models.parameters.values import value_text

_VALUE_WIDTH, _LINE_WIDTH = 40, 100
_SHOWN_ROWS = 20


def heading(instance: Any) -> str:
    """The class, with the arguments that it was made from or has kept under their own names.

    Those without a short text of their own, such as a graph or a function, are left out.
    """
    own = vars(instance)
    kept = {name: own[name] for name in inspect.signature(type(instance)).parameters if name in own}
    texts = {
        name: _value(value) for name, value in {**instance._facetlab.made_with, **kept}.items()
    }
    options = ", ".join(f"{name}={text}" for name, text in texts.items() if text)
    return f"{type(instance).__name__}({options})" if options else type(instance).__name__


def domain_text(kind: str, bounds: Iterable[tuple[Number | None, Number | None]]) -> str:
    """What values the variables of one letter take.

    >>> domain_text("integer", [(0, None)]), domain_text("integer", [(0, 2), (0, 3)])
    ('integer, at least 0', 'integer, with bounds of their own')
    """
    if len(distinct := set(bounds)) > 1:
        return f"{kind}, with bounds of their own"
    low, high = next(iter(distinct), (None, None))
    if low is not None and high is not None:
        return f"{kind}, from {low} to {high}"
    if low is not None:
        return f"{kind}, at least {low}"
    return kind if high is None else f"{kind}, at most {high}"


def program_lines(
    objective: Expression, maximizes: bool, rows: Sequence[tuple[str, Inequality]]
) -> Iterator[str]:
    """The objective if there is one, and the first rows with their labels."""
    if objective.terms:
        yield _shortened(f"{'maximize' if maximizes else 'minimize'} {objective}", _LINE_WIDTH)
    for _, (label, row) in zip(range(_SHOWN_ROWS), rows):
        yield _shortened(f"{label}: {row}", _LINE_WIDTH)
    if len(rows) > _SHOWN_ROWS:
        yield f"... and {counted(len(rows) - _SHOWN_ROWS, 'more row')}"


def _value(value: Any) -> str | None:
    """As ``--set`` takes it, but a list keeps its brackets."""
    try:
        text = value_text(value)
    except ValueError:  # a float that is no exact number
        text = repr(value)
    if text is None or (isinstance(value, Mapping | frozenset) and not value):
        return None
    is_bare_list = isinstance(value, list | range) and len(value) > 1
    return _shortened(f"[{text}]" if is_bare_list else text, _VALUE_WIDTH)


def _shortened(text: str, width: int) -> str:
    """Both ends stay, since the end of a row has its sense and its right-hand side."""
    if len(text) <= width:
        return text
    half = (width - 5) // 2
    return f"{text[:half]} ... {text[-half:]}"
