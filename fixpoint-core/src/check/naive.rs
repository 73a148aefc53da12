//! An algorithm's answer without the engine's steps, with the laws tested on the way.

use super::Checker;
use super::failure::{Halt, Law, Violation};
use super::lattice::Reached;
use super::laws::{self, Pool};
use super::search::Tally;
use super::system::{System, is_nan};
use crate::engine::field::Engine;
use crate::engine::lay_out::lay_out;
use crate::guard::guard;
use crate::model::context::Context;
use crate::model::count::{Sealed, Visitor};
use crate::model::field::{Field, TableOf, TablesOf};
use crate::model::method::Form;
use crate::model::sight::Observer;
use crate::model::{Shape, Status};
use crate::state::tables::{Table, Tables};
use crate::{Error, Fixpoint, NodeId, Sources, View, Work};

pub(super) struct Naive<'a, A: Fixpoint> {
    checker: &'a Checker<A>,
    graph: View<'a, A::Node, A::Edge>,
    params: A::Params,
    sources: &'a Sources,
    /// The query's answer. A field with several right ones takes its values from there.
    answer: Option<&'a A::Fields>,
    tally: &'a mut Tally,
    fields: A::Fields,
    observer: Observer,
}

impl<'a, A: Fixpoint> Naive<'a, A> {
    pub fn solve(
        checker: &'a Checker<A>,
        graph: View<'a, A::Node, A::Edge>,
        sources: &'a Sources,
        answer: Option<&'a A::Fields>,
        tally: &'a mut Tally,
    ) -> Result<A::Fields, Halt> {
        let (params, (fields, observer)) = (checker.fresh_params(), Default::default());
        let mut naive = Self { checker, graph, params, sources, answer, tally, fields, observer };
        A::Count::each(&mut naive)?;
        Ok(naive.fields)
    }

    fn context<'b>(&'b self, field: usize, sources: &'b [NodeId]) -> Context<'b, A> {
        Context {
            graph: self.graph,
            params: &self.params,
            sources,
            fields: &self.fields,
            field,
            observer: &self.observer,
        }
    }

    fn run_own_step<const I: usize>(&self, tables: &mut TablesOf<A, I>) -> Result<(), Halt>
    where
        A: Status<I>,
    {
        let context = self.context(I, self.sources.as_slice());
        let Some(answer) = self.answer.filter(|_| Field::<A, I>::SUMS || !self.checker.unique) else {
            let (options, work) = (self.checker.options(), &mut Work::default());
            return Ok(Engine::<A, I>::default().settle(tables, &context, None, &options, work, None)?);
        };
        lay_out::<A, I>(&mut tables.layout, &context, None)?;
        let system = System::<A, I>::new(&context, &tables.layout, 0);
        let mut table = TableOf::<A, I>::default();
        table.store.cells = system.start();
        for &slot in &system.slots {
            if let Some((.., value)) = A::column(answer).find(system.place(slot)) {
                table.store.cells.values[slot] = value.clone();
            }
        }
        if Field::<A, I>::SUMS {
            super::sum::test(&system, &self.params, &table.store.cells)?;
        }
        tables.tables.push(table);
        Ok(())
    }

    fn iterate<const I: usize>(&self, tables: &mut TablesOf<A, I>, tally: &mut Tally) -> Result<(), Halt>
    where
        A: Status<I>,
    {
        lay_out::<A, I>(&mut tables.layout, &self.context(I, self.sources.as_slice()), None)?;
        let per_source = Field::<A, I>::PER_SOURCE;
        for index in 0..if per_source { self.graph.node_bound() } else { 1 } {
            let source = [NodeId(index as u32)];
            if per_source && !self.graph.contains(source[0]) {
                tables.tables.push(Table::default());
                continue;
            }
            let context = self.context(I, if per_source { &source } else { self.sources.as_slice() });
            let system = System::<A, I>::new(&context, &tables.layout, index);
            let movement = tally.fields.entry(A::FIELD).or_default();
            laws::direction(&system, movement)?;

            // A broken law explains a panic or a failure to converge, so it is reported first.
            let (mut cells, mut pool) = (system.start(), Pool::new(tables.layout.keys, A::start()));
            let outcome = guarded(A::FIELD, || system.solve(&mut cells, &mut pool, self.checker.limit()));
            movement.moved |= cells.values.iter().any(|value| *value != A::start());
            if Field::<A, I>::ORDERED {
                Reached::add(&mut movement.reached, &pool);
            }
            laws::test(&system, outcome.is_ok().then_some(&cells), &pool)?;
            outcome?;
            tables.tables.push(Table::default());
            tables.tables[index].store.cells = cells;
        }
        Ok(())
    }
}

impl<A: Fixpoint> Visitor<A> for Naive<'_, A> {
    type Error = Halt;

    fn visit<const I: usize>(&mut self) -> Result<(), Halt>
    where
        A: Status<I>,
    {
        let (mut tables, mut tally) =
            (Box::new(Tables::new(Field::<A, I>::PER, A::FROM)), std::mem::take(self.tally));
        tally.fields.entry(A::FIELD).or_default().ordered = Field::<A, I>::ORDERED;
        let outcome = guarded(A::FIELD, || {
            for (tail, head, data) in self.graph.edges().filter(|_| I == 0) {
                A::accept_edge(data).map_err(|reason| Error::Edge { tail, head, reason })?;
            }
            match Field::<A, I>::FORM {
                Form::Own => self.run_own_step(&mut tables),
                Form::Along | Form::Update => self.iterate(&mut tables, &mut tally),
            }
        });
        *self.tally = tally;
        outcome.map_err(|halt| match halt {
            Halt::Broken(violation) => violation.suited_to::<A, I>().into(),
            refused => refused,
        })?;
        A::column_mut(&mut self.fields).tables = Some(tables);

        let column = A::column(&self.fields);
        let values = || column.iter().map(|(variable, value)| (A::Shape::place(variable), value));
        guarded(A::FIELD, || {
            for (place, value) in values() {
                A::accept(value).map_err(|reason| Error::Value { field: A::FIELD, place, reason })?;
            }
            Ok(())
        })?;
        if let Some((place, value)) = values().find(|(_, value)| is_nan(value)) {
            let detail =
                format!("At {place}, it is {value:?}, which is not equal to itself and so never at rest.");
            let remedy = "Avoid NaN: look for 0 / 0, and for arithmetic on an infinite start value.";
            return Err(Violation { remedy, ..Violation::new(Law::Convergence, A::FIELD, detail) }.into());
        }
        self.tally.fields.entry(A::FIELD).or_default().moved |=
            values().any(|(_, value)| *value != A::start());
        Ok(())
    }
}

fn guarded(field: &'static str, work: impl FnOnce() -> Result<(), Halt>) -> Result<(), Halt> {
    guard(field, || Ok(work()))?
}
