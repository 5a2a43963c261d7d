"""Which of the guesses become families: those that explain most for what they take to read."""

import heapq
from collections.abc import Sequence
from itertools import count

from facetlab.discovery.fitting import Facet, Fit, Guess
from facetlab.discovery.layouts import Layout
from facetlab.discovery.proposals import proposals
from facetlab.discovery.samples import Samples
from facetlab.discovery.surveys import Hull, OpenClass
from facetlab.discovery.templates import Template
from facetlab.runtime.progress import track

_MOST_FAMILIES = 8
_CONDITIONS, _CONDITIONS_A_FAMILY = 30, 10  # searches for one
_DESCRIBED = 400  # classes from which templates are read off
_LEAST_CONDITION, _MOST_CONDITION = 1, 5  # what a condition may cost
_FREE_COST, _CLASSES_A_COST = 4, 1.5


def chosen(hulls: Sequence[Hull], samples: Samples, firsts: Sequence[OpenClass]) -> list[Guess]:
    """Valid guesses, taken greedily. Templates are read off those of the `firsts` that are left."""
    layout = Layout([sample.words for sample in [*samples.within, *samples.beyond]])
    every = [one for hull in hulls for one in hull.open]
    wanted: set[Facet] = {(one, row) for one in every for row in one.facets}
    tried, pool, found, searches = set[Template](), list[Guess](), list[Guess](), _CONDITIONS
    while wanted and len(found) < _MOST_FAMILIES:
        left = {one for one, _ in wanted}
        described = [one for one in firsts if one in left] or [one for one in every if one in left]
        fresh = [t for t in proposals(layout, described[:_DESCRIBED]) if t not in tried]
        tried.update(fresh)
        for template in track(fresh, "templates", len(fresh)):
            pool += Fit(template, hulls, samples).guesses()
        best, used = _best(pool, wanted, {*firsts}, min(searches, _CONDITIONS_A_FAMILY))
        if best is None and not used:
            break
        searches -= used
        if best is not None:
            found.append(_tightest(best, pool))
            wanted -= found[-1].facets
    return found


def needed(guesses: Sequence[Guess]) -> list[Guess]:
    """Without those whose facets the others give too."""
    found = list(guesses)
    for guess in guesses[::-1]:
        if guess.facets <= set().union(*(other.facets for other in found if other is not guess)):
            found.remove(guess)
    return found


def _best(
    pool: list[Guess], wanted: set[Facet], firsts: set[OpenClass], searches: int
) -> tuple[Guess | None, int]:
    """The valid guess of the greatest worth, and how many of the `searches` for a condition it took.

    A condition only lowers the worth. So the work on a guess waits until it leads even with that.
    In the `pool`, the valid form of a guess then takes its place.
    """

    def entry(guess: Guess, more: float = 0) -> tuple[float, int, bool, Guess]:
        classes = sum(1 / len(one.facets) for one, _ in guess.facets & wanted)
        return -round(classes / (1 + guess.cost + more), 9), next(order), bool(more), guess

    def affordable(guess: Guess) -> float:
        """The cost of a condition that is no accident, given how many different classes it explains."""
        different = len({one for one, _ in guess.facets & wanted} & firsts)
        earned = (_FREE_COST + different / _CLASSES_A_COST - guess.fit.template.cost) / 2
        return min(earned, _MOST_CONDITION)

    order, used = count(), 0
    queue = sorted(map(entry, pool))
    while queue and queue[0][0]:
        _, _, is_due, guess = heapq.heappop(queue)
        if guess.is_valid:
            return guess, used
        if not is_due:
            heapq.heappush(queue, entry(guess, _LEAST_CONDITION))
        elif used < searches and (most := affordable(guess)) >= _LEAST_CONDITION:
            used += 1
            pool.remove(guess)
            valid = guess.fit.restricted(guess, wanted, most)
            if valid is not None and valid.domain.cost <= affordable(valid):
                pool.append(valid)
                heapq.heappush(queue, entry(valid))
    return None, used


def _tightest(guess: Guess, pool: Sequence[Guess]) -> Guess:
    """A valid guess that is hardly longer and gives the same facets, with a lower bound."""
    rivals = (
        other
        for other in pool
        if other.fit is guess.fit and other.cost < guess.cost + 1 and other.facets >= guess.facets
    )
    valid = [guess, *(other for other in rivals if other.domain == guess.domain and other.is_valid)]
    return min(valid, key=lambda other: (other.fit.looseness(other), other.cost))
