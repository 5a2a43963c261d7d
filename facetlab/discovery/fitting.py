"""From a template to a family: a right-hand side that gives open facets, and when it is valid."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import product
from facetlab.algebra.numbers import Number, Row
from facetlab.discovery.bounds import formulas, measures
from facetlab.discovery.language.terms import ALWAYS, Scope, Term
from facetlab.discovery.language.vocabulary import Vocabulary
from facetlab.discovery.language.words import Words
from facetlab.discovery.learning import Learner
from facetlab.discovery.samples import Sample, Samples
from facetlab.discovery.surveys import Hull, OpenClass
from facetlab.discovery.templates import Template
from facetlab.inequalities.base import Family, Nodes, NodeSets, OneNode, require

_TRIED_WITNESSES = 30_000  # for validity, in equal shares from the instances
_TYPES = {"node": OneNode, "set": Nodes, "parts": NodeSets, "sequence": tuple}
_KINDS = {"node": "an index", "set": "a set", "parts": "a partition", "sequence": "a cycle"}
Facet = tuple[OpenClass, Row]


class Match(NamedTuple):
    """A witness whose left-hand side gives an open `facet`."""

    scope: Scope
    facet: Facet


@dataclass(eq=False)
class Guess:
    """A `template` with a `bound`, which is valid where `domain` holds, and gives these `matches`.

    With the `sign` -1, both sides are turned round and the bound is a lower one.
    """

    fit: "Fit"
    sign: int
    bound: Term
    matches: list[Match]
    domain: Term = ALWAYS

    @property
    def cost(self) -> float:
        """How much it takes to read."""
        return self.fit.template.cost + self.bound.cost + self.domain.cost

    @cached_property
    def facets(self) -> set[Facet]:
        """The open facets that it gives."""
        return {match.facet for match in self.matches}

    @cached_property
    def is_valid(self) -> bool:
        """Whether it is so on all samples. A `domain` was learned to that end."""
        return self.domain != ALWAYS or next(self.fit.violations(self), None) is None

    def sides(self, part: str) -> str:
        """The inequality in ``words`` or in ``code``."""
        text, times = "", "* " if part == "code" else ""
        for c, term in sorted(self.fit.template.sums(), key=lambda entry: -self.sign * entry[0]):
            factor = "" if abs(c) == 1 else f"{abs(c)} {times}"
            link = (" + " if text else "") if self.sign * c > 0 else (" - " if text else "-")
            text += f"{link}{factor}{getattr(term, part)}"
        return f"{text} {'<=' if self.sign > 0 else '>='} {getattr(self.bound, part)}"

    def __str__(self) -> str:
        letters = " and ".join(f"{_KINDS[f.kind]} {f.letter}" for f in self.fit.template.fields)
        where = "" if self.domain == ALWAYS else f" such that {self.domain}"
        return f"{self.sides('words')}, for {letters}{where}"

    def family(self, title: str) -> type[Family]:
        """The class that a written file defines too."""
        template, guess = self.fit.template, self

        def scope(member: Any) -> Scope:
            values = [getattr(member, field.name) for field in template.fields]
            return template.scope(Words.of(member.problem), values)

        def validate(member: Any) -> None:
            require(guess.domain.value(scope(member)), guess.domain.words)

        def inequality(member: Any) -> Inequality:
            side = guess.sign * template.side(scope(member))
            bound = guess.bound.value(scope(member))
            return side <= bound if guess.sign > 0 else side >= bound

        def candidates(_: Any, problem: Any) -> Any:
            return template.witnesses.value({"w": Words.of(problem)})

        members = {"name": title, "validate": validate, "inequality": inequality}
        hints = {field.name: _TYPES[field.kind] for field in template.fields}
        rest = {"__annotations__": hints, "__doc__": self.sides("words"), "__module__": __name__}
        return type(
            "Discovered", (Family,), members | rest | {"candidates": classmethod(candidates)}
        )


class Fit:
    """What one template can explain."""

    def __init__(self, template: Template, hulls: Sequence[Hull], samples: Samples) -> None:
        self.template, self.samples = template, [*samples.within, *samples.beyond]
        self.numbers = measures(template.fields, [sample.words for sample in self.samples])
        self.sign = -1 if sum(c > 0 for c, _ in template.sums()) == 0 else 1
        # The matches by the numbers of their witness, and then by the bound that they need
        self._groups: dict[tuple[Any, ...], dict[Number, list[Match]]] = {}
        for hull in (hull for hull in hulls if hull.open):
            witness, sides = template.table(hull.sample.words)
            for i, found, row, bound in hull.matches(sides):
                scope = template.scope(hull.sample.words, witness(i))
                group = self._groups.setdefault(self._key(scope), {})
                needed = self.sign * (bound + template.offset(scope))
                group.setdefault(needed, []).append(Match(scope, (found, row)))

    def guesses(self) -> Iterator[Guess]:
        """For each different set of matches that a formula gives, the few cheapest formulas."""
        groups = [(next(iter(group.values()))[0].scope, group) for group in self._groups.values()]
        seen: dict[tuple[Any, ...], int] = {}
        for bound in sorted(formulas(self.numbers), key=lambda term: term.cost) if groups else ():
            values = (bound.value(scope) for scope, _ in groups)
            key: Any = tuple(a if a in group else None for a, (_, group) in zip(values, groups))
            seen[key] = seen.get(key, 0) + 1
            if seen[key] <= 4 and any(a is not None for a in key):
                matches = [m for a, (_, group) in zip(key, groups) for m in group.get(a, ())]
                yield Guess(self, self.sign, bound, matches)

    def violations(self, guess: Guess) -> Iterator[Scope]:
        """The witnesses for which the inequality of `guess` is not valid, smallest instances first."""
        bounds: dict[tuple[Any, ...], Any] = {}
        for scope, key, best in self._tried:
            if key not in bounds:
                bounds[key] = self.sign * guess.bound.value(scope)
            if best > bounds[key]:
                yield scope

    def looseness(self, guess: Guess) -> Number:
        """The sum of its bounds over the different sizes of a witness."""
        scopes = {key: scope for scope, key, _ in self._tried}.values()
        return sum(self.sign * guess.bound.value(scope) for scope in scopes)

    def restricted(self, guess: Guess, wanted: set[Facet], most: float) -> Guess | None:
        """`guess` with a condition that makes it valid, keeps `wanted` facets, and costs at `most`."""
        kept = [match.scope for match in guess.matches if match.facet in wanted]
        learner = Learner(self._tiers, kept, [*self.violations(guess)], most)
        domain = learner.exact() or learner.one_sided(True)
        if domain is None:
            return None
        matches = [match for match in guess.matches if domain.value(match.scope)]
        return replace(guess, matches=matches, domain=domain)

    def _key(self, scope: Scope) -> tuple[Any, ...]:
        return tuple(number.value(scope) for number in self.numbers)

    @cached_property
    def _tiers(self) -> list[list[Term]]:
        return Vocabulary(self.template.fields, [sample.words for sample in self.samples]).tiers()

    @cached_property
    def _tried(self) -> list[tuple[Scope, tuple[Any, ...], Any]]:
        """Witnesses with their numbers, and with the greatest value of their left-hand side."""
        found, rng = list[Any](), random.Random(0)
        for k, sample in enumerate(self.samples):
            witness, sides = self.template.table(sample.words)
            share = (_TRIED_WITNESSES - len(found)) // (len(self.samples) - k)
            widest = np.argsort(-np.count_nonzero(sides, axis=1), kind="stable")[: share // 8]
            drawn = rng.sample(range(len(sides)), min(share - len(widest), len(sides)))
            chosen = sorted({*widest.tolist(), *drawn})
            for i, best in zip(chosen, _greatest(sample, sides[chosen])):
                scope = self.template.scope(sample.words, witness(i))
                found.append((scope, self._key(scope), best + self.template.offset(scope)))
        return found


def _greatest(sample: Sample, sides: np.ndarray) -> list[Any]:
    generators = sample.generators
    if not len(generators):
        return [-inf] * len(sides)
    if not sample.facts.is_infinite:
        parts = (
            product(generators[i : i + 5000], sides.T).max(axis=0)
            for i in range(0, len(generators), 5000)
        )
        return np.max([*parts], axis=0).tolist()
    scales = generators[:, 0].tolist()
    return [
        max(Fraction(a, t) if t else inf if a > 0 else -inf for a, t in zip(values, scales))
        for values in product(sides, generators[:, 1:].T).tolist()
    ]
