//! Finding the variables whose functions or inputs a batch has changed.
//!
//! Each becomes a suspect for the scope function, if it may have lost an anchor, and enters the step's scope,
//! if it may have gained.

use super::evaluate::Setting;
use super::layout::edges_beside;
use super::store::{Cells, Flag, Rule};
use super::{Edits, Run};
use crate::graph::IN;
use crate::memory::prefetch;
use crate::model::method::{Field, StepOf};
use crate::model::{Links, Status};
use crate::step::Step;
use crate::{Direction, EdgeEdit, Effect, NodeId};

/// How many edits ahead a variable is prefetched.
pub(super) const AHEAD: usize = 16;

impl<A: Status<I>, const I: usize> Run<'_, A, I> {
    /// Whether variables are evaluated over all their inputs, and not kept up by offers.
    const PULLS: bool = Field::<A, I>::UPDATE || Field::<A, I>::TOPOLOGICAL;

    /// For a run from scratch: creates every variable.
    pub(super) fn touch_all(&mut self) {
        let Setting { context, layout } = self.setting;
        let (present, scope) = (&mut self.table.store.cells.present, &mut self.scratch.scope);
        let (setting, share) = (self.setting, self.share);
        let mut create = |slot: usize| {
            present.set(slot, true);
            if Self::PULLS && setting.is_owned(share, slot) {
                scope.push(slot as u32);
            }
        };
        if Field::<A, I>::PER_EDGE {
            context
                .graph
                .edges()
                .filter_map(|(tail, head, _)| layout.edges.slot((tail, head)))
                .for_each(create);
        } else {
            for node in context.graph.nodes() {
                for key in (0..self.setting.keys()).filter(|&key| Self::exists(context.node(node, key))) {
                    create(self.setting.slot(node, key));
                }
            }
        }
    }

    #[inline]
    fn exists(node: crate::Node<'_, A>) -> bool {
        !Field::<A, I>::PER_KEY || !Field::<A, I>::UPDATE || A::exists(node)
    }

    pub(super) fn touch(&mut self, edits: Edits<'_, A::Edge>) {
        if Field::<A, I>::PER_EDGE {
            return self.touch_edge_variables(edits);
        }
        // Edges come first, while the variables that go with their nodes are still there to be seen as inputs.
        for (index, edit) in edits.edges.iter().enumerate() {
            if let Some(ahead) = edits.edges.get(index + AHEAD) {
                self.setting.flows(ahead.tail, ahead.head, |_, to, _| {
                    let (cells, slot) = (&self.table.store.cells, self.setting.slot(to, 0));
                    if Field::<A, I>::OWN {
                        prefetch(&cells.values, slot)
                    } else {
                        prefetch(&cells.marks, slot)
                    }
                });
            }
            self.touch_link(edit);
        }
        let (setting, context) = (self.setting, self.setting.context);
        let slots = || edits.nodes.iter().flat_map(|&node| (0..setting.keys()).map(move |key| (node, key)));
        if !Self::PULLS {
            // Nothing can rest on a variable that is only now created.
            slots().for_each(|(node, key)| self.suspect_dependents(setting.slot(node, key)));
        }
        for (node, key) in slots() {
            self.set_present(
                setting.slot(node, key),
                context.graph.contains(node) && Self::exists(context.node(node, key)),
            );
        }
        slots().for_each(|(node, key)| self.touch_node(node, key));
    }

    fn set_present(&mut self, slot: usize, present: bool) {
        let store = &mut self.table.store;
        if slot < self.len && store.cells.present.get(slot) != present {
            store.reset(slot, A::start());
            store.cells.present.set(slot, present);
        }
    }

    #[inline(always)]
    fn touch_link(&mut self, edit: &EdgeEdit) {
        let setting = self.setting;
        setting.flows(edit.tail, edit.head, |from, to, _| {
            for key in 0..setting.keys() {
                let (cells, slot) = (&self.table.store.cells, setting.slot(to, key));
                if Self::PULLS {
                    let is_input = |&read: &usize| cells.present.get(setting.slot(from, read));
                    let unkeyed = !Field::<A, I>::PER_KEY || A::FROM == Links::Nothing;
                    if cells.present.get(slot) && (unkeyed || setting.layout.reads[key].iter().any(is_input))
                    {
                        self.touch_variable(slot);
                    }
                } else if may_rest_on::<A, I>(cells, slot, setting.slot(from, key))
                    & (edit.effect != Effect::Inserted)
                {
                    self.suspect(slot);
                }
            }
        });
    }

    /// Touches a node's variable, and those that are evaluated over inputs in which they can see the node.
    fn touch_node(&mut self, node: NodeId, key: usize) {
        let (setting, graph) = (self.setting, self.setting.context.graph.bare());
        let slot = setting.slot(node, key);
        if Field::<A, I>::OWN || slot >= self.len {
            return;
        }
        self.touch_variable(slot);
        if A::FROM == Links::Nothing {
            self.meter.edges_read += graph.degree(node, Direction::All) as u64;
            graph.neighbors(node).for_each(|other| self.touch_variable(setting.slot(other, key)));
        }
        if Self::PULLS {
            self.meter.edges_read += setting.layout.dependents(graph, slot, |slot| self.touch_variable(slot));
        }
    }

    /// Suspects the variables that may rest on offers from a node that has changed.
    fn suspect_dependents(&mut self, slot: usize) {
        let (layout, graph) = (self.setting.layout, self.setting.context.graph.bare());
        if Field::<A, I>::OWN || slot >= self.len || !self.table.store.cells.present.get(slot) {
            return;
        }
        self.meter.edges_read += layout.dependents(graph, slot, |dependent| {
            if may_rest_on::<A, I>(&self.table.store.cells, dependent, slot) {
                self.suspect(dependent);
            }
        });
    }

    fn touch_edge_variables(&mut self, edits: Edits<'_, A::Edge>) {
        let (layout, graph) = (self.setting.layout, self.setting.context.graph.bare());
        for edit in edits.edges {
            if let Some(slot) = layout.edges.slot((edit.tail, edit.head)) {
                self.set_present(slot, edit.effect != Effect::Removed);
            }
        }
        let ends = |near, far, side| if side == IN { (far, near) } else { (near, far) };
        let at_node = |&node: &NodeId| {
            graph.sided(node, Direction::All).map(move |(far, _, side)| ends(node, far, side))
        };
        let edited = edits.edges.iter().map(|edit| (edit.tail, edit.head));
        // Edges that share an end share their dependents, which a hub must not list once for each of them.
        let mut first_at = hashbrown::HashSet::new();
        for (tail, head) in edited.chain(edits.nodes.iter().flat_map(at_node)) {
            if let Some(slot) = layout.edges.slot((tail, head)) {
                self.touch_variable(slot)
            }
            let [at_head, at_tail] = graph.sides(Setting::<A, I>::DOWNSTREAM);
            let is_news = (at_head && first_at.insert(head)) | (at_tail && first_at.insert(tail));
            if A::FROM != Links::Nothing && is_news {
                for (near, far, _, side) in edges_beside(graph, tail, head, Setting::<A, I>::DOWNSTREAM) {
                    if let Some(slot) = layout.edges.slot(ends(near, far, side)) {
                        self.touch_variable(slot)
                    }
                    self.meter.edges_read += 1;
                }
            }
        }
    }

    #[inline]
    fn touch_variable(&mut self, slot: usize) {
        if self.table.store.cells.present.get(slot) && self.owns(slot) {
            self.scratch.scope.push(slot as u32);
            if !Field::<A, I>::TOPOLOGICAL {
                self.suspect(slot);
            }
        }
    }

    /// Has the scope function check a variable. Where values have an order, the start value needs no anchor.
    #[inline]
    pub(super) fn suspect(&mut self, slot: usize) {
        let (owned, store) = (self.owns(slot), &mut self.table.store);
        let needs_anchor = !Field::<A, I>::ORDERED || store.cells.values[slot] != A::start();
        if needs_anchor && owned && store.cells.present.get(slot) && store.raise(slot, Flag::Suspect) {
            self.scratch.suspects.push(slot as u32);
        }
    }
}

