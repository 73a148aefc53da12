//! Catching up with a batch: taking out of the tour what has lost its place, and mending the spine.

use std::ops::RangeInclusive;

use fixpoint_core::step::Interrupt;
use fixpoint_core::{Direction, Effect, Kind, NodeId};

use super::bridge::Site;
use super::search::{RESUMPTION_COST, Search};
use super::tour::{LOOKUP_COST, Tour, entering, leaving, node_of};

/// Mending a cut in the spine costs about this many times the square root of the number of edges, since so many edges
/// must be read on both sides of it before two meet.
const CUT_COST: u64 = 80;

pub(super) fn catch_up(search: &mut Search<'_, '_>) -> Result<(), Interrupt> {
    let (graph, mut cuts, mut edges_read) = (search.graph, Vec::new(), search.scope.edges().len() as u64);
    for edit in search.scope.edges() {
        let back = (graph.kind() == Kind::Undirected).then_some((edit.head, edit.tail));
        for (tail, head) in std::iter::once((edit.tail, edit.head)).chain(back) {
            if edit.effect == Effect::Inserted {
                search.doubtful.push((tail, head));
            } else if edit.effect == Effect::Removed && *search.scope.get(head) == Some(tail) {
                // The scope function has taken back every other child.
                cuts.push(head);
            }
        }
    }
    if cuts.len() > 1 {
        search.scope.forecast(0, CUT_COST * cuts.len() as u64 * (graph.edge_count() as u64).isqrt())?;
    }

    search.loose =
        search.scope.taken_back().map(|node| (node, next_tail(search, node, &mut edges_read))).collect();
    search.scope.count(0, edges_read)?;
    // A node that only looks different, such as a new source, keeps its place.
    let came_or_went = |&node: &NodeId| graph.contains(node) != search.tour.has(node);
    let nodes = search.scope.nodes().iter().copied().filter(came_or_went);
    let (gone, others): (Vec<_>, Vec<_>) = nodes.partition(|&node| search.spine.contains(search.tour, node));
    search.loose.extend(others.into_iter().map(|node| (node, None)));
    for &(node, _) in &search.loose {
        search.tour.remove(entering(node));
        search.tour.remove(leaving(node));
    }
    if !cuts.is_empty() || !gone.is_empty() {
        mend_spine(search, cuts, &gone)?;
    }
    search.attach_loose()?;
    if search.is_bent {
        straighten(search)?;
        search.attach_loose()?;
    }
    search.spine.extend(search.tour);
    if search.spine.is_straight && !search.long_paths.is_empty() {
        let paths = take_out_long_paths(search)?;
        thread_all(search, paths.iter().map(Vec::as_slice).collect())?;
        search.attach_loose()?;
        search.spine.extend(search.tour);
    }
    Ok(())
}

/// For a hub that was taken back and is still in the tour: the next node to be left that has an edge to it, if
/// that is near. No older edge leads to it from earlier, so this spares a scan of all its edges.
fn next_tail(search: &Search<'_, '_>, hub: NodeId, edges_read: &mut u64) -> Option<NodeId> {
    let mut event = leaving(hub);
    for _ in 0..search.graph.degree(hub, Direction::Incoming) / LOOKUP_COST {
        (event, *edges_read) = (search.tour.after(event)?, *edges_read + 1);
        let tail = node_of(event);
        if event == leaving(tail) && search.graph.edge(tail, hub).is_some() {
            return Some(tail);
        }
    }
    None
}

/// Starting over would bend the spine again, so an update that straightens it goes through.
fn straighten(search: &mut Search<'_, '_>) -> Result<(), Interrupt> {
    let before = search.loose.len();
    if !search.spine.is_straight {
        search.spent = None;
        search.long_paths.clear();
    }
    search.spine.straighten(search.tour, |node| search.loose.push((node, None)));
    search.scope.count((search.loose.len() - before) as u64, 0)
}

/// Bridges each cut, and then puts back as much of what the bridges skip as fits elsewhere.
fn mend_spine(search: &mut Search<'_, '_>, mut cuts: Vec<NodeId>, gone: &[NodeId]) -> Result<(), Interrupt> {
    straighten(search)?;
    gone.iter()
        .for_each(|&node| search.spine.take_out(search.tour, node, |node| search.loose.push((node, None))));
    cuts.sort_unstable_by_key(|&node| search.tour.start(node));
    let (mut skipped, loose) = (Vec::new(), search.loose.len());
    for cut in cuts {
        if search.tour.has(cut) {
            bridge(search, cut, &mut skipped)?;
            search
                .scope
                .forecast(RESUMPTION_COST * (skipped.len() + search.loose.len() - loose) as u64, 0)?;
        }
    }
    // Those tails are about to move.
    search.loose.iter_mut().for_each(|(_, tail)| *tail = tail.filter(|&tail| search.tour.has(tail)));
    let graph = search.graph;
    thread_all(search, skipped.chunk_by(|&tail, &head| graph.edge(tail, head).is_some()).collect())
}

