//! Parsing a run of an edge list's lines, without knowing the lines or names before it.

use super::columns::Layout;
use crate::fields::Fields;
use crate::names::{Key, MAX_DIGITS, Texts};
use crate::{Cause, Weight, weight};

/// An edge whose ends have no numbers yet.
pub(super) struct Parsed<W> {
    pub tail: Key,
    pub head: Key,
    pub weight: W,
    /// The number of lines before it in its chunk.
    pub line: u32,
}

/// Whole lines of text and, once parsed, their edges.
pub(super) struct Chunk<W> {
    pub text: Vec<u8>,
    pub edges: Vec<Parsed<W>>,
    pub texts: Texts,
    /// How many lines were parsed.
    pub lines: u32,
    /// What is wrong with the line after those.
    pub failure: Option<Cause>,
}

impl<W: Weight> Chunk<W> {
    pub fn new() -> Self {
        Self { text: Vec::new(), edges: Vec::new(), texts: Texts::default(), lines: 0, failure: None }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.failure.is_none()
    }

    pub fn parse(&mut self, layout: Layout) {
        self.edges.clear();
        self.texts.truncate(0);
        let usual = matches!(layout, Layout { tail: 0, head: 1, weight: Some(2) | None, .. });
        let weighted = W::READ && layout.weight.is_some();
        let (mut rest, mut line, mut fields) = (&self.text[..], 0, Fields::default());
        while !rest.is_empty() {
            if usual && let Some((tail, head, weight)) = numeric_line(&mut rest, weighted) {
                self.edges.push(Parsed { tail, head, weight, line });
            } else {
                let end = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
                match any_line(&rest[..end], layout, &mut fields, &mut self.texts) {
                    Ok(edge) => self.edges.extend(edge.map(|(tail, head, weight)| Parsed {
                        tail,
                        head,
                        weight,
                        line,
                    })),
                    Err(cause) => {
                        self.failure = Some(cause);
                        break;
                    }
                }
                rest = &rest[end..];
            }
            line += 1;
        }
        self.lines = line;
    }
}

/// The edge on a line, if it has one. This defines the format.
fn any_line<W: Weight>(
    line: &[u8],
    layout: Layout,
    fields: &mut Fields,
    texts: &mut Texts,
) -> Result<Option<(Key, Key, W)>, Cause> {
    fields.split(line)?;
    if fields.is_empty() {
        return Ok(None);
    }
    let tail = texts.push(fields.require(layout.tail, "tail")?.into());
    let head = texts.push(fields.require(layout.head, "head")?.into());
    Ok(Some((tail, head, weight::parse(layout.weight.and_then(|index| fields.get(index)))?)))
}

/// Takes the first line of `text` if it is of the commonest kind, where it agrees with [`any_line`]: two
/// numbers, perhaps a weight, and single blanks between them. Any doubt leaves `text` as it was.
#[inline(always)]
fn numeric_line<W: Weight>(text: &mut &[u8], weighted: bool) -> Option<(Key, Key, W)> {
    let (tail, [b' ' | b'\t', rest @ ..]) = number(text)? else { return None };
    let (head, mut rest) = number(rest)?;
    let mut weight = W::new(1.0);
    if weighted && let [b' ' | b'\t', field @ ..] = rest {
        (weight, rest) = match number(field) {
            Some((whole, rest @ [..=b' ', ..])) if whole <= weight::EXACT => {
                (W::new(whole as i64 as f64), rest)
            }
            _ => {
                let (field, rest) = field.split_at(field.iter().position(|&byte| byte <= b' ')?);
                (weight::parse(Some(str::from_utf8(field).ok()?)).ok()?, rest)
            }
        };
    }
    if let [b' ' | b'\t', ..] = rest {
        rest = &rest[rest.iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'#'..=b'~'))?..];
    }
    let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = rest else { return None };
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
