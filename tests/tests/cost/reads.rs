//! An edit touches only the fields, and the variables, whose functions have read what it changes.

use fixpoint_algorithms::{Apsp, Dfs, Reach};
use fixpoint_core::{Fixpoint, Kind};
use fixpoint_tests::effort;

use crate::{Algorithm, Edits, Kept, Roads, batch, graph, same_work, star};

fn hub(nodes: u32) -> Roads {
    graph(Kind::Directed, star(nodes))
}

#[test]
fn a_weight_that_is_not_read_costs_nothing() {
    let ring = |nodes| graph(Kind::Directed, (0..nodes).map(|node| (node, (node + 1) % nodes, 1)));
    let batches = [batch(|it| it.insert_edge(0, 1, 7)), batch(|it| it.insert_edge(5, 6, 2).set_node(5, 1))];
    assert_eq!(same_work::<Reach>(100, ring, &batches), [(0, 0); 2]);
    assert_eq!(same_work::<Dfs>(100, ring, &batches), [(0, 0); 2]);
}

#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Tolls {
    #[status(per = edge, from = nothing, update = |inputs| 2 * inputs.edge().data())]
    toll: u32,
    #[status(start = u32::MAX, falls, source = 0)]
    #[status(along = |cost, edge| cost.saturating_add(*edge.get(|it| &it.toll)))]
    cost: u32,
}

#[test]
fn a_new_toll_on_one_edge_of_a_hub_does_not_read_the_others() {
    let batches = [9, 2].map(|weight| batch(|it| it.insert_edge(0, 3, weight)));
    let costs = same_work::<Tolls>(100, hub, &batches);
    assert!(costs.iter().all(|&(work, changed)| work < 12 && changed == 2), "{costs:?}");
}

/// Each field reads one thing.
#[derive(Fixpoint)]
#[fixpoint(node = u32, edge = u32, sources)]
struct Apart {
    #[status(from = nothing, update = |inputs| *inputs.node().data())]
    label: u32,
    #[status(from = nothing, update = |inputs| inputs.node().is_source())]
    chosen: bool,
    #[status(per = edge, from = nothing, update = |inputs| *inputs.edge().data())]
    weight: u32,
    #[status(start = u32::MAX, falls, seed = |node| node.id().0, along = |least, _| *least)]
    pushed: u32,
    #[status(start = u32::MAX, falls, update = |inputs| inputs.values().copied().fold(inputs.node().id().0, u32::min))]
    pulled: u32,
}

#[test]
fn a_field_that_reads_neither_the_earlier_ones_nor_the_data_is_left_alone() {
    let batches = [
        batch(|it| it.set_node(0, 7)),
        batch(|it| it.insert_edge(0, 3, 1)),
        batch(|it| it.insert_edge(3, 0, 1)),
    ];
    assert_eq!(same_work::<Apart>(100, hub, &batches), [(1, 1); 3]);
}

fn work_of_new_sources<A: Algorithm>(nodes: u32) -> u64 {
    let mut kept = Kept::<A>::new(hub(nodes));
    let work = kept.query.set_sources(&kept.graph, 4).unwrap().work();
    kept.check();
    effort(work)
}

#[test]
fn new_sources_touch_only_the_fields_that_ask_for_them() {
    assert_eq!([100, 1000].map(work_of_new_sources::<Apart>), [2, 2]);
    assert_eq!([10, 100].map(work_of_new_sources::<Apsp<u32>>), [0, 0]);
}

/// The largest label upstream. Labels above 5 are not passed on by a source, and only then is that looked at.
#[derive(Fixpoint)]
#[fixpoint(node = u32, sources)]
struct Late {
    #[status(start = 0, rises, seed = |node| *node.data())]
    #[status(along = |&most, edge| if most > 5 && edge.from().is_source() { 5 } else { most })]
    most: u32,
}

#[test]
fn a_node_is_touched_only_on_the_side_where_it_is_read() {
    // The hub has no inputs, and its label is below what all its dependents have.
    let fan = |nodes| {
        let (mut fan, mut labels) =
            (graph(Kind::Directed, (1..nodes).map(|leaf| (0, leaf, 1))), Edits::new());
        (1..nodes).for_each(|leaf| _ = labels.set_node(leaf, 3));
        fan.apply(labels.insert_edge(1, 0, 1)).unwrap();
        fan
    };
    let costs = same_work::<Late>(100, fan, &[batch(|it| it.set_node(0, 2))]);
    assert!(costs[0].0 < 6, "{costs:?}");
}

#[test]
fn what_is_first_read_in_an_update_is_watched_from_then_on() {
    let mut kept = Kept::<Late>::new(hub(10));
    assert_eq!(effort(kept.query.set_sources(&kept.graph, [0, 1]).unwrap().work()), 0);
    kept.apply(&batch(|it| it.set_node(0, 9)));
    assert_eq!(kept.query.answer(&kept.graph).unwrap().most[3], 5);
    assert_eq!(kept.query.set_sources(&kept.graph, 1).unwrap().most[3], 9);
    kept.check();
}
