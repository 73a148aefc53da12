use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops + 1, per = edge)]
    hops: u32,
}

fn main() {}
