"""What a graph, its queries and its batches share, and its saved form."""

import json
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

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

    __slots__ = (
        "answers",
        "collecting",
        "edges",
        "is_directed",
        "is_supposing",
        "live",
        "lock",
        "note",
        "revision",
    )

    def __init__(self, live: _native.Live, columns: Columns, note: str = "") -> None:
        self.live = live
        self.is_directed = live.is_directed()
        self.edges = EdgeReader(columns, self.is_directed)
        self.note = note
        self.lock = threading.RLock()
        self.answers: dict[Question, _native.Answer] = {}
        self.revision = 0  # How many batches have been tried or taken back.
        self.is_supposing = False
        self.collecting: set[int] = set()  # The threads that are inside a batch's block.

    def refuse_if_supposing(self, action: str) -> None:
        """A what-if can be taken back only while nothing else has happened."""
        if self.is_supposing:
            raise RuntimeError(f"cannot {action} inside what_if()")

    def apply(self, edits: _native.Edits) -> tuple[int, int]:
        """Applies a batch. Returns how many of its removals found nothing, and the new revision."""
        with self.lock:
            if self.is_supposing or self.collecting:
                self.refuse_if_supposing("change the graph")
                if threading.get_ident() in self.collecting:
                    raise RuntimeError(
                        "inside `with graph.batch() as batch`, change the batch and not the graph"
                    )
            self.revision += 1
            return self.live.apply(edits), self.revision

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
