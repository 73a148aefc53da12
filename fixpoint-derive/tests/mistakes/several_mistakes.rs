use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
#[fixpoint(edge = "u32")]
struct Paths {
    #[status(strat = u32::MAX, fall, along = |hops, _| hops + 1)]
    hops: u32,
    #[status(rises, per = key, update = |_| 0)]
    count: u32,
}

fn main() {}
