use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = f64::INFINITY, falls, source = 0, along = |hops, _| hops + 1)]
    hops: u32,
}

fn main() {}
