use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(per = key, update = |_| 0)]
    hops: u32,
}

fn main() {}
