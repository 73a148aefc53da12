//! The options that make a run one process of a cluster.

use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterOptions {
    /// Divide the edges among the processes in this file, `address:port` a line; on a trusted network
    #[arg(long, value_name = "FILE", requires = "process")]
    hosts: Option<PathBuf>,
    /// Which of them this is, from 0; all other arguments must be the same everywhere
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// Give up when a process shows no sign of life for this long [default: 10]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = parse_timeout)]
    timeout: Option<Duration>,
}

fn parse_timeout(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.5..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds from 0.5 to 86400")
}

/// A process's place in a cluster.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cluster"), allow(dead_code))]
pub struct Seat<'a> {
    pub hosts: &'a Path,
    pub process: usize,
    pub timeout: Duration,
}

impl ClusterOptions {
    /// `None` on a single machine.
    pub fn seat(&self) -> Option<Seat<'_>> {
        let timeout = self.timeout.unwrap_or(Duration::from_secs(10));
        Some(Seat { hosts: self.hosts.as_deref()?, process: self.process?, timeout })
    }
}
