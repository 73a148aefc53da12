use fixpoint_core::{Edge, Fixpoint, Graph, Kind, Node, Options, Query};

#[derive(Fixpoint)]
#[fixpoint(edge = W)]
struct Widest<W: Copy + Ord + Default> {
    #[status(start = W::default(), rises, along = narrow, sead = |_| W::default())]
    width: W,
    #[status(update = |inputs| is_wide(inputs.node()))]
    wide: bool,
}

fn narrow(width: &u32, edge: Edge<Widest<u32>>) -> u32 {
    *width.min(edge.data())
}

fn is_wide(node: Node<Widest<u32>>) -> bool {
    *node.get(|fields| &fields.width) > 5
}

fn main() {
    let graph = Graph::from_edges(Kind::Directed, [(0, 1, 7_u32)]).unwrap();
    let query = Widest::run(&graph).unwrap();
    let answer: &WidestFields<u32> = &query.answer(&graph).unwrap();
    let other = Query::<Widest<u32>>::new(&graph, 0, (), Options::new()).unwrap();
    assert_eq!(answer.wide.get(1), other.answer(&graph).unwrap().wide.get(1));
}
