//! A process's two checkpoints. Processes cannot save at the same instant, so each keeps the last one that all have
//! until all have the next.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Cause, Error};
use serde::{Deserialize, Serialize};

use super::peers::Peers;
use crate::failure::{Failure, say};
use crate::payload::{CLUSTER_WRITER, Share};

const VERSION: u32 = 1;

/// What the checkpoints of one save have in common.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub algorithm: String,
    /// Drawn at each start and each resumption.
    pub run: u64,
    pub next: i64,
}

/// A checkpoint's identity.
pub struct Identity(pub Stamp, pub Share);

impl fmt::Display for Identity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Stamp { algorithm, run, next }, (process, processes)) = self;
        write!(formatter, "{CLUSTER_WRITER}/{VERSION}/{algorithm}/{process}/{processes}/{run}/{next}")
    }
}

impl Identity {
    fn parse(text: &str) -> Option<Self> {
        let parts: Vec<_> = text.strip_prefix(&format!("{CLUSTER_WRITER}/{VERSION}/"))?.split('/').collect();
        let [algorithm, process, processes, run, next] = parts[..] else { return None };
        let stamp = Stamp { algorithm: algorithm.into(), run: run.parse().ok()?, next: next.parse().ok()? };
        Some(Self(stamp, (process.parse().ok()?, processes.parse().ok()?)))
    }
}

/// A process's latest checkpoint and the one before.
pub fn paths(file: &Path, process: usize) -> [PathBuf; 2] {
    ["", ".previous"]
        .map(|end| OsString::from_iter([file.as_os_str(), format!(".{process}{end}").as_ref()]).into())
}

type Found = Result<(Stamp, Checkpoint), Error>;

fn open(path: &Path, share: Share) -> Found {
    let checkpoint = Checkpoint::open(path)?;
    let reason = match Identity::parse(checkpoint.identity()) {
        Some(Identity(stamp, saved)) if saved == share => return Ok((stamp, checkpoint)),
        Some(Identity(_, (process, processes))) => format!(
            "the checkpoint is of process {process} of {processes}, and this is process {} of {}",
            share.0, share.1
        ),
        None => format!(
            "the checkpoint is not version {VERSION} of a cluster's, but {:.80?}",
            checkpoint.identity()
        ),
    };
    Err(Error::new(path.display().to_string(), None, Cause::Refused(reason)))
}

/// This process's checkpoints, and which of them is the latest that every process has.
fn survey(peers: &Peers, paths: &[PathBuf; 2]) -> ([Found; 2], Option<usize>) {
    let found = paths.each_ref().map(|path| open(path, peers.share()));
    let own = found.each_ref().map(|found| found.as_ref().ok().map(|(stamp, _)| stamp.clone()));
    let all = peers.gather(own.clone());
    let common =
        all[0].iter().find(|stamp| stamp.is_some() && all.iter().all(|theirs| theirs.contains(stamp)));
    (found, common.and_then(|common| own.iter().position(|stamp| stamp == common)))
}

/// This process's part of the last save that all completed.
pub fn last_common(peers: &Peers, file: &Path) -> Result<(Stamp, Checkpoint), Failure> {
    let outcome = match survey(peers, &paths(file, peers.share().0 as usize)) {
        ([latest, _], Some(0)) => latest.map(Some),
        ([latest, previous], Some(_)) => {
            latest.err().iter().for_each(|error| say(format_args!("warning: {error}")));
            previous.map(Some)
        }
        ([Err(error), Err(_)], None) => Err(error),
        (_, None) => Ok(None),
    };
    peers.agree(outcome.map_err(Failure::from))?.ok_or_else(|| {
        Failure::Other(format!(
            "{}: the processes have no checkpoint in common: theirs are from different runs or batches",
            file.display()
        ))
    })
}

/// Makes room for a new checkpoint, and gives its path. Unless the latest is known to be complete everywhere, the
/// processes compare theirs first.
pub fn make_room(peers: &Peers, file: &Path, is_complete: bool) -> Result<PathBuf, Error> {
    let paths = paths(file, peers.share().0 as usize);
    let keeps_latest = is_complete || survey(peers, &paths).1 == Some(0);
    let [latest, previous] = paths;
    if keeps_latest {
        match fs::rename(&latest, &previous) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Error::new(previous.display().to_string(), None, error));
            }
            _ => {}
        }
    }
    Ok(latest)
}
