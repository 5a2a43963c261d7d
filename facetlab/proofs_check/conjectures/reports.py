"""What a search finds: a `Report`, perhaps with a `Counterexample`."""

import shlex
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import networkx as nx

from facetlab.inequalities.base import Family
from facetlab.models.definitions import is_built_in
from facetlab.models.instances import Instance, described
from facetlab.models.parameters.makers import parameters, title
from facetlab.problems import PROBLEMS
from facetlab.problems.arguments import flags_of
from facetlab.problems.built_in import is_named
from facetlab.problems.edge_lists import edge_text
from facetlab.problems.options import options_text
from facetlab.proofs_check.certificates.writing import certificate
from facetlab.proofs_check.conjectures.facts import Failure
from facetlab.proofs_check.conjectures.ranges.settings import as_json, parameters_text
from facetlab.proofs_check.conjectures.tallies import Coverage, coverage_text
from facetlab.proofs_check.verdicts.check import check, check_by_route
from facetlab.proofs_check.verdicts.oracle import Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict
from facetlab.runtime.display import Displayed

SEVERITIES = {
    "error": "It fails on instances that the paper is about.",
    "boundary": "It fails only in a degenerate case that the text does not exclude.",
    "notation": "It fails as printed, and holds once a slip of notation, or an omission, is mended.",
    "proof-step": "A step in a proof fails, and the result stands.",
}


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """An instance on which a claim fails, and the verdict that shows it.

    `search` makes these. One prints its evidence, and `plot` draws it under the claim that it refutes.

    Parameters
    ----------
    problem : Problem, Model or Polytope
        The instance.
    witness : str
        The member of a family, or whatever else the claim fails for, as text. It may be empty.
    reason : str
        What goes wrong, in a sentence.
    verdict : Verdict
        What `check` says of the inequality that shows the failure.
    member : Family, optional
        The witness itself, if it is a member of a family.
    graph : networkx.Graph, optional
        The graph of the range from which the instance was made.
    hypotheses : dict, optional
        Each hypothesis of the claim, with the evidence that it holds here.
    parameters : dict, optional
        The values of the range's parameters.
    file : str, optional
        The conjecture's file, where the command line read one.
    claim : str, optional
        The statement that it refutes.

    Examples
    --------
    >>> import facetlab as fl
    >>> rows = fl.describes(fl.FAMILIES["bound"], fl.FAMILIES["edge"])
    >>> found = fl.search(fl.Claim("Edges are enough.", fl.StableSet, rows), jobs=1).counterexample
    >>> found.claim, found.verdict.inequality
    ('Edges are enough.', x[0] + x[1] + x[2] <= 1)
    """

    problem: Any
    witness: str
    reason: str
    verdict: Verdict
    member: Family | None = None
    graph: nx.Graph | None = None
    hypotheses: dict[str, str] = field(default_factory=dict, hash=False)
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    file: str | None = None
    claim: str = field(default="", compare=False)

    @classmethod
    def of(cls, problem: Instance, failure: Failure, method: str = "auto") -> "Counterexample":
        """Confirm `failure` by `check`, which shares no shortcut with the search."""
        instance = failure.instance or problem
        if method == "oracle" and instance is problem:
            verdict = check_by_route(described(instance), failure.inequality, "unlisted")
        else:
            verdict = check(instance, failure.inequality)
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
        """The command that gives the verdict again for a built-in problem, or else finds it again."""
        instance = self.verdict.instance
        if type(self.problem) is not type(instance) or not is_named(instance):
            flags = flags_of(self.parameters) if self.file is not None else None
            return (flags and shlex.join(["facetlab", "search", str(self.file), *flags])) or None
        inequality = shlex.quote(str(self.verdict.inequality))
        method = " --method oracle" if self.verdict.proof == "solver" else ""
        return f"facetlab check {instance_text(self.problem)} --inequality {inequality}{method}"

    @property
    def parameters_text(self) -> str:
        """The parameters, unless they are just a graph, which the instance names."""
        is_graph = self.graph is not None and len(self.parameters) == 1
        return "" if is_graph else parameters_text(self.parameters)

    def verdict_lines(self) -> list[str]:
        """The verdict. Of one on ``0 >= 0``, the reason has said all but that it is not exact."""
        if self.verdict.inequality.terms or self.verdict.inequality.rhs:
            return [self.verdict.summary()]
        is_exact = self.verdict.proof != "solver"
        return [] if is_exact else ["Not exact: it rests on a floating-point solver."]

    def hypothesis_lines(self) -> list[str]:
        """Each hypothesis, which holds here, with its evidence."""
        return [f"{name} ({shown})" if shown else name for name, shown in self.hypotheses.items()]

    def to_json(self) -> dict[str, Any]:
        """The instance, the verdict and its certificate."""
        stated = certificate(self.verdict)
        own, graph = described(self.problem).graph, self.graph
        if own is not None and (graph is None or _has_options(self.problem)):
            graph = own.graph
        shown = ("inequality", "verdict", "dimension", "face_dimension", "proof")
        return {
            "problem": title(type(self.problem)),
            "graph": graph and edge_text(graph),
            "parameters": as_json(self.parameters),
            "options": options_text(self.problem),
            "witness": self.witness,
            "reason": self.reason,
            "hypotheses": [{"hypothesis": h, "evidence": e} for h, e in self.hypotheses.items()],
            **{key: stated[key] for key in shown},
            "command": self.command,
            "certificate": stated,
        }

    def __repr__(self) -> str:
        lines = []
        if not self.parameters_text or _has_options(self.problem):
            lines.append(f"Instance: {instance_text(self.problem, self.graph)}")
        if self.parameters_text:
            lines.append(f"Parameters: {self.parameters_text}")
        lines += [f"Witness: {self.witness}"] if self.witness else []
        lines += [f"Holds: {line}" for line in self.hypothesis_lines()]
        lines += [self.reason, *self.verdict_lines()]
        return "\n".join([*lines, f"Reproduce: {self.command}"] if self.command else lines)


