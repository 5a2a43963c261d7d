"""A hull as JSON and as text."""

from collections.abc import Iterator, Mapping
from typing import Any

from facetlab.algebra.numbers import to_json
from facetlab.polytopes.polytope import Polytope


def hull_json(polytope: Polytope, summary: bool = False) -> dict[str, Any]:
    """The counts and, unless `summary`, the equations and classes; of rows, the generators too."""
    classes = polytope.facet_classes() if polytope.symmetries or not summary else None
    vertices, rays, lines = polytope.vertices(), polytope.rays(), polytope.lines()
    result: dict[str, Any] = {
        "dimension": polytope.dimension(),
        "vertex_count": len(vertices),
        "ray_count": len(rays),
        "line_count": len(lines),
        "facet_count": len(polytope.facet_rows),
        "class_count": len(polytope.facet_rows if classes is None else classes),
    }
    if summary or classes is None:
        return result
    result["variables"] = [str(variable) for variable in polytope.space.variables]
    result["equations"] = [str(equation) for equation in polytope.equations()]
    result["classes"] = [{"inequality": str(c.inequality), "size": c.size} for c in classes]
    if polytope.from_rows:
        generators: dict[str, list[Any]] = {"vertices": vertices, "rays": rays, "lines": lines}
        for key, vectors in generators.items():
            result[key] = [[to_json(value) for value in vector] for vector in vectors]
    return result


def hull_text(hull: Mapping[str, Any]) -> Iterator[str]:
    """The lines that show the result of `hull_json`."""
    if hull["dimension"] < 0:
        yield "The polytope is empty (dimension -1)."
        return
    counts = [counted(hull["vertex_count"], "vertex", "vertices")]
    counts += [counted(hull[f"{n}_count"], n) for n in ("ray", "line") if hull[f"{n}_count"]]
    grouped = hull["class_count"] < hull["facet_count"]
    classes = f" in {counted(hull['class_count'], 'class', 'classes')}" if grouped else ""
    facets = counted(hull["facet_count"], "facet") + classes
    yield ", ".join([f"dimension {hull['dimension']}", *counts, facets])
    sections = {
        "Equations": hull.get("equations", []),
        "Facet classes (size, one member)" if grouped else "Facets": [
            f"{c['size']:>6}  {c['inequality']}" if grouped else c["inequality"]
            for c in hull.get("classes", [])
        ],
    }
    for key in ("vertices", "rays", "lines"):
        sections[key.title()] = [f"({', '.join(map(str, x))})" for x in hull.get(key, [])]
    for heading, lines in sections.items():
        if lines:
            yield f"{heading}:"
            yield from (f"  {line}" for line in lines)


def counted(number: int, one: str, many: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "facet"), counted(3437, "facet")
    ('1 facet', '3,437 facets')
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"
