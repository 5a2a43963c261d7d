"""The user's files on which a result depends: loaded modules, and whatever was opened for reading.

`Inputs` maps ``module NAME`` or ``file PATH`` to a digest. A module goes by its name, so that in a
copy of a folder it is the copy that counts.
"""

import ast
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import source_from_cache
from types import ModuleType
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from facetlab.runtime import user_modules

T = TypeVar("T")
Inputs = dict[str, str]

_ABSENT = "absent"
_NO_FILES = ("/dev/", "/proc/", "/sys/")
_as_loaded: WeakKeyDictionary[ModuleType, tuple[Any, str]] = WeakKeyDictionary()
_watches: dict[object, dict[str, str | None]] = {}  # None marks a file that the task has made
_thread = threading.local()


def modules() -> Inputs:
    """The user's modules in this process, each as it was when it was first seen."""
    own = user_modules.loaded()
    own.pop("__mp_main__", None)  # multiprocessing's second name for the main program
    return {f"module {name}": _loaded(module) for name, module in own.items()}


def remember(module: ModuleType, text: str) -> None:
    """Say from which `text` a module was made, if that was not by an import."""
    _as_loaded[module] = None, _program(text.encode(), module.__file__ or "")


def edited() -> Inputs:
    """The imported modules that have been edited since. A worker would run their new text."""
    own = {name: module for name, module in user_modules.loaded().items() if module.__spec__}
    now = {name: _module(own[name]) for name in sorted(own)}
    return {name: digest for name, digest in now.items() if digest != _loaded(own[name])}


def current(entry: str) -> str:
    """The digest that an input has now."""
    kind, _, name = entry.partition(" ")
    if kind == "file":
        return _file(name)
    if user_modules.place(module := sys.modules.get(name)) and module is not None:
        return _loaded(module)
    spec = user_modules.locate(name)
    return _file(spec.origin) if spec and spec.origin else _ABSENT


def watched(function: Callable[[Any], T], wanted: bool, task: Any) -> tuple[T, Inputs]:
    """`function` of `task` and, if they are `wanted`, its inputs in the process where it runs."""
    if not wanted:
        return function(task), {}
    _listen()
    opened = _watches[key := object()] = {}
    try:
        result = function(task)
    finally:
        del _watches[key]
    found = modules() | {f"file {path}": digest for path, digest in opened.items() if digest}
    found.pop("module __main__", None)  # in a worker, that is another program
    return result, found


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and _watches and not getattr(_thread, "busy", False):
        _thread.busy = True  # a digest opens the file too
        try:
            with suppress(TypeError, ValueError):  # a descriptor, or a name that cannot be opened
                _on_open(os.fsdecode(arguments[0]), arguments[2])
        finally:
            _thread.busy = False


def _on_open(path: str, flags: int) -> None:
    if path.endswith(".pyc"):
        path = source_from_cache(path)
    if path.startswith(_NO_FILES) or path.endswith((".nbi", ".nbc")):  # the last are numba's cache
        return
    for opened in list(_watches.values()):
        if path not in opened and user_modules.is_own(path):
            if flags & (os.O_TRUNC | os.O_EXCL):
                opened[path] = None
            elif not flags & os.O_WRONLY:
                opened[path] = _file(path)


def _loaded(module: ModuleType) -> str:
    spec = getattr(module, "__spec__", None)  # reloading replaces it
    if module not in _as_loaded or _as_loaded[module][0] is not spec:
        _as_loaded[module] = spec, _module(module)
    return _as_loaded[module][1]


def _module(module: ModuleType) -> str:
    path = user_modules.place(module) or ""
    shipped = getattr(getattr(module, "__loader__", None), "shipped", None)
    return _file(path) if shipped is None else _program(shipped, path)


def _file(path: str) -> str:
    if path.endswith(".py"):
        text = user_modules.read(path)
        return _ABSENT if text is None else _program(text, path)
    if os.path.isfile(path):  # reading a pipe would take its content away
        with suppress(OSError), open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return _ABSENT


def _program(text: bytes, path: str) -> str:
    """Comments and layout do not count. The file's place does, if the program asks for it."""
    with suppress(SyntaxError, ValueError, RecursionError):
        text = ast.dump(ast.parse(text)).encode()
    where = os.fsencode(os.path.abspath(path)) if b"__file__" in text else b""
    return hashlib.sha256(text + where).hexdigest()
