//! The traversal, from scratch or resumed at the edges that it has missed.

use fixpoint_core::step::{Interrupt, Scope, Timeline};
use fixpoint_core::{Direction, Kind, NodeId, Unread, View};

use super::Dfs;
use super::bridge::Ends;
use super::spine::Spine;
use super::tour::{Tour, entering, leaving, node_of};
use crate::flags::Flags;

/// Resuming costs several times as much as the same work from scratch, and may have far to go.
pub(super) const RESUMPTION_COST: u64 = 8;
/// The same beside a straight spine, where it cannot go far, and starting over would mean straightening again.
const SIDE_COST: u64 = 2;
/// A longer path is worth moving into the spine.
const LONG: usize = 128;
/// With fewer arcs for each node, as among streets, a cut has no bridge nearby, and no spine is kept.
const SPARSE: usize = 3;

/// Memory that is kept from one update to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    /// The nodes of the visit in progress, and its events.
    seen: Flags,
    events: Vec<usize>,
    pub ends: Ends,
}

pub(super) struct Search<'a, 'b> {
    pub scope: &'a mut Scope<'b, Dfs, Option<NodeId>>,
    pub graph: View<'b, Unread, Unread>,
    pub tour: &'a mut Timeline,
    pub spine: &'a mut Spine,
    pub scratch: &'a mut Scratch,
    /// The nodes that are out of the tour, each with the first tail of its edges to be left, if that is known.
    pub loose: Vec<(NodeId, Option<NodeId>)>,
    /// Edges that the search may have to follow.
    pub doubtful: Vec<(NodeId, NodeId)>,
    /// The nodes and edges that visits have taken, while starting over is an option.
    pub spent: Option<(u64, u64)>,
    /// Whether a visit has met the spine before the search walks it.
    pub is_bent: bool,
    /// The first and the last node of each long path that a visit has made.
    pub long_paths: Vec<(NodeId, NodeId)>,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        scope: &'a mut Scope<'b, Dfs, Option<NodeId>>,
        tour: &'a mut Timeline,
        spine: &'a mut Spine,
        scratch: &'a mut Scratch,
    ) -> Self {
        let (graph, (loose, doubtful, long_paths)) = (scope.graph(), Default::default());
        scratch.seen.grow(graph.node_bound());
        Self {
            scope,
            graph,
            tour,
            spine,
            scratch,
            loose,
            doubtful,
            spent: Some((0, 0)),
            is_bent: false,
            long_paths,
        }
    }

    /// The run from scratch.
    pub fn all(mut self) -> Result<(), Interrupt> {
        self.visit(None, &Vec::from_iter(self.graph.nodes()))?;
        let (graph, events) = (self.graph, std::mem::take(&mut self.scratch.events));
        let arcs = graph.edge_count() * if graph.kind() == Kind::Directed { 1 } else { 2 };
        if arcs >= SPARSE * graph.node_count() {
            *self.spine = Spine::find(events.into_iter());
        }
        Ok(())
    }

    /// Resumes the search at each edge that it has missed, earliest first. Nodes that remain loose become roots.
    pub fn attach_loose(&mut self) -> Result<(), Interrupt> {
        let (graph, tour, mut roots, mut edges_read) = (self.graph, &*self.tour, Vec::new(), 0);
        for (head, known) in self.loose.drain(..).filter(|&(node, _)| graph.contains(node)) {
            let tail = known.filter(|&tail| tour.has(tail)).or_else(|| {
                edges_read += graph.degree(head, Direction::Incoming) as u64;
                graph
                    .adjacent(head, Direction::Incoming)
                    .map(|(tail, _)| tail)
                    .min_by_key(|&tail| tour.end(tail))
            });
            self.doubtful.extend(tail.map(|tail| (tail, head)));
            roots.push(head);
        }
        self.scope.count(0, edges_read)?;
        let missed = self.doubtful.drain(..).filter(|&(tail, head)| tour.is_missed(tail, head));
        let mut missed: Vec<_> = missed.map(|(tail, head)| (tour.end(tail), tail, head)).collect();
        missed.sort_unstable();
        let mut heads = Vec::new();
        for edges in missed.chunk_by(|a, b| a.0 == b.0) {
            heads.clear();
            heads.extend(edges.iter().map(|&(.., head)| head));
            self.visit(Some(edges[0].1), &heads)?;
        }
        roots.retain(|&node| !self.tour.has(node));
        roots.sort_unstable();
        self.visit(None, &roots)
    }

    /// Counts work, and gives up if that at `weight` times its cost is dearer than starting over.
    #[inline]
    pub fn spend(&mut self, nodes: u64, edges: u64, weight: u64) -> Result<(), Interrupt> {
        self.scope.count(nodes, edges)?;
        let Some(spent) = &mut self.spent else { return Ok(()) };
        *spent = (spent.0 + weight * nodes, spent.1 + weight * edges);
        self.scope.forecast(spent.0, spent.1)
    }

    /// Goes on with the search just before it leaves `parent`, or after everything for `None`, from each of
    /// `children` that it has not entered by then.
    fn visit(&mut self, parent: Option<NodeId>, children: &[NodeId]) -> Result<(), Interrupt> {
        let (graph, now) = (self.graph, parent.map_or(u64::MAX - 1, |parent| self.tour.end(parent)));
        let (mut events, mut stack) = (std::mem::take(&mut self.scratch.events), Vec::new());
        events.clear();
        // The node being scanned, how many runs of its edges have been begun, and the rest of the current one.
        let (mut node, mut begun, mut rest) = (parent, 0, children);
        let weight = if self.spine.is_straight { SIDE_COST } else { RESUMPTION_COST };
        let (mut top, mut deepest) = (None, (LONG, None));
        loop {
            let (seen, tour) = (&self.scratch.seen, &*self.tour);
            if let Some(index) = rest.iter().position(|&next| !seen.has(next) && tour.start(next) > now) {
                let child = rest[index];
                rest = &rest[index + 1..];
                if self.spine.contains(tour, child) {
                    self.is_bent = true;
                    continue;
                }
                self.scratch.seen.raise(child);
                if *self.scope.get(child) != node {
                    self.scope.set(child, node);
                }
                events.push(entering(child));
                stack.push((node, begun, rest));
                top = top.or(Some(child));
                if stack.len() > deepest.0 {
                    deepest = (stack.len(), Some(child));
                }
                self.spend(1, graph.degree(child, Direction::Outgoing) as u64, weight)?;
                (node, begun) = (Some(child), 0);
            }
            let (Some(current), Some(&outer)) = (node, stack.last()) else { break };
            if let Some((ids, _)) = graph.runs(current, Direction::Outgoing).nth(begun as usize) {
                (begun, rest) = (begun + 1u32, ids);
            } else {
                events.push(leaving(current));
                stack.pop();
                (node, begun, rest) = outer;
                if stack.is_empty() {
                    self.long_paths.extend(top.take().zip(std::mem::replace(&mut deepest, (LONG, None)).1));
                }
            }
        }
        for &event in &events {
            self.scratch.seen.wipe(node_of(event));
            self.tour.remove(event);
        }
        let anchor = parent.map_or(self.tour.last(), |parent| self.tour.before(leaving(parent)));
        self.tour.insert_after(anchor, &events);
        self.scratch.events = events;
        Ok(())
    }
}
