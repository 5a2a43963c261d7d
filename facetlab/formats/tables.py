"""Tables as spreadsheets and scripts save them: what edge lists and point tables share."""

import csv
import re
import unicodedata
from collections.abc import Callable

from facetlab.algebra.numbers import Number, exact
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located

# A spreadsheet's errors, such as #DIV/0!, are no comments.
_COMMENT = r"#(?!N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC)!)"
Table = list[tuple[int, list[str]]]


def read_table(text: str, path: FilePath) -> tuple[Table, str]:
    """The cells of each row that is neither empty nor a comment, with its line; and the delimiter."""
    lines = [
        (i, line)
        for i, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1)
        if line.strip(" \t,;\xa0") and not re.match(rf'\s*"?({_COMMENT}|%|//|sep=)', line)
    ]
    if not lines:
        raise InputError(f"{path} holds no rows")
    # The last row has no title's commas. If it is one cell, a cell may be missing there.
    ending = [re.sub(r'"[^"]*"|\s#.*', "", line).strip() for _, line in lines[:-3:-1]]
    sample = next((line for line in ending if re.search(r"[\s;|,]", line)), "")
    delimiter = next((mark for mark in "\t;|," if mark in sample), " ")
    rows = []
    for i, line in lines:
        with located(path, i):
            rows.append((i, _cells(line, delimiter)))
    return rows, delimiter


def _cells(line: str, delimiter: str) -> list[str]:
    line = re.sub(rf"\s{_COMMENT}.*", "", line) if '"' not in line else line
    line = re.sub(r"\s", " ", line).strip() if delimiter == " " else line
    try:
        (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(str(error)) from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_numeric(cell: str) -> bool:
    """Whether `cell` starts like a number."""
    return bool(re.match(r"[-+−]?[.,]?[0-9]", cell))


def number_reader(cells: list[str], delimiter: str) -> Callable[[str], Number]:
    """Reads the numbers among `cells`, with a decimal comma if any of them has one."""
    commas = [cell for cell in cells if "," in cell]
    unclear = delimiter != ";" and all(
        re.fullmatch(r"[-+−]?[1-9][0-9]{0,2}(,[0-9]{3})+", c) for c in commas
    )

    def read(cell: str) -> Number:
        if commas and ("." in cell or (unclear and "," in cell)):
            raise InputError(
                f"{cell} may have a thousands mark; remove those, and use one decimal mark"
            )
        return exact(cell.replace(",", "."))

    return read
