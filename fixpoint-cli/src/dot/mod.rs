//! The picture of `--dot`: what the last batch affected.

mod area;
mod excerpt;
mod render;

use std::fs::File;
use std::io::Write;
use std::path::Path;

pub use area::{Area, OldWeights, ends};
use fixpoint_io::Error;
pub use render::picture;

/// The picture's file. It is created before the updates, so that a bad path does not waste a run.
pub struct Drawing {
    name: String,
    file: File,
}

impl Drawing {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        Ok(Self { file: File::create(path).map_err(|error| Error::new(&name, None, error))?, name })
    }

    pub fn write(mut self, picture: &str) -> Result<(), Error> {
        self.file.write_all(picture.as_bytes()).map_err(|error| Error::new(&self.name, None, error))
    }
}
