"""Grids of coefficients, read back as a person would: a number, and the labels of its row and column."""

import re
import subprocess
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from runpy import run_path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from markup import AWKWARD, Parsed, assert_readable, tool

import facetlab as fl
from facetlab.models.parameters.makers import make
from facetlab.proofs_check.comparisons.comparison import Comparison, Difference, Pair
from facetlab.proofs_check.conjectures.reports import Counterexample
from facetlab.runtime.display import html
from facetlab.views.pictures.figures import figure, inequality_figure, point_figure
from facetlab.views.pictures.svg import svg_document
from facetlab.views.scenes.grid_scenes import DARK, LIGHT, WHITE

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def example(name, *arguments):
    return make(run_path(str(EXAMPLES / f"{name}.py"))["problem"], *arguments)


def model(**letters):
    m = fl.Model()
    for name, index_sets in letters.items():
        m.binary(name, *index_sets)
    return m


def read(scene):
    """Each cell as (row label, column label, number), from the nearest labels to its left and above."""
    at = {(cell.low + cell.high) / 2: cell for cell in scene.cells}
    inside = {p: next(t for t in scene.texts if abs(t.at - p) < 1e-6) for p in at}
    labels = [t for t in scene.texts if t not in inside.values() and not t.italic]
    for p, text in inside.items():
        left = [t for t in labels if t.side == "left" and abs(t.at.imag - p.imag) < 1e-6]
        left = [t for t in left if t.at.real < p.real]
        above = [t for t in labels if abs(t.at.real - p.real) < 1e-6 and t.at.imag > p.imag]
        row = max(left, key=lambda t: t.at.real).text if left else ""
        yield row, min(above, key=lambda t: t.at.imag).text, text.text


def nonzero(scene):
    return [cell for cell in read(scene) if cell[2] != "0"]


def drawn(space, row):
    return inequality_figure(space, row).scene()


def words(scene):
    return " ".join(text.text for text in scene.texts)


def test_coefficients_stand_at_their_indices_and_the_shade_tells_the_sign():
    scene = drawn(example("colouring", nx.path_graph("ab"), 2), "3/2 x[b,0] - 2 w[1] >= -1/3")
    assert [*read(scene)] == [
        ("a", "0", "0"),
        ("a", "1", "0"),
        ("b", "0", "3/2"),
        ("b", "1", "0"),
        ("", "0", "0"),
        ("", "1", "−2"),
    ]
    assert [cell.fill for cell in scene.cells] == [WHITE, WHITE, DARK, WHITE, WHITE, LIGHT]
    assert ([t.text for t in scene.texts if t.italic], "≥ −1/3" in words(scene)) == (
        ["x", "w"],
        True,
    )


def test_a_missing_key_has_no_cell_and_pairs_line_up_with_their_row():
    scene = drawn(example("boolean_quadric", 3), "x[2] - y[1,2] >= 0")
    assert [*read(scene)][3:] == [("0", "1", "0"), ("0", "2", "0"), ("1", "2", "−1")]
    assert scene.cells[2].low.real == scene.cells[-1].low.real


def test_three_indices_give_grouped_rows_and_a_single_variable_one_cell():
    scene = drawn(model(f=["st", range(2), "uv"], z=[]), "5 f[t,0,v] - z <= 1")
    assert (nonzero(scene), len(scene.cells)) == ([("t, 0", "v", "5"), ("", "z", "−1")], 9)
    first, second, third = (cell.low.imag for cell in scene.cells[0:6:2])
    assert second - third > first - second + 0.1


def test_a_point_stands_next_to_its_cut_whose_variables_are_framed():
    point = {"x[0,0]": 0.5, "x[1,1]": Fraction(1, 10**7), "x[0,2]": 1}
    scene = point_figure(example("scheduling", [1, 2], 3), point, "x[0,0] + x[1,0] <= 0").scene()
    assert nonzero(scene)[2:] == [("0", "0", "1/2"), ("0", "2", "1"), ("1", "1", "1/10000000")]
    framed = [place[:2] for place, cell in zip(read(scene), scene.cells) if cell.framed]
    assert framed == [("0", "0"), ("1", "0")]


def test_a_knapsack_is_a_row_with_weights_and_lifted_variables_are_framed():
    scene = figure(fl.lift(fl.Knapsack([3, 3, 3, 6], 6), "x[0] + x[1] + x[2] <= 2")).scene()
    assert [number for _, _, number in read(scene)] == ["1", "1", "1", "2"]
    assert [cell.framed for cell in scene.cells] == [False, False, False, True]
    assert ("weight 3 3 3 6" in words(scene), scene.marks) == (True, [])


def test_what_is_cut_down_or_left_out_is_named():
    m = model(x=[range(40), range(50)], y=[range(200)])
    scene = drawn(m, "x[3,7] - 2 x[35,9] <= 1")
    assert (nonzero(scene), len(scene.cells)) == ([("3", "7", "1"), ("35", "9", "−2")], 4)
    assert "x is cut down to 2 of 40 rows and 2 of 50 columns" in words(scene)
    assert "0 throughout: y" in words(scene)
    scene = drawn(m, "x[*,*] <= 1")
    assert (scene.cells, "x is left out: too large" in words(scene)) == ([], True)
    assert nonzero(drawn(m, m.y(range(60)) <= 1)) == [("", str(i), "1") for i in range(60)]
    many = model(**{name: [range(25), range(2)] for name in "abc"})
    assert "lack of room: c" in words(drawn(many, "a[*,*] + b[*,*] + c[*,*] <= 1"))
    tiny = fl.plot_inequality(many, "a[*,*] <= 1", plt.subplots(figsize=(1, 1))[1])
    assert "too small to read" in tiny.texts[0].get_text()


