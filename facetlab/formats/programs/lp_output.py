"""Writing the LP format, so that other solvers read it and facetlab reads back the same."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Context
from itertools import count
from math import lcm

from facetlab.algebra.expressions import Expression, Inequality, Variable, unquoted
from facetlab.algebra.numbers import Number, absolute
from facetlab.formats.programs.builder import INFINITE, misprint
from facetlab.formats.programs.lp import KEYWORD, LITERAL
from facetlab.models.programs import Program

_SAFE = re.compile(
    r"(?![eE]([0-9eE]|$)|(?i:inf|nan|free$|subj|such$|lazy$|user$))[A-Za-z_][\w(),.#]{0,99}", re.A
)


def lp_lines(program: Program) -> Iterator[str]:
    """Where the format forces a name to change or a cost to be rounded, a comment gives the true one."""
    # A bound that the format cannot state exactly becomes a row.
    rows, bounds = list(program.rows), []
    for variable, (low, high) in program.bounds.items():
        x, ends = Expression({variable: 1}), []
        for end, row, missing in ((low, x.__ge__, "-inf"), (high, x.__le__, "+inf")):
            text = None if end is None or absolute(end) >= INFINITE else _decimal(end)
            rows += [("bound", row(end))] if end is not None and text is None else []
            ends.append(text or missing)
        bounds.append(ends)

    # Variables and labelled rows get names that the format allows.
    own = [unquoted(v) for v in program.column]
    labels = {i: label for i, (label, _) in enumerate(rows, 1) if label != str(i)}
    written = _safe_names([*own, *labels.values()], len(own))
    yield LITERAL
    for name, true in zip(written, [*own, *labels.values()]):
        yield from [f"\\ facetlab: {name} is {json.dumps(true)}"] if name != true else []

    # The sections follow in the format's order.
    names, objective = dict(zip(program.column, written)), program.objective()
    costs = {v: objective.terms.get(v, 0) for v in names}
    rounded = _rounded([*costs.values(), objective.constant])
    for number, word in rounded.items():
        yield f"\\ facetlab: {word} in the objective is {number}"
    yield "Maximize" if program.maximizes else "Minimize"
    constant = [_signed(objective.constant, rounded)] if objective.constant else []
    yield from _wrapped("obj:", _terms(costs, names, rounded) + constant)
    yield "Subject To"
    heads = {i: f"{label}:" for i, label in zip(labels, written[len(own) :])}
    for i, (_, stated) in enumerate(rows, 1):
        yield from _wrapped(heads.get(i, ""), _row(stated, names))
    yield "Bounds"
    for name, (low, high) in zip(written, bounds):
        yield f" {name} free" if (low, high) == ("-inf", "+inf") else f" {low} <= {name} <= {high}"
    if integers := [name for variable, name in names.items() if variable not in program.continuous]:
        yield "Generals"
        yield from _wrapped("", integers)
    yield "End"


def _safe_names(names: list[str], variables: int) -> list[str]:
    taken, written = {"obj"}, []
    reserved = set(names)
    for i, name in enumerate(names):
        rounded = name.translate(str.maketrans("[]", "()"))[:80]
        safe = re.sub(r"[^\w(),.#]", "_", rounded, flags=re.A)
        safe = re.sub("[(),]", "_", safe) if misprint(safe, reserved) else safe
        if not _SAFE.fullmatch(safe) or KEYWORD.match(safe):
            safe = ("v_" if i < variables else "c") + safe
        while safe in taken or (safe != name and safe in reserved):
            safe += f"_{i}"
        taken.add(safe)
        written.append(safe)
    return written


def _decimal(number: Number) -> str | None:
    """`number` in digits, if that is exact."""
    places = next((n for n in range(31) if 10**n % number.denominator == 0), None)
    if places is None:
        return None
    whole, part = divmod(abs(number.numerator) * 10**places // number.denominator, 10**places)
    return ("-" if number < 0 else "") + (f"{whole}.{part:0{places}}" if places else str(whole))


def _rounded(numbers: list[Number]) -> dict[Number, str]:
    """For the size of each number that has no exact digits, 17 or more that no other one has."""
    sizes = {size: _decimal(size) for size in map(absolute, numbers)}
    taken, words = set(sizes.values()), {}
    for size in (size for size, word in sizes.items() if word is None):
        roundings = (
            Context(digits).divide(size.numerator, size.denominator) for digits in count(17)
        )
        words[size] = next(word for word in map(str, roundings) if word not in taken)
        taken.add(words[size])
    return words


def _signed(number: Number, rounded: Mapping[Number, str]) -> str:
    size = absolute(number)
    return f"{'-' if number < 0 else '+'} {_decimal(size) or rounded[size]}"


def _terms(
    terms: Mapping[Variable, Number], names: Mapping[Variable, str], rounded: Mapping[Number, str]
) -> list[str]:
    return [f"{_signed(c, rounded).removesuffix(' 1')} {names[v]}" for v, c in terms.items()]


def _row(row: Inequality, names: Mapping[Variable, str]) -> list[str]:
    """A row whose numbers lack exact digits is multiplied by their denominators."""
    numbers = [row.rhs, *row.terms.values()]
    scale = 1 if all(map(_decimal, numbers)) else lcm(*(number.denominator for number in numbers))
    terms = {v: scale * c for v, c in row.terms.items()} or dict.fromkeys([*names][:1], 0)
    rhs = f"{row.sense.replace('==', '=')} {_decimal(scale * row.rhs)}"
    return [*_terms(terms, names, {}), rhs]


def _wrapped(head: str, parts: Iterable[str]) -> Iterator[str]:
    line = f" {head}".rstrip()
    for part in parts:
        if len(line) + len(part) > 100:
            yield line
            line = "  "
        line += f" {part}"
    yield line
