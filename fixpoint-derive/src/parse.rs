//! Reads the struct and its attributes. It goes on after a mistake, and keeps all that it understood.

use proc_macro2::{TokenStream, TokenTree};
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Ident, Member, Meta, Result, Token, Type};

use crate::errors::{Errors, closest, one_of};
use crate::keys::{FieldKeys, Keys, Per, StructKeys};

pub struct Input<'a> {
    pub item: &'a DeriveInput,
    pub keys: StructKeys,
    /// Whether every key was understood. If not, one that seems to be missing may only be misspelt.
    pub understood: bool,
    /// Without those of type `PhantomData`.
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    /// Made up for a field of a tuple struct, which is a mistake, so that the stub has something to declare.
    pub name: Ident,
    pub member: Member,
    pub ty: &'a Type,
    pub attrs: &'a [Attribute],
    pub keys: FieldKeys,
    /// As for [`Input::understood`].
    pub understood: bool,
}

impl Input<'_> {
    /// Whether `run` takes sources.
    pub fn takes_sources(&self) -> bool {
        self.keys.sources.is_some()
            || self.fields.iter().any(|field| field.has_source() && field.per() != Per::Source)
    }
}

impl Field<'_> {
    /// Where the keys were not understood, this guesses, so that the stub's `run` fits its callers.
    fn has_source(&self) -> bool {
        let tokens = self.attrs.iter().filter_map(|attribute| attribute.meta.require_list().ok());
        let mut words = tokens.flat_map(|list| list.tokens.clone()).map(|token| token.to_string());
        self.keys.source.is_some()
            || !self.understood && words.any(|word| closest(&word, ["source"]).is_some())
    }

    pub fn per(&self) -> Per {
        self.keys.per.as_ref().map_or(Per::Node, |per| per.value)
    }
}

const EXAMPLE: &str = "#[status(start = u32::MAX, falls, source = 0, along = |value, edge| ...)]";

pub fn parse<'a>(item: &'a DeriveInput, errors: &mut Errors) -> Input<'a> {
    let (keys, understood) = attributes::<StructKeys, FieldKeys>(&item.attrs, errors);
    let mut input = Input { item, keys, understood, fields: Vec::new() };
    let remedy = format!("declare it as `struct {} {{ #[status(...)] value: Type }}`", item.ident);
    match &item.data {
        Data::Struct(data) => {
            if let Fields::Unnamed(_) = data.fields {
                errors.at(&item.ident, format!("the fields of an algorithm need names\n{remedy}"));
            }
            let fields = data.fields.iter().zip(data.fields.members());
            input.fields = fields.filter_map(|(syntax, member)| field(syntax, member, errors)).collect();
            if input.fields.is_empty() {
                errors.at(&item.ident, format!("an algorithm needs at least one status field\n{remedy}"));
            }
        }
        Data::Enum(data) => errors.at(data.enum_token, format!("an algorithm cannot be an enum\n{remedy}")),
        Data::Union(data) => errors.at(data.union_token, format!("an algorithm cannot be a union\n{remedy}")),
    }
    input
}

fn field<'a>(syntax: &'a syn::Field, member: Member, errors: &mut Errors) -> Option<Field<'a>> {
    let name = match &member {
        Member::Named(name) => name.clone(),
        Member::Unnamed(index) => format_ident!("_{}", index.index, span = syntax.ty.span()),
    };
    let (keys, mut understood) = attributes::<FieldKeys, StructKeys>(&syntax.attrs, errors);
    if !syntax.attrs.iter().any(|attribute| attribute.path().is_ident(FieldKeys::ATTRIBUTE)) {
        if is_named(&syntax.ty, "PhantomData") {
            return None;
        }
        if understood && syntax.ident.is_some() {
            let remedy = format!(
                "say how it is computed, as in `{EXAMPLE}`\n\
                 if it is a parameter, move it to `#[fixpoint(params = Type)]`"
            );
            errors.at(&name, format!("field `{name}` has no `#[status(...)]`\n{remedy}"));
        }
        understood = false;
    }
    Some(Field { name, member, ty: &syntax.ty, attrs: &syntax.attrs, keys, understood })
}

/// Whether a type is spelt as a path that ends in this name.
pub fn is_named(ty: &Type, name: &str) -> bool {
    match ty {
        Type::Group(group) => is_named(&group.elem, name),
        Type::Path(ty) => ty.path.segments.last().is_some_and(|last| last.ident == name),
        _ => false,
    }
}

