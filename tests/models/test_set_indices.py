"""Sets as indices: typed in any order, printed bare, and read back."""

import json
import random
from itertools import combinations

import networkx as nx
import pytest

import facetlab as fl
from facetlab.algebra.scanner import with_quoted_sets
from facetlab.algebra.typesetting import HTML, LATEX
from facetlab.checker.certificates import digest
from facetlab.errors import InputError, InputNote

EDGES = [{2, 10}, {2, 3, 10}, {3, 4}, {-1, 4}]
SOURCE = f"""
import facetlab as fl

def problem():
    m, edges = fl.Model(), {EDGES}
    x = m.binary("x", [0], edges)
    m.add(x((0, e) for e in edges if v in e) <= 1 for v in (2, 3, 4))
    return m
"""


def matchings():
    exec(SOURCE, names := {})
    return names["problem"]()


def over(*index_sets):
    m = fl.Model()
    return m, m.binary("x", *index_sets)


def test_a_set_names_one_variable_in_any_spelling():
    m, x = over([0, 1], [set(), {10, 2}, {frozenset({1}), frozenset(), "b"}])
    for text in ("x[0,{2,10}]", "x[0, {10, 2}]", 'x[0,"{10,2}"]', "x({(0,{10,2})})"):
        assert m.parse(f"{text} <= 1") == (x[0, {2, 10}] <= 1)
    assert (1, {2, 10}) in x
    assert (1, {2}) not in x
    assert (
        str(m.parse("x[*,{}] + x[1,{{1},b,{}}] <= 1")) == "x[0,{}] + x[1,{}] + x[1,{b,{},{1}}] <= 1"
    )
    assert str(m.parse("sum(x[1,J] for J in {{},{10,2}}) >= 1")) == "x[1,{}] + x[1,{2,10}] >= 1"
    assert m.parse("x[1,{{},{10,2}}] >= 1") == (x[1, set()] + x[1, {2, 10}] >= 1)


@pytest.mark.parametrize("text", ["x[0,{2}]", "x[0,{}]", "x[0,{1}]", "x[0,{1,1}]", "x(delta({0}))"])
def test_a_set_that_is_no_index_is_refused(text):
    m, _ = over([(0, {1, 2}), (1, {1})])
    with pytest.raises(InputError):
        m.parse(f"{text} <= 1")


def test_braces_stay_a_sum_where_the_members_are_indices():
    m, x = over([1, 2, {1, 2}, {2, 3}])
    with pytest.warns(InputNote, match="sums over its members"):
        assert m.parse("x[{1,2}] <= 1") == (x[1] + x[2] <= 1)
    assert str(x[{1, 2}] + x[{2, 3}]) == 'x["{1,2}"] + x[{2,3}]'
    assert fl.verify(fl.certificate(fl.check(m, 'x["{2,1}"] + x[{3,2}] <= 2')), m)


def test_whatever_is_printed_reads_back():
    rng = random.Random(0)

    def index(depth):
        if depth == 0 or rng.random() < 0.4:
            return rng.choice([0, 1, -1, "a", "a b", "{0}"])
        return frozenset(index(depth - 1) for _ in range(rng.randrange(3)))

    for _ in range(60):
        m, x = over(list(dict.fromkeys((index(1), index(2)) for _ in range(4))))
        row = fl.total((i + 1) * x[key] for i, key in enumerate(x)) <= 1
        assert m.parse(str(row)) == row


def test_markup_has_no_quotes():
    _, x = over([0], [{10, 9, "a"}])
    (variable,) = x.variables.values()
    assert LATEX.variable(variable) == r"x_{0,\{9,10,\text{a}\}}"
    assert HTML.variable(variable) == "<i>x</i><sub>0,{9,10,a}</sub>"


def test_pairs_of_sets_are_no_edges():
    m, x = over([*combinations([frozenset({i}) for i in range(4)], 2)])
    assert fl.readable(m, fl.total(x) <= 1).text == "x[*,*] <= 1"


