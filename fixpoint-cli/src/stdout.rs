//! Standard output, which a signal can get away from, and which gives a terminal no orders.

use std::io::{self, IsTerminal, StdoutLock, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Held while a batch is printed. A thread that ends the process takes it first, so as not to cut a batch short.
pub fn printing() -> MutexGuard<'static, ()> {
    static PRINTING: Mutex<()> = Mutex::new(());
    PRINTING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Stdout {
    lock: StdoutLock<'static>,
    is_terminal: bool,
    is_impatient: bool,
    has_given_up: bool,
    /// For a terminal: the last line so far, which may end within a character.
    line: Vec<u8>,
}

impl Stdout {
    /// If it `is_impatient`, a write fails once a signal has come and the reader has taken nothing for a second.
    pub fn new(is_impatient: bool) -> Self {
        let lock = io::stdout().lock();
        Self { is_terminal: lock.is_terminal(), lock, is_impatient, has_given_up: false, line: Vec::new() }
    }

    fn pass_on(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.is_impatient {
            return self.lock.write_all(bytes);
        }
        let outcome = if self.has_given_up {
            Err(io::ErrorKind::TimedOut.into())
        } else {
            system::write(&mut self.lock, bytes)
        };
        self.has_given_up = outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::TimedOut);
        outcome
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.pass_on(bytes).map(|()| bytes.len());
        }
        self.line.extend(bytes);
        let whole = self.line.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let lines = Vec::from_iter(self.line.drain(..whole));
        self.pass_on(escaped(&String::from_utf8_lossy(&lines)).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock.flush()
    }
}

/// Rows with their control characters written as JSON writes them, but for tabs and line ends.
fn escaped(rows: &str) -> String {
    let mut text = String::with_capacity(rows.len());
    for letter in rows.chars() {
        if letter.is_control() && !matches!(letter, '\t' | '\n') {
            text += &format!("\\u{:04x}", u32::from(letter));
        } else {
            text.push(letter);
        }
    }
    text
}

pub use system::{is_file, sync};

#[cfg(unix)]
mod system {
    use std::io::{self, StdoutLock};
    use std::time::{Duration, Instant};

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::io::Errno;

    use crate::interrupt::{self, POLL};

    const PATIENCE: Duration = Duration::from_secs(1);
    /// What a pipe that has room at all takes without waiting.
    const PIECE: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

    pub fn write(out: &mut StdoutLock<'_>, mut bytes: &[u8]) -> io::Result<()> {
        let (timeout, mut stalled) = (POLL.try_into().ok(), None);
        while !bytes.is_empty() {
            let written =
                poll(&mut [PollFd::new(out, PollFlags::OUT)], timeout.as_ref()).and_then(
                    |ready| match ready {
                        0 => Err(Errno::AGAIN),
                        _ => rustix::io::write(&*out, &bytes[..bytes.len().min(PIECE)]),
                    },
                );
            match written {
                Ok(count) => (bytes, stalled) = (&bytes[count..], None),
                Err(Errno::AGAIN | Errno::INTR) if interrupt::received().is_none() => {}
                Err(Errno::AGAIN | Errno::INTR)
                    if stalled.get_or_insert_with(Instant::now).elapsed() < PATIENCE => {}
                Err(Errno::AGAIN | Errno::INTR) => return Err(io::ErrorKind::TimedOut.into()),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// Whether it is a regular file, which has no reader to wait for.
    pub fn is_file() -> bool {
        rustix::fs::fstat(io::stdout())
            .is_ok_and(|stat| rustix::fs::FileType::from_raw_mode(stat.st_mode).is_file())
    }

    /// Waits until all that was written to such a file is on the disk.
    pub fn sync() -> io::Result<()> {
        match rustix::fs::fsync(io::stdout()) {
            Err(Errno::INVAL | Errno::NOTSUP) => Ok(()),
            outcome => Ok(outcome?),
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io::{self, StdoutLock, Write};

    pub fn write(out: &mut StdoutLock<'_>, bytes: &[u8]) -> io::Result<()> {
        out.write_all(bytes)
    }

    pub fn is_file() -> bool {
        false
    }

    pub fn sync() -> io::Result<()> {
        Ok(())
    }
}
