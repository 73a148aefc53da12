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

/// Does each job on whichever thread of the pool is free, the calling one included.
pub(crate) fn each<J>(jobs: impl ExactSizeIterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    let threads = if jobs.len() > 1 { rayon::current_num_threads().min(jobs.len()) } else { 1 };
    let jobs = std::sync::Mutex::new(jobs);
    let next = || jobs.lock().ok()?.next();
    on_threads(threads, &|| std::iter::from_fn(next).for_each(&work));
}

fn on_threads(threads: usize, drain: &(dyn Fn() + Sync)) {
    if threads == 1 {
        return drain();
    }
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| drain()));
        drain();
    });
}
