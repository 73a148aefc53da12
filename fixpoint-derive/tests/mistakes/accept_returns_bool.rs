use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops + 1, accept = |hops| *hops < 100)]
    hops: u32,
}

fn main() {}
