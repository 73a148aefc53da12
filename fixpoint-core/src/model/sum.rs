//! Fields that are sums of their inputs, kept to a tolerance.

use super::Status;
use super::method::{Fifo, Form, HasStep, Method, Sealed, Unordered};
use super::step::{Interrupt, Scope, Step};
use crate::lattice::Value;
use crate::state::books::Books;
use crate::{Edge, Fixpoint, Node};

/// The function of a [`BySum`] field: a variable is its seed, plus each input times the weight of its edge.
///
/// Such equations have one solution, so an update takes nothing back. The values that a query shows are within the
/// tolerance of that solution after every update, and change only as that requires.
#[diagnostic::on_unimplemented(note = "a `BySum` field needs `impl Sum<I>`, with the field's index as `I`")]
pub trait Sum<const I: usize = 0>: Status<I, Value = f64> {
    /// What a node adds to its own variable. It must be positive, or with damping at least zero.
    fn seed(node: Node<'_, Self>) -> f64;

    /// What an input is multiplied by along an edge. It must be at least zero.
    fn weight(edge: Edge<'_, Self>) -> f64;

    /// How far a value may be from the exact one, as a share of that. With damping, this bounds the sum of all errors
    /// instead. It must be from 10⁻¹⁰ to 0.1.
    fn tolerance(params: &Self::Params) -> f64;

    /// Makes the field a random walk, which goes on with this probability and otherwise starts again at the seeds.
    /// Each variable passes that share of its value on, divided in proportion to the weights, and the values are scaled
    /// to add up to 1. It must be from 0 to 0.999.
    #[inline]
    fn damping(_params: &Self::Params) -> Option<f64> {
        None
    }
}

/// The function is a weighted [`Sum`].
#[derive(Debug)]
pub enum BySum {}

/// The functions of a [`Sum`], for code that knows a field only by its method.
pub struct Terms<A: Fixpoint> {
    pub seed: fn(Node<'_, A>) -> f64,
    pub weight: fn(Edge<'_, A>) -> f64,
    pub tolerance: fn(&A::Params) -> f64,
    pub damping: fn(&A::Params) -> Option<f64>,
}

impl HasStep for BySum {
    type Step = Books;
}

impl<A: Sum<I>, const I: usize> Method<A, I> for BySum {}

impl<A: Sum<I>, const I: usize> Sealed<A, I> for BySum {
    const FORM: Form = Form::Own;
    const SUM: Option<Terms<A>> =
        Some(Terms { seed: A::seed, weight: A::weight, tolerance: A::tolerance, damping: A::damping });
    type Order = Unordered;
    type Queue = Fifo;
}

/// The books are kept, saved and undone as the state of a step is.
impl<A: Fixpoint, V: Value> Step<A, V> for Books {
    const READS_INPUTS: bool = true;

    fn resume(&mut self, _: &mut Scope<'_, A, V>) -> Result<(), Interrupt> {
        unreachable!("the engine has the step for sums")
    }

    fn commit(&mut self) {
        Books::commit(self);
    }

    fn undo(&mut self) {
        Books::undo(self);
    }
}
