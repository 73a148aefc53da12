//! How an algorithm's answer reads as rows and in words.

use fixpoint_core::check::__differs_from_new_run;
use fixpoint_core::model::Storable;
use fixpoint_core::{Answer, Fixpoint, NodeId, Place};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::data::Label;
use crate::field::sealed::Sealed;
use crate::field::{Field, Fields};

/// An algorithm that a [`LiveGraph`](crate::LiveGraph) can keep. Every item has a default, so `impl Report for Mine {}`
/// is enough, unless its parameters hold nodes or labels.
///
/// The shipped algorithms of the command have it, with `f64` for their weights and [`Label`] for their labels.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be kept on a live graph",
    note = "write `impl fixpoint_live::Report for {Self} {{}}`"
)]
pub trait Report:
    Fixpoint<Count: Fields<Self> + Storable<Self>, Params: Clone + Serialize + DeserializeOwned>
{
    /// The headers of the cells that name a variable, in place of `node`, `node key`, `tail head` or `source target`.
    const KEYS: &[&str] = &[];
    /// The rest of a sentence about a node that has no variable to explain.
    const NO_VALUE: &str = "has no value";

    /// The columns after the keys. By default they are the fields, in order.
    ///
    /// The last field *leads*, parents aside: each of its variables has a row, and explanations and pictures are about
    /// it. Fields of another shape than that one are left out.
    fn fields(answer: Answer<'_, Self>) -> Vec<Field<'_>> {
        Self::Count::all(answer)
    }

    /// The rest of a sentence about a variable, which says why it has its value.
    fn reason(_answer: Answer<'_, Self>, case: &Case<'_>) -> String {
        case.listed_anchors()
            .map_or("rests on no other node's value".into(), |anchors| format!("rests on {anchors}"))
    }

    /// Checks the answer. The default holds it against a run from scratch, and a sum within its tolerance; the fields
    /// after a sum are not checked. Replace it if several answers are right.
    ///
    /// # Errors
    ///
    /// The first variable that is wrong.
    fn verify(answer: Answer<'_, Self>) -> Result<(), Wrong> {
        match __differs_from_new_run(answer) {
            Ok(None) => Ok(()),
            Ok(Some((field, place))) => {
                Err(Wrong::new(place, format!("has another {field} in a run from scratch")))
            }
            Err(error) => Err(Wrong { place: None, fault: format!("a run from scratch fails: {error}") }),
        }
    }

    /// The nodes that the parameters hold, whose numbers must not be given to others.
    fn nodes_in(_params: &Self::Params) -> Vec<NodeId> {
        Vec::new()
    }

    /// The same for labels.
    fn labels_in(_params: &Self::Params) -> Vec<Label> {
        Vec::new()
    }
}

/// A variable that fails [verification](Report::verify).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrong {
    pub(crate) place: Option<Place>,
    pub(crate) fault: String,
}

impl Wrong {
    /// `fault` is the rest of a sentence about the variable.
    pub fn new(place: Place, fault: impl Into<String>) -> Self {
        Self { place: Some(place), fault: fault.into() }
    }
}

/// A variable that is to be [explained](Report::reason).
pub struct Case<'a> {
    pub(crate) place: Place,
    pub(crate) anchors: &'a [Place],
    pub(crate) listed: Option<String>,
    pub(crate) name: &'a dyn Fn(Place) -> String,
    pub(crate) key: &'a dyn Fn(usize) -> String,
}

impl Case<'_> {
    /// Where it lives.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its node. For an edge that is the head, and for a pair the target.
    pub fn node(&self) -> NodeId {
        node_of(self.place)
    }

    /// Its [anchors](Answer::why).
    pub fn anchors(&self) -> &[Place] {
        self.anchors
    }

    /// The anchors in words, with their values and the weights of their edges, if there are any.
    pub fn listed_anchors(&self) -> Option<&str> {
        self.listed.as_deref()
    }

    /// Any variable in words, such as `"7"` or `"7" as "A"`.
    pub fn name(&self, place: Place) -> String {
        (self.name)(place)
    }

    /// A key in words.
    pub fn key(&self, key: usize) -> String {
        (self.key)(key)
    }
}

/// The node at which a variable is explained and drawn, which is where values flow to along edges.
pub(crate) fn node_of(place: Place) -> NodeId {
    match place {
        Place::Node(node) | Place::Key(node, _) | Place::Edge(_, node) | Place::Pair(_, node) => node,
        _ => unreachable!("the core is of the same release"),
    }
}

/// An answer without its type.
pub(crate) trait Subject<'a> {
    fn fields(&self) -> Vec<Field<'a>>;
    fn reason(&self, case: &Case<'_>) -> String;
    fn verify(&self) -> Result<(), Wrong>;
    fn work(&self) -> fixpoint_core::Work;
    fn reads_weights(&self) -> bool;
    /// [`Report::KEYS`] and [`Report::NO_VALUE`].
    fn wording(&self) -> (&'static [&'static str], &'static str);
}

impl<'a, A: Report> Subject<'a> for Answer<'a, A> {
    fn fields(&self) -> Vec<Field<'a>> {
        A::fields(*self)
    }

    fn reason(&self, case: &Case<'_>) -> String {
        A::reason(*self, case)
    }

    fn verify(&self) -> Result<(), Wrong> {
        A::verify(*self)
    }

    fn work(&self) -> fixpoint_core::Work {
        Answer::work(*self)
    }

    fn reads_weights(&self) -> bool {
        size_of::<A::Edge>() > 0
    }

    fn wording(&self) -> (&'static [&'static str], &'static str) {
        (A::KEYS, A::NO_VALUE)
    }
}
