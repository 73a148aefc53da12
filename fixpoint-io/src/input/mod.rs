//! Opening files and pipes. Every reader gets its text here: unpacked, in UTF-8, and with LF line ends. A table
//! in Parquet, Arrow, xlsx or JSON Lines comes as CSV.
//!
//! No layer waits for more bytes than it needs to give the next line, since a pipe may have no more yet.

#[cfg(feature = "archives")]
mod archive;
#[cfg(feature = "columnar")]
mod columnar;
mod compression;
mod csv;
mod encoding;
mod expansion;
mod json_lines;
mod line_ends;
mod start;
mod text;
mod unpack;
#[cfg(feature = "xlsx")]
mod workbook;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

#[cfg(feature = "columnar")]
pub(crate) use columnar::{Batch, Cells, Columnar};
pub use encoding::Encoding;
use start::Bytes;
pub(crate) use text::Text;

use crate::assumption::{Doubt, Findings, Voice};
use crate::scanner::LINE_LIMIT;
use crate::{Assumption, Column, Columns, Error, Format};

/// A file or a pipe that has not been read yet, and what is known about it.
///
/// Compression, encoding, line ends, format and header are found from the content unless they are given here.
pub struct Input {
    source: Source,
    pub(crate) about: About,
}

/// What the caller has said about an input.
pub(crate) struct About {
    pub voice: Voice,
    pub format: Option<Format>,
    pub header: Option<bool>,
    pub hashtags: Option<bool>,
    pub node_names: Option<String>,
    /// The column that says which rows delete edges, or that there is none.
    pub operations: Option<Option<Column>>,
    /// The column with the weights of updates, or that there is none.
    pub update_weights: Option<Option<Column>>,
    #[cfg(feature = "window")]
    pub time_format: Option<crate::TimeFormat>,
    /// For updates: the columns that were picked in their graph.
    pub graph_columns: Columns,
    pub is_log: bool,
    pub skips_incomplete: bool,
    pub rounds_weights: bool,
    /// Whether what is read is not kept, so that there can be any amount of it.
    pub is_streamed: bool,
    /// The file of an archive or the sheet of a workbook, until that has been opened.
    member: Option<String>,
    encoding: Option<Encoding>,
    /// Whether a last line without its end is left out.
    may_grow: bool,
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
                voice: Voice::new(name, Box::new(drop)),
                format: None,
                header: None,
                hashtags: None,
                node_names: None,
                operations: None,
                update_weights: None,
                #[cfg(feature = "window")]
                time_format: None,
                graph_columns: Columns::default(),
                is_log: false,
                skips_incomplete: false,
                rounds_weights: false,
                is_streamed: false,
                member: None,
                encoding: None,
                may_grow: false,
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

    /// Picks the file of a zip or tar archive, or the sheet of a workbook.
    #[must_use]
    pub fn with_member(mut self, name: impl Into<String>) -> Self {
        self.about.member = Some(name.into());
        self
    }

    /// Calls the nodes of GraphML, GML, GEXF, DOT, JSON or Pajek by this attribute, or by their `id`.
    #[must_use]
    pub fn with_node_names(mut self, attribute: impl Into<String>) -> Self {
        self.about.node_names = Some(attribute.into());
        self
    }

    /// Says whether a line of a table that starts with a name such as `#rust` is a row, and no comment.
    #[must_use]
    pub fn with_hashtags(mut self, hashtags: impl Into<Option<bool>>) -> Self {
        self.about.hashtags = hashtags.into();
        self
    }

    /// Says in which column a table of edges has words such as `add` and `delete`, or that every row adds an edge.
    #[must_use]
    pub fn with_op_column(mut self, column: Option<Column>) -> Self {
        self.about.operations = Some(column);
        self
    }

    /// Says in which column updates under a header have their weights, or that each is 1.
    #[must_use]
    pub fn with_update_weights(mut self, column: Option<Column>) -> Self {
        self.about.update_weights = Some(column);
        self
    }

    /// Says how a log writes its times.
    #[cfg(feature = "window")]
    #[must_use]
    pub fn with_time_format(mut self, format: impl Into<Option<crate::TimeFormat>>) -> Self {
        self.about.time_format = format.into();
        self
    }

    /// Says whether an edge that lacks an end, a weight or a time is skipped and counted, and not refused.
    #[must_use]
    pub fn skip_incomplete(mut self, skips: bool) -> Self {
        self.about.skips_incomplete = skips;
        self
    }

    /// Says whether a whole weight that a 64-bit float cannot hold is rounded, and not refused.
    #[must_use]
    pub fn round_weights(mut self, rounds: bool) -> Self {
        self.about.rounds_weights = rounds;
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
        self.about.voice = Voice::new(self.name().into(), Box::new(listener));
        self
    }

    /// For updates: says which columns were picked in their graph. A header may have the same names.
    #[doc(hidden)]
    #[must_use]
    pub fn __graph_columns(mut self, columns: Columns) -> Self {
        self.about.graph_columns = columns;
        self
    }

    /// Gives what has been found out about the file, even after reading it has failed.
    #[doc(hidden)]
    pub fn __findings(&self) -> impl Fn() -> Findings + use<> {
        let voice = self.about.voice.clone();
        move || voice.findings()
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.about.voice.file
    }

    /// Whether reading may have to wait for a writer, as it never does with a regular file.
    pub fn is_live(&self) -> bool {
        !matches!(self.source, Source::File(..))
    }
}

impl About {
    pub fn assume(&self, line: Option<u64>, text: impl Into<String>) {
        self.voice.tell(Doubt::new(line, text));
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Input").field(&self.name()).finish()
    }
}
