//! Links that values create.
//!
//! What comes over a link has two givers: the link's tail, and the variable whose value makes it. So a link needs no
//! date. It was there at some time if the function gives it for what its maker had then. The [`Web`] lists the links of
//! the present values. While the scope function weakens those, it lists more, and the step then brings it up to date.

use std::any::Any;
use std::borrow::Borrow;

use super::edits::Edits;
use super::givers::Givers;
use super::run::Run;
use super::setting::{Evaluation, Setting};
use crate::NodeId;
use crate::model::Status;
use crate::model::field::{Field, StepOf};
use crate::state::cells::Cells;
use crate::state::store::Flag;
use crate::state::web::{Flow, Link, Web};

/// The links of a field that has them.
#[inline(always)]
pub(crate) fn web<A: Status<I>, const I: usize>(own: &StepOf<A, I>) -> &Web {
    (own as &dyn Any).downcast_ref().expect("the method is `ByLinks`")
}

/// The links that a value makes over the edge of a flow, in no order. There are none if the edge is gone.
fn made_by<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    (from, to): Flow,
    value: &A::Value,
) -> Vec<(NodeId, NodeId)> {
    let (context, from, to) = (setting.context, NodeId(from), NodeId(to));
    let forward = Setting::<A, I>::UPSTREAM == crate::Direction::Incoming;
    let data = if forward { context.graph.edge(from, to) } else { context.graph.edge(to, from) };
    data.map_or_else(Vec::new, |data| Field::<A, I>::links(value, context.edge(from, to, 0, data, forward)))
}

/// Gives a flow these links, and returns those that are new.
fn replace<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    flow: Flow,
    links: Vec<(NodeId, NodeId)>,
) -> Vec<Link> {
    let mut links = Vec::from_iter(links.into_iter().map(|(tail, head)| Link { head: head.0, tail: tail.0 }));
    links.sort_unstable();
    links.dedup();
    run.meter.edges_read += links.len() as u64;
    (&mut *run.own as &mut dyn Any).downcast_mut::<Web>().expect("the method is `ByLinks`").set(flow, links)
}

/// What a link's tail offers, if that improves its head. A value that is not yet sealed will be offered in its turn.
fn offer<A: Status<I>, const I: usize>(run: &Run<'_, A, I>, Link { head, tail }: Link) -> Option<A::Value> {
    let (value, old) = run.store.cells.get(tail as usize).zip(run.store.cells.get(head as usize))?;
    (!Field::<A, I>::covers(old, value) && !run.store.has(tail as usize, Flag::Unsent)).then(|| value.clone())
}

/// The flows whose function the edits may have changed, each once.
fn edited_flows<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    edits: Edits<'_, A::Edge>,
) -> Vec<Flow> {
    let mut flows = Vec::new();
    setting.edited_flows(edits, |from, to| flows.push((from.0, to.0)));
    flows.sort_unstable();
    flows.dedup();
    flows
}

/// Each variable that the edits may have cost a link, with the giver that it would have rested on.
pub(super) fn cut<A: Status<I>, const I: usize>(
    run: &Run<'_, A, I>,
    edits: Edits<'_, A::Edge>,
) -> Vec<(u32, u32)> {
    let (web, mut cut) = (web::<A, I>(run.own), Vec::new());
    for flow in edited_flows(run.setting, edits) {
        cut.extend(Web::heads(web.of(flow)).map(|head| (head, flow.0)));
    }
    for tail in edits.nodes.iter().filter(|&&node| !run.setting.graph().contains(node)) {
        cut.extend(web.out_of(tail.0).map(|(head, _)| (head, tail.0)));
    }
    cut.retain(|&(head, _)| run.store.cells.present.get(head as usize));
    cut
}

/// The variables that read a slot as the tail or the maker of a link.
pub(super) fn dependents<'a, A: Status<I>, const I: usize>(
    run: &'a Run<'_, A, I>,
    slot: usize,
) -> impl Iterator<Item = usize> + use<'a, A, I> {
    let (present, heads) = (&run.store.cells.present, web::<A, I>(run.own).dependents(slot as u32));
    heads.map(|head| head as usize).filter(|&head| present.get(head))
}

