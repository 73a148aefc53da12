use fixpoint_core::{Edge, Fixpoint};

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = next)]
    hops: u32,
}

fn next(hops: u32, _: Edge<Hops>) -> u32 {
    hops + 1
}

fn main() {}
