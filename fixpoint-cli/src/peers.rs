//! The processes of a run, which are just this one unless there is a cluster: talking to them, and ending as they do.

#[cfg(feature = "cluster")]
use std::cell::{RefCell, RefMut};

#[cfg(feature = "cluster")]
use fixpoint_timely::{Cluster, Config, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::failure::Failure;

/// A process, and how many there are.
pub type Share = (u32, u32);

/// The failure of a cluster ends this process.
#[derive(Default)]
pub struct Peers {
    /// `None` on one machine.
    share: Option<Share>,
    #[cfg(feature = "cluster")]
    cluster: Option<RefCell<Cluster>>,
}

impl Peers {
    pub fn is_cluster(&self) -> bool {
        self.share.is_some()
    }

    pub fn share(&self) -> Share {
        self.share.unwrap_or((0, 1))
    }

    /// Whether this is process 0.
    pub fn leads(&self) -> bool {
        self.share().0 == 0
    }

    /// The value of each process.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, value: T) -> Vec<T> {
        #[cfg(feature = "cluster")]
        if let Some(cluster) = &self.cluster {
            return cluster.borrow_mut().gather(value).unwrap_or_else(|error| abandon(&error));
        }
        vec![value]
    }

    /// The value of process 0.
    pub fn announce<T: Serialize + DeserializeOwned>(&self, value: T) -> T {
        self.gather(value).swap_remove(0)
    }

    /// Makes the first failure of any process the outcome everywhere.
    pub fn agree<T>(&self, outcome: Result<T, impl Into<Failure>>) -> Result<T, Failure> {
        let outcome = outcome.map_err(Into::into);
        self.other_failure(outcome.as_ref().err()).map_or(outcome, Err)
    }

    /// The first failure, if it is another process's.
    fn other_failure(&self, own: Option<&Failure>) -> Option<Failure> {
        let all = self.gather(own.filter(|own| own.status() != 0).map(|own| (own.status(), own.to_string())));
        let (process, (status, message)) =
            all.into_iter().enumerate().find_map(|(process, it)| Some((process, it?)))?;
        (process != self.share().0 as usize).then_some(Failure::Relayed { process, status, message })
    }
}

#[cfg(feature = "cluster")]
impl Peers {
    pub fn join(config: Config) -> Result<Self, Failure> {
        let config = config.stop_flag(crate::interrupt::cancel_flag()).on_failure(|error| abandon(error));
        let cluster = Cluster::join(config).map_err(|error| Failure::Other(error.to_string()))?;
        Ok(Self {
            share: Some((cluster.process() as u32, cluster.processes() as u32)),
            cluster: Some(cluster.into()),
        })
    }

    pub fn cluster(&self) -> RefMut<'_, Cluster> {
        self.cluster.as_ref().expect("only a cluster's machine asks").borrow_mut()
    }
}

/// Ends the process from any thread, since the main one may be loading or waiting for input.
#[cfg(feature = "cluster")]
pub fn abandon(error: &Error) -> ! {
    let _between_batches = crate::stdout::printing();
    crate::failure::say(format_args!("error: {error}"));
    std::process::exit(1)
}
