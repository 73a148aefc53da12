use fixpoint_core::{Fixpoint, Graph, Kind};

#[derive(Fixpoint)]
struct Hops {
    #[status(falls, source = 0, along = |hops, _| hops + 1)]
    hops: u32,
}

fn main() {
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, 7_u32)]).unwrap();
    let query = Hops::run(&graph, 0).unwrap();
    assert_eq!(query.answer(&graph).unwrap().hops.get(1), Some(&1));
}
