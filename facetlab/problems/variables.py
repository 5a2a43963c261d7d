"""A letter on the nodes, edges or arcs of a graph."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal

from facetlab.algebra.labels import label_text
from facetlab.models.letters.key_sets import OrderMap, OrderSet
from facetlab.models.letters.letter import Letter


class Variables(Letter):
    """`reverse` says what the pair (v, u) means when the key is (u, v).

    That is the same variable for an edge, its complement for an order, and nothing for an arc.
    """

    def __init__(
        self,
        name: str,
        keys: Iterable[Any],
        kind: Literal["node", "edge", "arc"],
        reverse: Literal["same", "complement"] | None = None,
    ) -> None:
        self.kind, self.reverse = kind, reverse
        keys = list(keys)
        super().__init__(name, keys, {(v, u): (u, v) for u, v in keys} if reverse == "same" else {})
        if reverse == "complement":
            self._terms |= {(v, u): 1 - self._terms[u, v] for u, v in keys}

    def indices(self, key: Any) -> tuple[Hashable, ...]:
        return key if self.is_on_pairs else (key,)

    def _lacks(self, inside: str) -> str:
        return f"{inside} is not among the {self.kind}s that have a variable {self.name}"

    def _is_unlike(self, other: Any) -> bool:
        """A problem takes no rows, so ``x == y`` tells its letters apart."""
        return isinstance(other, Variables) or super()._is_unlike(other)

    def subset(self, keys: Iterable[Any]) -> set[Any]:
        return OrderSet(keys, self) if self.reverse == "complement" else super().subset(keys)

    def table(self, tables: Iterable[int]) -> dict[Any, int]:
        if self.reverse != "complement":
            return super().table(tables)
        return OrderMap(zip(self, tables), {(v, u): (u, v) for u, v in self})

    def text(self, keys: Sequence[Any]) -> str:
        if not self.is_on_pairs:
            return super().text(keys)
        link = ">" if self.kind == "arc" else "-"
        return "{" + ",".join(link.join(map(label_text, key)) for key in keys) + "}"
