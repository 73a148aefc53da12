use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(from = all, inputs = |_| [0], update = |_| 0)]
    hops: u32,
}

fn main() {}
