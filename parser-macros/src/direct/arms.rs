//! The arms of the loop, found by running the automaton ahead at compile time.

use super::decisions::{CONFLICT, Decisions};
use super::inlining::{MAX_INLINED_TERMINALS, inline_if};
use super::saves::{Layout, starts_with_terminal};
use crate::model::Model;
use crate::values::functions;
use crate::values::reduce::{Site, Value, reduce};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{Action, Automaton, Bits, Condition, Reduct, StateId, Symbol, TerminalId};
use spinney_compiler::automata::actions;
use std::collections::BTreeSet;

/// What an arm returns instead of a state.
pub(super) const ACCEPTED: u32 = u32::MAX;
const STOPPED: u32 = u32::MAX - 1;

/// The most shifts and reductions in all arms together; a grammar that needs more stays a table.
const MAX_ACTIONS: usize = 10_000;

/// With more than this, the arms stay functions of their own.
const MAX_INLINED_ACTIONS: usize = 2000;

/// An arm returns to the loop after this many states at the latest, so that its code nests little.
const MAX_PATH: usize = 24;

/// Past a shift an arm branches at most so many ways, since each way is a copy of all that follows.
const MAX_BREADTH: usize = 4;

/// The code for a state that is on top of the heap stacks.
pub(super) struct Arm {
    pub state: StateId,
    /// Whether it takes the action that a probe has chosen. Then `state` lies past the automaton's.
    pub asks: bool,
    /// It runs until it needs another arm, and returns that one's state.
    pub function: Ident,
    pub successors: BTreeSet<StateId>,
}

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
    /// The states that this arm has decided in, and how many it has passed.
    decided: Vec<StateId>,
    passed: usize,
    /// How many ways it has branched since its first shift; 0 before that.
    breadth: usize,
    /// The terminals that may come next, if a decision at this position has narrowed them down.
    next: Option<Bits>,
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
    /// The states that the arm being written can return.
    successors: BTreeSet<StateId>,
    actions: Vec<Vec<(TerminalId, Action)>>,
}

impl<'a, 'm> Arms<'a, 'm> {
    pub fn new(
        model: &'a Model<'m>,
        automaton: &'a Automaton,
        layout: &'a Layout,
        decisions: &'a mut Decisions<'m>,
    ) -> Self {
        Self {
            model,
            automaton,
            layout,
            decisions,
            heads: automaton.starts.iter().map(|start| start.1).collect(),
            room: MAX_ACTIONS,
            names: 0,
            successors: BTreeSet::new(),
            actions: automaton.states.iter().map(actions).collect(),
        }
    }

