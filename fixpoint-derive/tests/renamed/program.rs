//! A library that knows the core as `engine`, and exports it again.
#![deny(warnings, missing_docs)]

#[doc(hidden)]
pub use engine as inner;

/// Uses the dependency's new name.
#[derive(engine::Fixpoint)]
#[fixpoint(crate = engine, edge = u32, step = best_first)]
pub struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops.saturating_add(1))]
    hops: u32,
    #[status(step = fifo, inputs = |_| [0], update = |inputs| inputs.values().count())]
    listed: usize,
}

macro_rules! reach {
    ($name:ident) => {
        /// Uses the export, as another crate's macro would.
        #[derive($crate::inner::Fixpoint)]
        #[fixpoint(crate = $crate::inner)]
        pub struct $name {
            #[status(start = false, rises, source = true, along = |reached, _| *reached)]
            reached: bool,
        }
    };
}

reach!(Reach);
