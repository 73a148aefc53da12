//! Finding the variables whose functions or inputs a batch has changed.
//!
//! Each becomes a suspect for the scope function, if it may have lost an anchor, and enters the step's scope,
//! if it may have gained.

use std::hint::select_unpredictable;

use super::anchors::{Anchors, Suspects};
use super::edits::Edits;
use super::links;
use super::run::Run;
use super::setting::{AHEAD, Setting};
use crate::graph::IN;
use crate::memory::prefetch;
use crate::model::field::Field;
use crate::model::{Links, Status};
use crate::state::layout::edges_beside;
use crate::state::meter::Stop;
use crate::state::store::Flag;
use crate::state::triangles;
use crate::{Direction, EdgeEdit, Effect, NodeId};

/// For a run from scratch: creates every variable.
#[inline(never)]
pub(super) fn create_all<A: Status<I>, const I: usize>(run: &mut Run<'_, A, I>) {
    let setting @ Setting { context, layout } = run.setting;
    let mut create = |slot: usize| {
        run.store.cells.present.set(slot, true);
        if Field::<A, I>::PULLS && run.owns(slot) {
            run.agenda.scope.push(slot as u32);
        }
    };
    if Field::<A, I>::PER_EDGE {
        context.graph.edges().filter_map(|(tail, head, _)| layout.edges.slot((tail, head))).for_each(create);
    } else {
        for node in context.graph.nodes() {
            for key in (0..setting.keys()).filter(|&key| Field::<A, I>::exists(context.node(node, key))) {
                create(setting.slot(node, key));
            }
        }
    }
}

#[inline(never)]
pub(super) fn touch<A: Status<I>, const I: usize, R: Anchors<A, I>>(
    run: &mut Run<'_, A, I>,
    rule: &mut R,
    edits: Edits<'_, A::Edge>,
    suspects: &mut Suspects<R::Rank>,
) -> Result<(), Stop> {
    rule.notice(run, edits);
    if Field::<A, I>::LINKED {
        for (slot, giver) in links::cut(run, edits) {
            rule.suspect_dependent(run, slot as usize, giver as usize, None, suspects);
        }
    }
    let mut touch = Touch { run, rule, suspects };
    if Field::<A, I>::PER_EDGE {
        return touch.edge_variables(edits);
    }
    // Edges come first, while the variables that go with their nodes are still there to be seen as inputs.
    touch.links(edits.edges);
    if edits.node_count() > 0 { touch.nodes(edits) } else { Ok(()) }
}

struct Touch<'a, 'b, A: Status<I>, const I: usize, R: Anchors<A, I>> {
    run: &'a mut Run<'b, A, I>,
    rule: &'a mut R,
    suspects: &'a mut Suspects<R::Rank>,
}

impl<A: Status<I>, const I: usize, R: Anchors<A, I>> Touch<'_, '_, A, I, R> {
    #[inline]
    fn links(&mut self, edges: &[EdgeEdit]) {
        let setting = self.run.setting;
        for (index, edit) in edges.iter().enumerate() {
            if let Some(ahead) = edges.get(index + AHEAD) {
                setting.flows(ahead.tail, ahead.head, |_, to, _| {
                    let (cells, slot) =
                        (&self.run.store.cells, Self::unless_idle(ahead.effect, setting.slot(to, 0)));
                    if Field::<A, I>::OWN {
                        prefetch(&cells.values, slot)
                    } else {
                        prefetch(&cells.marks, slot)
                    }
                });
            }
            setting.flows(
                edit.tail,
                edit.head,
                #[inline(always)]
                |from, to, _| {
                    for key in 0..setting.keys() {
                        self.link(from, to, key, edit.effect);
                    }
                },
            );
        }
    }

    /// Nothing rests on a new edge. Looking at slot 0 instead spares both a cache miss and a mispredicted branch.
    #[inline(always)]
    fn unless_idle(effect: Effect, slot: usize) -> usize {
        select_unpredictable(!Field::<A, I>::PULLS && effect == Effect::Inserted, 0, slot)
    }

    #[inline(always)]
    fn link(&mut self, from: NodeId, to: NodeId, key: usize, effect: Effect) {
        let (setting, cells) = (self.run.setting, &self.run.store.cells);
        let slot = setting.slot(to, key);
        if Field::<A, I>::PULLS {
            let is_input = |&read: &usize| cells.present.get(setting.slot(from, read));
            let unkeyed = !Field::<A, I>::PER_KEY || A::FROM == Links::Nothing;
            if cells.present.get(slot) && (unkeyed || setting.layout.reads[key].iter().any(is_input)) {
                self.variable(slot);
            }
        } else if self.rule.may_rest_on(cells, Self::unless_idle(effect, slot), setting.slot(from, key))
            & (effect != Effect::Inserted)
        {
            self.rule.suspect_dependent(self.run, slot, setting.slot(from, key), None, self.suspects);
        }
    }

