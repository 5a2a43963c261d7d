"""Polyhedra and programs in files. A file's name tells the format to write."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from facetlab.algebra.numbers import coordinates
from facetlab.algebra.renaming import example, renamed, renaming
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.detection import detect
from facetlab.formats.polyhedra.content import Generators, PolyhedronFile, Rows, numbered
from facetlab.formats.readings import record
from facetlab.formats.sources import read_as, read_file
from facetlab.formats.text import (
    FilePath,
    located,
    note,
    read_text,
    require_writable,
    suffix,
    write_text,
)
from facetlab.models.instances import Instance, described
from facetlab.models.programs import Program
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry.affine_maps import AffineMap
from facetlab.problems import IntegerProgram

Content = PolyhedronFile | IntegerProgram
ROW_FORMATS, POINT_FORMATS = ("ine", "ieq", "lp", "tex"), ("ext", "poi", "csv")
FORMATS = (*ROW_FORMATS, *POINT_FORMATS, "json", "panda")


def read_content(
    path: FilePath,
    *,
    format: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    exact_digits: bool = False,
) -> Content:
    """What a file says."""
    return read_file(
        path, "instance", format, header=header, index=index, exact_digits=exact_digits
    )


def as_instance(
    content: Content, relaxation: bool = False, **options: Any
) -> Polytope | IntegerProgram:
    """A program with integer variables stands for its integer points, and all else for a polyhedron."""
    if isinstance(content, PolyhedronFile):
        return content.polytope(**options)
    is_linear = len(content.continuous) == len(content.bounds)
    return content.relaxation(**options) if relaxation or is_linear else content


def read_instance(path: FilePath, **how: Any) -> Polytope | IntegerProgram:
    """The program in an LP, MPS, OPB or CNF file, or the polyhedron in any other.

    Parameters
    ----------
    path
        The file, or ``-`` for standard input.
    **how
        ``format`` names the file's format, in place of its detection. ``header`` and ``index`` say
        whether a table has a header, and a first column that names its rows. ``exact_digits`` reads
        0.333333333333 as it stands, and not as 1/3.

    Returns
    -------
    IntegerProgram or Polytope
        What the file holds, under its own names.

    Examples
    --------
    >>> import tempfile, pathlib
    >>> _ = (path := pathlib.Path(tempfile.mkdtemp(), "rows.txt")).write_text("a + b <= 1\\na >= 0")
    >>> read_instance(path).vertices()
    [(0, 1)]
    """
    content = read_content(path, **how)
    return content.polytope() if isinstance(content, PolyhedronFile) else content


def read_polytope(
    path: FilePath, engine: str = "auto", threads: int = 1, symmetry: bool = False, **how: Any
) -> Polytope:
    """The polyhedron in a file, or a program's integer hull.

    Parameters
    ----------
    path, **how
        As for `read_instance`.
    engine, threads
        As for `Polytope`.
    symmetry
        Whether to detect the symmetries of 0/1 points.

    Returns
    -------
    Polytope
        With the file's names for its coordinates.

    Examples
    --------
    >>> import tempfile, pathlib
    >>> _ = (path := pathlib.Path(tempfile.mkdtemp(), "p.csv")).write_text("a,b\\n0,0\\n2,0\\n0,1")
    >>> read_polytope(path).facets()
    [a >= 0, b >= 0, a + 2 b <= 2]
    """
    detected = "detect" if symmetry else ()
    content = read_content(path, **how)
    found = as_instance(content, engine=engine, threads=threads, symmetries=detected)
    return found if isinstance(found, Polytope) else found.polytope(engine, threads, symmetry)


def read_inequalities(
    path: FilePath, instance: Instance, *, format: str | None = None, exact_digits: bool = False
) -> Rows:
    """Read a file of inequalities in the variables of an instance.

    Parameters
    ----------
    path
        A list with one to a line, also in LaTeX, or an LP, MPS, PORTA, PANDA or cdd file.
    instance
        The columns go by its names or, if the file has none, by their place.
    format, exact_digits
        As for `read_instance`.

    Returns
    -------
    list
        Pairs of a label and an `Inequality`.

    Examples
    --------
    >>> import tempfile, pathlib
    >>> _ = (path := pathlib.Path(tempfile.mkdtemp(), "rows.txt")).write_text("top: x1 + x2 <= 1")
    >>> read_inequalities(path, Polytope([(0, 0), (1, 1)]))
    [('top', x1 + x2 <= 1)]
    """
    from facetlab.formats.polyhedra import listings

    space, text = described(instance), read_text(path)
    found, failure = detect(text, path, "instance", format), None
    if found.name in ("inequalities", "points"):
        try:
            decimals = Decimals(exact_digits)
            rows = listings.read_rows(text, path, space, decimals)
            decimals.report(path)
            record(path, format="inequalities", variables=[*map(str, space.column)], rows=len(rows))
            return rows
        except InputError as error:
            failure = error  # it stands, unless the names differ in punctuation alone
    try:
        content = read_as(found, text, path, format is None, exact_digits=exact_digits)
    except InputError as error:
        raise failure or error from None
    own = content.space if isinstance(content, PolyhedronFile) else described(content)
    is_known = own.column.keys() <= space.column.keys()
    image = None if is_known or content.rows is None else renaming(own.column, space)
    if failure is not None and image is None:
        raise failure
    if content.rows is None:
        raise InputError(f"{path} holds points, and inequalities are needed")
    if image is not None:
        note(path, example(image))
    elif is_known or found.name not in ("cdd", "porta", "panda", "sage"):
        with located(path):
            return [(label, space.parse(row)) for label, row in list(content.rows)]
    else:
        image = dict(zip(own.column, _counterparts(own, space, path)))
    return [(label, renamed(row, image)) for label, row in content.rows]


def _counterparts(own: Space, space: Space, path: FilePath) -> list[Any]:
    """What the columns of a file are in `space`: by name, with an edge either way round, or by place."""
    with suppress(InputError):
        return [*map(space.term, own.column)]
    if len(own.column) != len(space.column):
        raise InputError(
            f"{path} has {len(own.column)} variables, and the instance has {len(space.column)}"
        )
    if own.column != Space.unnamed(len(own.column)).column:
        if any(variable.indices or variable in space.column for variable in own.column):
            odd = next(variable for variable in own.column if variable not in space.column)
            raise InputError(f"{path}: {space.unknown(odd)}")
        note(path, "its names are not those of the instance, so its columns go by their place")
    return [*map(space.term, space.column)]


def output_format(path: FilePath) -> str:
    """The format that `path` asks for, if there is one and the file can be made."""
    if suffix(path)[1:] not in FORMATS:
        raise InputError(f"cannot write {path}: its name must end in .{', .'.join(FORMATS)}")
    require_writable(path)
    return suffix(path)[1:]


def write_polytope(polytope: Instance, path: FilePath) -> None:
    """Write the facets or the vertices, as the file's name asks.

    Parameters
    ----------
    polytope
        What to write. A problem or a model stands for its hull.
    path
        It ends in .ine, .ieq, .lp, .tex, .json or .panda for facets, and .ext, .poi or .csv for vertices.

    Examples
    --------
    >>> import tempfile, pathlib
    >>> path = pathlib.Path(tempfile.mkdtemp(), "segment.ine")
    >>> write_polytope(Polytope([(0,), (3,)]), path)
    >>> read_polytope(path).vertices()
    [(0,), (3,)]
    """
    kind = output_format(path)
    write_text(path, polytope_lines(described(polytope).polytope(), kind, minimal=True))


def polytope_lines(
    polytope: Polytope,
    kind: str,
    minimal: bool,
    source: Program | None = None,
    maps: Sequence[AffineMap] = (),
) -> Iterator[str]:
    """The text of a file. Unless `minimal`, what the polytope was given is written as it is.

    An LP file keeps the objective of the `source`. PANDA's gets the `maps`, or else the symmetries.
    """
    from facetlab.formats.polyhedra import cdd, panda, polyhedron_json, porta, tex
    from facetlab.formats.programs import lp_output
    from facetlab.formats.tables import point_tables

    space: Space = polytope.space
    maps = (maps or [*map(AffineMap.of, polytope.symmetries)]) if kind == "panda" else ()
    whole = {"tex": tex.tex_lines, "json": polyhedron_json.json_lines, "panda": panda.panda_lines}

    # By generators
    if kind in POINT_FORMATS:
        write = {"ext": cdd.ext_lines, "poi": porta.poi_lines, "csv": point_tables.csv_lines}[kind]
        return write(space, Generators.of(polytope, minimal))
    if kind in ("json", "panda") and not polytope.from_rows and not minimal:
        return whole[kind](PolyhedronFile(space, generators=Generators.of(polytope), maps=maps))

    # By rows
    rows = numbered([*polytope.equations(), *polytope.facets()]) if minimal else polytope.stated
    if kind == "ine":
        return cdd.ine_lines(space, rows)
    if kind == "ieq":
        at_origin = all(row.violation({}) <= 0 for _, row in rows)
        vector = None if at_origin else polytope.lowest((0,) * polytope.given.width)
        return porta.ieq_lines(space, rows, vector and coordinates(vector))
    if kind == "lp":
        fits = source is not None and source.objective().terms.keys() <= space.column.keys()
        goal = (source.objective(), source.maximizes) if source and fits else ()
        free = dict.fromkeys(space.column, (None, None))
        return lp_output.lp_lines(Program(free, rows, free, *goal))
    return whole[kind](PolyhedronFile(space, rows, maps=maps))
