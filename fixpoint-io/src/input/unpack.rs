//! Taking the layers of compression and archives off a file, until text or a table is left.

use std::fs::File;
use std::io::{self, Cursor, Read};

use super::About;
use super::compression::{Gzip, Zstd};
use super::expansion::Allowance;
use super::start::{Bytes, Start, Stored};
use crate::{Cause, Format};

/// No file has more layers.
const LAYER_LIMIT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
    Tar,
    Zip,
    Columnar(Format),
    Foreign(&'static str),
}

const MAGIC: [(&[u8], Layer); 12] = [
    (b"\x1f\x8b", Layer::Gzip),
    (b"\x28\xb5\x2f\xfd", Layer::Zstd),
    (b"\x50\x2a\x4d\x18", Layer::Zstd),
    (b"\xfd7zXZ", Layer::Xz),
    (b"PK\x03\x04", Layer::Zip),
    (b"PAR1\x15", Layer::Columnar(Format::Parquet)),
    (b"ARROW1\0\0", Layer::Columnar(Format::Arrow)),
    (b"\xff\xff\xff\xff", Layer::Columnar(Format::Arrow)),
    (b"FEA1\0", Layer::Foreign("a Feather file of version 1 (save it as version 2)")),
    (b"\xd0\xcf\x11\xe0", Layer::Foreign("an old or encrypted workbook (save it as xlsx or CSV)")),
    (b"7z\xbc\xaf", Layer::Foreign("a 7z archive (unpack it)")),
    (b"Rar!\x1a\x07", Layer::Foreign("a RAR archive (unpack it)")),
];

/// What is inside all layers.
pub(super) enum Core {
    Text(Bytes),
    /// A workbook, a Parquet file or an Arrow file.
    Table(Format, Box<dyn Stored>),
}

/// The layers that have been taken off so far.
pub(super) struct Unpacker {
    /// Their names, from the outermost on.
    pub layers: Vec<String>,
    /// The name of the file that was taken from an archive.
    pub member: Option<String>,
    pub allowance: Allowance,
    /// A second handle on the file and its size, while what is read is the file itself.
    pub file: Option<(File, u64)>,
}

impl Unpacker {
    pub fn unpack(&mut self, bytes: Bytes, about: &mut About) -> Result<Core, Cause> {
        let mut bytes = self.allowance.earning(bytes);
        loop {
            let mut start = Start::new(bytes);
            let Some(layer) = identify(&mut start)? else { return Ok(Core::Text(start.rewind())) };
            let packed = start.rewind();
            let (name, content): (_, Bytes) = match layer {
                Layer::Foreign(what) => return Err(Cause::Unsupported(what.into())),
                Layer::Columnar(format) => return Ok(Core::Table(format, self.store(packed)?)),
                _ if self.layers.len() == LAYER_LIMIT => {
                    return Err(Cause::Unsupported(format!("packing a file more than {LAYER_LIMIT} times")));
                }
                Layer::Gzip => ("gzip", Box::new(Gzip::new(packed))),
                Layer::Zstd => ("zstd", Box::new(Zstd::new(packed))),
                #[cfg(feature = "archives")]
                Layer::Bzip2 => ("bzip2", super::compression::bzip2(packed)),
                #[cfg(feature = "archives")]
                Layer::Xz => ("xz", super::compression::xz(packed)),
                #[cfg(feature = "archives")]
                Layer::Tar => ("tar", super::archive::tar(packed, about, &mut self.member)?),
                #[cfg(feature = "archives")]
                Layer::Zip => {
                    let zip = super::archive::Zip::open(self.store(packed)?)?;
                    if zip.is_workbook() {
                        return Ok(Core::Table(Format::Xlsx, zip.checked(&self.allowance)?));
                    }
                    ("zip", zip.member(about, &mut self.member)?)
                }
                #[cfg(not(feature = "archives"))]
                _ => return Err(lacking(&format!("unpacking {}", about.voice.file), "archives")),
            };
            self.file = None;
            self.layers.push(match (layer, &self.member) {
                (Layer::Tar | Layer::Zip, Some(member)) => {
                    format!("{:?} in {name}", crate::error::excerpt(member))
                }
                _ => name.into(),
            });
            bytes = self.allowance.spending(Box::new(Blamed { name, content }));
        }
    }

    /// The file itself, or else all that is left to read.
    fn store(&mut self, mut bytes: Bytes) -> io::Result<Box<dyn Stored>> {
        if let Some((file, size)) = self.file.take() {
            self.allowance.grant(size);
            return Ok(Box::new(file));
        }
        let mut all = Vec::new();
        bytes.read_to_end(&mut all)?;
        Ok(Box::new(Cursor::new(all)))
    }
}

pub(super) fn lacking(what: &str, feature: &str) -> Cause {
    Cause::Unsupported(format!(
        "{} without the cargo feature {feature} of fixpoint-io",
        crate::printable(what)
    ))
}

fn identify(start: &mut Start) -> io::Result<Option<Layer>> {
    for (magic, layer) in MAGIC {
        if start.is(magic)? {
            return Ok(Some(layer));
        }
    }
    Ok(match start.first_line(263)? {
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&SY") => Some(Layer::Bzip2),
        line => line
            .get(257..262)
            .is_some_and(|magic| magic == b"ustar" && line.contains(&0))
            .then_some(Layer::Tar),
    })
}

/// Says in a decoder's errors that the archive is at fault, unless a layer has said what is.
struct Blamed {
    name: &'static str,
    content: Bytes,
}

impl Read for Blamed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.content.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge | io::ErrorKind::Unsupported => error,
            kind => {
                io::Error::new(kind, format!("the {} archive is cut short or damaged: {error}", self.name))
            }
        })
    }
}
