"""Inequalities in LaTeX. Reading turns them into the rows of a plain list, and refuses what is not known."""

import json
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress

from facetlab.algebra.expressions import Variable
from facetlab.algebra.labels import word_label
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.algebra.typesetting import LATEX, latex_text
from facetlab.errors import InputError
from facetlab.formats.polyhedra.content import PolyhedronFile
from facetlab.formats.text import FilePath, error_at, located, note
from facetlab.formats.titles import quoted

TERMS_A_LINE = 8
_EVIDENCE = re.compile(r"^(?![ \t]*//)[^\"#%\n]*?\\(?:begin|[lg]e|[td]?frac|\\)", re.M)
_GROUP = r"\{((?:\\.|[^{}\\]|\{(?:\\.|[^{}\\]|\{[^{}]*+\})*+\})*+)\}"  # braces, three deep
_BREAK = re.compile(
    r"\\begin\{(?:array|alignat\*?|alignedat|IEEEeqnarray\*?)\}(?:\[\w\])?"
    r"\{(?:[^{}]|\{[^{}]*\})*+\}"
    r"|\\(?P<environment>begin|end)\{[A-Za-z*]+\}|\\\\\*?(?:\[[^\]\n]*\])?|\\[][()]|\\item\b"
    r"|(?<!\\)\$\$?|\n"
)
_LAYOUT = re.compile(
    r"\\(?:left|right)(?:\\[{}]|\.)|\\[,;:! ]|~|\\[hv]?phantom\{[^{}]*\}"
    r"|\\(?:left|right|[bB]igg?[lr]?|nonumber|notag|displaystyle|allowdisplaybreaks)(?![A-Za-z])"
)
_TEXT = r"\\(?:text(?:rm|it|bf)?|mbox|math(?:rm|it|bf)|operatorname)\s*" + _GROUP
_SIGNS = {
    "le(?:q(?:q|slant)?)?": "<=",
    "ge(?:q(?:q|slant)?)?": ">=",
    "cdot|times|ast": "*",
    "q?quad": ";",
}
_CONDITION = re.compile(r"\b(?:for|if|where|integ\w+|binary|non-?negative|or|unless)\b|[<=>]", re.I)
_EDGE = re.compile(r"_\{\s*\\\{([^{},]*,[^{},]*)\\\}\s*\}")
_COMPARISON = re.compile("[<=>≤≥]")
_ARGUMENT = rf"\s*(?:{_GROUP}|(\w))"


def is_latex(text: str) -> bool:
    """Whether a list of inequalities is written in LaTeX."""
    return "\\" in text and bool(_EVIDENCE.search(text))


def latex_rows(text: str, path: FilePath, space: Space | None) -> Iterator[tuple[int, str]]:
    """Plain rows with their lines. A subscript is an index where `space` has such a variable.

    >>> [row for _, row in latex_rows(r"\\frac{1}{2} x_{1} &\\le 1 \\\\ x_1, y &\\ge 0", "", None)]
    ['1/2 x_1 <= 1', 'x_1 >= 0', 'y >= 0']
    """
    if space is None and "\\{" not in _EDGE.sub("", text):  # all sets are pairs, and so edges
        text = _EDGE.sub(r"_{\1}", text)
    started: list[tuple[int, str]] = []  # the lines of a row whose comparison is still to come
    is_first = True
    for number, source, in_environment in _sources(text):
        with located(path, number):
            plain = _plain(source, space)
        bare = plain.strip("&;, \n")
        if re.match(r"(?i)m(?:ax|in)(?:imi[sz]e)?\b", bare) and not re.search("[<>≤≥]", bare):
            note(path, f"line {number} is an objective, and is not used: {quoted(source)}")
            is_first = False
            continue
        if not bare:
            continue

        # A long row goes on with a sign. If the row above is complete, the sign may belong to it.
        goes_on = bare[0] in "+-<=>" or bool(started and started[-1][1].rstrip()[-1] in "+-")
        if not (goes_on and in_environment):
            yield from started
            started = []
        if _COMPARISON.search(bare):
            first = started[0][0] if started else number
            with located(path, number):
                rows = _rows(" ".join([*(part for _, part in started), plain]), source)
            yield from ((first, row) for row in rows)
            started, is_first = [], False
        elif not started and not is_first and _may_continue(bare):
            raise error_at(
                path,
                number,
                f"{quoted(source)} may belong to the row above or below; "
                "write each row on one line",
            )
        else:
            started.append((number, bare))
    yield from started


