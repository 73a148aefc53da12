//! A line on the terminal that shows that long work goes on.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// Set if progress is shown at all.
static ENABLED: OnceLock<()> = OnceLock::new();
/// The phase that is under way, with its start.
static PHASE: Mutex<Option<(ProgressBar, Instant)>> = Mutex::new(None);

fn phase() -> MutexGuard<'static, Option<(ProgressBar, Instant)>> {
    PHASE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shows phases from now on, provided that standard error is a terminal.
pub fn enable() {
    let draw = || {
        loop {
            thread::sleep(TICK);
            if let Some((bar, _)) = phase().as_ref().filter(|(_, start)| start.elapsed() >= DELAY) {
                if bar.is_hidden() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.tick();
            }
        }
    };
    if io::stderr().is_terminal() && thread::Builder::new().spawn(draw).is_ok() {
        let _ = ENABLED.set(());
    }
}

/// Takes the line off the terminal while `write` writes there.
pub fn suspend(write: impl FnOnce()) {
    match phase().as_ref() {
        Some((bar, _)) => bar.suspend(write),
        None => write(),
    }
}

/// A stretch of work, which is shown until this is dropped. One that starts during another is not shown.
pub struct Phase(Option<ProgressBar>);

impl Phase {
    /// Work without steps, such as `reading the graph`.
    pub fn start(message: &'static str) -> Self {
        Self::new(message, None, "{spinner} {msg} ({elapsed})")
    }

    /// Batches, of which there may be a known number.
    pub fn batches(total: Option<u64>) -> Self {
        let template = match total {
            Some(_) => "{spinner} {msg} {human_pos} of {human_len} {wide_bar} {eta} left",
            None => "{spinner} {msg} {human_pos} ({elapsed})",
        };
        Self::new("batch", total, template)
    }

    fn new(message: &'static str, total: Option<u64>, template: &str) -> Self {
        let mut phase = phase();
        Self((ENABLED.get().is_some() && phase.is_none()).then(|| {
            let style = ProgressStyle::with_template(template).expect("the templates are well formed");
            let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
            let bar = bar.with_style(style).with_message(message);
            *phase = Some((bar.clone(), Instant::now()));
            bar
        }))
    }

    pub fn reach(&self, batch: u64) {
        self.0.iter().for_each(|bar| bar.set_position(batch));
    }
}

impl Drop for Phase {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            phase().take();
            bar.finish_and_clear();
        }
    }
}
