"""Checks beyond enumeration, and a search with one worker against two."""

from pathlib import Path

from measure import facetlab, header, row

THETA = (
    "0-2,0-3,0-4,1-2,1-3,1-4,5-6,5-7,5-8,6-7,6-8,7-8,"
    "0-5,0-6,1-5,1-6,2-5,2-7,2-8,3-6,3-7,3-8,4-5,4-6,4-7"
)
COMB = "x(E({0,1,2,3})) + x(E({0,4})) + x(E({1,5,6})) + x(E({2,7})) <= 6"
FLAGS = "y({0,1,2,3,4}) >= x(E({0,1,2,3,4})) - 4"
CHECKS = [  # name, instance, inequality, and the right dimensions
    (
        "Cut, 2-node-connected K12",
        "k-node-connected --graph K12 --k 2",
        "x(delta({0,1,2,3,4})) >= 2",
        65,
        66,
    ),
    ("Subtour, tours on K15", "tsp --graph K15", "x(E({0,1,2,3,4})) <= 4", 89, 90),
    ("Comb, tours on K15", "tsp --graph K15", COMB, 89, 90),
    ("(5.9), 34 variables", f"two-edge-branch-vertices --graph {THETA}", FLAGS, 26, 34),
    (
        "The same by oracle",
        f"two-edge-branch-vertices --graph {THETA} --method oracle",
        FLAGS,
        26,
        34,
    ),
]

header("Check", "Proof", "Seconds")
for name, instance, inequality, *dimensions in CHECKS:
    run, verdict = facetlab("check", *instance.split(), "--inequality", inequality)
    assert [verdict["face_dimension"], verdict["dimension"]] == dimensions
    row(name, verdict["proof"], f"{run.seconds:.1f}")

print()
header("Workers", "Cases", "Seconds", "Speed against one")
conjecture, first = Path(__file__).parents[1] / "examples" / "maximal_cliques.py", None
for jobs in (1, 2):
    run, report = facetlab("search", conjecture, "--max-nodes", 8, "--jobs", jobs)
    assert report["status"] == "no-counterexample"
    first = first or run.seconds
    row(jobs, f"{report['cases']:,}", f"{run.seconds:.1f}", f"{first / run.seconds:.2f}")
