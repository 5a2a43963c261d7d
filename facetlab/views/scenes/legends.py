"""How a legend is arranged, and its shapes for the back ends that have no legend of their own."""

from collections.abc import Iterable, Sequence

from facetlab.views.scenes.geometry import outline
from facetlab.views.scenes.shapes import (
    Area,
    Colour,
    Entry,
    Line,
    Scene,
    Style,
    Swatch,
    Text,
    text_width,
)

_SAMPLE, _GAP, _LINE = (
    2.2,
    0.6,
    1.7,
)  # the width of a sample, the room after it, and a line's height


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
    return [
        Entry(s, words[0] if len(words) == 1 else _in_common(words))
        for s, words in meanings.items()
    ]


def _in_common(meanings: list[str]) -> str:
    is_set = all(words.startswith(("witness", "the set", "a set")) for words in meanings)
    return "a set" if is_set else " or ".join(meanings)


def columns_for(widths: Sequence[float], room: float) -> int:
    """The most columns in which entries of these `widths` fit, row after row."""
    counts = range(len(widths), 1, -1)
    return next((n for n in counts if sum(max(widths[j::n]) for j in range(n)) <= room), 1)


def _corners(swatch: Swatch, centre: complex) -> list[complex]:
    if swatch.shape == "disc":
        return outline([centre], 0.55)
    half = 0.5 if swatch.shape == "square" else 0.95
    return outline(centre + complex(x, y) for x in (-half, half) for y in (-0.5, 0.5))
