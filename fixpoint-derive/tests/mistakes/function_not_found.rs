use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = next)]
    hops: u32,
}

fn main() {}
