//! Values as JSON writes them, and as Python does: with `NaN`, single quotes, tuples and calls such as `np.float64(2)`.
//!
//! A number keeps its spelling, since it may be a node's name.

use std::borrow::Cow;

use crate::Cause;
use crate::scanner::{DEPTH_LIMIT, Scanner, text, too_deep};

/// What is nested deeper in a value is passed over.
const KEPT_LEVELS: usize = 3;
/// So are the items of a value after this many.
const KEPT_ITEMS: usize = 10_000;

#[derive(Debug, PartialEq)]
pub(crate) enum Literal {
    Quoted(String),
    /// A number, or a word such as `true`.
    Bare(String),
    List(Vec<Literal>),
    Map(Vec<(String, Literal)>),
    /// A list or a map that was not kept.
    Other,
}

impl Literal {
    pub fn read(scanner: &mut Scanner<'_>) -> Result<Self, Cause> {
        Self::read_within(scanner, KEPT_LEVELS, &mut { KEPT_ITEMS })
    }

    fn read_within(scanner: &mut Scanner<'_>, levels: usize, room: &mut usize) -> Result<Self, Cause> {
        let close = match scanner.next_sign()? {
            Some(b'[' | b'(' | b'{') if levels == 0 || *room == 0 => {
                return pass(scanner).map(|()| Self::Other);
            }
            Some(b'{') => b'}',
            Some(b'[') => b']',
            Some(b'(') => b')',
            Some(quote @ (b'"' | b'\'')) => return quoted(scanner, quote).map(Self::Quoted),
            _ => return Self::bare(scanner, levels),
        };
        let (mut items, mut pairs, mut is_whole) = (Vec::new(), Vec::new(), true);
        each_item(scanner, close, &mut |scanner| {
            let mut item = Self::read_within(scanner, levels - 1, room)?;
            let key = item.text().filter(|_| close == b'}').map(String::from);
            if scanner.eat(b':')? {
                item = Self::read_within(scanner, levels - 1, room)?;
            } else if close == b'}' && levels == KEPT_LEVELS {
                return Err(scanner.expected("a colon"));
            }
            // The outermost map keeps its keys, even after a long list.
            match key {
                _ if *room == 0 && (levels < KEPT_LEVELS || pairs.len() + items.len() > KEPT_ITEMS) => {
                    is_whole = false
                }
                Some(key) => pairs.push((key, item)),
                None => items.push(item),
            }
            *room = room.saturating_sub(1);
            Ok(())
        })?;
        Ok(match close {
            _ if !is_whole => Self::Other,
            b'}' => Self::Map(pairs),
            _ => Self::List(items),
        })
    }

    /// A call stands for its only argument.
    fn bare(scanner: &mut Scanner<'_>, levels: usize) -> Result<Self, Cause> {
        let word = scanner.word(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte))?;
        match scanner.peek()? {
            // Python shows most objects as `<LINESTRING (…)>`.
            Some(b'<') if word.is_empty() => {
                scanner.pass(|byte| byte != b'>', None)?;
                scanner.take("angle brackets").map(|_| Self::Other)
            }
            _ if word.is_empty() => Err(scanner.expected("a value")),
            Some(b'(') if levels > 0 && !word.contains("array") && !word.contains("date") => {
                Ok(match Self::read_within(scanner, levels, &mut 2)? {
                    Self::List(mut items) if items.len() == 1 => items.remove(0),
                    _ => Self::Other,
                })
            }
            Some(b'(') => pass(scanner).map(|()| Self::Other),
            _ => Ok(Self::Bare(word)),
        }
    }

    pub fn is_container(&self) -> bool {
        matches!(self, Self::List(_) | Self::Map(_) | Self::Other)
    }

    /// The text of a single value other than `null`. A list of them reads as Python prints a tuple.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Bare(word) if matches!(&**word, "null" | "None") => None,
            Self::Quoted(text) | Self::Bare(text) => Some(text.into()),
            Self::List(items) if !items.is_empty() => Some(
                format!("({})", items.iter().map(Self::text).collect::<Option<Vec<_>>>()?.join(", ")).into(),
            ),
            _ => None,
        }
    }

    /// A map's keys and values. Those of a map such as `data` inside it count as its own, and come last.
    pub fn into_pairs(self) -> Option<Vec<(String, Self)>> {
        let Self::Map(pairs) = self else { return None };
        let (mut own, mut inner) = (Vec::new(), Vec::new());
        for pair in pairs {
            match pair {
                (key, Self::Map(more))
                    if matches!(&*key, "data" | "attributes" | "properties" | "metadata") =>
                {
                    inner.extend(more);
                }
                pair => own.push(pair),
            }
        }
        inner.retain(|(key, _)| own.iter().take(100).all(|(other, _)| other != key));
        own.extend(inner);
        Some(own)
    }
}

