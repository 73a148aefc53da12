//! Runs an algorithm that was derived with `fixpoint-core` on several processes, without a change to its source.
//!
//! Every process runs the same program. It keeps every node, and the edges that [`Cluster::keeps`] says it needs.
//! Timely dataflow carries the messages and tells when all are idle. There is no authentication or encryption, so
//! the network must be trusted.
//!
//! ```
//! use fixpoint_algorithms::Sssp;
//! use fixpoint_core::{Batch, Builder, Kind, Options};
//! use fixpoint_timely::{Cluster, Config, SharedQuery};
//!
//! // Each process passes the same addresses, and its own index among them.
//! let mut cluster = Cluster::join(Config::new(["127.0.0.1:7100"], 0))?;
//!
//! let mut builder = Builder::<(), u32>::new(Kind::Directed);
//! for (tail, head, weight) in [(0, 1, 4), (1, 2, 1), (0, 2, 9)] {
//!     builder.insert_node(tail).insert_node(head);
//!     if cluster.keeps::<Sssp<u32>>(Kind::Directed, tail, head) {
//!         builder.insert_edge(tail, head, weight);
//!     }
//! }
//! let mut graph = builder.build()?;
//!
//! let mut sssp = SharedQuery::<Sssp<u32>>::new(&mut cluster, &graph, 0, (), Options::new())?;
//! sssp.apply(&mut cluster, &mut graph, Batch::new().remove_edge(1, 2))?;
//! assert_eq!(sssp.answer(&graph)?.distance[2], 9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An algorithm that needs the whole graph in one place does not compile:
//!
//! ```compile_fail,E0277
//! # use fixpoint_core::{Graph, Options, Sources};
//! # use fixpoint_timely::{Cluster, SharedQuery};
//! fn search(cluster: &mut Cluster, graph: &Graph) {
//!     fn needs<A: fixpoint_core::Fixpoint<Count: fixpoint_timely::Partitionable<A>>>() {}
//!     needs::<fixpoint_algorithms::Dfs>();
//! }
//! ```

mod cluster;
mod config;
mod connect;
mod dataflow;
mod error;
mod query;
mod watch;

pub use cluster::{Cluster, Traffic};
pub use config::Config;
pub use error::{Error, Trouble};
#[doc(inline)]
pub use fixpoint_core::partition::Partitionable;
pub use query::SharedQuery;
