//! Depth-first search.
//!
//! A forest is a depth-first one exactly when no edge leads from a node into an interval that begins after its own
//! has ended. The scope function resets the subtree under each deleted tree edge, except on the [`spine`], where the
//! step bridges the cut. The step then resumes the traversal at each tail of an edge that breaks the rule, with all
//! later nodes counting as unvisited.

mod bridge;
mod repair;
mod saved;
mod search;
mod spine;
mod tour;

use fixpoint_core::step::{Interrupt, Scope, Step, Timeline};
use fixpoint_core::{Fixpoint, NodeId};
use search::{Scratch, Search};
use spine::Spine;
use tour::Tour;

/// A depth-first forest. `parent.step()` gives its [`Traversal`], with each node's interval.
///
/// From scratch, roots and neighbours are visited in ascending order. After an update the result is *a* depth-first
/// forest of the new graph, and need not be the one that a new run would find.
///
/// **Costs** O(m + n) from scratch. An update reads the subtree under a deleted tree edge, and whatever an inserted
/// edge newly reaches. In a graph with three arcs or more for each node, a cut in the tree's longest path is bridged
/// instead, which reads a multiple of √m edges. The first update after a run from scratch to disturb that path costs
/// about another run, and moves many nodes.
#[derive(Debug, Fixpoint)]
pub struct Dfs {
    /// The node's parent, or `None` for a root.
    #[status(start = None, step = Traversal)]
    parent: Option<NodeId>,
}

/// The step of [`Dfs`]: the order in which the search enters and leaves each node.
#[derive(Clone, Debug, Default)]
pub struct Traversal {
    tour: Timeline,
    spine: Spine,
    committed: Spine,
    scratch: Scratch,
}

/// When the search enters and leaves a node. All nodes' numbers together are 0 to 2n - 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// When it enters.
    pub first: usize,
    /// When it leaves.
    pub last: usize,
}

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
        self.tour.is_ancestor(ancestor.into(), node.into())
    }
}

impl Step<Dfs, Option<NodeId>> for Traversal {
    fn anchor(parent: &Option<NodeId>) -> Option<NodeId> {
        *parent
    }

    fn mends(&self, node: NodeId) -> bool {
        self.spine.contains(&self.tour, node)
    }

    fn rank(&self, node: NodeId) -> u64 {
        self.tour.start(node)
    }

    fn resume(&mut self, scope: &mut Scope<'_, Dfs, Option<NodeId>>) -> Result<(), Interrupt> {
        let is_fresh = scope.is_fresh();
        let mut search = Search::new(scope, &mut self.tour, &mut self.spine, &mut self.scratch);
        if is_fresh { search.all() } else { repair::catch_up(&mut search) }
    }

    fn commit(&mut self) {
        self.tour.commit();
        self.committed = self.spine;
    }

    fn undo(&mut self) {
        self.tour.undo();
        (self.spine, self.scratch) = (self.committed, Scratch::default());
    }
}
