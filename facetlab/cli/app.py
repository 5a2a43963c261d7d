"""The program: which command runs, and how errors become one line and an exit status.

Each import is made where it is needed, since start-up is most of the time of a small command.
"""

import os
import sys
from collections.abc import Sequence
from io import TextIOWrapper

from facetlab.cli.overview import COMMANDS, overview
from facetlab.errors import FacetlabError, InputError, LimitError
from facetlab.version import __version__

BAD_INPUT, LIMIT, INTERRUPTED = 2, 3, 130


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        status = _dispatch(*arguments[arguments[:1] == ["--"] :])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except MemoryError as error:
        return _fail(str(error) or "out of memory; try a smaller instance", LIMIT)
    except FacetlabError as error:
        return _fail(
            _located(str(error), error), LIMIT if isinstance(error, LimitError) else BAD_INPUT
        )
    except Exception as error:
        from facetlab.runtime.user_modules import blame

        if _stems_from_ctrl_c(error):
            return _fail("interrupted", INTERRUPTED)
        if hasattr(error, "format_message"):  # a usage error of click
            return _fail(error.format_message(), BAD_INPUT)
        if blame(error) is None:
            raise
        return _fail(_located(f"{type(error).__name__}: {error}", error), BAD_INPUT)
    return _fail("interrupted", status) if status == INTERRUPTED else status


def _dispatch(name: str = "--help", *arguments: str) -> int:
    if name in ("--help", "--version"):
        print(overview() if name == "--help" else f"facetlab {__version__}")
        return 0
    if name not in COMMANDS:
        from difflib import get_close_matches

        close = "".join(
            f" Did you mean {other!r}?" for other in get_close_matches(name, COMMANDS, 1)
        )
        raise InputError(
            f"No such {'option' if name.startswith('-') else 'command'} {name!r}.{close}"
        )
    from facetlab.cli.status import showing_status

    with showing_status(name):
        from facetlab.cli.invocation import invoke
        from facetlab.cli.output import showing_notes

        with showing_notes():
            return invoke(name, arguments)


def _stems_from_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code, the user's own too, may wrap an interrupt in another error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _located(message: str, error: BaseException) -> str:
    """With the line of the user's code that the error has passed, and with its notes."""
    from facetlab.runtime.user_modules import blame

    place = blame(error)
    return ", ".join(
        [f"{place}: {message}" if place else message, *getattr(error, "__notes__", [])]
    )


def _fail(message: str, status: int) -> int:
    from facetlab.cli.output import remark

    remark(" ".join(message.splitlines()))
    return status


def main() -> None:
    """The entry point."""
    import gc

    sys.set_int_max_str_digits(1_000_000)  # exact answers can be longer than Python's default
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # its products are small, and its threads spin
    gc.set_threshold(50_000)  # imports make many objects and no garbage
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()  # or the last collection would go through them all
    sys.exit(status)
