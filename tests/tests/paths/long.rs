//! Long paths need no deep stack and near-linear work, however they are numbered and built.

use fixpoint_algorithms::{Circuit, Gate, Longest, Reach};
use fixpoint_core::{Batch, Error, Graph, Kind, NodeId, Options, Query, Sources};
use fixpoint_tests::effort;

const NODES: u32 = 1_000_000;

/// The node at each place of a path.
type Numbering = fn(u32) -> u32;

/// Makes a module of tests that call `$test` with a numbering, the places after the first, and the size of a batch.
/// With descending numbers, every edge goes against the order that is kept.
macro_rules! for_each_build {
    ($test:ident) => {
        mod $test {
            use super::NODES;

            #[test]
            fn at_once() {
                super::$test(|place| place, Vec::from_iter(1..NODES), usize::MAX);
                super::$test(|place| NODES - 1 - place, Vec::from_iter(1..NODES), usize::MAX);
            }

            #[test]
            fn edge_by_edge_from_the_start() {
                super::$test(|place| NODES - 1 - place, Vec::from_iter(1..NODES), 1);
            }

            #[test]
            fn edge_by_edge_from_the_end() {
                super::$test(|place| NODES - 1 - place, Vec::from_iter((1..NODES).rev()), 1);
            }
        }
    };
}

/// A graph of lone nodes. Starting over is forbidden, since it would hide a repair that is quadratic.
fn lone<N: fixpoint_core::Data + Default, E: fixpoint_core::Data>() -> (Graph<N, E>, Options) {
    let (mut graph, mut batch) = (Graph::new(Kind::Directed), Batch::new());
    (0..NODES).for_each(|node| _ = batch.insert_node(node));
    graph.apply(&batch).unwrap();
    (graph, Options::new().recompute(false))
}

#[track_caller]
fn assert_linear(total: u64) {
    assert!(total <= 16 * u64::from(NODES), "the work has reached {total}");
}

fn assert_whole_cycle(error: &Error) {
    assert!(matches!(error, Error::Cycle { cycle, .. } if cycle.len() == NODES as usize), "{error}");
}

fn longest_paths(node: Numbering, places: Vec<u32>, size: usize) {
    let (mut graph, options) = lone::<(), u32>();
    let mut query = Query::<Longest<u32>>::new(&graph, node(0), (), options).unwrap();
    let (mut batch, mut total) = (Batch::new(), 0);
    for places in places.chunks(size) {
        batch.clear();
        places.iter().for_each(|&place| _ = batch.insert_edge(node(place - 1), node(place), 2));
        let applied = graph.apply(&batch).unwrap();
        total += effort(query.update(&graph, &applied).unwrap().work());
        assert_linear(total);
    }
    if size > 1 {
        assert_linear(effort(Longest::run(&graph, node(0)).unwrap().answer(&graph).unwrap().work()));
        let closing = Batch::new().insert_edge(node(NODES - 1), node(0), 0).clone();
        assert_whole_cycle(&graph.apply_to(&closing, &mut [&mut query]).unwrap_err());
    }
    let (path, length) = query.answer(&graph).unwrap().critical_path().unwrap();
    assert!(length == 2 * (NODES - 1) && path.into_iter().eq((0..NODES).map(node).map(NodeId)));
}
for_each_build!(longest_paths);

/// Counts the gates since the first, as far as they are joined.
#[derive(Clone, Debug, Default, PartialEq)]
enum Counter {
    #[default]
    Loose,
    First,
    After(u32),
}

impl Gate for Counter {
    type Output = Option<u32>;

    fn operands(&self) -> Vec<NodeId> {
        if let Self::After(node) = *self { vec![NodeId(node)] } else { Vec::new() }
    }

    fn evaluate(&self, operands: &[Option<&Option<u32>>]) -> Option<u32> {
        if *self == Self::First { Some(0) } else { Some((*(*operands.first()?)?)? + 1) }
    }
}

fn circuits(node: Numbering, places: Vec<u32>, size: usize) {
    let (mut graph, options) = lone::<Counter, ()>();
    graph.apply(Batch::new().set_node(node(0), Counter::First)).unwrap();
    let mut query = Query::<Circuit<Counter>>::new(&graph, Sources::none(), (), options).unwrap();
    let (mut batch, mut total) = (Batch::new(), 0);
    for places in places.chunks(size) {
        batch.clear();
        places.iter().for_each(|&place| _ = batch.set_node(node(place), Counter::After(node(place - 1))));
        let applied = graph.apply(&batch).unwrap();
        total += effort(query.update(&graph, &applied).unwrap().work());
        assert_linear(total);
    }
    if size > 1 {
        assert_linear(effort(Circuit::<Counter>::run(&graph).unwrap().answer(&graph).unwrap().work()));
        let closing = Batch::new().set_node(node(0), Counter::After(node(NODES - 1))).clone();
        assert_whole_cycle(&graph.apply_to(&closing, &mut [&mut query]).unwrap_err());
    }
    let answer = query.answer(&graph).unwrap();
    assert!((0..NODES).all(|place| answer.output[node(place)] == Some(place)));
}
for_each_build!(circuits);

#[test]
fn the_closure_of_a_two_way_path() {
    const LENGTH: u32 = 4001;
    const CUT: u32 = 1500;
    for stride in [1, LENGTH - 1, 1237] {
        let node = |place: u32| place * stride % LENGTH;
        let edges = (1..LENGTH).flat_map(|at| [(node(at - 1), node(at), ()), (node(at), node(at - 1), ())]);
        let mut graph = Graph::from_edges(Kind::Directed, edges).unwrap();
        let mut query =
            Query::<Reach>::new(&graph, Sources::none(), (), Options::new().recompute(false)).unwrap();
        let check = |graph: &Graph<(), ()>, query: &Query<Reach>, cut: u32| {
            let answer = query.answer(graph).unwrap();
            assert!(effort(answer.work()) <= 30 * u64::from(LENGTH), "stride {stride}: {:?}", answer.work());
            for place in 0..LENGTH {
                let (targets, count) = (&answer.targets[node(place)], if place < cut { cut } else { LENGTH });
                assert!(targets.len() == count as usize && targets.contains(node(count - 1) as usize));
            }
        };
        check(&graph, &query, LENGTH);
        graph.apply_to(Batch::new().remove_edge(node(CUT - 1), node(CUT)), &mut [&mut query]).unwrap();
        check(&graph, &query, CUT);
        graph.apply_to(Batch::new().insert_edge(node(CUT - 1), node(CUT), ()), &mut [&mut query]).unwrap();
        check(&graph, &query, LENGTH);
    }
}
