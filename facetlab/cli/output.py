"""Printing answers and notes."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any, TextIO

from facetlab.cli.parameters import Option
from facetlab.errors import FacetlabError, InputError, InputNote, LimitError
from facetlab.formats.readings import reading_text, readings, recording
from facetlab.runtime.user_modules import is_own

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Of a Dask cluster.")]
Objective = Annotated[str | None, Option(metavar="TEXT", help="In place of the weights.")]
Output = Annotated[
    str | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Facets to .ine, .ieq, .lp, .tex, .json or .panda; vertices to .ext, .poi or .csv.",
    ),
]
Writer = Callable[[], None]
_before_answer: ContextVar[Callable[[], None]] = ContextVar("before_answer", default=lambda: None)


def answer(as_json: bool, data: Any, lines: Iterable[object], files: Iterable[Writer] = ()) -> None:
    """Write the `files`, and then print `data` for a program, or `lines` for a person.

    A reader who leaves early, as ``head`` does, costs no file, and a file that fails costs no answer.
    """
    _before_answer.get()()
    data = data | {"read": readings()} if readings() else data
    try:
        write_all(files)
    finally:
        with reader_may_leave(sys.stdout):
            for line in [json.dumps(data)] if as_json else lines:
                print(line)


@contextmanager
def reporting_files(shown: bool, check: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Record how files are read, for the JSON and, if it is to be `shown`, for standard error.

    `check` runs once they all have been.
    """
    token = _before_answer.set(check)
    with recording():
        try:
            yield
        finally:
            _before_answer.reset(token)
            for reading in readings() if shown else ():
                remark(reading_text(reading))


def write_all(files: Iterable[Writer]) -> None:
    """Try each of the `files`, and then report all that failed."""
    failures = []
    for write in files:
        try:
            write()
        except FacetlabError as error:
            failures.append(error)
    if failures:
        kind = InputError if isinstance(failures[0], InputError) else LimitError
        raise kind("; ".join(map(str, failures)))


@contextmanager
def reader_may_leave(stream: TextIO) -> Iterator[None]:
    """Stop writing to a closed pipe, and go on, so that the exit status still tells the outcome."""
    try:
        yield
        stream.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def remark(*words: object) -> None:
    """Print one line on standard error."""
    with reader_may_leave(sys.stderr):
        print("facetlab:", *words, file=sys.stderr)


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print each note on the input as one line on standard error."""
    plain = warnings.showwarning

    shown: set[str] = set()

    def show(message: Any, category: Any, *rest: Any) -> None:
        if category is not InputNote:
            plain(message, category, *rest)
            return
        file, line = rest[:2]
        is_code = file.endswith(".py") and is_own(file)
        text = f"{file}, line {line}: {message}" if is_code else str(message)
        if not (is_code and f"{file}:{line}" in shown):  # a function may make many models
            shown.add(f"{file}:{line}")
            remark("note:", text)

    with warnings.catch_warnings(action="always", category=InputNote):
        warnings.showwarning = show  # type: ignore[assignment]
        yield
