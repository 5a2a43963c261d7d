"""A polyhedron as JSON: format ``facetlab-polyhedron``, version 1, or plain lists and records."""

import json
from collections.abc import Iterator
from typing import Any

from facetlab.algebra.numbers import to_json
from facetlab.algebra.parsing import printed
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import Generators, PolyhedronFile
from facetlab.formats.polyhedra.listings import COMPARISON, read_listing
from facetlab.formats.tables.json_tables import by_entries, loaded, note_unused, table_text
from facetlab.formats.tables.point_tables import read_point_table
from facetlab.formats.text import FilePath, located

FORMAT, VERSION = "facetlab-polyhedron", 1
_KEYS = {"vertices": "points", "data": "points"} | {
    key: key for key in (*Generators._fields, "inequalities", "equations", "constraints", "facets")
}


def json_lines(content: PolyhedronFile) -> Iterator[str]:
    """One key to a line. A rational that is no integer is text."""
    keys: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    keys["variables"] = [*map(str, content.space.column)]
    if content.rows is not None:
        keys["rows"] = [{"label": label, "inequality": str(row)} for label, row in content.rows]
    for key, vectors in zip(Generators._fields, content.generators or ()):
        keys[key] = [[*map(to_json, vector)] for vector in vectors]
    entries = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in keys.items())
    yield from ["{", ",\n".join(entries), "}"]


def read_json(
    text: str, path: FilePath, decimals: Decimals, index: bool | None = None
) -> PolyhedronFile:
    """A file of this format; or else a list of inequalities, or a table of points, perhaps with rays."""
    with located(path):
        content = loaded(text)
        if isinstance(content, dict) and "format" in content:
            return _own(content, decimals)
        parts = _parts(content, path)
    if any(isinstance(rows, list) and rows and type(rows[0]) is str for rows in parts.values()):
        rows = [row for part in parts.values() for row in (part if type(part) is list else [part])]
        if not all(type(row) is str and COMPARISON.search(row) and "\n" not in row for row in rows):
            raise InputError(
                f"{path}: a list must hold only inequalities, or only lists or records"
            )
        return read_listing("\n".join(rows), path, decimals)
    spaces, vectors = [], {}
    for key, data in parts.items():
        with located(path):
            if key not in Generators._fields:
                raise InputError(
                    f"write its {key} as texts such as 'x + y <= 1': numbers may mean several things"
                )
            table, header = table_text(data)
        with by_entries(header):
            found = read_point_table(table, path, decimals, header, index)
        spaces.append(found.space)
        vectors[key] = found.generators.points if found.generators else []
    if any(space.variables != spaces[0].variables for space in spaces):
        raise InputError(f"{path}: its {' and '.join(parts)} have different coordinates")
    generators = Generators(*(vectors.get(key, []) for key in Generators._fields))
    return PolyhedronFile(spaces[0], generators=generators)


def _parts(content: Any, path: FilePath) -> dict[str, Any]:
    """What an object holds under the usual keys. Anything else is a table of points."""
    if not isinstance(content, dict) or "columns" in content:
        return {"points": content}
    keys = [key for key in content if key.lower() in _KEYS and content[key] != []]
    parts = {_KEYS[key.lower()]: content[key] for key in keys}
    if len(parts) < len(keys):
        raise InputError(f"of its keys {', '.join(keys)}, two mean the same")
    if parts:
        note_unused(content, keys, path)
    return parts or {"points": content}


def _own(content: dict[str, Any], decimals: Decimals) -> PolyhedronFile:
    """Its rows or, if it has none, its generators."""
    try:
        if content["format"] != FORMAT or content["version"] != VERSION:
            raise InputError(f"its format is not {FORMAT}, version {VERSION}")
        space = Space(map(printed, content["variables"]))
        if "rows" in content:
            rows = [(r["label"], decimals.formula(r["inequality"])) for r in content["rows"]]
            return PolyhedronFile(space, [(str(label), space.parse(row)) for label, row in rows])
        vectors = (
            [[*map(decimals.number, list.copy(x))] for x in content[key]]
            for key in Generators._fields
        )
        return PolyhedronFile(space, generators=Generators(*vectors))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"it is not a polyhedron in JSON: {error!r}") from None
