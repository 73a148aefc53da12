//! How far a run has come through its input. A checkpoint has that after the `?` in its identity.

use std::fmt;

use fixpoint_io::{Position, Replayed};
use serde::{Deserialize, Serialize};

/// Each part is absent unless the run has needed it. docs/checkpoints.md describes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bookmark {
    /// Under `--resume`: a checksum of the options and files that decide the result.
    pub call: Option<u64>,
    /// Under `--resume`: the last line that was read of a file, and a checksum of what came up to there.
    line: Option<u64>,
    digest: Option<u64>,
    /// For a log: the batches that were given and applied, and how many nodes were there before the first.
    given: Option<u64>,
    applied: Option<u64>,
    pub fixed: Option<u64>,
    /// The producer's number of the last batch that was applied, and the highest of those refused since.
    pub commit: Option<u64>,
    pub refused: Option<u64>,
    /// On a cluster: a checksum of all batches that were applied.
    pub history: Option<u64>,
}

impl Bookmark {
    fn parts(&mut self) -> [(&'static str, &mut Option<u64>); 9] {
        let Self { call, line, digest, given, applied, fixed, commit, refused, history } = self;
        [
            ("call", call),
            ("line", line),
            ("digest", digest),
            ("given", given),
            ("applied", applied),
            ("fixed", fixed),
            ("commit", commit),
            ("refused", refused),
            ("history", history),
        ]
    }

    /// An identity without its bookmark, and that; or `None` if it is malformed.
    pub fn split(identity: &str) -> Option<(&str, Self)> {
        let ((front, parts), mut bookmark) =
            (identity.split_once('?').unwrap_or((identity, "")), Self::default());
        for part in parts.split_terminator('&') {
            let (key, number) = part.split_once('=')?;
            *bookmark.parts().into_iter().find(|(name, _)| *name == key)?.1 = Some(number.parse().ok()?);
        }
        Some((front, bookmark))
    }

    /// The bookmark of a run that goes on from this one with other input.
    pub fn for_call(self, call: Option<u64>) -> Self {
        Self { call, commit: self.commit, refused: self.refused, history: self.history, ..Self::default() }
    }

    pub fn position(self) -> Position {
        Position { line: self.line.unwrap_or(0), digest: self.digest.unwrap_or(0) as u32 }
    }

    pub fn set_position(&mut self, Position { line, digest }: Position) {
        (self.line, self.digest) = (Some(line), Some(digest.into()));
    }

    pub fn replayed(self) -> Replayed {
        Replayed { given: self.given.unwrap_or(0), applied: self.applied.unwrap_or(0), read: self.position() }
    }

    pub fn set_progress(&mut self, (given, applied): (u64, u64)) {
        (self.given, self.applied) = (Some(given), Some(applied));
    }
}

impl fmt::Display for Bookmark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut copy, mut lead) = (*self, '?');
        let mut parts = copy.parts().into_iter().filter_map(|(name, number)| Some((name, (*number)?)));
        parts.try_for_each(|(name, number)| {
            write!(formatter, "{}{name}={number}", std::mem::replace(&mut lead, '&'))
        })
    }
}
