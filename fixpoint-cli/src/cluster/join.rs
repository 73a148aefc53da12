//! From the file of hosts to a place in the cluster.

use std::path::Path;
use std::{env, fs};

use fixpoint_io::{Cause, Error};
use fixpoint_timely::Config;

use crate::arguments::OutputOptions;
use crate::failure::{Failure, shown};
use crate::peers::Peers;
use crate::seat::Seat;

/// Joins the others, unless the call is wrong for a cluster.
pub fn join(seat: Seat<'_>, output: &OutputOptions) -> Result<Peers, Failure> {
    let central =
        [("--verify", output.verify), ("--why", output.why.is_some()), ("--dot", output.dot.is_some())];
    if let Some((option, _)) = central.into_iter().find(|&(_, is_given)| is_given) {
        return Err(Failure::Usage(format!(
            "{option} cannot run on a cluster: it needs the whole graph in one place"
        )));
    }
    let (addresses, process) = (read_hosts(seat.hosts)?, seat.process);
    if process >= addresses.len() {
        let (file, last) = (shown(seat.hosts), addresses.len() - 1);
        return Err(Failure::Usage(format!(
            "there is no --process {process}: {file} lists processes 0 to {last}"
        )));
    }
    Peers::join(Config::new(addresses, process).identity(shared_arguments()).timeout(seat.timeout))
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