/// Whether a variable that is kept up by offers, or by the algorithm's own step, may rest on the edge from `input`.
#[inline(always)]
fn may_rest_on<A: Status<I>, const I: usize>(cells: &Cells<A::Value>, slot: usize, input: usize) -> bool {
    if Field::<A, I>::OWN {
        StepOf::<A, I>::anchor(&cells.values[slot]) == Some(NodeId(input as u32))
    } else if cells.rule != Rule::Span {
        cells.marks[slot].witness == input as u32
    } else {
        // Stamps cannot clear the edge: even the input's start value may have offered something along it.
        cells.values[slot] != A::start()
    }
}

/// Whether edits to edges alone can change a table whose function is along edges. It reads two variables an edit.
#[inline]
pub(super) fn concerns<A: Status<I>, const I: usize>(
    setting: Setting<'_, A, I>,
    cells: &Cells<A::Value>,
    edits: Edits<'_, A::Edge>,
) -> bool {
    edits.edges.iter().zip(edits.data).any(|(edit, data)| {
        let mut found = false;
        setting.flows(edit.tail, edit.head, |from, to, forward| {
            if edit.effect != Effect::Inserted {
                found |= may_rest_on::<A, I>(cells, to.index(), from.index());
            }
            if edit.effect != Effect::Removed {
                let offer = Field::<A, I>::along(
                    &cells.values[from.index()],
                    setting.context.edge(from, to, 0, data, forward),
                );
                found |= !Field::<A, I>::covers(&cells.values[to.index()], &offer);
            }
        });
        found
    })
}
