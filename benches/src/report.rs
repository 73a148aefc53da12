//! The results, as Markdown tables.

use crate::measure::{Algorithm, Row};

/// Three significant digits, or the whole number.
pub fn figure(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{number:.decimals$}")
}

pub fn print(algorithm: Algorithm, rows: &[Row]) {
    println!("\n## {algorithm:?}\n");
    println!(
        "| threads | batch | mean ms | 99th % ms | edit ms | started over | our batch run ms | × batch run \
         | cost over edit + batch run | petgraph ms | × petgraph |"
    );
    println!("|{}", "---|".repeat(11));
    for Row { threads, size, ours, petgraph } in rows {
        let (mean, edit) = (ours.batches.mean(), ours.edits.mean());
        let ms = |seconds: f64| figure(1e3 * seconds);
        let cells = [
            threads.to_string(),
            size.to_string(),
            ms(mean),
            ms(ours.batches.percentile(99)),
            ms(edit),
            format!("{}/{}", ours.recomputed, ours.batches.0.len()),
            ms(ours.batch_run),
            figure(ours.batch_run / mean),
            format!("{:.2}", mean / (edit + ours.batch_run)),
            petgraph.map(ms).unwrap_or_default(),
            petgraph.map(|seconds| figure(seconds / mean)).unwrap_or_default(),
        ];
        println!("| {} |", cells.join(" | "));
    }
}
