//! Graphs with a query of every kind, and a stream of edits for them. The fuzz target uses them too.

use std::fmt::Debug;

use fastrand::Rng;
use fixpoint_algorithms::{
    Apsp, CostFunction, Dfs, Grammar, Lcc, Longest, Pattern, Production, ProductionId, Sim, Sssp, Symbol,
};
use fixpoint_core::lattice::BitSet;
use fixpoint_core::{Batch, Error, Fixpoint, Graph, Kind, NodeId, Options, Query, Work};
use fixpoint_io::Names;
use serde::{Deserialize, Serialize};

const FAR: i32 = 1 << 20;

#[derive(Fixpoint)]
#[fixpoint(node = u8, edge = i32)]
pub struct Several {
    /// A lattice, so the history rule.
    #[status(start = BitSet::new(), rises, source = BitSet::from_iter([0]))]
    #[status(along = |seen, edge| seen.iter().flat_map(|label| [label, 1 + usize::from(*edge.from().data() % 3)]).collect())]
    labels: BitSet,
    /// Negative weights break its promise, and it falls back to the history rule.
    #[status(start = FAR, falls, step = best_first, source = 0)]
    #[status(along = |&far, edge| if far == FAR { FAR } else { far.saturating_add(*edge.data()).clamp(-99, FAR) })]
    distance: i32,
    #[status(start = 0, rises, inputs = |node| [node.id().0 / 2, 5 * u32::from(*node.data())])]
    #[status(update = |inputs| inputs.values().copied().fold(inputs.node().get(|it| &it.labels).len(), usize::max))]
    most: usize,
}

/// The heaviest edge from which each edge can be reached.
#[derive(Fixpoint)]
#[fixpoint(edge = i32)]
pub struct Heaviest {
    #[status(per = edge, start = i32::MIN, rises)]
    #[status(update = |inputs| inputs.values().copied().fold(*inputs.edge().data(), i32::max))]
    weight: i32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plus(u32);

impl CostFunction for Plus {
    type Cost = u32;

    fn cost(&self, parts: &[u32]) -> u32 {
        parts.iter().fold(self.0, |sum, &part| sum.saturating_add(part))
    }
}

#[derive(Serialize, Deserialize)]
pub struct World {
    pub names: Names,
    pub graph: Graph<u8, i32>,
    pub sssp: Query<Sssp<i32>>,
    sim: Query<Sim<u8>>,
    dfs: Query<Dfs>,
    lcc: Query<Lcc>,
    apsp: Query<Apsp<i32>>,
    several: Query<Several>,
    heaviest: Query<Heaviest>,
    acyclic: Graph<u8, i32>,
    longest: Query<Longest<i32>>,
    grammar: Grammar<Plus>,
}

/// All that can be read of a world, a line for each thing.
#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    pub values: Vec<String>,
    pub changes: Vec<String>,
    /// For each query: the variables that it evaluated, took back and changed, and whether it started over.
    pub work: Vec<(u64, u64, u64, bool)>,
}

fn sorted<T: Debug>(items: impl Iterator<Item = T>) -> Vec<String> {
    let mut lines: Vec<_> = items.map(|item| format!("{item:?}")).collect();
    lines.sort_unstable();
    lines
}

impl World {
    pub fn new(kind: Kind) -> Result<Self, Error> {
        let (graph, acyclic) = (Graph::new(kind), Graph::new(Kind::Directed));
        let pattern = Pattern::new([0, 1, 2], [(0, 1), (1, 0), (1, 2)]).expect("three nodes");
        let mut names = Names::new();
        for name in ["7", "007", "Zürich", "123456789012345678"] {
            names.intern(name).expect("four names");
        }
        Ok(Self {
            names,
            sssp: Query::new(&graph, [0, 3], (), Options::new())?,
            sim: Query::new(&graph, [0; 0], pattern, Options::new())?,
            dfs: Dfs::run(&graph)?,
            lcc: Lcc::run(&graph)?,
            apsp: Apsp::run(&graph)?,
            several: Several::run(&graph, 1)?,
            heaviest: Heaviest::run(&graph)?,
            longest: Longest::run(&acyclic, [0, 1])?,
            grammar: Grammar::new(),
            graph,
            acyclic,
        })
    }

