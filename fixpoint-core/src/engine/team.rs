//! The scope function and the step on a cluster, behind a trait, so that only a program with one compiles them.

use super::cluster::{self, Peers};
use super::edits::Edits;
use super::rule::{Rule, with_rule};
use super::run::{Run, Share};
use super::step::{self, Queues};
use crate::Error;
use crate::model::Status;
use crate::state::meter::Stop;
use crate::timeline::Timeline;

/// The other workers of field `I` of `A`.
pub(crate) trait Team<A: Status<I>, const I: usize> {
    fn share(&self) -> Share;

    /// Makes the failure of any worker's own checks the outcome everywhere.
    fn agree(&mut self, outcome: Result<(), Error>) -> Result<(), Error>;

    /// Touches what the edits changed, and runs the scope function.
    fn take_back(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut Rule<A, I>,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop>;

    /// Runs the step until the fixpoint.
    fn resume(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut Rule<A, I>,
        kept: (&mut Queues<A, I>, &mut Timeline),
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop>;
}

impl<A: Status<I>, const I: usize, P: Peers<A::Value>> Team<A, I> for P {
    fn share(&self) -> Share {
        Peers::share(self)
    }

    fn agree(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        cluster::agree(self, A::FIELD, outcome)
    }

    fn take_back(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut Rule<A, I>,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        with_rule!(rule, |rule| cluster::take_back(run, rule, edits, self))
    }

    fn resume(
        &mut self,
        run: &mut Run<'_, A, I>,
        rule: &mut Rule<A, I>,
        kept: (&mut Queues<A, I>, &mut Timeline),
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        with_rule!(rule, |rule| step::resume(run, rule, kept, edits, self as &mut dyn Peers<A::Value>))
    }
}
