//! Whenever and however an update fails, the graph and every query are as before, and the stream goes on.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use fixpoint_algorithms::KCore;
use fixpoint_core::{Error, Fixpoint, Graph, Kind, NodeId, Options, Place, Query, Sources};
use fixpoint_tests::{Edit, Model, Stream, Subject, Trial, batch};

use crate::world::Knobs;

/// Makes a chosen call of an algorithm's functions panic, or cancel the update.
#[derive(Default)]
pub struct Fuse {
    calls: AtomicU64,
    /// The call that fails, counting from 1; or 0 for none.
    fatal: AtomicU64,
    cancels: AtomicBool,
    pub flag: Arc<AtomicBool>,
}

impl Fuse {
    pub fn burn(&self) {
        if self.calls.fetch_add(1, Relaxed) + 1 != self.fatal.load(Relaxed) {
        } else if self.cancels.load(Relaxed) {
            self.flag.store(true, Relaxed);
        } else {
            // Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new("burnt"));
        }
    }

    pub fn set(&self, fatal: u64, cancels: bool) {
        self.calls.store(0, Relaxed);
        self.fatal.store(fatal, Relaxed);
        self.cancels.store(cancels, Relaxed);
        self.flag.store(false, Relaxed);
    }
}

/// Before each batch of a stream of the `allowed` edits, lets it fail at several points, between two other queries.
pub fn fails_without_a_trace<A: Subject<Weight = u32, Params = Knobs>>(
    allowed: fn(&Edit<u32>, Kind) -> bool,
) {
    let (mut panics, mut cancellations, mut limits) = (0, 0, 0);
    for seed in 0..u64::from(crate::cases() / 4) {
        let (size, kind) = (
            [10, A::LARGEST][seed as usize % 2],
            if seed % 3 == 2 { Kind::Undirected } else { Kind::Directed },
        );
        let mut stream = Stream::new(seed, size, A::weight);
        let knobs = A::params(&mut stream);
        let options = Options::new().cancel_flag(knobs.fuse.flag.clone());
        let mut trial = Trial::<A>::new(Model::new(kind, []), [0, 1], knobs, options.clone());
        let mut others = [(); 2].map(|()| KCore::run(&trial.graph).unwrap());
        for round in 0..8 {
            let length = [5 * size as usize, 2, 10, 1][round % 4];
            let mut edits = stream.batch_of(2 * length, &trial.model);
            edits.retain(|edit| allowed(edit, kind));
            edits.truncate(length);
            let (before, lines) = ((trial.rows(), A::details(trial.answer())), batch(&edits));
            let (mut calls, mut work) = (0, 0);
            // The first attempt is left alone, to learn how long the update is.
            for attempt in 0..7 {
                let fatal = match attempt {
                    0 | 6 => 0,
                    4 => 1 + stream.below(1 + calls / 8),
                    _ => 1 + stream.below(1 + calls),
                };
                trial.query.params().fuse.set(fatal as u64, attempt >= 4);
                if attempt == 6 {
                    trial.query.set_options(options.clone().work_limit(stream.below(1 + work / 2) as u64));
                }
                let [first, last] = &mut others;
                match trial.graph.apply_to(&lines, &mut [first, &mut trial.query, last]) {
                    Ok(applied) => {
                        let burnt = trial.query.params().fuse.calls.load(Relaxed) as usize;
                        assert!(attempt >= 4 || !(1..=burnt).contains(&fatal), "a panic was swallowed");
                        if attempt == 0 {
                            (calls, work) = (burnt, fixpoint_tests::effort(trial.answer().work()) as usize);
                        }
                        assert!(trial.query.undo() && first.undo() && last.undo());
                        trial.graph.undo(applied).unwrap();
                    }
                    Err(Error::Panic { message, .. }) if message == "burnt" => panics += 1,
                    Err(Error::Cancelled) if attempt >= 4 => cancellations += 1,
                    Err(Error::NoConvergence { .. }) if attempt == 6 => limits += 1,
                    Err(error) => panic!("seed {seed}: {error}"),
                }
                trial.query.params().fuse.set(0, false);
                trial.query.set_options(options.clone());
                assert_eq!((trial.rows(), A::details(trial.answer())), before, "seed {seed}");
            }

            trial.query.params().fuse.set(1 + stream.below(4) as u64, false);
            match trial.query.set_sources(&trial.graph, [stream.node(), stream.node()]) {
                Ok(_) => assert!(trial.query.undo()),
                Err(error) => assert!(matches!(error, Error::Panic { .. }), "{error}"),
            }
            trial.query.params().fuse.set(0, false);
            assert_eq!(*trial.query.sources(), Sources::from([0, 1]));
            trial.check();
            for other in &others {
                KCore::check(other.answer(&trial.graph).unwrap(), &trial.model, &Sources::none(), &());
            }

            edits.iter().for_each(|&edit| trial.model.edit(edit));
            let [first, last] = &mut others;
            trial.graph.apply_to(&lines, &mut [first, &mut trial.query, last]).unwrap();
            trial.check();
        }
    }
    assert!(panics > 30 && limits > 5, "{panics} panics, {limits} limits");
    assert!(cancellations > 0, "nothing was cancelled");
}

