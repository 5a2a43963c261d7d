import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.formats.user_files import read_conjecture
from facetlab.runtime.store import Store

ROOT = Path(__file__).parents[3]
FALSE, TRUE = (ROOT / "examples" / name for name in ("odd_cycles_suffice.py", "maximal_cliques.py"))


def test_examples_with_one_worker_and_two(cli, tmp_path):
    reports = {}
    for file in (FALSE, TRUE):
        reports[file] = cli("search", file, "--jobs", 1, "--json").data
        assert cli("search", file, "--jobs", 2, "--json").data == reports[file]
    found = reports[FALSE]["counterexample"]
    assert (found["graph"], found["inequality"]) == (
        "0-1,0-2,0-3,1-2,1-3,2-3",
        "x[0] + x[1] + x[2] + x[3] <= 1",
    )
    assert fl.verify(found["certificate"])
    cliques = sum(len(list(nx.enumerate_all_cliques(g))) for g in fl.Graphs(6, connected=True))
    assert (reports[TRUE]["status"], reports[TRUE]["cases"]) == ("no-counterexample", cliques)


@pytest.mark.parametrize(
    ("filters", "count"),  # from the OEIS, for 6 nodes
    [
        ({}, 156),
        ({"connected": True}, 112),
        ({"node_connectivity": 2}, 56),
        ({"node_connectivity": 3}, 17),
        ({"edge_connectivity": 2}, 60),
        ({"bipartite": True}, 35),
        ({"planar": True}, 142),
        ({"series_parallel": True, "node_connectivity": 2}, 15),
        ({"max_independence": 2}, 38),
        ({"trees": True}, 6),
    ],
)
def test_filters(filters, count):
    assert len(list(fl.Graphs(6, min_nodes=6, **filters))) == count


def test_large_counterexamples_shrink(cli, tmp_path):
    (tmp_path / "list.g6").write_bytes(
        b"".join(map(nx.to_graph6_bytes, [nx.path_graph(9), nx.wheel_graph(8)]))
    )
    listed = cli("search", FALSE, "--graphs", tmp_path / "list.g6", "--jobs", 1, "--json").data
    assert (listed["cases"], listed["counterexample"]["graph"]) == (2, "0-1,0-2,0-3,1-2,1-3,2-3")
    sampled = replace(read_conjecture(FALSE), graphs=fl.Graphs(3, random_graphs=20, random_nodes=8))
    assert nx.is_isomorphic(
        fl.search(sampled, jobs=1).counterexample.problem.graph, nx.complete_graph(4)
    )


def test_a_dimension_formula_and_a_hypothesis_that_nothing_meets():
    trees = fl.Claim(
        "",
        fl.SpanningTree,
        fl.dimension_is(lambda p: len(p.edges) - 1),
        fl.Graphs(5, node_connectivity=2),
    )
    assert fl.search(trees, jobs=1).status == "no-counterexample"
    assert (
        fl.search(replace(trees, graphs=fl.Graphs(5, edge_connectivity=2)), jobs=1).status
        == "refuted"
    )
    assert "Warning" in str(fl.search(replace(trees, assumes=lambda p: False), jobs=1))


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_names_its_line_and_instance(cli, tmp_path, jobs):
    broken = TRUE.read_text().replace("    return not", "    1 / (len(clique) - 3)\n    return not")
    (tmp_path / "c.py").write_text(broken)
    result = cli("search", tmp_path / "c.py", "--jobs", jobs)
    assert result.status == 2
    assert (
        "line 12: ZeroDivisionError: division by zero, on stable-set --graph 0-1,0-2,1-2"
        in result.err
    )


def test_a_problem_of_ones_own_reaches_the_workers(cli, tmp_path):
    claim = "conjecture = fl.Claim('', ConnectedMatching, fl.valid(Star), fl.Graphs(4))"
    (tmp_path / "c.py").write_text((ROOT / "examples/connected_matching.py").read_text() + claim)
    assert cli("search", tmp_path / "c.py", "--jobs", 2, "--json").data["cases"] == 1 + 4 + 12 + 44


