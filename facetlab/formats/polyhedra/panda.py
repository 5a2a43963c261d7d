"""PANDA's files (Lörwald and Reinelt 2015), whose reduced sections list one row of each class."""

import re
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import unquote

from facetlab.algebra.expressions import Expression, Inequality, Variable, total, unquoted
from facetlab.algebra.numbers import Number, Row, coordinates, dot, exact, primitive
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import Generators, PolyhedronFile, dimension, numbered
from facetlab.formats.polyhedra.listings import Line, variables_in
from facetlab.formats.polyhedra.porta import SENSES, numbers_in
from facetlab.formats.text import FilePath, error_at, located, note, numbered_lines, term_matches
from facetlab.formats.titles import DIMENSION, drop_title, require_dimension, unnumbered
from facetlab.polytopes.symmetry.affine_maps import AffineMap, row_images, vector_images

_SECTIONS = {
    "names": "names?|index|indices",
    "maps": "maps?",
    "vertices": "vertices|conv|convex_hull",
    "generators": "vertices ?/ ?rays",
    "rays": "rays|cone|conical_hull",
    "equations": "equations?",
    "inequalities": "inequalit(?:y|ies)",
    "end": "end",
}
_ANY_SECTION = "|".join(f"(?P<{name}>{words})" for name, words in _SECTIONS.items())
KEYWORD = re.compile(rf"[ \t]*(reduced[ _])?(?:{_ANY_SECTION})(?:_section)?[ \t]*:?[ \t]*", re.I)
_VECTORS = ("vertices", "rays", "generators")
_NAME = r"[^\s\d.*+-][^\s*+-]*"
_TERM = re.compile(
    rf"\s*([-+]|^)\s*(?=[0-9.]|\*?\s*{_NAME})([0-9.]+(?:/[0-9]+)?)?\s*\*?\s*({_NAME})?"
)
Sections = dict[str, list[Line]]


def read_panda(text: str, path: FilePath, decimals: Decimals) -> PolyhedronFile:
    """The rows or the generators, with the reduced ones expanded under the maps."""
    sections, dimensions = _sections(text, path)
    kinds = {key.removeprefix("reduced ") for key in sections} - {"names", "maps"}
    if not kinds or ("inequalities" in kinds and kinds & {*_VECTORS}):
        raise InputError(
            f"{path} must have either Inequalities and Equations, or Vertices and Rays"
        )
    space, names = _variables(sections, dimensions, path)
    for number, stated in dimensions.items():
        require_dimension(path, number, stated, len(names))

    def read(key: str, parse: Any) -> list[Any]:
        found = []
        for line in sections.get(key, ()):
            with located(path, line.number):
                found.append(parse(decimals.formula(line.text), key, names))
        return found

    # The maps and the equations go with either kind of file.
    maps, equations = read("maps", _map), read("equations", _row)
    if any("=" not in line.text for key in sections if "equ" in key for line in sections[key]):
        note(path, "a row of numbers a1 ... an b is read as PANDA does: a·x + b <= 0, or = 0")
    partial = not maps and any(key.startswith("reduced") for key in sections)
    content = PolyhedronFile(space, maps=maps, partial=partial)

    # A file of rows.
    if not kinds & {*_VECTORS}:
        listed, reduced = read("inequalities", _row), read("reduced inequalities", _row)
        with located(path):
            rows = row_images([*map(space.row, reduced)], maps, [*map(space.row, equations)])
        more = map(space.inequality, rows) if maps else reduced
        return content._replace(rows=numbered([*equations, *listed, *more]))

    # A file of generators, which must satisfy the equations that it states.
    vectors = [vector for key in _VECTORS for vector in read(key, _vector)]
    reduced = [vector for key in _VECTORS for vector in read(f"reduced {key}", _vector)]
    with located(path):
        vectors += vector_images(reduced, maps)
    for line, equation in zip(sections.get("equations", ()), map(space.row, equations)):
        if any(dot(equation, vector) for vector in vectors):
            raise error_at(path, line.number, "a vertex or a ray breaks this equation")
    points = [coordinates(vector) for vector in vectors if vector[0]]
    is_bare = len(names) > 1 and not {"names", "generators"} & sections.keys()
    if is_bare and len(points) > 1 and all(x[0] == 1 for x in points):
        note(path, "every vertex starts with 1, and that is read as a coordinate")
    return content._replace(generators=Generators(points, [x for t, *x in vectors if not t], []))


def _sections(text: str, path: FilePath) -> tuple[Sections, dict[int, str]]:
    sections, dimensions, key = Sections(), {}, None
    for number, line in numbered_lines(text):
        if not (line := line.strip()) or line.startswith(("#", "//")):
            continue
        if match := KEYWORD.fullmatch(line):
            key = f"reduced {match.lastgroup}" if match[1] else str(match.lastgroup)
            if match[1] and match.lastgroup not in (*_VECTORS, "inequalities"):
                raise error_at(path, number, "only vertices, rays and inequalities can be reduced")
            sections |= {} if key == "end" or key in sections else {key: []}
        elif stated := DIMENSION.fullmatch(line):
            dimensions[number] = stated[1]
        elif key is None:
            drop_title(path, number, line, "homogene?ous")
        elif key == "end":
            raise error_at(path, number, "this stands after END, and in no section")
        else:
            bare = line if key in ("names", "maps") else unnumbered(line)
            sections[key].append(Line(number, "", bare))
    return sections, dimensions