def test_names_of_a_polytope():
    triangle = fl.Polytope([(0, 0), (1, 0), (0, 1)], names=["w[{2,1}]", "w[{}]"])
    assert fl.check(triangle, "w[{1,2}] + w[{}] <= 1").verdict == "facet"


def test_witnesses_hold_sets():
    class Star(fl.Family):
        centre: fl.OneIndex
        edges: fl.Indices

        def inequality(self):
            return self.problem.x((0, e) for e in self.edges) <= 1

    star = Star(matchings(), {2, 10}, EDGES[:2])
    assert star.witness() == {"centre": "{2,10}", "edges": "{{2,10},{2,3,10}}"}


@pytest.mark.parametrize("kind", ["lp", "ine", "ieq", "tex", "csv", "json", "panda", "ext"])
def test_files_read_back(cli, tmp_path, kind):
    (source := tmp_path / "m.py").write_text(SOURCE)
    path = tmp_path / f"m.{kind}"
    assert cli("convert", source, path).status == 0
    row = "x[0,{10,2}] + x[0,{3,2,10}] <= 1"
    found = cli("check", path, "--inequality", row, "--json").data
    assert (found["verdict"], found["inequality"]) == ("facet", "x[0,{2,10}] + x[0,{2,3,10}] <= 1")


def test_commands_take_sets(cli, tmp_path):
    (source := tmp_path / "m.py").write_text(SOURCE)
    (point := tmp_path / "p.txt").write_text('x[0,{10,2}] = 1\nx[0,"{10,2,3}"] = 1/2')
    cut = "x[0,{2,10}] + x[0,{2,3,10}] <= 1"
    assert cut in cli("separate", source, "--point", point).out
    assert cut in cli("project", source, "--onto", "x[0,{10,2}],x[0,{3,2,10}]").out
    lifted = cli("lift", source, "--inequality", "x[0,{2,10}] <= 1", "--order", "x[0,{3,10,2}]")
    assert cut in lifted.out


def test_an_ambiguous_list_is_refused(tmp_path):
    (path := tmp_path / "rows.txt").write_text("x[{1,2}] <= 1\nx[1] >= 0\nx[2] >= 0")
    with pytest.raises(InputError, match="may be one index"):
        fl.read_instance(path)


@pytest.mark.parametrize("on_graph", [False, True])
def test_certificates_with_quoted_sets_verify(on_graph):
    a, b, c = map(frozenset, EDGES[:3])
    problem = fl.SteinerTree(nx.path_graph([a, b, c]), [a, c]) if on_graph else matchings()
    stated = json.loads(json.dumps(fl.certificate(fl.check(problem, "x[*,*] <= 2"))))
    old = with_quoted_sets(stated)
    old["sha256"] = digest(old)
    assert any('"{10,2}"' in name for name in old["variables"])
    for content in (stated, old):
        assert fl.verify(content)
        assert fl.verify(content, problem)
    assert not fl.verify(old, over([0], [{2, 11}, *EDGES[1:]])[0])


def test_the_files_range_makes_a_setting_a_hypergraph(cli, tmp_path):
    source = tmp_path / "m.py"
    text = SOURCE.replace("problem()", "problem(H)").replace(str(EDGES), "H.edges")
    source.write_text(text + "over = fl.Hypergraphs(3)")
    assert cli("enumerate", source, "--set", "H={2,3},{3,4},{4,5}", "--count").out == "5\n"


def test_a_model_with_quoted_sets_equals_its_file(cli, tmp_path):
    source, path = tmp_path / "m.py", tmp_path / "m.lp"
    source.write_text(
        "import facetlab as fl\nm = fl.Model()\nm.add(m.binary('z', [1, 2, {1, 2}]).sum() <= 1)"
    )
    cli("convert", source, path)
    assert "are equal" in cli("compare", source, path).out
