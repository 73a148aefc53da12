//! Depth-first search.
//!
//! A forest is a depth-first one exactly when no edge leads from a node into an interval that begins after its own
//! has ended. The scope function resets the subtree under each deleted tree edge. The step then resumes the
//! traversal at each tail of an edge that breaks the rule, with all later nodes counting as unvisited.

use fixpoint_core::step::{Interrupt, Scope, Step, Timeline};
use fixpoint_core::{Direction, Effect, Fixpoint, Kind, NodeId, Unread, View};
use serde::{Deserialize, Serialize};

use crate::flags::Flags;

/// A depth-first forest. `parent.step()` gives its [`Traversal`], with each node's interval.
///
/// From scratch, roots and neighbours are visited in ascending order. After an update the result is *a* depth-first
/// forest of the new graph, and need not be the one that a new run would find.
///
/// **Costs** O(m + n) from scratch. An update reads the subtree under a deleted tree edge, and whatever an inserted
/// edge newly reaches. Most cost nothing, and one on the trunk of a deep tree costs a new run.
#[derive(Debug, Fixpoint)]
pub struct Dfs {
    /// The node's parent, or `None` for a root.
    #[status(start = None, step = Traversal)]
    parent: Option<NodeId>,
}

/// The step of [`Dfs`]: the order in which the search enters and leaves each node.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Traversal {
    /// Holds [`entering`] and [`leaving`] of every node.
    tour: Timeline,
    /// The nodes of the visit in progress.
    #[serde(skip)]
    seen: Flags,
}

/// When the search enters and leaves a node. All nodes' numbers together are 0 to 2n - 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// When it enters.
    pub first: usize,
    /// When it leaves.
    pub last: usize,
}

fn entering(node: NodeId) -> usize {
    2 * node.index()
}

fn leaving(node: NodeId) -> usize {
    2 * node.index() + 1
}

/// Resuming costs several times as much as the same work from scratch, and may have far to go.
const RESUMPTION_COST: u64 = 8;
/// Looking up an edge costs about as much as scanning this many.
const LOOKUP_COST: usize = 32;

type Forest<'a, 'b> = &'a mut Scope<'b, Dfs, Option<NodeId>>;

impl Traversal {
    /// Every node with its interval, in ascending order of nodes. Numbering them takes linear time.
    pub fn intervals(&self) -> impl Iterator<Item = (NodeId, Interval)> + use<> {
        let mut intervals = Vec::new();
        for (time, event) in self.tour.iter().enumerate() {
            intervals.resize(intervals.len().max(event / 2 + 1), Interval::default());
            let interval = &mut intervals[event / 2];
            *(if event % 2 == 0 { &mut interval.first } else { &mut interval.last }) = time;
        }
        (0..).map(NodeId).zip(intervals).filter(|(_, interval)| interval.last > 0)
    }

    /// Whether `node` lies in the subtree of `ancestor`, itself included, in constant time.
    pub fn is_ancestor(&self, ancestor: impl Into<NodeId>, node: impl Into<NodeId>) -> bool {
        let (ancestor, at) = (ancestor.into(), self.tour.position(entering(node.into())));
        self.tour.position(entering(ancestor)) <= at && at < self.end(ancestor)
    }

    /// When the search leaves a node, or the end of time if it is not in the forest.
    fn end(&self, node: NodeId) -> u64 {
        self.tour.position(leaving(node))
    }

    /// Whether the search would have had to follow this edge.
    fn is_missed(&self, tail: NodeId, head: NodeId) -> bool {
        self.end(tail) < self.tour.position(entering(head))
    }

    /// For a hub that was taken back and is still in the tour: the next node to be left that has an edge to it, if
    /// that is near. No older edge leads to it from earlier, so this spares a scan of all its edges.
    fn next_tail(&self, graph: View<'_, Unread, Unread>, hub: NodeId, read: &mut u64) -> Option<NodeId> {
        let mut event = leaving(hub);
        for _ in 0..graph.degree(hub, Direction::Incoming) / LOOKUP_COST {
            (event, *read) = (self.tour.after(event)?, *read + 1);
            let tail = NodeId((event / 2) as u32);
            if event == leaving(tail) && graph.edge(tail, hub).is_some() {
                return Some(tail);
            }
        }
        None
    }

