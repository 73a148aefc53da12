//! Timing differential-dataflow, from feeding a batch until its changes have arrived.
//!
//! One dataflow serves a whole chain. Batches that are not measured, because their size is not wanted or time ran
//! out, are fed as one untimed batch before the next stream that is.

mod plans;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use differential_dataflow::input::{Input, InputSession};
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;

use self::plans::Plan;
use crate::measure::{Algorithm, Digest, Theirs, Times};
use crate::memory::Meter;
use crate::streams::{Edge, Edit, Size};
use crate::workload::Workload;

#[derive(clap::Args)]
#[command(next_help_heading = "Differential-dataflow")]
pub struct Differential {
    /// Those of the sizes at which it runs
    #[arg(long, value_name = "SIZES", value_delimiter = ',', default_value = "unit,0.01,0.1,1,4")]
    differential_sizes: Vec<Size>,
    /// It begins no further batch of a stream once the stream has taken this long
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0)]
    cap: f64,
    /// The width of SSSP's distance buckets [default: six times the mean weight over the mean degree]
    #[arg(long, value_name = "WIDTH")]
    bucket: Option<std::num::NonZeroU32>,
}

/// An edge, and 1 to insert it or -1 to delete it.
type Update = (Edge, i32);

/// What the workers share.
struct Job {
    plan: Plan,
    workload: Arc<Workload>,
    chain: usize,
    /// Whether each stream is measured, and its batches.
    streams: Vec<(bool, Vec<Vec<Update>>)>,
    cap: f64,
    meter: Meter,
    /// How often a worker has arrived at a meeting.
    arrivals: AtomicUsize,
    /// The last stream in which time ran out.
    capped: AtomicUsize,
}

impl Differential {
    /// The result for each stream of a chain, or `None` where it does not run.
    pub fn run(
        &self,
        algorithm: Algorithm,
        workload: &Arc<Workload>,
        chain: usize,
        threads: usize,
    ) -> Result<Vec<Option<Theirs>>> {
        let given = &workload.chains[chain].streams;
        let wanted = |size| self.differential_sizes.contains(&size);
        let any = given.iter().any(|stream| wanted(stream.size));
        let Some(plan) = any.then(|| Plan::new(algorithm, workload, self.bucket)).transpose()?.flatten()
        else {
            return Ok(vec![None; given.len()]);
        };
        let mut streams = Vec::new();
        for stream in given {
            let batches =
                stream.batches.iter().map(|edits| edits.iter().map(|&edit| update(workload, edit)).collect());
            streams.push((wanted(stream.size), batches.collect::<Result<_>>()?));
        }
        let job = Job {
            plan,
            workload: Arc::clone(workload),
            chain,
            streams,
            cap: self.cap,
            meter: Meter::start(),
            arrivals: AtomicUsize::new(0),
            capped: AtomicUsize::new(usize::MAX),
        };
        let mut config =
            if threads == 1 { timely::Config::thread() } else { timely::Config::process(threads) };
        // Waking a parked worker would take longer than a small batch.
        config.worker = config.worker.idle_spin(Duration::from_millis(1));
        let workers =
            timely::execute(config, move |worker| job.work(worker)).map_err(|error| anyhow!(error))?;
        let shares: Result<Vec<_>, _> = workers.join().into_iter().collect();
        let mut shares = shares.map_err(|error| anyhow!("a worker of differential failed: {error}"))?;

        // The first worker has the clock, and each has a part of the answer.
        let mut results = shares.remove(0);
        for share in shares {
            for (whole, part) in results.iter_mut().flatten().zip(share.iter().flatten()) {
                whole.answer.0 = whole.answer.0.wrapping_add(part.answer.0);
            }
        }
        Ok(results)
    }
}

/// A deletion must name the whole record, so its weight is looked up beforehand, untimed.
fn update(workload: &Workload, edit: Edit) -> Result<Update> {
    match edit {
        Edit::Insert(edge) => Ok((edge, 1)),
        Edit::Delete(tail, head) => {
            let at = workload.edges.binary_search_by_key(&(tail, head), |&(tail, head, _)| (tail, head));
            Ok((
                workload.edges[at.ok().context("a stream deletes an edge that the graph lacks at first")?],
                -1,
            ))
        }
    }
}

