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
    current: Option<Py<Edits>>,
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
                current: None,
                assumptions: assumptions.try_iter().collect(),
                sample: events.column(Role::Time).next().map(|time| time.to_string()),
            })
        })
    }

    /// How many batches have not been dealt with.
    fn left(&self) -> u64 {
        self.window.batches() - self.window.__progress().0 + u64::from(self.current.is_some())
    }

    /// The first of those. It stays here, so that Ctrl-C cannot lose it.
    fn current(&mut self, py: Python<'_>) -> PyResult<Option<&Py<Edits>>> {
        if self.current.is_none() {
            let mut edits = Edits { tables: vec![self.window.name().into()], ..Edits::default() };
            let is_batch = py.detach(|| self.window.next_named(&mut edits.batch));
            self.current = is_batch.then(|| Py::new(py, edits)).transpose()?;
        }
        Ok(self.current.as_ref())
    }

    /// When the last batch ends, in units of 10⁻¹⁸, and whether those are of seconds since 1970.
    fn now(&self) -> (i128, bool) {
        self.window.__now()
    }

    /// Leaves the current batch behind. Unless it was applied, the next makes up for it.
    fn move_on(&mut self, was_applied: bool) {
        if self.current.take().is_some() && !was_applied {
            self.window.carry_over();
        }
    }
}
