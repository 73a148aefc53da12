//! One table of variables as a system of equations, solved by the plainest means.

use super::failure::{Halt, Law, Violation};
use super::laws::{Pool, list};
use crate::engine::setting::Setting;
use crate::model::context::Context;
use crate::model::field::Field;
use crate::model::inputs::Watches;
use crate::model::{Links, Status};
use crate::state::cells::Cells;
use crate::state::layout::Layout;
use crate::state::roll::Roll;
use crate::{Edge, Error, Kind, Node, NodeId, Place};

/// The orders in which a field without a direction is solved, besides the ascending one.
const OTHER_ORDERS: u64 = 4;

/// A way in which a function along edges carries a value between two slots.
pub(super) struct Flow<'a, A: crate::Fixpoint> {
    pub from: usize,
    pub to: usize,
    pub edge: Edge<'a, A>,
}

pub(super) struct System<'a, A: Status<I>, const I: usize> {
    setting: Setting<'a, A, I>,
    table: usize,
    /// The variables that exist.
    pub slots: Vec<usize>,
    pub flows: Vec<Flow<'a, A>>,
}

impl<'a, A: Status<I>, const I: usize> System<'a, A, I> {
    pub const ALONG: bool = Field::<A, I>::ALONG;
    pub const TOPOLOGICAL: bool = Field::<A, I>::TOPOLOGICAL;

    pub fn new(context: &'a Context<'a, A>, layout: &'a Layout, table: usize) -> Self {
        let (setting, graph) = (Setting::<A, I> { context, layout }, context.graph);
        let keys = || 0..setting.keys();
        let slots = if Field::<A, I>::PER_EDGE {
            graph.edges().filter_map(|(tail, head, _)| layout.slot(Place::Edge(tail, head))).collect()
        } else {
            let nodes = graph.nodes().flat_map(|node| keys().map(move |key| context.node(node, key)));
            let nodes = nodes.filter(|&node| Field::<A, I>::exists(node));
            nodes.map(|node| setting.slot(node.id(), node.key())).collect()
        };
        let mut flows = Vec::new();
        for (tail, head, data) in graph.edges().filter(|_| Self::ALONG || Field::<A, I>::SUMS) {
            let ways = [(tail, head, Links::Outgoing), (head, tail, Links::Incoming)];
            let count = if tail == head && graph.kind() == Kind::Undirected { 1 } else { 2 };
            for (from, to, unless) in ways.into_iter().take(count) {
                if A::FROM != unless || graph.kind() == Kind::Undirected {
                    flows.extend(keys().map(|key| Flow {
                        from: setting.slot(from, key),
                        to: setting.slot(to, key),
                        edge: context.edge(from, to, key, data, from == tail),
                    }));
                }
            }
        }
        Self { setting, table, slots, flows }
    }

    pub fn place(&self, slot: usize) -> Place {
        Field::<A, I>::place(self.setting.layout, self.table, slot)
    }

