//! One of an answer's fields without its types, so that all that is done with it is compiled once.

use std::any::Any;
use std::fmt;

use fixpoint_core::lattice::{BitSet, Chain};
use fixpoint_core::model::{Along, Count, Links, PerNode, Shape, Status};
use fixpoint_core::{Answer, Column, Error, Fixpoint, NodeId, Place};
use smallvec::SmallVec;

use crate::show::{Cells, Show};

/// A variable's value: one of the field's own type, or a witness.
#[derive(Clone, Copy)]
pub(crate) enum Raw<'a> {
    Value(&'a dyn Any),
    Witness(Option<NodeId>),
}

pub(crate) type Boxed<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// The variables of a field. Witnesses never lead a table, and so do without the methods that have a default.
pub(crate) trait Variables<'a> {
    fn get(&self, place: Place) -> Option<Raw<'a>>;

    /// Those that the last batch changed, with their old values.
    fn changes(&self) -> Boxed<'a, (Place, Option<Raw<'a>>)>;

    /// Calls `read` with what stands for a value in rows.
    fn shown(&self, value: Raw<'_>, read: &mut dyn FnMut(&dyn Show));

    fn all(&self) -> Boxed<'a, (Place, Raw<'a>)> {
        Box::new(std::iter::empty())
    }

    fn taken_back(&self) -> Vec<Place> {
        Vec::new()
    }

    fn is_start(&self, _value: Raw<'_>) -> bool {
        false
    }

    fn anchors(&self, _place: Place) -> Result<Vec<Place>, Error> {
        Ok(Vec::new())
    }
}

/// How a field appears in rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Cells,
    /// A row for each node in the set.
    Members,
    /// A row without further cells, where the value is true.
    Holds,
    /// A cell that is shown only on request.
    Parents,
}

/// Further columns, and what gives their cells for each row in turn.
type Pass<'a> = (Vec<&'static str>, Box<dyn Fn() -> Boxed<'a, SmallVec<[usize; 2]>> + 'a>);

/// Some columns of a [`Table`](crate::Table), from one of an answer's fields. [`Report::fields`](crate::Report::fields)
/// lists them.
pub struct Field<'a> {
    pub(crate) name: &'static str,
    pub(crate) columns: Vec<&'static str>,
    pub(crate) form: Form,
    pub(crate) pass: Option<Pass<'a>>,
    /// Some place of its shape.
    pub(crate) shape: Place,
    pub(crate) from: Links,
    pub(crate) variables: Box<dyn Variables<'a> + 'a>,
}

impl<'a> Field<'a> {
    /// A field whose values show themselves: `Field::new(answer, |fields| &fields.core)`.
    pub fn new<A: Status<I, Value: Show>, const I: usize>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
    ) -> Self {
        Self::of(answer, field, <A::Value as Show>::columns(), |value, read| read(value))
    }

    /// A field whose values are shown as something else, such as the largest integer as infinity.
    pub fn mapped<A: Status<I>, const I: usize, S: Show>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
        map: impl Fn(&A::Value) -> S + 'a,
    ) -> Self {
        Self::of(answer, field, S::columns(), move |value, read| read(&map(value)))
    }

    /// A field of sets of nodes, with a row for each member, which stands under `column`. It is its table's only field.
    pub fn members<A: Status<I, Value = BitSet>, const I: usize>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
        column: &'static str,
    ) -> Self {
        Self { form: Form::Members, columns: vec![column], ..Self::new(answer, field) }
    }

    /// A field that has no column, but says which variables have a row. It is its table's only field.
    pub fn holding<A: Status<I, Value = bool>, const I: usize>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
    ) -> Self {
        Self { form: Form::Holds, columns: Vec::new(), ..Self::new(answer, field) }
    }

    /// The column `parent`, with each node's [witness](Column::witness). A table has it
    /// [on request](crate::Table::with_parents).
    pub fn parents<A: Along<I, Value: Chain, Shape = PerNode>, const I: usize>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
    ) -> Self {
        let variables = Box::new(Witnesses(field(answer.fields())));
        Self {
            name: "parent",
            columns: vec!["parent"],
            form: Form::Parents,
            shape: shape::<A::Shape>(),
            from: A::FROM,
            variables,
            pass: None,
        }
    }

    /// Adds columns of numbers that take a pass over all variables: `pass` gives those of each row in turn. Only
    /// [`Table::rows`](crate::Table::rows) has them, after all others.
    #[must_use]
    pub fn with_pass<Rows: Iterator<Item = [usize; N]> + 'a, const N: usize>(
        self,
        columns: [&'static str; N],
        pass: impl Fn() -> Rows + 'a,
    ) -> Self {
        Self {
            pass: Some((columns.into(), Box::new(move || Box::new(pass().map(SmallVec::from_iter))))),
            ..self
        }
    }

    fn of<A: Status<I>, const I: usize>(
        answer: Answer<'a, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
        columns: &[&'static str],
        show: impl Fn(&A::Value, &mut dyn FnMut(&dyn Show)) + 'a,
    ) -> Self {
        let columns = if columns.is_empty() { vec![A::FIELD] } else { columns.to_vec() };
        let variables = Box::new(Values { answer, column: field(answer.fields()), show });
        Self {
            name: A::FIELD,
            columns,
            form: Form::Cells,
            shape: shape::<A::Shape>(),
            from: A::FROM,
            variables,
            pass: None,
        }
    }

    /// Adds exactly one cell for each column.
    #[inline]
    pub(crate) fn show(&self, value: Option<Raw<'_>>, cells: &mut Cells<'_>) {
        let len = cells.row.cells().len() + self.columns.len();
        value.into_iter().for_each(|value| self.variables.shown(value, &mut |shown| shown.show(cells)));
        cells.resize(len);
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Field").field(&self.columns).finish()
    }
}

