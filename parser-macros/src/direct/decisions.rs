//! For each state, the function that looks at the input and picks an action. It tests only the
//! state's own terminals, and none where the next byte already decides.

use super::bytes::byte_pattern;
use super::inlining::{MAX_INLINED_TERMINALS, inline_if};
use super::scanners::Scanners;
use crate::model::Model;
use crate::values::elements;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{
    Action, Automaton, CompiledGrammar, GuardId, InputKind, RuleKind, TerminalId,
};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

const NO_CHOICE: u32 = u32::MAX;

/// The choice that says that the input does not decide.
pub(super) const CONFLICT: u32 = u32::MAX - 1;

/// A terminal, and what follows if it comes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Candidate {
    terminal: TerminalId,
    choice: u32,
    is_reduction: bool,
    /// The guard that must pass.
    guard: Option<GuardId>,
}

pub(super) struct Decisions<'a> {
    model: &'a Model<'a>,
    grammar: &'a CompiledGrammar,
    pub scanners: Scanners<'a>,
    /// States that differ only in where their actions lead share a function.
    by_candidates: HashMap<(Vec<Candidate>, bool), Ident>,
    functions: TokenStream,
}

impl<'a> Decisions<'a> {
    pub fn new(model: &'a Model, is_small: bool) -> Self {
        let scanners = Scanners::new(model.grammar, is_small);
        Self {
            model,
            grammar: model.grammar,
            scanners,
            by_candidates: HashMap::new(),
            functions: TokenStream::new(),
        }
    }

    pub fn into_functions(mut self) -> TokenStream {
        self.functions.extend(self.scanners.functions);
        self.functions
    }

    /// A function that gives the number of a choice and the end of its terminal, and the choices.
    pub fn among_actions(
        &mut self,
        automaton: &Automaton,
        (actions, is_settled): (&[(TerminalId, Action)], bool),
    ) -> (Ident, Vec<Action>) {
        let (mut choices, mut candidates) = (Vec::<Action>::new(), Vec::new());
        for &(terminal, action) in actions {
            let choice = choices.iter().position(|&choice| choice == action).unwrap_or_else(|| {
                choices.push(action);
                choices.len() - 1
            });
            let rule = automaton.reduces_to(action);
            let guard = rule.and_then(|rule| match self.grammar[rule].kind {
                RuleKind::Guard(guard) => Some(guard),
                _ => None,
            });
            candidates.push(Candidate {
                terminal,
                choice: choice as u32,
                is_reduction: rule.is_some(),
                guard,
            });
        }
        let key = (candidates, is_settled);
        let name = self.by_candidates.get(&key).cloned().unwrap_or_else(|| self.function(key));
        (name, choices)
    }

    /// Those of `actions` that the next byte does not tell from another.
    pub fn in_conflict(&self, actions: &[(TerminalId, Action)]) -> Vec<Action> {
        let (grammar, mut found) = (self.grammar, Vec::new());
        let may_meet = |a: TerminalId, b: TerminalId| match [a, b].contains(&grammar.end_of_input())
        {
            _ if a == b => true,
            true => false,
            false => {
                !grammar.input.is_scanned()
                    || !grammar
                        .pattern_of(a)
                        .first_bytes
                        .and(grammar.pattern_of(b).first_bytes)
                        .is_empty()
            }
        };
        for &(terminal, action) in actions {
            if !found.contains(&action)
                && actions.iter().any(|other| other.1 != action && may_meet(terminal, other.0))
            {
                found.push(action);
            }
        }
        found
    }