/// Takes the bracket that comes next, and calls `each` to read every item up to the one that closes it.
pub(crate) fn each_item(
    scanner: &mut Scanner<'_>,
    close: u8,
    each: &mut dyn FnMut(&mut Scanner<'_>) -> Result<(), Cause>,
) -> Result<(), Cause> {
    scanner.take("a value")?;
    while !scanner.eat(close)? {
        each(scanner)?;
        if !scanner.eat(b',')? && scanner.peek()? != Some(close) {
            return Err(scanner.expected(&format!("a comma or {}", char::from(close))));
        }
    }
    Ok(())
}

/// Passes over the bracket that comes next, and all inside it.
fn pass(scanner: &mut Scanner<'_>) -> Result<(), Cause> {
    let mut depth = 0;
    loop {
        scanner.pass(|byte| !b"[({})]\"'".contains(&byte), None)?;
        if let Some(quote @ (b'"' | b'\'')) = scanner.peek()? {
            quoted(scanner, quote)?;
            continue;
        }
        match scanner.take("brackets")? {
            b'[' | b'(' | b'{' if depth == DEPTH_LIMIT => return Err(too_deep()),
            b'[' | b'(' | b'{' => depth += 1,
            _ if depth == 1 => return Ok(()),
            _ => depth -= 1,
        }
    }
}

fn quoted(scanner: &mut Scanner<'_>, quote: u8) -> Result<String, Cause> {
    let mut bytes = Vec::new();
    scanner.skip(1);
    loop {
        scanner.pass(|byte| !b"\"'\\".contains(&byte), Some(&mut bytes))?;
        match scanner.take("quotes")? {
            b'\\' => escape(scanner, &mut bytes)?,
            byte if byte == quote => return text(bytes),
            byte => bytes.push(byte),
        }
    }
}

/// Adds what the text after a backslash stands for.
fn escape(scanner: &mut Scanner<'_>, bytes: &mut Vec<u8>) -> Result<(), Cause> {
    let code = match scanner.take("quotes")? {
        b'x' => hexadecimal(scanner, 2)?,
        b'U' => hexadecimal(scanner, 8)?,
        b'u' => match hexadecimal(scanner, 4)? {
            high @ 0xd800..0xdc00 if scanner.eat(b'\\')? && scanner.eat(b'u')? => {
                0x10000 + ((high - 0xd800) << 10) + (hexadecimal(scanner, 4)? & 0x3ff)
            }
            code => code,
        },
        byte => {
            let control = b"bfnrt".iter().position(|&letter| letter == byte);
            bytes.push(control.map_or(byte, |index| b"\x08\x0c\n\r\t"[index]));
            return Ok(());
        }
    };
    let letter =
        char::from_u32(code).ok_or_else(|| Cause::Malformed(format!("{code:#x} is no character")))?;
    bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes());
    Ok(())
}

fn hexadecimal(scanner: &mut Scanner<'_>, digits: usize) -> Result<u32, Cause> {
    (0..digits).try_fold(0, |code, _| {
        let digit = scanner.peek()?.and_then(|byte| char::from(byte).to_digit(16));
        let digit = digit.ok_or_else(|| scanner.expected("a hexadecimal digit"))?;
        scanner.skip(1);
        Ok(code << 4 | digit)
    })
}
