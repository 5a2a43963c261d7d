"""Pictures, LaTeX, Jupyter's HTML and the report, each read back by what would display it."""

import os
import random
import re
import subprocess

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from markup import AWKWARD, Parsed, assert_readable, tool
from samples import ZERO_ONE, listed, random_inequalities, random_problem
from selenium import webdriver

import facetlab as fl
from facetlab.models.instances import described
from facetlab.views.scenes import graph_scenes

plt.switch_backend("agg")
K = nx.complete_graph


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("name", ZERO_ONE)
def test_every_problem_has_readable_pictures(name):
    problem = random_problem(name, 2)
    for row in random_inequalities(problem, listed(problem), random.Random(name), 2):
        assert_readable(fl.plot(fl.check(problem, row)))


def test_a_picture_shows_the_coefficients_sets_and_terminals():
    problem = fl.SteinerTree(K(4), [0, 3])
    drawn = graph_scenes.scene(described(problem), problem.parse("x[0,1] + 3 x[1,2] - x[2,3] >= 0"))
    assert sorted(text.text for text in drawn.texts if text.boxed) == ["3", "−1"]
    assert [mark.square for mark in drawn.marks] == [True, False, False, True]
    comb = fl.FAMILIES["comb"](fl.TSP(K(7)), {0, 1, 2}, [{0, 3}, {1, 4}, {2, 5}])
    drawn = graph_scenes.scene(described(comb.problem), comb)
    inside = [{v for v, mark in enumerate(drawn.marks) if S.covers(mark.at)} for S in drawn.areas]
    assert inside == [comb.handle, *comb.teeth]


def test_fractions_are_dashed_over_the_band_of_their_cut():
    problem = fl.Matching(nx.cycle_graph(5))
    point = problem.assignment({"x[0,1]": 0.5, "x[1,2]": 0.5, "x[3,4]": 1})
    styles = [
        line.style
        for line in graph_scenes.scene(
            described(problem), problem.parse("x[0,1] <= 0"), point
        ).lines
    ]
    assert [
        styles.count(s) for s in (graph_scenes.FRACTION, graph_scenes.WHOLE, graph_scenes.BAND)
    ] == [2, 1, 1]


def test_polytopes_rounds_and_bounds_go_on_the_given_axes():
    knapsack, given = fl.Knapsack([2, 3, 4], 5), plt.subplots()[1]
    ax = fl.plot_polytope(knapsack.polytope(), fl.Relaxation(knapsack).projection(), ax=given)
    assert (ax, "(1/2, 0, 1)" in [text.get_text() for text in ax.texts]) == (given, True)
    rounds = fl.solve(fl.StableSet(K(3)), method="cutting-planes")
    assert [text.get_text() for text in fl.plot_bounds(rounds).get_legend().texts] == [
        "first LP",
        "clique",
    ]
    assert "LP 1: (1/2, 1/2, 1/2)" in [text.get_text() for text in fl.plot_rounds(rounds).texts]
    wedge, segment = fl.Polytope([(1, 0)], [(1, 0), (1, 1)]), fl.Polytope([(1,), (3,)])
    for picture in (
        ax,
        fl.plot_rounds(rounds),
        *map(fl.plot, [wedge, segment, fl.Polytope([(1, 1)])]),
    ):
        assert_readable(picture)
    with pytest.raises(fl.InputError, match="project it first"):
        fl.plot_polytope(fl.StableSet(K(4)).polytope())


@pytest.mark.parametrize(
    "command",
    [
        "check stable-set --graph C5 --inequality x(V)<=1",
        "check examples/packing.lp --inequality a+b<=1",
        "check examples/wedge.ine --inequality x1+x2>=1",
        "hull knapsack --weights 2,3,4 --capacity 5",
        "hull matching --graph K4",
        "classify cut --graph K5",
        "separate matching --graph K3 --point examples/halves.txt",
        "solve tsp --graph K5",
        "solve stable-set --graph C5 --method cutting-planes",
        "compare connected-subgraph --graph K1,3 --formulation ncut,esa",
        "search examples/odd_cycles_suffice.py --jobs 1",
        "audit mahjoub2017:thm-23 --max-nodes 4 --jobs 1",
    ],
)
def test_commands_write_their_picture(cli, tmp_path, command):
    assert cli(*command.split(), "--plot", tmp_path / "p.png").status == 0
    assert plt.imread(tmp_path / "p.png").std() > 0.02


def test_a_picture_that_cannot_be_made_is_named(cli, tmp_path):
    assert cli("solve", "tsp", "--graph", "K4", "--plot", tmp_path / "p.bmp").status == 2
    result = cli("solve", "tsp", "--graph", "P4", "--plot", tmp_path / "p.png")
    assert ("infeasible" in result.out, "not written" in result.err, [*tmp_path.iterdir()]) == (
        True,
        True,
        [],
    )


