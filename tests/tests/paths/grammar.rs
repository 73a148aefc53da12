//! Grammars against applying every production until no cost falls.

use std::collections::{BTreeMap, BTreeSet};

use fixpoint_algorithms::{CostFunction, Grammar, Production, ProductionId, Symbol};
use fixpoint_core::{Error, Options};
use fixpoint_tests::{Stream, effort};

/// A constant, plus a function of the parts. Only the first two are superior.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Plus {
    Sum(i64),
    Max(i64),
    Min(i64),
    Half(i64),
}

impl CostFunction for Plus {
    type Cost = i64;

    fn cost(&self, parts: &[i64]) -> i64 {
        let parts = parts.iter().copied();
        match *self {
            Self::Sum(constant) => parts.fold(constant, i64::saturating_add),
            Self::Max(constant) => constant + parts.max().unwrap_or(0),
            Self::Min(constant) => constant + parts.min().unwrap_or(0),
            Self::Half(constant) => constant + parts.sum::<i64>() / 2,
        }
    }
}

type Rules = BTreeMap<ProductionId, Production<Plus>>;
type Costs = BTreeMap<Symbol, i64>;

fn offer(rule: &Production<Plus>, costs: &Costs) -> Option<i64> {
    let parts: Option<Vec<_>> = rule.parts.iter().map(|part| costs.get(part).copied()).collect();
    Some(rule.function.cost(&parts?))
}

/// The least costs, using only the offers that `allow` lets pass.
fn cheapest(rules: &Rules, allow: impl Fn(Symbol, i64) -> bool) -> Costs {
    let (mut costs, mut changed) = (Costs::new(), true);
    while std::mem::take(&mut changed) {
        for rule in rules.values() {
            let Some(cost) = offer(rule, &costs).filter(|&cost| allow(rule.head, cost)) else { continue };
            if costs.get(&rule.head).is_none_or(|&old| cost < old) {
                costs.insert(rule.head, cost);
                changed = true;
            }
        }
    }
    costs
}

fn check(grammar: &Grammar<Plus>, rules: &Rules, symbols: u32) -> Costs {
    let costs = cheapest(rules, |_, _| true);
    let derivable = cheapest(rules, |symbol, cost| costs[&symbol] == cost);
    assert!((0..3 * symbols).map(ProductionId).all(|id| grammar.production(id) == rules.get(&id)));
    for symbol in (0..symbols).map(Symbol) {
        assert_eq!(grammar.cost(symbol), costs.get(&symbol).copied(), "{symbol:?} in {rules:?}");
        let Some(derivation) = grammar.derivation(symbol) else {
            assert!(!derivable.contains_key(&symbol), "no derivation of {symbol:?} in {rules:?}");
            continue;
        };
        let mut derived = Costs::new();
        for rule in derivation.iter().map(|id| &rules[id]) {
            let cost = offer(rule, &derived).expect("parts come first");
            assert_eq!(derived.insert(rule.head, cost), None, "a symbol is derived twice");
        }
        assert_eq!(derivation.last().map(|id| rules[id].head), Some(symbol));
        assert_eq!(derived[&symbol], costs[&symbol], "the derivation of {symbol:?} in {rules:?}");
        let used = BTreeSet::from_iter(derivation.iter().flat_map(|id| &rules[id].parts));
        assert_eq!(used.len() + 1, derivation.len(), "a production is to spare");
    }
    costs
}

