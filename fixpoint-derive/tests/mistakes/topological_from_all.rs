use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
#[fixpoint(step = topological)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops + 1, from = all)]
    hops: u32,
}

fn main() {}
