//! Everything that is done with a batch's result: checking, measuring, printing and saving it.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::arguments::RunOptions;
use crate::failure::Failure;
use crate::output::{Printer, Rows};
use crate::progress::Phase;
use crate::session::Session;
use crate::stats::{Cost, Stats};

/// Held while a batch is printed. A thread that ends the process takes it first, so as not to cut a batch short.
pub fn printing() -> MutexGuard<'static, ()> {
    static PRINTING: Mutex<()> = Mutex::new(());
    PRINTING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Reporter<'a> {
    printer: Option<Printer>,
    stats: Option<Stats>,
    verify: bool,
    /// Whoever writes the updates may wait for a batch's output before sending the next, and a cluster may fail.
    live: bool,
    checkpoint: Option<&'a Path>,
    /// The number of the batch that would follow the last checkpoint of this run.
    saved: Option<i64>,
}

impl<'a> Reporter<'a> {
    pub fn new(options: &'a RunOptions, session: &dyn Session, live: bool) -> Result<Self, Failure> {
        Ok(Self {
            stats: options
                .output
                .stats
                .as_deref()
                .map(|path| Stats::create(path, session.is_shared()))
                .transpose()?,
            printer: Printer::new(&options.output, session).map_err(Failure::Output)?,
            verify: options.output.verify,
            live: live || session.is_shared(),
            checkpoint: options.checkpoints.save.as_deref(),
            saved: None,
        })
    }

    /// Reports the session's last batch. If it is the `first` that a reader sees, all its rows arrive.
    pub fn batch(&mut self, session: &dyn Session, cost: &Cost, first: bool) -> Result<(), Failure> {
        if self.verify {
            session.verify()?;
        }
        let _whole = printing();
        if let Some(stats) = &mut self.stats {
            let changed: &[_] = if first { &[Rows::All] } else { &[Rows::Left, Rows::Arrived] };
            stats.write(session.batch(), cost, changed.iter().map(|&rows| session.count(rows)).sum())?;
        }
        if let Some(printer) = &mut self.printer {
            printer.batch(session, first).map_err(Failure::Output)?;
        }
        if self.live { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.stats.as_mut().map_or(Ok(()), Stats::flush)?;
        self.printer.as_mut().map_or(Ok(()), Printer::flush).map_err(Failure::Output)
    }

    /// Writes the checkpoint, if one is wanted and it would be new. What has been printed goes out first, so that a
    /// crash can repeat a batch's output but never lose it.
    pub fn save(&mut self, session: &dyn Session, next: i64) -> Result<(), Failure> {
        let Some(path) = self.checkpoint.filter(|_| self.saved != Some(next)) else { return Ok(()) };
        let flushed = self.flush();
        if flushed.as_ref().err().is_none_or(Failure::is_closed_pipe) {
            let _phase = Phase::start("saving");
            session.save(path, next).map_err(Failure::Save)?;
            self.saved = Some(next);
        }
        flushed
    }

    pub fn finish(mut self, session: &dyn Session) -> Result<(), Failure> {
        let _whole = printing();
        self.stats.as_mut().map_or(Ok(()), Stats::flush)?;
        self.printer.map_or(Ok(()), |mut printer| printer.finish(session)).map_err(Failure::Output)
    }
}
