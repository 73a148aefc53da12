//! The step for acyclic dependencies: each variable is evaluated after its inputs, and a change spreads only as
//! far as values differ. The order is itself kept up under edits, and a cycle is refused.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::cycle::from_least;
use crate::engine::anchors::Anchors;
use crate::engine::edits::Edits;
use crate::engine::resume::Resume;
use crate::engine::run::Run;
use crate::engine::setting::Setting;
use crate::model::Status;
use crate::model::field::Field;
use crate::state::layout::Bare;
use crate::state::meter::Stop;
use crate::state::store::Flag;
use crate::timeline::Timeline;
use crate::{Direction, Effect, Error, NodeId};

/// The step, with every slot after its inputs.
pub(super) struct Topological<'a>(pub &'a mut Timeline);

impl<A: Status<I>, const I: usize> Resume<A, I> for Topological<'_> {
    fn open<R: Anchors<A, I>>(
        &mut self,
        run: &mut Run<'_, A, I>,
        _: &mut R,
        edits: Edits<'_, A::Edge>,
    ) -> Result<(), Stop> {
        if run.store.is_fresh() {
            run.agenda.scope.clear();
            let order = sort(run)?;
            self.0.insert_after(None, &order);
            return order.into_iter().try_for_each(|slot| recompute(run, slot).map(drop));
        }
        extend_order(self.0, run.len);
        for edit in edits.edges.iter().filter(|edit| edit.effect == Effect::Inserted) {
            let mut outcome = Ok(());
            run.setting.flows(edit.tail, edit.head, |from, to, _| {
                if outcome.is_ok() {
                    outcome = put_before(run, self.0, from, to);
                }
            });
            outcome?;
        }
        // From here on no variable is evaluated twice.
        run.meter.go_through();
        Ok(())
    }

    fn advance<R: Anchors<A, I>>(&mut self, run: &mut Run<'_, A, I>, _: &mut R) -> Result<(), Stop> {
        let mut queue = BinaryHeap::new();
        loop {
            for slot in run.agenda.scope.drain(..) {
                if run.store.raise(slot as usize, Flag::Queued) {
                    queue.push(Reverse((self.0.position(slot as usize), slot as usize)));
                }
            }
            let Some(Reverse((_, slot))) = queue.pop() else { return Ok(()) };
            if recompute(run, slot)? {
                run.each_dependent(slot, |run, dependent| run.agenda.scope.push(dependent as u32));
            }
        }
    }
}

/// Evaluates a variable, and says whether it changed.
fn recompute<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>, slot: usize) -> Result<bool, Stop> {
    if !run.store.cells.present.get(slot) {
        return Ok(false);
    }
    run.meter.tick(slot)?;
    let new = run.setting.evaluate(&run.store.cells, &mut run.agenda.watches, slot);
    run.meter.edges_read += new.edges_read;
    let store = &mut *run.store;
    let changed = store.is_fresh() || !Field::<A, I>::is_same(&new.value, &store.cells.values[slot]);
    store.save(slot);
    (store.cells.values[slot], store.cells.marks[slot].witness) = (new.value, new.givers.witness);
    Ok(changed)
}

/// Every slot after its inputs, by Kahn's method.
fn sort<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>) -> Result<Vec<usize>, Stop> {
    let (links, upstream) = (run.setting.layout.links(run.setting.graph()), Setting::<A, I>::UPSTREAM);
    let mut waiting: Vec<_> = (0..run.len as u32).map(|node| links.degree(node, upstream)).collect();
    let mut order: Vec<_> = (0..run.len).filter(|&slot| waiting[slot] == 0).collect();
    let mut done = 0;
    while let Some(&slot) = order.get(done) {
        done += 1;
        run.meter.edges_read += run.setting.dependents(slot, |dependent| {
            waiting[dependent] -= 1;
            if waiting[dependent] == 0 {
                order.push(dependent);
            }
        });
    }
    // Whatever still waits has an input that does, so walking upstream from it must come round.
    let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(order) };
    let (mut walk, mut places) = (vec![NodeId(stuck as u32)], HashMap::new());
    while let Some(&node) = walk.last() {
        if let Some(first) = places.insert(node, walk.len()) {
            walk.drain(..first);
            break;
        }
        walk.extend(
            links.adjacent(node, upstream).map(|(input, _)| input).find(|input| waiting[input.index()] > 0),
        );
    }
    walk.reverse();
    Err(refusal(A::FIELD, walk))
}

