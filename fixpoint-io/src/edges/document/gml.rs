//! GML: keys, each with a number, a quoted text or a list of more keys in brackets.

use fixpoint_core::Kind;

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::{Document, glance, scan};
use crate::lines::Lines;
use crate::scanner::{DEPTH_LIMIT, Scanner, too_deep};
use crate::{Cause, Error};

/// Whether `graph [` comes first, or after a few keys such as `Creator`.
pub fn is_likely(lines: &Lines) -> bool {
    let mut scanner = glance(lines);
    let mut entries = std::iter::from_fn(|| Entry::read(&mut scanner).ok().flatten()).take(10);
    let first = entries.find(|entry| !matches!(entry, Entry::Value(..)));
    matches!(first, Some(Entry::Open(key)) if key == "graph")
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let mut document = Document::new(lines, receiver, Kind::Undirected)?;
    document.naming.prefers_labels = true;
    scan(lines, |scanner| {
        let mut has_graph = false;
        while let Some(entry) = Entry::read(scanner)? {
            match entry {
                Entry::Open(key) if key == "graph" && has_graph => {
                    return Err(Cause::Unsupported("a second graph in one file".into()));
                }
                Entry::Open(key) if key == "graph" => {
                    has_graph = graph(scanner, &mut document).map(|()| true)?
                }
                Entry::Open(_) => values(scanner, &mut |_, _| {})?,
                Entry::Value(..) => {}
                Entry::Close => return Err(Cause::Malformed("a bracket closes that has not opened".into())),
            }
        }
        if has_graph { Ok(()) } else { Err(Cause::Missing("key graph")) }
    })?;
    document.deliver(lines, receiver)
}

fn graph(scanner: &mut Scanner<'_>, document: &mut Document) -> Result<(), Cause> {
    loop {
        match Entry::within(scanner)? {
            Entry::Close => return Ok(()),
            Entry::Value(key, value) if key == "directed" => {
                document.kind =
                    if matches!(&*value, "0" | "false") { Kind::Undirected } else { Kind::Directed };
            }
            Entry::Value(..) => {}
            Entry::Open(key) if key == "node" => {
                let (mut id, mut names) = (None, Vec::new());
                values(scanner, &mut |key, value| match &*key {
                    "id" => id = Some(value),
                    _ => names.extend(document.naming.wants(&key).then_some((key, value))),
                })?;
                let node = document.node(id.as_deref(), "node's id")?;
                names.iter().for_each(|(key, value)| document.naming.set(node, key, value));
            }
            Entry::Open(key) if key == "edge" => {
                let (mut tail, mut head, edge, line) = (None, None, document.edges.len(), scanner.line);
                values(scanner, &mut |key, value| match &*key {
                    "source" => tail = Some(value),
                    "target" => head = Some(value),
                    _ => document.weighing.set(Some(edge), &key, &value, line),
                })?;
                document.edge([tail.as_deref(), head.as_deref()], None, line)?;
            }
            Entry::Open(_) => values(scanner, &mut |_, _| {})?,
        }
    }
}

/// Passes on the single values of a list that has been opened, up to its end.
fn values(scanner: &mut Scanner<'_>, each: &mut dyn FnMut(String, String)) -> Result<(), Cause> {
    let mut depth = 1;
    while depth > 0 {
        match Entry::within(scanner)? {
            Entry::Open(_) if depth == DEPTH_LIMIT => return Err(too_deep()),
            Entry::Open(_) => depth += 1,
            Entry::Close => depth -= 1,
            Entry::Value(key, value) if depth == 1 => each(key, value),
            Entry::Value(..) => {}
        }
    }
    Ok(())
}

enum Entry {
    Value(String, String),
    Open(String),
    Close,
}

impl Entry {
    fn within(scanner: &mut Scanner<'_>) -> Result<Self, Cause> {
        Self::read(scanner)?.ok_or_else(|| scanner.expected("]"))
    }

    fn read(scanner: &mut Scanner<'_>) -> Result<Option<Self>, Cause> {
        while scanner.eat(b'#')? {
            scanner.pass(|byte| byte != b'\n', None)?;
        }
        match scanner.peek()? {
            None => return Ok(None),
            Some(b']') => return scanner.eat(b']').map(|_| Some(Self::Close)),
            Some(first) if first.is_ascii_alphabetic() || first == b'_' => {}
            Some(_) => return Err(scanner.expected("a key")),
        }
        let is_bare = |byte: u8| !byte.is_ascii_whitespace() && !b"[]\"".contains(&byte);
        let key = scanner.word(is_bare)?;
        if scanner.eat(b'[')? {
            return Ok(Some(Self::Open(key)));
        }
        if scanner.eat(b'"')? {
            let text = scanner.word(|byte| byte != b'"')?;
            return scanner.take("quotes").map(|_| Some(Self::Value(key, unescape(text))));
        }
        let value = scanner.word(is_bare)?;
        if value.is_empty() { Err(scanner.expected("a value")) } else { Ok(Some(Self::Value(key, value))) }
    }
}

/// Resolves XML's entities, and leaves any other ampersand as it is.
fn unescape(text: String) -> String {
    if !text.contains('&') {
        return text;
    }
    let mut pieces = text.split('&');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |all, piece| {
        let resolved = piece.split_once(';').and_then(|(name, rest)| {
            Some(quick_xml::escape::unescape(&format!("&{name};")).ok()?.into_owned() + rest)
        });
        all + &resolved.unwrap_or_else(|| format!("&{piece}"))
    })
}
