//! The sorted neighbour lists of one direction.
//!
//! All lists share an arena of ids, and edge data sits at the same positions of a parallel arena that the
//! caller owns, so that this structure is not generic. A short list is one block. A hub's list is a
//! directory of blocks, so that an edit moves at most one block however long the list is.

use std::ops::Range;

use super::NodeId;
use super::directory::{Block, Directories, UNIT};
use crate::memory::{filled, prefetch, prefetch_range};

/// The most entries in a block.
const FULL: usize = 64;
/// The entries in a hub's block when a graph is built. Edits settle near this share, so memory stays level.
const FILL: usize = 54;

/// The room that a short list of `len` entries owns.
#[inline]
fn room(len: usize) -> usize {
    len.next_multiple_of(if len <= 16 { 4 } else { 8 })
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    /// A node's only block; or, if `len` exceeds [`FULL`], its degree and its directory.
    heads: Vec<Block>,
    /// None of a hub's blocks is empty, and each owns room for [`FULL`].
    hubs: Directories,
    pub ids: Vec<NodeId>,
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
    pub fn expect(&self, node: NodeId) {
        prefetch(&self.next, node.index());
    }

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
                let count = len.div_ceil(FILL);
                lists.heads[node] = Block { start: lists.hubs.add((0..count).map(block)), len: len as u32 };
                next[node] = hub_at;
                hub_at += count * FULL;
            } else if len > 0 {
                lists.heads[node] = Block::new(short_at, len);
                next[node] = short_at;
                short_at += room(len);
            }
        }
        (lists, Cursors { next, hubs_end, arena: short_at })
    }

    pub fn set_fences(&mut self) {
        for head in self.heads.iter().filter(|head| head.len() > FULL) {
            for index in 1..self.hubs.blocks(head.start).len() {
                self.hubs.set_fence(head.start, index, &self.ids);
            }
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
            Some(head) if head.len() > FULL => self.hubs.blocks(head.start),
            Some(head) if head.len > 0 => std::slice::from_ref(head),
            _ => &[],
        }
    }

    /// The index in [`Self::blocks`] of the block where `id` belongs.
    #[inline]
    pub fn block_index(&self, node: NodeId, id: NodeId) -> usize {
        self.hub(node).map_or(0, |hub| self.hubs.locate(hub.start, id))
    }

    /// The head of a node that has a directory.
    #[inline]
    fn hub(&self, node: NodeId) -> Option<Block> {
        self.heads.get(node.index()).copied().filter(|head| head.len() > FULL)
    }

    #[inline]
    fn block_of(&self, node: NodeId, id: NodeId) -> Block {
        match self.hub(node) {
            Some(hub) => self.hubs.blocks(hub.start)[self.hubs.locate(hub.start, id)],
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

    // Reaching an entry takes up to three dependent loads. Callers issue these a few items apart.

    #[inline]
    pub fn prefetch_head(&self, node: NodeId) {
        prefetch(&self.heads, node.index());
    }

    #[inline]
    pub fn prefetch_hub(&self, node: NodeId) {
        if let Some(hub) = self.hub(node) {
            self.hubs.prefetch_first(hub.start);
        }
    }

    #[inline]
    pub fn prefetch_directory(&self, node: NodeId) {
        if let Some(hub) = self.hub(node) {
            self.hubs.prefetch_search(hub.start, hub.len().div_ceil(FILL));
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

    #[inline(never)]
    pub fn prefetch_first_block<E>(&self, data: &[E], node: NodeId) {
        if let Some(&block) = self.blocks(node).first() {
            self.prefetch_block(data, block);
        }
    }

    /// Every loop over edges has this for a hub's sake.
    #[inline(never)]
    pub fn prefetch_next_block<E>(&self, data: &[E], block: Block) {
        self.prefetch_block(data, block);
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
        let block = if head.len() > FULL { self.hubs.blocks(head.start)[index] } else { head };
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
                    self.heads[node.index()].start = self.shrink_hub(data, head, index);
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
        let mut hub = if head.len() == FULL { self.hubs.add([head].into_iter()) } else { head.start };
        if self.hubs.blocks(hub)[index].len() == FULL {
            self.make_room(data, &mut hub, index, new);
            index = self.hubs.locate(hub, id);
            let (Ok(found) | Err(found)) = self.search(self.hubs.blocks(hub)[index], id);
            offset = found;
        }
        self.insert(data, self.hubs.blocks(hub)[index], offset, id, new);
        self.hubs.blocks_mut(hub)[index].len += 1;
        self.heads[node.index()].start = hub;
    }

    /// Evens out a full block with its emptier neighbour, or with a new block if both are nearly full.
    #[cold]
    fn make_room<E: Clone>(&mut self, data: &mut Vec<E>, hub: &mut u32, index: usize, filler: &E) {
        let len = |index: usize| self.hubs.blocks(*hub).get(index).map_or(FULL, |block| block.len());
        let (before, after) = (len(index.wrapping_sub(1)), len(index + 1));
        let mut left = index;
        if before.min(after) > FULL - 4 {
            let start = self.allocate(data, FULL, filler);
            self.hubs.insert(hub, index + 1, Block::new(start, 0));
        } else if before < after {
            left -= 1;
        }
        let blocks = self.hubs.blocks(*hub);
        self.share(data, hub, left, (blocks[left].len() + blocks[left + 1].len()) / 2);
    }

    /// Moves entries between blocks `left` and `left + 1` until the first holds `len`. Drops the second if
    /// that empties it.
    fn share<E>(&mut self, data: &mut [E], hub: &mut u32, left: usize, len: usize) {
        let [first, second] = [left, left + 1].map(|index| self.hubs.blocks(*hub)[index].range());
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
        let (blocks, rest) = (self.hubs.blocks_mut(*hub), first.len() + second.len() - len);
        (blocks[left].len, blocks[left + 1].len) = (len as u32, rest as u32);
        if rest == 0 {
            self.hubs.remove(hub, left + 1);
            self.spare[FULL / UNIT].push(second.start);
        } else {
            self.hubs.set_fence(*hub, left + 1, &self.ids);
        }
    }

    /// Accounts for an entry that has left block `index` of the list with this head: merges sparse blocks, and ends
    /// the hub at [`FULL`]. Returns the head's new start.
    fn shrink_hub<E>(&mut self, data: &mut [E], head: Block, index: usize) -> u32 {
        let mut hub = head.start;
        self.hubs.blocks_mut(hub)[index].len -= 1;
        let pair = |blocks: &[Block], left: usize| {
            let pair = blocks.get(left..left.checked_add(2)?)?;
            Some(pair[0].len() + pair[1].len())
        };
        if head.len() == FULL + 1 {
            while let Some(len) = pair(self.hubs.blocks(hub), 0) {
                self.share(data, &mut hub, 0, len);
            }
            let start = self.hubs.blocks(hub)[0].start;
            self.hubs.free(hub);
            return start;
        }
        let blocks = self.hubs.blocks(hub);
        let pairs = [index, index.wrapping_sub(1)].map(|left| Some((left, pair(blocks, left)?)));
        let sparse = pairs.into_iter().flatten().find(|&(_, len)| blocks[index].len == 0 || len <= FULL - 4);
        if let Some((left, len)) = sparse {
            self.share(data, &mut hub, left, len);
        }
        hub
    }
}
