//! What `==` and rounding hide: signed zeros, NaN, data that is only equal, and cycles that improve just once.

use fixpoint_algorithms::{Apsp, Circuit, Gate, Sssp, Weight};
use fixpoint_core::lattice::Value;
use fixpoint_core::{Batch, Error, Fixpoint, Graph, Kind, NodeId};
use fixpoint_tests::Stream;

fn refuses_a_loop_that_improves_once<W: Weight>(edge: W, tiny: W) {
    let is_refusal = |error| matches!(error, Some(Error::Unbounded { cycle, .. }) if cycle == [NodeId(1)]);
    let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, edge)]).unwrap();
    let (mut sssp, mut apsp) = (Sssp::run(&graph, 0).unwrap(), Apsp::run(&graph).unwrap());
    assert!(is_refusal(graph.apply_to(Batch::new().insert_edge(1, 1, tiny), &mut [&mut sssp]).err()));
    assert!(is_refusal(graph.apply_to(Batch::new().insert_edge(1, 1, tiny), &mut [&mut apsp]).err()));
    graph.apply_to(Batch::new().remove_edge(0, 1), &mut [&mut sssp]).unwrap();
    assert_eq!(sssp.answer(&graph).unwrap().distance[1], W::INFINITY);

    let looped = Graph::from_edges(Kind::Directed, [(0, 1, edge), (1, 1, tiny)]).unwrap();
    assert!(is_refusal(Sssp::run(&looped, 0).err()));
}

#[test]
fn a_loop_whose_improvement_fades_is_refused() {
    refuses_a_loop_that_improves_once(-0.999_999_999_999_999_9_f64, -1e-16);
    refuses_a_loop_that_improves_once(-16_777_215_f32, -1.0);
}

/// Sums near 2²⁴ round, so that cycles of every length improve a value once or twice and then stop.
#[test]
fn no_faded_cycle_keeps_a_distance_alive() {
    const WEIGHTS: [f32; 10] =
        [-16_777_215.0, -16_777_218.0, 16_777_218.0, -1.0, -1.0, -0.6, 0.0, 0.5, 1.0, 3.0];
    let (mut refused, mut accepted) = (0, 0);
    for seed in 0..1500 {
        let mut stream = Stream::new(seed, 1, u32::from);
        let (nodes, mut graph) = (2 + stream.below(4), Graph::<(), f32>::new(Kind::Directed));
        let mut sssp = Sssp::run(&graph, 0).unwrap();
        for _ in 0..40 {
            let mut batch = Batch::new();
            for _ in 0..=stream.below(2) {
                let (tail, head) = (stream.below(nodes) as u32, 1 + stream.below(nodes - 1) as u32);
                match stream.below(5) {
                    0 | 1 => batch.remove_edge(tail, head),
                    _ if tail == 0 => batch.insert_edge(tail, head, WEIGHTS[stream.below(3)]),
                    _ => batch.insert_edge(tail, head, WEIGHTS[3 + stream.below(7)]),
                };
            }
            match graph.apply_to(&batch, &mut [&mut sssp]) {
                Ok(_) => accepted += 1,
                Err(Error::Unbounded { .. }) => refused += 1,
                Err(error) => panic!("seed {seed}: {error}"),
            }
            // No edge improves a distance, and each is the length of a path from the source.
            let (view, distance) = (graph.view(), &sssp.answer(&graph).unwrap().fields().distance);
            assert!(
                view.edges().all(|(tail, head, weight)| distance[tail] + weight >= distance[head]),
                "seed {seed}"
            );
            for (node, &length) in distance.iter().filter(|(_, length)| length.is_finite()) {
                let path = distance.path(node).unwrap_or_else(|| panic!("seed {seed}: no path to {node}"));
                let sum = path.windows(2).fold(0.0, |sum, pair| sum + view.edge(pair[0], pair[1]).unwrap());
                assert_eq!((path[0], sum), (NodeId(0), length), "seed {seed}");
            }
        }
    }
    assert!(refused > 2000 && accepted > 20_000, "{refused} refused, {accepted} accepted");
}

/// A number, perhaps inside something else.
trait Number: Value + Default {
    fn of(number: f64) -> Self;
    fn get(&self) -> f64;
}

impl Number for f64 {
    fn of(number: f64) -> f64 {
        number
    }

