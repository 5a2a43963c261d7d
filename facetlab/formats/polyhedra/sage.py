"""What Sage prints for a polyhedron's ``Hrepresentation()`` or ``Vrepresentation()``."""

import re
from typing import Any

from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import Generators, PolyhedronFile, dimension, numbered
from facetlab.formats.text import FilePath, located
from facetlab.formats.titles import drop_title

_VECTOR = r"\s*\((?P<vector>[^()]*)\)"
_ITEM = re.compile(
    rf"(?:An (?P<row>inequality|equation)|A (?P<generator>vertex|ray|line) (?:at|in the direction)){_VECTOR}"
    r"(?(row)\s*x\s*(?P<sign>[-+])\s*(?P<constant>[-+0-9./eE]+)\s*(?P<sense>>=|==)\s*0(?![0-9./]))"
)
_PROMPT = re.compile(r"\s*(?:#|sage:|\.\.\.\.:|A [0-9]+-dimensional polyhedron in )")


def read_sage(text: str, path: FilePath, decimals: Decimals) -> PolyhedronFile:
    """The rows or the generators, in variables x1..xn."""
    text = "\n".join("" if _PROMPT.match(line) else line for line in text.split("\n"))
    rest = _ITEM.sub(lambda item: "\n" * item[0].count("\n"), text)
    for number, line in enumerate(rest.split("\n"), 1):
        if line.strip(" \t,()[]"):
            drop_title(path, number, line, "inequality|equation|vertex|ray|line|x")

    # A row is (b, a) for a·x + b >= 0.
    items: list[tuple[str, Any]] = []
    sizes, number, position = set(), 1, 0
    for item in _ITEM.finditer(text):
        number, position = number + text.count("\n", position, item.start()), item.start()
        with located(path, number):
            words = item["vector"].removesuffix(",").split(",")
            sizes.add(dimension(str(len(words))))
            if len(sizes) > 1:
                raise InputError(f"this has {len(words)} coordinates, and those above do not")
            constant = [item["sign"] + item["constant"]] if item["row"] else []
            vector = [decimals.number(word.strip()) for word in [*constant, *words]]
            items.append((item["sense"] or item["generator"], vector))
    kinds = {kind in (">=", "==") for kind, _ in items}
    if len(kinds) != 1:
        raise InputError(
            f"{path} must have either inequalities and equations, or vertices and rays"
        )
    space = Space.unnamed(sizes.pop())
    if kinds.pop():
        rows = [(space.equation if kind == "==" else space.inequality)(row) for kind, row in items]
        return PolyhedronFile(space, numbered(rows))
    vectors = ([x for kind, x in items if kind == wanted] for wanted in ("vertex", "ray", "line"))
    return PolyhedronFile(space, generators=Generators(*vectors))
