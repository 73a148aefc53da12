use fixpoint_core::Fixpoint;

#[derive(Fixpoint)]
struct Hops;

fn main() {}
