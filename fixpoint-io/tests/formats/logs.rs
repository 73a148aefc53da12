//! The times and the deletions of logs.

use std::collections::BTreeMap;

use fixpoint_core::{Kind, NodeId};
use fixpoint_io::{Columns, Input, Log, Names, Update};

use crate::outcome::input;

fn log(input: Input, time: &str, kind: Kind) -> Result<Log<f64>, String> {
    Log::read(input, &Columns::default(), &time.parse().unwrap(), kind).map_err(|error| error.to_string())
}

/// The whole seconds from the first event to the last.
fn span(input: Input) -> Result<u64, String> {
    Ok(log(input, "3", Kind::Directed)?.window("1s".parse().unwrap(), None).unwrap().batches() - 1)
}

#[test]
fn each_spelling_is_the_same_moment() {
    for time in [
        "2024-05-21 14:30:00",
        "2024-05-21T16:30:00+02:00",
        "2024-05-21 16:30:00 +0200",
        "2024-05-21 14:30:00 UTC",
        "2024-05-21 04:30:00 -1000",
        "2024/05/21 14:30",
        "21.05.2024 14:30:00",
        "5/21/2024 2:30 PM",
        "21/May/2024:14:30:00 +0000",
        "Tue, 21 May 2024 10:30:00 EDT",
        "Tue May 21 16:30:00 2024 +0200",
        "May 21, 2024 2:30 pm",
    ] {
        for text in [format!("a b {time}\n"), format!("a;b;{time}\n")] {
            let first = if text.contains(';') { "x;y;2024-05-21\n" } else { "x y 2024-05-21\n" };
            assert_eq!(span(input(format!("{first}{text}"))), Ok(14 * 3600 + 1800), "{text}");
        }
    }
    let pattern = "%Hh%M on %d %m %Y".parse::<fixpoint_io::TimeFormat>().unwrap();
    assert_eq!(
        span(input("a b 01h00 on 01 02 2024\nb c 01h02 on 01 02 2024\n").with_time_format(pattern)),
        Ok(120)
    );
}

#[test]
fn any_date_of_the_log_may_show_which_number_is_the_day() {
    let open = "a,b,01/02/2024\n".repeat(1000);
    assert_eq!(span(input(format!("{open}b,c,13/02/2024\n"))), Ok(12 * 86_400));
    assert_eq!(span(input(format!("{open}b,c,01/13/2024\n"))), Ok(11 * 86_400));
    assert!(span(input(&open)).unwrap_err().contains("--time-format"));
    assert!(span(input("a,b,13/02/2024\nb,c,02/13/2024\n")).unwrap_err().contains("line 2"));
}

#[test]
fn each_window_has_the_edges_whose_latest_event_adds_them() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let kind = if seed % 2 == 0 { Kind::Directed } else { Kind::Undirected };
        let ends = |tail: u8, head: u8| {
            if kind == Kind::Directed || tail < head { (tail, head) } else { (head, tail) }
        };
        let mut events: Vec<_> = (0..400)
            .map(|_| (rng.u32(..300), rng.u8(..6), rng.u8(..6), (rng.u8(..3) > 0).then(|| rng.u8(..4))))
            .collect();
        let rows = events.iter().map(|(time, tail, head, weight)| match weight {
            Some(weight) => format!("add,{tail},{head},{time},{weight}\n"),
            None => format!("delete,{tail},{head},{time},\n"),
        });
        let text = format!("op,from,to,time,weight\n{}", String::from_iter(rows));
        events.sort_by_key(|event| event.0);
        let (every, width) = (rng.u32(1..20), (seed % 3 > 0).then(|| rng.u32(1..60)));
        let span = |length: u32| length.to_string().parse().unwrap();
        let mut window =
            log(input(text), "time", kind).unwrap().window(span(every), width.map(span)).unwrap();
        let (mut names, mut edges, mut end) = (Names::new(), BTreeMap::new(), events[0].0);
        while let Some(batch) = window.next_batch(&mut names).unwrap() {
            let number = |node: NodeId| names.name(node).to_string().parse().unwrap();
            for (_, update) in batch {
                match update {
                    Update::InsertEdge(tail, head, weight) => {
                        _ = edges.insert(ends(number(tail), number(head)), weight)
                    }
                    Update::RemoveEdge(tail, head) => {
                        assert!(edges.remove(&ends(number(tail), number(head))).is_some())
                    }
                    _ => {}
                }
            }
            end += every;
            let past = events.iter().filter(|event| event.0 < end);
            let latest: BTreeMap<_, _> =
                past.map(|&(time, tail, head, weight)| (ends(tail, head), (time, weight))).collect();
            let standing =
                latest.into_iter().filter(|(_, (time, _))| width.is_none_or(|width| time + width >= end));
            let right: BTreeMap<_, _> =
                standing.filter_map(|(edge, (_, weight))| Some((edge, f64::from(weight?)))).collect();
            assert_eq!(edges, right, "seed {seed}, before {end}");
        }
        assert!(end > events[399].0);
    }
}
