"""An integer program with its own variable names, as an LP or MPS file gives it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.models.definitions import defines
from facetlab.models.printing import program_lines
from facetlab.models.program_description import ProgramDescription
from facetlab.models.programs import Program
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.problems.base import Graphless


def _of_program(name: str) -> Any:
    """An attribute that is kept in the program behind the front end."""

    def read(self: Any) -> Any:
        self._facetlab.given.forget()  # the user may be about to change it in place
        return getattr(self._facetlab.given, name)

    def write(self: Any, value: Any) -> None:
        if "_facetlab" in vars(self):  # before that, __init__ would replace it
            setattr(self._facetlab.given, name, value)
            self._facetlab.given.forget()

    return property(read, write)


class IntegerProgram(Graphless):
    """The integer points that satisfy `rows` within `bounds`.

    This is what `read_instance` makes of an LP or MPS file. To write a program by hand, a `Model`
    is usually more convenient.

    Parameters
    ----------
    bounds
        A mapping from the name of each variable to its least and its greatest value, with None for
        no bound.
    rows
        The inequalities and equations, as objects or as text. A pair of a label and a row gives the
        row a name.
    continuous
        The names of the variables that need not be integers.
    objective
        The expression that `solve` optimises by default, as an object or as text.
    maximizes
        Whether the objective is maximised. Otherwise it is minimised.

    Examples
    --------
    >>> import facetlab as fl
    >>> fl.IntegerProgram({"a": (0, None), "b": (0, 1)}, ["2 a + b <= 4"]).polytope().facets()[-1]
    a + b <= 2
    """

    name = "integer-program"
    bounds, rows, continuous = map(_of_program, ("bounds", "rows", "continuous"))

    def __init__(
        self,
        bounds: Mapping[Any, Sequence[Any]],
        rows: Iterable[Any] = (),
        continuous: Iterable[Any] = (),
        objective: Expression | str = "0",
        maximizes: bool = False,
    ) -> None:
        if defines(self, "is_feasible") or defines(self, "truth_table"):
            raise InputError(
                f"{type(self).__name__} is a program, which has no letters for is_feasible or "
                "truth_table: add rows, or define contains(point)"
            )
        program = Program(bounds, rows, continuous, objective, maximizes)
        super().__init__(ProgramDescription(self, program), items=1)
        self.maximizes = maximizes

    def __repr__(self) -> str:
        return repr(self._facetlab.given).replace("Program", type(self).__name__, 1)

    def __str__(self) -> str:
        lines = program_lines(self.objective(), self.maximizes, self.rows)
        return "\n  ".join([repr(self)[1:-1], *lines])

    def contains(self, point: Sequence[Number]) -> bool:
        return self._facetlab.given.contains(point)

    def objective(self) -> Expression:
        return self._facetlab.given.objective()

    def symmetries(self) -> list[Symmetry]:
        return []

    def relaxation(self, **options: Any) -> Polytope:
        """Drop the integrality of the variables.

        Parameters
        ----------
        **options
            Keywords for `Polytope`, such as ``engine``.

        Returns
        -------
        Polytope
            The polyhedron of the rows and the bounds.

        Examples
        --------
        >>> import facetlab as fl
        >>> fl.IntegerProgram({"a": (0, None)}, ["2 a <= 3"]).relaxation().is_integral()
        False
        """
        return self._facetlab.given.relaxation(**options)

    def relaxed(self) -> "IntegerProgram":
        """The same with every variable continuous."""
        return IntegerProgram(self.bounds, self.rows, self.bounds, self.objective(), self.maximizes)
