//! The data that the checker puts on its graphs.

use std::any::Any;
use std::fmt::Debug;

use crate::{Data, Reads, Unread};

/// Node or edge data that the checker can store and print: any [`Data`] that is `Debug`, and [`Unread`].
#[diagnostic::on_unimplemented(
    message = "the checker cannot put `{Self}` on a graph and print it",
    note = "add `#[derive(Clone, Debug, PartialEq)]` to it; node data also needs `Default`"
)]
pub trait Sample: Reads<Self::Stored> {
    /// What the graph stores: `Self`, or `()` for [`Unread`].
    type Stored: Data + Debug;

    #[doc(hidden)]
    fn store(&self) -> Self::Stored;
}

#[diagnostic::do_not_recommend]
impl<T: Data + Debug> Sample for T {
    type Stored = T;

    fn store(&self) -> T {
        self.clone()
    }
}

impl Sample for Unread {
    type Stored = ();

    fn store(&self) {}
}

pub(super) type Stored<T> = <T as Sample>::Stored;

/// The value of `T`, if that is `()`.
pub(super) fn unit<T: 'static>() -> Option<T> {
    (&mut Some(()) as &mut dyn Any).downcast_mut().and_then(Option::take)
}

/// At least one sample, or `None` if the user has to give some.
pub(super) fn stored<T: Sample>(samples: &[T]) -> Option<Vec<T::Stored>> {
    if samples.is_empty() { Some(vec![unit()?]) } else { Some(samples.iter().map(T::store).collect()) }
}

/// What to print after a node or an edge: its data, unless there is none to speak of.
pub(super) fn suffix<T: Debug + 'static>(data: &T) -> String {
    if unit::<T>().is_some() { String::new() } else { format!(" with data {data:?}") }
}
