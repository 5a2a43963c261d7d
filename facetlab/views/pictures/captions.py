"""The words above a picture, in lines that break only between terms."""

import re
from collections.abc import Iterable
from itertools import accumulate

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.labels import set_text

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_SENSES = {">=": "≥", "=>": "≥", "⩾": "≥", "<=": "≤", "=<": "≤", "⩽": "≤", "==": "="}
_TOKEN = re.compile(rf"{_QUOTED}|[0-9.][eE][-+][0-9]|{'|'.join(_SENSES)}|.", re.DOTALL)
_SYMBOL = re.compile(rf"{_QUOTED}|{'|'.join(_SENSES)}|\bdelta(?:\^?[-+])?(?=\s*\()|(?<= )-(?= )")
_DELTAS = {"delta": "δ", "delta+": "δ⁺", "delta^+": "δ⁺", "delta-": "δ⁻", "delta^-": "δ⁻"}
_OPERATORS = {*"+−=≤≥<>∩∪⊆∈"}
_MOST_LINES = 3  # of a formula


def symbols(text: str) -> str:
    """With ≥, ≤, δ and − in place of their spellings. What is in quotes stays."""
    return _SYMBOL.sub(lambda m: (_SENSES | _DELTAS | {"-": "−"}).get(m[0], m[0]), text)


def terms(row: Inequality) -> list[str]:
    """The parts between which a line may break, as they were typed if they were.

    The sense stays with the terms on both sides of it.

    >>> from facetlab.algebra.space import Space
    >>> terms(Space.unnamed(3).parse("2(x1+x2)-x3>=-1"))
    ['2(x1+x2)', '− x3 ≥ −1']
    """
    parts, depth = [""], 0
    for token in _TOKEN.findall(symbols(row.typed.text if row.typed else str(row))):
        if token.isspace() and parts[-1].endswith("−"):  # a sign stays close to its term
            continue
        depth += (token in "([{") - (token in ")]}")
        last = parts[-1].rstrip()[-1:]
        if depth == 0 and token in "=≤≥":
            parts[-1] += f" {token} "
        elif depth > 0 or token not in "+-−":
            parts[-1] += token
        elif last and last not in _OPERATORS:
            parts.append("+ " if token == "+" else "− ")
        else:
            parts[-1] += token.replace("-", "−")
    return [" ".join(part.split()) for part in parts]


def definitions(row: Inequality) -> list[str]:
    """The sets of its ``where`` clause, each as ``S = {0,1}``."""
    sets = row.typed.sets if row.typed else ()
    return [f"{name} = {set_text(labels)}" for name, labels in sets if name]


def abridged_sets(text: str, most: int) -> str:
    """Sets lose members from their middle until `text` has about so many characters."""

    def shorter(match: re.Match[str]) -> str:
        members = re.findall(rf"(?:{_QUOTED}|\([^()]*\)|[^,])+", match[1])
        room = max(most - len(text) + len(match[1]), 0) - len(members[-1]) - 2
        kept = max(sum(n <= room for n in accumulate(len(m) + 1 for m in members)), 1)
        has_gap = kept < len(members) - 2
        return "{" + ",".join([*members[:kept], "…", members[-1]] if has_gap else members) + "}"

    return text if len(text) <= most else re.sub(r'\{([^{}"]*[^{},"])\}', shorter, text)


def caption_lines(parts: Iterable[Inequality | str | None], width: int) -> list[str]:
    """Each formula or sentence in lines of about `width` characters."""
    lines: list[str] = []
    for part in parts:
        if isinstance(part, Inequality):
            lines += _formula_lines(part, width)
        elif part:
            for sentence in part.splitlines():
                lines += _balanced([abridged_sets(p, width) for p in _phrases(sentence)], width)
    return lines


def _formula_lines(row: Inequality, width: int) -> list[str]:
    """A long side loses terms from its middle. The sense and its neighbours always stay."""
    parts = [abridged_sets(term, width) for term in terms(row)]
    sense = next((i for i, part in enumerate(parts) if re.search(" [=≤≥] ", part)), 0)
    left, middle, right = parts[:sense], parts[sense], parts[sense + 1 :]
    for most in range(min(len(parts), width), 0, -1):
        lines = _balanced([*_cut(left, most), middle, *_cut(right, most)], width)
        if len(lines) <= _MOST_LINES:
            break
    named = [abridged_sets(text, width - 6) for text in definitions(row)]
    clause = [f"{text}," for text in named[:-1]] + named[-1:]
    return lines + (_balanced([f"where {clause[0]}", *clause[1:]], width) if clause else [])


def _cut(parts: list[str], most: int) -> list[str]:
    return parts if len(parts) <= most + 1 else [*parts[:most], "+ …"]


def _phrases(sentence: str) -> list[str]:
    """Its words. A number stays with the word before it, and an operator with both neighbours."""
    phrases: list[str] = []
    for word in symbols(sentence).split():
        is_number = re.fullmatch(r"[-−]?[0-9][0-9/.,]*[.,;]?", word)
        follows = phrases and (word in _OPERATORS or is_number or phrases[-1][-1] in _OPERATORS)
        is_new_term = word in ("+", "−") and phrases and len(phrases[-1]) > 16
        if follows and not is_new_term:
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def _filled(parts: list[str], width: int) -> list[str]:
    lines: list[str] = []
    for part in parts:
        if lines and len(lines[-1]) + 1 + len(part) <= width:
            lines[-1] += f" {part}"
        else:
            lines.append(part)
    return lines


def _balanced(parts: list[str], width: int) -> list[str]:
    """As few lines as possible, and those of about one length."""
    count = len(_filled(parts, width))
    while width > 1 and count > 1 and len(_filled(parts, width - 1)) == count:
        width -= 1
    return _filled(parts, width)
