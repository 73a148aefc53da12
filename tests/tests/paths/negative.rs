//! Negative weights: which cycles matter, how soon they are refused, and what is left of the fast path.

use fixpoint_algorithms::{Apsp, Sssp};
use fixpoint_core::{Error, Graph, Kind, Options, Query};
use fixpoint_tests::{Edit, Model, Stream, Trial, batch, effort};

use crate::{links, start};

#[test]
fn a_negative_cycle_is_accepted_until_a_source_reaches_it() {
    let mut trial = start::<Sssp<i32>>([(0, 1, 1), (2, 3, 1), (3, 4, 1)]);
    trial.step(&[Edit::Insert(4, 2, -3)]);
    let error = trial.refusal(&[Edit::Insert(0, 1, 7), Edit::Insert(1, 3, 50)]);
    assert_eq!(
        error.to_string(),
        "`distance` has no best value: going round the cycle 2 -> 3 -> 4 -> 2 improves it, as a negative cycle does"
    );
    trial.step(&[Edit::Insert(1, 3, 50), Edit::Insert(4, 2, -2)]);
    assert_eq!(trial.answer().distance[2], 50);
    trial.step(&[Edit::Remove(0, 1), Edit::Insert(4, 2, -3)]);
    assert_eq!(trial.refusal(&[Edit::Insert(0, 1, 1)]), error);
}

const SIDE: u32 = 150;
/// The first node after the grid.
const FREE: u32 = SIDE * SIDE;

/// A two-way grid with uneven weights, on which Bellman and Ford's algorithm settles most nodes many times.
fn grid(side: u32) -> Vec<(u32, u32, i32)> {
    let mut stream = Stream::new(0, 1, u32::from);
    let across = (0..side * side).filter(|node| node % side > 0).map(|node| (node - 1, node));
    let pairs = across.chain((side..side * side).map(|node| (node - side, node)));
    pairs.flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| (a, b, 1 + stream.below(100) as i32)).collect()
}

/// A refusal has no counters, so the work limit does the counting.
#[test]
fn a_short_negative_cycle_is_refused_quickly() {
    let [middle, corner] = [FREE / 2 + SIDE / 2, FREE - 1];
    let beside =
        vec![Edit::Insert(0, FREE, 1), Edit::Insert(FREE, FREE + 1, 1), Edit::Insert(FREE + 1, FREE, -2)];
    let at = |node| vec![Edit::Insert(node, FREE, 1), Edit::Insert(FREE, node, -2)];
    let steep = vec![Edit::Insert(0, FREE, 1), Edit::Insert(FREE, 0, -1_000_000)];
    for has_negative_edge in [false, true] {
        let mut trial =
            start::<Sssp<i32>>(grid(SIDE).into_iter().chain(has_negative_edge.then_some((5, FREE + 2, -1))));
        let (size, first_run) = (trial.model.edges.len() as u64, effort(trial.answer().work()));
        assert!(first_run < 3 * size, "the first run cost {first_run}");
        for edits in [&beside, &at(0), &at(middle), &at(corner), &steep] {
            trial.query.set_options(Options::new().work_limit(size / 50));
            let error = trial.refusal(edits);
            assert!(
                matches!(&error, Error::Unbounded { cycle, .. } if cycle.len() == 2),
                "{edits:?}: {error}"
            );

            let mut graph = trial.model.graph();
            graph.apply(&batch(edits)).unwrap();
            let error =
                Query::<Sssp<i32>>::new(&graph, 0, (), Options::new().work_limit(20 * size)).unwrap_err();
            assert!(matches!(error, Error::Unbounded { .. }), "{edits:?} from scratch: {error}");
        }
        trial.query.set_options(Options::new().work_limit(size / 50));
        for node in [0, middle, corner - 1] {
            let error = trial.refusal(&[Edit::Insert(node, node + 1, -101)]);
            assert!(matches!(error, Error::Unbounded { .. }), "at {node}: {error}");
        }
        trial.query.set_options(Options::new());
        trial.step(&[Edit::Insert(0, middle, 3)]);
    }
}

#[test]
fn all_pairs_refuse_a_short_negative_cycle_quickly() {
    let mut trial = start::<Apsp<i32>>(grid(12));
    trial.query.set_options(Options::new().work_limit(200));
    for node in [0, 77] {
        let error = trial.refusal(&[Edit::Insert(node, node + 1, 1), Edit::Insert(node + 1, node, -2)]);
        assert!(matches!(&error, Error::Unbounded { cycle, .. } if cycle.len() == 2), "{error}");
    }
}

