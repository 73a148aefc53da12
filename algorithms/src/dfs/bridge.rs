//! Finding the edges with which to mend a straight spine.

use fixpoint_core::step::Timeline;
use fixpoint_core::{Direction, NodeId, Unread, View};

use super::spine::Spine;
use super::tour::LOOKUP_COST;
use crate::flags::Flags;

/// A set of nodes that remembers the order in which they came.
#[derive(Clone, Debug, Default)]
struct Nodes {
    flags: Flags,
    members: Vec<NodeId>,
}

impl Nodes {
    #[inline]
    fn insert(&mut self, node: NodeId) {
        self.flags.raise(node);
        self.members.push(node);
    }

    /// Empties it, and makes room for nodes below `bound`.
    fn reset(&mut self, bound: usize) {
        self.members.drain(..).for_each(|node| self.flags.wipe(node));
        self.flags.grow(bound);
    }
}

/// The two sets that each search grows in turn, until an edge joins them.
#[derive(Clone, Debug, Default)]
pub(super) struct Ends([Nodes; 2]);

/// What the searches look at.
pub(super) struct Site<'a> {
    pub graph: View<'a, Unread, Unread>,
    pub tour: &'a Timeline,
    pub spine: Spine,
    pub edges_read: &'a mut u64,
}

impl Site<'_> {
    /// The first of `others` that lies across an edge of `node` in this direction.
    fn first_beside(&mut self, node: NodeId, direction: Direction, others: &Nodes) -> Option<NodeId> {
        let (graph, degree) = (self.graph, self.graph.degree(node, direction));
        if degree <= LOOKUP_COST * others.members.len() {
            *self.edges_read += degree as u64;
            graph.runs(node, direction).find(|(ids, _)| ids.iter().any(|&id| others.flags.has(id)))?;
        }
        *self.edges_read += others.members.len() as u64;
        let edge = |other| {
            if direction == Direction::Outgoing { graph.edge(node, other) } else { graph.edge(other, node) }
        };
        others.members.iter().copied().find(|&other| edge(other).is_some())
    }
}

impl Ends {
    /// For a node that may have lost the edge from its parent: the tail and the head of an edge from above it to it or
    /// below, which skips few nodes. Without a tail, the head is to be the root; without a head, the tail is to be the tip.
    pub fn bridge(&mut self, mut site: Site<'_>, cut: NodeId) -> (Option<NodeId>, Option<NodeId>) {
        self.0.iter_mut().for_each(|nodes| nodes.reset(site.graph.node_bound()));
        let ([upper, lower], parent) = (&mut self.0, site.spine.above(site.tour, cut));
        let (mut up, mut down) = (parent, cut);
        loop {
            lower.insert(down);
            let Some(tail) = up else { return (None, Some(cut)) };
            if let Some(head) = site.first_beside(tail, Direction::Outgoing, lower) {
                return (up, Some(head));
            }
            upper.insert(tail);
            let Some(head) = site.spine.below(site.tour, down) else { return (parent, None) };
            if let Some(tail) = site.first_beside(head, Direction::Incoming, upper) {
                return (Some(tail), Some(head));
            }
            (up, down) = (site.spine.above(site.tour, tail), head);
        }
    }

    /// For a path that is not in the tour: a node of the spine such that a long stretch of the path fits between it and
    /// its parent.
    pub fn gap(&mut self, site: Site<'_>, path: &[NodeId]) -> Option<NodeId> {
        self.0.iter_mut().for_each(|nodes| nodes.reset(site.graph.node_bound()));
        // The nodes that the path's end leads to, and those whose parents lead to its beginning.
        let [heads, children] = &mut self.0;
        for (&early, &late) in path.iter().zip(path.iter().rev()).take(path.len().div_ceil(2)) {
            for (ids, _) in site.graph.runs(late, Direction::Outgoing) {
                *site.edges_read += ids.len() as u64;
                for &head in ids {
                    if children.flags.has(head) {
                        return Some(head);
                    }
                    heads.insert(head);
                }
            }
            for (ids, _) in site.graph.runs(early, Direction::Incoming) {
                *site.edges_read += ids.len() as u64;
                for child in ids.iter().filter_map(|&tail| site.spine.below(site.tour, tail)) {
                    if heads.flags.has(child) {
                        return Some(child);
                    }
                    children.insert(child);
                }
            }
        }
        None
    }
}
