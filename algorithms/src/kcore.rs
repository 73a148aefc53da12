//! Core numbers, as the fixpoint of the h-index (Lü, Zhou, Zhang and Stanley 2016).

use fixpoint_core::{Fixpoint, Inputs};

/// Each node's core number, with directions and self-loops ignored.
///
/// **Costs** a few passes over the edges from scratch. An update reads the edges of its two ends, and of the
/// neighbours of each node whose number it puts in doubt, so an edit beside a hub is dear.
#[derive(Debug, Fixpoint)]
#[fixpoint(step = best_first)]
pub struct KCore {
    /// The largest k such that the node lies in a subgraph where every node has k neighbours.
    #[status(start = u32::MAX, falls, from = neighbors, update = h_index)]
    core: u32,
}

/// The largest k such that k neighbours have a core number of at least k.
fn h_index(inputs: Inputs<'_, KCore, u32>) -> u32 {
    let mut cores: Vec<u32> = inputs.values().copied().collect();
    cores.sort_unstable_by(|a, b| b.cmp(a));
    cores.into_iter().zip(1..).take_while(|&(core, k)| core >= k).count() as u32
}
