"""The value of a parameter as text. It is parsed, and never evaluated."""

import inspect
import re
from collections.abc import Mapping, Set
from numbers import Rational
from typing import Any

from facetlab.algebra.labels import label_text, quoted_text
from facetlab.algebra.numbers import exact
from facetlab.algebra.scanner import Scanner
from facetlab.enumeration.hypergraphs import Hypergraph
from facetlab.errors import InputError
from facetlab.runtime import limits

_NUMBER = r"[-+]?(?:\d+/\d+|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?)(?!\w)"
_CONSTANTS = {"true": True, "false": False, "none": None}
_COLLECTIONS = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}
_LIKE_LISTS = ("sequence", "iterable", "collection", "range")


def read_value(source: str, what: str = "the value") -> Any:
    """A number, a word, true, false or none, a pair ``0-1``, or a collection of such values.

    Commas make a list, ``1..3`` stands for 1,2,3, and semicolons make a list of lists.

    >>> [read_value(text) for text in ("0.5", "fast", "1..3,7", "0-1,1-2", "{a: [1], b: ()}")]
    [Fraction(1, 2), 'fast', [1, 2, 3, 7], [(0, 1), (1, 2)], {'a': [1], 'b': ()}]
    """
    text = Scanner(source, what)
    rows = text.separated(lambda: _items(text), ";")
    text.finish()
    if rows[1:]:
        return [items for items, _ in rows]
    ((items, is_one),) = rows
    return items[0] if is_one else items


def read_argument(source: str, parameter: inspect.Parameter) -> Any:
    """The same, as the kind of value that the annotation or the default of `parameter` asks for."""
    what, kind = f"the value of {parameter.name}", _kind(parameter)
    if kind == "str" and not re.fullmatch(r"(?is)\s*([\"'].*|none)", source):
        return source
    value = read_value(source, what)
    if kind == "hypergraph":
        return _hypergraph(value if isinstance(value, list) else [value])
    if value is None or isinstance(value, Mapping):
        return value
    if kind in _COLLECTIONS or kind in _LIKE_LISTS:
        is_pair = type(value) is tuple and not source.lstrip().startswith("(")
        several = isinstance(value, list | tuple | set) and not is_pair
        return _collect(_COLLECTIONS.get(kind, list), value if several else [value], what)
    if kind == "bool" and value not in (0, 1):
        raise InputError(f"{parameter.name} is true or false, and got {source!r}")
    if kind == "int" and not isinstance(value, int):
        raise InputError(f"{parameter.name} is an integer, and got {source!r}")
    return bool(value) if kind == "bool" else value


def read_like(source: str, name: str, sample: Any) -> Any:
    """The same for a parameter `name` that is known by a `sample` of its values."""
    parameter = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=sample)
    value = read_argument(source, parameter)
    return float(value) if isinstance(sample, float) and isinstance(value, Rational) else value


def value_text(value: Any) -> str | None:
    """Text that `read_value` takes back to an equal `value`; None if there is none.

    >>> value_text([2, 3]), value_text({"a": (0.5,)}), value_text(print)
    ('2,3', '{a:(1/2,)}', None)
    """
    if isinstance(value, Hypergraph):
        return repr(value)
    try:
        text = _text(value)
    except TypeError:
        return None
    return text[1:-1] if text.startswith("[") and len(value) > 1 else text


def _text(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Rational | float):
        return str(exact(value))
    if isinstance(value, str):
        return f'"{value}"' if value.lower() in _CONSTANTS else label_text(value)
    if isinstance(value, Mapping) and value:
        return "{" + ",".join(f"{_text(k)}:{_text(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Set | Mapping):
        return "{" + ",".join(sorted(map(_text, value))) + "}"
    if isinstance(value, tuple):
        return f"({_text(value[0])},)" if len(value) == 1 else f"({','.join(map(_text, value))})"
    if isinstance(value, list | range):
        return "[" + ",".join(map(_text, value)) + "]"
    raise TypeError


def _hypergraph(items: list[Any]) -> Hypergraph:
    """From its edges as sets, and the nodes that are in none."""
    edges = tuple(frozenset(item) for item in items if isinstance(item, set))
    alone = _collect(set, [item for item in items if not isinstance(item, set)], "a hypergraph")
    nodes = sorted(
        alone.union(*edges), key=lambda node: (len(quoted_text(node)), quoted_text(node))
    )
    return Hypergraph(tuple(nodes), edges)


def _kind(parameter: inspect.Parameter) -> str:
    """The annotation's outer type, from its text; or else that of a default that is no number."""
    if (annotation := parameter.annotation) is parameter.empty:
        kind = type(parameter.default).__name__.lower()
        return "" if kind == "int" else kind
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    text = re.sub(r"^(?:typing\.)?Optional\[(.*)\]$|\s*\|\s*None$", r"\1", text)
    outer = re.fullmatch(r"(?:\w+\.)*(\w+)(?:\[[^|]*\])?", text)
    return outer[1].lower() if outer else ""


def _items(text: Scanner) -> tuple[list[Any], bool]:
    """Values between commas, and whether that was a single one without a comma."""
    items, is_one = [], True
    while not text.sees(r"[)\]};]|\Z"):
        items.append(_pair(text))
        if text.take(r"\.\."):
            first, last = items.pop(), _atom(text)
            if not (type(first) is type(last) is int):
                text.fail("expected integers around '..'")
            count = last - first + 1
            limits.require(count, limits.DECLARED_VARIABLES, f"a range has {count:,} members")
            items, is_one = [*items, *range(first, last + 1)], False
        if not text.take(","):
            return items, is_one
        is_one = False
    return items, False


def _pair(text: Scanner) -> Any:
    first = _atom(text)
    return (first, _atom(text)) if text.take("-?>|-") else first


def _atom(text: Scanner) -> Any:
    if opener := text.take(r"[(\[{]"):
        with text.nested():
            return _bracketed(text, opener)
    if number := text.take(_NUMBER):
        return exact(number)
    if text.sees('"'):
        return text.label()
    if quoted := text.take(r"'[^'\\]*'"):
        return quoted[1:-1]
    word = text.expect(r"[^\W\d]\w*", "a number, a word or a bracket")
    return _CONSTANTS.get(word.lower(), word)


def _bracketed(text: Scanner, opener: str) -> Any:
    start = text.position
    items, is_one = _items(text)
    if opener == "{" and (text.sees(":") or not items):
        text.position = start
        entries = text.until("}", lambda: (_pair(text), text.expect(":", "':'"), _pair(text)))
        if len(_collect(set, [key for key, _, _ in entries], text.what)) < len(entries):
            text.fail("a key is given twice")
        return {key: value for key, _, value in entries}
    closer = {"(": ")", "[": "]", "{": "}"}[opener]
    text.expect(re.escape(closer), repr(closer))
    if opener == "(":
        return items[0] if is_one else tuple(items)
    return items if opener == "[" else _collect(set, items, text.what)


def _collect(kind: Any, items: Any, what: str) -> Any:
    try:
        return kind(frozenset(a) if type(a) is set and kind is set else a for a in items)
    except TypeError:
        raise InputError(f"cannot read {what}: a list is no key, nor a member of a set") from None
