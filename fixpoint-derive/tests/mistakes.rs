//! Each program in `mistakes/` must fail with the messages in the `.stderr` file beside it.
//!
//! The compiler's wording is part of those files. `TRYBUILD=overwrite` rewrites them.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
