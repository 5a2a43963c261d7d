"""`Claim`: a published statement or a conjecture, in a form that can be refuted."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, NamedTuple

import networkx as nx

from facetlab.errors import InputError, LimitError
from facetlab.models.instances import Instance, described
from facetlab.models.parameters.makers import with_defaults
from facetlab.models.tools import is_live
from facetlab.problems.edge_lists import edge_text
from facetlab.proofs_check.conjectures.assertions import Assertion
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.hypotheses import Hypotheses, evidence, hold, named
from facetlab.proofs_check.conjectures.ranges.base import Range, as_range
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.conjectures.ranges.settings import Setting, measures, parameters_text
from facetlab.proofs_check.conjectures.reports import SEVERITIES, Counterexample, instance_text
from facetlab.proofs_check.conjectures.tallies import Tally, parameters_of


class Preferred(NamedTuple):
    """The cases that a paper cares about, in `words` such as "k >= 3".

    They meet `assumes` on the problem and `when` on the witness, and may need other `graphs`.
    """

    words: str
    assumes: Callable[[Any], Any] | None = None
    when: Callable[[Any, Any], Any] | None = None
    graphs: Range | None = None


@dataclass(frozen=True)
class Claim:
    """A statement that `search` can test on every member of a range.

    It says that `asserts` holds for each of the `instances` on each member of the range, provided
    that `assumes` accepts the instance.

    Parameters
    ----------
    statement
        The claim in words.
    instances
        A function from a member of the range to a model, a problem or a polytope, or to several.
        Its attribute ``range``, if it has one, tells the report which further parameters it tries.
    asserts
        What is claimed of each instance, as made by `valid`, `facet_if`, `describes` and the like.
    graphs
        The range, under its older name. It is as `over`, but keeps the order of a collection.
    assumes
        A hypothesis on the problem, or a dict of several by their names in words. One on a witness
        belongs to `asserts`. A hypothesis that holds may return text, which is shown as evidence.
    id
        The short name by which reports call the claim.
    reading
        How a printed text was understood, where that needs saying.
    oracle_above
        The number of variables above which the solver is asked even if enumeration would be
        allowed.
    measures
        A function from the problem and the witness, or None, to a dict of values. The report counts
        the cases by these, as it does by the number of nodes and the problem's own parameters.
    superfluous
        For each hypothesis that the range does not need, by its name, the reason why.
    severity
        The grade of a published statement that fails: ``error``, ``boundary``, ``notation`` or
        ``proof-step``.
    place
        Where such a statement stands in its paper.
    quoted
        The source that the paper quotes it from. Such a claim is counted apart from the paper's own.
    survives
        What remains true of it.
    preferred
        The cases among which a counterexample to it counts most.
    over
        The range: `Graphs`, `Digraphs`, `Hypergraphs`, `Vectors`, a `Grid`, a product of these, or
        any iterable. A collection is sorted by size. Give either this or `graphs`.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> edges = fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"])
    >>> assumes = {"G is bipartite": lambda p: nx.is_bipartite(p.graph)}
    >>> claim = fl.Claim("Edges are enough.", fl.StableSet, edges, fl.Graphs(4), assumes)
    >>> fl.search(claim, jobs=1, necessity=True).necessity[0].needed
    True
    """

    statement: str
    instances: Callable[..., Instance | Iterable[Instance]]
    asserts: Assertion
    graphs: Any = field(default_factory=Graphs)
    assumes: Hypotheses = field(default=None, hash=False)
    id: str = "conjecture"
    reading: str = ""
    oracle_above: int | None = None
    measures: Callable[[Any, Any], Mapping[str, Any]] | None = None
    superfluous: Mapping[str, str] = field(default_factory=dict, hash=False)
    severity: str | None = None
    place: str = ""
    quoted: str = ""
    survives: str = ""
    preferred: Preferred | None = None
    over: Any = None

    def __post_init__(self) -> None:
        if self.over is not None:
            if self.graphs != Graphs():
                raise InputError(
                    "give graphs or over, not both; a product is written graphs * grid"
                )
            object.__setattr__(self, "over", as_range(self.over))
        if self.severity not in (None, *SEVERITIES):
            raise InputError(f"the severity must be one of {', '.join(SEVERITIES)}")
        for name in self.superfluous.keys() - {*self.hypotheses}:
            raise InputError(f"{name!r} is called superfluous, but is no hypothesis of {self.id}")

    @property
    def range(self) -> Range:
        """What it is tested on."""
        return as_range(self.graphs, False) if self.over is None else self.over

    @property
    def hypotheses(self) -> list[str]:
        """The names of those on the problem, and of those on the witness."""
        return [*{**named(self.assumes, "assumes"), **getattr(self.asserts, "hypotheses", {})}]

    def problems(self, graph: Any) -> Iterator[Any]:
        """The instances on `graph`, or another member of the range, that meet the hypotheses."""
        assumed = named(self.assumes, "assumes")
        return (p for p in instances_on(self.instances, graph) if hold(assumed, p))

    def examine(self, graph: Any) -> tuple[Tally, Counterexample | None]:
        """Test the cases on it, up to the first that fails."""
        return Trial(self).examine(graph)


class Trial(NamedTuple):
    """The cases of a `claim`: all, those that miss just the hypothesis `without`, or the `preferred`."""

    claim: Claim
    without: str | None = None
    preferred: Preferred | None = None

    def examine(self, member: Any) -> tuple[Tally, Counterexample | None]:
        """Test those on a `member` of the range, up to the first that fails. An exception notes where."""
        setting = Setting.of(member, self.claim.instances)
        given, tally, problem = setting.parameters(self.claim.instances), Tally(), None
        try:
            sizes = measures(given)
            tally.cover(sizes, 0)
            for problem in instances_on(self.claim.instances, setting):
                found = self._guarded(problem, sizes, tally)
                if found is not None:
                    return tally, replace(found, graph=setting.graph, parameters=given)
                problem = None
        except Exception as error:
            if setting.graph is None or len(given) > 1:
                error.add_note(f"with {parameters_text(given)}")
            elif problem is None:
                error.add_note(f"on the graph {edge_text(setting.graph)}")
            else:
                error.add_note(f"on {instance_text(problem, setting.graph)}")
            raise
        return tally, None

    def _guarded(self, problem: Instance, sizes: Any, tally: Tally) -> Counterexample | None:
        """Without one of its hypotheses, a statement may make no sense on an instance."""
        try:
            return self._test(problem, sizes, tally)
        except Exception:
            if self.without is None:
                raise
            tally.skipped += 1
            return None

    def _test(self, problem: Instance, sizes: Any, tally: Tally) -> Counterexample | None:
        claim, preferred = self.claim, self.preferred or Preferred("")
        space = described(problem)
        assumed, values = named(claim.assumes, "assumes"), parameters_of(space)
        values = sizes | {name: value for name, value in values.items() if name not in sizes}
        tally.meet(space)
        tally.cover(values, 0)
        if not hold(assumed | named(preferred.assumes, preferred.words), problem, but=self.without):
            return None

        # Go through the cases of this instance.
        most = inf if claim.oracle_above is None else claim.oracle_above
        method = "oracle" if space.polyhedron is None and len(space.column) > most else "auto"
        dropped = None if self.without in assumed else self.without
        facts = Facts(problem, method, dropped, preferred.when)
        failure, cases = None, 0
        try:
            for failure in claim.asserts(facts):
                cases += 1
                if claim.measures is not None:
                    tally.cover(claim.measures(problem, facts.witness), 1)
                if failure is not None:
                    break
        except LimitError:
            tally.skipped += 1
        tally.cases += cases
        tally.by_solver += facts.by_solver
        tally.cover(values, cases)
        if failure is None:
            return None
        shown = evidence(assumed, problem) | dict(failure.hypotheses)
        return replace(Counterexample.of(problem, failure, method), hypotheses=shown)


def instances_on(instances: Callable[..., Any], member: Any) -> Iterator[Any]:
    """What the function `instances` makes of a `member` of a range: one instance, or several."""
    setting = Setting.of(member, instances)
    made = instances(*setting.place, **setting.named)
    arguments = with_defaults(instances, *setting.place, **setting.named)
    several = isinstance(made, Iterable) and not (isinstance(made, nx.Graph | str) or is_live(made))
    for instance in made if several else [made]:
        if is_live(instance):
            raise InputError("instances gave another tool's model; wrap it in facetlab.from_model")
        if not isinstance(instance, Instance):
            kind = type(instance).__name__
            raise InputError(
                f"instances must give models, problems or polytopes, and gave a {kind}"
            )
        described(instance).made_from(instances, arguments)
        yield instance
