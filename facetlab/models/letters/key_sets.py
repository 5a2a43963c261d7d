"""Collections in which a key has several spellings, as an undirected edge has."""

from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

Spellings = Mapping[Any, Any]
"""Keys, by the further ways to write them."""


class KeyMap(dict[Any, Any]):
    """Values by key. It lists each key once, and finds it in any of its spellings."""

    def __init__(self, pairs: Iterable[Any] = (), spellings: Spellings | None = None) -> None:
        super().__init__(pairs)
        self._spellings = spellings or {}

    def __missing__(self, key: Any) -> Any:
        if key not in self:
            raise KeyError(key)
        return self[self._spellings[key]]

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(self._spellings.get(key, key))

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


class KeySet(set[Any]):
    """A set of keys. It lists each as it was declared, and takes it in any of its spellings.

    >>> x = KeySet([(0, 1)], {(1, 0): (0, 1)})
    >>> (1, 0) in x, {(1, 0)} <= x, x - {(1, 0)}
    (True, True, set())
    """

    def __init__(self, keys: Iterable[Any] = (), spellings: Spellings | None = None) -> None:
        self._spellings = spellings or {}
        super().__init__(map(self._spelled, keys))

    def _spelled(self, key: Any) -> Any:
        if type(key) is not tuple and isinstance(key, list | Set):
            ends = tuple(key)
            if ends in self._spellings or self._spellings.get(ends[::-1]) == ends:
                return self._spellings.get(ends, ends)
            return frozenset(key)
        return self._spellings.get(key, key)

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(self._spelled(key))

    def __repr__(self) -> str:
        return repr(set(self))


class EdgeList(list[Any]):
    """A list of undirected edges."""

    def __contains__(self, edge: Any) -> bool:
        listed = super().__contains__
        return listed(edge) or (type(edge) is tuple and listed(edge[::-1]))


class OrderMap(KeyMap):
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


class KeySetProxy:
    """A `KeySet` that is no ``set`` to the interpreter, for a user's predicate.

    ``frozenset(...) <= x`` compares plain pairs if x is a set, and otherwise leaves the answer to x.
    """

    def __init__(self, keys: KeySet) -> None:
        self.keys = keys

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return KeySet  # for code that asks isinstance(x, set)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return KeySetProxy, (self.keys.copy(),)

    def __hash__(self) -> int:
        return hash(frozenset(self.keys))  # a set, too, can be looked up among frozensets


def _respelling(name: str) -> Callable[..., Any]:
    """The method `name` of ``set``, on arguments that are spelled as the problem does."""

    def method(self: KeySet, *others: Any) -> Any:
        if name.startswith("__") and not isinstance(others[0], Set):
            return NotImplemented
        if name in ("add", "discard", "remove"):
            return getattr(set, name)(self, *map(self._spelled, others))
        result = getattr(set, name)(self, *({*map(self._spelled, other)} for other in others))
        return KeySet(result, self._spellings) if type(result) is set else result

    return method


def _forwarding(name: str) -> Callable[..., Any]:
    def method(self: KeySetProxy, *others: Any) -> Any:
        result = getattr(self.keys, name)(*others)
        return KeySetProxy(result) if type(result) is KeySet else result

    return method


_METHODS = [name for name in dir(set) if not name.startswith("_")]
_METHODS += [f"__{side}{name}__" for name in ("and", "or", "sub", "xor") for side in ("", "r", "i")]
_METHODS += ["__eq__", "__ne__", "__le__", "__lt__", "__ge__", "__gt__"]
for _name in _METHODS:
    setattr(KeySet, _name, _respelling(_name))
for _name in [*_METHODS, "__contains__", "__iter__", "__len__", "__repr__"]:
    setattr(KeySetProxy, _name, _forwarding(_name))


def with_proxies(call: Callable[[list[Any]], Any], make: Callable[[], Iterable[Any]]) -> Any:
    """`call` on the letters from `make`, with a proxy for each `KeySet` unless it needs true sets."""
    try:
        return call([KeySetProxy(x) if isinstance(x, KeySet) else x for x in make()])
    except TypeError as error:
        if KeySetProxy.__name__ not in str(error):
            raise
        return call([*make()])  # set.union(x, ...) needs a set
