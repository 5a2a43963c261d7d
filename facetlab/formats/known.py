"""The formats that facetlab knows, each with the evidence for it and its reader."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple

Kind = Literal["instance", "graph"]


class Format(NamedTuple):
    """A format, with the patterns that are `evidence` for it: all must match, the first at a line.

    `read` is its reader, which also gets the `options` that it names, or else the advice for a user.
    Its evidence `outranks` that of other formats whose lines it shares. A `plain` format has no
    keywords, so its evidence counts only where neither other evidence nor the file's ending tells.
    """

    name: str
    kind: Kind
    endings: str
    evidence: tuple[str, ...]
    read: Callable[..., Any] | str
    options: tuple[str, ...] = ()
    outranks: tuple[str, ...] = ()
    plain: bool = False


def _reader(path: str) -> Callable[..., Any]:
    """A function of this folder, whose module is imported when a file needs it."""
    module, name = f"facetlab.formats.{path}".rsplit(".", 1)
    return lambda *given, **options: getattr(import_module(module), name)(*given, **options)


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
_DIGITS, _DECIMALS, _TABLE = ("exact_digits",), ("decimals",), ("decimals", "header", "index")

FORMATS = [
    Format(
        "cdd",
        "instance",
        ".ine .ext",
        (_line("begin"),),
        _reader("polyhedra.cdd.read_cdd"),
        _DECIMALS,
        outranks=("panda", "lp", "polymake", "inequalities"),
    ),
    Format(
        "porta",
        "instance",
        ".ieq .poi",
        (
            r"^[ \t]*DIM[ \t]*=",
            r"^[ \t]*(?:INEQUALITIES|CONV|CONE)_SECTION",
            rf"\A(?![\s\S]*?{_line('(?:maps|names|reduced[ _][a-z_]+):?')})",
        ),
        _reader("polyhedra.porta.read_porta"),
        _DECIMALS,
        outranks=("panda",),
    ),
    Format(
        "panda",
        "instance",
        ".panda",
        (_line(_PANDA),),
        _reader("polyhedra.panda.read_panda"),
        _DECIMALS,
        outranks=("inequalities",),
    ),
    Format(
        "lp",
        "instance",
        ".lp",
        (_LP_START, _LP_ROWS),
        _reader("programs.lp.read_lp"),
        _DIGITS,
        ("panda", "inequalities", "polymake"),
    ),
    Format(
        "mps",
        "instance",
        ".mps",
        (_line("ROWS"), r"^[ \t]*[NLGE][ \t]"),
        _reader("programs.mps.read_mps"),
        _DIGITS,
        ("panda", "polymake"),
    ),
    Format(
        "opb",
        "instance",
        ".opb",
        (r"^\*\s*#variable=",),
        _reader("programs.boolean.read_opb"),
        outranks=("lp_solve",),
    ),
    Format("opb", "instance", "", (_line(_OPB_ROW),), _reader("programs.boolean.read_opb")),
    Format(
        "cnf", "instance", ".cnf", (r"^[ \t]*p[ \t]+cnf\b",), _reader("programs.boolean.read_cnf")
    ),
    Format(
        "json",
        "instance",
        ".json",
        (_JSON,),
        _reader("polyhedra.polyhedron_json.read_json"),
        ("index", *_DECIMALS),
    ),
    Format(
        "inequalities",
        "instance",
        "",
        (_line("(?:Facets|Affine hull|Inequalities|Equations):"), "[<=>≤≥]"),
        _reader("polyhedra.listings.read_listing"),
        _DECIMALS,
    ),
    Format(
        "sage",
        "instance",
        "",
        (r"^[ \t(\[]*+A(?:n inequality|n equation| vertex at| (?:ray|line) in the direction) \(",),
        _reader("polyhedra.sage.read_sage"),
        _DECIMALS,
        ("inequalities",),
    ),
    Format(
        "Normaliz",
        "instance",
        "",
        (_line(_NORMALIZ),),
        "give its rows or generators as a cdd file",
        outranks=("panda", "inequalities"),
    ),
    Format(
        "polymake",
        "instance",
        ".poly",
        (_line(_POLYMAKE),),
        "save the output of print_constraints, or a cdd file",
        outranks=("json",),
    ),
    Format(
        "lp_solve",
        "instance",
        ".lp",
        (r"^[ \t]*(?:/\*.*\*/\s*)?m(?:ax|in)\w*[ \t]*:[^;\\:]*+;",),
        "save it as CPLEX LP or as MPS",
        outranks=("lp",),
    ),
    Format(
        "weighted CNF", "instance", ".wcnf", (r"^[ \t]*p[ \t]+wcnf\b",), "write it as OPB or LP"
    ),
    Format(
        "SMAPO's statistics",
        "instance",
        "",
        ("Total number of facets",),
        "it holds no inequalities",
    ),
    Format(
        "graph6",
        "graph",
        ".g6 .graph6 .s6 .sparse6 .d6 .digraph6",
        (r"\A\s*>>(?:(?:di)?graph|sparse)6<<",),
        _reader("graphs.graph6.read_graph6"),
    ),
    Format(
        "graphml",
        "graph",
        ".graphml",
        ("<graphml",),
        _reader("graphs.attributed_graphs.read_graphml"),
        _DECIMALS,
    ),
    Format(
        "gml",
        "graph",
        ".gml",
        (r"^[ \t]*graph\s*\[",),
        _reader("graphs.attributed_graphs.read_gml"),
        _DECIMALS,
    ),
    Format(
        "json",
        "graph",
        ".json",
        (_JSON,),
        _reader("tables.json_tables.read_json_graph"),
        ("directed", *_DECIMALS),
    ),
    Format("sndlib", "graph", "", (r"\A\s*\?SNDlib",), _reader("graphs.sndlib.read_sndlib")),
    Format(
        "stp",
        "graph",
        ".stp",
        (r"\A\s*33D32945|^SECTION Graph",),
        _reader("graphs.dimacs.read_stp"),
        _DECIMALS,
    ),
    Format(
        "col",
        "graph",
        ".col",
        (r"^p[ \t]+(?:edges?|col)[ \t]",),
        _reader("graphs.dimacs.read_col"),
        _DECIMALS,
    ),
    Format(
        "tsplib",
        "graph",
        ".tsp .atsp",
        (r"^[ \t]*DIMENSION\s*:\s*[0-9]", r"^[ \t]*(?:EDGE_WEIGHT_\w+|TOUR_SECTION)"),
        _reader("graphs.tsplib.read_tsplib"),
        _DECIMALS,
    ),
    Format(
        "DOT",
        "graph",
        ".dot .gv",
        (r"\A\s*(?:strict\s+)?(?:di)?graph\b[^{\n]*\s*\{",),
        "keep only its lines a -- b",
        outranks=("gml",),
    ),
    Format("Pajek", "graph", ".net", (r"^\*Vertices\b",), "save it as GraphML, or as an edge list"),
    Format("Matrix Market", "graph", ".mtx", (r"\A%%MatrixMarket",), "save it as an edge list"),
    Format(
        "graph6",
        "graph",
        "",
        (r"\A\s*+[:&]?[?-~]++\s*\Z",),
        _reader("graphs.graph6.read_graph6"),
        outranks=("edges",),
        plain=True,
    ),
    Format(
        "inequalities",
        "instance",
        "",
        (
            r"^(?![ \t]*+(?:#|%|//|dim\w*\s*=|sep=|===))"
            r"(?:\"[^\"\n]*+\"|[^\n\"<=>≤≥⩽⩾#]|(?<!\s)#)++[<=>≤≥⩽⩾]"
            r"|^(?![ \t]*+[#%]).*?\\[lg]e(?:q\w*)?(?![a-z])",
            _NO_TABLE,
        ),
        _reader("polyhedra.listings.read_listing"),
        _DECIMALS,
        outranks=("points",),
        plain=True,
    ),
    Format(
        "points",
        "instance",
        "",
        (
            r"^(?![ \t]*+[#%])[^\w\n]*+(?:[^\s,;|0-9][^\s,;|]*+[^\w\n]++)?[0-9]"
            r"|^(?![ \t]*+(?:# |%)).*?[,;|&\t\[(][ \"]*+[-+−.]*+[0-9]",
        ),
        _reader("tables.point_tables.read_point_table"),
        _TABLE,
        plain=True,
    ),
    Format(
        "edges",
        "graph",
        "",
        (r"^(?![ \t]*+[#%]).*?\w",),
        _reader("graphs.edge_tables.read_edge_table"),
        ("directed", *_TABLE),
        plain=True,
    ),
]