def _variables(
    sections: Sections, dimensions: dict[int, str], path: FilePath
) -> tuple[Space, dict[str, Variable]]:
    """The variables, also by their names in the file."""
    if "names" in sections:
        words = [word for line in sections["names"] for word in line.text.split()]
        space = Space(named(unquote(word)) for word in words)
        if len(space.column) < len(words):
            raise InputError(f"{path}: Names has a name twice")
        return space, dict(zip(words, space.column))
    data = [(key, line) for key in sections if key != "maps" for line in sections[key]]
    if rows := [line for key, line in data if "equ" in key and re.search(r"[^\W\d]", line.text)]:
        if "maps" in sections:
            raise InputError(f"{path}: Maps needs Names, which gives the order of the variables")
        space = variables_in(rows, path)
    else:
        key, line = data[0] if data else ("", Line(0, "", ""))
        size = len(re.split("[<=>]", line.text)[0].split()) - (
            "generators" in key or ("equ" in key and "=" not in line.text)
        )
        with located(path):
            space = Space.unnamed(dimension(next(iter(dimensions.values()), str(size))))
    return space, {str(variable): variable for variable in space.column}


def _sum(text: str, names: dict[str, Variable]) -> Expression:
    terms = list[Any]()
    for match in term_matches(text.strip(), _TERM, "a term such as -2x"):
        sign, number, name = match.groups()
        if name is not None and name not in names:
            raise InputError(f"{name!r} is not among the names")
        value = exact(sign + (number or "1"))
        terms.append(value if name is None else Expression({names[name]: value}))
    return total(terms)


def _row(text: str, key: str, names: dict[str, Variable]) -> Inequality:
    left, *rest = re.split("([<=>]+)", text)
    if not rest:
        *a, b = numbers_in(text, len(names) + 1)
        lhs = Expression(dict(zip(names.values(), a)), b)
        return lhs == 0 if key == "equations" else lhs <= 0
    if len(rest) != 2 or rest[0] not in SENSES or (key == "equations" and SENSES[rest[0]] != "=="):
        raise InputError(
            f"expected {'=' if key == 'equations' else 'one of <=, >= and ='} between two sides"
        )
    if re.search(r"[^-+./\s0-9<=>]", text):
        return _sum(left, names).compare(SENSES[rest[0]], _sum(rest[1], names))
    a = [] if left.strip() in ("", "0") else numbers_in(left, len(names))
    return Expression(dict(zip(names.values(), a))).compare(SENSES[rest[0]], _sum(rest[1], names))


def _vector(text: str, key: str, names: dict[str, Variable]) -> Row:
    """Under ``Vertices / Rays`` a last number is the denominator of a vertex, and 0 for a ray."""
    if "generators" not in key:
        return primitive([int("vertices" in key), *numbers_in(text, len(names))])
    *x, t = numbers_in(text, len(names) + 1)
    if t < 0:
        raise InputError("the last number must be positive for a vertex, and 0 for a ray")
    return primitive([t, *x])


def _map(text: str, _: str, names: dict[str, Variable]) -> AffineMap:
    if len(words := text.split()) != len(names):
        raise InputError(
            f"a map needs {len(names)} images, each without spaces, and has {len(words)}"
        )
    column = {variable: j for j, variable in enumerate(names.values(), 1)}
    images = (_sum(word, names) for word in words)
    return AffineMap([{column[v]: c for v, c in e.terms.items()} | {0: e.constant} for e in images])


def panda_lines(content: PolyhedronFile) -> Iterator[str]:
    """The names, the maps, and the rows or generators in full. A line is two opposite rays."""
    space, names = content.space, [_word(variable) for variable in content.space.column]
    yield from ["Names:", " ".join(names)]
    yield from ["Maps:"] if content.maps else []
    for affine in content.maps:
        dense = ([image.get(j, 0) for j in range(len(names) + 1)] for image in affine.images)
        yield " ".join(
            "".join(_terms([*row[1:], row[0]], [*names, ""])).removeprefix("+") for row in dense
        )
    if content.generators is not None:
        points, rays = content.generators.points, content.generators.all_rays()
        yield from ["Vertices:", *(" ".join(map(str, x)) for x in points)]
        yield from ["Rays:", *(" ".join(map(str, x)) for x in rays)] if rays else []
        return
    signed, free = space.system(row for _, row in content.rows or ())
    for heading, rows, sense in ("Equations:", free, "="), ("Inequalities:", signed, "<="):
        yield from [heading] if rows or sense == "<=" else []
        yield from (f"{' '.join(_terms([-c for c in a], names))} {sense} {b}" for b, *a in rows)


def _terms(coefficients: Sequence[Number], names: Sequence[str]) -> list[str]:
    pairs = [(c, name) for c, name in zip(coefficients, names) if c] or [(0, "".join(names[:1]))]
    return [
        f"{'-' if c < 0 else '+'}{'' if abs(c) == 1 and name else abs(c)}{name}"
        for c, name in pairs
    ]


def _word(variable: Variable) -> str:
    """A name that PANDA takes. Other characters are escaped as in a URL, which reading undoes."""
    name = unquoted(variable)
    keyword = KEYWORD.fullmatch(name) or re.fullmatch("dim(ension)?[0-9]*|reduced", name, re.I)
    unsafe = r"^[^A-Za-z_]|[^\w\[\](),.]" + ("|^." if keyword else "")
    return re.sub(unsafe, lambda m: "".join(f"%{b:02X}" for b in m[0].encode()), name, flags=re.A)
