//! Taking one file out of a tar or zip archive.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Take};

use flate2::CrcReader;
use zip::ZipArchive;

use super::About;
use super::compression::{Zstd, bzip2, xz};
use super::expansion::Allowance;
use super::start::{Bytes, Stored, invalid};
use crate::Cause;
use crate::assumption::word;
use crate::error::excerpt;

/// How many names a message lists.
const LISTED: usize = 8;
/// The most bytes before a file in a tar archive: those of its header and its long name.
const HEADER_LIMIT: u64 = 1 << 20;

/// Which of an archive's files is wanted.
struct Choice {
    /// The name that was given, with or without folders.
    wanted: Option<String>,
    is_graph: bool,
    /// The first few names of files that fit, and of all files.
    fitting: Vec<String>,
    all: Vec<String>,
}

impl Choice {
    fn new(about: &mut About) -> Self {
        Self {
            wanted: about.member.take(),
            is_graph: about.voice.is_graph,
            fitting: Vec::new(),
            all: Vec::new(),
        }
    }

    /// Notes a file, and says whether it fits.
    fn meet(&mut self, path: &str) -> bool {
        let fits = match &self.wanted {
            Some(wanted) => {
                path.strip_suffix(wanted).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
            }
            None => !is_aside(path),
        };
        for list in [Some(&mut self.all), fits.then_some(&mut self.fitting)].into_iter().flatten() {
            list.extend((list.len() <= LISTED).then(|| path.to_owned()));
        }
        fits
    }

    /// Refuses the archive unless exactly one file has fitted.
    fn verdict(&self) -> io::Result<()> {
        let (fault, names) = match (&self.fitting[..], &self.wanted) {
            ([_], _) => return Ok(()),
            ([], Some(wanted)) => (format!("has no file {:?}", excerpt(wanted)), &self.all),
            ([], None) => ("has no file of data".into(), &self.all),
            _ => ("has several files".into(), &self.fitting),
        };
        let mut listed: Vec<_> = names.iter().take(LISTED).map(|name| word(name)).collect();
        listed.extend((names.len() > LISTED).then(|| "and more".into()));
        let remedy = if self.is_graph { "--member NAME picks one of" } else { "unpack one of" };
        let advice =
            if listed.is_empty() { String::new() } else { format!("; {remedy} {}", listed.join(", ")) };
        Err(io::Error::new(io::ErrorKind::Unsupported, format!("the archive {fault}{advice}")))
    }
}

/// Whether a file only comes with the data: a hidden one, a text about it, or KONECT's attributes.
fn is_aside(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default().to_lowercase();
    path.contains("__MACOSX/")
        || [".", "readme", "license", "licence", "meta.", "ent.", "rel."]
            .iter()
            .any(|start| name.starts_with(start))
        || [".md", ".html", ".pdf", ".bib", ".png", ".jpg"].iter().any(|end| name.ends_with(end))
}

/// The first file that fits. A second one shows only after its end, and is refused there.
pub(super) fn tar(bytes: Bytes, about: &mut About, name: &mut Option<String>) -> Result<Bytes, Cause> {
    let mut tar = Tar { content: bytes.take(0), padding: 0, choice: Choice::new(about), has_ended: false };
    *name = tar.next_fit()?;
    tar.choice.verdict()?;
    Ok(Box::new(tar))
}

struct Tar {
    /// The archive, up to the end of the current file.
    content: Take<Bytes>,
    padding: u64,
    choice: Choice,
    has_ended: bool,
}

