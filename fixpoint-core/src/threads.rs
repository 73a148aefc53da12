//! Sharing work with rayon's current pool.

/// Runs both closures, at the same time if the pool has more than one thread.
///
/// Unlike `rayon::join`, this keeps the calling thread working, so only one thread has to be woken.
pub(crate) fn both<A, B: Send>(here: impl FnOnce() -> A, there: impl FnOnce() -> B + Send) -> (A, B) {
    if rayon::current_num_threads() == 1 {
        return (here(), there());
    }
    let mut second = None;
    let first = rayon::in_place_scope(|scope| {
        scope.spawn(|_| second = Some(there()));
        here()
    });
    (first, second.expect("the scope waits for its task"))
}
