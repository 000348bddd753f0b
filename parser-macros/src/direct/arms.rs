//! The arms of the loop, found by running the automaton ahead at compile time.

use super::decisions::Decisions;
use super::inline_when_optimised;
use super::layout::{Layout, starts_with_terminal};
use crate::model::Model;
use crate::reduce::{Site, Value, reduce};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_grammar::cfg::{Symbol, TerminalId};
use spinney_grammar::lr::{Action, Automaton, Reduct, StateId};

/// What an arm returns instead of a state.
pub(super) const ACCEPTED: u32 = u32::MAX;
const STOPPED: u32 = u32::MAX - 1;

/// A reduction that can lead to more states than this returns to the loop.
const MAX_INLINED_TARGETS: usize = 4;

/// An arm returns to the loop after this many states at the latest, so that its code nests little.
const MAX_PATH: usize = 24;

/// A stack entry that so far exists only in locals.
#[derive(Clone)]
struct Frame {
    state: StateId,
    value: Value,
    stack: Option<usize>,
    /// The locals with its terminal's start and end.
    span: Option<(Ident, Ident)>,
    /// The local with the position at which it was entered.
    start: Ident,
}

/// What is known about the stack at one place in the code.
#[derive(Clone)]
struct Known {
    /// The states that the top of the heap stacks can stand for.
    base: Vec<StateId>,
    frames: Vec<Frame>,
    /// How many more decisions may be taken in straight code.
    fuel: usize,
    /// The states that this arm has decided in, and how many it has passed.
    decided: Vec<StateId>,
    passed: usize,
}

pub(super) struct Arms<'a, 'm> {
    model: &'a Model<'m>,
    automaton: &'a Automaton,
    layout: &'a Layout<'a>,
    decisions: &'a mut Decisions<'m>,
    /// The states that have an arm, in the order in which they were first returned.
    heads: Vec<StateId>,
    room: usize,
    names: usize,
}

impl<'a, 'm> Arms<'a, 'm> {
    pub fn new(
        model: &'a Model<'m>,
        automaton: &'a Automaton,
        layout: &'a Layout,
        decisions: &'a mut Decisions<'m>,
        room: usize,
    ) -> Self {
        Self {
            model,
            automaton,
            layout,
            decisions,
            heads: automaton.starts.iter().map(|start| start.1).collect(),
            room,
            names: 0,
        }
    }

    /// A function for each arm, and the loop's `match` arms that call them; none if room runs out.
    pub fn generate(mut self, fuel: usize) -> Option<(TokenStream, TokenStream)> {
        let (generics, params, inline) =
            (&self.model.types.generics, self.model.common_params(), inline_when_optimised());
        let (mut functions, mut calls) = (TokenStream::new(), TokenStream::new());
        let mut next = 0;
        while let Some(&state) = self.heads.get(next) {
            // Nothing leads to a first state, so it has yet to save itself.
            let saves = (next < self.automaton.starts.len())
                .then(|| self.save_place(state, &quote!(*__at)));
            next += 1;
            self.names = 0;
            let known = Known {
                base: vec![state],
                frames: Vec::new(),
                fuel,
                decided: Vec::new(),
                passed: 0,
            };
            let (name, body) = (format_ident!("__state_{state}"), self.act(state, known)?);
            functions.extend(quote! {
                #inline
                fn #name #generics(#params, __stacks: &mut __Stacks #generics, __at: &mut usize, __last_end: &mut usize) -> u32 {
                    #saves
                    #body
                }
            });
            calls.extend(
                quote!(#state => #name(__input, __state, __stacks, &mut __at, &mut __last_end),),
            );
        }
        Some((functions, calls))
    }

    fn name(&mut self) -> Ident {
        self.names += 1;
        format_ident!("__v{}", self.names)
    }

