"""Integer programs and their files, against brute force and against SCIP's own readers."""

import random
import warnings
from itertools import product

import pyscipopt
import pytest
from files import MPS, random_program

import facetlab as fl
from facetlab.formats.programs.lp_output import lp_lines


def brute_force(program):
    return [x for x in product(range(-2, 4), repeat=len(program.variables)) if program.contains(x)]


def read(tmp_path, text, name="model.lp"):
    (tmp_path / name).write_text(text, "utf-8")
    return fl.read_instance(tmp_path / name)


def rows_of(program):
    return [f"{label}: {row}" for label, row in program.rows]


def test_points_optima_and_certificates_equal_brute_force():
    rng = random.Random(0)
    for _ in range(120):
        program = random_program(rng)
        points = brute_force(program)
        assert sorted(map(tuple, program.points().tolist())) == points
        values = [program.objective().value(dict(zip(program.variables, x))) for x in points]
        assert fl.solve(program).objective == (max if program.maximizes else min)(
            values, default=None
        )
        for row in program.polytope().facets()[:1]:
            verdict = fl.check(program, str(row))
            assert (verdict.verdict, fl.verify(fl.certificate(verdict)).verified) == ("facet", True)
        found = fl.classify(program)
        assert [row.verdict for row in found.rows] == [
            fl.check(program, r.inequality).verdict for r in found.rows
        ]
        kept = [(r.label, r.inequality) for r in found.rows] + [("", row) for row in found.missing]
        hull = program.polytope()
        assert fl.Polytope.of_rows(
            [*kept, *(("", e) for e in hull.equations())], hull.space
        ).equals(hull)


def test_writing_then_reading_keeps_names_and_points_and_scip_agrees(tmp_path):
    rng = random.Random(1)
    for _ in range(100):
        before = random_program(rng)
        after = read(tmp_path, "\n".join(lp_lines(before)))
        assert (after.variables, after.bounds, after.maximizes) == (
            before.variables,
            before.bounds,
            before.maximizes,
        )
        assert [(label, after.row(r)) for label, r in after.rows] == [
            (label, before.row(r)) for label, r in before.rows
        ]
        assert str(after.objective()) == str(before.objective())
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(tmp_path / "model.lp"))
        model.optimize()
        best = fl.solve(before).objective
        assert (model.getObjVal() if model.getNSols() else None) == pytest.approx(best)


@pytest.mark.parametrize("name", ["scip.mps", "scip.lp"])
def test_what_scip_writes_is_read(tmp_path, name):
    rng = random.Random(2)
    for _ in range(40):
        before = random_program(rng, ["a", "b", "c"])
        (tmp_path / "ours.lp").write_text("\n".join(lp_lines(before)))
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(tmp_path / "ours.lp"))
        model.writeProblem(str(tmp_path / name), verbose=False)
        after = fl.read_instance(tmp_path / name)
        assert (after.count(), fl.solve(after).objective) == (
            before.count(),
            fl.solve(before).objective,
        )


def test_odd_forms_of_lp(tmp_path):
    program = read(
        tmp_path,
        """\\ a comment
        MAXIMISE gain: 2 x1,2 + 3*y
           - 0.5z + 4
        s.t.
        (1,4)-SEP_#1: x1,2 + y +x1,2 -y -z =< 1
        a name with spaces : 1e1 y >=
           -2.
        -1 <= y - z <= 3
        k=2: y + 1 <= z  last: z < 4
        bin + y >= 0
        Bounds
        -inf <= z <= 1e+30
        2 >= y
        bin = 0
        Generals
        Binaries
         x1,2
        End
        text after the end
        """,
    )
    assert rows_of(program) == [
        "(1,4)-SEP_#1: 2 x1,2 - z <= 1",
        "a name with spaces: 10 y >= -2",
        "3: y - z >= -1",
        "4: y - z <= 3",
        "k=2: y - z <= -1",
        "last: z <= 4",
        "7: bin + y >= 0",
    ]
    assert [*program.bounds.values()] == [(0, 1), (0, 2), (None, None), (0, 0)]
    assert (str(program.objective()), program.maximizes) == ("2 x1,2 + 3 y - 1/2 z + 4", True)
    assert [*map(str, program.continuous)] == ["y", "z"]


