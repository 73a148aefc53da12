//! With the default step, an update takes back only the changes that rested on the edit.

use fixpoint_algorithms::{CostFunction, Grammar, Production, ProductionId, Symbol};
use fixpoint_core::Kind;
use fixpoint_tests::effort;

use crate::algorithms::{Colouring, Distances, Live, Pareto, PulledLive};
use crate::{Edits, Kept, batch, graph, grid, random, same_work};

/// Takes each edge away and brings it back.
fn outages(edges: &[(u32, u32, u32)]) -> Vec<Edits> {
    let outage = |&(tail, head, weight): &(u32, u32, u32)| {
        [batch(|it| it.remove_edge(tail, head)), batch(|it| it.insert_edge(tail, head, weight))]
    };
    edges.iter().flat_map(outage).collect()
}

#[test]
fn deleting_an_edge_on_no_shortest_path_reads_that_edge_alone() {
    for nodes in [2000, 20_000] {
        let mut kept = Kept::<Distances>::new(graph(Kind::Directed, random(nodes)));
        let distance = &kept.query.answer(&kept.graph).unwrap().fields().distance;
        let edges = kept.graph.view().edges();
        let spare =
            edges.filter(|&(tail, head, &weight)| distance[tail].saturating_add(weight) > distance[head]);
        for (tail, head) in Vec::from_iter(spare.map(|(tail, head, _)| (tail, head)).take(500)) {
            assert_eq!(effort(kept.apply(&batch(|it| it.remove_edge(tail, head)))), 1, "{tail} -> {head}");
        }
        kept.check();
    }
}

#[test]
fn dropping_the_use_of_a_temporary_leaves_the_variables_that_are_live_all_round() {
    // Blocks 0 and 40 use the variables 0 and 1. Each even block defines a temporary that the next one uses.
    let ring = |blocks: u32| {
        let mut ring = graph(Kind::Directed, (0..blocks).map(|block| (block, (block + 1) % blocks, 1)));
        let mut mentions = Edits::new();
        (0..blocks).for_each(|block| _ = mentions.set_node(block, if block % 2 == 0 { 4 << 16 } else { 4 }));
        ring.apply(mentions.set_node(0, 1 | 4 << 16).set_node(40, 2 | 4 << 16)).unwrap();
        ring
    };
    let batches = [(21, 0), (21, 4), (101, 0)].map(|(block, bits)| batch(|it| it.set_node(block, bits)));
    for costs in [same_work::<Live>(1000, ring, &batches), same_work::<PulledLive>(1000, ring, &batches)] {
        assert!(costs.iter().all(|&(work, changed)| work < 30 && changed == 1), "{costs:?}");
    }
}

#[test]
fn fronts_cost_a_few_times_the_share_that_changes() {
    // The edits are to a town. The country shares its source, and only one road leads there from the town.
    let town = grid(0, 15, 15);
    let map = |rows| {
        let two_way = town
            .iter()
            .chain(&grid(225, rows, 6))
            .flat_map(|&(a, b, road)| [(a, b, road), (b, a, road)])
            .collect::<Vec<_>>();
        graph(Kind::Directed, two_way.into_iter().chain([(0, 225, 1), (224, 226, 1000)]))
    };
    let edges: Vec<_> = town.iter().copied().skip(100).step_by(5).collect();
    let costs = same_work::<Pareto>(6, map, &outages(&edges));
    let alone = Kept::<Pareto>::new(graph(Kind::Undirected, town.iter().copied())).work();
    let (work, changed) = costs.iter().fold((0, 0), |sum, cost| (sum.0 + cost.0, sum.1 + cost.1));
    assert!(
        changed > 100 && work * alone.changed < 5 * changed * effort(alone),
        "{work}, {changed}, {alone:?}"
    );
}

#[test]
fn a_field_without_a_direction_goes_only_as_far_as_values_differ() {
    let town = random(200);
    let map =
        |rows| graph(Kind::Undirected, town.iter().copied().chain([(0, 200, 1)]).chain(grid(200, rows, 20)));
    let costs = same_work::<Colouring>(50, map, &outages(&town[400..460]));
    let (work, changed) = costs.iter().fold((0, 0), |sum, cost| (sum.0 + cost.0, sum.1 + cost.1));
    assert!(changed > 20 && work < 300 * costs.len() as u64, "{work}, {changed}");
}

/// The sum of the parts and a constant.
#[derive(Clone, PartialEq)]
struct Plus(i64);

impl CostFunction for Plus {
    type Cost = i64;

    fn cost(&self, parts: &[i64]) -> i64 {
        self.0 + parts.iter().sum::<i64>()
    }
}

#[test]
fn a_negative_cost_that_has_come_and_gone_leaves_no_trace() {
    let rule = |id, head, parts: &[u32], cost| {
        let parts = parts.iter().copied().map(Symbol).collect();
        (ProductionId(id), Some(Production { head: Symbol(head), parts, function: Plus(cost) }))
    };
    let [small, large] = [300, 3000].map(|symbols| {
        // A two-way chain of symbols, and a dear production that nothing needs.
        let links = (1..symbols)
            .flat_map(|at| [rule(2 * at + 2, at, &[at - 1], 2), rule(2 * at + 3, at - 1, &[at], 2)]);
        let mut grammar = Grammar::new();
        grammar.apply(links.chain([rule(0, 0, &[], 0), rule(1, 5, &[0], 99)])).unwrap();
        let reprice = |grammar: &mut Grammar<Plus>, cost| grammar.apply([rule(1, 5, &[0], cost)]).unwrap();
        let before = effort(reprice(&mut grammar, 98));

        assert!(grammar.apply([rule(2, symbols, &[1], -1)]).unwrap().recomputed);
        assert_eq!(grammar.cost(Symbol(symbols)), Some(1));
        grammar.apply([(ProductionId(2), None)]).unwrap();
        let after = effort(reprice(&mut grammar, 97));
        assert!(after <= 3 * before, "{after} against {before}");

        // Once the slower rule has cost as much as a new run, the faster one returns.
        let restarts =
            (0..10 * i64::from(symbols)).filter(|turn| reprice(&mut grammar, 50 + turn % 2).recomputed);
        assert_eq!(restarts.count(), 1);
        assert!(effort(reprice(&mut grammar, 98)) <= before);
        assert_eq!(grammar.cost(Symbol(symbols - 1)), Some(2 * i64::from(symbols - 1)));
        (before, after)
    });
    assert_eq!(small, large);
}
