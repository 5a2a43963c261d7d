"""Tables as spreadsheets and scripts save them: what edge lists and point tables share."""

import csv
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.decorations import ROW_NUMBER, quoted
from facetlab.formats.text import FilePath, note, numbered_lines

INDEX = re.compile(
    r"|id|idx|index|key|row(?:[ _]?names?)?|n[or]\.?|#|name|label|unnamed: 0|\.\.\.1", re.I
)
"""What stands above a column that only names the rows."""

# A spreadsheet's errors, such as #DIV/0!, are no comments.
_COMMENT = r"#(?!N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC)!)"
_IGNORED = re.compile(rf'\s*"?({_COMMENT}|%|//|sep=)')
_PLAIN = re.compile(
    r"[-\w][-\w \t,;/.+]*+(?<![\s,;])", re.A
)  # most rows: nothing to unquote or strip
_TOP, _BOTTOM = 12, 2**20


class SheetLine(NamedTuple):
    """The `cells` of a `line`. It is `named` if the first cell alone is in quotes, as R writes it."""

    number: int
    line: str
    cells: list[str]
    named: bool = False


class Sheet:
    """The rows of `text` that are neither empty nor comments. Each pass splits them anew.

    Row numbers such as ``(3)`` are taken off. `top` has the first rows, and `last` the last one.
    """

    def __init__(self, text: str, path: FilePath) -> None:
        self.text, self.path = unicodedata.normalize("NFC", text), path
        # The last row has no title's commas. If it is one cell, a cell may be missing there.
        ending = deque(_lines(self.text[-_BOTTOM:]), 2) or deque(_lines(self.text), 2)
        if not ending:
            raise InputError(f"{path} holds no rows")
        bare = (re.sub(r'"[^"]*"|\s#.*', "", line).strip() for _, line in reversed(ending))
        sample = next((line for line in bare if re.search(r"[\s;|,]", line)), "")
        self.numbered = bool((label := ROW_NUMBER.match(sample)) and sample[label.end() :])
        if label and self.numbered and label[0].endswith("."):
            self.numbered = self._has_dotted_numbers()
        sample = sample[label.end() :].strip() if label and self.numbered else sample
        self.delimiter = next((mark for mark in "\t;|," if mark in sample), " ")
        self.top, self.last = list(islice(self, _TOP)), self._row(*ending[-1])

    def _has_dotted_numbers(self) -> bool:
        """Whether ``3.`` numbers a row, and is not a decimal as numpy prints it."""
        lines = [line for _, line in _lines(self.text) if re.match(r"\s*[-+]?[0-9]", line)]
        parts = [re.fullmatch(r"\s*([0-9]+)\.\s(.*)", line) for line in lines]
        rows = [part for part in parts if part]
        if len(rows) < len(parts) or any(re.search(r"[0-9]\.(?![0-9])", row[2]) for row in rows):
            return False
        if not any(re.search(r"\.[0-9]", row[2]) for row in rows):
            return True
        if counting := rows[0][1] == "1" and counts_up(row[1] for row in rows):
            note(
                self.path,
                "1., 2., ... are read as the numbers of the rows; write 1.0 for a decimal",
            )
        return counting

    def has_named_rows(self, start: int) -> bool:
        """Whether in every row from `start` on the first cell alone is in quotes, as R writes it."""
        return all(row.named and "," not in row.cells[0] for row in self.below(start))

    def __iter__(self) -> Iterator[SheetLine]:
        return (self._row(number, line) for number, line in _lines(self.text))

    def below(self, start: int) -> Iterator[SheetLine]:
        """The rows after the first `start`."""
        return islice(self, start, None)

    def _row(self, number: int, line: str) -> SheetLine:
        delimiter, rest = self.delimiter, line
        if self.numbered and (label := ROW_NUMBER.match(line)):
            rest = line[label.end() :].strip().removeprefix(delimiter)
        if _PLAIN.fullmatch(rest):
            cells = rest.split() if delimiter == " " else [*map(str.strip, rest.split(delimiter))]
            return SheetLine(number, line, cells)
        rest = re.sub(rf"\s{_COMMENT}.*", "", rest) if '"' not in rest else rest
        rest = re.sub(r"\s", " ", rest).strip() if delimiter == " " else rest
        try:
            (cells,) = csv.reader([rest], delimiter=delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise InputError(f"{self.path}, line {number}: {error}") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return SheetLine(
            number, line, cells, bool(cells) and rest.lstrip()[:1] == '"' and rest.count('"') == 2
        )

    def fail(self, row: SheetLine, cause: object) -> InputError:
        """An error that names the row."""
        return InputError(f"{self.path}, line {row.number}: {cause}")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if line[:1].isdigit() or (line.strip(" \t,;\xa0") and not _IGNORED.match(line)):
            yield number, line


_BRACKETS = re.compile(r"[\[({]|[\])}]|[^\[\](){}]+")
_GROUP_START = re.compile(
    r"^[ \t]*(?:\(\s*[0-9]+\s*\)|[0-9]+[.):])?[ \t]*[\[({](?!\s*[0-9]+\s*\))", re.M
)


def unbracketed(text: str, path: FilePath, one_a_line: bool) -> str:
    """`text` with rows such as ``(0, 1)`` or ``[[0, 1], [1, 2]]`` as plain ones, a line each.

    Lines keep their numbers where each holds one row.

    >>> unbracketed("[(0, 1),\\n (1, 2)]", "", False).split("\\n")
    ['0, 1', '1, 2']
    """
    if not any(mark in text for mark in "[({") or not _GROUP_START.search(text):
        return text
    lines = list(numbered_lines(text))
    start = next(i for i, (_, line) in enumerate(lines) if _GROUP_START.match(line))
    enclosed = bool(re.match(r"\s*[\[({]\s*[\[({]", "".join(line for _, line in lines[start:][:3])))
    plain, depth, ended = [line for _, line in lines[:start]], 0, False
    for number, line in lines[start:]:
        if (label := ROW_NUMBER.match(line)) and re.match(r"\s*[\[({]", line[label.end() :]):
            line = line[label.end() :]
        rows, fits = [], True
        for token in () if _IGNORED.match(line) else _BRACKETS.findall(line.partition(" #")[0]):
            if token in "[({" or token in "])}":
                fits &= not ended
                depth += 1 if token in "[({" else -1
                ended = enclosed and not depth
            elif depth == 1 + enclosed:
                row = token.strip().removesuffix(",").replace("'", '"')
                rows.append(re.sub(r"^([0-9]+\.)(?=\s)", r"\g<1>0", row))  # 3. is no label in here
            else:
                fits &= not token.strip(" \t,;")
            fits &= 0 <= depth <= 1 + enclosed
        if not fits or depth > enclosed or (rows[1:] and one_a_line and not enclosed):
            raise InputError(
                f"{path}, line {number}: the brackets in {quoted(line)} do not hold one row"
            )
        plain += rows or [""]
    if depth:
        raise InputError(f"{path}: a bracket is not closed, so the file may be cut short")
    return "\n".join(plain)


def is_numeric(cell: str) -> bool:
    """Whether `cell` starts like a number."""
    return bool(re.match(r"[-+−]?[.,]?[0-9]", cell))


def counts_up(cells: Iterable[str]) -> bool:
    """Whether `cells` are 0, 1, 2, ... or 1, 2, 3, ..."""
    remaining = iter(cells)
    if (first := next(remaining, "")) not in ("0", "1"):
        return False
    return all(cell == str(i) for i, cell in enumerate(remaining, int(first) + 1))


class Numbers(dict[str, Number]):
    """The number in a cell. A table has one decimal mark, and `finish` rules out thousands marks."""

    def __init__(self, table: Sheet, decimals: Decimals) -> None:
        self.table, self.decimals, self.marks = table, decimals, set[str]()
        self.unclear: str | None = (
            None  # a cell such as 1,000, while no other shows a decimal comma
        )
        self.has_decimal_comma = table.delimiter == ";"

    def __missing__(self, cell: str) -> Number:
        if "," in cell or "." in cell:
            self.marks |= {*cell} & {",", "."}
            if len(self.marks) > 1:
                raise self._ambiguous(cell)
            if re.fullmatch(r"[-+−]?[1-9][0-9]{0,2}(,[0-9]{3})+", cell):
                self.unclear = self.unclear or cell
            else:
                self.has_decimal_comma |= "," in cell
            if cell.count(",") > 1:
                raise self._ambiguous(cell)
        self[cell] = number = self.decimals.number(cell.replace(",", "."))
        return number

    def finish(self) -> None:
        """Refuse commas that may all be thousands marks."""
        if self.unclear and not self.has_decimal_comma:
            row = next(row for row in self.table if self.unclear in row.cells)
            raise self.table.fail(row, self._ambiguous(self.unclear))

    def _ambiguous(self, cell: str) -> InputError:
        return InputError(
            f"{cell} may have a thousands mark; remove those, and use one decimal mark"
        )
