"""One point from a file: a value for each variable that is not 0."""

import json
import re
from collections.abc import Iterator
from typing import Any

from facetlab.algebra.expressions import Variable
from facetlab.algebra.numbers import Number
from facetlab.algebra.parsing import named
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.graphs.edge_headers import header_place
from facetlab.formats.graphs.edge_tables import read_edge_table
from facetlab.formats.readings import record
from facetlab.formats.tables.cells import Numbers, Sheet
from facetlab.formats.tables.pasted_matrices import plain_vector
from facetlab.formats.text import FilePath, error_at, located, note, read_text
from facetlab.formats.titles import drop_title, unnumbered
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described

Entry = tuple[int | None, Any, Any]
"""A line, a variable or None for the next in order, and a value."""


def read_point(
    path: FilePath, instance: Instance, exact_digits: bool = False
) -> dict[Variable, Number]:
    """Lines such as ``x[0,1] = 1/2``, a JSON object of the same, a table, or all the values in order."""
    problem, text, decimals = described(instance), read_text(path), Decimals(exact_digits)
    text = plain_vector(text)
    if re.fullmatch(r"\s*\([^()]*\)\s*", text):
        text = text.strip()[1:-1]
    if text.lstrip().startswith(("{", "[")):
        entries = _from_json(text, path)
    else:
        entries = _from_table(text, path, problem, decimals)
        entries = entries or list(_from_lines(text, path, problem))
    if not entries and text.strip() != "{}":
        raise InputError(f"{path} holds no values; write lines such as x[0,1] = 1/2")
    names = [name for _, name, _ in entries]
    if None in names and (any(names) or len(names) != len(problem.column)):
        line, _, value = entries[names.index(None)]
        advice = f"name each value, or give all {len(problem.column)} in order"
        raise error_at(path, line, f"{value!r} has no variable: {advice}")
    values: dict[Variable, Number] = {}
    for (line, _, value), name in zip(entries, problem.variables if None in names else names):
        with located(path, line):
            ((variable, number),) = problem.assignment({name: decimals.number(value)}).items()
            if variable in values:
                raise InputError(f"{variable} is given twice")
            values[variable] = number
    decimals.report(path)
    record(path, format="point", variables=[*map(str, values)], points=1)
    return values


def _from_json(text: str, path: FilePath) -> list[Entry]:
    try:
        data = json.loads(text, parse_float=str, object_pairs_hook=tuple)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    pairs = data if type(data) is tuple else [(None, value) for value in data]
    return [(None, name, value) for name, value in pairs]


def _from_table(text: str, path: FilePath, problem: Description, decimals: Decimals) -> list[Entry]:
    """Edges with their values under a header, or one row under the variables' names."""
    try:
        table = Sheet(text, path)
    except InputError:
        return []
    if header_place(table) is not None:
        letter = next((name for name, x in problem.letters.items() if x.is_on_pairs), "x")
        # Of a model, or without a graph, the order of the indices counts.
        directed = problem.program is not None or problem.graph is None or problem.graph.directed
        graph = read_edge_table(text, path, decimals, directed, values=("value", letter))
        edges = graph.edges(data="weight", default=1)
        return [(None, Variable(letter, (u, v)), value) for u, v, value in edges]
    *above, names, row = table.top if table.top[1:] else [table.last] * 2
    if names.cells[:1] == [""]:  # above pandas's index
        names, row = (r._replace(cells=r.cells[1:]) for r in (names, row))
    if row != names and names.cells and all(named(name) in problem.column for name in names.cells):
        if row.line != table.last.line or len(row.cells) != len(names.cells):
            raise table.fail(row, f"one row of {len(names.cells)} values must follow the names")
        for title in above:
            drop_title(path, title.number, title.line, "rays?")
        numbers = Numbers(table, decimals)
        with located(path, row.number):
            values = [numbers[cell] for cell in row.cells]
        numbers.finish()
        return [(row.number, named(name), value) for name, value in zip(names.cells, values)]
    return []


def _from_lines(text: str, path: FilePath, problem: Description) -> Iterator[Entry]:
    started, names = False, set(map(_letters, problem.column))
    for number, line in enumerate(text.split("\n"), 1):
        line = unnumbered(line) if re.search(r"[=\[]", line) else line
        head, bracket, rest = line.rpartition("]")
        rest = re.split(r"(?:^|\s)#|\(obj:", rest)[0]  # SCIP adds the cost to a solution's line
        line = (head + bracket + rest).strip(" \t,;")
        if (pair := _name_and_value(line, problem)) is not None:
            started = True
            yield number, pair[0], pair[1].replace(",", ".")
        elif started or not line or re.match(r"[-+.\d]", line):
            started = started or bool(line)
            words = re.split(r"[\s;]+" if ";" in line else r"[\s,]+", line) if line else []
            yield from ((number, None, word.replace(",", ".")) for word in words)
        elif (
            "[" in line
            or ("=" in line and not problem.letters)
            or (line[-1].isdigit() and _letters(re.split(r"[\s=:;]", line)[0]) in names)
        ):
            raise error_at(path, number, "expected a variable of the instance and its value")
        elif re.fullmatch(r"(?i)objective value:.*|solution status:.*", line):  # SCIP's solutions
            note(path, f"line {number} is not used: {line[:80]!r}")
        else:
            drop_title(path, number, line, "rays?")


def _letters(name: object) -> str:
    """What is left of a name without case and punctuation."""
    return re.sub(r"[\W_]", "", str(name)).lower()


def _name_and_value(line: str, problem: Description) -> tuple[Any, str] | None:
    head, bracket, rest = line.rpartition("]")
    value = re.fullmatch(r'"?(?:\s*+[=:,;]|\s)\s*+"?([^"]++)"?', rest)
    if value and re.match(r'"?\w++\s*+\[', head):
        return head.removeprefix('"') + bracket, value[1]
    for mark in reversed([*re.finditer(r"[=:,;\s]+", line[:1000])]):
        if (variable := named(line[: mark.start()].strip('"'))) in problem.column:
            return variable, line[mark.end() :].strip('"')
    return None
