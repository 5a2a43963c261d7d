"""Small files, and ways to save and to read them."""

from fractions import Fraction

import facetlab as fl

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="w" for="edge" attr.name="Weight" attr.type="double"><default>4</default></key>
 <graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="Köln"/>
  <edge id="e" source="1" target="2"><data key="w">0.12345678901234567891</data></edge>
  <edge id="e" source="2" target="Köln"/>
 </graph></graphml>"""


GML = """graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "K&#246;ln" ]
 edge [ source 0 target 1 weight 0.12345678901234567891 ] edge [ source 1 target 2 weight 4 ] ]"""


def saved(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


def ieq(size, *rows):
    return "\n".join([f"DIM = {size}", "INEQUALITIES_SECTION", *rows, "END"])


IEQ = """DIM = 3
COMMENT made by hand
VALID
0 0 1
LOWER_BOUNDS
0 0 -1
UPPER_BOUNDS 2 1 1
ELIMINATION_ORDER
0 1 0

INEQUALITIES_SECTION
(  1) -  x1 =< 0
( 2)+x2=>0
-4/15x1-1/15 x2 >= - 1/3
x3 + 0x1 == 1
END
DIMENSION OF THE POLYHEDRON : 2
"""


NAMES = [
    "x1,2",
    "x1",
    "e",
    "flow-in",
    "2nd",
    "end",
    "y[0,a]",
    "a b",
    "東京",
    "=1+1",
    "inf",
    'q"\\',
    "st",
    "id",
]


def random_program(rng, names=None):
    names = names or rng.sample(NAMES, rng.randint(1, 4))
    binary = rng.random() < 0.4
    bounds = {
        n: (0, 1) if binary else (rng.randint(-2, 1), Fraction(rng.randint(1, 7), 2)) for n in names
    }
    empty = fl.IntegerProgram(bounds)

    def expression():
        numbers = [0, 1, -1, 2, -3, Fraction(1, 2), Fraction(2, 3)]
        return fl.Expression({v: rng.choice(numbers) for v in empty.variables})

    senses = ["<=", "<=", "<=", ">=", "=="]
    rows = [
        (rng.choice(NAMES), expression().compare(rng.choice(senses), rng.randint(-1, 3)))
        for _ in range(rng.randint(0, 3))
    ]
    return fl.IntegerProgram(bounds, rows, (), 6 * expression() + 1, rng.random() < 0.5)


MPS = """* fixed fields, with spaces in names
NAME          DEMO
OBJSENSE
    MAX
ROWS
 N  GAIN
 L  ROW A
 E  ROW B
 G  ROW C
COLUMNS
    M         'MARKER'                 'INTORG'
    ITEM 1    GAIN      1              ROW A     1
    ITEM 2    ROW A     2              ROW B     1
    M         'MARKER'                 'INTEND'
    REST      ROW C     1
RHS
    RHS       ROW A     4              GAIN      -7
RANGES
    R         ROW A     3              ROW B     -2
BOUNDS
 UP B         ITEM 2    5
 MI B         REST
ENDATA
"""
