"""What people put around their data: titles, row labels and a stated dimension.

The readers without a grammar of their own drop nothing but through these functions.
"""

import re

from facetlab.formats.text import FilePath, error_at, note

DIMENSION = re.compile(r"\s*dim(?:ension)?\s*[:=\s]\s*([0-9]{1,9})[\s,;]*", re.I)
ROW_NUMBER = re.compile(
    r"\s*(?:\(\s*([0-9]+(?:\.[0-9]+)*[a-z]?)\s*\)(?!\s*[*·/])|([0-9]+)(?:[):]|\.(?=\s+[^\s*·/])))"
)
"""``(  3)``, ``(2.3)``, ``3)``, ``3:`` or ``3.`` at the start of a line."""

# A spreadsheet's errors, such as #DIV/0!, are no comments.
COMMENT = r"#(?!N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC)!)"
METADATA = re.compile(
    r"(?:author|comment|created(?: \w+)?|date|description|exported(?: \w+)?|file|generated(?: \w+)?"
    r"|project|source|title|units?|version)\s*[:,;\t].*|\[[0-9]+ rows x [0-9]+ columns\]",
    re.I,
)
"""A line that says where the data came from."""

_IGNORED = re.compile(rf'\s*"?({COMMENT}|%|//|sep=)')
_SECTION = re.compile(
    r"(?:\w+[ _]){0,2}\w+\s*:|[A-Z][A-Z_-]+(?: [A-Z_-]+)?|[^\W\d_]+_\w+(?: \S+)?"
    r"|[\w ]{1,30}[:=]\s*[-+]?[0-9.]+"
    r"|(?i:begin|end|[hv]-representation|"
    r"subject to|s\.t\.|m(?:ax|in)imi[sz]e\b.*|(?:max|min)\b\W.*|.*[<>≤≥{}].*)"
)


def is_comment(line: str) -> bool:
    """Whether a line of a table starts like a comment."""
    return bool(_IGNORED.match(line))


def unnumbered(line: str) -> str:
    """`line` without its row number. Among decimals, ``3.`` is one of them."""
    label = ROW_NUMBER.match(line)
    is_decimal = label and label[0].endswith(".") and line.count(".") > 1
    return line[label.end() :] if label and not is_decimal else line


def drop_title(path: FilePath, number: int, line: str, telling: str, role: str = "title") -> None:
    """Pass over a line with a note, unless it may be a keyword, a section or data.

    `telling` is a pattern for the words that would give the data below another meaning.
    """
    line = line.strip(" \t,;").strip('"')
    words = re.findall(r"[^\s,;|]+", line[:1000])
    numbers = sum(bool(re.fullmatch(r"\W*[0-9][-+/.:0-9eE]*\W*", word)) for word in words)
    harmless = re.fullmatch(r"(?:[Pp]oints|[Vv]ertices|[Ee]dges|[Dd]ata)\s*:?|[-=_*~]{3,}", line)
    if METADATA.fullmatch(line) and not re.search(rf"\b(?:{telling})\b|[<>≤≥]", line, re.I):
        harmless = METADATA.fullmatch(line)
    is_telling = _SECTION.fullmatch(line[:1000]) or re.search(rf"\b(?:{telling})\b", line, re.I)
    if not harmless and (2 * numbers >= len(words) or is_telling):
        raise error_at(
            path,
            number,
            f"{quoted(line)} looks like a keyword, a section or data, and fits "
            f"nothing here; if it is a {role}, start it with #",
        )
    note(path, f"line {number} is dropped as a {role}: {quoted(line)}")


def quoted(line: str) -> str:
    """The start of a line, for a message."""
    line = line.strip()
    return repr(line if len(line) <= 80 else f"{line[:77]}...")


def require_dimension(path: FilePath, number: int, stated: str, size: int) -> None:
    """Hold a line such as ``Dimension: 2`` to the number of variables."""
    if int(stated) != size:
        raise error_at(
            path, number, f"it states the dimension {stated}, and there are {size} variables"
        )
