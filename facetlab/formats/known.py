"""The formats that facetlab knows, each with the evidence for it and its reader."""

from inspect import signature
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

Kind = Literal["instance", "graph"]


class Format(NamedTuple):
    """A format, with the patterns that are `evidence` for it: all must match, the first at a line.

    `reader` names a function of this folder. A format that has none has `advice` for the user.
    Its evidence `outranks` that of other formats whose lines it shares. A `plain` format has no
    keywords, so its evidence counts only where neither other evidence nor the file's ending tells.
    """

    name: str
    endings: str
    evidence: tuple[str, ...]
    reader: str = ""
    outranks: str = ""
    advice: str = ""
    plain: bool = False
    kind: Kind = "instance"

    def read(self, text: str, path: object, **options: Any) -> Any:
        """The reader is imported only now, and gets those `options` that it has parameters for."""
        reader = resolve_name(f"facetlab.formats.{self.reader}")
        wanted = options.keys() & signature(reader).parameters.keys()
        return reader(text, path, **{name: options[name] for name in wanted})


def _line(pattern: str) -> str:
    return rf"^[ \t]*+(?:{pattern})[ \t]*+$"


_NEXT = r"[ \t]*\n\s*+"
_NO_LETTERS = r"[-+(0-9][-+()0-9/.<=> \t]*"
_PANDA = (
    r"(?-i:(?!VERTICES$|RAYS$))(?:reduced[ _]\w+|names|index|indices|maps|rays"
    rf"|(?:reduced )?vertices ?/ ?rays|vertices:?{_NEXT}(?:\(\s*[0-9]+\))?[-+0-9/. \t]+"
    r"|(?:conv|cone|convex_hull|conical_hull|inequality|inequalities|equations?|maps?|names?)_section"
    rf"|convex_hull|conical_hull|(?:inequalities|equations):?{_NEXT}{_NO_LETTERS}):?"
)
_POLYMAKE = (
    r"_(?:application|type|version) \S.*|(?-i:POINTS|VERTICES|FACETS|RAYS|INPUT_RAYS|AFFINE_HULL"
    rf"|(?:INEQUALITIES|EQUATIONS){_NEXT}[-+0-9/. \t]+)"
    r"|.*(?:\"_ns\"|<object[^>\n]*polytope::|new Polytope\b).*"
)
_NORMALIZ = (
    r"amb_space\b.*"
    r"|[0-9]+ (?:support hyperplanes|extreme rays|vertices of polyhedron|Hilbert basis elements).*"
    r"|integral_closure|normalization|inhom_\w+( [0-9]+)?"
)
_LP_START = r"\A(?:\s*+\\.*+)*+\s*+(?:m(?:ax|in)(?:imi[sz]e|imum)?\b|subject to|s\.?t\.?\s)"
_LP_ROWS = (
    r"^[ \t]*(?:subject\s+to|such\s+that|s\.t\.|st\.?|bounds?|bin(?:ary|aries)?|end)(?:\s|:|\Z)"
)
_OPB_ROW = r"(?:min:|@\S+)?(?: *+[-+][0-9]++ ++~?x[0-9]++)++ *+(?:[<>]?= *+[-+]?[0-9]++ *+)?;"
_JSON = r'\A\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:|\A\s*+\[\s*+"[^"\n]*[<=>≤≥]'
# Without an order sign, = may only name a matrix, or state a fact above rows of numbers.
_NO_TABLE = (
    r"[<>≤≥⩽⩾]|\\[lg]e|\A(?![\s\S]*?(?:\b(?:dtype|shape)="
    r"|^[ \t]*+\w++[ \t]*+:?=\s*+(?:[\w.]++\(|(?:Int|Float|Rational)[\w{}]*+|\()?[\[{]"
    r"|=\s*+\\begin|(?:^(?:\w++[,;\t ])?[ \t]*+[-+0-9./]++[,;\t ][-+0-9./,;\teE ]*+(?:\n|\Z)){2}))"
)
_PORTA = (
    r"^[ \t]*DIM[ \t]*=",
    r"^[ \t]*(?:INEQUALITIES|CONV|CONE)_SECTION",
    rf"\A(?![\s\S]*?{_line('(?:maps|names|reduced[ _][a-z_]+):?')})",
)
_CDD, _MPS = (_line("begin"),), (_line("ROWS"), r"^[ \t]*[NLGE][ \t]")
_HEADED_ROWS = (_line("(?:Facets|Affine hull|Inequalities|Equations):"), "[<=>≤≥]")
_SAGE = r"^[ \t(\[]*+A(?:n inequality|n equation| vertex at| (?:ray|line) in the direction) \("
_LP_SOLVE = r"^[ \t]*(?:/\*.*\*/\s*)?m(?:ax|in)\w*[ \t]*:[^;\\:]*+;"
_COMPARISON = (
    r"^(?![ \t]*+(?:#|%|//|dim\w*\s*=|sep=|===))"
    r"(?:\"[^\"\n]*+\"|[^\n\"<=>≤≥⩽⩾#]|(?<!\s)#)++[<=>≤≥⩽⩾]"
    r"|^(?![ \t]*+[#%]).*?\\[lg]e(?:q\w*)?(?![a-z])"
)
_NUMBERS = (
    r"^(?![ \t]*+[#%])[^\w\n]*+(?:[^\s,;|0-9][^\s,;|]*+[^\w\n]++)?[0-9]"
    r"|^(?![ \t]*+(?:# |%)).*?[,;|&\t\[(][ \"]*+[-+−.]*+[0-9]"
)
_GRAPH6_HEADER, _GRAPH6_LINE = r"\A\s*>>(?:(?:di)?graph|sparse)6<<", r"\A\s*+[:&]?[?-~]++\s*\Z"
_GRAPH6_ENDINGS = ".g6 .graph6 .s6 .sparse6 .d6 .digraph6"
_TSPLIB = (r"^[ \t]*DIMENSION\s*:\s*[0-9]", r"^[ \t]*(?:EDGE_WEIGHT_\w+|TOUR_SECTION)")
_DOT = r"\A\s*(?:strict\s+)?(?:di)?graph\b[^{\n]*\s*\{"
_LISTING = "polyhedra.listings:read_listing"

