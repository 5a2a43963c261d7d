"""A store reuses work only while all that the conjecture has used is unchanged."""

import importlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import facetlab as fl
from facetlab.runtime.store import Store

ROOT = Path(__file__).parents[2]
# On the 7 graphs with at most 3 nodes, this is true if most() is 3 and false if it is 2.
CLAIM = """
import facetlab as fl
dimension = fl.dimension_is(lambda problem: min(len(problem.nodes), most()))
conjecture = fl.Claim("", fl.StableSet, dimension, fl.Graphs(3))
"""
FRESH, REUSED, REFUTED = ("no-counterexample", 0), ("no-counterexample", 7), ("refuted", 0)


def write(folder, files, size):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace("SIZE", str(size)))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A user's folder. Python's own cache would miss an edit within the second, so it is off."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    yield tmp_path
    restart()


def restart():
    for name in [name for name in sys.modules if name.startswith("hunch")]:
        del sys.modules[name]
    importlib.invalidate_caches()


def cell(code):
    """The claim, defined as in a notebook: in no file."""
    scope = {"__name__": "__main__"}
    exec(code + CLAIM, scope)
    return scope["conjecture"]


def search(claim, jobs=1):
    report = fl.search(claim, jobs=jobs, store="store")
    return report.status, report.reused


IN_MEMORY = {
    "method": "class A:\n def get(self): return SIZE\na = A()\nmost = lambda: a.get()",
    "inherited": "class A:\n def get(self): return SIZE\nclass B(A): pass\nmost = B().get",
    "nested": (
        "from types import SimpleNamespace\nclass A:\n def __call__(self): return SIZE\n"
        "a = SimpleNamespace(b={A()})\nmost = lambda: [*a.b][0]()"
    ),
    "held function": (
        "from collections import deque\ndef f(): return SIZE\na = deque([f])\nmost = lambda: a[0]()"
    ),
    "named tuple": (
        "from typing import NamedTuple\nclass A(NamedTuple):\n n: int\n"
        " def get(self): return SIZE\na = A(1)\nmost = lambda: a.get()"
    ),
    "enum": (
        "import enum\nclass A(enum.IntEnum):\n ONE = 1\n def get(self): return SIZE\n"
        "a = A.ONE\nmost = lambda: a.get()"
    ),
    "dataclass": (
        "import abc, dataclasses, functools\n@dataclasses.dataclass\nclass A(abc.ABC):\n n: int = 0\n"
        " @functools.cached_property\n def size(self): return SIZE\nmost = lambda: A().size"
    ),
    "attribute": "def most(): return most.size\nmost.size = SIZE",
    "shared": "a, b = [2], [3]\nc = [a, b, (a, b)[SIZE - 2]]\nmost = lambda: c[2][0]",
    "cycle": (
        "class A:\n def get(self): return SIZE\na = A()\na.friends = {a, 'x'}\nmost = lambda: a.get()"
    ),
}


@pytest.mark.parametrize("code", IN_MEMORY.values(), ids=IN_MEMORY)
def test_a_change_in_a_notebook(folder, code):
    outcomes = [search(cell(code.replace("SIZE", size))) for size in "3323"]
    assert outcomes == [FRESH, REUSED, REFUTED, REUSED]


COMPUTED = "from importlib import import_module\nmost = lambda: import_module('hun' + 'ch').N"
IN_FILES = {
    "import": ("def most():\n import hunch\n return hunch.N", {"hunch.py": "N = SIZE"}),
    "package": (
        "def most():\n from hunch.a import get\n return get()",
        {"hunch/a.py": "def get():\n from . import b\n return b.N", "hunch/b.py": "N = SIZE"},
    ),
    "computed name": (COMPUTED, {"hunch.py": "N = SIZE"}),
    "run by path": (
        "import runpy\nmost = lambda: runpy.run_path('a.py')['N']",
        {"a.py": "N = SIZE"},
    ),
    "data": ("from pathlib import Path\nmost = lambda: int(Path('n').read_text())", {"n": "SIZE"}),
    "data of a module": (
        COMPUTED,
        {"hunch.py": "import numpy\nN = int(numpy.loadtxt('n'))", "n": "SIZE"},
    ),
}


