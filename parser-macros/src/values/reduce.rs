//! The code of one reduction, for the evaluator and for direct code alike.

use super::actions::group_function;
use crate::model::{Model, stack_field};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{ProductionId, RecipeStep, Reduct, Symbol};
use spinney_compiler::lower::{Meaning, Type};
use spinney_compiler::surface::ExprKind;

/// Where a reduction finds its spans, and how it fails.
pub(crate) trait Site {
    /// The range of the terminal at this place of the right-hand side.
    fn terminal(&mut self, place: usize) -> TokenStream;
    /// The range of the whole right-hand side.
    fn span(&mut self) -> TokenStream;
    /// Returns `stop`, a `Stop`.
    fn fail(&self, stop: TokenStream) -> TokenStream;
    fn fresh_name(&mut self) -> Ident;
    /// Whether a literal may be one that recovery has inserted.
    fn may_be_repaired(&self) -> bool {
        false
    }
}

/// Where a value is.
#[derive(Clone)]
pub(crate) enum Value {
    /// Nowhere: it is `()`, or nothing takes it.
    None,
    Local(Ident),
    /// On top of this stack, but for the values to its right.
    Stacked(usize),
    /// It is to be made from the span of the terminal at this place.
    Terminal(usize),
}

impl Value {
    /// A symbol that is already on the parser's stacks.
    pub fn of_stacked(model: &Model, symbol: Symbol, place: usize) -> Self {
        match symbol {
            Symbol::Terminal(_) => Self::Terminal(place),
            Symbol::Rule(_) => model.stack(symbol).map_or(Self::None, Self::Stacked),
        }
    }