def awkward_results():
    problem = fl.StableSet(nx.cycle_graph(AWKWARD))
    program = fl.IntegerProgram(
        dict.fromkeys(AWKWARD, (0, 1)), [(AWKWARD[0], fl.Expression() <= 1)]
    )
    verdict = fl.check(problem, problem.x(problem.nodes) <= 1)
    return [
        verdict,
        fl.classify(problem),
        problem.polytope(),
        program.polytope(),
        fl.classify(program),
    ]


def test_latex_compiles_and_names_stay_text(tmp_path):
    pdflatex = tool("pdflatex")
    reports = fl.audit(
        "mahjoub2017:thm-23", "baiou2000:eq-8.7", "baiou2000:sec-5:h", max_nodes=4, jobs=1
    )
    arcs = fl.check(fl.ATSP(K(4)), "x[0,1] + x[1,0]/2 - x[2,3] <= 1")
    fl.write_polytope(awkward_results()[3], tmp_path / "rows.tex")
    document = fl.latex([*awkward_results(), *reports, arcs, arcs.inequality], standalone=True)
    (tmp_path / "all.tex").write_text(
        document.replace(r"\end{document}", r"\input{rows}\end{document}"), "utf-8"
    )
    run = subprocess.run(
        [pdflatex, "-halt-on-error", "-no-shell-escape", "all.tex"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert run.returncode == 0, run.stdout[-1500:]
    assert r"\input" not in document


def test_jupyter_gets_tables_in_which_names_stay_text():
    for result in awkward_results():
        page = Parsed(result._repr_html_())
        assert ("table" in page.tags, "script" in page.tags, AWKWARD[0] in page.text) == (
            True,
            False,
            True,
        )
    assert_readable(fl.plot(awkward_results()[0]))
    assert (
        fl.Knapsack([1, 1], 1).parse("x[0] - x[1] >= -1/2")._repr_latex_()
        == r"$x_{0} - x_{1} \ge -\tfrac{1}{2}$"
    )


def test_long_results_are_abridged():
    facets = Parsed(fl.TSP(K(6)).polytope().facets()._repr_html_())
    assert (facets.tags.count("tr"), "80 more" in facets.text) == (21, True)
    assert "⋯" in fl.check(fl.Matching(K(8)), "x(E) <= 4")._repr_html_()


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = tool("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync" + " no-sandbox" * (os.geteuid() == 0)
    for flag in [*flags.split(), f"user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(tool("chromedriver"))) as driver:
        yield driver


def test_reports_in_a_browser(cli, browser, tmp_path):
    def opened(*command):
        assert cli("report", *command, "-o", tmp_path / "page.html").status == 0
        assert not re.search(r"(src|href)\s*=|url\(", (tmp_path / "page.html").read_text("utf-8"))
        browser.get((tmp_path / "page.html").as_uri())
        assert browser.get_log("browser") == []

    def shown():
        return [
            card for card in browser.find_elements("tag name", "article") if card.is_displayed()
        ]

    opened("cut", "--graph", "K5")
    assert [card.text.count("unexplained · 16 facets") for card in shown()] == [1, 0]
    assert all(card.find_element("tag name", "svg").size["height"] > 100 for card in shown())
    browser.find_element("id", "filter").send_keys("Triangle 40")
    assert (len(shown()), browser.find_element("id", "count").text) == (1, "1 of 2")
    opened("tsp", "--graph", "K5")
    assert "dimension 5" in browser.find_element("tag name", "body").text
    assert len(browser.find_elements("css selector", "body > ul > li")) == 5
    opened("audit", "mahjoub2017:thm-23", "--max-nodes", 4, "--jobs", 1)
    assert [len(card.find_elements("tag name", "svg")) for card in shown()] == [1, 0]
    browser.find_element("id", "filter").send_keys("repaired")
    assert [card.text.split()[0] for card in shown()] == ["mahjoub2017:thm-23:repaired:"]
    browser.find_element("css selector", "table button").click()
    assert len(shown()) == 2
    opened("stable-set", "--graph", f'"{AWKWARD[0]}"-b')
    assert (browser.title != "run", AWKWARD[0] in shown()[0].text + shown()[1].text) == (True, True)


def test_report_does_not_replace_a_file_unasked(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [cli("report", "cut", "--graph", "K3").status for _ in range(2)] == [0, 2]


def test_a_problem_is_drawn_as_its_hull():
    labels = {text.get_text() for text in fl.plot_polytope(fl.StableSet(K(2))).texts}
    assert {label for label in labels if label[0] == "("} == {"(0, 0)", "(0, 1)", "(1, 0)"}
