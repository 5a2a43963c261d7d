"""Which lines of a table are data: not a footer or a row of totals, but a row for the name ``#7``."""

import re
from fractions import Fraction

from facetlab.algebra.numbers import absolute, exact
from facetlab.errors import InputError
from facetlab.formats.tables.cells import Sheet, bare_line, delimiter_in, is_numeric, last_lines
from facetlab.formats.text import FilePath

_FOOTER = 12  # lines in which one is looked for
_HASHED = re.compile(r'^"?#(?![ #]).*', re.M)
_SUM = re.compile(
    r"(?:grand |column )?(?:totals?|sums?)|summe|gesamt|somme|suma|totaal|all|Σ|", re.I
)
_MEAN = re.compile("mean|average|avg", re.I)
_SUMMARY = re.compile("(?:sub)?total.*|sum|min(?:imum)?|max(?:imum)?|median|std|count", re.I)


def data_sheet(text: str, path: FilePath) -> Sheet:
    """The rows of `text`. A note quotes each line on which there was a choice."""
    table = Sheet(text, path)
    for step in (_keep_names, _skip_summaries):
        step(table)
        if table.kept or table.skipped:
            table.find_ends()
    return table


def _keep_names(table: Sheet) -> None:
    """Tell rows that start with a name such as ``#7`` from rows that are commented out."""
    hashed, number, position = [], 1, 0
    for match in _HASHED.finditer(table.text):
        number += table.text.count("\n", position, match.start())
        position = match.start()
        row = table.row(number, match[0])
        if len(row.cells) == table.width > 1:
            hashed.append(row)
    if not hashed:
        return

    # Find the header, and whether the first column holds names.
    rows = list(table)
    top = hashed[0]
    if top.cells[0] == "#" and top.number < rows[0].number and table.counts_its_rows(0):
        table.kept.add(top.number)
        table.note(f"{top.cited} is read as a header above row numbers")
    header = next((row for row in rows if len(row.cells) == table.width), rows[0])
    has_header = not any(map(is_numeric, header.cells)) and (
        any(is_numeric(cell) for cell in [*rows[-1].cells, *hashed[-1].cells])
        or header.cells[0].lower() in ("source", "from")
    )
    cells = {cell for row in rows for cell in row.cells}
    firsts = [row.cells[0] for row in rows if row.number > header.number and row.cells]
    has_names = not firsts or not all(map(is_numeric, firsts))

    # A known name after # is a row that was commented out.
    data, comments = [], []
    for row in hashed:
        name = row.cells[0]
        is_name = has_header and has_names and row.number > header.number
        is_name = is_name and (name[1:] not in cells or name[1:].isdigit())
        if name in cells or row.line[0] == '"' or is_name:
            data.append(row)
        elif row.number not in table.kept and (
            row.number > header.number or is_numeric(row.cells[-1]) or row.cells[1] in cells
        ):
            comments.append(row)
    table.kept |= {row.number for row in data}
    for rows, reading, way in [
        (data, "data", "put a space after # for a comment"),
        (comments, "a comment", "put a name that starts with # in double quotes"),
    ]:
        for row in rows[:1]:
            more = f", and so are {len(rows) - 1:,} more" if rows[1:] else ""
            table.note(f"{row.cited} is read as {reading}{more}; {way}")


def _skip_summaries(table: Sheet) -> None:
    """Pass over the last rows if they hold the sums or the means of the columns, and say so."""
    summaries = []
    for row in reversed(table.bottom[2:]):
        words = [cell.rstrip(":") for cell in row.cells if not is_numeric(cell)]
        word = next(filter(None, words), "")
        is_summary = any(kind.fullmatch(word) for kind in (_SUM, _MEAN, _SUMMARY))
        if not (is_summary and 0 < len(words) < len(row.cells)):
            break
        summaries.append((row, word))
    rows = [row.cells for row in table if row.number < summaries[-1][0].number] if summaries else []
    for row, word in reversed(summaries):
        if word and any(word in cells for cells in rows):
            continue  # a node of this name
        if not word and (row.cells[0] or is_numeric("".join(rows[-1][:1]))):
            continue  # a missing value, and no missing label
        is_mean = bool(_MEAN.fullmatch(word))
        is_total = is_mean or _SUM.fullmatch(word)
        if is_total and _sums_up(row.cells, rows, is_mean, table.delimiter):
            table.skipped.add(row.number)
            what = "means" if is_mean else "sums"
            table.note(f"{row.cited} holds the columns' {what}, and is dropped")
        elif word:
            table.note(f"{row.cited} is read as data; if it sums up the table, start it with '# '")


def _sums_up(cells: list[str], rows: list[list[str]], is_mean: bool, delimiter: str) -> bool:
    """Whether each number in `cells` is the sum or the mean of its column, as far as it has digits."""
    width = len(rows[-1])
    is_shifted = delimiter == " " or len(cells) in (2, width + 1)  # "Total 8" has no empty cells
    for j, cell in enumerate(cells, width - len(cells) if is_shifted else 0):
        if is_numeric(cell):
            full = (row for row in rows if 0 <= j < len(row) == width and row[0])
            column = [row[j] for row in full if is_numeric(row[j])]
            try:
                stated, *values = (exact(word.replace(",", ".")) for word in [cell, *column])
            except InputError:
                return False
            places = len(re.split("[.,]", cell + ".")[1])
            error = Fraction(1, 2 * 10 ** min(places, 9)) if places else 0
            count = len(values) if is_mean else 1
            if not values or absolute(stated * count - sum(values)) > error * len(values):
                return False
    return True


def split_footer(text: str) -> tuple[str, list[tuple[int, str]]]:
    """The table, and the lines of prose below it, which have not the form of the rows above them."""
    ending = last_lines(text, _FOOTER)
    bare = [bare_line(line).rstrip(",;\t") for _, line in ending]
    for cut in range(len(bare) - 1, 1, -1):
        mark = delimiter_in(bare[cut - 1])
        rows = [line.split(None if mark == " " else mark) for line in bare[cut - 2 : cut]]
        width = len(rows[0])
        are_rows = width == len(rows[1]) > 1
        are_rows = are_rows and (mark != " " or all(is_numeric(row[-1].strip()) for row in rows))
        has_hash = any(" #" in line for _, line in ending[cut:])  # it may be part of a name
        if are_rows and not has_hash and all(_is_prose(line, mark, width) for line in bare[cut:]):
            below = text.count("\n") + 2 - ending[cut][0]
            return text.rsplit("\n", below)[0], ending[cut:]
    return text, []


def _is_prose(line: str, mark: str, width: int) -> bool:
    words = line.split()
    if not re.search(r"[^\W\d_]", line) or re.search(r"dtype=|\\", line) or words[0] in ("[", "]"):
        return False
    if all(map(is_numeric, words[-2:])):
        return False
    if delimiter_in(line) != mark:
        return len(words) > 1
    return mark == " " and len(words) != width and 2 * sum(map(is_numeric, words)) < len(words)
