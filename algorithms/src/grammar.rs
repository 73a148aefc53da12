//! Knuth's grammar problem (Knuth 1977; Ramalingam and Reps 1992).
//!
//! Symbols and productions are the nodes of a graph, with an edge from each part to its production, and from each
//! production to its head. A symbol costs the least of its productions, and a production is a function of its parts.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt;

use fixpoint_core::{
    Answer, Batch, Data, Direction, Error, Fixpoint, Graph, Inputs, Kind, NodeId, Options, Query, Sources,
    Work,
};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::weight::{Weight, in_range};

/// How the cost of a production's head follows from those of its parts.
///
/// The function must be monotone. It is fastest if it is also *superior*: never below any of its arguments.
pub trait CostFunction: Data {
    /// The type of costs.
    type Cost: Weight;

    /// The head's cost. No part's cost is infinite.
    fn cost(&self, parts: &[Self::Cost]) -> Self::Cost;
}

/// A nonterminal of a [`Grammar`]. Memory follows the largest number in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Symbol(pub u32);

/// Names a production, so that it can be changed or removed. Memory follows the largest number in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ProductionId(pub u32);

/// One way to derive a symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Production<F> {
    /// The symbol that it derives.
    pub head: Symbol,
    /// The symbols that it needs, if any. One may repeat.
    pub parts: Vec<Symbol>,
    /// Its cost, given theirs.
    pub function: F,
}

impl Symbol {
    // A number too large to double becomes the one that every graph refuses.
    fn node(self) -> NodeId {
        NodeId(self.0.saturating_mul(2))
    }
}

impl ProductionId {
    fn node(self) -> NodeId {
        NodeId(self.0.saturating_mul(2) | 1)
    }
}

#[derive(Fixpoint)]
#[fixpoint(node = Option<Production<F>>, step = best_first)]
struct Cheapest<F: CostFunction> {
    #[status(start = F::Cost::INFINITY, falls, update = cheapest, accept = in_range)]
    cost: F::Cost,
}

fn cheapest<F: CostFunction>(inputs: Inputs<'_, Cheapest<F>, F::Cost>) -> F::Cost {
    let Some(production) = inputs.node().data() else {
        return inputs
            .values()
            .fold(F::Cost::INFINITY, |least, &cost| if cost < least { cost } else { least });
    };
    let part = |part: &Symbol| inputs.get(part.node()).copied().filter(|&cost| cost != F::Cost::INFINITY);
    let parts: Option<Vec<_>> = production.parts.iter().map(part).collect();
    parts.map_or(F::Cost::INFINITY, |parts| crate::weight::or_overflow(production.function.cost(&parts)))
}

/// The cheapest derivation of every symbol, as productions are added, changed and removed.
///
/// **Needs** monotone cost functions, and no cycle of productions that keeps lowering a cost. A production whose cost
/// is not a finite number in range is an error.
///
/// **Costs** about O(size × log symbols) from scratch, with superior functions. An update evaluates the productions
/// that use a symbol whose cost it changes, so a change to something that everything is made of is dear.
pub struct Grammar<F: CostFunction> {
    graph: Graph<Option<Production<F>>>,
    query: Query<Cheapest<F>>,
}

impl<F: CostFunction> Grammar<F> {
    /// A grammar without productions.
    pub fn new() -> Self {
        let graph = Graph::new(Kind::Directed);
        let query = Query::new(&graph, Sources::none(), (), Options::new());
        Self { query: query.expect("an empty graph runs no function and passes no limit"), graph }
    }

    /// Replaces the limits for later updates. A deserialised grammar has the default ones.
    pub fn set_options(&mut self, options: Options) {
        self.query.set_options(options);
    }

    /// Adds or replaces each production, or removes it for `None`: in order, and all or none.
    ///
    /// # Errors
    ///
    /// If costs do not converge or leave their range, or a function panics. Nothing has then changed. In the error,
    /// node `2 * i` stands for symbol `i`, and node `2 * i + 1` for production `i`.
    pub fn apply(
        &mut self,
        edits: impl IntoIterator<Item = (ProductionId, Option<Production<F>>)>,
    ) -> Result<Work, Error> {
        let mut batch = Batch::new();
        for (id, production) in edits {
            batch.remove_node(id.node());
            let Some(production) = production else { continue };
            for part in &production.parts {
                batch.insert_edge(part.node(), id.node(), ());
            }
            batch.insert_edge(id.node(), production.head.node(), ()).set_node(id.node(), Some(production));
        }
        self.graph.apply_to(&batch, &mut [&mut self.query])?;
        Ok(self.answer().work())
    }

