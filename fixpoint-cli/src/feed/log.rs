//! The batches of `--time-column`.

use fixpoint_core::{Kind, NodeId};
use fixpoint_io::{Cause, Edit, Error, Log, Names, Position, Window};
use fixpoint_live::__private::counted;
use fixpoint_live::NamedBatch;

use super::{Feed, Turn};
use crate::arguments::{RunOptions, Timing};
use crate::bookmark::Bookmark;
use crate::failure::say;
use crate::input::GraphOptions;

/// With more empty batches than this, the user has probably mistaken the unit of time.
const MANY_EMPTY: u64 = 1_000_000;

pub struct Replay {
    name: String,
    window: Window<f64>,
    pub kind: Kind,
    /// Under `--resume`: the log's end.
    end: Option<Position>,
    /// What makes up for events that have been added to batches before the bookmark. It goes with the next batch.
    late: NamedBatch,
    /// Whether that may be a batch by itself. To a reader of each batch, one that has been delivered is final.
    has_sequel: bool,
    /// Under `--drop-nodes`: the nodes that stay.
    fixed: Option<Names>,
    own: NamedBatch,
}

impl Replay {
    /// Reads the graph's file as a log, in which `source` must occur, and passes over the batches before the bookmark.
    pub fn open(
        (graph, timing, options): (&GraphOptions, &Timing<'_>, &RunOptions),
        source: Option<&str>,
        has_weights: bool,
        bookmark: Bookmark,
    ) -> Result<Self, Error> {
        let (name, resumes) = (graph.name(), options.checkpoints.resume);
        let refuse = |reason| Error::new(&name, None, Cause::Refused(reason));
        let input = graph.open()?.with_time_format(timing.format.clone()).__may_grow(resumes);
        let columns = graph.columns.clone().unwrap_or_default();
        let log = match has_weights {
            true => Log::read(input, &columns, timing.column, graph.kind())?,
            false => Log::<()>::read(input, &columns, timing.column, graph.kind())?.__weighed(),
        };
        if let Some(source) = source.filter(|&source| log.names().find(source).is_none()) {
            return Err(refuse(format!("the source {source:?} does not occur in the log")));
        }
        let (events, nodes) = (log.events(), log.names().len());
        let (kind, summary) = (log.kind(), log.summary().to_string());
        let direction = if kind == Kind::Undirected { "undirected" } else { "directed" };
        let window = log.window(timing.every, timing.window)?;
        let mut window = if timing.drops_nodes { window.drop_nodes() } else { window };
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
        let late = window.__skip_to(bookmark.replayed());
        let late = late.map_err(|reason| refuse(format!("the checkpoint does not fit the log: {reason}")))?;
        let (end, has_sequel) = (resumes.then(|| window.__end()), !options.output.emit.is_feed());
        Ok(Self {
            name,
            window,
            kind,
            end,
            late,
            has_sequel,
            fixed: timing.drops_nodes.then(Names::new),
            own: NamedBatch::new(),
        })
    }
}

impl Feed for Replay {
    fn name(&self) -> &str {
        &self.name
    }

    fn batches(&self) -> Option<u64> {
        Some(self.window.batches())
    }

    fn meet(&mut self, names: &Names, count: usize) {
        if let Some(fixed) = &mut self.fixed {
            (0..count.min(names.len())).for_each(|node| _ = fixed.intern(names.name(NodeId(node as u32))));
        }
    }

    fn next(&mut self, batch: &mut NamedBatch, _: &Bookmark) -> Option<(Turn, Result<(), Error>)> {
        let is_new = self.window.next_named(&mut self.own);
        let is_sequel = std::mem::take(&mut self.has_sequel) && !self.late.is_empty();
        if !is_new && !is_sequel {
            return None;
        }
        batch.clear();
        let stays = |node| self.fixed.as_ref().is_some_and(|fixed| fixed.find(node).is_some());
        let edits = self.late.edits().chain(self.own.edits());
        let edits = edits.filter(|&(_, edit)| !matches!(edit, Edit::RemoveNode(node) if stays(node)));
        edits.for_each(|(line, edit)| batch.push(line, edit));
        Some((if is_new { Turn::New } else { Turn::Sequel }, Ok(())))
    }

    fn pass(&mut self, bookmark: &mut Bookmark, was_applied: bool) -> Result<(), Error> {
        if was_applied {
            self.late.clear();
        } else {
            self.window.carry_over();
        }
        if let Some(end) = self.end {
            bookmark.set_progress(self.window.__progress());
            if self.late.is_empty() {
                bookmark.set_position(end);
            }
        }
        Ok(())
    }

    fn conclude(&self) {
        if !self.late.is_empty() {
            let events = counted(self.late.len(), "update");
            say(format_args!(
                "warning: {}: {events} came too late for the last batch, and will go with the next",
                self.name
            ));
        }
    }
}
