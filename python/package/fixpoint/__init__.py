"""Graph algorithms whose answers stay exact as the graph changes, at a cost that follows the change.

>>> import fixpoint
>>> roads = fixpoint.Graph([("Bern", "Zug", 130), ("Zug", "Chur", 110)])
>>> distance = roads.shortest_paths("Bern")
>>> with roads.batch() as batch:
...     batch.add_edge("Bern", "Chur", weight=200)
>>> list(distance.changes())
[('Chur', 240.0, 200.0)]
"""

import os as _os

from . import _native, _state
from ._batch import Batch, Outcome
from ._files import load, read
from ._graph import Graph
from ._pairs import AllPairs, Relation
from ._queries import Components, NodeQuery, Paths, Query, Work
from ._replay import Replay
from ._tables import Changes, Edges, Table
from ._types import Node

__all__ = [
    "AllPairs",
    "Batch",
    "Changes",
    "Components",
    "Edges",
    "Graph",
    "Node",
    "NodeQuery",
    "Outcome",
    "Paths",
    "Query",
    "Relation",
    "Replay",
    "Table",
    "Work",
    "load",
    "read",
]

__version__: str = _native.VERSION

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(after_in_child=_state.after_fork)
