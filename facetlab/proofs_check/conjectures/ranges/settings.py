"""`Setting`: one member of a range, as the arguments of a claim's function ``instances``."""

import inspect
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import networkx as nx

from facetlab.algebra.numbers import exact, to_json
from facetlab.enumeration.hypergraphs import Hypergraph
from facetlab.errors import InputError
from facetlab.models.parameters.values import value_text
from facetlab.problems.edge_lists import edge_text


@dataclass(frozen=True, eq=False)
class Setting:
    """Arguments by `place` and by name."""

    place: tuple[Any, ...] = ()
    named: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, item: Any, maker: Callable[..., Any]) -> "Setting":
        """`item` is one argument, unless it is a dict of keywords, or a tuple where several are needed."""
        if isinstance(item, Setting):
            return item
        if isinstance(item, Mapping) and item and cls((), item).fits(maker):
            return cls((), item)
        return cls(
            item if type(item) in (tuple, list) and not cls((item,)).fits(maker) else (item,)
        )

    def fits(self, maker: Callable[..., Any]) -> bool:
        """Whether `maker` can be called with it."""
        try:
            inspect.signature(maker).bind(*self.place, **self.named)
        except TypeError:
            return False
        return True

    @property
    def values(self) -> list[Any]:
        """All the arguments."""
        return [*self.place, *self.named.values()]

    @property
    def graph(self) -> nx.Graph | None:
        """The first graph among them."""
        return next((value for value in self.values if isinstance(value, nx.Graph)), None)

    def parameters(self, maker: Callable[..., Any]) -> dict[str, Any]:
        """The arguments under the names that `maker` has for them."""
        signature = inspect.signature(maker)
        try:
            signature.bind(*self.place, **self.named)
        except TypeError as error:
            given = ", ".join([*(type(value).__name__ for value in self.place), *self.named])
            raise InputError(f"instances cannot take the range's ({given}): {error}") from None
        names = [p.name for p in signature.parameters.values() if p.kind < p.VAR_POSITIONAL]
        names += [f"argument{i}" for i in range(len(names) + 1, len(self.place) + 1)]
        return dict(zip(names, self.place)) | dict(self.named)

    def changed(self, values: Mapping[str, Any], maker: Callable[..., Any]) -> "Setting":
        """The same with other `values` for some parameters."""
        every = self.parameters(maker) | dict(values)
        names = [*every][: len(self.place)]
        return Setting(tuple(map(every.pop, names)), every)


def copied(value: Any) -> Any:
    """Each setting has its own graph, since a claim may add weights to it."""
    return value.copy() if isinstance(value, nx.Graph) else value


def measures(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """What a report counts cases by: numbers and words, and the sizes of graphs and collections."""
    found: dict[str, Any] = {}
    for name, value in parameters.items():
        if isinstance(value, nx.Graph | Hypergraph):
            found.setdefault("nodes", len(value.nodes))
        elif isinstance(value, Real | str):
            found[name] = value
        elif isinstance(value, Sized):
            found[f"|{name}|"] = len(value)
    return found


def size(value: Any) -> tuple[Any, ...]:
    """A key that sorts smaller values first."""
    if isinstance(value, nx.Graph | Hypergraph):
        return len(value.nodes), ((len(value.edges), ()),)
    if isinstance(value, Mapping):
        return size([*value.values()])
    if isinstance(value, list | tuple):
        return len(value), tuple(map(size, value))
    if isinstance(value, Real):
        return abs(value), ()
    return len(value) if isinstance(value, set | frozenset) else 0, ()


def parameters_text(parameters: Mapping[str, Any]) -> str:
    """As in ``T = 3, gap = 2``."""
    return ", ".join(f"{name} = {_text(value)}" for name, value in parameters.items())


def as_json(value: Any) -> Any:
    """Numbers, words and collections stay what they are, and anything else becomes text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return value if isinstance(value, float) else to_json(exact(value))
    if isinstance(value, Mapping):
        return {key if isinstance(key, str) else _text(key): as_json(a) for key, a in value.items()}
    if isinstance(value, list | tuple | range):
        return [*map(as_json, value)]
    return _text(value)


def _text(value: Any) -> str:
    if isinstance(value, nx.Graph):
        return edge_text(value)
    return value_text(tuple(value) if type(value) is list else value) or repr(value)
