"""Lists of inequalities, one to a line: typed by hand, or as polymake prints its facets."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from facetlab.algebra.expressions import Variable, natural_order
from facetlab.algebra.indices import quoted_sets
from facetlab.algebra.labels import holds_sets, label_order, label_text, quoted_text
from facetlab.algebra.parsing import named, parse_chain, printed
from facetlab.algebra.scanner import Scanner
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import PolyhedronFile, Rows
from facetlab.formats.polyhedra.tex import is_latex, latex_rows
from facetlab.formats.programs.builder import misprint
from facetlab.formats.tables.cells import counts_up
from facetlab.formats.text import FilePath, error_at, located, numbered_lines
from facetlab.formats.titles import DIMENSION, ROW_NUMBER, drop_title, quoted, require_dimension

HEADING = re.compile(r"[ \t]*(Facets|Affine hull|Inequalities|Equations|Constraints):?[ \t]*", re.I)
COMPARISON = re.compile("[<=>≤≥⩽⩾]")
_LABEL = re.compile(r'([^"\[{:]{1,255}):')
_TAG = re.compile(r"(?<=[\w\])])(?:[,.;]?\s+|(?<=[0-9]))\(\s*([0-9]+(?:\.[0-9]+)*[a-z]?)\s*\)$")
_LIKE_A_LABEL = re.compile(r"(?:\(\s*-?[0-9.]+\s*\)|(?<![\w.])[0-9]+\.(?=\s))\s*[^\W\d]")
_WORD_BEFORE = re.compile(r"\(([^\W\d][\w.]*)\)(?=\s*[-+−]|\s+[\w(])")
_WORD_AFTER = re.compile(r"(?<=[\w\]]),?\s+\(([^\W\d][\w.]*)\)$")
# What no title has
_FORMULA = re.compile(r"[+\\\[*]|\w_\W?[0-9]|\s-\s*\w{1,3}(\s|$)|^(?!.*[^\W\d_]{3})(?=.*\w)")
_TELLING = "integers?|integral|binary|boolean|non-?negative|strict|reduced|bounds"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_TOKEN = re.compile(
    r"[0-9.]++(?:[eE][-+]?[0-9]++)?"
    rf"|({_QUOTED})|([^\W\d]\w*+)\s*+(\[(?:{_QUOTED}|[^\]\"])*+\])(?![\w\[])"
    r"|([^\W\d](?:[^\s\"*+/<=>·−≤≥⩽⩾()-]|\([\w,.]*+\))*+)"
)


class Line(NamedTuple):
    """A row of a list, without its `label`."""

    number: int
    label: str
    text: str


def read_rows(text: str, path: FilePath, space: Space, decimals: Decimals) -> Rows:
    """The inequalities, in the variables of `space`. A range such as 0 <= x <= 1 gives two."""
    return _rows(*_lines(text, path, space), path, space, decimals)


def read_listing(text: str, path: FilePath, decimals: Decimals) -> PolyhedronFile:
    """The polyhedron of a list. Its variables are the names in it, with their numbers in order."""
    lines, dimensions = _lines(text, path)
    space = variables_in(lines, path)
    return PolyhedronFile(space, _rows(lines, dimensions, path, space, decimals))


def _rows(
    lines: list[Line], dimensions: dict[int, str], path: FilePath, space: Space, decimals: Decimals
) -> Rows:
    for number, stated in dimensions.items():
        require_dimension(path, number, stated, len(space.column))
    rows = []
    for number, label, text in lines:
        with located(path, number):
            rows += [(label, row) for row in parse_chain(decimals.formula(text), space)]
    return rows


def _lines(
    text: str, path: FilePath, space: Space | None = None
) -> tuple[list[Line], dict[int, str]]:
    """The rows, and the stated dimensions by their lines."""
    raw, dimensions = list[tuple[int, str]](), {}
    for number, line in latex_rows(text, path, space) if is_latex(text) else numbered_lines(text):
        line = (line if '"' in line else re.split(r"\s#\s", line)[0]).strip()
        if not line or line.startswith(("#", "%", "//")) or HEADING.fullmatch(line):
            continue
        if stated := DIMENSION.fullmatch(line):
            dimensions[number] = stated[1]
        elif raw or COMPARISON.search(line.strip("=")) or _FORMULA.search(line):
            raw.append((number, line))
        else:
            drop_title(path, number, line, _TELLING)
    if not raw:
        raise InputError(f"{path} lists no inequality")
    raw = _with_plain_numbers(raw, path)
    labels = (ROW_NUMBER.match(line) or _LABEL.match(line) for _, line in raw)
    all_labelled = len(raw) > 1 and all(labels)
    names = (word for _, line in raw for word in re.findall(r"[^\W\d]\w*", line))
    words = Counter(names if "(" in text else ())
    lines = []
    for place, (number, line) in enumerate(raw, 1):
        with located(path, number):
            lines.append(Line(number, *_unlabelled(line, str(place), all_labelled, words)))
    return lines, dimensions


def _with_plain_numbers(raw: list[tuple[int, str]], path: FilePath) -> list[tuple[int, str]]:
    """Numbers that count the rows, as in ``1.-x <= 0`` or before a tab, become plain labels."""
    starts = [
        re.match(r"([0-9]+)(\.(?![0-9])|\t|\s+(?=[-+−0-9])|(?=[-+−]))?", line) for _, line in raw
    ]
    found = [start for start in starts if start]
    if len(found) < max(len(raw), 2) or not counts_up(start[1] for start in found):
        return raw
    if {start[2] for start in found} in ({"."}, {"\t"}) and not any(
        _LIKE_A_LABEL.search(line, start.end()) for (_, line), start in zip(raw, found)
    ):
        return [
            (number, f"{start[1]}:{line[start.end() :]}")
            for (number, line), start in zip(raw, found)
        ]
    for (number, line), start in zip(raw, found):
        if start[2] is not None:
            raise error_at(path, number, f"{_ambiguous(start[1], line)}")
    return raw


def _unlabelled(
    line: str, label: str, all_labelled: bool, words: Mapping[str, int]
) -> tuple[str, str]:
    """The label, and the row without it. `words` counts the names in the whole list."""
    if (tag := _TAG.search(line)) and not re.search(r"[^\W\d]\w*$", line[: line.rindex("(")]):
        line, label = line[: tag.start()], tag[1]
    for tag in filter(None, [_WORD_BEFORE.match(line), _WORD_AFTER.search(line)]):
        if words.get(tag[1], 0) > 1:
            raise InputError(_ambiguous(tag[0].strip(), line))
        line, label = line.replace(tag[0], " ", 1).strip(), tag[1]
    if match := _LABEL.match(line):
        return match[1].strip(), line[match.end() :]
    match = ROW_NUMBER.match(line)
    rest = line[match.end() :] if match else line
    if not match or COMPARISON.match(rest.strip()):
        return label, line
    # "(2) x" and "2. x" can also be products.
    if match[1] or match[0].endswith("."):
        multiplies = re.match(r"\s*(?:[^\W\d]|\()", rest) and not all_labelled
        multiplies = multiplies and ("." in match[0] or not rest[0].isspace())
        if multiplies or _LIKE_A_LABEL.search(rest):
            raise InputError(_ambiguous(match[0], line))
    return match[1] or match[2], rest


def _ambiguous(piece: str, line: str) -> str:
    return (
        f"{piece} may number the row or belong to it in {quoted(line)}; "
        "write a label with a colon, a coefficient bare, and a constant on the right"
    )


def variables_in(lines: Iterable[Line], path: FilePath) -> Space:
    """The variables that `lines` name."""
    first: dict[Variable, Line] = {}
    times: Counter[Variable] = Counter()
    for line in lines:
        with located(path, line.number):
            for variable in map(_variable, filter(any, _TOKEN.findall(line.text))):
                first.setdefault(variable, line)
                times[variable] += 1
            if number := re.search(r"(?<![\w.])[0-9]+[eE][0-9]+(?=\s*[-+<=>≤≥])", line.text):
                raise InputError(
                    f"{number[0]} may be a number or a product; put a space or a point in it"
                )
    if not first:
        raise InputError(f"{path} lists no inequality with a variable")
    names = {variable.name for variable in first}
    for variable, line in first.items():
        name = variable.name
        if f'"{name}"' not in line.text and (why := _misprint(name, names, line, times[variable])):
            raise error_at(path, line.number, f"{name!r} is hardly a variable: {why}")
    for letter in sorted({v.name for v in first if holds_sets(v.indices)}):
        for _, index in sorted(
            quoted_sets([v.indices for v in first if v.name == letter]), key=label_order
        ):
            raise InputError(
                f"{path}: {label_text(index)} may be one index of {letter}, or a sum over its members; "
                f"write the sum out, or the index as {quoted_text(index)}"
            )
    return Space(sorted(first, key=natural_order))


def _variable(token: tuple[str, ...]) -> Variable:
    in_quotes, letter, indices, plain = token
    if letter:
        text = Scanner(indices[1:], "the indices")
        return Variable(letter, tuple(text.until("]", text.label)))
    return printed(in_quotes) if in_quotes else named(plain)


def _misprint(name: str, names: set[str], line: Line, times: int) -> str | None:
    if "^" in name:
        return "the inequalities must be linear"
    is_rare_word = times == 1 and len(name) > 2 and name.isalpha()
    if is_rare_word and re.search(rf"[0-9]\s+{name}$", line.text):
        return "it occurs once, like a remark after the row; put a remark after #, or the name in quotes"
    odd = re.search(r"[^\w.,#'{}()\[\]@$~;]|\.$", name)
    return misprint(name, names) or (odd and f"it holds {odd[0]!r}") or None
