"""The package keeps the shape that the page on its architecture gives."""

import ast
from pathlib import Path

import grimp
import networkx as nx


def test_no_modules_import_each_other_in_a_circle():
    found = grimp.build_graph("facetlab", cache_dir=None)
    edges = ((a, b) for a in found.modules for b in found.find_modules_directly_imported_by(a))
    parts = nx.strongly_connected_components(nx.DiGraph(edges))
    assert [part for part in parts if len(part) > 1] == []


def test_no_test_file_imports_another():
    files = [*Path(__file__).parent.rglob("test_*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert imported.isdisjoint(file.stem for file in files)
