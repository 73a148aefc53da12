//! Ctrl-C, requests to terminate, and the loss of the terminal.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use fixpoint_io::{Error, Input};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

/// How soon a waiting thread notices a signal.
pub const POLL: Duration = Duration::from_millis(50);
/// Signals within this time of the first are the same request: `timeout`, for one, sends each of them twice.
const ECHO: Duration = Duration::from_millis(500);

/// Set once a signal has come.
static CANCEL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// That signal's number.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| Arc::new(AtomicUsize::new(SIGTERM as usize)));

/// The flag that makes the engine give up its batch.
pub fn cancel_flag() -> Arc<AtomicBool> {
    CANCEL.clone()
}

/// Asks the run to stop, as a signal to another process has.
pub fn request() {
    CANCEL.store(true, Ordering::SeqCst);
}

/// The number of the signal that has come, if any has. One that came to another process counts as `SIGTERM`.
pub fn received() -> Option<u8> {
    CANCEL.load(Ordering::SeqCst).then(|| SIGNAL.load(Ordering::SeqCst) as u8)
}

/// While this lives, a first signal only asks the run to stop. A second one ends the process, as signals otherwise do.
pub struct Catching {
    fatal: Arc<AtomicBool>,
}

impl Catching {
    pub fn start() -> Result<Self, Failure> {
        Self::register().map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))
    }

    fn register() -> io::Result<Self> {
        let fatal = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
            flag::register_conditional_default(signal, fatal.clone())?;
            flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
            flag::register(signal, cancel_flag())?;
        }
        // A write past the limit on file sizes then fails like any other, instead of ending the process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        let catching = Self { fatal: fatal.clone() };
        thread::Builder::new().spawn(move || {
            while received().is_none() {
                thread::sleep(POLL);
            }
            thread::sleep(ECHO);
            fatal.store(true, Ordering::SeqCst);
        })?;
        Ok(catching)
    }
}

impl Drop for Catching {
    fn drop(&mut self) {
        self.fatal.fetch_or(received().is_none(), Ordering::SeqCst);
    }
}

/// `SIGHUP`, if it is known not to be ignored, as it is under `nohup`.
fn hangup() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let ignored =
        u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16)
            .ok()?;
    (ignored >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}

/// Opens an input whose reads fail once a signal has come, even if they are waiting for a writer.
pub fn open(path: &Path) -> Result<Input, Error> {
    let input = Input::open(path)?;
    if !input.is_live() {
        return Ok(input);
    }
    let (path, (sender, chunks)) = (path.to_owned(), mpsc::sync_channel(2));
    let reader = thread::Builder::new().spawn(move || {
        if let Err(error) = relay(path, &sender) {
            let _ = sender.send(Err(error));
        }
    });
    reader.map_err(|error| Error::new(input.name(), None, error))?;
    Ok(Input::from_reader(input.name(), Relayed { chunks, chunk: Cursor::default() }))
}

/// Sends on each piece of a pipe as it comes.
fn relay(path: PathBuf, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut pipe: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut buffer = vec![0; 1 << 16];
    loop {
        match pipe.read(&mut buffer) {
            Ok(len) if len == 0 || sender.send(Ok(buffer[..len].to_vec())).is_err() => return Ok(()),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}

/// The bytes that another thread reads, since a read that waits cannot be called off.
struct Relayed {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Relayed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            if received().is_some() {
                return Err(io::Error::other("interrupted"));
            }
            match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.chunk.read(buffer)
    }
}
