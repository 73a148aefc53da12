//! The list of the package's algorithms.

use fixpoint_algorithms::{
    Apsp, Bfs, Cc, Dfs, KCore, Lcc, Longest, PageRank, Pattern, Reach, Scc, Sim, Sssp, StableCc, Walk,
    WeightedPageRank, Widest,
};
use fixpoint_core::{NodeId, Options, Reads};
use fixpoint_live::{Error, Label, LiveGraph, QueryId, Report};

use crate::rows::Kind::{self, Count, Float, Integer, Node};

/// What a query is given. An algorithm reads only what it needs.
pub struct Arguments<'a> {
    pub sources: &'a [&'a str],
    pub alpha: f64,
    pub tol: f64,
    pub pattern: Pattern<Label>,
    pub options: Options,
}

/// Gives a best path to the second node. Where paths belong to pairs, it is from the first.
type Path = fn(&LiveGraph, QueryId, [NodeId; 2]) -> Option<Vec<NodeId>>;

pub struct Algorithm {
    /// Saved graphs hold it, so it cannot change.
    name: &'static str,
    pub keep: fn(&mut LiveGraph, Arguments<'_>) -> Result<QueryId, Error>,
    /// What each column of its table holds, parents included.
    pub columns: &'static [Kind],
    /// How many of them make the key.
    pub keys: usize,
    /// The one with the value. Without one, a key's value is whether it has a row.
    pub value: Option<usize>,
    pub path: Path,
}

impl Algorithm {
    pub fn named(name: &str) -> Option<&'static Self> {
        ALGORITHMS.iter().find(|algorithm| algorithm.name == name)
    }

    pub fn value_kind(&self) -> Kind {
        self.value.map_or(Kind::Flag, |index| self.columns[index])
    }

    /// One without parameters, whose second column is the value of the node in the first.
    const fn of<A: Report<Params = (), Node: Reads<Label>, Edge: Reads<f64>>>(
        name: &'static str,
        columns: &'static [Kind],
    ) -> Self {
        let keep =
            |graph: &mut LiveGraph, given: Arguments<'_>| graph.keep::<A>(given.sources, (), given.options);
        Self { name, keep, columns, keys: 1, value: Some(1), path: |_, _, _| None }
    }
}

macro_rules! paths {
    ($name:literal, $algorithm:ty, $field:ident, $kind:expr) => {
        Algorithm {
            path: |graph, query, [_, node]| graph.answer::<$algorithm>(query)?.$field.path(node),
            ..Algorithm::of::<$algorithm>($name, &[Node, $kind, Node])
        }
    };
}

const TRIANGLES: &[Kind] = &[Node, Integer, Integer, Float];
const RANKS: Algorithm = Algorithm {
    name: "pagerank",
    keep: ranks::<PageRank>,
    columns: &[Node, Float],
    keys: 1,
    value: Some(1),
    path: |_, _, _| None,
};
const PAIRS: Algorithm =
    Algorithm { keys: 2, value: None, ..Algorithm::of::<Reach>("reachability", &[Node, Node]) };

static ALGORITHMS: [Algorithm; 16] = [
    paths!("shortest_paths", Sssp<f64>, distance, Float),
    paths!("bfs", Bfs, hops, Count),
    paths!("widest_paths", Widest<f64>, width, Float),
    paths!("longest_paths", Longest<f64>, distance, Float),
    Algorithm::of::<Cc>("connected_components", &[Node, Node]),
    Algorithm::of::<StableCc>("stable_components", &[Node, Node]),
    Algorithm::of::<Scc>("strongly_connected_components", &[Node, Node]),
    Algorithm::of::<KCore>("core_number", &[Node, Integer]),
    Algorithm::of::<Dfs>("dfs", &[Node, Node, Integer, Integer]),
    Algorithm { value: Some(2), ..Algorithm::of::<Lcc>("triangles", TRIANGLES) },
    Algorithm { value: Some(3), ..Algorithm::of::<Lcc>("clustering", TRIANGLES) },
    RANKS,
    Algorithm { name: "weighted_pagerank", keep: ranks::<WeightedPageRank<f64>>, ..RANKS },
    PAIRS,
    Algorithm {
        name: "simulation",
        keep: |graph, given| graph.keep::<Sim<Label>>(&[], given.pattern, given.options),
        ..PAIRS
    },
    Algorithm {
        keys: 2,
        value: Some(2),
        path: |graph, query, [source, target]| {
            let pairs = graph.answer::<Apsp<f64>>(query)?.distance.path((source, target))?;
            Some(pairs.into_iter().map(|(_, node)| node).collect())
        },
        ..Algorithm::of::<Apsp<f64>>("all_pairs_shortest_paths", &[Node, Node, Float])
    },
];

fn ranks<A: Report<Params = Walk, Node: Reads<Label>, Edge: Reads<f64>>>(
    graph: &mut LiveGraph,
    given: Arguments<'_>,
) -> Result<QueryId, Error> {
    let sources = given.sources.iter().map(|source| graph.pin(source)).collect::<Result<Vec<_>, _>>()?;
    let walk = Walk::new().damping(given.alpha).tolerance(given.tol);
    graph.keep::<A>(&[], if sources.is_empty() { walk } else { walk.sources(sources) }, given.options)
}
