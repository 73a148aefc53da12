//! The limit on what a small file can unpack to.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::start::Bytes;

/// A file may unpack to this many bytes, and [`RATIO`] more for each of its own.
const SPARE: u64 = 16 << 20;
const RATIO: u64 = 250;

/// Counts the bytes that have been read of a file, which allow those that come out of it.
#[derive(Clone, Default)]
pub(super) struct Allowance(Arc<AtomicU64>);

impl Allowance {
    /// No limit, for a file that is not kept in memory.
    pub fn unlimited() -> Self {
        Self(Arc::new(AtomicU64::new(u64::MAX / 2)))
    }

    pub fn grant(&self, packed: u64) {
        self.0.fetch_add(packed, Relaxed);
    }

    pub fn check(&self, unpacked: u64) -> io::Result<()> {
        if unpacked <= self.0.load(Relaxed).saturating_mul(RATIO).saturating_add(SPARE) {
            return Ok(());
        }
        let reason = format!(
            "the file unpacks to more than the limit of {} MiB plus {RATIO} times its size; if it is sound, pass it as \
             plain text",
            SPARE >> 20
        );
        Err(io::Error::new(io::ErrorKind::FileTooLarge, reason))
    }

    /// Wraps the file itself.
    pub fn earning(&self, bytes: Bytes) -> Bytes {
        Box::new(Metered { bytes, allowance: self.clone(), spent: None })
    }

    /// Wraps what comes out of it.
    pub fn spending(&self, bytes: Bytes) -> Bytes {
        Box::new(Metered { bytes, allowance: self.clone(), spent: Some(0) })
    }
}

struct Metered {
    bytes: Bytes,
    allowance: Allowance,
    spent: Option<u64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        match &mut self.spent {
            Some(spent) => {
                *spent += count as u64;
                self.allowance.check(*spent)?;
            }
            None => self.allowance.grant(count as u64),
        }
        Ok(count)
    }
}
