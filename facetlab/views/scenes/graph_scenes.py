"""An inequality or a point on its graph, as plain shapes."""

from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import Any

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.labels import label_text
from facetlab.algebra.space import Space
from facetlab.inequalities.base import Family
from facetlab.views.scenes.geometry import Labeller, along, outline, route, shortened
from facetlab.views.scenes.layouts import layout
from facetlab.views.scenes.node_sets import node_sets, shade
from facetlab.views.scenes.shapes import (
    TEXT_HEIGHT,
    Area,
    Arrowhead,
    Colour,
    Line,
    Mark,
    Scene,
    Style,
    Swatch,
    Text,
    is_whole,
    number_text,
)

KEY = (
    "An edge or node in colour has the coefficient 1, unless a number stands at it. Where a point is "
    "shown, it is drawn in black, over broad bands for the inequality. Each picture has its legend."
)
UNUSED = Style(Colour.GREY, 0.06)
POSITIVE, HEAVY = Style(Colour.BLUE, 0.19), Style(Colour.BLUE, 0.32)
NEGATIVE = Style(Colour.RUST, 0.2, (0.2, 0.22))
WHOLE, FRACTION = Style(Colour.BLACK, 0.17), Style(Colour.BLACK, 0.15, (0.55, 0.35))
BAND, NEGATIVE_BAND = Style(Colour.SKY, 0.62), Style(Colour.PEACH, 0.62, (0.5, 0.2))
_RINGS = {BAND: Style(Colour.SKY, 0.05), NEGATIVE_BAND: Style(Colour.RUST, 0.09, (0.2, 0.22))}
_MEANINGS = {
    UNUSED: "other edge",
    POSITIVE: "positive coefficient",
    HEAVY: "coefficient above 1",
    NEGATIVE: "negative coefficient",
    WHOLE: "in the point",
    FRACTION: "fractional in the point",
    BAND: "positive coefficient",
    NEGATIVE_BAND: "negative coefficient",
}
_FILLS = {
    POSITIVE: Colour.BLUE,
    NEGATIVE: Colour.PEACH,
    WHOLE: Colour.SLATE,
    FRACTION: Colour.SILVER,
}
_TERMINALS = ("terminals", "roots", "root", "demand")
_BACKGROUND_EDGES, _SMALL_BACKGROUND, _LABELLED = 150, 20, 120
ByKey = dict[Any, dict[str, Any]]
"""For a node or an edge, its numbers by letter."""


def scene(
    problem: Any, row: Inequality | Family | None, point: Mapping[Variable, Any] | None = None
) -> Scene:
    """The coefficients of `row` on the graph or, with a `point`, its values over bands for the row."""
    terms = {} if row is None else (row.inequality() if isinstance(row, Family) else row).terms
    coefficients = _by_key(problem, terms)
    values, bands = coefficients, ByKey()
    if point is not None:
        values = _by_key(problem, {v: a for v, a in point.items() if abs(a) > 1e-6})
        bands = coefficients
    G = problem.graph
    edges = G.edges
    if len(edges) > _BACKGROUND_EDGES:
        has_bands = len(bands) <= _BACKGROUND_EDGES
        edges = [e for e in edges if e in values or (has_bands and e in bands)]
    shown, sets = G.subgraph(edges), node_sets(problem, row)
    shown.add_nodes_from(G.graph.nodes(data=True))
    # A set whose nodes all stand out by their coefficients need not be kept together.
    together = [S for _, S in sets if not all((v,) in coefficients for v in S)]
    at = layout(shown, together, [edge for edge in edges if edge in values])
    drawing = _Drawing(problem, at, values, is_point=point is not None)
    drawing.draw(edges, bands)
    shade(drawing.scene, sets, at)
    if left_out := len(G.edges) - len(edges):
        drawing.scene.explain(Style(Colour.WHITE, 0.06), f"{left_out:,} other edges not drawn")
    return drawing.scene


def marked_scene(
    problem: Any,
    at: dict[Any, complex],
    point: Mapping[Variable, Any],
    marked: Collection[Variable],
) -> Scene:
    """A `point` without its zeros, on nodes that are placed already. It has bands where it is `marked`."""
    values = _by_key(problem, point)
    every = problem.graph.edges
    edges = [e for e in every if len(every) <= _SMALL_BACKGROUND or e in values]
    drawing = _Drawing(problem, at, values, is_point=True)
    drawing.draw(edges, _by_key(problem, {v: 1 for v in marked if v in point}), has_factors=False)
    return drawing.scene.without_legend()


def _by_key(problem: Space, numbers: Mapping[Variable, Any]) -> ByKey:
    found = ByKey()
    for variable in filter(problem.column.__contains__, numbers):
        letter = problem.letters[variable.name]
        key = letter.keys_of[variable]
        item = problem.graph.edge(key) if letter.is_on_pairs else (key,)
        found.setdefault(item, {})[variable.name] = numbers[variable]
    return found


def _band(numbers: Iterable[Any]) -> Style:
    return BAND if max(numbers) > 0 else NEGATIVE_BAND


