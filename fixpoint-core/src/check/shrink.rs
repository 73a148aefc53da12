//! Making a failing case as small as it will go.

use std::collections::BTreeSet;

use super::case::{Case, Edit, Step};
use super::failure::Violation;

/// A case from which no one simplification keeps the same law broken in the same field.
pub(super) fn shrink(
    mut case: Case,
    mut violation: Violation,
    test: impl Fn(&Case) -> Option<Violation>,
) -> (Case, Violation) {
    let goal = (violation.law, violation.field);
    let fails =
        |case: Case| test(&case).filter(|found| (found.law, found.field) == goal).map(|found| (case, found));
    while let Some(smaller) = simpler(&case).into_iter().find_map(fails) {
        (case, violation) = smaller;
    }
    (case, violation)
}

/// Cases with fewer steps, edits or sources, or else with lower numbers, so that shrinking ends.
fn simpler(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add = |change: &dyn Fn(&mut Case)| {
        let mut changed = case.clone();
        change(&mut changed);
        if changed != *case {
            cases.push(changed);
        }
    };
    for index in (1..case.steps.len()).rev() {
        add(&|case| _ = case.steps.remove(index));
        add(&|case| match (case.steps.remove(index), &mut case.steps[index - 1]) {
            (Step::Batch(edits), Step::Batch(earlier)) => earlier.extend(edits),
            (Step::Sources(sources), _) => case.sources = sources,
            (batch, _) => case.steps[index - 1] = batch,
        });
    }
    for (index, step) in case.steps.iter().enumerate() {
        let Step::Batch(edits) = step else { continue };
        for (position, &edit) in edits.iter().enumerate() {
            let replacements = match edit {
                Edit::InsertEdge(tail, head, data) => {
                    let earlier = (0..data).map(|data| Edit::InsertEdge(tail, head, data));
                    earlier.chain([Edit::SetNode(tail, 0), Edit::SetNode(head, 0)]).collect()
                }
                Edit::SetNode(node, data) => (0..data).map(|data| Edit::SetNode(node, data)).collect(),
                Edit::RemoveEdge(..) | Edit::RemoveNode(_) => Vec::new(),
            };
            for replacement in std::iter::once(None).chain(replacements.into_iter().map(Some)) {
                let edits: Vec<_> =
                    [&edits[..position], replacement.as_slice(), &edits[position + 1..]].concat();
                add(&|case| case.steps[index] = Step::Batch(edits.clone()));
            }
        }
    }
    for source in &case.sources {
        add(&|case| _ = case.sources.remove(source));
    }
    for (old, new) in (0..case.node_bound()).rev().flat_map(|old| (0..old).map(move |new| (old, new))) {
        add(&|case| rename(case, old, new));
    }
    cases
}

/// Gives a node another number, merging it with any that has that number. The edges between the two go.
fn rename(case: &mut Case, old: u32, new: u32) {
    let map = |node: u32| if node == old { new } else { node };
    let map_all = |nodes: &mut BTreeSet<u32>| *nodes = nodes.iter().copied().map(map).collect();
    map_all(&mut case.sources);
    for step in &mut case.steps {
        match step {
            Step::Sources(sources) => map_all(sources),
            Step::Batch(edits) => edits.retain_mut(|edit| match edit {
                Edit::InsertEdge(tail, head, _) | Edit::RemoveEdge(tail, head) => {
                    let was_loop = tail == head;
                    (*tail, *head) = (map(*tail), map(*head));
                    was_loop || tail != head
                }
                Edit::SetNode(node, _) | Edit::RemoveNode(node) => {
                    *node = map(*node);
                    true
                }
            }),
        }
    }
}
