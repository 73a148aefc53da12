use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(keys = |_| 2, update = |_| 0)]
    hops: u32,
}

fn main() {}
