"""Tables as spreadsheets and scripts save them: what edge lists and point tables share."""

import csv
import re
import unicodedata
from collections import deque
from collections.abc import Container, Iterable, Iterator
from io import StringIO
from itertools import islice
from typing import NamedTuple

from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.text import FilePath, error_at, note, numbered_lines
from facetlab.formats.titles import COMMENT, ROW_NUMBER, is_comment, quoted

INDEX = re.compile(
    r"|id|idx|index|key|row(?:[ _]?names?)?|n[or]\.?|#|name|label|unnamed: 0|\.\.\.1", re.I
)
"""What stands above a column that only names the rows."""

_PLAIN = re.compile(r"[-\w][-\w \t,;/.+]*+(?<![\s,;])", re.A)  # most rows: no quotes to take off
_DOTTED_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}\.[0-9]{3}")
_TOP, _BOTTOM = 12, 2**16


class SheetLine(NamedTuple):
    """The `cells` of a `line`. It is `named` if the first cell alone is in quotes, as R writes it."""

    number: int
    line: str
    cells: list[str]
    named: bool = False

    @property
    def cited(self) -> str:
        """The subject of a note on it."""
        return f"line {self.number}, {quoted(self.line)},"


class Sheet:
    """The rows of `text` that are neither empty nor comments. Each pass splits them anew.

    Row numbers such as ``(3)`` are taken off. `top` has the first rows, and `last` the last one.
    Lines whose numbers are `kept` are rows although they start like comments, and those `skipped` are none.
    """

    def __init__(self, text: str, path: FilePath) -> None:
        self.text, self.path = unicodedata.normalize("NFC", text), path
        # The last row has no title's commas. If it is one cell, a cell may be missing there.
        ending = last_lines(self.text, 2)
        if not ending:
            raise InputError(f"{path} holds no rows")
        bare = (bare_line(line) for _, line in reversed(ending))
        sample = next((line for line in bare if re.search(r"[\s;|,]", line)), "")
        label = ROW_NUMBER.match(sample)
        self.numbered = bool(label and sample[label.end() :])
        if label and self.numbered and label[0].endswith("."):
            self.numbered = self._has_dotted_numbers()
        sample = sample[label.end() :].strip() if label and self.numbered else sample
        if "#" in ending[-1][1] and len(ending) > 1:  # it may be part of a name
            sample = sample or re.sub(r'"[^"]*"', "", ending[0][1])
        self.delimiter = delimiter_in(sample)
        self.kept, self.skipped, self.width = set[int](), set[int](), 0
        if "#" in self.text:
            self.width = max(len(self.row(*line).cells) for line in ending)
        self.find_ends()

    def find_ends(self) -> None:
        """Set `top`, `bottom` and `last`, also after lines were `kept` or `skipped`."""
        lines = (line for line in last_lines(self.text, _TOP) if line[0] not in self.skipped)
        self.bottom = [*deque(self, _TOP)] if self.kept else [self.row(*line) for line in lines]
        self.top, self.last = list(islice(self, _TOP)), self.bottom[-1]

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
            self.note("1., 2., ... are read as the numbers of the rows; write 1.0 for a decimal")
        return counting

    def counts_its_rows(self, start: int) -> bool:
        """Whether the first cells count up, from row `start` on."""
        return counts_up("".join(row.cells[:1]) for row in self.below(start))

    def has_named_rows(self, start: int) -> bool:
        """Whether in every row from `start` on the first cell alone is in quotes, as R writes it."""
        return all(row.named and "," not in row.cells[0] for row in self.below(start))

    def __iter__(self) -> Iterator[SheetLine]:
        lines = _lines(self.text, self.kept)
        return (self.row(number, line) for number, line in lines if number not in self.skipped)

    def below(self, start: int) -> Iterator[SheetLine]:
        """The rows after the first `start`."""
        return islice(self, start, None)

    def row(self, number: int, line: str) -> SheetLine:
        """A line, split into its cells."""
        delimiter, rest = self.delimiter, line
        if self.numbered and (label := ROW_NUMBER.match(line)):
            rest = line[label.end() :].strip().removeprefix(delimiter)
        if _PLAIN.fullmatch(rest):
            cells = rest.split() if delimiter == " " else [*map(str.strip, rest.split(delimiter))]
            return SheetLine(number, line, cells)
        if "#" in rest and '"' not in rest:
            short = re.sub(rf"\s{COMMENT}.*", "", rest)
            in_a_name = delimiter != " " and delimiter in rest[len(short) :] and "# " not in rest
            width = len(re.findall(rf"[^{delimiter}]*[^\s{delimiter}][^{delimiter}]*", short))
            rest = rest if in_a_name and width < self.width else short
        rest = re.sub(r"\s", " ", rest).strip() if delimiter == " " else rest
        try:
            (cells,) = csv.reader([rest], delimiter=delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise error_at(self.path, number, f"{error}") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        named = bool(cells) and rest.lstrip()[:1] == '"' and rest.count('"') == 2
        return SheetLine(number, line, cells, named)

    def note(self, remark: str) -> None:
        """Say which of several readings is taken."""
        note(self.path, remark)

    def misfit(self, row: SheetLine, cause: object) -> InputError:
        """An error for a row that may be no data at all."""
        return self.fail(
            row, f"{cause}; if {quoted(row.line)} is no row of the table, start it with '# '"
        )

    def fail(self, row: SheetLine, cause: object) -> InputError:
        """An error that names the row."""
        return error_at(self.path, row.number, f"{cause}")


def _lines(text: str, kept: Container[int] = ()) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        is_row = line[:1].isdigit() or (line.strip(" \t,;\xa0") and not is_comment(line))
        if is_row or number in kept:
            yield number, line


def last_lines(text: str, count: int) -> list[tuple[int, str]]:
    """The last lines that are neither empty nor comments, with their numbers."""
    start = text.rfind("\n", 0, max(len(text) - _BOTTOM, 0)) + 1
    above = text.count("\n", 0, start)
    ending = [(above + number, line) for number, line in deque(_lines(text[start:]), count)]
    return ending or [*deque(_lines(text), count)]


def bare_line(line: str) -> str:
    """`line` without quoted text and its comment."""
    return re.sub(r'"[^"]*"|\s#.*', "", line).strip()


def delimiter_in(line: str) -> str:
    """What separates the cells of a bare line."""
    return next((mark for mark in "\t;|," if mark in line), " ")


def quoted_csv(rows: Iterable[Iterable[object]]) -> str:
    """A line for each row, with every cell in quotes."""
    text = StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return text.getvalue()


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
        self.unclear = ""  # a cell such as 1,000, while no other shows a decimal comma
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
        dotted = [cell for cell in self if "." in cell] if self.table.delimiter == ";" else []
        if dotted and all(map(_DOTTED_THOUSANDS.fullmatch, dotted)):
            self.table.note(f"{dotted[0]} is read as a decimal; remove any thousands marks")

    def _ambiguous(self, cell: str) -> InputError:
        return InputError(
            f"{cell} may have a thousands mark; remove those, and use one decimal mark"
        )
