"""The parts of a family's witness: what kind each is, and the letter that stands for it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from numbers import Rational
from typing import Any, NamedTuple, get_type_hints

from facetlab.discovery.language.terms import Scope
from facetlab.discovery.language.words import Words
from facetlab.inequalities.base import Family, OneNode

_LETTERS = {
    "node": "uvrst",
    "set": "STUWZ",
    "sequence": "CQ",
    "parts": "PR",
    "edges": "FH",
    "number": "abcd",
}
_TAKEN = {"w", "z", "e", "X", "G", "V", "E", "N"}


class Field(NamedTuple):
    """`kind` is ``node``, ``set``, ``sequence``, ``parts``, ``edges`` or ``number``."""

    name: str
    letter: str
    kind: str


def fields_of(members: Sequence[Family]) -> list[Field]:
    """The fields that `members` show to be of one kind. Those that are always empty are left out."""
    family, found = type(members[0]), list[Field]()
    hints = get_type_hints(family, include_extras=True)
    names = [field.name for field in fields(family)[1:]]
    for name in names:
        kinds = {_kind(getattr(m, name), hints[name], Words.of(m.problem).V) for m in members}
        if len(kinds := kinds - {"empty"}) == 1 and (kind := kinds.pop()):
            taken = {*_TAKEN, *(field.letter for field in found)}
            spare = (letter for letter in _LETTERS[kind] if letter not in {*taken, *names})
            letter = name if len(name) == 1 and name not in taken else next(spare, f"{name}_")
            found.append(Field(name, letter, kind))
    return found


def scope_of(member: Family, known: Iterable[Field]) -> Scope:
    """What the terms on a member need."""
    values = {field.letter: getattr(member, field.name) for field in known}
    return values | {"w": Words.of(member.problem), "member": member}


def _kind(value: Any, hint: Any, nodes: Collection[Any]) -> str:
    if hint is OneNode or (
        hint is not int and not isinstance(value, set | list | dict) and value in nodes
    ):
        return "node"
    if isinstance(value, Rational):
        return "number"
    if not isinstance(value, set | frozenset | tuple | list):
        return ""
    if not value:
        return "empty"
    if all(isinstance(item, set | frozenset) for item in value):
        return "parts"
    if all(type(item) is tuple and item not in nodes for item in value):
        return "edges" if all(len(item) == 2 and {*item} <= {*nodes} for item in value) else ""
    if any(isinstance(item, list | set | dict) for item in value):
        return ""
    return "set" if isinstance(value, set | frozenset) else "sequence"
