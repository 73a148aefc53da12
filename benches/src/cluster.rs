//! `fixpoint sssp` on one process and on several, over loopback.

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use anyhow::{Context, Result};

use crate::memory::peak_bytes;
use crate::report::figure;

#[derive(clap::Args)]
pub struct Cluster {
    /// A release build of the `fixpoint` command
    binary: PathBuf,
    /// A folder from `fixpoint generate`
    folder: PathBuf,
    /// The numbers of processes. Each has one thread, and 1 runs without a cluster
    #[arg(long, value_delimiter = ',', default_value = "1,2,4")]
    processes: Vec<usize>,
    /// The folder's update files to run
    #[arg(long, value_delimiter = ',', default_value = "0.1,1")]
    sizes: Vec<String>,
}

impl Cluster {
    pub fn run(&self) -> Result<()> {
        println!(
            "| processes | batch | first run ms | mean ms | messages a batch | bytes an update | largest peak MB |"
        );
        println!("|{}", "---|".repeat(7));
        for &processes in &self.processes {
            for size in &self.sizes {
                let scratch = tempfile::tempdir()?;
                let children = self.start(processes, size, scratch.path())?;
                let peaks = children.into_iter().map(peak_bytes).collect::<Result<Vec<_>>>()?;
                let stats = std::fs::read_to_string(scratch.path().join("stats"))?;
                let lines =
                    stats.lines().map(serde_json::from_str).collect::<Result<Vec<serde_json::Value>, _>>()?;
                let (first, batches) = lines.split_first().context("no statistics")?;
                let mean = |key| {
                    batches.iter().filter_map(|line| line[key].as_f64()).sum::<f64>() / batches.len() as f64
                };
                let cells = [
                    1e3 * first["seconds"].as_f64().context("no time")?,
                    1e3 * mean("seconds"),
                    mean("messages"),
                    mean("bytes") / mean("updates"),
                    peaks.into_iter().fold(0.0, f64::max) / 1e6,
                ];
                let cells = cells.map(|cell| if cell > 0.0 { figure(cell) } else { String::new() });
                println!("| {processes} | {size}% | {} |", cells.join(" | "));
            }
        }
        Ok(())
    }

    fn start(&self, processes: usize, size: &str, scratch: &Path) -> Result<Vec<Child>> {
        let ports =
            (0..processes).map(|_| TcpListener::bind("127.0.0.1:0")).collect::<Result<Vec<_>, _>>()?;
        let hosts = ports
            .into_iter()
            .map(|port| Ok(format!("{}\n", port.local_addr()?)))
            .collect::<Result<String>>()?;
        std::fs::write(scratch.join("hosts"), hosts)?;
        let source = std::fs::read_to_string(self.folder.join("source.txt"))?;
        let start = |process: usize| {
            let mut command = Command::new(&self.binary);
            command.arg("sssp").arg(self.folder.join("graph.txt")).args(["--source", source.trim()]);
            command.arg("--updates").arg(self.folder.join(format!("updates-{size}.txt")));
            command.args(["--emit", "none", "--threads", "1", "--stats"]).arg(scratch.join("stats"));
            if processes > 1 {
                command.arg("--hosts").arg(scratch.join("hosts")).args(["--process", &process.to_string()]);
            }
            Ok(command.spawn()?)
        };
        (0..processes).map(start).collect()
    }
}
