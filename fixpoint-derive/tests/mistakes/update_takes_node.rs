use fixpoint_core::{Fixpoint, Node};

#[derive(Fixpoint)]
struct Hops {
    #[status(update = count)]
    hops: u32,
}

fn count(_: Node<Hops>) -> u32 {
    0
}

fn main() {}
