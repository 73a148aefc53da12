//! How a field's variables are computed: the form of the function, the direction of the values, and the step.

use std::marker::PhantomData;

use super::step::{Interrupt, Scope, Step};
use super::sum::Terms;
use super::{Along, Status, Support, Update};
use crate::lattice::{Chain, Join, Meet, Value};
use crate::{Edge, Fixpoint, Inputs, Node, NodeId};

/// Values only rise, by [`Join`].
#[derive(Debug)]
pub enum Rises {}

/// Values only fall, by [`Meet`].
#[derive(Debug)]
pub enum Falls {}

/// Values move in no particular direction.
#[derive(Debug)]
pub enum Unordered {}

/// The step that settles the best value first, as Dijkstra's algorithm does. It needs a [`Chain`].
#[derive(Debug)]
pub enum BestFirst {}

/// The step that updates variables in rounds, each of those whose inputs changed in the round before.
#[derive(Debug)]
pub enum Fifo {}

/// The step that updates each variable after all its inputs. A cycle is refused.
#[derive(Debug)]
pub enum Topological {}

/// The function is given for one edge, by [`Along`]. `O` is [`Rises`] or [`Falls`], and `S` is the step.
#[derive(Debug)]
pub struct ByEdge<O, S>(PhantomData<(O, S)>);

/// The function is given over all inputs, by [`Update`]. `O` is [`Rises`], [`Falls`] or [`Unordered`], and `S`
/// is the step.
#[derive(Debug)]
pub struct ByInputs<O, S>(PhantomData<(O, S)>);

/// The algorithm brings its own [`Step`].
#[derive(Debug)]
pub struct ByStep<S>(PhantomData<S>);

/// How field `I` of `A` is computed: [`ByEdge`], [`ByInputs`], [`ByLinks`](super::ByLinks), [`BySum`](super::BySum) or [`ByStep`].
pub trait Method<A: Status<I>, const I: usize>: Sealed<A, I> {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Along,
    Update,
    /// A step with a state of its own: the algorithm's, or that for a sum.
    Own,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Schedule {
    BestFirst,
    Fifo,
    Topological,
}

/// Names a method's step without any bound. A column holds the step, so a bound here that a user's type lacks
/// would be reported again wherever a column is used.
pub trait HasStep {
    type Step;
}

impl<O, S> HasStep for ByEdge<O, S> {
    type Step = NoStep;
}

impl<O, S> HasStep for ByInputs<O, S> {
    type Step = NoStep;
}

impl<S> HasStep for ByStep<S> {
    type Step = S;
}

/// All that the engine asks of a method. The functions that a [`Form`] lacks are never called.
pub trait Sealed<A: Status<I>, const I: usize>: HasStep<Step: Step<A, A::Value>> + 'static {
    const FORM: Form;
    const SUPPORT: Option<Support<A, A::Value>> = None;
    const SUM: Option<Terms<A>> = None;
    const LINKED: bool = false;
    type Order: Order<A::Value>;
    type Queue: Queue<A::Value, Self::Order>;

    fn seed(_: Node<'_, A>) -> A::Value {
        unreachable!("only a function along edges has a seed")
    }

    fn along(_: &A::Value, _: Edge<'_, A>) -> A::Value {
        unreachable!("this field has no function along edges")
    }

    fn links(_: &A::Value, _: Edge<'_, A>) -> Vec<(NodeId, NodeId)> {
        unreachable!("this field has no links")
    }

    fn update(_: Inputs<'_, A, A::Value>) -> A::Value {
        unreachable!("this field has no update function")
    }
}

/// Compares values in the direction in which they move.
#[diagnostic::on_unimplemented(
    message = "`{V}` lacks the order that this field's direction needs",
    label = "cannot be merged in that direction",
    note = "`rises` needs `fixpoint_core::lattice::Join`, and `falls` needs `fixpoint_core::lattice::Meet`",
    note = "implement that trait for `{V}`, or wrap an `Ord` type in `lattice::Max`"
)]
pub trait Order<V: Value>: 'static {
    const ORDERED: bool = true;
    /// Whether `value` is at least as far along as `other`.
    fn covers(value: &V, other: &V) -> bool;
    fn merge(value: &V, other: &V) -> V;
    /// Whether the value can move no further.
    fn is_final(value: &V) -> bool;

    /// See [`Join::take_away`].
    #[inline]
    fn take_away(_value: &mut V, _other: &V) -> bool {
        false
    }

    #[inline]
    fn heap_bytes(_value: &V) -> usize {
        0
    }
}

#[diagnostic::on_unimplemented(
    message = "this field needs a direction",
    note = "add `rises` or `falls`: a function along edges and a best-first step both compare values"
)]
pub trait Directed {
    /// Turns an ordinal into a priority that is least for the best value.
    const FLIP: u64;
}

