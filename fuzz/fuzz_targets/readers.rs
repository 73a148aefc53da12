//! Any bytes, read as each kind of file. Their number picks the options, so that a seed is a plain file.

#![no_main]

mod graph;

use std::io::Cursor;
use std::num::NonZeroUsize;

use fixpoint_core::Kind;
use fixpoint_io::{Columns, Format, Input, Log, Names, UpdateReader, read_labels, read_nodes};
use graph::read_graph;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = || Input::from_reader("file", Cursor::new(bytes.to_vec()));
    let choice = bytes.len();
    read_graph(input(), &Columns::default());
    match choice % 5 {
        0 => {
            let formats: Vec<Format> = Format::names().map(|name| name.parse().unwrap()).collect();
            read_graph(input().with_format(formats[choice / 5 % formats.len()]), &Columns::default());
        }
        1 => {
            let columns = ["2,1", "source,target,w", "1,3,2"][choice % 3].parse().unwrap();
            read_graph(input().with_header(choice % 2 == 0).skip_incomplete(choice % 7 < 3), &columns);
        }
        2 => {
            let time = ["1", "3", "time"][choice % 3].parse().unwrap();
            let format = ["", "", "", "days", "ms", "dmy", "%d.%m.%Y %H:%M"][choice % 7].parse().ok();
            _ = Log::<f64>::read(
                input().with_time_format(format),
                &Columns::default(),
                &time,
                Kind::Directed,
            );
        }
        3 => {
            _ = read_nodes(input(), &mut Names::new(), drop);
            _ = read_labels(input(), &mut Names::new(), |_, _| Ok(()));
        }
        _ => {
            let Ok(mut reader) = UpdateReader::new(input(), NonZeroUsize::new(choice % 3)) else { return };
            let mut names = Names::new();
            while !matches!(reader.next_batch::<f64>(&mut names), Ok(None)) {}
        }
    }
});
