//! The sorted neighbour lists of one direction.
//!
//! All lists share an arena of ids, and edge data sits at the same positions of a parallel arena that the
//! caller owns, so that this structure is not generic. A short list is one block. A hub's list is a
//! directory of blocks, so that an edit moves at most one block however long the list is.

use std::ops::Range;

use super::NodeId;
use crate::memory::{filled, prefetch, prefetch_range};

/// The most entries in a block.
const FULL: usize = 64;
/// The entries in a hub's block when a graph is built. Edits settle near this share, so memory stays level.
const FILL: usize = 54;
/// Blocks start at multiples of this, which lets 32 bits address 2^34 entries.
const UNIT: usize = 4;

/// A run of entries in the arena.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    start: u32,
    len: u32,
}

impl Block {
    fn new(start: usize, len: usize) -> Self {
        Self { start: u32::try_from(start / UNIT).expect("fewer than 2^34 edges"), len: len as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        let start = self.start as usize * UNIT;
        start..start + self.len as usize
    }

    #[inline]
    fn len(self) -> usize {
        self.len as usize
    }
}

/// The room that a short list of `len` entries owns.
#[inline]
fn room(len: usize) -> usize {
    len.next_multiple_of(if len <= 16 { 4 } else { 8 })
}

/// A list of more than [`FULL`] entries. No block is empty, and each owns room for `FULL`.
#[derive(Clone, Debug, Default)]
struct Hub {
    /// `fences[i]` is above every id of block `i`, and at most the first id of block `i + 1`.
    fences: Vec<NodeId>,
    blocks: Vec<Block>,
}

impl Hub {
    #[inline]
    fn locate(&self, id: NodeId) -> usize {
        self.fences.partition_point(|&fence| fence <= id)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    /// A node's only block; or, if `len` exceeds [`FULL`], its degree and its index in `hubs`.
    heads: Vec<Block>,
    hubs: Vec<Hub>,
    pub ids: Vec<NodeId>,
    spare_hubs: Vec<u32>,
    /// The starts of unused blocks, by room.
    spare: [Vec<usize>; FULL / UNIT + 1],
}

/// Hands out the arena positions of each node's entries in order, to fill freshly laid out lists.
#[derive(Clone)]
pub(crate) struct Cursors {
    next: Vec<usize>,
    hubs_end: usize,
    pub arena: usize,
}

impl Cursors {
    #[inline]
    pub fn peek(&self, node: NodeId) -> usize {
        self.next[node.index()]
    }

    #[inline]
    pub fn advance(&mut self, node: NodeId) -> usize {
        let at = self.next[node.index()];
        let gap = at < self.hubs_end && at % FULL == FILL - 1;
        self.next[node.index()] = at + 1 + usize::from(gap) * (FULL - FILL);
        at
    }
}

impl Lists {
    /// Lays out lists of the given lengths. The caller fills `ids`, then calls [`Self::set_fences`].
    pub fn lay_out(degrees: &[u32]) -> (Self, Cursors) {
        let lens = degrees.iter().map(|&degree| degree as usize);
        let hubs_end = lens.clone().filter(|&len| len > FULL).map(|len| len.div_ceil(FILL) * FULL).sum();
        let mut lists = Self { heads: filled(degrees.len(), Block::default()), ..Self::default() };
        let mut next = filled(degrees.len(), 0);
        let (mut hub_at, mut short_at) = (0, hubs_end);
        for (node, len) in lens.enumerate() {
            if len > FULL {
                let block = |i: usize| Block::new(hub_at + i * FULL, FILL.min(len - i * FILL));
                let blocks: Vec<_> = (0..len.div_ceil(FILL)).map(block).collect();
                lists.heads[node] = Block { start: lists.hubs.len() as u32, len: len as u32 };
                next[node] = hub_at;
                hub_at += blocks.len() * FULL;
                lists.hubs.push(Hub { fences: Vec::new(), blocks });
            } else if len > 0 {
                lists.heads[node] = Block::new(short_at, len);
                next[node] = short_at;
                short_at += room(len);
            }
        }
        (lists, Cursors { next, hubs_end, arena: short_at })
    }

    pub fn set_fences(&mut self) {
        for hub in &mut self.hubs {
            hub.fences = hub.blocks[1..].iter().map(|block| self.ids[block.range().start]).collect();
        }
    }

    /// Makes room for nodes below `bound`. Nodes that this drops must have no entries.
    pub fn resize(&mut self, bound: usize) {
        self.heads.resize(bound, Block::default());
    }

    #[inline]
    pub fn degree(&self, node: NodeId) -> usize {
        self.heads.get(node.index()).map_or(0, |head| head.len())
    }

    /// The blocks of a node's list, in order. None is empty.
    #[inline]
    pub fn blocks(&self, node: NodeId) -> &[Block] {
        match self.heads.get(node.index()) {
            Some(head) if head.len() > FULL => &self.hubs[head.start as usize].blocks,
            Some(head) if head.len > 0 => std::slice::from_ref(head),
            _ => &[],
        }
    }