impl Tar {
    fn next_fit(&mut self) -> io::Result<Option<String>> {
        loop {
            self.content.set_limit(self.content.limit().saturating_add(self.padding));
            io::copy(&mut self.content, &mut io::sink())?;
            if self.content.limit() > 0 {
                return Err(invalid("the tar archive ends within a file"));
            }
            self.content.set_limit(HEADER_LIMIT);
            let mut archive = tar::Archive::new(&mut self.content);
            let Some(entry) = archive.entries()?.next() else { break };
            let entry = entry.map_err(|error| match error.kind() {
                io::ErrorKind::Other => {
                    invalid(format_args!("a header in the tar archive is damaged: {error}"))
                }
                _ => error,
            })?;
            let (path, size) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.size());
            let is_file = entry.header().entry_type().is_file();
            self.content.set_limit(size);
            self.padding = size.wrapping_neg() % 512;
            if is_file && self.choice.meet(&path) {
                return Ok(Some(path));
            }
        }
        // A compression around the archive has its checksum at the very end.
        self.content.set_limit(u64::MAX);
        io::copy(&mut self.content, &mut io::sink()).map(|_| None)
    }
}

impl Read for Tar {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if self.has_ended { 0 } else { self.content.read(buffer)? };
        if count == 0 && !buffer.is_empty() && !std::mem::replace(&mut self.has_ended, true) {
            while self.next_fit()?.is_some() {}
            self.choice.verdict()?;
        }
        Ok(count)
    }
}

pub(super) struct Zip(ZipArchive<Box<dyn Stored>>);

impl Zip {
    pub fn open(file: Box<dyn Stored>) -> Result<Self, Cause> {
        ZipArchive::new(file).map(Self).map_err(damaged)
    }

    pub fn is_workbook(&self) -> bool {
        self.0.index_for_name("xl/workbook.xml").is_some()
    }

    /// The archive, for a reader that sets no limit on what it unpacks.
    pub fn checked(mut self, allowance: &Allowance) -> Result<Box<dyn Stored>, Cause> {
        let (mut total, mut piece) = (0, [0; 1 << 14]);
        for index in 0..self.0.len() {
            let mut file = self.0.by_index(index).map_err(damaged)?;
            while let count @ 1.. = file.read(&mut piece).map_err(damaged)? {
                total += count as u64;
                allowance.check(total)?;
            }
        }
        Ok(self.0.into_inner())
    }

    /// The one file that fits.
    pub fn member(mut self, about: &mut About, name: &mut Option<String>) -> Result<Bytes, Cause> {
        let (mut choice, mut chosen) = (Choice::new(about), 0);
        for (index, path) in self.0.file_names_raw().map(String::from_utf8_lossy).enumerate() {
            if !path.ends_with('/') && choice.meet(&path) {
                (chosen, *name) = (index, Some(path.into()));
            }
        }
        choice.verdict()?;
        let file = self.0.by_index_raw(chosen).map_err(damaged)?;
        if file.encrypted() {
            return Err(Cause::Unsupported("an encrypted zip archive".into()));
        }
        let (header, start, size, sum) =
            (file.header_start(), file.data_start(), file.compressed_size(), file.crc32());
        drop(file);
        let (mut stored, mut method) = (self.0.into_inner(), [0; 2]);
        stored.seek(SeekFrom::Start(header + 8))?;
        stored.read_exact(&mut method)?;
        stored.seek(SeekFrom::Start(start.ok_or_else(|| damaged("a file has no content"))?))?;
        let packed: Bytes = Box::new(stored.take(size));
        let content = match u16::from_le_bytes(method) {
            0 => packed,
            8 => Box::new(flate2::bufread::DeflateDecoder::new(BufReader::new(packed))),
            12 => bzip2(packed),
            93 => Box::new(Zstd::new(packed)),
            95 => xz(packed),
            other => return Err(Cause::Unsupported(format!("the zip method {other} (unpack the archive)"))),
        };
        Ok(Box::new(Summed { content: CrcReader::new(content), sum }))
    }
}

fn damaged(reason: impl std::fmt::Display) -> Cause {
    invalid(format_args!("the zip archive is cut short or damaged: {reason}")).into()
}

/// Fails at its end unless it has had this checksum.
struct Summed {
    content: CrcReader<Bytes>,
    sum: u32,
}

impl Read for Summed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.content.read(buffer)? {
            0 if !buffer.is_empty() && self.content.crc().sum() != self.sum => {
                Err(invalid("its checksum is wrong"))
            }
            count => Ok(count),
        }
    }
}
