//! Computing one value for each strong component, in topological order.

use std::collections::BinaryHeap;

use fixpoint_core::model::{ByStep, Links, Status};
use fixpoint_core::step::{Interrupt, Scope, Step};
use fixpoint_core::{Direction, Node, NodeId};
use serde::{Deserialize, Serialize};

use super::Condensation;
use super::forest::Side;
use crate::flags::Flags;

/// The function of field `I`, whose step is [`ByComponent<I>`]. Fields are counted from 0.
///
/// Once cycles are merged the graph has none, so the function need not be monotone.
///
/// ```
/// use fixpoint_algorithms::{ByComponent, Summary};
/// use fixpoint_core::{Fixpoint, Graph, Kind, Node};
///
/// /// The most nodes that one walk can visit on its way to a node.
/// #[derive(Fixpoint)]
/// struct Tour {
///     #[status(step = ByComponent)]
///     visited: usize,
/// }
///
/// impl Summary for Tour {
///     fn summarize(members: &[Node<Self>], inputs: &[&usize]) -> usize {
///         members.len() + inputs.iter().map(|&&visited| visited).max().unwrap_or(0)
///     }
/// }
///
/// let graph = Graph::from_edges(Kind::Directed, [(0, 1, ()), (1, 0, ()), (1, 2, ())])?;
/// assert_eq!(Tour::run(&graph)?.answer(&graph)?.visited[2], 3);
/// # Ok::<(), fixpoint_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no function for its field with `step = ByComponent`",
    note = "write `impl Summary for {Self}`; for a later field, put its index in both `ByComponent<1>` and `Summary<1>`"
)]
pub trait Summary<const I: usize = 0>: Status<I, Method: sealed::IsByComponent<I>> {
    /// The value of all the `members` of one component, which come in ascending order.
    ///
    /// `inputs` has the value of each other component with an edge to this one, once. With `from = outgoing`, those are
    /// the ones that it has an edge to. They come in the order of the first member with such an edge, and then of the
    /// edge's other end, so a function that depends on the order still gives what a new run would.
    fn summarize(members: &[Node<'_, Self>], inputs: &[&Self::Value]) -> Self::Value;
}

mod sealed {
    #[diagnostic::on_unimplemented(
        message = "`Summary<{I}>` is for field {I}, which does not have `step = ByComponent<{I}>`",
        note = "fields are counted from 0: for the second, write `step = ByComponent<1>` and `impl Summary<1>`"
    )]
    pub trait IsByComponent<const I: usize> {}

    #[diagnostic::do_not_recommend]
    impl<const I: usize> IsByComponent<I> for super::ByStep<super::ByComponent<I>> {}
}

/// The step of field `I`, which gives each strong component one value: see [`Summary`].
///
/// **Costs** what [`Scc`](super::Scc) does, and the edges of each component whose members, inputs or input values
/// change. So an edit inside a component that stays whole calls no function, unless that reads what the edit changes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ByComponent<const I: usize = 0> {
    components: Condensation,
    /// The components that wait for their function, and those that the one under way has met.
    #[serde(skip)]
    marks: [Flags; 2],
}

impl<const I: usize> ByComponent<I> {
    /// The components, with their order.
    pub fn components(&self) -> &Condensation {
        &self.components
    }
}

impl<A: Summary<I>, const I: usize> Step<A, <A as Status<I>>::Value> for ByComponent<I> {
    const READS_INPUTS: bool = true;

    fn resume(&mut self, scope: &mut Scope<'_, A, A::Value>) -> Result<(), Interrupt> {
        let side = const {
            match A::FROM {
                Links::Incoming => Side::Forward,
                Links::Outgoing => Side::Backward,
                _ => panic!("`ByComponent` needs `from = incoming` or `from = outgoing`"),
            }
        };
        let moved = self.components.catch_up(scope)?;
        let (graph, [waiting, met]) = (scope.graph(), &mut self.marks);
        waiting.grow(graph.node_bound());
        met.grow(graph.node_bound());
        let mut agenda = Agenda { components: &self.components, side, waiting, heap: BinaryHeap::new() };
        scope.nodes().iter().for_each(|&node| agenda.add(node));
        for &(node, old_root) in &moved {
            agenda.add(node);
            agenda.add(old_root);
            if !scope.is_fresh() {
                scope.count(0, graph.degree(node, side.down()) as u64)?;
                graph.adjacent(node, side.down()).for_each(|(dependent, _)| agenda.add(dependent));
            }
        }
        let forest = &self.components.forest;
        for edit in scope.edges().iter().filter(|edit| forest.root(edit.tail) != forest.root(edit.head)) {
            agenda.add(if side == Side::Forward { edit.head } else { edit.tail });
        }

        let (mut members, mut inputs) = (Vec::new(), Vec::new());
        while let Some(root) = agenda.next() {
            members.clear();
            members.push(root);
            let (mut done, size) = (0, forest[root].size as usize);
            while let Some(&node) = members.get(done).filter(|_| members.len() < size) {
                done += 1;
                scope.count(0, graph.degree(node, Direction::Outgoing) as u64)?;
                let around = graph.adjacent(node, Direction::Outgoing).map(|(other, _)| other);
                members.extend(around.filter(|&other| forest[other].parent(Side::Forward) == Some(node)));
            }
            members.sort_unstable();

            inputs.clear();
            for &member in &members {
                scope.count(1, graph.degree(member, side.up()) as u64)?;
                for input in graph.adjacent(member, side.up()).map(|(other, _)| forest[other].root) {
                    if input != root && !met.has(input) {
                        met.raise(input);
                        inputs.push(input);
                    }
                }
            }
            inputs.iter().for_each(|&input| met.lower(input));

            let nodes = Vec::from_iter(members.iter().map(|&member| scope.node(member)));
            let value = A::summarize(&nodes, &Vec::from_iter(inputs.iter().map(|&input| scope.get(input))));
            for &member in &members {
                if scope.has(member, &value) {
                    continue;
                }
                scope.set(member, value.clone());
                if !scope.is_fresh() {
                    scope.count(0, graph.degree(member, side.down()) as u64)?;
                    graph.adjacent(member, side.down()).for_each(|(dependent, _)| agenda.add(dependent));
                }
            }
            agenda.waiting.lower(root);
        }
        Ok(())
    }

    fn commit(&mut self) {
        self.components.forest.commit();
    }

    fn undo(&mut self) {
        self.components.roll_back();
        self.marks = Default::default();
    }
}

/// The components whose function must run, by their roots.
struct Agenda<'a> {
    components: &'a Condensation,
    side: Side,
    /// Those in the heap, and the one under way.
    waiting: &'a mut Flags,
    heap: BinaryHeap<(u64, NodeId)>,
}

impl Agenda<'_> {
    /// Adds the component of a node, unless that is absent.
    #[inline]
    fn add(&mut self, node: NodeId) {
        let forest = &self.components.forest;
        if let Some(root) = forest.root(node).filter(|&root| !self.waiting.has(root)) {
            self.waiting.raise(root);
            self.heap.push((forest.urgency(self.side, root), root));
        }
    }

    /// The one whose inputs are all settled.
    fn next(&mut self) -> Option<NodeId> {
        self.heap.pop().map(|(_, root)| root)
    }
}
