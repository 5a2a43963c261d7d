"""`Range`, with the ranges that are made of other ones: `Grid`, products and given values."""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import is_dataclass, replace
from itertools import product, tee
from typing import Any

import networkx as nx

from facetlab.errors import InputError
from facetlab.proofs_check.conjectures.ranges.settings import Setting, copied, parameters_text, size

Maker = Callable[..., Any]


class Range:
    """What a claim is tested on, smallest first. ``a * b`` has each member of a with each one of b."""

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError

    def settings(self, maker: Maker) -> Iterator[Setting]:
        """The members, as arguments of `maker`."""
        return (Setting((member,)) for member in self)

    def admits(self, member: Any) -> bool:
        """Whether `member` passes the range's filters, if it has any."""
        return True

    def below(self, member: Any) -> Iterator[Any]:
        """Smaller values that the range admits, unless all such come before `member` anyway."""
        return iter(())

    def smaller(self, setting: Setting) -> Iterator[Setting]:
        """The same for a setting."""
        return (Setting((value,)) for member in setting.values[:1] for value in self.below(member))

    @property
    def has_nodes(self) -> bool:
        """Whether `with_nodes` and `with_graphs` apply."""
        return hasattr(self, "max_nodes")

    def with_nodes(self, most: int) -> "Range":
        """The range with another bound on the number of nodes."""
        bounded: Any = self
        return replace(bounded, max_nodes=most)

    def with_graphs(self, listed: Callable[["Range"], "Range"]) -> "Range":
        """The range with its graphs replaced by what `listed` makes of them."""
        return listed(self)

    def __mul__(self, other: Iterable[Any]) -> "Product":
        return Product([*_axes(self), *_axes(other)])

    def __rmul__(self, other: Iterable[Any]) -> "Product":
        return Product([*_axes(other), *_axes(self)])


class Given(Range):
    """The members of any iterable. A collection `is_sorted` by size, and an iterator can be read again."""

    def __init__(self, members: Iterable[Any], is_sorted: bool = True) -> None:
        if not isinstance(members, Iterable) or isinstance(members, str | nx.Graph):
            raise InputError(f"a range must be an iterable of values; write [{members!r}] for one")
        self.are_tuples = isinstance(members, product | zip)
        if isinstance(members, set | frozenset):
            members = sorted(members, key=repr)  # their order differs from run to run
        if isinstance(members, Collection) and is_sorted and type(members) is not range:
            members = sorted(members, key=size)
        elif type(members) is range and members.step < 0:
            members = members[::-1]
        self.members = tee(members, 1)[0] if isinstance(members, Iterator) else members

    def __iter__(self) -> Iterator[Any]:
        return copy(self.members) if isinstance(self.members, Iterator) else iter(self.members)

    def settings(self, maker: Maker) -> Iterator[Setting]:
        for member in self:
            whole = Setting(member) if self.are_tuples else None
            yield whole if whole and whole.fits(maker) else Setting.of(member, maker)

    @property
    def has_nodes(self) -> bool:
        return isinstance(next(iter(self), None), nx.Graph)

    def with_nodes(self, most: int) -> Range:
        if is_dataclass(type(self.members)) and hasattr(self.members, "max_nodes"):
            return Given(Range.with_nodes(self.members, most), False)  # type: ignore[arg-type]
        return Given([graph for graph in self if len(graph) <= most], False)

    def __str__(self) -> str:
        members = self.members
        if type(members) is range and members.step == 1 and len(members) > 2:
            return f"{members[0]}..{members[-1]}"
        if not isinstance(members, Collection):
            return "the given values" if type(members).__str__ is object.__str__ else str(members)
        if len(members) <= 8 and all(isinstance(member, int | str) for member in members):
            return "{" + ", ".join(map(str, members)) + "}"
        return f"the {len(members):,} given values"


Axis = tuple[str | None, Any]
"""A name, or None for an argument by place; and a range, or a function that gives the values."""


