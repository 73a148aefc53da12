//! Insertions: keeping the components in order, and merging those on a new cycle.
//!
//! This is the ordered two-way search of Haeupler, Kavitha, Mathew, Sen and Tarjan (2012). One search goes forwards from
//! the edge's head, earliest component first, and one backwards from its tail, latest first, until they pass each other.
//! The one that has cost less goes next, so a giant component between the two is read by neither.

use std::collections::BinaryHeap;

use fixpoint_core::lattice::Value;
use fixpoint_core::step::Interrupt;
use fixpoint_core::{Fixpoint, NodeId};

use super::forest::{Repair, Side};

/// One of the two searches. It knows each component by its root.
struct Search {
    side: Side,
    /// The components that it has reached and not read, with the next one greatest.
    frontier: BinaryHeap<(u64, NodeId)>,
    /// Those that it has read, in turn, and their members after their roots.
    read: Vec<NodeId>,
    members: Vec<NodeId>,
    /// The links out of those, in the same order.
    links: Vec<(NodeId, NodeId)>,
    cost: usize,
}

impl Search {
    fn new(side: Side) -> Self {
        let (frontier, read, members, links) = Default::default();
        Self { side, frontier, read, members, links, cost: 0 }
    }

    fn next(&self) -> Option<NodeId> {
        self.frontier.peek().map(|&(_, root)| root)
    }
}

impl<A: Fixpoint, V: Value> Repair<'_, '_, A, V> {
    /// Makes a node that is new the last component.
    pub fn admit(&mut self, node: NodeId) {
        if self.forest.root(node).is_none() {
            self.found(node);
            self.forest.order.insert_after(self.forest.order.last(), &[node.index()]);
        }
    }

    /// Catches up with a new arc. Others that are still against the order are not followed: their turn will come.
    pub fn join(&mut self, tail: NodeId, head: NodeId) -> Result<(), Interrupt> {
        let ends = [head, tail].map(|node| self.forest[node].root);
        if ends[0] == ends[1] || self.forest.position(tail) < self.forest.position(head) {
            return Ok(());
        }
        let mut searches = Side::BOTH.map(Search::new);
        searches.iter_mut().zip(ends).for_each(|(search, root)| self.reach(search, root));
        while let [Some(first), Some(last)] = searches.each_ref().map(Search::next)
            && self.forest.position(first) < self.forest.position(last)
        {
            let cost = |search: &Search, root| {
                search.cost
                    + 16 * self.forest[root].size as usize
                    + self.graph.degree(root, search.side.down())
            };
            let turn = usize::from(cost(&searches[1], last) < cost(&searches[0], first));
            self.read_next(&mut searches[turn], ends[1 - turn])?;
        }
        let cycle = self.mark_cycle(&searches);
        for search in &searches {
            let reached = search.read.iter().chain(search.frontier.iter().map(|(_, root)| root));
            reached.for_each(|&root| self.marks.reached[search.side as usize].lower(root));
        }
        self.rearrange(&searches, ends[0], &cycle)
    }

    fn reach(&mut self, search: &mut Search, root: NodeId) {
        if !self.marks.reached[search.side as usize].has(root) {
            self.marks.reached[search.side as usize].raise(root);
            search.frontier.push((self.forest.urgency(search.side, root), root));
        }
    }

    /// Follows the links of a search's next component, as far as the `goal`.
    fn read_next(&mut self, search: &mut Search, goal: NodeId) -> Result<(), Interrupt> {
        let Some((urgency, root)) = search.frontier.pop() else { return Ok(()) };
        let (side, between) = (search.side, self.forest.urgency(search.side, goal)..urgency);
        search.read.push(root);
        let mut done = search.members.len();
        search.members.push(root);
        while let Some(&node) = search.members.get(done) {
            done += 1;
            search.cost += 16 + self.graph.degree(node, side.down());
            for &other in self.read(node, side.down())?.flatten() {
                let member = self.forest[other];
                if member.parent(side) == Some(node) {
                    search.members.push(other);
                } else if between.contains(&self.forest.urgency(side, member.root)) {
                    search.links.push((root, member.root));
                    self.reach(search, member.root);
                }
            }
        }
        Ok(())
    }

    /// Chooses and returns the components that the head reaches and that reach the tail.
    fn mark_cycle(&mut self, searches: &[Search; 2]) -> Vec<NodeId> {
        let (mut cycle, reached, chosen) = (Vec::new(), &self.marks.reached, &mut self.marks.chosen);
        let is_met = |root| reached.iter().all(|reached| reached.has(root));
        let met = searches.iter().flat_map(|search| search.read.iter().copied().chain(search.next()));
        let links = searches.iter().flat_map(|search| search.links.iter().rev().copied());
        for (root, next) in met.map(|root| (root, root)).chain(links) {
            if !chosen.has(root) && (is_met(next) || chosen.has(next)) {
                chosen.raise(root);
                cycle.push(root);
            }
        }
        cycle
    }

    /// Moves what was read to where the searches passed each other: first what reaches the tail, then the `cycle` as
    /// one component, and then what the `head` reaches.
    fn rearrange(&mut self, searches: &[Search; 2], head: NodeId, cycle: &[NodeId]) -> Result<(), Interrupt> {
        let ([forward, backward], forest, chosen) = (searches, &mut *self.forest, &mut self.marks.chosen);
        let meeting = forward.next().filter(|&root| backward.next() == Some(root));
        let last_before = backward.next().into_iter().chain(forward.read.last().copied());
        let last_before = last_before.max_by_key(|&root| forest.position(root));
        let mut anchor = last_before.map_or(forest.order.before(head.index()), |root| Some(root.index()));
        // Later ones go first, so that the anchor never steps back onto one that has gone.
        let moved = backward.read.iter().chain(&meeting).chain(forward.read.iter().rev());
        for root in moved.map(|root| root.index()) {
            if anchor == Some(root) {
                anchor = forest.order.before(root);
            }
            forest.order.remove(root);
        }

        let largest = cycle
            .iter()
            .copied()
            .max_by_key(|&root| (forest[root].size, self.graph.degree(root, Side::Forward.down())));
        let apart = |root: &&NodeId| !chosen.has(**root);
        let sequence =
            backward.read.iter().rev().filter(apart).chain(&largest).chain(forward.read.iter().filter(apart));
        forest.order.insert_after(anchor, &Vec::from_iter(sequence.map(|root| root.index())));

        let members = searches.iter().flat_map(|search| &search.members).copied();
        let is_merged = |&node: &NodeId| chosen.has(forest[node].root) && Some(forest[node].root) != largest;
        let mut merged = Vec::from_iter(members.filter(is_merged));
        cycle.iter().for_each(|&root| chosen.lower(root));
        if let Some(root) = meeting.filter(|_| meeting != largest) {
            let mut search = Search::new(Side::Forward);
            search.frontier.push((0, root));
            self.read_next(&mut search, root)?;
            merged.append(&mut search.members);
        }
        largest.map_or(Ok(()), |root| self.enlarge(root, &merged))
    }
}
