//! What the engine keeps of a table between updates, besides its variables.

use super::budget::LastRun;
use super::promise::Promise;
use super::rule::Rule;
use crate::model::Status;
use crate::model::field::StepOf;
use crate::model::step::Step;
use crate::timeline::Timeline;

/// What a restart sets aside: the rule, the topological order and the algorithm's own step.
type Replaced<A, const I: usize> = (Rule<A, I>, Timeline, StepOf<A, I>);

/// The algorithm's own step lives with the variables, where users can read it, but is committed and undone here.
pub(crate) struct Ledger<A: Status<I>, const I: usize> {
    pub rule: Rule<A, I>,
    /// For the topological step: every slot, after its inputs.
    pub order: Timeline,
    pub promise: Promise,
    pub last_run: LastRun,
    committed: (Promise, LastRun),
    replaced: Option<Box<Replaced<A, I>>>,
}

impl<A: Status<I>, const I: usize> Default for Ledger<A, I> {
    fn default() -> Self {
        let (order, promise, last_run, committed) = Default::default();
        Self { rule: Rule::choose(false), order, promise, last_run, committed, replaced: None }
    }
}

impl<A: Status<I>, const I: usize> Clone for Ledger<A, I>
where
    StepOf<A, I>: Clone,
{
    fn clone(&self) -> Self {
        Self { rule: self.rule.clone(), order: self.order.clone(), replaced: self.replaced.clone(), ..*self }
    }
}

impl<A: Status<I>, const I: usize> Ledger<A, I> {
    /// Forgets the last update, which can then no longer be undone.
    #[inline]
    pub fn commit(&mut self, own: &mut StepOf<A, I>) {
        (self.committed, self.replaced) = ((self.promise, self.last_run), None);
        self.rule.commit();
        self.order.commit();
        own.commit();
    }

    /// Returns to the state at the last commit.
    #[inline(never)]
    pub fn undo(&mut self, own: &mut StepOf<A, I>) {
        (self.promise, self.last_run) = self.committed;
        match self.replaced.take() {
            Some(old) => (self.rule, self.order, *own) = *old,
            None => {
                self.rule.undo();
                self.order.undo();
                own.undo();
            }
        }
        self.rule.follow_promise(self.promise.broken);
    }

    /// Sets aside the state at the last commit, and starts over under the rule that suits `promise`.
    #[inline(never)]
    pub fn restart(&mut self, own: &mut StepOf<A, I>, promise: Promise) {
        self.undo(own);
        let rule = std::mem::replace(&mut self.rule, Rule::choose(promise.broken));
        self.replaced = Some(Box::new((rule, std::mem::take(&mut self.order), std::mem::take(own))));
        self.promise = promise;
    }
}
