//! The triangles that a batch makes and breaks.
//!
//! A triangle with j changed sides is met j times, once from each, so each meeting counts 1/j of it. Counts are kept
//! in sixths, which makes that exact. A triangle with both an inserted and a removed side never existed.

use fixpoint_core::step::Interrupt;
use fixpoint_core::{Direction, EdgeEdit, Effect, Kind, NodeId, Unread, View};
use rayon::prelude::*;

use super::{Counts, share};
use crate::flags::Flags;

/// Looking up an edge costs about as much as flagging this many neighbours.
const LOOKUP_COST: usize = 64;
/// Reading a neighbour here, with the triangles that it yields, costs about as much as this many in a full count.
const PROBE_COST: u64 = 5;
/// The most edits from which a batch's cost is estimated.
const SAMPLE: usize = 1024;
/// From this many edits on, the work is shared among threads.
const PARALLEL: usize = 64;

type Bare<'a> = View<'a, Unread, Unread>;

/// Two nodes that have become neighbours (`sign` 1), or have ceased to be (-1).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    node: NodeId,
    other: NodeId,
    sign: i8,
}

/// The changed links at one node, which has at least as many edges as the other ends of those in `owned`.
struct Job<'a> {
    links: &'a [Link],
    /// The links whose triangles this job counts, each with all the changed links at its other end.
    owned: Vec<(Link, &'a [Link])>,
    /// Whether to flag the node's neighbours, or to look up the few that are asked about.
    flags: bool,
    cost: usize,
}

/// One thread's working memory. Between updates, all of it is zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Worker {
    /// The nodes that are or were neighbours of the job's node.
    near: Flags,
    /// The other ends of the changed links at each end of the link in hand.
    changed: [Flags; 2],
    common: Vec<NodeId>,
    sixths: Vec<i64>,
    touched: Vec<NodeId>,
}

pub(super) fn add_edits(scope: Counts<'_, '_>, workers: &mut [Worker]) -> Result<(), Interrupt> {
    let (graph, edits) = (scope.graph(), scope.edges());
    // Planning a huge batch would itself cost more than counting afresh, so its cost is judged from a sample.
    let stride = edits.len() / SAMPLE + 1;
    let smaller = |edit: &EdgeEdit| {
        graph.degree(edit.tail, Direction::All).min(graph.degree(edit.head, Direction::All))
    };
    let probes = stride * edits.iter().step_by(stride).map(smaller).sum::<usize>();
    scope.forecast(8 * edits.len() as u64, PROBE_COST * probes as u64)?;
    let parallel = edits.len() >= PARALLEL;
    let both_ways = |edit| {
        changed_link(graph, edits, edit)
            .map(|link| [link, Link { node: link.other, other: link.node, ..link }])
    };
    let mut links: Vec<_> = if parallel {
        edits.par_iter().filter_map(both_ways).flatten_iter().collect()
    } else {
        edits.iter().filter_map(both_ways).flatten().collect()
    };
    links.par_sort_unstable();

    let jobs = plan(graph, &links);
    let sharing = if parallel { workers.len() } else { 1 };
    share(scope, &mut workers[..sharing], jobs.len(), |worker, index| worker.run(graph, &jobs[index]))?;

    for group in links.chunk_by(|a, b| a.node == b.node) {
        let mut counts = *scope.get(group[0].node);
        counts.degree =
            counts.degree.wrapping_add_signed(group.iter().map(|link| i32::from(link.sign)).sum());
        scope.set(group[0].node, counts);
    }
    let mut touched: Vec<_> = workers.iter_mut().flat_map(|worker| worker.touched.drain(..)).collect();
    touched.par_sort_unstable();
    touched.dedup();
    for node in touched {
        let sixths: i64 = workers[..sharing]
            .iter_mut()
            .map(|worker| std::mem::take(&mut worker.sixths[node.index()]))
            .sum();
        let mut counts = *scope.get(node);
        counts.triangles = counts.triangles.wrapping_add_signed(sixths / 6);
        scope.set(node, counts);
    }
    Ok(())
}

/// What an edit does to its ends' being neighbours. Of two opposite edits, one speaks for both.
fn changed_link(graph: Bare<'_>, edits: &[EdgeEdit], edit: &EdgeEdit) -> Option<Link> {
    let &EdgeEdit { tail, head, effect, .. } = edit;
    if tail == head || effect == Effect::Changed {
        return None;
    }
    let opposite = || {
        edits.binary_search_by_key(&(head, tail), |edit| (edit.tail, edit.head)).map(|at| edits[at].effect)
    };
    let counts = graph.kind() == Kind::Undirected
        || opposite()
            .map_or_else(|_| graph.edge(head, tail).is_none(), |opposite| opposite == effect && tail < head);
    counts.then_some(Link { node: tail, other: head, sign: if effect == Effect::Inserted { 1 } else { -1 } })
}

