"""Collections in which an undirected edge counts either way round."""

from collections.abc import Iterable
from typing import Any

from facetlab.models.letters.key_sets import KeySet


class EdgeList(list[Any]):
    """A list of undirected edges."""

    def __contains__(self, edge: Any) -> bool:
        listed = super().__contains__
        return listed(edge) or (type(edge) is tuple and listed(edge[::-1]))


class EdgeMap(dict[Any, Any]):
    """Values by edge. It lists each edge once, and finds it either way round."""

    def __missing__(self, edge: Any) -> Any:
        if edge not in self:
            raise KeyError(edge)
        return self[edge[::-1]]

    def __contains__(self, edge: Any) -> bool:
        listed = super().__contains__
        return listed(edge) or (type(edge) is tuple and listed(edge[::-1]))

    def get(self, edge: Any, default: Any = None) -> Any:
        return self[edge] if edge in self else default  # noqa: SIM401


class OrderMap(EdgeMap):
    """Truth tables of an order, in which (v, u) is the opposite of (u, v)."""

    def __missing__(self, pair: Any) -> Any:
        return ~super().__missing__(pair)


class OrderSet(KeySet):
    """The pairs (u, v) of an order that are chosen. A test finds (v, u) in it if (u, v) is not."""

    def __init__(self, chosen: Iterable[Any] = (), pairs: Iterable[Any] = ()) -> None:
        super().__init__(chosen)
        self._turned = {(v, u) for u, v in set(pairs).difference(self)}

    def __contains__(self, pair: Any) -> bool:
        return super().__contains__(pair) or pair in self._turned

    def intersection(self, *others: Any) -> Any:
        return {*self, *self._turned}.intersection(*others)

    def issuperset(self, other: Iterable[Any]) -> bool:
        return all(pair in self for pair in other)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        return not self.intersection(other)

    def __rsub__(self, other: Any) -> Any:
        return {pair for pair in other if pair not in self}

    __and__ = __rand__ = intersection
    __ge__ = issuperset
