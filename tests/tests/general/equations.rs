//! The oracle: a system of equations, solved by sweeping until nothing changes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use fixpoint_core::model::Status;
use fixpoint_core::{Answer, Column, Variable};

/// What an explanation of a value must be.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchors {
    /// Every input.
    All,
    /// Inputs that suffice, with none to spare.
    Enough,
    /// The same, and they lead to seeds without a cycle.
    Founded,
}

/// Gives a variable's value from those of the inputs that it asks for.
type Rule<'a, K, V> = &'a dyn Fn(K, &mut dyn FnMut(K) -> V) -> V;

pub struct Equations<'a, K, V> {
    rule: Rule<'a, K, V>,
    start: V,
    pub values: BTreeMap<K, V>,
}

impl<'a, K: Copy + Ord + Debug, V: Clone + PartialEq + Debug> Equations<'a, K, V> {
    pub fn solve(variables: impl Iterator<Item = K>, start: V, rule: Rule<'a, K, V>) -> Self {
        let variables: Vec<_> = variables.collect();
        let mut values: BTreeMap<_, _> =
            variables.iter().map(|&variable| (variable, start.clone())).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &variable in &variables {
                let value = rule(variable, &mut |input| values[&input].clone());
                changed |= values[&variable] != value;
                values.insert(variable, value);
            }
        }
        Self { rule, start, values }
    }

    /// Holds a field's values and explanations against the solution, and returns that.
    pub fn check<
        A: Status<I, Value = V, Shape: fixpoint_core::model::Shape<Variable = K>>,
        const I: usize,
    >(
        self,
        answer: Answer<'_, A>,
        field: fn(&A::Fields) -> &Column<A, I>,
        anchors: Anchors,
    ) -> BTreeMap<K, V> {
        let column = field(answer.fields());
        let found = column.iter().map(|(variable, value)| (variable, value.clone())).collect();
        self.compare(A::FIELD, &found, is_per_source::<A, I>());
        self.check_anchors(anchors, &|variable| answer.why(field, variable).unwrap());
        self.values
    }

    fn compare(&self, field: &str, found: &BTreeMap<K, V>, hides_start: bool) {
        for variable in found.keys().chain(self.values.keys()) {
            let expected = self.values.get(variable).filter(|&value| !hides_start || *value != self.start);
            assert_eq!(found.get(variable), expected, "`{field}` at {variable:?}: found, and expected");
        }
    }

    fn check_anchors(&self, wanted: Anchors, why: &dyn Fn(K) -> Vec<K>) {
        let mut unfounded = BTreeMap::new();
        for (&variable, value) in &self.values {
            let (anchors, mut inputs) = (why(variable), BTreeSet::new());
            assert!(anchors.is_sorted_by(|a, b| a < b), "the anchors of {variable:?}: {anchors:?}");
            let mut without = |spared: Option<K>| {
                (self.rule)(variable, &mut |input| {
                    inputs.insert(input);
                    let is_visible = anchors.contains(&input) && Some(input) != spared;
                    if is_visible { &self.values[&input] } else { &self.start }.clone()
                })
            };
            assert_eq!(without(None), *value, "{anchors:?} must suffice for {variable:?}");
            for &anchor in anchors.iter().filter(|_| wanted != Anchors::All) {
                assert_ne!(without(Some(anchor)), *value, "{variable:?} can spare {anchor:?} of {anchors:?}");
            }
            assert!(anchors.iter().all(|it| inputs.contains(it)), "{variable:?} does not read {anchors:?}");
            assert!(wanted != Anchors::All || inputs.len() == anchors.len(), "{variable:?} reads {inputs:?}");
            if wanted == Anchors::Founded && !anchors.is_empty() {
                unfounded.insert(variable, anchors);
            }
        }
        while !unfounded.is_empty() {
            let waiting: BTreeSet<_> = unfounded.keys().copied().collect();
            unfounded.retain(|_, anchors| anchors.iter().any(|anchor| waiting.contains(anchor)));
            assert!(unfounded.len() < waiting.len(), "anchors go round a cycle: {unfounded:?}");
        }
    }
}

fn is_per_source<A: Status<I>, const I: usize>() -> bool {
    use fixpoint_core::model::Shape;
    let pair = fixpoint_core::Place::Pair(0.into(), 0.into());
    let variable: Option<Variable<A, I>> = A::Shape::variable(pair);
    variable.is_some()
}
