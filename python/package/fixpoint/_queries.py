"""Answers that stay exact, as mappings from nodes."""

from abc import abstractmethod
from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

from . import _native
from ._state import Question, State
from ._tables import SHOWN, Changes, Table, counted, listed
from ._types import Node, NodeLike

V = TypeVar("V")


class Work(NamedTuple):
    """What a query's first run or last batch cost. The counts may differ between releases."""

    evaluated: int
    """How often a variable was examined."""
    edges_read: int
    """How many edges were read."""
    taken_back: int
    """How many variables lost their value before they got another, or the same."""
    changed: int
    """How many variables came, went or have another value."""
    recomputed: bool
    """Whether the query started over, because repair looked dearer."""


class Explanation(str):
    """Text that shows without quotes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


class Query(Table, Mapping[Node, V]):
    """An algorithm's answer, which follows every batch until it is closed. It has a key for each node.

    The methods of `Graph` make one. As a table it has the columns that the `fixpoint` command prints.
    """

    __slots__ = ("_answer", "_question", "_state")

    def __init__(self, state: State, question: Question) -> None:
        self._state, self._question, self._answer = state, question, state.keep(question)

    def changes(self) -> Changes[Any, Any]:
        """`(key, old, new)` for each value that the last batch changed, at a cost that follows their number.

        Until its first batch, a new query lists all its values as changes. After a what-if there are none, and a
        refused batch may clear them.
        """
        with self._state.lock:
            return Changes(self._answer.changes(), self._state, self._question)

    def why(self, node: NodeLike) -> str:
        """Why a node has its value, in a line for it and for each value that it rests on.

        Raises KeyError if the node is not in the graph.
        """
        with self._state.lock:
            return Explanation("\n".join(self._answer.why(node)))

    def work(self) -> Work:
        """What the first run or the last batch cost this query."""
        with self._state.lock:
            return Work(*self._answer.work())

    def close(self) -> None:
        """Stops keeping the answer, and frees its memory. Reading it then raises ValueError."""
        with self._state.lock:
            if not self._is_closed():
                del self._state.answers[self._question]
            self._answer.close()

    @abstractmethod
    def to_dict(self) -> dict[Node, Any]:
        """A copy of the answer as it is now."""

    def items(self) -> ItemsView[Node, V]:
        """The nodes and their values as they are now."""
        return self.to_dict().items()

    def values(self) -> ValuesView[V]:
        """The values as they are now."""
        return self.to_dict().values()

    def __len__(self) -> int:
        with self._state.lock:
            return len(self._answer)

    def __contains__(self, node: object) -> bool:
        with self._state.lock:
            return node in self._answer

    def __iter__(self) -> Iterator[Node]:
        with self._state.lock:
            return iter(self._state.live.nodes().column(0) if len(self._answer) else [])

    def _rows(self) -> _native.Rows:
        with self._state.lock:
            return self._answer.table()

    def _is_closed(self) -> bool:
        return self._state.answers.get(self._question) is not self._answer

    def _summary(self) -> str:
        return counted(len(self), "node")

    def __repr__(self) -> str:
        with self._state.lock:
            return f"<{self._question}: {'closed' if self._is_closed() else self._summary()}>"

    def __reduce__(self) -> tuple[Callable[[State, Question], Self], tuple[State, Question]]:
        if self._is_closed():
            raise ValueError("the query is closed")
        return type(self), (self._state, self._question)


class NodeQuery(Query[V]):
    """A value for each node, which is read in constant time."""

    __slots__ = ()

    def __getitem__(self, node: NodeLike) -> V:
        with self._state.lock:
            value: V = self._answer.get(node)
            return value

    if TYPE_CHECKING:

        def changes(self) -> Changes[Node, V]:
            """What the last batch did to the answer: `(node, old, new)` for each node that it changed."""

    def to_dict(self) -> dict[Node, V]:
        """A copy of the answer as it is now. It is several times as fast as `dict(query)`."""
        with self._state.lock:
            rows = self._answer.items()
        return dict(zip(rows.column(0), rows.column(1), strict=True))

    def _summary(self) -> str:
        first = [f"{node!r}: {self[node]!r}" for node in islice(self, SHOWN)]
        return f"{counted(len(self), 'node')}, {{{listed(first, len(self))}}}"


class Paths(NodeQuery[float]):
    """The measure of a best path from the sources to each node, and that path."""

    __slots__ = ()

    def path(self, target: NodeLike) -> list[Node] | None:
        """The nodes of a best path from a source to `target`, both included, or `None` if there is none.

        Raises KeyError if the target is not in the graph.
        """
        with self._state.lock:
            return self._answer.path(target, target)


class Components(NodeQuery[Node]):
    """For each node, the member that names its component. `len(query.groups())` counts the components."""

    __slots__ = ()

    def groups(self) -> dict[Node, set[Node]]:
        """The members of each component, under its name. It takes a pass over all nodes."""
        groups: dict[Node, set[Node]] = {}
        for node, name in self.items():
            groups.setdefault(name, set()).add(node)
        return groups
