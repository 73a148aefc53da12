//! Seeded streams of the edits that dynamic algorithms get wrong.

use fixpoint_core::{Data, Kind};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{Edit, Label, Model};

/// A source of graphs and batches with zero weights, self-loops, reciprocal arcs, repeated edits, removals of what
/// is absent, nodes that go and return, and new labels.
pub struct Stream<E> {
    rng: TestRng,
    size: u32,
    /// The share of the edges that touch one of two hubs.
    at_hubs: f64,
    /// The number of edges that the graph drifts towards.
    target: usize,
    labels: Label,
    heaviest: u32,
    data: fn(u32) -> E,
}

impl<E: Data + Copy> Stream<E> {
    /// A stream on the nodes below `size`. `data` turns a small number, often 0, into an edge's data.
    pub fn new(seed: u64, size: u32, data: fn(u32) -> E) -> Self {
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let at_hubs = [0.0, 0.3, 0.7][rng.random_range(0..3)];
        let target = size as usize * [2, 3, 5, 10][rng.random_range(0..4)] / 2;
        let (labels, heaviest) = (rng.random_range(1..=3), [1, 3, 20][rng.random_range(0..3)]);
        Self { rng, size, at_hubs, target, labels, heaviest, data }
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound)
    }

    /// Whether something that happens once in `times` happens now.
    pub fn once_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of the labels in use.
    pub fn label(&mut self) -> Label {
        self.rng.random_range(0..self.labels)
    }

    /// A node, which may be absent. Hubs are likely.
    pub fn node(&mut self) -> u32 {
        if self.rng.random_bool(self.at_hubs / 2.0) {
            self.rng.random_range(0..2) * (self.size / 2)
        } else {
            self.rng.random_range(0..self.size)
        }
    }

    /// A graph to start from. It may be empty, and often lacks the largest nodes.
    pub fn model(&mut self, kind: Kind) -> Model<E> {
        let mut model = Model::new(kind, []);
        if self.once_in(10) {
            return model;
        }
        let size = self.size;
        self.size -= self.rng.random_range(0..=size / 4);
        for _ in 0..self.target {
            let (tail, head) = self.pair();
            model.edit(self.insertion(tail, head));
            model.edit(Edit::SetNode(tail, self.label()));
        }
        self.size = size;
        model
    }

    /// A batch for this graph: usually of a few lines, sometimes of about as many as it has nodes.
    pub fn batch(&mut self, model: &Model<E>) -> Vec<Edit<E>> {
        let size = self.size as usize;
        let lines = [0, 1, 1, 1, 1, 2, 3, 5, 8, size / 4, size][self.below(11)];
        self.batch_of(lines, model)
    }

    /// A batch of `lines` lines for this graph.
    pub fn batch_of(&mut self, lines: usize, model: &Model<E>) -> Vec<Edit<E>> {
        let mut edges: Vec<_> = model.edges.keys().copied().collect();
        let insertions = if edges.len() < self.target { 0.75 } else { 0.3 };
        let (mut edits, mut last) = (Vec::new(), self.pair());
        let removes_nodes = lines < 10 || self.once_in(3);
        for _ in 0..lines {
            let inserts = self.rng.random_bool(insertions);
            let old = if edges.is_empty() { last } else { edges[self.below(edges.len())] };
            last = match self.below(10) {
                0 => last,
                1 => (old.1, old.0),
                2 => old,
                3 => self.pair(),
                _ if inserts => self.pair(),
                _ => old,
            };
            let (tail, head) = last;
            edits.push(match self.below(30) {
                0 | 1 if removes_nodes => Edit::RemoveNode(tail),
                2 => Edit::InsertNode(head),
                3..6 => Edit::SetNode(tail, self.label()),
                _ if inserts => {
                    edges.push(last);
                    self.insertion(tail, head)
                }
                _ => Edit::Remove(tail, head),
            });
        }
        edits
    }

    /// Near pairs make long paths, short cycles and triangles.
    fn pair(&mut self) -> (u32, u32) {
        let tail = self.node();
        let near = (tail + self.rng.random_range(0..4)) % self.size;
        let head = if self.once_in(3) { near } else { self.node() };
        if self.once_in(2) { (tail, head) } else { (head, tail) }
    }

    fn insertion(&mut self, tail: u32, head: u32) -> Edit<E> {
        let number = if self.once_in(5) { 0 } else { self.rng.random_range(0..=self.heaviest) };
        Edit::Insert(tail, head, (self.data)(number))
    }
}
