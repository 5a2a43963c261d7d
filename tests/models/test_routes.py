"""Routes depend on the instance and on counted work, and never on the clock."""

import json
import sys
import time
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.models import routes
from facetlab.models.instances import described
from facetlab.models.routes import ROUTES

COMMANDS = [
    "check|k-node-connected|--k|2|--graph|K7|--inequality|x(delta({0,1,2})) >= 3",
    "check|tsp|--graph|K12|--inequality|x(delta({0,1,2})) >= 2|--certificate|FILE",
    "check|tsp|--graph|K8|--inequality|x(delta({0,1})) >= 2|--method|oracle",
    "check|matching|--graph|K5|--inequality|x(E) <= 2|--certificate|FILE",
    "check|mixing|--rhs|1.4,2.6|--inequality|s + y[1] >= 1|--method|proof|--certificate|FILE",
    "check|stable-set|--graph|petersen|--inequality|x[0] <= 1|--explain",
    "lift|knapsack|--weights|3,3,3,6|--capacity|6|--inequality|x[0] + x[1] + x[2] <= 2",
    "solve|stable-set|--graph|petersen|--certificate|FILE",
    "solve|stable-set|--graph|C21|--maximize|1000000000000000 x(V) + x[0]",
    "solve|stable-set|--graph|C21|--maximize|10000000000 x(V) + x[0]",
    "solve|mixing|--rhs|1.4,2.6000000001",
    "hull|tsp|--graph|K6",
    "hull|matching|--graph|K5",
]


def without_timings(data):
    return {key: value for key, value in data.items() if not key.startswith("seconds")}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_fast_clock_changes_no_answer(command, cli, monkeypatch, tmp_path):
    path = tmp_path / "c.json"

    def answer():
        path.unlink(missing_ok=True)
        run = cli(*(path if word == "FILE" else word for word in command.split("|")), "--json")
        assert run.status in (0, 1), run.err
        return without_timings(run.data), path.exists() and json.loads(path.read_text())

    expected = answer()  # which also imports the modules that are patched now
    ours = [module for name, module in sys.modules.items() if name.startswith("facetlab.")]
    for name in ("monotonic", "perf_counter"):
        clock = getattr(time, name)
        for module in (m for m in [*ours, time] if vars(m).get(name) is clock):
            monkeypatch.setattr(module, name, lambda clock=clock: 1000 * clock())
    assert answer() == expected


def a_test_of_integers():
    m = fl.Model()
    m.integer("x", range(30), high=2)
    m.require(lambda x: sum(x.values()) != 1)
    return m


@pytest.mark.parametrize(
    ("make", "methods"),
    [
        (lambda: fl.TSP(nx.complete_graph(5)), ["enumeration", "certifying tree", "solver"]),
        (lambda: fl.TSP(nx.complete_graph(15)), ["certifying tree", "certifying tree", "solver"]),
        (lambda: fl.MixingSet(["1/2"]), ["exact minima"] * 3),
        (a_test_of_integers, ["solver", "none", "solver"]),
    ],
)
def test_the_routes_of_check(make, methods):
    points = described(make())
    assert [routes.route("check", points, method=m) for m in ("auto", "proof", "oracle")] == methods


def test_past_its_work_a_verdict_is_unknown_unless_the_user_allows_more(monkeypatch):
    monkeypatch.setattr(routes, "DEMANDED_WORK", 0)
    monkeypatch.setattr(routes, "SOLVER_WORK", 0)
    networks, cut = fl.KEdgeConnected(nx.complete_graph(6), 2), "x(delta({0,1,2})) >= 2"
    for method in ("proof", "oracle"):
        assert fl.check(networks, cut, method).verdict == "unknown"
        assert fl.check(networks, cut, method, time_limit=600).is_facet
        with fl.no_limits():
            assert fl.check(networks, cut, method).is_facet


def test_the_manual_shows_the_table_of_routes():
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8")
    rows = page.partition("| Question | Method | Condition |")[2].partition("\n\n")[0]
    shown = [line.split("|")[2:4] for line in rows.splitlines()[2:]]
    routes = [route for question in ROUTES.values() for route in question]
    assert shown == [[f" {route.method} ", f" {route.condition} "] for route in routes]
