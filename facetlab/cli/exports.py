"""The options --plot and --latex, which several commands share."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import Annotated, Any

from facetlab.cli.output import Writer
from facetlab.cli.parameters import Option
from facetlab.errors import InputError
from facetlab.formats.text import note, require_writable, suffix, write_bytes, write_text

Plot = Annotated[
    str | None, Option("--plot", metavar="FILE", help="Draw it to .png, .pdf or .svg.")
]
Latex = Annotated[
    str | None, Option("--latex", metavar="FILE", help="Write it as a LaTeX document.")
]


@dataclass(frozen=True)
class Exports:
    """The files that were asked for. Making it checks them, before any long work."""

    picture: str | None = None
    document: str | None = None

    def __post_init__(self) -> None:
        if self.picture is not None:
            from facetlab.views.pictures.canvas import require_matplotlib

            require_matplotlib()
            if suffix(self.picture) not in (".png", ".pdf", ".svg"):
                raise InputError(
                    f"cannot write {self.picture}: its name must end in .png, .pdf or .svg"
                )
        for path in (self.picture, self.document):
            if path is not None:
                require_writable(path)

    def files(self, result: Any, draw: Callable[[], Any] | None = None) -> Iterator[Writer]:
        """What writes `result`. `draw` makes a picture other than its usual one."""
        if self.document is not None:
            yield partial(_write_document, self.document, result)
        if self.picture is not None:
            from facetlab.views.pictures.plots import plot

            yield partial(_write_picture, self.picture, draw or partial(plot, result))


def _write_document(path: str, result: Any) -> None:
    from facetlab.views.text.latex import latex

    write_text(path, [latex(result, standalone=True)])


def _write_picture(path: str, draw: Callable[[], Any]) -> None:
    """Having no picture is no failure."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    try:
        figure, content = draw().figure, BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            figure.savefig(content, format=suffix(path)[1:], dpi=150, bbox_inches="tight")
    except (InputError, OverflowError) as error:
        return note(path, f"it is not written: {error}")
    finally:
        plt.close("all")
    write_bytes(path, [content.getvalue()])