/// Merges into `found` what comes over the links to a variable, as `read` gives the values, until that reaches `goal`.
/// The flows of `likely` makers go first.
pub(super) fn gather<A: Status<I>, const I: usize, B: Borrow<A::Value>>(
    (setting, web, cells): (Setting<'_, A, I>, &Web, &Cells<A::Value>),
    (slot, goal, likely): (usize, &A::Value, Givers),
    read: impl Fn(usize) -> B,
    found: &mut Evaluation<A::Value>,
    mut gave: impl FnMut([usize; 2]),
) {
    let mut flows = Vec::from_iter(web.linking_to(slot as u32));
    flows.sort_by_key(|flow| !likely.may_include(flow.0 as usize));
    for flow in flows.into_iter().filter(|flow| cells.present.get(flow.0 as usize)) {
        if Field::<A, I>::covers(&found.value, goal) {
            return;
        }
        let mut links = made_by(setting, flow, read(flow.0 as usize).borrow());
        found.edges_read += 1 + links.len() as u64;
        links.retain(|&(tail, head)| head.index() == slot && cells.present.get(tail.index()));
        if let Some(index) = links.iter().position(|(tail, _)| tail.0 == likely.witness) {
            links.swap(0, index);
        }
        for (tail, _) in links {
            let offer = read(tail.index());
            if !Field::<A, I>::covers(&found.value, offer.borrow()) {
                found.value = Field::<A, I>::merge(&found.value, offer.borrow());
                found.givers = found.givers.and(Givers::link(tail.0, flow.0));
                gave([tail.index(), flow.0 as usize]);
                if Field::<A, I>::covers(&found.value, goal) {
                    return;
                }
            }
        }
    }
}

/// Before the step resumes: brings the links up to date, and lists the offers over them that it would not come across.
pub(super) fn first_offers<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    edits: Edits<'_, A::Edge>,
    offers: &mut Vec<(u32, Givers, A::Value)>,
) {
    let (setting, mut flows, mut links) = (run.setting, edited_flows(run.setting, edits), Vec::new());
    for &from in &run.store.taken_back {
        flows.extend(setting.graph().adjacent(from, Setting::<A, I>::DOWNSTREAM).map(|(to, _)| (from, to.0)));
    }
    run.meter.edges_read += flows.len() as u64;
    for flow in flows {
        let made = made_by(setting, flow, &run.store.cells.values[flow.0 as usize]);
        links.extend(replace(run, flow, made).into_iter().map(|link| (link, flow.0)));
    }
    let web = web::<A, I>(run.own);
    for &head in &run.agenda.scope {
        for flow in web.linking_to(head) {
            links.extend(web.tails(flow, head).map(|tail| (Link { head, tail }, flow.0)));
        }
    }
    for &tail in &run.agenda.unsent {
        links.extend(web.out_of(tail).map(|(head, maker)| (Link { head, tail }, maker)));
    }
    run.meter.edges_read += links.len() as u64;
    let made =
        |(link, maker): (Link, u32)| Some((link.head, Givers::link(link.tail, maker), offer(run, link)?));
    offers.extend(links.into_iter().filter_map(made));
}

/// For a variable that has just been sealed: makes its new links, and lists the offers over those and over its own.
pub(super) fn next_offers<A: Status<I>, const I: usize>(
    run: &mut Run<'_, A, I>,
    slot: usize,
    offers: &mut Vec<(u32, Givers, A::Value)>,
) {
    let (context, from) = (run.setting.context, NodeId(slot as u32));
    let mut read = 0;
    let mut list = |run: &Run<'_, A, I>, link: Link, maker| {
        read += 1;
        offers.extend(offer(run, link).map(|value| (link.head, Givers::link(link.tail, maker), value)));
    };
    web::<A, I>(run.own)
        .out_of(from.0)
        .for_each(|(head, maker)| list(run, Link { head, tail: from.0 }, maker));
    for (to, data, side) in context.graph.sided(from, Setting::<A, I>::DOWNSTREAM) {
        let edge = context.edge(from, to, 0, data, side != crate::graph::IN);
        let made = Field::<A, I>::links(&run.store.cells.values[slot], edge);
        // A value that has moved on loses no link.
        if !made.is_empty() {
            replace(run, (from.0, to.0), made).into_iter().for_each(|link| list(run, link, from.0));
        }
    }
    run.meter.edges_read += read;
}

/// The inputs, and the tails and makers of links, that each add something to a variable's value.
pub(crate) fn why<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    web: &Web,
    cells: &Cells<A::Value>,
    slot: usize,
) -> Vec<usize> {
    let (start, mut anchors) = (A::start(), Vec::new());
    let mut found = setting.gather(slot, A::start(), |_| &start, None);
    setting.inputs(slot, |input| {
        let offer = setting.offer_between(input, slot, &cells.values[input]).filter(|_| input != slot);
        if let Some(offer) = offer.filter(|offer| !Field::<A, I>::covers(&found.value, offer)) {
            found.value = Field::<A, I>::merge(&found.value, &offer);
            anchors.push(input);
        }
    });
    let (goal, read) = (&cells.values[slot], |input: usize| &cells.values[input]);
    let read = |input| if input == slot { &start } else { read(input) };
    gather((setting, web, cells), (slot, goal, Givers::ALL), read, &mut found, |givers| {
        anchors.extend(givers)
    });
    // The rest was built up from the variable's own value.
    anchors.extend((!Field::<A, I>::covers(&found.value, goal)).then_some(slot));
    anchors
}
