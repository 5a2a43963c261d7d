"""Formulas that were written as plain text, set as mathematics. All else is escaped and stays text."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.typesetting import HTML, LATEX, Markup, latex_text, markup_text
from facetlab.views.pictures.captions import definitions, symbols, terms

_GREEK = "αβγδεζηθκλμνξπρστφχψω"
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau varphi chi "
    "psi omega"
)
_LATEX_SYMBOLS = {
    "−": "-",
    "≥": r"\ge",
    "≤": r"\le",
    "≠": r"\ne",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "²": "{}^2",
    "⁺": "{}^+",
    "⁻": "{}^-",
    "Σ": r"\sum",
    "∪": r"\cup",
    "∩": r"\cap",
    "⊆": r"\subseteq",
    "∈": r"\in",
    "·": r"\cdot",
    "×": r"\times",
    "…": r"\dots",
    "∅": r"\emptyset",
} | {letter: rf"\{name}" for letter, name in zip(_GREEK, _GREEK_NAMES.split())}
_LETTER = f"[A-Za-z{_GREEK}]"
_SCRIPT = r"\([^()\s]*\)|[^\W_]+"
_PART = re.compile(
    r'(?P<quoted>"(?:[^"\\]|\\.)*")'
    rf"|(?P<letter>{_LETTER})(?:_(?P<sub>{_SCRIPT})|(?P<digits>[0-9]+)|(?<![N])\[(?P<index>[^\[\]\"]+)\])?"
    rf"(?:\^(?P<sup>{_SCRIPT}))?(?![^\W²])"
    r"|(?<![\w./)\]])(?P<top>[0-9]+)/(?P<bottom>[0-9]+)(?![0-9]|\.[0-9])"
    r"|(?P<function>[A-Z]{2,3})(?=\()"
    r"|(?P<word>[^\W\d]\w*)|.",
    re.DOTALL,
)
_WORD = re.compile(r"(.*?)((?:-[a-z]{2,}\S*|'s)?[.,;:]?)", re.DOTALL)
_OPERATORS = {*"+−=≤≥≠<>∩∪⊆∈"}
_ENGLISH = re.compile(r"[aAI]|\(?[a-z]\)(-\(?[a-z]\))?|[a-z]\.[a-z]|\(?[0-9.]+\)(-\([0-9.]+\))?")


def prose(text: str) -> str:
    """`text` for LaTeX's text mode, with its mathematical symbols as formulas."""
    return "".join(f"${_LATEX_SYMBOLS[c]}$" if c in _LATEX_SYMBOLS else c for c in latex_text(text))


def html_text(words: object) -> str:
    """Escaped, also against the dollars that Jupyter would take for mathematics."""
    return plain_dollars(markup_text(str(words)))


def plain_dollars(markup: str) -> str:
    """Each in an element of its own, where Jupyter takes it for the start of no formula."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


class Setter(NamedTuple):
    """How one language sets text and formulas.

    The strings are patterns for ``format``: of a `superscript`, of a formula `inline`, and of a
    `further_term` before which a line may break.
    """

    markup: Markup
    text: Callable[[str], str]
    signs: dict[str, str]
    superscript: str
    inline: str
    further_term: str

    def formula(self, text: str) -> str:
        r"""Letters in italics, with their indices as subscripts.

        >>> print(IN_LATEX.formula("x(delta({0,1})) >= 2 y[a]"))
        x(\delta (\{0,1\})) \ge  2 y_{a}
        """
        return "".join(map(self._part, _PART.finditer(symbols(text))))

    def statement(self, text: str) -> str:
        """A sentence, with whatever reads as a formula set as one.

        >>> print(IN_LATEX.statement("A cut of G_1 has k - 1 edges."))
        A cut of ${G_{1}}$ has ${k - 1}$ edges.
        """
        return "".join(
            self.inline.format(self.formula(run)) if is_formula else self.text(run)
            for run, is_formula in _runs(symbols(text))
        )

    def inequality(self, row: Inequality) -> str:
        """As it was typed, if it was. A line may break only between its terms."""
        first, *rest = map(self.formula, terms(row)) if row.typed else self._plain_terms(row)
        named = ", ".join(self.inline.format(self.formula(text)) for text in definitions(row))
        whole = self.inline.format(first) + "".join(map(self.further_term.format, rest))
        return f"{whole}, where {named}" if named else whole

    def _plain_terms(self, row: Inequality) -> list[str]:
        *parts, last = self.markup.terms(row.terms)
        return [*parts, f"{last} {self.markup.signs[row.sense]} {self.markup.number(row.rhs)}"]

    def _part(self, match: re.Match[str]) -> str:
        if match["letter"]:
            below = match["index"] or _bare(match["sub"] or match["digits"] or "")
            letter = self.signs.get(match["letter"]) or self.markup.letter.format(match["letter"])
            letter += self.markup.subscript.format(self.formula(below)) if below else ""
            above = _bare(match["sup"] or "")
            return letter + self.superscript.format(self.formula(above)) if above else letter
        if match["top"]:
            return self.markup.fraction.format(match["top"], match["bottom"])
        if re.fullmatch(r"[0-9 ()\[\]|,.:;/+=]", match[0]):
            return match[0]
        if match["word"] in ("for", "in"):  # a formula ignores the spaces around them
            return self.markup.word(f" {match[0]} ")
        return self.signs.get(match[0]) or self.markup.word(match[0])


IN_HTML = Setter(
    HTML._replace(word=html_text),
    html_text,
    {"-": "−", "*": "∗", "'": "′"},
    "<sup>{}</sup>",
    '<span class="math">{}</span>',
    ' <span class="math">{}</span>',
)
IN_LATEX = Setter(
    LATEX._replace(word=lambda word: rf"\text{{{prose(word)}}}"),
    prose,
    {
        sign: f"{command} " if command[0] == "\\" else command
        for sign, command in _LATEX_SYMBOLS.items()
    }
    | {"{": r"\{", "}": r"\}", "*": "{*}", "'": "{}'"}
    | {sign: sign for sign in "-<>"},
    "^{{{}}}",
    "${{{}}}$",
    r"\allowbreak${{{{}}{}}}$",
)


def _bare(script: str) -> str:
    return script[1:-1] if script.startswith("(") else script


def _runs(sentence: str) -> Iterator[tuple[str, bool]]:
    """The sentence in stretches, each with whether it is a formula."""
    words = [_WORD.fullmatch(word).groups() for word in sentence.split()]  # type: ignore[union-attr]
    cores = ["", *(core for core, _ in words), ""]
    flags = [_is_formula(*three) for three in zip(cores, cores[1:], cores[2:])]
    pieces: list[tuple[str, bool]] = []
    for i, (core, ending) in enumerate(words):
        is_linked = i > 0 and flags[i - 1] and flags[i] and not words[i - 1][1]
        pieces += [(" " if i else "", is_linked), (core, flags[i]), (ending, False)]
    for is_formula, run in groupby((p for p in pieces if p[0]), key=lambda piece: piece[1]):
        yield "".join(text for text, _ in run), is_formula


def _is_formula(before: str, word: str, after: str) -> bool:
    """Whether it has single letters and no longer word, or is an operator or stands at one."""
    parts = list(_PART.finditer(word))
    if any(part["word"] or part["quoted"] for part in parts):
        return False
    if not _OPERATORS.isdisjoint([before, word, after]):
        return True
    return any(part["letter"] for part in parts) and not _ENGLISH.fullmatch(word)
