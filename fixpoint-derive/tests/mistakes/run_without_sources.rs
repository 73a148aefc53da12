use fixpoint_core::{Fixpoint, Graph, Kind};

#[derive(Fixpoint)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = |hops, _| hops + 1)]
    hops: u32,
}

fn main() {
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, 7_u32)]).unwrap();
    Hops::run(&graph).unwrap();
}
