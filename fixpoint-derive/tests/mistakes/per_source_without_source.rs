use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, per = source, along = |hops, _| hops + 1)]
    hops: u32,
}

fn main() {}
