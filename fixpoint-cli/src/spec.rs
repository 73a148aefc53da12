//! An algorithm's own options, and its words in `--help`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, value_parser};

use crate::limits::parse_size;

/// An option of one algorithm, which takes a value. It must be given, unless it has a default.
#[derive(Clone, Debug)]
#[must_use]
pub struct Flag {
    pub(crate) name: &'static str,
    pub(crate) is_file: bool,
    arg: Arg,
}

impl Flag {
    /// `--name VALUE`, for [`Call::value`](crate::Call::value). `value` is what `--help` calls that.
    pub fn new(name: &'static str, value: &'static str, help: &'static str) -> Self {
        Self { name, is_file: false, arg: option(name, value, help).required(true) }
    }

    /// `--name FILE`, for [`Call::open`](crate::Call::open).
    pub fn file(name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            is_file: true,
            arg: option(name, "FILE", help).required(true).value_parser(value_parser!(PathBuf)),
        }
    }

    /// Sets the value that it has unless it is given.
    pub fn default(self, value: &'static str) -> Self {
        Self { arg: self.arg.required(false).default_value(value), ..self }
    }

    /// Makes a value that `check` refuses a wrong call, which is found before any file is read.
    pub fn check(self, check: fn(&str) -> Result<(), String>) -> Self {
        Self { arg: self.arg.value_parser(move |text: &str| check(text).map(|()| text.to_owned())), ..self }
    }
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).allow_negative_numbers(true)
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

/// All that the command knows of an algorithm besides its types.
#[derive(Default)]
pub struct Spec {
    /// What the command line and checkpoints call it: a word, or another one's name and then a switch.
    pub name: &'static str,
    pub about: &'static str,
    pub example: &'static str,
    pub flags: Vec<Flag>,
    /// The help of `--source`, and whether it is required.
    pub source: Option<(&'static str, bool)>,
    pub parents: bool,
    pub pairs: bool,
    pub memory_limit: bool,
    pub needs_labels: bool,
    pub heaviest: bool,
    pub acyclic: bool,
}

impl Spec {
    pub fn arguments(&self) -> Vec<Arg> {
        let source =
            self.source.map(|(help, is_required)| option("source", "NODE", help).required(is_required));
        let parents = switch("parents", "Add a column with the node before each one on a best path");
        let limit = "Refuse a graph whose table would be larger than this, such as 500M or 8G [default: 4G]";
        let others = [
            (self.parents, parents),
            (self.memory_limit, option("memory-limit", "SIZE", limit).value_parser(parse_size)),
            (
                self.pairs,
                option("from", "NODE", "Let --why explain only the value from this node").requires("why"),
            ),
        ];
        let others = others.into_iter().filter_map(|(is_wanted, arg)| is_wanted.then_some(arg));
        source.into_iter().chain(self.flags.iter().map(|flag| flag.arg.clone())).chain(others).collect()
    }
}
