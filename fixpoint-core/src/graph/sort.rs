//! Sorting a batch by the list that each edit touches.

use super::NodeId;

/// An edit to the entry `other` in the list of `node`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub node: NodeId,
    pub other: NodeId,
    /// The edit's place in its batch.
    pub index: u32,
}

/// Sorts keys that ascend by `index` and whose ends are below `bound`.
pub(super) fn sort(keys: &mut Vec<Key>, bound: usize) {
    if keys.len() < 256 {
        return keys.sort_unstable();
    }
    let width = usize::BITS - (bound - 1).max(1).leading_zeros();
    let passes = (2 * width).div_ceil(if keys.len() < 4096 { 8 } else { 11 });
    let bits = (2 * width).div_ceil(passes);
    let digit = |key: &Key, pass: u32| {
        ((u64::from(key.node.0) << width | u64::from(key.other.0)) >> (pass * bits)) as usize
            & ((1 << bits) - 1)
    };
    let mut counts = vec![0u32; (passes as usize) << bits];
    for key in keys.iter() {
        for pass in 0..passes {
            counts[((pass as usize) << bits) + digit(key, pass)] += 1;
        }
    }
    let mut spare = crate::memory::table(keys.len());
    spare.resize(keys.len(), Key::default());
    for (pass, starts) in (0..).zip(counts.chunks_exact_mut(1 << bits)) {
        let mut total = 0;
        for start in starts.iter_mut() {
            total += std::mem::replace(start, total);
        }
        for key in keys.iter() {
            let start = &mut starts[digit(key, pass)];
            spare[*start as usize] = *key;
            *start += 1;
        }
        std::mem::swap(keys, &mut spare);
    }
}
