"""The user's own modules, sent to the workers of a cluster, which may not have these files."""

import io
import os
import pickle
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.abc import SourceLoader
from importlib.machinery import ModuleSpec, PathFinder
from types import CodeType
from typing import Any, NamedTuple
from uuid import uuid4

import cloudpickle

from facetlab.runtime import user_modules

_TOKEN = uuid4().hex


class Source(NamedTuple):
    """A module's file and its text. A package without ``__init__.py`` has neither."""

    path: str | None
    text: bytes
    folders: list[str] | None


def pack(function: Any) -> bytes:
    """The user's modules that are loaded, and those that they or `function` have an import for."""
    waiting = [*user_modules.loaded(), *_imports_of(function)]
    sources: dict[str, Source | None] = {"__main__": None, "__mp_main__": None}
    while waiting:
        if (name := waiting.pop()) in sources:
            continue
        source = sources[name] = _source(name)
        if source is not None:
            package = name.rpartition(".")[0] if source.folders is None else name
            with suppress(SyntaxError, ValueError):  # it is reported if it is ever imported
                code = compile(source.text, name, "exec", dont_inherit=True)
                waiting += user_modules.imported_by(code, package)
    found = {name: source for name, source in sources.items() if source is not None}
    return pickle.dumps((_process(), uuid4().hex, found))


def _process() -> tuple[str, int]:
    return _TOKEN, os.getpid()


def _imports_of(function: Any) -> list[str]:
    """Those in the code that travels by value, such as a notebook's, which is in no module's file."""
    names: list[str] = []

    class Reader(cloudpickle.Pickler):
        def persistent_id(self, value: Any) -> None:
            if isinstance(value, CodeType):
                names.extend(user_modules.imported_by(value))

    Reader(io.BytesIO()).dump(function)
    return names


def _source(name: str) -> Source | None:
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else None
    if (spec := spec or user_modules.locate(name)) is None:
        return None
    folders = spec.submodule_search_locations
    folders = None if folders is None else list(folders)
    if not spec.has_location:
        return Source(None, b"", folders) if folders and user_modules.is_own(folders[0]) else None
    path = spec.origin or ""
    text = user_modules.read(path) if path.endswith(".py") and user_modules.is_own(path) else None
    return None if text is None else Source(path, text, folders)


class _Loader(SourceLoader):
    def __init__(self, path: str, shipped: bytes) -> None:
        self.path, self.shipped = path, shipped

    def get_filename(self, name: str) -> str:
        return self.path

    def get_data(self, path: str) -> bytes:
        if path == self.path:
            return self.shipped
        with open(path, "rb") as file:
            return file.read()


class _Importer:
    """Serves one shipment at a time, since all threads of a worker share its modules."""

    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}
        self.shipment, self.tasks, self.turn = "", 0, threading.Condition()
        self.resident: set[str] = set()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if (source := self.sources.get(name)) is None:
            return None
        # Where the worker has the same file, its data and compiled parts lie beside that one.
        file, folders = source.path, source.folders
        local = PathFinder.find_spec(name, path)
        if local and (user_modules.read(local.origin) if local.origin else b"") == source.text:
            file, folders = local.origin, local.submodule_search_locations
        spec = ModuleSpec(name, _Loader(file, source.text) if file else None, origin=file)
        spec.has_location, spec.submodule_search_locations = bool(file), folders
        return spec

    def switch(self, shipment: str, sources: dict[str, Source]) -> None:
        """Forget what earlier runs imported: the files may have changed, or be another user's."""
        own = user_modules.loaded()
        if not self.shipment:
            self.resident = set(own)
            sys.meta_path.insert(0, self)
        for name in (own.keys() - self.resident) | self.sources.keys() | sources.keys():
            sys.modules.pop(name, None)
        self.shipment, self.sources = shipment, sources


_importer = _Importer()


@contextmanager
def unpacked(packed: bytes) -> Iterator[None]:
    """Inside, imports find the modules that `pack` has packed."""
    sender, shipment, sources = pickle.loads(packed)
    if sender == _process():  # the workers are threads of the sender
        yield
        return
    with _importer.turn:
        _importer.turn.wait_for(lambda: _importer.shipment == shipment or not _importer.tasks)
        if _importer.shipment != shipment:
            _importer.switch(shipment, sources)
        _importer.tasks += 1
    try:
        yield
    finally:
        with _importer.turn:
            _importer.tasks -= 1
            _importer.turn.notify_all()