    /// The reduction of a state that has no other action, and so need not look at the input.
    fn sole_reduction(&self, state: StateId) -> Option<&'a Reduct> {
        let state = &self.automaton.states[state as usize];
        let [(id, _)] = state.reductions[..] else { return None };
        let reduct = &self.automaton.reducts[id as usize];
        let shifts = state.transitions.iter().any(|(symbol, _)| symbol.rule().is_none());
        (!shifts && self.model.cfg.guard_of(reduct.rule?).is_none()).then_some(reduct)
    }

    /// Takes the action of `state`, which is on top.
    fn act(&mut self, state: StateId, mut known: Known) -> Option<TokenStream> {
        if let Some(reduct) = self.sole_reduction(state) {
            return self.reduce(reduct, known);
        }
        known.decided.push(state);
        let (decide, choices) = self.decisions.of(self.automaton, state);
        let mut arms = TokenStream::new();
        for (number, (terminal, action)) in choices.into_iter().enumerate() {
            let code = match action {
                Action::Shift(target) => self.shift(terminal, target, known.clone()),
                Action::Reduce(id) => {
                    self.reduce(&self.automaton.reducts[id as usize], known.clone())
                }
            }?;
            let number = number as u32;
            arms.extend(quote!((#number, __end) => { #code }));
        }
        Some(quote!(match #decide(__input, *__at) { #arms _ => #STOPPED }))
    }

    fn shift(
        &mut self,
        terminal: TerminalId,
        target: StateId,
        mut known: Known,
    ) -> Option<TokenStream> {
        self.room = self.room.checked_sub(1)?;
        let (start, end) = (self.name(), self.name());
        let mut code = quote!(let (#start, #end) = (*__at, __end););
        if self.layout.tracks_spans && self.model.cfg.pattern_of(terminal).is_gap() {
            code.extend(self.spill(&mut known));
            code.extend(quote!(pass_gap(&mut __stacks.starts, #start, #end);));
        } else if self.layout.tracks_spans {
            code.extend(quote!(*__last_end = #end;));
        }
        let next = self.decisions.scanners.skip(self.model.cfg[terminal].skip, &quote!(#end));
        let frame = Frame {
            state: target,
            value: Value::None,
            stack: None,
            span: Some((start, end)),
            start: self.name(),
        };
        let rest = self.enter(frame, known)?;
        Some(quote!(#code *__at = #next; #rest))
    }

    /// Puts a frame on top, and goes on in straight code or else through the loop.
    fn enter(&mut self, frame: Frame, mut known: Known) -> Option<TokenStream> {
        let (state, start) = (frame.state, frame.start.clone());
        let entered = self.layout.saves[state as usize].start.then(|| quote!(let #start = *__at;));
        known.frames.push(frame);
        known.passed += 1;
        let is_free = self.sole_reduction(state).is_some();
        let rest = if known.passed < MAX_PATH
            && (is_free || known.fuel > 0 && !known.decided.contains(&state))
        {
            known.fuel -= usize::from(!is_free);
            self.act(state, known)?
        } else {
            let (spill, state) = (self.spill(&mut known), self.head(state));
            quote!(#spill #state)
        };
        Some(quote!(#entered #rest))
    }

    fn head(&mut self, state: StateId) -> StateId {
        if !self.heads.contains(&state) {
            self.heads.push(state);
        }
        state
    }

    /// Moves all frames to the heap stacks.
    fn spill(&self, known: &mut Known) -> TokenStream {
        let mut code = TokenStream::new();
        for Frame { state, value, stack, span, start } in known.frames.drain(..) {
            code.extend(value.spill(stack));
            code.extend(self.save_place(state, &quote!(#start)));
            if let Some((start, end)) = span.filter(|_| self.layout.saves[state as usize].span) {
                code.extend(quote!(push(&mut __stacks.spans, (#start, #end));));
            }
            known.base = vec![state];
        }
        code
    }

    fn save_place(&self, state: StateId, start: &TokenStream) -> TokenStream {
        let saves = self.layout.saves[state as usize];
        let number = saves.state.then(|| quote!(push(&mut __stacks.states, #state);));
        let start = saves.start.then(|| quote!(push(&mut __stacks.starts, #start);));
        quote!(#number #start)
    }

    fn reduce(&mut self, reduct: &Reduct, mut known: Known) -> Option<TokenStream> {
        self.room = self.room.checked_sub(1)?;
        let Some(rule) = reduct.rule else {
            let spill = self.spill(&mut known);
            return Some(quote!(#spill #ACCEPTED));
        };
        let count = reduct.symbols.len();
        let frames = known.frames.split_off(known.frames.len().saturating_sub(count));
        let on_heap = count - frames.len();
        let mut spans = vec![None; on_heap];
        let mut code = self.pop_heap(&mut known, &mut spans);
        let stacked = reduct
            .symbols
            .iter()
            .enumerate()
            .map(|(place, &symbol)| Value::of_stacked(self.model, symbol, place));
        let mut operands: Vec<Value> = stacked.collect();
        for (place, frame) in (on_heap..).zip(frames) {
            if frame.span.is_none() {
                operands[place] = frame.value;
            }
            spans.push(frame.span);
        }
        let start = match (known.frames.last(), &spans[..]) {
            (_, []) => quote!(*__at),
            (_, [Some((start, _)), ..]) if starts_with_terminal(self.model.cfg, reduct) => {
                quote!(#start)
            }
            (Some(Frame { start, .. }), _) => quote!(#start),
            (None, _) => quote!(*top(&mut __stacks.starts)),
        };
        let (reduction, value) = reduce(
            self.model,
            reduct,
            operands,
            &mut Locals { names: &mut self.names, spans, start },
        );
        code.extend(reduction);
        let uncovered =
            known.frames.last().map_or_else(|| known.base.clone(), |frame| vec![frame.state]);
        let stack = self.model.stack(Symbol::Rule(rule));
        code.extend(self.goto(self.layout.targets(&uncovered, rule), value, stack, known)?);
        Some(code)
    }

    /// Pops one entry off the heap stacks for each of `spans`, and fills in those that were saved.
    fn pop_heap(&mut self, known: &mut Known, spans: &mut [Option<(Ident, Ident)>]) -> TokenStream {
        let mut code = TokenStream::new();
        for span in spans.iter_mut().rev() {
            let saves = self.layout.saves[known.base[0] as usize];
            code.extend(saves.state.then(|| quote!(__stacks.states.pop();)));
            code.extend(saves.start.then(|| quote!(__stacks.starts.pop();)));
            if saves.span {
                let (start, end) = span.insert((self.name(), self.name()));
                code.extend(quote!(let (#start, #end) = pop(&mut __stacks.spans);));
            }
            known.base = self.layout.below(&known.base);
        }
        code
    }

    /// Enters the one of `targets` that the uncovered state leads to.
    fn goto(
        &mut self,
        targets: Vec<(StateId, Vec<StateId>)>,
        value: Value,
        stack: Option<usize>,
        known: Known,
    ) -> Option<TokenStream> {
        let mut frame = Frame { state: targets[0].0, value, stack, span: None, start: self.name() };
        if targets.len() == 1 {
            return self.enter(frame, known);
        }
        let is_inlined = known.fuel > 0 && targets.len() <= MAX_INLINED_TARGETS;
        let mut code = TokenStream::new();
        if !is_inlined {
            code.extend(frame.value.spill(stack));
        }
        let mut arms = TokenStream::new();
        let last = targets.len() - 1;
        for (place, (target, sources)) in targets.into_iter().enumerate() {
            let pattern = if place == last { quote!(_) } else { quote!(#(#sources)|*) };
            let rest = if is_inlined {
                frame.state = target;
                self.enter(frame.clone(), Known { base: sources, ..known.clone() })?
            } else {
                let (saves, target) = (self.save_place(target, &quote!(*__at)), self.head(target));
                quote!(#saves #target)
            };
            arms.extend(quote!(#pattern => { #rest }));
        }
        Some(quote!(#code match *top(&mut __stacks.states) { #arms }))
    }
}

struct Locals<'a> {
    names: &'a mut usize,
    spans: Vec<Option<(Ident, Ident)>>,
    start: TokenStream,
}

impl Site for Locals<'_> {
    fn terminal(&mut self, place: usize) -> TokenStream {
        self.spans[place].iter().map(|(start, end)| quote!(#start..#end)).collect()
    }

    fn span(&mut self) -> TokenStream {
        let start = &self.start;
        quote!(span_from(#start, *__last_end, *__at))
    }

    fn fail(&self, stop: TokenStream) -> TokenStream {
        quote!({
            __stacks.stop = Some(#stop);
            return #STOPPED;
        })
    }

    fn fresh_name(&mut self) -> Ident {
        *self.names += 1;
        format_ident!("__v{}", self.names)
    }
}
