//! A table that has come in, with each column checked for its role.

use fixpoint_io::{Key, Name, Texts};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::cell::Cell;
use crate::interrupt::Pace;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Source,
    Target,
    Node,
    Label,
    Time,
    Op,
    Weight,
    Ignored,
}

impl Role {
    const WORDS: [(Self, &str); 8] = [
        (Self::Source, "source"),
        (Self::Target, "target"),
        (Self::Node, "node"),
        (Self::Label, "label"),
        (Self::Time, "time"),
        (Self::Op, "op"),
        (Self::Weight, "weight"),
        (Self::Ignored, "data"),
    ];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].1
    }
}

impl<'a> FromPyObject<'a, '_> for Role {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, '_, PyAny>) -> PyResult<Self> {
        let word: &str = object.extract()?;
        let role = Self::WORDS.into_iter().find(|&(_, known)| known == word);
        role.map(|(role, _)| role).ok_or_else(|| PyValueError::new_err(format!("{word:?} is no role")))
    }
}

/// A table that has been read and checked.
#[pyclass(frozen, module = "fixpoint._native")]
#[derive(Default)]
pub struct Frame {
    /// What errors call it.
    pub title: String,
    /// By role, up to the weights. A label may be missing, so those have a list of their own.
    keys: [Vec<Key>; Role::Weight as usize],
    labels: Vec<Option<Key>>,
    weights: Vec<f64>,
    texts: Texts,
}

impl Frame {
    pub fn new(title: String) -> Self {
        Self { title, ..Self::default() }
    }

    /// Adds the next cell of a column.
    #[inline(always)]
    pub fn push(&mut self, role: Role, cell: Cell<'_>) -> PyResult<()> {
        // The commonest cells need no more than this.
        match (role, &cell) {
            (Role::Source | Role::Target | Role::Node, &Cell::Integer(integer))
                if let Some(name) = Name::__of_number(integer as u64) =>
            {
                self.keys[role as usize].push(self.texts.push(name));
            }
            (Role::Weight, &Cell::Integer(integer)) if let Ok(small) = i32::try_from(integer) => {
                self.weights.push(small.into());
            }
            (Role::Weight, &Cell::Float(float)) if float.is_normal() => self.weights.push(float),
            _ => return self.push_any(role, cell),
        }
        Ok(())
    }

    /// Adds more cells, without the interpreter's lock.
    #[inline]
    pub fn extend<'a>(&mut self, role: Role, mut cells: impl Iterator<Item = Cell<'a>>) -> PyResult<()> {
        let mut pace = Pace::default();
        cells.try_for_each(|cell| {
            pace.detached()?;
            self.push(role, cell)
        })
    }

    /// Makes room for so many more cells in a column. A view of a few bytes can stand for more than there is.
    pub fn reserve(&mut self, role: Role, cells: usize) -> PyResult<()> {
        let outcome = match role {
            Role::Weight => self.weights.try_reserve(cells),
            Role::Label => self.labels.try_reserve(cells),
            Role::Ignored => Ok(()),
            _ => self.keys[role as usize].try_reserve(cells),
        };
        outcome
            .map_err(|_| PyMemoryError::new_err(format!("{}: there is no room for {cells} rows", self.title)))
    }

    #[inline(never)]
    fn push_any(&mut self, role: Role, cell: Cell<'_>) -> PyResult<()> {
        let spelled = match role {
            Role::Source | Role::Target | Role::Node => cell.node(),
            Role::Time => cell.time(),
            Role::Op => cell.word(),
            Role::Label => {
                let label = (!cell.is_missing()).then(|| cell.word()).transpose();
                let label = label.map_err(|fault| fault.about(self.subject(role)))?;
                self.labels.push(label.map(|label| self.texts.push(label.name())));
                return Ok(());
            }
            // A row that deletes its edge needs no weight. The log refuses any other that lacks one.
            Role::Weight if cell.is_missing() && self.count(Role::Op) > 0 => {
                self.weights.push(f64::NAN);
                return Ok(());
            }
            Role::Weight => {
                self.weights.push(cell.weight().map_err(|fault| fault.about(self.subject(role)))?);
                return Ok(());
            }
            Role::Ignored => return Ok(()),
        };
        let spelled = spelled.map_err(|fault| fault.about(self.subject(role)))?;
        self.keys[role as usize].push(self.texts.push(spelled.name()));
        Ok(())
    }

    /// The cell that is being added, in words.
    #[cold]
    fn subject(&self, role: Role) -> String {
        format!("{}, row {}: the {}", self.title, self.count(role), role.word())
    }

    /// How many cells a column has.
    pub fn count(&self, role: Role) -> usize {
        match role {
            Role::Label => self.labels.len(),
            Role::Weight => self.weights.len(),
            Role::Ignored => 0,
            _ => self.keys[role as usize].len(),
        }
    }

    /// Each row's source, target and weight, which is 1 without a column.
    pub fn edges(&self) -> impl Iterator<Item = (Name<'_>, Name<'_>, f64)> {
        let weights = self.weights.iter().copied().chain(std::iter::repeat(1.0));
        let ends = self.column(Role::Source).zip(self.column(Role::Target));
        ends.zip(weights).map(|((tail, head), weight)| (tail, head, weight))
    }

    /// Each row's node and label.
    pub fn nodes(&self) -> impl Iterator<Item = (Name<'_>, Option<Name<'_>>)> {
        let labels = self.labels.iter().map(|label| label.map(|key| self.texts.get(key)));
        self.column(Role::Node).zip(labels.chain(std::iter::repeat(None)))
    }

    /// A column of nodes, times or operations.
    pub fn column(&self, role: Role) -> impl Iterator<Item = Name<'_>> {
        self.keys[role as usize].iter().map(|&key| self.texts.get(key))
    }
}
