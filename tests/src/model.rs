//! A graph that is too plain to be wrong.

use std::collections::BTreeMap;

use fixpoint_core::{Batch, Builder, Data, Graph, Kind};

/// The data of a node.
pub type Label = u8;

/// One line of a batch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit<E> {
    /// Inserts an edge, or replaces its data.
    Insert(u32, u32, E),
    /// Removes an edge.
    Remove(u32, u32),
    /// Adds a node unless it is there.
    InsertNode(u32),
    /// Labels a node, adding it if it is absent.
    SetNode(u32, Label),
    /// Removes a node with its edges.
    RemoveNode(u32),
}

/// The batch of these lines.
pub fn batch<E: Copy>(edits: &[Edit<E>]) -> Batch<Label, E> {
    let mut batch = Batch::new();
    for &edit in edits {
        match edit {
            Edit::Insert(tail, head, data) => batch.insert_edge(tail, head, data),
            Edit::Remove(tail, head) => batch.remove_edge(tail, head),
            Edit::InsertNode(node) => batch.insert_node(node),
            Edit::SetNode(node, label) => batch.set_node(node, label),
            Edit::RemoveNode(node) => batch.remove_node(node),
        };
    }
    batch
}

/// A graph in two maps, edited one line at a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Model<E> {
    /// Whether edges have a direction.
    pub kind: Kind,
    /// Each node's label.
    pub nodes: BTreeMap<u32, Label>,
    /// Each edge's data. An undirected edge is listed with its smaller end first.
    pub edges: BTreeMap<(u32, u32), E>,
}

impl<E: Data + Copy> Model<E> {
    /// The model of these edges, with label 0 on each of their ends.
    pub fn new(kind: Kind, edges: impl IntoIterator<Item = (u32, u32, E)>) -> Self {
        let edges: BTreeMap<_, _> =
            edges.into_iter().map(|(tail, head, data)| (key(kind, tail, head), data)).collect();
        let tails = edges.keys().map(|&(tail, _)| (tail, 0));
        Self { kind, nodes: tails.chain(edges.keys().map(|&(_, head)| (head, 0))).collect(), edges }
    }

    /// Carries out one line.
    pub fn edit(&mut self, edit: Edit<E>) {
        match edit {
            Edit::Insert(tail, head, data) => {
                self.edit(Edit::InsertNode(tail));
                self.edit(Edit::InsertNode(head));
                self.edges.insert(key(self.kind, tail, head), data);
            }
            Edit::Remove(tail, head) => drop(self.edges.remove(&key(self.kind, tail, head))),
            Edit::InsertNode(node) => drop(self.nodes.entry(node).or_default()),
            Edit::SetNode(node, label) => drop(self.nodes.insert(node, label)),
            Edit::RemoveNode(node) => {
                self.nodes.remove(&node);
                self.edges.retain(|&(tail, head), _| tail != node && head != node);
            }
        }
    }

    /// One more than the largest node.
    pub fn bound(&self) -> usize {
        self.nodes.last_key_value().map_or(0, |(&node, _)| node as usize + 1)
    }

    /// The data of the edge that leads from `tail` to `head`.
    pub fn edge(&self, tail: u32, head: u32) -> Option<E> {
        self.edges.get(&key(self.kind, tail, head)).copied()
    }

    /// Every way to cross an edge, ascending by tail and head. An undirected edge gives two.
    pub fn arcs(&self) -> Vec<(usize, usize, E)> {
        let mut arcs = Vec::new();
        for (&(tail, head), &data) in &self.edges {
            arcs.push((tail as usize, head as usize, data));
            if self.kind == Kind::Undirected && tail != head {
                arcs.push((head as usize, tail as usize, data));
            }
        }
        arcs.sort_by_key(|&(tail, head, _)| (tail, head));
        arcs
    }

    /// The same graph in the real store.
    pub fn graph(&self) -> Graph<Label, E> {
        let mut builder = Builder::new(self.kind);
        for (&node, &label) in &self.nodes {
            builder.set_node(node, label);
        }
        for (&(tail, head), &data) in &self.edges {
            builder.insert_edge(tail, head, data);
        }
        builder.build().expect("the nodes are numbered from 0")
    }

    /// Whether the real store holds this graph.
    pub fn is_stored_in(&self, graph: &Graph<Label, E>) -> bool {
        let view = graph.view();
        let nodes = view.nodes().map(|node| (node.0, view.node(node)));
        let edges = view.edges().map(|(tail, head, data)| ((tail.0, head.0), data));
        nodes.eq(self.nodes.iter().map(|(&node, label)| (node, Some(label))))
            && edges.eq(self.edges.iter().map(|(&ends, data)| (ends, data)))
    }
}

fn key(kind: Kind, tail: u32, head: u32) -> (u32, u32) {
    if kind == Kind::Undirected && head < tail { (head, tail) } else { (tail, head) }
}
