//! The edges of each model, as distinct keys.

use fastrand::Rng;
use rayon::prelude::*;

use super::TooLarge;

/// An edge in one word. Keys sort by tail and then by head.
pub(super) fn key(tail: u32, head: u32) -> u64 {
    u64::from(tail) << 32 | u64::from(head)
}

pub(super) fn ends(key: u64) -> (u32, u32) {
    ((key >> 32) as u32, key as u32)
}

fn room(keys: u64, scale: u32) -> Result<Vec<u64>, TooLarge> {
    let mut room = Vec::new();
    usize::try_from(keys)
        .ok()
        .and_then(|keys| room.try_reserve_exact(keys).ok())
        .ok_or(TooLarge { scale })?;
    Ok(room)
}

pub(super) fn rmat(scale: u32, rng: &mut Rng) -> Result<Vec<u64>, TooLarge> {
    /// The draws that share a generator. It is fixed, so that the threads have no say in the graph.
    const BLOCK: usize = 1 << 14;
    /// Where the first three quadrants end among the 16-bit numbers: at 57%, 76% and 95%.
    const QUADRANTS: [u16; 3] = [37_356, 49_807, 62_259];

    let mut keys = room(16 << scale, scale)?;
    keys.resize(16 << scale, 0);
    let mut shuffled: Vec<u32> = (0..1 << scale).collect();
    rng.shuffle(&mut shuffled);
    let generators: Vec<Rng> = keys.chunks(BLOCK).map(|_| rng.fork()).collect();
    keys.par_chunks_mut(BLOCK).zip(generators).for_each(|(block, mut rng)| {
        block.fill_with(|| {
            let (mut tail, mut head, mut bits) = (0, 0, 0);
            for level in 0..scale {
                bits = if level % 4 == 0 { rng.u64(..) } else { bits >> 16 };
                let quadrant: u32 = QUADRANTS.iter().map(|&end| u32::from(bits as u16 >= end)).sum();
                (tail, head) = (tail * 2 + quadrant / 2, head * 2 + quadrant % 2);
            }
            key(tail, head)
        });
        for slot in block {
            let (tail, head) = ends(*slot);
            *slot = key(shuffled[tail as usize], shuffled[head as usize]);
        }
    });
    keys.retain(|&key| ends(key).0 != ends(key).1);
    keys.par_sort_unstable();
    keys.dedup();
    Ok(keys)
}

pub(super) fn road(scale: u32) -> Result<Vec<u64>, TooLarge> {
    let side = (1u32 << scale).isqrt();
    let mut keys = room(4 << scale, scale)?;
    for node in 0..side * side {
        let across = (node % side + 1 < side).then_some(node + 1);
        let down = (node / side + 1 < side).then_some(node + side);
        keys.extend(across.into_iter().chain(down).flat_map(|other| [key(node, other), key(other, node)]));
    }
    Ok(keys)
}