impl Directed for Rises {
    const FLIP: u64 = u64::MAX;
}

impl Directed for Falls {
    const FLIP: u64 = 0;
}

#[diagnostic::do_not_recommend]
impl<V: Join> Order<V> for Rises {
    #[inline]
    fn covers(value: &V, other: &V) -> bool {
        value.is_at_least(other)
    }

    #[inline]
    fn merge(value: &V, other: &V) -> V {
        value.join(other)
    }

    #[inline]
    fn is_final(value: &V) -> bool {
        value.is_top()
    }

    #[inline]
    fn take_away(value: &mut V, other: &V) -> bool {
        value.take_away(other)
    }

    #[inline]
    fn heap_bytes(value: &V) -> usize {
        value.__heap_bytes()
    }
}

#[diagnostic::do_not_recommend]
impl<V: Meet> Order<V> for Falls {
    #[inline]
    fn covers(value: &V, other: &V) -> bool {
        value.is_at_most(other)
    }

    #[inline]
    fn merge(value: &V, other: &V) -> V {
        value.meet(other)
    }

    #[inline]
    fn is_final(value: &V) -> bool {
        value.is_bottom()
    }

    #[inline]
    fn heap_bytes(value: &V) -> usize {
        value.__heap_bytes()
    }
}

impl<V: Value> Order<V> for Unordered {
    const ORDERED: bool = false;

    fn covers(value: &V, other: &V) -> bool {
        value == other
    }

    fn merge(_: &V, other: &V) -> V {
        other.clone()
    }

    fn is_final(_: &V) -> bool {
        false
    }
}

#[diagnostic::on_unimplemented(
    message = "`best_first` needs a totally ordered value, and `{V}` is not declared to be one",
    label = "has no best value to settle first",
    note = "use `step = fifo`; or, if any two values are comparable, add `impl fixpoint_core::lattice::Chain for {V} {{}}`"
)]
pub trait Queue<V, O>: 'static {
    const SCHEDULE: Schedule;

    #[inline]
    fn priority(_: &V) -> Option<u64> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<V: Chain, O: Directed> Queue<V, O> for BestFirst {
    const SCHEDULE: Schedule = Schedule::BestFirst;

    #[inline]
    fn priority(value: &V) -> Option<u64> {
        value.ordinal().map(|ordinal| ordinal ^ O::FLIP)
    }
}

#[diagnostic::do_not_recommend]
impl<V, O> Queue<V, O> for Fifo {
    const SCHEDULE: Schedule = Schedule::Fifo;
}

#[diagnostic::do_not_recommend]
impl<V, O> Queue<V, O> for Topological {
    const SCHEDULE: Schedule = Schedule::Topological;
}

/// The step of a field that brings none.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct NoStep;

impl<A: Fixpoint, V: Value> Step<A, V> for NoStep {
    fn resume(&mut self, _: &mut Scope<'_, A, V>) -> Result<(), Interrupt> {
        unreachable!("this field uses one of the core's steps")
    }
}

impl<A: Along<I>, const I: usize, O: Order<A::Value> + Directed, S: Queue<A::Value, O>> Method<A, I>
    for ByEdge<O, S>
{
}

impl<A: Along<I>, const I: usize, O: Order<A::Value> + Directed, S: Queue<A::Value, O>> Sealed<A, I>
    for ByEdge<O, S>
{
    const FORM: Form = Form::Along;
    type Order = O;
    type Queue = S;

    #[inline(always)]
    fn seed(node: Node<'_, A>) -> A::Value {
        A::seed(node)
    }

    #[inline(always)]
    fn along(value: &A::Value, edge: Edge<'_, A>) -> A::Value {
        A::along(value, edge)
    }
}

impl<A: Update<I>, const I: usize, O: Order<A::Value>, S: Queue<A::Value, O>> Method<A, I>
    for ByInputs<O, S>
{
}

impl<A: Update<I>, const I: usize, O: Order<A::Value>, S: Queue<A::Value, O>> Sealed<A, I>
    for ByInputs<O, S>
{
    const FORM: Form = Form::Update;
    const SUPPORT: Option<Support<A, A::Value>> = A::SUPPORT;
    type Order = O;
    type Queue = S;

    #[inline(always)]
    fn update(inputs: Inputs<'_, A, A::Value>) -> A::Value {
        A::update(inputs)
    }
}

impl<A: Status<I>, const I: usize, S: Step<A, A::Value>> Method<A, I> for ByStep<S> {}

impl<A: Status<I>, const I: usize, S: Step<A, A::Value>> Sealed<A, I> for ByStep<S> {
    const FORM: Form = Form::Own;
    type Order = Unordered;
    type Queue = Fifo;
}
