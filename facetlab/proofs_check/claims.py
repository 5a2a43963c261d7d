"""`Claim`: a published statement or a conjecture, in a form that can be refuted."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import networkx as nx

from facetlab.display import Displayed
from facetlab.errors import LimitError
from facetlab.inequalities.base import Family
from facetlab.problems import PROBLEMS, Problem
from facetlab.problems.options import graph_text, options_text, parameters, title
from facetlab.proofs_check.assertions import Assertion, Failure
from facetlab.proofs_check.certificates import certificate
from facetlab.proofs_check.check import check
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.oracle import Unfinished
from facetlab.proofs_check.ranges import Graphs, Range
from facetlab.proofs_check.verdict import Verdict


@dataclass(frozen=True)
class Claim:
    """For each of `graphs` and each of its `instances` that `assumes` accepts, `asserts` holds.

    Parameters
    ----------
    statement
        The claim in words.
    instances
        A function from a graph to a problem, or to several. Its attribute ``range``, if it has one,
        tells the report which parameters it tries.
    asserts
        What is claimed of each: `valid`, `facet_if`, `describes` and so on.
    assumes
        A hypothesis on the problem. One on a witness belongs to `asserts`.
    reading
        How a printed text was understood, where that needs saying.
    oracle_above
        A number of variables above which the solver is asked even if enumeration would be allowed.
    """

    statement: str
    instances: Callable[[nx.Graph], Problem | Iterable[Problem]]
    asserts: Assertion
    graphs: Range = field(default_factory=Graphs)
    assumes: Callable[[Any], Any] | None = None
    id: str = "conjecture"
    reading: str = ""
    oracle_above: int | None = None

    def problems(self, graph: nx.Graph) -> Iterator[Problem]:
        """The instances on `graph` that meet the hypothesis."""
        made = self.instances(graph)
        for problem in [made] if isinstance(made, Problem) else made:
            if self.assumes is None or self.assumes(problem):
                yield problem

    def examine(self, graph: nx.Graph) -> "tuple[Tally, Counterexample | None]":
        """Test the cases on `graph`, up to the first that fails. An exception gets a note of where."""
        tally, problem = Tally(), None
        try:
            for problem in self.problems(graph):
                more, found = self._test(problem)
                tally, problem = tally.plus(more), None
                if found is not None:
                    return tally, found
        except Exception as error:
            edges = ",".join([*(f"{u}-{v}" for u, v in graph.edges), *map(str, nx.isolates(graph))])
            error.add_note(f"on {instance_text(problem) if problem else f'the graph {edges}'}")
            raise
        return tally, None

    def _test(self, problem: Problem) -> "tuple[Tally, Counterexample | None]":
        large = self.oracle_above is not None and len(problem.column) > self.oracle_above
        method = "oracle" if large else "auto"
        facts, cases, skipped = Facts(problem, method), 0, 0
        found = None
        try:
            for failure in self.asserts(facts):
                cases += 1
                if failure is not None:
                    break
            else:
                failure = None
        except LimitError:
            failure, skipped = None, 1
        if failure is not None:
            found = Counterexample.of(problem, failure, method)
        return Tally(cases, skipped, int(facts.by_solver)), found


class Tally(NamedTuple):
    """The cases that met the hypothesis; instances too large to finish; instances left to the solver."""

    cases: int = 0
    skipped: int = 0
    by_solver: int = 0

    def plus(self, other: "Tally") -> "Tally":
        """The sum."""
        return Tally(*map(sum, zip(self, other)))


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """An instance on which a claim fails, and the verdict that shows it."""

    problem: Problem
    witness: str
    reason: str
    verdict: Verdict
    member: Family | None = None

    @classmethod
    def of(cls, problem: Problem, failure: Failure, method: str = "auto") -> "Counterexample":
        """Confirm `failure` by `check`, which shares no shortcut with the search."""
        verdict = check(
            failure.instance or problem, failure.inequality, "auto" if failure.instance else method
        )
        if verdict.bounds is not None:
            raise Unfinished
        if not failure.shown_by(verdict):
            raise RuntimeError(
                f"the search and check disagree on {instance_text(problem)}: {verdict}"
            )
        member = failure.member if isinstance(failure.member, Family) else None
        return cls(problem, failure.witness, failure.reason, verdict, member)

    @property
    def command(self) -> str | None:
        """The command that gives the verdict again, for a built-in problem."""
        if PROBLEMS.get(title(type(self.problem))) is not type(self.verdict.instance):
            return None
        inequality = shlex.quote(str(self.verdict.inequality))
        method = " --method oracle" * (self.verdict.proof == "solver")
        return f"facetlab check {instance_text(self.problem)} --inequality {inequality}{method}"

    def to_json(self) -> dict[str, Any]:
        """The instance, the verdict and its certificate."""
        stated = certificate(self.verdict)
        shown = ("inequality", "verdict", "dimension", "face_dimension", "proof")
        return {
            "problem": title(type(self.problem)),
            "graph": graph_text(self.problem),
            "options": options_text(self.problem),
            "witness": self.witness,
            "reason": self.reason,
            **{key: stated[key] for key in shown},
            "command": self.command,
            "certificate": stated,
        }

    def __repr__(self) -> str:
        lines = [f"Instance: {instance_text(self.problem)}"]
        lines += [f"Witness: {self.witness}"] if self.witness else []
        lines += [self.reason, self.verdict.summary()]
        return "\n".join([*lines, f"Reproduce: {self.command}"] if self.command else lines)


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """What a search of `range` found. `cases` met the hypothesis, up to the counterexample.

    `proof` is ``solver`` if any case rests on the floating-point solver. `reused` counts the graphs
    taken from a store, and `changed` says that the store was made for another conjecture.
    """

    id: str
    statement: str
    reading: str
    range: str
    cases: int
    skipped: int
    proof: str
    counterexample: Counterexample | None
    reused: int = 0
    changed: bool = False

    @property
    def status(self) -> Literal["refuted", "no-counterexample", "untested"]:
        """``untested`` means that no case met the hypothesis."""
        if self.counterexample is not None:
            return "refuted"
        return "no-counterexample" if self.cases else "untested"

    def to_json(self) -> dict[str, Any]:
        """All the fields, and the status."""
        found = self.counterexample and self.counterexample.to_json()
        return {**vars(self), "status": self.status, "counterexample": found}

    def lines(self) -> list[str]:
        """All that there is to say but the status and the counterexample."""
        lines = [f"Claim: {self.statement}"]
        lines += [f"Reading: {self.reading}"] if self.reading else []
        lines.append(f"Cases that met the hypothesis: {self.cases:,}, in {self.range}.")
        remarks = {
            f"Instances that were too large to finish: {self.skipped:,}.": self.skipped,
            "Some cases rest on the floating-point solver.": self.proof == "solver",
            f"Graphs taken from the store: {self.reused:,}.": self.reused,
            "The conjecture has changed, so the store's earlier work is kept and not used.": self.changed,
            "No counterexample in this range is not a proof.": self.status == "no-counterexample",
            "Warning: no case met the hypothesis, so nothing was tested.": self.status
            == "untested",
        }
        return lines + [remark for remark, applies in remarks.items() if applies]

    def __repr__(self) -> str:
        found = str(self.counterexample or "").splitlines()
        return "\n  ".join([f"{self.id}: {self.status}", *self.lines(), *found])


def instance_text(problem: Problem) -> str:
    """A problem with its options, as a shell takes them."""
    graph = {"graph": graph_text(problem)} if "graph" in parameters(type(problem)) else {}
    flags = (
        f"--{name} {shlex.quote(text)}" for name, text in (graph | options_text(problem)).items()
    )
    return " ".join([title(type(problem)), *flags])
