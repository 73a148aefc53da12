//! Telling how an ambiguous file was understood.

use std::fmt;

use crate::error::write_at;

/// How something ambiguous in a file was read. It prints as `file, line 3: what was assumed`, and names the
/// option of the `fixpoint` command that settles the matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub(crate) file: String,
    pub(crate) line: Option<u64>,
    pub(crate) text: String,
}

impl fmt::Display for Assumption {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_at(formatter, &self.file, self.line, &self.text)
    }
}