    fn answer(&self) -> Answer<'_, Cheapest<F>> {
        self.query.answer(&self.graph).expect("the graph and the query change only together")
    }

    /// A production.
    pub fn production(&self, id: ProductionId) -> Option<&Production<F>> {
        self.graph.view().node(id.node())?.as_ref()
    }

    /// The cost of a symbol's cheapest derivation, or `None` if it has no derivation.
    pub fn cost(&self, symbol: Symbol) -> Option<F::Cost> {
        derivable(self.answer().cost.get(symbol.node()))
    }

    /// The symbols whose [`cost`](Self::cost) the last edit changed, each with the old and the new one.
    pub fn changes(&self) -> impl Iterator<Item = (Symbol, Option<F::Cost>, Option<F::Cost>)> {
        let symbols = self.answer().fields().cost.changes().filter(|change| change.variable.0 % 2 == 0);
        let costs = symbols
            .map(|change| (Symbol(change.variable.0 / 2), derivable(change.old), derivable(change.new)));
        costs.filter(|(_, old, new)| old != new)
    }

    /// A cheapest derivation: the production for each symbol in it, after those for its parts, so that the last
    /// derives `symbol`.
    ///
    /// Each symbol in it is derived once, at its own least cost. It is `None` if the symbol has no such derivation.
    /// With superior functions that means none at all; with others it can pay to derive a symbol from itself.
    ///
    /// It reads the productions of every symbol that is in some cheapest derivation.
    pub fn derivation(&self, symbol: Symbol) -> Option<Vec<ProductionId>> {
        self.cost(symbol)?;
        let mut choices = self.choices(symbol);
        let (mut derivation, mut stack) = (Vec::new(), vec![(*choices.get(&symbol)?, false)]);
        while let Some((id, is_entered)) = stack.pop() {
            let production = self.production(id)?;
            if is_entered {
                derivation.push(id);
            } else if choices.remove(&production.head).is_some() {
                stack.push((id, true));
                let parts = production.parts.iter().rev();
                stack.extend(parts.filter_map(|part| Some((*choices.get(part)?, false))));
            }
        }
        Some(derivation)
    }

    /// A cheapest production for `goal` and for each symbol that it may need, such that none leads back to its head.
    fn choices(&self, goal: Symbol) -> HashMap<Symbol, ProductionId> {
        let (view, costs) = (self.graph.view(), &self.answer().fields().cost);
        let (mut users, mut missing) = (HashMap::from([(goal, Vec::new())]), HashMap::new());
        let (mut unread, mut ready) = (vec![goal], VecDeque::new());
        while let Some(head) = unread.pop() {
            for (node, _) in view.adjacent(head.node(), Direction::Incoming) {
                let id = ProductionId(node.0 / 2);
                let is_cheapest = costs.get(node) == costs.get(head.node());
                let Some(Production { parts, .. }) = self.production(id).filter(|_| is_cheapest) else {
                    continue;
                };
                missing.insert(id, parts.len());
                ready.extend(parts.is_empty().then_some((head, id)));
                for &part in parts {
                    unread.extend((!users.contains_key(&part)).then_some(part));
                    users.entry(part).or_default().push((head, id));
                }
            }
        }
        // A production is chosen only after all its parts have one.
        let mut choices = HashMap::new();
        while let Some((head, id)) = ready.pop_front() {
            choices.entry(head).or_insert(id);
            for user in users.remove(&head).into_iter().flatten() {
                let count = missing.entry(user.1).or_default();
                *count -= 1;
                ready.extend((*count == 0).then_some(user));
            }
        }
        choices
    }
}

fn derivable<W: Weight>(cost: Option<&W>) -> Option<W> {
    cost.copied().filter(|&cost| cost != W::INFINITY)
}

impl<F: CostFunction<Cost: Serialize + DeserializeOwned> + Serialize> Serialize for Grammar<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.graph, &self.query).serialize(serializer)
    }
}

impl<'de, F: CostFunction<Cost: Serialize + DeserializeOwned> + Deserialize<'de>> Deserialize<'de>
    for Grammar<F>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (graph, query): (_, Query<Cheapest<F>>) = Deserialize::deserialize(deserializer)?;
        query.answer(&graph).map_err(de::Error::custom)?;
        is_grammar(&graph)
            .then_some(Self { graph, query })
            .ok_or_else(|| de::Error::custom("damaged data: the edges are not those of the productions"))
    }
}

/// Whether the graph has productions at its odd nodes only, their edges, and no other edges.
fn is_grammar<F>(graph: &Graph<Option<Production<F>>>) -> bool {
    let (view, mut edges) = (graph.view(), 0);
    let is_linked = |node: NodeId| {
        let Some(Some(Production { head, parts, .. })) = view.node(node) else { return true };
        edges += 1 + parts.iter().collect::<HashSet<_>>().len();
        node.0 % 2 == 1
            && view.edge(node, head.node()).is_some()
            && parts.iter().all(|part| view.edge(part.node(), node).is_some())
    };
    view.kind() == Kind::Directed && view.nodes().all(is_linked) && edges == view.edge_count()
}

impl<F: CostFunction> Default for Grammar<F> {
    fn default() -> Self {
        Self::new()
    }
}

impl<F: CostFunction> fmt::Debug for Grammar<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Grammar").field("graph", &self.graph).finish_non_exhaustive()
    }
}
