//! `--hosts` and `--process`: one run on several processes, each with a share of the edges.

mod absent;
mod join;
mod load;
mod member;

pub use join::join;
pub use member::OnCluster;
