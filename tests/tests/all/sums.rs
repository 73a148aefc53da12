//! Sums to a tolerance against plain iteration, and what their updates cost.

use fixpoint_algorithms::{PageRank, Walk, WeightedPageRank};
use fixpoint_core::{Answer, Batch, Error, Fixpoint, Graph, Kind, NodeId, Options, Query, Sources};
use fixpoint_tests::{Edit, Listing, Model, Stream, Subject, Trial, effort, holds_on_streams};

/// The solution of `values = seeds + weights × values`.
fn iterate(seeds: &[f64], weights: &[(usize, usize, f64)]) -> Vec<f64> {
    let (mut values, mut more) = (seeds.to_vec(), seeds.to_vec());
    while more.iter().any(|&more| more > 1e-13) {
        let last = std::mem::replace(&mut more, vec![0.0; seeds.len()]);
        weights.iter().for_each(|&(from, to, weight)| more[to] += weight * last[from]);
        values.iter_mut().zip(&more).for_each(|(value, more)| *value += more);
    }
    values
}

/// The sum of the errors of these ranks.
fn error(ranks: impl Iterator<Item = (NodeId, f64)>, model: &Model<f64>, walk: &Walk) -> f64 {
    let (mut seeds, mut totals, mut arcs) =
        (vec![0.0; model.bound()], vec![0.0; model.bound()], model.arcs());
    for &node in model.nodes.keys() {
        let is_start = walk.sources.as_ref().is_none_or(|it| it.as_slice().contains(&NodeId(node)));
        seeds[node as usize] = is_start.into();
    }
    arcs.retain(|&(.., weight)| weight > 0.0);
    arcs.iter().for_each(|&(tail, _, weight)| totals[tail] += weight);
    arcs.iter_mut().for_each(|(tail, _, weight)| *weight *= walk.damping / totals[*tail]);
    let visits = iterate(&seeds, &arcs);
    let total = visits.iter().sum::<f64>().max(1.0);
    let ranks = Vec::from_iter(ranks);
    assert!(ranks.iter().map(|(node, _)| &node.0).eq(model.nodes.keys()));
    ranks.iter().map(|(node, rank)| (rank - visits[node.index()] / total).abs()).sum()
}

/// [`WeightedPageRank`] from the query's sources and the nodes with label 1.
#[derive(Fixpoint)]
#[fixpoint(node = u8, edge = f64, params = Walk, sources)]
struct Ranks {
    #[status(seed = |node| (node.is_source() || *node.data() == 1).into(), weight = |edge| *edge.data())]
    #[status(damping = |walk| walk.damping, tolerance = |walk| walk.tolerance)]
    rank: f64,
}

impl Subject for Ranks {
    type Weight = f64;

    const LARGEST: u32 = 80;
    const MAY_START_OVER: bool = true;

    fn weight(number: u32) -> f64 {
        [0.0, 1.0, 0.3, 1e12, 1e-12, 2.0, 7.0][number as usize % 7]
    }

    fn params(stream: &mut Stream<f64>) -> Walk {
        let tolerance = [0.1, 1e-4, 1e-10][stream.below(3)];
        Walk::new().damping([0.0, 0.5, 0.85, 0.95][stream.below(4)]).tolerance(tolerance)
    }

    fn check(answer: Answer<'_, Self>, model: &Model<f64>, sources: &Sources, walk: &Walk) {
        let labelled = model.nodes.iter().filter(|(_, label)| **label == 1).map(|(&node, _)| NodeId(node));
        let walk =
            walk.clone().sources(Sources::from_iter(labelled.chain(sources.as_slice().iter().copied())));
        let error = error(answer.rank.iter().map(|(node, &rank)| (node, rank)), model, &walk);
        assert!(error <= walk.tolerance, "{error}, {walk:?}");
    }
}

/// Katz's centrality against the edges, with weights that read both ends and an earlier field.
#[derive(Fixpoint)]
#[fixpoint(node = u8, edge = u32)]
struct Katz {
    #[status(per = edge, from = nothing, update = |inputs| inputs.edge().data() % 3)]
    ties: u32,
    #[status(from = outgoing, seed = |node| 1.0 + f64::from(*node.data()), tolerance = |_| 1e-6)]
    #[status(weight = |edge| attenuation(*edge.get(|it| &it.ties), *edge.from().data(), *edge.to().data()))]
    centrality: f64,
}

fn attenuation(ties: u32, from: u8, to: u8) -> f64 {
    f64::from(ties + u32::from(from + 2 * to)) / 200.0
}

impl Subject for Katz {
    type Weight = u32;

    const LARGEST: u32 = 25;

    fn weight(number: u32) -> u32 {
        number
    }

    fn params(_: &mut Stream<u32>) {}

