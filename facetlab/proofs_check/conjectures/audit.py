"""The audit: one search for each published claim."""

from functools import partial

from facetlab.errors import InputError
from facetlab.proofs_check.conjectures.claims import Claim
from facetlab.proofs_check.conjectures.reports import Report
from facetlab.proofs_check.conjectures.search import search
from facetlab.runtime.display import Listing
from facetlab.runtime.progress import track
from facetlab.runtime.workers import Workers


def audit(
    *prefixes: str,
    max_nodes: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    necessity: bool = False,
) -> list[Report]:
    """Search for counterexamples to the published claims that facetlab has on record.

    Parameters
    ----------
    *prefixes
        The claims whose id starts with one of these are searched. With none, all claims of the
        papers are, which takes long. The textbooks' theorems are searched only if a prefix asks for
        them.
    max_nodes
        A bound on the number of nodes, in place of each claim's own.
    jobs
        The number of worker processes. By default there is one for each core.
    scheduler
        The address of a Dask scheduler, to run on a cluster.
    necessity
        Whether to find out also which hypotheses each claim needs.

    Returns
    -------
    list of Report
        One report for each claim.

    Examples
    --------
    >>> import facetlab as fl
    >>> [report.status for report in fl.audit("mahjoub2017:thm-22:2", max_nodes=4, jobs=1)]
    ['refuted', 'no-counterexample']
    """
    chosen = published_claims(*prefixes)
    if len(chosen) == 1:
        return Listing(
            [search(chosen[0], max_nodes, jobs, scheduler=scheduler, necessity=necessity)]
        )
    with Workers(jobs, scheduler) as workers:
        reports = workers.map(
            partial(_audit_one, max_nodes, necessity), [claim.id for claim in chosen]
        )
        return Listing(track(reports, "auditing", len(chosen)))


def published_claims(*prefixes: str) -> list[Claim]:
    """The papers' claims. A prefix does not end inside a number: ``thm-2`` leaves out ``thm-22``.

    One that matches none of them is looked for among the textbooks' theorems.
    """
    from facetlab.proofs_check.papers import CLAIMS, TEXTBOOK_CLAIMS

    def starts(name: str, prefix: str) -> bool:
        return name.startswith(prefix) and not (prefix[-1:] + name[len(prefix) :][:1]).isdigit()

    matches = {
        prefix: [n for n in CLAIMS if n == prefix or starts(n, prefix)]
        or [n for n in CLAIMS if n.startswith(prefix)]
        or [n for n in TEXTBOOK_CLAIMS if n.startswith(prefix)]
        for prefix in prefixes or [""]
    }
    for prefix, names in matches.items():
        if not names:
            raise InputError(f"no claim's id starts with {prefix!r}; facetlab list shows them")
    wanted = {name for names in matches.values() for name in names}
    return [claim for name, claim in (CLAIMS | TEXTBOOK_CLAIMS).items() if name in wanted]


def _audit_one(max_nodes: int | None, necessity: bool, name: str) -> Report:
    return search(published_claims(name)[0], max_nodes, jobs=1, necessity=necessity)
