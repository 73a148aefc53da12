//! An algorithm as a user would write it, in a crate of their own, to compare with the shipped ones.

use fixpoint_core::{Edge, Fixpoint};

#[derive(Fixpoint)]
#[fixpoint(edge = u32, step = best_first)]
pub struct Widest {
    #[status(start = 0, rises, source = u32::MAX, along = narrow)]
    width: u32,
}

fn narrow(width: &u32, edge: Edge<Widest>) -> u32 {
    *width.min(edge.data())
}
