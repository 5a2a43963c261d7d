"""The flags that say how files are to be read, which all commands on files share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from facetlab.cli.parameters import flag
from facetlab.errors import InputError
from facetlab.formats.detection import format_names

_NAMES = ", ".join(dict.fromkeys([*format_names("instance"), *format_names("graph")]))
SHOW_READ = "Say how each file was read."
FLAGS = [
    flag("format", list[str], f"One of {_NAMES}. FILE=NAME is for a further file.", metavar="NAME"),
    flag("header", bool | None, "Whether a table starts with a header.", "--header/--no-header"),
    flag("index", bool | None, "Whether its first column names the rows.", "--index/--no-index"),
    flag("exact_digits", bool, "In a file, 0.333333333333 is not 1/3."),
    flag("show_read", bool, SHOW_READ),
]


@dataclass
class Reading:
    """A bare name among the `formats` is for the first file that is read, and FILE=NAME for that file."""

    formats: list[str] = field(default_factory=list)
    header: bool | None = None
    index: bool | None = None
    exact_digits: bool = False
    _files: list[str] = field(default_factory=list, compare=False)

    def of(self, path: str, *more: str) -> dict[str, Any]:
        """The keywords for reading `path`: its format, and those that are named in `more`."""
        self._files.append(path)
        meant = [
            name
            for file, name in self._pairs()
            if file == path or (not file and path == self._files[0])
        ]
        return {"format": meant[-1] if meant else None} | {key: getattr(self, key) for key in more}

    def require_used(self) -> None:
        """Refuse a format for which there was no file."""
        for file, name in self._pairs():
            if file not in self._files and (file or not self._files):
                raise InputError(
                    f"--format {name} is for {file or 'a file'}, which this command has not read"
                )

    def _pairs(self) -> Iterator[tuple[str, str]]:
        return (given.rpartition("=")[::2] for given in self.formats)
