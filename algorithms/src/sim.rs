//! Graph simulation (Henzinger, Henzinger and Kopke 1995).

use std::marker::PhantomData;

use fixpoint_core::{Data, Fixpoint, Inputs};
use serde::{Deserialize, Serialize};

/// The maximum simulation of a [`Pattern`] in a graph whose nodes carry labels `L`.
///
/// A node matches a pattern node if their labels are equal and, for each pattern edge out of the pattern node, one
/// of its successors matches that edge's head. The pattern may have cycles.
///
/// **Costs** about one pass over the edges for each pattern edge from scratch. An update reads nothing for an edge
/// whose labels do not fit. An insertion that may revive a match reads all the failures that followed from its absence.
#[derive(Debug, Fixpoint)]
#[fixpoint(node = L, params = Pattern<L>, step = best_first)]
pub struct Sim<L: Data> {
    /// For a node and a pattern node with the same label: whether they match. Other pairs have no variable.
    #[status(start = true, falls, from = outgoing, update = has_every_successor)]
    #[status(per = key, keys = |pattern| pattern.labels.len(), reads = |pattern, key| pattern.successors[key].clone())]
    #[status(exists = |node| *node.data() == node.params().labels[node.key()])]
    matches: bool,
    label: PhantomData<L>,
}

fn has_every_successor<L: Data>(inputs: Inputs<'_, Sim<L>, bool>) -> bool {
    let node = inputs.node();
    node.params().successors[node.key()].iter().all(|&key| inputs.of_key(key).any(|&matches| matches))
}

/// A small directed graph to look for. Its nodes are numbered from 0, and are the keys of [`Sim`]'s variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked<L>")]
pub struct Pattern<L> {
    labels: Vec<L>,
    successors: Vec<Vec<usize>>,
}

/// A pattern as it was read.
#[derive(Deserialize)]
#[serde(rename = "Pattern")]
struct Unchecked<L> {
    labels: Vec<L>,
    successors: Vec<Vec<usize>>,
}

impl<L> TryFrom<Unchecked<L>> for Pattern<L> {
    type Error = String;

    fn try_from(Unchecked { labels, successors }: Unchecked<L>) -> Result<Self, String> {
        let (nodes, lists) = (labels.len(), successors.len());
        if nodes != lists {
            return Err(format!("the pattern has labels for {nodes} nodes, but successors for {lists}"));
        }
        match successors.iter().flatten().find(|&&node| node >= nodes) {
            Some(&node) => Err(PatternError { node, nodes }.to_string()),
            None => Ok(Self { labels, successors }),
        }
    }
}

/// A pattern's edge names a node that has no label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the pattern has an edge at node {node}, but labels for only {nodes} nodes")]
pub struct PatternError {
    node: usize,
    nodes: usize,
}

impl<L> Pattern<L> {
    /// The pattern with one node for each label, and these edges between them.
    ///
    /// # Errors
    ///
    /// If an edge names a node past the labels.
    pub fn new(
        labels: impl IntoIterator<Item = L>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, PatternError> {
        let labels: Vec<_> = labels.into_iter().collect();
        let mut successors = vec![Vec::new(); labels.len()];
        for (tail, head) in edges {
            if tail.max(head) >= labels.len() {
                return Err(PatternError { node: tail.max(head), nodes: labels.len() });
            }
            if !successors[tail].contains(&head) {
                successors[tail].push(head);
            }
        }
        Ok(Self { labels, successors })
    }

    /// The label of each node.
    pub fn labels(&self) -> &[L] {
        &self.labels
    }

    /// Each edge once, as its tail and head.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.successors
            .iter()
            .enumerate()
            .flat_map(|(tail, heads)| heads.iter().map(move |&head| (tail, head)))
    }
}
