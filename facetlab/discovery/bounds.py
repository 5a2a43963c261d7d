"""Formulas for a right-hand side, in the sizes of a witness and in the parameters."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from facetlab.discovery.language.terms import Term, apply, call, constant, infix, name, word
from facetlab.discovery.language.vocabulary import given_numbers, given_sets, neighbours, size
from facetlab.discovery.language.witnesses import Field
from facetlab.discovery.language.words import Words


def measures(fields: Sequence[Field], instances: Sequence[Words]) -> list[Term]:
    """The numbers that a formula may use. The sizes of the witness's own sets come first."""
    parts = [name(field.letter) for field in fields if field.kind != "node"]
    sets = [name(field.letter) for field in fields if field.kind == "set"]
    found = [*(size(part, 0.5) for part in parts), *given_numbers(instances), size(word("V"), 1.2)]
    found += [size(T, 0.8) for T in given_sets(instances)]
    for S in sets if all(words.graph is not None for words in instances) else ():
        found.append(call("components", "c({})", call("induced", "G[{}]", S), cost=1.3))
        found += [size(infix(neighbours(S), "&", T), 0.8) for T in given_sets(instances)]
    return found


def formulas(numbers: Sequence[Term]) -> Iterator[Term]:
    """Constants; a number, or two together; a multiple, a half or a third of that; and a constant more."""
    yield from (constant(c, 0.3 + 0.15 * abs(c)) for c in range(-9, 10))
    bases = list(numbers)
    for a, b in combinations(numbers, 2):
        bases += [infix(a, "+", b, 0.3), infix(a, "*", b, 0.5)]
        bases += [
            apply(f"{f.__name__}({{}}, {{}})", f"{f.__name__}({{}}, {{}})", f, a, b, cost=0.3)
            for f in (min, max)
        ]
    bases += [infix(a, "-", b, 0.4) for a, b in permutations(numbers, 2)]
    for base, shift in product(bases, range(-3, 3)):
        for scaled in _scaled(base):
            sign, cost = "+" if shift > 0 else "-", 0.2 + 0.1 * abs(shift)
            yield infix(scaled, sign, constant(abs(shift)), cost) if shift else scaled


def _scaled(base: Term) -> Iterator[Term]:
    yield from (base, infix(constant(2), "*", base, 0.5))
    for d in (2, 3):
        cost = 0.2 * d
        yield apply(f"⌊{{}}/{d}⌋", f"{{}} // {d}", lambda a, d=d: a // d, base.tight, cost=cost)
        up = f"({{}} + {d - 1}) // {d}"
        yield apply(
            f"⌈{{}}/{d}⌉", up, lambda a, d=d: (a + d - 1) // d, base.tight, cost=cost + 0.05
        )
