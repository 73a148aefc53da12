//! One run of an algorithm, from its first result through every batch.

use std::io::{self, IsTerminal};

use fixpoint_io::{Cause, Error};
use fixpoint_live::__private::counted;
use fixpoint_live::{NamedBatch, Table};

use crate::arguments::RunOptions;
use crate::failure::{Failure, say};
use crate::feed::{Feed, Turn};
use crate::interrupt::{self, Catching};
use crate::limits::advised;
use crate::machine::{Cost, Machine, Standing};
use crate::progress::Phase;
use crate::report::Reporter;
use crate::shelf::Debt;

/// What a run begins with, besides its machine.
pub struct Plan<'a> {
    pub options: &'a RunOptions,
    /// The node of `--from`.
    pub from: Option<&'a str>,
    pub standing: Standing,
    /// What batch 0 cost, or `None` if the first result was saved.
    pub first: Option<Cost>,
    /// Whether that was by the same call, under `--resume`.
    pub goes_on: bool,
    pub feed: Option<Box<dyn Feed>>,
    pub debt: Option<Debt>,
}

struct Run<'a> {
    machine: &'a mut dyn Machine,
    options: &'a RunOptions,
    reporter: Reporter<'a>,
    standing: Standing,
    debt: Option<Debt>,
    /// Whether a checkpoint would be new, and not ahead of what has been printed.
    is_unsaved: bool,
    refused: bool,
}

pub fn run(machine: &mut dyn Machine, plan: Plan<'_>) -> Result<(), Failure> {
    let Plan { options, from, standing, first, goes_on, mut feed, debt } = plan;
    let (is_live, saves) =
        (feed.as_ref().is_some_and(|feed| feed.is_live()), options.checkpoints.save.is_some());
    let debt = debt.filter(|_| saves || feed.is_some());
    if let Some(debt) =
        debt.as_ref().filter(|debt| debt.is_hopeless() || feed.is_none() && debt.next > standing.next)
    {
        return Err(debt.unpaid());
    }
    let reporter = Reporter::new(options, &table(machine, &standing), is_live, goes_on)?;
    let mut run = Run { machine, options, reporter, standing, debt, is_unsaved: !goes_on, refused: false };

    // Without batches to finish or a checkpoint to write, a signal may as well end the process.
    let catching = (feed.is_some() || saves).then(Catching::start).transpose()?;
    let outcome = run.begin(first, feed.is_some());
    let saved = match outcome.and_then(|()| feed.as_mut().map_or(Ok(()), |feed| run.follow(&mut **feed))) {
        Ok(()) => run.save(),
        Err(failure @ Failure::Save(_)) => Err(failure),
        Err(failure) if run.has_lost_reader(&failure) => {
            run.reporter.fall_silent();
            run.save()?;
            return Err(run.interruption().unwrap_or(failure));
        }
        Err(failure) => return Err(failure),
    };
    drop(catching);

    let (interruption, Run { machine, reporter, standing, debt, refused, .. }) = (run.interruption(), run);
    if let Some(debt) = debt.filter(|_| interruption.is_none()) {
        return Err(debt.unpaid());
    }
    // A checkpoint that failed does not cancel the other results.
    saved.and(reporter.finish(standing.batch, &table(machine, &standing), from))?;
    interruption.or(refused.then_some(Failure::Refused)).map_or(Ok(()), Err)
}

fn table<'a>(machine: &'a dyn Machine, standing: &Standing) -> Table<'a> {
    if standing.parents { machine.table().with_parents() } else { machine.table() }
}

