"""Finished work in SQLite, so that a killed run resumes. Format version 1."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from facetlab.errors import InputError

VERSION = 1
_APPLICATION_ID = 0x46414354


class Store:
    """JSON values by key, for the job with this `fingerprint`. Those of other jobs are kept apart.

    Without a `path` it remembers nothing. `has_other_jobs` tells that the file holds work for
    other fingerprints and none for this one.
    """

    def __init__(self, path: str | os.PathLike[str] | None, fingerprint: str = "") -> None:
        self.path, self.fingerprint = path, fingerprint
        self.has_other_jobs = False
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
        ours = one("SELECT EXISTS (SELECT 1 FROM results WHERE job = ?)", self.fingerprint)
        self.has_other_jobs = not ours and bool(one("SELECT EXISTS (SELECT 1 FROM results)"))

    def get(self, key: str) -> Any:
        """The value under `key`, or None."""
        if self._database is None:
            return None
        with self._errors():
            query = "SELECT value FROM results WHERE job = ? AND key = ?"
            found = self._database.execute(query, (self.fingerprint, key)).fetchone()
        return found and json.loads(found[0])

    def put(self, items: Iterable[tuple[str, Any]]) -> None:
        """Save all of `items` or, if the process is killed, none."""
        if self._database is not None:
            rows = [(self.fingerprint, key, json.dumps(value)) for key, value in items]
            with self._errors(), self._database:
                self._database.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", rows)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(f"cannot use the store {self.path}: {error}") from None
