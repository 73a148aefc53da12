//! The algorithms as differential dataflows. Times and differences have 32 bits, to keep the records small.

use std::num::NonZeroU32;
use std::sync::Arc;

use anyhow::Result;
use differential_dataflow::algorithms::graphs::propagate::propagate_at;
use differential_dataflow::operators::iterate::Variable;
use differential_dataflow::operators::{CountTotal, ThresholdTotal};
use differential_dataflow::trace::implementations::{ValBuilder, ValSpine};
use differential_dataflow::{AsCollection, VecCollection};
use fixpoint_algorithms::Pattern;
use timely::dataflow::operators::vec::Map;
use timely::order::Product;

use crate::measure::Algorithm;
use crate::ours;
use crate::streams::Edge;
use crate::workload::Workload;

/// As in a [`Digest`](crate::measure::Digest).
pub type Fact = (u32, u64);
type Collection<'scope, D> = VecCollection<'scope, u32, D, i32>;

/// The rounds that a bucket of distances has to itself.
const ROUNDS: u32 = 256;
/// LCC's plan keeps every wedge, and more than this many would take over ten gigabytes.
const MOST_WEDGES: u64 = 200_000_000;

/// An algorithm, with what it is told beforehand at no charge.
pub enum Plan {
    Sssp { source: u32, bucket: u32 },
    Cc,
    Sim { labels: Arc<[u8]>, pattern: Pattern<u8> },
    Lcc { degrees: Arc<[u32]> },
}

impl Plan {
    /// `None` if differential lacks the algorithm, or the graph is too large for it.
    pub fn new(
        algorithm: Algorithm,
        workload: &Workload,
        bucket: Option<NonZeroU32>,
    ) -> Result<Option<Self>> {
        let Workload { edges, labels, source, .. } = workload;
        Ok(Some(match algorithm {
            Algorithm::Sssp => {
                let weight = edges.iter().map(|edge| f64::from(edge.2)).sum::<f64>() / edges.len() as f64;
                // Narrow buckets give a node many rounds to evaluate, and wide ones settle it many times.
                let usual = (6.0 * weight * labels.len() as f64 / edges.len() as f64) as u32;
                Self::Sssp { source: *source, bucket: bucket.map_or(usual.max(1), NonZeroU32::get) }
            }
            Algorithm::Cc => Self::Cc,
            Algorithm::Sim => Self::Sim { labels: labels[..].into(), pattern: ours::pattern()? },
            Algorithm::Lcc => {
                let (mut degrees, mut higher) = (vec![0; labels.len()], vec![0u64; labels.len()]);
                edges.iter().flat_map(|edge| [edge.0, edge.1]).for_each(|end| degrees[end as usize] += 1);
                edges.iter().for_each(|edge| higher[upwards(&degrees, edge.0, edge.1).0 as usize] += 1);
                let wedges: u64 = higher.iter().map(|&count| count * count.saturating_sub(1) / 2).sum();
                if wedges > MOST_WEDGES {
                    eprintln!("Differential's LCC is left out: it would keep up to {wedges} wedges.");
                    return Ok(None);
                }
                Self::Lcc { degrees: degrees.into() }
            }
            Algorithm::Dfs
            | Algorithm::Kcore
            | Algorithm::StableCc
            | Algorithm::Scc
            | Algorithm::Pagerank
            | Algorithm::Widest => return Ok(None),
        }))
    }

    /// The facts of the answer. Their changes are consolidated, as our change list is.
    pub fn build<'s>(&self, edges: Collection<'s, Edge>, nodes: Collection<'s, u32>) -> Collection<'s, Fact> {
        match self {
            &Self::Sssp { source, bucket } => {
                distances(edges, nodes.filter(move |&node| node == source), bucket)
            }
            Self::Cc => components(edges, nodes),
            Self::Sim { labels, pattern } => simulation(edges, nodes, labels, pattern),
            Self::Lcc { degrees } => triangles(edges, Arc::clone(degrees)),
        }
    }
}

/// A proposed distance waits for its bucket's first round, so most nodes settle once, as in delta-stepping. This is
/// what `enter_at` does, for records that arise inside the loop. The join reads the reduction's own arrangement.
fn distances<'s>(
    edges: Collection<'s, Edge>,
    sources: Collection<'s, u32>,
    bucket: u32,
) -> Collection<'s, Fact> {
    let (outer, edges) =
        (edges.scope(), edges.map(|(tail, head, weight)| (tail, (head, weight))).arrange_by_key());
    let distances = outer.iterative::<u32, _, _>(|scope| {
        let (variable, proposals) = Variable::new(scope, Product::new(0, 1));
        let distances = proposals
            .concat(sources.map(|source| (source, 0u32)).enter(scope))
            .reduce_abelian::<_, ValBuilder<_, _, _, _>, ValSpine<_, _, _, _>>(
                "Least",
                |_, proposed, least| {
                    least.push((*proposed[0].0, 1));
                },
            );
        let proposals = distances
            .clone()
            .join_core(edges.enter(scope), |_, distance: &u32, &(head, weight)| {
                Some((head, distance.checked_add(weight)?))
            })
            .inner
            .map_in_place(move |((_, distance), time, _)| {
                time.inner = time.inner.max((*distance / bucket).min(u32::MAX / 2 / ROUNDS) * ROUNDS);
            });
        variable.set(proposals.as_collection());
        distances.as_collection(|&node, &distance| (node, distance)).leave(outer)
    });
    distances.consolidate().map(|(node, distance)| (node, distance.into()))
}