    /// Applies a batch that follows from the seed to each graph. Now and then one has a cycle that is refused.
    pub fn edit(&mut self, seed: u64, nodes: u32) -> [Result<(), Error>; 3] {
        let (mut rng, mut batch, mut forward) = (Rng::with_seed(seed), Batch::new(), Batch::new());
        let (mut productions, is_directed) = (Vec::new(), self.graph.view().kind() == Kind::Directed);
        // Differences of heights make weights negative, but no cycle.
        let height = |node: u32| if is_directed { (node * 7 % 5) as i32 } else { 0 };
        for _ in 0..rng.u32(1..8) {
            let (tail, head, choice) = (rng.u32(..nodes), rng.u32(..nodes), rng.u32(..100));
            let (weight, label) = (rng.i32(0..4) + height(tail) - height(head), rng.u8(..3));
            for (batch, graph, (tail, head)) in [
                (&mut batch, &self.graph, (tail, head)),
                (&mut forward, &self.acyclic, (tail.min(head) ^ 2, (tail.max(head) + 1) ^ 2)),
            ] {
                let old = graph.view().edges().find(|edge| edge.0.0 >= tail).map(|edge| (edge.0, edge.1));
                match (choice, old) {
                    (0, _) => batch.insert_edge(0, 0, -1),
                    (1..5, _) => batch.remove_node(tail),
                    (5..20, _) => batch.set_node(tail, label),
                    (20..40, Some((tail, head))) => batch.remove_edge(tail, head),
                    _ => batch.insert_edge(tail, head, weight),
                };
            }
            let parts = (0..label).map(|_| Symbol(rng.u32(..nodes) / 3)).collect();
            let production = Production { head: Symbol(head / 3), parts, function: Plus(choice % 7) };
            productions.push((ProductionId(tail), (choice >= 20).then_some(production)));
        }
        let Self { graph, sssp, sim, dfs, lcc, apsp, several, heaviest, .. } = self;
        [
            graph.apply_to(&batch, &mut [sssp, sim, dfs, lcc, apsp, several, heaviest]).map(drop),
            self.acyclic.apply_to(&forward, &mut [&mut self.longest]).map(drop),
            self.grammar.apply(productions).map(drop),
        ]
    }

    pub fn read(&self) -> Result<Reading, Error> {
        let Reading { mut values, mut changes, mut work } = Reading::default();
        macro_rules! read {
            ($graph:ident, $query:ident: $($field:ident)* $(; $paths:ident)?) => {
                let answer = self.$query.answer(&self.$graph)?;
                $(
                    values.extend(sorted(answer.$field.iter()));
                    changes.extend(sorted(answer.$field.changes()));
                )*
                $(values.extend(sorted(answer.$paths.iter().map(|(variable, _)| answer.$paths.path(variable))));)?
                let Work { evaluated, taken_back, changed, recomputed, .. } = answer.work();
                work.push((evaluated, taken_back, changed, recomputed));
            };
        }
        // Edges get other free slots after a restore, so ties fall otherwise and the counts differ a little.
        read!(graph, heaviest: weight);
        (work[0].0, work[0].1) = (0, 0);
        read!(graph, sssp: distance; distance);
        read!(graph, sim: matches);
        read!(graph, dfs: parent);
        read!(graph, lcc: clustering);
        read!(graph, apsp: distance; distance);
        read!(graph, several: labels distance most);
        read!(acyclic, longest: distance; distance);
        values.extend(sorted(self.dfs.answer(&self.graph)?.parent.step().intervals()));
        for view in [self.graph.view(), self.acyclic.view()] {
            values.extend(sorted(view.nodes().map(|node| (node, view.node(node)))));
            values.extend(sorted(view.edges()));
        }
        values.extend((0..self.names.len() as u32).map(|node| self.names.name(NodeId(node)).to_string()));
        values.extend(sorted(
            (0..16).map(Symbol).map(|it| (it, self.grammar.cost(it), self.grammar.derivation(it))),
        ));
        changes.extend(sorted(self.grammar.changes()));
        Ok(Reading { values, changes, work })
    }
}
