//! Finding the line of a batch that the engine's refusal is due to.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

use fixpoint_core::{Batch, Direction, Error, Graph, NodeId, Place, Unread, View};
use fixpoint_io::Update;

use crate::data::{EdgeData, NodeData};
use crate::register::Updates;
use crate::weighed::{Weighed, ends};

type Edge = (NodeId, NodeId);

/// The line that is most likely at fault, or else the batch's first. The graph is as it was before the batch.
pub(crate) fn blame<N: NodeData, E: EdgeData>(
    graph: &mut Graph<N, E>,
    (updates, edits): (&Updates, &Batch<N, E>),
    sources: &[NodeId],
    error: &Error,
) -> Option<u64> {
    let mut path = None;
    if let Error::Unbounded { cycle, .. } = error
        && let Ok(applied) = graph.apply(edits)
    {
        path = approach(graph.shape(), sources, cycle);
        graph.undo(applied).expect("it is the last batch");
    }
    Refusal { graph, updates, path }.blame(error)
}

struct Refusal<'a> {
    graph: &'a dyn Weighed,
    updates: &'a Updates,
    /// For a negative cycle: a path to it from a source, after the batch.
    path: Option<Vec<Edge>>,
}

impl Refusal<'_> {
    fn blame(&self, error: &Error) -> Option<u64> {
        let line = match error {
            Error::Value { place: Place::Node(node) | Place::Pair(_, node), .. } => {
                self.last_insertion(|(tail, head)| [tail, head].contains(node))
            }
            Error::Cycle { cycle, .. } => self.completion(&round(cycle), |_| true),
            Error::Unbounded { cycle, .. } => self.negative_cycle(cycle),
            Error::TooLarge { .. } => self.newest_node(),
            _ => None,
        };
        line.or(self.updates.first().map(|&(line, _)| line))
    }

    /// The line that closed the cycle or made it negative. If it was there before, the one that led a source to it.
    fn negative_cycle(&self, cycle: &[NodeId]) -> Option<u64> {
        let (edges, kind) = (round(cycle), self.graph.shape().kind());
        let line = self.completion(&edges, |length| length < 0.0);
        // Rounding can hide that the cycle is negative from a sum in another order.
        line.or_else(|| self.completion(self.path.as_ref()?, |_| true)).or_else(|| {
            let edges: HashSet<_> = edges.iter().map(|&(tail, head)| ends(kind, tail, head)).collect();
            self.last_insertion(|(tail, head)| edges.contains(&ends(kind, tail, head)))
        })
    }

    /// The line from which on all of `edges` are there with a total weight that `is_bad`, unless that held all along.
    fn completion(&self, edges: &[Edge], is_bad: fn(f64) -> bool) -> Option<u64> {
        let graph = self.graph.shape();
        let (mut tally, mut at_node) = (Tally::default(), HashMap::<_, Vec<_>>::new());
        let edges: Vec<_> = edges.iter().map(|&(tail, head)| ends(graph.kind(), tail, head)).collect();
        for &edge @ (tail, head) in &edges {
            tally.set(edge, graph.edge(tail, head).map(|_| self.graph.weight(tail, head).unwrap_or(1.0)));
            [tail, head].into_iter().for_each(|end| at_node.entry(end).or_default().push(edge));
        }
        let wanted: HashSet<_> = edges.into_iter().collect();
        let holds = |tally: &Tally| tally.weights.len() == wanted.len() && is_bad(tally.total);
        let mut since = None;
        for &(line, ref update) in self.updates {
            let held = holds(&tally);
            let mut set = |(tail, head), weight: Option<f64>| {
                let edge = ends(graph.kind(), tail, head);
                if wanted.contains(&edge) {
                    tally.set(edge, weight);
                }
            };
            match *update {
                Update::InsertEdge(tail, head, weight) => set((tail, head), Some(weight)),
                Update::RemoveEdge(tail, head) => set((tail, head), None),
                Update::RemoveNode(node) => {
                    at_node.get(&node).into_iter().flatten().for_each(|&edge| set(edge, None))
                }
                _ => {}
            }
            since = if held { since } else { Some(line) }.filter(|_| holds(&tally));
        }
        since
    }

    fn last_insertion(&self, matches: impl Fn(Edge) -> bool) -> Option<u64> {
        let at_fault = |update: &Update<f64>| matches!(*update, Update::InsertEdge(tail, head, _) if matches((tail, head)));
        self.updates.iter().rfind(|(_, update)| at_fault(update)).map(|&(line, _)| line)
    }

    /// The line that brings the last of the batch's new nodes.
    fn newest_node(&self) -> Option<u64> {
        let nodes = self.updates.iter().rev().filter_map(|&(line, ref update)| match *update {
            Update::InsertEdge(tail, head, _) => Some((line, tail.max(head))),
            Update::InsertNode(node) | Update::Label(node, _) => Some((line, node)),
            _ => None,
        });
        nodes.max_by_key(|&(_, node)| node).map(|(line, _)| line)
    }
}

/// Some edges with their weights, and the sum of those.
#[derive(Default)]
struct Tally {
    weights: HashMap<Edge, f64>,
    total: f64,
}

impl Tally {
    fn set(&mut self, edge: Edge, new: Option<f64>) {
        let old = match new {
            Some(new) => self.weights.insert(edge, new),
            None => self.weights.remove(&edge),
        };
        self.total += new.unwrap_or(0.0) - old.unwrap_or(0.0);
    }
}

/// A cycle's edges.
fn round(cycle: &[NodeId]) -> Vec<Edge> {
    cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)).collect()
}

/// The edges of a path from a source to the cycle.
fn approach(graph: View<'_, Unread, Unread>, sources: &[NodeId], cycle: &[NodeId]) -> Option<Vec<Edge>> {
    let mut next: HashMap<_, _> = cycle.iter().map(|&node| (node, None)).collect();
    let mut pending: VecDeque<_> = cycle.iter().copied().collect();
    while let Some(node) = pending.pop_front() {
        if sources.contains(&node) {
            let step = |tail| Some((tail, next[&tail]?));
            return Some(std::iter::successors(step(node), |&(_, head)| step(head)).collect());
        }
        for (tail, _) in graph.adjacent(node, Direction::Incoming) {
            if let Entry::Vacant(entry) = next.entry(tail) {
                entry.insert(Some(node));
                pending.push_back(tail);
            }
        }
    }
    None
}
