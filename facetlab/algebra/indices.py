"""Sums over indices in text: ``x[*,0]``, ``x[{1,2},3..5]`` and ``sum(t x[0,t] for t in 1..4)``.

Braces are one index if a variable prints with that set in that place, and otherwise they are a sum.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.algebra.labels import QuotedSet, label_text
from facetlab.algebra.scanner import Scanner, read_label, unquoted
from facetlab.errors import InputError, note

T = TypeVar("T")
MAX_STEPS = 200_000
_WORD = r"[^\W\d]\w*"
_END = rf"(?:-?[0-9]{{1,9}}|{_WORD}(?:\s*[-+]\s*[0-9]{{1,9}})?)"
_TOKENS = re.compile(r'"(?:[^"\\]|\\.)*"|[(\[{]|[)\]}]|(?<!\w)for\s')


class IndexScanner(Scanner):
    """A scanner in which the words of the enclosing loops stand for their values."""

    def __init__(self, text: str, what: str) -> None:
        super().__init__(text, what)
        self.bound: dict[str, Hashable] = {}
        self._steps = 0

    def label(self) -> Hashable:
        word = self._bound_word()
        if word is None:
            return super().label()
        value: Any = self.bound[word]
        while sign := self.take("[-+]"):
            other = self._bound_word()
            step = self.bound[other] if other else int(self.expect("[0-9]{1,9}", "a whole number"))
            if type(value) is not int or type(step) is not int:
                self.fail(f"{word} is {label_text(value)}, and only integers can be added")
            value += step if sign == "+" else -step
        return value

    def index(self) -> Any:
        """A label, the list of a range, or None for any."""
        if self.take(r"\*"):
            return None
        return self.values() if self.sees(rf"{_END}\s*\.\.") else self.label()

    def values(self) -> list[Hashable]:
        """A set in braces, or a range of integers with both its ends."""
        if self.take(r"\{"):
            return self.members()
        low = self._integer()
        self.expect(r"\.\.", "'..', as in 1..4,")
        high = self._integer()
        self._count(high - low)
        return list(range(low, high + 1))

    def bound_number(self) -> int | None:
        """The value of a loop's word, if one is next and has no index of its own."""
        if self.sees(rf"{_WORD}\s*\[") or (word := self._bound_word()) is None:
            return None
        if type(value := self.bound[word]) is not int:
            self.fail(f"{word} is {label_text(value)}, which is no number,")
        return value

    def sees_loop(self) -> bool:
        """Whether ``sum(... for`` is next."""
        return self.sees(r"sum\s*\(") and self._first_loop() is not None

    def ends_body(self) -> bool:
        """Whether the loops of a sum are next."""
        return bool(self.bound) and self.sees(r"for\s")

    def repeated(self, body: Callable[[], T]) -> list[T]:
        """Read ``sum(BODY for ...)``, and the body once for each value of the loops."""
        loops: Any = self._first_loop()
        self.take(r"sum\s*\(")
        start, results = self.position, []
        with self.nested():
            for _ in self._loops(loops):
                self.position = start
                results.append(body())
                if not self.sees(r"for\s") or self.position != loops:
                    self.fail("expected 'for'")
        self.position = self._closing(loops)
        return results

    def _loops(self, start: int) -> Iterator[None]:
        self.position = start
        if not self.take(r"for\s"):
            self.expect(r"\)", "'for' or ')'")
            self._count(1)
            yield
            return
        word = self.expect(_WORD, "a word")
        if word in self.bound:
            self.fail(f"{word} already belongs to a loop")
        self.expect(r"in(?!\w)", "'in'")
        values, rest = self.values(), self.position
        for self.bound[word] in values:
            with self.nested():
                yield from self._loops(rest)
        self.bound.pop(word, None)

    def _first_loop(self) -> int | None:
        depth = 0
        for token in _TOKENS.finditer(self.text, self.position):
            depth += (token[0] in "([{") - (token[0] in ")]}")
            if depth == 0 or (depth == 1 and token[0].startswith("for")):
                return token.start() if depth else None
        return None

    def _closing(self, start: int) -> int:
        depth = 1
        for token in _TOKENS.finditer(self.text, start):
            if not (depth := depth + (token[0] in "([{") - (token[0] in ")]}")):
                return token.end()
        self.position = len(self.text)
        self.fail("expected ')'")

    def _bound_word(self) -> str | None:
        if not self.bound:
            return None
        return self.take(rf"(?:{'|'.join(map(re.escape, self.bound))})(?!\w)")

    def _integer(self) -> int:
        if digits := self.take("-?[0-9]{1,9}"):
            return int(digits)
        if not self.sees(rf"(?:{'|'.join(map(re.escape, self.bound)) or '(?!)'})(?!\w)"):
            self.fail("expected a set in braces or a range such as 1..4")
        if type(value := self.label()) is not int:
            self.fail("a range needs integers")
        return value

    def _count(self, steps: int) -> None:
        self._steps += max(steps, 0)
        if self._steps > MAX_STEPS:
            self.fail(f"the sums have more than {MAX_STEPS:,} terms")


