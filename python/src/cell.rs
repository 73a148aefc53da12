//! One value that comes in, whatever held it, and what it can stand for.

use std::borrow::Cow;

use fixpoint_io::Name;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::names::{MAX_DIGITS, is_integer, spell};

/// Every whole number up to this one is exact as a float.
const EXACT: u64 = 1 << 53;

pub enum Cell<'a> {
    Missing,
    Integer(i64),
    /// The digits of a larger integer.
    Long(String),
    Float(f64),
    Text(&'a str),
    /// A date in ISO 8601.
    Date(String),
    /// A value of a type that is of no use, which is named.
    Other(String),
    /// A value that cannot be read, with the rest of a sentence that says why.
    Broken(&'static str),
}

/// Why a cell is refused, as the rest of a sentence about it.
pub enum Fault {
    Type(String),
    Value(String),
}

impl Fault {
    /// The exception, whose message begins with `subject`.
    pub fn about(self, subject: impl std::fmt::Display) -> PyErr {
        match self {
            Self::Type(fault) => PyTypeError::new_err(format!("{subject} {fault}")),
            Self::Value(fault) => PyValueError::new_err(format!("{subject} {fault}")),
        }
    }
}

/// A [`Name`] that may own its text.
pub enum Spelled<'a> {
    Number(Name<'static>),
    Text(Cow<'a, str>),
}

impl Spelled<'_> {
    #[inline]
    fn of(integer: i64) -> Self {
        let number = u64::try_from(integer).ok().and_then(Name::__of_number);
        number.map_or_else(|| Self::Text(integer.to_string().into()), Self::Number)
    }

    #[inline]
    pub fn name(&self) -> Name<'_> {
        match self {
            Self::Number(name) => *name,
            Self::Text(text) => Name::from(&**text),
        }
    }
}

impl<'a> Cell<'a> {
    pub fn of_integer(integer: i128) -> Self {
        i64::try_from(integer).map_or_else(|_| Self::Long(integer.to_string()), Self::Integer)
    }

    /// A whole float counts as an integer, since a NumPy array with weights can hold nothing else.
    #[inline]
    pub fn node(self) -> Result<Spelled<'a>, Fault> {
        match self {
            Self::Integer(integer) => Ok(Spelled::of(integer)),
            Self::Text(text) => Ok(Spelled::Text(spell(text))),
            Self::Long(digits) if is_integer(&digits) => Ok(Spelled::Text(digits.into())),
            Self::Long(_) => Err(Fault::Value(format!("has more than {MAX_DIGITS} digits"))),
            Self::Float(float) if float.fract() == 0.0 && float.abs() < EXACT as f64 => {
                Ok(Spelled::of(float as i64))
            }
            Self::Float(float) if float.fract() == 0.0 => {
                Err(Fault::Value(format!("is the float {float:e}, which may be a rounded integer")))
            }
            other => Err(other.refuse("an int or a str")),
        }
    }

    #[inline]
    pub fn weight(self) -> Result<f64, Fault> {
        let inexact = |digits| Fault::Value(format!("is {digits:.40}, which a float cannot hold exactly"));
        match self {
            // Adding zero turns -0 into 0.
            Self::Float(float) if float.is_finite() => Ok(float + 0.0),
            Self::Integer(integer) if integer as f64 as i128 == i128::from(integer) => Ok(integer as f64),
            Self::Integer(integer) => Err(inexact(integer.to_string())),
            Self::Long(digits) => digits
                .parse()
                .ok()
                .filter(|float| format!("{float:.0}") == digits)
                .ok_or_else(|| inexact(digits)),
            Self::Float(float) if float.is_infinite() => {
                Err(Fault::Value(format!("is {float}, and must be finite")))
            }
            other => Err(other.refuse("a number")),
        }
    }

    /// For a label or an operation, in which `1` and `"1"` are the same.
    pub fn word(self) -> Result<Spelled<'a>, Fault> {
        match self {
            Self::Text(text) => Ok(Spelled::Text(text.into())),
            other => other.node(),
        }
    }

    /// As a log would write it.
    pub fn time(self) -> Result<Spelled<'a>, Fault> {
        match self {
            Self::Date(text) => Ok(Spelled::Text(text.into())),
            Self::Float(float) if !float.is_nan() => Ok(Spelled::Text(format!("{float:?}").into())),
            Self::Integer(_) | Self::Long(_) | Self::Text(_) => self.word(),
            other => Err(other.refuse("a number, a date or a str")),
        }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Float(float) if float.is_nan())
    }

    #[cold]
    fn refuse(self, wanted: &str) -> Fault {
        let found = match self {
            Self::Float(float) if float.is_nan() => return Fault::Value("is missing (NaN)".into()),
            Self::Missing => return Fault::Value("is missing".into()),
            Self::Broken(fault) => return Fault::Value(fault.into()),
            Self::Integer(_) | Self::Long(_) => "an int".into(),
            Self::Float(float) => format!("the float {float:?}"),
            Self::Text(text) => format!("the str {:?}", String::from_iter(text.chars().take(60))),
            Self::Date(_) => "a date".into(),
            Self::Other(name) => format!("of type {name}"),
        };
        Fault::Type(format!("is {found}, and must be {wanted}"))
    }
}
