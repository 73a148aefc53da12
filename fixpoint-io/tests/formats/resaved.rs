//! A file that is saved another way reads the same.

use std::io::{self, Read, Write};

use fixpoint_io::{Encoding, Input, Names, UpdateReader};

use crate::declared::{DIMACS, KONECT, MATRIX, METIS};
use crate::graphml::GRAPHML;
use crate::outcome::{assumed, graph, gzip, input, labels, read, refused, updates, zstd};

pub const EDGES: &str = "source,target,weight\nZürich,Chur,1.5\nChur,7,2\n";
pub const LABELS: &str = "node,label\nZürich,big\n7,small\n";
pub const UPDATES: &str = "op,source,target,weight\n+,Zürich,Chur,1.5\ncommit\n-,Zürich,Chur\nlabel,7,big\n";
const PATTERN: &str = "from,to\nü,b\nb,ü\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same text in other bytes.
pub fn repacked(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, (start, end)) = (format!("\u{feff}{text}"), text.as_bytes().split_at(text.len() / 2));
    let windows = utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes);
    vec![
        ("as it is", text.into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", windows.clone()),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
        ("gzip", gzip(&windows)),
        ("gzip members", [gzip(start), gzip(end)].concat()),
        ("zstd", zstd(&marked)),
        ("zstd frames", [zstd(start), b"\x5a\x2a\x4d\x18\x01\0\0\0x".into(), zstd(end)].concat()),
    ]
}

/// The same table, as people and spreadsheets write it.
fn retyped(table: &str) -> [String; 11] {
    let width = table.lines().next().unwrap().matches(',').count();
    let padded =
        table.lines().map(|row| format!("{row}{},note\n", ",".repeat(width - row.matches(',').count())));
    [
        table.into(),
        table.replace(',', ";").replace('.', ","),
        table.replace(',', "\t"),
        table.replace(',', " "),
        table.replace(',', ", "),
        table.lines().map(|row| format!("\"{}\"\n", row.replace(',', "\",\""))).collect(),
        format!("My export\n\n{table}"),
        format!("Exported by,me,\n,,\n{table}"),
        table.replace('\n', ",\n\n,,,\n"),
        padded.collect(),
        table.trim_end().into(),
    ]
}

/// Gives one byte at a time, and then the end or an error.
pub struct Trickle(pub std::vec::IntoIter<u8>, pub Option<io::ErrorKind>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(byte) = self.0.next() else { return self.1.map_or(Ok(0), |kind| Err(kind.into())) };
        buffer[0] = byte;
        Ok(1)
    }
}

#[test]
fn every_format_reads_the_same_in_other_bytes() {
    for text in [MATRIX, METIS, DIMACS, KONECT, GRAPHML, "a ü 2\nü 007\n"] {
        for (name, bytes) in repacked(text) {
            let trickle = Input::from_reader("file", Trickle(bytes.into_iter(), None));
            assert_eq!(read(trickle, "").graph, graph(text), "{name}: {text}");
        }
    }
    let summary = read(input(gzip(utf16("\u{feff}a b", u16::to_le_bytes))), "").summary;
    assert_eq!(summary, "edge list, gzip, UTF-16LE, no weights");
}

#[test]
fn every_table_reads_the_same_however_it_is_typed_and_packed() {
    let edges: fn(Input) -> String = |input| read(input, "").graph;
    let tables = [
        (EDGES, edges, "Zürich>Chur:1.5 Chur>7:2"),
        (PATTERN, edges, "ü>b:1 b>ü:1"),
        (LABELS, labels, "Zürich=big 7=small"),
        (UPDATES, updates, "[+Zürich>Chur:1.5][-Zürich>Chur 7=big]"),
    ];
    for (table, reader, right) in tables {
        for text in retyped(table) {
            for (name, bytes) in repacked(&text) {
                let mut file = tempfile::NamedTempFile::new().unwrap();
                file.write_all(&bytes).unwrap();
                assert_eq!(reader(Input::open(file.path()).unwrap()), right, "{name}: {text}");
            }
        }
        let bare = table.split_once('\n').unwrap().1;
        for text in &retyped(bare)[..6] {
            assert_eq!(reader(input(text)), right, "{text}");
        }
    }
}

#[test]
fn a_batch_is_read_without_asking_for_a_byte_more() {
    for text in ["commit\n", "+ ü b\ncommit\n", "op;from;to\n+;a;b\ncommit;;\n"] {
        for (name, bytes) in repacked(text) {
            let pipe = Trickle(bytes.into_iter(), Some(io::ErrorKind::WouldBlock));
            let mut reader = UpdateReader::new(Input::from_reader("pipe", pipe), None).unwrap();
            let mut next = || reader.next_batch::<f64>(&mut Names::new());
            assert_eq!(next().unwrap().unwrap().iter().len(), text.matches('+').count(), "{name}: {text}");
            assert!(next().is_err(), "{name}: {text}");
        }
    }
}

#[test]
fn a_code_page_is_reported_or_refused() {
    assert_eq!(assumed(b"a Z\xfcrich\n", "read as Windows-1252, as in \"a Zürich\""), "a>Zürich:1");
    assert_eq!(graph(b"# M\xfcller\na \xc3\xbc\n"), "a>ü:1");
    refused(b"a \xfc\nb \xc3\xbc\n", 2, "not encoded like the rest");
    refused(b"a \xc3\xbc\nb \xfc\n", 2, "not encoded like the rest");
    refused([utf16("\u{feff}a b\nc ", u16::to_le_bytes), vec![0, 0xd8, b'\n', 0]].concat(), 2, "not UTF-8");
    let cyrillic = b"a \xca\xe8\xe5\xe2\n";
    refused(cyrillic, 1, "--encoding");
    assert_eq!(
        read(input(cyrillic).with_encoding("windows-1251".parse::<Encoding>().unwrap()), "").graph,
        "a>Киев:1"
    );
}

#[test]
fn a_cut_or_changed_archive_is_never_another_graph() {
    let text: String = (0..40).map(|node| format!("{node} {} 3\n", node * 7)).collect();
    for archive in [gzip(&text), zstd(&text)] {
        for at in 4..archive.len() {
            assert!(graph(&archive[..at]).contains("archive is cut short or damaged"), "{at}");
            let mut changed = archive.clone();
            changed[at] ^= 4;
            let found = read(input(&changed), "").graph;
            assert!(found.starts_with("file") || found == graph(&text), "{at}");
        }
    }
}
