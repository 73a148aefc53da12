//! The components' trees and order, with the log that undoes an update.

use std::ops::{Index, IndexMut};

use fixpoint_core::lattice::Value;
use fixpoint_core::step::{Interrupt, Scope, Timeline};
use fixpoint_core::{Direction, Fixpoint, NodeId, View};
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::flags::Flags;

/// Stands for no node.
pub(super) const NONE: NodeId = NodeId(u32::MAX);

/// One of a component's two trees, or the direction of a search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// Along the edges: the tree of paths from the root.
    Forward,
    /// Against them: the tree of paths to the root.
    Backward,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// The edges that lead from a node to its children.
    #[inline]
    pub fn down(self) -> Direction {
        if self == Self::Forward { Direction::Outgoing } else { Direction::Incoming }
    }

    #[inline]
    pub fn up(self) -> Direction {
        self.down().reversed()
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    /// [`NONE`] for a node that is in no component.
    pub root: NodeId,
    /// For a root: the number of members.
    pub size: u32,
    pub parents: [NodeId; 2],
    /// In each tree, no node ranks before its parent, and only the root has rank 0.
    pub ranks: [u64; 2],
}

impl Member {
    pub const LOOSE: Self = Self { root: NONE, size: 0, parents: [NONE; 2], ranks: [0; 2] };

    #[inline]
    pub fn parent(self, side: Side) -> Option<NodeId> {
        Some(self.parents[side as usize]).filter(|&parent| parent != NONE)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Forest {
    #[serde(deserialize_with = "in_range")]
    members: Vec<Member>,
    /// The roots, in topological order.
    pub order: Timeline,
    /// The last rank that was given.
    clock: u64,
    /// `None` until the first commit.
    #[serde(skip)]
    log: Option<Vec<(NodeId, Member)>>,
    #[serde(skip)]
    committed: (usize, u64),
}

/// Reads members that name only each other.
fn in_range<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Member>, D::Error> {
    let members = Vec::<Member>::deserialize(deserializer)?;
    let mut named = members.iter().flat_map(|member| member.parents.into_iter().chain([member.root]));
    if named.any(|node| node != NONE && node.index() >= members.len()) {
        return Err(de::Error::custom("a component names a node that is out of range"));
    }
    Ok(members)
}

impl Index<NodeId> for Forest {
    type Output = Member;

    #[inline]
    fn index(&self, node: NodeId) -> &Member {
        &self.members[node.index()]
    }
}

impl IndexMut<NodeId> for Forest {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Member {
        if let Some(log) = &mut self.log {
            log.push((node, self.members[node.index()]));
        }
        &mut self.members[node.index()]
    }
}

impl Forest {
    pub fn grow(&mut self, bound: usize) {
        self.members.resize(bound, Member::LOOSE);
    }

    #[inline]
    pub fn root(&self, node: NodeId) -> Option<NodeId> {
        Some(self.members.get(node.index())?.root).filter(|&root| root != NONE)
    }

    /// The place of a node's component in the order, or `u64::MAX` if it has none.
    #[inline]
    pub fn position(&self, node: NodeId) -> u64 {
        self.root(node).map_or(u64::MAX, |root| self.order.position(root.index()))
    }

    /// A number that falls from one component to the next, going along the edges or against them.
    #[inline]
    pub fn urgency(&self, side: Side, root: NodeId) -> u64 {
        let position = self.order.position(root.index());
        if side == Side::Forward { !position } else { position }
    }

    pub fn commit(&mut self) {
        match &mut self.log {
            Some(log) if log.capacity() <= self.members.len().max(1 << 12) => log.clear(),
            log => *log = Some(Vec::new()),
        }
        self.committed = (self.members.len(), self.clock);
        self.order.commit();
    }

    pub fn undo(&mut self) {
        for (node, old) in self.log.iter_mut().flat_map(|log| log.drain(..).rev()) {
            self.members[node.index()] = old;
        }
        self.members.truncate(self.committed.0);
        self.clock = self.committed.1;
        self.order.undo();
    }
}

/// Notes on nodes, which are clear between the parts of an update.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    /// For each side, the nodes that a search has reached.
    pub reached: [Flags; 2],
    /// The nodes that the part under way has picked out.
    pub chosen: Flags,
    /// For the depth-first search; 0 for a node that it has no business with.
    pub numbers: Vec<u32>,
}

impl Marks {
    pub fn grow(&mut self, bound: usize) {
        self.reached.iter_mut().chain([&mut self.chosen]).for_each(|flags| flags.grow(bound));
        self.numbers.resize(bound, 0);
    }
}

/// One run or update.
pub(super) struct Repair<'a, 'b, A: Fixpoint, V> {
    pub scope: &'a mut Scope<'b, A, V>,
    pub graph: View<'b, A::Node, A::Edge>,
    pub forest: &'a mut Forest,
    pub marks: &'a mut Marks,
    /// The nodes and the edges read.
    pub spent: (u64, u64),
    /// Each node that has left a component or joined one, with the root that it had, or [`NONE`].
    pub moved: Vec<(NodeId, NodeId)>,
}

impl<'b, A: Fixpoint, V: Value> Repair<'_, 'b, A, V> {
    /// Counts work, and gives up once that is half of starting over.
    #[inline]
    pub fn spend(&mut self, nodes: u64, edges: usize) -> Result<(), Interrupt> {
        self.spent = (self.spent.0 + nodes, self.spent.1 + edges as u64);
        self.scope.count(nodes, edges as u64)?;
        self.scope.forecast(2 * self.spent.0, 2 * self.spent.1)
    }