def is_printed(variable: Variable, column: Mapping[Variable, int]) -> bool:
    """Whether one of the variables in `column` prints as `variable` does."""
    return variable in column and str(next(islice(column, column[variable], None))) == str(variable)


def quoted_sets(keys: Sequence[tuple[Hashable, ...]]) -> dict[tuple[int, Hashable], QuotedSet]:
    """By place and index, the sets among `keys` whose members are all plain indices in that place."""
    held = {pair for key in keys for pair in enumerate(key)}
    return {
        (place, index): QuotedSet(index)
        for place, index in held
        if isinstance(index, frozenset) and index
        if all((place, member) in held and not isinstance(member, frozenset) for member in index)
    }


def selected(
    name: str, indices: Sequence[Any], terms: Mapping[tuple[str, ...], Expression]
) -> Expression:
    """The sum of the `terms` that fit `indices`, each variable once. Every listed label must occur."""
    shaped = [key for key in terms if len(key) == len(indices)]
    if not shaped:
        raise InputError(f"there are no variables {name}[{','.join('*' * len(indices))}]")
    places = [_Place(name, i + 1, {key[i] for key in shaped}) for i in range(len(indices))]
    wanted = [place.meant(index) for place, index in zip(places, indices)]
    fitting = [terms[key] for key in shaped if all(a in texts for a, texts in zip(key, wanted))]
    if not fitting and not any(place.is_summed for place in places):
        raise InputError(f"unknown variable {Variable(name, tuple(indices))}")
    once: dict[Any, Expression] = {}
    for term in fitting:
        once.setdefault(next(iter(term.terms)), term)
    return total(once.values())


class _Place:
    """The `texts` of the indices that the letter `name` has in the place with this `number`."""

    def __init__(self, name: str, number: int, texts: set[str]) -> None:
        self.name, self.number, self.texts = name, number, texts
        self.sets = {unquoted(read_label(text)): text for text in sorted(texts) if "{" in text}
        self.is_summed = True

    def meant(self, index: Any) -> set[str]:
        """Those that `index` selects."""
        if index is None:
            return self.texts
        if type(index) is frozenset and self._sums_over(index):
            index = sorted(index, key=label_text)
        self.is_summed = type(index) is list
        labels = index if self.is_summed else [index]
        for label in labels:
            if self._text(label) is None:
                raise InputError(
                    f"no variable {self.name} has {label_text(label)} as index number {self.number}"
                )
        return {text for text in map(self._text, labels) if text}

    def _text(self, label: Hashable) -> str | None:
        text = label_text(label)
        return text if text in self.texts else self.sets.get(unquoted(label))

    def _sums_over(self, members: frozenset[Hashable]) -> bool:
        whole = self._text(members)
        if not self.sets:
            return True
        if whole == label_text(members) or not (members and all(map(self._text, members))):
            return False
        if whole is not None:
            note(
                f"{label_text(members)} sums over its members as index number {self.number} of "
                f"{self.name}; the one index that is this set is written {whole}"
            )
        return True
