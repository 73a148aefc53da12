use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls)]
    hops: u32,
}

fn main() {}
