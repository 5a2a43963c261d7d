"""An audit as a short listing, and as a page of findings in Markdown."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from facetlab.proofs_check.claims import Report

NOT_A_PROOF = "No counterexample in a range is not a proof."
READINGS = (
    "A refuted claim is false as it is read here. Many fail only at the edge of their hypotheses, "
    "and a later version of a text may differ. The statements and readings are paraphrases, "
    "written by a language model from copies without figures: compare them with the source before "
    "you cite one."
)
_IN_FULL = 4


def audit_text(reports: Sequence[Report]) -> Iterator[str]:
    """A few reports in full; of many, a line each and then the failures."""
    if len(reports) > _IN_FULL:
        width = max(len(report.id) for report in reports)
        for report in reports:
            yield f"{report.id:<{width}}  {report.status:<17}  {report.cases:>7,} cases"
        yield ""
    for report in reports:
        if len(reports) <= _IN_FULL or report.status != "no-counterexample":
            yield f"{report}\n"
    yield f"{tally(reports)} {NOT_A_PROOF}"


def findings(reports: Sequence[Report]) -> Iterator[str]:
    """The texts that were checked, a table of all claims, and each failure with its repair."""
    from facetlab.proofs_check.papers import PAPERS

    yield "# Findings\n"
    yield (
        f"This page is the output of `facetlab audit --markdown`. {tally(reports)} {NOT_A_PROOF}\n\n"
        f"{READINGS} [The audit's page](audit.md) explains the method.\n"
    )
    yield "## Texts checked\n"
    for key in dict.fromkeys(report.id.partition(":")[0] for report in reports):
        yield f"- `{key}`: {PAPERS[key].text}."
    yield "\n## Claims\n\n| Claim | Statement | Status | Cases | Range |\n|---|---|---|--:|---|"
    for r in reports:
        status = f"[**refuted**](#{_anchor(r.id)})" if r.counterexample else r.status
        statement = _plain(r.statement + (f" Reading: {r.reading}" if r.reading else ""))
        skipped = f"; {r.skipped} too large" if r.skipped else ""
        skipped += "; some by the floating-point solver" * (r.proof == "solver")
        yield f"| `{r.id}` | {statement} | {status} | {r.cases:,} | {_plain(r.range)}{skipped} |"
    yield "\n## Failures\n\nEach counterexample is the first in its range, which runs smallest first."
    by_id = {report.id: report for report in reports}
    for report in reports:
        if report.counterexample:
            yield f"\n### {report.id}\n\n{_plain(report.statement)}\n"
            if report.reading:
                yield f"Reading: {_plain(report.reading)}\n"
            yield f"```text\n{report.counterexample}\n```"
            if repair := by_id.get(f"{report.id}:repaired"):
                yield f"\nRepair: {_plain(repair.statement)}"
                yield f"Its status is {repair.status}, in {repair.cases:,} cases."


def tally(reports: Sequence[Report]) -> str:
    """How many have each status."""
    count = Counter(report.status for report in reports)
    return (
        f"Claims: {len(reports)}. Refuted: {count['refuted']}. "
        f"Without counterexample: {count['no-counterexample']}. Untested: {count['untested']}."
    )


def _plain(text: str) -> str:
    return re.sub(r"([\\|*_<\[\]`])", r"\\\1", text)


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w-]", "", heading)
