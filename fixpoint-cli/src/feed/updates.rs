//! The batches of `--updates`.

use std::num::NonZeroUsize;
use std::path::Path;

use fixpoint_io::{Cause, Ending, Error, Input, UpdateReader, printable};
use fixpoint_live::NamedBatch;

use super::{Feed, Turn};
use crate::arguments::RunOptions;
use crate::bookmark::Bookmark;
use crate::failure::say;
use crate::input::GraphOptions;
use crate::{input, interrupt, limits};

/// The limit on a batch is worked out again after so many updates.
const STOCKTAKING: usize = 1 << 16;

pub struct Stream {
    name: String,
    is_live: bool,
    /// Starting a reader waits for the first byte of a pipe, so that is left until a batch is wanted.
    unread: Option<(Input, Option<NonZeroUsize>)>,
    reader: Option<UpdateReader>,
    has_weights: bool,
    resumes: bool,
    keeps_going: bool,
    /// The producer's highest number among the batches that were refused before the checkpoint.
    retried: Option<u64>,
    /// The updates since the limit on a batch was worked out, and the batches that had been applied already.
    updates: usize,
    stale: usize,
    has_warned: bool,
    /// Whether `--batch-size` has ended the last batch.
    was_cut: bool,
}

impl Stream {
    /// Opens the updates, and passes over what a file has before the bookmark.
    pub fn open(
        path: &Path,
        (options, graph): (&RunOptions, Option<&GraphOptions>),
        has_weights: bool,
        bookmark: Bookmark,
    ) -> Result<Self, Error> {
        let resumes = options.checkpoints.resume;
        let input = input::prepare(interrupt::open(path)?).__may_grow(resumes);
        let input = graph.into_iter().fold(input, |input, graph| graph.extend_to(input));
        let input =
            options.updates.weights.iter().fold(input, |input, it| input.with_update_weights(it.0.clone()));
        let mut stream = Self {
            name: printable(input.name()).into_owned(),
            is_live: input.is_live(),
            unread: Some((input, options.updates.batch_size)),
            reader: None,
            has_weights,
            resumes,
            keeps_going: options.updates.keep_going,
            retried: bookmark.refused,
            updates: STOCKTAKING,
            stale: 0,
            has_warned: false,
            was_cut: false,
        };
        if resumes && stream.is_live && options.updates.batch_size.is_some() {
            let reason = "--resume finds its place in a pipe by commit N, and the batches of --batch-size have no number";
            return Err(Error::new(stream.name, None, Cause::Refused(reason.into())));
        }
        let position = bookmark.position();
        if !stream.is_live && position.line > 0 {
            stream.start()?;
            if !stream.reader.as_mut().map_or(Ok(false), |reader| reader.__skip_to(position))? {
                let reason = format!(
                    "its first {} lines are not those that the checkpoint has applied; to go on with other updates, use \
                     the subcommand resume",
                    position.line
                );
                return Err(Error::new(stream.name, None, Cause::Refused(reason)));
            }
        }
        Ok(stream)
    }

    fn start(&mut self) -> Result<(), Error> {
        if let Some((input, batch_size)) = self.unread.take() {
            self.reader = Some(UpdateReader::new(input, batch_size)?);
        }
        Ok(())
    }

    /// The next batch's ending, if it is known, and whether the batch is well formed.
    fn read(
        &mut self,
        batch: &mut NamedBatch,
        bookmark: &Bookmark,
    ) -> Option<(Option<Ending>, Result<(), Error>)> {
        if let Err(error) = self.start() {
            return Some((None, Err(error)));
        }
        let reader = self.reader.as_mut()?;
        if self.updates >= STOCKTAKING {
            reader.__limit(limits::batch_bytes());
            self.updates = 0;
        }
        let outcome =
            if self.has_weights { reader.next_named::<f64>(batch) } else { reader.next_named::<()>(batch) };
        self.updates += batch.len();
        Some(match outcome.transpose()? {
            Ok(ending) => (Some(ending), Ok(())),
            // A malformed batch that has been seen before, or is unfinished, is no error. One that has no end must be.
            Err(error)
                if self.keeps_going
                    && (self.resumes || bookmark.commit.is_some())
                    && is_malformed(&error) =>
            {
                reader
                    .__skip_batch()
                    .map_or_else(|failure| (None, Err(failure)), |ending| (Some(ending), Err(error)))
            }
            Err(error) => (None, Err(error)),
        })
    }
}

fn is_malformed(error: &Error) -> bool {
    !matches!(error.cause(), Cause::Io(_) | Cause::Refused(_))
}

impl Feed for Stream {
    fn name(&self) -> &str {
        &self.name
    }

    fn is_live(&self) -> bool {
        self.is_live
    }

    fn next(&mut self, batch: &mut NamedBatch, bookmark: &Bookmark) -> Option<(Turn, Result<(), Error>)> {
        while interrupt::received().is_none() {
            let (ending, outcome) = self.read(batch, bookmark)?;
            let is_rest = std::mem::replace(&mut self.was_cut, ending == Some(Ending::Size));
            match ending {
                Some(Ending::Commit(Some(number))) if is_rest && Some(number) <= bookmark.commit => {
                    let reason = format!(
                        "commit {number} is not above the last one applied, but --batch-size has let through a part \
                         of its batch; use only one of the two"
                    );
                    let line = self.reader.as_ref().map(|reader| reader.__position().line);
                    return Some((Turn::New, Err(Error::new(&self.name, line, Cause::Refused(reason)))));
                }
                Some(Ending::Input) if self.resumes => {
                    say(format_args!(
                        "warning: {}: the last batch has no commit, so it is left for the next run",
                        self.name
                    ));
                    return None;
                }
                Some(Ending::Commit(number @ Some(_))) if number <= bookmark.commit => self.stale += 1,
                Some(Ending::Commit(number @ Some(_))) if number <= self.retried => {
                    return Some((Turn::Retry, outcome));
                }
                Some(Ending::Commit(None)) if self.resumes && self.is_live && !self.has_warned => {
                    self.has_warned = true;
                    let advice =
                        "if it is sent again, it is applied again; end each with commit and a rising number";
                    say(format_args!("warning: {}: a batch has no number, and so {advice}", self.name));
                    return Some((Turn::New, outcome));
                }
                _ => return Some((Turn::New, outcome)),
            }
        }
        None
    }

    fn pass(&mut self, bookmark: &mut Bookmark, was_applied: bool) -> Result<(), Error> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        match reader.__skip_batch()? {
            Ending::Commit(number @ Some(_)) if was_applied => {
                (bookmark.commit, bookmark.refused) =
                    (number, bookmark.refused.filter(|&refused| Some(refused) > number));
            }
            Ending::Commit(number) => bookmark.refused = bookmark.refused.max(number),
            _ => {}
        }
        if self.resumes && !self.is_live {
            bookmark.set_position(reader.__position());
        }
        Ok(())
    }

    fn conclude(&self) {
        if self.stale > 0 {
            let (kind, count) = (if self.resumes { "" } else { "warning: " }, self.stale);
            let batches = if count == 1 { "batch was" } else { "batches were" };
            say(format_args!(
                "{kind}{}: {count} {batches} skipped, as not numbered above the last one applied",
                self.name
            ));
        }
    }
}
