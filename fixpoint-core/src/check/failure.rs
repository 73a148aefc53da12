//! What the checker reports.

use std::fmt;

use super::quiet;
use crate::Error;
use crate::model::Status;
use crate::model::field::Field;

/// Something that an algorithm must do for its answers to be right, or to come as fast as it declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// With `rises` or `falls`: when an input moves that way, the result does not move the other way.
    Monotone,
    /// With `best_first`: no input yields a value better than itself. A field that is `unbounded` is exempt.
    BestFirst,
    /// With `rises` or `falls`: values leave `start` in that direction.
    Direction,
    /// The value's [`Join`](crate::lattice::Join) or [`Meet`](crate::lattice::Meet) is associative, commutative and
    /// idempotent, and its other methods agree with it. With `best_first`, so does its [`Chain`](crate::lattice::Chain).
    Lattice,
    /// The values stop changing.
    Convergence,
    /// With `unbounded`: a cycle that improves a value once improves it for ever.
    Unbounded,
    /// Without a direction: the values do not depend on the order in which they are updated.
    OrderIndependence,
    /// No function panics.
    NoPanic,
    /// An update gives the answer that a run from scratch gives, and lists exactly what changed.
    Agreement,
    /// With `unique`: the variables settle on the same values, whatever values they start from.
    Unique,
}

impl Law {
    fn headline(self) -> &'static str {
        match self {
            Self::Monotone => "is not monotone",
            Self::BestFirst => "breaks the promise of `best_first`",
            Self::Direction => "has the wrong direction or start value",
            Self::Lattice => "has a value type that breaks the lattice laws",
            Self::Convergence => "does not converge",
            Self::Unbounded => "breaks the promise of `unbounded`",
            Self::OrderIndependence => "depends on the order of its updates",
            Self::Unique => "breaks the promise of `unique`",
            Self::NoPanic => "panics",
            Self::Agreement => "does not agree with recomputation",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Monotone => {
                "Change the function so that a better input never gives a worse result; the start value is an input \
                 too. If the graph has no cycles, `step = topological` allows any function."
            }
            Self::BestFirst => {
                "If this is meant to happen, use `step = fifo`, which promises nothing. If not, correct the function, \
                 or refuse such data with `accept_edge`. Until then, queries may fall back to a slower rule."
            }
            Self::Direction => {
                "`start` must be the worst value, that of a variable about which nothing is known: the lowest with \
                 `rises`, the highest with `falls`. Swap `rises` and `falls`, or change `start`."
            }
            Self::Lattice => {
                "Correct the type's impl of `Join`, `Meet` or `Chain`. A merge that throws some of its result away, to \
                 keep it small, is rarely associative."
            }
            Self::Convergence => {
                "Make sure that a value can change only finitely often, for example by capping it. To refuse cycles, \
                 use `step = topological`; to refuse those that improve a value for ever, `unbounded`. If it is only \
                 slow, raise the checker's `work_limit`."
            }
            Self::Unbounded => {
                "Remove `unbounded`: going round a cycle improves this value only for a while."
            }
            Self::OrderIndependence => {
                "Declare `rises` or `falls` with a monotone function, which singles out one answer, or refuse cycles \
                 with `step = topological`."
            }
            Self::Unique => {
                "A cycle can keep a value alive here. Read only the inputs of strictly higher priority, as with \
                 `from = neighbors` and a comparison of ids. Or, if the function is monotone, declare `rises` or \
                 `falls` in place of `unique`."
            }
            Self::NoPanic => {
                "A function must cope with every value, the start value included: use saturating arithmetic, for \
                 example. Refuse bad data with `accept_edge` or `accept`."
            }
            Self::Agreement => {
                "Make every function pure: it may read only its arguments. If they all are, the fault may be in \
                 Fixpoint itself, so please report this case."
            }
        }
    }
}

/// A broken law, without the case.
#[derive(Clone)]
pub(super) struct Violation {
    pub law: Law,
    pub field: Option<&'static str>,
    /// What happened, on what values.
    pub detail: String,
    pub remedy: &'static str,
}

impl Violation {
    pub fn new(law: Law, field: impl Into<Option<&'static str>>, detail: String) -> Self {
        Self { law, field: field.into(), detail, remedy: law.remedy() }
    }

    /// Replaces a remedy that field `I` could not follow.
    pub fn suited_to<A: Status<I>, const I: usize>(self) -> Self {
        let remedy = match self.law {
            Law::Convergence if A::UNIQUE => Law::Unique.remedy(),
            Law::Convergence if Field::<A, I>::SUMS => {
                "The sum is on the brink of diverging on this graph. Give the checker smaller weights, or use `damping`."
            }
            Law::Monotone if Field::<A, I>::LINKED => {
                "Change `along` and `links` so that a better input never gives a worse offer, or loses a link."
            }
            _ => self.remedy,
        };
        Self { remedy, ..self }
    }
}

/// Why there is no answer on a graph.
pub(super) enum Halt {
    /// The algorithm refuses it, as it may.
    Refused(Error),
    Broken(Violation),
}

impl From<Violation> for Halt {
    fn from(violation: Violation) -> Self {
        Self::Broken(violation)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        let (law, field, detail) = match error {
            Error::Panic { field, message } => {
                (Law::NoPanic, field, format!("It panicked{}: {message}", quiet::location()))
            }
            Error::NoConvergence { field, place, limit } => (
                Law::Convergence,
                field,
                format!("At the work limit of {limit}, it was still changing at {place}."),
            ),
            Error::NotMonotone { field, place, old, new } => {
                let detail =
                    format!("At {place}, its function went back from {old} to {new} as its inputs moved on.");
                (Law::Monotone, field, detail)
            }
            refusal => return Self::Refused(refusal),
        };
        Violation::new(law, field, detail).into()
    }
}

/// Why a check did not pass. `Debug` prints the same text as `Display`, so `unwrap` shows it in full.
#[derive(Clone)]
pub struct Failure {
    law: Option<Law>,
    edge_count: usize,
    text: String,
}

impl Failure {
    pub(super) fn broken(algorithm: &str, violation: Violation, case: &str, edge_count: usize) -> Self {
        let Violation { law, field, detail, remedy } = violation;
        let field = field.map(|field| format!("the field `{field}` of ")).unwrap_or_default();
        let text =
            format!("{field}`{algorithm}` {}.\n\n{detail}\n\n{case}\nTo mend it: {remedy}", law.headline());
        Self { law: Some(law), edge_count, text }
    }

    pub(super) fn unchecked(algorithm: &str, reason: String, remedy: &str) -> Self {
        let text = format!("`{algorithm}` could not be checked.\n\n{reason}\n\nTo mend it: {remedy}");
        Self { law: None, edge_count: 0, text }
    }

    /// The law that broke, or `None` if the algorithm could not be put to the test.
    pub fn law(&self) -> Option<Law> {
        self.law
    }

    /// The number of edges in the case: those of its graph, and those that its batches insert.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Failure {}
