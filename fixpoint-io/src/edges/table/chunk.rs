//! Parsing a run of an edge list's lines, without knowing the lines or names before it.

use super::layout::{Entry, Lack, Layout};
use super::notes::Notes;
use crate::Cause;
use crate::fields::Fields;
use crate::names::{Key, MAX_DIGITS, Texts};
use crate::weight::{self, Decimals};

/// An edge whose ends have no numbers yet.
pub(super) struct Parsed {
    pub tail: Key,
    pub head: Key,
    pub weight: f64,
    /// The number of lines before it in its chunk.
    pub line: u32,
    /// Whether it is no edge, but stands for the node that is both its ends.
    pub is_node: bool,
}

impl Parsed {
    #[inline]
    pub fn edge(tail: Key, head: Key, weight: f64, line: u32) -> Self {
        Self { tail, head, weight, line, is_node: false }
    }
}

/// Whole lines of text and, once parsed, their edges.
#[derive(Default)]
pub(super) struct Chunk {
    pub text: Vec<u8>,
    pub edges: Vec<Parsed>,
    pub texts: Texts,
    pub notes: Notes,
    /// How many lines were parsed.
    pub lines: u32,
    /// What is wrong with the line after those.
    pub failure: Option<Cause>,
}

impl Chunk {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.failure.is_none()
    }

    pub fn parse(&mut self, layout: &Layout) {
        self.edges.clear();
        self.texts.truncate(0);
        let rules = Rules {
            separators: layout.dialect.separator.map_or(*b" \t", |separator| [separator; 2]),
            weighted: layout.weight.is_some(),
            needs_weight: layout.absent_weight != Lack::Allowed,
            width: layout.shape.width,
            decimals: layout.decimals,
        };
        let usual =
            layout.is_plain() && matches!((layout.tail, layout.head, layout.weight), (0, 1, None | Some(2)));
        let (mut rest, mut line, mut fields) = (&self.text[..], 0, Fields::default());
        while !rest.is_empty() {
            let start = line;
            while usual && let Some((tail, head, weight)) = numeric_line(&mut rest, rules) {
                self.edges.push(Parsed::edge(tail, head, weight, line));
                line += 1;
            }
            self.notes.edges += u64::from(line - start);
            let (row, lines) = layout.dialect.first_row(rest);
            let outcome = fields.split(row, layout.dialect).and_then(|()| {
                let number = u64::from(line) + 1;
                if fields.is_empty() {
                    layout.comment(row, number, &mut self.notes);
                }
                layout.entries(&fields, number, &mut self.notes, &mut |entry| {
                    let mut key = |name: &str| self.texts.push(name.into());
                    self.edges.push(match entry {
                        Entry::Edge(tail, head, weight) => Parsed::edge(key(tail), key(head), weight, line),
                        Entry::Node(name) => {
                            Parsed { is_node: true, ..Parsed::edge(key(name), key(name), 0.0, line) }
                        }
                    });
                    Ok(())
                })
            });
            if let Err(cause) = outcome {
                self.failure = Some(cause);
                break;
            }
            (rest, line) = (&rest[row.len()..], line + lines);
        }
        self.lines = line;
    }
}

/// What [`numeric_line`] needs to know of a [`Layout`].
#[derive(Clone, Copy)]
struct Rules {
    separators: [u8; 2],
    weighted: bool,
    needs_weight: bool,
    width: usize,
    decimals: Decimals,
}

impl Rules {
    #[inline(always)]
    fn separates(self, byte: u8) -> bool {
        byte == self.separators[0] || byte == self.separators[1]
    }

    /// What follows the separator that `text` starts with.
    #[inline(always)]
    fn after(self, text: &[u8]) -> Option<&[u8]> {
        text.split_first().filter(|&(&first, _)| self.separates(first)).map(|(_, rest)| rest)
    }
}

/// Takes the first line of `text` if it is of the commonest kind, where it agrees with [`Layout::entries`]: two
/// numbers, perhaps a weight, and single separators between them. Any doubt leaves `text` as it was.
#[inline(always)]
fn numeric_line(text: &mut &[u8], rules: Rules) -> Option<(Key, Key, f64)> {
    let (tail, rest) = number(text)?;
    let (head, mut rest) = number(rules.after(rest)?)?;
    let (mut weight, mut fields) = (1.0, 2);
    if rules.weighted
        && let Some(field) = rules.after(rest)
    {
        let ends = |&byte: &u8| byte <= b' ' || rules.separates(byte);
        (weight, rest) = match number(field) {
            Some((whole, rest @ [next, ..])) if ends(next) && whole <= weight::EXACT => {
                (whole as i64 as f64, rest)
            }
            _ => {
                let (field, rest) = field.split_at(field.iter().position(ends)?);
                (weight::parse(str::from_utf8(field).ok()?, rules.decimals).ok()?, rest)
            }
        };
        fields = 3;
    } else if rules.needs_weight {
        return None;
    }
    if rules.after(rest).is_some() {
        let unread;
        (unread, rest) =
            rest.split_at(rest.iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'#'..=b'~'))?);
        if rules.width != usize::MAX {
            fields += unread.iter().filter(|&&byte| rules.separates(byte)).count();
        }
    }
    let [b'\n', rest @ ..] = rest else { return None };
    if fields > rules.width {
        return None;
    }
    *text = rest;
    Some((Key(tail), Key(head), weight))
}

/// The number that `text` starts with, unless it has a leading zero or too many digits, and what follows it.
/// The first eight bytes are read as one word, so fewer than eight give `None`.
#[inline(always)]
fn number(text: &[u8]) -> Option<(u64, &[u8])> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let word = u64::from_le_bytes(*text.first_chunk()?) ^ (EACH * b'0' as u64);
    let above_nine = (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80);
    let mut digits = above_nine.trailing_zeros() as usize / 8;
    if digits == 0 || (text[0] == b'0' && digits > 1) {
        return None;
    }
    let pairs = ((word << (64 - 8 * digits)).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let mut value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    while digits >= 8
        && let Some(digit @ b'0'..=b'9') = text.get(digits)
    {
        if digits == MAX_DIGITS {
            return None;
        }
        value = value * 10 + u64::from(digit - b'0');
        digits += 1;
    }
    Some((value, &text[digits..]))
}
