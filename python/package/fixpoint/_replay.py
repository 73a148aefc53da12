"""Sliding a window over a table of events."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import TypeAlias

from . import _native
from ._advice import reworded, rewording
from ._batch import Outcome
from ._layouts import warn
from ._state import State

Span: TypeAlias = timedelta | float | str

_UNIT = 10**18
_ZONE = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$")


def _span(span: Span) -> str:
    return f"{span // timedelta(microseconds=1)}e-6s" if isinstance(span, timedelta) else str(span)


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
        with rewording():
            self._window = _native.Window(state.is_directed, events, every, window, time_format, drop_nodes)
        for assumption in self._window.assumptions:
            warn(reworded(assumption))
        self._state, self._done = state, 0
        self._pending: _native.Edits | None = None
        self._epoch = datetime(1970, 1, 1, tzinfo=UTC if _ZONE.search(self._window.sample or "") else None)

    def __next__(self) -> Outcome:
        with self._state.lock:
            if self._pending is None:
                self._pending = self._window.next()
            if self._pending is None:
                raise StopIteration
            try:
                outcome = Outcome(self._state, self._pending)
            except (ValueError, OverflowError, MemoryError):
                self._window.carry_over()
                self._pending, self._done = None, self._done + 1
                raise
            self._pending, self._done = None, self._done + 1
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
            return len(self._window) - self._done

    def __repr__(self) -> str:
        return f"<replay, at batch {self._done:,} of {self._done + len(self):,}>"
