//! A list of the variables beside one, each as often as its function reads it.

use super::layout::{Bare, Layout};
use super::triangles;
use crate::shape::{Links, Per};
use crate::{Direction, Kind, NodeId};

#[derive(Default)]
pub(crate) struct Roll {
    /// Only the first `len` count. The rest is room to write without a branch.
    slots: Vec<u32>,
    len: usize,
    /// For each node, the last call that met it.
    met: Vec<u32>,
    calls: u32,
}

impl Roll {
    #[inline]
    pub fn slots(&self) -> &[u32] {
        &self.slots[..self.len]
    }

    pub fn replace(&mut self, slots: &[u32]) {
        self.slots.clear();
        self.slots.extend(slots);
        self.len = slots.len();
    }

    /// Keeps some of the slots, which come in groups of one or two. `keep` is also given the rest of a slot's group.
    #[inline(always)]
    pub fn retain(&mut self, width: usize, mut keep: impl FnMut(usize, &[u32]) -> bool) {
        let (slots, mut len) = (&mut self.slots[..self.len], 0);
        for start in (0..slots.len()).step_by(width) {
            let group = [slots[start], slots[start + width - 1]];
            for index in 0..width {
                slots[len] = group[index];
                len += usize::from(keep(group[index] as usize, &group[1 - index..][..width - 1]));
            }
        }
        self.len = len;
    }

    /// Lists the variables across the edges in `direction` that are to be kept, and returns the number of edges read.
    /// An edge's come in the pairs that close its triangles, which are kept whole or not at all. The field has no keys.
    #[inline(always)]
    pub fn call(
        &mut self,
        layout: &Layout,
        graph: Bare<'_>,
        (slot, direction): (usize, Direction),
        keep: impl Fn(usize) -> bool,
    ) -> u64 {
        if layout.per == Per::Edge {
            self.slots.clear();
            let edges_read = triangles::each_pair(graph, &layout.edges, layout.edges.ends[slot], |pair| {
                self.slots
                    .extend(pair.map(|slot| slot as u32).iter().filter(|_| pair.into_iter().all(&keep)));
            });
            self.len = self.slots.len();
            return edges_read;
        }
        let (node, degree) = (NodeId(slot as u32), graph.degree(NodeId(slot as u32), direction));
        if self.slots.len() < degree {
            self.slots.resize(degree, 0);
        }
        let runs = graph.runs(node, direction).map(|(ids, _)| ids);
        self.len = if layout.from == Links::Neighbors
            && graph.kind() == Kind::Directed
            && (1..degree).contains(&graph.degree(node, Direction::Incoming))
        {
            // Merging the two sorted lists would mispredict a branch for every other entry.
            let call = self.next_call(graph.node_bound());
            let met = &mut self.met[..];
            met[slot] = call;
            write(&mut self.slots, runs, |other| {
                (std::mem::replace(&mut met[other], call) != call) & keep(other)
            })
        } else {
            let unless = if layout.from == Links::Neighbors { slot } else { usize::MAX };
            write(&mut self.slots, runs, |other| (other != unless) & keep(other))
        };
        degree as u64
    }

    /// A number that no node below `bound` has in `met`.
    #[inline]
    fn next_call(&mut self, bound: usize) -> u32 {
        if self.calls == u32::MAX {
            (self.calls, self.met) = (0, Vec::new());
        }
        super::cells::grow(&mut self.met, bound, bound / 4, 0);
        self.calls += 1;
        self.calls
    }
}

/// Writes the ids that are to be kept, and returns their number.
#[inline(always)]
fn write<'a>(
    slots: &mut [u32],
    runs: impl Iterator<Item = &'a [NodeId]>,
    mut keep: impl FnMut(usize) -> bool,
) -> usize {
    let mut len = 0;
    for ids in runs {
        for id in ids {
            slots[len] = id.0;
            len += usize::from(keep(id.index()));
        }
    }
    len
}
