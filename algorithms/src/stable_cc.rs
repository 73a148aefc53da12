//! Connected components whose names seldom change.

use std::fmt;

use fixpoint_core::lattice::{Chain, Meet};
use fixpoint_core::{Fixpoint, NodeId};
use serde::{Deserialize, Serialize};

/// The connected components, with directions ignored, each named after the node that a fixed shuffle of the node
/// numbers puts first.
///
/// Every node is as likely as any other to lead. So a join or a split renames the smaller side, with odds in proportion
/// to the sizes, and the loss of one node among n renames the rest once in n times. Prefer it to [`Cc`](crate::Cc)
/// where the oldest nodes go first, as in a sliding window.
///
/// **Costs** as [`Cc`](crate::Cc).
#[derive(Debug, Fixpoint)]
#[fixpoint(step = best_first)]
pub struct StableCc {
    /// The node that names the node's component.
    #[status(start = Leader::of(NodeId(u32::MAX)), falls, from = all)]
    #[status(seed = |node| Leader::of(node.id()), along = |leader, _| *leader)]
    component: Leader,
}

/// The node that names a component of [`StableCc`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Leader(u32);

/// Checkpoints hold places in the shuffle, so it cannot change.
const MULTIPLIER: u32 = 0x045D_9F3B;
const INVERSE: u32 = 0x119D_E1F3;

/// A permutation that keeps `u32::MAX` last. The inverse of the multiplier undoes it.
#[inline]
fn shuffle(number: u32, multiplier: u32) -> u32 {
    let fold = |bits: u32| bits ^ bits >> 16;
    !fold(fold(fold(!number).wrapping_mul(multiplier)).wrapping_mul(multiplier))
}

impl Leader {
    #[inline]
    fn of(node: NodeId) -> Self {
        Self(shuffle(node.0, MULTIPLIER))
    }

    /// The node.
    #[inline]
    pub fn node(self) -> NodeId {
        NodeId(shuffle(self.0, INVERSE))
    }
}

impl Meet for Leader {
    #[inline]
    fn meet(&self, other: &Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline]
    fn is_at_most(&self, other: &Self) -> bool {
        self.0 <= other.0
    }
}

impl Chain for Leader {
    #[inline]
    fn ordinal(&self) -> Option<u64> {
        Some(self.0.into())
    }
}

impl fmt::Debug for Leader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Leader({})", self.node())
    }
}
