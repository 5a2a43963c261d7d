"""What a command imports, how it helps, and how it reports on long work."""

import ast
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

import facetlab as fl


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], text=True, check=True, **options)


@pytest.mark.parametrize(
    ("command", "absent"),
    [
        ("--help", "numpy click networkx"),
        ("hull tsp --graph K6", "numba sympy matplotlib igraph facetlab.solver"),
        ("check cut --graph K5 --inequality x(E)<=6", "numba sympy matplotlib facetlab.solver"),
        ("check k-node-connected --k 2 --graph K5 --inequality x(E)>=5", "numba matplotlib igraph"),
        ("hull examples/forests.py --graph K4", "numba matplotlib igraph"),
    ],
)
def test_small_commands_leave_heavy_packages_alone(command, absent):
    code = f"import sys, facetlab.cli.app as app; assert not app.run({command.split()}); print(*sys.modules)"
    loaded = python(code, capture_output=True).stdout.splitlines()[-1].split()
    assert "facetlab" in loaded
    assert set(absent.split()).isdisjoint(loaded)


def test_a_public_name_can_be_the_first_to_be_imported():
    stub = ast.parse(Path(fl.__file__).with_suffix(".pyi").read_text("utf-8"))
    homes = [node.module for node in stub.body if isinstance(node, ast.ImportFrom)]
    python(
        "import sys, importlib\n"
        f"for home in {homes[::3]}:\n"
        "    for key in [key for key in sys.modules if key.startswith('facetlab')]: del sys.modules[key]\n"
        "    importlib.import_module('facetlab.' + home)",
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},
    )


def test_help_shows_a_problems_options_only_where_they_apply(cli):
    assert "--hops" in cli("hull", "hop-constrained", "--help").out
    assert "--hops" not in cli("hull", "tsp", "--help").out
    assert "--graph TEXT" not in cli("hull", "knapsack", "--help").out
    assert "For hop-constrained." in " ".join(cli("hull", "--help").out.split()).replace("- ", "-")
    assert "Did you mean 'hull'?" in cli("hul").err


SLOW = """import time, facetlab as fl
def problem():
    for _ in range({}): time.sleep(0.1)
    m = fl.Model()
    m.binary("x", range(2))
    return m
"""


def test_a_terminal_sees_the_elapsed_time_of_any_long_step(tmp_path):
    (file := tmp_path / "slow.py").write_text(SLOW.format(15))
    reader, writer = pty.openpty()
    command = [sys.executable, "-m", "facetlab", "classify", file]
    out = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=writer, text=True, check=True
    ).stdout
    shown = os.read(reader, 10**5).decode()
    os.close(reader), os.close(writer)
    assert "elapsed  classify" in shown
    assert "elapsed" not in out


def test_the_time_limit_covers_a_model_that_never_returns(cli, tmp_path):
    (file := tmp_path / "stuck.py").write_text(SLOW.format(10**6))
    result = cli("hull", file, "--time-limit", 0.1)
    assert (result.status, "time limit" in result.err) == (3, True)
