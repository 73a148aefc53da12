//! Finding the checkpoint to go on from.
//!
//! Processes cannot save at the same instant, so each keeps the last checkpoint that all have until all have the next.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use fixpoint_io::checkpoint::Checkpoint;
use fixpoint_io::{Cause, Error};
use serde::{Deserialize, Serialize};

use crate::bookmark::Bookmark;
use crate::failure::{Failure, say, shown};
use crate::payload::{self, CLUSTER_WRITER};
use crate::peers::{Peers, Share};

const VERSION: u32 = 1;

/// What the checkpoints of one save have in common. One machine's has neither a `run` nor a `next`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub algorithm: String,
    /// Drawn at each start and each resumption.
    pub run: u64,
    pub next: i64,
    pub bookmark: Bookmark,
}

impl Stamp {
    /// The identity of one process's checkpoint.
    #[cfg(feature = "cluster")]
    pub fn identity(&self, (process, processes): Share) -> String {
        let Self { algorithm, run, next, bookmark } = self;
        format!("{CLUSTER_WRITER}/{VERSION}/{algorithm}/{process}/{processes}/{run}/{next}{bookmark}")
    }

    fn parse(identity: &str) -> Option<(Self, Share)> {
        let (text, bookmark) = Bookmark::split(identity)?;
        let parts: Vec<_> = text.strip_prefix(&format!("{CLUSTER_WRITER}/{VERSION}/"))?.split('/').collect();
        let [algorithm, process, processes, run, next] = parts[..] else { return None };
        let stamp =
            Self { algorithm: algorithm.into(), run: run.parse().ok()?, next: next.parse().ok()?, bookmark };
        Some((stamp, (process.parse().ok()?, processes.parse().ok()?)))
    }
}

/// A later save than the one that a run goes on from, of which a share is missing or damaged. The run must replay its
/// batches before it may save or succeed.
pub struct Debt {
    file: String,
    /// The number of the batch after that save, and the checksum of those before it, if they are known.
    pub next: i64,
    pub history: Option<u64>,
}

impl Debt {
    /// Whether no run could show that it has replayed the batches.
    pub fn is_hopeless(&self) -> bool {
        self.history.is_none()
    }

    pub fn unpaid(&self) -> Failure {
        let Self { file, next, .. } = self;
        let fault = match self.history {
            Some(_) => format!("the updates do not repeat its batches, up to batch {}", next - 1),
            None => "the one before may lack batches".into(),
        };
        Failure::Other(format!(
            "{file}: a share of the last save is missing or damaged, and {fault}; nothing was saved. Restore that share, \
             or give the save up by removing {file}.I on every process I"
        ))
    }
}

/// What is there to go on from.
#[derive(Default)]
pub struct Found {
    pub saved: Option<(Stamp, Checkpoint)>,
    pub debt: Option<Debt>,
}

/// The checkpoint in `file`, or this process's part of the last save that all have. Only if it `may_be_absent` can there
/// be none.
pub fn find(peers: &Peers, file: &Path, may_be_absent: bool) -> Result<Found, Failure> {
    if peers.is_cluster() {
        return last_common(peers, file, may_be_absent);
    }
    // Only a cluster has saved under this name if just its first share is there, which then says what to do.
    let share = Some(file.with_added_extension("0")).filter(|share| share.exists() && !file.exists());
    let share = share
        .and_then(|share| Checkpoint::open(share).ok())
        .filter(|it| it.identity().starts_with(CLUSTER_WRITER));
    let checkpoint = match share.map_or_else(|| Checkpoint::open(file), Ok) {
        Err(error) if may_be_absent && is_absent(&error) => return Ok(Found::default()),
        checkpoint => checkpoint?,
    };
    let parts = payload::algorithm(checkpoint.identity());
    let (algorithm, bookmark) =
        parts.map_err(|reason| Error::new(shown(file), None, Cause::Refused(reason)))?;
    Ok(Found {
        saved: Some((Stamp { algorithm: algorithm.into(), run: 0, next: 0, bookmark }, checkpoint)),
        debt: None,
    })
}

fn is_absent(error: &Error) -> bool {
    matches!(error.cause(), Cause::Io(error) if error.kind() == io::ErrorKind::NotFound)
}

/// A process's latest checkpoint and the one before.
pub fn paths(file: &Path, process: u32) -> [PathBuf; 2] {
    ["", ".previous"]
        .map(|end| OsString::from_iter([file.as_os_str(), format!(".{process}{end}").as_ref()]).into())
}

