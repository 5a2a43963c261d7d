"""Functions and classes that make an instance from parameters."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from facetlab.models.instances import Instance, described

Maker = Callable[..., Any]


def title(maker: Maker) -> str:
    """The name of a problem. A subclass does not inherit it."""
    own = vars(maker).get("name") if isinstance(maker, type) else None
    return own or getattr(maker, "__name__", "problem")


def parameters(maker: Maker) -> Mapping[str, inspect.Parameter]:
    """What `maker` takes."""
    return inspect.signature(maker).parameters


def with_defaults(maker: Maker, *arguments: Any, **named: Any) -> dict[str, Any]:
    """Every argument of that call by name, the defaults too."""
    with suppress(TypeError, ValueError):
        bound = inspect.signature(maker).bind(*arguments, **named)
        bound.apply_defaults()
        values: dict[str, Any] = {}
        for name, value in bound.arguments.items():
            kind = bound.signature.parameters[name].kind
            if kind is not inspect.Parameter.VAR_POSITIONAL:
                values |= value if kind is inspect.Parameter.VAR_KEYWORD else {name: value}
        return values
    return named


def make(maker: Maker, /, *arguments: Any, **named: Any) -> Any:
    """Call `maker`, and tell the instance that it returns what it was made from."""
    made = maker(*arguments, **named)
    if isinstance(made, Instance):
        described(made).made_from(maker, with_defaults(maker, *arguments, **named))
    return made