    /// The index in [`Self::blocks`] of the block where `id` belongs.
    #[inline]
    pub fn block_index(&self, node: NodeId, id: NodeId) -> usize {
        self.hub(node).map_or(0, |hub| hub.locate(id))
    }

    #[inline]
    fn hub(&self, node: NodeId) -> Option<&Hub> {
        self.heads
            .get(node.index())
            .filter(|head| head.len() > FULL)
            .map(|head| &self.hubs[head.start as usize])
    }

    #[inline]
    fn block_of(&self, node: NodeId, id: NodeId) -> Block {
        match self.hub(node) {
            Some(hub) => hub.blocks[hub.locate(id)],
            None => self.heads.get(node.index()).copied().unwrap_or_default(),
        }
    }

    /// Where `id` is in `block`, or where it belongs. Counting has no branch to mispredict, and vectorises.
    #[inline]
    fn search(&self, block: Block, id: NodeId) -> Result<usize, usize> {
        let ids = &self.ids[block.range()];
        let offset = ids.iter().map(|&other| u32::from(other < id)).sum::<u32>() as usize;
        if ids.get(offset) == Some(&id) { Ok(offset) } else { Err(offset) }
    }

    /// The arena position of an entry.
    #[inline]
    pub fn find(&self, node: NodeId, id: NodeId) -> Option<usize> {
        let block = self.block_of(node, id);
        self.search(block, id).ok().map(|offset| block.range().start + offset)
    }

    // Reaching an entry takes up to four dependent loads. Callers issue these a few items apart.

    #[inline]
    pub fn prefetch_head(&self, node: NodeId) {
        prefetch(&self.heads, node.index());
    }

    #[inline]
    pub fn prefetch_hub(&self, node: NodeId) {
        if let Some(head) = self.heads.get(node.index()).filter(|head| head.len() > FULL) {
            prefetch_range(&self.hubs, head.start as usize, 2);
        }
    }

    #[inline]
    pub fn prefetch_directory(&self, node: NodeId) {
        if let Some(Hub { fences, blocks }) = self.hub(node) {
            if blocks.len() <= 48 {
                prefetch_range(fences, 0, fences.len());
                prefetch_range(blocks, 0, blocks.len());
            } else {
                // The first three levels of the binary search.
                (1..8).for_each(|eighth| prefetch(fences, eighth * fences.len() / 8));
            }
        }
    }

    #[inline]
    pub fn prefetch_entry<E>(&self, data: &[E], node: NodeId, id: NodeId) {
        self.prefetch_block(data, self.block_of(node, id));
    }

    #[inline]
    pub fn prefetch_block<E>(&self, data: &[E], block: Block) {
        prefetch_range(&self.ids, block.range().start, block.len());
        prefetch_range(data, block.range().start, block.len());
    }

    /// Inserts or replaces an entry, or removes it if `new` is `None`, and returns what it held.
    #[inline]
    pub fn set<E: Clone>(
        &mut self,
        data: &mut Vec<E>,
        node: NodeId,
        id: NodeId,
        new: Option<&E>,
    ) -> Option<E> {
        let head = *self.heads.get(node.index())?;
        let index = self.block_index(node, id);
        let block = if head.len() > FULL { self.hubs[head.start as usize].blocks[index] } else { head };
        let start = block.range().start;
        match (self.search(block, id), new) {
            (Ok(offset), Some(new)) => Some(std::mem::replace(&mut data[start + offset], new.clone())),
            (Err(_), None) => None,
            (Err(offset), Some(new)) => {
                if head.len() < FULL {
                    let block = self.resize_short(data, node, head.len() + 1, new);
                    self.insert(data, block, offset, id, new);
                } else {
                    self.insert_in_hub(data, node, index, id, new, offset);
                }
                self.heads[node.index()].len += 1;
                None
            }
            (Ok(offset), None) => {
                let old = data[start + offset].clone();
                let tail = start + offset..block.range().end;
                self.ids.copy_within(tail.start + 1..tail.end, tail.start);
                data[tail].rotate_left(1);
                if head.len() > FULL {
                    self.shrink_hub(data, node, index);
                } else {
                    self.resize_short(data, node, head.len() - 1, &old);
                }
                self.heads[node.index()].len -= 1;
                Some(old)
            }
        }
    }

    /// Writes an entry at `offset` of a block that has room for it.
    #[inline]
    fn insert<E: Clone>(&mut self, data: &mut [E], block: Block, offset: usize, id: NodeId, new: &E) {
        let Range { start, end } = block.range();
        self.ids.copy_within(start + offset..end, start + offset + 1);
        data[start + offset..=end].rotate_right(1);
        self.ids[start + offset] = id;
        data[start + offset] = new.clone();
    }

    fn allocate<E: Clone>(&mut self, data: &mut Vec<E>, room: usize, filler: &E) -> usize {
        if room == 0 {
            return 0;
        }
        self.spare[room / UNIT].pop().unwrap_or_else(|| {
            let start = self.ids.len();
            self.ids.resize(start + room, NodeId(0));
            data.resize(start + room, filler.clone());
            start
        })
    }