/// Reads the attributes `K`, where `Other` does not belong, and says whether all was understood.
fn attributes<K: Keys, Other: Keys>(attributes: &[Attribute], errors: &mut Errors) -> (K, bool) {
    let (mut keys, mut mistakes) = (K::default(), Vec::new());
    for attribute in attributes {
        let path = attribute.path();
        if path.is_ident(Other::ATTRIBUTE) {
            let (other, place) = (Other::ATTRIBUTE, Other::PLACE);
            let message = format!(
                "`#[{other}(...)]` belongs on {place}; {} takes `#[{}(...)]`",
                K::PLACE,
                K::ATTRIBUTE
            );
            mistakes.push(Error::new_spanned(path, message));
        } else if path.is_ident(K::ATTRIBUTE) && !matches!(attribute.meta, Meta::Path(_)) {
            let list = attribute.parse_args_with(|input: ParseStream| {
                while !input.is_empty() {
                    if let Err(mistake) = setting::<K, Other>(input, &mut keys, &mut mistakes) {
                        mistakes.push(mistake);
                        skip::<K>(input)?;
                    }
                    input.parse::<Option<Token![,]>>()?;
                }
                Ok(())
            });
            mistakes.extend(list.err());
        }
    }
    let understood = mistakes.is_empty();
    mistakes.into_iter().for_each(|mistake| errors.push(mistake));
    (keys, understood)
}

/// Reads `key` or `key = value`. A mistake after which it can go on is added to `mistakes`.
fn setting<K: Keys, Other: Keys>(input: ParseStream, keys: &mut K, mistakes: &mut Vec<Error>) -> Result<()> {
    let begin = input.cursor();
    let names = || K::NAMES.iter().copied();
    let expected = || format!("`#[{}(...)]` takes {}", K::ATTRIBUTE, one_of(names()));
    let key = Ident::parse_any(input).map_err(|_| input.error(format!("expected a key\n{}", expected())))?;
    let error = |message: String| Error::new(key.span(), message);
    let name = key.to_string();

    let Some((slot, example)) = keys.slot(&name) else {
        if Other::NAMES.contains(&&*name) {
            let (other, place) = (Other::ATTRIBUTE, Other::PLACE);
            return Err(error(format!("`{name}` belongs in `#[{other}(...)]` on {place}\n{}", expected())));
        }
        let Some(meant) = closest(&name, names()) else {
            return Err(error(format!("unknown key `{name}`\n{}", expected())));
        };
        // The stub comes closer to what was meant if it has this key: the user's functions rely on its type.
        let ahead = input.fork();
        if let Some((slot, _)) = keys.slot(meant)
            && matches!(meant, "sources" | "node" | "edge" | "params" | "per")
            && slot.tokens().is_none()
            && ahead.parse::<Option<Token![=]>>().is_ok()
            && slot.fill(&ahead).is_ok()
            && let Some(tokens) = slot.tokens()
        {
            tokens.extend([TokenTree::from(key.clone())]);
        }
        return Err(error(format!("unknown key `{name}`; did you mean `{meant}`?\n{}", expected())));
    };

    if let Some(first) = slot.tokens() {
        mistakes.push(error(format!("`{name}` is given twice; remove one")));
        return Err(Error::new_spanned(first, format!("`{name}` is first given here")));
    }
    let ends = |input: ParseStream| input.is_empty() || input.peek(Token![,]);
    if slot.is_flag() {
        if input.peek(Token![=]) {
            return Err(error(format!("`{name}` takes no value; write `{name}` alone, or leave it out")));
        }
    } else if input.parse::<Token![=]>().is_err() || ends(input) {
        return Err(error(format!("`{name}` needs a value, as in `{example}`")));
    }
    slot.fill(input).map_err(|error| match error.to_string() {
        explained if explained.contains('\n') => error,
        terse => Error::new(error.span(), format!("{terse}\nfor example: `{example}`")),
    })?;

    if let Some(tokens) = slot.tokens() {
        let mut cursor = begin;
        let written = std::iter::from_fn(|| {
            let (token, next) = cursor.token_tree().filter(|_| cursor < input.cursor())?;
            cursor = next;
            Some(token)
        });
        *tokens = written.collect::<TokenStream>();
    }
    if ends(input) { Ok(()) } else { Err(input.error("expected `,` before this")) }
}

/// Skips to the comma before the next key. Other commas may be part of a closure or a type.
fn skip<K: Keys>(input: ParseStream) -> Result<()> {
    while !input.is_empty() {
        let ahead = input.fork();
        if ahead.parse::<Token![,]>().is_ok()
            && let Ok(key) = Ident::parse_any(&ahead)
        {
            let alone = ahead.is_empty() || ahead.peek(Token![,]);
            if ahead.peek(Token![=]) || alone && closest(&key.to_string(), K::NAMES.iter().copied()).is_some()
            {
                break;
            }
        }
        input.parse::<TokenTree>()?;
    }
    Ok(())
}
