"""What every reader promises about damaged files and public ones."""

import random
import re
import warnings
from pathlib import Path

import networkx as nx
import pytest
from files import GML, GRAPHML, IEQ, MPS, saved

import facetlab as fl
from facetlab.formats.points import read_point

pytestmark = pytest.mark.filterwarnings("ignore::facetlab.InputNote")
DATA = Path(__file__).parents[1] / "data"

SAMPLES = {
    "a.ieq": IEQ,
    "a.poi": "DIM = 2\nCONV_SECTION\n( 1) 0 1/2\nCONE_SECTION\n1 1\nEND",
    "a.ine": "H-representation\nlinearity 1 2\nbegin\n2 3 real\n0 1 .5\n1 -1 2\nend\nproject 1 2",
    "a.lp": "Max\n o: 2 x + y - 1\nSubject To\n c: x + 3 y <= 4\n -1 <= x - y <= 2\n"
    "Bounds\n x free\n y <= inf\nBinary\n y\nEnd",
    "b.lp": "Facets:\n0: -x1,1 + 2 x2 >= -1\n1: x2 >= 0",
    "a.mps": MPS,
    "a.panda": "Names:\na b\nMaps:\nb a\n1-a b\nReduced Inequalities:\n-a +0b <= 0\nEND",
    "b.panda": "DIM=2\nVertices:\n(1) 0 1/2\nRays:\n1 1",
    "a.opb": "* #variable= 2 #constraint= 1\nmin: +1 x1 ;\n+1 x1 -2 ~x2 >= 1 ;",
    "a.cnf": "c a\np cnf 3 2\n1 -2 0\n2 3 0",
    "a.txt": "Title\n( 1) 0 <= x[0, 1] <= 2(a + 1)\n( 2) a >= 0  (7)",
    "b.txt": "Dimension: 2\n[[0, 0],\n [1, 2]]",
    "g.edges": "3 2\n(1, 2)\n(2, 3)",
    "g.edgelist": "1 -> 2 5\n2 -> 3 6",
    "g.d6": "&DI?AO?",
    "a.json": (DATA / "polyhedron-1.json").read_text(),
    "a.csv": "Title\nx;y\n1,5;2\n3;4",
    "g.csv": "from,to,weight\na,b,1\nb,c,2.5",
    "g.graphml": GRAPHML,
    "g.gml": GML,
    "g.s6": ":Fa@x^",
    "g.g6": "E?~o",
    **{f"g{path.suffix}": path.read_text() for path in (DATA / "graphs").iterdir()},
    "x.txt": "x[0,1] = 1/2\nx[1,2]; 0,5",
    "x.json": '{"x[0,1]": 0.5, "x[1,2]": "1/3"}',
}
PIECES = [
    *'-+/:=<>()[]{}",;.#\\*^ \n\t0129xe',
    "1e999999999",
    "9" * 30,
    "1/0",
    "inf",
    "nan",
    "null",
    "\0",
    "²",
    "٣",
    "END",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutated_file_gives_a_result_or_our_own_error(tmp_path, name):
    rng, outcomes = random.Random(name), set()
    problem = fl.Matching(nx.path_graph(3))
    read = {"g": fl.read_graph, "x": lambda path: read_point(path, problem)}.get(
        name[0], fl.read_instance
    )
    for _ in range(400):
        parts = re.findall(r"\w+|\W" if rng.random() < 0.7 else r".*\n?", SAMPLES[name])
        for _ in range(rng.randint(1, 3)):
            i = rng.randrange(len(parts) + 1)
            parts[i : i + rng.randint(0, 2)] = [
                rng.choice([rng.choice(PIECES), rng.choice([*parts, ""]), ""])
            ]
        try:
            outcomes.add(read(saved(tmp_path, name, "".join(parts))) is not None)
        except fl.FacetlabError:
            outcomes.add(False)
    assert outcomes == {True, False}


REFUSED = {"kq20_11": "declares", "PUCNU": "prize-collecting", ".stt": "statistics"}


@pytest.mark.parametrize(
    "folder",
    ["cdd", "lrs", "porta", "lp", "sndlib", "dimacs-col", "stp/PUC", "stp/PUCNU", "stp/SHINY"],
)
def test_public_files_are_read_or_refused_with_the_true_cause(shared, folder):
    read = fl.read_instance if folder in ("cdd", "lrs", "porta", "lp") else fl.read_graph
    paths = [path for path in (shared / "data" / folder).rglob("*") if path.is_file()]
    assert paths
    for path in (p for p in paths if not re.search("optima|chromatic|_output", p.name)):
        if cause := next((cause for mark, cause in REFUSED.items() if mark in str(path)), None):
            with pytest.raises(fl.InputError, match=cause):
                read(path)
        else:
            with warnings.catch_warnings(action="ignore"):
                assert read(path) is not None
