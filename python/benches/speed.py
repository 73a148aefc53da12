"""Times the package beside the Rust library and beside its peers. docs/performance.md gives the method."""

import argparse
import statistics
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import fixpoint
import peers
from workload import ENDS, Batch, Workload

DIRECTED = ["shortest_paths", "bfs", "strongly_connected_components", "pagerank"]
UNDIRECTED = ["connected_components", "core_number", "clustering"]
FORMS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "pandas": pd.DataFrame,
    "polars": pl.from_pandas,
    "pyarrow": pa.table,
}
BATCHES, BLOCKS, BLOCK = 40, 20, 250
PATIENCE = 10.0
"""The seconds after which a peer gets no more single updates."""


def timed(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def keep(algorithm: str, workload: Workload, source: int) -> tuple[fixpoint.Graph, Any]:
    graph = fixpoint.Graph(workload.edges(), directed=workload.directed, nodes=np.arange(workload.nodes))
    arguments = {"source": source} if algorithm in ("shortest_paths", "bfs") else {}
    return graph, getattr(graph, algorithm)(
        **arguments, **({"weighted": False} if algorithm == "pagerank" else {})
    )


def source_of(workload: Workload) -> int:
    """The node with the most edges in the largest component."""
    graph = igraph.Graph(workload.nodes, workload.edges()[ENDS].to_numpy(), workload.directed)
    return int(max(max(graph.connected_components(), key=len), key=graph.degree))


def updates_of(batch: Batch) -> list[list[int]]:
    return [*batch.remove.to_numpy().tolist(), *batch.add.to_numpy().tolist()]


def one_by_one(graph: fixpoint.Graph, query: Any, updates: Sequence[Sequence[int]]) -> int:
    """Applies each update, and makes a tuple of each change."""
    count = 0
    for update in updates:
        if len(update) == 3:
            graph.add_edge(*update)
        else:
            graph.remove_edge(*update)
        for _ in query.changes():
            count += 1
    return count


class Library:
    """The process that runs `library.rs`."""

    def __init__(self, algorithm: str, workload: Workload, source: int, folder: Path) -> None:
        workload.edges().to_csv(folder / "edges.csv", index=False)
        np.savetxt(folder / "nodes.txt", np.arange(workload.nodes), "%d")
        manifest = Path(__file__).parents[1] / "Cargo.toml"
        command = [
            "cargo",
            "run",
            "--quiet",
            "--release",
            "--manifest-path",
            manifest,
            "--example",
            "library",
        ]
        command += [folder, "directed" if workload.directed else "undirected", algorithm, str(source)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.run([])

    def run(self, batches: Sequence[Sequence[Sequence[int]]]) -> tuple[float, float]:
        """The seconds for applying the batches, and for reading their changes."""
        for batch in batches:
            for update in batch:
                print("+" if len(update) == 3 else "-", *update, file=self.process.stdin)
            print("commit", file=self.process.stdin)
        print("commit", file=self.process.stdin, flush=True)
        applying, reading, _ = map(float, self.process.stdout.readline().split())
        return applying, reading


def overhead(algorithm: str, workload: Workload) -> None:
    """Every batch goes to the library and to a graph for each form of table, which take turns at going first."""
    source, total = source_of(workload), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        library = Library(algorithm, workload, source, Path(folder))
    graphs = {form: keep(algorithm, workload, source) for form in FORMS}
    for turn in range(BATCHES):
        batch, order = workload.thousandth(), ["library", *FORMS]
        for form in order[turn % 4 :] + order[: turn % 4]:
            if form == "library":
                applying, reading = library.run([updates_of(batch)])
            else:
                (graph, query), add, remove = graphs[form], FORMS[form](batch.add), FORMS[form](batch.remove)
                applying, reading = timed(partial(graph.apply, add=add, remove=remove)), timed(query.changes)
            total.update({form: applying, f"{form} read": applying + reading})
    changes = 0
    for _ in range(BLOCKS):
        updates, began = workload.singles(BLOCK), perf_counter()
        changes += one_by_one(*graphs["pandas"], updates)
        total.update({"one": perf_counter() - began})
        total.update({"library's one": sum(library.run([[update] for update in updates]))})
    library.process.communicate()
    ratios = [
        f"{total[form] / total['library']:.2f} ({total[f'{form} read'] / total['library read']:.2f})"
        for form in FORMS
    ]
    ours, theirs = (total[name] / BLOCKS / BLOCK * 1e6 for name in ("one", "library's one"))
    row(
        algorithm,
        f"{total['library'] / BATCHES * 1e3:.2f}",
        *ratios,
        f"{theirs:.1f}",
        f"{ours - theirs:+.1f}",
        f"{changes / BLOCKS / BLOCK:.1f}",
    )


def agrees(algorithm: str, ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    count = min(len(ours), len(theirs))
    ours, theirs = ours[:count], theirs[:count]
    if algorithm.endswith("components"):
        return len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))
    if algorithm == "pagerank":
        return bool(np.abs(np.subtract(ours, theirs)).sum() <= 2e-4)
    return bool(np.allclose(ours, theirs, rtol=1e-12, atol=0))


def speed_up(algorithm: str, workload: Workload) -> None:
    """Prints each peer's time over ours, for one update and for a batch. A `?` marks an answer that differs."""
    source, times = source_of(workload), {}
    graph, query = keep(algorithm, workload, source)
    rival = (
        peers.Velographx(algorithm, workload, source) if algorithm in peers.Velographx.ALGORITHMS else None
    )
    singles, batches = workload.singles(BLOCKS * BLOCK), [workload.thousandth() for _ in range(BATCHES // 4)]
    each = [timed(partial(one_by_one, graph, query, [update])) for update in singles]
    one = statistics.mean(each)
    many = statistics.mean(
        timed(lambda it=it: (graph.apply(add=it.add, remove=it.remove), query.changes())) for it in batches
    )
    answer = [query[node] for node in range(workload.nodes)]
    for peer in peers.with_igraph, peers.with_rustworkx:
        if found := peer(algorithm, workload, source):
            run, read = found
            seconds = min(timed(run) for _ in range(5))
            times[peer] = (seconds / one, seconds / many, agrees(algorithm, answer, read(run())))
    if rival:
        spent: list[float] = []
        while len(spent) < len(singles) and sum(spent) < PATIENCE:
            spent.append(timed(partial(rival.query.apply, rival.batch([singles[len(spent)]]))))
        rival.query.apply(rival.batch(singles[len(spent) :]))
        seconds = statistics.mean(
            timed(partial(rival.query.apply, rival.batch(updates_of(it)))) for it in batches
        )
        answer = [query.to_pandas().triangles.sum() // 3] if algorithm == "clustering" else answer
        times[peers.Velographx] = (
            statistics.mean(spent) / one,
            seconds / many,
            agrees(algorithm, answer, rival.answer()),
        )
    cells = [
        f"{digits(times[peer][0])} / {digits(times[peer][1])}{'' if times[peer][2] else ' ?'}"
        if peer in times
        else ""
        for peer in (peers.with_igraph, peers.with_rustworkx, peers.Velographx)
    ]
    row(algorithm, f"{digits(one * 1e6)} / {digits(many * 1e3)}", *cells)


def building(workload: Workload) -> None:
    """The best of five turns each, for ints and then for strs. igraph takes ints as its own numbers."""
    edges, directed = workload.all, workload.directed
    for table in edges, edges.astype(dict.fromkeys(ENDS, "str")):
        is_text = table is not edges
        ways: list[Callable[[], object]] = [
            partial(fixpoint.Graph, table, directed=directed),
            partial(igraph.Graph.DataFrame, table, directed=directed, use_vids=not is_text),
        ]
        if not is_text:
            ways.append(lambda: igraph.Graph(workload.nodes, edges[ENDS].to_numpy(), directed))
        turns = [[timed(way) for way in ways] for _ in range(5)]
        row("strs" if is_text else "ints", *(f"{min(times) * 1e3:.0f}" for times in zip(*turns, strict=True)))


def digits(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}" if number < 1e5 else f"{float(f'{number:.3g}'):,.0f}"


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "file", type=Path, help="a list of edges between numbers from 0, with or without weights"
    )
    parser.add_argument("--undirected", action="store_true")
    parser.add_argument(
        "--algorithms", nargs="+", choices=DIRECTED + UNDIRECTED, default=DIRECTED + UNDIRECTED
    )
    parser.add_argument("--parts", nargs="+", choices=["building", "overhead", "peers"])
    given = parser.parse_args()
    algorithms = [name for name in given.algorithms if not (given.undirected and name.startswith("strongly"))]

    def workload(algorithm: str) -> Workload:
        return Workload(given.file, not given.undirected and algorithm in DIRECTED, algorithm in UNDIRECTED)

    if not given.parts or "building" in given.parts:
        row("Building, ms", "Fixpoint", "igraph from the DataFrame", "igraph from an array, without weights")
        building(workload("bfs"))
    if not given.parts or "overhead" in given.parts:
        forms = [f"{form} over it (with changes)" for form in FORMS]
        row("Overhead", "library's 0.1%, ms", *forms, "library's one update, µs", "Python's, more", "changes")
        for algorithm in algorithms:
            overhead(algorithm, workload(algorithm))
    if not given.parts or "peers" in given.parts:
        row("One update / 0.1%", "ours, µs / ms", "igraph", "rustworkx", "velographx")
        for algorithm in algorithms:
            speed_up(algorithm, workload(algorithm))


if __name__ == "__main__":
    main()
