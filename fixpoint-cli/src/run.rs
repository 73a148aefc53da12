//! One run of an algorithm: load, answer, then update batch by batch.

use fixpoint_io::{Error, Input, UpdateReader};

use crate::algorithms::Adapter;
use crate::arguments::{Call, OwnOptions, UpdateOptions};
use crate::dataset::Dataset;
use crate::dot::Drawing;
use crate::failure::{Failure, say};
use crate::limits;
use crate::output::Printer;
use crate::state::State;
use crate::stats::{Cost, Stats};
use crate::why::explain;
use crate::words::counted;

pub fn run<A: Adapter>(call: &Call<A::Options>) -> Result<(), Failure> {
    call.check_files()?;
    let updates = call.updates.updates.as_ref().map(Input::open).transpose()?;
    let limits = limits::options(call.own.memory_limit(), call.work_limit);
    let (mut state, cost) = State::<A>::start(&call.own, limits, Dataset::load(&call.graph, A::WEIGHTS)?)?;
    let drawing = call.output.dot.as_deref().map(Drawing::create).transpose()?;
    state.keeps_area = drawing.is_some();
    let mut reporter = Reporter {
        stats: call.output.stats.as_deref().map(Stats::create).transpose()?,
        printer: Printer::new(&call.output, &state.adapter).map_err(Failure::Output)?,
        verify: call.output.verify,
        live: updates.as_ref().is_some_and(Input::is_live),
    };
    reporter.batch(&state, &cost)?;
    let refused =
        updates.map_or(Ok(false), |input| follow(input, &call.updates, &mut state, &mut reporter))?;
    // A reader of the results that has gone does not cancel the picture or the explanation.
    let printed = reporter.finish(&state);
    drawing.map_or(Ok(()), |drawing| drawing.write(&state))?;
    if let Some(node) = &call.output.why {
        say(explain(&state, node)?);
    }
    printed?;
    if refused { Err(Failure::Refused) } else { Ok(()) }
}

/// Applies and reports each batch of `input`. Returns whether any was refused.
fn follow<A: Adapter>(
    input: Input,
    options: &UpdateOptions,
    state: &mut State<A>,
    reporter: &mut Reporter,
) -> Result<bool, Failure> {
    let mut reader = UpdateReader::new(input, options.batch_size)?;
    let mut refused = false;
    for number in state.batch + 1.. {
        let known = state.dataset.names.len();
        let Some(updates) = reader.next_batch(&mut state.dataset.names).transpose() else { break };
        let outcome = updates.and_then(|updates| {
            state.apply(number, &updates).map_err(|(line, cause)| Error::new(reader.name(), line, cause))
        });
        match outcome {
            Ok(cost) => reporter.batch(state, &cost)?,
            Err(error) => {
                // Names decide the order of rows, which a refused batch must not change either.
                state.dataset.names.truncate(known);
                say(format_args!("error: {error} (batch {number} is refused)"));
                refused = true;
                if !options.keep_going {
                    break;
                }
            }
        }
    }
    if state.absent > 0 {
        say(format_args!(
            "warning: {}: {} found nothing to delete",
            reader.name(),
            counted(state.absent, "deletion")
        ));
    }
    Ok(refused)
}

/// Everything that is done with a batch's result.
struct Reporter {
    printer: Option<Printer>,
    stats: Option<Stats>,
    verify: bool,
    /// Whoever writes the updates may wait for a batch's output before sending the next.
    live: bool,
}

impl Reporter {
    fn batch<A: Adapter>(&mut self, state: &State<A>, cost: &Cost) -> Result<(), Failure> {
        if self.verify {
            state.verify()?;
        }
        if let Some(stats) = &mut self.stats {
            let changed = if state.batch == 0 { state.rows().count() } else { state.changes.len() };
            stats.write(state.batch, cost, changed)?;
            if self.live {
                stats.flush()?;
            }
        }
        let Some(printer) = &mut self.printer else { return Ok(()) };
        printer
            .batch(state)
            .and_then(|()| if self.live { printer.flush() } else { Ok(()) })
            .map_err(Failure::Output)
    }

    fn finish<A: Adapter>(self, state: &State<A>) -> Result<(), Failure> {
        self.stats.map_or(Ok(()), |mut stats| stats.flush())?;
        self.printer.map_or(Ok(()), |mut printer| printer.finish(state)).map_err(Failure::Output)
    }
}
