"""Lists of inequalities, one to a line: typed by hand, or as polymake prints its facets."""

import re
from collections import deque
from collections.abc import Iterator

from facetlab.algebra.parsing import named, parse_inequality
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.descriptions import Description, Rows
from facetlab.formats.drafts import misprint
from facetlab.formats.text import FilePath, located

HEADING = re.compile(r"^[ \t]*(Facets|Affine hull|Inequalities|Equations):[ \t]*$", re.I | re.M)
_LABEL = re.compile(r'([^"\[{:]{1,255}):')


def _lines(text: str) -> Iterator[tuple[int, str, str]]:
    """The number, the label and the rest of each line that is no heading or comment."""
    count = 0
    for number, line in enumerate(text.split("\n"), 1):
        if (
            (line := (line if '"' in line else re.split(r"\s#\s", line)[0]).strip())
            and not line.startswith(("#", "%", "//"))
            and not HEADING.match(line)
        ):
            label, count = _LABEL.match(line), count + 1
            yield (
                number,
                label[1].strip() if label else str(count),
                line[label.end() :] if label else line,
            )


def is_listing(text: str) -> bool:
    """Whether the last line that is no comment compares two sides."""
    last = deque(_lines(text[-10_000:]), 1)
    return any(re.search("[<=>≤≥]", line) for *_, line in last)


def read_rows(text: str, path: FilePath, space: Space) -> Rows:
    """The inequalities, each perhaps after a label and a colon, in the variables of `space`."""
    rows = []
    for number, label, line in _lines(text):
        with located(path, number):
            rows.append((label, parse_inequality(line, space)))
    if not rows:
        raise InputError(f"{path} lists no inequality")
    return rows


def read_listing(text: str, path: FilePath) -> Description:
    """The polyhedron of a list. Its variables are the names in it, with their numbers in order."""
    names = {name for *_, line in _lines(text) for name in _NAME.findall(_NUMBER.sub(" ", line))}
    if not names:
        raise InputError(f"{path} lists no inequality with a variable")
    for name in sorted(names):
        if why := misprint(name, names) or ("^" in name and "the inequalities must be linear"):
            raise InputError(f"{path}: {name!r} is hardly a variable: {why}")
    order = sorted(
        names,
        key=lambda name: [
            (len(p), p) if p.isdigit() else (0, p) for p in re.split("([0-9]+)", name)
        ],
    )
    space = Space(map(named, order))
    return Description(space, read_rows(text, path, space))


_NAME = re.compile(r'[^\W\d][^\s"*+/<=>·−≤≥⩽⩾-]*')
_NUMBER = re.compile(r"(?<![^\s*+/<=>·−≤≥⩽⩾-])[0-9.]+(?:[eE][-+]?[0-9]+)?")
