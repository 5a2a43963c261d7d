"""The search for the smallest counterexample to a claim."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import count, islice, tee
from typing import Any, NamedTuple

import networkx as nx

from facetlab.errors import InputError
from facetlab.proofs_check.conjectures.claims import Claim, Trial
from facetlab.proofs_check.conjectures.fingerprints import digest_of, fingerprint_of
from facetlab.proofs_check.conjectures.ranges.base import Given, Pinned, Range
from facetlab.proofs_check.conjectures.ranges.graphs import GraphClass, Graphs, Listed
from facetlab.proofs_check.conjectures.ranges.settings import Setting
from facetlab.proofs_check.conjectures.reports import Counterexample, Need, Report
from facetlab.proofs_check.conjectures.tallies import Tally
from facetlab.runtime.inputs import watched
from facetlab.runtime.progress import track
from facetlab.runtime.store import Store
from facetlab.runtime.workers import Workers

_LARGEST_BATCH = 64
_Failures = dict[Setting, tuple[Tally, Counterexample]]


def search(
    claim: Claim,
    max_nodes: int | None = None,
    jobs: int | None = None,
    *,
    graphs: Iterable[nx.Graph] | None = None,
    scheduler: str | None = None,
    store: str | os.PathLike[str] | None = None,
    necessity: bool = False,
    parameters: Mapping[str, Any] | None = None,
) -> Report:
    """Test `claim` on its range, smallest first, and stop at the first counterexample.

    Parameters
    ----------
    claim : Claim
        The statement, its instances and its range.
    max_nodes : int, optional
        A bound on the graphs, in place of the claim's own.
    jobs : int, optional
        The number of processes, by default one for each core. The result does not depend on it.
    graphs : iterable of networkx.Graph, optional
        Graphs to search in place of the claim's own, whose filters still apply.
    scheduler : str, optional
        The address of a Dask scheduler that does the work.
    store : str or path, optional
        Where finished work is kept. What an earlier run finished is not tested again.
    necessity : bool, optional
        Whether a claim that stands is searched again without each of its hypotheses.
    parameters : mapping, optional
        Fixed values for some parameters of the range, by name.

    Returns
    -------
    Report
        The status, the number of cases, and the counterexample if there is one.

    Examples
    --------
    >>> import facetlab as fl
    >>> rows = fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"])
    >>> search(Claim("Edges are enough.", fl.StableSet, rows), jobs=1).counterexample.problem.edges
    [(0, 1), (0, 2), (1, 2)]
    """
    source = _range_of(claim, max_nodes, graphs, parameters)
    with Workers(jobs, scheduler) as workers:
        run = partial(_run, workers=workers, store=store)
        total, found, reused, changed = run(Trial(claim), source)
        needs, better = None, None

        # A claim that stands is searched again without each hypothesis.
        if found is None and necessity:
            outcomes = {name: run(Trial(claim, name), source) for name in claim.hypotheses}
            needs = [
                Need(name, o.tally.cases, o.tally.skipped, o.found, claim.superfluous.get(name, ""))
                for name, o in outcomes.items()
            ]

        # One that fails is searched again among the cases that it prefers.
        if found is not None and claim.preferred:
            among, own = source, claim.preferred.graphs
            if own is not None and graphs is None and not parameters:
                among = _range_of(replace(claim, graphs=own, over=None), max_nodes)
            better = run(Trial(claim, None, claim.preferred), among).found
    searched = [str(source), getattr(claim.instances, "range", ""), total.caveat()]
    by_solver = total.by_solver or any(f and f.verdict.proof == "solver" for f in (found, better))
    return Report(
        claim.id,
        claim.statement,
        claim.reading,
        "; ".join(filter(None, searched)),
        total.cases,
        total.skipped,
        "solver" if by_solver else "exact",
        better or found,
        reused,
        changed,
        total.coverage,
        needs,
        severity=claim.severity if found else None,
        preferred=claim.preferred.words if better and claim.preferred else "",
        smallest=found if better and str(better) != str(found) else None,
        place=claim.place,
        quoted=claim.quoted,
        survives=claim.survives if found else "",
    )


class _Outcome(NamedTuple):
    tally: Tally
    found: Counterexample | None
    reused: int
    changed: bool


def _range_of(
    claim: Claim, max_nodes: int | None, graphs: Any = None, parameters: Any = None
) -> Range:
    source = claim.range
    if (max_nodes is not None or graphs is not None) and not source.has_nodes:
        raise InputError(f"the conjecture has no graphs to bound or replace: it is on {source}")
    if graphs is not None:
        again = source is not claim.graphs or claim.hypotheses or claim.preferred
        listed = Given(graphs, False) if again else graphs
        source = source.with_graphs(
            lambda own: Listed(listed, own if isinstance(own, GraphClass) else Graphs(), max_nodes)
        )
    elif max_nodes is not None:
        source = source.with_nodes(max_nodes)
    return Pinned(source, parameters) if parameters else source


def _run(trial: Trial, source: Range, workers: Workers, store: Any) -> _Outcome:
    """Go through `source`, up to the first counterexample."""
    digest = "" if store is None else fingerprint_of(trial)
    trial = trial._replace(claim=replace(trial.claim, graphs=Graphs(), over=None))  # for workers
    total, reused, found = Tally(), 0, None
    failed: _Failures = {}
    with Store(store, digest, has_inputs=True) as saved:
        tallies = _tallies(trial, source.settings(trial.claim.instances), saved, workers, failed)
        for setting, tally, was_saved in track(tallies, trial.claim.id):
            if tally is None:
                tally, found = failed.get(setting) or trial.examine(setting)
            total, reused = total.plus(tally), reused + was_saved
            if found is not None:
                found = _shrunk(trial, setting, found, source)
                break
    found = found and replace(found, claim=_refuted(trial))
    return _Outcome(total, found, reused, saved.has_other_jobs)


def _refuted(trial: Trial) -> str:
    """The statement that a counterexample in this trial refutes."""
    if trial.without is None:
        return trial.claim.statement
    return f"{trial.claim.statement} (Without the hypothesis: {trial.without}.)"


def _tallies(
    trial: Trial, settings: Iterable[Setting], saved: Store, workers: Workers, failed: _Failures
) -> Iterator[tuple[Setting, Tally | None, bool]]:
    """Each setting in order, with its tally and whether that was saved. One that fails has none."""

    def look_up(setting: Setting) -> tuple[Setting, str, Any]:
        key = "" if saved.path is None else setting_key(setting)
        return setting, key, saved.get(key)

    batches, ahead = tee([*map(look_up, batch)] for batch in _batches(settings))
    tasks = ([setting for setting, _, known in batch if known is None] for batch in ahead)
    examine = partial(watched, partial(_examine, trial, failed), saved.path is not None)
    for (tallies, inputs), batch in zip(workers.map(examine, tasks), batches):
        saved.depend_on(inputs)
        fresh = dict(zip((setting for setting, _, known in batch if known is None), tallies))
        done = ((key, fresh[setting]) for setting, key, _ in batch if setting in fresh)
        saved.put((key, tally.fields()) for key, tally in done if not tally.skipped)
        for setting, _, known in batch:
            yield setting, fresh.get(setting) if known is None else Tally(*known), known is not None


def _examine(trial: Trial, failed: _Failures, settings: list[Setting]) -> list[Tally]:
    """The tallies up to the first setting that fails or raises.

    The caller finds that failure in `failed` if it is in this process, and else does the setting again.
    """
    tallies = []
    for setting in settings:
        try:
            tally, found = trial.examine(setting)
        except Exception:
            break
        if found is not None:
            failed[setting] = tally, found
            break
        tallies.append(tally)
    return tallies


def setting_key(setting: Setting) -> str:
    """What a store keeps its outcome under."""
    keys = (_graph_key(v) if isinstance(v, nx.Graph) else digest_of(v) for v in setting.values)
    return " ".join([*setting.named, *keys])


def _graph_key(graph: nx.Graph) -> str:
    data = [list(graph.nodes(data=True)), list(graph.edges(data=True)), graph.graph]
    plain = not graph.graph and not any(item[-1] for items in data[:2] for item in items)
    key = repr([list(graph), list(graph.edges)] if plain else data)
    return f"arcs {key}" if graph.is_directed() else key


def _batches(settings: Iterable[Setting]) -> Iterator[list[Setting]]:
    """Batches start small, since few settings often means heavy ones."""
    remaining = iter(settings)
    for number in count():
        if not (batch := list(islice(remaining, min(1 + number // 16, _LARGEST_BATCH)))):
            return
        yield batch


def _shrunk(trial: Trial, setting: Setting, found: Counterexample, source: Range) -> Counterexample:
    """Go on to smaller settings while the range admits them and the claim still fails."""
    for smaller in source.smaller(setting):
        if (again := trial.examine(smaller)[1]) is not None:
            return _shrunk(trial, smaller, again, source)
    return found
