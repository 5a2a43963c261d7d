"""A cursor over one line of text, shared by the parsers of inequalities and of options."""

import json
import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn, TypeVar

from facetlab.algebra.labels import quoted_text, word_label
from facetlab.errors import InputError

T = TypeVar("T")
MAX_NESTING = 50
QUOTED = r'"(?:[^"\\]|\\.)*"'
_SPACE = re.compile(r"\s*")


class Scanner:
    """Reads `text` from left to right, skipping white space. `what` names it in errors."""

    def __init__(self, text: str, what: str) -> None:
        self.text, self.what = text, what
        self.position = self.depth = 0

    def take(self, pattern: str) -> str | None:
        """Consume and return a match of `pattern`, if one is next."""
        self.position = _SPACE.match(self.text, self.position).end()  # type: ignore[union-attr]
        match = re.compile(pattern).match(self.text, self.position)
        if not match:
            return None
        self.position = match.end()
        return match[0]

    def sees(self, pattern: str) -> bool:
        """Whether a match of `pattern` is next."""
        return self.take(f"(?={pattern})") is not None

    def expect(self, pattern: str, description: str) -> str:
        """Consume a match of `pattern`, or fail."""
        found = self.take(pattern)
        if found is None:
            self.fail(f"expected {description}")
        return found

    def finish(self) -> None:
        """Fail unless all the text has been read."""
        self.expect(r"\Z", "the end")

    def fail(self, cause: str) -> NoReturn:
        """Raise an error that points at the current position."""
        rest = self.text[self.position : self.position + 20]
        place = f"at column {self.position + 1} ({rest!r})" if rest else "at the end"
        raise InputError(f"cannot read {self.what}: {cause} {place}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Enter one more level of brackets."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"more than {MAX_NESTING} nested brackets")
        yield
        self.depth -= 1

    def separated(self, item: Callable[[], T], separator: str = ",") -> list[T]:
        """One or more items."""
        items = [item()]
        while self.take(separator):
            items.append(item())
        return items

    def until(self, closer: str, item: Callable[[], T]) -> list[T]:
        """Any number of items between commas, then the closing bracket."""
        with self.nested():
            items = [] if self.sees(re.escape(closer)) else self.separated(item)
        self.expect(re.escape(closer), repr(closer))
        return items

    def members(self) -> list[Hashable]:
        """The labels of a set, up to its closing brace."""
        listed = self.until("}", self.label)
        if len(set(listed)) < len(listed):
            self.fail("a set lists a member twice")
        return listed

    def label(self) -> Hashable:
        """A node or an index, as `label_text` writes it. A set's members may come in any order."""
        if self.take(r"\{"):
            return frozenset(self.members())
        if self.take(r"\("):
            return tuple(self.until(")", self.label))
        if quoted := self.take(QUOTED):
            try:
                return json.loads(quoted)
            except ValueError:
                self.fail(f"a bad escape in {quoted[:20]!r}")
        return word_label(self.expect(r"""-?[^\s,;()\[\]{}<>"'=+*\-]+""", "a node"))


def read_label(text: str) -> Hashable:
    """The label that all of `text` spells."""
    scanner = Scanner(text, "a label")
    label = scanner.label()
    scanner.finish()
    return label


def unquoted(label: Any) -> Any:
    """`label` with a set for each text in it that spells one.

    >>> unquoted((0, "{1}", "{"))
    (0, frozenset({1}), '{')
    """
    if isinstance(label, str) and label.startswith("{"):
        with suppress(InputError):
            label = read_label(label)
    if isinstance(label, tuple):
        return tuple(map(unquoted, label))
    return frozenset(map(unquoted, label)) if isinstance(label, frozenset) else label


def with_quoted_sets(data: Any) -> Any:
    """Texts, in any nest of lists and dicts, with each set spelled as `quoted_text` does.

    >>> with_quoted_sets({"rows": ["x[0,{1,2}] <= 1"]})
    {'rows': ['x[0,"{1,2}"] <= 1']}
    """
    if isinstance(data, dict):
        return {key: with_quoted_sets(value) for key, value in data.items()}
    if isinstance(data, list):
        return [*map(with_quoted_sets, data)]
    if not isinstance(data, str) or "{" not in data:
        return data
    text, respelled, start = Scanner(data, "a name"), "", 0
    for match in re.finditer(rf"{QUOTED}|(?<![^\[(,;>-])\{{", data):
        if match[0] == "{" and match.start() >= start:
            text.position = match.start()
            with suppress(InputError):  # a brace may be part of a file's own name
                respelled += data[start : match.start()] + quoted_text(text.label())
                start = text.position
    return respelled + data[start:]
