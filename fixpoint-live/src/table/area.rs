//! Remembering what a batch affected.

use std::collections::{BTreeMap, HashMap};

use fixpoint_core::{EdgeEdit, NodeEdit, Place};

use super::rows::Table;

/// A batch's edits and what they did to the variables. A query forgets that when another batch is tried.
pub struct Area {
    pub(super) edges: Vec<EdgeEdit>,
    pub(super) nodes: Vec<NodeEdit>,
    pub(super) old_weights: HashMap<EdgeEdit, Option<f64>>,
    /// The variables that changed, with their old values in words.
    pub(super) changed: BTreeMap<Place, Option<String>>,
    pub(super) taken_back: Vec<Place>,
    pub(super) recomputed: bool,
}

impl Table<'_> {
    #[doc(hidden)]
    pub fn __area(&self) -> Option<Area> {
        let ((edges, nodes), variables) = (self.setting.edited?.edits(), &self.lead().variables);
        Some(Area {
            edges: edges.iter().map(|&(edit, _)| edit).collect(),
            nodes: nodes.to_vec(),
            old_weights: edges.into_iter().collect(),
            changed: variables
                .changes()
                .map(|(place, old)| (place, old.map(|old| self.words(old))))
                .collect(),
            taken_back: variables.taken_back(),
            recomputed: self.work().recomputed,
        })
    }
}
