import random
import re
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from samples import ZERO_ONE, listed, random_inequalities, random_problem

import facetlab as fl
from facetlab.problems import PROBLEMS
from facetlab.proofs_check.conjectures import assertions, strength
from facetlab.proofs_check.conjectures.audit import published_claims
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.search import search
from facetlab.proofs_check.papers import CLAIMS, TEXTBOOK_CLAIMS
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars
from facetlab.proofs_check.papers.laureana2019 import two_edge
from facetlab.proofs_check.papers.rehfeldt2020 import reductions, rooted, unrooted

ROOT = Path(__file__).parents[3]
FINDINGS = (ROOT / "docs" / "findings.md").read_text("utf-8")
STATUS = dict(re.findall(r"^\| `(\S+)` \| .* \| \W*([a-z-]+)[^|]* \| [\d,]+ \|", FINDINGS, re.M))
REFUTED = [name for name, status in STATUS.items() if status == "refuted"]


def test_findings_cover_every_claim_and_repair_every_failure():
    assert list(STATUS) == list(CLAIMS)
    assert len(REFUTED) > 12
    assert {*LEADING, *LONG} <= {*REFUTED}
    assert all(STATUS[f"{name}:repaired"] == "no-counterexample" for name in REFUTED)


def test_each_failure_is_graded_and_placed_and_no_other_claim_is():
    assert [name for name, claim in CLAIMS.items() if claim.severity] == REFUTED
    assert all(CLAIMS[name].place and CLAIMS[name].survives for name in REFUTED)


def test_statements_that_hold_as_their_authors_meant_them_are_not_refuted():
    for name in ("mahjoub2017:thm-6:1:only-if", "rehfeldt2020:lemma-13"):
        assert STATUS[name] == "no-counterexample"


def test_the_readme_counts_the_errors_of_the_findings():
    readme = (ROOT / "README.md").read_text("utf-8")
    printed = [claim for name, claim in CLAIMS.items() if not name.endswith(":repaired")]
    own = [claim.severity for claim in printed if not claim.quoted]
    quoted = [claim.severity for claim in printed if claim.quoted]
    errors, failing = own.count("error"), len(quoted) - quoted.count(None)
    assert f"[finds {errors} errors](docs/findings.md) among {len(own)} claims" in readme
    assert f"{failing} among the {len(quoted)} that they quote" in readme
    assert re.search(
        rf"\| All \| {len(own)} \| {errors} \| .* \| {len(quoted)} \| {failing} \| \d+ \|\n",
        FINDINGS,
    )


def test_a_quoted_statement_is_counted_apart(cli):
    arguments = [
        "audit",
        "mahjoub2017:thm-17",
        "mahjoub2017:thm-22:2",
        "--max-nodes",
        4,
        "--jobs",
        1,
    ]
    summary = cli(*arguments, "--json").data["summary"]
    found = {name: (count["claims"], count["error"]) for name, count in summary.items()}
    assert found == {"own": (1, 1), "quoted": (2, 1), "repairs": (2, 0)}
    text = cli(*arguments).out
    assert "Claims: 1. Refuted: 1 (error 1)." in text
    assert "quoted from others, counted apart: 2. Refuted: 1 (error 1)." in text
    page = cli(*arguments, "--markdown").out
    assert "| All | 1 | 1 | 0 | 0 | 0 | 0 | 2 | 1 | 2 |" in page
    assert re.findall("^###? (.*)", page, re.M)[:4] == [
        "Errors",
        "mahjoub2017:thm-22:2",
        "Statements quoted from others",
        "mahjoub2017:thm-17:only-if",
    ]


# The witness that leads meets the most hypotheses: its severity, k, number of nodes and Z
LEADING = {
    "mahjoub2017:cor-4": ("error", 4, 25, {24}),
    "mahjoub2017:cor-5": ("notation", 4, 12, {11}),
    "mahjoub2017:thm-11": ("boundary", 2, 13, {12}),
}
# Their commands would repeat a long run, so they are only read back.
LONG = ["mahjoub2017:cor-4", "laureana2019:prop-5.3.13"]


