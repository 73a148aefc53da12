//! Noticing that a process has died or frozen. Timely would panic at the first, and wait for ever at the second.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::Thread;
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::stream::Stream;

use crate::{Config, Error, Trouble};

/// The time between two signs of life. Each is one of the first two bytes below.
const PULSE: Duration = Duration::from_millis(100);
const ALIVE: u8 = 0;
/// Alive, with the stop flag set.
const STOPPING: u8 = 2;
/// The news of a failure follows.
const FAILED: u8 = 1;

#[derive(Default)]
struct State {
    failure: Option<Error>,
    /// This process has made its last call, so others may leave.
    leaving: bool,
    /// The worker is gone, so timely's threads may end.
    closed: bool,
}

/// The health of a cluster, as one process sees it.
pub(crate) struct Watch {
    config: Config,
    worker: Thread,
    pulses: Vec<TcpStream>,
    state: Mutex<State>,
    changed: Condvar,
}

impl Watch {
    /// Starts exchanging signs of life with these processes. A failure wakes the calling thread.
    pub fn start(config: Config, pulses: Vec<(usize, TcpStream)>) -> Arc<Self> {
        let (processes, pulses): (Vec<_>, _) = pulses.into_iter().unzip();
        let (state, changed) = Default::default();
        let watch = Arc::new(Self { config, worker: std::thread::current(), pulses, state, changed });
        for (index, process) in processes.into_iter().enumerate() {
            let watch = Arc::clone(&watch);
            std::thread::spawn(move || {
                let (process, trouble) = watch.listen(process, &watch.pulses[index]);
                watch.fail(process, trouble);
            });
        }
        watch
    }

    /// Keeps in touch with a process until it, or one that it tells of, has failed.
    fn listen(&self, process: usize, mut stream: &TcpStream) -> (usize, Trouble) {
        let _ = (stream.set_read_timeout(Some(PULSE)), stream.set_write_timeout(Some(PULSE)));
        let (mut heard, mut spoke, mut byte) = (Instant::now(), Instant::now(), [0]);
        let (stop, timeout) = (self.config.stop.as_deref(), self.config.timeout);
        // When this process last woke from a freeze that may have made the other give it up.
        let (mut looked, mut thawed) = (Instant::now(), None::<Instant>);
        loop {
            if spoke.elapsed() >= PULSE && self.state().failure.is_none() {
                let is_stopping = stop.is_some_and(|flag| flag.load(Ordering::SeqCst));
                let _ = stream.write_all(&[if is_stopping { STOPPING } else { ALIVE }]);
                spoke = Instant::now();
            }
            let (outcome, pause) =
                (stream.read(&mut byte), std::mem::replace(&mut looked, Instant::now()).elapsed());
            // The time that this process did not run is not held against the other.
            heard = (heard + pause.saturating_sub(2 * PULSE)).min(looked);
            thawed = if pause + 2 * PULSE >= timeout { Some(looked) } else { thawed };
            match outcome {
                Ok(1) if byte != [FAILED] => {
                    heard = looked;
                    stop.iter().for_each(|flag| _ = flag.fetch_or(byte == [STOPPING], Ordering::SeqCst));
                }
                Ok(1) => {
                    let mut news = Vec::new();
                    let _ = stream.take(1 << 12).read_to_end(&mut news);
                    return postcard::from_bytes(&news).unwrap_or((process, Trouble::Gone));
                }
                Err(error) if is_timeout(&error) && heard.elapsed() < timeout => {}
                Err(error) if is_timeout(&error) => return (process, Trouble::Silent(timeout)),
                _ if thawed.is_some_and(|thawed| thawed.elapsed() < 10 * PULSE) => {
                    return (self.config.process, Trouble::Silent(timeout));
                }
                _ => return (process, Trouble::Gone),
            }
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records the first failure. The others are told, so that they blame the same process and not this one.
    pub fn fail(&self, process: usize, trouble: Trouble) {
        let mut state = self.state();
        if state.failure.is_some() {
            return;
        }
        let news = postcard::to_extend(&(process, &trouble), vec![FAILED]).unwrap_or_default();
        let (error, leaving) = (self.config.blame(process, trouble), state.leaving);
        state.failure = Some(error.clone());
        drop(state);
        if !leaving {
            self.pulses.iter().for_each(|mut stream| _ = stream.write_all(&news));
            self.config.on_failure.iter().for_each(|handler| handler(&error));
        }
        self.worker.unpark();
    }

    pub fn check(&self) -> Result<(), Error> {
        self.state().failure.clone().map_or(Ok(()), Err)
    }

    pub fn timeout(&self) -> Duration {
        self.config.timeout
    }

    pub fn leave(&self) {
        self.state().leaving = true;
    }

    pub fn close(&self) {
        self.state().closed = true;
        self.changed.notify_all();
        self.pulses.iter().for_each(|stream| _ = stream.shutdown(Shutdown::Both));
    }

    /// Ends one of timely's threads whose connection has failed, without the panic message that timely would print.
    /// Unwinding spoils the queues that it shares with the worker, so that waits until the worker is gone.
    fn retire(&self, process: usize) -> ! {
        // The signs of life know better who is to blame, and get a moment to say so.
        drop(self.changed.wait_timeout_while(self.state(), 10 * PULSE, |state| !state.closed));
        self.fail(process, Trouble::Gone);
        drop(self.changed.wait_while(self.state(), |state| !state.closed));
        std::panic::resume_unwind(Box::new(()))
    }
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut | io::ErrorKind::Interrupted)
}

/// A connection for timely, which never sees it fail.
pub(crate) struct Watched {
    pub stream: TcpStream,
    pub process: usize,
    pub watch: Arc<Watch>,
}

impl Watched {
    fn transfer(
        &mut self,
        mut attempt: impl FnMut(&mut TcpStream) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt(&mut self.stream) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // A buffer that is flushed while its thread unwinds ignores errors.
                outcome @ (Ok(0) | Err(_)) if std::thread::panicking() => return outcome,
                Ok(0) | Err(_) => self.watch.retire(self.process),
                count => return count,
            }
        }
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(|stream| stream.read(buffer))
    }
}

impl Write for Watched {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.transfer(|stream| stream.write(buffer))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Watched {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { stream: self.stream.try_clone()?, process: self.process, watch: Arc::clone(&self.watch) })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.stream.shutdown(how).or(Ok(()))
    }
}
