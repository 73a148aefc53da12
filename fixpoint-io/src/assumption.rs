//! Telling how an ambiguous file was understood.
//!
//! Whatever a reader drops or guesses, and could change the graph, is a [`Doubt`]. It is a value until the reading that it
//! belongs to has been chosen, and is then told through the file's [`Voice`].

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::write_at;

/// How something ambiguous in a file was read. It prints as `file, line 3: what was assumed`, and names the
/// option of the `fixpoint` command that settles the matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    file: String,
    doubt: Doubt,
}

impl fmt::Display for Assumption {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_at(formatter, &self.file, self.doubt.line, &self.doubt)
    }
}

/// A choice that a reader has made, and how to get the others.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub line: Option<u64>,
    pub text: String,
    /// Options or a change to the file, each with its effect.
    pub remedies: Vec<(String, String)>,
    /// What stands in for them in a file that the graph's options do not reach.
    elsewhere: Option<&'static str>,
}

impl Doubt {
    /// Line 0 is that of a header which is on no line.
    pub fn new(line: impl Into<Option<u64>>, text: impl Into<String>) -> Self {
        Self {
            line: line.into().filter(|&line| line > 0),
            text: text.into(),
            remedies: Vec::new(),
            elsewhere: None,
        }
    }

    /// Adds another reading, as in `or("--header yes", "reads it as a header")`.
    pub fn or(mut self, remedy: impl Into<String>, effect: impl Into<String>) -> Self {
        self.remedies.push((remedy.into(), effect.into()));
        self
    }

    /// Gives the advice for a file that is no graph.
    pub fn elsewhere(self, advice: &'static str) -> Self {
        Self { elsewhere: Some(advice), ..self }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)?;
        self.remedies.iter().try_for_each(|(remedy, effect)| write!(formatter, "; {remedy} {effect}"))
    }
}

/// `text` as one word for a shell.
pub(crate) fn word(text: &str) -> String {
    let text = crate::printable(text);
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "_-.,:/%".contains(letter));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// Tells a file's doubts to its listener, and remembers them.
#[derive(Clone)]
pub(crate) struct Voice {
    pub file: String,
    /// Whether the file is the one that options such as `--header` are for.
    pub is_graph: bool,
    hearer: Arc<Mutex<Hearer>>,
}

struct Hearer {
    listener: Box<dyn Fn(Assumption) + Send>,
    findings: Findings,
}

/// What has been found out about a file.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub preview: Option<Preview>,
    pub doubts: Vec<Doubt>,
    /// Whether the file's columns have types, and that of its nodes is string.
    pub has_strings: bool,
}

/// The start of a table.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Preview {
    /// What each column is read as.
    pub roles: Vec<&'static str>,
    pub header: Option<Vec<String>>,
    /// Each after its line.
    pub rows: Vec<(u64, Vec<String>)>,
}

impl Voice {
    pub fn new(file: String, listener: Box<dyn Fn(Assumption) + Send>) -> Self {
        Self {
            file,
            is_graph: false,
            hearer: Arc::new(Mutex::new(Hearer { listener, findings: Findings::default() })),
        }
    }

    pub fn tell(&self, mut doubt: Doubt) {
        if let Some(advice) = doubt.elsewhere.filter(|_| !self.is_graph) {
            doubt = Doubt::new(doubt.line, format!("{}; {advice}", doubt.text));
        }
        let mut hearer = self.hearer();
        (hearer.listener)(Assumption { file: self.file.clone(), doubt: doubt.clone() });
        hearer.findings.doubts.push(doubt);
    }

    pub fn show(&self, preview: Preview) {
        self.hearer().findings.preview = Some(preview);
    }

    #[cfg(feature = "columnar")]
    pub fn found_strings(&self) {
        self.hearer().findings.has_strings = true;
    }

    pub fn findings(&self) -> Findings {
        self.hearer().findings.clone()
    }

    fn hearer(&self) -> MutexGuard<'_, Hearer> {
        self.hearer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
