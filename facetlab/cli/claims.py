"""The commands classify, audit and list."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from facetlab.cli.instances import Name, Options, OwnFamilies
from facetlab.cli.output import Json, answer
from facetlab.errors import InputError
from facetlab.formats.certificates import write_certificate
from facetlab.inequalities import families_of
from facetlab.problems import Problem
from facetlab.proofs_check.classify import classify
from facetlab.proofs_check.search import audit
from facetlab.views.audits import audit_text, findings
from facetlab.views.catalogue import catalogue, catalogue_text

MaxNodes = Annotated[int | None, typer.Option(min=1, help="Search up to this many nodes.")]
Jobs = Annotated[int | None, typer.Option(min=1, max=1024, help="Processes; all cores by default.")]
Section = StrEnum("Section", ["problems", "families", "claims"])


def classify_command(
    instance: Name, options: Options, load: OwnFamilies = None, as_json: Json = False
) -> None:
    """Say which known families give each facet class, and which classes none gives.

    Example: facetlab classify k-edge-connected --graph K5 --k 2
    """
    found = options.instance(instance)
    own = [family for family in options.own(instance, found, load) if isinstance(family, type)]
    result = classify(found, families_of(found) + own if isinstance(found, Problem) else None)
    answer(as_json, result.to_json(), [result])


def audit_command(
    prefixes: Annotated[list[str] | None, typer.Argument(metavar="[ID_PREFIX]...")] = None,
    max_nodes: MaxNodes = None,
    jobs: Jobs = None,
    certificates: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write each counterexample's certificate.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print a page of findings.")] = False,
    as_json: Json = False,
) -> None:
    """Search small instances for counterexamples to the papers' statements.

    Example: facetlab audit cornaz2019:thm-4.8
    """
    if certificates is not None:
        try:
            certificates.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {certificates}: {error.strerror}") from None
    reports = audit(*prefixes or (), max_nodes=max_nodes, jobs=jobs)
    for report in reports:
        if certificates is not None and report.counterexample is not None:
            file = certificates / f"{report.id.replace(':', '_')}.json"
            write_certificate(report.counterexample.verdict, file)
    data = {"claims": [report.to_json() for report in reports]}
    answer(as_json, data, (findings if markdown else audit_text)(reports))


def list_command(
    section: Annotated[Section | None, typer.Argument(help="All three by default.")] = None,
    as_json: Json = False,
) -> None:
    """Show the problems, families and claims, with their citations."""
    sections = {name: entries for name, entries in catalogue().items() if section in (None, name)}
    answer(as_json, sections, catalogue_text(sections))
