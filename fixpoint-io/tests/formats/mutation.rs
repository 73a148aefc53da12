//! Seeded changes to sound files.

use fixpoint_io::{Format, Input};

use crate::declared::{DIMACS, KONECT, MATRIX, METIS};
use crate::graphml::GRAPHML;
use crate::outcome::{input, labels, read, updates};
use crate::resaved::{EDGES, LABELS, Trickle, UPDATES, repacked};

fn mutate(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    const PIECES: [&str; 16] = [
        "\n",
        "\r",
        "\"",
        ",",
        ";",
        "\t",
        " ",
        "#",
        "%",
        "0",
        "-",
        "<",
        "NaN",
        "\0",
        "4294967296",
        "18446744073709551615",
    ];
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..12)).min(bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 => drop(bytes.splice(start..end.min(start + 1), [rng.u8(..)])),
            _ => drop(bytes.splice(start..start, PIECES[rng.usize(..PIECES.len())].bytes())),
        }
    }
}

#[test]
fn a_mutant_has_one_outcome_however_its_bytes_arrive_and_a_message_is_one_line() {
    let samples = [MATRIX, METIS, DIMACS, KONECT, GRAPHML, EDGES, LABELS, UPDATES];
    let samples: Vec<_> = samples.into_iter().flat_map(repacked).map(|(_, bytes)| bytes).collect();
    let formats: Vec<Format> = Format::names().map(|name| name.parse().unwrap()).collect();
    let mut accepted = 0;
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = samples[rng.usize(..samples.len())].clone();
        mutate(&mut bytes, &mut rng);
        let format = formats.get(rng.usize(..4 * formats.len())).copied();
        let whole = read(input(&bytes).with_format(format), "");
        let trickle = || Input::from_reader("file", Trickle(bytes.clone().into_iter(), None));
        let piecemeal = read(trickle().with_format(format), "");
        if whole.graph.contains("archive") {
            // The text before the damage may be refused first.
            assert_eq!(piecemeal.summary, "", "seed {seed}");
            continue;
        }
        assert_eq!(whole, piecemeal, "seed {seed}");
        assert_eq!(
            (labels(input(&bytes)), updates(input(&bytes))),
            (labels(trickle()), updates(trickle())),
            "seed {seed}"
        );
        let error = whole.summary.is_empty().then_some(&whole.graph);
        for message in whole.assumptions.iter().chain(error) {
            assert!(
                message.starts_with("file") && !message.contains(char::is_control),
                "seed {seed}: {message}"
            );
        }
        accepted += usize::from(error.is_none());
    }
    assert!((200..2000).contains(&accepted), "{accepted}");
}

/// Rows of numbers take a quicker way through the parser than rows that start with a quote.
#[test]
fn the_quick_parser_agrees_with_the_full_one() {
    const CELLS: [&str; 14] =
        ["", "0", "7", "007", "12345678901", "1.5", "1,5", "1.250", "-3", "x", "#", "4 5", "\"8\"", " 9"];
    for seed in 0..1500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let separator = [" ", "\t", ",", ";"][rng.usize(..4)];
        let header = ["", "from to\n", "from to weight\n", "from to weight note\n"][rng.usize(..4)];
        let sound = if header.len() == 8 { "10 20\n" } else { "10 20 30\n" }.repeat(201);
        let start = format!("{header}{sound}").replace(' ', separator);
        let rest: String =
            (0..rng.usize(..5)).flat_map(|_| [separator, CELLS[rng.usize(..CELLS.len())]]).collect();
        let end = "100000000 200000000\n".replace(' ', separator);
        let [quick, full] = ["1", "\"1\""].map(|tail| read(input(format!("{start}{tail}{rest}\n{end}")), ""));
        assert_eq!(quick, full, "seed {seed}: {rest:?}");
    }
}

#[test]
fn a_random_edge_list_is_not_taken_for_anything_else() {
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (nodes, mut text, mut right) = (rng.u32(2..30), String::new(), Vec::new());
        for _ in 0..rng.usize(1..30) {
            let (tail, head) = (rng.u32(1..=nodes), rng.u32(1..=nodes));
            let weight = (seed % 3 == 0 || seed % 3 == 1 && rng.bool()).then(|| rng.u32(..12));
            text +=
                &format!("{tail} {head} {}\n", weight.map_or_else(String::new, |weight| weight.to_string()));
            right.push(format!("{tail}>{head}:{}", weight.unwrap_or(1)));
        }
        assert_eq!(read(input(&text), "").graph, right.join(" "), "seed {seed}: {text}");
    }
}
