"""Which Python modules are the user's own, as opposed to installed, and which ones code imports."""

import dis
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import ModuleSpec
from importlib.util import resolve_name
from pathlib import Path
from pkgutil import get_importer
from traceback import walk_tb
from types import CodeType, ModuleType
from zipimport import zipimporter

_INSTALLED = [
    Path(__file__).resolve().parents[1],
    *(Path(sysconfig.get_path(n)).resolve() for n in ("stdlib", "purelib", "platlib", "scripts")),
]


@lru_cache(maxsize=2**14)
def is_own(path: str) -> bool:
    """Whether the file is outside Python, facetlab and the installed packages."""
    real = Path(os.path.realpath(path))
    installed = {"site-packages", "dist-packages"} & {*real.parts, *Path(path).parts}
    return not installed and not any(map(real.is_relative_to, _INSTALLED))


def blame(error: BaseException) -> str | None:
    """The last line of the user's own code that `error` has passed, as in ``model.py, line 7``.

    The error keeps the answer, since its traceback does not leave a worker.
    """
    frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        frames.append((error.filename or "", error.lineno or 1))
    places = [
        f"{file}, line {line}" for file, line in frames if os.path.isfile(file) and is_own(file)
    ]
    if places:
        vars(error).setdefault("_place", places[-1])
    return vars(error).get("_place")


def place(module: object) -> str | None:
    """The file of a module, or the folder of a package that has none. This wakes no lazy module."""
    if not issubclass(type(module), ModuleType):
        return None
    names = object.__getattribute__(module, "__dict__")
    if isinstance(file := names.get("__file__"), str):
        return file
    return _place(spec) if isinstance(spec := names.get("__spec__"), ModuleSpec) else None


def _place(spec: ModuleSpec) -> str | None:
    if spec.has_location:
        return spec.origin
    with suppress(KeyError):  # the package above it has been unloaded
        return next(iter(spec.submodule_search_locations or ()), None)
    return None


def loaded() -> dict[str, ModuleType]:
    """The user's modules in this process, by name."""
    return {
        name: module
        for name, module in sys.modules.copy().items()
        if (file := place(module)) and is_own(file)
    }


def locate(name: str) -> ModuleSpec | None:
    """Where importing `name` would lead, if that is to the user's own module. Nothing is run."""
    if not (package := name.rpartition(".")[0]):
        spec = next(filter(None, (finder.find_spec(name, None) for finder in sys.meta_path)), None)
    elif (above := locate(package)) and above.submodule_search_locations:
        folders = getattr(sys.modules.get(package), "__path__", above.submodule_search_locations)
        specs = (finder.find_spec(name) for finder in map(get_importer, folders) if finder)
        spec = max(filter(None, specs), key=lambda found: found.has_location, default=None)
    else:
        return None
    return spec if spec and (file := _place(spec)) and is_own(file) else None


def read(path: str) -> bytes | None:
    """The content of a file, which may lie in a zip archive, or None if there is none."""
    with suppress(OSError):
        return Path(path).read_bytes()
    with suppress(OSError, ImportError):
        return zipimporter(os.path.dirname(path)).get_data(path)
    return None


def imported_by(code: CodeType, package: str | None = None) -> Iterator[str]:
    """The names that the import statements in `code` may load, those in its functions included."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, members, step in zip(steps, steps[1:], steps[2:]):
        if step.opname == "IMPORT_NAME":
            with suppress(ImportError):
                parts = resolve_name("." * level.argval + step.argval, package).split(".")
                yield from (".".join(parts[: i + 1]) for i in range(len(parts)))
                yield from (".".join([*parts, member]) for member in members.argval or ())
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from imported_by(constant, package)