    /// Counts a node with its edges in one direction, and returns their other ends in runs.
    #[inline]
    pub fn read(
        &mut self,
        node: NodeId,
        direction: Direction,
    ) -> Result<impl Iterator<Item = &'b [NodeId]> + use<'b, A, V>, Interrupt> {
        self.spend(1, self.graph.degree(node, direction))?;
        Ok(self.graph.runs(node, direction).map(|(ids, _)| ids))
    }

    /// Makes a node a component of its own, which is not yet in the order.
    pub fn found(&mut self, root: NodeId) {
        self.assign(root, Member { root, size: 1, ..Member::LOOSE });
    }

    /// Puts a node into another component, or none.
    #[inline]
    pub fn assign(&mut self, node: NodeId, member: Member) {
        self.moved.push((node, std::mem::replace(&mut self.forest[node], member).root));
    }

    /// Adds nodes to a component. With them, it must be strongly connected.
    pub fn enlarge(&mut self, root: NodeId, nodes: &[NodeId]) -> Result<(), Interrupt> {
        if nodes.is_empty() {
            return Ok(());
        }
        let is_alone = self.forest[root].size == 1;
        self.forest[root].size += nodes.len() as u32;
        nodes.iter().for_each(|&node| self.assign(node, Member { root, ..Member::LOOSE }));
        for side in Side::BOTH {
            nodes.iter().for_each(|&node| self.marks.chosen.raise(node));
            let mut queue = Vec::new();
            // A root with few edges is quicker to read than many nodes, and a hub is slower than a few.
            if is_alone && self.graph.degree(root, side.down()) <= 8 * nodes.len() {
                queue.push(root);
            } else {
                for &node in nodes {
                    let mut around = self.read(node, side.up())?.flatten().copied();
                    let is_attached =
                        |&other: &NodeId| self.forest[other].root == root && !self.marks.chosen.has(other);
                    if let Some(parent) = around.find(is_attached) {
                        self.attach(side, node, parent);
                        queue.push(node);
                    }
                }
            }
            let (mut done, total) = (0, nodes.len() + usize::from(queue.first() == Some(&root)));
            while let Some(&parent) = queue.get(done).filter(|_| queue.len() < total) {
                done += 1;
                for &child in self.read(parent, side.down())?.flatten() {
                    if self.marks.chosen.has(child) {
                        self.attach(side, child, parent);
                        queue.push(child);
                    }
                }
            }
        }
        Ok(())
    }

    /// Hangs a chosen node into a tree, with the last rank.
    #[inline]
    fn attach(&mut self, side: Side, node: NodeId, parent: NodeId) {
        self.marks.chosen.lower(node);
        self.forest.clock += 1;
        let (rank, member) = (self.forest.clock, &mut self.forest[node]);
        (member.parents[side as usize], member.ranks[side as usize]) = (parent, rank);
    }
}