fn shape<S: Shape>() -> Place {
    let node = NodeId(0);
    let places = [Place::Key(node, 0), Place::Edge(node, node), Place::Pair(node, node)];
    places.into_iter().find(|&place| S::variable(place).is_some()).unwrap_or(Place::Node(node))
}

struct Values<'a, A: Status<I>, const I: usize, F> {
    answer: Answer<'a, A>,
    column: &'a Column<A, I>,
    show: F,
}

impl<'a> Raw<'a> {
    pub fn get<V: 'static>(self) -> Option<&'a V> {
        if let Self::Value(value) = self { value.downcast_ref() } else { None }
    }
}

impl<'a, A: Status<I>, const I: usize, F> Variables<'a> for Values<'a, A, I, F>
where
    F: Fn(&A::Value, &mut dyn FnMut(&dyn Show)),
{
    fn all(&self) -> Boxed<'a, (Place, Raw<'a>)> {
        Box::new(self.column.iter().map(|(variable, value)| (A::Shape::place(variable), Raw::Value(value))))
    }

    fn get(&self, place: Place) -> Option<Raw<'a>> {
        Some(Raw::Value(self.column.get(A::Shape::variable(place)?)?))
    }

    fn changes(&self) -> Boxed<'a, (Place, Option<Raw<'a>>)> {
        let changes = self.column.changes();
        Box::new(
            changes.map(|change| (A::Shape::place(change.variable), change.old.map(|old| Raw::Value(old)))),
        )
    }

    fn taken_back(&self) -> Vec<Place> {
        self.column.taken_back().map(A::Shape::place).collect()
    }

    fn is_start(&self, value: Raw<'_>) -> bool {
        value.get() == Some(&A::start())
    }

    fn anchors(&self, place: Place) -> Result<Vec<Place>, Error> {
        let Some(variable) = A::Shape::variable(place) else { return Ok(Vec::new()) };
        Ok(self.answer.why::<I>(A::column, variable)?.into_iter().map(A::Shape::place).collect())
    }

    fn shown(&self, value: Raw<'_>, read: &mut dyn FnMut(&dyn Show)) {
        value.get().into_iter().for_each(|value| (self.show)(value, read));
    }
}

struct Witnesses<'a, A: Status<I>, const I: usize>(&'a Column<A, I>);

impl<'a, A: Along<I, Value: Chain, Shape = PerNode>, const I: usize> Variables<'a> for Witnesses<'a, A, I> {
    fn get(&self, place: Place) -> Option<Raw<'a>> {
        Some(Raw::Witness(self.0.witness(PerNode::variable(place)?)))
    }

    fn changes(&self) -> Boxed<'a, (Place, Option<Raw<'a>>)> {
        Box::new(
            self.0
                .witness_changes()
                .map(|change| (Place::Node(change.variable), Some(Raw::Witness(change.old)))),
        )
    }

    fn shown(&self, value: Raw<'_>, read: &mut dyn FnMut(&dyn Show)) {
        if let Raw::Witness(node) = value {
            read(&node);
        }
    }
}

/// Holds for an algorithm's [`Count`] when the values of all its fields can [`Show`] themselves.
#[diagnostic::on_unimplemented(
    message = "the answer of `{A}` cannot stand in rows",
    note = "implement `fixpoint_live::Show` for the type of each field"
)]
pub trait Fields<A: Fixpoint>: sealed::Sealed<A> {}

pub(crate) mod sealed {
    pub trait Sealed<A: super::Fixpoint> {
        fn all(answer: super::Answer<'_, A>) -> Vec<super::Field<'_>>;
    }
}

macro_rules! fields {
    ($($count:literal: $($index:literal)*;)*) => {$(
        impl<A: Fixpoint> Fields<A> for Count<$count> where Self: sealed::Sealed<A> {}

        impl<A: $(Status<$index, Value: Show> +)*> sealed::Sealed<A> for Count<$count> {
            fn all(answer: Answer<'_, A>) -> Vec<Field<'_>> {
                vec![$(Field::new(answer, <A as Status<$index>>::column)),*]
            }
        }
    )*};
}

fields!(1: 0; 2: 0 1; 3: 0 1 2; 4: 0 1 2 3; 5: 0 1 2 3 4; 6: 0 1 2 3 4 5; 7: 0 1 2 3 4 5 6; 8: 0 1 2 3 4 5 6 7;);
