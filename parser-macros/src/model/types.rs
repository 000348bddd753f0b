//! The Rust types of a grammar: its input, its state, their lifetimes, and its values.

use super::lifetimes::name_lifetimes;
use super::tokens::{Input, is_punct, lifetime, rewrite};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use spinney_compiler::lower::{Instance, Lowered, Type};
use spinney_compiler::surface::{Diagnostic, Parsed, Surface};

pub(crate) struct Types<'a> {
    surface: &'a Surface,
    instances: &'a [Instance],
    /// The path of `Vec`, for a crate without `std`.
    vec: TokenStream,
    /// Each rule's type as written. A lifetime that is left out, or unknown, is `'input`.
    pub declared: Vec<TokenStream>,
    /// An error for each rule whose type has a lifetime that the grammar lacks.
    pub errors: Vec<Diagnostic>,
    /// `<'input, …>`, which every generated item takes.
    pub generics: TokenStream,
    /// The same without the brackets.
    pub lifetimes: TokenStream,
    /// The `T` of `input [T];`.
    pub element: Option<TokenStream>,
    /// `&'input str` or `&'input [T]`.
    pub slice: TokenStream,
    pub state: TokenStream,
}

impl<'a> Types<'a> {
    pub fn new(
        input: &'a Input,
        parsed: &'a Parsed,
        lowered: &'a Lowered,
        spinney: &TokenStream,
    ) -> Self {
        let mut lifetimes = vec!["input".to_owned()];
        let mut declare = |span| {
            name_lifetimes(input.code(span), &mut |written| {
                let name = written.unwrap_or_else(|| format!("__{}", lifetimes.len()));
                if name != "static" && !lifetimes.contains(&name) {
                    lifetimes.push(name.clone());
                }
                name
            })
        };
        let element = parsed.rust.input.map(&mut declare);
        let state = parsed.rust.state.as_ref().map_or(quote!(()), |state| declare(state.ty));
        let generics = lifetimes.iter().map(|name| lifetime(name, proc_macro2::Span::call_site()));
        let generics = quote!(#(#generics),*);
        let (mut declared, mut errors) = (Vec::new(), Vec::new());
        for rule in &parsed.surface.rules {
            let mut unknown = None;
            declared.push(rule.ty.map_or(quote!(()), |ty| {
                name_lifetimes(input.code(ty), &mut |written| match written {
                    Some(name) if name == "static" || lifetimes.contains(&name) => name,
                    other => {
                        unknown = unknown.take().or(other);
                        "input".to_owned()
                    }
                })
            }));
            errors.extend(rule.ty.zip(unknown).map(|(span, name)| {
                let fix = "write `'input`, or one that `input` or `state` names";
                Diagnostic::error(span, format!("the grammar has no lifetime `'{name}`; {fix}"))
            }));
        }
        Self {
            vec: quote!(#spinney::__private::Vec),
            declared,
            errors,
            surface: &parsed.surface,
            instances: &lowered.instances,
            generics: quote!(<#generics>),
            lifetimes: generics,
            slice: element.as_ref().map_or(
                quote!(&'input ::core::primitive::str),
                |element| quote!(&'input [#element]),
            ),
            element,
            state,
        }
    }

    pub fn rust(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Slice => self.slice.clone(),
            Type::Char => quote!(::core::primitive::char),
            Type::Element => {
                self.element.as_ref().map_or(quote!(__Unknown), |element| quote!(&'input #element))
            }
            Type::Declared(instance) => self.substitute(
                self.declared[self.instances[*instance].definition].clone(),
                *instance,
                |_| true,
            ),
            Type::Option(item) => {
                let item = self.rust(item);
                quote!(::core::option::Option<#item>)
            }
            Type::Vec(item) => {
                let (vec, item) = (&self.vec, self.rust(item));
                quote!(#vec<#item>)
            }
            Type::Tuple(items) => {
                let items = items.iter().map(|item| self.rust(item));
                quote!((#(#items),*))
            }
            Type::Unknown => quote!(__Unknown),
        }
    }

    /// Puts the types of an instance's arguments in place of those parameters that are `wanted`.
    pub fn substitute(
        &self,
        tokens: TokenStream,
        instance: usize,
        wanted: fn(&str) -> bool,
    ) -> TokenStream {
        let Instance { definition, arguments } = &self.instances[instance];
        if arguments.is_empty() {
            return tokens;
        }
        let params = &self.surface.rules[*definition].params;
        rewrite(tokens, &mut |mut trees| {
            for place in 0..trees.len() {
                let before = |back: usize| trees.get(place.wrapping_sub(back));
                let is_member = is_punct(before(1), '.')
                    || is_punct(before(1), '\'')
                    || is_punct(before(1), ':') && is_punct(before(2), ':');
                let TokenTree::Ident(ident) = &trees[place] else { continue };
                let Some(param) = params
                    .iter()
                    .position(|param| !is_member && *ident == param.text && wanted(&param.text))
                else {
                    continue;
                };
                let ty = self.rust(&arguments[param]);
                let starts_path =
                    is_punct(trees.get(place + 1), ':') && is_punct(trees.get(place + 2), ':');
                trees[place] =
                    Group::new(Delimiter::None, if starts_path { quote!(<#ty>) } else { ty })
                        .into();
            }
            trees
        })
    }
}
