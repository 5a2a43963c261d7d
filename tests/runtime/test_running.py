"""Signals, pipes, clusters, containers and the installer."""

import contextlib
import json
import os
import pty
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numba.core.serialize
import numpy as np
import psutil
import pytest

import facetlab as fl
from facetlab.polytopes import conversion
from facetlab.polytopes.hulls import plain_edges
from facetlab.runtime import limits, memory
from facetlab.solver.reductions import dual_ascent

ROOT = Path(__file__).parents[2]
FACETLAB = [sys.executable, "-m", "facetlab"]


def eventually(condition):
    """The deadline only keeps a failing test from hanging."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def ctrl_c_in_numba(monkeypatch):
    """Once called, presses Ctrl-C in the Python code with which numba wraps the next array or list."""
    plain, armed = numba.core.serialize._unpickled_memo, []

    class Memo(dict):
        def __getitem__(self, key):
            if armed:
                armed.clear()
                signal.raise_signal(signal.SIGINT)
            return plain[key]

    monkeypatch.setattr(numba.core.serialize, "_unpickled_memo", Memo())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: armed.append(True)
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler


def test_ctrl_c_inside_numba_is_a_keyboard_interrupt(ctrl_c_in_numba):
    from facetlab.polytopes.hulls import kernels

    incidence, sources = np.zeros((1, 2), np.int64), np.array([0])
    table = kernels.tabulate(incidence, 1, np.int8([1, -1]), sources, 0)
    edges = partial(kernels.crossing_edges, incidence, 0, *table, sources)
    assert edges().tolist() == [[0, 1]]
    ctrl_c_in_numba()
    with pytest.raises(KeyboardInterrupt):
        edges()


def test_ctrl_c_inside_numba_keeps_the_classes(cli, ctrl_c_in_numba, monkeypatch):
    command = ("hull", "cut", "--graph", "K6", "--json", "--method", "adjacency")
    monkeypatch.setattr(plain_edges, "LOADING_WORDS", 0)
    whole, perform, calls = cli(*command).data, conversion.perform, []

    def interrupted(face, task):
        calls.append(task)
        if len(calls) == 2:
            ctrl_c_in_numba()
        return perform(face, task)

    monkeypatch.setattr(conversion, "perform", interrupted)
    stopped = cli(*command)
    assert (stopped.status, stopped.data["complete"]) == (130, False)
    assert stopped.data["classes"]
    assert all(found in whole["classes"] for found in stopped.data["classes"])


def test_every_compiled_function_is_a_kernel():
    compiling = [
        p.name for p in (ROOT / "facetlab").rglob("*.py") if "njit" in p.read_text("utf-8")
    ]
    assert compiling == ["compiling.py"]


def test_compiled_dual_ascent_equals_the_plain_one(monkeypatch):
    arrays = np.array([0, 1, 1]), np.array([1, 2, 3]), np.array([5.0, 1, 2])
    monkeypatch.setattr(dual_ascent, "_COMPILED_FROM", 0)
    assert dual_ascent.dual_ascent(dual_ascent.Digraph(4, *arrays, 0, [2, 3])).bound == 8


def test_an_interrupt_that_other_code_has_wrapped_is_still_one(cli, tmp_path):
    code = "try:\n raise KeyboardInterrupt\nexcept BaseException as e:\n raise SystemError from e"
    (tmp_path / "mine.py").write_text(code)
    assert cli("enumerate", tmp_path / "mine.py").status == 130


def test_kernels_run_where_numba_can_keep_no_cache(tmp_path):
    """A file in the place of each folder stops root too, as permissions would not."""
    shutil.copytree(
        ROOT / "facetlab", tmp_path / "facetlab", ignore=shutil.ignore_patterns("__pycache__")
    )
    for folder in ("facetlab/polytopes/hulls/__pycache__", "facetlab/solver/__pycache__", "home"):
        (tmp_path / folder).touch()
    code = (
        "import numpy as np\n"
        "from facetlab.polytopes.hulls import kernels\n"
        "from facetlab.solver.reductions import dual_ascent\n"
        "dual_ascent._compiled()\n"
        "one = np.ones((1, 1), int)\n"
        "print(kernels.__file__, kernels._arranged(one, one[0], np.int8([1]), 1, 0)[1])"
    )
    environment = {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.stdout == f"{tmp_path}/facetlab/polytopes/hulls/kernels.py 1\n", run.stderr


# It keeps the interpreter's lock, as cddlib and SCIP do.
BUSY = """
import os
import facetlab as fl
def busy(graph):
    open(f"busy-{os.getpid()}", "w").close()
    sum(range(10**15))
