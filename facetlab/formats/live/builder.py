"""A tool's model while it is being read, with the rules for numbers that all tools share."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import inf
from numbers import Rational, Real
from typing import Any, NamedTuple, NoReturn

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.numbers import Number, exact, largest
from facetlab.errors import InputError, InputNote
from facetlab.formats.decimals import Decimals
from facetlab.formats.live.names import distinct, indexed, strays
from facetlab.formats.programs.builder import INFINITE, LARGE, without_residue
from facetlab.formats.text import note
from facetlab.models.model import Model

Terms = Iterable[tuple[Hashable, Any]]
_INFINITIES = (1e20, 1e30, 1e100)
_RESIDUE = 2**-34  # the most that is left of floats that cancel, beside a coefficient of 1
_LEAST_RESIDUE = 2**-66


class _Column(NamedTuple):
    name: str | Variable
    is_integer: bool
    low: Number | None
    high: Number | None

    @property
    def is_binary(self) -> bool:
        low, high = self.low, self.high
        return self.is_integer and low is not None and high is not None and low >= 0 and high <= 1


class ModelBuilder:
    """Variables go by a key of the reader's choice, never by name, since names may repeat."""

    def __init__(self, title: str, exact_digits: bool) -> None:
        self.title = title
        self._decimals = Decimals(exact_digits)
        self._columns: dict[Hashable, _Column] = {}
        self._rows: list[
            tuple[str | None, dict[Hashable, Number], Number | None, Number | None]
        ] = []
        self._costs: dict[Hashable, Number] = {}
        self._offset: Number = 0
        self._maximizes = False

    def __contains__(self, key: Hashable) -> bool:
        return key in self._columns

    def refuse(self, what: str) -> NoReturn:
        """Stop at a part that cannot be carried over."""
        raise InputError(f"{self.title} has {what}, which facetlab cannot represent")

    def variable(self, key: Hashable, name: str | Variable, kind: str, low: Any, high: Any) -> None:
        """Declare one whose `kind` is binary, integer or continuous. A bound may be None."""
        place = f"a bound of {name}"
        low, high = self._end(low, -1, place), self._end(high, 1, place)
        if kind == "binary":
            low, high = max(low or 0, 0), 1 if high is None else min(high, 1)
        self._columns[key] = _Column(name, kind != "continuous", low, high)

    def row(self, label: str | None, terms: Terms, low: Any, high: Any, constant: Any = 0) -> None:
        """Add ``low <= terms + constant <= high``. A side may be None."""
        place = f"the row {label or len(self._rows) + 1}"
        summed, shift = self._sum(terms, place), self.number(constant, place)
        is_large, beside = largest(summed.values()) >= LARGE, _least_clear(summed.values())
        ends = [self._end(*end, place, is_large, beside) for end in ((low, -1), (high, 1))]
        low, high = (None if end is None else end - shift for end in ends)
        self._rows.append((label, summed, low, high))

    def compared(self, label: str | None, terms: Terms, sense: str, rhs: Any) -> None:
        """The same for one side, with the `sense` ``<``, ``=`` or ``>``."""
        low, high = {"<": (None, rhs), "=": (rhs, rhs), ">": (rhs, None)}[sense]
        self.row(label, terms, low, high)

    def objective(self, terms: Terms, constant: Any, maximizes: bool) -> None:
        """Set the objective."""
        self._costs = self._sum(terms, "the objective")
        self._offset, self._maximizes = self.number(constant, "the objective"), maximizes

    def number(self, value: Any, place: str, beside: Any = 1) -> Number:
        """`value` as an LP file with its digits is read. Integers and fractions stay as they are.

        A residue of floats that have cancelled is dropped, if it is tiny `beside` the least coefficient.
        """
        if not isinstance(value, Real | Decimal) or value != value or abs(value) == inf:
            self.refuse(f"the value {value} in {place}")
        if isinstance(value, Rational | Decimal):
            return exact(value)
        word = str(value)
        number = self._decimals[word]
        if self._decimals.exact_digits or number.denominator < 10**12:
            return number

        # A difference of floats is a multiple of their last place, so its own last bit shows that
        # place. It then prints long, unlike a number that was typed.
        error = Fraction(4, Fraction(float(value)).denominator)
        is_long = len(Decimal(word).as_tuple().digits) >= 13
        if not (is_long and _LEAST_RESIDUE <= error <= _RESIDUE * beside):
            return number
        meant = without_residue(number, error)
        if meant != number:
            self._decimals.restored[word] = meant
        return meant

    def _sum(self, terms: Terms, place: str) -> dict[Hashable, Number]:
        listed = list(terms)
        beside = _least_clear(c for _, c in listed if isinstance(c, Real))
        summed: dict[Hashable, Number] = {}
        for key, c in listed:
            if key not in self._columns:
                self.refuse(f"a variable in {place} that is negated, removed or another model's")
            summed[key] = exact(summed.get(key, 0) + self.number(c, place, beside))
        return summed

    def _end(
        self, value: Any, sign: int, place: str, is_large: bool = False, beside: Any = 1
    ) -> Number | None:
        """A lower end if `sign` is -1, and an upper one if it is 1."""
        if value is None:
            return None
        size = abs(value)
        if size >= INFINITE and (not is_large or size in _INFINITIES or size > 1e300):
            if sign * value < 0:
                self.refuse(f"the infinite value {value} on the wrong side in {place}")
            return None
        return self.number(value, place, beside)

    def model(self) -> Model:
        """The finished model."""
        model, variables = Model(), dict(zip(self._columns, self._variables()))
        for name, members in self._letters(variables).items():
            _declare(model, name, members)
        costs = Expression({variables[key]: c for key, c in self._costs.items()}, self._offset)
        model.maximizes = self._maximizes
        # In another tool's model, a row or an objective without variables is no slip of notation.
        with warnings.catch_warnings(action="ignore", category=InputNote):
            for label, terms, low, high in self._rows:
                lhs = Expression({variables[key]: c for key, c in terms.items()})
                lower = [] if low is None else [lhs >= low]
                upper = [] if high is None else [lhs <= high]
                model.add(lhs == low if lower and low == high else lower + upper, label)
            if costs.terms or costs.constant:
                (model.maximize if self._maximizes else model.minimize)(costs)
        self._decimals.report(self.title, "from_model(..., exact_digits=True)")
        return model

    def _variables(self) -> list[Variable]:
        wanted = indexed([column.name for column in self._columns.values()])
        variables = distinct(wanted)
        if renamed := [new for old, new in zip(wanted, variables) if old != new]:
            shown = ", ".join(map(str, renamed[:3])) + (", ..." if renamed[3:] else "")
            note(self.title, f"variables without a name of their own are numbered: {shown}")
        for stray in strays(variables)[:1]:
            note(self.title, f"{stray} is a name without indices, so sums with * leave it out")
        return variables

    def _letters(
        self, variables: Mapping[Hashable, Variable]
    ) -> dict[str, dict[Variable, _Column]]:
        """The columns by letter. Beside integer variables, one that is fixed to an integer is one."""
        has_integers = any(column.is_integer for column in self._columns.values())
        letters: dict[str, dict[Variable, _Column]] = {}
        for key, column in self._columns.items():
            if has_integers and type(column.low) is int and column.low == column.high:
                column = column._replace(is_integer=True)
            letters.setdefault(variables[key].name, {})[variables[key]] = column
        return letters


def _least_clear(coefficients: Iterable[Any]) -> Any:
    """The least size, up to 1, that is clearly no residue. So a row of powers of 1/2 stays whole."""
    return min([1, *(size for size in map(abs, coefficients) if size > _RESIDUE)])


def _declare(model: Model, name: str, members: Mapping[Variable, _Column]) -> None:
    """One letter. Unlike in `Model.binary` and its kin, each member has its own domain."""
    columns = {_key(variable): column for variable, column in members.items()}
    low = {key: column.low for key, column in columns.items()}
    high = {key: column.high for key, column in columns.items()}
    continuous = [variable for variable, column in members.items() if not column.is_integer]
    is_binary = all(column.is_binary for column in members.values())
    kind = "continuous" if continuous else "binary" if is_binary else "integer"
    own = model._facetlab
    own.add_letter(name, [] if () in columns else [[*columns]], kind, low, high, False)
    for variable in members.keys() - continuous if continuous else ():
        del own._continuous[variable]


def _key(variable: Variable) -> Hashable:
    indices = variable.indices
    return indices[0] if len(indices) == 1 and type(indices[0]) is not tuple else indices
