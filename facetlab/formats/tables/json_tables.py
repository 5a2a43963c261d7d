"""Tables in JSON, as scripts and pandas write them: lists, records, columns, or a record to a line."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.graphs.edge_headers import end_columns
from facetlab.formats.graphs.edge_tables import read_edge_table
from facetlab.formats.tables.cells import counts_up, quoted_csv
from facetlab.formats.text import FilePath, located, note
from facetlab.formats.titles import is_comment


def loaded(text: str) -> Any:
    """The content, with decimals as text. Several values in a row are a list."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=exact, object_pairs_hook=_object)
    values, space = list[Any](), re.compile(r"\s*")
    position = len(text) - len(text.lstrip())
    try:
        while position < len(text) or not values:
            value, end = decoder.raw_decode(text, position)
            values.append(value)
            position = space.match(text, end).end()  # type: ignore[union-attr]
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"it is not JSON: {error}") from None
    return values if values[1:] else values[0]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"an object has the key {key!r} twice")
        content[key] = value
    return content


def table_text(data: Any) -> tuple[str, bool]:
    """The table as CSV, with a line for each entry, and whether a header stands above them."""
    names, rows = _table(data)
    if not rows:
        raise InputError("its list is empty")
    for place, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(names or rows[0]) or not row:
            raise InputError(f"entry {place} is no list of the first one's length: {_shown(row)}")
        if not all(type(cell) in (int, str) and "\n" not in str(cell) for cell in row):
            raise InputError(f"entry {place} holds more than numbers and names: {_shown(row)}")
        if is_comment(str(row[0])) and not re.match("#[^ #]", str(row[0])):
            raise InputError(f"entry {place} starts like a comment: {_shown(row)}")
    if {"rhs", "sense"} & {*map(str, names)}:
        raise InputError("its records are inequalities; write those as texts such as 'x + y <= 1'")
    return quoted_csv([names, *rows] if names else rows), bool(names)


def _table(data: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(data, dict):
        if {"columns", "data"} <= data.keys() and all(type(v) is list for v in data.values()):
            return data["columns"], data["data"]
        data = _records(data)
    if not isinstance(data, list):
        raise InputError(f"{_shown(data)} is no list of rows or records")
    if not data or not isinstance(data[0], dict):
        return [], data
    for place, record in enumerate(data, 1):
        if not isinstance(record, dict) or record.keys() != data[0].keys():
            raise InputError(f"entry {place} has other keys than the first: {_shown(record)}")
    return [*data[0]], [[record[name] for name in data[0]] for record in data]


def _records(data: dict[str, Any]) -> list[Any]:
    """An object holds records under their numbers, or columns under their names."""
    values = [*data.values()]
    if values and all(isinstance(value, dict) for value in values):
        by_columns = all(key.isdigit() for key in values[0])
        if by_columns and not counts_up(data) and all(v.keys() == values[0].keys() for v in values):
            return [{name: data[name][key] for name in data} for key in values[0]]
        if not by_columns and all(key.isdigit() for key in data):
            return values
    name_columns = all(re.fullmatch(r"[xyz]_?[0-9]*", key) for key in data) or end_columns([*data])
    if name_columns and all(type(v) is list and len(v) == len(values[0]) for v in values):
        return [dict(zip(data, row)) for row in zip(*values)]
    raise InputError(
        f"its keys {_shown([*data])} may name rows, columns or something else; save a list of lists "
        'or of records, as pandas does with orient="records"'
    )


@contextmanager
def by_entries(header: bool) -> Iterator[None]:
    """An error in the text of a table names the entry, for the file has no such lines."""
    try:
        yield
    except InputError as error:
        cause = re.sub("; if .* is no row of the table.*", "", str(error))
        cause = re.sub(
            ", line ([0-9]+):", lambda m: f", entry {max(int(m[1]) - header, 1)}:", cause, count=1
        )
        raise InputError(cause) from None


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)[:80]


def note_unused(data: dict[str, Any], used: list[str], path: FilePath) -> None:
    """Name the keys that are passed over."""
    if unused := [key for key in data if key not in used and data[key] not in ({}, [], None)]:
        note(path, f"these keys are not used: {', '.join(unused)[:200]}")


def read_json_graph(
    text: str, path: FilePath, decimals: Decimals, directed: bool = False
) -> nx.Graph:
    """A table of edges, perhaps under ``edges`` or ``links`` and beside ``nodes``, as in networkx."""
    with located(path):
        data, nodes = loaded(text), []
        keys = [k for k in ("edges", "links", "arcs") if isinstance(data, dict) and k in data]
        if keys:
            note_unused(data, [keys[0], "nodes", "directed", "multigraph"], path)
            directed = directed or keys[0] == "arcs" or data.get("directed") is True
            data, nodes = data[keys[0]], data.get("nodes", [])
        table, header = table_text(data)
        listed = nodes if type(nodes) is list else [None]
        ids = [v.get("id") if type(v) is dict else v for v in listed]
        if not all(type(node) in (int, str) for node in ids):
            raise InputError("its nodes must be a list of names, or of records with an id")
    with by_entries(header):
        edges = read_edge_table(table, path, decimals, directed, header, None if header else False)
    graph = nx.empty_graph([word_label(str(node)) for node in ids], type(edges))
    if ids and (unknown := [node for node in edges if node not in graph]):
        raise InputError(
            f"{path}: an edge has the end {unknown[0]!r}, which is not among its nodes"
        )
    graph.update(edges)
    for node, given in zip(ids, nodes):
        if type(given) is dict and "weight" in given:
            with located(path):
                graph.nodes[word_label(str(node))]["weight"] = decimals.number(given["weight"])
    return graph
