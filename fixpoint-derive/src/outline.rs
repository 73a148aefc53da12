//! What the rest of a user's crate sees of an algorithm: its types, its fields and `run`. The stub has it too.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Generics, Ident, Index, Type, parse_quote};

use crate::keys::Setting;
use crate::parse::{Field, Input, is_named};

pub struct Outline<'a> {
    input: &'a Input<'a>,
    fields: &'a [Field<'a>],
    /// The struct's generics, with the bounds that the impls need.
    generics: Generics,
}

/// A variable of the generated code, which the user's expressions cannot see.
pub fn local(name: &str) -> Ident {
    format_ident!("__{name}", span = Span::mixed_site())
}

impl<'a> Outline<'a> {
    pub fn new(input: &'a Input<'a>, fields: &'a [Field<'a>]) -> Self {
        let mut outline = Self { input, fields, generics: input.item.generics.clone() };
        let (krate, generics, keys) = (outline.krate(), &input.item.generics, &input.keys);
        let types = generics.type_params().map(|param| param.ident.to_token_stream());
        for param in types.chain(generics.lifetimes().map(|param| param.lifetime.to_token_stream())) {
            outline.generics.make_where_clause().predicates.push(parse_quote!(#param: 'static));
        }
        for data in [&keys.node, &keys.edge].into_iter().flatten() {
            outline.bound(&data.value, quote!(#krate::Data));
        }
        if let Some(params) = &keys.params {
            outline.bound(&params.value, quote!(::core::marker::Send + ::core::marker::Sync + 'static));
        }
        for field in fields {
            outline.bound(field.ty, quote!(#krate::lattice::Value));
        }
        outline
    }

    /// Requires a bound of a type that mentions a generic parameter. Other types are checked where they are used.
    pub fn bound(&mut self, ty: &Type, bound: TokenStream) {
        fn mentions(tokens: TokenStream, generics: &Generics) -> bool {
            tokens.into_iter().any(|token| match token {
                TokenTree::Group(group) => mentions(group.stream(), generics),
                TokenTree::Ident(word) => {
                    generics.type_params().any(|param| param.ident == word)
                        || generics.const_params().any(|param| param.ident == word)
                }
                _ => false,
            })
        }
        if mentions(ty.to_token_stream(), &self.generics) {
            self.generics.make_where_clause().predicates.push(parse_quote!(#ty: #bound));
        }
    }

    /// The path of the core.
    pub fn krate(&self) -> TokenStream {
        self.krate_at(Span::call_site())
    }

    /// The path of the core, for code whose errors are to point at `span`.
    pub fn krate_at(&self, span: Span) -> TokenStream {
        let Some(path) = &self.input.keys.krate else { return quote_spanned!(span=> ::fixpoint_core) };
        let moved = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        path.value.to_token_stream().into_iter().map(moved).collect()
    }

    /// Implements a trait for the algorithm.
    pub fn implement(&self, path: TokenStream, items: TokenStream) -> TokenStream {
        let (name, (generics, arguments, bounds)) = (&self.input.item.ident, self.generics.split_for_impl());
        quote! {
            #[automatically_derived]
            impl #generics #path for #name #arguments #bounds { #items }
        }
    }

    /// Everything but the impls for single fields. `items` go into `impl Fixpoint`.
    pub fn algorithm(&self, items: TokenStream) -> TokenStream {
        let (krate, keys, fields) = (self.krate(), &self.input.keys, self.fields_name());
        let name = keys.name.as_ref().map(|name| name.value.value());
        let name = name.unwrap_or_else(|| self.input.item.ident.unraw().to_string());
        let or = |ty: &Option<Setting<Type>>, default| {
            ty.as_ref().map_or(default, |ty| ty.value.to_token_stream())
        };
        let (node, edge) = (or(&keys.node, quote!(#krate::Unread)), or(&keys.edge, quote!(#krate::Unread)));
        let params = or(&keys.params, quote!(()));
        let (count, arguments) = (Index::from(self.fields.len()), self.generics.split_for_impl().1);
        let items = quote! {
            const NAME: &'static ::core::primitive::str = #name;
            type Node = #node;
            type Edge = #edge;
            type Params = #params;
            type Fields = #fields #arguments;
            type Count = #krate::model::Count<#count>;
            #items
        };
        [self.fields_struct(), self.implement(quote!(#krate::Fixpoint), items), self.run()]
            .into_iter()
            .collect()
    }

    /// `impl Status` for a field. `items` must hold `Method` and `start`.
    pub fn status(&self, index: usize, items: TokenStream) -> TokenStream {
        let field @ Field { name, member, ty, .. } = &self.fields[index];
        let (krate, index, text) = (self.krate(), Index::from(index), name.unraw().to_string());
        let (shape, fields, this) =
            (format_ident!("Per{}", format!("{:?}", field.per())), local("fields"), local("this"));
        let items = quote! {
            const FIELD: &'static ::core::primitive::str = #text;
            type Value = #ty;
            type Shape = #krate::model::#shape;
            #items

            #[inline]
            fn __is_eq() -> ::core::primitive::bool {
                #krate::__private::Probe::<#ty>::NEW.is_eq()
            }

            #[inline]
            fn column(#fields: &Self::Fields) -> &#krate::Column<Self, #index> {
                // Nothing else reads the user's field, which would be reported as dead code.
                let _ = |#this: &Self| { let _ = &#this.#member; };
                &#fields.#name
            }

            #[inline]
            fn column_mut(#fields: &mut Self::Fields) -> &mut #krate::Column<Self, #index> {
                &mut #fields.#name
            }
        };
        self.implement(quote!(#krate::model::Status<#index>), items)
    }

    fn fields_name(&self) -> Ident {
        let name = &self.input.item.ident;
        format_ident!("{name}Fields", span = name.span())
    }

    fn fields_struct(&self) -> TokenStream {
        let (krate, fields, declared) = (self.krate(), self.fields_name(), &self.generics);
        let (vis, algorithm) = (&self.input.item.vis, &self.input.item.ident);
        let (generics, arguments, bounds) = self.generics.split_for_impl();
        let columns = self.fields.iter().enumerate().map(|(index, Field { name, attrs, .. })| {
            let index = Index::from(index);
            let docs: Vec<_> = attrs.iter().filter(|attribute| attribute.path().is_ident("doc")).collect();
            let default = docs.is_empty().then(|| format!("The values of `{name}`.")).into_iter();
            quote!(#(#docs)* #(#[doc = #default])* pub #name: #krate::Column<#algorithm #arguments, #index>)
        });
        let names: Vec<_> = self.fields.iter().map(|field| &field.name).collect();
        let texts = names.iter().map(|name| name.unraw().to_string());
        let (doc, text) =
            (format!("The answer of [`{algorithm}`]: a column for each field."), fields.to_string());
        let formatter = local("formatter");
        quote! {
            #[doc = #doc]
            #vis struct #fields #declared #bounds { #(#columns,)* }

            #[automatically_derived]
            impl #generics ::core::default::Default for #fields #arguments #bounds {
                fn default() -> Self {
                    Self { #(#names: ::core::default::Default::default(),)* }
                }
            }

            #[automatically_derived]
            impl #generics ::core::fmt::Debug for #fields #arguments #bounds {
                fn fmt(&self, #formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    #formatter.debug_struct(#text)#(.field(#texts, &self.#names))*.finish()
                }
            }
        }
    }

    fn run(&self) -> TokenStream {
        let (krate, keys) = (self.krate(), &self.input.keys);
        let (vis, name) = (&self.input.item.vis, &self.input.item.ident);
        let (generics, arguments, bounds) = self.generics.split_for_impl();
        let (mut fresh, mut checks) = (Vec::new(), Vec::new());
        let [node, edge] =
            [(&keys.node, "__NodeData"), (&keys.edge, "__EdgeData")].map(|(declared, param)| {
                if let Some(ty) = declared.as_ref().filter(|ty| !is_named(&ty.value, "Unread")) {
                    let (ty, krate) = (&ty.value, self.krate_at(ty.value.span()));
                    checks.push(quote_spanned!(ty.span()=> #ty: #krate::Data));
                    return ty.to_token_stream();
                }
                let param = format_ident!("{param}");
                fresh.push(quote!(#param: #krate::Data));
                param.into_token_stream()
            });
        // These names show in the user's documentation, and no expression of theirs is in their scope.
        let [graph, sources, params] =
            ["graph", "sources", "params"].map(|name| Ident::new(name, Span::mixed_site()));
        let mut inputs = vec![quote!(#graph: &#krate::Graph<#node, #edge>)];
        let sources = if self.input.takes_sources() {
            inputs.push(quote!(#sources: impl ::core::convert::Into<#krate::Sources>));
            quote!(#sources)
        } else {
            quote!(#krate::Sources::none())
        };
        let params = keys.params.as_ref().map_or(quote!(()), |Setting { value: ty, .. }| {
            inputs.push(quote!(#params: #ty));
            quote!(#params)
        });
        quote! {
            impl #generics #name #arguments #bounds {
                /// Runs the algorithm on a graph, and returns a query that can keep the answer up to date.
                /// To set limits, call `Query::new` instead.
                ///
                /// # Errors
                ///
                /// As for `Query::new`.
                #vis fn run<#(#fresh),*>(
                    #(#inputs),*
                ) -> ::core::result::Result<#krate::Query<Self>, #krate::Error>
                where
                    #(#checks,)*
                {
                    #krate::Query::<Self>::new(#graph, #sources, #params, #krate::Options::new())
                }
            }
        }
    }
}