def test_programs_and_polytopes_with_indexed_names_get_grids():
    names = ["x[1,1]", "x[1,2]", "x[2,1]", "x[2,2]"]
    program = fl.IntegerProgram(dict.fromkeys(names, (0, 1)), ["x[1,2] + x[2,1] <= 1"])
    for instance in (program, fl.Polytope(program.points().tolist(), names=names)):
        verdict = fl.check(instance, "x[1,2] + x[2,1] <= 1")
        assert nonzero(figure(verdict).scene()) == [("1", "2", "1"), ("2", "1", "1")]
        assert "≤ 1" in [text.get_text() for text in fl.plot(verdict).texts]
        assert '<svg class="grid"' in fl.html_report(instance)


def results():
    m = example("boolean_quadric", 3)
    m.maximize("x[0] + x[1] - 3 y[0,1]")
    verdict, cut = fl.check(m, "x[0] + x[1] <= 1"), m.parse("x[*] - y[*,*] <= 1")
    difference = Difference("weak", "strong", m, (*[Fraction(1, 2)] * 3, 0, 0, 0), cut)
    return [
        verdict,
        fl.lift(m, "x[0] + x[1] - y[0,1] <= 1", {"x[2]": 0}),
        fl.solve(m),
        Counterexample(m, "", "It fails.", verdict),
        Comparison([Pair("weak", "strong", [difference])]),
        fl.classify(m),
        m.polytope(),
    ]


def test_every_result_on_a_model_has_grids_in_every_view():
    for result in results():
        ax = fl.plot(result)
        for panel in ax.child_axes[:1] or [ax]:
            assert_readable(panel)
            assert len(panel.patches) in (6, 12)
        assert "rectangle" in fl.latex(result)
        assert Parsed(html(result)).tags.count("rect") >= 6


def test_a_long_caption_keeps_the_sense_and_the_right_hand_side():
    m = model(x=[range(9), range(9)])
    row = fl.total((9 * i + j) * m.x[i, j] for i, j in m.x) <= 1234567890123456789012
    ax = fl.plot_inequality(m, row)
    assert ("…" in ax.get_title(), ax.get_title()[-24:]) == (True, "≤ 1234567890123456789012")


def test_a_model_is_drawn_by_its_classes_and_its_report_names_families():
    m = example("boolean_quadric", 3)
    count = len(fl.classify(m).classes)
    assert (len(fl.plot(m).child_axes), fl.latex(m).count(r"\begin{tikz")) == (count, count)
    page = Parsed(re.sub("<details>.*?</details>", "", fl.html_report(m)))
    assert page.tags.count("svg") == count
    assert all(part in page.text for part in ("--set n=3", "unexplained ·", "bound ·", "is a grid"))
    assert "solid edge" not in page.text
    assert "<h1>model in x, with 2 variables" in fl.html_report(model(x=["ab"]))


def test_labels_stay_text(tmp_path):
    labels = ["a_b", "<x>", "$", "%", "&", r"}\input{none}", "a\x01", AWKWARD[1]]
    m = model(x_y=[list(combinations(labels, 2))])
    row = m.x_y["a_b", "<x>"] - m.x_y["$", "%"] <= 1
    scene = drawn(m, row)
    assert nonzero(scene) == [("a_b", "<x>", "1"), ("$", "%", "−1")]
    tree = ElementTree.fromstring(svg_document(scene, "<&>"))
    assert {*labels[:6]} <= {"".join(element.itertext()) for element in tree}
    assert_readable(fl.plot_inequality(m, row))
    document = fl.latex(results(), standalone=True)
    figures = fl.latex(row, on=m) + fl.latex([0.5] * len(m.column), on=m, cut=row)
    assert r"\input" not in figures
    (tmp_path / "g.tex").write_text(
        document.replace(r"\end{document}", figures + r"\end{document}"), "utf-8"
    )
    command = [tool("pdflatex"), "-halt-on-error", "-no-shell-escape", "g.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0, run.stdout[-1500:]


def test_latex_refuses_a_cut_without_its_point():
    m = model(x=["ab"])
    with pytest.raises(fl.InputError, match="a cut goes with a point"):
        fl.latex("x[a] <= 1", on=m, cut="x[b] <= 1")
    with pytest.raises(fl.InputError, match="on is for an inequality or a point"):
        fl.latex(3, on=m)


@pytest.mark.parametrize(
    "command",
    [
        "check examples/colouring.py --graph C5 --inequality x[*,0]<=1",
        "classify examples/scheduling.py --set lengths=1,2 --set horizon=3",
        "hull examples/clique_partitioning.py --graph K4",
        "lift examples/connected_subpartition.py --graph 1-3,2-3 --inequality x[1,1]+x[2,1]<=1",
    ],
)
def test_commands_draw_models(cli, tmp_path, command):
    files = ["--plot", tmp_path / "p.svg", "--latex", tmp_path / "p.tex"]
    assert cli(*command.split(), *files).status == 0
    assert DARK in (tmp_path / "p.svg").read_text()
    shape = "circle" if "clique_partitioning" in command else "rectangle"
    assert shape in (tmp_path / "p.tex").read_text()
