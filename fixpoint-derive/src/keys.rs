//! The keys of the two attributes, and the syntax of their values.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Expr, Ident, LitStr, Path, Result, Type};

use crate::errors::{closest, one_of};

/// A key that the user wrote, with its value. As tokens, it is all that they wrote.
pub struct Setting<T> {
    pub value: T,
    pub tokens: TokenStream,
}

impl<T> ToTokens for Setting<T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// What can follow a key.
pub trait Value: Sized {
    /// The value of a key that takes none.
    const FLAG: Option<Self> = None;

    fn parse(input: ParseStream) -> Result<Self>;
}

/// The place of one key's setting, whatever the type of its value.
pub trait Slot {
    fn is_flag(&self) -> bool;

    /// What the user wrote, if they have set the key.
    fn tokens(&mut self) -> Option<&mut TokenStream>;

    /// Sets the key, reading its value unless it is a flag.
    fn fill(&mut self, input: ParseStream) -> Result<()>;
}

impl<T: Value> Slot for Option<Setting<T>> {
    fn is_flag(&self) -> bool {
        T::FLAG.is_some()
    }

    fn tokens(&mut self) -> Option<&mut TokenStream> {
        self.as_mut().map(|setting| &mut setting.tokens)
    }

    fn fill(&mut self, input: ParseStream) -> Result<()> {
        *self = Some(Setting { value: T::parse(input)?, tokens: TokenStream::new() });
        Ok(())
    }
}

/// The settings of one attribute.
pub trait Keys: Default {
    const ATTRIBUTE: &str;
    /// What the attribute is written on.
    const PLACE: &str;
    const NAMES: &[&str];

    /// A key's slot, and an example of its use.
    fn slot(&mut self, name: &str) -> Option<(&mut dyn Slot, &'static str)>;
}

macro_rules! keys {
    ($keys:ident, $attribute:literal, $place:literal; $($field:ident: $type:ty = $name:literal $example:literal,)*) => {
        #[derive(Default)]
        pub struct $keys {
            $(pub $field: Option<Setting<$type>>,)*
        }

        impl Keys for $keys {
            const ATTRIBUTE: &str = $attribute;
            const PLACE: &str = $place;
            const NAMES: &[&str] = &[$($name),*];

            fn slot(&mut self, name: &str) -> Option<(&mut dyn Slot, &'static str)> {
                match name {
                    $($name => Some((&mut self.$field, concat!($name, $example))),)*
                    _ => None,
                }
            }
        }
    };
}

keys! {
    StructKeys, "fixpoint", "the struct";
    node: Type = "node" " = u32",
    edge: Type = "edge" " = f64",
    params: Type = "params" " = MyParams",
    step: Step = "step" " = best_first",
    sources: () = "sources" "",
    degrees: () = "degrees" "",
    accept_edge: Function = "accept_edge" " = my_check",
    name: LitStr = "name" " = \"My algorithm\"",
    krate: Path = "crate" " = ::fixpoint_core",
}

keys! {
    FieldKeys, "status", "a field";
    start: Expr = "start" " = 0",
    rises: () = "rises" "",
    falls: () = "falls" "",
    along: Function = "along" " = |value, edge| ...",
    links: Function = "links" " = |value, edge| ...",
    source: Expr = "source" " = 0",
    seed: Function = "seed" " = |node| ...",
    update: Function = "update" " = |inputs| ...",
    support: Function = "support" " = |node, supporters, others| ...",
    weight: Function = "weight" " = |edge| ...",
    tolerance: Function = "tolerance" " = |params| 1e-4",
    damping: Function = "damping" " = |params| 0.85",
    unique: () = "unique" "",
    step: Step = "step" " = best_first",
    from: Links = "from" " = outgoing",
    inputs: Function = "inputs" " = |node| ...",
    per: Per = "per" " = edge",
    keys: Function = "keys" " = |params| ...",
    reads: Function = "reads" " = |params, key| ...",
    exists: Function = "exists" " = |node| ...",
    accept: Function = "accept" " = my_check",
    unbounded: () = "unbounded" "",
    heap_bytes: Function = "heap_bytes" " = |node_bound| ...",
}

impl Value for () {
    const FLAG: Option<()> = Some(());

