"""Reading and writing a polyhedron in the format that its file name asks for."""

from collections.abc import Callable, Iterator

from facetlab.errors import InputError
from facetlab.formats.cdd import ext_lines, ine_lines, read_cdd
from facetlab.formats.text import FilePath, require_writable, suffix, write_text
from facetlab.polytopes.polytope import Polytope

_WRITERS = {".ine": ine_lines, ".ext": ext_lines}


def read_polytope(
    path: FilePath, engine: str = "auto", threads: int = 1, symmetry: bool = False
) -> Polytope:
    """Read a cdd or lrs file. With `symmetry`, the symmetries of 0/1 points are detected."""
    return read_cdd(path, engine=engine, threads=threads, symmetries="detect" if symmetry else ())


def write_polytope(polytope: Polytope, path: FilePath) -> None:
    """Write the facets to an ``.ine`` file or the vertices to an ``.ext`` file."""
    write_text(path, writer(path)(polytope))


def writer(path: FilePath) -> Callable[[Polytope], Iterator[str]]:
    """The writer for `path`, if there is one and the file can be made."""
    if suffix(path) not in _WRITERS:
        raise InputError(f"cannot write {path}: its name must end in {' or '.join(_WRITERS)}")
    require_writable(path)
    return _WRITERS[suffix(path)]
