//! Choosing a part of an affected area that is small enough to read.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, VecDeque};

use fixpoint_core::model::Links;
use fixpoint_core::{Direction, EdgeEdit, NodeId, Unread, View};

use super::area::Area;
use crate::field::Field;
use crate::report::node_of;
use crate::weighed::ends;

const MAX_NODES: usize = 30;
/// For the edited edges and for the others, each.
const MAX_EDGES: usize = 40;
/// How many nodes one edit's effects get before the other edits have had their turn.
const SHARE: usize = 5;

/// What is drawn.
pub(super) struct Excerpt {
    pub nodes: BTreeSet<NodeId>,
    pub edits: Vec<EdgeEdit>,
    /// Edges among the nodes that were not edited.
    pub edges: Vec<(NodeId, NodeId)>,
    /// How many more of those there are.
    pub hidden_edges: usize,
    /// The nodes with a variable that changed.
    pub changed: BTreeSet<NodeId>,
    /// The nodes with a variable that was taken back.
    pub taken_back: BTreeSet<NodeId>,
    /// The nodes with a variable at its start value, such as those that no path reaches.
    at_start: BTreeSet<NodeId>,
}

impl Excerpt {
    /// Takes everything if it fits, and otherwise some edits that had an effect, each with the nodes behind it.
    pub fn choose(area: &Area, graph: View<'_, Unread, Unread>, field: &Field<'_>) -> Self {
        let at_start = field.variables.all().filter(|&(_, value)| field.variables.is_start(value));
        let mut excerpt = Self {
            nodes: BTreeSet::new(),
            edits: Vec::new(),
            edges: Vec::new(),
            hidden_edges: 0,
            changed: area.changed.keys().copied().map(node_of).collect(),
            taken_back: area.taken_back.iter().copied().map(node_of).collect(),
            at_start: at_start.map(|(place, _)| node_of(place)).collect(),
        };
        let flow = match field.from {
            Links::Incoming => Direction::Outgoing,
            Links::Outgoing => Direction::Incoming,
            _ => Direction::All,
        };
        let edits = excerpt.ranked(&area.edges, flow);
        let (felt, idle) = edits.split_at(edits.partition_point(|edit| excerpt.impact(edit, flow) > 0));
        let mut links = BTreeSet::new();
        for share in [SHARE, MAX_NODES] {
            for edit in felt {
                if excerpt.nodes.len() < MAX_NODES && excerpt.add(&[edit.tail, edit.head]) {
                    links.insert((edit.tail, edit.head));
                    excerpt.spread(graph, edit, flow, share, &mut links);
                }
            }
        }
        idle.iter().for_each(|edit| _ = excerpt.add(&[edit.tail, edit.head]));
        let edited = area.nodes.iter().map(|edit| edit.node);
        let rest: Vec<_> = edited.chain(excerpt.changed.union(&excerpt.taken_back).copied()).collect();
        rest.into_iter().for_each(|node| _ = excerpt.add(&[node]));

        // The edges by which nodes were chosen come first, so that a cap leaves them connected.
        let nodes = &excerpt.nodes;
        excerpt.edits = edits
            .into_iter()
            .filter(|edit| nodes.contains(&edit.tail) && nodes.contains(&edit.head))
            .collect();
        excerpt.edits.sort_by_key(|edit| !links.contains(&(edit.tail, edit.head)));
        let pairs = nodes.iter().flat_map(|&tail| nodes.iter().map(move |&head| (tail, head)));
        excerpt.edges.extend(pairs.filter(|&(tail, head)| {
            let edited =
                area.edges.binary_search_by_key(&(tail, head), |edit| (edit.tail, edit.head)).is_ok();
            !edited && ends(graph.kind(), tail, head) == (tail, head) && graph.edge(tail, head).is_some()
        }));
        excerpt.edges.sort_by_key(|edge| !links.contains(edge));
        excerpt.hidden_edges = excerpt.edges.len().saturating_sub(MAX_EDGES);
        excerpt.edits.truncate(MAX_EDGES);
        excerpt.edges.truncate(MAX_EDGES);
        excerpt
    }

    /// 2 if a value changed at the node, 1 if one was only taken back, and otherwise 0.
    fn stir(&self, node: NodeId) -> u8 {
        if self.changed.contains(&node) { 2 } else { self.taken_back.contains(&node).into() }
    }

    /// Is above 0 if an end is affected, and higher the likelier it is that the edit is the cause: when only the end
    /// that reads across the edge is affected, and the other has something to offer.
    fn impact(&self, edit: &EdgeEdit, flow: Direction) -> u8 {
        let (tail, head) = (self.stir(edit.tail), self.stir(edit.head));
        let (read, reader) = match flow {
            Direction::Outgoing => (tail, head),
            Direction::Incoming => (head, tail),
            Direction::All => (tail.min(head), tail.max(head)),
        };
        let offers_nothing = flow == Direction::Outgoing && tail == 0 && self.at_start.contains(&edit.tail);
        if reader == 0 || offers_nothing { (read + reader).min(1) } else { 4 * reader - read }
    }

    /// The edits by falling impact. Among equals, insertions, removals and new weights take turns.
    fn ranked(&self, edits: &[EdgeEdit], flow: Direction) -> Vec<EdgeEdit> {
        let mut turns = HashMap::<_, usize>::new();
        let rank = |edit: &EdgeEdit| {
            let impact = self.impact(edit, flow);
            let turn = turns.entry((impact, edit.effect)).and_modify(|turn| *turn += 1).or_default();
            ((Reverse(impact), *turn), *edit)
        };
        let mut ranked: Vec<_> = edits.iter().map(rank).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, edit)| edit).collect()
    }

    /// Adds all of the nodes, or none if they do not fit.
    fn add(&mut self, nodes: &[NodeId]) -> bool {
        let fits =
            self.nodes.len() + nodes.iter().filter(|node| !self.nodes.contains(node)).count() <= MAX_NODES;
        if fits {
            self.nodes.extend(nodes);
        }
        fits
    }

    /// Adds up to `share` affected nodes that an edit's affected ends lead to, the nearest first.
    fn spread(
        &mut self,
        graph: View<'_, Unread, Unread>,
        edit: &EdgeEdit,
        flow: Direction,
        share: usize,
        links: &mut BTreeSet<(NodeId, NodeId)>,
    ) {
        let limit = MAX_NODES.min(self.nodes.len() + share);
        let mut seen: BTreeSet<_> =
            [edit.tail, edit.head].into_iter().filter(|&end| self.stir(end) > 0).collect();
        let mut pending: VecDeque<_> = seen.iter().copied().collect();
        while let Some(node) = pending.pop_front() {
            for (next, _) in graph.adjacent(node, flow) {
                if self.nodes.len() == limit {
                    return;
                }
                if self.stir(next) > 0 && seen.insert(next) {
                    if self.nodes.insert(next) {
                        links.extend([(node, next), (next, node)]);
                    }
                    pending.push_back(next);
                }
            }
        }
    }
}
