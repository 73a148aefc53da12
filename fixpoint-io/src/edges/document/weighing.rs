//! Which attribute of a document's edges has their weights.

use hashbrown::HashMap;

use super::super::receiver::Receiver;
use super::super::summary::Weights;
use super::Found;
use crate::assumption::{Doubt, word};
use crate::error::excerpt;
use crate::lines::Lines;
use crate::roles::Role;
use crate::weight::{self, Decimals, is_absent};
use crate::{Cause, Column, Error};

/// So many attributes are kept in case they turn out to be the weights, and so many names are remembered.
const CANDIDATE_LIMIT: usize = 12;
const NAME_LIMIT: usize = 10_000;

/// Numbers that say how an edge is drawn or which one it is.
const ASIDES: Role =
    Role::called("id key suid penwidth fontsize minlen arrowsize labelfontsize labeldistance labelangle");

/// Stands for a value such as `NA`. No weight is infinite, and NaN stands for no value at all.
const ABSENT: f64 = f64::INFINITY;

#[derive(Default)]
struct Candidate {
    name: String,
    values: Vec<f64>,
    default: Option<f64>,
    has_number: bool,
    /// The first value that is no weight, with its line.
    failure: Option<(u64, Cause)>,
}

pub(super) struct Weighing {
    /// `None` if weights are not read.
    decimals: Option<Decimals>,
    /// The names that were given to the two ends, and to the weight if there is one.
    pub picked: Vec<String>,
    candidates: Vec<Candidate>,
    /// For each name that has been met, its candidate.
    known: HashMap<String, Option<usize>>,
    /// The first other attribute that has had a number.
    numeric: Option<String>,
}

/// The weights that were chosen.
pub(super) struct Chosen {
    values: Vec<f64>,
    /// That of an edge without one, unless such an edge is skipped.
    default: Option<f64>,
    pub description: Weights,
}

impl Chosen {
    pub fn of(&self, edge: usize) -> Option<f64> {
        self.values
            .get(edge)
            .copied()
            .filter(|value| !value.is_nan())
            .or(self.default)
            .filter(|&it| it != ABSENT)
    }
}

impl Weighing {
    pub fn new(receiver: &Receiver<'_>) -> Result<Self, Cause> {
        let picked: Option<Vec<_>> =
            receiver.columns.0.iter().map(Column::name).map(|it| it.map(String::from)).collect();
        let picked = picked.ok_or(Cause::Columns(Self::RULE))?;
        Ok(Self {
            decimals: receiver.decimals,
            picked,
            candidates: Vec::new(),
            known: HashMap::new(),
            numeric: None,
        })
    }

    const RULE: &str = "the columns of this format are source,target and an attribute's name";

    /// Notes that edges have or may have this attribute, and says whether its values matter.
    pub fn declare(&mut self, name: &str) -> Option<usize> {
        if let Some(&known) = self.known.get(name) {
            return known;
        }
        let fits = match &self.picked[..] {
            [] => Role::WEIGHT.fits(name) && self.candidates.len() < CANDIDATE_LIMIT,
            picked => picked.get(2).is_some_and(|weight| weight == name),
        };
        let index = fits.then_some(self.candidates.len());
        self.candidates.extend(fits.then(|| Candidate { name: name.into(), ..Candidate::default() }));
        if fits || self.known.len() < NAME_LIMIT {
            self.known.insert(name.into(), index);
        }
        index
    }

    /// Sets an attribute of the edge with this index, or with `None` its default.
    pub fn set(&mut self, edge: Option<usize>, name: &str, text: &str, line: u64) {
        let (index, text) = (self.declare(name), text.trim());
        let Some(decimals) = self.decimals else { return };
        let Some(candidate) = index.map(|index| &mut self.candidates[index]) else {
            let is_aside = || ASIDES.fits(name) || !Role::may_weigh(name);
            if self.numeric.is_none() && weight::parse(text, decimals).is_ok() && !is_aside() {
                self.numeric = Some(name.into());
            }
            return;
        };
        let value = weight::parse(text, decimals).unwrap_or_else(|cause| {
            let is_worse =
                candidate.failure.as_ref().is_none_or(|(_, first)| is_gap(first) && !is_gap(&cause));
            if is_worse {
                candidate.failure = Some((line, cause));
            }
            ABSENT
        });
        candidate.has_number |= value != ABSENT || text.parse::<f64>().is_ok();
        match edge {
            Some(edge) => {
                candidate.values.resize(candidate.values.len().max(edge + 1), f64::NAN);
                candidate.values[edge] = value;
            }
            None => candidate.default = Some(value),
        }
    }

