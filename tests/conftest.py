import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from facetlab.cli.app import run
from facetlab.polytopes.hulls import cdd_engine

ROOT = Path(__file__).parents[1]


@pytest.fixture
def cdd():
    if not cdd_engine.available():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pycddlib is not installed")
    return "cdd"


@pytest.fixture(params=["builtin", "cdd"])
def engine(request):
    return request.getfixturevalue("cdd") if request.param == "cdd" else "builtin"


@pytest.fixture
def shared():
    """The folder of public data and reference values, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command in this process, from the project's root."""
    monkeypatch.chdir(ROOT)

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        data = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(status=status, out=out, err=err, data=data)

    return call
