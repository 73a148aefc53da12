//! Fields whose values create links.

use std::marker::PhantomData;

use super::Along;
use super::method::{Directed, Fifo, Form, HasStep, Method, Order, Sealed};
use super::step::{Interrupt, Scope, Step};
use crate::lattice::Value;
use crate::state::web::Web;
use crate::{Edge, Fixpoint, Node, NodeId};

/// The further function of a [`ByLinks`] field.
#[diagnostic::on_unimplemented(
    note = "a `ByLinks` field needs `impl Linked<I>`, with the field's index as `I`"
)]
pub trait Linked<const I: usize = 0>: Along<I> {
    /// The links that an input with this value creates over an edge, each as a tail and a head. A tail offers its value,
    /// as it is, to the head. A link counts while both its nodes are in the graph.
    ///
    /// When the value moves on, the links must stay.
    fn links(value: &Self::Value, edge: Edge<'_, Self>) -> Vec<(NodeId, NodeId)>;
}

/// As [`ByEdge`](super::ByEdge) with [`Fifo`], but values also flow along the links of [`Linked`].
#[derive(Debug)]
pub struct ByLinks<O>(PhantomData<O>);

impl<O> HasStep for ByLinks<O> {
    type Step = Web;
}

impl<A: Linked<I>, const I: usize, O: Order<A::Value> + Directed> Method<A, I> for ByLinks<O> {}

impl<A: Linked<I>, const I: usize, O: Order<A::Value> + Directed> Sealed<A, I> for ByLinks<O> {
    const FORM: Form = Form::Along;
    const LINKED: bool = true;
    type Order = O;
    type Queue = Fifo;

    #[inline(always)]
    fn seed(node: Node<'_, A>) -> A::Value {
        A::seed(node)
    }

    #[inline(always)]
    fn along(value: &A::Value, edge: Edge<'_, A>) -> A::Value {
        A::along(value, edge)
    }

    #[inline(always)]
    fn links(value: &A::Value, edge: Edge<'_, A>) -> Vec<(NodeId, NodeId)> {
        A::links(value, edge)
    }
}

/// The links are kept, saved and undone as the state of a step is.
impl<A: Fixpoint, V: Value> Step<A, V> for Web {
    fn resume(&mut self, _: &mut Scope<'_, A, V>) -> Result<(), Interrupt> {
        unreachable!("this field uses one of the core's steps")
    }

    fn commit(&mut self) {
        Web::commit(self);
    }

    fn undo(&mut self) {
        Web::undo(self);
    }
}
