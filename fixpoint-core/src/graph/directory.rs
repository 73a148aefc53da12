//! The blocks that make up each long neighbour list.
//!
//! All directories share one arena, so that a list's head leads to its blocks in one load.

use std::ops::Range;

use super::NodeId;
use crate::memory::{prefetch, prefetch_range, reserve};

/// Blocks start at multiples of this, which lets 32 bits address 2^34 entries.
pub(super) const UNIT: usize = 4;

/// A run of entries in the arena of ids.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Block {
    pub(super) fn new(start: usize, len: usize) -> Self {
        Self { start: u32::try_from(start / UNIT).expect("fewer than 2^34 edges"), len: len as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        let start = self.start as usize * UNIT;
        start..start + self.len as usize
    }

    #[inline]
    pub(super) fn len(self) -> usize {
        self.len as usize
    }
}

/// A directory is known by its offset. There it has its number of blocks, as the length of a block; and after that the
/// blocks, each with a *fence* that is above every id of the one before and at most its own first.
#[derive(Clone, Debug, Default)]
pub(super) struct Directories {
    blocks: Vec<Block>,
    fences: Vec<NodeId>,
    /// The offsets of unused directories, by the logarithm of their room.
    spare: Vec<Vec<u32>>,
}

/// The room that a directory of `count` blocks owns.
fn room(count: usize) -> usize {
    (count + 1).next_power_of_two()
}

impl Directories {
    /// Makes a directory of blocks that have no fences yet.
    pub fn add(&mut self, blocks: impl ExactSizeIterator<Item = Block>) -> u32 {
        let at = self.allocate(room(blocks.len()));
        self.blocks[at as usize].len = blocks.len() as u32;
        self.blocks_mut(at).iter_mut().zip(blocks).for_each(|(entry, block)| *entry = block);
        at
    }

    fn allocate(&mut self, room: usize) -> u32 {
        self.spare.get_mut(room.ilog2() as usize).and_then(Vec::pop).unwrap_or_else(|| {
            let at = self.blocks.len();
            reserve(&mut self.blocks, room);
            reserve(&mut self.fences, room);
            self.blocks.resize(at + room, Block::default());
            self.fences.resize(at + room, NodeId(0));
            u32::try_from(at).expect("fewer than 2^34 edges")
        })
    }

    pub fn free(&mut self, at: u32) {
        let class = room(self.blocks(at).len()).ilog2() as usize;
        self.spare.resize_with(self.spare.len().max(class + 1), Vec::new);
        self.spare[class].push(at);
    }

    #[inline]
    fn entries(&self, at: u32) -> Range<usize> {
        let first = at as usize + 1;
        first..first + self.blocks[at as usize].len()
    }

    #[inline]
    pub fn blocks(&self, at: u32) -> &[Block] {
        &self.blocks[self.entries(at)]
    }

    #[inline]
    pub fn blocks_mut(&mut self, at: u32) -> &mut [Block] {
        let entries = self.entries(at);
        &mut self.blocks[entries]
    }

    /// Makes a block's first id its fence.
    pub fn set_fence(&mut self, at: u32, index: usize, ids: &[NodeId]) {
        let entry = at as usize + 1 + index;
        self.fences[entry] = ids[self.blocks[entry].range().start];
    }

    /// The index of the block where `id` belongs.
    #[inline]
    pub fn locate(&self, at: u32, id: NodeId) -> usize {
        self.fences[self.entries(at)][1..].partition_point(|&fence| fence <= id)
    }

    /// Adds a block that has no fence yet. The directory may move.
    pub fn insert(&mut self, at: &mut u32, index: usize, block: Block) {
        self.resize(at, self.blocks(*at).len() + 1);
        let entries = self.entries(*at);
        self.blocks[entries.clone()][index..].rotate_right(1);
        self.fences[entries][index..].rotate_right(1);
        self.blocks_mut(*at)[index] = block;
    }

    /// Drops a block. The directory may move.
    pub fn remove(&mut self, at: &mut u32, index: usize) {
        let entries = self.entries(*at);
        self.blocks[entries.clone()][index..].rotate_left(1);
        self.fences[entries.clone()][index..].rotate_left(1);
        self.resize(at, entries.len() - 1);
    }

    fn resize(&mut self, at: &mut u32, count: usize) {
        let old = self.entries(*at);
        if room(count) != room(old.len()) {
            let (new, kept) = (self.allocate(room(count)), old.start..old.start + count.min(old.len()));
            self.blocks.copy_within(kept.clone(), new as usize + 1);
            self.fences.copy_within(kept, new as usize + 1);
            self.free(std::mem::replace(at, new));
        }
        self.blocks[*at as usize].len = count as u32;
    }

    #[inline]
    pub fn prefetch_first(&self, at: u32) {
        prefetch_range(&self.blocks, at as usize, 2);
    }

    /// Starts loading what [`locate`](Self::locate) reads in a directory of about `count` blocks.
    #[inline]
    pub fn prefetch_search(&self, at: u32, count: usize) {
        let at = at as usize;
        if count <= 48 {
            prefetch_range(&self.fences, at, count + 1);
            prefetch_range(&self.blocks, at, count + 1);
        } else {
            // The first three levels of the binary search.
            prefetch(&self.blocks, at);
            (1..8).for_each(|eighth| prefetch(&self.fences, at + eighth * count / 8));
        }
    }
}
