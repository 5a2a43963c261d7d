"""Programs whose integer variables lack bounds: every solve ends, with the right status."""

import random
from itertools import product

import numpy as np
import pytest

import facetlab as fl
from facetlab.polytopes.mixed import rational_tree
from facetlab.solver import programs

FREE = (None, None)


def program(names, rows, objective="0", continuous=""):
    return fl.IntegerProgram(dict.fromkeys(names, FREE), rows, continuous, objective)


KNOWN = [
    (program("pq", ["4 p - 9 q >= -7", "4 p - q >= -6"], "4 p - 9 q"), "optimal", -7),
    (program("pqr", ["p + q = 2 r", "p - q >= 1", "p - q <= 1"]), "infeasible", None),
    (program("pqrs", ["p + q = 2 r", "p - q = 2 s + 1"], "p"), "infeasible", None),
    (program("pq", ["1009 p - 997 q = 1"], "p"), "unbounded", None),
    (program("pqz", ["6 p + 9 q + z = 5", "z >= 0"], "z", "z"), "optimal", 2),
    (program("pqz", ["6 p + 9 q + z = 5", "z >= 0", "z <= 1"], "p", "z"), "infeasible", None),
    (program("pq", ["100003 p - 99991 q = 1", "p >= 0"], "p"), "optimal", pow(100003, -1, 99991)),
    (program("pq", ["100003 p - 99991 q >= 1", "100003 p - 99991 q <= 1"], "q"), "unbounded", None),
]


@pytest.mark.parametrize("first_entries", [programs._FIRST_ENTRIES, 0])
@pytest.mark.parametrize(("instance", "status", "objective"), KNOWN)
def test_known_answers_whoever_goes_first(instance, status, objective, first_entries, monkeypatch):
    monkeypatch.setattr(programs, "_FIRST_ENTRIES", first_entries)
    result = fl.solve(instance)
    assert (result.status, result.objective) == (status, objective)


def test_a_thin_slanted_region_takes_few_nodes():
    strips = {"8 p - 9 q + 2 r + 8 s - 4 z": (-6, -5), "3 p - 4 q - 6 r + s - 5 z": (-3, -1)}
    rows = [f"{lhs} >= {low}" for lhs, (low, _) in strips.items()]
    rows += [f"{lhs} <= {high}" for lhs, (_, high) in strips.items()]
    rows += ["71 p - 43 q - 37 r - 59 s - 41 z = -6", "s >= 0"]
    instance = program("pqrsz", rows, "11 p - 13 q - 4 r + 9 s - 9 z", "z")
    result = fl.solve(instance)
    assert result.proof == "exact"
    assert result.nodes < 500
    assert instance.contains(result.solution)
    assert fl.check(instance, instance.objective() >= result.objective).verdict != "invalid"


@pytest.mark.parametrize("nodes_on_variables", [0, rational_tree._NODES_ON_VARIABLES])
def test_a_disguised_bounded_program_keeps_its_optimum(nodes_on_variables, monkeypatch):
    """Two more integers that are free or one-sided, and a unimodular substitution, change nothing."""
    monkeypatch.setattr(rational_tree, "_NODES_ON_VARIABLES", nodes_on_variables)
    statuses = set()
    for seed in range(60):
        rng = random.Random(seed)
        matrix = [[rng.randint(-5, 5), rng.randint(-5, 5), 0, 0] for _ in range(3)]
        sides = [rng.randint(-6, 3) for _ in matrix]
        matrix += [[1, 0, 0, 0], [-1, 0, 0, 0], [0, 1, 0, 0], [0, -1, 0, 0]]
        sides += [-3] * 4
        costs = np.array([rng.randint(-5, 5), rng.randint(-5, 5), 0, 0])
        box = (np.array([*point, 0, 0]) for point in product(range(-3, 4), repeat=2))
        values = [costs @ y for y in box if (np.array(matrix) @ y >= sides).all()]

        for _ in range(rng.randint(0, 2)):  # a large third coordinate satisfies these
            matrix.append([rng.randint(-5, 5), rng.randint(-5, 5), 7, rng.randint(-5, 5)])
            sides.append(rng.randint(-9, 9))
        substitution = np.eye(4, dtype=int)
        for _ in range(8):
            i, j = rng.sample(range(4), 2)
            substitution[i] += rng.randint(-2, 2) * substitution[j]

        def text(row, substitution=substitution):
            return " ".join(f"{a:+} {name}" for a, name in zip(row @ substitution, "pqrs"))

        rows = [f"{text(np.array(row))} >= {side}" for row, side in zip(matrix, sides)]
        instance = program("pqrs", rows, text(costs))
        result = fl.solve(instance)
        assert (result.objective, result.proof) == (min(values, default=None), "exact"), seed
        assert result.solution is None or instance.contains(result.solution)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}
