"""A graph from a file, and a stream of updates made of its own edges."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

ENDS = ["source", "target"]


@dataclass
class Batch:
    """Edges to insert, with their weights, and edges to delete."""

    add: pd.DataFrame
    remove: pd.DataFrame


class Workload:
    """A twentieth of the edges is held out at first. Batches insert those, and delete as many others."""

    def __init__(self, path: Path, directed: bool, is_simple: bool = False) -> None:
        edges = pd.read_csv(path, sep=r"\s+", comment="#", header=None)
        edges = edges.rename(columns=dict(enumerate([*ENDS, "weight"])))
        random = np.random.default_rng(1)
        if "weight" not in edges:
            edges["weight"] = random.integers(1, 256, len(edges))
        if not directed:
            edges[ENDS] = np.sort(edges[ENDS].to_numpy())
        if is_simple:
            edges = edges[edges.source != edges.target]
        self.all = edges.drop_duplicates(ENDS, ignore_index=True)
        self.directed, self.nodes = directed, int(self.all[ENDS].to_numpy().max()) + 1
        order, share = random.permutation(len(self.all)), len(self.all) // 20
        self._absent, self._doomed = order[:share], order[share : 2 * share]
        self._present = np.ones(len(self.all), bool)
        self._present[self._absent] = False

    def edges(self) -> pd.DataFrame:
        """The edges after all batches so far."""
        return self.all[self._present].reset_index(drop=True)

    def batch(self, adds: int, removes: int) -> Batch:
        (add, self._absent), (remove, self._doomed) = (
            np.split(self._absent, [adds]),
            np.split(self._doomed, [removes]),
        )
        if (len(add), len(remove)) != (adds, removes):
            raise ValueError("the graph has too few edges for so many updates")
        self._present[add], self._present[remove] = True, False
        return Batch(
            self.all.iloc[add].reset_index(drop=True), self.all[ENDS].iloc[remove].reset_index(drop=True)
        )

    def thousandth(self) -> Batch:
        """A batch of 0.1% of the edges."""
        return self.batch(len(self.all) // 2000, len(self.all) // 2000)

    def singles(self, count: int) -> list[tuple[int, ...]]:
        """Insertions `(u, v, weight)` and deletions `(u, v)` in turn."""
        batch = self.batch(count // 2, count // 2)
        pairs = zip(batch.add.to_numpy().tolist(), batch.remove.to_numpy().tolist(), strict=True)
        return [tuple(update) for pair in pairs for update in pair]