/// Both fields grow for ever round a cycle: the first over edges of 1, the second over edges of 2.
#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Endless {
    #[status(start = 0, rises, step = best_first, along = |n, edge| if *edge.data() == 1 { n + 1 } else { 0 })]
    pushed: u64,
    #[status(update = |inputs| {
        inputs.edges().filter(|(edge, _)| *edge.data() == 2).map(|(_, n)| n + 1).max().unwrap_or(0)
    })]
    pulled: u64,
}

#[test]
fn an_endless_climb_is_stopped() {
    let mut graph = Graph::from_edges(Kind::Directed, [(0, 1, 1), (1, 2, 1), (2, 3, 2), (3, 4, 2)]).unwrap();
    let mut endless = Endless::run(&graph).unwrap();
    let before = format!("{:?}", endless.answer(&graph).unwrap());
    for chosen in [None, Some(1000)] {
        endless.set_options(chosen.map_or(Options::new(), |limit| Options::new().work_limit(limit)));
        for (closing, name) in [((2, 0, 1), "pushed"), ((4, 2, 2), "pulled")] {
            let mut lines = fixpoint_core::Batch::new();
            lines.insert_edge(4, 5, 1).insert_edge(closing.0, closing.1, closing.2);
            let error = graph.apply_to(&lines, &mut [&mut endless]).unwrap_err();
            let Error::NoConvergence { field, limit, .. } = error else { panic!("{error}") };
            assert_eq!((field, limit), (name, chosen.unwrap_or(4_000_000 + 1024 * 12)));
            assert_eq!(format!("{:?}", endless.answer(&graph).unwrap()), before);
            assert_eq!(graph.view().edge_count(), 4);
        }
    }
    graph.apply_to(fixpoint_core::Batch::new().insert_edge(4, 0, 1), &mut [&mut endless]).unwrap();
    assert_eq!(endless.answer(&graph).unwrap().pushed[2], 3);
}

/// An edge of 1 negates what comes along it, and one of 2 leads below the start value.
#[derive(Fixpoint)]
#[fixpoint(edge = u32)]
struct Contrary {
    #[status(start = 0, rises, update = |inputs| {
        let offers = inputs.edges().map(|(edge, &n)| [n, 1 - n, -1][*edge.data() as usize]);
        offers.min().unwrap_or(1)
    })]
    level: i32,
}

#[test]
fn a_function_that_is_not_monotone_is_refused() {
    let edges = [(0, 1, 0), (1, 2, 0)];
    let mut graph = Graph::from_edges(Kind::Directed, edges).unwrap();
    let mut contrary = Query::<Contrary>::new(&graph, 0, (), Options::new()).unwrap();
    for (tail, head, data) in [(3, 3, 1), (1, 2, 2)] {
        let place = Place::Node(NodeId(head));
        let is_refusal = |error| matches!(error, Some(Error::NotMonotone { place: at, .. }) if at == place);
        let mut lines = fixpoint_core::Batch::new();
        assert!(is_refusal(graph.apply_to(lines.insert_edge(tail, head, data), &mut [&mut contrary]).err()));
        let levels = contrary.answer(&graph).unwrap().fields().level.iter().map(|(_, &level)| level);
        assert_eq!(Vec::from_iter(levels), [1, 1, 1]);

        let mut edited = Graph::from_edges(Kind::Directed, edges).unwrap();
        edited.apply(&lines).unwrap();
        assert!(is_refusal(Contrary::run(&edited).err()));
    }
}