def _may_continue(terms: str) -> bool:
    """Terms after a sign may go on from the row above, unless they fill a line as facetlab's own do."""
    return terms[0] == "+" or (terms[0] == "-" and len(re.findall("[-+]", terms)) < TERMS_A_LINE)


def _sources(text: str) -> Iterator[tuple[int, str, bool]]:
    """The text between breaks, with its line and whether it stands in an environment."""
    preamble, _, body = text.rpartition(r"\begin{document}")
    body = re.sub(r"(?m)(?<!\\)%.*|^[ \t]*#.*|\\end\{document\}", "", body)
    body = re.sub(r"\{(?=\\allowdisplaybreaks)|(?<=\\end\{align\*\})\}", "", body)
    number, start, depth = preamble.count("\n") + 1, 0, 0
    for mark in _BREAK.finditer(body + "\\\\"):
        if mark[0] == "\n" and depth > 0:
            continue
        source = body[start : mark.start()]
        blank = source[: len(source) - len(source.lstrip())]
        yield number + blank.count("\n"), source, depth > 0 or "\\\\" in body
        number, start = number + body.count("\n", start, mark.end()), mark.end()
        depth += mark[0].startswith(r"\begin") - mark[0].startswith(r"\end")


def _plain(source: str, space: Space | None) -> str:
    """The formula without commands. A name for the row goes to its end, after ``:``."""
    text = _LAYOUT.sub(" ", source).strip().removesuffix(".")
    text = re.sub(r"(?i)(?:\\\w+\{\s*)?\b(?:s\.\s?t\.|subject\s+to\b)(?:\s*\})?:?", " ", text)
    tag = rf"\\(?:tag\*?|label){_GROUP}|(?:&&|\\q?quad)[\s&]*{_TEXT}\s*$"
    names = []
    for found in re.finditer(tag, text) if re.search(r"[<=>≤≥]|\\[lg]e", text) else ():
        if found[2] is not None and _CONDITION.search(found[2]):
            raise InputError(f"{found[2].strip()!r} may be a condition on the row, and is not read")
        text = text.replace(found[0], " ")
        names.append(re.sub(r'[\\{}\[\]()"]', "", found[1] or found[2] or "").replace(":", "."))
    text = re.sub(_TEXT, _word, re.sub(rf"\\label{_GROUP}", " ", text))
    for command, sign in _SIGNS.items():
        text = re.sub(rf"\\(?:{command})(?![A-Za-z])", f" {sign} ", text)
    text = re.sub(r"\\([A-Za-z]+)", _command, text)
    _require_no_command(text, r"\\(?![td]?frac)[A-Za-z]+", source)
    text = re.sub(
        rf'([^\W\d_]+|"[^"]*")_(?:{_GROUP}|([0-9]+|[^\W_]+))', lambda m: _name(m, space), text
    )
    text = re.sub(rf"\\[td]?frac{_ARGUMENT}{_ARGUMENT}", _fraction, text)
    text = re.sub(r"\{\s*([-+=]?)\s*\}", r" \1 ", text).replace("−", "-")
    _require_no_command(text, r"\\[A-Za-z]+|[\\{}^]", source)
    return f"{text}:{names[0]}" if names else text


def _require_no_command(text: str, pattern: str, source: str) -> None:
    if unknown := re.search(pattern, re.sub('"[^"]*"', "", text)):
        raise InputError(
            f"{unknown[0]} in {quoted(source)} is not read: write each linear row in full, "
            "and start a remark with %"
        )


def _word(text: re.Match[str]) -> str:
    """A name that is neither plain nor prose stands in quotes, as in a list."""
    word = re.sub(r"\\([#$%&_])", r"\1", text[1])
    is_plain = re.fullmatch(r"[^\W_]*|\(.*\)|.*\s.*|m(?:ax|in)\w*[.:]", word)
    return f" {word}" if is_plain else f' "{word}"'


def _command(command: re.Match[str]) -> str:
    name = command[1].removeprefix("var").replace("ambda", "amda")  # as Unicode spells it
    with suppress(KeyError):
        case = "CAPITAL" if name[:1].isupper() else "SMALL"
        return " " + unicodedata.lookup(f"GREEK {case} LETTER {name}")
    return f" {name} " if name in ("max", "min") else command[0]


