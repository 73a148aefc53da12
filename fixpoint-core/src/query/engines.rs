//! The engine of each of a query's fields.

use std::any::Any;
use std::panic::AssertUnwindSafe;

use crate::engine::field::Engine;
use crate::model::Status;

/// Their types differ, and an algorithm names only those of its columns. So they are held by the field's index.
#[derive(Default)]
pub(crate) struct Engines(Vec<AssertUnwindSafe<Box<dyn Any + Send + Sync>>>);

impl Engines {
    #[inline]
    pub fn get<A: Status<I>, const I: usize>(&self) -> &Engine<A, I> {
        self.0[I].downcast_ref().expect("a query has one algorithm")
    }

    #[cold]
    fn add<A: Status<I>, const I: usize>(&mut self) {
        self.0.push(AssertUnwindSafe(Box::<Engine<A, I>>::default()));
    }

    /// Fields are visited in order, and each gets its engine on the first visit.
    #[inline]
    pub fn get_mut<A: Status<I>, const I: usize>(&mut self) -> &mut Engine<A, I> {
        if self.0.len() == I {
            self.add::<A, I>();
        }
        self.0[I].downcast_mut().expect("a query has one algorithm")
    }
}
