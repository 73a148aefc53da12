//! A scratch set of nodes, small enough to stay in the cache.

use fixpoint_core::NodeId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Flags(Vec<u32>);

impl Flags {
    /// Makes room for nodes below `bound`.
    pub fn grow(&mut self, bound: usize) {
        self.0.resize(self.0.len().max(bound.div_ceil(32)), 0);
    }

    #[inline]
    pub fn has(&self, node: NodeId) -> bool {
        self.0[node.index() / 32] >> (node.0 % 32) & 1 == 1
    }

    #[inline]
    pub fn raise(&mut self, node: NodeId) {
        self.0[node.index() / 32] |= 1 << (node.0 % 32);
    }

    #[inline]
    pub fn lower(&mut self, node: NodeId) {
        self.0[node.index() / 32] &= !(1 << (node.0 % 32));
    }

    /// Lowers this flag and those near it. That is quicker than `lower` when all must go.
    #[inline]
    pub fn wipe(&mut self, node: NodeId) {
        self.0[node.index() / 32] = 0;
    }
}
