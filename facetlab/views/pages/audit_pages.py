"""The parts of an audit's HTML report: its summary, and a card for each claim."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from facetlab.proofs_check.conjectures.reports import (
    SEVERITIES,
    Counterexample,
    Report,
    instance_text,
)
from facetlab.views.pictures.figures import figure, verdict_scene
from facetlab.views.pictures.svg import svg
from facetlab.views.text.audits import NOT_A_PROOF, READINGS, grade, graded, gravity, tally
from facetlab.views.text.mathematics import IN_HTML, html_text as text

HEADINGS = {"refuted": "Refuted", "untested": "Untested", "no-counterexample": "No counterexample"}


def summary(reports: Sequence[Report]) -> str:
    """The counts, and each refuted claim in a line that leads to its card."""
    refuted = [r for r in sorted(reports, key=gravity) if r.counterexample]
    parts = [f"<h2>Summary</h2><p>{tally(reports)} {NOT_A_PROOF}</p>"]
    if refuted:
        rows = "".join(map(_line, refuted))
        heads = "<tr><th>Refuted claim</th><th>Grade</th><th>Statement</th></tr>"
        parts.append(f"<table>{heads}{rows}</table>")
    grades = [name for name in SEVERITIES if any(r.severity == name for r in refuted)]
    meanings = " ".join(f"<b>{name}</b>: {SEVERITIES[name]}" for name in grades)
    return "".join([*parts, *(f'<p class="small">{p}</p>' for p in (meanings, READINGS) if p)])


def sections(reports: Sequence[Report]) -> Iterator[str]:
    """One for each status. The refuted claims come first, and the gravest of them."""
    ordered = sorted(reports, key=gravity)
    for status, heading in HEADINGS.items():
        if cards := [_card(report) for report in ordered if report.status == status]:
            yield "\n".join([f"<section><h2>{heading}</h2>", *cards, "</section>"])


def _line(report: Report) -> str:
    name = f'<button data-claim="{escape(report.id)}">{text(report.id)}</button>'
    cells = [name, grade(report), IN_HTML.statement(report.statement)]
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def _card(report: Report) -> str:
    found = report.counterexample
    facts = f"<h3>{text(report.id)}: {graded(report)}</h3>"
    facts += f'<p class="formula">{IN_HTML.statement(report.statement)}</p>'
    if found is not None:
        among = f" with {report.preferred}" if report.preferred else ""
        facts += _counterexample(found, f"Counterexample{among}")
    facts += _paragraphs(report.lines()[1:])
    if report.smallest is not None:
        facts += _counterexample(report.smallest, "The smallest counterexample")
    drawn = found and verdict_scene(found)
    picture = svg(drawn, f"The counterexample to {report.id}") if drawn else ""
    kind, name = "notable" if found else "holds", escape(report.id)
    return f'<article class="{kind}" data-claim="{name}">{picture}<div>{facts}</div></article>'


def _counterexample(found: Counterexample, heading: str) -> str:
    shown = figure(found)
    parts = [f"<p><b>{IN_HTML.statement(heading)}.</b> {IN_HTML.statement(found.reason)}</p>"]
    if (row := shown.stated) is not None:
        parts.append(f"<p>{IN_HTML.inequality(row)}. {text(found.verdict.sentence())}</p>")
    facts = {
        "Instance": instance_text(found.problem, found.graph),
        "Parameters": found.parameters_text,
        "Witness": found.witness,
    }
    parts += [f"<p>{name}: <code>{text(a)}</code></p>" for name, a in facts.items() if a]
    verdict = str(found.verdict) if row is not None else "".join(found.verdict_lines())
    evidence = _paragraphs(f"Holds: {line}" for line in found.hypothesis_lines())
    if verdict:
        evidence += f"<pre>{text(verdict)}</pre>"
    if found.command:
        evidence += f"<p>To reproduce it: <code>{text(found.command)}</code></p>"
    if evidence:
        parts.append(f"<details><summary>The evidence</summary>{evidence}</details>")
    return "".join(parts)


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f'<p class="small">{IN_HTML.statement(line)}</p>' for line in lines)
