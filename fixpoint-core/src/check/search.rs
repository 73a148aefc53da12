//! Going through the cases, and judging what they showed together.

use std::any::Any;
use std::collections::BTreeMap;

use fastrand::Rng;

use super::case::{Case, Generator};
use super::failure::{Failure, Law, Violation};
use super::lattice::Types;
use super::sample::Sample;
use super::shrink::shrink;
use super::trial::Trial;
use crate::model::count::Sealed;
use crate::{Error, Fixpoint};

/// What the cases have exercised.
#[derive(Default)]
pub(super) struct Tally {
    pub fields: BTreeMap<&'static str, Movement>,
    /// Whether a query was updated on a graph with an edge.
    pub updated: bool,
    pub refusal: Option<Error>,
}

/// How a field's values have left the start value.
///
/// One seed or offer that is worse than the start value proves nothing, since that may be meant as a floor.
#[derive(Default)]
pub(super) struct Movement {
    pub ordered: bool,
    pub moved: bool,
    /// Whether a seed has moved a variable.
    pub seeded: bool,
    pub seed_against: Option<Violation>,
    pub offer_against: Option<Violation>,
    /// The field's [`Reached`](super::lattice::Reached) values.
    pub reached: Option<Box<dyn Any>>,
}

impl Movement {
    /// The sign of a wrong direction, while nothing speaks for the declared one.
    fn against(&self) -> Option<Violation> {
        let seed = self.seed_against.as_ref().filter(|_| !self.seeded);
        seed.or(self.offer_against.as_ref().filter(|_| !self.moved)).cloned()
    }
}

pub(super) fn search<A>(trial: &Trial<'_, A>) -> Result<(), Failure>
where
    A: Fixpoint<Node: Sample<Stored: Default>, Edge: Sample>,
{
    let cases = || {
        let mut rng = Rng::with_seed(trial.checker.seed);
        (0..trial.checker.cases).map(move |_| {
            Generator::new(&mut rng, trial.checker.size, trial.nodes.len(), trial.edges.len()).case()
        })
    };
    let report = |(case, violation): (Case, Violation)| {
        let text = case.describe(trial.checker.kind, &trial.nodes, &trial.edges);
        Failure::broken(A::NAME, violation, &text, case.edge_count())
    };
    let shrunk =
        |case, violation| shrink(case, violation, |case| trial.run(case, &mut Tally::default()).err());

    // A wrong direction breaks other laws too, so go on until it is ruled out as the cause. Only a broken lattice
    // comes before it, since that leaves directions without meaning.
    let (mut tally, mut first) = (Tally::default(), None);
    let is_explained =
        |first: &Option<(Case, Violation)>| first.as_ref().is_some_and(|it| it.1.law != Law::Agreement);
    for case in cases() {
        match trial.run(&case, &mut tally) {
            Err(violation) if violation.law == Law::Lattice => return Err(report(shrunk(case, violation))),
            // A wrong answer is explained by any other broken law, so that is looked for in all the cases.
            Err(violation)
                if !is_explained(&first) && (first.is_none() || violation.law != Law::Agreement) =>
            {
                first = Some((case, violation));
            }
            _ => {}
        }
        let is_cleared = |field: &Movement| field.moved && field.against().is_none();
        if is_explained(&first) && tally.fields.values().all(|field| !field.ordered || is_cleared(field)) {
            break;
        }
    }
    A::Count::each(&mut Types(trial.checker, &tally)).map_err(|violation| {
        Failure::broken(
            A::NAME,
            violation,
            "These are samples, values that runs reached, or merges of them.\n",
            0,
        )
    })?;
    for (name, _) in tally.fields.iter().filter(|(_, field)| field.against().is_some()) {
        let test = |case: &Case| {
            let mut tally = Tally::default();
            _ = trial.run(case, &mut tally);
            tally.fields.get(name)?.against()
        };
        if let Some((violation, case)) = cases().find_map(|case| Some((test(&case)?, case))) {
            return Err(report(shrink(case, violation, test)));
        }
    }
    if let Some((case, violation)) = first {
        return Err(report(shrunk(case, violation)));
    }
    tally.require_exercise(A::NAME)
}

impl Tally {
    fn require_exercise(&self, algorithm: &str) -> Result<(), Failure> {
        if !self.updated {
            let example = self.refusal.as_ref().map(|error| format!(" One refusal was: {error}."));
            let reason =
                format!("No batch on a graph with an edge was accepted.{}", example.unwrap_or_default());
            let remedy = "Give samples and a `kind` of graph that the algorithm accepts, and enough `cases`.";
            return Err(Failure::unchecked(algorithm, reason, remedy));
        }
        let any_moved = self.fields.values().any(|field| field.moved);
        match self.fields.iter().find(|(_, field)| !field.moved && (field.ordered || !any_moved)) {
            Some((name, _)) => Err(Failure::unchecked(
                algorithm,
                format!("No variable of `{name}` ever left its start value."),
                "See that `start` is the worst value, that `rises` or `falls` leads away from it, and that a `source`, \
                 a `seed` or the function gives a better one. If so, give samples that make it move.",
            )),
            None => Ok(()),
        }
    }
}