def _name(subscripted: re.Match[str], space: Space | None) -> str:
    """``x_{1}`` is x_1 and ``x_{1,2}`` is x[1,2], unless `space` spells them otherwise."""
    letter, inside = subscripted[1].strip('"'), subscripted[2] or subscripted[3] or ""
    on_sets = named(letter + "[" + re.sub(r'\\(?=[{}])|[\s"]', "", inside) + "]")
    if "\\{" in inside and on_sets.indices and (space is None or on_sets in space.column):
        return f"{json.dumps(str(on_sets))} "
    indices = [index.strip(' "') for index in re.sub(r"\\?[{}]", "", inside).split(",")]
    if not all(re.fullmatch(r"-?\w[\w ]*", index) for index in indices):
        raise InputError(f"the subscript of {subscripted[0]} must list numbers or names")
    indexed = Variable(letter, tuple(map(word_label, indices)))
    flat = [Variable(letter + link + mark.join(indices)) for link in ("_", "") for mark in "_,"]
    known = (v for v in [indexed, *flat] if space is not None and v in space.column)
    return f"{next(known, indexed if indices[1:] else flat[0])} "


def _fraction(fraction: re.Match[str]) -> str:
    parts = [(fraction[i] or fraction[i + 1] or "").strip() for i in (1, 3)]
    top, bottom = (
        part if re.fullmatch(r"[0-9.]+|[^\W\d]\w*", part) else f"({part})" for part in parts
    )
    divides = fraction.string[: fraction.start()].rstrip().endswith("/")
    return f" ({top}/{bottom}) " if divides else f" {top}/{bottom} "


def _rows(plain: str, source: str) -> list[str]:
    """A line may hold several rows, and ``x, y >= 0`` is two."""
    plain, _, label = plain.partition(":")
    if _COMPARISON.search(label) and not _COMPARISON.search(plain):
        plain, label = label, plain.strip("&; ")
    cells = re.findall(r'([&;,\s]*+)((?:"[^"]*"|\[[^\]]*\]|[^&;,\n])++)', plain)
    rows = [""]
    for place, (mark, cell) in enumerate(cells):
        is_complete = _COMPARISON.search(rows[-1]) and rows[-1].rstrip()[-1] not in "+-*/<=>≤≥"
        if is_complete and cell[0] in "+-" and not {",", ";"} & {*mark}:
            if any(_COMPARISON.search(later) for _, later in cells[place:]):
                raise InputError(
                    f"{quoted(source)} may be a range or two rows; give each row a line and end it with \\\\"
                )
            rows[-1] += f" {cell}"
        elif is_complete and not re.match(r"[<=>≤≥]|\([\w.]+\)\s*$", cell):
            rows.append(cell)
        else:
            rows[-1] += f"\n{cell}" if "," in mark else f" {cell}"
    spread = []
    for row in rows:
        *names, last = row.split("\n")
        relation = re.fullmatch(r"\s*[^\W\d]\S*\s*([<=>≤≥]+[^<=>≤≥]*)", last)
        are_names = all(re.fullmatch(r"\s*[^\W\d][^\s+*-]*\s*", name) for name in names)
        if names and not (relation and are_names):
            raise InputError(f"the comma in {quoted(source)} separates neither rows nor variables")
        spread += [*(f"{name} {relation[1]}" for name in names if relation), last]
    return [" ".join((f"{label}: {row}" if label.strip() else row).split()) for row in spread]


def tex_lines(content: PolyhedronFile) -> Iterator[str]:
    """The rows aligned at their signs, with any label that is no mere number."""
    lines = []
    for label, row in content.rows or ():
        terms = LATEX.terms(row.terms)
        parts = [" ".join(terms[i : i + TERMS_A_LINE]) for i in range(0, len(terms), TERMS_A_LINE)]
        name = "" if label.isdigit() else rf" && \text{{{latex_text(label)}}}"
        ending = f" &{LATEX.signs[row.sense]} {LATEX.number(row.rhs)}{name}"
        lines.append(" \\\\\n  ".join(parts) + ending)
    yield r"{\allowdisplaybreaks\begin{align*}"
    yield " \\\\\n".join(f"  {line}" for line in lines or [r"0 &\le 1"])
    yield r"\end{align*}}"