impl Job {
    fn work(&self, worker: &mut Worker) -> Vec<Option<Theirs>> {
        let mut flow = Flow::new(worker, self);
        flow.feed(self.workload.before(&self.workload.chains[self.chain]).map(|edge| (edge, 1)));
        let (mut skipped, mut results) = (Vec::<&Vec<Update>>::new(), Vec::new());
        for (index, (wanted, batches)) in self.streams.iter().enumerate() {
            let mut batches = batches.iter();
            results.push(wanted.then(|| {
                flow.feed(skipped.drain(..).flatten().copied());
                flow.settle();
                flow.meet(&self.arrivals);
                let (mut times, mut spent) = (Times::default(), 0.0);
                for batch in batches.by_ref() {
                    let began = Instant::now();
                    flow.feed(batch.iter().copied());
                    flow.settle();
                    let seconds = began.elapsed().as_secs_f64();
                    times.0.push(seconds);
                    spent += seconds;
                    if flow.worker.index() == 0 && spent >= self.cap {
                        self.capped.store(index, SeqCst);
                    }
                    flow.meet(&self.arrivals);
                    if self.capped.load(SeqCst) == index {
                        break;
                    }
                }
                Theirs { times, peak: self.meter.peak(), answer: flow.answer }
            }));
            skipped.extend(batches);
        }
        // Nothing more is needed of it, so it need not run to its end.
        flow.worker.installed_dataflows().into_iter().for_each(|id| flow.worker.drop_dataflow(id));
        results
    }
}

/// One worker's end of the dataflow.
struct Flow<'a> {
    worker: &'a mut Worker,
    edges: InputSession<u32, Edge, i32>,
    probe: ProbeHandle<u32>,
    /// The facts that came and went since the last meeting.
    changes: Rc<RefCell<Vec<(plans::Fact, i32)>>>,
    answer: Digest,
    meetings: usize,
}

impl<'a> Flow<'a> {
    fn new(worker: &'a mut Worker, job: &Job) -> Self {
        let (probe, changes) = (ProbeHandle::new(), Rc::new(RefCell::new(Vec::new())));
        let (edges, mut nodes) = worker.dataflow(|scope| {
            let ((edge_input, edges), (node_input, nodes)) = (scope.new_collection(), scope.new_collection());
            let changes = Rc::clone(&changes);
            job.plan
                .build(edges, nodes)
                .inspect_batch(move |_, batch| {
                    changes.borrow_mut().extend(batch.iter().map(|&(fact, _, times)| (fact, times)));
                })
                .probe_with(&probe);
            (edge_input, node_input)
        });
        let own = (0..job.workload.labels.len() as u32).skip(worker.index()).step_by(worker.peers());
        own.for_each(|node| nodes.update(node, 1));
        Self { worker, edges, probe, changes, answer: Digest::default(), meetings: 0 }
    }

    /// Feeds this worker's share, and lets the dataflow drain it now and then.
    fn feed(&mut self, updates: impl Iterator<Item = Update>) {
        let own = updates.skip(self.worker.index()).step_by(self.worker.peers());
        for (fed, (edge, times)) in (1usize..).zip(own) {
            self.edges.update(edge, times);
            if fed % (1 << 16) == 0 {
                self.worker.step();
            }
        }
    }

    /// Ends the batch, and works until all workers have their changes.
    fn settle(&mut self) {
        self.edges.advance_to(self.edges.time() + 1);
        self.edges.flush();
        self.worker.step_or_park_while(None, || self.probe.less_than(self.edges.time()));
    }

    /// Adds the changes to the answer and waits for the other workers, so that all begin the next batch together.
    fn meet(&mut self, arrivals: &AtomicUsize) {
        self.changes.borrow_mut().drain(..).for_each(|(fact, times)| self.answer.add(fact, times));
        self.meetings += 1;
        arrivals.fetch_add(1, SeqCst);
        while arrivals.load(SeqCst) < self.meetings * self.worker.peers() {
            self.worker.step();
        }
    }
}
