"""Matrices as MATLAB, Julia, numpy, R, LaTeX and Markdown print them, turned into plain tables."""

import re
from typing import Any

from facetlab.errors import InputError
from facetlab.formats.text import FilePath, error_at, note, numbered_lines
from facetlab.formats.titles import ROW_NUMBER, is_comment, quoted

_PRINTED = {
    "(": [
        (r"\b(?:np|numpy)\.(?:float|u?int)[0-9]*\(([^()\n]*)\)", r"\1"),
        (r"\b(?:Fraction|Rational)\((-?[0-9]+), *([0-9]+)\)", r"\1/\2"),
        (r"(?<=\]),\s*(?:shape=\([0-9, ]*\)(?:,\s*)?)?(?:dtype=[\w.]+)?(?=\))", ""),
    ],
    "//": [(r"(?<=[0-9])//(?=[0-9])", "/")],
    ":": [(r"(?m)^ *[0-9]+(?:×[0-9]+|-element) .*:$", "")],  # above an array of Julia's
    "[,1]": [(r"(?m)^ *\[,1\](?: +\[,[0-9]+\])* *$", "")],  # around a matrix of R's
    ",]": [(r"(?m)^ *\[[0-9]+,\] +(?=[-0-9])", "")],
    "|": [(r"(?m)^ *\|[-:| ]*-[-:| ]*$", ""), (r"(?m)^ *\|(.*)\| *$", r"\1")],
}
"""Patterns with their replacements, under a sign without which they cannot match."""

_CALL = re.compile(
    r"\b(?:\w+\.)?(?:array|[Mm]atrix|tensor)\((?:[QZ]{2}, *)?(\[[^()]*+(?<=\]))\)"
    r"|\b(?:Int|Float|Rational|Any)[0-9]*(?:\{\w+\})?(?=\[)"
)
_ASSIGNED = re.compile(r"^[ \t]*([^\W\d]\w*)[ \t]*:?=[ \t]*(?=[\[({]|$)", re.M)
_NO_POINTS = re.compile(r"rays?|lines?|ieqs|eqns|ineq\w*|facets|normals|adj\w*", re.I)
_MATLAB = re.compile(r"^[ \t]*\[([^\[\](){}]*+)\];?[ \t]*(?:[%#].*)?\s*\Z", re.M)
_VECTOR = re.compile(r"\s*+(?:\w++\s*+=\s*+)?\[([-+0-9eE./,;\s]*+)\]'?;?\s*+")
_TABULAR = re.compile(
    r"\\begin\{(?:[pb]?matrix\}|(?:array|tabular)\}\{[^{}]*\})([\s\S]*)\\end\{(?:[pb]?matrix|array|tabular)\}"
)
_BRACKETS = re.compile(r"[\[({]|[\])}]|[^\[\](){}]+")
_GROUP_START = re.compile(
    r"^[ \t]*(?:\(\s*[0-9]+\s*\)|[0-9]+[.):])?[ \t]*[\[({](?!\s*[0-9]+\s*\))", re.M
)


def plain_table(text: str, path: FilePath, one_a_line: bool) -> str:
    """`text` with a line for each row, and no brackets. Lines keep their numbers if each has one row.

    With `one_a_line`, rows may share a line only inside an outer bracket.

    >>> plain_table("array([[0, 1],\\n [1, 2]], dtype=int32)", "", False).split("\\n")
    ['0, 1', '1, 2']
    >>> plain_table("[0 1//2; 1 2]", "", False).split("\\n")
    ['0,1/2', '1,2']
    """
    text = _without_types(_from_latex(text) if "&" in text and "\\\\" in text else text)
    if "=" in text:
        text = _unassigned(text, path)
    if not any(mark in text for mark in "[({") or not (start := _GROUP_START.search(text)):
        return text
    matrix = _MATLAB.match(text, start.start())
    if matrix and re.search("[;\n]", matrix[1]):
        body = re.sub(r"\.\.\..*\n", " ", re.sub("[%#].*", "", matrix[1]))
        rows = re.split(r";[ \t]*\n|[;\n]", body)
        cells = (re.findall(r'"[^"]*"|[^\s,]+', row) for row in rows)
        return text[: matrix.start()] + "\n".join(map(",".join, cells))
    return _unbracketed(text, path, one_a_line)


