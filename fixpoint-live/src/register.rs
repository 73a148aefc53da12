//! The names of nodes, and the reuse of their numbers.
//!
//! Which number a name gets follows from the names and the graph alone, so a restored graph goes on as the saved one
//! would have.

use std::collections::BTreeSet;

use fixpoint_core::{Effect, NodeEdit, NodeId, Unread, View};
use fixpoint_io::{Cause, Edit, Name, NamedBatch, Names, Update};

/// Numbers are reused only while so many are free. Until then a node that returns gets its old one.
pub(crate) const RETAINED: usize = 4096;

/// A batch by numbers: each update after its line.
pub type Updates = [(u64, Update<f64>)];

type Bare<'a> = View<'a, Unread, Unread>;

pub(crate) struct Register {
    pub names: Names,
    /// The numbers that are neither in the graph nor pinned. Each keeps its name until it is reused.
    free: BTreeSet<NodeId>,
    pinned: BTreeSet<NodeId>,
    journal: Journal,
}

/// What the last batch did to the register.
#[derive(Default)]
struct Journal {
    len: usize,
    /// The numbers that it took from the free ones, each with its old name if it got another.
    taken: Vec<(NodeId, Option<String>)>,
    freed: Vec<NodeId>,
}

impl Register {
    pub fn new(names: Names, graph: Bare<'_>) -> Self {
        let free = (0..names.len() as u32).map(NodeId).filter(|&node| !graph.contains(node)).collect();
        Self {
            journal: Journal { len: names.len(), ..Journal::default() },
            names,
            free,
            pinned: BTreeSet::new(),
        }
    }

    /// Keeps a number for its name for ever. The last batch can then no longer be undone.
    pub fn pin(&mut self, node: NodeId) {
        self.free.remove(&node);
        self.pinned.insert(node);
        self.commit();
    }

    fn commit(&mut self) {
        self.journal.len = self.names.len();
        self.journal.taken.clear();
        self.journal.freed.clear();
    }

    /// Begins a batch, and replaces `updates` with it. [`settle`](Self::settle) or [`undo`](Self::undo) must follow.
    pub fn resolve(
        &mut self,
        batch: &NamedBatch,
        graph: Bare<'_>,
        updates: &mut Vec<(u64, Update<f64>)>,
    ) -> Result<(), (u64, Cause)> {
        self.commit();
        updates.clear();
        for (line, edit) in batch.edits() {
            let mut enter = |name| self.enter(name, graph).map_err(|cause| (line, cause));
            let update = match edit {
                Edit::InsertEdge(tail, head, weight) => {
                    Update::InsertEdge(enter(tail)?, enter(head)?, weight)
                }
                Edit::InsertNode(node) => Update::InsertNode(enter(node)?),
                Edit::Label(node, label) => Update::Label(enter(node)?, label.to_string().into()),
                Edit::RemoveEdge(tail, head) => {
                    let known = self.names.find(tail).zip(self.names.find(head));
                    known.map_or(Update::RemoveUnknown, |(tail, head)| Update::RemoveEdge(tail, head))
                }
                Edit::RemoveNode(node) => {
                    self.names.find(node).map_or(Update::RemoveUnknown, Update::RemoveNode)
                }
                Edit::Mention(node) => {
                    enter(node)?;
                    continue;
                }
            };
            updates.push((line, update));
        }
        Ok(())
    }

    /// The lowest free number goes first. So nodes that last come to hold the low ones, and an algorithm that names
    /// things after their least node is not disturbed by every visitor.
    #[inline]
    fn enter(&mut self, name: Name<'_>, graph: Bare<'_>) -> Result<NodeId, Cause> {
        if self.free.len() >= RETAINED
            && self.names.find(name).is_none()
            && let Some(node) = self.free.pop_first()
        {
            self.journal.taken.push((node, Some(self.names.name(node).to_string())));
            self.names.__rename(node, name);
            return Ok(node);
        }
        let node = self.names.intern(name)?;
        if !self.free.is_empty() && !graph.contains(node) && self.free.remove(&node) {
            self.journal.taken.push((node, None));
        }
        Ok(node)
    }

    /// Frees the numbers that the batch has left out of the graph.
    pub fn settle(&mut self, edits: &[NodeEdit], graph: Bare<'_>) {
        let Journal { len, taken, freed } = &mut self.journal;
        let removed = edits.iter().filter(|edit| edit.effect == Effect::Removed).map(|edit| edit.node);
        let entered =
            taken.iter().map(|&(node, _)| node).chain((*len as u32..self.names.len() as u32).map(NodeId));
        freed.extend(
            removed.chain(entered).filter(|&node| !graph.contains(node) && !self.pinned.contains(&node)),
        );
        self.free.extend(&*freed);
    }

    /// Returns to the state before the last batch.
    pub fn undo(&mut self) {
        self.journal.freed.drain(..).for_each(|node| _ = self.free.remove(&node));
        self.names.truncate(self.journal.len);
        for (node, old) in self.journal.taken.drain(..).rev() {
            old.into_iter().for_each(|old| self.names.__rename(node, old.as_str().into()));
            self.free.insert(node);
        }
    }
}
