//! The order of a run from scratch in rounds: each variable after its inputs, as far as cycles allow. Each is then
//! settled in few changes, which saves work now and keeps its history short.

/// Replaces a list with the dependents of a slot, and returns the number of edges read.
type Dependents<'a> = dyn Fn(usize, &mut Vec<u32>) -> u64 + 'a;

/// The number of a slot that the search has yet to reach, and of one that it has no more business with.
const UNSEEN: u32 = u32::MAX;
const DONE: u32 = 0;

/// Slots to settle together: a strong component, or several that have no cycle.
pub(super) struct Stage<I> {
    /// In reverse postorder of a depth-first search.
    pub slots: I,
    /// Whether few links go against that order. If many do, it is one long winding path.
    pub keeps_order: bool,
}

#[derive(Default)]
pub(super) struct Stages {
    /// The slots of the stages to come, with the next one last.
    slots: Vec<u32>,
    /// Where each of those stages begins in `slots`, and whether it keeps its order.
    starts: Vec<(usize, bool)>,
    places: Vec<u32>,
}

/// A strong component that may still grow: the number of its first slot, and the counts when that was entered.
struct Root {
    number: u32,
    finished: usize,
    links: Links,
}

/// Links within components, and those of them that lead back to a slot that the search is in.
#[derive(Clone, Copy, Default)]
struct Links {
    all: usize,
    backward: usize,
}

impl Stages {
    /// Orders `slots`, which are below `len`, by the path-based search of Gabow (2000). Adds the edges read.
    pub fn new(dependents: &Dependents<'_>, len: usize, slots: Vec<u32>, edges_read: &mut u64) -> Self {
        let (mut numbers, mut is_entered) = (vec![DONE; len], vec![false; len]);
        slots.iter().for_each(|&slot| numbers[slot as usize] = UNSEEN);
        let mut stack: Vec<_> = slots.into_iter().rev().map(|slot| (slot, false)).collect();
        let (mut stages, mut roots, mut finished) = (Self::default(), Vec::<Root>::new(), Vec::new());
        let mut listed = Vec::new();
        let (mut count, mut links, mut is_acyclic) = (0, Links::default(), false);
        while let Some((slot, leaves)) = stack.pop() {
            let at = slot as usize;
            if leaves {
                is_entered[at] = false;
                finished.push(slot);
                let Some(root) = roots.pop_if(|root| root.number == numbers[at]) else { continue };
                let (all, backward) = (links.all - root.links.all, links.backward - root.links.backward);
                let size = finished.len() - root.finished;
                if !std::mem::replace(&mut is_acyclic, size == 1) || size > 1 {
                    stages.starts.push((stages.slots.len(), backward <= 1 + (all + size) / 8));
                }
                finished[root.finished..].iter().for_each(|&slot| numbers[slot as usize] = DONE);
                stages.slots.extend(finished.drain(root.finished..));
                links = root.links;
            } else if numbers[at] == UNSEEN {
                count += 1;
                (numbers[at], is_entered[at]) = (count, true);
                roots.push(Root { number: count, finished: finished.len(), links });
                stack.push((slot, true));
                *edges_read += dependents(at, &mut listed);
                listed.iter().map(|&slot| slot as usize).for_each(|dependent| match numbers[dependent] {
                    UNSEEN => stack.push((dependent as u32, false)),
                    number if number != DONE && dependent != at => {
                        while roots.pop_if(|root| root.number > number).is_some() {}
                        links.all += 1;
                        links.backward += usize::from(is_entered[dependent]);
                    }
                    _ => {}
                });
            }
        }
        (1..).zip(stages.slots.iter().rev()).for_each(|(place, &slot)| numbers[slot as usize] = place);
        Self { places: numbers, ..stages }
    }

    /// A slot's place in the whole order, while a stage is under way.
    #[inline]
    pub fn place(&self, slot: usize) -> u32 {
        self.places[slot]
    }

    pub fn next(&mut self) -> Option<Stage<impl Iterator<Item = u32>>> {
        let Some((start, keeps_order)) = self.starts.pop() else {
            *self = Self::default();
            return None;
        };
        Some(Stage { slots: self.slots.drain(start..).rev(), keeps_order })
    }
}
