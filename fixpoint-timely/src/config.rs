//! How to join a cluster.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::{Error, Trouble};

type Handler = dyn Fn(&Error) + Send + Sync;

/// How to join a cluster.
#[derive(Clone)]
#[must_use]
pub struct Config {
    pub(crate) addresses: Vec<String>,
    pub(crate) process: usize,
    pub(crate) identity: String,
    pub(crate) join_timeout: Duration,
    pub(crate) timeout: Duration,
    pub(crate) stop: Option<Arc<AtomicBool>>,
    pub(crate) on_failure: Option<Arc<Handler>>,
}

impl Config {
    /// Process `process` of those at these addresses, each `host:port`. It listens on its own address only.
    pub fn new(addresses: impl IntoIterator<Item = impl Into<String>>, process: usize) -> Self {
        Self {
            addresses: addresses.into_iter().map(Into::into).collect(),
            process,
            identity: String::new(),
            join_timeout: Duration::from_secs(60),
            timeout: Duration::from_secs(10),
            stop: None,
            on_failure: None,
        }
    }

    /// Whatever must be the same on every process, such as its arguments. A process with another is refused.
    pub fn identity(mut self, identity: impl Into<String>) -> Self {
        self.identity = identity.into();
        self
    }

    /// How long to wait for the others to start. The default is a minute.
    pub fn join_timeout(mut self, timeout: Duration) -> Self {
        self.join_timeout = timeout;
        self
    }

    /// How long a process may show no sign of life. One that is busy or idle still shows them. The default is ten
    /// seconds, and the least is half a second.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout.max(Duration::from_millis(500));
        self
    }

    /// Calls `handler`, once and on another thread, as soon as a process fails. Otherwise a program learns of that at
    /// its next call on the cluster, which may be long in coming if it is waiting for input.
    pub fn on_failure(mut self, handler: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.on_failure = Some(Arc::new(handler));
        self
    }

    /// Shares a flag: once any process sets its own, those of the others are set too, even while they wait for input.
    /// That lets a signal to one process stop all in good order.
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop = Some(flag);
        self
    }

    pub(crate) fn blame(&self, process: usize, trouble: Trouble) -> Error {
        Error::Process { process, address: self.addresses.get(process).cloned().unwrap_or_default(), trouble }
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Config");
        fields.field("addresses", &self.addresses).field("process", &self.process).finish_non_exhaustive()
    }
}
