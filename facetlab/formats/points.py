"""One point from a file: a value for each variable that is not 0."""

import json
import re
from typing import Any

from facetlab.algebra.expressions import Variable
from facetlab.algebra.numbers import Number, exact
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located, read_text
from facetlab.problems import Problem


def read_point(path: FilePath, problem: Problem) -> dict[Variable, Number]:
    """Lines such as ``x[0,1] = 1/2``, a JSON object of the same, or all the values in order."""
    text = read_text(path)
    entries: list[Any] = []
    if text.lstrip().startswith(("{", "[")):
        try:
            data = json.loads(text, parse_float=str, object_pairs_hook=tuple)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not JSON: {error}") from None
        entries = [(None, *item) if type(data) is tuple else (None, None, item) for item in data]
    else:
        for number, line in enumerate(text.split("\n"), 1):
            line = re.sub(r"(^|\s)#[^\]]*$", "", line).strip(" \t,;")
            if match := re.fullmatch(r'"?(\w+\s*\[.*\])"?\s*[=:,;\s]\s*"?([^"]+)"?', line):
                entries.append((number, match[1], match[2].replace(",", ".")))
            elif entries or re.match(r"[-+.\d]", line):
                words = re.split(r"[\s;]+" if ";" in line else r"[\s,]+", line) if line else []
                entries += [(number, None, word.replace(",", ".")) for word in words]
            elif "[" in line:
                raise InputError(f"{path}, line {number}: expected a variable and its value")
    if not entries and text.strip() != "{}":
        raise InputError(f"{path} holds no values; write lines such as x[0,1] = 1/2")
    names = [name for _, name, _ in entries]
    if None in names and (any(names) or len(names) != len(problem.column)):
        raise InputError(f"{path}: name each value, or give all {len(problem.column)} in order")
    values: dict[Variable, Number] = {}
    for (line_number, name, value), default in zip(
        entries, problem.variables if None in names else names
    ):
        with located(path, line_number):
            ((variable, number_),) = problem.assignment({name or default: exact(value)}).items()
            if variable in values:
                raise InputError(f"{variable} is given twice")
            values[variable] = number_
    return values