@pytest.mark.parametrize(
    ("case", "jobs"), [*((case, 1) for case in IN_FILES), ("data of a module", 2)]
)
def test_a_change_in_a_file(folder, case, jobs):
    code, files = IN_FILES[case]
    for size, outcome in [(3, FRESH), (3, REUSED), (2, REFUTED), (3, REUSED)]:
        write(folder, files, size)
        restart()
        assert search(cell(code), jobs if outcome == FRESH else 1) == outcome


def test_a_module_that_only_a_worker_has_imported(folder):
    write(folder, {"hunch.py": "N = SIZE"}, 3)
    assert (search(cell(COMPUTED), jobs=2), "hunch" in sys.modules) == (FRESH, False)
    assert search(cell(COMPUTED)) == REUSED
    write(folder, {"hunch.py": "N = SIZE"}, 2)
    assert search(cell(COMPUTED)) == REFUTED


@pytest.mark.parametrize("case", ["import", "computed name"])
def test_old_code_in_memory_does_not_answer_for_the_new_file(folder, case):
    code, files = IN_FILES[case]
    write(folder, files, 3)
    assert search(cell(code)) == FRESH
    write(folder, files, 2)
    assert search(cell(code)) == FRESH
    importlib.reload(sys.modules["hunch"])
    assert search(cell(code)) == REFUTED


def test_data_behind_a_cache(folder):
    claim = cell(
        "import functools, pathlib\n@functools.cache\n"
        "def most(): return int(pathlib.Path('n').read_text())"
    )
    for size, outcome in [(3, FRESH), (3, REUSED), (2, REFUTED)]:
        write(folder, {"n": "SIZE"}, size)
        assert search(claim) == outcome


def test_a_file_that_appears_counts_and_a_log_does_not(folder):
    claim = cell(
        "def most():\n with open('log', 'a') as log: log.write('.')\n"
        " try:\n  with open('n') as file: return int(file.read())\n except OSError: return 3"
    )
    assert [search(claim), search(claim)] == [FRESH, REUSED]
    write(folder, {"n": "SIZE"}, 2)
    assert search(claim) == REFUTED


def test_work_after_a_file_has_changed_is_not_saved(folder):
    claim = cell(
        "from pathlib import Path\ndef most():\n"
        " n = int(Path('n').read_text())\n Path('n').write_text('3')\n return n"
    )
    write(folder, {"n": "SIZE"}, 2)
    with pytest.warns(fl.InputNote, match="the file n changed"):
        assert search(claim) == FRESH
    write(folder, {"n": "SIZE"}, 2)
    with pytest.warns(fl.InputNote):
        assert search(claim) == ("no-counterexample", 1)


def test_the_choice_of_the_oracle_counts_and_the_range_does_not(folder):
    claim = cell("most = lambda: 3")
    assert search(replace(claim, graphs=fl.Graphs(2))) == FRESH
    assert search(claim) == ("no-counterexample", 3)
    assert search(replace(claim, oracle_above=9)) == FRESH


@pytest.mark.parametrize(
    "command",
    ["c.py", "-m facetlab search c.py --store store --jobs 1 --json"],
    ids=["script", "cli"],
)
def test_separate_runs_and_a_copy_of_the_folder(folder, command):
    def run(place, seed):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        out = subprocess.check_output(
            [sys.executable, *command.split()], cwd=place, env=environment
        )
        return json.loads(out)["status"], json.loads(out)["reused"]

    code = (
        "import importlib, json, types\nwords = types.SimpleNamespace(all=set('abcdef'))\n"
        f"most = lambda: words and importlib.import_module('hunch').N\n{CLAIM}\n"
        "if __name__ == '__main__':\n"
        " print(json.dumps(fl.search(conjecture, jobs=1, store='store').to_json()))"
    )
    write(folder / "first", {"c.py": code, "hunch.py": "N = SIZE"}, 3)
    assert run(folder / "first", "1") == FRESH
    shutil.copytree(folder / "first", folder / "second")
    assert run(folder / "second", "2") == REUSED
    write(folder / "second", {"hunch.py": "N = SIZE"}, 2)
    assert run(folder / "second", "2") == REFUTED


def test_a_released_store_keeps_its_work_and_its_format(folder):
    shutil.copy(ROOT / "tests/data/store-1.db", "store")
    assert fl.search(cell("most = lambda: 3"), jobs=1, store="store").changed
    assert search(cell("most = lambda: 3")) == REUSED
    with Store("store", "sample") as store:
        assert store.get("[[0, 1], [(0, 1)]]") == [3, 0, 0]
    with closing(sqlite3.connect("store")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