class Need(NamedTuple):
    """What came of dropping a `hypothesis`.

    `cases` meet all hypotheses but this one, and `skipped` instances gave no answer without it.
    `explanation` is the claim's own reason why the range does not need it.
    """

    hypothesis: str
    cases: int
    skipped: int
    counterexample: Counterexample | None
    explanation: str = ""

    @property
    def needed(self) -> bool:
        """Whether the claim fails in its range without the hypothesis."""
        return self.counterexample is not None

    def to_json(self) -> dict[str, Any]:
        """The fields, and whether it is needed."""
        found = self.counterexample and self.counterexample.to_json()
        return self._asdict() | {"needed": self.needed, "counterexample": found}

    def __repr__(self) -> str:
        if (found := self.counterexample) is not None:
            instance = found.parameters_text or instance_text(found.problem, found.graph)
            where = ", ".join(filter(None, [instance, found.witness]))
            return f"Needed: {self.hypothesis}. Without it, the claim fails on {where}"
        seen = f"The claim holds in the {self.cases:,} cases that miss only this."
        if not self.cases:
            seen = "No case misses only this."
        if self.skipped:
            seen += f" Instances that give no answer without it: {self.skipped:,}."
        why = self.explanation or "It is superfluous, or the range is too small."
        return f"Never needed: {self.hypothesis}. {seen} {why}"


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """What a search found. `search` makes one, and `audit` makes one for each claim.

    Its `status` is ``refuted``, ``no-counterexample`` or ``untested``.

    Parameters
    ----------
    id, statement, reading : str
        The claim's name, its words, and how they were understood.
    range : str
        What was searched.
    cases : int
        How many cases met the hypotheses, up to the counterexample.
    skipped : int
        How many instances were too large to finish.
    proof : {"exact", "solver"}
        ``solver`` if any case rests on the floating-point solver.
    counterexample : Counterexample or None
        Where the claim fails.
    reused : int, optional
        How many members of the range were taken from a store.
    changed : bool, optional
        Whether the store was made for another conjecture.
    coverage : dict, optional
        For each parameter, the number of cases by its value.
    necessity : list of Need, optional
        What came of dropping each hypothesis, if that was asked for and the claim stands.
    severity : str, optional
        For a refuted claim that is graded: ``error``, ``boundary``, ``notation`` or ``proof-step``.
    preferred : str, optional
        The kind of case that the claim prefers as a counterexample, if one was found.
    smallest : Counterexample, optional
        An earlier counterexample that is not of the preferred kind.
    place, quoted, survives : str, optional
        Where the claim is printed, whom it is quoted from there, and what remains true of it.

    Examples
    --------
    >>> import facetlab as fl
    >>> claim = fl.Claim("Cliques are valid.", fl.StableSet, fl.valid(fl.FAMILIES["clique"]))
    >>> report = fl.search(claim, max_nodes=3, jobs=1)
    >>> report.status, report.counterexample
    ('no-counterexample', None)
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
    coverage: Coverage = field(default_factory=dict, hash=False)
    necessity: list[Need] | None = field(default=None, hash=False)
    severity: str | None = None
    preferred: str = ""
    smallest: Counterexample | None = None
    place: str = ""
    quoted: str = ""
    survives: str = ""

    @property
    def repair(self) -> bool:
        """Whether it is facetlab's own repair of a published statement."""
        return self.id.endswith(":repaired")

    @property
    def status(self) -> Literal["refuted", "no-counterexample", "untested"]:
        """``untested`` means that no case met the hypothesis."""
        if self.counterexample is not None:
            return "refuted"
        return "no-counterexample" if self.cases else "untested"

    def to_json(self) -> dict[str, Any]:
        """All the fields, and the status."""
        found = self.counterexample and self.counterexample.to_json()
        needs = None if self.necessity is None else [need.to_json() for need in self.necessity]
        return vars(self) | {
            "status": self.status,
            "repair": self.repair,
            "counterexample": found,
            "smallest": self.smallest and self.smallest.to_json(),
            "necessity": needs,
        }

    def lines(self) -> list[str]:
        """All that there is to say but the status and the counterexample."""
        lines = [f"Claim: {self.statement}"]
        facts = {
            "Place": self.place,
            "Quoted there from": self.quoted,
            "Reading": self.reading,
            "Severity": self.severity and f"{self.severity}. {SEVERITIES[self.severity]}",
            "What survives": self.survives,
        }
        lines += [f"{name}: {words}" for name, words in facts.items() if words]
        lines.append(f"Cases that met the hypothesis: {self.cases:,}, over {self.range}.")
        if self.status == "no-counterexample" and (covered := coverage_text(self.coverage)):
            lines.append(f"They have {covered}.")
        lines += map(str, self.necessity or ())
        changed = "The conjecture, a file that it uses or facetlab has changed"
        remarks = {
            f"Instances that were too large to finish: {self.skipped:,}.": self.skipped,
            "The claim has no hypothesis to drop.": self.necessity == [],
            "Some cases rest on the floating-point solver.": self.proof == "solver",
            f"Taken from the store: {self.reused:,}.": self.reused,
            f"{changed}, so the store's earlier work is kept and not used.": self.changed,
            "No counterexample in this range is not a proof.": self.status == "no-counterexample",
            "Warning: no case met the hypothesis, so nothing was tested.": self.status
            == "untested",
        }
        return lines + [remark for remark, applies in remarks.items() if applies]

    def __repr__(self) -> str:
        found = str(self.counterexample or "").splitlines()
        if self.smallest is not None:
            found.insert(0, f"A counterexample with {self.preferred}:")
            found += ["The smallest one:", *str(self.smallest).splitlines()]
        return "\n  ".join([f"{self.id}: {self.status}", *self.lines(), *found])


def instance_text(problem: Any, source: nx.Graph | None = None) -> str:
    """A problem with its options, as a shell takes them. One without a graph names its `source`."""
    name, kind = title(type(problem)), type(problem)
    made: Any = described(problem).made_with
    graph = described(problem).graph
    if not _has_options(problem):
        if source is not None and (not made or len(made) == 1):
            return f"{name}, made from the graph {edge_text(source)}"
        return shlex.join([name, *(flags_of(made) or [])])
    texts = {"graph": edge_text(graph.graph)} if graph and "graph" in parameters(kind) else {}
    texts |= options_text(problem)
    own = [key for key in made if key in parameters(kind) and key not in texts]
    own = [] if is_built_in(kind) else flags_of({key: made[key] for key in own}) or []
    flags = (word for key, text in texts.items() for word in (f"--{key}", text))
    text = shlex.join([name, *flags, *own])
    is_modified = is_built_in(kind) and graph is None and not is_named(problem)
    return f"{text}, modified" if is_modified else text


def _has_options(instance: Instance) -> bool:
    """Whether its class, and not a function, takes its data."""
    if is_built_in(type(instance)):
        return type(instance) in PROBLEMS.values()
    return described(instance).graph is not None or bool(options_text(instance))
