//! Deletions: mending the trees, and dividing the nodes that they lose.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixpoint_core::lattice::Value;
use fixpoint_core::step::Interrupt;
use fixpoint_core::{Fixpoint, NodeId};

use super::forest::{Member, Repair, Side};

impl<A: Fixpoint, V: Value> Repair<'_, '_, A, V> {
    /// Catches up with the nodes and the arcs that are gone.
    pub fn split(
        &mut self,
        gone: impl Iterator<Item = NodeId>,
        cuts: impl Iterator<Item = (NodeId, NodeId)> + Clone,
    ) -> Result<(), Interrupt> {
        let mut leavers = Vec::from_iter(gone.filter(|&node| self.forest.root(node).is_some()));
        for side in Side::BOTH {
            let cuts = cuts
                .clone()
                .map(|(tail, head)| if side == Side::Forward { (tail, head) } else { (head, tail) });
            self.mend(side, cuts, &mut leavers)?;
        }
        // Those that the root no longer reaches go before it, and the others after it.
        let [unreached, _] = &self.marks.reached;
        let mut leavers = Vec::from_iter(
            leavers.into_iter().map(|node| (self.forest[node].root, !unreached.has(node), node)),
        );
        leavers.sort_unstable();
        leavers.dedup();
        for &(root, _, node) in &leavers {
            self.marks.reached.iter_mut().for_each(|lost| lost.lower(node));
            self.forest[root].size -= 1;
        }
        for parts in leavers.chunk_by(|one, other| one.0 == other.0) {
            let root = parts[0].0;
            let mut groups = [Vec::new(), Vec::new()];
            for &(_, is_after, node) in parts {
                self.assign(node, Member::LOOSE);
                groups[usize::from(is_after)].extend(self.graph.contains(node).then_some(node));
            }
            let (before, after) = (self.divide(&groups[0])?, self.divide(&groups[1])?);
            let order = &mut self.forest.order;
            order.insert_after(order.before(root.index()), &before);
            order.insert_after(Some(root.index()), &after);
            if !self.graph.contains(root) {
                order.remove(root.index());
            }
        }
        Ok(())
    }

    /// Finds a new parent in one tree for each child of a cut. Marks as reached and adds to `lost` those with none.
    fn mend(
        &mut self,
        side: Side,
        cuts: impl Iterator<Item = (NodeId, NodeId)>,
        lost: &mut Vec<NodeId>,
    ) -> Result<(), Interrupt> {
        let (graph, tree) = (self.graph, side as usize);
        let is_orphan =
            |&(parent, child): &(_, _)| self.forest[child].parents[tree] == parent && graph.contains(child);
        let by_rank = |(parent, child)| Reverse((self.forest[child].ranks[tree], child, parent));
        let mut orphans = BinaryHeap::from_iter(cuts.filter(is_orphan).map(by_rank));
        let mut trail = Vec::new();
        while let Some(Reverse((_, orphan, parent))) = orphans.pop() {
            let is_settled =
                self.forest[orphan].parents[tree] != parent || self.marks.reached[tree].has(orphan);
            if is_settled || self.take_detour(side, orphan, &mut trail)? {
                continue;
            }
            for &(node, _) in &trail {
                lost.push(node);
                for &child in self.read(node, side.down())?.flatten() {
                    let member = &self.forest[child];
                    if member.parents[tree] == node && !self.marks.reached[tree].has(child) {
                        orphans.push(Reverse((member.ranks[tree], child, node)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Searches up from an orphan, within its component, for a node of lower rank. All those are sure to be in the tree,
    /// since orphans are taken by rank. If there is one, the path to it takes the orphan's rank. If not, the whole
    /// `trail` is lost, and stays marked.
    fn take_detour(
        &mut self,
        side: Side,
        orphan: NodeId,
        trail: &mut Vec<(NodeId, u32)>,
    ) -> Result<bool, Interrupt> {
        let (tree, Member { root, ranks, .. }) = (side as usize, self.forest[orphan]);
        trail.clear();
        trail.push((orphan, u32::MAX));
        self.marks.reached[tree].raise(orphan);
        let mut index = 0;
        while let Some(&(node, _)) = trail.get(index as usize) {
            let (mut found, mut edges_read) = (None, 0);
            for &other in self.graph.runs(node, side.up()).flat_map(|(ids, _)| ids) {
                edges_read += 1;
                if self.marks.reached[tree].has(other) || self.forest[other].root != root {
                    continue;
                }
                if self.forest[other].ranks[tree] < ranks[tree] {
                    found = Some(other);
                    break;
                }
                self.marks.reached[tree].raise(other);
                trail.push((other, index));
            }
            self.spend(1, edges_read)?;
            if let Some(mut parent) = found {
                while let Some(&(node, next)) = trail.get(index as usize) {
                    let member = &mut self.forest[node];
                    (member.parents[tree], member.ranks[tree]) = (parent, ranks[tree]);
                    (parent, index) = (node, next);
                }
                trail.iter().for_each(|&(node, _)| self.marks.reached[tree].lower(node));
                return Ok(true);
            }
            index += 1;
        }
        Ok(false)
    }
}
