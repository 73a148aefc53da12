//! The derive macro of Fixpoint. Use it through `fixpoint_core`, which exports it beside the trait.
//!
//! It works in stages: `parse` reads the attributes, `validate` checks how they combine, and `expand` writes
//! the impls. After a mistake, `fallback` writes a stub instead, so that the mistake is reported only once.

mod errors;
mod expand;
mod fallback;
mod keys;
mod outline;
mod parse;
mod validate;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

use crate::errors::Errors;

/// Declares an algorithm: each field of the struct is a family of status variables.
///
/// For `struct Name`, this implements `Fixpoint` and the traits of `fixpoint_core::model`, declares
/// `NameFields` with a `Column` for each field, and adds `Name::run`, which returns a `Query`.
///
/// | attribute | on | keys |
/// |---|---|---|
/// | `#[fixpoint(...)]` | the struct | `node`, `edge`, `params`, `step`, `sources`, `accept_edge`, `name`, `crate` |
/// | `#[status(...)]` | each field | `start`, `rises`, `falls`, `along`, `source`, `seed`, `update`, `step`, `from`, `inputs`, `per`, `keys`, `reads`, `exists`, `accept`, `unbounded`, `heap_bytes` |
///
/// The manual's page `docs/attributes.md` has an example of each.
#[proc_macro_derive(Fixpoint, attributes(fixpoint, status))]
pub fn derive_fixpoint(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let parsed = parse::parse(&input, &mut errors);
    match validate::validate(&parsed, errors) {
        Ok(algorithm) => expand::expand(&algorithm),
        Err(errors) => fallback::expand(&parsed, errors),
    }
    .into()
}