def saved(store):
    with suppress(sqlite3.Error), closing(sqlite3.connect(store)) as database:
        return database.execute("SELECT count(*) FROM results").fetchone()[0]
    return 0


def test_a_killed_run_resumes_and_a_change_is_noticed(cli, tmp_path):
    file, store, hang = tmp_path / "c.py", tmp_path / "it's; work.db", tmp_path / "hang"
    waiting = f"    while len(clique) == 5 and os.path.exists({str(hang)!r}):\n        pass\n    return not"
    file.write_text("import os\n" + TRUE.read_text().replace("    return not", waiting))
    hang.touch()
    command = ["search", file, "--jobs", 1, "--store", store]
    with subprocess.Popen([sys.executable, "-m", "facetlab", *map(str, command)]) as process:
        while process.poll() is None and (not store.exists() or saved(store) < 28):
            time.sleep(0.05)
        process.send_signal(signal.SIGKILL)
    hang.unlink()
    kept, whole = saved(store), cli("search", TRUE, "--jobs", 1, "--json").data
    assert cli(*command, "--json").data == whole | {"reused": kept}
    file.write_text("# a comment\n" + file.read_text())
    assert cli(*command, "--json").data == whole | {"reused": 143}
    file.write_text(file.read_text().replace("return not", "return"))
    changed = cli(*command, "--json").data
    assert (changed["status"], changed["changed"], changed["reused"]) == ("refuted", True, 0)
    assert saved(store) == 143


def test_a_change_in_a_helper_or_a_constant_is_noticed(tmp_path):
    def claim(limit):
        def rows(problem):
            return [problem.x(problem.nodes) <= limit]

        return fl.Claim("", fl.StableSet, fl.valid(rows), fl.Graphs(3))

    statuses = [fl.search(claim(limit), jobs=1, store=tmp_path / "s").status for limit in (3, 2, 3)]
    assert statuses == ["no-counterexample", "refuted", "no-counterexample"]


def test_other_files_are_not_taken_for_stores(cli, tmp_path):
    (tmp_path / "notes").write_text("my notes, which are not a database" * 9)
    with closing(sqlite3.connect(tmp_path / "other")) as database:
        database.execute("CREATE TABLE mine (a)")
    for name in ("notes", "other"):
        before = (tmp_path / name).read_bytes()
        assert cli("search", FALSE, "--jobs", 1, "--store", tmp_path / name).status == 2
        assert (tmp_path / name).read_bytes() == before


def test_a_released_store_still_opens(tmp_path):
    shutil.copy(ROOT / "tests/data/store-1.db", tmp_path / "s")
    with Store(tmp_path / "s", "sample") as store:
        assert store.get("[[0, 1], [(0, 1)]]") == [3, 0, 0]


def test_a_cluster_survives_the_death_of_a_worker(cli, tmp_path):
    from distributed import LocalCluster

    died = tmp_path / "died"
    dying = (
        f"    if len(clique) == 4 and not os.path.exists({str(died)!r}):\n"
        f"        open({str(died)!r}, 'w').close()\n"
        "        os.kill(os.getpid(), 9)\n    return not"
    )
    (tmp_path / "c.py").write_text(
        "import os\n" + TRUE.read_text().replace("    return not", dying)
    )
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster:
        remote = ["--scheduler", cluster.scheduler_address, "--json"]
        report = cli("search", tmp_path / "c.py", *remote).data
        audited = cli("audit", "mahjoub2017:thm-22:2", *remote).data
    assert died.exists()
    assert report == cli("search", TRUE, "--jobs", 1, "--json").data
    assert audited == cli("audit", "mahjoub2017:thm-22:2", "--jobs", 1, "--json").data
