use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(unbounded, update = |_| 0)]
    hops: u32,
}

fn main() {}
