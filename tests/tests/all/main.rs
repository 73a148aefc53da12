//! The core, the derive and the algorithms together. They are one binary, so that they link once.

/// Makes a module `$test` with one test for each of the paper's algorithms, which calls the generic function `$test`.
macro_rules! for_all_five {
    ($test:ident) => {
        mod $test {
            for_all_five!($test: sssp Sssp<u32>, cc Cc, sim Sim<u8>, dfs Dfs, lcc Lcc);
        }
    };
    ($test:ident: $($name:ident $algorithm:ident $(<$data:ty>)?),*) => {$(
        #[test]
        fn $name() {
            super::$test::<fixpoint_algorithms::$algorithm $(<$data>)?>();
        }
    )*};
}

/// The same for the algorithms beyond the paper's five.
macro_rules! for_the_others {
    ($test:ident in $module:ident) => {
        mod $module {
            for_all_five!($test: bfs Bfs, widest Widest<u32>, kcore KCore, stable_cc StableCc);
        }
    };
}

mod copies;
mod locality;
mod orders;
mod own_step;
mod refusals;
mod scale;
mod sharing;
mod spine;
mod streams;
mod strong;
mod sums;
mod totals;
mod unique;
mod worked;