@pytest.mark.parametrize("name", REFUTED)
def test_failures_are_found_again_certified_and_reproduced(name, cli):
    report = search(CLAIMS[name], jobs=1)
    problem, member = report.counterexample.problem, report.counterexample.member
    if name in LEADING:
        assert (report.severity, problem.k, len(problem.nodes), member.deleted) == LEADING[name]
    found = report.counterexample.to_json()  # it raises unless the checker accepts the certificate
    assert name in LONG or fl.verify(found["certificate"])
    if found["command"] is None:  # the verdict is on a relaxation
        assert found["certificate"]["instance"]["kind"] in ("rows", "generators")
        return
    _, command, kind, *words = shlex.split(found["command"])
    if name in LONG:
        flags = {flag.removeprefix("--"): text for flag, text in zip(words[::2], words[1::2])}
        graph, inequality = flags.pop("graph"), flags.pop("inequality")
        same = PROBLEMS[kind](fl.read_graph(graph), **{key: int(a) for key, a in flags.items()})
        assert (type(same), {*same.edges}, same.k) == (type(problem), {*problem.edges}, problem.k)
        assert same.parse(inequality) == report.counterexample.verdict.inequality
    else:
        again = cli(command, kind, *words, "--json").data
        assert all(again[key] == found[key] for key in ("verdict", "dimension", "face_dimension"))


@pytest.mark.parametrize("name", [name for name in CLAIMS if name not in REFUTED])
def test_other_claims_hold_on_the_smallest_instances(name):
    claim = CLAIMS[name]
    assert search(claim, 7 if claim.graphs.max_nodes > 8 else 4, jobs=1).status != "refuted"


@pytest.mark.parametrize(
    ("instance", "inequality", "expected"),
    [
        (
            "vertex-separator --graph 0-1,0-3,0-4,1-2,1-5,2-3,2-6,3-4,4-7 --terminals 5,6,7",
            "x({1,2,3,4}) >= 2",
            ("invalid", None, 5),
        ),
        ("hop-constrained --graph K4 --k 2 --hops 3 --demands 0-1", "x[0,2] >= 0", ("face", 3, 6)),
        (
            "hop-constrained --graph K4 --k 2 --hops 2 --demands 0-1",
            "x(delta({0,2})) >= 2",
            ("face", 4, 6),
        ),
    ],
)
def test_known_counterexamples(cli, instance, inequality, expected):
    verdict = cli("check", *instance.split(), "--inequality", inequality, "--json").data
    assert (verdict["verdict"], verdict["face_dimension"], verdict["dimension"]) == expected


@pytest.mark.parametrize(
    ("name", "family", "shift"),
    [
        ("cornaz2019:thm-4.5", "star-tree", 1),
        ("cornaz2019:thm-4.9", "terminal-tree", 1),
        ("cornaz2019:thm-4.12:if", "terminal-cycle", -1),
        ("cornaz2019:eq-6", "terminal-path", -1),
        ("laureana2019:prop-4.5.7", "generalized-branch-subset", -1),
        ("laureana2019:prop-5.3.12", "branch-subgraph", 1),
        ("laureana2019:thm-2.1.1", "subtour", 1),
        ("mahjoub2017:thm-5", "f-node-partition", 1),
        ("mahjoub2017:thm-13", "path-cut", -1),
        ("mahjoub2017:thm-15", "triple-path-cut", 1),
        ("mahjoub2017:thm-25:if", "path-cut", -1),
        ("baiou2000:eq-2.1", "partition", -1),
        ("baiou2000:eq-8.10", "sp-partition", 1),
        ("rehfeldt2020:eq-57:trees", "indegree", 1),
    ],
)
def test_a_moved_right_hand_side_is_caught(name, family, shift, monkeypatch):
    original = fl.FAMILIES[family].inequality

    def moved(member):
        return replace(inequality := original(member), rhs=inequality.rhs + shift)

    monkeypatch.setattr(fl.FAMILIES[family], "inequality", moved)
    found = search(CLAIMS[name], jobs=1).counterexample
    assert fl.verify(fl.certificate(found.verdict))


