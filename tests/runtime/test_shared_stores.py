"""Runs that share a store, in any order and with any kill, and stores of hulls from earlier releases."""

import json
import random
import shutil
import sqlite3
import threading
from contextlib import closing, suppress
from itertools import product
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.polytopes import conversion
from facetlab.polytopes.hulls.races import finished
from facetlab.polytopes.symmetry import decomposition
from facetlab.runtime.store import Store

DATA = Path(__file__).parents[1] / "data"
CIRCULANT = nx.circulant_graph(8, [1, 4])


class Killed(BaseException):
    pass


def interleave(monkeypatch, runs, order):
    """Each letter of `order` lets that run go on to its next use of the store. Then all are killed."""
    turns = {name: threading.Semaphore(0) for name in runs}
    paused, over, ended, errors = threading.Semaphore(0), [], set(), []

    def wait():
        turns[threading.current_thread().name].acquire()
        if over:
            raise Killed

    def pausing(method):
        def step(*arguments):
            paused.release()
            wait()
            return method(*arguments)

        return step

    def main(name):
        try:
            with suppress(Killed):
                wait()
                runs[name]()
        except Exception as error:
            errors.append(error)
        ended.add(name)
        paused.release()

    with monkeypatch.context() as patch:
        for method in ("keys", "get", "put", "depend_on"):
            patch.setattr(Store, method, pausing(getattr(Store, method)))
        threads = [threading.Thread(target=main, args=[name], name=name) for name in runs]
        for thread in threads:
            thread.start()
        for name in order:
            if name not in ended:
                turns[name].release()
                paused.acquire()
        over.append(True)
        for thread in threads:
            turns[thread.name].release()
            thread.join()
    assert not errors


def hull(store=None, method="adjacency"):
    polytope = fl.StableSet(CIRCULANT).polytope("builtin")
    polytope.decompose(method, store=store)
    return polytope.facet_rows


@pytest.fixture
def _short_walks(monkeypatch):
    """The classes are then found by the tasks, and not before them."""
    monkeypatch.setattr(decomposition, "_STEPS", 1)


def test_two_hulls_in_many_orders_and_killed_at_any_step(monkeypatch, tmp_path):
    """One run meets more classes on its walk, as under a time limit, so their tasks find different news."""
    walk, rng = decomposition.Decomposition._walk, random.Random(0)

    def luckier(search):
        if threading.current_thread().name == "b":
            search.add_facets(finished(search.cone.facets_through(0)))
        return walk(search)

    def cyclic(store):
        polytope = fl.Polytope([(t, t**2, t**3) for t in (0, 1, 3, 4, 9, 11)], engine="builtin")
        polytope.decompose("adjacency", store=store)
        return len(polytope.facet_rows)

    monkeypatch.setattr(decomposition.Decomposition, "_walk", luckier)
    orders = ["a" * i + "b" * j + "a" * k for i, j, k in product((2, 3, 4), (4, 99), (0, 1, 3))]
    orders += ["".join(rng.choices("ab", k=rng.randint(4, 22))) for _ in range(12)]
    for number, order in enumerate(orders):
        store = tmp_path / str(number)
        interleave(monkeypatch, dict.fromkeys("ab", lambda s=store: cyclic(s)), order)
        assert cyclic(store) == 2 * 6 - 4, order


def released(store, change):
    """The sample of 0.2, whose one run was complete, with `change` applied to each list of classes."""
    shutil.copy(DATA / "store-1-classes.db", store)
    with closing(sqlite3.connect(store)) as database, database:
        for key, value in database.execute("SELECT key, value FROM results").fetchall():
            changed = json.dumps(change(json.loads(value)))
            database.execute("UPDATE results SET value = ? WHERE key = ?", (changed, key))
    return store


@pytest.mark.usefixtures("_short_walks")
@pytest.mark.parametrize(
    "change",
    [list, lambda rows: [], lambda rows: rows[:1], lambda rows: [[9, *row[1:]] for row in rows]],
    ids=["whole", "all lost", "some lost", "no facets"],
)
def test_a_complete_hull_of_an_earlier_release_is_not_believed(tmp_path, change):
    assert hull(released(tmp_path / "s", change)) == hull(method="direct")


def test_an_earlier_release_that_writes_later_takes_nothing_away(tmp_path, monkeypatch):
    expected = hull(store := released(tmp_path / "s", list))
    with closing(sqlite3.connect(store)) as database, database:
        database.execute("UPDATE results SET value = '[]' WHERE job LIKE 'classes %'")
    monkeypatch.setattr(conversion, "perform", lambda *_: pytest.fail("the store has it all"))
    assert hull(store) == expected == hull(method="direct")


@pytest.mark.parametrize(
    ("sample", "problem"),
    [("hull", fl.Cut(nx.complete_graph(7))), ("classes", fl.StableSet(CIRCULANT))],
    ids=["0.1", "0.2"],
)
def test_the_classes_of_an_earlier_release_are_reused_and_kept(
    tmp_path, monkeypatch, sample, problem
):
    def entries():
        with closing(sqlite3.connect(store)) as database:
            return set(database.execute("SELECT * FROM results"))

    store = shutil.copy(DATA / f"store-1-{sample}.db", tmp_path)
    before, expected = entries(), problem.polytope().decompose()
    with monkeypatch.context() as patch:
        patch.setattr(decomposition.Decomposition, "finish", lambda *_: None)
        assert problem.polytope().decompose("adjacency", store=store) == expected
    assert problem.polytope().decompose("adjacency", store=store) == expected
    assert before < entries()


@pytest.mark.filterwarnings("ignore::facetlab.InputNote")
def test_two_searches_with_different_data_never_use_each_others_work(monkeypatch, tmp_path):
    """Each run has a folder of its own, with a file of the same name."""
    seen = {}

    def run(name, store):
        with Store(store, "job", has_inputs=True) as saved:
            for key in "12":
                if (value := saved.get(key)) is None:
                    saved.depend_on({"file n": name})
                    saved.put([(key, value := name)])
                seen.setdefault(name, set()).add(value)

    monkeypatch.setattr("facetlab.runtime.inputs.modules", dict)
    monkeypatch.setattr(
        "facetlab.runtime.inputs.current", lambda _: threading.current_thread().name
    )
    rng = random.Random(0)
    for number in range(25):
        runs = {name: lambda n=name, s=tmp_path / str(number): run(n, s) for name in "ab"}
        interleave(monkeypatch, runs, rng.choices("ab", k=rng.randint(4, 16)))
        interleave(monkeypatch, runs, "a" * 9 + "b" * 9)
    assert seen == {"a": {"a"}, "b": {"b"}}
