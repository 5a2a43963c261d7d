"""PORTA files, tables and lists of inequalities, and conversion."""

import gzip
import io
import random
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from files import IEQ, NAMES, ieq, saved

import facetlab as fl
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.formats.polyhedra.files import polytope_lines

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")
DATA = Path(__file__).parents[2] / "data"


def shape(polytope):
    counts = map(len, (polytope.facets(), polytope.vertices(), polytope.rays(), polytope.lines()))
    return polytope.dimension(), *counts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-6,-17\n3,4\n-5,3\n-2,6", (2, 4, 4, 0, 0)),
        (
            "DIM=3\nCONE_SECTION\n0.5 1 -0.45\n-0.5 1 -0.52\n0.47 0.94 0.49\n-0.47 0.94 0.43\nEND",
            (3, 4, 1, 4, 0),
        ),
        (ieq(2, "x1 + x2 = 0", "x1 + x2 = 2"), (-1, 0, 0, 0, 0)),
        (
            "V-representation\nlinearity 3 1 2 3\nbegin\n3 4 integer\n0 1 2 1\n0 1 0 1\n0 2 1 0\nend",
            (3, 0, 1, 0, 3),
        ),
        (ieq(3, "x1 <= 0", "x2 <= 0"), (3, 2, 1, 2, 1)),
        *(
            (
                ieq(
                    3, *random.Random(seed).sample(["x1>=2", "x2>=2", "x3>=2", "x1=3", "x2<=5"], 5)
                ),
                (2, 3, 2, 1, 0),
            )
            for seed in range(6)
        ),
    ],
)
def test_small_cases_that_other_tools_got_wrong(tmp_path, engine, text, expected):
    assert shape(fl.read_polytope(saved(tmp_path, "case", text), engine)) == expected


def test_many_tight_points_do_not_make_a_facet(tmp_path):
    cube = saved(tmp_path, "cube.txt", "\n".join(" ".join(x) for x in product("01", repeat=6)))
    assert fl.check(fl.read_polytope(cube), "x1 + x2 >= 0").face_dimension == 4


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.ieq", IEQ),
        ("wrong.ext", IEQ),
        (
            "a.poi",
            "DIM = 3\nCONV_SECTION\n( 1) 0 0 1\n(  2) 5/4 0 1\n0 5 1\nCONE_SECTION\nEND\nmore text",
        ),
        (
            "smapo",
            "DIM = 3\nINDEX\nAB AC BC\nINEQUALITIES_SECTION\n"
            "(1) -1 0 0 <= 0\n0 -1 0 <= 0\n4 1 0 <= 5\n0 0 1 = 1\nEND",
        ),
        (
            "list.lp",
            "Facets:\n0: x1,10 >= 0\n1: x1,9 >= 0\n2: -4 x1,9 - x1,10 >= -5\nAffine hull:\n0: x2,1 = 1\n",
        ),
        ("a.csv", "Three points\n\nBreite;Höhe;東京\n0;0;1\n;;\n1,25;0;1\n# the last\n0;5;1"),
        ("a.tsv", "\t0\t1\t2\n0\t0\t0\t1\n1\t5/4\t0\t1\n2\t0\t5\t1"),
        ("named.csv", "point,x,y,z\nP,0,0,1\nQ,1.25,0,1\nR,0,5e0,1"),
        ("a.txt", "0  0 1\n1.25 0 1 # right\n0 5 1"),
    ],
)
def test_forms_of_one_triangle(tmp_path, name, text):
    assert fl.read_polytope(saved(tmp_path, name, text)).vertices() == [
        (0, 0, 1),
        (0, 5, 1),
        (Fraction(5, 4), 0, 1),
    ]


def test_portas_other_programs(cli, tmp_path):
    path = saved(tmp_path, "a.ieq", IEQ)
    assert cli("enumerate", path, "--integer", "--json").data["points"] == [
        [0, 0, 1],
        [0, 1, 1],
        [1, 0, 1],
        [1, 1, 1],
    ]
    assert cli("project", path, "--json").data["variables"] == ["x1", "x3"]
    assert cli("hull", path, "--affine", "--json").data["equations"] == ["x3 = 1"]
    points = saved(tmp_path, "a.poi", "DIM = 3\nCONV_SECTION\n0 0 1\n1 1 1\n9 9 1\nEND")
    assert cli("enumerate", points, "--satisfying", path, "--count", "--json").data["count"] == 2
    verdicts = cli("check", points, "--inequalities", path, "--json").data["verdicts"]
    assert [v["verdict"] for v in verdicts] == ["facet", "facet", "invalid", "equation"]