    /// The node and the key of a slot. For an edge's, only the key means anything.
    pub fn node(&self, slot: usize) -> Node<'a, A> {
        let (node, key) = self.setting.split(slot);
        self.setting.context.node(node, key)
    }

    /// The variables that a variable reads, each once.
    pub fn inputs(&self, slot: usize) -> Vec<usize> {
        let mut inputs = Vec::new();
        self.setting.inputs(slot, |input| inputs.push(input));
        let is_read = |&input: &usize| input != slot || A::FROM != Links::Neighbors;
        self.slots.iter().copied().filter(|input| inputs.contains(input)).filter(is_read).collect()
    }

    /// For a field that counts: what each number of supporters, up to all its inputs, holds a variable at.
    pub fn levels(&self, slot: usize) -> Vec<A::Value> {
        let (Setting { context, layout }, mut roll) = (self.setting, Roll::default());
        roll.call(layout, self.setting.graph(), (slot, Setting::<A, I>::UPSTREAM), |_| true);
        let (node, count) =
            (context.node(layout.node(slot), 0), roll.slots().len() / Field::<A, I>::INPUT_WIDTH);
        (0..=count).map(|supporters| Field::<A, I>::support(node, supporters, count - supporters)).collect()
    }

    /// Every variable at the start value.
    pub fn start(&self) -> Cells<A::Value> {
        let mut cells = Cells::default();
        cells.grow(self.setting.layout.len(self.setting.graph()), 0, A::start);
        self.slots.iter().for_each(|&slot| cells.present.set(slot, true));
        cells
    }

    /// The update function's result when the inputs that are not `visible` have the start value.
    pub fn update(&self, cells: &Cells<A::Value>, slot: usize, visible: impl Fn(usize) -> bool) -> A::Value {
        self.setting.evaluate_masked(cells, &mut Watches::new(), slot, visible).value
    }

    fn evaluate(&self, cells: &Cells<A::Value>, slot: usize, pool: &mut Pool<A::Value>) -> A::Value {
        let node = self.node(slot);
        let mut meet = |value| {
            pool.add(node.key(), &value);
            value
        };
        if !Self::ALONG {
            return meet(self.update(cells, slot, |_| true));
        }
        let mut best = meet(Field::<A, I>::seed(node));
        for flow in self.flows.iter().filter(|flow| flow.to == slot) {
            let offer = meet(Field::<A, I>::along(&cells.values[flow.from], flow.edge));
            best = Field::<A, I>::merge(&best, &offer);
        }
        for flow in self.flows.iter().filter(|_| Field::<A, I>::LINKED) {
            let links = Field::<A, I>::links(&cells.values[flow.from], flow.edge);
            let tails = links.iter().filter(|(_, head)| head.index() == slot);
            for offer in tails.filter_map(|(tail, _)| cells.get(tail.index())) {
                best = Field::<A, I>::merge(&best, offer);
            }
        }
        meet(best)
    }

    /// Takes `cells` from the start to the fixpoint, and adds the values met on the way to `pool`.
    pub fn solve(
        &self,
        cells: &mut Cells<A::Value>,
        pool: &mut Pool<A::Value>,
        limit: u64,
    ) -> Result<(), Halt> {
        if Self::TOPOLOGICAL {
            for slot in self.topological_order()? {
                cells.values[slot] = self.evaluate(cells, slot, pool);
            }
            return Ok(());
        }
        self.iterate(&self.slots, cells, pool, limit)?;
        if Field::<A, I>::ORDERED || A::FROM == Links::Nothing {
            return Ok(());
        }
        if A::UNIQUE {
            self.start_elsewhere(cells, pool, limit)?;
        }
        let mut order: Vec<_> = self.slots.iter().copied().rev().collect();
        for seed in 0..OTHER_ORDERS {
            let mut other = self.start();
            self.iterate(&order, &mut other, pool, limit)?;
            if let Some(&slot) =
                self.slots.iter().find(|&&slot| differ(&cells.values[slot], &other.values[slot]))
            {
                let list = |order: &[usize]| {
                    order.iter().map(|&slot| self.place(slot).to_string()).collect::<Vec<_>>().join("; ")
                };
                let detail = format!(
                    "At {}, it settles on {:?} when updated in the order [{}], but on {:?} in the order [{}].",
                    self.place(slot),
                    cells.values[slot],
                    list(&self.slots),
                    other.values[slot],
                    list(&order),
                );
                return Err(Violation::new(Law::OrderIndependence, A::FIELD, detail).into());
            }
            fastrand::Rng::with_seed(seed).shuffle(&mut order);
        }
        Ok(())
    }

    /// Solves the system again from values drawn from the pool, which must lead to the `settled` ones.
    fn start_elsewhere(
        &self,
        settled: &Cells<A::Value>,
        pool: &mut Pool<A::Value>,
        limit: u64,
    ) -> Result<(), Halt> {
        for seed in 0..OTHER_ORDERS {
            let (mut first, mut random) = (self.start(), fastrand::Rng::with_seed(seed));
            for &slot in &self.slots {
                let values = &pool.0[self.node(slot).key()];
                first.values[slot] = values[random.usize(..values.len())].clone();
            }
            let mut other = first.clone();
            self.iterate(&self.slots, &mut other, pool, limit)?;
            if let Some(&slot) =
                self.slots.iter().find(|&&slot| differ(&settled.values[slot], &other.values[slot]))
            {
                let detail = format!(
                    "At {}, it settles on {:?} from the start value, but on {:?} from {}.",
                    self.place(slot),
                    settled.values[slot],
                    other.values[slot],
                    list(self, &first, &self.slots),
                );
                return Err(Violation::new(Law::Unique, A::FIELD, detail).into());
            }
        }
        Ok(())
    }

    fn topological_order(&self) -> Result<Vec<usize>, Error> {
        let mut waiting: Vec<_> = self.slots.iter().map(|&slot| (slot, self.inputs(slot))).collect();
        let mut order = Vec::new();
        while let Some(ready) =
            waiting.iter().position(|(_, inputs)| inputs.iter().all(|slot| order.contains(slot)))
        {
            order.push(waiting.remove(ready).0);
        }
        if waiting.is_empty() { Ok(order) } else { Err(Error::Cycle { field: A::FIELD, cycle: UNNAMED }) }
    }

    /// Updates the variables in this order, over and over, until none changes.
    fn iterate(
        &self,
        order: &[usize],
        cells: &mut Cells<A::Value>,
        pool: &mut Pool<A::Value>,
        limit: u64,
    ) -> Result<(), Halt> {
        let (mut rounds, mut changes) = (0, 0);
        let mut first_values = vec![Vec::new(); cells.values.len()];
        loop {
            let changes_before = changes;
            for &slot in order {
                let (old, new) = (&cells.values[slot], self.evaluate(cells, slot, pool));
                if !differ(old, &new) {
                    continue;
                }
                if Field::<A, I>::ORDERED && !Field::<A, I>::covers(&new, old) {
                    let (place, old, new) = (self.place(slot), format!("{old:?}"), format!("{new:?}"));
                    return Err(Error::NotMonotone { field: A::FIELD, place, old, new }.into());
                }
                let (old, history) =
                    (std::mem::replace(&mut cells.values[slot], new), &mut first_values[slot]);
                if history.len() < 5 {
                    history.push(old);
                }
                changes += 1;
                if changes > limit {
                    let values: String = history.iter().map(|value| format!("{value:?}, ")).collect();
                    let place = self.place(slot);
                    let detail =
                        format!("At {place}, it goes {values}... and is not at rest after {limit} changes.");
                    return Err(Violation::new(Law::Convergence, A::FIELD, detail).into());
                }
            }
            if changes == changes_before {
                return Ok(());
            }
            // Without a cycle that improves it, a value has come along a path, of at most one edge for each node.
            rounds += 1;
            if A::UNBOUNDED && rounds > self.setting.context.graph.node_count() + 1 {
                return Err(Error::Unbounded { field: A::FIELD, cycle: UNNAMED }.into());
            }
        }
    }
}

/// Plain iteration finds that there is a cycle, and not which.
const UNNAMED: Vec<NodeId> = Vec::new();

/// Whether a value is like NaN in not being equal to itself.
#[allow(clippy::eq_op)]
pub(super) fn is_nan<V: PartialEq>(value: &V) -> bool {
    value != value
}

fn differ<V: PartialEq>(left: &V, right: &V) -> bool {
    left != right && !(is_nan(left) && is_nan(right))
}
