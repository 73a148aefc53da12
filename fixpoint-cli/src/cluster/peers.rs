//! Talking to the other processes, and ending as they do.

use std::cell::{RefCell, RefMut};

use fixpoint_timely::{Cluster, Config, Error};

use crate::algorithms::Savable;
use crate::failure::{Failure, say};
use crate::payload::Share;
use crate::report;

/// A cluster whose failure ends this process.
pub struct Peers(RefCell<Cluster>);

impl Peers {
    pub fn join(config: Config) -> Result<Self, Failure> {
        let cluster = Cluster::join(config.on_failure(|error| abandon(error)));
        Ok(Self(RefCell::new(cluster.map_err(|error| Failure::Other(error.to_string()))?)))
    }

    pub fn cluster(&self) -> RefMut<'_, Cluster> {
        self.0.borrow_mut()
    }

    pub fn share(&self) -> Share {
        let cluster = self.cluster();
        (cluster.process() as u32, cluster.processes() as u32)
    }

    /// Whether this is process 0.
    pub fn leads(&self) -> bool {
        self.share().0 == 0
    }

    /// The value of each process.
    pub fn gather<T: Savable>(&self, value: T) -> Vec<T> {
        self.cluster().gather(value).unwrap_or_else(|error| abandon(&error))
    }

    /// The value of process 0.
    pub fn announce<T: Savable>(&self, value: T) -> T {
        self.gather(value).swap_remove(0)
    }

    /// Makes the first failure of any process the outcome everywhere.
    pub fn agree<T>(&self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        let failure = outcome.as_ref().err().filter(|failure| failure.status() != 0);
        let all = self.gather(failure.map(|failure| (failure.status(), failure.to_string())));
        match all.into_iter().enumerate().find_map(|(process, failure)| Some((process, failure?))) {
            Some((process, (status, message))) if process != self.share().0 as usize => {
                Err(Failure::Relayed { process, status, message })
            }
            _ => outcome,
        }
    }
}

/// The engine's reason for a refusal, which every process has alike. Any other error ends the process.
pub fn refusal(error: Error) -> fixpoint_core::Error {
    match error {
        Error::Refused(error) => error,
        other => abandon(&other),
    }
}

/// Ends the process from any thread, since the main one may be loading or waiting for input.
fn abandon(error: &Error) -> ! {
    let _between_batches = report::printing();
    say(format_args!("error: {error}"));
    std::process::exit(1)
}
