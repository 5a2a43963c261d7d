"""`conditions`: when the members of a family are valid, and when they are facets."""

import random
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

from facetlab.discovery.final_test import Case, Trial, final_test, listed_case, spread
from facetlab.discovery.language.terms import ALWAYS, NEVER, Scope, Term
from facetlab.discovery.language.vocabulary import Predicate, Vocabulary
from facetlab.discovery.language.witnesses import Field, fields_of, scope_of
from facetlab.discovery.learning import Learner
from facetlab.discovery.samples import Running, Sample, Samples, sampled
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.proofs_check.conjectures.ranges.base import Range, as_range
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.conjectures.reports import instance_text
from facetlab.runtime import limits
from facetlab.runtime.display import Displayed
from facetlab.runtime.progress import track

_CASES, _TESTED = 30_000, 15_000  # about so many are taken, in equal shares from the instances
_RELATIONS = {"iff": (True, False), "if": (True,), "only-if": (False,)}
_RISKS = (
    10  # final cases that a one-sided condition must speak of, and as many of the other verdict
)
EXTREMES = "A set is minimal if it gives no witness without any one member, and maximal likewise."
CONJECTURE = "These are conjectures, and no proofs."


class Refutation(NamedTuple):
    """A `condition` that was proposed in this `relation`, and a `member` on which it is wrong."""

    relation: str
    condition: Term
    member: Family

    def to_json(self) -> dict[str, Any]:
        """As text."""
        proposed = {"relation": self.relation, "condition": self.condition.words}
        return proposed | member_json(self.member)


def member_json(member: Family) -> dict[str, Any]:
    """Its instance and its witness, as text."""
    return {"instance": instance_text(member.problem), "witness": member.witness()}


class Finding(NamedTuple):
    """For one quality: an `exact` condition, or else the best `sufficient` and `necessary` ones.

    `missed` has the smallest member that has the quality without the first, and the smallest that
    lacks it in spite of the second. Of the members that have it, the first covers the `share`.
    The conditions that failed the final test are `refuted`.
    """

    exact: Term | None
    sufficient: Term | None = None
    necessary: Term | None = None
    missed: tuple[Family | None, Family | None] = (None, None)
    share: float = 1.0
    refuted: tuple[Refutation, ...] = ()

    @property
    def relation(self) -> str:
        """``iff``, ``if``, ``only-if`` or ``none``."""
        return next((word for word, term in zip(_RELATIONS, self[:3]) if term), "none")

    @property
    def condition(self) -> Term | None:
        """The one that `relation` speaks of."""
        return self.exact or self.sufficient or self.necessary

    def to_json(self) -> dict[str, Any]:
        """Conditions as text."""
        return {
            "relation": self.relation,
            "condition": self.condition.words if self.condition else "",
            "sufficient": self.sufficient and self.sufficient.words,
            "necessary": self.necessary and self.necessary.words,
            "missed": [member and member_json(member) for member in self.missed],
            "refuted": [refutation.to_json() for refutation in self.refuted],
        }

    def lines(self, quality: str) -> Iterator[str]:
        """In words. `quality` is "valid" or "a facet"."""
        if self.exact in (ALWAYS, NEVER):
            yield f"It is {self.exact} {quality}."
        elif self.exact is not None:
            yield f"It is {quality} if and only if {self.exact}."
        else:
            yield f"No short formula says exactly when it is {quality}."
        for relation, term, wrong in self.refuted:
            if relation == "iff":
                claim = f"{term} {quality}" if term in (ALWAYS, NEVER) else f"{quality} iff {term}"
                yield f'  The final test refuted "{claim}", with'
                yield f"    {wrong} on {instance_text(wrong.problem)}"
        if self.sufficient and (member := self.missed[0]):
            yield f"  It is if {self.sufficient}. That covers {self.share:.0%} of them, and misses"
            yield f"    {member} on {instance_text(member.problem)}"
        if self.necessary and (member := self.missed[1]):
            yield f"  It is only if {self.necessary}. That is not enough for"
            yield f"    {member} on {instance_text(member.problem)}"


