//! Tests of the core, the derive and the algorithms together.
