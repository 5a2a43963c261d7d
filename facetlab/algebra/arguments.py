"""Arguments that are lists, for which a user may give a single item."""

from collections.abc import Iterable
from typing import Any


def several(given: Any) -> list[Any]:
    """As a list. A text is one item, and not its characters.

    >>> several("ab"), several(range(2)), several(3)
    (['ab'], [0, 1], [3])
    """
    if isinstance(given, str):
        return [given] if given else []
    return [*given] if isinstance(given, Iterable) else [given]