def test_a_list_of_inequalities_gets_a_line_each(cli, tmp_path):
    path = saved(tmp_path, "rows.txt", "# on C5\nhole: x(V) <= 2\n\nx[0] <= 1\nx[0] + x[2] <= 1\n")
    lines = cli("check", "stable-set", "--graph", "C5", "--inequalities", path).out.splitlines()
    assert [line.split()[:2] for line in lines] == [
        ["facet", "hole:"],
        ["face", "2:"],
        ["invalid", "3:"],
    ]
    path.write_text("x[0] <= 1\nx[9] <= 1")
    assert (
        "line 2: unknown node 9"
        in cli("check", "stable-set", "--graph", "C5", "--inequalities", path).err
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (IEQ.replace("DIM = 3", "DIM = 1000000000000"), "line 1: the dimension"),
        (IEQ.replace("x3 +", "x4 +"), "line 15: there is no x4"),
        (IEQ.replace("x3 +", "x3"), "line 15: expected a term"),
        (IEQ.replace("== 1", "== 1 2"), "line 15"),
        (IEQ.partition("END")[0], "cut short"),
        (IEQ.replace("0 1 0", "0 1"), "ELIMINATION_ORDER has 2"),
        ("DIM = 2\nCONV_SECTION\n1 0 0\nEND", "line 3: this has 3 numbers"),
        ("1,2\n3", "line 2: this has 1 cells"),
        ("1\t1,000\n2\t2,500", "thousands"),
        ("x,x\n1,2", "name of its own"),
        ("1,2\n3,four\n5,6", "line 2"),
        ("1,two\n3,4", "line 1"),
        ("x,y,z\n,0,1\n1,2,3", "line 1"),
        (",5,1\n1,2,3", "line 1"),
        ("x,y\n1,2\n#DIV/0!,3", "line 3"),
        ("x,y,z\n1,2,\n3,4,", "line 1"),
        ("1e999999999,2", "exponent"),
        ("p edge 2 1\ne 1 2", "is a graph"),
        ('{"format": "facetlab-polyhedron", "version": 2}', "version 1"),
    ],
)
def test_bad_files(tmp_path, text, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.read_polytope(saved(tmp_path, "bad", text))


def test_gzipped_standard_input(cli, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(IEQ.encode("utf-16"))))
    )
    assert cli("hull", "-", "--json").data["facet_count"] == 3


def random_polyhedron(rng, bounded=False):
    space = Space(map(named, rng.sample(NAMES, 3)))

    def vectors(most, size=3):
        return [
            [Fraction(rng.randint(-3, 3), rng.choice([1, 1, 3])) for _ in range(size)]
            for _ in range(rng.randint(0, most))
        ]

    if bounded:
        return fl.Polytope([(0, 1, 2), *vectors(5)], space=space)
    if rng.random() < 0.5:
        return fl.Polytope(vectors(5), vectors(2), vectors(1), space=space)
    return fl.Polytope(inequalities=vectors(6, 4), equations=vectors(1, 4), space=space)


def canonical(polytope):
    return polytope.vertices(), polytope.rays(), polytope.lines()


@pytest.mark.parametrize("kind", ["ine", "ext", "ieq", "poi", "lp", "json", "csv", "panda"])
def test_writing_then_reading_is_the_identity(tmp_path, kind):
    rng = random.Random(kind)
    for _ in range(80):
        before = random_polyhedron(rng, bounded=kind == "csv")
        text = "\n".join(polytope_lines(before, kind, minimal=rng.random() < 0.5))
        after = fl.read_polytope(saved(tmp_path, f"p.{kind}", text))
        assert canonical(after) == canonical(before), text
        assert after.space.variables == before.space.variables
        assert kind != "csv" or not re.search('(^|,)"[-+=@]', text.partition("\n")[0])


def test_the_released_json_format_still_opens():
    assert (
        str(fl.read_polytope(DATA / "polyhedron-1.json").facets())
        == "[x1 >= 0, x2 >= 0, 2 x1 + 4 x2 >= 1]"
    )


@pytest.mark.parametrize("program", ["scdd_gmp", "lrs"])
def test_other_programs_read_what_we_write(tmp_path, program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    rng = random.Random(program)
    for _ in range(40):
        polytope, (ours, theirs) = random_polyhedron(rng), rng.sample(["ine", "ext"], 2)
        if polytope.dimension() > 0 and polytope.facets():
            fl.write_polytope(polytope, tmp_path / f"poly.{ours}")
            command = [program, f"poly.{ours}", *[f"poly.{theirs}"] * (program == "lrs")]
            subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
            assert canonical(fl.read_polytope(tmp_path / f"poly.{theirs}")) == canonical(polytope)


def test_convert_keeps_rows_unless_asked(cli, tmp_path):
    path = saved(tmp_path, "a.ieq", ieq(1, "x1 >= 0", "x1 <= 5", "2x1 <= 4"))
    assert (
        cli("convert", path, "--to", "ine").out.count("\n")
        == cli("convert", path, "--to", "ine", "--irredundant").out.count("\n") + 1
    )
    assert cli("convert", path, tmp_path / "a.ext").status == 0
    assert fl.read_polytope(tmp_path / "a.ext").vertices() == [(0,), (2,)]
    assert [row["verdict"] for row in cli("classify", path, "--json").data["rows"]] == [
        "facet",
        "slack",
        "facet",
    ]
    assert cli("convert", "examples/wedge.ine", tmp_path / "a.csv").status == 2
    assert not (tmp_path / "a.csv").exists()


def test_smapos_classes_are_facets_of_the_cut_polytope(cli, shared):
    path = shared / "data" / "porta" / "smapo" / "swcut_7"
    verdicts = cli("check", "cut", "--graph", "K7", "--inequalities", path, "--json").data[
        "verdicts"
    ]
    assert [v["verdict"] for v in verdicts] == ["facet"] * 11