@dataclass(frozen=True, repr=False)
class Conditions(Displayed):
    """The answer of `conditions`: when a member of a family is valid, and when it is a facet.

    Both are conjectures, which rest on the cases of a range. It prints them with that evidence.

    Attributes
    ----------
    family
        The family that was studied.
    condition
        The condition for a facet, in words.
    relation
        How that condition relates to being a facet: ``iff``, ``if``, ``only-if`` or ``none``.
    valid
        All that was found on validity.
    facet
        All that was found on facets.
    fields
        The fields of the witness, each with the letter by which the conditions call it.
    cases
        The number of members that the conditions were learned from.
    tested
        The number of members on instances one step outside the range that they were then tested on.
    relearned
        Whether one of those refuted a first guess, so that the search ran again.
    samples
        The instances that were used, with their points.
    instances
        The argument of this name that `conditions` got.
    over
        The range that was searched.
    predicates
        The statements of your own that were part of the vocabulary.
    final
        The cases of the final test, which nothing was learned from.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> found = fl.conditions(fl.FAMILIES["clique"], fl.StableSet, fl.Graphs(3), jobs=1)
    >>> triangle = fl.StableSet(nx.complete_graph(3))
    >>> [found.holds(fl.FAMILIES["clique"](triangle, S)) for S in ({0, 1}, {0, 1, 2})]
    [False, True]
    """

    family: type[Family]
    fields: list[Field]
    valid: Finding
    facet: Finding
    cases: int
    tested: int
    relearned: bool
    samples: Samples = field(compare=False)
    instances: Any = None
    over: Any = None
    predicates: Sequence[Predicate] = ()
    final: Trial = field(default_factory=Trial, compare=False)

    @property
    def relation(self) -> str:
        """How `condition` relates to being a facet: ``iff``, ``if``, ``only-if`` or ``none``."""
        return self.facet.relation

    @property
    def condition(self) -> str:
        """In words."""
        return self.facet.to_json()["condition"]

    def holds(self, member: Family) -> bool:
        """Say whether a member meets the condition for a facet.

        Parameters
        ----------
        member
            A member of the family, on an instance of any size.

        Returns
        -------
        bool
            The value of the condition. It is False if no condition was found.
        """
        return bool(
            self.facet.condition and self.facet.condition.value(scope_of(member, self.fields))
        )

    def to_json(self) -> dict[str, Any]:
        """The keys of the condition for a facet, with those for validity under ``valid``."""
        counts = {
            "family": self.family.name,
            "letters": {field.letter: field.name for field in self.fields},
            "valid": self.valid.to_json(),
            "cases": self.cases,
            "tested": self.tested,
            "relearned": self.relearned,
            "final": self.final.to_json(),
        }
        return self.facet.to_json() | counts | self.samples.to_json()

    def evidence(self) -> str:
        """What it rests on."""
        lines = [f"Cases: {self.cases:,}, on {self.samples.range_text}."]
        if self.tested:
            lines.append(f"Tested: {self.tested:,} more, on {self.samples.further}.")
        if self.relearned:
            lines.append("Some refuted a first guess, and the search ran again.")
        lines.append(f"Final test: {self.final}.")
        return "\n".join([*lines, *self.samples.final_lines(self.final.untested)])

    def __repr__(self) -> str:
        letters = ", ".join(f"{f.letter} for {f.name}" for f in self.fields if f.letter != f.name)
        head = f"A member of {self.family.name}" + f", with {letters}" * bool(letters) + ":"
        lines = [*self.valid.lines("valid"), *self.facet.lines("a facet")]
        lines += [EXTREMES] * bool(re.search("m(in|ax)imal", " ".join(lines)))
        return "\n".join([head, *(f"  {line}" for line in lines), self.evidence(), CONJECTURE])


