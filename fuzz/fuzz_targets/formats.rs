//! Any bytes, read in each of the formats that the variable `FORMATS` lists. Their number picks the options.

#![no_main]

mod graph;

use std::io::Cursor;
use std::sync::LazyLock;

use fixpoint_io::{Columns, Format, Input};

static FORMATS: LazyLock<Vec<Format>> = LazyLock::new(|| {
    let names = std::env::var("FORMATS").expect("FORMATS should list formats, as in gml,dot");
    names.split(',').map(|name| name.parse().unwrap()).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for &format in &*FORMATS {
        let input = Input::from_reader("file", Cursor::new(bytes.to_vec())).with_format(format);
        match bytes.len() % 11 {
            0 => graph::read_graph(input.with_node_names("label"), &Columns::default()),
            1 => graph::read_graph(input, &"source,target,w".parse().unwrap()),
            choice => graph::read_graph(input.skip_incomplete(choice % 2 == 0), &Columns::default()),
        }
    }
});