    /// Says that the format has a `weight`, which is 1 where it is left out.
    pub fn default_to_one(&mut self) {
        if let Some(index) = self.declare("weight") {
            self.candidates[index].default.get_or_insert(1.0);
        }
    }

    pub fn choose(mut self, edges: &[Found], lines: &Lines) -> Result<Chosen, Error> {
        let refuse = |cause| Err(Error::new(lines.name(), None, cause));
        match &self.picked[..] {
            [tail, head, ..] if tail != "source" || head != "target" => {
                return refuse(Cause::Columns(Self::RULE));
            }
            [_, _, name] if self.candidates.is_empty() && !edges.is_empty() => {
                return refuse(Cause::Malformed(format!("no edge has the attribute {:?}", excerpt(name))));
            }
            _ => {}
        }
        let is_picked = !self.picked.is_empty();
        let is_sure =
            |candidate: &Candidate| candidate.failure.is_some() && Role::SURE_WEIGHT.fits(&candidate.name);
        self.candidates.retain(|candidate| is_picked || candidate.has_number || is_sure(candidate));
        self.candidates.sort_by_key(|candidate| Role::WEIGHT.rank(&candidate.name));
        let mut candidates = self.candidates.into_iter();
        let (chosen, other) = (candidates.next(), candidates.next().map(|other| other.name).or(self.numeric));
        let remedy = |name: &str| format!("--columns {}", word(&format!("source,target,{}", excerpt(name))));
        let Some(Candidate { name, values, default, failure, .. }) = chosen else {
            if let Some(other) = other.filter(|_| !is_picked) {
                let text =
                    format!("the attribute {:?} is not read as weights, so each is 1", excerpt(&other));
                lines.tell(
                    Doubt::new(None, text)
                        .or(remedy(&other), "reads it")
                        .or("--columns source,target", "confirms it"),
                );
            }
            return Ok(Chosen { values: Vec::new(), default: Some(1.0), description: None });
        };
        let (description, skips) =
            (format!("the attribute {:?}", excerpt(&name)), lines.text.about.skips_incomplete);
        if let Some((line, cause)) = failure.filter(|(_, cause)| !(skips && is_gap(cause))) {
            let advice = is_gap(&cause).then(|| "--skip-incomplete skips such edges".into());
            return Err(lines.error_at(line, cause).advising(advice));
        }
        if let Some(other) = other.filter(|other| !is_picked && Role::rivals(&name, other)) {
            let doubt = Doubt::new(None, format!("{description} is read as weights"));
            lines.tell(doubt.or(remedy(&other), "reads that one").or(remedy(&name), "confirms it"));
        }
        let mut chosen = Chosen { values, default, description: Some(description) };
        let mut lacking =
            (0..edges.len()).filter(|&edge| self.decimals.is_some() && chosen.of(edge).is_none());
        if let Some(first) = lacking.next() {
            let text = format!("{} of the edges had no {:?}", 1 + lacking.count(), excerpt(&name));
            let doubt = |effect| Doubt::new(edges[first].line, format!("{text}, and {effect}"));
            lines.tell(if skips {
                doubt("were skipped")
            } else {
                doubt("weigh 1").or("--skip-incomplete", "skips them")
            });
        }
        chosen.default = chosen.default.or((!skips || self.decimals.is_none()).then_some(1.0));
        Ok(chosen)
    }
}

fn is_gap(cause: &Cause) -> bool {
    matches!(cause, Cause::NotFinite(text) if is_absent(text))
}