    #[inline(never)]
    fn nodes(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        let (setting, context, len) = (self.run.setting, self.run.setting.context, self.run.len);
        let (variables, mut came_or_went) = (keyed(edits.nodes, setting.keys(), len), Vec::new());
        for &(node, key) in &variables {
            let present = context.graph.contains(node) && Field::<A, I>::exists(context.node(node, key));
            // An offer comes or goes only with its edge.
            if self.set_present(setting.slot(node, key), present) && Field::<A, I>::PULLS {
                came_or_went.push((node, key));
            }
        }
        if Field::<A, I>::OWN {
            return Ok(());
        }
        for &(node, key) in &variables {
            self.variable(setting.slot(node, key));
        }
        let mut read = keyed(edits.inputs, setting.keys(), len);
        if A::FROM != Links::Nothing {
            read.append(&mut came_or_went);
        }
        for &(node, key) in &read {
            self.readers(node, key);
            self.run.meter.check(setting.slot(node, key))?;
        }
        Ok(())
    }

    /// Touches the variables that can see a node as that of an input.
    fn readers(&mut self, node: NodeId, key: usize) {
        let (setting, graph) = (self.run.setting, self.run.setting.graph());
        let input = setting.slot(node, key);
        self.run.meter.edges_read += if const { matches!(A::FROM, Links::Nothing) } {
            graph
                .adjacent(node, Direction::All)
                .for_each(|(other, _)| self.variable(setting.slot(other, key)));
            graph.degree(node, Direction::All) as u64
        } else if Field::<A, I>::PULLS {
            setting.dependents(input, |slot| self.variable(slot))
        } else {
            let suspect = |slot| self.rule.suspect_dependent(self.run, slot, input, None, self.suspects);
            setting.dependents(input, suspect)
        };
    }

    fn edge_variables(&mut self, edits: Edits<'_, A::Edge>) -> Result<(), Stop> {
        let (layout, graph) = (self.run.setting.layout, self.run.setting.graph());
        for edit in edits.edges {
            if let Some(slot) = layout.edges.slot((edit.tail, edit.head)) {
                self.set_present(slot, edit.effect != Effect::Removed);
            }
        }
        if Field::<A, I>::TRIANGLES {
            let edges_read =
                triangles::each_affected(graph, &layout.edges, edits.edges, |slot| self.variable(slot));
            self.run.meter.edges_read += edges_read;
        }
        let ends = |near, far, side| if side == IN { (far, near) } else { (near, far) };
        let at_node = |&node: &NodeId| {
            graph.sided(node, Direction::All).map(move |(far, _, side)| ends(node, far, side))
        };
        let edited = edits.edges.iter().map(|edit| (edit.tail, edit.head));
        // Edges that share an end share their dependents, which a hub must not list once for each of them.
        let mut first_at = hashbrown::HashSet::new();
        for (tail, head) in edited.chain(edits.nodes.iter().chain(edits.inputs).flat_map(at_node)) {
            let Some(slot) = layout.edges.slot((tail, head)) else { continue };
            self.variable(slot);
            let [at_head, at_tail] = graph.sides(Setting::<A, I>::DOWNSTREAM);
            let is_news = (at_head && first_at.insert(head)) | (at_tail && first_at.insert(tail));
            if A::FROM != Links::Nothing && !Field::<A, I>::TRIANGLES && is_news {
                for (near, far, _, side) in edges_beside(graph, tail, head, Setting::<A, I>::DOWNSTREAM) {
                    if let Some(slot) = layout.edges.slot(ends(near, far, side)) {
                        self.variable(slot)
                    }
                    self.run.meter.edges_read += 1;
                }
                self.run.meter.check(slot)?;
            }
        }
        Ok(())
    }

    /// Creates or removes a variable, and says whether it had to.
    fn set_present(&mut self, slot: usize, present: bool) -> bool {
        let differs = self.run.store.cells.present.get(slot) != present;
        if differs {
            self.rule.reset(self.run, slot);
            self.run.store.cells.present.set(slot, present);
        }
        differs
    }

    /// Touches a variable whose function has changed.
    #[inline]
    fn variable(&mut self, slot: usize) {
        let run = &mut *self.run;
        if run.store.cells.present.get(slot) && run.owns(slot) && run.store.raise(slot, Flag::InScope) {
            run.agenda.scope.push(slot as u32);
            self.rule.suspect(run, slot, self.suspects);
        }
    }
}

/// Each of these nodes that has slots below `len`, with each key.
fn keyed(nodes: &[NodeId], keys: usize, len: usize) -> Vec<(NodeId, usize)> {
    let nodes = nodes.iter().filter(|node| node.index() * keys < len);
    nodes.flat_map(|&node| (0..keys).map(move |key| (node, key))).collect()
}