    fn parse(_: ParseStream) -> Result<()> {
        Ok(())
    }
}

impl Value for Expr {
    fn parse(input: ParseStream) -> Result<Self> {
        input.parse()
    }
}

impl Value for LitStr {
    fn parse(input: ParseStream) -> Result<Self> {
        input.parse()
    }
}

impl Value for Type {
    fn parse(input: ParseStream) -> Result<Self> {
        refuse_quotes(input)?;
        input.parse()
    }
}

impl Value for Path {
    fn parse(input: ParseStream) -> Result<Self> {
        refuse_quotes(input)?;
        Self::parse_mod_style(input)
    }
}

/// A path or a closure.
pub struct Function(pub Expr);

impl Value for Function {
    fn parse(input: ParseStream) -> Result<Self> {
        refuse_quotes(input)?;
        match input.parse()? {
            Expr::Lit(literal) => Err(Error::new_spanned(literal, "expected a function or a closure")),
            function => Ok(Self(function)),
        }
    }
}

fn refuse_quotes(input: ParseStream) -> Result<()> {
    if input.peek(LitStr) { Err(input.error("remove the quotes")) } else { Ok(()) }
}

/// Reads one of a few words. `others` names whatever else would do.
fn word<T: Clone>(input: ParseStream, words: &[(&str, T)], others: &str) -> Result<T> {
    refuse_quotes(input)?;
    let names = || words.iter().map(|(name, _)| *name);
    let expected = format!("expected {}{others}", one_of(names()));
    let word = Ident::parse_any(input).map_err(|error| Error::new(error.span(), &expected))?;
    let found = words.iter().find(|(name, _)| word == name);
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let hint = closest(&word.to_string(), names()).map(|name| format!("; did you mean `{name}`?"));
        Error::new(word.span(), format!("unknown value `{word}`{}\n{expected}", hint.unwrap_or_default()))
    })
}

/// The variants are named as in the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Per {
    Node,
    Key,
    Edge,
    Source,
}

impl Value for Per {
    fn parse(input: ParseStream) -> Result<Self> {
        let words =
            [("node", Self::Node), ("key", Self::Key), ("edge", Self::Edge), ("source", Self::Source)];
        word(input, &words, "")
    }
}

/// The variants are named as in the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Links {
    Incoming,
    Outgoing,
    All,
    Neighbors,
    Nothing,
}

impl Value for Links {
    fn parse(input: ParseStream) -> Result<Self> {
        let words = [
            ("incoming", Self::Incoming),
            ("outgoing", Self::Outgoing),
            ("all", Self::All),
            ("neighbors", Self::Neighbors),
            ("nothing", Self::Nothing),
        ];
        word(input, &words, "")
    }
}

/// One of the core's steps. The variants are named as in the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Schedule {
    BestFirst,
    Fifo,
    Topological,
}

pub enum Step {
    Core(Schedule),
    Own(Box<Type>),
}

impl Value for Step {
    fn parse(input: ParseStream) -> Result<Self> {
        refuse_quotes(input)?;
        let ahead = input.fork();
        let lower_case = |word: Ident| word.to_string().starts_with(char::is_lowercase);
        if Ident::parse_any(&ahead).is_ok_and(lower_case) && !ahead.peek(syn::Token![::]) {
            let words = [
                ("best_first", Schedule::BestFirst),
                ("fifo", Schedule::Fifo),
                ("topological", Schedule::Topological),
            ];
            word(input, &words, ", or a type that implements `Step`").map(Self::Core)
        } else {
            input.parse().map(Self::Own)
        }
    }
}
