//! Everything that is done with a batch's result: checking, measuring, printing and drawing it.

use std::fs::File;
use std::io::Write;

use fixpoint_io::Error;
use fixpoint_live::__private::Area;
use fixpoint_live::Table;

use crate::arguments::{OutputOptions, RunOptions};
use crate::failure::{Failure, say, shown};
use crate::machine::Cost;
use crate::output::Printer;
use crate::stats::Stats;
use crate::stdout::{self, Stdout, printing};

pub struct Reporter<'a> {
    options: &'a OutputOptions,
    printer: Option<Printer>,
    stats: Option<Stats>,
    /// The picture's file, which is created at once so that a bad path does not waste a run, and what it is to show.
    drawing: Option<(File, Option<Area>)>,
    /// Whether each batch is flushed. The writer of the updates may wait for it, a cluster may fail, or a checkpoint may
    /// have to be of the last batch that a reader has got.
    is_prompt: bool,
    /// Whether the rows go to a file that a checkpoint must not run ahead of.
    is_synced: bool,
}

impl<'a> Reporter<'a> {
    /// Prints the header. A run that `goes_on` is the rest of an earlier one.
    pub fn new(
        run: &'a RunOptions,
        table: &Table<'_>,
        is_live: bool,
        goes_on: bool,
    ) -> Result<Self, Failure> {
        let (options, is_shared) = (&run.output, run.cluster.seat().is_some());
        let create = |path| File::create(path).map_err(|error| Error::new(shown(path), None, error));
        let (is_guarded, is_file) =
            (run.checkpoints.save.is_some() && options.emit.is_feed(), stdout::is_file());
        Ok(Self {
            options,
            drawing: options.dot.as_deref().map(create).transpose()?.map(|file| (file, None)),
            stats: options
                .stats
                .as_deref()
                .map(|path| Stats::create(path, is_shared, goes_on))
                .transpose()?,
            printer: Printer::new(options, table, Stdout::new(is_guarded && !is_file))
                .map_err(Failure::Output)?,
            is_prompt: is_live || is_shared || is_guarded && !is_file,
            is_synced: is_guarded && is_file,
        })
    }

    /// Whether a batch is reported at all.
    pub fn reads_batches(&self) -> bool {
        self.options.verify || self.options.emit.is_feed() || self.stats.is_some() || self.drawing.is_some()
    }

    /// Whether batches are printed to a file, and so not one by one.
    pub fn writes_to_file(&self) -> bool {
        self.is_synced
    }

    pub fn verify(&self, batch: i64, table: &Table<'_>) -> Result<(), Failure> {
        let verdict = if self.options.verify { table.verify() } else { Ok(()) };
        verdict.map_err(|error| Failure::Other(format!("batch {batch} fails verification: {error}")))
    }

    /// Reports a batch. If it is the `first` that a reader sees, all its rows arrive.
    pub fn batch(&mut self, batch: i64, table: &Table<'_>, cost: &Cost, first: bool) -> Result<(), Failure> {
        self.verify(batch, table)?;
        if let Some((_, area)) = &mut self.drawing {
            *area = table.__area();
        }
        let _whole = printing();
        if let Some(stats) = &mut self.stats {
            let changed = if first { table.row_count() } else { table.change_count() };
            stats.write(batch, cost, cost.work.unwrap_or(table.work()), changed)?;
        }
        if let Some(printer) = &mut self.printer {
            printer.batch(batch, table, first).map_err(Failure::Output)?;
        }
        if self.is_prompt { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.stats.as_mut().map_or(Ok(()), Stats::flush)?;
        self.printer.as_mut().map_or(Ok(()), Printer::flush).map_err(Failure::Output)
    }

    /// Hands over all that has been printed, so that a crash can repeat a batch's output but never lose it.
    pub fn deliver(&mut self) -> Result<(), Failure> {
        self.flush()?;
        if self.is_synced { stdout::sync().map_err(Failure::Output) } else { Ok(()) }
    }

    /// Prints no more.
    pub fn fall_silent(&mut self) {
        self.printer = None;
    }

    /// Does what is due after the last batch. Neither result cancels the others.
    pub fn finish(mut self, batch: i64, table: &Table<'_>, from: Option<&str>) -> Result<(), Failure> {
        let printed = {
            let _whole = printing();
            let flushed = self.stats.as_mut().map_or(Ok(()), Stats::flush).map_err(Failure::from);
            flushed.and_then(|()| {
                self.printer.map_or(Ok(()), |mut it| it.finish(table)).map_err(Failure::Output)
            })
        };
        let drawn =
            self.drawing.zip(self.options.dot.as_deref()).map_or(Ok(()), |((mut file, area), path)| {
                let picture = table.__picture(area.as_ref(), &format!("Batch {batch}"));
                file.write_all(picture.as_bytes()).map_err(|error| Error::new(shown(path), None, error))
            });
        let explained = self.options.why.as_ref().map_or(Ok(()), |node| {
            let lines = table
                .why(node, from)
                .map_err(|error| Failure::Other(format!("--why: {error} after batch {batch}")));
            lines.map(|lines| {
                say(format_args!("why {node:?}, after batch {batch}:\n  {}", lines.join("\n  ")))
            })
        });
        drawn.map_err(Failure::from).and(explained).and(printed)
    }
}
