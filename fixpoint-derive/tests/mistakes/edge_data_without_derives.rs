use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
#[fixpoint(edge = Road)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops + 1)]
    hops: u32,
}

struct Road;

fn main() {}
