//! When starting over is cheaper than repair.

use super::edits::Edits;
use super::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::meter::Effort;

/// The share of a run from scratch, in percent, that a repair may take. An update that gives up then and starts over
/// has cost less than one and a half runs.
pub(super) const REPAIR_BUDGET: u64 = 48;

/// Clearing a slot and comparing it with the old one costs about as much as reading this many edges. Absent nodes
/// have slots too.
const SLOT_COST: u64 = 2;

/// A batch that edits more than one in this many of the edges or nodes, and more than so many, starts over at once.
const SWEEPING_SHARE: u64 = 8;
const SWEEPING_EDITS: u64 = 1 << 14;

/// The size of one table.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub slots: u64,
    /// About how many of the slots hold a variable.
    variables: u64,
    /// The edges along which variables read each other.
    links: u64,
}

impl Size {
    #[inline]
    pub fn of<A: Status<I>, const I: usize>(setting: Setting<'_, A, I>) -> Self {
        let (graph, keys) = (setting.graph(), setting.keys());
        let variables = if Field::<A, I>::PER_EDGE { graph.edge_count() } else { graph.node_count() * keys };
        Self {
            slots: setting.layout.len(graph) as u64,
            variables: variables as u64,
            links: (setting.layout.links(graph).edge_count() * keys) as u64,
        }
    }

    #[inline]
    pub fn total(self) -> u64 {
        self.slots + self.links
    }

    /// Whether there are so many edits that even looking at each is no bargain.
    #[inline]
    pub fn is_swept_by<E>(self, edits: Edits<'_, E>, keys: usize) -> bool {
        let is_many = |count: usize, all: u64| {
            count as u64 > SWEEPING_EDITS && (count * keys) as u64 > all / SWEEPING_SHARE
        };
        let absent = self.slots.saturating_sub(self.variables);
        is_many(edits.edges.len(), self.links + SLOT_COST * absent) || is_many(edits.nodes.len(), self.slots)
    }
}

/// The last run from scratch of one table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LastRun {
    pub effort: Effort,
    /// The slots and links then.
    pub size: u64,
    /// Whether the table cannot be repaired, so that the next update must start over.
    pub is_void: bool,
}

impl LastRun {
    /// What a run from scratch would take now.
    #[inline]
    pub(super) fn forecast(self, size: Size) -> Effort {
        let scaled = |then: u64, each: u64| match size.total().checked_sub(self.size) {
            Some(growth) => then + each * growth,
            None => (then as f64 * size.total() as f64 / self.size as f64) as u64,
        };
        Effort {
            cost: scaled(self.effort.cost, 4) + SLOT_COST * size.slots,
            work: scaled(self.effort.work, 1) + SLOT_COST * size.slots.saturating_sub(size.variables),
        }
    }
}
