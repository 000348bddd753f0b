//! The Rust types of a grammar: its input, its state, their lifetimes, and its values.

use crate::input::{Input, is_punct, lifetime, rewrite};
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;
use spinney_grammar::diagnostic::Diagnostic;
use spinney_grammar::lower::{Instance, Lowered, Type};
use spinney_grammar::notation::Parsed;
use spinney_grammar::surface::Surface;

pub(crate) struct Types<'a> {
    input: &'a Input,
    surface: &'a Surface,
    instances: &'a [Instance],
    lifetimes: Vec<String>,
    /// `<'input, …>`, which every generated item takes.
    pub generics: TokenStream,
    /// The `T` of `input [T];`.
    pub element: Option<TokenStream>,
    /// `&'input str` or `&'input [T]`.
    pub slice: TokenStream,
    pub state: TokenStream,
}

impl<'a> Types<'a> {
    pub fn new(input: &'a Input, parsed: &'a Parsed, lowered: &'a Lowered) -> Self {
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
        Self {
            input,
            surface: &parsed.surface,
            instances: &lowered.instances,
            generics: quote!(<#(#generics),*>),
            slice: element.as_ref().map_or(
                quote!(&'input ::core::primitive::str),
                |element| quote!(&'input [#element]),
            ),
            element,
            state,
            lifetimes,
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
                self.declared(self.instances[*instance].definition),
                *instance,
                |_| true,
            ),
            Type::Option(item) => {
                let item = self.rust(item);
                quote!(::core::option::Option<#item>)
            }
            Type::Vec(item) => {
                let item = self.rust(item);
                quote!(::std::vec::Vec<#item>)
            }
            Type::Tuple(items) => {
                let items = items.iter().map(|item| self.rust(item));
                quote!((#(#items),*))
            }
            Type::Unknown => quote!(__Unknown),
        }
    }

    /// A rule's type as written. A lifetime that is left out, or unknown, is `'input`.
    pub fn declared(&self, definition: usize) -> TokenStream {
        let written =
            self.surface.rules[definition].ty.map_or(quote!(()), |ty| self.input.code(ty));
        name_lifetimes(written, &mut |written| {
            written.filter(|name| self.knows(name)).unwrap_or_else(|| "input".to_owned())
        })
    }

    fn knows(&self, lifetime: &str) -> bool {
        lifetime == "static" || self.lifetimes.iter().any(|known| known == lifetime)
    }

    /// An error for each rule whose type has a lifetime that the grammar lacks.
    pub fn unknown_lifetimes(&self) -> impl Iterator<Item = Diagnostic> {
        self.surface.rules.iter().filter_map(|rule| {
            let (span, mut unknown) = (rule.ty?, None);
            name_lifetimes(self.input.code(span), &mut |written| {
                unknown = unknown.take().or(written.filter(|name| !self.knows(name)));
                "input".to_owned()
            });
            let message = format!(
                "the grammar has no lifetime `'{}`; write `'input`, or one that `input` or `state` names",
                unknown?
            );
            Some(Diagnostic::error(span, message))
        })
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

/// Has `name` name every lifetime of a type, given what is written, if anything. Function types
/// have lifetimes of their own, which are left alone.
fn name_lifetimes(ty: TokenStream, name: &mut dyn FnMut(Option<String>) -> String) -> TokenStream {
    let trees: Vec<TokenTree> = ty.into_iter().collect();
    let mut named = Vec::new();
    let mut place = 0;
    while let Some(tree) = trees.get(place) {
        place += 1;
        match tree {
            TokenTree::Ident(ident)
                if ["fn", "Fn", "FnMut", "FnOnce", "for"].iter().any(|word| ident == word) =>
            {
                let end = place + function_type_length(&trees[place..]);
                named.extend_from_slice(&trees[place - 1..end]);
                place = end;
            }
            _ if is_punct(Some(tree), '&') && !is_punct(trees.get(place), '\'') => {
                let mut ampersand = Punct::new('&', Spacing::Alone);
                ampersand.set_span(tree.span());
                named.push(ampersand.into());
                named.extend(lifetime(&name(None), tree.span()));
            }
            _ if is_punct(Some(tree), '\'')
                && matches!(trees.get(place), Some(TokenTree::Ident(_))) =>
            {
                let written = Some(trees[place].to_string()).filter(|written| written != "_");
                named.extend(lifetime(&name(written), trees[place].span()));
                place += 1;
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), name_lifetimes(group.stream(), name));
                inner.set_span(group.span());
                named.push(inner.into());
            }
            _ => named.push(tree.clone()),
        }
    }
    named.into_iter().collect()
}

/// How many of `trees` belong to the function type that has just begun.
fn function_type_length(trees: &[TokenTree]) -> usize {
    let mut depth = 0;
    let ends = |(place, tree): (usize, &TokenTree)| {
        let closes = is_punct(Some(tree), '>') && !is_punct(trees.get(place.wrapping_sub(1)), '-');
        depth += i32::from(is_punct(Some(tree), '<')) - i32::from(closes);
        depth < 0 || depth == 0 && (is_punct(Some(tree), ',') || is_punct(Some(tree), '+'))
    };
    trees.iter().enumerate().position(ends).unwrap_or(trees.len())
}
