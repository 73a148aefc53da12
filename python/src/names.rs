//! How Python's nodes are spelled among the library's names, which are all text.
//!
//! An integer is its digits. A string is itself, unless it could be taken for an integer: then a mark goes before it.
//! Saved graphs hold these spellings, so they cannot change.

use std::borrow::Cow;

use fixpoint_io::Name;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString};

/// The word joiner, and how a message escapes it.
const MARK: char = '\u{2060}';
const ESCAPED_MARK: &str = r"\u{2060}";

/// The most digits that an integer may have.
pub const MAX_DIGITS: usize = 100;

/// Whether this is how Python prints an integer.
pub fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_shortest = !digits.starts_with('0') || text == "0";
    is_shortest
        && (1..=MAX_DIGITS).contains(&digits.len())
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The spelling of a string.
#[inline]
pub fn spell(text: &str) -> Cow<'_, str> {
    if is_integer(text.trim_start_matches(MARK)) { format!("{MARK}{text}").into() } else { text.into() }
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Integer(i64),
    /// The digits of an integer beyond 64 bits with a sign.
    Long(&'a str),
    Text(&'a str),
}

impl<'a> From<Name<'a>> for Node<'a> {
    #[inline]
    fn from(name: Name<'a>) -> Self {
        match name.__spelling() {
            Ok(number) => Self::Integer(number as i64),
            Err(text) if is_integer(text) => text.parse().map_or(Self::Long(text), Self::Integer),
            Err(text) => {
                let unmarked =
                    text.strip_prefix(MARK).filter(|rest| is_integer(rest.trim_start_matches(MARK)));
                Self::Text(unmarked.unwrap_or(text))
            }
        }
    }
}

impl<'py> IntoPyObject<'py> for Node<'_> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Integer(integer) => Ok(PyInt::new(py, integer).into_any()),
            Self::Long(digits) => py.get_type::<PyInt>().call1((digits,)),
            Self::Text(text) => Ok(PyString::new(py, text).into_any()),
        }
    }
}

/// A name as [`retell`] has it.
pub fn told(name: Name<'_>) -> String {
    retell(&format!("{:?}", name.to_string()))
}

/// A message of the library's, which has every name in quotes, with quotes around strings alone.
pub fn retell(mut message: &str) -> String {
    let mut retold = String::new();
    while let Some((before, rest)) = message.split_once('"') {
        let mut is_escaped = false;
        let closes = |letter| {
            let closes = letter == '"' && !is_escaped;
            is_escaped = letter == '\\' && !is_escaped;
            closes
        };
        let Some((name, after)) = rest.split_once(closes) else { break };
        let unmarked =
            name.strip_prefix(ESCAPED_MARK).filter(|rest| is_integer(rest.trim_start_matches(ESCAPED_MARK)));
        let quote = if is_integer(name) { "" } else { "\"" };
        retold.extend([before, quote, unmarked.unwrap_or(name), quote]);
        message = after;
    }
    retold + message
}
