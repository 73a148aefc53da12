//! Working without the interpreter's lock, and stopping when a signal's handler raises an exception.
//!
//! Python runs such handlers only on its main thread, and only when asked. So that thread either asks now and then as it
//! works, or waits and asks while another thread works.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

/// The time between two questions. Each may have to wait 5 ms for the interpreter's lock.
const INTERVAL: Duration = Duration::from_millis(50);

/// Whether rayon's threads may have been started, and whether a fork has left them behind since.
static HAS_WORKED: AtomicBool = AtomicBool::new(false);
static HAS_LOST_THREADS: AtomicBool = AtomicBool::new(false);

/// How this thread learns that it must stop.
#[derive(Default)]
enum Watch {
    #[default]
    None,
    /// It asks Python, next at this time.
    Asking(Option<Instant>),
    Raised(PyErr),
    /// The thread that waits for it says so.
    Told(Arc<AtomicBool>),
}

thread_local! {
    static WATCH: Cell<Watch> = const { Cell::new(Watch::None) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
    static IS_OWN_POOL: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread's work must stop. It costs a few nanoseconds.
pub fn poll() -> bool {
    POLLS.set(POLLS.get().wrapping_add(1));
    POLLS.get().is_multiple_of(8) && check().is_err()
}

/// Fails if this thread's work must stop. The error only unwinds the work; its caller gets the real one.
pub fn check() -> PyResult<()> {
    // A handler may itself call the package, so the watch is away meanwhile.
    let watch = match WATCH.take() {
        Watch::Asking(None) => Watch::Asking(Some(Instant::now() + INTERVAL)),
        Watch::Asking(Some(due)) if due <= Instant::now() => match ask() {
            Ok(()) => Watch::Asking(Some(Instant::now() + INTERVAL)),
            Err(error) => Watch::Raised(error),
        },
        other => other,
    };
    let must_stop =
        matches!(watch, Watch::Raised(_)) || matches!(&watch, Watch::Told(stop) if stop.load(Relaxed));
    WATCH.set(watch);
    if must_stop { Err(PyKeyboardInterrupt::new_err(())) } else { Ok(()) }
}

fn ask() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Counts the turns of a loop, and lets it stop every so often.
#[derive(Default)]
pub struct Pace(u32);

impl Pace {
    #[inline]
    fn is_due(&mut self, every: u32) -> bool {
        self.0 = self.0.wrapping_add(1);
        self.0.is_multiple_of(every)
    }

    /// For a loop that runs without the interpreter's lock.
    #[inline]
    pub fn detached(&mut self) -> PyResult<()> {
        if self.is_due(1 << 12) { check() } else { Ok(()) }
    }

    /// For a loop over Python's objects, which also gives other threads a turn.
    #[inline]
    pub fn attached(&mut self, py: Python<'_>) -> PyResult<()> {
        if !self.is_due(1 << 16) {
            return Ok(());
        }
        py.detach(|| ());
        py.check_signals()
    }
}

/// Works on this thread. Returns the outcome, and the exception if a handler has raised one by the end.
#[inline]
pub fn here<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> (T, PyResult<()>) {
    HAS_WORKED.store(true, Relaxed);
    if HAS_LOST_THREADS.load(Relaxed) && !IS_OWN_POOL.replace(true) {
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
    let outer = WATCH.replace(Watch::Asking(None));
    let outcome = py.detach(work);
    match WATCH.replace(outer) {
        Watch::Raised(error) => (outcome, Err(error)),
        _ => (outcome, py.check_signals()),
    }
}

/// [`here`], for work that leaves nothing to take back.
#[inline]
pub fn stoppable<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let (outcome, signals) = here(py, work);
    signals.and(outcome)
}

/// As [`here`], for work in which this thread might come to wait for others and so not ask. It sets `stop`.
pub fn beside<T: Send>(
    py: Python<'_>,
    stop: &Arc<AtomicBool>,
    work: impl FnOnce() -> T + Send,
) -> PyResult<(T, PyResult<()>)> {
    let (outcome, signals) = py.detach(|| {
        thread::scope(|scope| {
            let (done, end) = mpsc::channel();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _done = done;
                on_new_thread(Arc::clone(stop), work)
            })?;
            let signals = wait(&end, stop);
            PyResult::Ok((worker.join().map_err(|_| panicked())??, signals))
        })
    })?;
    Ok((outcome, signals.and_then(|()| py.check_signals())))
}

/// For work that makes something new, and cannot stop at every point. After an exception, it is left to end by itself.
pub fn apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, (done, end)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let told = Arc::clone(&stop);
    let worker = thread::Builder::new().spawn(move || {
        let _done = done;
        on_new_thread(told, work)?
    })?;
    py.detach(move || wait(&end, &stop).and_then(|()| worker.join().map_err(|_| panicked())?))
}

fn on_new_thread<T: Send>(stop: Arc<AtomicBool>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    HAS_WORKED.store(true, Relaxed);
    let watched = || {
        WATCH.set(Watch::Told(stop));
        work()
    };
    if !HAS_LOST_THREADS.load(Relaxed) {
        return Ok(watched());
    }
    let pool =
        ThreadPoolBuilder::new().build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(pool.install(watched))
}

/// Waits until the sender is dropped, or until a handler raises an exception.
fn wait(end: &Receiver<()>, stop: &AtomicBool) -> PyResult<()> {
    while end.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
        ask().inspect_err(|_| stop.store(true, Relaxed))?;
    }
    Ok(())
}

fn panicked() -> PyErr {
    PyRuntimeError::new_err("Fixpoint has met a fault of its own")
}

/// Notes that this process is the child of a fork, in which work that is left to rayon's threads would never end.
#[pyfunction]
pub fn after_fork() {
    HAS_LOST_THREADS.store(HAS_WORKED.load(Relaxed), Relaxed);
}
