//! The options of a cluster, and the file of its hosts.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use fixpoint_io::{Cause, Error};
use fixpoint_timely::Config;

use crate::arguments::OutputOptions;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterOptions {
    /// Divide the edges among the processes in this file, `address:port` a line; for sssp, bfs, widest, cc, sim and
    /// kcore, on a trusted network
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
pub struct Seat<'a> {
    pub hosts: &'a Path,
    pub process: usize,
    timeout: Duration,
}

impl ClusterOptions {
    /// `None` on a single machine.
    pub fn seat(&self) -> Option<Seat<'_>> {
        let timeout = self.timeout.unwrap_or(Duration::from_secs(10));
        Some(Seat { hosts: self.hosts.as_deref()?, process: self.process?, timeout })
    }
}

impl Seat<'_> {
    /// How to join, unless the call is wrong for a cluster.
    pub fn config(self, output: &OutputOptions) -> Result<Config, Failure> {
        let central =
            [("--verify", output.verify), ("--why", output.why.is_some()), ("--dot", output.dot.is_some())];
        if let Some((option, _)) = central.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Failure::Usage(format!(
                "{option} cannot run on a cluster: it needs the whole graph in one place"
            )));
        }
        let (addresses, process) = (read_hosts(self.hosts)?, self.process);
        if process >= addresses.len() {
            let (file, last) = (self.hosts.display(), addresses.len() - 1);
            return Err(Failure::Usage(format!(
                "there is no --process {process}: {file} lists processes 0 to {last}"
            )));
        }
        Ok(Config::new(addresses, process).identity(shared_arguments()).timeout(self.timeout))
    }
}

fn read_hosts(path: &Path) -> Result<Vec<String>, Error> {
    let file = path.display().to_string();
    let refuse = |line, reason| Err(Error::new(&file, line, Cause::Refused(reason)));
    let text = fs::read_to_string(path).map_err(|error| Error::new(&file, None, error))?;
    let mut addresses = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let address = line.split('#').next().unwrap_or_default().trim().to_owned();
        if address.is_empty() {
            continue;
        }
        let is_whole = address.rsplit_once(':').is_some_and(|(host, port)| {
            !host.is_empty()
                && !host.contains(char::is_whitespace)
                && port.parse::<u16>().is_ok_and(|port| port > 0)
        });
        if !is_whole {
            return refuse(Some(number), format!("expected address:port, found {address:?}"));
        }
        if addresses.contains(&address) {
            return refuse(Some(number), format!("{address:?} is listed twice"));
        }
        addresses.push(address);
    }
    if addresses.is_empty() { refuse(None, "it lists no address".into()) } else { Ok(addresses) }
}

/// The command's arguments without `--process`.
fn shared_arguments() -> String {
    let (mut arguments, mut shared) = (env::args_os().skip(1), Vec::new());
    while let Some(argument) = arguments.next() {
        if argument == "--process" {
            arguments.next();
        } else if !argument.as_encoded_bytes().starts_with(b"--process=") {
            shared.push(argument);
        }
    }
    format!("{shared:?}")
}
