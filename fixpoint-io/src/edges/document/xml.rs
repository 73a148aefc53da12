//! Walking the elements of an XML document.

use std::fmt::Display;
use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{excerpt, quoted_reason};
use crate::lines::Lines;
use crate::scanner::{DEPTH_LIMIT, LINE_LIMIT, Scanner, too_deep};
use crate::{Cause, Error};

/// What a format does with its elements.
pub(super) trait Walker {
    /// An open element, as far as it matters.
    type Element;
    const ROOT: &str;

    /// Opens an element inside another, or the root.
    fn start(&mut self, parent: Option<&Self::Element>, tag: &Tag<'_>) -> Result<Self::Element, Cause>;
    /// Closes an element. Its text is whole only if it has no children.
    fn end(&mut self, element: Self::Element, text: &str);
    fn wants_text(element: &Self::Element) -> bool;
}

pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    pub line: u64,
}

impl Tag<'_> {
    /// Its name without a prefix.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Result<Option<String>, Cause> {
        let Some(attribute) = self.start.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
        Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned()))
    }

    /// The kind that an attribute gives, by the words for directed and those for undirected.
    pub fn kind(&self, name: &str, spellings: [&str; 2]) -> Result<Option<fixpoint_core::Kind>, Cause> {
        let Some(value) = self.get(name)? else { return Ok(None) };
        match spellings.map(|words| words.split(' ').any(|word| word.eq_ignore_ascii_case(value.trim()))) {
            [true, _] => Ok(Some(fixpoint_core::Kind::Directed)),
            [_, true] => Ok(Some(fixpoint_core::Kind::Undirected)),
            _ => Err(Cause::Malformed(format!("{name} cannot be {:?}", excerpt(&value)))),
        }
    }
}

/// The name of the root without a prefix, if the sample starts as XML does.
pub(super) fn root(lines: &Lines) -> Option<String> {
    let mut reader =
        Reader::from_reader(Some(lines.sample().trim_ascii_start()).filter(|it| it.starts_with(b"<"))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().into_inner().into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(super) fn walk<W: Walker>(lines: &mut Lines, walker: &mut W) -> Result<(), Error> {
    lines.text.end = b'>';
    let markup = Markup { scanner: Scanner::new(|run| lines.read_run(run)), gathered: 0, failure: None };
    let (mut reader, mut buffer) = (Reader::from_reader(markup), Vec::new());
    let (mut open, mut text) = (Vec::new(), String::new());
    reader.config_mut().expand_empty_elements = true;
    let (line, cause) = loop {
        let line = reader.get_ref().scanner.line;
        reader.get_mut().gathered = 0;
        buffer.clear();
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) if open.is_empty() => return Ok(()),
            Ok(Event::Eof) => Err(Cause::Malformed(format!("the file ends before </{}>", W::ROOT))),
            Ok(event) => take(event, line, walker, &mut open, &mut text),
            Err(quick_xml::Error::Encoding(_)) => Err(Cause::NotText),
            Err(error) => Err(reader.get_mut().failure.take().unwrap_or_else(|| malformed(error))),
        };
        if let Err(cause) = outcome {
            break (line, cause);
        }
    };
    drop(reader);
    Err(lines.error_at(line, cause))
}

fn take<W: Walker>(
    event: Event<'_>,
    line: u64,
    walker: &mut W,
    open: &mut Vec<W::Element>,
    text: &mut String,
) -> Result<(), Cause> {
    match event {
        Event::Start(_) if open.len() == DEPTH_LIMIT => return Err(too_deep()),
        Event::Start(start) => {
            let tag = Tag { start, line };
            if open.is_empty() && tag.name() != W::ROOT {
                return Err(Cause::Unsupported(format!("XML with the root {:?}", excerpt(tag.name()))));
            }
            open.push(walker.start(open.last(), &tag)?);
        }
        Event::End(_) => {
            if let Some(element) = open.pop() {
                let had_text = W::wants_text(&element);
                walker.end(element, text);
                text.truncate(if had_text { 0 } else { text.len() });
            }
        }
        _ if text.len() > LINE_LIMIT => return Err(Cause::LineTooLong(LINE_LIMIT)),
        _ if !open.last().is_some_and(W::wants_text) => {}
        Event::Text(more) => text.push_str(&more.into_inner()),
        Event::CData(more) => text.push_str(&more.into_inner()),
        Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(malformed)? {
            Some(letter) => text.push(letter),
            None => text.push_str(quick_xml::escape::resolve_xml_entity(&entity.into_inner()).unwrap_or("&")),
        },
        _ => {}
    }
    Ok(())
}

fn malformed(error: impl Display) -> Cause {
    Cause::Malformed(format!("the XML is damaged: {}", quoted_reason(error)))
}

/// The text as the parser wants it. It bounds what the parser can gather for one event.
struct Markup<'a> {
    scanner: Scanner<'a>,
    /// The bytes consumed for the current event.
    gathered: usize,
    /// Why reading failed.
    failure: Option<Cause>,
}

impl Read for Markup<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Markup<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let rest = if self.gathered > LINE_LIMIT {
            Err(Cause::LineTooLong(LINE_LIMIT))
        } else {
            self.scanner.rest()
        };
        rest.map_err(|cause| {
            self.failure = Some(cause);
            io::ErrorKind::InvalidData.into()
        })
    }

    fn consume(&mut self, count: usize) {
        self.scanner.skip(count);
        self.gathered += count;
    }
}
