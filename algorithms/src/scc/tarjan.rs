//! Dividing a set of nodes into components, by the depth-first search of Tarjan (1972).

use std::cmp::Reverse;

use fixpoint_core::lattice::Value;
use fixpoint_core::step::Interrupt;
use fixpoint_core::{Direction, Fixpoint, NodeId};

use super::forest::Repair;

/// The number of a node that the search has yet to enter.
const UNSEEN: u32 = u32::MAX;

/// A node that the search is in.
struct Visit<'a> {
    node: NodeId,
    /// The least number that it is known to reach.
    least: u32,
    /// How many runs of its edges have been begun, and the rest of the current one.
    begun: u32,
    rest: &'a [NodeId],
}

impl<A: Fixpoint, V: Value> Repair<'_, '_, A, V> {
    /// Makes the components that these nodes form among themselves, and returns their roots in topological order.
    pub fn divide(&mut self, nodes: &[NodeId]) -> Result<Vec<usize>, Interrupt> {
        nodes.iter().for_each(|node| self.marks.numbers[node.index()] = UNSEEN);
        let (graph, mut roots, mut open, mut visits) = (self.graph, Vec::new(), Vec::new(), Vec::new());
        // The outermost visit is to no node, and has an edge to each.
        let mut visit = Visit { node: NodeId(0), least: 0, begun: 0, rest: nodes };
        loop {
            if let Some((&next, rest)) = visit.rest.split_first() {
                visit.rest = rest;
                let number = &mut self.marks.numbers[next.index()];
                if *number == UNSEEN {
                    open.push(next);
                    *number = open.len() as u32;
                    let inner = Visit { node: next, least: *number, begun: 0, rest: &[] };
                    visits.push(std::mem::replace(&mut visit, inner));
                    self.spend(1, graph.degree(next, Direction::Outgoing))?;
                } else {
                    // A node of number 0 is in a finished component, or in none of ours.
                    visit.least = visit.least.wrapping_sub(1).min(number.wrapping_sub(1)).wrapping_add(1);
                }
                continue;
            }
            if visits.is_empty() {
                break;
            }
            if let Some((ids, _)) = graph.runs(visit.node, Direction::Outgoing).nth(visit.begun as usize) {
                (visit.begun, visit.rest) = (visit.begun + 1, ids);
                continue;
            }
            let Visit { node, least, .. } =
                std::mem::replace(&mut visit, visits.pop().expect("it is not empty"));
            if least == self.marks.numbers[node.index()] {
                roots.push(self.gather(&mut open[least as usize - 1..])?.index());
                open.truncate(least as usize - 1);
            } else {
                visit.least = visit.least.min(least);
            }
        }
        roots.reverse();
        Ok(roots)
    }

    /// Makes one component of these nodes, and returns its root: the one that is least likely to be cut off.
    fn gather(&mut self, nodes: &mut [NodeId]) -> Result<NodeId, Interrupt> {
        nodes.iter().for_each(|node| self.marks.numbers[node.index()] = 0);
        let ties = |&index: &usize| {
            let degree = |direction| self.graph.degree(nodes[index], direction);
            (degree(Direction::Incoming).min(degree(Direction::Outgoing)), Reverse(nodes[index]))
        };
        nodes.swap(0, (0..nodes.len()).max_by_key(ties).unwrap_or(0));
        self.found(nodes[0]);
        self.enlarge(nodes[0], &nodes[1..])?;
        Ok(nodes[0])
    }
}
