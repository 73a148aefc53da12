//! What a batch did to the rows.

use fixpoint_core::NodeId;
use fixpoint_core::lattice::BitSet;

/// The rows that left and arrived in a batch.
pub struct Changes<R> {
    pub left: Rows<R>,
    pub arrived: Rows<R>,
}

impl<R> Default for Changes<R> {
    fn default() -> Self {
        let none = || Rows { single: Vec::new(), groups: Vec::new() };
        Self { left: none(), arrived: none() }
    }
}

impl<R: Copy + PartialEq> Changes<R> {
    /// Records the row that a variable had before the batch and the one it has now, unless they are the same.
    pub fn record(&mut self, old: Option<R>, new: Option<R>) {
        if old != new {
            self.left.single.extend(old);
            self.arrived.single.extend(new);
        }
    }

    /// Records the difference of a node's old and new set, whose members have a `row` each.
    pub fn record_sets(&mut self, node: NodeId, old: &BitSet, new: &BitSet, row: fn(NodeId, usize) -> R) {
        for (rows, members) in
            [(&mut self.left, old.difference(new)), (&mut self.arrived, new.difference(old))]
        {
            rows.groups.extend((!members.is_empty()).then_some(Group { node, members, row }));
        }
    }

    pub fn clear(&mut self) {
        for rows in [&mut self.left, &mut self.arrived] {
            rows.single.clear();
            rows.groups.clear();
        }
    }
}

/// Rows in no order. An algorithm has either single rows or groups.
pub struct Rows<R> {
    single: Vec<R>,
    groups: Vec<Group<R>>,
}

/// A node's rows, at one bit each until they are printed.
struct Group<R> {
    node: NodeId,
    members: BitSet,
    row: fn(NodeId, usize) -> R,
}

impl<R: Copy> Rows<R> {
    pub fn len(&self) -> usize {
        self.single.len() + self.groups.iter().map(|group| group.members.len()).sum::<usize>()
    }

    /// Single rows by ascending `key`, and groups by node and member.
    pub fn sorted<K: Ord>(&self, key: impl Fn(R) -> K) -> impl Iterator<Item = R> {
        let (mut single, mut groups) = (self.single.clone(), Vec::from_iter(&self.groups));
        single.sort_unstable_by_key(|&row| key(row));
        groups.sort_unstable_by_key(|group| group.node);
        let grouped = groups
            .into_iter()
            .flat_map(|group| group.members.iter().map(|member| (group.row)(group.node, member)));
        single.into_iter().chain(grouped)
    }
}
