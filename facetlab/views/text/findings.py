"""An audit as a page of findings in Markdown, which an author can check."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from facetlab.proofs_check.conjectures.reports import (
    SEVERITIES,
    Counterexample,
    Report,
    instance_text,
)
from facetlab.proofs_check.conjectures.tallies import coverage_text
from facetlab.version import __version__
from facetlab.views.pictures.captions import caption_lines
from facetlab.views.pictures.figures import figure, in_grids, verdict_scene
from facetlab.views.pictures.svg import CAPTION_WIDTH, svg_document
from facetlab.views.scenes.graph_scenes import KEY
from facetlab.views.scenes.grid_scenes import GRID_KEY
from facetlab.views.text.audits import NOT_A_PROOF, READINGS, counts, graded
from facetlab.views.text.catalogue import citation

_HEADINGS = {
    "error": "Errors",
    "boundary": "Boundary cases",
    "notation": "Slips of notation",
    "proof-step": "Steps in proofs",
    None: "Failures without a grade",
}
_QUOTED = "Statements quoted from others"


def findings(reports: Sequence[Report], folder: str | None = None) -> Iterator[str]:
    """The counts, each failure by its severity, and all claims. `folder` holds the `drawings`."""
    pictures = {name: f"{quote(folder)}/{name}" for name in drawings(reports)} if folder else {}
    yield "# Findings\n"
    yield from _counts(reports)
    yield f"\n{READINGS} {NOT_A_PROOF}"
    yield "[The audit's page](audit.md) explains the method, and how to make this page."
    yield f"It was made by facetlab {__version__}."
    if pictures:
        yield f"\n{KEY}"
        drawn = (r.counterexample for r in reports if _file(r) in pictures)
        if any(in_grids(figure(found).space) for found in drawn if found):
            yield f"\n{GRID_KEY}"
    for heading in [*_HEADINGS.values(), _QUOTED]:
        if failures := [r for r in reports if r.counterexample and _heading(r) == heading]:
            yield f"\n## {heading}"
            for report in failures:
                yield from _finding(report, _repairs(report, reports), pictures.get(_file(report)))
    yield from _every_claim(reports)


def drawings(reports: Sequence[Report]) -> dict[str, str]:
    """The picture of each counterexample as SVG, under the claim, by the name of its file."""
    pictures = {}
    for report in reports:
        if (found := report.counterexample) and (scene := verdict_scene(found)):
            shown = figure(found)
            parts = [f"Refuted: {report.statement}", shown.stated, shown.words]
            lines = caption_lines(parts, CAPTION_WIDTH)
            title = f"The counterexample to {report.id}"
            pictures[_file(report)] = svg_document(scene, title, lines)
    return pictures


def _heading(report: Report) -> str:
    return _QUOTED if report.quoted else _HEADINGS[report.severity]


def _counts(reports: Sequence[Report]) -> Iterator[str]:
    def row(name: str, some: Sequence[Report]) -> str:
        own, quoted, repairs = counts(some).values()
        cells = [name, *(own[key] for key in ["claims", *SEVERITIES, "no-counterexample"])]
        cells += [quoted["claims"], quoted["refuted"], repairs["claims"]]
        return f"| {' | '.join(map(str, cells))} |"

    columns = ["Own claims", *(f"`{severity}`" for severity in SEVERITIES), "No counterexample"]
    columns += ["Quoted claims", "Quoted and refuted", "Our repairs"]
    yield f"| Paper | {' | '.join(columns)} |"
    yield "|---|" + "--:|" * len(columns)
    for key in _papers(reports):
        yield row(f"`{key}`", [report for report in reports if report.id.startswith(f"{key}:")])
    yield row("All", reports)
    yield (
        "\nEach direction or part of a statement is one claim. Those that a paper quotes from others, "
        "and our repairs, are not among its own claims or their grades.\n"
    )
    yield from (f"- `{severity}`: {words}" for severity, words in SEVERITIES.items())


def _finding(report: Report, repairs: list[Report], picture: str | None) -> Iterator[str]:
    found = report.counterexample
    assert found is not None
    yield f"\n### {report.id}\n"
    place = "; ".join(filter(None, [citation(report.id), report.place]))
    if report.quoted:
        place += f". It is quoted there from {report.quoted}. "
        place += f"As quoted, its grade is {report.severity}"
    yield f"{_plain(place)}.\n\n> {_plain(report.statement)}\n"
    if report.reading:
        yield f"**Reading.** {_plain(report.reading)}\n"
    among = f" with {_plain(report.preferred)}" if report.preferred else ""
    yield f"**Counterexample{among}.** {_plain(found.reason)}\n"
    if picture:
        yield f'<img src="{picture}" width="380" alt="The counterexample to {report.id}">\n'
    yield from _evidence(found)
    if found.hypotheses:
        yield "The hypotheses hold there:\n"
        yield from (f"- {_plain(line)}" for line in found.hypothesis_lines())
        yield ""
    if report.smallest is not None:
        yield f"**The smallest counterexample.** {_plain(report.smallest.reason)}\n"
        yield from _evidence(report.smallest)
    yield f"**What survives.** {_plain(report.survives)}".rstrip() + "\n"
    for repair in repairs:
        yield f"- `{repair.id}`: {_plain(repair.statement)} ({repair.status}, {repair.cases:,} cases)"
    commands = [f"facetlab audit {report.id}", *filter(None, [found.command])]
    yield "\n**To reproduce it:**\n" if repairs else "**To reproduce it:**\n"
    yield "\n".join(["```sh", *commands, "```"])


def _evidence(found: Counterexample) -> Iterator[str]:
    lines = [f"Instance: {instance_text(found.problem, found.graph)}"]
    lines += [f"Witness: {found.witness}"] if found.witness else []
    lines += found.verdict_lines()
    yield "\n".join(["```text", *lines, "```\n"])


def _repairs(report: Report, reports: Sequence[Report]) -> list[Report]:
    return [r for r in reports if r.repair and r.id.startswith(f"{report.id}:")]


def _every_claim(reports: Sequence[Report]) -> Iterator[str]:
    from facetlab.proofs_check.papers import PAPERS

    yield "\n## All claims\n"
    yield "The last column gives the values that had cases. For a refuted claim, the search ended early."
    for key in _papers(reports):
        some = [report for report in reports if report.id.startswith(f"{key}:")]
        ranges = list(dict.fromkeys(report.range for report in some))
        yield f"\n### {key}\n\n{PAPERS[key].text}. The ranges are:\n"
        yield from (f"{number}. {_plain(words)}" for number, words in enumerate(ranges, 1))
        yield "\n| Claim | Statement | Status | Cases | Range | Values |\n|---|---|---|--:|--:|---|"
        for r in some:
            anchor = re.sub(r"[^\w-]", "", r.id)
            status = f"[**{graded(r)}**](#{anchor})" if r.counterexample else r.status
            words = [r.statement, f"Quoted from {r.quoted}." if r.quoted else ""]
            words.append(f"Reading: {r.reading}" if r.reading and not r.counterexample else "")
            values = [
                coverage_text(r.coverage) if r.status == "no-counterexample" else "",
                f"{r.skipped} too large" if r.skipped else "",
                "some by the floating-point solver" if r.proof == "solver" else "",
            ]
            cells = [f"`{r.id}`", _plain(" ".join(filter(None, words))), status, f"{r.cases:,}"]
            cells += [str(1 + ranges.index(r.range)), _plain("; ".join(filter(None, values)))]
            yield f"| {' | '.join(cells)} |"


def _papers(reports: Sequence[Report]) -> list[str]:
    return list(dict.fromkeys(report.id.partition(":")[0] for report in reports))


def _file(report: Report) -> str:
    return f"{report.id.replace(':', '_')}.svg"


def _plain(text: str) -> str:
    return re.sub(r"([\\|*_<\[\]`])", r"\\\1", text)
