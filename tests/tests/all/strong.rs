//! Strong components against mutual reachability, and what their updates cost.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_algorithms::{ByComponent, Condensation, Scc, Summary};
use fixpoint_core::{Answer, Batch, Builder, Fixpoint, Graph, Kind, Node, NodeId, Options, Sources};
use fixpoint_tests::{Edit, Listing, Model, Stream, Subject, Trial, effort, holds_on_streams};

/// [`Scc`], with a later field that reads it.
#[derive(Fixpoint)]
struct Strong {
    #[status(start = NodeId(u32::MAX), step = Condensation)]
    component: NodeId,
    /// The edges that lead out of the node's component from the node.
    #[status(from = nothing, update = |inputs| {
        let component = |node: Node<Strong>| *node.get(|it| &it.component);
        let edges = inputs.adjacent(fixpoint_core::Direction::Outgoing);
        edges.filter(|edge| component(edge.from()) != component(edge.to())).count()
    })]
    exits: usize,
}

/// For each node, the nodes that it reaches.
fn closure<W: Copy + fixpoint_core::Data>(model: &Model<W>) -> Vec<Vec<bool>> {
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

/// A digest of each component's labels and of the digests before it, which every difference in order or number changes.
/// Its range is small, so that a change often ends in an equal value.
#[derive(Fixpoint)]
#[fixpoint(node = u8)]
struct Digests {
    #[status(step = ByComponent)]
    upstream: u32,
    #[status(step = ByComponent<1>, from = outgoing)]
    downstream: u32,
}

fn digest(parts: impl Iterator<Item = u32>) -> u32 {
    parts.fold(1, |digest, part| (digest * 31 + part) % 1009) % 5
}

impl Summary for Digests {
    fn summarize(members: &[Node<Self>], inputs: &[&u32]) -> u32 {
        digest(members.iter().map(|member| u32::from(*member.data())).chain(inputs.iter().map(|&&it| it)))
    }
}

impl Summary<1> for Digests {
    fn summarize(members: &[Node<Self>], inputs: &[&u32]) -> u32 {
        digest(
            members.iter().map(|member| *member.get(|it| &it.upstream)).chain(inputs.iter().map(|&&it| it)),
        )
    }
}

/// The digests by their definition, where `arcs` lead from an input to its reader.
fn digests(
    reaches: &[Vec<bool>],
    own: &BTreeMap<usize, u32>,
    arcs: &[(usize, usize)],
) -> BTreeMap<usize, u32> {
    let are_joined = |one: usize, other: usize| reaches[one][other] && reaches[other][one];
    let (arcs, mut done) =
        (BTreeSet::from_iter(arcs.iter().map(|&(input, node)| (node, input))), BTreeMap::new());
    while done.len() < own.len() {
        for &node in own.keys() {
            if done.contains_key(&node) {
                continue;
            }
            let mut inputs: Vec<usize> = Vec::new();
            for &(member, input) in arcs.iter().filter(|&&(member, _)| are_joined(node, member)) {
                if !are_joined(member, input) && !inputs.iter().any(|&seen| are_joined(seen, input)) {
                    inputs.push(input);
                }
            }
            if inputs.iter().all(|input| done.contains_key(input)) {
                let members =
                    own.iter().filter(|&(&other, _)| are_joined(node, other)).map(|(_, &part)| part);
                done.insert(node, digest(members.chain(inputs.iter().map(|input| done[input]))));
            }
        }
    }
    done
}

impl Subject for Digests {
    type Weight = ();

    const LARGEST: u32 = 40;

    fn weight(_: u32) {}

    fn params(_: &mut Stream<()>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<()>, _: &Sources, (): &()) {
        let labels =
            BTreeMap::from_iter(model.nodes.iter().map(|(&node, &label)| (node as usize, label.into())));
        let (reaches, arcs) = (closure(model), model.arcs());
        let upstream = digests(&reaches, &labels, &Vec::from_iter(arcs.iter().map(|arc| (arc.0, arc.1))));
        let downstream = digests(&reaches, &upstream, &Vec::from_iter(arcs.iter().map(|arc| (arc.1, arc.0))));
        let row = |(node, &value): (NodeId, &u32)| (node.index(), value);
        assert_eq!(BTreeMap::from_iter(answer.upstream.iter().map(row)), upstream);
        assert_eq!(BTreeMap::from_iter(answer.downstream.iter().map(row)), downstream);
    }

    fn later_fields(answer: Answer<'_, Self>) -> Vec<Listing> {
        vec![Listing::of(&answer.downstream)]
    }
}

#[test]
fn summaries_of_components_hold_on_streams() {
    holds_on_streams::<Digests>(200, false);
}

#[test]
fn a_summary_is_left_alone_while_its_component_and_its_inputs_stay() {
    let mut builder = Builder::<u8>::new(Kind::Directed);
    town(100).view().edges().for_each(|(tail, head, ())| _ = builder.insert_edge(tail, head, ()));
    let mut graph = builder.build().unwrap();
    let mut digests = Digests::run(&graph).unwrap();
    for batch in [Batch::new().remove_edge(500, 501), Batch::new().insert_edge(700, 9000, ())] {
        graph.apply_to(batch, &mut [&mut digests]).unwrap();
        assert!(effort(digests.answer(&graph).unwrap().work()) < 100);
    }
    assert_eq!(digests.answer(&graph).unwrap().why(|it| &it.upstream, 2).unwrap(), [0, 3, 102].map(NodeId));
}

/// The reciprocal of the first input, or else the node's own number.
#[derive(Fixpoint)]
#[fixpoint(node = f64)]
struct Reciprocals {
    #[status(step = ByComponent)]
    value: f64,
}

impl Summary for Reciprocals {
    fn summarize(members: &[Node<Self>], inputs: &[&f64]) -> f64 {
        inputs.first().map_or(0.0 * members[0].data(), |input| input.recip())
    }
}

#[test]
fn a_summary_passes_on_the_sign_of_zero() {
    let mut graph = Graph::<f64>::new(Kind::Directed);
    let mut query = Reciprocals::run(&graph).unwrap();
    for sign in [1.0, -1.0] {
        graph.apply_to(Batch::new().insert_edge(0, 1, ()).set_node(0, sign), &mut [&mut query]).unwrap();
        assert_eq!(query.answer(&graph).unwrap().value[1], sign * f64::INFINITY);
    }
}