    fn get(&self) -> f64 {
        *self
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Boxed(Vec<f64>);

impl Number for Boxed {
    fn of(number: f64) -> Self {
        Self(vec![number])
    }

    fn get(&self) -> f64 {
        self.0[0]
    }
}

#[derive(Clone, Default, PartialEq)]
enum Formula<N> {
    #[default]
    Blank,
    Constant(N),
    Times(u32, u32),
    Inverse(u32),
}

impl<N: Number> Gate for Formula<N> {
    type Output = N;

    fn operands(&self) -> Vec<NodeId> {
        match *self {
            Self::Blank | Self::Constant(_) => Vec::new(),
            Self::Times(left, right) => vec![NodeId(left), NodeId(right)],
            Self::Inverse(cell) => vec![NodeId(cell)],
        }
    }

    fn evaluate(&self, operands: &[Option<&N>]) -> N {
        let operand = |index: usize| operands[index].unwrap().get();
        N::of(match self {
            Self::Blank => 0.0,
            Self::Constant(number) => number.get(),
            Self::Times(..) => operand(0) * operand(1),
            Self::Inverse(_) => 1.0 / operand(0),
        })
    }
}

fn follows_zeros_and_stops_at_nan<N: Number>() {
    // Cell 3 is 1 / (a · b), and cell 4 is its inverse.
    let constant = |number| Formula::Constant(N::of(number));
    let cells =
        [constant(0.0), constant(2.0), Formula::Times(0, 1), Formula::Inverse(2), Formula::Inverse(3)];
    let (mut graph, mut batch) = (Graph::<Formula<N>>::new(Kind::Directed), Batch::new());
    (0..).zip(cells).for_each(|(cell, formula)| _ = batch.set_node(cell, formula));
    graph.apply(&batch).unwrap();
    let mut sheet = Circuit::<Formula<N>>::run(&graph).unwrap();
    let mut set = |cell, number| {
        graph.apply_to(Batch::new().set_node(cell, constant(number)), &mut [&mut sheet]).unwrap();
        let answer = sheet.answer(&graph).unwrap();
        let mut changed = Vec::from_iter(answer.output.changes().map(|change| change.variable.0));
        changed.sort_unstable();
        (answer.output[3].get().to_string(), changed, answer.work().evaluated)
    };
    assert_eq!(set(1, -2.0), ("-inf".into(), vec![1, 2, 3, 4], 4));
    assert_eq!(set(1, -3.0), ("-inf".into(), vec![1], 2));
    assert_eq!(set(0, -0.0), ("inf".into(), vec![0, 2, 3, 4], 4));
    assert_eq!(set(0, f64::NAN), ("NaN".into(), vec![0, 2, 3, 4], 4));
    assert_eq!(set(1, 5.0), ("NaN".into(), vec![1], 2));
}

#[test]
fn a_circuit_follows_the_sign_of_zero_and_stops_at_nan() {
    follows_zeros_and_stops_at_nan::<f64>();
    follows_zeros_and_stops_at_nan::<Boxed>();
}

#[derive(Fixpoint)]
#[fixpoint(node = f64)]
struct Signs {
    #[status(from = nothing, update = |inputs| (0.0 * inputs.node().data(), 1))]
    zero: (f64, u8),
    /// Each node takes after the one before it, round a cycle.
    #[status(update = |inputs| match inputs.node().id().0 {
        0 => 1.0 / inputs.node().get(|it| &it.zero).0,
        _ => inputs.values().sum(),
    })]
    inverse: f64,
}

#[test]
fn so_do_later_fields_and_rounds() {
    let (mut graph, mut ring) = (Graph::<f64>::new(Kind::Directed), Batch::new());
    graph.apply(ring.insert_edge(0, 1, ()).insert_edge(1, 2, ()).insert_edge(2, 0, ())).unwrap();
    let mut signs = Signs::run(&graph).unwrap();
    for (data, expected, changed) in [
        (-2.0, "-inf", 4),
        (f64::INFINITY, "NaN", 4),
        (-f64::INFINITY, "NaN", 0),
        (0.0, "inf", 4),
        (-0.0, "-inf", 4),
    ] {
        graph.apply_to(Batch::new().set_node(0, data), &mut [&mut signs]).unwrap();
        let answer = signs.answer(&graph).unwrap();
        assert_eq!((&*answer.inverse[2].to_string(), answer.work().changed), (expected, changed), "{data}");
    }
}

/// Two are equal if their ids are.
#[derive(Clone, Copy, Debug, Default)]
struct Road {
    id: u32,
    length: u32,
}

impl PartialEq for Road {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

#[derive(Fixpoint)]
#[fixpoint(node = Road, edge = Road, step = best_first)]
#[fixpoint(accept_edge = |road| if road.length < 100 { Ok(()) } else { Err("too long") })]
struct Lengths {
    #[status(start = u32::MAX, falls, source = 0)]
    #[status(along = |far, edge| far.saturating_add(edge.data().length + edge.to().data().length))]
    length: u32,
}

#[test]
fn data_that_is_only_equal_is_followed_refused_and_undone() {
    let road = |length| Road { id: 0, length };
    let mut graph = Graph::<Road, Road>::new(Kind::Undirected);
    graph.apply(Batch::new().insert_edge(0, 1, road(5))).unwrap();
    let mut lengths = Lengths::run(&graph, 0).unwrap();
    let stored = |graph: &Graph<Road, Road>| {
        let at = |node| graph.view().adjacent(node, fixpoint_core::Direction::All).next().unwrap().1.length;
        [at(0), at(1), graph.view().node(1).unwrap().length]
    };
    let edit = |length| {
        let mut batch = Batch::new();
        batch.insert_edge(1, 0, road(length)).set_node(1, road(1));
        batch
    };
    assert!(matches!(graph.apply_to(&edit(100), &mut [&mut lengths]), Err(Error::Edge { .. })));
    assert_eq!(stored(&graph), [5, 5, 0]);

    let applied = graph.apply_to(&edit(7), &mut [&mut lengths]).unwrap();
    assert!(applied.edges().is_empty() && applied.nodes().is_empty());
    assert_eq!((stored(&graph), lengths.answer(&graph).unwrap().length[1]), ([7, 7, 1], 8));
    assert!(lengths.undo());
    graph.undo(applied).unwrap();
    assert_eq!((stored(&graph), lengths.answer(&graph).unwrap().length[1]), ([5, 5, 0], 5));

    let mut zero = Graph::from_edges(Kind::Directed, [(0, 1, 0.0f64)]).unwrap();
    let applied = zero.apply(Batch::new().insert_edge(0, 1, -0.0)).unwrap();
    assert!(zero.view().edge(0, 1).unwrap().is_sign_negative());
    zero.undo(applied).unwrap();
    assert!(zero.view().edge(0, 1).unwrap().is_sign_positive());
}
