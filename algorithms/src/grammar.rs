//! Knuth's grammar problem (Knuth 1977; Ramalingam and Reps 1992).
//!
//! Symbols and productions are the nodes of a graph, with an edge from each part to its production, and from each
//! production to its head. A symbol costs the least of its productions, and a production is a function of its parts.

use std::collections::HashMap;
use std::fmt;

use fixpoint_core::{
    Answer, Batch, Data, Error, Fixpoint, Graph, Inputs, Kind, NodeId, Options, Query, Sources, Work,
};
use serde::{Deserialize, Serialize};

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
    /// A grammar without productions, whose updates run under these limits.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`] if their cancellation flag is set.
    pub fn new(options: Options) -> Result<Self, Error> {
        let graph = Graph::new(Kind::Directed);
        Ok(Self { query: Query::new(&graph, Sources::none(), (), options)?, graph })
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
    /// It is `None` if the symbol has no derivation, or if the cheapest derives some symbol from itself, which can pay
    /// only with functions that are not superior.
    pub fn derivation(&self, symbol: Symbol) -> Option<Vec<ProductionId>> {
        self.cost(symbol)?;
        let (mut derivation, mut finished) = (Vec::new(), HashMap::new());
        let mut stack = vec![(symbol, None)];
        while let Some((symbol, chosen)) = stack.pop() {
            if let Some(id) = chosen {
                finished.insert(symbol, true);
                derivation.push(id);
            } else if let Some(&is_finished) = finished.get(&symbol) {
                is_finished.then_some(())?;
            } else {
                let anchors = self.answer().why(|fields| &fields.cost, symbol.node()).ok()?;
                let id = ProductionId(anchors.first()?.0 / 2);
                finished.insert(symbol, false);
                stack.push((symbol, Some(id)));
                stack.extend(self.production(id)?.parts.iter().rev().map(|&part| (part, None)));
            }
        }
        Some(derivation)
    }
}

fn derivable<W: Weight>(cost: Option<&W>) -> Option<W> {
    cost.copied().filter(|&cost| cost != W::INFINITY)
}

impl<F: CostFunction> fmt::Debug for Grammar<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Grammar").field("graph", &self.graph).finish_non_exhaustive()
    }
}
