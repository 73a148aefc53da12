"""Batches of updates, and what they came to."""

import threading
from datetime import datetime
from types import TracebackType
from typing import Self

from . import _layouts, _native
from ._drawing import draw
from ._state import State
from ._tables import counted
from ._types import Data, NodeLike


class Outcome:
    """A batch that has been applied. In a notebook it draws what it affected, until the next batch or query.

    Each query has its own `changes()`.
    """

    __slots__ = ("_revision", "_state", "absent", "end", "size")

    size: int
    """How many updates it had."""
    absent: int
    """How many of its removals found nothing to remove."""
    end: datetime | float | None
    """In a replay, the time just before which the batch ends."""

    def __init__(self, state: State, edits: _native.Edits, is_supposed: bool = False) -> None:
        self.absent, self._revision = state.apply(edits, is_supposed)
        self._state, self.size, self.end = state, len(edits), None

    def __repr__(self) -> str:
        absent = f", {self.absent:,} with nothing to remove" if self.absent else ""
        end = "" if self.end is None else f", until {self.end}"
        return f"<batch of {counted(self.size, 'update')}{absent}{end}>"

    def _repr_html_(self) -> str | None:
        return draw(self._state, self._revision)


class Batch:
    """Updates that apply together when their `with` block ends, as they would in order.

    If the block raises an exception, or a query refuses the result, none applies. Inside the block, the graph and
    its queries are still as before. `Graph.batch` makes one.
    """

    __slots__ = ("_edits", "_outcome", "_state", "_thread")

    def __init__(self, state: State) -> None:
        self._state = state
        self._outcome: Outcome | None = None
        self._edits: _native.Edits | None = None
        self._thread = 0

    def __enter__(self) -> Self:
        with self._state.lock:
            self._state.refuse_if_supposing("change the graph")
            if self._edits is not None or threading.get_ident() in self._state.collecting:
                raise RuntimeError("a batch is open already")
            self._edits, self._thread, self._outcome = _native.Edits(), threading.get_ident(), None
            self._state.collecting.add(self._thread)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._state.collecting.discard(self._thread)
        edits, self._edits = self._open(), None
        if kind is None:
            self._outcome = Outcome(self._state, edits)

    @property
    def outcome(self) -> Outcome:
        """What the batch came to. Raises RuntimeError unless it has been applied."""
        if self._outcome is None:
            raise RuntimeError("the batch has not been applied")
        return self._outcome

    def _open(self) -> _native.Edits:
        if self._edits is None:
            raise RuntimeError("a batch takes updates only inside `with graph.batch() as batch`")
        return self._edits

    def add_edge(self, u: NodeLike, v: NodeLike, weight: float = 1) -> None:
        """Adds an edge and any end that is absent, or changes its weight."""
        self._open().add_edge(u, v, weight)

    def remove_edge(self, u: NodeLike, v: NodeLike) -> None:
        """Removes an edge, if it is there. Its ends stay."""
        self._open().remove_edge(u, v)

    def add_node(self, n: NodeLike, label: NodeLike | None = None) -> None:
        """Adds a node unless it is there, and sets its label if one is given."""
        self._open().add_node(n, label)

    def remove_node(self, n: NodeLike) -> None:
        """Removes a node with its edges and its label, if it is there."""
        self._open().remove_node(n)

    def add_edges_from(self, edges: Data) -> None:
        """Adds each edge of a table."""
        self._open().add_all(self._state.edges.read("edges", edges, has_weights=True))

    def remove_edges_from(self, edges: Data) -> None:
        """Removes each edge of a table."""
        self._open().remove_all(self._state.edges.read("edges", edges, has_weights=False))

    def add_nodes_from(self, nodes: Data) -> None:
        """Adds each of the nodes."""
        self._open().add_all(_layouts.nodes("nodes", nodes, "label"))

    def remove_nodes_from(self, nodes: Data) -> None:
        """Removes each of the nodes."""
        self._open().remove_all(_layouts.nodes("nodes", nodes))

    def __repr__(self) -> str:
        if self._edits is not None:
            return f"<open batch of {counted(len(self._edits), 'update')}>"
        return "<batch, not applied>" if self._outcome is None else repr(self.outcome)

    def _repr_html_(self) -> str | None:
        return None if self._outcome is None else self._outcome._repr_html_()


def gather(
    state: State, add: Data, remove: Data, add_nodes: Data, remove_nodes: Data, labels: Data
) -> _native.Edits:
    """The updates of some tables, removals first."""
    edits = _native.Edits()
    if remove is not None:
        edits.remove_all(state.edges.read("remove", remove, has_weights=False))
    if remove_nodes is not None:
        edits.remove_all(_layouts.nodes("remove_nodes", remove_nodes))
    if add_nodes is not None:
        edits.add_all(_layouts.nodes("add_nodes", add_nodes, "label"))
    if add is not None:
        edits.add_all(state.edges.read("add", add, has_weights=True))
    if labels is not None:
        edits.add_all(_layouts.labels("labels", labels))
    return edits
