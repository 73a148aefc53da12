"""Sliding a window over a table of events."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, TypeAlias, cast

from . import _native
from ._advice import reworded, rewording
from ._batch import Outcome
from ._layouts import warn
from ._state import State

Span: TypeAlias = timedelta | float | str

_UNIT = 10**18
_PANDAS_UNIT = re.compile(r"(?<=\d)(min|[HDW])$")
_ZONE = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$")


def _span(span: Span) -> str:
    if type(span).__name__ == "timedelta64":
        span = cast(Any, span).astype("timedelta64[us]").item()
    if isinstance(span, timedelta):
        return f"{span // timedelta(microseconds=1)}e-6s"
    return _PANDAS_UNIT.sub(lambda unit: unit[0][0].lower(), str(span))


def _by_rows(message: str) -> str:
    """Rows count from 0, and the library's lines from 1."""
    return re.sub(r"\(line (\d+)\)", lambda line: f"(row {int(line[1]) - 1})", reworded(message))


class Replay(Iterator[Outcome]):
    """The batches of a table of events. Each step applies the next. `Graph.replay` makes one.

    It can go on after an exception: an interrupted batch is tried again, and the next makes up for a refused one.
    """

    def __init__(
        self,
        state: State,
        events: _native.Frame,
        spans: tuple[Span, Span | None],
        time_format: str | None,
        drop_nodes: bool,
    ) -> None:
        every, window = _span(spans[0]), None if spans[1] is None else _span(spans[1])
        with rewording(_by_rows):
            self._window = _native.Window(state.is_directed, events, every, window, time_format, drop_nodes)
        for assumption in self._window.assumptions:
            warn(reworded(assumption))
        if window is not None and state.has_replayed:
            warn(
                "the edges of an earlier replay never leave this one's window: replay all events as one table"
            )
        self._state, self._batches = state, self._window.left()
        self._epoch = datetime(1970, 1, 1, tzinfo=UTC if _ZONE.search(self._window.sample or "") else None)

    def __next__(self) -> Outcome:
        with self._state.lock:
            edits = self._window.current()
            if edits is None:
                raise StopIteration
            try:
                outcome = Outcome(self._state, edits)
            except (ValueError, OverflowError, MemoryError):
                self._window.move_on(was_applied=False)
                raise
            self._window.move_on(was_applied=True)
            self._state.has_replayed = True
            outcome.end = self._end()
            return outcome

    def _end(self) -> datetime | float:
        time, is_date = self._window.now()
        if is_date and datetime.min.year < 1970 + time / _UNIT / 31_556_952 < datetime.max.year:
            return self._epoch + timedelta(microseconds=-(-time * 10**6 // _UNIT))
        return time // _UNIT if time % _UNIT == 0 else time / _UNIT

    def __len__(self) -> int:
        """How many batches are left, empty ones included."""
        with self._state.lock:
            return self._window.left()

    def __repr__(self) -> str:
        return f"<replay, at batch {self._batches - len(self):,} of {self._batches:,}>"