def conditions(
    family: type[Family],
    instances: Callable[..., Any],
    over: Iterable[Any] | None = None,
    *,
    predicates: Sequence[Predicate] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    store: Any = None,
) -> Conditions:
    """Conjecture when the members of a family are valid, and when they define facets.

    Parameters
    ----------
    family
        A built-in family, or one of your own.
    instances
        A function from a member of the range to a problem or a model, or to several, as for a
        `Claim`.
    over
        The range. By default it is the connected graphs with at most 6 nodes.
    predicates
        Statements of your own that a condition may use, made with `predicate`.
    jobs
        The number of worker processes. By default there is one for each core.
    scheduler
        The address of a Dask scheduler, to run on a cluster.
    store
        A file that keeps the listed points of each instance, so that a later run can reuse them.

    Returns
    -------
    Conditions
        The conditions that fit every case, with the evidence for them.

    Examples
    --------
    >>> import facetlab as fl
    >>> found = fl.conditions(fl.FAMILIES["clique"], fl.StableSet, fl.Graphs(3), jobs=1)
    >>> found.relation, found.condition
    ('iff', 'S is maximal')
    """
    source: Range = Graphs(6, connected=True) if over is None else as_range(over)

    def trying(problem: Any) -> None:
        """A slip in the family shows before the long work."""
        for member in islice(family.members(problem), 1):
            problem.parse(member.inequality())

    samples = sampled(instances, source, Running(jobs, scheduler, store), trying)
    found = learned(family, samples, *verdicts(family, samples), predicates)
    return replace(judged(found, final_test(family, samples)), instances=instances, over=source)


def judged(found: Conditions, trial: Trial) -> Conditions:
    """`found` with only those conditions that survive the final `trial`."""
    scopes = [scope_of(case.member, found.fields) for case in trial.cases]
    valid = _surviving(found.valid, scopes, [case.is_valid for case in trial.cases])
    facet = _surviving(found.facet, scopes, [case.is_facet for case in trial.cases])
    return replace(found, valid=valid, facet=facet, final=trial)


def _surviving(finding: Finding, scopes: list[Scope], verdicts: list[bool | None]) -> Finding:
    """Without the conditions that a case refutes, or that are one-sided and were hardly at risk."""
    cases = [(scope, verdict) for scope, verdict in zip(scopes, verdicts) if verdict is not None]
    kept, refuted = list[Term | None](), []
    # Each relation speaks of the cases in which its condition has one of these values.
    for (relation, values), term in zip(_RELATIONS.items(), finding[:3]):
        said = [(bool(term.value(scope)), verdict, scope) for scope, verdict in cases if term]
        said = [entry for entry in said if entry[0] in values]
        wrong = next((scope["member"] for value, verdict, scope in said if value != verdict), None)
        if term is not None and wrong is not None:
            refuted.append(Refutation(relation, term, wrong))
        risks = min(len(said), sum(verdict not in values for _, verdict in cases))
        is_tested = relation == "iff" or risks >= _RISKS
        kept.append(term if wrong is None and is_tested else None)
    exact, sufficient, necessary = kept
    missed = finding.missed[0] if sufficient else None, finding.missed[1] if necessary else None
    return Finding(exact, sufficient, necessary, missed, finding.share, tuple(refuted))


def verdicts(family: type[Family], samples: Samples) -> tuple[list[Case], list[Case]]:
    """The cases within the range, and those one step beyond it."""
    within, beyond = (
        [listed_case(*entry) for entry in track(members, "verdicts", len(members))]
        for members in (
            _members(family, samples.within, _CASES),
            _members(family, samples.beyond, _TESTED),
        )
    )
    if not within:
        raise InputError(f"the family {family.name} has no member on {samples.range}")
    return within, beyond


