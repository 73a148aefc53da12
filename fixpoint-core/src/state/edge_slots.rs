//! Which slot each edge's variable has.

use hashbrown::HashMap;

use crate::{EdgeEdit, Effect, NodeId};

/// The slots of edges. A removed edge keeps its slot until the update is committed.
#[derive(Clone, Default)]
pub(crate) struct EdgeSlots {
    slots: HashMap<(NodeId, NodeId), u32>,
    pub ends: Vec<(NodeId, NodeId)>,
    spare: Vec<u32>,
    pending: Vec<EdgeEdit>,
}

impl EdgeSlots {
    #[inline]
    pub fn slot(&self, ends: (NodeId, NodeId)) -> Option<usize> {
        self.slots.get(&ends).map(|&slot| slot as usize)
    }

    pub fn insert(&mut self, ends: (NodeId, NodeId)) {
        let slot = self.spare.pop().unwrap_or_else(|| {
            self.ends.push(ends);
            self.ends.len() as u32 - 1
        });
        self.ends[slot as usize] = ends;
        self.slots.insert(ends, slot);
    }

    pub fn edit(&mut self, edits: &[EdgeEdit]) {
        for &edit in edits.iter().filter(|edit| edit.effect != Effect::Changed) {
            if edit.effect == Effect::Inserted {
                self.insert((edit.tail, edit.head));
            }
            self.pending.push(edit);
        }
    }

    /// Frees the slots of the edited edges, except those with this effect.
    pub(super) fn keep(&mut self, effect: Effect) {
        for edit in self.pending.drain(..).filter(|edit| edit.effect != effect) {
            self.spare.extend(self.slots.remove(&(edit.tail, edit.head)));
        }
    }
}

/// From the edge that has each slot, if any does.
impl FromIterator<Option<(NodeId, NodeId)>> for EdgeSlots {
    fn from_iter<T: IntoIterator<Item = Option<(NodeId, NodeId)>>>(edges: T) -> Self {
        let mut all = Self::default();
        for (slot, ends) in (0..).zip(edges) {
            all.ends.push(ends.unwrap_or_default());
            match ends {
                Some(ends) => _ = all.slots.insert(ends, slot),
                None => all.spare.push(slot),
            }
        }
        all
    }
}
