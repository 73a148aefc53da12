use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
#[fixpoint(step = best_first)]
struct Hops {
    #[status(update = |_| 0)]
    hops: u32,
}

fn main() {}
