//! The texts of labels, and the reuse of their numbers.

use std::any::{Any, TypeId};

use fixpoint_core::{NodeId, View};
use fixpoint_io::Names;

use crate::data::{Label, NodeData};
use crate::register::RETAINED;

/// The labels of one graph.
#[derive(Default)]
pub struct Labels {
    pub(crate) texts: Names,
    /// Those that a query knows.
    pinned: Vec<Label>,
    /// Numbers that nothing has, and for each number whether that is still so.
    free: Vec<NodeId>,
    is_free: Vec<bool>,
    /// The new texts since the last sweep.
    added: usize,
}

impl Labels {
    pub(crate) fn new(texts: Names) -> Self {
        Self { added: texts.len(), texts, ..Self::default() }
    }

    /// A node's data for a text.
    pub(crate) fn read<N: NodeData>(&mut self, text: &str) -> Result<N, String> {
        let mut data = N::default();
        match (&mut data as &mut dyn Any).downcast_mut() {
            Some(label) => *label = self.enter(text)?,
            None => data = N::from_label(text)?,
        }
        Ok(data)
    }

    pub(crate) fn enter(&mut self, text: &str) -> Result<Label, String> {
        let known = self.texts.find(text);
        let reused = || std::iter::from_fn(|| self.free.pop()).find(|number| self.is_free[number.index()]);
        let number = match known.or_else(reused) {
            Some(number) => number,
            None => self.texts.intern(text).map_err(|_| "there are too many labels")?,
        };
        if let Some(is_free) = self.is_free.get_mut(number.index()) {
            if known.is_none() {
                self.texts.__rename(number, text.into());
            }
            *is_free = false;
        }
        self.added += usize::from(known.is_none());
        Ok(Label(Some(number.0)))
    }

    pub(crate) fn pin(&mut self, label: Label) {
        self.pinned.extend((!self.pinned.contains(&label)).then_some(label));
    }

    /// Finds the numbers that nothing has, once there have been enough new texts to pay for the search.
    pub(crate) fn sweep<N: NodeData, E>(&mut self, graph: View<'_, N, E>) {
        if TypeId::of::<N>() != TypeId::of::<Label>() || self.added < RETAINED + graph.node_bound() {
            return;
        }
        self.is_free = vec![true; self.texts.len()];
        let labels = graph.nodes().filter_map(|node| (graph.node(node)? as &dyn Any).downcast_ref::<Label>());
        for number in labels.chain(&self.pinned).filter_map(|label| label.0) {
            self.is_free.get_mut(number as usize).into_iter().for_each(|is_free| *is_free = false);
        }
        self.free =
            (0..self.texts.len() as u32).map(NodeId).filter(|number| self.is_free[number.index()]).collect();
        self.added = 0;
    }
}
