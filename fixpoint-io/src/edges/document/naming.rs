//! What a document's nodes are called: by their ids, or by an attribute.

use fixpoint_core::NodeId;

use crate::assumption::{Doubt, word};
use crate::error::excerpt;
use crate::lines::Lines;
use crate::names::{Key, Texts};
use crate::{Cause, Error, Name, Names};

pub(super) struct Naming {
    /// The attribute that was asked for.
    given: Option<String>,
    /// Whether the format's ids are mere numbers, so that a label is the name wherever it can be.
    pub prefers_labels: bool,
    /// Each attribute that could name the nodes, with the values that they have.
    candidates: Vec<(String, Vec<Option<Key>>)>,
    texts: Texts,
}

impl Naming {
    pub fn new(given: Option<String>) -> Self {
        let names = given.clone().map_or_else(|| vec!["label".into(), "name".into()], |given| vec![given]);
        let candidates = names.into_iter().map(|name| (name, Vec::new())).collect();
        Self { given, prefers_labels: false, candidates, texts: Texts::default() }
    }

    pub fn wants(&self, attribute: &str) -> bool {
        self.candidates.iter().any(|(name, _)| name.eq_ignore_ascii_case(attribute))
    }

    pub fn set(&mut self, node: NodeId, attribute: &str, value: &str) {
        let candidate = self.candidates.iter_mut().find(|(name, _)| name.eq_ignore_ascii_case(attribute));
        if let Some((_, values)) = candidate.filter(|_| !value.is_empty()) {
            values.resize(values.len().max(node.index() + 1), None);
            values[node.index()] = Some(self.texts.push(value.into()));
        }
    }

    /// The names in the order of the ids, unless they are the ids.
    pub fn choose(&self, ids: &Names, lines: &Lines) -> Result<Option<Names>, Error> {
        let mut present = self.candidates.iter().filter(|(_, values)| !values.is_empty());
        if let Some(given) = &self.given {
            let names =
                (given != "id" || present.next().is_some()).then(|| self.names(&self.candidates[0], ids));
            let advise =
                |reason| Cause::Refused(format!("{reason}; --node-names id calls the nodes by their ids"));
            let names = names.filter(|names| given != "id" || names.is_ok());
            return names.transpose().map_err(|reason| Error::new(lines.name(), None, advise(reason)));
        }
        let mut fault = None;
        for candidate in present {
            match self.names(candidate, ids) {
                Ok(names) if self.prefers_labels => return Ok(Some(names)),
                Ok(names) if each(ids).all(is_serial) && !each(ids).eq(each(&names)) => {
                    let (id, name) = (shown(ids.name(NodeId(0))), shown(names.name(NodeId(0))));
                    let doubt = Doubt::new(None, format!("the nodes are called by their ids, such as {id}"));
                    let doubt = doubt
                        .or(format!("--node-names {}", word(&candidate.0)), format!("calls that one {name}"));
                    lines.tell(doubt.or("--node-names id", "confirms it"));
                    return Ok(None);
                }
                Ok(_) => {}
                Err(reason) => fault = fault.or(Some(reason)),
            }
        }
        if let Some(reason) = fault.filter(|_| self.prefers_labels) {
            let doubt = Doubt::new(None, format!("{reason}, so all are called by their ids"));
            lines.tell(doubt.or("--node-names id", "confirms it"));
        }
        Ok(None)
    }

    /// An attribute's values, or why they are no names.
    fn names(&self, (attribute, values): &(String, Vec<Option<Key>>), ids: &Names) -> Result<Names, String> {
        let (mut names, attribute) = (Names::new(), excerpt(attribute));
        for (index, id) in each(ids).enumerate() {
            let key = values.get(index).copied().flatten();
            let name =
                self.texts.get(key.ok_or_else(|| format!("the node {} has no {attribute:?}", shown(id)))?);
            if names.intern(name).ok() != Some(NodeId(index as u32)) {
                return Err(format!("two nodes have the {attribute:?} {}", shown(name)));
            }
        }
        Ok(names)
    }
}

fn each(names: &Names) -> impl Iterator<Item = Name<'_>> {
    (0..names.len() as u32).map(|node| names.name(NodeId(node)))
}

/// Whether an id is one that a program has counted out, such as `7`, `n7` or `7.0`.
fn is_serial(id: Name<'_>) -> bool {
    id.to_string().trim_start_matches(|letter| "nodeNv_".contains(letter)).parse::<f64>().is_ok()
}

fn shown(name: Name<'_>) -> String {
    format!("{:?}", excerpt(&name.to_string()))
}
