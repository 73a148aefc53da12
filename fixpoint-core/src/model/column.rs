//! Reading one field of an answer.

use std::fmt;
use std::ops::Index;

use super::field::{Field, TablesOf};
use super::step::Step;
use super::{Along, ByStep, Shape, Status};
use crate::lattice::Chain;
use crate::shape::Per;
use crate::state::cells::NONE;
use crate::state::tables::Tables;
use crate::{NodeId, Place};

/// What names one variable of field `I` of `A`: a [`NodeId`] unless the field has another
/// [`Shape`].
pub type Variable<A, const I: usize = 0> = <<A as Status<I>>::Shape as Shape>::Variable;

/// The variables of field `I` of algorithm `A`, and what the last update did to them.
pub struct Column<A: Status<I>, const I: usize = 0> {
    /// `None` only while the engine works on this field, when the algorithm's functions cannot reach it.
    pub(crate) tables: Option<Box<TablesOf<A, I>>>,
}

/// A variable whose value differs from before an update.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a, K, V> {
    /// The variable.
    pub variable: K,
    /// Its value before, or `None` if it is new.
    pub old: Option<&'a V>,
    /// Its value now, or `None` if it is gone.
    pub new: Option<&'a V>,
}

impl<K: Copy, V> Clone for Change<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Copy, V> Copy for Change<'_, K, V> {}

impl<A: Status<I>, const I: usize> Column<A, I> {
    #[inline]
    pub(crate) fn tables(&self) -> &TablesOf<A, I> {
        self.tables.as_ref().expect("only settled fields can be reached")
    }

    #[inline]
    pub(crate) fn variable(&self, table: usize, slot: usize) -> Variable<A, I> {
        A::Shape::variable(Field::<A, I>::place(&self.tables().layout, table, slot))
            .expect("a place of the field's shape")
    }

    /// Hides the start value of a per-source field.
    #[inline]
    fn shown(value: Option<&A::Value>) -> Option<&A::Value> {
        value.filter(|&value| !Field::<A, I>::PER_SOURCE || *value != A::start())
    }

    /// The table and the slot of a variable that exists.
    #[inline]
    pub(crate) fn find(&self, place: Place) -> Option<(usize, usize, &A::Value)> {
        let (table, slot) = self.tables().locate(place)?;
        Some((table, slot, Self::shown(self.tables().tables.get(table)?.store.cells.get(slot))?))
    }

    /// A variable's value in constant time, or `None` if there is no such variable.
    #[inline]
    pub fn get(&self, variable: impl Into<Variable<A, I>>) -> Option<&A::Value> {
        self.find(A::Shape::place(variable.into())).map(|(.., value)| value)
    }

    /// Like [`get`](Self::get) for a variable that is named by two numbers: a node and a key, an edge's tail and head, or
    /// a source and a node. So `distance.at(0, 1)` is `distance.get((NodeId(0), NodeId(1)))`.
    #[inline]
    pub fn at(&self, first: u32, second: u32) -> Option<&A::Value> {
        const {
            assert!(
                !matches!(Field::<A, I>::PER, Per::Node),
                "one number names a node's variable: call `get`"
            )
        };
        let place = match Field::<A, I>::PER {
            Per::Key => Place::Key(NodeId(first), second as usize),
            Per::Edge => Place::Edge(NodeId(first), NodeId(second)),
            Per::Node | Per::Source => Place::Pair(NodeId(first), NodeId(second)),
        };
        self.find(place).map(|(.., value)| value)
    }

    /// Every variable with its value: in ascending order, unless they are per edge.
    pub fn iter(&self) -> impl Iterator<Item = (Variable<A, I>, &A::Value)> {
        (0..self.tables().tables.len()).flat_map(move |index| self.of_table(index))
    }

    pub(super) fn of_table(&self, index: usize) -> impl Iterator<Item = (Variable<A, I>, &A::Value)> {
        let cells = &self.tables().tables[index].store.cells;
        cells
            .present
            .ones()
            .filter_map(move |slot| Some((self.variable(index, slot), Self::shown(cells.get(slot))?)))
    }