impl Run<'_> {
    fn begin(&mut self, first: Option<Cost>, has_batches: bool) -> Result<(), Failure> {
        let (table, batch) = (table(self.machine, &self.standing), self.standing.batch);
        let outcome = match &first {
            // The run that saved this batch has printed it.
            None if has_batches => self.reporter.verify(batch, &table).and_then(|()| self.reporter.flush()),
            cost => self.reporter.batch(batch, &table, cost.as_ref().unwrap_or(&Cost::default()), true),
        };
        drop(table);
        self.is_unsaved &=
            first.is_none() || !outcome.as_ref().is_err_and(|failure| self.must_take_back(failure));
        outcome?;
        self.pay()?;
        if first.is_some() { self.save_if_due(0) } else { Ok(()) }
    }

    /// Applies and reports each batch, until the end, a refusal or a signal.
    fn follow(&mut self, feed: &mut dyn Feed) -> Result<(), Failure> {
        // Rows that reach the terminal, by themselves or through a live reader, would run into the line of progress.
        let is_seen = self.options.output.emit.is_feed() && (feed.is_live() || io::stdout().is_terminal());
        let phase = (!is_seen).then(|| Phase::batches(feed.batches()));
        let (mut batch, mut absent) = (NamedBatch::new(), 0);
        while interrupt::received().is_none() {
            phase.iter().for_each(|phase| phase.reach(self.standing.next as u64));
            let Some((turn, read)) = feed.next(&mut batch, &self.standing.bookmark) else { break };
            let number = self.standing.next - i64::from(turn == Turn::Sequel);
            let refusal = |error: fixpoint_live::Error| {
                if error.cause() == Some(&fixpoint_core::Error::Cancelled) {
                    interrupt::request();
                }
                Error::new(feed.name(), error.line(), Cause::Refused(advised(&error)))
            };
            match read.and_then(|()| self.machine.apply(&batch).map_err(refusal)) {
                Ok(cost) => {
                    absent += cost.absent;
                    self.report(feed, (number, &batch), &cost)?;
                }
                Err(_) if interrupt::received().is_some() => break,
                Err(_) if turn == Turn::Retry && self.options.updates.keep_going => continue,
                Err(error) => {
                    say(format_args!("error: {error} (batch {number} is refused)"));
                    self.refused = true;
                    let is_over = !self.options.updates.keep_going || matches!(error.cause(), Cause::Io(_));
                    if is_over || !self.skip(feed) {
                        break;
                    }
                    (self.standing.next, self.is_unsaved) = (number + 1, true);
                }
            }
            self.pay()?;
            self.save_if_due(number)?;
        }
        feed.conclude();
        if absent > 0 {
            say(format_args!(
                "warning: {}: {} found nothing to delete",
                feed.name(),
                counted(absent, "deletion")
            ));
        }
        Ok(())
    }

    /// Passes over the rest of a refused batch, and says whether it could.
    fn skip(&mut self, feed: &mut dyn Feed) -> bool {
        let outcome = feed.pass(&mut self.standing.bookmark, false);
        outcome
            .as_ref()
            .err()
            .filter(|_| interrupt::received().is_none())
            .into_iter()
            .for_each(|error| say(format_args!("error: {error}")));
        outcome.is_ok()
    }

    /// Reports a batch that has been applied, or takes it back if it cannot be delivered.
    fn report(
        &mut self,
        feed: &mut dyn Feed,
        (number, batch): (i64, &NamedBatch),
        cost: &Cost,
    ) -> Result<(), Failure> {
        let outcome = match self.reporter.reads_batches() {
            true => self.reporter.batch(number, &table(self.machine, &self.standing), cost, false),
            false => Ok(()),
        };
        if outcome.as_ref().is_err_and(|failure| self.must_take_back(failure)) {
            self.machine.undo();
            return outcome;
        }
        let Standing { batch: last, next, bookmark, .. } = &mut self.standing;
        (*last, *next, self.is_unsaved) = (number, number + 1, true);
        bookmark.history = bookmark.history.map(|history| batch.digest(history as u32).into());
        feed.pass(bookmark, true)?;
        outcome
    }

    /// Whether the output has failed because its reader has gone, or has stalled while a signal came.
    fn has_lost_reader(&self, failure: &Failure) -> bool {
        let is_stopped = interrupt::received().is_some() && !self.reporter.writes_to_file();
        failure.is_closed_pipe() || matches!(failure, Failure::Output(_)) && is_stopped
    }

    /// Whether a checkpoint must not have the batch whose output has failed so. A reader that merely closes its pipe, as
    /// `head` does, has had all that it wants, unless the run is to be resumed.
    fn must_take_back(&self, failure: &Failure) -> bool {
        self.has_lost_reader(failure) && (self.options.checkpoints.resume || interrupt::received().is_some())
    }

    fn interruption(&self) -> Option<Failure> {
        interrupt::received().map(|signal| Failure::Interrupted { signal, batch: self.standing.batch })
    }

    /// Ends the debt once the run has come as far as the save that it is to.
    fn pay(&mut self) -> Result<(), Failure> {
        match self.debt.take_if(|debt| self.standing.next >= debt.next) {
            Some(debt) if debt.history != self.standing.bookmark.history => Err(debt.unpaid()),
            _ => Ok(()),
        }
    }

    fn save_if_due(&mut self, batch: i64) -> Result<(), Failure> {
        let is_due = self.options.checkpoints.save_every.is_some_and(|every| batch as u64 % every == 0);
        if is_due { self.save() } else { Ok(()) }
    }

    /// Writes the checkpoint, if one is wanted and it would be new.
    fn save(&mut self) -> Result<(), Failure> {
        let path =
            self.options.checkpoints.save.as_deref().filter(|_| self.is_unsaved && self.debt.is_none());
        let Some(path) = path else { return Ok(()) };
        let delivered = self.reporter.deliver();
        if delivered.as_ref().err().is_none_or(Failure::is_closed_pipe) {
            let _phase = Phase::start("saving");
            self.machine.save(path, &self.standing).map_err(Failure::Save)?;
            self.is_unsaved = false;
        }
        delivered
    }
}
