"""What a graph, its queries and its batches share, and its saved form."""

import json
import threading
from collections.abc import Callable
from typing import Any, NamedTuple
from weakref import WeakSet

from . import _native
from ._layouts import Columns, EdgeReader
from ._types import Node

DEFAULT_MEMORY_LIMIT = 4 << 30

_NOTE_FORMAT = "fixpoint-python/1"


class Question(NamedTuple):
    """What is the same for queries with the same answers. Saved graphs hold it, so it can only grow."""

    algorithm: str
    sources: tuple[Node, ...] = ()
    alpha: float = 0.0
    tol: float = 0.0
    pattern_labels: tuple[tuple[Node, str], ...] = ()
    pattern_edges: tuple[tuple[int, int], ...] = ()
    memory_limit: int = DEFAULT_MEMORY_LIMIT

    def __str__(self) -> str:
        """The query in a few words, such as `shortest_paths('Bern')`."""
        sources = [repr(source) for source in self.sources[:3]] + ["..."] * (len(self.sources) > 3)
        return f"{self.algorithm}({', '.join(sources)})"


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


class State:
    """A native graph with its queries. Whoever uses either holds the lock."""

    def __init__(self, live: _native.Live, columns: Columns, note: str = "") -> None:
        self.live = live
        self.is_directed = live.is_directed()
        self.edges = EdgeReader(columns, self.is_directed, takes_own=True)
        self.note = note
        self.lock: Any = threading.RLock()
        self.answers: dict[Question, _native.Answer] = {}
        self.revision = 0  # How many batches have been tried or taken back.
        self.is_supposing = self.has_replayed = False
        self.collecting: set[int] = set()  # The threads that are inside a batch's block.
        _STATES.add(self)

    def refuse_if_supposing(self, action: str) -> None:
        """A what-if can be taken back only while nothing else has happened."""
        if self.is_supposing:
            raise RuntimeError(f"cannot {action} inside what_if()")

    def refuse_if_busy(self) -> None:
        """An update that misses the block that it is written in would not be part of its batch."""
        self.refuse_if_supposing("change the graph")
        if threading.get_ident() in self.collecting:
            raise RuntimeError("inside `with graph.batch() as batch`, change the batch and not the graph")

    def apply(self, edits: _native.Edits, is_supposed: bool) -> tuple[int, int]:
        """Applies a batch. Returns how many of its removals found nothing, and the new revision."""
        with self.lock:
            if self.is_supposing or self.collecting:
                self.refuse_if_busy()
            self.revision += 1
            return self.live.apply(edits, is_supposed), self.revision

    def keep(self, question: Question) -> _native.Answer:
        """The answer to a question, which is computed unless it is kept already."""
        with self.lock:
            if question not in self.answers:
                self.refuse_if_supposing("start a query")
                self.answers[question] = _native.Answer(self.live, question)
            return self.answers[question]

    def describe(self) -> str:
        """The note for a checkpoint. docs/checkpoints.md specifies it."""
        self.refuse_if_supposing("save or copy the graph")
        queries = [question._asdict() for question in self.answers]
        return json.dumps(
            {"format": _NOTE_FORMAT, "note": self.note, "columns": self.edges.columns, "queries": queries}
        )

    def __reduce__(self) -> tuple[Callable[[bytes], "State"], tuple[bytes]]:
        with self.lock:
            return unpickle, (self.live.to_bytes(self.describe()),)


class _Lost:
    """Stands for a lock whose holder a fork has left behind."""

    def __enter__(self) -> None:
        raise RuntimeError("another thread was using the graph when this process was forked")

    def __exit__(self, *_: object) -> None: ...


_STATES: WeakSet[State] = WeakSet()


def after_fork() -> None:
    """Keeps a child from waiting for threads that it does not have."""
    _native.after_fork()
    for state in _STATES:
        if not isinstance(state.lock, _Lost) and state.lock.acquire(blocking=False):
            state.lock.release()
        else:
            state.lock = _Lost()


def restore(live: _native.Live, note: str) -> State:
    """Wakes the queries of a graph that was saved. One that Rust has saved comes without."""
    if not note.startswith(f'{{"format": "{_NOTE_FORMAT}"'):
        return State(live, Columns(), note)
    saved = json.loads(note)
    state = State(live, Columns(*saved["columns"]), saved["note"])
    for fields in saved["queries"]:
        state.keep(Question(**{name: _frozen(value) for name, value in fields.items()}))
    return state


def unpickle(checkpoint: bytes) -> State:
    """Pickles hold this function's name and module."""
    return restore(*_native.from_bytes(checkpoint))