conjecture = fl.Claim("", busy, fl.dimension_is(len))
"""


@contextlib.contextmanager
def ends_with_its_children(command, folder, ending):
    """Yields the process, then sends it the signal `ending`."""

    def is_gone(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    parent = psutil.Popen([*FACETLAB, *command.split()], cwd=folder, stderr=subprocess.DEVNULL)
    children = []
    try:
        yield parent
        children = parent.children(recursive=True)
        parent.send_signal(ending)
        eventually(lambda: all(map(is_gone, [parent, *children])))
    finally:
        for process in [parent, *children]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        parent.wait()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere they end once Python runs again")
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_their_parent(tmp_path, ending):
    (tmp_path / "c.py").write_text(BUSY)
    with ends_with_its_children("search c.py --jobs 2", tmp_path, ending):
        eventually(lambda: len([*tmp_path.glob("busy-*")]) == 2)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it ends once Python runs again")
def test_cddlib_ends_with_its_parent(cdd, tmp_path):
    def is_in_cddlib(process):
        return "_run(rows)" in process.cmdline()[-1] and any(
            "/cdd/" in part.path for part in process.memory_maps()
        )

    command = "hull tsp --graph K8 --engine cdd --no-symmetry"
    with ends_with_its_children(command, tmp_path, signal.SIGKILL) as parent:
        eventually(lambda: any(map(is_in_cddlib, parent.children())))


WRITERS = [
    "hull stable-set --graph C4 -o {0}/a.ine --latex {0}/a.tex --plot {0}/a.svg",
    "project examples/wedge.ine --onto x1 -o {0}/a.ine --latex {0}/a.tex",
    "check matching --graph K3 --inequality x(E)<=1 --certificate {0}/a.json --latex {0}/a.tex",
    "lift stable-set --graph K3 --inequality x[0]<=1 --latex {0}/a.tex",
    "classify stable-set --graph C4 --latex {0}/a.tex",
    "search examples/odd_cycles_suffice.py --jobs 1 --certificate {0}/a.json --latex {0}/a.tex",
    "audit mahjoub2017:thm-22:2 --max-nodes 4 --jobs 1 --latex {0}/a.tex",
    "separate matching --graph K3 --point examples/halves.txt --plot {0}/a.svg",
    "solve stable-set --graph C4 --plot {0}/a.svg",
    "compare spanning-tree --graph K3 --plot {0}/a.svg",
]


def with_files(command, folder):
    words = command.format(folder).split()
    return words, [Path(word) for word in words if word.startswith(str(folder))]


@contextlib.contextmanager
def nobody_reading(monkeypatch):
    with monkeypatch.context() as patch, contextlib.ExitStack() as streams:
        for name in ("stdout", "stderr"):
            reading, writing = os.pipe()
            os.close(reading)
            patch.setattr(sys, name, streams.enter_context(open(writing, "w", buffering=1)))
        yield


@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command.split()[0])
def test_a_closed_pipe_costs_no_file(cli, command, tmp_path, monkeypatch):
    words, files = with_files(command, tmp_path)
    with nobody_reading(monkeypatch):
        status = cli(*words).status
    assert (status, set(tmp_path.iterdir())) == (0, set(files))


def test_a_closed_pipe_keeps_the_status_and_outlasts_a_note(cli, tmp_path, monkeypatch):
    forged = (ROOT / "examples/certificate.json").read_text().replace('sha256": "', 'sha256": "0')
    (tmp_path / "forged.json").write_text(forged)
    with nobody_reading(monkeypatch):
        assert cli("verify", tmp_path / "forged.json").status == 1
        assert cli("convert", "examples/packing.lp", tmp_path / "a.ine").status == 0
    assert (tmp_path / "a.ine").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a full disk")
@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command.split()[0])
def test_a_failing_file_costs_neither_the_answer_nor_other_files(cli, command, tmp_path):
    words, (failing, *others) = with_files(command, tmp_path)
    failing.symlink_to("/dev/full")
    result = cli(*words, "--json")
    assert (result.status, f"cannot write {failing}" in result.err) == (2, True)
    assert result.data
    assert all(file.exists() for file in others)


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as running:
        yield running.scheduler_address


SIBLINGS = {
    "c.py": """
import sys
import facetlab as fl
from shapes import Stable
def dimension(problem):
    assert "--store" not in sys.argv or len(problem.nodes) == 3, "a worker has left this to the client"
    import tools.late
    return tools.late.dimension(problem)
