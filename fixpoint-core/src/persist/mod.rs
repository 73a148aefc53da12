//! Queries through serde, so that nothing is computed again after a restart.
//!
//! What is written does not depend on how memory is laid out. docs/checkpoints.md describes it, and it can change
//! only together with its version and a reader for the old form.

mod field;
mod query;
