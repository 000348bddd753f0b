//! Names the lifetimes of a type.

use super::tokens::lifetime;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, Lifetime, Macro, ParenthesizedGenericArguments, Token, TraitBound, Type,
    TypeFnPtr, TypeReference,
};

/// Has `name` name every lifetime of a type, given what is written, if anything. Function types
/// have lifetimes of their own, which are left alone. So is what is no type yet.
pub(super) fn name_lifetimes(
    ty: TokenStream,
    name: &mut dyn FnMut(Option<String>) -> String,
) -> TokenStream {
    let Ok(mut parsed) = syn::parse2::<Type>(ty.clone()) else { return ty };
    let mut namer = Namer { name, has_changed: false };
    namer.visit_type_mut(&mut parsed);
    if namer.has_changed { parsed.to_token_stream() } else { ty }
}

struct Namer<'a> {
    name: &'a mut dyn FnMut(Option<String>) -> String,
    has_changed: bool,
}

impl VisitMut for Namer<'_> {
    fn visit_lifetime_mut(&mut self, own: &mut Lifetime) {
        let written = own.ident.to_string();
        let name = (self.name)(Some(written.clone()).filter(|written| written != "_"));
        if name != written
            && let Ok(named) = syn::parse2(lifetime(&name, own.ident.span()))
        {
            (*own, self.has_changed) = (named, true);
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        let place: Span = reference.and_token.span;
        reference.lifetime.get_or_insert_with(|| Lifetime::new("'_", place));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_trait_bound_mut(&mut self, bound: &mut TraitBound) {
        if bound.lifetimes.is_none() {
            visit_mut::visit_trait_bound_mut(self, bound);
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let read = Punctuated::<GenericArgument, Token![,]>::parse_terminated;
        if let Ok(mut arguments) = read.parse2(call.tokens.clone()) {
            arguments.iter_mut().for_each(|argument| self.visit_generic_argument_mut(argument));
            call.tokens = arguments.to_token_stream();
        }
    }

    fn visit_type_fn_ptr_mut(&mut self, _: &mut TypeFnPtr) {}

    fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut ParenthesizedGenericArguments) {
    }

    // A length holds no lifetime of the type's, and to visit it would compile all of syn's visitor.
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}
