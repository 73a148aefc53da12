//! Writing the cells of a table that is no text as CSV, so that one set of rules reads all tables.

pub(super) fn text(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    for &byte in text {
        out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
    }
    out.push(b'"');
}

/// A whole number has no point, since pandas turns a column of numbered nodes with a gap into floats. NaN is such a gap.
#[cfg(any(feature = "columnar", feature = "xlsx"))]
pub(super) fn float(out: &mut Vec<u8>, number: f64) {
    match number.abs() {
        size if size.is_nan() => {}
        size if size >= crate::weight::EXACT as f64 => out.extend(format!("{number:e}").bytes()),
        _ => out.extend((number + 0.0).to_string().bytes()),
    }
}
