//! Writes a stub beside the errors, so that code which uses the algorithm adds none of its own.

use proc_macro2::TokenStream;
use quote::quote;

use crate::errors::Errors;
use crate::outline::Outline;
use crate::parse::Input;
use crate::validate::MAX_FIELDS;

pub fn expand(input: &Input, errors: Errors) -> TokenStream {
    let mut tokens = errors.into_compile_errors();
    let fields = &input.fields[..input.fields.len().min(MAX_FIELDS)];
    if fields.is_empty() {
        return tokens;
    }
    let outline = Outline::new(input, fields);
    let krate = outline.krate();
    tokens.extend(outline.algorithm(TokenStream::new()));
    for (index, field) in fields.iter().enumerate() {
        let ty = field.ty;
        let items = quote! {
            type Method = #krate::model::ByStep<#krate::__private::Stub>;
            fn start() -> #ty { ::core::unreachable!() }
        };
        tokens.extend(outline.status(index, items));
    }
    tokens
}