/// Gives each link to its end with more edges, whose neighbours are then flagged once for all its links.
fn plan<'a>(graph: Bare<'_>, links: &'a [Link]) -> Vec<Job<'a>> {
    let groups: Vec<_> = links.chunk_by(|a, b| a.node == b.node).collect();
    let sizes: Vec<_> = groups
        .iter()
        .map(|group| (group[0].node, graph.degree(group[0].node, Direction::All) + group.len()))
        .collect();
    let job = |(&links, &(node, size)): (&&'a [Link], &(NodeId, usize))| {
        let (mut owned, mut probes) = (Vec::new(), 0);
        for &link in links {
            let other = sizes.partition_point(|&(node, _)| node < link.other);
            if (sizes[other].1, link.other) < (size, node) {
                owned.push((link, groups[other]));
                probes += sizes[other].1;
            }
        }
        let flags = size < LOOKUP_COST * probes;
        (probes > 0).then(|| Job { links, owned, flags, cost: probes + size.min(LOOKUP_COST * probes) })
    };
    groups.par_iter().zip(&sizes).with_min_len(PARALLEL).filter_map(job).collect()
}

impl Worker {
    pub fn grow(&mut self, bound: usize) {
        self.changed.iter_mut().chain([&mut self.near]).for_each(|flags| flags.grow(bound));
        self.sixths.resize(self.sixths.len().max(bound), 0);
    }

    /// Forgets the counts of an update that was interrupted.
    pub fn discard(&mut self) {
        self.touched.drain(..).for_each(|node| self.sixths[node.index()] = 0);
    }

    fn run(&mut self, graph: Bare<'_>, job: &Job<'_>) -> u64 {
        let node = job.links[0].node;
        let flagged = graph.runs(node, Direction::All).take(if job.flags { usize::MAX } else { 0 });
        flagged.clone().for_each(|(ids, _)| ids.iter().for_each(|&id| self.near.raise(id)));
        for link in job.links {
            self.near.raise(link.other);
            self.changed[0].raise(link.other);
        }
        self.near.lower(node);

        for &(link, far_links) in &job.owned {
            self.find_common(graph, job, link.other, far_links);
            far_links.iter().for_each(|link| self.changed[1].raise(link.other));
            let mut total = 0;
            for index in 0..self.common.len() {
                let corner = self.common[index];
                let mut sixths = 6 * i64::from(link.sign);
                if self.changed[0].has(corner) | self.changed[1].has(corner) {
                    let sign = |links: &[Link]| {
                        links.binary_search_by_key(&corner, |link| link.other).map_or(0, |at| links[at].sign)
                    };
                    let signs = [link.sign, sign(job.links), sign(far_links)];
                    let changed = signs.iter().filter(|&&sign| sign != 0).count() as i64;
                    sixths = if signs.contains(&-link.sign) { 0 } else { sixths / changed };
                }
                self.add(corner, sixths);
                total += sixths;
            }
            self.add(node, total);
            self.add(link.other, total);
            far_links.iter().for_each(|link| self.changed[1].wipe(link.other));
        }

        flagged.for_each(|(ids, _)| ids.iter().for_each(|&id| self.near.wipe(id)));
        for link in job.links {
            self.near.wipe(link.other);
            self.changed[0].wipe(link.other);
        }
        job.cost as u64
    }

    /// Lists, once each, the nodes that are or were neighbours of both the job's node and `far`.
    fn find_common(&mut self, graph: Bare<'_>, job: &Job<'_>, far: NodeId, far_links: &[Link]) {
        let (node, common) = (job.links[0].node, &mut self.common);
        let removed = far_links.iter().filter(|link| link.sign < 0).map(|link| link.other);
        common.clear();
        if !job.flags {
            let is_near = |&other: &NodeId| {
                self.near.has(other)
                    || other != node
                        && (graph.edge(node, other).is_some() || graph.edge(other, node).is_some())
            };
            return common.extend(graph.neighbors(far).chain(removed).filter(is_near));
        }
        common.resize(graph.degree(far, Direction::All), far);
        let mut found = 0;
        for (ids, _) in graph.runs(far, Direction::All) {
            for &id in ids {
                common[found] = id;
                found += usize::from(self.near.has(id));
            }
        }
        common.truncate(found);
        common.extend(removed);
        // A node with an edge each way was found twice. Its flag is lowered the first time.
        self.near.lower(far);
        common.retain(|&id| {
            let first = self.near.has(id);
            self.near.lower(id);
            first
        });
        common.iter().chain([&far]).for_each(|&id| self.near.raise(id));
    }

    #[inline]
    fn add(&mut self, node: NodeId, sixths: i64) {
        let count = &mut self.sixths[node.index()];
        if *count == 0 && sixths != 0 {
            self.touched.push(node);
        }
        *count += sixths;
    }
}