    /// Puts it on `stack`, if it is in a local.
    pub fn spill(&self, stack: Option<usize>) -> TokenStream {
        let (Self::Local(name), Some(stack)) = (self, stack) else { return quote!() };
        let field = stack_field(stack);
        quote!(push(&mut __stacks.#field, #name);)
    }
}

/// The statements that reduce by `reduct`, and where they leave its value.
pub(crate) fn reduce(
    model: &Model,
    reduct: &Reduct,
    mut operands: Vec<Value>,
    site: &mut dyn Site,
) -> (TokenStream, Value) {
    let mut reducer = Reducer { model, site, code: TokenStream::new() };
    let staying = staying(model, reduct, &operands);
    for (place, operand) in operands.iter_mut().enumerate().rev() {
        if let Value::Stacked(stack) = *operand
            && staying != Some(place)
        {
            let field = stack_field(stack);
            *operand = reducer.local(quote!(pop(&mut __stacks.#field)));
        }
    }
    let (mut operands, mut results) = (operands.into_iter(), Vec::new());
    for step in &reduct.recipe {
        let value = match *step {
            RecipeStep::Symbol => operands.next().unwrap_or(Value::None),
            RecipeStep::Apply(production) => {
                let parts =
                    results.split_off(results.len() - model.grammar[production].symbols.len());
                reducer.apply(production, &parts)
            }
        };
        results.push(value);
    }
    (reducer.code, results.pop().unwrap_or(Value::None))
}

/// The operand that need not leave its stack, because it is passed on or is a list that grows.
fn staying(model: &Model, reduct: &Reduct, operands: &[Value]) -> Option<usize> {
    let (mut places, mut flow) = (0.., Vec::new());
    for step in &reduct.recipe {
        let origin = match *step {
            RecipeStep::Symbol => places.next(),
            RecipeStep::Apply(production) => {
                let parts: Vec<Option<usize>> =
                    flow.split_off(flow.len() - model.grammar[production].symbols.len());
                let grows = model.lowered.meanings[production.index()] == Meaning::NextItem;
                model.passed_on(production).or(grows.then_some(0)).and_then(|place| parts[place])
            }
        };
        flow.push(origin);
    }
    let place = flow.pop()??;
    let Value::Stacked(stack) = operands[place] else { return None };
    let buries = |other: &Value| matches!(other, Value::Stacked(same) if *same == stack);
    (!operands[..place].iter().any(buries)).then_some(place)
}

struct Reducer<'a> {
    model: &'a Model<'a>,
    site: &'a mut dyn Site,
    code: TokenStream,
}

impl Reducer<'_> {
    fn local(&mut self, value: TokenStream) -> Value {
        let name = self.site.fresh_name();
        self.code.extend(quote!(let mut #name = #value;));
        Value::Local(name)
    }

    fn expression(&mut self, symbol: Symbol, value: &Value) -> TokenStream {
        match value {
            Value::None => quote!(()),
            Value::Local(name) => quote!(#name),
            Value::Stacked(stack) => {
                let field = stack_field(*stack);
                quote!(top(&mut __stacks.#field))
            }
            Value::Terminal(_) if self.model.lowered.type_of(symbol) == Type::UNIT => quote!(()),
            Value::Terminal(place) => {
                let range = self.site.terminal(*place);
                let pattern =
                    symbol.terminal().map(|terminal| self.model.grammar.pattern_of(terminal));
                let own = pattern
                    .filter(|it| it.is_literal() && self.site.may_be_repaired())
                    .map(|it| &it.example);
                match self.model.lowered.type_of(symbol) {
                    Type::Slice if let Some(own) = own => {
                        let (bytes, text) =
                            (Literal::byte_string(own), String::from_utf8_lossy(own));
                        let own = if self.model.grammar.input.is_text() {
                            quote!(#text)
                        } else {
                            quote!(&#bytes[..])
                        };
                        quote!(or_inserted(&__input[#range], #own))
                    }
                    Type::Char if let Some(own) = own => {
                        let own = String::from_utf8_lossy(own).chars().next().unwrap_or_default();
                        quote!(#own)
                    }
                    Type::Char => quote!(char_at(__input, (#range).start)),
                    Type::Element => quote!(&__input[(#range).start]),
                    _ => quote!(&__input[#range]),
                }
            }
        }
    }

    fn apply(&mut self, production: ProductionId, parts: &[Value]) -> Value {
        let model = self.model;
        let symbols = &model.grammar[production].symbols;
        let is_kept = model.result_stack(production).is_some();
        let part =
            |reducer: &mut Self, place: usize| reducer.expression(symbols[place], &parts[place]);
        if let Some(place) = model.passed_on(production) {
            return parts[place].clone();
        }
        if let Some(written) = model
            .written(production)
            .filter(|written| is_kept || written.alternative.action.is_some())
        {
            let arguments: Vec<_> = (written.taken.iter())
                .map(|&(item, slot)| match slot {
                    Some(place) => part(self, place),
                    None if matches!(item.expr.kind, ExprKind::Span) => self.site.span(),
                    None => quote!(()),
                })
                .collect();
            let function = written.function();
            let mut call = quote!(#function(__input, __state, #(#arguments),*));
            if written.is_fallible() {
                let span = self.site.span();
                let fail = self.site.fail(quote!(Stop::Action(__error, #span)));
                call = quote!(match #call { Ok(__value) => __value, Err(__error) => #fail });
            }
            let value = self.local(call);
            return if is_kept { value } else { Value::None };
        }
        let value = match &model.lowered.meanings[production.index()] {
            _ if !is_kept => return Value::None,
            Meaning::Alternative { .. } => return Value::None,
            Meaning::Pick(places) => {
                let (function, parts) =
                    (group_function(production), places.iter().map(|&place| part(self, place)));
                quote!(#function(__input, #(#parts),*))
            }
            Meaning::Present => {
                let item = part(self, 0);
                quote!(Some(#item))
            }
            Meaning::Absent => quote!(None),
            Meaning::EmptyList => quote!(Vec::new()),
            Meaning::FirstItem => {
                let item = part(self, 0);
                quote!(first_item(#item))
            }
            Meaning::NextItem => {
                let (list, item) = (part(self, 0), part(self, symbols.len() - 1));
                self.code.extend(quote!(#list.push(#item);));
                return parts[0].clone();
            }
            Meaning::Covered => {
                let span = self.site.span();
                quote!(&__input[#span])
            }
        };
        // Typed, since a value that nothing takes would leave its type open.
        let (name, generics) = (self.site.fresh_name(), &model.types.generics);
        let ty = format_ident!("__Value{}", model.result_stack(production).unwrap_or_default());
        self.code.extend(quote!(let mut #name: #ty #generics = #value;));
        Value::Local(name)
    }
}