def plain_vector(text: str) -> str:
    """The bare values, if `text` is one vector in brackets.

    >>> plain_vector("x = array([0.5, 1. ])")
    '0.5 1.0'
    """
    vector = _VECTOR.fullmatch(_without_types(text))
    if not vector:
        return text
    return " ".join(re.sub(r"\.$", ".0", word) for word in re.findall(r"[^\s,;]+", vector[1]))


def _without_types(text: str) -> str:
    for sign, replacements in _PRINTED.items():
        for pattern, plain in replacements if sign in text else ():
            text = re.sub(pattern, plain, text)
    return _CALL.sub(lambda call: call[1] or "", text) if "[" in text else text


def _from_latex(text: str) -> str:
    table: Any = _TABULAR.search(text) or re.match(r"([\s\S]*)", text)
    body = re.sub(r"%.*|\\(?:hline|toprule|midrule|bottomrule)\b|\$", "", table[1])
    body = re.sub(r"\\[td]?frac\{(-?[0-9]+)\}\{([0-9]+)\}", r"\1/\2", body)
    body = re.sub(r"_\{(\w+)\}", r"_\1", body)
    rows = (" ".join(row.split()).replace("&", "|") for row in body.split("\\\\"))
    above, below = (
        re.sub(r"\$|\\[\[\]]|\\left[(\[]|\\right[)\]]", "", part)
        for part in (text[: table.start()], text[table.end() :])
    )
    return "\n".join([above, *rows, below])


def _unassigned(text: str, path: FilePath) -> str:
    """`text` without ``V =`` before its matrix."""
    found = list(_ASSIGNED.finditer(text))
    if not found:
        return text
    name, number = found[-1][1], text.count("\n", 0, found[-1].start()) + 1
    if found[1:]:
        raise error_at(
            path,
            number,
            f"{name} is a further matrix, and a table has only one; "
            "write inequalities one to a line",
        )
    if _NO_POINTS.fullmatch(name):
        raise error_at(path, number, f"a matrix named {name} hardly lists points or edges")
    note(path, f"each row of the matrix {name} in line {number} is read as one point or edge")
    return _ASSIGNED.sub("", text)


def _unbracketed(text: str, path: FilePath, one_a_line: bool) -> str:
    """Rows such as ``(0, 1)`` or ``[[0, 1], [1, 2]]``. In the second form a row may wrap."""
    lines = list(numbered_lines(text))
    start = next(i for i, (_, line) in enumerate(lines) if _GROUP_START.match(line))
    enclosed = bool(re.match(r"\s*[\[({]\s*[\[({]", "".join(line for _, line in lines[start:][:3])))
    plain, depth, ended, row = [line for _, line in lines[:start]], 0, False, ""
    for number, line in lines[start:]:
        if (label := ROW_NUMBER.match(line)) and re.match(r"\s*[\[({]", line[label.end() :]):
            line = line[label.end() :]
        rows, fits = [], True
        for token in () if is_comment(line) else _BRACKETS.findall(line.partition(" #")[0]):
            if token in "[({" or token in "])}":
                if row:
                    row = row.strip().removesuffix(",").replace("'", '"')
                    rows.append(re.sub(r"^([0-9]+\.)(?=\s)", r"\g<1>0", row))  # 3. is no label here
                fits &= not ended
                depth += 1 if token in "[({" else -1
                ended, row = enclosed and not depth, ""
            elif depth == 1 + enclosed:
                row += f" {token.strip()}"
            else:
                fits &= not token.strip(" \t,;")
            fits &= 0 <= depth <= 1 + enclosed
        if not fits or (depth and not enclosed) or (rows[1:] and one_a_line and not enclosed):
            raise error_at(
                path,
                number,
                f"the brackets in {quoted(line)} do not hold one row; "
                "if the line is a remark, start it with #",
            )
        plain += rows or [""]
    if depth:
        raise InputError(f"{path}: a bracket is not closed, so the file may be cut short")
    return "\n".join(plain)
