//! Resident memory without the program's code, as Linux reports it. Elsewhere every figure is `None`.

use std::fs;
use std::process::Child;

use anyhow::{Result, ensure};

/// Measures resident bytes above what the process held at the start. The high-water mark belongs to the whole
/// process, so only one meter can be in use at a time.
#[derive(Clone, Copy)]
pub struct Meter {
    base: Option<f64>,
    /// The peak before the last [`resume`](Self::resume).
    earlier: f64,
}

impl Meter {
    pub fn start() -> Self {
        Self { base: reset().and_then(|()| status("RssAnon:")), earlier: 0.0 }
    }

    /// The bytes now, with those that the allocator keeps for later.
    pub fn resident(&self) -> Option<f64> {
        Some((status("RssAnon:")? - self.base?).max(0.0))
    }

    /// The most bytes so far.
    pub fn peak(&self) -> Option<f64> {
        Some((status("VmHWM:")? - status("RssFile:")? - self.base?).max(self.earlier))
    }

    /// Forgets what was used and freed since `peak` was read.
    pub fn resume(&mut self, peak: Option<f64>) {
        self.base = reset().and(self.base);
        self.earlier = peak.unwrap_or(0.0);
    }
}

/// The bytes that are allocated and not freed, with the allocator's own for each block.
pub fn allocated() -> Option<f64> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: it has no preconditions, is thread-safe, and only reads the allocator's counters.
        let counters = unsafe { libc::mallinfo2() };
        Some((counters.uordblks + counters.hblkhd) as f64)
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    None
}

/// Waits for a process to succeed, and returns the most memory that it had resident.
pub fn peak_bytes(child: Child) -> Result<f64> {
    let ended = wait4::Wait4::wait4(child)?;
    ensure!(ended.status.success(), "a process ended with {}", ended.status);
    Ok(ended.rusage.maxrss as f64)
}

/// Returns freed memory to the system, so that the next user of it is charged.
pub fn trim() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it has no preconditions, is thread-safe, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Lowers the high-water mark to what is in use.
fn reset() -> Option<()> {
    trim();
    fs::write("/proc/self/clear_refs", "5").ok()
}

fn status(field: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
    Some(1024.0 * kilobytes.parse::<f64>().ok()?)
}
