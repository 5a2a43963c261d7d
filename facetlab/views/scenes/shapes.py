"""A picture and its legend as plain shapes. matplotlib, TikZ and SVG all draw the same `Scene`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from facetlab.views.scenes.geometry import Labeller, encloses, outline

TEXT_HEIGHT = 1.05
_SAMPLE, _GAP, _LINE = 2.2, 0.6, 1.7  # in a legend: a sample, the room after it, and a line
SQUARE = 0.92  # half the side of a square node. A round one has radius 1.
TINT = 0.17  # the opacity of a shaded set


class Colour(StrEnum):
    """Marks that differ in meaning also differ in lightness or in dashes, so they survive greyscale."""

    BLACK = "#000000"
    SLATE = "#404040"
    GREY = "#9e9e9e"
    SILVER = "#cfcfcf"
    WHITE = "#ffffff"
    BLUE = "#1b4f91"
    SKY = "#a8cdf0"
    RUST = "#c8500a"
    PEACH = "#fbcf9d"
    GREEN = "#008a5e"
    PURPLE = "#9a4a9c"
    GOLD = "#b08800"


class Style(NamedTuple):
    """Of a line: its colour, its width, and the lengths of its dashes and gaps."""

    colour: Colour
    width: float
    dashes: tuple[float, ...] = ()


RIM = Style(Colour.BLACK, 0.09)
RULE, FRAME = Style(Colour.GREY, 0.05), Style(Colour.BLACK, 0.2)


class Line(NamedTuple):
    """From the first place of its `path` through all the others."""

    path: list[complex]
    style: Style


class Arrowhead(NamedTuple):
    corners: list[complex]
    colour: Colour


class Area(NamedTuple):
    """A convex `outline` that is filled, except for its `holes`."""

    outline: list[complex]
    holes: list[list[complex]]
    fill: Colour
    border: Style
    opacity: float = TINT

    def covers(self, place: complex) -> bool:
        """Whether `place` is shaded."""
        return encloses(self.outline, place) and not any(encloses(h, place) for h in self.holes)


class Mark(NamedTuple):
    """A node: a square if it is a terminal."""

    at: complex
    square: bool
    fill: Colour


class Cell(NamedTuple):
    """A rectangle of a grid, or a bar, from its lower left to its upper right corner."""

    low: complex
    high: complex
    fill: Colour
    framed: bool = False

    @property
    def border(self) -> Style:
        return FRAME if self.framed else RULE


class Text(NamedTuple):
    """It lies on that `side` of the place `at`. One that lies above is turned to run upwards."""

    at: complex
    text: str
    colour: Colour = Colour.BLACK
    boxed: bool = False
    side: Literal["centre", "left", "right", "above"] = "centre"
    italic: bool = False

    def corners(self) -> tuple[complex, complex]:
        """Two opposite ones, by an estimate of its size."""
        half = Labeller(TEXT_HEIGHT).size(self.text)
        if self.side == "above":
            half = complex(half.imag, half.real)
        steps = {"centre": 0, "left": -half.real, "right": half.real, "above": 1j * half.imag}
        return self.at + steps[self.side] - half, self.at + steps[self.side] + half


class Swatch(NamedTuple):
    """A small sample of something filled."""

    shape: Literal["disc", "square", "patch"]
    fill: Colour
    border: Style = RIM
    opacity: float = 1


class Entry(NamedTuple):
    """One line of a legend: a sample of a line or of a filling, and what it means."""

    sample: Style | Swatch
    words: str


@dataclass(frozen=True)
class Scene:
    """Its shapes are drawn in the order of these fields. The `legend` goes beneath them."""

    kind: Literal["graph", "grid", "bars"]
    cells: list[Cell] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    arrowheads: list[Arrowhead] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    legend: list[Entry] = field(default_factory=list)

    @property
    def is_graph(self) -> bool:
        """A graph is scaled to the room that it has. Grids and bars keep the size of their text."""
        return self.kind == "graph"

    def box(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner, without the legend."""
        places = [p for area in self.areas for p in area.outline]
        places += [p for line in self.lines for p in line.path]
        places += [mark.at + step for mark in self.marks for step in (1.2 + 1.2j, -1.2 - 1.2j)]
        places += [p for text in self.texts for p in text.corners()]
        places += [p for cell in self.cells for p in (cell.low, cell.high)]
        xs, ys = [p.real for p in places or [0j]], [p.imag for p in places or [0j]]
        return complex(min(xs) - 0.3, min(ys) - 0.3), complex(max(xs) + 0.3, max(ys) + 0.3)

    def size(self) -> complex:
        """The width and the height of its `box`."""
        low, high = self.box()
        return high - low

    def layered_cells(self) -> list[Cell]:
        """The framed ones last, so that no neighbour covers a frame."""
        return sorted(self.cells, key=lambda cell: cell.framed)

    def explain(self, sample: Style | Swatch, words: str) -> None:
        """Put this in the legend, once."""
        if (entry := Entry(sample, words)) not in self.legend:
            self.legend.append(entry)

    def without_legend(self) -> "Scene":
        """For one of many pictures that share an explanation."""
        return replace(self, legend=[])


