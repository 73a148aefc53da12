//! What the command line says for one algorithm.

use std::error::Error;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ArgMatches;
use fixpoint_io::{Input, Names};

use crate::input;

/// The values of an algorithm's own [flags](crate::Flag), from which it makes its parameters.
#[derive(Debug)]
pub struct Call<'a> {
    pub(crate) matches: &'a ArgMatches,
    pub(crate) keys: Option<Names>,
}

impl<'a> Call<'a> {
    /// The value of a flag, which is named without its dashes.
    ///
    /// # Errors
    ///
    /// If it is no `T`, or the command has no such flag.
    pub fn value<T: FromStr<Err: Display>>(&self, flag: &str) -> Result<T, Box<dyn Error>> {
        let text = self.get::<String>(flag).ok_or_else(|| format!("there is no --{flag}"))?;
        Ok(text.parse().map_err(|error| format!("--{flag} cannot be {text:?}: {error}"))?)
    }

    /// Opens the file that a flag names.
    ///
    /// # Errors
    ///
    /// If it cannot be opened, or the command has no such flag.
    pub fn open(&self, flag: &str) -> Result<Input, Box<dyn Error>> {
        Ok(input::open(self.path(flag).ok_or_else(|| format!("there is no --{flag}"))?)?)
    }

    /// The name after `--source`, if it is given.
    pub fn source(&self) -> Option<&'a str> {
        self.get::<String>("source").map(String::as_str)
    }

    /// Gives names to the keys of the algorithm's field, in order, for rows to show in place of numbers.
    pub fn name_keys(&mut self, names: Names) {
        self.keys = Some(names);
    }

    pub(crate) fn path(&self, flag: &str) -> Option<&'a Path> {
        self.get::<PathBuf>(flag).map(PathBuf::as_path)
    }

    pub(crate) fn get<T: Clone + Send + Sync + 'static>(&self, flag: &str) -> Option<&'a T> {
        self.matches.try_get_one(flag).ok().flatten()
    }
}
