"""Answers about pairs, as mappings from a node to all that it is paired with."""

from collections.abc import ItemsView, Iterable, Iterator, Mapping, Set, ValuesView
from typing import Any, TypeVar

from ._queries import Explanation, Query
from ._tables import SHOWN, listed
from ._types import Node, NodeLike

V = TypeVar("V")


class _PairQuery(Query[V]):
    __slots__ = ()

    def __contains__(self, node: object) -> bool:
        # A plain "no" would read as an answer about the pair.
        if isinstance(node, tuple):
            raise TypeError("the keys are single nodes: for the pair (a, b), look for b in query[a]")
        return super().__contains__(node)

    def _check(self, node: NodeLike) -> NodeLike:
        if node not in self:
            raise KeyError(node)
        return node

    def _value(self, first: NodeLike, second: object) -> Any:
        with self._state.lock:
            return self._answer.get_pair(first, second)

    def _from(self, first: NodeLike) -> dict[Node, Any]:
        with self._state.lock:
            rows = self._answer.items(first)
        return dict(zip(rows.column(1), rows.column(2), strict=True))


class AllPairs(_PairQuery[Mapping[Node, float]]):
    """The distances between all pairs: `query[source][target]` takes constant time.

    A target that no path leads to is absent from `query[source]`. The keys of changes are `(source, target)`.
    `query[source]` is a view that follows later batches, and `dict()` of it a copy.
    """

    __slots__ = ()

    def __getitem__(self, source: NodeLike) -> Mapping[Node, float]:
        return _Distances(self, self._check(source))

    def path(self, source: NodeLike, target: NodeLike) -> list[Node] | None:
        """The nodes of a shortest path, both ends included, or `None` if there is none.

        Raises KeyError if an end is not in the graph.
        """
        with self._state.lock:
            return self._answer.path(source, target)

    def why(self, node: NodeLike, source: NodeLike | None = None) -> str:
        """Why a node has its distance from `source`, or its distances from all nodes.

        Raises KeyError if either is not in the graph.
        """
        with self._state.lock:
            lines = self._answer.why(node, source)
        return Explanation("\n".join(lines).replace("the node that --from names", repr(source)))

    def to_dict(self) -> dict[Node, dict[Node, float]]:
        """A copy of the answer as it is now."""
        with self._state.lock:
            return {source: self._from(source) for source in self}


class Relation(_PairQuery[Set[Node]]):
    """A set for each node: `other in query[node]` takes constant time.

    The keys of changes are `(node, other)`, and their values say whether the pair is in the relation.
    `query[node]` is a view that follows later batches, and `set()` of it a copy.
    """

    __slots__ = ()

    def __getitem__(self, node: NodeLike) -> Set[Node]:
        return _Related(self, self._check(node))

    def to_dict(self) -> dict[Node, set[Node]]:
        """A copy of the answer as it is now."""
        with self._state.lock:
            return {node: set(self._from(node)) for node in self}


class _View:
    """What one node is paired with. It follows the graph, as a dict's views follow the dict."""

    def __init__(self, query: _PairQuery[Any], first: NodeLike) -> None:
        self._query, self._first = query, first

    def __iter__(self) -> Iterator[Node]:
        return iter(self._query._from(self._first))

    def __len__(self) -> int:
        return len(self._query._from(self._first))


class _Distances(_View, Mapping[Node, float]):
    def __getitem__(self, target: NodeLike) -> float:
        distance: float | None = self._query._value(self._first, target)
        if distance is None:
            raise KeyError(target)
        return distance

    def items(self) -> ItemsView[Node, float]:
        return self._query._from(self._first).items()

    def values(self) -> ValuesView[float]:
        return self._query._from(self._first).values()

    def __repr__(self) -> str:
        items = list(self.items())
        return f"{{{listed([f'{node!r}: {value!r}' for node, value in items[:SHOWN]], len(items))}}}"


class _Related(_View, Set[Node]):
    def __contains__(self, other: object) -> bool:
        return bool(self._query._value(self._first, other))

    @classmethod
    def _from_iterable(cls, nodes: Iterable[V]) -> set[V]:
        """The operators of sets make their results with this."""
        return set(nodes)

    def __repr__(self) -> str:
        nodes = list(self)
        return f"{{{listed([repr(node) for node in nodes[:SHOWN]], len(nodes))}}}" if nodes else "set()"
