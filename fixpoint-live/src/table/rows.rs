//! The columns and the rows of an answer.

use std::fmt;
use std::mem::discriminant;

use fixpoint_core::lattice::BitSet;
use fixpoint_core::{NodeId, Place, Work};
use fixpoint_io::{Cell, Name, Names};

use crate::error::Error;
use crate::field::{Boxed, Field, Form, Raw};
use crate::report::{Subject, Wrong};
use crate::show::{Cells, Row, Show};
use crate::weighed::{Edited, Weighed};
use crate::words::{counted, listed, place, quoted};

/// What a table reads besides the answer.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub graph: &'a dyn Weighed,
    pub names: &'a Names,
    /// The names of a field's keys.
    pub keys: Option<&'a Names>,
    /// The last batch.
    pub edited: Option<&'a dyn Edited>,
}

/// A query's answer as rows with names, and what the last batch did to them.
///
/// Rows follow the nodes' numbers. That is the order in which their names first appeared, until numbers are
/// [reused](crate::LiveGraph#memory). Nodes that stay never change places.
pub struct Table<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) subject: Box<dyn Subject<'a> + 'a>,
    /// Those in the rows, and the parents while they are not.
    pub(super) fields: Vec<Field<'a>>,
    parents: Vec<Field<'a>>,
    /// The index of the leading field, if there is any.
    pub(super) lead: usize,
}

impl<'a> Table<'a> {
    pub(crate) fn new(setting: Setting<'a>, subject: Box<dyn Subject<'a> + 'a>) -> Self {
        let mut fields = subject.fields();
        let parents = Vec::from_iter(fields.extract_if(.., |field| field.form == Form::Parents));
        let lead = fields.pop().expect("`Report::fields` lists a field besides the parents");
        let fits = |field: &Field<'_>| discriminant(&field.shape) == discriminant(&lead.shape);
        fields.retain(|field| fits(field) && field.form == Form::Cells && lead.form == Form::Cells);
        fields.push(lead);
        Self { setting, subject, lead: fields.len() - 1, fields, parents }
    }

    /// Adds the column `parent`, if the algorithm [has one](Field::parents).
    #[must_use]
    pub fn with_parents(mut self) -> Self {
        self.fields.append(&mut self.parents);
        self
    }

