//! One system of variables, with the state of its step.

use super::store::Store;
use crate::model::Status;
use crate::model::method::StepOf;
use crate::step::{Step, Timeline};

/// What a step keeps between updates.
#[derive(Default)]
pub(crate) struct StepState<S> {
    /// For the topological step: every slot, after its inputs.
    pub order: Timeline,
    pub own: S,
}

/// One system of variables. A field has one table, or one for each source.
pub(crate) struct Table<A: Status<I>, const I: usize> {
    pub store: Store<A::Value>,
    pub step: StepState<StepOf<A, I>>,
    /// If the update started over: the step's state before it.
    replaced: Option<Box<StepState<StepOf<A, I>>>>,
}

impl<A: Status<I>, const I: usize> Default for Table<A, I> {
    fn default() -> Self {
        Self { store: Store::default(), step: StepState::default(), replaced: None }
    }
}

impl<A: Status<I>, const I: usize> Table<A, I> {
    pub fn commit(&mut self) {
        self.store.commit();
        self.replaced = None;
        self.step.order.commit();
        self.step.own.commit();
    }

    pub fn undo(&mut self) {
        self.store.undo();
        self.undo_step();
    }

    /// Sets aside the step's state at the last commit, and starts over with a new one.
    pub fn restart_step(&mut self) {
        self.undo_step();
        self.replaced = Some(Box::new(std::mem::take(&mut self.step)));
    }

    fn undo_step(&mut self) {
        match self.replaced.take() {
            Some(old) => self.step = *old,
            None => {
                self.step.order.undo();
                self.step.own.undo();
            }
        }
    }
}
