//! Why a file was refused.

use std::borrow::Cow;
use std::{fmt, io};

/// What is wrong with a file, and where. It prints as `file, line 3: cause`.
#[derive(Debug)]
pub struct Error {
    file: String,
    line: Option<u64>,
    cause: Cause,
    /// What the user can do, where the cause does not say so.
    advice: Option<Box<str>>,
}

impl Error {
    /// An error at a line of a file, or in the file as a whole.
    pub fn new(file: impl Into<String>, line: Option<u64>, cause: impl Into<Cause>) -> Self {
        Self { file: file.into(), line, cause: cause.into(), advice: None }
    }

    pub(crate) fn advising(self, advice: Option<String>) -> Self {
        Self { advice: self.advice.or(advice.map(Into::into)), ..self }
    }

    /// The [name](crate::Input::name) of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, unless the whole file is at fault.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_at(formatter, &self.file, self.line, &self.cause)?;
        self.advice.iter().try_for_each(|advice| write!(formatter, "; {advice}"))
    }
}

/// Writes a message behind its place.
pub(crate) fn write_at(
    out: &mut fmt::Formatter<'_>,
    file: &str,
    line: Option<u64>,
    message: impl fmt::Display,
) -> fmt::Result {
    let file = printable(file);
    match line {
        Some(line) => write!(out, "{file}, line {line}: {message}"),
        None => write!(out, "{file}: {message}"),
    }
}

impl std::error::Error for Error {}

/// What is wrong with a file. Text quoted from the file is cut short if it is long.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It cannot be opened, read, decompressed or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A line is longer than this many bytes.
    #[error("the line is longer than the limit of {0} bytes")]
    LineTooLong(usize),
    /// A line is not text, or not in the encoding of the lines before it.
    #[error("the line is not UTF-8 text, or not encoded like the rest; --encoding names a code page")]
    NotText,
    /// A line has a zero byte.
    #[error("the line has a NUL character, so the file is damaged or is not text")]
    Nul,
    /// This is known, but is not read.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// The file breaks a rule of its format, in these words.
    #[error("{0}")]
    Malformed(String),
    /// A row has more fields than the header.
    #[error(
        "the row has {found} fields, but the header has {named}; put a field with a separator in double quotes"
    )]
    #[non_exhaustive]
    TooManyFields {
        /// The row's.
        found: usize,
        /// The header's.
        named: usize,
    },
    /// A node's number is outside the declared range.
    #[error("there is no node {number}: the file numbers its nodes from 1 to {nodes}")]
    #[non_exhaustive]
    NoSuchNode {
        /// The number.
        number: u64,
        /// The declared number of nodes.
        nodes: u64,
    },
    /// The file ends before it has all that it declares.
    #[error("the file declares {declared} {what}, but has only {found}")]
    #[non_exhaustive]
    Shortfall {
        /// What is counted.
        what: &'static str,
        /// How many there should be.
        declared: u64,
        /// How many there are.
        found: u64,
    },
    /// The file has more than it declares.
    #[error("the file has more {what} than the {declared} that it declares")]
    #[non_exhaustive]
    Surplus {
        /// What is counted.
        what: &'static str,
        /// How many there should be.
        declared: u64,
    },
    /// A declared size is past its limit.
    #[error("the file declares {declared} {what}, and the limit for it is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// How many are declared.
        declared: u64,
        /// How many may be.
        limit: u64,
    },
    /// This weight has a mark that may set off decimals or thousands.
    #[error(
        "the weight {0:?} may have decimals or thousands: leave out a thousands separator, or end decimals with one more 0"
    )]
    Ambiguous(String),
    /// A field opens with a quote and does not close with one.
    #[error("a field that opens with a double quote must close with one (write \"\" for a quote inside it)")]
    Quote,
    /// A line lacks this field, or it is empty.
    #[error("the {0} is missing")]
    Missing(&'static str),
    /// This weight is no number, or is NaN or infinite.
    #[error("the weight {0:?} is not a finite number")]
    NotFinite(String),
    /// This weight is a whole number that would be rounded.
    #[error(
        "the weight {0} is a whole number that a 64-bit float cannot hold exactly; --round-weights rounds it"
    )]
    Inexact(String),
    /// The header lacks a column that was asked for by this name, or has it twice.
    #[error("the header must name the column {0:?} once")]
    Header(String),
    /// The columns that were asked for make no sense, for this reason.
    #[error("{0}")]
    Columns(&'static str),
    /// A line of updates starts with this word.
    #[error("unknown update {0:?}: a line starts with +, -, label or commit, and then a space")]
    UnknownUpdate(String),
    /// A checkpoint cannot be saved or restored.
    #[cfg(feature = "checkpoint")]
    #[error(transparent)]
    Checkpoint(#[from] crate::checkpoint::Fault),
    /// There are more names than node numbers.
    #[error("there are more than {} nodes", u32::MAX - 1)]
    TooManyNames,
    /// The line is well formed, but whoever received it refused it, in these words.
    #[error("{0}")]
    Refused(String),
}

/// The start of `text`, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    text.char_indices().nth(60).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The reason that a parser gives, which may quote the file, made fit for a message.
pub(crate) fn quoted_reason(reason: impl fmt::Display) -> String {
    reason.to_string().chars().filter(|letter| !letter.is_control()).take(300).collect()
}

/// `text` with its control characters escaped, so that a terminal shows them and does not obey them.
#[doc(hidden)]
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let escape =
        |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(escape).collect()
}
