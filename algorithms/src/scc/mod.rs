//! Strongly connected components.
//!
//! Each component has a root, and two trees that prove it whole: one from the root to every member, and one from every
//! member to the root. A cut in a tree is mended by a detour, and the nodes without one [`split`] off. The components
//! stay in topological order, and an edge against it [`join`]s those that it closes a cycle through.

mod forest;
mod join;
mod split;
mod summary;
mod tarjan;

use fixpoint_core::lattice::Value;
use fixpoint_core::step::{Interrupt, Scope, Step};
use fixpoint_core::{Effect, Fixpoint, Kind, NodeId};
use forest::{Forest, Repair, Side};
use serde::{Deserialize, Serialize};
pub use summary::{ByComponent, Summary};

/// The strongly connected components. `component.step()` gives their [`Condensation`], with a topological order.
///
/// **Costs** O(m + n) from scratch. A deletion that leaves a component whole reads at most a detour round the cut, and
/// one that splits it reads the nodes that part from the one that names it. An insertion against the order reads
/// components between its ends, from whichever end has less to read.
#[derive(Debug, Fixpoint)]
pub struct Scc {
    /// The member that names the node's component: one with many edges, which keeps the name while others come and go.
    /// After an update it need not be the one that a new run would choose.
    #[status(start = NodeId(u32::MAX), step = Condensation)]
    component: NodeId,
}

/// The step of [`Scc`]. Give it to a field of your own algorithm, and later fields can read each node's component.
/// To compute a value for each component, see [`Summary`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Condensation {
    forest: Forest,
    #[serde(skip)]
    marks: forest::Marks,
}

impl Condensation {
    /// The components by name, in an order in which every edge leads to the same or a later one.
    pub fn order(&self) -> impl Iterator<Item = NodeId> {
        self.forest.order.iter().map(|root| NodeId(root as u32))
    }

    /// Whether the component of `one` comes before that of `other` in the [order](Self::order), in constant time.
    /// An absent node comes after all.
    pub fn is_before(&self, one: impl Into<NodeId>, other: impl Into<NodeId>) -> bool {
        self.forest.position(one.into()) < self.forest.position(other.into())
    }

    /// The name of a node's component, unless the node is absent.
    pub fn of(&self, node: impl Into<NodeId>) -> Option<NodeId> {
        self.forest.root(node.into())
    }

    /// How many nodes a node's component has, or 0 if the node is absent.
    pub fn size(&self, node: impl Into<NodeId>) -> usize {
        self.forest.root(node.into()).map_or(0, |root| self.forest[root].size as usize)
    }

    /// Follows the graph's edits. Returns the nodes that have changed component, each with a root that it had.
    fn catch_up<A: Fixpoint, V: Value>(
        &mut self,
        scope: &mut Scope<'_, A, V>,
    ) -> Result<Vec<(NodeId, NodeId)>, Interrupt> {
        let (graph, edits, nodes, is_fresh) = (scope.graph(), scope.edges(), scope.nodes(), scope.is_fresh());
        self.forest.grow(graph.node_bound());
        self.marks.grow(graph.node_bound());
        let mut repair = Repair {
            scope,
            graph,
            forest: &mut self.forest,
            marks: &mut self.marks,
            spent: (0, 0),
            moved: Vec::new(),
        };
        if is_fresh {
            let roots = repair.divide(&Vec::from_iter(graph.nodes()))?;
            repair.forest.order.insert_after(None, &roots);
            return Ok(repair.moved);
        }
        let arcs = |effect| {
            let edges =
                edits.iter().filter(move |edit| edit.effect == effect).map(|edit| (edit.tail, edit.head));
            let both_ways = graph.kind() == Kind::Undirected;
            edges.flat_map(move |(tail, head)| {
                std::iter::once((tail, head)).chain(both_ways.then_some((head, tail)))
            })
        };
        repair.spend(0, edits.len())?;
        repair.split(nodes.iter().copied().filter(|&node| !graph.contains(node)), arcs(Effect::Removed))?;
        for &node in nodes.iter().filter(|&&node| graph.contains(node)) {
            repair.admit(node);
        }
        arcs(Effect::Inserted).try_for_each(|(tail, head)| repair.join(tail, head))?;
        Ok(repair.moved)
    }

    fn roll_back(&mut self) {
        self.forest.undo();
        self.marks = forest::Marks::default();
    }
}

impl<A: Fixpoint> Step<A, NodeId> for Condensation {
    fn resume(&mut self, scope: &mut Scope<'_, A, NodeId>) -> Result<(), Interrupt> {
        self.catch_up(scope)?.into_iter().for_each(|(node, _)| scope.set(node, self.forest[node].root));
        Ok(())
    }

    /// The node before it on a path from its component's name, and the one after it on a path back.
    fn reasons(&self, node: NodeId) -> Vec<NodeId> {
        Side::BOTH.into_iter().filter_map(|side| self.forest[node].parent(side)).collect()
    }

    fn commit(&mut self) {
        self.forest.commit();
    }

    fn undo(&mut self) {
        self.roll_back();
    }
}
