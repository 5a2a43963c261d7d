"""Polyhedra and programs in files. The content tells the format of input, and the name that of output."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import coordinates
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats import cdd, listings, lp, porta
from facetlab.formats.descriptions import Description, Generators, Rows, numbered
from facetlab.formats.graphs import graph_reader
from facetlab.formats.lp_output import lp_lines
from facetlab.formats.mps import read_mps
from facetlab.formats.point_tables import csv_lines, read_point_table
from facetlab.formats.polyhedron_json import json_lines, read_json
from facetlab.formats.tex import tex_lines
from facetlab.formats.text import FilePath, located, read_text, require_writable, suffix, write_text
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import IntegerProgram, Problem

Content = Description | IntegerProgram
_Reader = Callable[[str, FilePath], Content]
_BY_SUFFIX: dict[str, _Reader] = {
    ".ine": cdd.read_cdd,
    ".ext": cdd.read_cdd,
    ".ieq": porta.read_porta,
    ".poi": porta.read_porta,
    ".lp": lp.read_lp,
    ".mps": read_mps,
    ".json": read_json,
}
ROW_FORMATS, POINT_FORMATS = ("ine", "ieq", "lp", "tex"), ("ext", "poi", "csv")
FORMATS = (*ROW_FORMATS, *POINT_FORMATS, "json")


def _reader(text: str, path: FilePath) -> _Reader | None:
    def has_line(pattern: str) -> bool:
        return bool(re.search(rf"^[ \t]*({pattern})[ \t]*$", text, re.I | re.M))

    if has_line("begin") and has_line("end"):
        return cdd.read_cdd
    if porta.DIM.search(text) and has_line(r"\w+_SECTION"):
        return porta.read_porta
    if listings.HEADING.search(text):
        return listings.read_listing
    if suffix(path) in _BY_SUFFIX:
        return _BY_SUFFIX[suffix(path)]
    if has_line("ROWS") and has_line("COLUMNS"):
        return read_mps
    if has_line(r"subject to|such that|s\.t\.|st"):
        return lp.read_lp
    return (
        read_json if text.lstrip().startswith("{") else cdd.read_cdd if has_line("begin") else None
    )


def read_content(path: FilePath) -> Content:
    """What a file says."""
    text = read_text(path)
    if (reader := _reader(text, path)) is not None:
        return reader(text, path)
    if graph_reader(text, path) is not None:
        raise InputError(f"{path} is a graph: name a problem, as in 'tsp --graph {path}'")
    if "Total number of facets" in text:
        raise InputError(f"{path} holds SMAPO's statistics, and no inequalities")
    if listings.is_listing(text):
        return listings.read_listing(text, path)
    return read_point_table(text, path)


def as_instance(
    content: Content, relaxation: bool = False, **options: Any
) -> Polytope | IntegerProgram:
    """A program with integer variables stands for its integer points, and all else for a polyhedron."""
    if isinstance(content, Description):
        return content.polytope(**options)
    return content.relaxation(**options) if relaxation or content.is_linear else content


def read_instance(path: FilePath) -> Polytope | IntegerProgram:
    """The program in an LP or MPS file, or the polyhedron in any other."""
    content = read_content(path)
    return content.polytope() if isinstance(content, Description) else content


def read_polytope(
    path: FilePath, engine: str = "auto", threads: int = 1, symmetry: bool = False
) -> Polytope:
    """The polyhedron in a file, or a program's integer hull. `symmetry` detects that of 0/1 points."""
    detected = "detect" if symmetry else ()
    found = as_instance(read_content(path), engine=engine, threads=threads, symmetries=detected)
    return found if isinstance(found, Polytope) else found.polytope(engine, threads, symmetry)


def read_inequalities(path: FilePath, instance: Problem | Polytope) -> Rows:
    """The labelled rows of a file in the variables of `instance`: by name or, for bare columns, by place."""
    space, text = instance.space if isinstance(instance, Polytope) else instance, read_text(path)
    reader = _reader(text, path)
    if reader is None or reader is listings.read_listing:
        return listings.read_rows(text, path, space)
    content = reader(text, path)
    own = content.space if isinstance(content, Description) else content
    if content.rows is None:
        raise InputError(f"{path} holds points, and inequalities are needed")
    if own.column.keys() <= space.column.keys() or reader not in (cdd.read_cdd, porta.read_porta):
        with located(path):
            return [(label, space.parse(row)) for label, row in content.rows]
    if len(own.column) != len(space.column):
        raise InputError(
            f"{path} has {len(own.column)} variables, and the instance has {len(space.column)}"
        )
    image = dict(zip(own.column, space.column))
    return [
        (label, Inequality({image[v]: c for v, c in row.terms.items()}, row.sense, row.rhs))
        for label, row in content.rows
    ]


def output_format(path: FilePath) -> str:
    """The format that `path` asks for, if there is one and the file can be made."""
    if suffix(path)[1:] not in FORMATS:
        raise InputError(f"cannot write {path}: its name must end in .{', .'.join(FORMATS)}")
    require_writable(path)
    return suffix(path)[1:]


def write_polytope(polytope: Polytope, path: FilePath) -> None:
    """Write the facets or the vertices, as the file's name asks."""
    write_text(path, polytope_lines(polytope, output_format(path), minimal=True))


def polytope_lines(
    polytope: Polytope, kind: str, minimal: bool, source: IntegerProgram | None = None
) -> Iterator[str]:
    """The text of a file. Unless `minimal`, what the polytope was given is written as it is.

    An LP file keeps the objective of the `source`.
    """
    space: Space = polytope.space
    if kind in POINT_FORMATS or (kind == "json" and not polytope.from_rows and not minimal):
        extreme = (
            Generators(polytope.vertices(), polytope.rays(), polytope.lines()) if minimal else None
        )
        generators = extreme or Generators.of(polytope)
        if kind == "json":
            return json_lines(Description(space, generators=generators))
        return {"ext": cdd.ext_lines, "poi": porta.poi_lines, "csv": csv_lines}[kind](
            space, generators
        )
    rows = numbered([*polytope.equations(), *polytope.facets()]) if minimal else polytope.stated
    if kind == "ine":
        return cdd.ine_lines(space, rows)
    if kind == "ieq":
        at_origin = all(row.violation({}) <= 0 for _, row in rows)
        vector = None if at_origin else polytope.lowest((0,) * polytope.given.width)
        return porta.ieq_lines(space, rows, vector and coordinates(vector))
    described = Description(space, rows)
    if kind == "lp":
        goal = () if source is None else (source.objective(), source.maximizes)
        return lp_lines(described.linear_program(*goal))
    return tex_lines(described) if kind == "tex" else json_lines(described)
