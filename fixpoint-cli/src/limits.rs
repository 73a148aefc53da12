//! The limits on memory and work, and what to do when one is met.

use std::sync::LazyLock;

use fixpoint_core::Options;
use fixpoint_live::__private::size;
use serde::{Deserialize, Serialize};

use crate::interrupt;
use crate::room::room;

const DEFAULT_TABLE: u64 = 4 << 30;

/// The most that a table may take: half of the memory that there was before it, since starting over holds two.
static TABLE_ROOM: LazyLock<u64> = LazyLock::new(|| room().map_or(u64::MAX, |room| room / 2));

/// The limits that the user has given.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Limits {
    pub memory: Option<u64>,
    pub work: Option<u64>,
}

impl Limits {
    /// Looks at the memory that is left, which must be before a table is restored.
    pub fn take_stock() {
        LazyLock::force(&TABLE_ROOM);
    }

    /// The engine's defaults, but for these limits, for the memory that there is, and for giving way to Ctrl-C.
    pub fn options(self) -> Options {
        let options = Options::new().cancel_flag(interrupt::cancel_flag());
        let options = options.memory_limit(self.memory.unwrap_or(DEFAULT_TABLE).min(*TABLE_ROOM));
        self.work.into_iter().fold(options, Options::work_limit)
    }
}

/// A refusal's reason, with the option that helps.
pub fn advised(error: &fixpoint_live::Error) -> String {
    let reason = error.reason();
    match error.cause() {
        Some(&fixpoint_core::Error::TooLarge { needed, limit, .. })
            if limit == *TABLE_ROOM && needed > limit =>
        {
            format!("{reason}, which is half of the memory that this process can have")
        }
        Some(&fixpoint_core::Error::TooLarge { needed, .. }) => {
            format!("{reason}: raise it with --memory-limit {}", size(needed))
        }
        Some(fixpoint_core::Error::NoConvergence { .. }) => format!("{reason}: raise it with --work-limit"),
        _ => reason.to_owned(),
    }
}

/// The most bytes that a batch may fill as it is read. Applying it takes several times as many.
pub fn batch_bytes() -> usize {
    room().map_or(usize::MAX, |room| (room / 12).max(1 << 16).try_into().unwrap_or(usize::MAX))
}

pub fn parse_size(text: &str) -> Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|error| format!("{error}; write a size such as 500M or 8G"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_size_reads_back_as_no_less() {
        let sizes = [0, 1023, 1024, 1025, 500 << 20, (8 << 30) + 1, 3 << 59];
        assert_eq!(sizes.map(size), ["0B", "1023B", "1K", "1.1K", "500M", "8.1G", "1.5E"]);
        for bytes in sizes.into_iter().chain(1000..5000) {
            assert!((bytes..=bytes + bytes / 10).contains(&parse_size(&size(bytes)).unwrap()), "{bytes}");
        }
    }
}
