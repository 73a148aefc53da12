//! Turning text into UTF-8.
//!
//! What cannot be decoded becomes bytes that are not UTF-8. The line is then refused under its own number, and the
//! lines after it can still be read.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::str::FromStr;

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::About;
use super::start::{Bytes, Start};
use crate::Cause;
use crate::error::excerpt;

const NOT_UTF_8: u8 = 0xff;

/// A character encoding. It is parsed from a label of the WHATWG Encoding Standard, such as `utf-8`, `latin1`,
/// `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Cause;

    fn from_str(label: &str) -> Result<Self, Cause> {
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        encoding.map(Self).ok_or_else(|| Cause::Unsupported(format!("the encoding {:?}", excerpt(label))))
    }
}

/// What is known of the encoding of lines that nothing has declared one for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guess {
    /// They have all been ASCII.
    Open,
    /// They need no decoding.
    Utf8,
    Windows1252,
}

/// Decodes what the start of `bytes` or the caller declares, and drops a byte-order mark. Gives the name of an
/// encoding other than UTF-8.
pub(super) fn decode(
    bytes: Bytes,
    given: Option<Encoding>,
) -> Result<(Bytes, Guess, Option<&'static str>), Cause> {
    let mut start = Start::new(bytes);
    let encoding = match (marked(&mut start)?, given) {
        (Some(marked), _) => Some(marked),
        (None, Some(given)) => Some(given.0),
        (None, None) => unmarked(&mut start)?,
    };
    let Some(other) = encoding.filter(|&encoding| encoding != UTF_8) else {
        return Ok((start.rewind(), encoding.map_or(Guess::Open, |_| Guess::Utf8), None));
    };
    let (source, decoder) = (BufReader::new(start.rewind()), other.new_decoder_without_bom_handling());
    let decoded = Decoded { source, decoder, ready: Cursor::default(), ended: false };
    Ok((Box::new(decoded), Guess::Utf8, Some(other.name())))
}

fn marked(start: &mut Start) -> io::Result<Option<&'static encoding_rs::Encoding>> {
    for (mark, encoding) in [(&b"\xef\xbb\xbf"[..], UTF_8), (b"\xff\xfe", UTF_16LE), (b"\xfe\xff", UTF_16BE)]
    {
        if start.is(mark)? {
            start.seen.drain(..mark.len());
            return Ok(Some(encoding));
        }
    }
    Ok(None)
}

/// The encoding that an XML declaration names, or UTF-16 if half of the first character is zero.
fn unmarked(start: &mut Start) -> Result<Option<&'static encoding_rs::Encoding>, Cause> {
    if start.is(b"<?xml ")? {
        while start.seen.len() < 256 && !matches!(start.seen.last(), Some(b'>' | b'\n')) && start.grow()? {}
        let declaration = String::from_utf8_lossy(&start.seen);
        let label = declaration.split_once("encoding").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        let declared =
            label.map(Encoding::from_str).transpose()?.map(|declared| declared.0.output_encoding());
        return Ok(declared.filter(|&declared| declared != UTF_8));
    }
    while start.seen.len() < 2 && start.grow()? {}
    Ok(match start.seen[..] {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    })
}

struct Decoded {
    source: BufReader<Bytes>,
    decoder: Decoder,
    ready: Cursor<Vec<u8>>,
    ended: bool,
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() && !self.ended {
            let raw = self.source.fill_buf()?;
            self.ended = raw.is_empty();
            self.ready.set_position(0);
            let text = self.ready.get_mut();
            text.resize(raw.len() + 16, 0);
            let (result, read, written) =
                self.decoder.decode_to_utf8_without_replacement(raw, text, self.ended);
            text.truncate(written);
            text.extend(matches!(result, DecoderResult::Malformed(..)).then_some(NOT_UTF_8));
            self.source.consume(read);
        }
        self.ready.read(buffer)
    }
}

impl Guess {
    /// Decodes whole lines. The first line beyond ASCII that is no comment decides for the file, and a line in the
    /// other encoding is spoiled.
    pub fn decode(&mut self, lines: &mut Vec<u8>, about: &About) {
        if *self == Self::Utf8 || lines.is_ascii() {
            return;
        }
        let mut decoded = Vec::with_capacity(lines.len());
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            if *self == Self::Open && !line.is_ascii() && !matches!(line, [b'#' | b'%', ..]) {
                *self = if is_western(line) { Self::Windows1252 } else { Self::Utf8 };
                if *self == Self::Windows1252 {
                    let example = excerpt(WINDOWS_1252.decode_without_bom_handling(line).0.trim());
                    let text = "the text is not UTF-8, and is read as Windows-1252";
                    about.assume(None, format!("{text}, as in {example:?}; --encoding names another"));
                }
            }
            if *self != Self::Windows1252 || line.is_ascii() {
                decoded.extend(line);
            } else if str::from_utf8(line).is_ok() {
                decoded.extend(line.iter().map(|&byte| if byte.is_ascii() { byte } else { NOT_UTF_8 }));
            } else {
                decoded.extend(WINDOWS_1252.decode_without_bom_handling(line).0.as_bytes());
            }
        }
        *lines = decoded;
    }
}

/// Whether `line` has no character in UTF-8, and no run of high bytes as the code pages of other scripts give.
fn is_western(line: &[u8]) -> bool {
    line.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && line.split(u8::is_ascii).all(|run| run.len() < 4)
}
