//! Checks how the keys combine, and decides how each field is computed.

use quote::ToTokens;
use syn::{Expr, Type};

use crate::errors::Errors;
use crate::keys::{FieldKeys, Links, Per, Schedule, Setting, Step};
use crate::parse::{Field, Input};

/// The core implements `Count<N>` up to this.
pub const MAX_FIELDS: usize = 8;

/// An algorithm without mistakes.
pub struct Algorithm<'a> {
    pub input: &'a Input<'a>,
    /// One for each field.
    pub methods: Vec<Method<'a>>,
}

/// How a field is computed.
pub enum Method<'a> {
    Along(&'a Expr, Schedule),
    Update(&'a Expr, Schedule),
    Support(&'a Expr),
    Sum(&'a Expr),
    Own(&'a Type),
}

pub fn validate<'a>(input: &'a Input<'a>, mut errors: Errors) -> Result<Algorithm<'a>, Errors> {
    if let Some(field) = input.fields.get(MAX_FIELDS) {
        let remedy = "merge fields that are computed together into one, or split the algorithm in two";
        errors.at(&field.name, format!("an algorithm can have at most {MAX_FIELDS} status fields\n{remedy}"));
    }
    let mut methods = Vec::new();
    for field in &input.fields {
        // A key that was not understood may be the one that a rule asks for.
        if field.understood {
            let step = field.keys.step.as_ref().or(input.keys.step.as_ref());
            let mut rules = Rules { field, keys: &field.keys, step, errors: &mut errors };
            methods.extend(rules.check(input.understood));
        }
    }
    if errors.is_empty() { Ok(Algorithm { input, methods }) } else { Err(errors) }
}

/// The rules for one field.
struct Rules<'a, 'e> {
    field: &'a Field<'a>,
    keys: &'a FieldKeys,
    /// The field's step, or else the struct's.
    step: Option<&'a Setting<Step>>,
    errors: &'e mut Errors,
}

impl<'a> Rules<'a, '_> {
    /// Returns `None` only if a mistake has been reported.
    fn check(&mut self, struct_understood: bool) -> Option<Method<'a>> {
        let keys = self.keys;
        self.conflict(&keys.rises, &keys.falls, "a value moves in one direction only; keep one of them");
        let reason = "keep one: `source = x` is short for a seed that is `x` at the sources";
        self.conflict(&keys.source, &keys.seed, reason);
        self.conflict(&keys.from, &keys.inputs, "each says where the inputs are; keep one of them");
        if let (Some(direction), None) = (keys.rises.as_ref().or(keys.falls.as_ref()), &keys.start)
            && keys.weight.is_none()
            && keys.unique.is_none()
            && !matches!(self.step, Some(Setting { value: Step::Own(_), .. }))
        {
            let extreme = if keys.rises.is_some() { "least" } else { "greatest" };
            let (name, moves) = (&self.field.name, &direction.tokens);
            let remedy =
                format!("add `start = ...` with the {extreme} value, which it has until more is known");
            self.errors.at(direction, format!("`{name}` {moves}, but has no start value\n{remedy}"));
        }
        self.keyed();
        let method = self.method(struct_understood)?;
        match method {
            Method::Along(_, schedule) => self.along(schedule),
            Method::Update(_, schedule) => self.update(schedule),
            Method::Support(_) => self.support(),
            Method::Sum(_) => self.sum(),
            Method::Own(_) => self.own(),
        }
        if keys.weight.is_none() {
            let first = keys.tolerance.as_ref().or(keys.damping.as_ref());
            self.refuse(
                &first,
                "is only for a sum\nwrite the function as `weight = |edge| ...`, or remove it",
            );
        }
        self.unique(&method);
        self.links(&method);
        Some(method)
    }

    fn method(&mut self, struct_understood: bool) -> Option<Method<'a>> {
        let (keys, name) = (self.keys, &self.field.name);
        if let Some(weight) = &keys.weight {
            return Some(Method::Sum(&weight.value.0));
        }
        if let Some(support) = &keys.support {
            return Some(Method::Support(&support.value.0));
        }
        let step = self.step.map_or(&Step::Core(Schedule::Fifo), |step| &step.value);
        match (&keys.along, &keys.update, step) {
            (Some(along), None, Step::Core(schedule)) => {
                return Some(Method::Along(&along.value.0, *schedule));
            }
            (None, Some(update), Step::Core(schedule)) => {
                return Some(Method::Update(&update.value.0, *schedule));
            }
            (None, None, Step::Own(step)) => return Some(Method::Own(step)),
            (Some(_), Some(_), _) => {
                let reason =
                    "a field has one function: `along` for one edge, or `update` for all inputs at once";
                self.conflict(&keys.along, &keys.update, reason);
            }
            (along, update, Step::Own(_)) => {
                let reason = "a step that is a type computes the values itself\n\
                              remove the function, or give the field `step = best_first`, `fifo` or `topological`";
                self.conflict(&along.as_ref().or(update.as_ref()), &{ self.step }, reason);
            }
            (None, None, Step::Core(_)) if struct_understood => {
                let remedy = "add `along = |value, edge| ...` for what one edge offers, \
                              or `update = |inputs| ...` to read all inputs at once";
                self.errors.at(name, format!("nothing computes `{name}`\n{remedy}"));
            }
            (None, None, Step::Core(_)) => {}
        }
        None
    }

    fn keyed(&mut self) {
        let keys = self.keys;
        if self.field.per() != Per::Key {
            let first = [&keys.keys, &keys.reads, &keys.exists].into_iter().flatten().next();
            self.refuse(
                &first,
                "is only for a field with one variable for each key\nadd `per = key`, or remove it",
            );
        } else if keys.keys.is_none() {
            self.refuse(&keys.per, "needs the number of keys\nadd `keys = |params| ...`");
        }
    }

    fn along(&mut self, schedule: Schedule) {
        let keys = self.keys;
        if !self.is_ordered() {
            let message = "needs a direction, to choose among the offers of several edges\n\
                           add `rises` to keep the greatest, or `falls` to keep the least";
            self.refuse(&keys.along, message);
        }
        let instead = "works with `update`, not with `along`\nwrite the function as `update = |inputs| ...`";
        for key in [&keys.inputs, &keys.reads, &keys.exists] {
            self.refuse(key, instead);
        }
        if matches!(self.from(), Links::Neighbors | Links::Nothing) {
            self.refuse(&keys.from, &format!("{instead}, or use `from = incoming`, `outgoing` or `all`"));
            return;
        }
        match self.field.per() {
            Per::Edge => return self.refuse(&keys.per, instead),
            Per::Source if keys.source.is_none() && keys.seed.is_none() => {
                self.refuse(&keys.per, "needs the value at the source\nadd `source = ...`");
            }
            _ => {}
        }
        if schedule == Schedule::Topological {
            self.topological();
            let reason = "that step refuses every cycle; remove `unbounded`, or use `step = best_first`";
            self.conflict(&keys.unbounded, &{ self.step }, reason);
        } else if schedule != Schedule::BestFirst {
            self.refuse(
                &keys.unbounded,
                "needs a best-first step\nadd `step = best_first`: an edge may then improve a value",
            );
        }
    }

    fn update(&mut self, schedule: Schedule) {
        let keys = self.keys;
        self.only_along("`update`", "have the update function ask `inputs.node()`");
        match self.field.per() {
            Per::Source => {
                let message = "works with `along`, not with `update`\n\
                               write the function as `along = |value, edge| ...`, and add `source = ...`";
                return self.refuse(&keys.per, message);
            }
            Per::Edge if self.from() == Links::Neighbors => {
                let reason = "an edge's inputs are other edges; use `from = incoming`, `outgoing`, `all` or `nothing`\n\
                              to count its triangles, write the function as `support = ...`";
                self.conflict(&keys.from, &keys.per, reason);
            }
            _ => {}
        }
        if self.field.per() != Per::Node {
            self.conflict(
                &keys.inputs,
                &keys.per,
                "only a per-node field can list its inputs; use `from = ...`",
            );
        }
        match schedule {
            Schedule::BestFirst if !self.is_ordered() => {
                let name = &self.field.name;
                let remedy = format!("add `rises` or `falls` to `{name}`, or give it `step = fifo`");
                self.refuse(
                    &{ self.step },
                    &format!("needs a direction, to know which value is best\n{remedy}"),
                );
            }
            Schedule::Topological => self.topological(),
            _ => {}
        }
    }

    fn support(&mut self) {
        let keys = self.keys;
        let other = keys.along.as_ref().or(keys.update.as_ref());
        self.conflict(&other, &keys.support, "a field has one function; keep one of them");
        if !self.is_ordered() {
            let message = "needs a direction, to tell which inputs are supporters\nadd `rises` or `falls`";
            self.refuse(&keys.support, message);
        }
        if !matches!(keys.step, None | Some(Setting { value: Step::Core(Schedule::BestFirst), .. })) {
            self.conflict(&keys.step, &keys.support, "supporters are counted best first; remove `step`");
        }
        let reason = "supporters lie along edges; use `from = incoming`, `outgoing`, `all` or `neighbors`";
        self.conflict(&keys.inputs, &keys.support, reason);
        match self.field.per() {
            Per::Node if self.from() == Links::Nothing => self.conflict(&keys.from, &keys.support, reason),
            Per::Edge if self.from() != Links::Neighbors => {
                self.conflict(
                    &keys.per,
                    &keys.support,
                    "an edge's supporters are triangles; add `from = neighbors`",
                );
            }
            Per::Key | Per::Source => {
                let reason = "supporters are counted for `per = node` or `per = edge`";
                return self.conflict(&keys.per, &keys.support, reason);
            }
            Per::Node | Per::Edge => {}
        }
        self.only_along("`support`", "have the function ask its first argument");
    }

    fn sum(&mut self) {
        let keys = self.keys;
        let other = [&keys.along, &keys.update, &keys.support].into_iter().flatten().next();
        self.conflict(&other, &keys.weight, "a field has one function; keep one of them");
        if keys.tolerance.is_none() {
            self.refuse(&keys.weight, "makes a sum, which needs a tolerance\nadd `tolerance = |_| 1e-4`");
        }
        if keys.seed.is_none() && keys.source.is_none() {
            self.refuse(&keys.weight, "makes a sum, which needs something to add up\nadd `seed = |_| 1.0`");
        }
        if keys.damping.is_none() {
            let message = "leaves the other nodes without a seed, and then only a random walk can bound its error\n\
                           add `damping = |_| 0.85`, or give every node a positive `seed`";
            self.refuse(&keys.source, message);
        }
        let direction = keys.rises.as_ref().or(keys.falls.as_ref());
        self.conflict(&direction, &keys.weight, "a sum moves both ways; remove the direction");
        self.conflict(&keys.start, &keys.weight, "a sum has one solution wherever it starts; remove `start`");
        self.conflict(&keys.step, &keys.weight, "a sum has a step of its own; remove `step`");
        self.refuse(
            &keys.unbounded,
            "works with `along`, not with `weight`\nremove it: a sum that diverges is an error",
        );
        if self.field.per() != Per::Node {
            self.conflict(&keys.per, &keys.weight, "a sum has one variable for each node; remove `per`");
        }
        let reason = "weights lie on edges; use `from = incoming`, `outgoing` or `all`";
        self.conflict(&keys.inputs, &keys.weight, reason);
        if matches!(self.from(), Links::Neighbors | Links::Nothing) {
            self.conflict(&keys.from, &keys.weight, reason);
        }
    }

    fn unique(&mut self, method: &Method) {
        let keys = self.keys;
        let message = match method {
            Method::Update(..) if self.is_ordered() => {
                "needs no direction, which only chooses among several solutions\nremove `rises` or `falls`"
            }
            Method::Update(_, Schedule::Fifo) => return,
            Method::Update(..) => {
                "needs the step in rounds\ngive the field `step = fifo`, or remove `unique`"
            }
            Method::Sum(_) => "holds for every sum\nremove it",
            _ => "works with `update` only\nwrite the function as `update = |inputs| ...`, or remove it",
        };
        self.refuse(&keys.unique, message);
    }

    fn links(&mut self, method: &Method) {
        let keys = self.keys;
        let message = match method {
            Method::Along(_, Schedule::Fifo) if self.field.per() != Per::Node => "joins nodes\nremove `per`",
            Method::Along(_, Schedule::Fifo) if self.from() == Links::All => {
                "needs edges that lead one way\nuse `from = incoming` or `outgoing`"
            }
            Method::Along(_, Schedule::Fifo) => return,
            Method::Along(..) => "needs the step in rounds\ngive the field `step = fifo`",
            _ => "works with `along` only\nwrite the function as `along = |value, edge| ...`",
        };
        self.refuse(&keys.links, message);
    }

    fn own(&mut self) {
        let (keys, step) = (self.keys, self.step);
        self.only_along("a step that is a type", "have the step ask `scope.node(..)`");
        let direction = keys.rises.as_ref().or(keys.falls.as_ref());
        self.conflict(
            &direction,
            &step,
            "a step that is a type moves the values as it likes; remove the direction",
        );
        if self.field.per() != Per::Node {
            self.conflict(
                &keys.per,
                &step,
                "a step that is a type has one variable for each node; remove `per`",
            );
        }
        let reason = "a step that is a type follows edges; use `from = incoming`, `outgoing` or `all`";
        self.conflict(&keys.inputs, &step, reason);
        if matches!(self.from(), Links::Neighbors | Links::Nothing) {
            self.conflict(&keys.from, &step, reason);
        }
    }

    fn topological(&mut self) {
        let (keys, step) = (self.keys, self.step);
        if self.field.per() != Per::Node {
            self.conflict(&keys.per, &step, "that step orders nodes; give this field `step = fifo`");
        } else if !matches!(self.from(), Links::Incoming | Links::Outgoing) {
            let reason =
                "that step needs `from = incoming` or `outgoing`; otherwise give this field `step = fifo`";
            self.conflict(&keys.from, &step, reason);
        }
    }

    /// Refuses the keys that need `along`, in a field that is computed by something else.
    fn only_along(&mut self, method: &str, instead: &str) {
        let (keys, only) = (self.keys, format!("works with `along`, not with {method}\nremove it"));
        if self.field.per() != Per::Source {
            let remedy = "whether it `is_source()`; `#[fixpoint(sources)]` makes `run` take the sources";
            self.refuse(&keys.source, &format!("{only}, and {instead} {remedy}"));
            self.refuse(&keys.seed, &format!("{only}, and {instead} for the node"));
        }
        self.refuse(&keys.unbounded, &only);
    }

    fn is_ordered(&self) -> bool {
        self.keys.rises.is_some() || self.keys.falls.is_some()
    }

    fn from(&self) -> Links {
        self.keys.from.as_ref().map_or(Links::Incoming, |from| from.value)
    }

    /// Reports a setting, if it is there. The message continues a sentence that begins with the setting.
    fn refuse(&mut self, setting: &Option<impl ToTokens>, message: &str) {
        if let Some(setting) = setting {
            self.errors.at(setting, format!("`{}` {message}", title(setting)));
        }
    }

    /// Marks both settings, if both are there.
    fn conflict(&mut self, first: &Option<impl ToTokens>, second: &Option<impl ToTokens>, reason: &str) {
        if let (Some(first), Some(second)) = (first, second) {
            let (one, other) = (title(first), title(second));
            self.errors.at(first, format!("`{one}` conflicts with `{other}`\n{reason}"));
            self.errors.at(second, format!("the conflicting `{other}` is here"));
        }
    }
}

/// How a message names a setting: by its key, and by its value too where that is a choice.
fn title(setting: impl ToTokens) -> String {
    let tokens: Vec<_> = setting.into_token_stream().into_iter().map(|token| token.to_string()).collect();
    match &tokens[..] {
        [key, _, value] if matches!(&**key, "per" | "from" | "step") => format!("{key} = {value}"),
        _ => tokens.into_iter().next().unwrap_or_default(),
    }
}
