//! The edge list that NetworkX writes by default: `tail head {'weight': 3}`.

use fixpoint_core::Kind;

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::Document;
use crate::fields::{Dialect, Fields};
use crate::lines::{Lines, split_lines};
use crate::literal::Literal;
use crate::scanner::Scanner;
use crate::{Cause, Error};

/// Whether the first edge has a dictionary.
pub fn is_likely(lines: &Lines) -> bool {
    let mut rows = split_lines(lines.sample()).filter(|line| !is_empty(line));
    let has_dictionary = |line: &[u8]| {
        let (ends, attributes) = split(line.trim_ascii());
        attributes.ends_with(b"}") && names(ends, &mut Fields::default()).is_ok()
    };
    lines.text.about.header.is_none() && rows.next().is_some_and(has_dictionary)
}

pub fn read(lines: &mut Lines, receiver: &mut Receiver<'_>) -> Result<Weights, Error> {
    let (mut document, mut fields) = (Document::new(lines, receiver, Kind::Directed)?, Fields::default());
    let mut read = || {
        while lines.next_line()? {
            if is_empty(&lines.line) {
                continue;
            }
            let (ends, attributes) = split(lines.line.trim_ascii());
            names(ends, &mut fields)?;
            let edge = document.edge([fields.get(0), fields.get(1)], None, lines.number)?;
            if receiver.decimals.is_none() && receiver.columns.0.len() < 3 || attributes.is_empty() {
                continue;
            }
            for (key, value) in Literal::read(&mut Scanner::of(attributes))?.into_pairs().unwrap_or_default()
            {
                let text = value.text().unwrap_or(if value.is_container() { "[…]" } else { "None" }.into());
                document.weighing.set(Some(edge), &key, &text, lines.number);
            }
        }
        Ok(())
    };
    read().map_err(|cause| lines.error(cause))?;
    document.deliver(lines, receiver)
}

fn is_empty(line: &[u8]) -> bool {
    line.trim_ascii().is_empty() || Dialect::PLAIN.is_comment(line)
}

/// The names with the delimiter after them, and the dictionary.
fn split(line: &[u8]) -> (&[u8], &[u8]) {
    let opens =
        |three: &[u8]| matches!(three, [b' ' | b'\t' | b',' | b';' | b'|', b'{', b'\'' | b'"' | b'}']);
    line.split_at(line.windows(3).position(opens).map_or(line.len(), |at| at + 1))
}

/// NetworkX puts no quotes around a name, and writes a pair of coordinates as `(0, 1)`.
fn names(ends: &[u8], fields: &mut Fields) -> Result<(), Cause> {
    let delimiter = ends.last().copied().filter(|last| b"\t,;|".contains(last));
    fields.split(ends, delimiter.map_or(Dialect::PLAIN, Dialect::separated))?;
    let text = str::from_utf8(ends).map_err(|_| Cause::NotText)?.trim_end();
    match text.find(") (").filter(|_| text.starts_with('(')) {
        Some(at) => *fields = Fields::from_iter([&text[..=at], &text[at + 2..]]),
        None if fields.len() > 2 => {
            return Err(Cause::Malformed(
                "more than two names come before the attributes: write the file with a tab as its delimiter"
                    .into(),
            ));
        }
        None => {}
    }
    fields.require(1, "head").map(drop)
}
