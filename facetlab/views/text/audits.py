"""An audit as a short listing."""

from collections import Counter
from collections.abc import Iterator, Sequence

from facetlab.proofs_check.conjectures.reports import SEVERITIES, Report

NOT_A_PROOF = "No counterexample in a range is not a proof."
READINGS = (
    "A statement counts as refuted only if it fails under the most charitable reading that was found. "
    "The paraphrases, readings and grades are a language model's, made from copies without figures, and "
    "a later version of a text may differ: compare them with the source before you cite one."
)
_IN_FULL = 4


def audit_text(reports: Sequence[Report]) -> Iterator[str]:
    """A few reports in full; of many, a line each, and then the failures and the unneeded hypotheses."""
    if len(reports) > _IN_FULL:
        width = max(len(report.id) for report in reports)
        grades = max(len(graded(report)) for report in reports)
        for report in reports:
            yield f"{report.id:<{width}}  {graded(report):<{grades}}  {report.cases:>7,} cases"
        yield ""
    for report in reports:
        if len(reports) <= _IN_FULL or report.status != "no-counterexample":
            yield f"{report}\n"
        else:
            yield from (f"{report.id}: {n}" for n in report.necessity or () if not n.needed)
    yield f"{tally(reports)} {NOT_A_PROOF}"


def graded(report: Report) -> str:
    """The status, with the grade."""
    return f"{report.status} ({grade(report)})" if report.severity else report.status


def grade(report: Report) -> str:
    """The severity, and whether the statement is another paper's."""
    return ", ".join(filter(None, [report.severity, report.quoted and "quoted"]))


def gravity(report: Report) -> tuple[bool, int]:
    """A key that puts errors first, then a paper's other failures, and the claims that stand last."""
    order = [*SEVERITIES, "refuted", "untested", "no-counterexample"]
    is_own_failure = report.counterexample is not None and not report.quoted
    rank = order.index((report.counterexample and report.severity) or report.status)
    return not is_own_failure, rank


def counts(reports: Sequence[Report]) -> dict[str, Counter[str]]:
    """For the papers' own claims, the quoted ones and our repairs: all, by status, and by severity."""
    zeros = dict.fromkeys(["claims", "refuted", "no-counterexample", "untested", *SEVERITIES], 0)
    found = {origin: Counter(zeros) for origin in ("own", "quoted", "repairs")}
    for report in reports:
        origin = "repairs" if report.repair else "quoted" if report.quoted else "own"
        found[origin].update(filter(None, ["claims", report.status, report.severity]))
    return found


def _outcomes(count: Counter[str]) -> str:
    kinds = ", ".join(f"{name} {count[name]}" for name in SEVERITIES if count[name])
    refuted = f"{count['refuted']} ({kinds})" if kinds else count["refuted"]
    return (
        f"{count['claims']}. Refuted: {refuted}. "
        f"Without counterexample: {count['no-counterexample']}. Untested: {count['untested']}."
    )


def tally(reports: Sequence[Report]) -> str:
    """The `counts` in words."""
    own, quoted, repairs = counts(reports).values()
    words = []
    if own["claims"] or not quoted["claims"]:
        words.append(f"Claims: {_outcomes(own)}")
    if quoted["claims"]:
        words.append(f"Claims quoted from others, counted apart: {_outcomes(quoted)}")
    if repairs["claims"]:
        standing = repairs["no-counterexample"]
        words.append(f"Repairs: {repairs['claims']}, of which without counterexample: {standing}.")
    if needs := [need for report in reports for need in report.necessity or ()]:
        idle = [need for need in needs if not need.needed]
        words.append(f"Hypotheses: {len(needs)}. Never needed: {len(idle)},")
        words.append(f"of which unexplained: {sum(not need.explanation for need in idle)}.")
    return " ".join(words)
