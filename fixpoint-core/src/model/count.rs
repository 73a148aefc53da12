//! Going through an algorithm's fields in order.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::field::StepOf;
use super::{Fixpoint, Status};

/// The number of an algorithm's fields, from 1 to 8.
#[derive(Debug)]
pub enum Count<const N: usize> {}

/// Holds for `Count<N>` when `A` implements [`Status`] for each index below `N`.
pub trait Statuses<A: Fixpoint>: Sealed<A> {}

pub trait Sealed<A: Fixpoint> {
    const COUNT: usize;

    /// Visits each field in order, until one fails.
    fn each<V: Visitor<A>>(visitor: &mut V) -> Result<(), V::Error>;
}

/// Something to do for each field, whatever its types.
pub trait Visitor<A: Fixpoint> {
    type Error;

    fn visit<const I: usize>(&mut self) -> Result<(), Self::Error>
    where
        A: Status<I>;
}

/// Holds for an algorithm's [`Count`] when serde can write and read the values of all its fields, and the state of
/// any step of its own. A [`Query`](crate::Query) is then `Serialize` and `Deserialize`, provided that its parameters
/// are.
#[diagnostic::on_unimplemented(
    message = "a query of `{A}` cannot be saved",
    note = "derive `Serialize` and `Deserialize` for the type of each field, and for any step of its own"
)]
pub trait Storable<A: Fixpoint>: Stored<A> {}

pub trait Stored<A: Fixpoint> {
    /// Visits each field in order, until one fails.
    fn each_stored<V: StoredVisitor<A>>(visitor: &mut V) -> Result<(), V::Error>;
}

/// Something to do for each field that serde can carry.
pub trait StoredVisitor<A: Fixpoint> {
    type Error;

    fn visit<const I: usize>(&mut self) -> Result<(), Self::Error>
    where
        A: Status<I, Value: Serialize + DeserializeOwned>,
        StepOf<A, I>: Serialize + DeserializeOwned;
}

/// Holds for an algorithm's [`Count`] when any step of its own is `Clone`. A [`Query`](crate::Query) is then `Clone`,
/// provided that its parameters are.
#[diagnostic::on_unimplemented(
    message = "a query of `{A}` cannot be cloned",
    note = "derive `Clone` for any step of its own"
)]
pub trait Cloneable<A: Fixpoint>: Cloned<A> {}

pub trait Cloned<A: Fixpoint> {
    /// Visits each field in order.
    fn each_cloned(visitor: &mut impl ClonedVisitor<A>);
}

/// Something to do for each field that can be cloned.
pub trait ClonedVisitor<A: Fixpoint> {
    fn visit<const I: usize>(&mut self)
    where
        A: Status<I>,
        StepOf<A, I>: Clone;
}

/// Calls a macro once for each count, with the indices below it.
macro_rules! for_each_count {
    ($implement:ident) => {
        $implement!(1: 0);
        $implement!(2: 0 1);
        $implement!(3: 0 1 2);
        $implement!(4: 0 1 2 3);
        $implement!(5: 0 1 2 3 4);
        $implement!(6: 0 1 2 3 4 5);
        $implement!(7: 0 1 2 3 4 5 6);
        $implement!(8: 0 1 2 3 4 5 6 7);
    };
}

pub(crate) use for_each_count;

macro_rules! statuses {
    ($count:literal: $($index:literal)*) => {
        impl<A: $(Status<$index> +)*> Statuses<A> for Count<$count> {}

        impl<A: $(Status<$index> +)*> Sealed<A> for Count<$count> {
            const COUNT: usize = $count;

            #[inline]
            fn each<V: Visitor<A>>(visitor: &mut V) -> Result<(), V::Error> {
                $(visitor.visit::<$index>()?;)*
                Ok(())
            }
        }

        impl<A: Fixpoint> Cloneable<A> for Count<$count> where Self: Cloned<A> {}

        impl<A: $(Status<$index> +)*> Cloned<A> for Count<$count> where $(StepOf<A, $index>: Clone,)* {
            fn each_cloned(visitor: &mut impl ClonedVisitor<A>) {
                $(visitor.visit::<$index>();)*
            }
        }

        impl<A: Fixpoint> Storable<A> for Count<$count> where Self: Stored<A> {}

        impl<A: $(Status<$index> +)*> Stored<A> for Count<$count>
        where
            $(
                <A as Status<$index>>::Value: Serialize + DeserializeOwned,
                StepOf<A, $index>: Serialize + DeserializeOwned,
            )*
        {
            fn each_stored<V: StoredVisitor<A>>(visitor: &mut V) -> Result<(), V::Error> {
                $(visitor.visit::<$index>()?;)*
                Ok(())
            }
        }
    };
}

for_each_count!(statuses);
