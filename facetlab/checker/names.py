"""Labels of nodes and names of variables. None of them can be taken for a formula, or for another."""

import json
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress

from .rows import Relation, require

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_ATOM = re.compile(rf"(?P<number>0|-?[1-9][0-9]*)|(?P<word>[^\W\d]\w*)|{_QUOTED}")
_PLAIN = re.compile(r'[^\W\d][^\s"*+/<=>·−≤≥⩽⩾-]*')
_INDEXED = re.compile(r'([^\s"\[\]]+)\[(.+)\]')


def labels(text: str) -> tuple[list[Hashable], str]:
    """The labels in `text`, and the characters that stand between them, one between any two."""
    require(text.isprintable(), f"{text!r} holds a control character")
    value, end = _label(text, 0)
    found, marks = [value], ""
    while end < len(text):
        marks += text[end]
        value, end = _label(text, end + 1)
        found.append(value)
    return found, marks


def _label(text: str, start: int) -> tuple[Hashable, int]:
    """The integer, word, quoted text, tuple or set of labels that begins at `start`, and where it ends."""
    if match := _ATOM.match(text, start):
        return match["word"] or json.loads(match[0]), match.end()
    kind, (opener, closer) = (frozenset, "{}") if text.startswith("{", start) else (tuple, "()")
    if text.startswith(opener + closer, start):
        return kind(), start + 2
    items, end = list[Hashable](), start
    while text.startswith("," if items else opener, end):
        item, end = _label(text, end + 1)
        items.append(item)
    require(items and text.startswith(closer, end), f"cannot read a label in {text!r}")
    return kind(items), end + 1


def read_nodes(texts: Sequence[str]) -> list[Hashable]:
    """The label that each text spells. No two may be the same."""
    nodes = []
    for text in texts:
        found, marks = labels(text)
        require(not marks, f"{text!r} is not one label")
        nodes += found
    require(len(set(nodes)) == len(nodes), "a node is listed twice")
    return nodes


def require_variables(names: Sequence[str]) -> None:
    """Each is a plain name, quoted text, or a letter with labels in brackets; and no two are the same."""
    require(len({*map(_variable, names)}) == len(names), "a variable is listed twice")


def _variable(name: str) -> tuple[Hashable, ...]:
    require(name.isprintable(), f"{name!r} holds a control character")
    if indexed := _INDEXED.fullmatch(name):
        with suppress(ValueError):
            indices, marks = labels(indexed[2])
            if set(marks) <= {","}:
                return indexed[1], *indices
    if re.fullmatch(_QUOTED, name):
        return (json.loads(name),)
    require(_PLAIN.fullmatch(name), f"{name!r} is not the name of a variable")
    return (name,)


def shown(name: str) -> str:
    """A variable in a formula. A letter such as ``a-b`` gets quotes."""
    indexed = _INDEXED.fullmatch(name)
    if indexed and not _PLAIN.fullmatch(indexed[1]):
        return f"{json.dumps(indexed[1], ensure_ascii=False)}[{indexed[2]}]"
    return name


def sum_text(relation: Relation, names: Sequence[str]) -> str:
    """The left-hand side."""
    text = ""
    for j, c in relation.terms.items():
        if c:
            term = shown(names[j]) if abs(c) == 1 else f"{abs(c)} {shown(names[j])}"
            text += f" - {term}" if c < 0 else f" + {term}"
    return f"-{text[3:]}" if text.startswith(" -") else text[3:] or "0"


def relation_text(relation: Relation, names: Sequence[str]) -> str:
    """What the checker has read, whichever way the certificate spelled it."""
    return f"{sum_text(relation, names)} {relation.sense} {relation.rhs}"
