//! Strong components against mutual reachability, and what their updates cost.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_algorithms::{Condensation, Scc};
use fixpoint_core::{Answer, Batch, Fixpoint, Graph, Kind, NodeId, Options, Sources};
use fixpoint_tests::{Edit, Listing, Model, Stream, Subject, Trial, effort, holds_on_streams};

/// [`Scc`], with a later field that reads it.
#[derive(Fixpoint)]
struct Strong {
    #[status(start = NodeId(u32::MAX), step = Condensation)]
    component: NodeId,
    /// The edges that lead out of the node's component from the node.
    #[status(from = nothing, update = |inputs| {
        let component = |node: fixpoint_core::Node<Strong>| *node.get(|it| &it.component);
        let edges = inputs.adjacent(fixpoint_core::Direction::Outgoing);
        edges.filter(|edge| component(edge.from()) != component(edge.to())).count()
    })]
    exits: usize,
}

/// For each node, the nodes that it reaches.
fn closure(model: &Model<u32>) -> Vec<Vec<bool>> {
    let mut heads = vec![Vec::new(); model.bound()];
    model.arcs().into_iter().for_each(|(tail, head, _)| heads[tail].push(head));
    let flood = |start| {
        let (mut reached, mut pending) = (vec![false; heads.len()], vec![start]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(&heads[node]);
            }
        }
        reached
    };
    (0..heads.len()).map(flood).collect()
}

impl Subject for Strong {
    type Weight = u32;

    const LARGEST: u32 = 120;

    fn weight(number: u32) -> u32 {
        number
    }

    fn params(_: &mut Stream<u32>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<u32>, _: &Sources, (): &()) {
        let (reaches, step) = (closure(model), answer.component.step());
        let names =
            BTreeMap::from_iter(answer.component.iter().map(|(node, name)| (node.index(), name.index())));
        assert!(names.keys().map(|&node| node as u32).eq(model.nodes.keys().copied()));
        for (&node, &name) in &names {
            let members =
                Vec::from_iter(names.keys().filter(|&&other| reaches[node][other] && reaches[other][node]));
            assert!(members.contains(&&name) && members.iter().all(|member| names[member] == name), "{node}");
            assert_eq!(step.size(node as u32), members.len());
        }
        let order = Vec::from_iter(step.order().map(NodeId::index));
        assert_eq!(BTreeSet::from_iter(&order), names.values().collect());
        let (places, mut exits) = (BTreeMap::from_iter(order.iter().zip(0..)), vec![0; model.bound()]);
        for (tail, head, _) in model.arcs().into_iter().filter(|(tail, head, _)| names[tail] != names[head]) {
            assert!(
                places[&names[&tail]] < places[&names[&head]] && step.is_before(tail as u32, head as u32)
            );
            exits[tail] += 1;
        }
        assert!(answer.exits.iter().all(|(node, &count)| count == exits[node.index()]));
    }

    fn later_fields(answer: Answer<'_, Self>) -> Vec<Listing> {
        vec![Listing::of(&answer.exits)]
    }

    fn details(answer: Answer<'_, Self>) -> String {
        format!("{:?}", Vec::from_iter(answer.component.step().order()))
    }
}

#[test]
fn components_and_their_order_hold_on_streams() {
    holds_on_streams::<Strong>(400, false);
}

#[test]
fn starting_over_is_exact_and_can_be_undone() {
    // Each arc closes a cycle a little longer than the last, behind a component that is larger still.
    let path = Model::new(Kind::Directed, (1..700).map(|node| (node - 1, node, 1)));
    let mut trial = Trial::<Strong>::new(path, Sources::none(), (), Options::new());
    let back = Vec::from_iter((1..700).map(|node| Edit::Insert(node, node - 1, 1)));
    assert!(trial.step_and_undo(&back).recomputed && trial.step(&back).recomputed);
    assert!(!trial.step(&[Edit::Remove(699, 698)]).recomputed);
}

/// A grid of two-way streets, which is one component, with a node that only leads in and one that it only leads to.
fn town(side: u32) -> Graph {
    let streets = (0..side * side).flat_map(|node| {
        let left = (node % side > 0).then(|| node - 1);
        left.into_iter().chain(node.checked_sub(side)).flat_map(move |other| [(node, other), (other, node)])
    });
    let arcs = streets.map(|(tail, head)| (tail + 2, head + 2)).chain([(0, 2), (3, 1)]);
    Graph::from_edges(Kind::Directed, arcs.map(|(tail, head)| (tail, head, ()))).unwrap()
}

#[test]
fn a_giant_component_is_not_read_while_it_stays_whole() {
    let mut graph = town(200);
    let (mut scc, mut stream) = (Scc::run(&graph).unwrap(), Stream::new(1, 1, u32::from));
    let arcs = Vec::from_iter(graph.view().edges().map(|(tail, head, ())| (tail, head)));
    let mut apply = |batch: &Batch| {
        graph.apply_to(batch, &mut [&mut scc]).unwrap();
        let work = scc.answer(&graph).unwrap().work();
        (effort(work), work.changed)
    };
    // The two nodes beside the town join it over one new edge, and leave it again.
    for (work, changed) in [apply(Batch::new().insert_edge(1, 0, ())), apply(Batch::new().remove_edge(1, 0))]
    {
        assert!(work < 60 && changed == 2, "{work}, {changed}");
    }
    let (mut away, mut total) = (arcs[0], 0);
    for _ in 0..50_000 {
        let back = std::mem::replace(&mut away, arcs[stream.below(arcs.len())]);
        let (work, changed) = apply(Batch::new().insert_edge(back.0, back.1, ()).remove_edge(away.0, away.1));
        assert_eq!(changed, 0);
        total += work;
    }
    assert!(total / 50_000 < 30, "{total}");
}

#[test]
fn why_leads_round_the_cycle_and_a_long_path_needs_no_stack() {
    let ring = (0..300_000).map(|node| (node, (node + 1) % 300_000, ()));
    let graph = Graph::from_edges(Kind::Directed, ring).unwrap();
    let scc = Scc::run(&graph).unwrap();
    let answer = scc.answer(&graph).unwrap();
    assert_eq!((answer.component[7], answer.component.step().size(7)), (NodeId(0), 300_000));
    assert_eq!(answer.why(|it| &it.component, 7).unwrap(), [NodeId(6), NodeId(8)]);
    assert_eq!(answer.why(|it| &it.component, 0).unwrap(), []);
}