    /// The headers of a row's cells.
    pub fn columns(&self) -> Vec<&'static str> {
        let passes = self.fields.iter().flat_map(|field| &field.pass).flat_map(|(columns, _)| columns);
        self.change_columns().into_iter().chain(passes.copied()).collect()
    }

    /// The leading columns that [`changes`](Self::changes) and [`row`](Self::row) have: all but those that take a
    /// [pass](Field::with_pass).
    pub fn change_columns(&self) -> Vec<&'static str> {
        let keys: &[_] = match self.lead().shape {
            Place::Key(..) => &["node", "key"],
            Place::Edge(..) => &["tail", "head"],
            Place::Pair(..) => &["source", "target"],
            _ => &["node"],
        };
        let own = self.subject.wording().0;
        let keys = keys.iter().enumerate().map(|(index, key)| own.get(index).unwrap_or(key));
        keys.chain(self.fields.iter().flat_map(|field| &field.columns)).copied().collect()
    }

    /// Every row.
    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        let mut variables = self.lead().variables.all();
        if matches!(self.lead().shape, Place::Edge(..)) {
            let mut sorted = Vec::from_iter(variables);
            sorted.sort_unstable_by_key(|&(place, _)| place);
            variables = Box::new(sorted.into_iter());
        }
        if self.lead().form == Form::Members {
            return Box::new(variables.flat_map(|(place, set)| self.members(place, members(Some(set)).iter())))
                as Boxed<'_, _>;
        }
        let mut passes =
            Vec::from_iter(self.fields.iter().flat_map(|field| &field.pass).map(|(_, pass)| pass()));
        Box::new(variables.filter_map(move |(place, value)| {
            let own = |index: usize| {
                if index == self.lead { Some(value) } else { self.fields[index].variables.get(place) }
            };
            let mut cells = self.cells(place, &own)?;
            passes.iter_mut().flat_map(Iterator::next).flatten().for_each(|number| number.show(&mut cells));
            Some(cells.row)
        }))
    }

    /// How many rows there are, which takes a pass over the variables.
    pub fn row_count(&self) -> usize {
        let rows = |(_, value): (_, Raw<'_>)| match self.lead().form {
            Form::Members => members(Some(value)).len(),
            Form::Holds => usize::from(value.get() == Some(&true)),
            Form::Cells | Form::Parents => 1,
        };
        self.lead().variables.all().map(rows).sum()
    }

    /// A node's row in constant time, where each node has one.
    pub fn row<'n>(&self, node: impl Into<Name<'n>>) -> Option<Row<'a>> {
        let place = Place::Node(self.setting.names.find(node).filter(|_| self.lead().form != Form::Members)?);
        self.row_at(place)
    }

    /// Where rows begin with two names: the one with these.
    #[doc(hidden)]
    pub fn __row_of(&self, first: NodeId, second: Name<'_>) -> Option<Row<'a>> {
        let second = self.seconds()?.find(second)?;
        if self.lead().form != Form::Members {
            return self.row_at(self.pair(first, second)?);
        }
        let member = Some(second.index()).filter(|&member| self.set_at(first).contains(member));
        self.members(Place::Node(first), member.into_iter()).next()
    }

    /// Where rows begin with two names: all that begin with this node's. It takes a pass over the second names.
    #[doc(hidden)]
    pub fn __rows_from(&self, first: NodeId) -> Vec<Row<'a>> {
        if self.lead().form == Form::Members {
            return self.members(Place::Node(first), self.set_at(first).iter()).collect();
        }
        let seconds = (0..self.seconds().map_or(0, Names::len) as u32).map(NodeId);
        seconds.filter_map(|second| self.row_at(self.pair(first, second)?)).collect()
    }

    fn seconds(&self) -> Option<&'a Names> {
        if matches!(self.lead().shape, Place::Key(..)) { self.setting.keys } else { Some(self.setting.names) }
    }

    fn pair(&self, first: NodeId, second: NodeId) -> Option<Place> {
        match self.lead().shape {
            Place::Key(..) => Some(Place::Key(first, second.index())),
            Place::Edge(..) => Some(Place::Edge(first, second)),
            Place::Pair(..) => Some(Place::Pair(first, second)),
            _ => None,
        }
    }

    fn set_at(&self, node: NodeId) -> &'a BitSet {
        members(self.lead().variables.get(Place::Node(node)))
    }

    fn row_at(&self, place: Place) -> Option<Row<'a>> {
        Some(self.cells(place, &|index| self.fields[index].variables.get(place))?.row)
    }

    /// What the last run or batch cost this query.
    pub fn work(&self) -> Work {
        self.subject.work()
    }

    /// [Checks](crate::Report::verify) the answer, which reads the whole graph.
    ///
    /// # Errors
    ///
    /// With the first variable that is wrong.
    pub fn verify(&self) -> Result<(), Error> {
        self.subject.verify().map_err(|Wrong { place: at, fault }| {
            Error::new(None, at.map(|at| place(self.setting.names, at) + " ").unwrap_or_default() + &fault)
        })
    }

    #[doc(hidden)]
    pub fn __names(&self) -> &'a Names {
        self.setting.names
    }

    pub(super) fn lead(&self) -> &Field<'a> {
        &self.fields[self.lead]
    }

    /// A variable's row, given the value of each field by its index, unless it has none.
    #[inline]
    pub(super) fn cells(&self, place: Place, value: &dyn Fn(usize) -> Option<Raw<'a>>) -> Option<Cells<'a>> {
        let mut cells = Cells::new(self.setting.names);
        self.fill(&mut cells, place, value).then_some(cells)
    }

    /// Replaces `cells` with that row, and says whether there is one.
    #[inline(always)]
    pub(super) fn fill(
        &self,
        cells: &mut Cells<'a>,
        place: Place,
        value: impl Fn(usize) -> Option<Raw<'a>>,
    ) -> bool {
        let Some(lead) = value(self.lead) else { return false };
        cells.resize(0);
        self.show_keys(place, cells);
        if self.lead().form == Form::Holds {
            return lead.get() == Some(&true);
        }
        for (index, field) in self.fields.iter().enumerate() {
            field.show(if index == self.lead { Some(lead) } else { value(index) }, cells);
        }
        true
    }

    pub(super) fn members(
        &self,
        place: Place,
        members: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = Row<'a>> {
        members.map(move |member| {
            let mut cells = Cells::new(self.setting.names);
            self.show_keys(place, &mut cells);
            NodeId(member as u32).show(&mut cells);
            cells.row
        })
    }

    #[inline]
    fn show_keys(&self, place: Place, cells: &mut Cells<'a>) {
        match place {
            Place::Edge(first, second) | Place::Pair(first, second) => {
                [first, second].iter().for_each(|node| node.show(cells));
            }
            Place::Key(node, key) => {
                node.show(cells);
                cells.push(self.key_name(key).map_or(Cell::Integer(key as i64), Cell::Text));
            }
            _ => crate::report::node_of(place).show(cells),
        }
    }

    fn key_name(&self, key: usize) -> Option<Name<'a>> {
        self.setting.keys.filter(|keys| key < keys.len()).map(|keys| keys.name(NodeId(key as u32)))
    }

    pub(super) fn key_words(&self, key: usize) -> String {
        self.key_name(key).map_or_else(|| format!("key {key}"), |name| format!("{:?}", name.to_string()))
    }

    /// What tells a variable from the others at its node, such as `as "A"`.
    pub(super) fn distinction(&self, place: Place) -> Option<String> {
        match place {
            Place::Key(_, key) => Some(format!("as {}", self.key_words(key))),
            Place::Edge(first, _) | Place::Pair(first, _) => {
                Some(format!("from {}", quoted(self.setting.names, first)))
            }
            _ => None,
        }
    }

    /// A value of the leading field in a word or a few.
    pub(super) fn words(&self, value: Raw<'_>) -> String {
        let (lead, names, mut own) = (self.lead(), self.setting.names, None);
        match lead.form {
            Form::Holds => if value.get() == Some(&true) { "yes" } else { "no" }.into(),
            Form::Members => {
                let (set, name) = (members(Some(value)), |member| quoted(names, NodeId(member as u32)));
                format!("{}, {}", counted(set.len(), "node"), listed(set.iter(), name))
            }
            Form::Cells | Form::Parents => {
                lead.variables.shown(value, &mut |shown| own = shown.words());
                own.unwrap_or_else(|| {
                    let mut cells = Cells::new(names);
                    lead.show(Some(value), &mut cells);
                    Vec::from_iter(cells.row.words()).join(", ")
                })
            }
        }
    }
}

/// The set that a value is, or else the empty one.
pub(super) fn members(value: Option<Raw<'_>>) -> &BitSet {
    static EMPTY: BitSet = BitSet::new();
    value.and_then(Raw::get).unwrap_or(&EMPTY)
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Table").field(&self.columns()).finish()
    }
}
