"""Polytopes of dimension at most 3, drawn on ordinary axes. Hidden edges are thin."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from math import ceil, floor
from typing import Any

import numpy as np

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.linear import independent
from facetlab.algebra.numbers import Coordinates, dot, exact
from facetlab.errors import InputError
from facetlab.polytopes.polytope import Polytope
from facetlab.views.pictures.canvas import frame, legend, polygon, room, segment, stroke, write
from facetlab.views.scenes.geometry import Labeller, outline
from facetlab.views.scenes.shapes import RIM, Colour, Entry, Style, Swatch, number_text

_FONT, _LABELLED_VERTICES = 8.5, 16
# Where the axes point on the page, in two dimensions and in three, and towards the eye.
_PAGE = {2: np.array([1, 1j]), 3: np.array([-0.5 - 0.36j, 0.95 - 0.14j, 0.94j])}
_EYE = np.cross(_PAGE[3].real, _PAGE[3].imag)
_EDGE, _AROUND = Style(Colour.BLUE, 1.4), Style(Colour.SLATE, 1.2, (5, 2.5))  # in points
_CUT = Style(Colour.RUST, 1.9, (1.9, 2.6))
_SKY = np.array([int(Colour.SKY[i : i + 2], 16) / 255 for i in (1, 3, 5)])
Label = tuple[str, complex]


class Viewport:
    """The coordinates and the box in which `outer` and all that lies in it are drawn."""

    def __init__(self, outer: Polytope, points: Sequence[Mapping[Variable, Any]] = ()) -> None:
        if not 0 <= outer.dimension() <= 3:
            raise InputError(
                f"a picture needs dimension 0 to 3, not {outer.dimension()}; project it first"
            )
        generators, variables = outer.generators, outer.space.variables
        free = independent(list(zip(*generators.rays, *generators.lines)))[1:]
        spanning = [variables[j - 1] for j in free] or variables[:1]
        self.axes = variables if len(variables) <= 3 else spanning
        self.size, shadow = max(len(self.axes), 2), outer.project(self.axes)
        places = [*shadow.vertices(), *([exact(p.get(v, 0)) for v in self.axes] for p in points)]
        reach = max((max(x) - min(x) for x in zip(*places)), default=0) or 1
        self.box: list[tuple[str, Inequality]] = []
        for variable, values in zip(self.axes, zip(*places)):
            x, low, high = outer.space.term(variable), min(values) - reach, max(values) + reach
            if max(low, -high) <= 2 * reach:  # 0 is near: show some of both sides of it
                low, high = min(low, -reach), max(high, reach)
            self.box += [("", x >= low), ("", x <= high)]

    def seen(self, polytope: Polytope, *more: Inequality) -> Polytope:
        """The part of `polytope` in the box that satisfies `more`, in the coordinates of the axes."""
        rows = [*polytope.stated, *self.box, *(("", row) for row in more)]
        return Polytope.of_rows(rows, polytope.space).project(self.axes)

    def place(self, point: Sequence[Any]) -> complex:
        """Where a point is on the page."""
        return complex(np.array(point, float) @ _PAGE[self.size][: len(point)])

    def edges(self, solid: Polytope) -> Iterator[tuple[complex, complex, bool]]:
        """Each edge that is not made by the box, and whether it is in front."""
        facets = solid.facet_rows
        on = {x: {row for row in facets if not dot(row, (1, *x))} for x in solid.vertices()}
        for x, y in combinations(on, 2):
            ends = [dict(zip(self.axes, point)) for point in (x, y)]
            on_box = any(not any(map(row.violation, ends)) for _, row in self.box)
            shared = on[x] & on[y]
            if len(shared) >= solid.dimension() - 1 and not on_box:
                faces_eye = (np.array(row[1:], float) @ _EYE < 0 for row in shared)
                yield self.place(x), self.place(y), solid.dimension() < 3 or any(faces_eye)

    def faces(self, solid: Polytope) -> Iterator[tuple[list[complex], float]]:
        """The polygons in front, each with how much light falls on it, from 0 to 1."""
        if solid.dimension() < 3:
            yield outline(map(self.place, solid.vertices())), 0.4
        for row in solid.facet_rows if solid.dimension() == 3 else ():
            normal = -np.array(row[1:], float) / np.linalg.norm(np.array(row[1:], float))
            if normal @ _EYE > 0:
                corners = (self.place(x) for x in solid.vertices() if not dot(row, (1, *x)))
                yield outline(corners), 0.3 + normal @ [0.1, -0.26, 0.4]


def draw_polytope(
    ax: Any,
    polytope: Polytope,
    relaxation: Polytope | None,
    rounds: Mapping[str, Sequence[Inequality]],
    points: Mapping[str, Mapping[Variable, Any]] | None = None,
) -> None:
    """`polytope` inside the dashed `relaxation`, with cuts and points under their names."""
    outer, points = polytope if relaxation is None else relaxation, points or {}
    if outer.space.column.keys() != polytope.space.column.keys():
        raise InputError("the polytope and its relaxation need the same variables")
    view = Viewport(outer, [*points.values()] if relaxation is None else [])
    inner, around = view.seen(polytope), view.seen(outer)
    spans = [_span(values) for values in zip(*around.vertices())]
    labeller, labels = _axes(ax, view, spans, around)
    entries = [Entry(Swatch("patch", Colour.SKY, Style(Colour.BLUE, 0.12)), "polyhedron")]

    # The solids
    for corners, light in view.faces(inner) if inner.dimension() >= 0 else ():
        polygon(ax, corners, facecolor=np.clip(_SKY + (1 - _SKY) * light, 0, 1), zorder=1)
    for solid, style in [(around, _AROUND), (inner, _EDGE)][relaxation is None :]:
        for start, end, front in view.edges(solid):
            segment(ax, start, end, zorder=3, **stroke(style, 1 if front else 0.35))
            labeller.lines.append((start, end))
    labeller.solid = outline(map(view.place, around.vertices()))
    if relaxation is not None:
        entries.append(Entry(_in_legend(_AROUND), "relaxation"))
    _lattice(ax, view, spans)

    # The cuts, the points and the vertices, whose labels are placed once all lines are known
    if cuts := list(_cuts(ax, view, outer, rounds, labeller)):
        entries.append(Entry(_in_legend(_CUT), "cut" if cuts[0][0] else "where it is tight"))
    labels += [label for label in cuts if label[0]]
    for name, point in points.items():
        values = [point.get(variable, 0) for variable in view.axes]
        at = view.place(values)
        ax.plot(at.real, at.imag, "*", color=Colour.RUST, markersize=13, zorder=4.5)
        labels += [(name, at), (_coordinates(values), at)]
    true = {*polytope.project(view.axes).vertices(), *outer.project(view.axes).vertices()}
    vertices = true & {*inner.vertices(), *around.vertices()}  # without the corners of the box
    labels += _vertices(ax, view, vertices, labeller)
    if not 2 <= len(vertices) <= _LABELLED_VERTICES:  # then no labels of vertices give the scale
        labels += _ticks(ax, view, spans)
    for whole in sorted({_is_integer(x) for x in vertices}, reverse=True):
        sample = Swatch("disc", Colour.BLACK if whole else Colour.WHITE, RIM)
        entries.append(Entry(sample, f"{'integer' if whole else 'fractional'} vertex"))
    _write_labels(ax, labels, labeller)
    legend(ax, entries)


def _in_legend(style: Style) -> Style:
    """A legend measures in tens of points."""
    return Style(style.colour, style.width / 10, tuple(length / 10 for length in style.dashes))


def _span(values: Sequence[Any]) -> tuple[Any, Any]:
    """The range of a coordinate, with 0 if that is near."""
    low, high = min(values), max(values)
    return (min(low, 0), max(high, 0)) if max(low, -high) <= high - low else (low, high)


def _crossing(spans: list[Any]) -> list[Any]:
    """Where the axes meet."""
    return [0 if low <= 0 <= high else low for low, high in spans]


def _ticks(ax: Any, view: Viewport, spans: list[Any]) -> Iterator[Label]:
    """A mark at the farthest integer of each axis."""
    cross = _crossing(spans)
    for j, (low, high) in enumerate(spans):
        value = max(floor(high), ceil(low), key=lambda a: abs(a - cross[j]))
        if low <= value <= high and value != cross[j]:
            point = [*cross[:j], value, *cross[j + 1 :]]
            at = view.place(point)
            ax.plot(at.real, at.imag, "+", color=Colour.SLATE, zorder=3)
            yield _coordinates(point), at


def _axes(
    ax: Any, view: Viewport, spans: list[Any], around: Polytope
) -> tuple[Labeller, list[Label]]:
    """Frame the picture with room for labels, and draw the axes, through the origin if it is near."""
    cross = _crossing(spans)
    beyond = (max(high - low for low, high in spans) or 1) / (4 if view.size == 3 else 8)

    def on_axis(j: int, value: Any) -> complex:
        return view.place([*cross[:j], value, *cross[j + 1 :]])

    tails = [on_axis(j, low - beyond / 2 * (low < cross[j])) for j, (low, _) in enumerate(spans)]
    tips = [on_axis(j, high + beyond) for j, (_, high) in enumerate(spans)]
    places = np.array([*map(view.place, around.vertices()), *tails, *tips])
    low = complex(places.real.min(), places.imag.min())
    high = complex(places.real.max(), places.imag.max())
    space, size = room(ax), high - low + 1e-9 * (1 + 1j)
    unit = min(max(space.real - 90, 30) / size.real, max(space.imag - 40, 30) / size.imag)
    for tail, tip in zip(tails, tips):
        segment(ax, tail, tip, color=Colour.GREY, linewidth=0.7, zorder=1.5)
        back = (tail - tip) / abs(tail - tip) * 6 / unit
        head = [tip, tip + back * (1 + 0.35j), tip + back * (1 - 0.35j)]
        polygon(ax, head, facecolor=Colour.GREY, zorder=1.5)
    labeller = Labeller(_FONT / frame(ax, low, low + size, unit), zip(tails, tips))
    labels = [(str(variable), tip) for variable, tip in zip(view.axes, tips)]
    if any(cross) and tuple(cross) not in around.vertices():  # or it would pass for the origin
        labels.append((_coordinates(cross), view.place(cross)))
    return labeller, labels


def _write_labels(ax: Any, labels: list[Label], labeller: Labeller) -> None:
    """Those of one place go together. One that has to stand off gets a leader."""
    texts: dict[complex, list[str]] = {}
    for text, at in labels:
        texts.setdefault(complex(round(at.real, 6), round(at.imag, 6)), []).append(text)
    centre, dot_size = sum(texts) / len(texts), labeller.height / 2
    for at in texts:
        labeller.reserve(at, dot_size * (1 + 1j))
    for at, parts in texts.items():
        text = ": ".join(dict.fromkeys(parts))
        spot = labeller.around(text, at, 1.2 * dot_size, at - centre or 1)
        half = labeller.size(text)
        if max(abs((spot - at).real) - half.real, abs((spot - at).imag) - half.imag) > 2 * dot_size:
            segment(ax, at, spot, color="0.4", linewidth=0.4, zorder=3)
            labeller.lines.append((at, spot))
        write(ax, spot, text, _FONT, boxed=True)


def _lattice(ax: Any, view: Viewport, spans: list[Any]) -> None:
    ranges = [range(ceil(low), floor(high) + 1) for low, high in spans]
    if view.size == 2 and all(values.stop - values.start <= 25 for values in ranges):
        places = np.array([view.place(point) for point in product(*ranges)], complex)
        ax.plot(places.real, places.imag, ".", color="0.45", markersize=3, zorder=2)


def _cuts(
    ax: Any,
    view: Viewport,
    outer: Polytope,
    rounds: Mapping[str, Sequence[Inequality]],
    labeller: Labeller,
) -> Iterator[Label]:
    """Each cut where it meets what the earlier rounds have left."""
    earlier: list[Inequality] = []
    for number, (name, cuts) in enumerate(rounds.items(), 1):
        for cut in cuts:
            section = view.seen(outer, *earlier, cut.lhs == cut.rhs)
            corners = outline(map(view.place, section.vertices()))
            # In the plane a cut overshoots, since it often lies on an edge of the hull.
            overshoot = 4 * labeller.height * (len(corners) == 2)
            for start, end, _ in view.edges(section):
                step = (end - start) / (abs(end - start) or 1) * overshoot
                segment(ax, start - step, end + step, zorder=4, clip_on=False, **stroke(_CUT, 1))
                labeller.lines.append((start - step, end + step))
                if overshoot:
                    yield name, end + step
            if len(corners) > 2:
                polygon(ax, corners, facecolor=Colour.PEACH, alpha=0.55, linewidth=0, zorder=2)
                side = corners[number % len(corners)] + corners[number % len(corners) - 1]
                yield name, side / 2
            elif len(corners) == 1:
                at = corners[0]
                ax.plot(at.real, at.imag, "o", color=_CUT.colour, fillstyle="none", markersize=12)
                yield name, at
        earlier += cuts


def _vertices(
    ax: Any, view: Viewport, vertices: set[Coordinates], labeller: Labeller
) -> Iterator[Label]:
    """Integer vertices are black, and others white. Of many, none is labelled."""
    for point in sorted(vertices):
        at, fill = view.place(point), "0" if _is_integer(point) else "1"
        ax.plot(at.real, at.imag, "o", color="0", markerfacecolor=fill, markersize=5, zorder=4)
        if len(vertices) <= _LABELLED_VERTICES:
            yield _coordinates(point), at
        else:
            labeller.reserve(at, labeller.height * (0.4 + 0.4j))


def _is_integer(point: Coordinates) -> bool:
    return all(a.denominator == 1 for a in point)


def _coordinates(point: Sequence[Any]) -> str:
    return f"({', '.join(map(number_text, point))})"
