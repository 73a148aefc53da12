//! A field with one solution, against computing it in order.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_core::{Answer, Batch, Fixpoint, Graph, Inputs, Kind, Sources};
use fixpoint_tests::{Model, Stream, Subject, effort, holds_on_streams};

/// Each node has the least colour that no neighbour of higher priority has.
#[derive(Fixpoint)]
#[fixpoint(node = u8)]
struct Colouring {
    #[status(unique, from = neighbors, update = least_free)]
    colour: u32,
}

fn least_free(inputs: Inputs<Colouring, u32>) -> u32 {
    let own = (inputs.node().data(), inputs.node().id());
    let earlier = inputs.nodes().filter(|(node, _)| (node.data(), node.id()) < own);
    let taken = BTreeSet::from_iter(earlier.map(|(_, &colour)| colour));
    (0..).find(|colour| !taken.contains(colour)).unwrap()
}

impl Subject for Colouring {
    type Weight = ();

    const LARGEST: u32 = 100;

    fn weight(_: u32) {}

    fn params(_: &mut Stream<()>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<()>, _: &Sources, (): &()) {
        let mut colours = BTreeMap::new();
        for (_, node) in BTreeSet::from_iter(model.nodes.iter().map(|(&node, &label)| (label, node))) {
            let is_beside = |other| model.edge(node, other).or(model.edge(other, node)).is_some();
            let is_free =
                |colour: &u32| colours.iter().all(|(&other, has)| has != colour || !is_beside(other));
            colours.insert(node, (0..).find(is_free).unwrap());
        }
        assert!(answer.colour.iter().map(|(node, &colour)| (node.0, colour)).eq(colours));
        assert_eq!(answer.work().taken_back, 0);
    }
}

#[test]
fn greedy_colouring_holds_on_streams() {
    holds_on_streams::<Colouring>(120, false);
}

#[test]
fn one_update_costs_under_a_thousandth_of_a_run() {
    let mut stream = Stream::new(1, 1, u32::from);
    let mut draw = || (stream.below(20_000) as u32, stream.below(20_000) as u32);
    let (mut graph, mut edges) = (Graph::<u8>::new(Kind::Undirected), Batch::new());
    (0..80_000).map(|_| draw()).for_each(|(tail, head)| _ = edges.insert_edge(tail, head, ()));
    graph.apply(&edges).unwrap();
    let mut colouring = Colouring::run(&graph).unwrap();
    let (run, mut total) = (effort(colouring.answer(&graph).unwrap().work()), 0);
    for (tail, head) in (0..500).map(|_| draw()) {
        for batch in [Batch::new().insert_edge(tail, head, ()), Batch::new().remove_edge(tail, head)] {
            graph.apply_to(batch, &mut [&mut colouring]).unwrap();
            total += effort(colouring.answer(&graph).unwrap().work());
        }
    }
    assert!(total < run, "a thousand updates took {total}, and a run {run}");
}
