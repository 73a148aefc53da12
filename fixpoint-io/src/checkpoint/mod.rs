//! Files that hold a graph with its queries, or anything else that serde can write, and survive a crash.
//!
//! ```
//! use fixpoint_core::{Graph, Kind};
//! use fixpoint_io::checkpoint::{self, Checkpoint};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("roads.checkpoint");
//! let graph = Graph::from_edges(Kind::Directed, [(0, 1, 2.5)])?;
//! checkpoint::save(&path, "roads 1", &graph)?;
//!
//! let saved = Checkpoint::open(&path)?;
//! assert_eq!(saved.identity(), "roads 1");
//! let graph: Graph<(), f64> = saved.read()?;
//! assert_eq!(graph.view().edge(0, 1), Some(&2.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! docs/checkpoints.md specifies the format.

mod decode;
mod encode;
mod frame;
mod replace;

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Cause, Error};

/// Writes `value` to a checkpoint at `path`, and waits until it is on the disk. Whenever the process or the machine
/// stops, `path` holds either the whole of what it held before or the whole of the new checkpoint.
///
/// The file does not describe its types, so let `identity` name them, and change it when they change.
///
/// # Errors
///
/// If the file cannot be written, `path` is not a regular file, `identity` is longer than 65,535 bytes, or `value`
/// cannot be serialised. The previous file then stays, unless only the last step failed, the sync of its folder.
pub fn save<T: Serialize + ?Sized>(path: impl AsRef<Path>, identity: &str, value: &T) -> Result<(), Error> {
    let path = path.as_ref();
    replace::replace(path, &|mut file| frame::write(&mut file, identity, &|out| encode::encode(value, out)))
        .map_err(|cause| Error::new(path.display().to_string(), None, cause))
}

/// What [`save`] would write.
#[doc(hidden)]
pub fn __save_in_memory<T: Serialize + ?Sized>(identity: &str, value: &T) -> Result<Vec<u8>, Cause> {
    let mut bytes = Cursor::new(Vec::new());
    frame::write(&mut bytes, identity, &|out| encode::encode(value, out)).map(|()| bytes.into_inner())
}

/// An open checkpoint whose length and checksum are right. A later [`save`] to its path does not affect it.
pub struct Checkpoint {
    name: String,
    file: Mutex<Box<dyn Stored>>,
    frame: frame::Frame,
}

trait Stored: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stored for T {}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Checkpoint").field("name", &self.name).field("frame", &self.frame).finish()
    }
}

impl Checkpoint {
    /// Opens a checkpoint and checks all of it, in constant memory.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a [`Fault`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let open = || -> Result<_, Cause> {
            // Opening a pipe could wait for ever.
            if !path.metadata()?.is_file() {
                return Err(Fault::NotAFile.into());
            }
            let file = File::open(path)?;
            Ok((file.metadata()?.len(), file))
        };
        let (len, file) = open().map_err(|cause| Error::new(&name, None, cause))?;
        Self::check(name, len, Box::new(file))
    }

    /// As [`open`](Self::open), for the bytes of a file. Errors call it `name`.
    #[doc(hidden)]
    pub fn __in_memory(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::check(name.into(), bytes.len() as u64, Box::new(Cursor::new(bytes)))
    }

    fn check(name: String, len: u64, mut file: Box<dyn Stored>) -> Result<Self, Error> {
        let frame = frame::check(&mut file, len).map_err(|cause| Error::new(&name, None, cause))?;
        Ok(Self { name, file: Mutex::new(file), frame })
    }

    /// What errors call it.
    #[doc(hidden)]
    pub fn __name(&self) -> &str {
        &self.name
    }

    /// The identity that it was saved with. Look at it before choosing the type to [`read`](Self::read).
    pub fn identity(&self) -> &str {
        &self.frame.identity
    }

    /// The saved value.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or with [`Fault::Contents`] if what it holds is not exactly one `T`.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut read = || -> Result<_, Cause> {
            file.seek(SeekFrom::Start(self.frame.payload.start))?;
            decode::decode(&mut *file, self.frame.payload.end - self.frame.payload.start)
        };
        read().map_err(|cause| Error::new(&self.name, None, cause))
    }
}

/// Why a checkpoint is refused, as found in [`Cause::Checkpoint`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The path names a folder, a device or a pipe.
    #[error("a checkpoint must be a regular file")]
    NotAFile,
    /// The file does not begin with the magic number.
    #[error("this is not a Fixpoint checkpoint")]
    Foreign,
    /// The file has this format version, which only a later release can read.
    #[error(
        "the checkpoint has format version {0}, which needs a newer release: this one reads up to version 2"
    )]
    Newer(u32),
    /// The file ends after this many bytes, which is too soon.
    #[error("the checkpoint is truncated: it ends after {0} bytes")]
    Truncated(u64),
    /// The file is not as it was written, as this shows.
    #[error("the checkpoint is damaged: {0}")]
    Damaged(&'static str),
    /// The file is whole, but does not hold a value of the type asked for, for this reason.
    #[error("the checkpoint does not hold what was expected: {0}")]
    Contents(String),
    /// The identity or the value cannot be saved, for this reason.
    #[error("cannot save a checkpoint: {0}")]
    Unsavable(&'static str),
}

/// A value in the form of a payload.
#[doc(hidden)]
pub fn __to_bytes<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    encode::encode(value, &mut bytes).map(|()| bytes)
}

/// The value that is exactly these bytes.
#[doc(hidden)]
pub fn __from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Cause> {
    decode::decode(&mut &*bytes, bytes.len() as u64)
}

/// Makes `to` hold the bytes and have the permissions of `from`, all at once.
#[doc(hidden)]
pub fn __copy(from: &Path, to: &Path) -> Result<(), Error> {
    let copy = |mut draft: &File| {
        let mut source = File::open(from)?;
        _ = draft.set_permissions(source.metadata()?.permissions());
        Ok(std::io::copy(&mut source, &mut draft).map(drop)?)
    };
    replace::replace(to, &copy).map_err(|cause| Error::new(to.display().to_string(), None, cause))
}
