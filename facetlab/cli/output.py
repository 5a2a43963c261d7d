"""Printing answers and showing progress."""

import json
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any

import typer

from facetlab.errors import InputNote

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster.")]
Objective = Annotated[str | None, typer.Option(metavar="TEXT", help="In place of the weights.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Facets to .ine, .ieq, .lp, .tex or .json; vertices to .ext, .poi or .csv.",
    ),
]
_QUIET_SECONDS = 1.0


def answer(as_json: bool, data: Any, lines: Iterable[object]) -> None:
    """Print `data` for a program, or `lines` for a person."""
    end_progress()
    for line in [json.dumps(data)] if as_json else lines:
        print(line)


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print each note on the input as one line on standard error."""
    plain = warnings.showwarning

    def show(message: Any, category: Any, *rest: Any) -> None:
        if category is InputNote:
            print("facetlab: note:", message, file=sys.stderr)
        else:
            plain(message, category, *rest)

    with warnings.catch_warnings(action="always", category=InputNote):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def progress_bar(items: Iterable[Any], description: str, total: int | None) -> Iterator[Any]:
    """Yield `items`, with a bar on standard error once they take more than a second."""
    remaining, start = iter(items), time.monotonic()
    for done, item in enumerate(remaining, 1):
        yield item
        if time.monotonic() - start > _QUIET_SECONDS:
            display = _display()
            task = display.add_task(description, total=total, completed=done)
            display.start()
            try:
                for item in remaining:
                    yield item
                    display.advance(task)
            finally:
                display.remove_task(task)
                if not display.tasks:
                    display.stop()


@cache
def _display() -> Any:
    """One for all bars, since loops nest."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)


def end_progress() -> None:
    """Take down the bars of loops that an error or Ctrl-C has left unfinished."""
    if _display.cache_info().currsize:
        _display().stop()
