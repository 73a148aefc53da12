//! Writes the impls of a valid algorithm. They only forward to the user's functions.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Index};

use crate::keys::{Function, Schedule, Setting};
use crate::outline::{Outline, local};
use crate::parse::Field;
use crate::validate::{Algorithm, Method};

pub fn expand(Algorithm { input, methods }: &Algorithm) -> TokenStream {
    let mut outline = Outline::new(input, &input.fields);
    let krate = outline.krate();
    for (Field { ty, keys, .. }, method) in input.fields.iter().zip(methods) {
        let best_first = matches!(
            method,
            Method::Along(_, Schedule::BestFirst)
                | Method::Update(_, Schedule::BestFirst)
                | Method::Support(_)
        );
        let bounds = [
            (keys.rises.is_some(), quote!(#krate::lattice::Join)),
            (keys.falls.is_some(), quote!(#krate::lattice::Meet)),
            (best_first, quote!(#krate::lattice::Chain)),
            (keys.start.is_none(), quote!(::core::default::Default)),
        ];
        bounds.into_iter().filter(|(needed, _)| *needed).for_each(|(_, bound)| outline.bound(ty, bound));
    }

    let accept_edge = accept(&outline, "accept_edge", quote!(Self::Edge), &input.keys.accept_edge);
    let degrees = input.keys.degrees.as_ref().map(|_| {
        quote!(
            const DEGREES: ::core::primitive::bool = true;
        )
    });
    let sources = input.takes_sources();
    let mut tokens =
        outline.algorithm(quote!(const SOURCES: ::core::primitive::bool = #sources; #degrees #accept_edge));
    for (index, (field, method)) in input.fields.iter().zip(methods).enumerate() {
        tokens.extend(outline.status(index, status_items(&outline, field, method)));
        tokens.extend(function_impl(&outline, Index::from(index), field, method));
    }
    tokens
}

fn status_items(outline: &Outline, field: &Field, method: &Method) -> TokenStream {
    let (krate, Field { ty, keys, .. }) = (outline.krate(), field);
    let method = method_type(outline, field, method);
    let start = keys.start.as_ref().map(|start| start.value.to_token_stream()).unwrap_or_else(|| {
        let krate = outline.krate_at(ty.span());
        quote_spanned!(ty.span()=> <#ty as #krate::__private::DefaultStart>::start())
    });
    let from = keys.from.as_ref().map(|from| variant(from.value, Span::call_site()));
    let from = from.or_else(|| keys.inputs.as_ref().map(|_| format_ident!("Listed"))).into_iter();
    let unbounded = keys.unbounded.as_ref().map(|_| {
        quote!(
            const UNBOUNDED: ::core::primitive::bool = true;
        )
    });

    let unique = keys.unique.as_ref().map(|_| {
        quote!(
            const UNIQUE: ::core::primitive::bool = true;
        )
    });

    let (usize, vec) = (quote!(::core::primitive::usize), quote!(::std::vec::Vec));
    let node = || ("node", quote!(#krate::Node<'_, Self>));
    let params = || ("params", quote!(&Self::Params));
    let optional = [
        ("keys", &keys.keys, vec![params()], usize.clone()),
        ("reads", &keys.reads, vec![params(), ("key", usize.clone())], quote!(#vec<#usize>)),
        ("exists", &keys.exists, vec![node()], quote!(::core::primitive::bool)),
        ("inputs", &keys.inputs, vec![node()], quote!(#vec<#krate::NodeId>)),
        ("heap_bytes", &keys.heap_bytes, vec![("node_bound", usize.clone())], usize.clone()),
    ];
    let optional = optional.into_iter().filter_map(|(name, function, inputs, output)| {
        Some(forward(outline, name, name, &inputs, output, &function.as_ref()?.value.0))
    });
    let accept = accept(outline, "accept", quote!(#ty), &keys.accept);
    quote! {
        #(const FROM: #krate::model::Links = #krate::model::Links::#from;)*
        #unbounded
        #unique
        type Method = #method;

        #[inline]
        fn start() -> #ty { #start }

        #(#optional)*
        #accept
    }
}

/// The field's `Method`. A bound that it lacks is reported at the field's type, or at a step that is a type.
fn method_type(outline: &Outline, Field { ty, keys, .. }: &Field, method: &Method) -> TokenStream {
    let (form, schedule) = match method {
        Method::Along(_, schedule) => ("ByEdge", schedule),
        Method::Update(_, schedule) => ("ByInputs", schedule),
        Method::Support(_) => ("ByInputs", &Schedule::BestFirst),
        Method::Sum(_) => {
            let krate = outline.krate_at(ty.span());
            return quote_spanned!(ty.span()=> #krate::model::BySum);
        }
        Method::Own(step) => {
            let krate = outline.krate_at(step.span());
            return quote_spanned!(step.span()=> #krate::model::ByStep<#step>);
        }
    };
    let order = match (&keys.rises, &keys.falls) {
        (Some(_), _) => "Rises",
        (_, Some(_)) => "Falls",
        _ => "Unordered",
    };
    let span = ty.span();
    let (krate, schedule) = (outline.krate_at(span), variant(schedule, span));
    let (form, order) = (Ident::new(form, span), Ident::new(order, span));
    if keys.links.is_some() {
        return quote_spanned!(span=> #krate::model::ByLinks<#krate::model::#order>);
    }
    quote_spanned!(span=> #krate::model::#form<#krate::model::#order, #krate::model::#schedule>)
}

/// `impl Along`, `impl Update` or `impl Sum`.
fn function_impl(outline: &Outline, index: Index, field: &Field, method: &Method) -> Option<TokenStream> {
    let (krate, Field { ty, keys, .. }) = (outline.krate(), field);
    match method {
        Method::Along(along, _) => {
            let inputs = [("value", quote!(&#ty)), ("edge", quote!(#krate::Edge<'_, Self>))];
            let mut items = forward(outline, "along", "along", &inputs, quote!(#ty), along);
            items.extend(seed(outline, &index, field));
            let mut impls = outline.implement(quote!(#krate::model::Along<#index>), items);
            if let Some(links) = &keys.links {
                let output = quote!(::std::vec::Vec<(#krate::NodeId, #krate::NodeId)>);
                let items = forward(outline, "links", "links", &inputs, output, &links.value.0);
                impls.extend(outline.implement(quote!(#krate::model::Linked<#index>), items));
            }
            Some(impls)
        }
        Method::Update(update, _) => {
            let inputs = [("inputs", quote!(#krate::Inputs<'_, Self, #ty>))];
            let items = forward(outline, "update", "update", &inputs, quote!(#ty), update);
            Some(outline.implement(quote!(#krate::model::Update<#index>), items))
        }
        Method::Support(support) => {
            let (names, at) = (["node", "supporters", "others"].map(local), outline.krate_at(support.span()));
            let call = quote_spanned!(support.span()=> #at::__private::support(#(#names,)* #support));
            let items = quote! {
                const SUPPORT: ::core::option::Option<#krate::model::Support<Self, #ty>> =
                    ::core::option::Option::Some(|#(#names),*| #call);
            };
            Some(outline.implement(quote!(#krate::model::Update<#index>), items))
        }
        Method::Sum(weight) => {
            let (float, edge) = (quote!(::core::primitive::f64), [("edge", quote!(#krate::Edge<'_, Self>))]);
            let mut items = forward(outline, "weight", "weight", &edge, float.clone(), weight);
            items.extend(seed(outline, &index, field));
            let (params, optional) =
                ([("params", quote!(&Self::Params))], quote!(::core::option::Option<#float>));
            for (name, function, output) in
                [("tolerance", &keys.tolerance, float), ("damping", &keys.damping, optional)]
            {
                items.extend(
                    function.as_ref().map(|it| forward(outline, name, name, &params, output, &it.value.0)),
                );
            }
            Some(outline.implement(quote!(#krate::model::Sum<#index>), items))
        }
        Method::Own(_) => None,
    }
}

/// The method `seed`, from the key of that name or from `source`.
fn seed(outline: &Outline, index: &Index, Field { ty, keys, .. }: &Field) -> Option<TokenStream> {
    let (krate, node) = (outline.krate(), local("node"));
    let node_type = quote!(#krate::Node<'_, Self>);
    if let Some(seed) = &keys.seed {
        return Some(forward(outline, "seed", "seed", &[("node", node_type)], quote!(#ty), &seed.value.0));
    }
    let source = &keys.source.as_ref()?.value;
    Some(quote! {
        #[inline]
        fn seed(#node: #node_type) -> #ty {
            if #node.is_source() { #source } else { <Self as #krate::model::Status<#index>>::start() }
        }
    })
}

fn accept(
    outline: &Outline,
    name: &str,
    ty: TokenStream,
    function: &Option<Setting<Function>>,
) -> TokenStream {
    let Some(function) = function else { return TokenStream::new() };
    let output = quote!(::core::result::Result<(), ::std::string::String>);
    forward(outline, name, "accept", &[("value", quote!(&#ty))], output, &function.value.0)
}

/// The trait method `name`, which calls a user's function through `helper` in the core's `__private`.
fn forward(
    outline: &Outline,
    name: &str,
    helper: &str,
    inputs: &[(&str, TokenStream)],
    output: TokenStream,
    function: &Expr,
) -> TokenStream {
    let span = function.span();
    let (name, helper, krate) = (format_ident!("{name}"), Ident::new(helper, span), outline.krate_at(span));
    let (names, types): (Vec<_>, Vec<_>) = inputs.iter().map(|(name, ty)| (local(name), ty)).unzip();
    let call = quote_spanned!(span=> #krate::__private::#helper(#(#names,)* #function));
    quote! {
        #[inline]
        fn #name(#(#names: #types),*) -> #output { #call }
    }
}

/// The core's name for a variant of one of our enums.
fn variant(variant: impl std::fmt::Debug, span: Span) -> Ident {
    Ident::new(&format!("{variant:?}"), span)
}
