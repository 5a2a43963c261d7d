"""The words of a written proof, once for plain text, HTML and LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import networkx as nx
from flint import fmpz_mat

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.numbers import Coordinates, Number, absolute
from facetlab.algebra.typesetting import Markup
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.proofs_check.conjectures.reports import instance_text
from facetlab.proofs_check.written.steps import Argument, Step

_SPELLED_OUT = 12  # the most symmetric steps that each get their relation
_SUBSTITUTED = 6  # the most terms whose values are written out


class Language(NamedTuple):
    """`words` escapes a user's text. `math` and `bold` are patterns, and `symbols` translates a formula."""

    markup: Markup
    variable: Callable[[Variable], str]
    words: Callable[[str], str]
    math: str = "{}"
    bold: str = "{}"
    symbols: Mapping[str, str] = {}


class Paragraph(NamedTuple):
    """Its picture may show the `step`, or the `columns` that are normalised."""

    text: str
    step: Step | None = None
    columns: Sequence[int] = ()


_SIGNS = {"+": "+", "-": "-", ">=": ">=", "<=": "<=", "==": "=", "...": "..."}
_PLAIN = Language(Markup(str, "{}", "[{}]", "{}/{}", _SIGNS), str, str)


def plain_text(proof: Argument) -> str:
    """In lines of at most 100 characters."""
    paragraphs = Wording(proof, _PLAIN).paragraphs()
    return "\n\n".join(
        textwrap.fill(p.text, 100, break_on_hyphens=False, break_long_words=False)
        for p in paragraphs
    )


