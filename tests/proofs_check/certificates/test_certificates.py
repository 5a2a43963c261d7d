import copy
import json
from pathlib import Path

import networkx as nx
import pytest

import facetlab as fl
from facetlab.checker.certificates import check, digest
from facetlab.proofs_check.certificates import subjects

PROBLEM = fl.KEdgeConnected(nx.complete_graph(4), 2)
TEXTS = {
    "facet": "x[0,1] <= 1",
    "face": "x[0,1] + x[0,2] <= 2",
    "slack": "x[0,1] <= 2",
    "invalid": "x(E) >= 5",
    "equation": "0 >= 0",
}
DATA = Path(__file__).parents[2] / "data"
STORED = sorted(DATA.glob("certificate-*.json"))


def stated(verdict, derived=True):
    content = fl.certificate(fl.check(PROBLEM, TEXTS[verdict]))
    return content if derived else forged(content, derivation=None)


def forged(content, **changes):
    content = content | changes
    return content | {"sha256": digest(content)}


@pytest.fixture(params=[0, 14, None], ids=["by enumerator", "by definition", "by derivation"])
def derived(request, monkeypatch):
    monkeypatch.setattr(subjects, "BRUTE_FORCE_VARIABLES", request.param)
    return request.param is None


@pytest.mark.parametrize("verdict", TEXTS)
def test_forgeries_with_a_fresh_checksum_fail(verdict, derived):
    content = stated(verdict, derived)
    assert content["verdict"] == verdict
    assert fl.verify(content)
    changes = [{"verdict": other} for other in [*TEXTS, "unknown"] if other != verdict]
    changes += [{"inequality": text} for other, text in TEXTS.items() if other != verdict]
    changes += [{"dimension": 5}, {"face_dimension": 3}, {"best_rhs": 7}, {"best_rhs": None}]
    changes += [{"best_point": [0] * 6}, {"best_point": [2] * 6}, {"proof": "hunch"}]
    changes += [{"instance": content["instance"] | {"options": {"k": "3"}}}, {"version": 3}]
    changes += [{"variables": content["variables"][::-1]}, {"equations": ["x[0,1] = 1"]}]
    for key in ("spanning_points", "tight_points", "face_equations"):
        if content[key]:
            changes += [{key: content[key][1:]}]
    for change in changes:
        assert not fl.verify(forged(content, **change)), change


def test_consistent_lies_fail_on_the_points_they_leave_out(derived):
    facet, face = stated("facet", derived), stated("face", derived)
    as_face = {key: face[key] for key in ("verdict", "face_dimension", "tight_points")}
    lies = {
        "a face equation is not proved": forged(facet, **as_face, face_equations=["x[0,2] = 1"]),
        "an equation is not proved": forged(
            stated("equation", derived),
            dimension=5,
            spanning_points=facet["tight_points"],
            equations=["x[0,1] = 1"],
        ),
        "best_rhs is not proved": forged(
            stated("invalid", derived), best_rhs=6, best_point=[1] * 6
        ),
        "dependent": forged(facet, tight_points=[facet["tight_points"][0]] * 6),
    }
    for failure, content in lies.items():
        assert failure in fl.verify(content).failure
    assert not fl.verify(forged(facet, dimension=-1, spanning_points=[], verdict="slack"))


def places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def test_any_edit_fails_and_none_crashes():
    content = copy.deepcopy(stated("face"))
    for holder, key in list(places(content)):
        original = holder[key]
        for junk in ("junk", {"a": [None]}, -1.5):
            holder[key] = junk
            assert not fl.verify(content)
            if key not in ("sha256", "facetlab_version"):
                assert not fl.verify(forged(content)), (key, junk)
        holder[key] = original
    assert fl.verify(content)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_released_certificates_still_open(path):
    assert fl.verify(fl.read_certificate(path))


def test_a_stored_derivation_passes_the_checker_alone():
    content = fl.read_certificate(DATA / "certificate-2-problem.json")
    assert (content["version"], content["verdict"], check(content)[1]) == (2, "face", [])
    for lemmas in ("valid", "tight"):
        assert not fl.verify(forged(content, derivation=content["derivation"] | {lemmas: []}))


def test_the_release_that_wrote_it_is_recorded_and_not_checked():
    optimum = fl.certificate(fl.solve(PROBLEM, prove=True))
    for content in (stated("facet"), optimum):
        assert content.pop("facetlab_version") == fl.__version__
        assert fl.verify(forged(content))
        assert fl.verify(forged(content, facetlab_version="99.0"))


def test_verify_runs_a_users_code_only_when_handed_it(cli, tmp_path):
    source, ran, file = tmp_path / "mine.py", tmp_path / "ran", tmp_path / "c.json"
    code = Path("examples/connected_matching.py").read_text()
    source.write_text(f"{code}\nopen({str(ran)!r}, 'w').close()\n")
    cli("check", source, "--graph", "C6", "--inequality", "x(E) <= 3", "--certificate", file)
    ran.unlink()
    alone = cli("verify", file, "--json")
    assert alone.data["verified"]
    assert "listed points" in alone.data["trusted"][0]
    assert not ran.exists()
    assert cli("verify", file, "--problem", source, "--graph", "C6", "--json").data["trusted"] == []
    assert cli("verify", file, "--problem", "cut", "--graph", "C6").status == 1


def test_exit_statuses(cli, tmp_path):
    file = tmp_path / "c.json"
    for text, status in [
        (json.dumps(stated("facet"), indent=3), 0),
        (json.dumps(stated("face") | {"verdict": "facet"}), 1),
        ("[]", 1),
        ("{", 2),
        ('{"verdict": "facet", ' + json.dumps(stated("face"))[1:], 2),
    ]:
        file.write_text(text)
        assert cli("verify", file).status == status
