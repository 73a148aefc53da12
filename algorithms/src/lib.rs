//! Ready-made incremental graph algorithms, each declared through `fixpoint-core`'s public API.
//!
//! ```
//! use fixpoint_algorithms::Sssp;
//! use fixpoint_core::{Batch, Graph, Kind};
//!
//! let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, 4u32), (1, 2, 1), (0, 2, 9)])?;
//! let mut sssp = Sssp::run(&graph, 0)?;
//! assert_eq!(sssp.answer(&graph)?.distance[2], 5);
//!
//! let applied = graph.apply(Batch::new().remove_edge(1, 2))?;
//! assert_eq!(sssp.update(&graph, &applied)?.distance[2], 9);
//! # Ok::<(), fixpoint_core::Error>(())
//! ```

mod apsp;
mod bfs;
mod cc;
mod circuit;
mod dfs;
mod flags;
mod grammar;
mod kcore;
mod lcc;
mod longest;
mod page_rank;
mod reach;
mod scc;
mod semiring;
mod sim;
mod sssp;
mod stable_cc;
mod weight;
mod widest;

pub use apsp::{Apsp, ApspFields};
pub use bfs::{Bfs, BfsFields};
pub use cc::{Cc, CcFields};
pub use circuit::{Circuit, CircuitFields, Gate};
pub use dfs::{Dfs, DfsFields, Interval, Traversal};
pub use grammar::{CostFunction, Grammar, Production, ProductionId, Symbol};
pub use kcore::{KCore, KCoreFields};
pub use lcc::{Clustering, Lcc, LccFields, TriangleCount};
pub use longest::{Longest, LongestFields};
pub use page_rank::{PageRank, PageRankFields, Walk, WeightedPageRank, WeightedPageRankFields};
pub use reach::{Reach, ReachFields};
pub use scc::{ByComponent, Condensation, Scc, SccFields, Summary};
pub use semiring::{AcyclicPaths, AcyclicPathsFields, Paths, PathsFields, Semiring, Sum};
pub use sim::{Pattern, PatternError, Sim, SimFields};
pub use sssp::{Sssp, SsspFields};
pub use stable_cc::{Leader, StableCc, StableCcFields};
pub use weight::Weight;
pub use widest::{Widest, WidestFields};
