//! A table of events as the batches of a sliding window.

use std::io;
use std::sync::mpsc;

use fixpoint_io::{Happening, Input, Log, Span};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::building::{heard, kind, parse};
use crate::edits::Edits;
use crate::frame::{Frame, Role};
use crate::interrupt;

/// The batches of a log.
#[pyclass(module = "fixpoint._native")]
pub struct Window {
    window: fixpoint_io::Window<f64>,
    /// What had to be assumed about the times.
    #[pyo3(get)]
    assumptions: Vec<String>,
    /// The first row's time, as it was read.
    #[pyo3(get)]
    sample: Option<String>,
}

/// Rows count from 0, and lines from 1.
fn at_row(error: fixpoint_io::Error) -> PyErr {
    let row = error.line().map(|line| format!(", row {}", line - 1)).unwrap_or_default();
    PyValueError::new_err(format!("{}{row}: {}", error.file(), error.cause()))
}

#[pymethods]
impl Window {
    #[new]
    fn new(
        py: Python<'_>,
        directed: bool,
        events: Py<Frame>,
        every: &str,
        window: Option<&str>,
        time_format: Option<&str>,
        drop_nodes: bool,
    ) -> PyResult<Self> {
        let every: Span = parse("every", Some(every))?.expect("it is given");
        let (width, time_format) = (parse("window", window)?, parse("time_format", time_format)?);
        interrupt::apart(py, move || {
            let (events, (listener, assumptions)) = (events.get(), mpsc::channel());
            let about = heard(Input::from_reader(&events.title, io::empty()), &listener)
                .with_time_format(time_format);
            let mut operations = events.column(Role::Op);
            let rows = events.edges().zip(events.column(Role::Time)).take_while(|_| !interrupt::poll());
            let rows = rows.map(|((tail, head, weight), time)| Happening {
                ends: [tail, head],
                weight,
                time,
                operation: operations.next(),
            });
            let window = Log::__of_events(&about, kind(directed), rows)
                .and_then(|log| log.window(every, width))
                .map_err(at_row)?;
            Ok(Self {
                window: if drop_nodes { window.drop_nodes() } else { window },
                assumptions: assumptions.try_iter().collect(),
                sample: events.column(Role::Time).next().map(|time| time.to_string()),
            })
        })
    }

    /// How many batches there are in all.
    fn __len__(&self) -> usize {
        self.window.batches() as usize
    }

    /// The next batch, if there is one.
    fn next(&mut self, py: Python<'_>) -> Option<Edits> {
        let mut edits = Edits { tables: vec![self.window.name().into()], ..Edits::default() };
        py.detach(|| self.window.next_named(&mut edits.batch)).then_some(edits)
    }

    /// When the last batch ends, in units of 10⁻¹⁸, and whether those are of seconds since 1970.
    fn now(&self) -> (i128, bool) {
        self.window.__now()
    }

    /// Notes that the last batch was refused, so that the next makes up for it.
    fn carry_over(&mut self) {
        self.window.carry_over();
    }
}
