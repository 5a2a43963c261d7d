"""What every picture promises: clear edges, whole terms, a legend, the claim, and what is left out."""

import pickle
import random
import re
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from markup import AWKWARD, Parsed, assert_readable

import facetlab as fl
from facetlab.algebra.space import Space
from facetlab.models.instances import described
from facetlab.views.pictures.captions import caption_lines
from facetlab.views.pictures.figures import figure, inequality_figure, point_figure
from facetlab.views.pictures.svg import svg_document
from facetlab.views.scenes import graph_scenes
from facetlab.views.scenes.shapes import Colour, Style, Swatch
from facetlab.views.text.findings import drawings
from facetlab.views.text.mathematics import IN_HTML, IN_LATEX

K = nx.complete_graph


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def placed(graph, place):
    nx.set_node_attributes(graph, {v: place(v) for v in graph}, "pos")
    return graph


def legend(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def distance(p, a, b):
    share = max(0, min(1, ((p - a) * (b - a).conjugate()).real / abs(b - a) ** 2))
    return abs(a + share * (b - a) - p)


def assert_clear(nodes, paths):
    """Each path begins and ends at a node, and leaves a gap beside the rim of every other."""
    assert paths
    for path in paths:
        own = [min(nodes, key=lambda p: abs(p - end)) for end in (path[0], path[-1])]
        assert own[0] != own[1]
        steps = [(a, b) for a, b in pairwise(path) if a != b]
        assert all(distance(p, *step) > 1.6 for p in nodes if p not in own for step in steps)


def graphs():
    rng = random.Random(1)
    yield from (graph for graph in nx.graph_atlas_g()[3::45] if graph.size())
    yield from (K(7), K(13), nx.petersen_graph(), nx.wheel_graph(9), nx.hypercube_graph(4))
    yield from (nx.gnm_random_graph(n, 2 * n, seed=n) for n in (9, 14, 35))
    yield placed(K(6), lambda v: (v, 0))
    yield placed(K(9), lambda v: divmod(v, 3))
    yield placed(K(6), lambda v: (v // 3, 0))
    yield placed(nx.gnm_random_graph(40, 70, seed=1), lambda v: (rng.random() ** 3, rng.random()))


def test_no_node_lies_on_an_edge_that_is_not_its_own():
    rng = random.Random(2)
    for graph in graphs():
        problem = fl.Matching(graph)
        some = rng.sample(problem.edges, (len(problem.edges) + 2) // 3)
        for point in (None, dict.fromkeys(problem.variables[::2], 0.5)):
            scene = graph_scenes.scene(described(problem), problem.x(some) <= 1, point)
            assert_clear([mark.at for mark in scene.marks], [line.path for line in scene.lines])
            assert len(scene.lines) == len(problem.edges) + len(some) * bool(point)


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        (fl.TSP(K(7)), "x(delta({0,1,2})) >= 4"),
        (fl.Matching(K(7)), "x(delta({0})) <= 0"),
        (fl.Cut(K(7)), "x[0,1] + x[0,2] + x[0,3] - x[1,2] <= 1"),
        (fl.ATSP(placed(K(5), lambda v: (v, v))), "x(delta+({0,2})) >= 2"),
    ],
)
def test_a_violated_inequality_hides_no_edge_in_any_back_end(problem, text):
    verdict = fl.check(problem, text)
    assert verdict.verdict == "invalid"
    ax = fl.plot(verdict)
    discs = [complex(*patch.center) for patch in ax.patches if hasattr(patch, "center")]
    assert_clear(discs, [[complex(*p) for p in line.get_xydata()] for line in ax.lines])

    def places(text):
        return [complex(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", text)]

    tree = ElementTree.fromstring(svg_document(figure(verdict).scene(), ""))
    discs = [complex(float(e.get("x")) + 1, float(e.get("y")) + 1) for e in tree.findall("{*}rect")]
    assert_clear(discs, [places(e.get("points")) for e in tree.findall("{*}polyline")])
    lines = fl.latex(verdict).split(r"\end{tikzpicture}")[0].splitlines()
    discs = [places(line)[0] for line in lines if "circle" in line]
    assert_clear(discs, [places(line) for line in lines if r"\path[draw" in line])


def test_typed_text_changes_neither_equality_nor_output():
    problem = fl.TSP(K(4))
    typed, built = (
        problem.parse("x(delta(S)) >= 2 where S = {0,1}"),
        problem.x(problem.delta({0, 1})) >= 2,
    )
    assert typed.typed == ("x(delta(S)) >= 2", (("S", (0, 1)),))
    assert (typed, hash(typed), str(typed)) == (built, hash(built), str(built))
    assert fl.check(problem, typed).to_json() == fl.check(problem, built).to_json()
    assert pickle.loads(pickle.dumps(typed)).typed == typed.typed
    assert replace(typed, rhs=3).typed is None


def test_a_caption_keeps_the_shorthand_and_its_sets_are_shaded():
    problem = fl.Matching(nx.petersen_graph())
    verdict = fl.check(problem, "x(E(S))+2x(delta({9}))<=4 where S={0,2,4,6}")
    ax = fl.plot(verdict)
    assert ax.get_title().startswith("x(E(S)) + 2x(δ({9})) ≤ 4\nwhere S = {0,2,4,6}\n")
    assert {"the set S", "the set {9}"} < set(legend(ax))
    assert r"+ 2x(\delta (\{9\})) \le  4}$, where ${S = \{0,2,4,6\}}$" in fl.latex(verdict)
    scene = figure(verdict).scene()
    shaded = [
        {v for v, m in zip(problem.nodes, scene.marks) if S.covers(m.at)} for S in scene.areas
    ]
    assert shaded == [{0, 2, 4, 6}, {9}]


def test_a_node_inside_a_set_that_it_is_not_in_is_not_shaded():
    ax = fl.plot_inequality(fl.StableSet(placed(K(9), lambda v: divmod(v, 3))), "x({0,2,6,8}) <= 1")
    ax.figure.canvas.draw()
    pixels, centre = (
        ax.figure.canvas.buffer_rgba(),
        [p for p in ax.patches if hasattr(p, "center")][4],
    )

    def is_white(distance):
        x, y = ax.transData.transform(
            [centre.center[0] + distance * 0.92, centre.center[1] + distance * 0.38]
        )
        return pixels[pixels.shape[0] - round(y), round(x), 0] == 255

    assert (is_white(1.3), is_white(1.9)) == (True, False)


def test_a_long_row_that_nobody_typed_gets_a_short_form():
    problem = fl.TSP(K(8))
    ax = fl.plot_inequality(problem, problem.x(problem.delta({0, 1, 2})) >= 2)
    assert ax.get_title() == "x(δ(S)) ≥ 2\nwhere S = {0,1,2}"


def test_lines_break_only_between_terms_and_the_right_hand_side_is_never_alone():
    rng, space = random.Random(3), Space.unnamed(40)
    term = r"−?(\d+(/\d+)? )?x\d+"
    whole = rf"([+−] )?({term}|…)( [+−] ({term}|…))*( [≤≥=] (−?\d+|{term}( [+−] ({term}|…))*))?"
    for _ in range(300):
        parts = [f"{rng.choice('+-')} {rng.choice(['', '12 ', '3/7 '])}x{i}" for i in range(1, 41)]
        left, right = (" ".join(rng.sample(parts, rng.randint(1, 20))).lstrip("+ ") for _ in "lr")
        right = rng.choice([right, str(rng.randint(-99, 99))])
        typed = space.parse(f"{left} {rng.choice(['<=', '>=', '='])} {right}")
        width = rng.randint(32, 70)
        for row in [typed, *[replace(typed)] * bool(typed.terms)]:
            lines = caption_lines([row], width)
            assert all(re.fullmatch(whole, line) and len(line) <= width for line in lines), lines
            assert (len(lines) <= 3, len(re.findall("[≤≥=]", "".join(lines)))) == (True, 1)


def test_long_sets_lose_their_middle_and_numbers_stay_with_their_words():
    problem = fl.StableSet(nx.path_graph(60))
    row = problem.parse(f"x({{{','.join(map(str, range(60)))}}}) <= 30")
    assert caption_lines([row], 30) == ["x({0,1,2,3,4,5,6,7,…,59}) ≤ 30"]
    for width in range(24, 60):
        lines = caption_lines(["It is not valid; the best right-hand side is 1/4."], width)
        assert "is 1/4." in lines[-1]


def test_the_legend_has_just_the_marks_in_use_in_every_back_end():
    problem = fl.SteinerTree(K(4), [0, 3])
    point, cut = {"x[0,1]": 0.5, "x[1,3]": 1}, "x[0,1] - 3 x[1,2] >= 1"
    words = [
        "positive coefficient",
        "negative coefficient",
        "fractional in the point",
        "in the point",
    ]
    words += ["other edge", "terminal or root"]
    ax = fl.plot_point(problem, point, cut)
    assert (sorted(legend(ax)), "×(−3)" in [t.get_text() for t in ax.texts]) == (
        sorted(words),
        True,
    )
    assert "negative coefficient" not in legend(fl.plot_inequality(problem, "x[0,1] >= 0"))
    for markup in (
        svg_document(point_figure(problem, point, cut).scene(), ""),
        fl.latex(point, on=problem, cut=cut),
    ):
        assert [entry for entry in words if entry not in markup] == []
    assert "189 other edges not drawn" in legend(fl.plot_inequality(fl.TSP(K(20)), "x[0,1] >= 0"))


def lightness(colour):
    return sum(w * int(colour[i : i + 2], 16) / 255 for w, i in [(0.3, 1), (0.59, 3), (0.11, 5)])


def differ_in_grey(a, b):
    if isinstance(a, Style):
        is_wider = max(a.width / b.width, b.width / a.width) > 1.5
        return (
            is_wider or a.dashes != b.dashes or abs(lightness(a.colour) - lightness(b.colour)) > 0.3
        )
    is_lighter = abs(lightness(a.fill) - lightness(b.fill)) * a.opacity > 0.3
    return is_lighter or a.shape != b.shape or differ_in_grey(a.border, b.border)


def test_marks_of_different_meaning_differ_in_greyscale():
    edges, nodes, items = fl.Cut(K(5)), fl.StableSet(K(5)), fl.Knapsack([1, 2, 3], 3)
    row = "x(E({0,1})) + 2 x(E({1,2})) - x(E({2,3})) + x(E({3,4})) <= 1"
    figures = [inequality_figure(edges, row), point_figure(edges, [1, 0.5, *[0] * 8], row)]
    figures += [inequality_figure(p, "x[0] - x[1] <= 1") for p in (nodes, items)]
    figures += [
        point_figure(nodes, [1, 0.5, 0, 0, 0], "x[0] - x[1] <= 1"),
        point_figure(items, [1, 0.5, 0]),
    ]
    for shown in figures:
        samples = [entry.sample for entry in shown.scene().legend]
        pairs = [
            p
            for kind in (Style, Swatch)
            for p in combinations([s for s in samples if type(s) is kind], 2)
        ]
        assert pairs
        assert [pair for pair in pairs if not differ_in_grey(*pair)] == []


def refuted(statement):
    rows = fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"])
    return fl.search(fl.Claim(statement, fl.StableSet, rows), jobs=1)


def test_a_counterexample_states_its_claim():
    report = refuted("Edges & bounds suffice.")
    for result in (report, report.counterexample):
        assert fl.plot(result).get_title().startswith("Refuted: Edges & bounds suffice.\n")
    assert r"\caption[]{Refuted: Edges \& bounds suffice." in fl.latex(report.counterexample)
    (drawing,) = drawings([report]).values()
    assert "Refuted: Edges & bounds suffice." in ElementTree.fromstring(drawing).itertext()
    assert "claim" not in report.to_json()["counterexample"]


def test_plain_names_get_bars_in_every_back_end():
    program = fl.IntegerProgram(dict.fromkeys("abcde", (0, 1)), ["a + b + c + d + e <= 3"])
    verdict = fl.check(program, "a + 3 b - 2 c <= 1")
    a, b, c, *point = figure(verdict).scene().cells
    unit = (a.high - a.low).real
    assert [(b.high - a.low).real / unit, (c.low - a.low).real / unit] == pytest.approx([3, -2])
    assert (c.fill, len(point)) == (Colour.PEACH, sum(verdict.best_point))
    assert_readable(ax := fl.plot(verdict))
    assert len(ax.patches) == fl.latex(verdict).count("rectangle") == 3 + len(point)
    assert '<svg class="bars"' in fl.html_report(program)
    wide = Space.unnamed(50)
    scene = inequality_figure(wide, fl.total(map(wide.term, wide.column)) <= 1).scene()
    assert (len(scene.cells), "room: 10 variables" in scene.texts[-1].text) == (40, True)


def test_bounds_give_way_and_dropped_panels_are_counted():
    hull = fl.Knapsack([2, 3, 4, 5], 9).polytope()
    rows = [c.inequality for c in hull.facet_classes()]
    others = sum(len(row.terms) > 1 for row in rows)
    ax = fl.plot(hull)
    assert len(ax.child_axes) == others < len(rows) / 2
    assert f"{len(rows) - others} classes of bounds" in " ".join(ax.get_title().split())
    repeated = [c for c in fl.classify(hull).classes if len(c.inequality.terms) > 1][:1] * 14
    ax = fl.plot(fl.Classification(repeated, [], hull))
    assert (len(ax.child_axes), "12 of 14 classes" in ax.get_title()) == (12, True)
    page = fl.html_report(fl.StableSet(K(3)))
    assert page.index("<h3>clique") < page.index("<h3>bound")


def test_the_audits_report_sums_up_and_puts_refuted_claims_first():
    failed = refuted("x_e >= 0 if |V| <= k + 1.")
    stands = replace(failed, id="a", statement="It stands.", counterexample=None)
    reports = [stands, replace(stands, id="b", cases=0), replace(failed, id="c")]
    reports += [
        replace(failed, id="d", severity="notation"),
        replace(failed, id="e", severity="error"),
    ]
    page = fl.html_report(reports)
    summary, cards = page.split("<main>")
    assert re.findall('<article[^>]*data-claim="(.)"', cards) == [*"edcba"]
    assert re.findall('<button data-claim="(.)"', summary) == [*"edc"]
    assert all(part in summary for part in ("Claims: 5. Refuted: 3", f"facetlab {fl.__version__}"))
    assert all("<i>x</i><sub><i>e</i></sub> ≥ 0" in part for part in (summary, cards))


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        ("A cut is a facet if (a)-(e) hold, e.g. for (5.9).", []),
        ("G - Z is (k+1)-node-connected.", ["G - Z", "(k+1)"]),
        (
            "If |V0| >= 2, then y_v <= x(delta(S)).",
            [r"|V_{0}| \ge  2", r"y_{v} \le  x(\delta (S))"],
        ),
        ("It counts V_(i0+1)^2 and G's nodes.", ["V_{i_{0}+1}^{2}", "G"]),
    ],
)
def test_only_the_formulas_of_a_statement_become_mathematics(text, formulas):
    assert re.findall(r"\$\{(.*?)\}\$", IN_LATEX.statement(text)) == formulas


def test_statements_and_typed_names_stay_text():
    for text in [*AWKWARD, "x < <b>y</b> > $ \\input{z} % &", 'x["<b>"] + x_(<b>) <= 1']:
        assert {*Parsed(IN_HTML.statement(text)).tags} <= {"span", "i", "sub"}
        assert not re.search(r"\\input|(?<!\\)[%&#]", IN_LATEX.statement(text))
    report = replace(refuted(AWKWARD[0]), id='"><b>')
    page = Parsed(fl.html_report([report]))
    assert (page.tags.count("script"), page.text.count(AWKWARD[0]), page.text.count('"><b>')) == (
        1,
        2,
        2,
    )


def test_labels_in_space_do_not_overlap():
    rng = random.Random(4)
    for _ in range(4):
        corners = [[rng.randint(-3, 5) for _ in range(3)] for _ in range(14)]
        assert_readable(fl.plot_polytope(fl.Polytope(corners), cuts=["x1 + x2 <= 2"]))


def test_free_variables_are_drawn_on_both_sides_of_axes_through_the_origin():
    ax = fl.plot(fl.Polytope([(2, 1), (3, -1)], [(-1, 1), (-1, -1)]))
    axes = [line.get_xydata() for line in ax.lines if line.get_color() == Colour.GREY]
    assert [(ends[0, j] < 0 < ends[1, j], *ends[:, 1 - j]) for j, ends in enumerate(axes)] == [
        (True, 0, 0)
    ] * 2
    (body,) = (patch for patch in ax.patches if len(patch.get_xy()) > 4)
    assert all(body.get_path().contains_point((x, y)) for x in (-1, 1) for y in (-1, 1))


def test_a_new_figure_holds_its_caption_and_its_legend():
    ax = fl.plot(refuted("Edges suffice, " * 12))
    ax.figure.canvas.draw()
    for part in (ax.title, ax.get_legend()):
        assert all(ax.figure.bbox.contains(*p) for p in part.get_window_extent().get_points())


def test_a_single_node_and_an_empty_polyhedron_have_pictures():
    empty = fl.IntegerProgram({"a": (0, 1)}, ["a >= 2"])
    for instance, text in [(fl.StableSet(K(1)), "x[0] <= 0"), (empty, "a <= 0")]:
        ax = fl.plot(fl.check(instance, text))
        assert ax.get_title().startswith(text.replace("<=", "≤"))


def model_on(graph, nodes="", edges=""):
    model = fl.Model()
    for name in nodes:
        model.binary(name, graph.nodes)
    for name in edges:
        model.binary(name, graph.edges)
    return model


def test_a_model_on_a_grid_graph_is_drawn_in_rows_and_columns():
    model = model_on(nx.grid_2d_graph(2, 3), "x", "y")
    scene = figure(fl.check(model, "y(E) <= x(V)")).scene()
    assert scene.is_graph
    assert len({round(mark.at.real, 1) for mark in scene.marks}) == 3
    assert len({round(mark.at.imag, 1) for mark in scene.marks}) == 2


@pytest.mark.parametrize("letters", [("x", ""), ("", "x"), ("x", "y")])
def test_arcs_have_heads_wherever_the_letters_lie(letters):
    model = model_on(nx.DiGraph([(0, 1), (1, 0), (1, 2)]), *letters)
    verdict = fl.check(model, f"{model.variables[0]} <= 1")
    assert len(figure(verdict).scene().arrowheads) == 3
    assert "<svg" in verdict._repr_html_()


def test_a_band_names_its_letter_where_there_are_several():
    verdict = fl.check(model_on(nx.path_graph(3), edges="xf"), "f[0,1] - 2 x[0,1] + x[1,2] <= 0")
    texts = {text.text for text in figure(verdict).scene().texts}
    assert {"f×1, x×(−2)", "x×1"} <= texts
