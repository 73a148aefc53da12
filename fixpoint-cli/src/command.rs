//! One algorithm as a command.

use std::fmt;

use fixpoint_core::Unread;
use fixpoint_io::Narrow;
use fixpoint_live::__private::has_weights;

use crate::alone::OnOne;
use crate::launch::{EdgeOf, Entry, MakeParams, Runnable};
use crate::narrow::Narrowed;
use crate::spec::{Flag, Spec};

/// Algorithm `A` as a command. It has `--source` if the algorithm takes sources.
#[must_use]
pub struct Command<A: Runnable> {
    pub(crate) entry: Entry,
    params: MakeParams<A>,
}

impl<A: Runnable> Command<A> {
    /// A command whose algorithm has its default parameters.
    ///
    /// `name` is a word, under which its checkpoints are saved too. In a [`Program`](crate::Program), a name such as
    /// `cc --stable` makes it a variant of an earlier command, which that switch picks.
    pub fn new(name: &'static str) -> Self
    where
        A::Params: Default,
    {
        Self::with_params(name, |_, _| Ok(A::Params::default()))
    }

    /// A command that makes its algorithm's parameters from its [flags](Self::flag), once the graph has been read.
    pub fn with_params(name: &'static str, params: MakeParams<A>) -> Self {
        let spec = Spec {
            name,
            source: A::SOURCES.then_some(("The node where the paths start", true)),
            ..Spec::default()
        };
        let shared = Err("this program was not built for that");
        Self {
            entry: Entry {
                spec,
                has_weights: has_weights::<EdgeOf<A>>(),
                alone: Box::new(OnOne::<A>(params)),
                shared,
            },
            params,
        }
    }

    /// Says in `--help` what it computes.
    pub fn about(mut self, about: &'static str) -> Self {
        self.entry.spec.about = about;
        self
    }

    /// Gives `--help` an example of its arguments.
    pub fn example(mut self, arguments: &'static str) -> Self {
        self.entry.spec.example = arguments;
        self
    }

    /// Adds an option of its own. If a later release has one of that name for reading files, that is `--input-NAME` here.
    pub fn flag(mut self, flag: Flag) -> Self {
        self.entry.spec.flags.push(flag);
        self
    }

    /// Gives it a `--source` that may be left out.
    pub fn optional_source(mut self, help: &'static str) -> Self {
        self.entry.spec.source = Some((help, false));
        self
    }

    /// Adds `--parents`, for an algorithm that [has them](fixpoint_live::Field::parents).
    pub fn parents(mut self) -> Self {
        self.entry.spec.parents = true;
        self
    }

    /// Adds `--memory-limit`, for an algorithm whose table can be far larger than the graph.
    pub fn memory_limit(mut self) -> Self {
        self.entry.spec.memory_limit = true;
        self
    }

    /// Adds that and `--from`, for an algorithm whose values belong to pairs of nodes.
    pub fn pairs(mut self) -> Self {
        self.entry.spec.pairs = true;
        self.memory_limit()
    }

    /// Requires `--labels`.
    pub fn needs_labels(mut self) -> Self {
        self.entry.spec.needs_labels = true;
        self
    }

    /// Keeps the heaviest of a file's parallel edges, and not the lightest.
    pub fn heaviest(mut self) -> Self {
        self.entry.spec.heaviest = true;
        self
    }

    /// Refuses `--undirected`, for an algorithm that refuses cycles.
    pub fn acyclic(mut self) -> Self {
        self.entry.spec.acyclic = true;
        self
    }

    /// Lets it run under `--hosts`. This does not compile for an algorithm that needs the whole graph in one place,
    /// and does nothing without the cargo feature `cluster`.
    #[allow(unused_mut, reason = "without the feature")]
    pub fn on_cluster(mut self) -> Self
    where
        A::Count: fixpoint_core::partition::Partitionable<A>,
    {
        #[cfg(feature = "cluster")]
        {
            self.entry.shared = Ok(Box::new(crate::cluster::OnCluster::<A>(self.params)));
        }
        self
    }

    /// Gives the reason with which it refuses `--hosts`.
    pub fn not_on_cluster(mut self, reason: &'static str) -> Self {
        self.entry.shared = Err(reason);
        self
    }

    /// Runs `B` in its place while all weights are narrow. The two must be saved alike.
    #[doc(hidden)]
    pub fn __narrowed<B: Runnable<Node = Unread, Edge = Narrow, Params = ()>>(mut self) -> Self
    where
        A: Runnable<Node = Unread, Edge = f64, Params = ()>,
    {
        self.entry.alone = Box::new(Narrowed::<B, A>(std::marker::PhantomData, self.params));
        self
    }
}

impl<A: Runnable> fmt::Debug for Command<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Command").field(&self.entry.spec.name).finish()
    }
}
