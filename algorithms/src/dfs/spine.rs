//! The *spine*: a long path down from a root, which updates keep.
//!
//! A depth-first tree of a well-connected graph is one long path with small trees beside it. The spine is *straight*
//! once the search walks it before anything else. No edge can then lead to it too early, so only a cut disturbs it.

use fixpoint_core::NodeId;
use fixpoint_core::step::Timeline;

use super::tour::{Tour, entered, entering, leaving, node_of};

/// A shorter path is cheap to walk again.
const SHORT: usize = 32;
/// Straightening a path may take back this many nodes for each on it.
const STRAIGHTENED: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spine {
    /// Its deepest node, if there is a spine.
    pub tip: Option<NodeId>,
    /// Never without a tip.
    pub is_straight: bool,
}

impl Spine {
    /// The first path of a tour, unless another is twice as deep. Then the deepest, if that is worth straightening.
    pub fn find(tour: impl Iterator<Item = usize>) -> Self {
        let (mut depth, mut count, mut first, mut deepest) = (0usize, 0, (0, None), (0, None, 0));
        for node in tour.map(entered) {
            depth = if node.is_some() { depth + 1 } else { depth.saturating_sub(1) };
            count += usize::from(node.is_some());
            if depth > deepest.0 {
                deepest = (depth, node, count);
                first = if depth == count { (depth, node) } else { first };
            }
        }
        match deepest {
            (..SHORT, ..) => Self::default(),
            (depth, ..) if depth <= 2 * first.0 => Self { tip: first.1, is_straight: true },
            (depth, tip, count) => {
                Self { tip: tip.filter(|_| count <= STRAIGHTENED * depth), is_straight: false }
            }
        }
    }

    #[inline]
    pub fn contains(self, tour: &Timeline, node: NodeId) -> bool {
        self.tip.is_some_and(|tip| tour.is_ancestor(node, tip))
    }

    /// Takes out of the tour, and passes to `loosen`, every other node that the search enters before the tip.
    pub fn straighten(&mut self, tour: &mut Timeline, mut loosen: impl FnMut(NodeId)) {
        let Some(tip) = self.tip.filter(|_| !self.is_straight) else { return };
        let mut next = tour.iter().next();
        while let Some(event) = next.filter(|&event| event != entering(tip)) {
            next = tour.after(event);
            if !self.contains(tour, node_of(event)) {
                tour.remove(event);
                entered(event).into_iter().for_each(&mut loosen);
            }
        }
        self.is_straight = true;
    }

    /// Lengthens a straight spine by whatever now hangs first under its tip.
    pub fn extend(&mut self, tour: &Timeline) {
        let first_child = |&node: &NodeId| tour.after(entering(node)).and_then(entered);
        if self.is_straight {
            self.tip = std::iter::successors(self.tip, first_child).last();
        }
    }

    // The rest needs a straight spine.

    /// The parent of one of its nodes.
    pub fn above(self, tour: &Timeline, node: NodeId) -> Option<NodeId> {
        tour.before(entering(node)).and_then(entered)
    }

    /// The next of its nodes, if this is one.
    #[inline]
    pub fn below(self, tour: &Timeline, node: NodeId) -> Option<NodeId> {
        (tour.start(node) < tour.start(self.tip?)).then(|| tour.after(entering(node)).and_then(entered))?
    }

    /// Takes a node out of the tour, with the trees under it that are beside the spine, whose nodes it passes to `loosen`.
    pub fn take_out(&mut self, tour: &mut Timeline, node: NodeId, mut loosen: impl FnMut(NodeId)) {
        while let Some(event) = tour
            .before(leaving(node))
            .filter(|&event| event != entering(node) && !self.contains(tour, node_of(event)))
        {
            tour.remove(event);
            entered(event).into_iter().for_each(&mut loosen);
        }
        if self.tip == Some(node) {
            self.tip = self.above(tour, node);
            self.is_straight = self.tip.is_some();
        }
        tour.remove(entering(node));
        tour.remove(leaving(node));
    }

    /// Puts a path into the tour, right above one of its nodes.
    pub fn put_in(self, tour: &mut Timeline, path: &[NodeId], child: NodeId) {
        let mut events: Vec<_> = path.iter().copied().map(entering).collect();
        tour.insert_after(tour.before(entering(child)), &events);
        events.reverse();
        events.iter_mut().for_each(|event| *event = leaving(node_of(*event)));
        tour.insert_after(Some(leaving(child)), &events);
    }
}
