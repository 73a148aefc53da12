//! Speed-up against batch size, as an SVG. It has no background and only mid tones, to suit light and dark pages.

use std::fmt::{self, Write};

use crate::measure::Algorithm;
use crate::streams::Size;

/// An algorithm's speed-up at each size.
pub type Line = (Algorithm, Vec<(Size, f64)>);

const INK: &str = "#7a828c";
const LEFT: f64 = 76.0;
const RIGHT: f64 = 700.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 350.0;

/// A colour, and the outline of a marker from its centre, so that colour is not the only difference.
fn style(algorithm: Algorithm) -> (&'static str, &'static str) {
    match algorithm {
        Algorithm::Sssp => ("#2f86e0", "m-4 0a4 4 0 0 0 8 0a4 4 0 0 0-8 0"),
        Algorithm::Cc => ("#e0631a", "m-3.5-3.5h7v7h-7z"),
        Algorithm::Sim => ("#12a077", "m0-5 5 8.5h-10z"),
        Algorithm::Dfs => ("#c45fb4", "m0-5 5 5-5 5-5-5z"),
        Algorithm::Lcc => ("#b38f00", "m0 5 5-8.5h-10z"),
        Algorithm::Kcore => ("#d6455d", "m-5 0 8.5 5v-10z"),
        Algorithm::StableCc => ("#8c6d4f", "m-5-2.5h10v5h-10z"),
        Algorithm::Scc => ("#3aa6b9", "m-2.5-5h5v10h-5z"),
        Algorithm::Pagerank => ("#7d8f23", "m-4-4h8l-8 8h8z"),
        Algorithm::Widest => ("#8672e6", "m5 0-8.5 5v-10z"),
    }
}

/// A logarithmic axis.
struct Axis {
    exponents: (f64, f64),
    pixels: (f64, f64),
}

impl Axis {
    /// An axis with room for the values, and a margin.
    fn new(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        let (low, high) =
            values.map(f64::log10).fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        Self { exponents: (low - 0.2, high + 0.2), pixels }
    }

    fn at(&self, value: f64) -> f64 {
        let share = (value.log10() - self.exponents.0) / (self.exponents.1 - self.exponents.0);
        (self.pixels.0 + share * (self.pixels.1 - self.pixels.0)).round()
    }
}

/// A power of ten, written out.
fn power(exponent: i32) -> String {
    match usize::try_from(exponent) {
        Ok(zeros) => format!("{}{}", 10u32.pow(zeros as u32 % 3), ",000".repeat(zeros / 3)),
        Err(_) => format!("0.{}1", "0".repeat(exponent.unsigned_abs() as usize - 1)),
    }
}

pub fn draw(workload: &str, edges: usize, threads: usize, lines: &[Line]) -> Result<String, fmt::Error> {
    let percent = |size| if let Size::Percent(percent) = size { percent } else { 100.0 / edges as f64 };
    let points = || lines.iter().flat_map(|line| &line.1);
    let x = Axis::new(points().map(|point| percent(point.0)), (LEFT, RIGHT));
    let y = Axis::new(points().map(|point| point.1).chain([0.5, 1.0]), (BOTTOM, TOP));
    let name = workload.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ");
    let plural = if threads == 1 { "" } else { "s" };
    let title =
        format!("Speed-up over a run from scratch, graph edit included ({name}, {threads} thread{plural})");

    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="400" viewBox="0 0 720 400" role="img" font-family="sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<text x="{LEFT}" y="24" font-size="14">{title}</text>
<text x="{}" y="392" text-anchor="middle">batch size, as a share of the edges</text>"#,
        (LEFT + RIGHT) / 2.0
    )?;
    let mut grid = format!("M{LEFT} {TOP}V{BOTTOM}H{RIGHT}");
    for exponent in y.exponents.0.ceil() as i32..=y.exponents.1.floor() as i32 {
        let at = y.at(10f64.powi(exponent));
        write!(grid, "M{LEFT} {at}H{RIGHT}")?;
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{}×</text>"#,
            LEFT - 6.0,
            at + 4.0,
            power(exponent)
        )?;
    }
    let mut sizes: Vec<_> = points().map(|point| point.0).collect();
    sizes.sort_by(|&a, &b| percent(b).total_cmp(&percent(a)));
    // A size that repeats, or whose label would touch the one to its right, gets none.
    let mut taken = f64::MAX;
    for size in sizes {
        let label = if size == Size::Unit { "1 update".to_owned() } else { size.to_string() };
        let (at, half) = (x.at(percent(size)), 4.4 * label.len() as f64);
        if at + half <= taken {
            taken = at - half;
            write!(grid, "M{at} {TOP}V{BOTTOM}")?;
            writeln!(svg, r#"<text x="{at}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 18.0)?;
        }
    }
    let even = y.at(1.0);
    writeln!(
        svg,
        r#"<path d="{grid}" fill="none" stroke="{INK}" opacity=".25"/>
<path d="M{LEFT} {even}H{RIGHT}" stroke="{INK}" stroke-width="1.5" stroke-dasharray="6 4"/>
<text x="{}" y="{}">break-even</text>"#,
        LEFT + 8.0,
        even - 6.0
    )?;
    for (row, (algorithm, points)) in (1..).zip(lines) {
        let mut points: Vec<_> =
            points.iter().map(|&(size, gain)| (x.at(percent(size)), y.at(gain))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (key_x, key_y) = (RIGHT - 110.0, TOP + 19.0 * f64::from(row));
        let (colour, marker) = style(*algorithm);
        let path: Vec<_> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
        let markers: Vec<_> =
            points.iter().chain(&[(key_x, key_y)]).map(|(x, y)| format!("M{x} {y}{marker}")).collect();
        writeln!(
            svg,
            r#"<path d="M{}M{} {key_y}h28" fill="none" stroke="{colour}" stroke-width="2"/>
<g fill="{colour}"><path d="{}"/><text x="{}" y="{}">{algorithm}</text></g>"#,
            path.join(" "),
            key_x - 14.0,
            markers.concat(),
            key_x + 20.0,
            key_y + 4.0
        )?;
    }
    Ok(svg + "</svg>\n")
}
