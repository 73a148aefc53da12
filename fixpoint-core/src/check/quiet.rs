//! Keeping the algorithm's panics off the terminal, since shrinking repeats one many times.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind, set_hook, take_hook};
use std::sync::Once;

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
    static LOCATION: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Does the work without printing this thread's panics, unless one escapes it.
pub(super) fn quietly<T>(work: impl FnOnce() -> T) -> T {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = take_hook();
        set_hook(Box::new(move |panic| {
            if QUIET.get() {
                LOCATION.set(panic.location().map(ToString::to_string))
            } else {
                previous(panic)
            }
        }));
    });
    let was = QUIET.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    QUIET.set(was);
    outcome.unwrap_or_else(|payload| {
        eprintln!("the checker was stopped by a panic{}", location());
        resume_unwind(payload)
    })
}

/// Where the last quiet panic was, as the end of a phrase.
pub(super) fn location() -> String {
    LOCATION.with_borrow(|location| location.as_ref().map(|at| format!(" at {at}")).unwrap_or_default())
}
