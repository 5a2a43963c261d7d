"""Finished work in SQLite, so that a killed run resumes. Format version 1.

A store only grows, and no entry is ever changed. So runs may share one in any order, provided that
each entry is true by itself, or by the entries that were saved with it or before it.
"""

import json
import os
import sqlite3
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, Self

from facetlab.errors import InputError, InputNote
from facetlab.runtime import inputs

VERSION = 1
_APPLICATION_ID = 0x46414354


class Store:
    """JSON values by key, for the job with this `fingerprint`. Those of other jobs are kept apart.

    Without a `path` it remembers nothing. `has_other_jobs` tells that the file holds work for
    other fingerprints and none for this one.

    Work that runs the user's code also `has_inputs`. Then a fingerprint has one job for each state of
    the files that `depend_on` was told of, and the job is taken whose files are as they are now.
    """

    def __init__(
        self, path: str | os.PathLike[str] | None, fingerprint: str = "", has_inputs: bool = False
    ) -> None:
        self.path, self.fingerprint, self.has_inputs = path, fingerprint, has_inputs
        self.has_other_jobs = False
        self._inputs: inputs.Inputs = {}  # as this run has seen them, and as the job has recorded them
        self._is_mixed = False
        self._database: sqlite3.Connection | None = None

    def __enter__(self) -> Self:
        if self.path is not None:
            with self._errors():
                self._database = sqlite3.connect(os.path.abspath(self.path), timeout=60)
                self._prepare(self._database)
        return self

    def __exit__(self, *_: object) -> None:
        if self._database is not None:
            self._database.close()

    def _prepare(self, database: sqlite3.Connection) -> None:
        def one(query: str, *values: str) -> Any:
            return database.execute(query, values).fetchone()[0]

        with database:
            database.execute("BEGIN IMMEDIATE")
            if not one("SELECT count(*) FROM sqlite_master"):
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {VERSION}")
                database.execute(
                    "CREATE TABLE results (job TEXT, key TEXT, value TEXT, PRIMARY KEY (job, key))"
                )
        if one("PRAGMA application_id") != _APPLICATION_ID:
            raise InputError(f"{self.path} is a database, but not a facetlab store")
        if one("PRAGMA user_version") != VERSION:
            raise InputError(f"{self.path} is a store of a newer facetlab")
        if self.has_inputs:
            self.fingerprint = self._current_job(database)
            self.depend_on(inputs.modules())
        ours = one("SELECT EXISTS (SELECT 1 FROM results WHERE job = ?)", self.fingerprint)
        self.has_other_jobs = not ours and bool(one("SELECT EXISTS (SELECT 1 FROM results)"))

    def _current_job(self, database: sqlite3.Connection) -> str:
        database.execute(
            "CREATE TABLE IF NOT EXISTS inputs (job TEXT, name TEXT, digest TEXT, PRIMARY KEY (job, name))"
        )
        current, number = cache(inputs.current), 0
        while True:
            job, number = f"{self.fingerprint} {number}", number + 1
            recorded = database.execute("SELECT name, digest FROM inputs WHERE job = ?", (job,))
            if all(current(name) == digest for name, digest in recorded.fetchall()):
                return job

    def depend_on(self, found: inputs.Inputs) -> None:
        """Record inputs before the work that used them. If one has changed, no more is saved."""
        if self._database is None or self._is_mixed or found.items() <= self._inputs.items():
            return
        with self._errors(), self._database as database:
            database.execute("BEGIN IMMEDIATE")
            if self._has_our_inputs(found):
                rows = [(self.fingerprint, *item) for item in found.items()]
                database.executemany("INSERT OR IGNORE INTO inputs VALUES (?, ?, ?)", rows)

    def _has_our_inputs(self, found: inputs.Inputs) -> bool:
        """Whether the job's inputs are as this run sees them. Another run may have added some."""
        query = "SELECT name, digest FROM inputs WHERE job = ?"
        self._inputs |= found
        for name, digest in self._rows(query, self.fingerprint):
            if name not in self._inputs:
                self._inputs[name] = inputs.current(name)
            if self._inputs[name] != digest:
                self._is_mixed = True
                remark = f"the {name} changed while in use, so this run saves no more work"
                warnings.warn(f"{self.path}: {remark}", InputNote, stacklevel=3)
                return False
        return True

    def get(self, key: str) -> Any:
        """The value under `key`, or None."""
        query = "SELECT value FROM results WHERE job = ? AND key = ?"
        if self._is_mixed or not (rows := self._rows(query, self.fingerprint, key)):
            return None
        # Inputs are recorded before the work, so those that are read after it include all of its own.
        return None if self.has_inputs and not self._has_our_inputs({}) else json.loads(rows[0][0])

    def keys(self) -> list[str]:
        """Those of a job without inputs at one moment, in the order in which they were saved."""
        query = "SELECT key FROM results WHERE job = ? ORDER BY rowid"
        return [key for (key,) in self._rows(query, self.fingerprint)]

    def values_of(self, pattern: str) -> list[Any]:
        """The values of all jobs whose fingerprints match a `pattern` with ``*``."""
        query = "SELECT value FROM results WHERE job GLOB ? ORDER BY rowid"
        return [json.loads(value) for (value,) in self._rows(query, pattern)]

    def put(self, items: Iterable[tuple[str, Any]]) -> None:
        """Save all of `items` or, if the process is killed, none. A key that has a value keeps it."""
        if self._database is not None and not self._is_mixed:
            rows = [(self.fingerprint, key, json.dumps(value)) for key, value in items]
            with self._errors(), self._database:
                self._database.executemany("INSERT OR IGNORE INTO results VALUES (?, ?, ?)", rows)

    def _rows(self, query: str, *values: str) -> list[Any]:
        with self._errors():
            return self._database.execute(query, values).fetchall() if self._database else []

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(f"cannot use the store {self.path}: {error}") from None