    fn transfer<E>(&mut self, data: &mut [E], from: usize, to: usize, len: usize) {
        if len > 0 {
            self.ids.copy_within(from..from + len, to);
            let (low, high) = data.split_at_mut(from.max(to));
            low[from.min(to)..][..len].swap_with_slice(&mut high[..len]);
        }
    }

    /// Moves a short list to the room that `len` entries own, if that differs. Its length is unchanged.
    #[inline]
    fn resize_short<E: Clone>(&mut self, data: &mut Vec<E>, node: NodeId, len: usize, filler: &E) -> Block {
        let old = self.heads[node.index()];
        if room(len) != room(old.len()) {
            let start = self.allocate(data, room(len), filler);
            self.transfer(data, old.range().start, start, len.min(old.len()));
            if old.len > 0 {
                self.spare[room(old.len()) / UNIT].push(old.range().start);
            }
            self.heads[node.index()] = Block::new(start, old.len());
        }
        self.heads[node.index()]
    }

    fn insert_in_hub<E: Clone>(
        &mut self,
        data: &mut Vec<E>,
        node: NodeId,
        mut index: usize,
        id: NodeId,
        new: &E,
        mut offset: usize,
    ) {
        let head = self.heads[node.index()];
        if head.len() == FULL {
            let hub = self.spare_hubs.pop().unwrap_or_else(|| {
                self.hubs.push(Hub::default());
                self.hubs.len() as u32 - 1
            });
            self.hubs[hub as usize].blocks.push(head);
            self.heads[node.index()].start = hub;
        }
        let hub = self.heads[node.index()].start as usize;
        if self.hubs[hub].blocks[index].len() == FULL {
            self.make_room(data, hub, index, new);
            index = self.hubs[hub].locate(id);
            let (Ok(found) | Err(found)) = self.search(self.hubs[hub].blocks[index], id);
            offset = found;
        }
        self.insert(data, self.hubs[hub].blocks[index], offset, id, new);
        self.hubs[hub].blocks[index].len += 1;
    }

    /// Evens out a full block with its emptier neighbour, or with a new block if both are nearly full.
    #[cold]
    fn make_room<E: Clone>(&mut self, data: &mut Vec<E>, hub: usize, index: usize, filler: &E) {
        let len = |index: usize| self.hubs[hub].blocks.get(index).map_or(FULL, |block| block.len());
        let (before, after) = (len(index.wrapping_sub(1)), len(index + 1));
        let mut left = index;
        if before.min(after) > FULL - 4 {
            let start = self.allocate(data, FULL, filler);
            self.hubs[hub].blocks.insert(index + 1, Block::new(start, 0));
            self.hubs[hub].fences.insert(index, NodeId(0));
        } else if before < after {
            left -= 1;
        }
        let total = self.hubs[hub].blocks[left].len() + self.hubs[hub].blocks[left + 1].len();
        self.share(data, hub, left, total / 2);
    }

    /// Moves entries between blocks `left` and `left + 1` until the first holds `len`. Drops the second if
    /// that empties it.
    fn share<E>(&mut self, data: &mut [E], hub: usize, left: usize, len: usize) {
        let (first, second) = (self.hubs[hub].blocks[left].range(), self.hubs[hub].blocks[left + 1].range());
        let moved = len.abs_diff(first.len());
        if len > first.len() {
            self.transfer(data, second.start, first.end, moved);
            self.ids[second.clone()].rotate_left(moved);
            data[second.clone()].rotate_left(moved);
        } else {
            self.ids[second.start..second.end + moved].rotate_right(moved);
            data[second.start..second.end + moved].rotate_right(moved);
            self.transfer(data, first.start + len, second.start, moved);
        }
        let (hub, rest) = (&mut self.hubs[hub], first.len() + second.len() - len);
        hub.blocks[left].len = len as u32;
        if rest == 0 {
            hub.blocks.remove(left + 1);
            hub.fences.remove(left);
            self.spare[FULL / UNIT].push(second.start);
        } else {
            hub.blocks[left + 1].len = rest as u32;
            hub.fences[left] = self.ids[second.start];
        }
    }

    /// Accounts for an entry that has left block `index`: merges sparse blocks, and ends the hub at [`FULL`].
    fn shrink_hub<E>(&mut self, data: &mut [E], node: NodeId, index: usize) {
        let head = self.heads[node.index()];
        let hub = head.start as usize;
        self.hubs[hub].blocks[index].len -= 1;
        let pair = |lists: &Self, left: usize| {
            let pair = lists.hubs[hub].blocks.get(left..left.checked_add(2)?)?;
            Some(pair[0].len() + pair[1].len())
        };
        if head.len() == FULL + 1 {
            while let Some(len) = pair(self, 0) {
                self.share(data, hub, 0, len);
            }
            self.heads[node.index()].start = std::mem::take(&mut self.hubs[hub]).blocks[0].start;
            self.spare_hubs.push(hub as u32);
            return;
        }
        let emptied = self.hubs[hub].blocks[index].len == 0;
        for left in [index, index.wrapping_sub(1)] {
            if let Some(len) = pair(self, left).filter(|&len| emptied || len <= FULL - 4) {
                return self.share(data, hub, left, len);
            }
        }
    }
}