conjecture = fl.Claim("", Stable, fl.dimension_is(dimension), fl.Graphs(3))
""",
    "shapes.py": "import facetlab as fl\nclass Stable(fl.StableSet):\n    pass",
    "tools/__init__.py": "",
    "tools/late.py": "def dimension(p):\n    from .plain import most\n    return min(len(p.nodes), most.N)",
    "tools/plain/most.py": "N = 3",
}


def test_a_cluster_gets_sibling_files_and_their_changes(cluster, tmp_path):
    def search():
        command = [*FACETLAB, "search", tmp_path / "c.py", "--scheduler", cluster, "--json"]
        run = subprocess.run([*command, "--store", tmp_path / "s"], capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        return [json.loads(run.stdout)[key] for key in ("status", "reused")]

    for name, text in SIBLINGS.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert search() == ["no-counterexample", 0]
    assert search() == ["no-counterexample", 7]
    (tmp_path / "tools/plain/most.py").write_text("N = 2  # too few")
    assert search() == ["refuted", 0]


def test_a_cluster_without_workers_is_named(cli, monkeypatch):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    monkeypatch.setattr(limits, "SECONDS_WITHOUT_WORKERS", 0)
    with LocalCluster(n_workers=0, protocol="tcp", **options) as empty:
        address = empty.scheduler_address
        result = cli("search", "examples/maximal_cliques.py", "--scheduler", address)
        assert (result.status, f"dask worker {address}" in result.err) == (3, True)

        def start_one(message, *_, **__):
            assert "has no workers" in str(message)
            threading.Thread(target=empty.scale, args=(1,)).start()

        claim = fl.Claim("", fl.StableSet, fl.dimension_is(lambda p: len(p.nodes)), fl.Graphs(2))
        monkeypatch.setattr(
            "facetlab.runtime.workers.warnings", type("Notes", (), {"warn": start_one})
        )
        with fl.no_limits():
            assert fl.search(claim, scheduler=address).cases == 3


@pytest.mark.parametrize(
    ("group", "root", "kind", "files"),
    [
        ("0::/a/b", "/", "cgroup2", {"a/b/memory.max": 1000, "a/memory.max": 5000}),
        ("0::/a/b", "/", "cgroup2", {"a/b/memory.max": "max", "a/memory.max": 1000}),
        ("0::/", "/", "cgroup2", {"memory.max": 5000, "memory.high": 1000}),
        ("5:cpu:/c\n4:memory:/a\n0::/", "/", "cgroup", {"a/memory.limit_in_bytes": 1000}),
        ("4:memory:/box/a", "/box", "cgroup", {"a/memory.limit_in_bytes": 1000}),
    ],
    ids=["v2", "v2-above", "v2-high", "v1", "v1-container"],
)
def test_the_memory_of_a_cgroup(tmp_path, group, root, kind, files):
    for name, size in (files | {"other/memory.max": 7, "c/memory.limit_in_bytes": 7}).items():
        (tmp_path / "the groups" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "the groups" / name).write_text(f"{size}\n")
    (tmp_path / "cgroup").write_text(f"{group}\n")
    mount = f"36 32 0:33 {root} {tmp_path}/the\\040groups rw shared:9 - {kind} cgroup rw\n"
    (tmp_path / "mountinfo").write_text(mount)
    assert memory.usable_bytes(tmp_path) == 1000
    assert memory.usable_bytes(tmp_path / "no cgroups") == psutil.virtual_memory().total


def test_the_default_memory_limit_is_half_of_what_is_usable(monkeypatch):
    monkeypatch.setattr(limits, "usable_bytes", lambda: 2 * 2**20)
    with pytest.raises(fl.LimitError, match="the limit is 1 MB"):
        fl.Cut(nx.complete_graph(7)).polytope().decompose("direct")
    with fl.budget(megabytes=100):
        limits.require_memory(50 * 2**20, "a hull")


@pytest.mark.parametrize("manager", ["apt-get", "brew"])
@pytest.mark.parametrize(
    ("user", "typed", "installs"),
    [(0, None, True), (1000, None, False), (1000, "\n", False), (1000, "y\n", True)],
)
def test_the_installer_asks_or_tells(tmp_path, manager, user, typed, installs):
    """The path holds only stand-ins, and pycddlib builds once the package manager has run."""
    done = shlex.quote(str(tmp_path / "done"))
    programs = {
        "bin/id": f"echo {user}",
        "bin/sudo": '"$@"',
        f"bin/{manager}": f'[ "$1" != install ] || {{ echo unpacking; : >{done}; }}',
        ".venv/bin/python": f'case "$*" in *cdd*) [ -e {done} ];; esac',
        "setup.cfg": "",
    }
    for name, text in programs.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    for name in ("sh", "cat", "cksum", "dirname"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    keyboard, terminal = pty.openpty()
    os.write(keyboard, (typed or "").encode())
    run = subprocess.run(
        [tmp_path / "scripts/install"],
        env={"PATH": str(tmp_path / "bin")},
        stdin=terminal if typed else subprocess.DEVNULL,
        stderr=terminal,
        stdout=subprocess.PIPE,
    )
    os.close(terminal)
    shown = ""
    with contextlib.suppress(OSError), open(keyboard, "rb", buffering=0) as screen:
        while part := screen.read(4096):
            shown += part.decode()
    assert (run.returncode, run.stdout, (tmp_path / "done").exists()) == (0, b"", installs)
    assert (f"{manager} install" in shown, "unpacking" in shown) == (True, installs)
