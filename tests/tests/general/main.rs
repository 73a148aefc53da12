//! Algorithms that the engine was not written for: every rule, form, shape and step, against plain equations.

/// Ties an algorithm to the check of its answer. `$world` is the graph and the query as the oracle sees them.
macro_rules! subject {
    ($algorithm:ty $({ $($item:item)* })?, |$answer:ident, $world:ident| $check:expr) => {
        subject!($algorithm $({ $($item)* })?, up to 70, |$answer, $world| $check);
    };
    ($algorithm:ty $({ $($item:item)* })?, up to $largest:expr, |$answer:ident, $world:ident| $check:expr) => {
        impl fixpoint_tests::Subject for $algorithm {
            type Weight = u32;

            const LARGEST: u32 = $largest;

            fn weight(number: u32) -> u32 {
                number
            }

            fn params(stream: &mut fixpoint_tests::Stream<u32>) -> crate::world::Knobs {
                crate::world::Knobs { variant: stream.below(12) as u32, fuse: Default::default() }
            }

            fn check(
                $answer: fixpoint_core::Answer<'_, Self>,
                model: &fixpoint_tests::Model<u32>,
                sources: &fixpoint_core::Sources,
                knobs: &crate::world::Knobs,
            ) {
                let $world = &crate::world::World::new(model, sources, knobs);
                $check;
            }

            $($($item)*)?
        }
    };
}

/// Makes a module for each algorithm, with a test on streams and one on failures.
macro_rules! streams_and_failures {
    ($($name:ident: $algorithm:ident),* $(,)?) => {$(
        mod $name {
            #[test]
            fn holds_on_streams() {
                fixpoint_tests::holds_on_streams::<super::$algorithm>(crate::cases(), false);
                fixpoint_tests::holds_on_streams::<super::$algorithm>(crate::cases() / 4, true);
            }

            #[test]
            fn fails_without_a_trace() {
                crate::failures::fails_without_a_trace::<super::$algorithm>(|_, _| true);
            }
        }
    )*};
}

#[macro_use]
mod flows;

mod counts;
mod equations;
mod failures;
mod fields;
mod lattices;
mod promises;
mod restarts;
mod shapes;
mod spans;
mod topological;
mod world;

/// The number of streams for each algorithm. Set `FIXPOINT_CASES` for a longer search.
fn cases() -> u32 {
    std::env::var("FIXPOINT_CASES").map_or(16, |cases| cases.parse().expect("FIXPOINT_CASES is a number"))
}
