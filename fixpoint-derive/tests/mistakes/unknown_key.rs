use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(initial = u32::MAX, falls, source = 0, along = |hops, _| hops + 1)]
    hops: u32,
}

fn main() {}
