//! The analysis of the `points_to` example, and the graph that a set of facts stands for.

use std::collections::BTreeMap;

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Batch, Edge, Fixpoint, NodeId};

use super::facts::{EXTERNAL, Fact};

/// How many facts copy along an edge, load through its tail, and store through its tail.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Uses([i32; 3]);

const COPY: usize = 0;
const LOAD: usize = 1;
const STORE: usize = 2;

#[derive(Fixpoint)]
#[fixpoint(node = BitSet, edge = Uses)]
pub struct PointsTo {
    #[status(start = BitSet::new(), rises, seed = |node| node.data().clone(), links = through_pointer)]
    #[status(along = |targets, edge| if edge.data().0[COPY] > 0 { targets.clone() } else { BitSet::new() })]
    targets: BitSet,
}

fn through_pointer(targets: &BitSet, edge: Edge<PointsTo>) -> Vec<(NodeId, NodeId)> {
    let (other, Uses(uses)) = (edge.to().id(), edge.data());
    let targets =
        |kind| targets.iter().take_while(move |_| uses[kind] > 0).map(|target| NodeId(target as u32));
    targets(LOAD).map(|target| (target, other)).chain(targets(STORE).map(|target| (other, target))).collect()
}

/// Counts the facts behind each edge and each address.
pub struct Translation {
    /// For each argument of a call, the node that gathers all that it reaches.
    reaches: BTreeMap<u32, u32>,
    first_free: u32,
    edges: BTreeMap<(u32, u32), Uses>,
    addresses: BTreeMap<(u32, u32), i32>,
}

impl Translation {
    /// It makes nodes of its own from `first_free` on.
    pub fn new(first_free: u32) -> Self {
        let (reaches, edges, addresses) = Default::default();
        Self { reaches, first_free, edges, addresses }
    }

    /// Adds to a batch the edits by which a fact comes to hold, or ceases to.
    pub fn set(&mut self, batch: &mut Batch<BitSet, Uses>, fact: Fact, holds: bool) {
        let step = if holds { 1 } else { -1 };
        let (edges, addresses) = match fact {
            Fact::Address { variable, object } => (vec![], vec![(variable, object)]),
            Fact::Copy { from, to } => (vec![(from, to, COPY)], vec![]),
            Fact::Load { to, pointer } => (vec![(pointer, to, LOAD)], vec![]),
            Fact::Store { from, pointer } => (vec![(pointer, from, STORE)], vec![]),
            Fact::Call { argument, result } => {
                let next = self.first_free + self.reaches.len() as u32;
                let all = *self.reaches.entry(argument).or_insert(next);
                (
                    vec![(argument, all, COPY), (all, all, LOAD), (all, result, COPY)],
                    vec![(result, EXTERNAL), (EXTERNAL, EXTERNAL)],
                )
            }
        };
        for (tail, head, kind) in edges {
            let uses = self.edges.entry((tail, head)).or_default();
            uses.0[kind] += step;
            match Uses(uses.0.map(|count| count.min(1))) {
                Uses([0, 0, 0]) => batch.remove_edge(tail, head),
                uses => batch.insert_edge(tail, head, uses),
            };
        }
        for (node, object) in addresses {
            let count = self.addresses.entry((node, object)).or_default();
            *count += step;
            if *count == i32::from(holds) {
                let all = self.addresses.range((node, 0)..=(node, u32::MAX)).filter(|(_, count)| **count > 0);
                batch.set_node(node, all.map(|(&(_, object), _)| object as usize).collect());
            }
        }
    }
}
