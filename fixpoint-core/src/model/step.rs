//! A step of the algorithm's own, and what it works on.

use std::fmt;

use super::context::Context;
use crate::lattice::Value;
use crate::state::meter::{Meter, Stop};
use crate::state::store::Store;
use crate::{EdgeEdit, Fixpoint, Node, NodeId, View};

/// The step of a per-node field of algorithm `A` with values `V`, together with whatever state it keeps.
///
/// A run from scratch gets a new `Self::default()`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a step for `{A}`",
    note = "write `best_first`, `fifo` or `topological`, or implement `fixpoint_core::step::Step<{A}, {V}>` for `{Self}`"
)]
pub trait Step<A: Fixpoint, V: Value>: Default + Send + Sync + 'static {
    /// Whether a value depends on all the inputs that `from` gives it, so that [`why`](crate::Answer::why) names them.
    const READS_INPUTS: bool = false;

    /// Brings the values to the fixpoint, from scratch or from what the scope function has left.
    ///
    /// # Errors
    ///
    /// Whatever [`Scope::count`] or [`Scope::forecast`] returns.
    fn resume(&mut self, scope: &mut Scope<'_, A, V>) -> Result<(), Interrupt>;

    /// The input that justifies a value. When that input or the edge from it goes, the scope function takes
    /// the variable back to its start value, and with it those that it anchors.
    #[inline]
    fn anchor(_value: &V) -> Option<NodeId> {
        None
    }

    /// Whether the step itself mends this variable when its anchor goes. The scope function then leaves it, and
    /// those that it anchors, as they are.
    #[inline]
    fn mends(&self, _node: NodeId) -> bool {
        false
    }

    /// The nodes that [`why`](crate::Answer::why) names for a variable, besides its [`anchor`](Self::anchor).
    fn reasons(&self, _node: NodeId) -> Vec<NodeId> {
        Vec::new()
    }

    /// The order in which the scope function visits variables. An anchor comes before those it anchors.
    #[inline]
    fn rank(&self, _node: NodeId) -> u64 {
        0
    }

    /// Called before each update: the present state is the one that [`undo`](Self::undo) returns to.
    fn commit(&mut self) {}

    /// Returns to the state at the last [`commit`](Self::commit), even from the middle of a failed `resume`.
    /// The core restores the values; a step that keeps anything else between updates must restore that.
    fn undo(&mut self) {}
}

/// Why a step must stop at once. Pass it on with `?`.
#[derive(Debug)]
pub struct Interrupt(pub(crate) Stop);

/// What a [`Step`] works on: the edited graph, what has changed, and the values.
pub struct Scope<'a, A: Fixpoint, V> {
    pub(crate) context: &'a Context<'a, A>,
    pub(crate) edges: &'a [EdgeEdit],
    pub(crate) nodes: &'a [NodeId],
    pub(crate) store: &'a mut Store<V>,
    pub(crate) meter: &'a mut Meter,
    pub(crate) last: NodeId,
    pub(crate) is_same: fn(&V, &V) -> bool,
}

impl<'a, A: Fixpoint, V: Value> Scope<'a, A, V> {
    /// The graph after the batch.
    #[inline]
    pub fn graph(&self) -> View<'a, A::Node, A::Edge> {
        self.context.graph
    }

    /// A node of the graph, to read the query's sources, its parameters and earlier fields.
    pub fn node(&self, node: NodeId) -> Node<'a, A> {
        self.context.node(node, 0)
    }

    /// Whether this is a run from scratch. Every variable then has its start value, and no edits are listed.
    pub fn is_fresh(&self) -> bool {
        self.store.is_fresh()
    }

    /// The edges that the batch affected, ascending by tail and head. New data on an edge counts only if the
    /// algorithm declares `edge = ...`.
    pub fn edges(&self) -> &'a [EdgeEdit] {
        self.edges
    }

    /// The nodes that appeared, went, or look different to [`node`](Self::node), in ascending order. The
    /// variable of one that appeared or went has its start value.
    pub fn nodes(&self) -> &'a [NodeId] {
        self.nodes
    }

    /// The nodes whose variables lost their anchors, and now have the start value.
    pub fn taken_back(&self) -> impl Iterator<Item = NodeId> {
        self.store.taken_back.iter().map(|&slot| NodeId(slot))
    }

    /// A node's value.
    ///
    /// # Panics
    ///
    /// If the node is not below the graph's [bound](View::node_bound).
    #[inline]
    pub fn get(&self, node: NodeId) -> &V {
        &self.store.cells.values[node.index()]
    }

    /// Whether setting this value would be no change. Unlike `==`, it tells 0.0 from -0.0, and takes NaN for NaN.
    ///
    /// # Panics
    ///
    /// As [`get`](Self::get) does.
    #[inline]
    pub fn has(&self, node: NodeId, value: &V) -> bool {
        (self.is_same)(self.get(node), value)
    }

    /// Sets a node's value. An absent node is ignored.
    #[inline]
    pub fn set(&mut self, node: NodeId, value: V) {
        if self.store.cells.present.get(node.index()) {
            self.store.save(node.index());
            self.store.cells.values[node.index()] = value;
            self.last = node;
        }
    }

    /// Adds to the work counters. Call it every few thousand edges at most.
    ///
    /// # Errors
    ///
    /// If the update is cancelled or has passed the work limit.
    #[inline]
    pub fn count(&mut self, evaluated: u64, edges_read: u64) -> Result<(), Interrupt> {
        self.meter.evaluated += evaluated;
        self.meter.edges_read += edges_read;
        self.meter.check(self.last.index()).map_err(Interrupt)
    }

    /// Says how much work the rest of this repair is expected to take:
    /// `evaluated` variables and `edges_read` edges, as [`count`](Self::count) would add them.
    ///
    /// # Errors
    ///
    /// If starting over is cheaper, which the core then does.
    pub fn forecast(&mut self, evaluated: u64, edges_read: u64) -> Result<(), Interrupt> {
        let over = self.meter.is_dearer_than_starting_over(evaluated, edges_read);
        if over { Err(Interrupt(Stop::Costly)) } else { Ok(()) }
    }
}

impl<A: Fixpoint, V> fmt::Debug for Scope<'_, A, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Scope");
        fields.field("nodes", &self.nodes).field("edges", &self.edges).finish_non_exhaustive()
    }
}