    /// The edges to resume at, earliest first. `near` has the [`next_tail`](Self::next_tail) of each node that was
    /// taken back.
    fn missed_edges(
        &self,
        scope: Forest<'_, '_>,
        near: &[Option<NodeId>],
    ) -> Result<Vec<(NodeId, NodeId)>, Interrupt> {
        let (graph, mut missed, mut read) = (scope.graph(), Vec::new(), scope.edges().len());
        for (head, near) in scope.taken_back().zip(near) {
            if let Some(tail) = near.filter(|&tail| self.tour.contains(leaving(tail))) {
                missed.push((tail, head));
                continue;
            }
            let tails = graph.adjacent(head, Direction::Incoming).map(|(tail, _)| tail);
            missed.extend(tails.min_by_key(|&tail| self.end(tail)).map(|tail| (tail, head)));
            read += graph.degree(head, Direction::Incoming);
        }
        for edit in scope.edges().iter().filter(|edit| edit.effect == Effect::Inserted) {
            missed.push((edit.tail, edit.head));
            if graph.kind() == Kind::Undirected {
                missed.push((edit.head, edit.tail));
            }
        }
        missed.retain(|&(tail, head)| self.is_missed(tail, head));
        missed.sort_unstable_by_key(|&(tail, head)| (self.end(tail), head));
        scope.count(0, read as u64)?;
        Ok(missed)
    }

    /// Goes on with the search just before it leaves `parent`, or after everything for `None`, from each of
    /// `children` that it has not entered by then. `spent` is the variables and edges of this update's visits.
    fn visit(
        &mut self,
        scope: Forest<'_, '_>,
        parent: Option<NodeId>,
        children: &[NodeId],
        spent: &mut (u64, u64),
    ) -> Result<(), Interrupt> {
        let (graph, now) = (scope.graph(), parent.map_or(u64::MAX - 1, |parent| self.end(parent)));
        let (mut events, mut stack) = (Vec::new(), Vec::new());
        // The node being scanned, how many runs of its edges have been begun, and the rest of the current one.
        let (mut node, mut begun, mut rest) = (parent, 0, children);
        loop {
            let is_unvisited =
                |&next: &NodeId| !self.seen.has(next) && self.tour.position(entering(next)) > now;
            if let Some(index) = rest.iter().position(is_unvisited) {
                let child = rest[index];
                self.seen.raise(child);
                scope.set(child, node);
                events.push(entering(child));
                stack.push((node, begun, &rest[index + 1..]));
                let degree = graph.degree(child, Direction::Outgoing) as u64;
                *spent = (spent.0 + 1, spent.1 + degree);
                scope.count(1, degree)?;
                scope.forecast(RESUMPTION_COST * spent.0, RESUMPTION_COST * spent.1)?;
                (node, begun) = (Some(child), 0);
            }
            let (Some(current), Some(&outer)) = (node, stack.last()) else { break };
            if let Some((ids, _)) = graph.runs(current, Direction::Outgoing).nth(begun as usize) {
                (begun, rest) = (begun + 1u32, ids);
            } else {
                events.push(leaving(current));
                stack.pop();
                (node, begun, rest) = outer;
            }
        }
        for &event in &events {
            self.seen.wipe(NodeId((event / 2) as u32));
            self.tour.remove(event);
        }
        let anchor = parent.map_or(self.tour.last(), |parent| self.tour.before(leaving(parent)));
        self.tour.insert_after(anchor, &events);
        Ok(())
    }
}

impl Step<Dfs, Option<NodeId>> for Traversal {
    fn anchor(parent: &Option<NodeId>) -> Option<NodeId> {
        *parent
    }

    fn rank(&self, node: NodeId) -> u64 {
        self.tour.position(entering(node))
    }

    fn resume(&mut self, scope: Forest<'_, '_>) -> Result<(), Interrupt> {
        let graph = scope.graph();
        self.seen.grow(graph.node_bound());
        let mut read = 0;
        let near: Vec<_> = scope.taken_back().map(|node| self.next_tail(graph, node, &mut read)).collect();
        scope.count(0, read)?;
        // A node that only looks different, such as a new source, keeps its place.
        let came_or_went = |&node: &NodeId| graph.contains(node) != self.tour.contains(entering(node));
        let nodes = scope.nodes().iter().copied().filter(came_or_went);
        let mut unvisited: Vec<_> = scope.taken_back().chain(nodes).collect();
        for &node in &unvisited {
            self.tour.remove(entering(node));
            self.tour.remove(leaving(node));
        }
        unvisited.retain(|&node| graph.contains(node));
        unvisited.sort_unstable();
        if scope.is_fresh() {
            unvisited.extend(graph.nodes());
        }

        let mut spent = (0, 0);
        for edges in self.missed_edges(scope, &near)?.chunk_by(|a, b| a.0 == b.0) {
            let heads: Vec<_> = edges.iter().map(|&(_, head)| head).collect();
            self.visit(scope, Some(edges[0].0), &heads, &mut spent)?;
        }
        self.visit(scope, None, &unvisited, &mut spent)
    }

    fn commit(&mut self) {
        self.tour.commit();
    }

    fn undo(&mut self) {
        self.tour.undo();
        self.seen = Flags::default();
    }
}
