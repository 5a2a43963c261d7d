"""The commands convert and report."""

import os
from enum import StrEnum
from typing import Annotated

from facetlab.cli.commands.claims import Jobs, MaxNodes, classification
from facetlab.cli.instances import Name, Options, OwnFamilies, hull_of
from facetlab.cli.output import Json, answer
from facetlab.cli.parameters import Argument, Option
from facetlab.errors import InputError
from facetlab.formats.polyhedra.content import PolyhedronFile
from facetlab.formats.polyhedra.files import POINT_FORMATS, output_format, polytope_lines
from facetlab.formats.programs.lp_output import lp_lines
from facetlab.formats.text import note, require_writable, write_text
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.models.programs import Program
from facetlab.polytopes.lp.redundancy import redundant
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import PROBLEMS
from facetlab.proofs_check.conjectures.audit import audit
from facetlab.views.pages.report import html_report

Format = StrEnum("Format", ["ine", "ieq", "lp", "tex", "ext", "poi", "csv", "json", "panda"])


def convert_command(
    instance: Name,
    options: Options,
    target: Annotated[
        str | None, Argument(metavar="[FILE]", help="Its ending is the format.")
    ] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="The same.")
    ] = None,
    to: Annotated[Format | None, Option(help="Print this format instead.")] = None,
    irredundant: Annotated[
        bool, Option("--irredundant", help="Drop the rows or points that the others imply.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write an instance in another format. From rows to points, or back, that computes the hull.

    Example: facetlab convert examples/wedge.ine --to poi
    """
    if sum(given is not None for given in (target, output, to)) != 1:
        raise InputError("give one file to write, or --to FORMAT")
    path = target or output or ""
    kind, loaded = to.value if to else output_format(path), options.load(instance)
    problem = None if isinstance(loaded, PolyhedronFile) else loaded
    source = None if problem is None or options.monotone else described(problem).whole_program
    if source is not None and kind == "lp" and not irredundant:
        if source.column != described(problem).column:  # type: ignore[arg-type]
            note(instance, "the auxiliary variables are written too; --irredundant writes the hull")
        lines = lp_lines(source.relaxed() if options.relaxes else source)
    else:
        found = options.resolve(loaded, symmetry=kind == "panda")
        is_polyhedron = described(found).polyhedron is not None
        if not is_polyhedron and described(found).program is not None:
            note(instance, "the integer hull is written; --relaxation takes the rows as they are")
        polytope = hull_of(found, symmetry=kind == "panda")
        if irredundant and polytope.from_rows and kind not in POINT_FORMATS:
            gone = set(redundant(polytope.stated, polytope.space))
            kept = (row for i, row in enumerate(polytope.stated) if i not in gone)
            polytope, irredundant = Polytope.of_rows(kept, polytope.space), False
        # PANDA finds the facets itself, so it gets a problem's points.
        minimal = irredundant or not (is_polyhedron or kind == "panda")
        keeps = kind == "lp" or source is not None
        goal = _goal(described(problem)) if problem is not None and keeps else None
        if goal and kind != "lp" and instance not in PROBLEMS:
            note(instance, "the objective is not written; only .lp keeps one")
        elif goal and kind == "lp" and goal.column.keys() - polytope.space.column.keys():
            note(instance, "the objective is not written, since it has auxiliary variables")
        lines = polytope_lines(polytope, kind, minimal, goal, getattr(loaded, "maps", ()))
    if isinstance(loaded, PolyhedronFile) and loaded.has_more:
        note(instance, "bounds for integer points, and variables to eliminate, are not written")
    if to is None:
        write_text(path, lines)
        answer(as_json, {"format": kind, "file": path}, [])
    else:
        text = "\n".join(lines)
        answer(as_json, {"format": kind, "text": text}, [text])


def _goal(instance: Description) -> Program | None:
    """A program that has only the objective, if there is one."""
    objective = instance.objective()
    if not (objective.terms or objective.constant):
        return None
    free = dict.fromkeys(objective.terms, (None, None))
    return Program(free, objective=objective, maximizes=instance.maximizes)


def report_command(
    instance: Annotated[str, Argument(metavar="INSTANCE", help="An instance, or the word audit.")],
    options: Options,
    prefixes: Annotated[
        list[str] | None, Argument(metavar="[ID_PREFIX]...", help="After audit: its claims.")
    ] = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="By default a new report.html."),
    ] = None,
    load: OwnFamilies = None,
    max_nodes: MaxNodes = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Write one HTML page, with pictures and a filter, on the facets of an instance or on an audit.

    Example: facetlab report stable-set --graph W5 -o wheel.html
    """
    path = output or "report.html"
    if output is None and os.path.exists(path):
        raise InputError(f"{path} exists; name the file to write with -o")
    require_writable(path)
    if instance == "audit":
        options.require_none(instance)
        if options != Options({}) or load:
            raise InputError("a report on the audit takes only claims, --max-nodes, --jobs and -o")
        page = html_report(audit(*prefixes or (), max_nodes=max_nodes, jobs=jobs))
    elif prefixes or max_nodes or jobs:
        raise InputError("claims, --max-nodes and --jobs are for 'facetlab report audit'")
    else:
        title = " ".join([os.path.basename(instance), *options.words(), *options.point_words()])
        page = html_report(classification(instance, options, load), title)
    write_text(path, [page])
    answer(as_json, {"file": path}, [f"Wrote {path}"])