/// Only the best-first step settles each node once when all distances fall.
#[test]
fn the_fast_path_is_kept_and_returned_to() {
    let mut trial = start::<Sssp<i32>>(grid(SIDE));
    assert!(trial.answer().work().evaluated <= u64::from(FREE));
    let shortcut = Edit::Insert(0, FREE / 2 + SIDE / 2, 1);
    let fast = trial.step_and_undo(&[shortcut]);
    assert!(!fast.recomputed && fast.evaluated <= fast.changed + 2 && fast.changed > 10_000, "{fast:?}");

    // A negative edge costs no new run, and leaves removals local.
    let [negative, gone] = [Edit::Insert(1, FREE, -1), Edit::RemoveNode(FREE)];
    let far = Edit::Remove(FREE - 2, FREE - 1);
    for edit in [negative, far, gone].repeat(20) {
        trial.apply(&[edit]);
        let work = trial.answer().work();
        assert!(!work.recomputed && effort(work) < 50, "an edge that comes and goes cost {work:?}");
    }
    let fast = effort(fast);
    assert!(effort(trial.step_and_undo(&[shortcut])) > fast + fast / 2);

    for _ in 0..20 {
        trial.apply(&[shortcut]);
        trial.apply(&[Edit::Remove(0, FREE / 2 + SIDE / 2)]);
    }
    let again = trial.step(&[shortcut]);
    assert!(!again.recomputed && effort(again) <= fast, "{again:?}");
}

/// Heights make half the weights negative, and leave the exact length of each cycle as it was.
fn tilted(edit: Edit<f64>, extra: f64) -> Edit<f64> {
    let height = |node: u32| f64::from(node * 37 % 23) * 0.7;
    let Edit::Insert(tail, head, weight) = edit else { return edit };
    Edit::Insert(tail, head, weight + extra + height(tail) - height(head))
}

fn tenths(seed: u64) -> Stream<f64> {
    Stream::new(seed, 5 + seed as u32 % 30, |number| f64::from(number) / 10.0)
}

#[test]
fn rounded_negative_weights() {
    for seed in 0..100 {
        let (mut stream, mut trial) = (tenths(seed), start::<Sssp<f64>>([]));
        for _ in 0..60 {
            trial.step(&Vec::from_iter(stream.batch(&trial.model).into_iter().map(|edit| tilted(edit, 0.1))));
        }
    }
}

/// Such a cycle may be refused. If it is not, each distance is right but for rounding, and has a path.
#[test]
fn cycles_that_cancel_but_for_rounding() {
    let mut outcomes = [0, 0];
    for seed in 0..100 {
        let (mut stream, mut model) = (tenths(seed), Model::new(Kind::Directed, []));
        let mut graph = Graph::new(Kind::Directed);
        let mut query = Sssp::<f64>::run(&graph, 0).unwrap();
        for _ in 0..60 {
            let edits = Vec::from_iter(stream.batch(&model).into_iter().map(|edit| tilted(edit, 0.0)));
            let mut next = model.clone();
            edits.iter().for_each(|&edit| next.edit(edit));
            let outcome = graph.apply_to(&batch(&edits), &mut [&mut query]);
            outcomes[usize::from(outcome.is_ok())] += 1;
            match outcome {
                Ok(_) => model = next,
                Err(Error::Unbounded { cycle, .. }) => {
                    let length: f64 = links(&cycle).map(|(tail, head)| next.edge(tail, head).unwrap()).sum();
                    assert!(length.abs() < 1e-9, "seed {seed}: {cycle:?} has length {length}");
                }
                Err(error) => panic!("seed {seed}: {error}"),
            }
            let edges =
                model.edges.iter().map(|(&(tail, head), it)| (tail, head, (it * 10.0).round() as i32));
            let exact = Model { nodes: model.nodes.clone(), ..Model::new(Kind::Directed, edges) };
            let answer = query.answer(&graph).unwrap();
            for (node, tenths) in Trial::<Sssp<i32>>::new(exact, 0, (), Options::new()).rows() {
                let expected = if tenths == i32::MAX { f64::INFINITY } else { f64::from(tenths) };
                assert_eq!((answer.distance[node] * 10.0).round(), expected, "seed {seed}");
                if tenths != i32::MAX {
                    let path = answer.distance.path(node).unwrap();
                    let edges = path.windows(2).map(|ends| model.edge(ends[0].0, ends[1].0).unwrap());
                    assert_eq!(
                        (path[0].0, (edges.sum::<f64>() * 10.0).round()),
                        (0, expected),
                        "seed {seed}"
                    );
                }
            }
        }
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 3000, "{outcomes:?}");
}
