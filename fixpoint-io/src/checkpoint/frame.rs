//! What surrounds the payload: a header and the identity before it, and a checksum after it.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::ops::Range;

use crc32fast::Hasher;

use super::Fault;
use crate::Cause;

/// The first byte is not ASCII and the last two end a line, so that a transfer as text is noticed.
const MAGIC: [u8; 8] = *b"\x89FIXPT\r\n";
const VERSION: u32 = 2;
const HEADER: usize = 22;
const CHECKSUM: u64 = 4;
/// Large enough for few system calls, and small enough to stay in the cache.
pub(super) const BUFFER: usize = 128 << 10;

#[derive(Debug)]
pub(super) struct Frame {
    pub identity: String,
    pub payload: Range<u64>,
}

/// Writes a checkpoint to an empty file.
pub(super) fn write(
    file: &mut (impl Write + Seek),
    identity: &str,
    payload: &dyn Fn(&mut dyn Write) -> Result<(), Cause>,
) -> Result<(), Cause> {
    let identity_len = u16::try_from(identity.len())
        .map_err(|_| Fault::Unsavable("the identity is longer than 65,535 bytes"))?;
    file.write_all(&[0; HEADER])?;
    let mut body = Summed { file, sum: Hasher::new() };
    body.write_all(identity.as_bytes())?;
    payload(&mut body)?;
    let Summed { file, sum: body } = body;

    let payload_len = file.stream_position()? - (HEADER + identity.len()) as u64;
    let header =
        [&MAGIC[..], &VERSION.to_le_bytes(), &identity_len.to_le_bytes(), &payload_len.to_le_bytes()]
            .concat();
    let mut sum = Hasher::new();
    sum.update(&header);
    sum.combine(&body);
    file.write_all(&sum.finalize().to_le_bytes())?;
    file.rewind()?;
    Ok(file.write_all(&header)?)
}

/// Reads a whole file, and says where its parts are if nothing is wrong with it.
pub(super) fn check(file: &mut dyn Read, len: u64) -> Result<Frame, Cause> {
    let mut reader = BufReader::with_capacity(BUFFER, file);
    let mut header = Vec::new();
    reader.by_ref().take(HEADER as u64).read_to_end(&mut header)?;
    let payload = payload(&header, len)?;

    let mut identity = vec![0; payload.start as usize - HEADER];
    reader.read_exact(&mut identity)?;
    let mut sum = Hasher::new();
    sum.update(&header);
    sum.update(&identity);
    let mut rest = reader.by_ref().take(payload.end - payload.start);
    while let bytes @ [_, ..] = rest.fill_buf()? {
        sum.update(bytes);
        let count = bytes.len();
        rest.consume(count);
    }
    let mut stored = [0; CHECKSUM as usize];
    reader.read_exact(&mut stored)?;
    if sum.finalize() != u32::from_le_bytes(stored) {
        return Err(Fault::Damaged("its checksum does not match").into());
    }
    let identity = String::from_utf8(identity).map_err(|_| Fault::Damaged("its identity is not UTF-8"))?;
    Ok(Frame { identity, payload })
}

/// Where the payload lies in a file of `len` bytes that begins with `header`.
fn payload(mut header: &[u8], len: u64) -> Result<Range<u64>, Fault> {
    fn next<const N: usize>(bytes: &mut &[u8], len: u64) -> Result<[u8; N], Fault> {
        let (field, rest) = bytes.split_first_chunk().ok_or(Fault::Truncated(len))?;
        *bytes = rest;
        Ok(*field)
    }
    if header.iter().zip(&MAGIC).any(|(found, magic)| found != magic) {
        return Err(Fault::Foreign);
    }
    next::<{ MAGIC.len() }>(&mut header, len)?;
    match u32::from_le_bytes(next(&mut header, len)?) {
        1..=VERSION => {}
        0 => return Err(Fault::Damaged("its format version is 0")),
        newer => return Err(Fault::Newer(newer)),
    }
    let start = HEADER as u64 + u64::from(u16::from_le_bytes(next(&mut header, len)?));
    let end = start.saturating_add(u64::from_le_bytes(next(&mut header, len)?));
    match len.checked_sub(end.saturating_add(CHECKSUM)) {
        None => Err(Fault::Truncated(len)),
        Some(0) => Ok(start..end),
        Some(_) => Err(Fault::Damaged("it is longer than its header says")),
    }
}

/// A file, and the checksum of what has been written to it.
struct Summed<W> {
    file: W,
    sum: Hasher,
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|&count| self.sum.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
