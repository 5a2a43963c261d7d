"""A picture as plain shapes. matplotlib, TikZ and SVG all draw the same `Scene`."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from facetlab.views.scenes.geometry import Labeller, encloses

TEXT_HEIGHT = 1.05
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
