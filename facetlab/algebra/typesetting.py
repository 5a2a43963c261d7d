"""Numbers, variables and relations as LaTeX or HTML. Every name is escaped, so it stays text."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from facetlab.algebra.labels import label_order, label_text
from facetlab.algebra.numbers import Number, absolute

_LATEX_ESCAPES = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "δ": r"\ensuremath{\delta}",
    "θ": r"\ensuremath{\theta}",
}


def latex_text(text: str) -> str:
    """`text` for LaTeX's text mode.

    >>> print(latex_text("50% of a_b"))
    50\\% of a\\_b
    """
    return "".join(_LATEX_ESCAPES.get(c, c if c.isprintable() else " ") for c in text)


def printable(text: str) -> str:
    """With a space for each control character, which no picture or page may hold. Lines stay."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def markup_text(text: str) -> str:
    """`text` for HTML and SVG.

    >>> markup_text("a<b\\0")
    'a&lt;b '
    """
    return html.escape(printable(text))


class Markup(NamedTuple):
    """How one language writes the parts of a formula. The strings are patterns for ``format``."""

    word: Callable[[str], str]
    letter: str
    subscript: str
    fraction: str
    signs: Mapping[str, str]

    def number(self, value: Number) -> str:
        """An integer or a fraction, with its sign."""
        top, bottom = abs(value.numerator), value.denominator
        size = self.fraction.format(top, bottom) if bottom > 1 else str(top)
        return self.signs["-"] + size if value < 0 else size

    def variable(self, variable: Any) -> str:
        """Indices, and the digits after a letter as in ``x1,2``, are subscripts."""
        name, indices = variable
        if not indices and (match := re.fullmatch(r"([a-zA-Z])_?([0-9]+(?:,[0-9]+)*)", name)):
            name, indices = match[1], match[2].split(",")
        head = self.letter.format(name) if re.fullmatch("[a-zA-Z]", name) else self.word(name)
        return head + (
            self.subscript.format(",".join(map(self.index_text, indices))) if indices else ""
        )

    def index_text(self, index: Any) -> str:
        """One index. A set has its members in braces."""
        if isinstance(index, frozenset):
            members = map(self.index_text, sorted(index, key=label_order))
            return self.signs["{"] + ",".join(members) + self.signs["}"]
        text = index if type(index) is str else label_text(index)
        return text if re.fullmatch("[0-9]+", text) else self.word(text)

    def terms(self, terms: Mapping[Any, Number], most: int | None = None) -> list[str]:
        """Each term with its sign. Beyond the `most`, dots stand for those in the middle."""
        parts = []
        for variable, c in terms.items():
            factor = "" if absolute(c) == 1 else f"{self.number(absolute(c))} "
            parts.append(f"{self.signs['-' if c < 0 else '+']} {factor}{self.variable(variable)}")
        if most is not None and len(parts) > most:
            parts[most - 2 : -1] = [f"+ {self.signs['...']}"]
        return [parts[0].replace(" ", "", 1).removeprefix("+"), *parts[1:]] if parts else ["0"]

    def relation(self, inequality: Any, most: int | None = None) -> str:
        """An inequality or an equation."""
        right = [self.signs[inequality.sense], self.number(inequality.rhs)]
        return " ".join([*self.terms(inequality.terms, most), *right])

    def vector(self, values: Iterable[Number]) -> str:
        """Coordinates in brackets."""
        return f"({', '.join(map(self.number, values))})"


LATEX = Markup(
    lambda word: rf"\text{{{latex_text(word)}}}",
    "{}",
    "_{{{}}}",
    r"\tfrac{{{}}}{{{}}}",
    {"+": "+", "-": "-", ">=": r"\ge", "<=": r"\le", "==": "=", "...": r"\cdots"}
    | {"{": r"\{", "}": r"\}"},
)
HTML = Markup(
    markup_text,
    "<i>{}</i>",
    "<sub>{}</sub>",
    "{}/{}",
    {"+": "+", "-": "−", ">=": "≥", "<=": "≤", "==": "=", "...": "⋯", "{": "{", "}": "}"},
)
