//! One run of an algorithm, from its first result through every batch.

use std::io::{self, IsTerminal};

use fixpoint_io::{Error, Weight};

use crate::arguments::{Emit, RunOptions};
use crate::dot::Drawing;
use crate::failure::{Failure, say};
use crate::feed::Feed;
use crate::interrupt::{self, Catching};
use crate::progress::Phase;
use crate::report::Reporter;
use crate::session::Updatable;
use crate::stats::Cost;
use crate::words::counted;

/// Where the first result comes from.
pub enum Start {
    /// It is batch 0, which cost this much.
    Afresh(Cost),
    /// It was saved, and the batches go on with this number.
    Resumed { next: i64 },
}

struct Run<'a, W> {
    session: &'a mut dyn Updatable<W>,
    options: &'a RunOptions,
    reporter: Reporter<'a>,
    /// The number of the next batch. A refused batch that is skipped uses up its own.
    next: i64,
    refused: bool,
}

pub fn run<W: Weight>(
    session: &mut dyn Updatable<W>,
    start: Start,
    feed: Option<Feed<W>>,
    options: &RunOptions,
) -> Result<(), Failure> {
    let drawing = options.output.dot.as_deref().map(Drawing::create).transpose()?;
    if drawing.is_some() {
        session.keep_area();
    }
    let reporter = Reporter::new(options, session, feed.as_ref().is_some_and(|feed| feed.is_live))?;
    let mut run = Run { session, options, reporter, next: 1, refused: false };

    // Without batches to finish or a checkpoint to write, a signal may as well end the process.
    let catching = (feed.is_some() || options.checkpoints.save.is_some()).then(Catching::start).transpose();
    let catching = catching.map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))?;
    let outcome =
        run.begin(start, feed.is_some()).and_then(|()| feed.map_or(Ok(()), |feed| run.follow(feed)));
    let Run { session, mut reporter, next, refused, .. } = run;
    let saved = match outcome {
        Ok(()) => reporter.save(session, next),
        Err(failure @ Failure::Save(_)) => Err(failure),
        Err(failure) if failure.is_closed_pipe() => return reporter.save(session, next).and(Err(failure)),
        Err(failure) => return Err(failure),
    };
    drop(catching);

    // Neither a checkpoint that failed nor a reader that has gone cancels the other results.
    let printed = reporter.finish(session);
    let drawn = drawing.map_or(Ok(()), |drawing| drawing.write(&session.picture()));
    let explained = options.output.why.as_ref().map_or(Ok(()), |node| session.explain(node).map(say));
    saved?;
    drawn?;
    explained?;
    printed?;
    match interrupt::received() {
        Some(signal) => Err(Failure::Interrupted { signal, batch: session.batch() }),
        None if refused => Err(Failure::Refused),
        None => Ok(()),
    }
}

impl<W: Weight> Run<'_, W> {
    fn begin(&mut self, start: Start, has_batches: bool) -> Result<(), Failure> {
        match start {
            Start::Afresh(cost) => {
                self.reporter.batch(self.session, &cost, true)?;
                self.save_if_due(0)
            }
            Start::Resumed { next } => {
                self.next = next;
                if !has_batches {
                    return self.reporter.batch(self.session, &Cost::default(), true);
                }
                // The run that saved this batch has printed it.
                if self.options.output.verify {
                    self.session.verify()?;
                }
                self.reporter.flush()
            }
        }
    }

    /// Applies and reports each batch, until the end, a refusal or a signal.
    fn follow(&mut self, mut feed: Feed<W>) -> Result<(), Failure> {
        // Rows that reach the terminal, by themselves or through a live reader, would run into the line of progress.
        let prints = matches!(self.options.output.emit, Emit::Every | Emit::Changes);
        let is_seen = prints && (feed.is_live || io::stdout().is_terminal());
        let phase = (!is_seen).then(|| Phase::batches(feed.batches()));
        while interrupt::received().is_none() {
            let (number, known) = (self.next, self.session.names().len());
            phase.iter().for_each(|phase| phase.reach(number as u64));
            let Some(updates) = feed.next(self.session.names()).transpose() else { break };
            let outcome = updates.and_then(|updates| {
                let outcome = self.session.apply(number, &updates);
                outcome.map_err(|(line, cause)| Error::new(&feed.name, line, cause))
            });
            match outcome {
                Ok(cost) => {
                    self.next += 1;
                    self.reporter.batch(self.session, &cost, false)?;
                }
                Err(error) => {
                    // Names decide the order of rows, which a refused batch must not change either.
                    self.session.names().truncate(known);
                    if interrupt::received().is_some() {
                        break;
                    }
                    say(format_args!("error: {error} (batch {number} is refused)"));
                    self.refused = true;
                    if !self.options.updates.keep_going {
                        break;
                    }
                    feed.skip();
                    self.next += 1;
                }
            }
            self.save_if_due(number)?;
        }
        if self.session.absent() > 0 {
            let deletions = counted(self.session.absent(), "deletion");
            say(format_args!("warning: {}: {deletions} found nothing to delete", feed.name));
        }
        Ok(())
    }

    fn save_if_due(&mut self, batch: i64) -> Result<(), Failure> {
        let is_due = self.options.checkpoints.save_every.is_some_and(|every| batch as u64 % every == 0);
        if is_due { self.reporter.save(self.session, self.next) } else { Ok(()) }
    }
}
