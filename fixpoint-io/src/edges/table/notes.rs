//! What is noticed in the rows of a table while they are read, and said at its end.

use crate::error::excerpt;

/// Something about a row that the user should hear of.
#[derive(Clone, Copy)]
pub(super) enum Note {
    /// It lacks a cell, and was skipped.
    Skipped,
    /// It has no weight, where others do.
    Unweighed,
    /// A word such as `NA` was read as a name.
    Absent,
    Deletion,
    /// Its operation is an unknown word.
    Unknown,
    /// It was skipped as a comment, but could be an edge.
    Tagged,
    /// The same, but its first name would be one such as `#12`, or it stands above the rows.
    Doubtful,
    /// Its head starts as a comment does.
    Hashtag,
}

/// The rows of one kind.
#[derive(Clone)]
pub(super) struct Noted {
    pub count: u64,
    /// The first one's.
    pub line: u64,
    pub text: String,
}

#[derive(Default)]
pub(in crate::edges) struct Notes {
    noted: [Option<Noted>; Note::Hashtag as usize + 1],
    /// The rows that add an edge.
    pub(super) edges: u64,
}

impl Notes {
    pub(super) fn add(&mut self, note: Note, line: u64, text: &str) {
        self.noted[note as usize]
            .get_or_insert_with(|| Noted { count: 0, line, text: excerpt(text) })
            .count += 1;
    }

    pub(super) fn get(&self, note: Note) -> Option<&Noted> {
        self.noted[note as usize].as_ref()
    }

    /// Adds the notes on rows that come later, and were counted from after this line.
    pub(super) fn absorb(&mut self, later: Self, line: u64) {
        self.edges += later.edges;
        for (all, later) in self.noted.iter_mut().zip(later.noted) {
            let Some(later) = later else { continue };
            all.get_or_insert(Noted { count: 0, line: line + later.line, ..later }).count += later.count;
        }
    }
}

impl Noted {
    /// Such as `this row and 2 more are`, for the verb's forms `is` and `are`.
    pub fn subject(&self, noun: &str, one: &str, many: &str) -> String {
        match self.count {
            1 => format!("this {noun} {one}"),
            count => format!("this {noun} and {} more {many}", count - 1),
        }
    }
}