fn open(path: &Path, share: Share) -> Result<(Stamp, Checkpoint), Error> {
    let checkpoint = Checkpoint::open(path)?;
    let reason = match Stamp::parse(checkpoint.identity()) {
        Some((stamp, saved)) if saved == share => return Ok((stamp, checkpoint)),
        Some((_, (process, processes))) => format!(
            "the checkpoint is of process {process} of {processes}, and this is process {} of {}",
            share.0, share.1
        ),
        None => format!(
            "the checkpoint is not version {VERSION} of a cluster's, but {:.80?}",
            checkpoint.identity()
        ),
    };
    Err(Error::new(shown(path), None, Cause::Refused(reason)))
}

/// This process's checkpoints, and what all have.
struct Survey {
    own: [Result<(Stamp, Checkpoint), Error>; 2],
    /// Each process's stamps, and whether its latest file is there but of no use.
    all: Vec<([Option<Stamp>; 2], bool)>,
    /// Which of its own is the latest that every process has.
    common: Option<usize>,
}

fn survey(peers: &Peers, file: &Path) -> Survey {
    let own = paths(file, peers.share().0).map(|path| open(&path, peers.share()));
    let stamps = own.each_ref().map(|found| found.as_ref().ok().map(|(stamp, _)| stamp.clone()));
    let all = peers.gather((stamps.clone(), own[0].as_ref().is_err_and(|error| !is_absent(error))));
    let common =
        all[0].0.iter().find(|stamp| stamp.is_some() && all.iter().all(|(theirs, _)| theirs.contains(stamp)));
    Survey { own, common: common.and_then(|common| stamps.iter().position(|stamp| stamp == common)), all }
}

fn last_common(peers: &Peers, file: &Path, may_be_absent: bool) -> Result<Found, Failure> {
    let Survey { own: [latest, previous], all, common } = survey(peers, file);
    let is_damaged = all.iter().any(|&(_, is_damaged)| is_damaged);
    // No process has two until all have completed a save.
    let is_first = may_be_absent && !is_damaged && all.iter().all(|([_, previous], _)| previous.is_none());
    let outcome = match (latest, previous, common) {
        (latest, _, Some(0)) => latest.map(Some),
        (latest, previous, Some(_)) => {
            latest.err().iter().for_each(|error| say(format_args!("warning: {error}")));
            previous.map(Some)
        }
        (Err(error), Err(_), None) if !is_first => Err(error),
        _ => Ok(None),
    };
    let saved = peers.agree(outcome)?;
    if saved.is_none() && !is_first {
        let reason = "the processes have no checkpoint in common: theirs are from different runs or batches";
        return Err(Failure::Other(format!("{}: {reason}", shown(file))));
    }
    let next = saved.as_ref().map_or(0, |(stamp, _)| stamp.next);
    let later = all.iter().filter_map(|([latest, _], _)| latest.as_ref()).filter(|stamp| stamp.next > next);
    let later = later.max_by_key(|stamp| stamp.next).map(|stamp| (stamp.next, stamp.bookmark.history));
    // A save of release 0.1 has no history, and a crash during one leaves no sign but a share that is missing.
    let owed = later.filter(|(_, history)| history.is_some()).or(is_damaged.then_some((i64::MAX, None)));
    Ok(Found { saved, debt: owed.map(|(next, history)| Debt { file: shown(file), next, history }) })
}

/// Keeps the checkpoint that the next one will replace, if it is the last that all have, and gives its path. Unless that
/// is known, the processes compare theirs first.
#[cfg(feature = "cluster")]
pub fn make_room(peers: &Peers, file: &Path, is_complete: bool) -> Result<PathBuf, Error> {
    let [latest, previous] = paths(file, peers.share().0);
    if (is_complete || survey(peers, file).common == Some(0)) && latest.exists() {
        // The latest stays where it is, so that a save follows its link and keeps its permissions.
        let is_link = previous.is_symlink();
        let link = |source| {
            std::fs::remove_file(&previous)
                .or(io::Result::Ok(()))
                .and_then(|()| std::fs::hard_link(source, &previous))
        };
        if is_link || latest.canonicalize().and_then(link).is_err() {
            fixpoint_io::checkpoint::__copy(&latest, &previous)?;
        }
    }
    Ok(latest)
}