class Wording:
    """One proof in one language. The letters a and b give way to variables that have these names."""

    def __init__(self, proof: Argument, language: Language) -> None:
        self.proof, self.verdict, self.language = proof, proof.verdict, language
        self.space = described(self.verdict.instance)
        self.variables, self.markup = self.space.variables, language.markup
        self.values = [self.verdict.inequality.terms.get(v, 0) for v in self.variables]
        names = {variable.name for variable in self.variables}
        self.a, self.b = (next((c for c in cs if c not in names), cs[0]) for cs in ("apu", "bqw"))
        self.has_one_letter = len(names) == 1 and all(v.indices for v in self.variables)
        self.noun = "solution" if self.space.polyhedron is None else "point"
        self.multiple = self.symbol("λ")

    def paragraphs(self) -> Iterator[Paragraph]:
        """The claim, what is taken from the verdict, the normalisation, the steps and the conclusion."""
        yield Paragraph(self.claim())
        yield Paragraph(self.taken())
        yield Paragraph(self.supposition())
        yield Paragraph(self.normalisation(), columns=self.proof.normalisation.basis)
        shown = [(i, step) for i, step in enumerate(self.proof.steps) if step.like is None]
        for number, (i, step) in enumerate(shown, 1):
            yield Paragraph(f"{self.language.bold.format(f'{number}.')} {self.step(step)}", step)
            if images := [other for other in self.proof.steps if other.like == i]:
                yield Paragraph(self.likewise(images))
        yield Paragraph(self.conclusion())

    # Paragraphs

    def claim(self) -> str:
        polytope = "the given polyhedron"
        if self.space.polyhedron is None:
            name = self.language.words(_name(self.space))
            polytope = f"the convex hull of the solutions of {name}"
        return (
            f"{self.language.bold.format('Claim.')} Let {self.formula('P')} be {polytope}. The "
            f"inequality {self.relation(self.verdict.inequality)} defines a facet of {self.formula('P')}."
        )

    def taken(self) -> str:
        equations, polytope = self.verdict.equations, self.formula("P")
        satisfies = (
            f"{polytope} satisfies {'the equations' if equations[1:] else 'the equation'} "
            f"{self.equations()}, and has dimension {self.verdict.dimension}"
            if equations
            else f"{polytope} has full dimension {self.verdict.dimension}"
        )
        basis = (
            "That verdict is exact."
            if self.verdict.proof == "exact"
            else "That verdict is not exact: it rests on a floating-point solver. What follows is exact."
        )
        heading = self.language.bold.format("Taken from the verdict.")
        return f"{heading} The inequality is valid. {satisfies}. {basis}"

    def supposition(self) -> str:
        a, b, sense = self.a, self.b, self.markup.signs[self.verdict.inequality.sense]
        assert self.verdict.loose_point is not None
        up_to = ", up to multiples of the equations" if self.verdict.equations else ""
        symmetries = ""
        if any(step.like is not None for step in self.proof.steps):
            symmetries = " Every symmetry that we use keeps the polyhedron and the inequality."
        return (
            f"{self.language.bold.format('Proof.')} Write the inequality as "
            f"{self.formula(f'{a} · x {sense} α')}. The {self.noun} {self.point(self.proof.tight_point)} "
            f"is tight and {self.point(self.verdict.loose_point)} is not, so the face is proper. "
            f"Suppose that {self.formula(f'{b} · x = β')} at every tight {self.noun}. We show that "
            f"{self.formula(f'{b} = λ {a}')} for some {self.formula('λ')}{up_to}.{symmetries}"
        )

    def normalisation(self) -> str:
        start, rows = self.proof.normalisation, [*map(self.space.row, self.verdict.equations)]
        circuit = sorted(start.circuit(rows, self.values).items(), key=lambda term: term[1] < 0)
        put = f"Put {self.math(f'{self.multiple} = {self.combination(dict(circuit))}')}"
        if not rows:
            is_plain = self.values[start.last] == 1
            return f"{put}." if is_plain else f"{put}, so that {self.settled([start.last])}."
        names = _listing(
            [self.math(self.language.variable(self.variables[j])) for j in start.basis]
        )
        return (
            f"{put}. Adding a multiple of an equation to {self.formula(f'{self.b} · x = β')} keeps it "
            f"true at the tight {self.noun}s, and leaves {self.formula('λ')} as it is. "
            f"{self.independence(names, rows)} So we may assume that {self.settled(start.basis)}. "
            f"The choice of {self.formula('λ')} then gives {self.settled([start.last])}."
        )

    def independence(self, names: str, rows: list[Any]) -> str:
        """Why the equations can give the coefficients of the basis any values."""
        basis = self.proof.normalisation.basis
        if len(rows) == 1:
            return f"The equation involves {names}."
        square = [[row[1 + j] for j in basis] for row in rows]
        if all(sum(map(bool, row)) == 1 for row in square):
            return f"Each equation has just one of {names}, and no two have the same."
        if self.degree() is not None and nx.is_connected(
            nx.Graph(self.variables[j].indices for j in basis)
        ):
            reason = "whose edges are a spanning tree and one more that closes an odd cycle"
        else:
            reason = f"where their determinant is {self.formula('±')}{abs(fmpz_mat(square).det())}"
        return f"The equations are independent on {names}, {reason}."

    def step(self, step: Step) -> str:
        points = _listing([*map(self.point, step.solutions)])
        result = self.derived(step, substituted=True)
        if len(step.solutions) == 2:
            return f"The {self.noun}s {points} are tight, so {result}."
        weights = _listing([self.math(self.markup.number(weight)) for weight in step.weights])
        return (
            f"The {self.noun}s {points} are tight. Adding their equations with the weights {weights}, "
            f"which sum to 0, gives {result}."
        )

    def likewise(self, steps: list[Step]) -> str:
        if len(steps) <= _SPELLED_OUT and 0 < len(steps[0].others) <= _SUBSTITUTED:
            return f"Likewise, by symmetry: {'; '.join(map(self.derived, steps))}."
        return f"Likewise, by symmetry: {self.settled([step.column for step in steps])}."

    def conclusion(self) -> str:
        b, a = self.b, self.a
        others = " and the equations of " + self.formula("P") if self.verdict.equations else ""
        return (
            f"Now {self.formula(f'{b} = λ {a}')} in every coefficient, and a tight {self.noun} gives "
            f"{self.formula('β = λ α')}. So every equation of the face follows from "
            f"{self.formula(f'{a} · x = α')}{others}. The face has dimension "
            f"{self.verdict.face_dimension}, and is a facet. {self.formula('∎')}"
        )

    # Formulas

    def equations(self) -> str:
        if (degree := self.degree()) is None:
            return _listing([*map(self.relation, self.verdict.equations)])
        letter = self.language.variable(Variable(self.variables[0].name))
        node = self.markup.letter.format("v")
        degrees = f"{letter}({self.symbol('δ')}({node})) = {self.markup.number(degree)}"
        return f"{self.math(degrees)} for all nodes {self.math(node)}"

    def degree(self) -> Number | None:
        """If the equations say just that all nodes of a graph have the same degree, that degree."""
        equations, nodes = self.verdict.equations, self.space.index_labels()
        if [letter.kind for letter in self.space.letters.values()] != ["edge"] or not equations:
            return None
        stars = {frozenset((x, 1) for x in self.variables if v in x.indices) for v in nodes}
        are_stars = stars == {frozenset(equation.terms.items()) for equation in equations}
        is_regular = len({equation.rhs for equation in equations}) == 1
        return equations[0].rhs if are_stars and is_regular and len(stars) == len(nodes) else None

    def derived(self, step: Step, substituted: bool = False) -> str:
        """The new coefficient, the known ones that it equals, and its value."""
        others, parts = step.others, [self.coefficient(step.column)]
        parts += [self.combination(others)] if others else []
        values = [(c, self.values[j]) for j, c in others.items()]
        if substituted and 1 < len(others) <= _SUBSTITUTED and any(a for _, a in values):
            terms = ((c * a, self.multiple) if a else (1 if c > 0 else -1, "0") for c, a in values)
            parts.append(self.sum(terms))
        return self.math(
            " = ".join([*parts, self.sum([(self.values[step.column], self.multiple)])])
        )

    def settled(self, columns: Iterable[int]) -> str:
        """The values of these coefficients, in one chain for each value."""
        chains: dict[Number, list[str]] = {}
        for j in columns:
            chains.setdefault(self.values[j], []).append(self.coefficient(j))
        ends = {value: self.sum([(value, self.multiple)]) for value in chains}
        return _listing([self.math(" = ".join([*chains[c], ends[c]])) for c in chains])

    def coefficient(self, column: int) -> str:
        variable = self.variables[column]
        if self.has_one_letter:
            return self.language.variable(Variable(self.b, variable.indices))
        return f"{self.markup.letter.format(self.b)}({self.language.variable(variable)})"

    def combination(self, terms: Mapping[int, Number]) -> str:
        return self.sum((c, self.coefficient(j)) for j, c in terms.items())

    def sum(self, terms: Iterable[tuple[Number, str]]) -> str:
        text = ""
        for c, name in terms:
            sign, factor = self.markup.signs["-" if c < 0 else "+"], absolute(c)
            if text or c < 0:
                text += f" {sign} " if text else sign
            text += (
                "0" if not c else name if factor == 1 else f"{self.markup.number(factor)} {name}"
            )
        return text

    def relation(self, row: Inequality) -> str:
        left = self.sum((c, self.language.variable(v)) for v, c in row.terms.items())
        return self.math(f"{left} {self.markup.signs[row.sense]} {self.markup.number(row.rhs)}")

    def point(self, point: Coordinates) -> str:
        """In brackets, if it has several parts that could run into those of the next."""
        text = self.space.describe(point)
        return self.language.words(f"({text})" if text.count(" = ") > 1 else text)

    def formula(self, text: str) -> str:
        """One of the proof's own, whose symbols are set apart by spaces."""
        return self.math(" ".join(map(self.symbol, text.split())))

    def symbol(self, text: str) -> str:
        is_letter = len(text) == 1 and text.isalpha()
        return self.language.symbols.get(
            text, self.markup.letter.format(text) if is_letter else text
        )

    def math(self, text: str) -> str:
        return self.language.math.format(text)


def _name(problem: Description) -> str:
    """As on the command line, where a complete graph has a short name."""
    name, G = instance_text(problem.source), problem.graph
    if G is not None and G.nodes == [*range(len(G.nodes))] and nx.density(G.graph) == 1:
        name = re.sub(r" --graph \S+", f" --graph K{len(G.nodes)}", name, count=1)
    return name if " " in name else f"the given {name}"


def _listing(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