_INSTANCES = [
    Format("cdd", ".ine .ext", _CDD, "polyhedra.cdd:read_cdd", "panda lp polymake inequalities"),
    Format("porta", ".ieq .poi", _PORTA, "polyhedra.porta:read_porta", "panda"),
    Format("panda", ".panda", (_line(_PANDA),), "polyhedra.panda:read_panda", "inequalities"),
    Format(
        "lp", ".lp", (_LP_START, _LP_ROWS), "programs.lp:read_lp", "panda inequalities polymake"
    ),
    Format("mps", ".mps", _MPS, "programs.mps:read_mps", "panda polymake"),
    Format("opb", ".opb", (r"^\*\s*#variable=",), "programs.boolean:read_opb", "lp_solve"),
    Format("opb", "", (_line(_OPB_ROW),), "programs.boolean:read_opb"),
    Format("cnf", ".cnf", (r"^[ \t]*p[ \t]+cnf\b",), "programs.boolean:read_cnf"),
    Format("json", ".json", (_JSON,), "polyhedra.polyhedron_json:read_json"),
    Format("inequalities", "", _HEADED_ROWS, _LISTING),
    Format("sage", "", (_SAGE,), "polyhedra.sage:read_sage", "inequalities"),
    Format(
        "Normaliz",
        "",
        (_line(_NORMALIZ),),
        outranks="panda inequalities",
        advice="give its rows or generators as a cdd file",
    ),
    Format(
        "polymake",
        ".poly",
        (_line(_POLYMAKE),),
        outranks="json",
        advice="save the output of print_constraints, or a cdd file",
    ),
    Format("lp_solve", ".lp", (_LP_SOLVE,), outranks="lp", advice="save it as CPLEX LP or as MPS"),
    Format("weighted CNF", ".wcnf", (r"^[ \t]*p[ \t]+wcnf\b",), advice="write it as OPB or LP"),
    Format(
        "SMAPO's statistics", "", ("Total number of facets",), advice="it holds no inequalities"
    ),
    Format("inequalities", "", (_COMPARISON, _NO_TABLE), _LISTING, "points", plain=True),
    Format("points", "", (_NUMBERS,), "tables.point_tables:read_point_table", plain=True),
]
_GRAPHS = [
    Format("graph6", _GRAPH6_ENDINGS, (_GRAPH6_HEADER,), "graphs.graph6:read_graph6"),
    Format("graphml", ".graphml", ("<graphml",), "graphs.attributed_graphs:read_graphml"),
    Format("gml", ".gml", (r"^[ \t]*graph\s*\[",), "graphs.attributed_graphs:read_gml"),
    Format("json", ".json", (_JSON,), "tables.json_tables:read_json_graph"),
    Format("sndlib", "", (r"\A\s*\?SNDlib",), "graphs.sndlib:read_sndlib"),
    Format("stp", ".stp", (r"\A\s*33D32945|^SECTION Graph",), "graphs.dimacs:read_stp"),
    Format("col", ".col", (r"^p[ \t]+(?:edges?|col)[ \t]",), "graphs.dimacs:read_col"),
    Format("tsplib", ".tsp .atsp", _TSPLIB, "graphs.tsplib:read_tsplib"),
    Format("DOT", ".dot .gv", (_DOT,), outranks="gml", advice="keep only its lines a -- b"),
    Format("Pajek", ".net", (r"^\*Vertices\b",), advice="save it as GraphML, or as an edge list"),
    Format("Matrix Market", ".mtx", (r"\A%%MatrixMarket",), advice="save it as an edge list"),
    Format("graph6", "", (_GRAPH6_LINE,), "graphs.graph6:read_graph6", "edges", plain=True),
    Format(
        "edges", "", (r"^(?![ \t]*+[#%]).*?\w",), "graphs.edge_tables:read_edge_table", plain=True
    ),
]
FORMATS = [*_INSTANCES, *(graph._replace(kind="graph") for graph in _GRAPHS)]
