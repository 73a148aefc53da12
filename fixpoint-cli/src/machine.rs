//! What a run needs of the graph and its query, whether one machine has them or a cluster.

use std::path::Path;
use std::time::Duration;

use fixpoint_core::Work;
use fixpoint_live::{Error, NamedBatch, Outcome, Table};
use serde::{Deserialize, Serialize};

use crate::bookmark::Bookmark;
use crate::limits::Limits;

pub trait Machine {
    /// Applies a batch, or changes nothing.
    fn apply(&mut self, batch: &NamedBatch) -> Result<Cost, Error>;

    /// Takes back the batch that has just been applied.
    fn undo(&mut self);

    fn table(&self) -> Table<'_>;

    fn save(&mut self, path: &Path, standing: &Standing) -> Result<(), fixpoint_io::Error>;
}

/// All that a checkpoint holds of a run, besides the graph and its query.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Standing {
    /// The last batch that was applied, and the number of the one to come. A refused batch that is skipped uses up its own.
    pub batch: i64,
    pub next: i64,
    pub limits: Limits,
    pub parents: bool,
    pub bookmark: Bookmark,
}

/// What a batch cost.
#[derive(Default)]
pub struct Cost {
    pub updates: usize,
    /// How many deletions found nothing to delete.
    pub absent: usize,
    pub total: Duration,
    /// That of all processes, on a cluster. One machine's is in its table.
    pub work: Option<Work>,
    /// The rounds, messages and bytes of a cluster.
    pub traffic: [u64; 3],
}

impl Cost {
    pub fn of(batch: &NamedBatch, outcome: Outcome) -> Self {
        Self { updates: batch.len(), absent: outcome.absent, total: outcome.time, ..Self::default() }
    }
}