fn refusal(field: &'static str, cycle: Vec<NodeId>) -> Stop {
    Error::Cycle { field, cycle: from_least(cycle) }.into()
}

/// Appends the slots that are new.
fn extend_order(order: &mut Timeline, len: usize) {
    let mut new: Vec<_> = (0..len).rev().take_while(|&slot| !order.contains(slot)).collect();
    new.reverse();
    order.insert_after(order.last(), &new);
}

/// Mends the order for a new link, by the two-way search of Haeupler et al. (2012): forwards from `to` and
/// backwards from `from`, between the two. The side that runs out first moves past the other's end.
///
/// The batch's other new links that are still against the order are not followed: their turn will come.
fn put_before<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    order: &mut Timeline,
    from: NodeId,
    to: NodeId,
) -> Result<(), Stop> {
    let links = run.setting.layout.links(run.setting.graph());
    if from == to {
        return Err(refusal(A::FIELD, vec![from]));
    }
    if order.position(from.index()) < order.position(to.index()) {
        return Ok(());
    }
    let mut forward = Search::new(to, from, Setting::<A, I>::DOWNSTREAM);
    let mut backward = Search::new(from, to, Setting::<A, I>::UPSTREAM);
    loop {
        let is_forward = forward.cost(links) <= backward.cost(links);
        let search = if is_forward { &mut forward } else { &mut backward };
        let Some(node) = search.stack.pop() else {
            let mut moved: Vec<_> = search.parents.keys().map(|node| node.index()).collect();
            moved.sort_unstable_by_key(|&slot| order.position(slot));
            moved.iter().for_each(|&slot| order.remove(slot));
            order
                .insert_after(if is_forward { Some(from.index()) } else { order.before(to.index()) }, &moved);
            return Ok(());
        };
        run.meter.edges_read += links.degree(node, search.direction) as u64;
        run.meter.tick(node.index())?;
        if let Some(mut cycle) = search.expand(node, links, order) {
            if is_forward {
                cycle.reverse();
            }
            return Err(refusal(A::FIELD, cycle));
        }
    }
}

/// One side of the search for the nodes that lie between the ends of a new link.
struct Search {
    goal: NodeId,
    direction: Direction,
    stack: Vec<NodeId>,
    parents: HashMap<NodeId, Option<NodeId>>,
    spent: usize,
}

impl Search {
    fn new(origin: NodeId, goal: NodeId, direction: Direction) -> Self {
        Self {
            goal,
            direction,
            stack: vec![origin],
            parents: [(origin, None)].into_iter().collect(),
            spent: 0,
        }
    }

    /// The work done once the next node is expanded, or 0 if the search has run out.
    fn cost(&self, links: Bare<'_>) -> usize {
        self.stack.last().map_or(0, |&node| self.spent + 1 + links.degree(node, self.direction))
    }

    /// Follows a node's links. If one reaches the goal, returns the way from there back to the origin.
    fn expand(&mut self, node: NodeId, links: Bare<'_>, order: &Timeline) -> Option<Vec<NodeId>> {
        self.spent += 1 + links.degree(node, self.direction);
        let (here, end) = (order.position(node.index()), order.position(self.goal.index()));
        for (next, _) in links.adjacent(node, self.direction) {
            if next == self.goal {
                let back = std::iter::successors(Some(node), |node| self.parents[node]);
                return Some(std::iter::once(next).chain(back).collect());
            }
            let position = order.position(next.index());
            if here.min(end) < position && position < here.max(end) && !self.parents.contains_key(&next) {
                self.parents.insert(next, Some(node));
                self.stack.push(next);
            }
        }
        None
    }
}