    /// The arms' functions and the arms, those of the entries first; none if room runs out.
    pub fn generate(mut self) -> Option<(TokenStream, Vec<Arm>)> {
        let (generics, params) = (&self.model.types.generics, self.model.common_params());
        let lifetimes = &self.model.types.lifetimes;
        let (mut functions, mut arms) = (Vec::new(), Vec::new());
        while let Some(&state) = self.heads.get(arms.len()) {
            // Nothing leads to a first state, so it has yet to save itself.
            let saves = (arms.len() < self.automaton.starts.len())
                .then(|| self.save_place(state, &quote!(*__at)));
            self.names = 0;
            let own = state % self.automaton.states.len() as StateId;
            let known = Known {
                base: vec![own],
                frames: Vec::new(),
                decided: vec![own],
                passed: 0,
                breadth: 0,
                next: None,
            };
            let (actions, asks) = (self.actions(own, &known), own != state);
            let body =
                if asks { self.obey(&actions, &known) } else { self.act(own, &actions, known) }?;
            let (function, chosen) =
                (format_ident!("__state_{state}"), asks.then(|| quote!(__chosen: (Action, usize))));
            functions.push(quote! {
                fn #function #generics(#params, __stacks: &mut __Stacks<'_, #lifetimes>, __at: &mut usize, __last_end: &mut usize, #chosen) -> u32 {
                    #saves
                    #body
                }
            });
            arms.push(Arm {
                state,
                asks,
                function,
                successors: std::mem::take(&mut self.successors),
            });
        }
        let inline = inline_if(MAX_ACTIONS - self.room <= MAX_INLINED_ACTIONS);
        Some((quote!(#(#inline #functions)*), arms))
    }

    fn name(&mut self) -> Ident {
        self.names += 1;
        format_ident!("__v{}", self.names)
    }

    /// The actions of `state` on the terminals that may come next.
    fn actions(&self, state: StateId, known: &Known) -> Vec<(TerminalId, Action)> {
        let is_possible = |action: &&(TerminalId, Action)| {
            known.next.as_ref().is_none_or(|next| next.contains(action.0.index()))
        };
        self.actions[state as usize].iter().filter(is_possible).copied().collect()
    }

    /// The reduction that all of `actions` are, so that the input need not be looked at.
    fn sole_reduction(&self, actions: &[(TerminalId, Action)]) -> Option<&'a Reduct> {
        let &(_, only @ Action::Reduce(id)) = actions.first()? else { return None };
        let reduct = &self.automaton.reducts[id as usize];
        let is_plain = self.model.grammar.guard_of(reduct.rule?).is_none();
        (is_plain && actions.iter().all(|action| action.1 == only)).then_some(reduct)
    }

    /// Takes one of the `actions` of `state`, which is on top.
    fn act(
        &mut self,
        state: StateId,
        actions: &[(TerminalId, Action)],
        mut known: Known,
    ) -> Option<TokenStream> {
        if let Some(reduct) = self.sole_reduction(actions) {
            return self.reduce(reduct, known);
        }
        let is_settled = self.automaton.states[state as usize].settled
            || self.decisions.in_conflict(actions).is_empty();
        let (decide, choices) = self.decisions.among_actions(self.automaton, (actions, is_settled));
        let mut arms = TokenStream::new();
        for (number, action) in (0u32..).zip(choices) {
            let code = self.take(action, actions, &known)?;
            arms.extend(quote!((#number, __end) => { #code }));
        }
        if !is_settled {
            let (spill, asking) =
                (self.spill(&mut known), self.head(state + self.automaton.states.len() as StateId));
            arms.extend(quote!((#CONFLICT, _) => { #spill #asking }));
        }
        Some(quote!(match #decide(__input, *__at) { #arms _ => #STOPPED }))
    }

    /// Takes the one of `actions` that is `__chosen`.
    fn obey(&mut self, actions: &[(TerminalId, Action)], known: &Known) -> Option<TokenStream> {
        let mut arms = TokenStream::new();
        for action in self.decisions.in_conflict(actions) {
            let code = self.take(action, actions, known)?;
            arms.extend(match action {
                Action::Shift(target) => quote!((Action::Shift(#target), __end) => { #code }),
                Action::Reduce(id) => quote!((Action::Reduce(#id), _) => { #code }),
            });
        }
        Some(quote!(match __chosen { #arms _ => #STOPPED }))
    }

    fn take(
        &mut self,
        action: Action,
        actions: &[(TerminalId, Action)],
        known: &Known,
    ) -> Option<TokenStream> {
        let mut terminals = actions.iter().filter(|other| other.1 == action).map(|other| other.0);
        match action {
            Action::Shift(target) => {
                let known = Known { next: None, breadth: known.breadth.max(1), ..known.clone() };
                self.shift(terminals.next()?, target, known)
            }
            Action::Reduce(id) => {
                let next = Some(Bits::of(
                    self.model.grammar.terminals.len() + 1,
                    terminals.map(TerminalId::index),
                ));
                self.reduce(&self.automaton.reducts[id as usize], Known { next, ..known.clone() })
            }
        }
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
        if self.layout.tracks_spans && self.model.grammar.pattern_of(terminal).is_gap() {
            code.extend(self.spill(&mut known));
            code.extend(quote!(pass_gap(__stacks.starts.items_mut(), #start, #end);));
        } else if self.layout.tracks_spans {
            code.extend(quote!(*__last_end = #end;));
        }
        let next = self.decisions.scanners.skip(self.model.grammar[terminal].skip, &quote!(#end));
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
        let actions = self.actions(state, &known);
        let decides = self.sole_reduction(&actions).is_none();
        known.breadth *= if decides { actions.len() } else { 1 };
        let is_small = !decides
            || actions.len() <= MAX_INLINED_TERMINALS
                && known.breadth <= MAX_BREADTH
                && !known.decided.contains(&state);
        let rest = if is_small && known.passed < MAX_PATH {
            known.decided.extend(decides.then_some(state));
            self.act(state, &actions, known)?
        } else {
            let (spill, state) = (self.spill(&mut known), self.head(state));
            quote!(#spill #state)
        };
        Some(quote!(#entered #rest))
    }

    fn head(&mut self, state: StateId) -> StateId {
        self.successors.insert(state);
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
            (_, [Some((start, _)), ..]) if starts_with_terminal(self.model.grammar, reduct) => {
                quote!(#start)
            }
            (Some(Frame { start, .. }), _) => quote!(#start),
            (None, _) => quote!(*top(&mut __stacks.starts)),
        };
        let site = &mut Locals { names: &mut self.names, spans, start };
        code.extend(
            self.model.grammar[rule].condition.map(|condition| require(condition, &site.span())),
        );
        let (reduction, value) = reduce(self.model, reduct, operands, site);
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
            code.extend(saves.state.then(|| quote!(pop(&mut __stacks.states);)));
            code.extend(saves.start.then(|| quote!(pop(&mut __stacks.starts);)));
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
        if let [(state, _)] = targets[..] {
            let frame = Frame { state, value, stack, span: None, start: self.name() };
            return self.enter(frame, known);
        }
        let (code, mut arms) = (value.spill(stack), TokenStream::new());
        for (place, (target, sources)) in targets.iter().enumerate() {
            let pattern =
                if place + 1 == targets.len() { quote!(_) } else { quote!(#(#sources)|*) };
            let (saves, target) = (self.save_place(*target, &quote!(*__at)), self.head(*target));
            arms.extend(quote!(#pattern => { #saves #target }));
        }
        Some(quote!(#code match *top(&mut __stacks.states) { #arms }))
    }
}

/// Stops unless `condition` holds of `span`.
fn require(condition: Condition, span: &TokenStream) -> TokenStream {
    let fails = match condition {
        Condition::When(function) => {
            let function = functions::name(function);
            quote!(!#function(&__input[#span]))
        }
        Condition::Except(other) => {
            let other = other.code();
            quote!(__TABLES.grammar().spans(Symbol::from_code(#other), (#span).start, *__at, &mut __TABLES.matching(__input)))
        }
    };
    quote!(if #fails { return #STOPPED; })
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
            give_up(&mut __stacks.stop, #stop);
            return #STOPPED;
        })
    }

    fn fresh_name(&mut self) -> Ident {
        *self.names += 1;
        format_ident!("__v{}", self.names)
    }
}
