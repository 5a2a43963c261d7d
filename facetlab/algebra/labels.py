"""Nodes and indices as text that reads back to the same text."""

import json
import re
from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
PLAIN_NAME = re.compile(r'[^\W\d][^\s"*+/<=>·−≤≥⩽⩾-]{0,254}')
_WORD = re.compile(r"[^\W\d]\w*")


class QuotedSet(frozenset[Any]):
    """A set that prints in quotes, since its members are indices too, and braces would sum over them."""


def label_text(label: Hashable) -> str:
    """Integers, words, tuples and sets stand bare; any other label is quoted.

    >>> [label_text(label) for label in (7, "Köln", "7", "New York", (0, "a"), frozenset({10, 9}))]
    ['7', 'Köln', '"7"', '"New York"', '(0,a)', '{9,10}']
    """
    if isinstance(label, Integral):
        return str(int(label))
    if isinstance(label, tuple):
        return f"({','.join(map(label_text, label))})"
    if isinstance(label, QuotedSet):
        return quoted_text(label)
    if isinstance(label, frozenset):
        return set_text(sorted(label, key=label_order))
    text = str(label)
    if _WORD.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def quoted_text(label: Hashable) -> str:
    """The same with each set in quotes, as releases up to 0.2 wrote it.

    >>> print(quoted_text((0, frozenset({9, 10}))))
    (0,"{10,9}")
    """
    if isinstance(label, tuple):
        return f"({','.join(map(quoted_text, label))})"
    if isinstance(label, frozenset):
        label = "{" + ",".join(sorted(map(quoted_text, label))) + "}"
    return label_text(label)


def label_order(label: Hashable) -> tuple[int, Any]:
    """A key for the natural order: integers, then words with v2 before v10, tuples, and sets by size."""
    if isinstance(label, Integral):
        return 0, label
    if isinstance(label, tuple):
        return 2, [*map(label_order, label)]
    if isinstance(label, frozenset):
        return 3, (len(label), sorted(map(label_order, label)))
    return 1, text_order(str(label))


def text_order(text: str) -> list[tuple[int, str]]:
    """A key that puts x2 before x10."""
    parts = re.split("([0-9]+)", text)
    return [(len(part), part) if part.isdigit() else (0, part) for part in parts]


def frozen(key: Any) -> Any:
    """`key` with a frozenset for each set in it."""
    if type(key) is tuple:
        return tuple(map(frozen, key))
    return frozenset(key) if isinstance(key, set) else key


def holds_sets(indices: Iterable[Hashable]) -> bool:
    """Whether one of `indices` is a set."""
    return any(isinstance(index, frozenset) for index in indices)


def name_text(name: str) -> str:
    """A variable's own name stands bare, unless it could be taken for part of a formula.

    >>> name_text("x1,2"), name_text("flow-in")
    ('x1,2', '"flow-in"')
    """
    plain = PLAIN_NAME.fullmatch(name) and name.isprintable()
    return name if plain else json.dumps(name, ensure_ascii=not name.isprintable())


def set_text(labels: Iterable[Hashable]) -> str:
    """Labels in braces, in the given order."""
    return "{" + ",".join(map(label_text, labels)) + "}"


def word_label(word: str) -> Hashable:
    """The label that an unquoted `word` stands for: an integer if it spells one, else itself."""
    return int(word) if _INTEGER.fullmatch(word) else word