/// Small labels spread first, so most of the others never do.
fn components<'s>(edges: Collection<'s, Edge>, nodes: Collection<'s, u32>) -> Collection<'s, Fact> {
    let both_ways = edges.flat_map(|(tail, head, _)| [(tail, head), (head, tail)]);
    propagate_at(both_ways, nodes.map(|node| (node, node)), |&label| label.into())
        .consolidate()
        .map(|(node, least)| (node, least.into()))
}

/// Starts from the pairs with equal labels, and keeps those with a match for every successor in the pattern. Only
/// edges whose labels fit a pattern edge are stored.
fn simulation<'s>(
    edges: Collection<'s, Edge>,
    nodes: Collection<'s, u32>,
    labels: &Arc<[u8]>,
    pattern: &Pattern<u8>,
) -> Collection<'s, Fact> {
    let (outer, keys) = (edges.scope(), pattern.labels().to_vec());
    let mut needed = vec![0; keys.len()];
    pattern.edges().for_each(|(tail, _)| needed[tail] += 1);
    let fits: Vec<_> =
        pattern.edges().map(|(from, to)| ((keys[from], keys[to]), from as u8, to as u8)).collect();

    let label = Arc::clone(labels);
    let by_head = edges
        .flat_map(move |(tail, head, _)| {
            let ends = (label[tail as usize], label[head as usize]);
            let fitting = fits.iter().filter(|fit| fit.0 == ends);
            fitting.map(|&(_, from, to)| ((head, to), (tail, from))).collect::<Vec<_>>()
        })
        .arrange_by_key();
    let label = Arc::clone(labels);
    let candidates = nodes.flat_map(move |node| {
        let fitting = (0u8..).zip(&keys).filter(|&(_, &wanted)| wanted == label[node as usize]);
        fitting.map(|(key, _)| (node, key)).collect::<Vec<_>>()
    });
    let is_leaf: Vec<_> = needed.iter().map(|&successors| successors == 0).collect();
    let leaves = candidates.clone().filter(move |&(_, key)| is_leaf[usize::from(key)]);

    let matches = outer.iterative::<u32, _, _>(|scope| {
        let (variable, matches) = Variable::new_from(candidates.enter(scope), Product::new(0, 1));
        // The differences count each successor's matches, so the reduction reads one record for each.
        let kept = matches
            .arrange_by_self()
            .join_core(by_head.enter(scope), |&(_, successor), (), &pair| Some((pair, successor)))
            .reduce(move |&(_, key): &(u32, u8), found, kept| {
                if found.len() == needed[usize::from(key)] {
                    kept.push(((), 1));
                }
            })
            .map(|(pair, ())| pair)
            .concat(leaves.enter(scope));
        variable.set(kept.clone());
        kept.leave(outer)
    });
    matches.consolidate().map(|(node, key)| (node, key.into()))
}

/// An edge's ends, with the one of lower degree first.
fn upwards(degrees: &[u32], a: u32, b: u32) -> (u32, u32) {
    if (degrees[a as usize], a) < (degrees[b as usize], b) { (a, b) } else { (b, a) }
}

/// Pairs the edges at their end of lower degree, which makes O(m √m) wedges, and joins those with the edges that
/// close them. Keeping the wedges costs memory that a delta query would save, but then no update reads a hub's edges.
fn triangles(edges: Collection<'_, Edge>, degrees: Arc<[u32]>) -> Collection<'_, Fact> {
    let links = edges
        .flat_map(|(tail, head, _)| (tail != head).then_some((tail.min(head), tail.max(head))))
        .distinct_total_core::<i32>();
    let by_lower = links.clone().map(move |(a, b)| upwards(&degrees, a, b)).arrange_by_key();
    by_lower
        .clone()
        .join_core(by_lower, |&apex, &a, &b| (a < b).then_some(((a, b), apex)))
        .join_core(links.arrange_by_self(), |&(a, b), &apex, ()| [apex, a, b])
        .consolidate_stream()
        .count_total_core::<i32>()
        .map(|(node, count)| (node, count as u64))
}
