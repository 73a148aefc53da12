//! Totals over a field, kept from its changes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::Answer;
use crate::exact::ExactSum;
use crate::graph::Version;
use crate::model::Status;
use crate::{Column, Variable};

/// A finite number, as a key.
#[derive(Clone, Copy, PartialEq)]
struct Measure(f64);

impl Eq for Measure {}

impl Ord for Measure {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Measure {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The count, the sum, the histogram and the ranking of field `I` of algorithm `A`, by a measure of each value.
///
/// For any field but the first, give its index or leave it open: `Total::<Routes, _>::new`.
/// [`follow`](Self::follow) an answer before reading it. After one update or undo, that costs what changed.
///
/// ```
/// use fixpoint_core::{Batch, Fixpoint, Graph, Kind, NodeId, Total};
///
/// #[derive(Fixpoint)]
/// #[fixpoint(edge = f64, step = best_first)]
/// struct Routes {
///     #[status(start = f64::INFINITY, falls, source = 0.0, along = |km, road| km + road.data())]
///     km: f64,
/// }
///
/// let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, 5.0), (1, 2, 2.0), (0, 3, 5.0)])?;
/// let mut routes = Routes::run(&graph, 0)?;
/// let mut total = Total::<Routes>::new(|fields| &fields.km, |&km| km);
/// assert_eq!(total.follow(routes.answer(&graph)?).ranking().next(), Some((NodeId(2), 7.0)));
///
/// graph.apply_to(Batch::new().remove_edge(1, 2), &mut [&mut routes])?;
/// total.follow(routes.answer(&graph)?);
/// assert_eq!((total.count(), total.sum()), (3, 10.0));
/// assert!(total.histogram().eq([(0.0, 1), (5.0, 2)]));
/// # Ok::<(), fixpoint_core::Error>(())
/// ```
pub struct Total<A: Status<I>, const I: usize = 0> {
    measure: Box<MeasureOf<A::Value>>,
    tally: Tally<Variable<A, I>>,
    /// The query's revision that it has followed, and the one before that, to which `log` leads back.
    revision: Option<Version>,
    previous: Option<Version>,
    log: Vec<(Variable<A, I>, [Option<Measure>; 2])>,
}

type MeasureOf<V> = dyn Fn(&V) -> f64 + Send + Sync;

struct Tally<K> {
    /// By descending measure, and so with its sign turned.
    ranking: BTreeSet<(Measure, K)>,
    histogram: BTreeMap<Measure, usize>,
    sum: ExactSum,
}

impl<K: Ord + Copy> Tally<K> {
    const EMPTY: Self = Self { ranking: BTreeSet::new(), histogram: BTreeMap::new(), sum: ExactSum::ZERO };

    fn replace(&mut self, variable: K, old: Option<Measure>, new: Option<Measure>) {
        if let Some(old) = old {
            self.ranking.remove(&(Measure(-old.0), variable));
            self.sum.add(-old.0);
            if let Some(count @ 2..) = self.histogram.remove(&old) {
                self.histogram.insert(old, count - 1);
            }
        }
        if let Some(new) = new {
            self.ranking.insert((Measure(-new.0), variable));
            self.sum.add(new.0);
            *self.histogram.entry(new).or_default() += 1;
        }
    }
}

impl<A: Status<I>, const I: usize> Total<A, I> {
    /// An empty total for a field. `measure` must be pure. A variable whose measure is infinite or NaN is left out, so
    /// `f64::NAN` filters; and rounding in the measure makes the histogram's bins.
    pub fn new(
        _field: impl FnOnce(&A::Fields) -> &Column<A, I>,
        measure: impl Fn(&A::Value) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            measure: Box::new(measure),
            tally: Tally::EMPTY,
            revision: None,
            previous: None,
            log: Vec::new(),
        }
    }

    /// Catches up with an answer. If it has missed an update, or last followed another query, it reads the whole field.
    pub fn follow(&mut self, answer: Answer<'_, A>) -> &Self {
        let (now, before) =
            (Some(answer.query.revision), answer.query.previous.as_ref().map(|it| it.revision));
        if self.revision != now && self.previous.is_some() && [now, before].contains(&self.previous) {
            self.log.drain(..).for_each(|(variable, [old, new])| self.tally.replace(variable, new, old));
            self.revision = self.previous.take();
        }
        if self.revision == now {
            return self;
        }
        // A measure that panics leaves it to start over.
        let (column, is_next) =
            (A::column(answer.fields()), self.revision.take() == before && before.is_some());
        self.previous = None;
        self.log.clear();
        // Adding zero turns -0 into 0.
        let measure =
            |value: Option<_>| Some(Measure((self.measure)(value?) + 0.0)).filter(|it| it.0.is_finite());
        if is_next {
            self.log.extend(
                column.changes().map(|change| (change.variable, [change.old, change.new].map(measure))),
            );
            self.log.iter().for_each(|&(variable, [old, new])| self.tally.replace(variable, old, new));
            self.previous = before;
        } else {
            self.tally = Tally::EMPTY;
            column
                .iter()
                .for_each(|(variable, value)| self.tally.replace(variable, None, measure(Some(value))));
        }
        self.revision = now;
        self
    }

    /// How many variables have a measure.
    pub fn count(&self) -> usize {
        self.tally.ranking.len()
    }

    /// The sum of the measures. It is kept without rounding, so it does not depend on the updates that led to it.
    pub fn sum(&self) -> f64 {
        self.tally.sum.get()
    }

    /// Each measure with the number of variables that have it, in ascending order.
    pub fn histogram(&self) -> impl DoubleEndedIterator<Item = (f64, usize)> {
        self.tally.histogram.iter().map(|(measure, &count)| (measure.0, count))
    }

    /// The variables with their measures, the greatest first, and among equals in ascending order. `take(k)` gives the
    /// top k.
    pub fn ranking(&self) -> impl DoubleEndedIterator<Item = (Variable<A, I>, f64)> {
        self.tally.ranking.iter().map(|&(measure, variable)| (variable, -measure.0))
    }
}

impl<A: Status<I>, const I: usize> fmt::Debug for Total<A, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Total").field("count", &self.count()).field("sum", &self.sum()).finish()
    }
}
