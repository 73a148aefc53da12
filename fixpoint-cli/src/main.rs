//! The fixpoint command: keeps answers about a changing graph fresh.
fn main() {}