@pytest.mark.parametrize(
    "name",
    [
        "cornaz2019:thm-4.3:if",
        "laureana2019:lemma-4.4.5:repaired",
        "laureana2019:prop-4.5.2",
        "laureana2019:prop-5.3.6",
        "mahjoub2017:cor-1:if",
        "mahjoub2017:thm-22:1",
        "rehfeldt2020:thm-11:converse",
    ],
)
def test_a_dropped_standing_assumption_is_caught(name):
    claim = replace(CLAIMS[name], assumes=None, superfluous={})
    if name == "cornaz2019:thm-4.3:if":  # Assumption 2 is built into its range
        shared = paths_and_stars.with_terminals(fl.read_graph("P1"), [{0}, {0}])
        assert claim.examine(shared)[1]
    else:
        graphs = CLAIMS["mahjoub2017:thm-3"].graphs if "prop-" in name else claim.graphs
        assert search(replace(claim, graphs=graphs), jobs=1).status == "refuted"


@pytest.mark.parametrize(
    ("name", "asserts"),
    [
        ("rehfeldt2020:lemma-1:repaired", strength.no_gap("dcut")),
        ("rehfeldt2020:lemma-3:repaired", strength.no_gap("rsa", rooted.two_gaining)),
        ("rehfeldt2020:prop-10", strength.no_gap("ncut", lambda p: [set(p.variables[:3])])),
        ("rehfeldt2020:prop-9", unrooted.invariant("ncut", -3)),
        ("rehfeldt2020:thm-17", strength.contained("ncut-indegree", strength.hull)),
        ("rehfeldt2020:thm-20:strict", strength.not_contained("esa", strength.relaxed("ncut"))),
        (
            "rehfeldt2020:prop-22",
            reductions.keeps_optimum(lambda G, p, v, w: p[v] < 0),
        ),
    ],
)
def test_the_range_of_a_claim_on_relaxations_would_catch_a_weaker_one(name, asserts):
    assert search(replace(CLAIMS[name], asserts=asserts), jobs=1).status == "refuted"


def test_a_dropped_condition_is_caught(monkeypatch):
    paths = assertions.facet_if(fl.FAMILIES["terminal-path"])
    assert search(replace(CLAIMS["cornaz2019:thm-4.4:if"], asserts=paths), jobs=1).counterexample
    monkeypatch.setattr(two_edge, "is_robust", lambda *_: True)
    assert search(CLAIMS["laureana2019:prop-5.3.5"], jobs=1).counterexample


@pytest.mark.parametrize("name", ZERO_ONE)
def test_the_quick_answers_equal_check(name):
    rng = random.Random(name)
    for seed in range(4):
        problem = random_problem(name, seed)
        facts, bounds = Facts(problem), fl.FAMILIES["bound"].members(problem)
        rows = [bound.inequality() for bound in bounds][:4]
        for row in [*rows, *random_inequalities(problem, listed(problem), rng, 5)]:
            verdict = fl.check(problem, row)
            assert (facts.is_valid(row), facts.is_facet(row)) == (
                verdict.is_valid,
                verdict.is_facet,
            )
            assert facts.dimension == verdict.dimension


def test_audit_command(cli, tmp_path):
    arguments = ["audit", "mahjoub2017:thm-23", "--max-nodes", 5, "--json"]
    result = cli(*arguments, "--jobs", 2, "--certificates", tmp_path).data
    assert result == cli(*arguments, "--jobs", 1).data
    assert [claim["status"] for claim in result["claims"]] == ["refuted", "no-counterexample"]
    assert cli("verify", tmp_path / "mahjoub2017_thm-23.json").status == 0
    assert "not a proof" in cli("audit", "rehfeldt2020:eq-47", "--max-nodes", 3, "--jobs", 1).out
    assert "untested" in cli("audit", "mahjoub2017:thm-11", "--max-nodes", 5, "--jobs", 1).out
    assert cli("audit", "nobody1999").status == 2


def test_a_prefix_does_not_end_inside_a_number():
    assert [claim.id for claim in published_claims("cornaz2019:thm-4.1")] == ["cornaz2019:thm-4.1"]


def test_list(cli):
    listing = cli("list", "--json").data
    claims = len(CLAIMS) + len(TEXTBOOK_CLAIMS)
    assert [len(listing[key]) for key in listing] == [len(PROBLEMS), len(fl.FAMILIES), claims]
    assert "Theorem 4.8" in cli("list", "claims").out
