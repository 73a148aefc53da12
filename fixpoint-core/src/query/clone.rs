//! Copying a query.

use super::Query;
use super::engines::Engines;
use crate::Fixpoint;
use crate::model::count::{Cloned, ClonedVisitor};
use crate::model::field::StepOf;
use crate::model::{Cloneable, Status};

/// The copy is in step with the same graph, and with a clone of that. It lists the same changes, and can undo them.
impl<A: Fixpoint<Params: Clone, Count: Cloneable<A>>> Clone for Query<A> {
    fn clone(&self) -> Self {
        let mut copy = Self {
            fields: A::Fields::default(),
            engines: Engines::default(),
            params: self.params.clone(),
            sources: self.sources.clone(),
            options: self.options.clone(),
            previous: self.previous.clone(),
            ..*self
        };
        A::Count::each_cloned(&mut Cloning { original: self, copy: &mut copy });
        copy
    }
}

struct Cloning<'a, A: Fixpoint> {
    original: &'a Query<A>,
    copy: &'a mut Query<A>,
}

impl<A: Fixpoint> ClonedVisitor<A> for Cloning<'_, A> {
    fn visit<const I: usize>(&mut self)
    where
        A: Status<I>,
        StepOf<A, I>: Clone,
    {
        A::column_mut(&mut self.copy.fields).tables = A::column(&self.original.fields).tables.clone();
        *self.copy.engines.get_mut::<A, I>() = self.original.engines.get::<A, I>().clone();
    }
}
