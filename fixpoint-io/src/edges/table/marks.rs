//! Columns that say which way an edge leads, and whether it comes or goes.

use fixpoint_core::Kind;

use crate::fields::Fields;
use crate::operation::Operation;
use crate::roles::Role;
use crate::table::Table;

/// Only so many columns are searched for operations.
const COLUMN_LIMIT: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Forward,
    Backward,
    Both,
}

/// A column that says which way each edge leads.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    pub column: usize,
    style: Style,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `Directed` and `Undirected`, as Gephi writes.
    Words,
    /// Yes or no, with what yes means.
    Flags(Way),
    Arrows,
}

impl Direction {
    pub fn find(table: &Table) -> Option<Self> {
        let roles = [
            (Role::DIRECTION, Style::Words),
            (Role::DIRECTED, Style::Flags(Way::Forward)),
            (Role::UNDIRECTED, Style::Flags(Way::Both)),
        ];
        let mut named = roles
            .into_iter()
            .filter_map(|(role, style)| Some(Self { column: role.find(&table.names)?, style }));
        let named = named.find(|it| table.is_all(it.column, |cell| it.read(cell).is_some()));
        // The first row may be a title, such as Mermaid's `graph TD`.
        let arrows = Self { column: 1, style: Style::Arrows };
        let rows = &table.rows[usize::from(table.rows.len() > 1)..];
        let has_arrow = |row: &Fields| row.len() > 2 && arrows.way(row).is_some();
        named.or((!rows.is_empty() && rows.iter().all(|row| has_arrow(&row.fields))).then_some(arrows))
    }

    /// Undirected if all the first rows are. Flags are there to differ from row to row.
    pub fn kind(self, table: &Table) -> Option<Kind> {
        let is_undirected = table.rows.iter().all(|row| self.way(&row.fields) == Some(Way::Both));
        (is_undirected && !matches!(self.style, Style::Flags(_))).then_some(Kind::Undirected)
    }

    pub fn has_arrows(self) -> bool {
        self.style == Style::Arrows
    }

    pub fn way(self, row: &Fields) -> Option<Way> {
        self.read(row.get(self.column)?)
    }

    fn read(self, cell: &str) -> Option<Way> {
        let is = |words| is_among(words, cell);
        let (forward, both) = match self.style {
            Style::Words => ("directed", "undirected"),
            Style::Flags(Way::Both) => (NO, YES),
            Style::Flags(_) => (YES, NO),
            Style::Arrows if is("<- <-- ←") => return Some(Way::Backward),
            Style::Arrows => ("-> --> => ==> -.-> → >", "-- --- <-> <--> <=> ↔"),
        };
        is(forward).then_some(Way::Forward).or_else(|| is(both).then_some(Way::Both))
    }
}

fn is_among(words: &str, cell: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(cell))
}

const YES: &str = "1 1.0 true t yes y";
const NO: &str = "0 0.0 false f no n";

/// A column whose cells may delete edges.
#[derive(Clone, Copy)]
pub(super) struct Operations {
    pub column: usize,
    pub trust: Trust,
    /// Whether it says yes to delete, and no to add.
    is_flag: bool,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Trust {
    /// Its deletions are only reported, since `-1` or `down` may as well be the sign of an edge.
    Suspected,
    /// They are applied.
    Likely,
    /// The file or the user says what it is.
    Declared,
    Given,
}

impl Operations {
    pub fn new(table: &Table, column: usize, trust: Trust) -> Self {
        Self { column, trust, is_flag: table.names.get(column).is_some_and(|name| Role::DELETED.fits(name)) }
    }

    pub fn read(self, cell: &str) -> Option<Operation> {
        match self.is_flag {
            true if is_among(YES, cell) => Some(Operation::Remove),
            true => (cell.is_empty() || is_among(NO, cell)).then_some(Operation::Insert),
            false => Operation::in_column(cell),
        }
    }

    pub fn find(table: &Table, is_log: bool) -> Option<Self> {
        let is_verb = |cell: &str| {
            cell.len() > 2 && !cell.eq_ignore_ascii_case("down") && Operation::spelled(cell).is_some()
        };
        let is_sign = |cell: &str| matches!(cell, "+" | "-");
        let judge = |column: usize| {
            let name = table.names.get(column);
            let is = |role: Role| name.is_some_and(|name| role.fits(name));
            let this = Self::new(table, column, Trust::Suspected);
            let is_known = table.is_all(column, |cell| this.read(cell).is_some());
            let has = |operation| table.column(column).any(|cell| this.read(cell) == Some(operation));
            let deletes = has(Operation::Remove);
            let is_named = is(Role::OPERATION) || is(Role::EVENT);
            let is_end = is(Role::TAIL) || is(Role::HEAD) || table.width() < 3;
            let trust = match is_known {
                _ if is_end => return None,
                _ if is(Role::called("op operation")) && (is_known || deletes || has(Operation::Insert)) => {
                    Trust::Declared
                }
                true if this.is_flag => Trust::Likely,
                true if deletes && name.is_none() && column > 1 && table.is_all(column, is_sign) => {
                    Trust::Suspected
                }
                true if table.is_all(column, is_verb)
                    && (deletes || is_named || column == 0 && table.rows.len() > 1) =>
                {
                    Trust::Likely
                }
                true if table.is_all(column, is_sign)
                    && (column == 0 && name.is_none() || is(Role::OPERATION)) =>
                {
                    Trust::Likely
                }
                true if deletes && is_log && (is_named || name.is_none() && column > 1) => Trust::Suspected,
                _ if is(Role::OPERATION) && !table.is_numeric(column) => Trust::Suspected,
                _ if is_named
                    && table
                        .column(column)
                        .any(|it| is_verb(it) && Operation::spelled(it) == Some(Operation::Remove)) =>
                {
                    Trust::Suspected
                }
                _ => return None,
            };
            Some(Self { trust, ..this })
        };
        let found: Vec<_> = (0..table.width().min(COLUMN_LIMIT)).filter_map(judge).collect();
        found.iter().find(|it| it.applies()).or(found.first()).copied()
    }

    pub fn applies(self) -> bool {
        self.trust > Trust::Suspected
    }
}