class _Case(NamedTuple):
    scope: Scope
    is_valid: bool
    is_facet: bool


def learned(
    family: type[Family],
    samples: Samples,
    within: list[Case],
    beyond: list[Case],
    predicates: Sequence[Predicate] = (),
) -> Conditions:
    """Conditions that fit the cases `within` the range, and those `beyond`. It reads no final sample."""
    some = [case.member for case in random.Random(0).sample(within, min(len(within), 1000))]
    fields = fields_of(some)
    cases, tests = (
        [_Case(scope_of(c.member, fields), bool(c.is_valid), bool(c.is_facet)) for c in part]
        for part in (within, beyond)
    )

    # Look for a formula for each of the two qualities. Quantified statements are the second tier.
    vocabulary = Vocabulary(fields, [s.words for s in [*samples.within, *samples.beyond]], some)
    tiers = [[*map(_term, enumerate(predicates)), *vocabulary.plain()], [*vocabulary.quantified()]]
    tiers = [*filter(None, tiers)]
    valid, first = _finding(tiers, cases, tests, lambda case: case.is_valid)
    facet, second = _finding(tiers, cases, tests, lambda case: case.is_facet)
    return Conditions(
        family,
        fields,
        valid,
        facet,
        len(cases),
        len(tests),
        first or second,
        samples,
        predicates=predicates,
    )


def _members(
    family: type[Family], samples: Sequence[Sample], count: int
) -> list[tuple[Sample, Family]]:
    """All members or, where an instance has more than its share, a seeded choice of every size."""
    found, rng = list[tuple[Sample, Family]](), random.Random(0)
    for i, sample in enumerate(samples):
        if family.applies(sample.problem):
            share = None if limits.lifted() else max((count - len(found)) // (len(samples) - i), 20)
            candidates = list(islice(family.candidates(sample.problem), limits.FAMILY_MEMBERS))
            if share is not None and len(candidates) > share:
                members = spread(family, sample.problem, candidates, rng)
            else:
                members = family.among(sample.problem, candidates)
            found += ((sample, member) for member in islice(members, share))
    return found


def _finding(
    tiers: Any, cases: list[_Case], tests: list[_Case], quality: Callable[[_Case], bool]
) -> tuple[Finding, bool]:
    """When a case has the `quality`, and whether the `tests` refuted the first formula for that."""

    def split(some: list[_Case]) -> list[list[Scope]]:
        return [[case.scope for case in some if quality(case) == kind] for kind in (True, False)]

    # An exact formula for the cases stands if it passes the tests. If not, those become cases too.
    yes, no = split(cases)
    formula = Learner(tiers, yes, no).exact()
    if formula is not None and all(formula.value(case.scope) == quality(case) for case in tests):
        return Finding(formula), False
    yes, no = split(cases + tests)
    learner = Learner(tiers, yes, no)
    if formula is not None and (again := learner.exact()) is not None:
        return Finding(again), True

    # There is none, so settle for a sufficient and a necessary one, with a member that each misses.
    sufficient, necessary = learner.one_sided(True), learner.one_sided(False)
    outside = [scope["member"] for scope in yes if sufficient and not sufficient.value(scope)]
    inside = next((scope["member"] for scope in no if necessary and necessary.value(scope)), None)
    if (sufficient and not outside) or (necessary and inside is None):  # it is exact after all
        return Finding(sufficient if sufficient and not outside else necessary), formula is not None
    missed = next(iter(outside), None), inside
    share = 1 - len(outside) / max(len(yes), 1)
    return Finding(None, sufficient, necessary, missed, share), formula is not None


def _term(entry: tuple[int, Predicate]) -> Term:
    i, given = entry
    code = f"predicates[{i}](w.problem, member)"
    opposite = f"it is not so that {given.words}", f"not {code}"
    return Term(
        given.words, code, lambda s: given(s["w"].problem, s["member"]), 0.8, False, opposite
    )
