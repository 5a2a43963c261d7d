"""The one way in and the one way out for text files."""

import codecs
import gzip
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any
from uuid import uuid4

from facetlab import errors
from facetlab.errors import InputError
from facetlab.formats.readings import record

FilePath = str | os.PathLike[str]
MAX_BYTES = 2**29
_CHUNK = 2**19
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}


def read_text(path: FilePath) -> str:
    """The text of a file, or of standard input for ``-``, with ``\\n`` as its line end.

    The file may be gzipped, and in UTF-8, UTF-16 or, if it is neither, Windows-1252.
    """
    too_large = InputError(f"{path} holds more than {MAX_BYTES // 2**20} MiB")
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            if os.path.isfile(path) and os.path.getsize(path) > MAX_BYTES:
                raise too_large
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=BytesIO(data)).read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise too_large
        text = _decode(data, path)
    except UnicodeError:
        raise InputError(f"cannot read {path}: its encoding is unknown; save it as UTF-8") from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    if _is_hollow(text):
        raise InputError(
            f"{path} is too large for what it holds: it has a huge number of empty lines"
        )
    text = re.sub("(?<!\r)\r++\n|\r", "\n", text) if "\r" in text else text
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    fenced = re.fullmatch(r"(\s*+)```\w*+(\n.*\n)```\s*+", text, re.S)  # as copied from Markdown
    return fenced[1] + fenced[2] if fenced else text


def _is_hollow(text: str) -> bool:
    """Whether a long stretch has almost nothing but line ends, spaces and empty cells."""
    for start in range(0, len(text) - _CHUNK, _CHUNK):
        chunk = text[start : start + _CHUNK]
        line_ends, blanks = sum(map(chunk.count, "\n\r")), sum(map(chunk.count, " \t,;"))
        if line_ends > _CHUNK // 16 and line_ends + blanks > 0.99 * _CHUNK:
            return True
    return False


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines with their numbers, split a chunk at a time so that they are never all held."""
    start, number = 0, 1
    while start <= len(text):
        end = text.find("\n", start + _CHUNK)
        lines = text[start : len(text) if end < 0 else end].split("\n")
        yield from enumerate(lines, number)
        start, number = len(text) + 1 if end < 0 else end + 1, number + len(lines)


def term_matches(text: str, term: re.Pattern[str], wanted: str) -> Iterator[re.Match[str]]:
    """The terms of a sum, of which there is at least one. `wanted` describes one for the error."""
    position = 0
    while not position or position < len(text):
        if not (match := term.match(text, position)):
            raise InputError(f"expected {wanted}, found {text[position:][:20].strip()!r}")
        position = match.end()
        yield match


def _decode(data: bytes, path: FilePath) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:100].count(0) > len(data[:100]) // 10:
        encoding = "UTF-16-LE" if data.index(b"\0") % 2 else "UTF-16-BE"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise
        encoding = "Windows-1252"
        text = data.decode(encoding)
        if not data.decode("utf-8", "ignore").isascii():
            note(path, "it is partly UTF-8, so names may be garbled")
    record(path, encoding=encoding or "UTF-8")
    if encoding is not None and "\0" not in text:
        note(path, f"it is not UTF-8, and is read as {encoding}")
    return text


def suffix(path: FilePath) -> str:
    """The ending that tells the format, in lower case and without ``.gz``."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def error_at(path: FilePath, line: int | None, cause: object) -> InputError:
    """An error that names the file, and the line if there is one."""
    return InputError(f"{path}, line {line}: {cause}" if line else f"{path}: {cause}")


@contextmanager
def located(path: FilePath, line: int | None = None) -> Iterator[None]:
    """Name the file and the line in any input error that arises inside."""
    try:
        yield
    except InputError as error:
        raise error_at(path, line, error) from None


def note(path: FilePath, remark: str) -> None:
    """Say that a file was read in one of several possible ways, or not all of it is used."""
    record(path, remark)
    errors.note(f"{path}: {remark}")


def require_writable(path: FilePath) -> None:
    """Fail before long work whose result could not be saved."""
    target = Path(path)
    if target.is_dir() or not target.parent.is_dir():
        cause = "it is a folder" if target.is_dir() else "its folder does not exist"
        raise InputError(f"cannot write {path}: {cause}")


def write_text(path: FilePath, lines: Iterable[str]) -> None:
    """Write `lines` in UTF-8, as `write_bytes` does."""
    write_bytes(path, (f"{line}\n".encode(errors="backslashreplace") for line in lines))


def write_bytes(path: FilePath, parts: Iterable[bytes]) -> None:
    """Write `parts`, gzipped for ``.gz``. The file is replaced whole or not at all."""
    require_writable(path)
    target = Path(path)
    in_place = target.exists() and not target.is_file()  # a pipe or a device
    target = target if in_place else target.resolve()
    partial = target if in_place else target.with_name(f".{uuid4().hex}.part")
    opener: Any = gzip.open if target.suffix == ".gz" else open
    try:
        with opener(partial, "wb") as file:
            file.writelines(parts)
        if not in_place:
            partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not in_place:
            partial.unlink(missing_ok=True)
