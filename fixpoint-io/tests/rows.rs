//! Names stay text and numbers stay exact in every format.

use fixpoint_io::{Cell, RowFormat, RowWriter};

#[test]
fn each_cell_in_each_format() {
    let text = |text| Cell::Text(fixpoint_io::Name::from(text));
    let cases = [
        (text("7"), ["7", "7", "\"7\""]),
        (text("-7"), ["-7", "-7", "\"-7\""]),
        (text("a\tb\\"), [r"a\tb\\", "\"a\tb\\\"", r#""a\tb\\""#]),
        (text("=f(\"x\",1)"), ["=f(\"x\",1)", r#""'=f(""x"",1)""#, r#""=f(\"x\",1)""#]),
        (Cell::Number(3.0), ["3"; 3]),
        (Cell::Number(0.1 + 0.2), ["0.30000000000000004"; 3]),
        (Cell::Number(2.5e-9), ["2.5e-9"; 3]),
        (Cell::Number(2f64.powi(64)), ["18446744073709551616"; 3]),
        (Cell::Number(f64::INFINITY), ["inf", "inf", "\"inf\""]),
        (Cell::Empty, ["", "", "null"]),
    ];
    for (cell, [tsv, csv, json]) in cases {
        let written = [RowFormat::Tsv, RowFormat::Csv, RowFormat::Jsonl].map(|format| {
            let mut out = Vec::new();
            RowWriter::new(&mut out, format, &["a", "b"]).unwrap().write([Cell::Integer(-1), cell]).unwrap();
            String::from_utf8(out).unwrap()
        });
        let json = format!("{{\"a\":-1,\"b\":{json}}}\n");
        assert_eq!(written, [format!("a\tb\n-1\t{tsv}\n"), format!("a,b\n-1,{csv}\n"), json]);
    }
}
