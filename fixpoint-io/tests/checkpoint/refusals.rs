//! Files that are whole, but do not hold what is asked for.

use std::collections::BTreeMap;
use std::iter::repeat_with;

use fastrand::Rng;
use fixpoint_algorithms::{Apsp, Pattern, Sssp};
use fixpoint_core::{Batch, Error, Graph, Kind, Query};
use fixpoint_io::Names;
use fixpoint_io::checkpoint::Fault;
use serde_json::{Value, json};

use crate::forge::{VERSION_1, forged, framed};
use crate::world::World;
use crate::{Place, fault};

#[test]
fn another_algorithms_query_is_refused() {
    let world = World::new(Kind::Directed).unwrap();
    assert_eq!(
        fault(Place::new().pass::<Query<Apsp<i32>>>(&world.sssp)),
        Fault::Contents(r#"saved by the algorithm "Sssp", not by "Apsp""#.to_owned())
    );
}

#[test]
fn a_query_beside_the_wrong_graph_is_stale() {
    let (mut world, other) = (World::new(Kind::Directed).unwrap(), World::new(Kind::Directed).unwrap());
    let mut query: Query<Sssp<i32>> = Place::new().pass(&world.sssp).unwrap();
    let restored = |graph| Place::new().pass::<Graph<u8, i32>>(graph).unwrap();
    assert!(query.answer(&restored(&world.graph)).is_ok());
    let mut other = restored(&other.graph);
    assert_eq!(query.answer(&other).err(), Some(Error::Stale));
    let applied = other.apply(Batch::new().insert_edge(0, 1, 1)).unwrap();
    assert_eq!(query.update(&other, &applied).err(), Some(Error::Stale));
    world.graph.apply(Batch::new().insert_edge(0, 1, 1)).unwrap();
    assert_eq!(query.answer(&world.graph).err(), Some(Error::Stale));
}

#[test]
fn each_inconsistency_is_named() {
    let whole = serde_json::to_value(Place::new().load::<World>(VERSION_1).unwrap()).unwrap();
    let table = "/sssp/fields/0/tables/0";
    let cases: [(&str, Value, &str); 13] = [
        ("/graph/format", json!(2), "saved in format 2"),
        ("/graph/edges", json!([]), "do not add up"),
        ("/graph/heads/0/3", json!(9), "out of range"),
        (&format!("{table}/clock"), json!(0), "in the future"),
        (&format!("{table}/full_cost"), json!(u64::MAX), "too large"),
        (&format!("{table}/rule"), json!("Plain"), "not those of the field's step"),
        (&format!("{table}/variables/0"), json!([0, 0, 0, 99]), "slot is out of range"),
        ("/dfs/fields/0/tables/0/variables/0/0", json!(99), "slot is out of range"),
        ("/longest/fields/0/tables/0/order", json!([0]), "the order is not"),
        ("/sim/params/successors/0", json!([2]), "not those of the parameters"),
        ("/names/1", json!({"Text": "7"}), r#"two nodes have the name "7""#),
        ("/names/1", json!({"Number": u64::MAX}), "too long"),
        ("/grammar/0/version", json!(0), &Error::Stale.to_string()),
    ];
    assert_each_is_refused(&whole, cases);
}

/// Each case is a place in a saved world, what to put there, and words of the refusal.
fn assert_each_is_refused<const N: usize>(whole: &Value, cases: [(&str, Value, &str); N]) {
    for (pointer, value, reason) in cases {
        let mut changed = whole.clone();
        *changed.pointer_mut(pointer).expect(pointer) = value;
        let error = serde_json::from_str::<World>(&changed.to_string()).err().expect(pointer).to_string();
        assert!(error.contains(reason), "{pointer}: {error}");
    }
}

#[test]
fn each_inconsistency_of_a_history_is_named() {
    let mut world = World::new(Kind::Directed).unwrap();
    (0..20).for_each(|seed| _ = world.edit(seed, 8));
    let whole = serde_json::to_value(world).unwrap();
    let rule = "/several/fields/0/tables/0/rule/History";
    let cases: [(&str, Value, &str); 6] = [
        ("/several/format", json!(3), "saved in format 3"),
        ("/several/notes", json!([]), "not those of the fields"),
        (&format!("{rule}/pasts"), json!([]), "not those of the field's variables"),
        (&format!("{rule}/pasts/1/1"), json!([[2, 1, null, 0, []]]), "out of order"),
        (&format!("{rule}/pasts/1/1"), json!([[0, 0, 99, 0, []]]), "slot is out of range"),
        (
            "/heaviest/fields/0/tables/0/rule/History/additions",
            json!(true),
            "not those of the field's variables",
        ),
    ];
    assert_each_is_refused(&whole, cases);
}

#[test]
fn a_pattern_is_checked() {
    let read = |json| serde_json::from_str::<Pattern<u8>>(json).map_err(|error| error.to_string());
    assert_eq!(read(r#"{"labels": [5], "successors": [[0]]}"#), Ok(Pattern::new([5], [(0, 0)]).unwrap()));
    assert!(read(r#"{"labels": [5], "successors": [[1]]}"#).unwrap_err().contains("an edge at node 1"));
    assert!(read(r#"{"labels": [5], "successors": []}"#).unwrap_err().contains("successors for 0"));
}

#[test]
fn wrong_counts_and_numbers_are_refused_at_once() {
    let (place, huge) = (Place::new(), framed("", b"\xff\xff\xff\xff\xff\xff\xff\xff\x7f"));
    let faults = [
        (fault(place.load::<Vec<()>>(&huge)), "more items"),
        (fault(place.load::<BTreeMap<u8, u8>>(&huge)), "more items"),
        (fault(place.load::<Names>(&huge)), "more items"),
        (fault(place.load::<String>(&huge)), "in the middle"),
        (fault(place.load::<u32>(&huge)), "too large"),
        (fault(place.load::<u128>(&framed("", &[&[0xff; 18][..], &[4]].concat()))), "too large"),
        (fault(place.load::<bool>(&huge)), "neither 0 nor 1"),
        (fault(place.load::<u8>(&huge)), "8 bytes are left over"),
        (fault(place.load::<Value>(&huge)), "self-describing"),
    ];
    for (fault, reason) in faults {
        assert!(matches!(&fault, Fault::Contents(text) if text.contains(reason)), "{fault}, not {reason}");
    }
}

#[test]
fn forgeries_are_refused_or_can_be_read() {
    let (place, mut accepted) = (Place::new(), 0);
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let changes: Vec<_> = repeat_with(|| rng.u8(..)).take(4 * (1 + seed as usize % 2)).collect();
        match place.load::<World>(&forged(&changes)) {
            Ok(world) => {
                assert!(matches!(world.read(), Ok(_) | Err(Error::Stale)), "seed {seed}");
                accepted += 1;
            }
            refused => assert!(matches!(fault(refused), Fault::Contents(_)), "seed {seed}"),
        }
    }
    assert!((300..3000).contains(&accepted), "{accepted} were accepted");
}
