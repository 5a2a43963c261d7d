import shlex
import signal
import subprocess
import sys
import time

import pytest

from facetlab.polytopes.hulls import cdd_engine


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("hull tps --graph K4", 2, "did you mean tsp"),
        ("hull tsp", 2, "needs --graph"),
        ("hull tsp --graph K4 --k 2", 2, "does not take --k"),
        ("hull tsp --graph Q4", 2, "unknown graph"),
        ("hull tsp --graph C2", 2, "least size is 3"),
        ("hull tsp --graph g6:!", 2, "graph6"),
        ("hull tsp --graph 0-0", 2, "loop"),
        ("hull tsp --graph 0-1,1-0", 2, "twice"),
        ("hull tsp --graph 0-1,1-", 2, "expected a node"),
        ("hull tsp --graph 0>1", 2, "directed"),
        ("hull tsp --graph missing.csv", 2, "cannot read missing.csv"),
        ("hull missing.ine", 2, "cannot read missing.ine"),
        ("hull tsp --graph K4 -o out.doc", 2, "must end in"),
        ("hull tsp --graph K4 -o no/such/out.ine", 2, "folder does not exist"),
        ("hull tsp --graph K4 --engine qhull", 2, "qhull"),
        ("hull linear-ordering --graph C4", 2, "complete graph"),
        ("hull k-edge-connected --graph K4 --k 0", 2, "at least 1"),
        ("hull k-edge-connected --graph K4 --k two", 2, "not a number"),
        ("hull vertex-separator --graph P4 --terminals 0,1", 2, "0 and 1 are adjacent"),
        ("hull vertex-separator --graph P4 --terminals 0,9", 2, "unknown node 9"),
        ("hull generalized-branch-vertices --graph K3 --clusters 0;1", 2, "node 2 is in 0"),
        ("hull hop-constrained --graph K4 --k 2 --hops 2 --demands 0-0", 2, "different nodes"),
        ("check tsp --graph C4 --inequality x[0,2]>=0", 2, "unknown variable x[0,2]"),
        ("check tsp --graph C4", 2, "--inequality"),
        ("enumerate tsp --graph K15 --count", 3, "105 variables"),
        ("enumerate k-node-connected --graph K12 --k 2 --count", 3, "2^66"),
        ("enumerate k-node-connected --graph K30 --k 12 --count", 3, "operations"),
        ("enumerate cut --graph K99999999", 3, "nodes and edges"),
        ("hull k-node-connected --graph K8 --k 2", 3, "Try check"),
    ],
)
def test_one_line_names_the_cause(cli, command, status, cause):
    result = cli(*shlex.split(command))
    assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)
    assert cause in result.err


@pytest.mark.parametrize("command", ["enumerate", "hull", "check --inequality x(E)>=1"])
def test_k_too_large_says_empty(cli, command):
    result = cli(*command.split(), "k-node-connected", "--graph", "K4", "--k", 4)
    assert result.status == 0
    assert "polytope is empty" in result.out


def test_json_of_check_and_enumerate(cli):
    knapsack = ["knapsack", "--weights", "1/2,1", "--capacity", "1", "--json"]
    verdict = cli("check", *knapsack, "--inequality", "1.5 x[0] <= 2").data
    keys = ("verdict", "dimension", "face_dimension", "proof", "best_rhs")
    assert [verdict[key] for key in keys] == ["slack", 2, -1, "exact", "3/2"]
    assert cli("enumerate", *knapsack).data["points"] == [[0, 0], [1, 0], [0, 1]]
    assert cli("enumerate", *knapsack, "--count").data == {"count": 3}


def test_hull_through_a_file(cli, tmp_path):
    file = tmp_path / "trees.ine"
    first = cli("hull", "spanning-tree", "--graph", "K4", "--no-symmetry", "-o", file, "--json")
    second = cli("hull", file, "--json")
    for hull in (first.data, second.data):
        assert (hull["vertex_count"], hull["facet_count"], hull["class_count"]) == (16, 16, 16)


def test_without_pycddlib(cli, monkeypatch):
    monkeypatch.setattr(cdd_engine, "available", lambda: False)
    monkeypatch.setattr(cdd_engine, "_run", None)
    assert cli("hull", "cut", "--graph", "K4", "--json").data["facet_count"] == 16
    assert "needs pycddlib" in cli("hull", "cut", "--graph", "K4", "--engine", "cdd").err


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("def (", "line 2"),
        ("x = 1", "defines 0 models or subclasses"),
        ("class P(fl.StableSet):\n def truth_table(self, x):\n  1 / 0", "line 4: ZeroDivision"),
    ],
)
def test_errors_in_a_users_file(cli, tmp_path, code, cause):
    (tmp_path / "mine.py").write_text(f"import facetlab as fl\n{code}\n")
    result = cli("enumerate", tmp_path / "mine.py", "--graph", "K3")
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert cause in result.err


def test_ctrl_c_stops_a_hull_and_leaves_no_file(engine, tmp_path):
    """The run would take hours, so ending at all shows that the signal got through."""
    ready = tmp_path / "ready"
    (tmp_path / "slow.py").write_text(
        "import facetlab as fl\nproblem = fl.TSP(fl.read_graph('K8'))\n"
        f"open({str(ready)!r}, 'w').close()\n"
    )
    command = f"-m facetlab hull slow.py --engine {engine} --no-limit --no-symmetry -o out.ine"
    with subprocess.Popen(
        [sys.executable, *command.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not ready.exists() and process.poll() is None:
            time.sleep(0.05)
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(120) == 130
        finally:
            process.kill()
        assert b"Traceback" not in process.stderr.read()
    assert {path.name for path in tmp_path.iterdir()} == {"ready", "slow.py"}
