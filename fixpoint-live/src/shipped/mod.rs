//! How each shipped algorithm reads as rows and in words, and a check of its answer that shares no logic with the engine.

mod apsp;
mod components;
mod dfs;
mod kcore;
mod lcc;
mod page_rank;
mod paths;
mod reach;
mod sim;
#[cfg(test)]
mod tests;
mod verify;

pub use paths::NarrowDistances;
pub use sim::read_pattern;