/// Half the constants are 0, which makes cycles that cost nothing.
fn holds(functions: &[fn(i64) -> Plus], may_start_over: bool) {
    for seed in 0..150 {
        let symbols = 3 + seed as u32 % 18;
        let mut stream = Stream::new(seed, symbols, u32::from);
        let mut grammar = Grammar::new();
        grammar.set_options(Options::new().recompute(false));
        let (mut rules, mut before) = (Rules::new(), Costs::new());
        for _ in 0..80 {
            let mut edits = Vec::new();
            for _ in 0..[1, 1, 2, 3, 10][stream.below(5)] {
                let id = ProductionId(stream.below(3 * symbols as usize) as u32);
                let parts =
                    Vec::from_iter((0..[0, 1, 1, 1, 2, 3][stream.below(6)]).map(|_| Symbol(stream.node())));
                let constant =
                    if parts.is_empty() || stream.once_in(2) { stream.below(20) as i64 } else { 0 };
                let function = functions[stream.below(functions.len())](constant);
                let rule = match (stream.below(4), rules.remove(&id)) {
                    (0, _) => None,
                    (1, Some(old)) => Some(Production { function, ..old }),
                    _ => Some(Production { head: Symbol(stream.node()), parts, function }),
                };
                rules.extend(rule.clone().map(|rule| (id, rule)));
                edits.push((id, rule));
            }
            assert!(!grammar.apply(edits).unwrap().recomputed || may_start_over, "seed {seed}");
            let after = check(&grammar, &rules, symbols);
            let all =
                (0..symbols).map(Symbol).map(|it| (it, before.get(&it).copied(), after.get(&it).copied()));
            let mut found = Vec::from_iter(grammar.changes());
            found.sort();
            assert_eq!(found, Vec::from_iter(all.filter(|(_, old, new)| old != new)), "seed {seed}");
            before = after;
        }
    }
}

#[test]
fn superior_functions() {
    holds(&[Plus::Sum, Plus::Max], false);
}

#[test]
fn functions_that_are_not_superior() {
    holds(&[Plus::Sum, Plus::Max, Plus::Min, Plus::Half], true);
}

fn rule(id: u32, head: u32, parts: &[u32], function: Plus) -> (ProductionId, Option<Production<Plus>>) {
    let parts = parts.iter().copied().map(Symbol).collect();
    (ProductionId(id), Some(Production { head: Symbol(head), parts, function }))
}

#[test]
fn costs_that_overflow_or_fall_for_ever_change_nothing() {
    let mut grammar = Grammar::new();
    grammar.set_options(Options::new().work_limit(10_000));
    let first = [rule(0, 0, &[], Plus::Sum(5)), rule(1, 1, &[0, 0], Plus::Sum(1))];
    grammar.apply(first.clone()).unwrap();
    let rules = Rules::from_iter(first.map(|(id, rule)| (id, rule.unwrap())));

    let error = grammar.apply([rule(0, 0, &[], Plus::Sum(i64::MAX / 2 + 9))]).unwrap_err();
    assert!(matches!(error, Error::Value { .. }), "{error}");
    check(&grammar, &rules, 3);
    let error = grammar.apply([rule(1, 1, &[0], Plus::Sum(1)), rule(2, 0, &[1], Plus::Sum(-2))]).unwrap_err();
    assert!(matches!(error, Error::NoConvergence { .. }), "{error}");
    check(&grammar, &rules, 3);
    let error = grammar.apply([rule(2, u32::MAX, &[], Plus::Sum(0))]).unwrap_err();
    assert!(matches!(error, Error::NodeTooLarge { .. }), "{error}");
    check(&grammar, &rules, 3);

    grammar.apply([rule(0, 0, &[], Plus::Sum(7))]).unwrap();
    assert_eq!(Vec::from_iter([0, 1].map(|it| grammar.cost(Symbol(it)))), [Some(7), Some(15)]);
}

#[test]
fn a_long_derivation_needs_no_deep_stack_and_an_edit_at_its_end_is_cheap() {
    const LAST: u32 = 100_000;
    let mut grammar = Grammar::new();
    let chain = (1..=LAST).map(|it| rule(it, it, &[it - 1], Plus::Sum(1)));
    let work = grammar.apply(chain.chain([rule(0, 0, &[], Plus::Sum(0))])).unwrap();
    assert!(effort(work) < 40 * u64::from(LAST), "{work:?}");
    assert!(grammar.derivation(Symbol(LAST)).unwrap().into_iter().eq((0..=LAST).map(ProductionId)));
    let work = grammar.apply([rule(LAST, LAST, &[LAST - 1], Plus::Sum(2))]).unwrap();
    assert!(effort(work) < 40, "{work:?}");
    assert_eq!(grammar.cost(Symbol(LAST)), Some(i64::from(LAST) + 1));
}
