"""A polyhedron as JSON: format ``facetlab-polyhedron``, version 1."""

import json
from collections.abc import Iterator
from typing import Any

from facetlab.algebra.numbers import exact, to_json
from facetlab.algebra.parsing import printed
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.descriptions import Description, Generators
from facetlab.formats.text import FilePath, located

FORMAT, VERSION = "facetlab-polyhedron", 1


def json_lines(described: Description) -> Iterator[str]:
    """One key to a line. A rational that is no integer is text."""
    content: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    content["variables"] = [*map(str, described.space.column)]
    if described.rows is not None:
        content["rows"] = [
            {"label": label, "inequality": str(row)} for label, row in described.rows
        ]
    for key, vectors in zip(Generators._fields, described.generators or ()):
        content[key] = [[*map(to_json, vector)] for vector in vectors]
    yield (
        "{\n" + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in content.items()) + "\n}"
    )


def read_json(text: str, path: FilePath, decimals: Decimals) -> Description:
    """Its rows or, if it has none, its generators."""
    with located(path):
        try:
            content = json.loads(text, parse_float=str, parse_int=exact)
            if content.get("format") != FORMAT or content["version"] != VERSION:
                raise InputError(f"its format is not {FORMAT}, version {VERSION}")
            space = Space(map(printed, content["variables"]))
            if "rows" in content:
                return Description(
                    space,
                    [
                        (str(r["label"]), space.parse(decimals.formula(r["inequality"])))
                        for r in content["rows"]
                    ],
                )
            vectors = (
                [[*map(decimals.number, list.copy(x))] for x in content[key]]
                for key in Generators._fields
            )
            return Description(space, generators=Generators(*vectors))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"it is not a polyhedron in JSON: {error!r}") from None