    fn function(&mut self, (candidates, is_settled): (Vec<Candidate>, bool)) -> Ident {
        // A reduction that is wrong leads to an error before anything more is read, so the
        // commonest one is taken without a test.
        let plain = candidates
            .iter()
            .filter(|candidate| candidate.is_reduction && candidate.guard.is_none());
        let votes =
            |choice| candidates.iter().filter(|candidate| candidate.choice == choice).count();
        let default = plain
            .map(|candidate| candidate.choice)
            .max_by_key(|&choice| votes(choice))
            .unwrap_or(NO_CHOICE);
        let (ends, others): (Vec<Candidate>, Vec<_>) =
            candidates.iter().partition(|c| c.terminal == self.grammar.end_of_input());
        let at_end = match ends.first() {
            _ if ends.len() > 1 => quote!(#CONFLICT),
            Some(&Candidate { choice, guard: Some(guard), .. })
                if self.grammar[guard].any_of.is_none() =>
            {
                let passes = self.passes(guard);
                quote!(if #passes { #choice } else { #default })
            }
            Some(Candidate { choice, .. }) => quote!(#choice),
            None => quote!(#default),
        };
        let body = match self.grammar.input {
            InputKind::Elements => self.by_element((&others, is_settled), default, &at_end),
            _ => self.by_byte((&others, is_settled), default, &at_end),
        };
        let (name, generics, inline) = (
            format_ident!("__decide_{}", self.by_candidates.len()),
            &self.model.types.generics,
            inline_if(self.scanners.is_small || candidates.len() <= MAX_INLINED_TERMINALS),
        );
        self.functions.extend(quote!(#inline fn #name #generics(__input: __Input #generics, __at: usize) -> (u32, usize) { #body }));
        self.by_candidates.insert((candidates, is_settled), name.clone());
        name
    }

    /// Whether `guard` passes at `__at`, where a grammar of elements has `__element`.
    fn passes(&mut self, guard: GuardId) -> TokenStream {
        let (id, wanted) = (guard.0, self.grammar[guard].wanted);
        let Some(patterns) = &self.grammar[guard].any_of else {
            return quote!(__TABLES.grammar().passes(&__TABLES.grammar()[GuardId(#id)], __at, &mut __TABLES.matching(__input)));
        };
        let found = patterns.iter().map(|&pattern| {
            if self.grammar.input == InputKind::Elements {
                let matches = elements::predicate(pattern);
                return quote!(#matches(__element));
            }
            let end = self.scanners.find(pattern);
            quote!(#end.is_some())
        });
        quote!((false #(|| #found)*) == #wanted)
    }

    fn by_element(
        &mut self,
        (candidates, is_settled): (&[Candidate], bool),
        default: u32,
        at_end: &TokenStream,
    ) -> TokenStream {
        let tested =
            candidates.iter().filter(|candidate| !is_settled || candidate.choice != default);
        let tests = tested.map(|&Candidate { terminal, choice, guard, .. }| {
            let matches = elements::predicate(self.grammar[terminal].pattern);
            let guard = guard.map(|guard| self.passes(guard)).into_iter();
            let take = if is_settled {
                quote!(return (#choice, __at + 1);)
            } else {
                take_unless_taken(choice)
            };
            quote!(if #matches(__element) #(&& #guard)* { let __end = __at + 1; #take })
        });
        quote! {
            let Some(__element) = __input.get(__at) else { return (#at_end, __at) };
            let mut __best = (#default, __at);
            #(#tests)*
            __best
        }
    }

    fn by_byte(
        &mut self,
        (candidates, is_settled): (&[Candidate], bool),
        default: u32,
        at_end: &TokenStream,
    ) -> TokenStream {
        let mut by_byte = vec![Vec::new(); 256];
        for &candidate in candidates {
            for byte in self.grammar.pattern_of(candidate.terminal).first_bytes.to_vec() {
                by_byte[usize::from(byte)].push(candidate);
            }
        }
        let mut groups: BTreeMap<Vec<Candidate>, Vec<u8>> = BTreeMap::new();
        for (byte, group) in (0..=255)
            .zip(by_byte)
            .filter(|(_, group)| group.iter().any(|candidate| candidate.choice != default))
        {
            groups.entry(group).or_default().push(byte);
        }
        let arms = groups.into_iter().map(|(group, bytes)| {
            let (pattern, code) = (byte_pattern(&bytes), self.among((group, is_settled), default));
            quote!(Some(#pattern) => { #code })
        });
        quote!(match bytes_of(__input).get(__at) { #(#arms)* None => (#at_end, __at), _ => (#default, __at) })
    }

    /// Picks among the candidates that can start with the next byte: the longest match wins.
    fn among(
        &mut self,
        (mut group, is_settled): (Vec<Candidate>, bool),
        default: u32,
    ) -> TokenStream {
        let grammar = self.grammar;
        let Candidate { choice, guard, is_reduction, .. } = group[0];
        if is_reduction && group.iter().all(|candidate| candidate.choice == choice) {
            let passes = guard.map(|guard| self.passes(guard)).into_iter();
            return quote!(#(if !(#passes) { return (#default, __at); })* (#choice, __at));
        }
        let length = |candidate: &Candidate| {
            let pattern = grammar.pattern_of(candidate.terminal);
            pattern.literal().filter(|_| pattern.then.is_none()).map(<[u8]>::len)
        };
        group.sort_by_key(|candidate| Reverse(length(candidate)));
        let mut code = quote!(let mut __best = (#default, __at););
        let mut has_best = false;
        for (place, candidate) in group.iter().enumerate() {
            let (pattern, choice) = (grammar[candidate.terminal].pattern, candidate.choice);
            let found = self.scanners.find_after_first_byte(pattern);
            let passes = candidate.guard.map(|guard| self.passes(guard)).into_iter();
            let cannot_beat = |later: &Candidate| {
                let other = grammar.pattern_of(later.terminal);
                length(later).is_some()
                    || other.keywords.contains(&pattern)
                    || grammar[pattern].rivals.iter().any(|&rival| grammar[rival].matches_as(other))
            };
            let is_decisive = !has_best && group[place + 1..].iter().all(cannot_beat);
            has_best |= !is_decisive;
            let take = if !is_settled {
                take_unless_taken(choice)
            } else if is_decisive {
                quote!(return (#choice, __end);)
            } else {
                quote!(if __end > __best.1 { __best = (#choice, __end); })
            };
            code.extend(quote!(if let Some(__end) = #found { if true #(&& #passes)* { #take } }));
        }
        quote!(#code __best)
    }
}

/// In a state with a conflict, the longest match need not be the right one.
fn take_unless_taken(choice: u32) -> TokenStream {
    quote! {
        if __best.1 != __at && __best.0 != #choice { return (#CONFLICT, __at); }
        __best = (#choice, __end);
    }
}
