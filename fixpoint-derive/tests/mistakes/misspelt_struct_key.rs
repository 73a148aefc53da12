use fixpoint_core::{Edge, Fixpoint, Graph, Kind};

#[derive(Fixpoint)]
#[fixpoint(edges = u32)]
struct Hops {
    #[status(start = u32::MAX, falls, source = 0, along = relax)]
    hops: u32,
}

fn relax(hops: &u32, edge: Edge<Hops>) -> u32 {
    hops + edge.data()
}

fn main() {
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, 7_u32)]).unwrap();
    let query = Hops::run(&graph, 0).unwrap();
    assert_eq!(query.answer(&graph).unwrap().hops.get(1), Some(&1));
}
