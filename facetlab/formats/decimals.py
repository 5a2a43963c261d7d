"""Numbers as floating-point programs write them."""

import re
from decimal import Decimal
from fractions import Fraction
from math import isqrt

from facetlab.algebra.numbers import DECIMAL, Number, absolute, exact
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, note

_ROUNDED, _DOUBTFUL, _DOUBLE = 9, 4, 17  # significant digits
_CHANCE = Fraction(1, 10**5)  # that arbitrary digits are so near to so small a fraction
# A name in quotes and indices in brackets are matched too, so that they are passed over.
_IN_FORMULA = re.compile(
    r'"(?:[^"\\]|\\.)*+"|\[[^\[\]]*+\]'
    r"|(?<![\w./])([0-9]*+\.[0-9]++(?:[eE][-+]?[0-9]++)?+)(?![./])"
)


class Decimals(dict[str, Number]):
    """The number for a word. Unless `exact_digits`, long digits stand for the fraction behind them.

    A sign alone, or nothing, is the coefficient ±1.

    >>> Decimals()["-0.333333333333"], Decimals()["0.10000000000000001"], Decimals()["0.3333"]
    (Fraction(-1, 3), Fraction(1, 10), Fraction(3333, 10000))
    """

    def __init__(self, exact_digits: bool = False) -> None:
        self.exact_digits = exact_digits
        self.restored: dict[str, Number] = {}
        self.doubtful: dict[str, Number] = {}

    def __missing__(self, word: str) -> Number:
        plain = "".join(word.split()).replace("D", "e").replace("d", "e")  # Fortran writes 1.0D3
        try:
            number = exact(plain + "1" if plain in ("", "+", "-") else plain)
        except InputError:
            number = exact(word)  # it raises, and quotes the word as it is
        may_be_rounded = type(number) is not int and not self.exact_digits
        if may_be_rounded and re.fullmatch(f"[-+]?{DECIMAL}", plain):
            _, digits, exponent = Decimal(plain).as_tuple()
            error = Fraction(10) ** int(exponent)
            if len(digits) >= _ROUNDED:  # arithmetic in doubles may spoil the last digits too
                error = max(error, Fraction(absolute(number), 2**50) * _is_double(plain))
                if (near := _near(number, error, isqrt(int(_CHANCE / error)))) is not None:
                    self.restored[plain.removeprefix("+")] = number = near
            elif len(digits) >= _DOUBTFUL and (near := _near(number, error, 9 * (error < 1e-3))):
                self.doubtful[plain] = near
        self[word] = number
        return number

    def number(self, value: object) -> Number:
        """As `exact`, so a sign alone is an error."""
        number = exact(value)
        if type(number) is int or not isinstance(value, str) or len(value) <= _DOUBTFUL:
            return number
        return self[value.replace("−", "-")]

    def formula(self, text: str) -> str:
        """`text` with fractions in place of the decimals that were rounded from them.

        >>> Decimals().formula("0.666666666667 x + 0.25 y <= 1")
        '2/3 x + 0.25 y <= 1'
        """

        def restored(match: re.Match[str]) -> str:
            if match[1]:
                self.number(match[1])
            return str(self.restored.get(match[1], match[0]))

        return _IN_FORMULA.sub(restored, text) if "." in text else text

    def report(self, path: FilePath, option: str = "--exact-digits") -> None:
        """Say which numbers were changed, and which perhaps should be."""
        for word, near in [*self.restored.items()][:1]:
            others = len(self.restored) - 1
            more = f", and {others:,} more likewise" if others else ""
            note(path, f"{word} is read as {near}{more}; {option} reads digits as they stand")
        for word, near in [*self.doubtful.items()][:1]:
            advice = f"if it means {near}, write that or more digits"
            note(path, f"{word} is read as it stands; {advice}")


def _is_double(word: str) -> bool:
    """Whether a double may have been printed so. numpy's savetxt prints 19 digits."""
    size = len(Decimal(word).as_tuple().digits)
    return size <= _DOUBLE or Decimal(f"{float(word):.{size - 1}e}") == Decimal(word)


def _near(number: Number, error: Number, denominator: int) -> Number | None:
    near = Fraction(number).limit_denominator(denominator) if denominator else number
    return exact(near) if 0 < absolute(near - number) < error else None