def text_width(text: str) -> float:
    """An estimate."""
    return TEXT_HEIGHT * sum(0.35 if c in " ,./:" else 0.9 if c in "mwMW−" else 0.64 for c in text)


def number_text(value: Any) -> str:
    """A float that is close to a simple fraction is written as that."""
    if not isinstance(value, float):
        return str(value).replace("-", "−")
    near = Fraction(value).limit_denominator(12)
    return (str(near) if abs(near - value) < 1e-6 else f"{value:.2f}").replace("-", "−")


def is_whole(value: Any) -> bool:
    """Whether it is written as an integer."""
    return number_text(value).lstrip("−").isdigit()


def legend_scene(entries: Sequence[Entry], width: float) -> Scene:
    """The entries in as many columns as fit in `width`."""
    scene = Scene("grid")
    widths = [_SAMPLE + 2 * _GAP + text_width(entry.words) for entry in entries]
    across = columns_for(widths, width)
    for i, (sample, words) in enumerate(entries):
        left = sum(max(widths[j::across]) for j in range(i % across))
        at = complex(left, -_LINE * (i // across))
        if isinstance(sample, Style):
            scene.lines.append(Line([at, at + _SAMPLE], sample))
        else:
            corners = _corners(sample, at + _SAMPLE / 2)
            scene.areas.append(Area(corners, [], sample.fill, sample.border, sample.opacity))
        scene.texts.append(Text(at + _SAMPLE + _GAP, words, Colour.SLATE, side="right"))
    return scene


def merged(entries: Iterable[Entry]) -> list[Entry]:
    """The legend that several pictures share: each sample once, with all that it means."""
    meanings: dict[Style | Swatch, list[str]] = {}
    for sample, words in dict.fromkeys(entries):
        meanings.setdefault(sample, []).append(words)
    return [Entry(sample, _in_common(words)) for sample, words in meanings.items()]


def _in_common(meanings: list[str]) -> str:
    is_set = all(words.startswith(("witness", "the set", "a set")) for words in meanings)
    return "a set" if is_set and len(meanings) > 1 else " or ".join(meanings)


def columns_for(widths: Sequence[float], room: float) -> int:
    """The most columns in which entries of these `widths` fit, row after row."""
    counts = range(len(widths), 1, -1)
    return next((n for n in counts if sum(max(widths[j::n]) for j in range(n)) <= room), 1)


def _corners(swatch: Swatch, centre: complex) -> list[complex]:
    if swatch.shape == "disc":
        return outline([centre], 0.55)
    half = 0.5 if swatch.shape == "square" else 0.95
    return outline(centre + complex(x, y) for x in (-half, half) for y in (-0.5, 0.5))