class _Drawing:
    """Fills its `scene` with the `values`, which are coefficients unless it `is_point`."""

    def __init__(self, problem: Any, at: dict[Any, complex], values: ByKey, is_point: bool) -> None:
        self.problem, self.at, self.values, self.is_point = problem, at, values, is_point
        self.scene, self.has_marked_edges = Scene("graph"), False

    def draw(self, edges: list[Any], bands: ByKey, has_factors: bool = True) -> None:
        paths = {edge: self.path(edge) for edge in edges}
        self.has_marked_edges = any(edge in self.values or edge in bands for edge in edges)
        for key, by_letter in bands.items():
            if key in paths:
                self.line(paths[key], _band(by_letter.values()))
            elif len(key) == 1:
                self.ring(self.at[key[0]], _band(by_letter.values()))
        for edge in sorted(edges, key=lambda edge: edge in self.values):
            self.link(paths[edge], self.style(edge))

        # The numbers on edges avoid the strong edges, and the names of nodes avoid all.
        strong = [edge for edge in edges if edge in self.values]
        strong = strong if len(strong) < _LABELLED else []
        labeller = Labeller(TEXT_HEIGHT, (step for e in strong for step in pairwise(paths[e])))
        for place in self.at.values():
            labeller.reserve(place, 1 + 1j)
        factors = {key: text for key in bands if (text := self.factor(key, bands[key]))}
        factors = factors if has_factors and len(factors) < _LABELLED else {}
        numbers = [(edge, self.label(edge), Colour.BLACK) for edge in strong]
        numbers += [(edge, text, Colour.BLUE) for edge, text in factors.items() if edge in paths]
        for edge, text, colour in (number for number in numbers if number[1]):
            spots = (along(paths[edge], 0.5 + i / 16) for i in sorted(range(-5, 6), key=abs))
            self.scene.texts.append(Text(labeller.place(text, spots), text, colour, boxed=True))
        labeller.lines = [step for edge in edges[:_LABELLED] for step in pairwise(paths[edge])]
        marked = {v for kind, nodes in self.problem.marks() if kind in _TERMINALS for v in nodes}
        for v in self.problem.graph.nodes:
            self.node(v, v in marked, labeller)
            if (v,) in factors:
                self.beside(v, factors[v,], Colour.BLUE, labeller)
        self.scene.legend.sort(key=lambda entry: entry.sample == UNUSED)

    def path(self, edge: Any) -> list[complex]:
        """Opposite arcs each keep to their right."""
        graph = self.problem.graph
        has_opposite = graph.directed and graph.graph.has_edge(*edge[::-1])
        others = (place for v, place in self.at.items() if v not in edge)
        return route(self.at[edge[0]], self.at[edge[1]], others, 0.36 * has_opposite)

    def style(self, key: Any) -> Style:
        if not (numbers := self.values.get(key, {}).values()):
            return UNUSED
        if self.is_point:
            return WHOLE if all(map(is_whole, numbers)) else FRACTION
        if max(numbers) < 0:
            return NEGATIVE
        return HEAVY if max(numbers) > 1 and len(key) == 2 else POSITIVE

    def line(self, path: list[complex], style: Style) -> None:
        self.scene.lines.append(Line(path, style))
        is_alone = style is UNUSED and not self.has_marked_edges
        self.scene.explain(style, "edge" if is_alone else _MEANINGS[style])

    def ring(self, at: complex, band: Style) -> None:
        self.scene.areas.append(Area(outline([at], 1.5), [], band.colour, _RINGS[band], 1))
        rim = Style(Colour.SKY, 0.28) if band is BAND else _RINGS[band]
        self.scene.explain(Swatch("disc", Colour.WHITE, rim), _MEANINGS[band])

    def link(self, path: list[complex], style: Style) -> None:
        if self.problem.graph.directed:
            length = 0.55 if style is UNUSED else 0.9
            tip, back = (shortened(path, share * length)[-1] for share in (0.15, 1.15))
            corners = [tip, *(tip + (back - tip) * (1 + side) for side in (0.35j, -0.35j))]
            self.scene.arrowheads.append(Arrowhead(corners, style.colour))
            path = shortened(path, 0.95 * length)
        self.line(path, style)

    def has_several_letters(self, key: Any) -> bool:
        return sum(x.is_on_pairs == (len(key) == 2) for x in self.problem.letters.values()) > 1

    def label(self, key: Any) -> str:
        """Values other than a plain 1. Where several letters lie, each is named."""
        texts = {name: number_text(value) for name, value in self.values.get(key, {}).items()}
        if self.has_several_letters(key):
            return ", ".join(name if a == "1" else f"{a} {name}" for name, a in texts.items())
        return "".join(text for text in texts.values() if text != "1")

    def factor(self, key: Any, numbers: Mapping[str, Any]) -> str:
        """What a band cannot show by itself: a coefficient other than 1 or -1, and whose it is."""
        texts = {
            name: ("×({})" if a < 0 else "×{}").format(number_text(a))
            for name, a in numbers.items()
        }
        if self.has_several_letters(key):
            return ", ".join(name + text for name, text in texts.items())
        return "".join(text for name, text in texts.items() if abs(numbers[name]) != 1)

    def node(self, v: Any, square: bool, labeller: Labeller) -> None:
        at, name = self.at[v], v if isinstance(v, str) else label_text(v)
        style = self.style((v,))
        fill = _FILLS.get(style, Colour.WHITE)
        self.scene.marks.append(Mark(at, square, fill))
        if style is not UNUSED:
            self.scene.explain(Swatch("disc", fill), _MEANINGS[style])
        if square:
            self.scene.explain(Swatch("square", Colour.WHITE), "terminal or root")
        outside = [self.label((v,))]
        if len(name) <= 2 or (len(name) == 3 and name.isascii()):
            ink = Colour.WHITE if style in (POSITIVE, WHOLE) else Colour.BLACK
            self.scene.texts.append(Text(at, name, ink))
        else:
            outside.insert(0, name if len(name) <= 20 else name[:19] + "…")
        if text := ": ".join(filter(None, outside)):
            self.beside(v, text, Colour.BLACK, labeller)

    def beside(self, v: Any, text: str, colour: Colour, labeller: Labeller) -> None:
        at, centre = self.at[v], sum(self.at.values()) / len(self.at)
        place = labeller.around(text, at, 1.15, at - centre or 1j)
        self.scene.texts.append(Text(place, text, colour, boxed=True))
