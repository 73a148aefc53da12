//! A generated graph with its nodes numbered by first appearance, as reading it from a file would.

use anyhow::Result;
use fixpoint_io::generate::{self, Recipe};

use crate::streams::{Edge, Edit};

pub struct Generated {
    drawn: generate::Workload,
    /// The number of each drawn id.
    numbers: Vec<u32>,
    /// A label from 0 to 4 for each node.
    pub labels: Vec<u8>,
}

impl Generated {
    pub fn new(recipe: Recipe) -> Result<Self> {
        let drawn = recipe.generate()?;
        let mut numbers = vec![u32::MAX; drawn.labels().last().map_or(0, |(id, _)| id as usize + 1)];
        let ends = drawn.edges().flat_map(|(tail, head, _)| [tail, head]);
        let mut count = 0;
        ends.chain(drawn.labels().map(|(id, _)| id)).for_each(|id| {
            if numbers[id as usize] == u32::MAX {
                (numbers[id as usize], count) = (count, count + 1);
            }
        });
        let mut labels = vec![0; count as usize];
        drawn.labels().for_each(|(id, label)| labels[numbers[id as usize] as usize] = label as u8 - b'a');
        Ok(Self { drawn, numbers, labels })
    }

    fn number(&self, id: u32) -> u32 {
        self.numbers[id as usize]
    }

    fn edge(&self, (tail, head, weight): (u32, u32, u8)) -> Edge {
        (self.number(tail), self.number(head), weight.into())
    }

    /// The node with the most outgoing edges.
    pub fn source(&self) -> u32 {
        self.number(self.drawn.source())
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.drawn.edges().map(|edge| self.edge(edge))
    }

    /// Insertions and deletions in turn, until the spare edges run out. No edge is edited twice.
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        self.drawn.updates(1 << 12).flatten().map(|edit| match edit {
            generate::Edit::Insert(tail, head, weight) => Edit::Insert(self.edge((tail, head, weight))),
            generate::Edit::Delete(tail, head) => Edit::Delete(self.number(tail), self.number(head)),
        })
    }
}
