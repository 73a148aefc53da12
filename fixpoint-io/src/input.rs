//! Opening files and pipes. Every reader gets its bytes here, already decompressed and without a byte-order mark.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::Error;

const GZIP: &[u8] = b"\x1f\x8b";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

type Bytes = Box<dyn Read + Send>;

/// A file or a pipe that has not been read yet. It holds UTF-8 text, which may be gzipped.
pub struct Input {
    name: String,
    source: Source,
}

enum Source {
    /// A regular file and its size.
    File(File, u64),
    /// A named pipe or a device. Opening it waits for its writer, so that is left until it is read.
    Special(PathBuf),
    Stream(Bytes),
}

/// The text of an [`Input`].
pub(crate) struct Text {
    pub name: String,
    pub reader: Box<dyn BufRead + Send>,
    /// The size in bytes, if it is known in advance.
    pub size: Option<u64>,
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
        Ok(Self { source: source.map_err(|error| Error::new(&name, None, error))?, name })
    }

    /// Wraps any reader. Errors call it `name`.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), source: Source::Stream(Box::new(reader)) }
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether reading may have to wait for a writer, as it never does with a regular file.
    pub fn is_live(&self) -> bool {
        !matches!(self.source, Source::File(..))
    }

    /// Waits for the first bytes, and decodes according to them.
    pub(crate) fn into_text(self) -> Result<Text, Error> {
        match decode(self.source) {
            Ok((bytes, size)) => {
                Ok(Text { name: self.name, reader: Box::new(BufReader::with_capacity(1 << 16, bytes)), size })
            }
            Err(error) => Err(Error::new(self.name, None, error)),
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Input").field(&self.name).finish()
    }
}

fn decode(source: Source) -> io::Result<(Bytes, Option<u64>)> {
    let (mut bytes, mut size): (Bytes, _) = match source {
        Source::File(file, size) => (Box::new(file), Some(size)),
        Source::Special(path) => (Box::new(File::open(path)?), None),
        Source::Stream(bytes) => (bytes, None),
    };
    let mut start = Vec::new();
    if starts_with(&mut bytes, &mut start, GZIP)? {
        bytes = Box::new(MultiGzDecoder::new(Cursor::new(std::mem::take(&mut start)).chain(bytes)));
        size = None;
    }
    if starts_with(&mut bytes, &mut start, BYTE_ORDER_MARK)? {
        start.clear();
    }
    Ok((Box::new(Cursor::new(start).chain(bytes)), size))
}

/// Moves bytes to `start` only while they match `magic`, since a pipe may have no more to give yet.
fn starts_with(bytes: &mut Bytes, start: &mut Vec<u8>, magic: &[u8]) -> io::Result<bool> {
    while start.len() < magic.len() && magic.starts_with(start) && bytes.take(1).read_to_end(start)? > 0 {}
    Ok(start.starts_with(magic))
}
