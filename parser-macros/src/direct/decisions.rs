//! For each state, the function that looks at the input and picks an action. It tests only the
//! state's own terminals, and none where the next byte already decides.

use super::arms::MAX_INLINED_TERMINALS;
use super::inline_if;
use super::scanners::{Scanners, byte_pattern};
use crate::elements;
use crate::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_grammar::cfg::{Cfg, InputKind, PatternId, TerminalId};
use spinney_grammar::lr::{Action, Automaton};
use spinney_grammar::pattern::PatternKind;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

const NO_CHOICE: u32 = u32::MAX;

/// A terminal, and what follows if it comes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Candidate {
    terminal: TerminalId,
    choice: u32,
    is_reduction: bool,
    /// A pattern that must not match.
    guard: Option<PatternId>,
}

pub(super) struct Decisions<'a> {
    model: &'a Model<'a>,
    cfg: &'a Cfg,
    pub scanners: Scanners<'a>,
    /// States that differ only in where their actions lead share a function.
    by_candidates: HashMap<Vec<Candidate>, Ident>,
    functions: TokenStream,
}

impl<'a> Decisions<'a> {
    pub fn new(model: &'a Model, is_small: bool) -> Self {
        let scanners = Scanners::new(model.cfg, is_small);
        Self {
            model,
            cfg: model.cfg,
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
        actions: &[(TerminalId, Action)],
    ) -> (Ident, Vec<(TerminalId, Action)>) {
        let (mut choices, mut candidates) = (Vec::<(TerminalId, Action)>::new(), Vec::new());
        for &(terminal, action) in actions {
            let choice =
                choices.iter().position(|choice| choice.1 == action).unwrap_or_else(|| {
                    choices.push((terminal, action));
                    choices.len() - 1
                });
            let rule = match action {
                Action::Reduce(id) => automaton.reducts[id as usize].rule,
                Action::Shift(_) => None,
            };
            let guard = rule.and_then(|rule| self.cfg.guard_of(rule));
            candidates.push(Candidate {
                terminal,
                choice: choice as u32,
                is_reduction: rule.is_some(),
                guard,
            });
        }
        let name = self
            .by_candidates
            .get(&candidates)
            .cloned()
            .unwrap_or_else(|| self.function(candidates));
        (name, choices)
    }

    fn function(&mut self, candidates: Vec<Candidate>) -> Ident {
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
            candidates.iter().partition(|c| c.terminal == self.cfg.end_of_input());
        let at_end = ends.first().map_or(default, |candidate| candidate.choice);
        let body = match self.cfg.input {
            InputKind::Elements => self.by_element(&others, default, at_end),
            _ => self.by_byte(&others, default, at_end),
        };
        let (name, generics, inline) = (
            format_ident!("__decide_{}", self.by_candidates.len()),
            &self.model.types.generics,
            inline_if(self.scanners.is_small || candidates.len() <= MAX_INLINED_TERMINALS),
        );
        self.functions.extend(quote!(#inline fn #name #generics(__input: __Input #generics, __at: usize) -> (u32, usize) { #body }));
        self.by_candidates.insert(candidates, name.clone());
        name
    }

    fn by_element(&self, candidates: &[Candidate], default: u32, at_end: u32) -> TokenStream {
        let tests = candidates.iter().filter(|candidate| candidate.choice != default).map(|&Candidate { terminal, choice, guard, .. }| {
            let (matches, guard) = (elements::predicate(self.cfg[terminal].pattern), guard.map(elements::predicate).into_iter());
            quote!(if #matches(__element) #(&& !#guard(__element))* { return (#choice, __at + 1); })
        });
        quote! {
            let Some(__element) = __input.get(__at) else { return (#at_end, __at) };
            #(#tests)*
            (#default, __at)
        }
    }

    fn by_byte(&mut self, candidates: &[Candidate], default: u32, at_end: u32) -> TokenStream {
        let mut by_byte = vec![Vec::new(); 256];
        for &candidate in candidates {
            let bytes = self.cfg.first_bytes(self.cfg[candidate.terminal].pattern);
            bytes.iter().for_each(|byte| by_byte[byte].push(candidate));
        }
        let mut groups: BTreeMap<Vec<Candidate>, Vec<u8>> = BTreeMap::new();
        for (byte, group) in (0..=255)
            .zip(by_byte)
            .filter(|(_, group)| group.iter().any(|candidate| candidate.choice != default))
        {
            groups.entry(group).or_default().push(byte);
        }
        let arms = groups.into_iter().map(|(group, bytes)| {
            let (pattern, code) = (byte_pattern(&bytes), self.among(group, default));
            quote!(Some(#pattern) => { #code })
        });
        quote!(match __input.as_bytes().get(__at) { #(#arms)* None => (#at_end, __at), _ => (#default, __at) })
    }

    /// Picks among the candidates that can start with the next byte: the longest match wins.
    fn among(&mut self, mut group: Vec<Candidate>, default: u32) -> TokenStream {
        let cfg = self.cfg;
        let Candidate { choice, guard, is_reduction, .. } = group[0];
        if is_reduction && group.iter().all(|candidate| candidate.choice == choice) {
            let blocked = guard.map(|guard| self.scanners.find(guard)).into_iter();
            return quote!(#(if #blocked.is_some() { return (#default, __at); })* (#choice, __at));
        }
        let length = |candidate: &Candidate| match &cfg.pattern_of(candidate.terminal).kind {
            PatternKind::Literal(text) => Some(text.len()),
            _ => None,
        };
        group.sort_by_key(|candidate| Reverse(length(candidate)));
        let mut code = quote!(let mut __best = (#default, __at););
        let mut has_best = false;
        for (place, candidate) in group.iter().enumerate() {
            let (pattern, choice) = (cfg[candidate.terminal].pattern, candidate.choice);
            let found = self.scanners.find_after_first_byte(pattern);
            let unguarded = candidate.guard.map(|guard| self.scanners.find(guard)).into_iter();
            let cannot_beat = |later: &Candidate| {
                length(later).is_some()
                    || cfg.pattern_of(later.terminal).keywords.contains(&pattern)
            };
            let is_decisive = !has_best && group[place + 1..].iter().all(cannot_beat);
            has_best |= !is_decisive;
            let take = if is_decisive {
                quote!(return (#choice, __end);)
            } else {
                quote!(if __end > __best.1 { __best = (#choice, __end); })
            };
            code.extend(quote!(if let Some(__end) = #found { if true #(&& #unguarded.is_none())* { #take } }));
        }
        quote!(#code __best)
    }
}
