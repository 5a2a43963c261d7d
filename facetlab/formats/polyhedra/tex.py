"""A polyhedron as a LaTeX fragment, for amsmath."""

from collections.abc import Iterator

from facetlab.algebra.typesetting import LATEX, latex_text
from facetlab.formats.polyhedra.content import PolyhedronFile

TERMS_A_LINE = 8


def tex_lines(described: PolyhedronFile) -> Iterator[str]:
    """The rows aligned at their signs, with any label that is no mere number."""
    lines = []
    for label, row in described.rows or ():
        terms = LATEX.terms(row.terms)
        parts = [" ".join(terms[i : i + TERMS_A_LINE]) for i in range(0, len(terms), TERMS_A_LINE)]
        name = "" if label.isdigit() else rf" && \text{{{latex_text(label)}}}"
        lines.append(
            " \\\\\n  ".join(parts) + f" &{LATEX.signs[row.sense]} {LATEX.number(row.rhs)}{name}"
        )
    yield r"{\allowdisplaybreaks\begin{align*}"
    yield " \\\\\n".join(f"  {line}" for line in lines or [r"0 &\le 1"])
    yield r"\end{align*}}"