class Product(Range):
    """Each choice of one value on each of the `axes`. The first axis changes most slowly."""

    def __init__(self, axes: Iterable[Axis]) -> None:
        self.axes = list(axes)
        names = [name for name, _ in self.axes if name]
        for name in (name for i, name in enumerate(names) if name in names[:i]):
            raise InputError(f"the range has {name} twice")

    def __iter__(self) -> Iterator[Any]:
        """Dicts if every axis has a name, and otherwise tuples."""
        names = [name for name, _ in self.axes]
        return (dict(zip(names, row)) if all(names) else row for row in self._rows())

    def settings(self, maker: Maker) -> Iterator[Setting]:
        return map(self._setting, self._rows())

    def smaller(self, setting: Setting) -> Iterator[Setting]:
        by_place = iter(setting.place)
        row = [setting.named[name] if name else next(by_place) for name, _ in self.axes]
        for i, (_, axis) in enumerate(self.axes):
            for value in axis.below(row[i]) if isinstance(axis, Range) else ():
                yield from map(self._setting, self._rows((*row[:i], value)))

    @property
    def has_nodes(self) -> bool:
        return any(_has_nodes(axis) for _, axis in self.axes)

    def with_nodes(self, most: int) -> Range:
        return Product((n, a.with_nodes(most) if _has_nodes(a) else a) for n, a in self.axes)

    def with_graphs(self, listed: Callable[[Range], Range]) -> Range:
        i = next(i for i, (_, axis) in enumerate(self.axes) if _has_nodes(axis))
        return Product((n, listed(a) if j == i else a) for j, (n, a) in enumerate(self.axes))

    def _rows(self, start: tuple[Any, ...] = ()) -> Iterator[tuple[Any, ...]]:
        """Those that begin with `start`."""
        kept = [
            Given(iter(a)) if i and isinstance(a, Range) else a
            for i, (_, a) in enumerate(self.axes)
        ]

        def extend(row: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
            if len(row) == len(kept):
                yield row
                return
            axis = kept[len(row)]
            for value in axis if isinstance(axis, Range) else self._values(axis, row):
                yield from extend((*row, value))

        return extend(start)

    def _values(self, function: Maker, row: tuple[Any, ...]) -> Range:
        known = {name: value for (name, _), value in zip(self.axes, row)}
        wanted = [
            p.name for p in inspect.signature(function).parameters.values() if p.default is p.empty
        ]
        for name in (name for name in wanted if name not in known):
            raise InputError(
                f"the values of {self.axes[len(row)][0]} need {name}, so name it before"
            )
        return as_range(function(**{name: known[name] for name in wanted}))

    def _setting(self, row: tuple[Any, ...]) -> Setting:
        values = [(name, copied(value)) for (name, _), value in zip(self.axes, row)]
        return Setting(tuple(v for n, v in values if not n), {n: v for n, v in values if n})

    def __str__(self) -> str:
        def words(name: str | None, axis: Any) -> str:
            if not isinstance(axis, Range):
                return f"{name} as a function of {', '.join(inspect.signature(axis).parameters)}"
            return f"{name} in {axis}" if name else str(axis)

        text = "; ".join(words(*axis) for axis in self.axes)
        return f"the product of {text}" if len(self.axes) > 1 else text


class Grid(Product):
    """Each combination of values of some parameters, which ``instances`` gets as keywords.

    Parameters
    ----------
    **axes
        For each parameter its values: an iterable, another range, or a function of earlier
        parameters that gives one. Each runs smallest first, and the first changes most slowly.

    Examples
    --------
    >>> import facetlab as fl
    >>> list(fl.Grid(T=range(2, 4), gap=lambda T: range(1, T)))
    [{'T': 2, 'gap': 1}, {'T': 3, 'gap': 1}, {'T': 3, 'gap': 2}]
    """

    def __init__(self, **axes: Any) -> None:
        if not axes:
            raise InputError("a grid needs a parameter, as in Grid(T=range(2, 7))")
        super().__init__((name, a if callable(a) else as_range(a)) for name, a in axes.items())


class Pinned(Range):
    """A `source` in which some parameters have fixed `values`, which may lie beyond its bounds."""

    def __init__(self, source: Range, values: Mapping[str, Any]) -> None:
        self.source, self.values = source, values
        self.is_single = False

    def settings(self, maker: Maker) -> Iterator[Setting]:
        if (first := next(self.source.settings(maker), None)) is None:
            return
        own, source = first.parameters(maker), self.source
        by_place = iter(own)
        names = [name or next(by_place) for name, _ in _axes(source)]
        for name, (_, axis) in zip(names, _axes(source)):
            is_fixed = name in self.values and isinstance(axis, Range)
            if is_fixed and not axis.admits(self.values[name]):
                raise InputError(f"the given {name} is not among the conjecture's {axis}")
        self.is_single = own.keys() <= self.values.keys()
        if self.is_single:
            settings: Iterable[Setting] = [first]
        elif isinstance(source, Product):
            settings = Product(
                (n, Given([self.values[name]]) if name in self.values else axis)
                for name, (n, axis) in zip(names, source.axes)
            ).settings(maker)
        else:
            shared = own.keys() & self.values.keys()
            every = ((s, s.parameters(maker)) for s in source.settings(maker))
            settings = (s for s, given in every if all(given[k] == self.values[k] for k in shared))
        yield from (setting.changed(self.values, maker) for setting in settings)

    def __str__(self) -> str:
        fixed = parameters_text(self.values)
        return f"the one setting {fixed}" if self.is_single else f"{self.source}, with {fixed}"


def as_range(members: Iterable[Any], is_sorted: bool = True) -> Range:
    """Any iterable as a range."""
    return members if isinstance(members, Range) else Given(members, is_sorted)


def _axes(members: Iterable[Any]) -> list[Axis]:
    return members.axes if isinstance(members, Product) else [(None, as_range(members))]


def _has_nodes(axis: Any) -> bool:
    return isinstance(axis, Range) and axis.has_nodes
