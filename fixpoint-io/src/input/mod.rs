//! Opening files and pipes. Every reader gets its text here: decompressed, in UTF-8, and with LF line ends.
//!
//! No layer waits for more bytes than it needs to give the next line, since a pipe may have no more yet.

mod compression;
mod encoding;
mod line_ends;
mod text;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use encoding::Encoding;
pub(crate) use text::{LINE_LIMIT, Text};

use crate::{Assumption, Error, Format};

type Bytes = Box<dyn Read + Send>;

/// A file or a pipe that has not been read yet, and what is known about it.
///
/// Compression, encoding, line ends, format and header are found from the content unless they are given here.
pub struct Input {
    source: Source,
    about: About,
}

/// What the caller has said about an input.
pub(crate) struct About {
    pub name: String,
    pub format: Option<Format>,
    pub header: Option<bool>,
    encoding: Option<Encoding>,
    /// Whether a last line without its end is left out.
    may_grow: bool,
    listener: Box<dyn Fn(Assumption) + Send>,
}

enum Source {
    /// A regular file and its size.
    File(File, u64),
    /// A named pipe or a device. Opening it waits for its writer, so that is left until it is read.
    Special(PathBuf),
    Stream(Bytes),
}

impl Input {
    /// Opens a file, or standard input for `-`. This never waits for data.
    ///
    /// # Errors
    ///
    /// If the file does not exist, may not be read or is a directory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        let source = fs::metadata(path).and_then(|metadata| match metadata.file_type() {
            kind if kind.is_file() => Ok(Source::File(File::open(path)?, metadata.len())),
            kind if kind.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            _ => Ok(Source::Special(path.to_owned())),
        });
        Ok(Self::new(source.map_err(|error| Error::new(&name, None, error))?, name))
    }

    /// Wraps any reader. Errors call it `name`.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self::new(Source::Stream(Box::new(reader)), name.into())
    }

    fn new(source: Source, name: String) -> Self {
        Self {
            source,
            about: About {
                name,
                format: None,
                header: None,
                encoding: None,
                may_grow: false,
                listener: Box::new(drop),
            },
        }
    }

    /// Says which format a graph file has.
    #[must_use]
    pub fn with_format(mut self, format: impl Into<Option<Format>>) -> Self {
        self.about.format = format.into();
        self
    }

    /// Says whether a table of edges, nodes or labels has a header.
    #[must_use]
    pub fn with_header(mut self, header: impl Into<Option<bool>>) -> Self {
        self.about.header = header.into();
        self
    }

    /// Says how the text is encoded. A byte-order mark still comes first.
    #[must_use]
    pub fn with_encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.about.encoding = encoding.into();
        self
    }

    /// Says whether its writer may not have finished, so that a last line without a line end must be left out.
    #[doc(hidden)]
    #[must_use]
    pub fn __may_grow(mut self, may_grow: bool) -> Self {
        self.about.may_grow = may_grow;
        self
    }

    /// Calls `listener` whenever the content is ambiguous and one reading has been chosen.
    #[must_use]
    pub fn on_assumption(mut self, listener: impl Fn(Assumption) + Send + 'static) -> Self {
        self.about.listener = Box::new(listener);
        self
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.about.name
    }

    /// Whether reading may have to wait for a writer, as it never does with a regular file.
    pub fn is_live(&self) -> bool {
        !matches!(self.source, Source::File(..))
    }
}

impl About {
    pub fn assume(&self, line: Option<u64>, text: impl Into<String>) {
        (self.listener)(Assumption { file: self.name.clone(), line, text: text.into() });
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Input").field(&self.about.name).finish()
    }
}

/// A stream whose first bytes can be looked at and then still be read.
struct Start {
    seen: Vec<u8>,
    rest: Bytes,
    /// The stream is not asked again after its end: a terminal would wait for more.
    ended: bool,
}

impl Start {
    fn new(rest: Bytes) -> Self {
        Self { seen: Vec::new(), rest, ended: false }
    }

    /// Looks at one more byte, if there is one.
    fn grow(&mut self) -> io::Result<bool> {
        self.ended = self.ended || (&mut self.rest).take(1).read_to_end(&mut self.seen)? == 0;
        Ok(!self.ended)
    }

    /// Looks at bytes only while they match `magic`.
    fn is(&mut self, magic: &[u8]) -> io::Result<bool> {
        while self.seen.len() < magic.len() && magic.starts_with(&self.seen) && self.grow()? {}
        Ok(self.seen.starts_with(magic))
    }

    fn rewind(self) -> Bytes {
        let seen = io::Cursor::new(self.seen);
        if self.ended { Box::new(seen) } else { Box::new(seen.chain(self.rest)) }
    }
}
