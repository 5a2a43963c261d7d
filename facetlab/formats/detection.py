"""Which format a file has. Each needs evidence of its own, and no reader gets what the others leave."""

import re

from facetlab.errors import InputError
from facetlab.formats.known import FORMATS, Format, Kind
from facetlab.formats.text import FilePath, error_at, suffix
from facetlab.formats.titles import quoted

_HEAD, _TAIL = 2**18, 2**14  # characters in which evidence is looked for
_ALIASES = {"list": "inequalities", "edgelist": "edges", "dimacs": "col"}
_TABLES = {"instance": "points", "graph": "edges"}


def format_names(kind: Kind) -> list[str]:
    """The formats that can be read."""
    return list(dict.fromkeys(f.name for f in FORMATS if f.kind == kind and f.reader))


def detect(text: str, path: FilePath, kind: Kind, name: str | None = None) -> Format:
    """The format of this `name`; or else the one for which the text, or its ending, is evidence."""
    if name is not None:
        return _named(name.lower(), kind)
    head = _HEAD + re.match(r"\s*", text).end()  # type: ignore[union-attr]
    sample = text if len(text) <= head + _TAIL else f"{text[:head]}\n{text[-_TAIL:]}"
    formats = sorted(FORMATS, key=lambda f: f.kind != kind)  # JSON is of both kinds
    by_ending = [f for f in formats if suffix(path) in f.endings.split()]
    found = _evident([f for f in formats if not f.plain], sample)
    if len(found) > 1:
        found = {f: at for f, at in found.items() if f.name in {g.name for g in by_ending}} or found
    found = found or dict.fromkeys(by_ending[:1], 0)
    found = found or _evident([f for f in FORMATS if f.plain and f.kind == kind], sample)
    if len(found) != 1:
        raise _undecided(sample, path, kind, found)
    ((only, at),) = found.items()
    if not only.reader:
        cause = f"this is in the format of {only.name}, which is not read; {only.advice}"
        raise error_at(path, _number(sample, at), cause)
    if only.kind != kind and kind == "instance":
        raise InputError(f"{path} is a graph: name a problem, as in 'tsp --graph {path}'")
    if only.kind != kind:
        raise InputError(
            f"{path} is in the format {only.name}, and holds no graph; --format NAME overrides that"
        )
    return only


def _evident(formats: list[Format], sample: str) -> dict[Format, int]:
    """Those with evidence that no other outranks, one for each name, and where it starts."""
    found: dict[str, tuple[Format, int]] = {}
    for candidate in formats:
        matches = (re.search(pattern, sample, re.I | re.M) for pattern in candidate.evidence)
        if candidate.name not in found and (first := next(matches)) and all(matches):
            found[candidate.name] = candidate, first.start()
    beaten = {name for candidate, _ in found.values() for name in candidate.outranks.split()}
    return dict(entry for name, entry in found.items() if name not in beaten)


def _named(name: str, kind: Kind) -> Format:
    name = _TABLES[kind] if name in ("table", "csv") else _ALIASES.get(name, name)
    for candidate in (f for f in FORMATS if f.kind == kind and f.reader):
        if name == candidate.name or f".{name}" in candidate.endings.split():
            return candidate
    raise InputError(f"{name!r} is no format for this file: choose {', '.join(format_names(kind))}")


def _undecided(sample: str, path: FilePath, kind: Kind, found: dict[Format, int]) -> InputError:
    if not sample.strip():
        return InputError(f"{path} is empty, so it lists no inequality, point or edge")
    start = min(found.values(), default=len(sample) - len(sample.lstrip()))
    where = f"{path}, line {_number(sample, start)}: {quoted(sample[start:].lstrip().partition(chr(10))[0])}"
    if not found:
        return InputError(
            f"{where} starts no format that is known; --format takes {', '.join(format_names(kind))}"
        )
    names = " or ".join(f"{f.name} (line {_number(sample, at)})" for f, at in found.items())
    flags = " or ".join(f"--format {f.name}" for f in found if f.reader)
    way_out = f"; settle it with {flags}" if flags else ""
    return InputError(f"{where}: the file may be in the format {names}{way_out}")


def _number(sample: str, position: int) -> int:
    return sample.count("\n", 0, position) + 1