def test_odd_forms_of_mps(tmp_path):
    with pytest.warns(fl.InputNote, match='0/1, such as "ITEM 1"'):
        program = read(tmp_path, MPS, "model.mps")
    sums = '"ITEM 1" + 2 "ITEM 2"'
    assert rows_of(program) == [
        f"ROW A: {sums} >= 1",
        f"ROW A: {sums} <= 4",
        'ROW B: "ITEM 2" >= -2',
        'ROW B: "ITEM 2" <= 0',
        "ROW C: REST >= 0",
    ]
    assert [*program.bounds.values()] == [(0, 1), (0, 5), (None, None)]
    assert (fl.solve(program).objective, program.maximizes) == (8, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Max\n x\nst\n c: x + [ y ^ 2 ] <= 1\nEnd", "line 4: quadratic"),
        ("Max\n x\nst\n c: b = 1 -> x <= 1\nEnd", "line 4: indicator"),
        ("Max\n x\nst\n x + y <= 1 x - y >= 0\nEnd", "line 4: a range"),
        ("Max\n x\nst\n c: x y <= 1\nEnd", "line 4: expected"),
        ("Max\n x\nst\n c: x + y\nEnd", "line 4: expected"),
        ("Max\n x\nst\n c: 1e999999999 x <= 1\nEnd", "line 4: the exponent"),
        ("Max\n x\nBounds\n x + y <= 1\nEnd", "line 4: a bound"),
        ("Max\n x\nSOS\n s1: S1:: x:1 y:2\nEnd", "not supported"),
        ("max: 3x + 2y;\nc1: x <= 1;", "lp_solve"),
        (MPS.replace("ENDATA", ""), "ENDATA"),
        (
            MPS.replace(" A", "_A")
            .replace(" B", "_B")
            .replace(" C", "_C")
            .replace("ITEM ", "I")
            .replace("RANGES", "QUADOBJ"),
            "QUADOBJ",
        ),
    ],
)
def test_what_is_not_understood_is_refused(tmp_path, text, cause):
    with pytest.raises(fl.InputError, match=cause), warnings.catch_warnings(action="ignore"):
        read(tmp_path, text, "model.mps" if "ROWS" in text else "model.lp")


def test_continuous_and_unbounded_variables(cli, tmp_path):
    path = tmp_path / "model.lp"
    path.write_text("Max\n x + slack\nst\n 3 x + 3 slack <= 7\n x - n <= 0\nGeneral\n x n\nEnd")
    assert "3 x + 3 slack <= 7" in cli("hull", path).out
    solved = cli("solve", path, "--json").data
    assert (solved["objective"], solved["proof"]) == ("7/3", "exact")
    assert cli("solve", path, "--relaxation", "--json").data["proof"] == "exact"
    assert cli("solve", path, "--maximize", "n", "--json").data["status"] == "unbounded"
    assert cli("hull", path, "--relaxation", "--json").data["ray_count"] == 1
    assert cli("enumerate", path, "--integer").out.endswith("3 vertices, 1 ray\n")


def test_sparse_programs_with_many_variables():
    names = {(i, j): f"a{i},{j}" for i in range(7) for j in range(7)}
    rows = [" + ".join(names[i, j] for j in range(7)) + " = 1" for i in range(7)]
    rows += [" + ".join(names[i, j] for i in range(7)) + " = 1" for j in range(7)]
    assignments = fl.IntegerProgram(dict.fromkeys(names.values(), (0, 1)), rows)
    assert (assignments.count(), assignments.dimension()) == (5040, 36)
    assert fl.check(assignments, "a0,0 >= 0").is_facet
    loose = fl.IntegerProgram(dict.fromkeys(names.values(), (0, 1)), ["a0,0 + a0,1 <= 1"])
    verdict = fl.check(loose, "a0,0 + a0,1 <= 1")
    assert (verdict.verdict, verdict.proof) == ("facet", "exact")


def test_separating_lifting_and_explaining(cli, tmp_path):
    (tmp_path / "x.csv").write_text("a,b,c,d,e\n.5,.5,.5,.5,.5")
    (tmp_path / "x.txt").write_text("a = 1\nb = 1/2")
    for name, family in {"x.csv": "facet", "x.txt": "row"}.items():
        cuts = cli("separate", "examples/packing.lp", "--point", tmp_path / name, "--json").data[
            "cuts"
        ]
        assert [cut["family"] for cut in cuts] == [family]
    assert (
        cli("lift", "examples/packing.lp", "--inequality", "a <= 1", "--json").data["verdict"]
        == "facet"
    )
    assert (
        "row(label="
        in cli("check", "examples/packing.lp", "--inequality", "a <= 1", "--explain").out
    )


def test_each_original_gives_exactly_its_published_facets(shared):
    originals = sorted((shared / "data" / "lp").glob("*_original.lp"))
    assert originals
    for path in originals:
        program = fl.read_instance(path)
        published = fl.read_inequalities(str(path).replace("_original", "_facets"), program)
        hull = program.polytope()
        assert sorted(program.row(row) for _, row in published) == sorted(
            map(program.row, hull.facets())
        )
