"""Graphs from files."""

import os
from collections.abc import Sequence

from . import _native
from ._advice import reworded, rewording
from ._graph import Graph, of_state, warn_of_parallel
from ._layouts import Columns, warn
from ._state import State, restore
from ._types import Column, FilePath, Parallel


def read(
    path: FilePath,
    *,
    directed: bool | None = None,
    nodetype: type[int] | type[str] | None = None,
    nodes: FilePath | None = None,
    labels: FilePath | None = None,
    parallel: Parallel = None,
    columns: str | Sequence[Column] | None = None,
    format: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    member: str | None = None,
    node_names: str | None = None,
    hashtags: bool | None = None,
    op_column: Column | None = None,
    skip_incomplete: bool = False,
    round_weights: bool = False,
) -> Graph:
    """Reads a graph in any format of the `fixpoint` command, which may be compressed or in an archive.

    The format is found from the content. Whatever has to be guessed gives a warning, with the argument that settles it.

    Args:
        path: The file of edges.
        directed: Whether edges have a direction. By default they have, unless the file says otherwise.
        nodetype: `int` or `str`. By default the nodes are ints if every name is written as one, unless a Parquet or
            Arrow file has them as strings.
        nodes: A file whose first column has further nodes.
        labels: A file with `node label` on each line.
        parallel: As for `Graph`.
        columns: Those of source, target and optionally weight, by number from 1 or by names that hold for
            later tables too.
        format: The format's name, such as "csv" or "graphml".
        header: Whether the table has a header.
        encoding: Such as "latin1".
        member: The file of an archive, or the sheet of a workbook.
        node_names: The attribute that nodes are called by, or "id".
        hashtags: Whether a row may start with a name such as `#rust`, which otherwise makes it a comment.
        op_column: The column that says whether a row adds or deletes its edge, or "none".
        skip_incomplete: Whether an edge without an end or a weight is skipped, and not refused.
        round_weights: Whether a whole weight that a float cannot hold is rounded, and not refused.

    Raises:
        OSError: A file cannot be read.
        ValueError: A file is malformed. The message names the line.
    """
    if nodetype not in (int, str, None):
        raise ValueError(f"nodetype must be int or str, not {nodetype!r}")
    picked = columns.split(",") if isinstance(columns, str) else [str(column) for column in columns or ()]
    reading: dict[str, object] = {
        "path": os.fspath(path),
        "nodes": nodes and os.fspath(nodes),
        "labels": labels and os.fspath(labels),
        "directed": directed is None or bool(directed),
        "integers": None if nodetype is None else nodetype is int,
        "parallel": parallel or "min",
        "columns": None if columns is None else ",".join(picked),
        "format": format,
        "header": header,
        "encoding": encoding,
        "member": member,
        "node_names": node_names,
        "hashtags": hashtags,
        "op_column": None if op_column is None else str(op_column),
        "skip_incomplete": bool(skip_incomplete),
        "round_weights": bool(round_weights),
    }
    with rewording():
        live, differing, assumptions = _native.read(reading)
    if directed and not live.is_directed():
        raise ValueError(f"{path}: the file says that its graph is undirected")
    for assumption in assumptions:
        warn(reworded(assumption))
    warn_of_parallel(differing, parallel)
    names = [] if any(name.strip().isdigit() for name in picked) else [name.strip() for name in picked]
    return of_state(State(live, Columns(*names)))


def load(path: FilePath) -> Graph:
    """The graph that `Graph.save` wrote, with its queries. Nothing is computed again, and no code is run.

    Ask for a query as before, or find it in `Graph.queries()`.

    Raises:
        OSError: The file cannot be read.
        ValueError: It is damaged, or holds something else.
    """
    return of_state(restore(*_native.load(path)))
