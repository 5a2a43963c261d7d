"""Reading pictures and pages back, and labels that try to break them."""

import os
import shutil
from html.parser import HTMLParser
from itertools import combinations

import pytest

AWKWARD = [
    "<script>document.title='run'</script>",
    r"$\frac{1}{0$ %_#&~^",
    r"}\input{none}",
    "Köln",
]


def tool(name):
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def assert_readable(ax):
    """No two labels overlap."""
    ax.figure.canvas.draw()
    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in ax.texts]
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data
