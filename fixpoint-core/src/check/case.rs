//! A graph and a stream of edits to it: making one up, and putting it into words.

use std::collections::BTreeSet;
use std::fmt::Debug;

use fastrand::Rng;

use super::sample::{suffix, unit};
use crate::Kind;

/// The number of steps after the first graph.
const STEPS: usize = 5;

/// Data is given as an index into the samples.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    InsertEdge(u32, u32, usize),
    RemoveEdge(u32, u32),
    SetNode(u32, usize),
    RemoveNode(u32),
}

#[derive(Clone, PartialEq)]
pub(super) enum Step {
    Batch(Vec<Edit>),
    Sources(BTreeSet<u32>),
}

/// The first step is a batch that builds the graph.
#[derive(Clone, PartialEq)]
pub(super) struct Case {
    pub sources: BTreeSet<u32>,
    pub steps: Vec<Step>,
}

/// Makes up one case.
pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    /// The nodes in use, in an order that edges follow if the case is `acyclic`.
    nodes: Vec<u32>,
    /// Whether cycles are rare, so that an algorithm that refuses them gets graphs of some size too.
    acyclic: bool,
    node_samples: usize,
    /// The edge samples in use. Some cases use few, for ties and to steer clear of any that are refused.
    edge_samples: Vec<usize>,
    inserted: Vec<(u32, u32)>,
}

impl<'a> Generator<'a> {
    /// Nodes are numbered below `size`.
    pub fn new(rng: &'a mut Rng, size: u32, node_samples: usize, edge_samples: usize) -> Self {
        let mut nodes: Vec<_> = (0..rng.u32(2..=size)).collect();
        rng.shuffle(&mut nodes);
        let mut samples: Vec<_> = (0..edge_samples).collect();
        rng.shuffle(&mut samples);
        if rng.bool() {
            samples.truncate(rng.usize(1..=edge_samples));
        }
        Self { acyclic: rng.bool(), rng, nodes, node_samples, edge_samples: samples, inserted: Vec::new() }
    }

    pub fn case(mut self) -> Case {
        let mut graph = Vec::new();
        for node in self.nodes.clone() {
            if self.rng.u8(..8) > 0 {
                graph.push(Edit::SetNode(node, self.rng.usize(..self.node_samples)));
            }
        }
        graph.extend((0..self.rng.usize(1..=2 * self.nodes.len())).map(|_| self.insertion()));
        let mut steps = vec![Step::Batch(graph)];
        steps.extend((0..STEPS).map(|_| match self.rng.u8(..8) {
            0 => Step::Sources(self.sources()),
            _ => Step::Batch((0..self.rng.u8(1..=4)).map(|_| self.edit()).collect()),
        }));
        Case { sources: self.sources(), steps }
    }

    fn node(&mut self) -> u32 {
        self.nodes[self.rng.usize(..self.nodes.len())]
    }

    fn sources(&mut self) -> BTreeSet<u32> {
        match self.rng.u8(..3) {
            0 => (0..self.rng.u8(..4)).map(|_| self.node()).collect(),
            1 => [self.node()].into(),
            _ => [self.nodes[0]].into(),
        }
    }

    fn edge_data(&mut self) -> usize {
        self.edge_samples[self.rng.usize(..self.edge_samples.len())]
    }

    fn insertion(&mut self) -> Edit {
        let ends = if self.rng.u8(..20) < if self.acyclic { 19 } else { 8 } {
            let head = self.rng.usize(1..self.nodes.len());
            (self.nodes[self.rng.usize(..head)], self.nodes[head])
        } else {
            (self.node(), self.node())
        };
        self.inserted.push(ends);
        Edit::InsertEdge(ends.0, ends.1, self.edge_data())
    }

    fn edit(&mut self) -> Edit {
        let (tail, head) = self.inserted[self.rng.usize(..self.inserted.len())];
        match self.rng.u8(..16) {
            0..5 => self.insertion(),
            5..10 => Edit::RemoveEdge(tail, head),
            10..12 => Edit::InsertEdge(tail, head, self.edge_data()),
            12..15 => Edit::SetNode(self.node(), self.rng.usize(..self.node_samples)),
            _ => Edit::RemoveNode(self.node()),
        }
    }
}

impl Case {
    /// One more than the largest node that it names.
    pub fn node_bound(&self) -> u32 {
        let largest = |edit: &Edit| match *edit {
            Edit::InsertEdge(tail, head, _) | Edit::RemoveEdge(tail, head) => tail.max(head),
            Edit::SetNode(node, _) | Edit::RemoveNode(node) => node,
        };
        let in_steps = self.steps.iter().filter_map(|step| match step {
            Step::Batch(edits) => edits.iter().map(largest).max(),
            Step::Sources(sources) => sources.last().copied(),
        });
        in_steps.chain(self.sources.last().copied()).max().map_or(0, |node| node + 1)
    }

    pub fn edge_count(&self) -> usize {
        let batches = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Batch(edits) = step { Some(edits) } else { None });
        batches.flatten().filter(|edit| matches!(edit, Edit::InsertEdge(..))).count()
    }

    pub fn describe<N: Debug + 'static, E: Debug + 'static>(
        &self,
        kind: Kind,
        nodes: &[N],
        edges: &[E],
    ) -> String {
        let (name, link) = if kind == Kind::Directed { ("directed", "->") } else { ("undirected", "--") };
        let mut lines = vec![match Vec::from_iter(&self.sources)[..] {
            [] => format!("On this {name} graph:"),
            [source] => format!("On this {name} graph, from source {source}:"),
            ref sources => format!("On this {name} graph, from sources {sources:?}:"),
        }];
        for (index, step) in self.steps.iter().enumerate() {
            let edits = match step {
                Step::Batch(edits) => edits,
                Step::Sources(sources) => {
                    lines.push(format!("after the sources change to {:?}", Vec::from_iter(sources)));
                    continue;
                }
            };
            let (insert, set) = if index == 0 { ("", "") } else { ("insert ", "set ") };
            if index > 0 {
                lines.push("after this batch:".to_owned());
            } else if edits.is_empty() {
                lines.push("    (no nodes)".to_owned());
            }
            lines.extend(edits.iter().map(|&edit| match edit {
                Edit::InsertEdge(tail, head, data) => {
                    format!("    {insert}edge {tail} {link} {head}{}", suffix(&edges[data]))
                }
                Edit::RemoveEdge(tail, head) => format!("    remove edge {tail} {link} {head}"),
                Edit::SetNode(node, _) if unit::<N>().is_some() => format!("    {insert}node {node}"),
                Edit::SetNode(node, data) => format!("    {set}node {node}{}", suffix(&nodes[data])),
                Edit::RemoveNode(node) => format!("    remove node {node}"),
            }));
        }
        if unit::<N>().is_none() && self.edge_count() > 0 {
            lines.push(format!("(A node whose data is not given has {:?}.)", nodes[0]));
        }
        lines.join("\n") + "\n"
    }
}