    /// The exact net changes of the last update, each variable once. After the first run, every variable is new.
    /// Their order is the same on every run, but otherwise arbitrary.
    pub fn changes(&self) -> impl Iterator<Item = Change<'_, Variable<A, I>, A::Value>> {
        self.tables().active().flat_map(move |(index, table)| {
            table.store.changes().map(move |(slot, old, new)| Change {
                variable: self.variable(index, slot),
                old: Self::shown(old),
                new: Self::shown(new),
            })
        })
    }

    /// The variables whose values the last update's scope function took back, whether or not they then got the
    /// same again. There are none if the update started over.
    pub fn taken_back(&self) -> impl Iterator<Item = Variable<A, I>> {
        let tables = self.tables().active();
        tables.flat_map(move |(index, table)| {
            table.store.taken_back.iter().map(move |&slot| self.variable(index, slot as usize))
        })
    }

    /// The state of the algorithm's own step.
    pub fn step<S: Step<A, A::Value>>(&self) -> &S
    where
        A: Status<I, Method = ByStep<S>>,
    {
        let own: &dyn std::any::Any = &self.tables().tables[0].own;
        own.downcast_ref().expect("the method names the step")
    }
}

impl<A: Along<I, Value: Chain>, const I: usize> Column<A, I> {
    /// The input whose offer gave a variable its value: for a distance, the node before it on a shortest path.
    /// It is `None` for a seed or a start value. Among equally good inputs, it can change without the value.
    pub fn witness(&self, variable: impl Into<Variable<A, I>>) -> Option<Variable<A, I>> {
        let (table, slot, _) = self.find(A::Shape::place(variable.into()))?;
        let witness = self.tables().tables[table].store.cells.marks[slot].witness;
        (witness != NONE).then(|| self.variable(table, witness as usize))
    }

    /// The variables whose [`witness`](Self::witness) the last update changed.
    pub fn witness_changes(&self) -> impl Iterator<Item = WitnessChange<Variable<A, I>>> {
        self.tables().active().flat_map(move |(index, table)| {
            let variable = move |slot: u32| (slot != NONE).then(|| self.variable(index, slot as usize));
            table.store.witness_changes().map(move |(slot, old, new)| WitnessChange {
                variable: self.variable(index, slot),
                old: variable(old),
                new: variable(new),
            })
        })
    }

    /// The chain of witnesses from a seed to a variable, both included: for a distance, a shortest path. It takes
    /// time in proportion to its length.
    ///
    /// It is `None` for a variable that has its start value, or whose value went round a cycle and improved.
    pub fn path(&self, variable: impl Into<Variable<A, I>>) -> Option<Vec<Variable<A, I>>> {
        let variable = variable.into();
        let (table, ..) = self.find(A::Shape::place(variable)).filter(|&(.., value)| *value != A::start())?;
        let longest = self.tables().tables[table].store.cells.values.len();
        let mut path: Vec<_> =
            std::iter::successors(Some(variable), |&at| self.witness(at)).take(longest + 1).collect();
        path.reverse();
        (path.len() <= longest).then_some(path)
    }
}

/// A variable whose [witness](Column::witness) differs from before an update.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WitnessChange<K> {
    /// The variable.
    pub variable: K,
    /// Its witness before.
    pub old: Option<K>,
    /// Its witness now.
    pub new: Option<K>,
}

/// Like [`Column::get`], but panics if there is no such variable.
impl<A: Status<I>, const I: usize, K: Into<Variable<A, I>>> Index<K> for Column<A, I> {
    type Output = A::Value;

    #[inline]
    #[track_caller]
    fn index(&self, variable: K) -> &A::Value {
        let variable = variable.into();
        let Some(value) = self.get(variable) else {
            panic!("`{}` has no variable at {}", A::FIELD, A::Shape::place(variable))
        };
        value
    }
}

impl<A: Status<I>, const I: usize> Default for Column<A, I> {
    fn default() -> Self {
        const { Field::<A, I>::check() };
        Self { tables: Some(Box::new(Tables::new(Field::<A, I>::PER, A::FROM))) }
    }
}

impl<A: Status<I>, const I: usize> fmt::Debug for Column<A, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
