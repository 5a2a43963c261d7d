"""Reading a file in whichever format it has, and keeping a record of how."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.detection import detect, format_names
from facetlab.formats.known import Format, Kind
from facetlab.formats.polyhedra.content import PolyhedronFile
from facetlab.formats.readings import is_recording, record
from facetlab.formats.text import FilePath, note, read_text
from facetlab.runtime import limits


def read_file(path: FilePath, kind: Kind, format: str | None = None, **options: Any) -> Any:
    """The graph, polyhedron or program in a file. Each reader gets those `options` that it takes."""
    text = read_text(path)
    return read_as(detect(text, path, kind, format), text, path, format is None, **options)


def read_as(found: Format, text: str, path: FilePath, detected: bool, **options: Any) -> Any:
    """The content of `text`. If a format without keywords was `detected`, an error says so."""
    if found.kind == "graph":
        limits.require_graph(0, text.count("source" if found.name.endswith("ml") else "\n") // 3)
    options["decimals"] = decimals = Decimals(options.get("exact_digits", False))
    try:
        with _without_garbage_collection():
            content = found.read(text, path, **options)
    except InputError as error:
        if detected and found.plain:
            others = ", ".join(name for name in format_names(found.kind) if name != found.name)
            hint = f"It is read as {found.name}; --format also takes {others}"
            raise InputError(f"{error}. {hint}") from None
        raise
    decimals.report(path)
    if isinstance(content, nx.Graph):
        _note_similar_nodes(content, path)
    if is_recording():
        record(path, format=found.name, **_facts(content))
    return content


def _note_similar_nodes(graph: nx.Graph, path: FilePath) -> None:
    """Names that differ only in letter case or spaces may be slips for one node."""
    first: dict[str, str] = {}
    similar = []
    for node in graph:
        if isinstance(node, str):
            other = first.setdefault("".join(node.casefold().split()), node)
            if other != node:
                similar.append(f"{other!r} and {node!r}")
    if similar:
        more = f", and {len(similar) - 3:,} more pairs" if similar[3:] else ""
        remark = "differ only in letter case or spaces, and are read as different nodes"
        note(path, f"these names {remark}: {', '.join(similar[:3])}{more}")


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A reader makes millions of objects and no cycles, and the collector would scan them again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _facts(content: Any) -> dict[str, Any]:
    if isinstance(content, nx.Graph):
        return {"nodes": len(content), "arcs" if content.is_directed() else "edges": content.size()}
    if not isinstance(content, PolyhedronFile):
        names = [*map(str, content.variables)]
        integer = len(names) - len(content.continuous)
        return {"variables": names, "integer": integer, "rows": len(content.rows)}
    facts: dict[str, Any] = {"variables": [*map(str, content.space.column)]}
    if content.generators is None:
        return facts | {"rows": len(content.rows or ())}
    return facts | {key: len(vectors) for key, vectors in content.generators._asdict().items()}
