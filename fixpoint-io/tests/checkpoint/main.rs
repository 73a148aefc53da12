//! Saving and restoring.

mod files;
mod forge;
mod kinds;
mod refusals;
mod spans;
mod streams;
mod summaries;
mod world;

use std::path::PathBuf;

use fixpoint_io::checkpoint::{self, Checkpoint, Fault};
use fixpoint_io::{Cause, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

/// A path for a checkpoint, in a folder of its own.
struct Place {
    folder: TempDir,
    path: PathBuf,
}

impl Place {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { path: folder.path().join("state"), folder }
    }

    fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        Checkpoint::open(&self.path)?.read()
    }

    /// Reads a file of these bytes.
    fn load<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T, Error> {
        _ = std::fs::remove_file(&self.path);
        std::fs::write(&self.path, bytes).unwrap();
        self.read()
    }

    /// Saves one type and reads another, or the same.
    fn pass<T: DeserializeOwned>(&self, value: &impl Serialize) -> Result<T, Error> {
        checkpoint::save(&self.path, "world", value)?;
        self.read()
    }

    fn files(&self) -> usize {
        self.folder.path().read_dir().unwrap().count()
    }
}

#[track_caller]
fn fault<T>(outcome: Result<T, Error>) -> Fault {
    match outcome.as_ref().map(drop).map_err(Error::cause) {
        Err(Cause::Checkpoint(fault)) => fault.clone(),
        other => panic!("expected a fault, got {other:?}"),
    }
}