/// Adds the nodes that leave the spine to `skipped`, from the top down.
fn bridge(search: &mut Search<'_, '_>, cut: NodeId, skipped: &mut Vec<NodeId>) -> Result<(), Interrupt> {
    let (mut edges_read, before) = (0, skipped.len());
    let site =
        Site { graph: search.graph, tour: search.tour, spine: *search.spine, edges_read: &mut edges_read };
    let (tail, head) = search.scratch.ends.bridge(site, cut);
    let mut next = match tail {
        Some(tail) => search.spine.below(search.tour, tail),
        None => search.tour.iter().next().map(node_of),
    };
    while let Some(node) = next.filter(|_| next != head) {
        next = search.spine.below(search.tour, node);
        search.spine.take_out(search.tour, node, |node| search.loose.push((node, None)));
        skipped.push(node);
    }
    head.into_iter().for_each(|head| search.scope.set(head, tail));
    search.spend((skipped.len() - before) as u64, edges_read, 1)
}

/// Takes out the long paths beside the spine, where most of one would fit into it. Left there, they would be walked
/// again and again.
fn take_out_long_paths(search: &mut Search<'_, '_>) -> Result<Vec<Vec<NodeId>>, Interrupt> {
    let mut paths = Vec::new();
    while let Some((top, bottom)) = search.long_paths.pop() {
        if search.spine.contains(search.tour, top) {
            continue;
        }
        let above = |&node: &NodeId| search.scope.get(node).filter(|_| node != top);
        let mut path: Vec<_> = std::iter::successors(Some(bottom), above).collect();
        path.reverse();
        if place(search, &path)?.is_some_and(|(stretch, _)| 2 * stretch.count() > path.len()) {
            // From the bottom up, each has only side trees left below it.
            path.iter().rev().for_each(|&node| {
                search.spine.take_out(search.tour, node, |node| search.loose.push((node, None)))
            });
            paths.push(path);
        }
    }
    Ok(paths)
}

fn thread_all(search: &mut Search<'_, '_>, mut paths: Vec<&[NodeId]>) -> Result<(), Interrupt> {
    while let Some(path) = paths.pop() {
        paths.extend(thread(search, path)?.into_iter().filter(|rest| !rest.is_empty()));
    }
    Ok(())
}

/// Puts a stretch of a path into the spine and returns the two ends that are left, or else loosens it all.
fn thread<'p>(search: &mut Search<'_, '_>, path: &'p [NodeId]) -> Result<[&'p [NodeId]; 2], Interrupt> {
    let Some((stretch, child)) = place(search, path)? else {
        search.loose.extend(path.iter().map(|&node| (node, None)));
        return Ok([&[]; 2]);
    };
    let (graph, mut parent, mut edges_read) = (search.graph, search.spine.above(search.tour, child), 0);
    let (first, last) = stretch.into_inner();
    search.spine.put_in(search.tour, &path[first..=last], child);
    for &node in &path[first..=last] {
        search.scope.set(node, parent.replace(node));
        let end = search.tour.end(node);
        for (ids, _) in graph.runs(node, Direction::Outgoing) {
            search
                .doubtful
                .extend(ids.iter().filter(|&&head| end < search.tour.start(head)).map(|&head| (node, head)));
            edges_read += ids.len() as u64;
        }
    }
    search.scope.set(child, parent);
    search.spend(0, edges_read, 1).map(|()| [&path[..first], &path[last + 1..]])
}

/// A stretch of a path that fits into the spine, and the node that would come next.
fn place(
    search: &mut Search<'_, '_>,
    path: &[NodeId],
) -> Result<Option<(RangeInclusive<usize>, NodeId)>, Interrupt> {
    let (graph, mut edges_read) = (search.graph, 0);
    let site = Site { graph, tour: search.tour, spine: *search.spine, edges_read: &mut edges_read };
    let place = search.scratch.ends.gap(site, path).and_then(|child| {
        let parent = search.spine.above(search.tour, child)?;
        let first = path.iter().position(|&node| graph.edge(parent, node).is_some())?;
        Some((first..=path.iter().rposition(|&node| graph.edge(node, child).is_some())?, child))
    });
    search.spend(0, edges_read, 1).map(|()| place)
}