    fn check(answer: Answer<'_, Self>, model: &Model<u32>, _: &Sources, (): &()) {
        let label = |node: usize| model.nodes.get(&(node as u32)).copied().unwrap_or(0);
        let flow = |(to, from, data)| (from, to, attenuation(data % 3, label(from), label(to)));
        let seeds = Vec::from_iter((0..model.bound()).map(|node| 1.0 + f64::from(label(node))));
        let exact = iterate(&seeds, &Vec::from_iter(model.arcs().into_iter().map(flow)));
        assert_eq!(answer.centrality.iter().count(), model.nodes.len());
        for (node, value) in answer.centrality.iter() {
            assert!((value / exact[node.index()] - 1.0).abs() <= 1e-6, "{node}");
        }
    }

    fn later_fields(answer: Answer<'_, Self>) -> Vec<Listing> {
        vec![Listing::of(&answer.centrality)]
    }
}

#[test]
fn a_random_walk_holds_on_streams() {
    holds_on_streams::<Ranks>(120, true);
}

#[test]
fn a_plain_sum_holds_on_streams() {
    holds_on_streams::<Katz>(120, false);
}

#[test]
fn the_bound_holds_after_a_hundred_thousand_batches() {
    let mut stream = Stream::new(5, 12, Ranks::weight);
    let (mut model, walk) = (stream.model(Kind::Directed), Walk::new().tolerance(1e-10).damping(0.5));
    let mut graph = model.graph();
    let mut ranks = WeightedPageRank::run(&graph, walk.clone()).unwrap();
    for _ in 0..100 {
        for _ in 0..1000 {
            let edits = stream.batch_of(1, &model);
            edits.iter().for_each(|&edit| model.edit(edit));
            graph.apply_to(&fixpoint_tests::batch(&edits), &mut [&mut ranks]).unwrap();
        }
        let answer = ranks.answer(&graph).unwrap();
        assert!(error(answer.rank.iter().map(|(node, &rank)| (node, rank)), &model, &walk) <= 1e-10);
    }
}

#[test]
fn an_update_reads_and_lists_only_what_moves_enough() {
    let costs = [10_000, 100_000].map(|size| {
        let ring = (0..size).flat_map(|node| [1, 2, 3].map(|step| (node, (node + step) % size, ())));
        let mut graph = Graph::from_edges(Kind::Directed, ring).unwrap();
        let mut ranks = PageRank::run(&graph, Walk::new()).unwrap();
        graph.apply_to(Batch::new().remove_edge(5000, 5002), &mut [&mut ranks]).unwrap();
        ranks.answer(&graph).unwrap().work()
    });
    assert!(costs.iter().all(|&work| effort(work) < 5000 && (10..150).contains(&work.changed)), "{costs:?}");
}

#[test]
fn what_the_walk_no_longer_reaches_has_rank_zero() {
    let model = Model::new(Kind::Directed, [(0, 0, 1.0), (0, 1, 1.0), (1, 2, 1.0), (2, 1, 1.0)]);
    let mut trial = Trial::<Ranks>::new(model, 0, Walk::new(), Options::new());
    assert_eq!(trial.answer().why(|it| &it.rank, 1).unwrap(), [NodeId(0), NodeId(2)]);
    assert!(!trial.step(&[Edit::Remove(0, 1)]).recomputed);
    assert_eq!((trial.answer().rank[1], trial.answer().rank[2]), (0.0, 0.0));
}

#[derive(Fixpoint)]
#[fixpoint(node = f64, edge = f64)]
struct Interest {
    #[status(seed = |node| 1.0 + node.data(), weight = |edge| *edge.data(), tolerance = |_| 1e-4)]
    total: f64,
}

#[test]
fn a_sum_that_diverges_or_has_bad_terms_is_refused_and_changes_nothing() {
    let mut graph = Graph::new(Kind::Directed);
    graph.apply(Batch::new().insert_edge(0, 1, 2.0).insert_edge(1, 0, 0.25)).unwrap();
    let mut interest = Interest::run(&graph).unwrap();
    let before = format!("{:?}", interest.answer(&graph).unwrap());
    for (batch, words) in [
        (Batch::new().insert_edge(1, 0, 0.6), "diverges"),
        (Batch::new().insert_edge(1, 0, 0.5), "did not converge"),
        (Batch::new().insert_edge(1, 1, f64::MAX), "diverges"),
        (Batch::new().insert_edge(1, 2, -1.0), "node 1: its edges need weights from 0 up, and one is -1.0"),
        (Batch::new().insert_edge(1, 2, f64::NAN), "they add up to NaN"),
        (Batch::new().set_node(1, -1.0), "its seed must be a number above 0, and is 0.0"),
    ] {
        let error = graph.apply_to(batch, &mut [&mut interest]).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
        assert_eq!(format!("{:?}", interest.answer(&graph).unwrap()), before);
    }
    graph.apply_to(Batch::new().remove_edge(1, 0), &mut [&mut interest]).unwrap();
    assert!((interest.answer(&graph).unwrap().total[1] - 3.0).abs() <= 3e-4);

    for walk in [Walk::new().damping(1.0), Walk::new().tolerance(0.0), Walk::new().tolerance(f64::NAN)] {
        let outcome = Query::<PageRank>::new(&graph, Sources::none(), walk, Options::new());
        assert!(matches!(outcome, Err(Error::Params { field: "rank", .. })));
    }
}
