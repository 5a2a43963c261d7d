"""The search for a counterexample, and the audit, which is one search for each published claim."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice

import networkx as nx

from facetlab.errors import InputError
from facetlab.progress import track
from facetlab.proofs_check.claims import Claim, Outcome, Report
from facetlab.workers import Workers

_LARGEST_BATCH = 64


def search(claim: Claim, max_nodes: int | None = None, jobs: int | None = None) -> Report:
    """Test `claim` on its graphs, smallest first, and stop at the first counterexample.

    The result does not depend on `jobs`, the number of processes, which defaults to all cores.
    """
    graphs = claim.graphs
    if max_nodes is not None:
        graphs = replace(graphs, max_nodes=max_nodes)  # type: ignore[type-var]
    with Workers(jobs) as workers:
        outcome = _total(track(workers.map(partial(_examine, claim), _batches(graphs)), claim.id))
    searched = "; ".join(filter(None, [str(graphs), getattr(claim.instances, "range", "")]))
    return Report(claim.id, claim.statement, claim.reading, searched, *outcome)


def audit(*prefixes: str, max_nodes: int | None = None, jobs: int | None = None) -> list[Report]:
    """Search each of the papers' claims whose id starts with one of `prefixes`; by default, all.

    >>> [report.status for report in audit("mahjoub2017:thm-22:2", max_nodes=4, jobs=1)]
    ['refuted', 'no-counterexample']
    """
    chosen = published_claims(*prefixes)
    if len(chosen) == 1:
        return [search(chosen[0], max_nodes, jobs)]
    with Workers(jobs) as workers:
        reports = workers.map(partial(_audit_one, max_nodes), [claim.id for claim in chosen])
        return list(track(reports, "auditing", len(chosen)))


def published_claims(*prefixes: str) -> list[Claim]:
    """The papers' claims. A prefix does not end inside a number: ``thm-2`` leaves out ``thm-22``."""
    from facetlab.proofs_check.papers import CLAIMS

    def starts(name: str, prefix: str) -> bool:
        return name.startswith(prefix) and not (prefix[-1:] + name[len(prefix) :][:1]).isdigit()

    matches = {
        prefix: [n for n in CLAIMS if n == prefix or starts(n, prefix)]
        or [n for n in CLAIMS if n.startswith(prefix)]
        for prefix in prefixes or [""]
    }
    for prefix, names in matches.items():
        if not names:
            raise InputError(f"no claim's id starts with {prefix!r}; facetlab list shows them")
    wanted = {name for names in matches.values() for name in names}
    return [claim for name, claim in CLAIMS.items() if name in wanted]


def _audit_one(max_nodes: int | None, name: str) -> Report:
    return search(published_claims(name)[0], max_nodes, jobs=1)


def _batches(graphs: Iterable[nx.Graph]) -> Iterator[list[nx.Graph]]:
    """Batches start small, since few graphs often means heavy ones."""
    remaining = iter(graphs)
    for number in count():
        if not (batch := list(islice(remaining, min(1 + number // 16, _LARGEST_BATCH)))):
            return
        yield batch


def _examine(claim: Claim, graphs: list[nx.Graph]) -> Outcome:
    return _total(map(claim.examine, graphs))


def _total(outcomes: Iterable[Outcome]) -> Outcome:
    cases = skipped = 0
    for outcome in outcomes:
        cases, skipped = cases + outcome.cases, skipped + outcome.skipped
        if outcome.counterexample is not None:
            return Outcome(cases, skipped, outcome.counterexample)
    return Outcome(cases, skipped, None)
