"""What the matplotlib pictures share. matplotlib is imported only when one is drawn."""

import textwrap
from importlib.util import find_spec
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.errors import InputError
from facetlab.views.scenes import TEXT_HEIGHT, Scene

_SMALLEST_FONT, _POINTS_A_UNIT = 3.5, 11


def require_matplotlib() -> None:
    """Say how to get matplotlib if it is missing."""
    if find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib: install it, or the extra 'plot'")


def axes(ax: Any, size: tuple[float, float] = (4.5, 4.2)) -> Any:
    """`ax` or, for None, the axes of a new figure."""
    if ax is None:
        require_matplotlib()
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=size)[1]
    return ax


def room(ax: Any) -> complex:
    """The width and the height of `ax` in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return complex(box.width, box.height) * 72 / ax.figure.dpi


def frame(ax: Any, low: complex, high: complex, most: float = float("inf")) -> float:
    """Show just this box, undistorted and without axes. Returns the points to a unit, at `most`."""
    space, size, centre = room(ax), high - low, (low + high) / 2
    unit = min(space.real / size.real, space.imag / size.imag, most)
    half = space / unit / 2
    ax.set(xlim=(centre.real - half.real, centre.real + half.real), aspect="equal")
    ax.set(ylim=(centre.imag - half.imag, centre.imag + half.imag))
    ax.set_axis_off()
    return unit


def write(
    ax: Any, at: complex, text: str, size: float, grey: float = 0, boxed: bool = False
) -> None:
    """Centred text, which is never read as a formula."""
    box = (
        {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"} if boxed else None
    )
    style = {"color": str(float(grey)), "fontsize": size, "bbox": box, "parse_math": False}
    ax.text(at.real, at.imag, text, ha="center", va="center_baseline", zorder=5, **style)


def polygon(ax: Any, corners: list[complex], **style: Any) -> None:
    """A filled shape."""
    ax.fill([p.real for p in corners], [p.imag for p in corners], **style)


def segment(ax: Any, start: complex, end: complex, **style: Any) -> None:
    """A straight line."""
    ax.plot([start.real, end.real], [start.imag, end.imag], **style)


def caption(ax: Any, *lines: Inequality | str) -> None:
    """A title in lines that fit. A long inequality loses its middle."""
    width, shown = max(int(room(ax).real / 5.4), 24), []
    for line in lines:
        words = str(line).replace(">=", "≥").replace("<=", "≤")
        if isinstance(line, Inequality) and len(words) > 3 * width - 12:
            words = (
                f"{words[: 3 * width - 36].rpartition(' ')[0]} … {words[-20:].partition(' ')[2]}"
            )
        shown += textwrap.wrap(words, width, break_on_hyphens=False)
    ax.set_title("\n".join(shown), fontsize=9, parse_math=False)


def draw(scene: Scene, ax: Any) -> Any:
    """A picture of a graph."""
    from matplotlib.patches import Circle, Rectangle

    low, high = scene.box()
    inches = (high - low) * _POINTS_A_UNIT / 72 / 0.77
    ax = axes(ax, (min(max(inches.real, 4), 12), min(max(inches.imag, 1.5), 12)))
    unit = frame(ax, low, high, most=1.2 * _POINTS_A_UNIT)
    for corners in scene.sets:
        polygon(ax, corners, facecolor=(0, 0, 0, 0.12), edgecolor="0.5", linewidth=0.6, zorder=1)
    for start, end, (grey, width, dashes) in scene.lines:
        pattern = (0, tuple(length / width for length in dashes)) if dashes else "-"
        segment(
            ax,
            start,
            end,
            color=str(float(grey)),
            linewidth=width * unit,
            linestyle=pattern,
            solid_capstyle="butt",
            zorder=2,
        )
    for corners, grey in scene.arrowheads:
        polygon(ax, corners, facecolor=str(float(grey)), zorder=2)
    for at, square, grey in scene.marks:
        shape = (
            Rectangle((at.real - 1, at.imag - 1), 2, 2) if square else Circle((at.real, at.imag), 1)
        )
        shape.set(facecolor=str(float(grey)), edgecolor="black", linewidth=0.09 * unit, zorder=3)
        ax.add_patch(shape)
    for at, text, grey, boxed in scene.texts if TEXT_HEIGHT * unit >= _SMALLEST_FONT else ():
        write(ax, at, text, TEXT_HEIGHT * unit, grey, boxed)
    return ax
