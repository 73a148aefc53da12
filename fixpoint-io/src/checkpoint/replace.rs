//! Replacing a file all at once.
//!
//! The new contents go to a draft beside the target. The draft's name is always the same, so that one left by a killed
//! process is cleared by the next. Its writer holds a lock on it, and only the holder may rename or remove it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Fault;
use crate::Cause;

/// Makes `path` hold what `write` puts into an empty file. A link is followed, and permissions are kept.
pub(super) fn replace(path: &Path, write: &dyn Fn(&File) -> Result<(), Cause>) -> Result<(), Cause> {
    let previous = found(path.metadata())?;
    let target = match &previous {
        Some(metadata) if !metadata.is_file() => return Err(Fault::NotAFile.into()),
        Some(_) => path.canonicalize()?,
        None => target_of(path)?,
    };
    let (folder, name) = target.parent().zip(target.file_name()).ok_or(Fault::NotAFile)?;
    let draft = Draft::claim(folder.join(OsString::from_iter([".".as_ref(), name, ".saving".as_ref()])))?;
    if let Some(previous) = previous {
        // Some file systems have no permissions to set.
        _ = draft.file.set_permissions(previous.permissions());
    }
    write(&draft.file)?;
    draft.file.sync_all()?;
    fs::rename(&draft.path, &target)?;
    if cfg!(unix) {
        unless_unsupported(File::open(folder)?.sync_all())?;
    }
    Ok(())
}

/// The full path that writing to `path` would create, which a link to nothing may decide. A ring of links has been
/// refused by then.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    let mut target = std::path::absolute(path)?;
    while let Ok(next) = target.read_link() {
        target.pop();
        target.push(next);
    }
    Ok(target)
}

/// A locked file, which is removed unless it has been renamed.
struct Draft {
    file: File,
    path: PathBuf,
}

impl Draft {
    /// Creates the draft, after waiting for any other writer and clearing what a dead one left.
    fn claim(path: PathBuf) -> io::Result<Self> {
        loop {
            let (file, is_new) = match File::create_new(&path) {
                Ok(file) => (Some(file), true),
                Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
                Err(_) if found(path.symlink_metadata())?.is_some_and(|other| !other.is_file()) => {
                    return Err(io::Error::other(format!("{} is in the way", path.display())));
                }
                Err(_) => (found(File::open(&path))?, false),
            };
            let Some(file) = file else { continue };
            unless_unsupported(file.lock())?;
            match (is_at(&file, &path)?, is_new) {
                (true, true) => return Ok(Self { file, path }),
                (true, false) => fs::remove_file(&path)?,
                (false, _) => {}
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path).unwrap_or(false) {
            _ = fs::remove_file(&self.path);
        }
    }
}

/// Whether `path` still names this file.
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    Ok(found(Handle::from_path(path))? == Some(Handle::from_file(file.try_clone()?)?))
}

fn found<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(None) } else { Err(error) })
}

/// Some file systems can neither lock a file nor sync a folder.
fn unless_unsupported(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => Ok(()),
        outcome => outcome,
    }
}
