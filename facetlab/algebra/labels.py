"""Node labels as text that reads back to the same text."""

import json
import re
from collections.abc import Hashable, Iterable
from numbers import Integral

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
PLAIN_NAME = re.compile(r'[^\W\d][^\s"*+/<=>·−≤≥⩽⩾-]{0,254}')
_WORD = re.compile(r"[^\W\d]\w*")


def label_text(label: Hashable) -> str:
    """Integers, words and tuples stand bare; any other label is quoted.

    >>> [label_text(label) for label in (7, "Köln", "7", "New York", (0, "a"))]
    ['7', 'Köln', '"7"', '"New York"', '(0,a)']
    """
    if isinstance(label, Integral):
        return str(int(label))
    if isinstance(label, tuple):
        return f"({','.join(map(label_text, label))})"
    if isinstance(label, frozenset):
        label = set_text(sorted(label, key=label_text))
    text = str(label)
    if _WORD.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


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
