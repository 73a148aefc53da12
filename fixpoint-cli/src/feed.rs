//! Where batches come from: a file or pipe of updates, or a log of timed edges.

use std::num::NonZeroUsize;

use fixpoint_core::Kind;
use fixpoint_io::{Cause, Error, Input, Log, Names, UpdateReader, Weight, Window};

use crate::arguments::{Timing, UpdateOptions};
use crate::failure::say;
use crate::graph_options::{GraphOptions, prepare};
use crate::interrupt;
use crate::session::Updates;
use crate::words::counted;

/// With more empty batches than this, the user has probably mistaken the unit of time.
const MANY_EMPTY: u64 = 1_000_000;

pub struct Feed<W> {
    /// What messages call the file.
    pub name: String,
    /// Whether a batch may have to wait for its writer.
    pub is_live: bool,
    source: Source<W>,
}

enum Source<W> {
    /// Starting a reader waits for the first byte, so that is left until a batch is wanted.
    Unread(Option<Input>, Option<NonZeroUsize>),
    Updates(Box<UpdateReader>),
    Log(Box<Window<W>>),
}

impl<W: Weight> Feed<W> {
    /// The batches of `--updates`, if it is given.
    pub fn updates(options: &UpdateOptions) -> Result<Option<Self>, Error> {
        let input = options.updates.as_deref().map(interrupt::open).transpose()?.map(prepare);
        Ok(input.map(|input| Self {
            name: input.name().to_owned(),
            is_live: input.is_live(),
            source: Source::Unread(Some(input), options.batch_size),
        }))
    }

    /// Reads the graph's file as a log, in which `source` must occur. The kind of its graph comes with it.
    pub fn log(
        graph: &GraphOptions,
        timing: &Timing<'_>,
        source: Option<&str>,
    ) -> Result<(Self, Kind), Error> {
        let input = graph.open()?;
        let (name, kind) =
            (input.name().to_owned(), if graph.undirected { Kind::Undirected } else { Kind::Directed });
        let log = Log::read(input, &graph.columns.clone().unwrap_or_default(), timing.column, kind)?;
        if let Some(source) = source.filter(|&source| log.names().find(source).is_none()) {
            return Err(Error::new(
                name,
                None,
                Cause::Refused(format!("the source {source:?} does not occur in the log")),
            ));
        }
        let (events, nodes) = (log.events(), log.names().len());
        let (kind, summary) = (log.kind(), log.summary().to_string());
        let direction = if kind == Kind::Undirected { "undirected" } else { "directed" };
        let window = log.window(timing.every, timing.window)?;
        let batches = window.batches();
        say(format_args!(
            "{name}: {summary}; a log of {} among {}, {direction}, in {batches} {}",
            counted(events, "event"),
            counted(nodes, "node"),
            if batches == 1 { "batch" } else { "batches" }
        ));
        if batches > MANY_EMPTY + 4 * events as u64 {
            say(format_args!(
                "warning: {name}: most of the batches are empty; is --every in the unit of the times?"
            ));
        }
        Ok((Self { name, is_live: false, source: Source::Log(Box::new(window)) }, kind))
    }

    /// How many batches there are, if that is known.
    pub fn batches(&self) -> Option<u64> {
        if let Source::Log(window) = &self.source { Some(window.batches()) } else { None }
    }

    /// The next batch, or `None` at the end. New names are added to `names`.
    pub fn next(&mut self, names: &mut Names) -> Result<Option<Box<Updates<W>>>, Error> {
        match &mut self.source {
            Source::Unread(input, batch_size) => {
                let Some(input) = input.take() else { return Ok(None) };
                self.source = Source::Updates(Box::new(UpdateReader::new(input, *batch_size)?));
                self.next(names)
            }
            Source::Updates(reader) => Ok(reader
                .next_batch(names)?
                .map(|batch| batch.iter().map(|(line, update)| (line, update.clone())).collect())),
            Source::Log(window) => Ok(window.next_batch(names)?.map(Into::into)),
        }
    }

    /// Notes that the last batch was not applied.
    pub fn skip(&mut self) {
        if let Source::Log(window) = &mut self.source {
            window.carry_over();
        }
    }
}
