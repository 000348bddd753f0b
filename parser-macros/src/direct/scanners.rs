//! Terminals as Rust code, each doing what `Cfg::find` does for its pattern. Whatever is rare and
//! would be bulky, such as Unicode classes and look-around, calls that instead.

use super::inline_if;
use crate::input::lifetime;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_grammar::cfg::{Cfg, PatternId};
use spinney_grammar::dfa::{DEAD, Dfa, State};
use spinney_grammar::pattern::PatternKind;
use std::collections::{BTreeMap, HashSet};

/// An automaton is written out as nested loops, with a copy of a state for each way to it. One
/// that needs more copies than this stays a table.
const MAX_BLOCKS: usize = 80;

pub(super) struct Scanners<'a> {
    cfg: &'a Cfg,
    /// Whether the grammar is small enough for every use to have its own copy.
    pub is_small: bool,
    defined: HashSet<Ident>,
    pub functions: TokenStream,
}

impl<'a> Scanners<'a> {
    pub fn new(cfg: &'a Cfg, is_small: bool) -> Self {
        Self { cfg, is_small, defined: HashSet::new(), functions: TokenStream::new() }
    }

    /// An expression for the position after what `gap` skips at `at`.
    pub fn skip(&mut self, gap: Option<PatternId>, at: &TokenStream) -> TokenStream {
        let Some((gap, PatternKind::Gap(parts))) = gap.map(|gap| (gap, &self.cfg[gap].kind)) else {
            return at.clone();
        };
        let name = format_ident!("__skip_{}", gap.0);
        if self.defined.insert(name.clone()) {
            let body = self.skip_body(gap, parts);
            let inline = if self.is_small { quote!(#[inline]) } else { inline_if(false) };
            self.functions.extend(quote!(#inline fn #name(__input: &str, mut __at: usize) -> usize { let __bytes = __input.as_bytes(); #body }));
        }
        quote!(#name(__input, #at))
    }

    fn skip_body(&mut self, gap: PatternId, parts: &[PatternId]) -> TokenStream {
        let (first, blanks) = (self.cfg.first_bytes(gap), self.cfg.blank_bytes(parts));
        let (blanks, others): (Vec<u8>, Vec<u8>) =
            first.iter().map(|byte| byte as u8).partition(|&byte| blanks.contains(byte.into()));
        let blanks = pass_blanks(&blanks);
        if others.is_empty() {
            return quote!(#blanks __at);
        }
        let (finds, others) =
            (parts.iter().map(|&part| self.find(part)).collect::<Vec<_>>(), byte_pattern(&others));
        let rest = format_ident!("__skip_rest_{}", parts[0].0);
        self.functions.extend(quote! {
            #[inline(never)]
            fn #rest(__input: &str, mut __at: usize) -> usize {
                while let Some(__end) = None #(.max(#finds))* {
                    __at = __end;
                }
                __at
            }
        });
        quote!(#blanks if let Some(#others) = __bytes.get(__at) { #rest(__input, __at) } else { __at })
    }

    /// [`find`](Self::find) where the next byte is known to be one that `pattern` starts with.
    pub fn find_after_first_byte(&mut self, pattern: PatternId) -> TokenStream {
        if self.cfg[pattern].is_one_byte() { quote!(Some(__at + 1)) } else { self.find(pattern) }
    }

    /// An expression for the end of the match of `pattern` at `__at`, as an `Option`.
    pub fn find(&mut self, pattern: PatternId) -> TokenStream {
        let name = format_ident!("__find_{}", pattern.0);
        if self.defined.insert(name.clone()) {
            let id = pattern.0;
            let by_tables = quote!(return __TABLES.find(#id, __input, __start));
            let body = self.find_body(pattern, &by_tables).unwrap_or(by_tables);
            let is_literal = matches!(self.cfg[pattern].kind, PatternKind::Literal(_));
            let inline = if is_literal { inline_if(true) } else { quote!(#[inline]) };
            self.functions.extend(quote! {
                #inline
                fn #name(__input: &str, __start: usize) -> Option<usize> {
                    let (__bytes, mut __at) = (__input.as_bytes(), __start);
                    #body
                }
            });
        }
        quote!(#name(__input, __at))
    }

    fn find_body(&mut self, id: PatternId, by_tables: &TokenStream) -> Option<TokenStream> {
        let pattern = &self.cfg[id];
        let end = match &pattern.kind {
            PatternKind::Literal(text) => {
                let (bytes, length) = (Literal::byte_string(text.as_bytes()), text.len());
                quote!(if __bytes.get(__at..)?.starts_with(#bytes) { __at + #length } else { return None })
            }
            PatternKind::Gap(_) => {
                let end = self.skip(Some(id), &quote!(__at));
                quote!(Some(#end).filter(|__end| *__end > __at)?)
            }
            _ => {
                let dfa = pattern.dfa()?;
                let mut writer =
                    DfaWriter { dfa: &dfa, by_tables, path: Vec::new(), room: MAX_BLOCKS };
                let code = writer.state(dfa.start())?;
                quote!('__matched: { let mut __last = None; #code })
            }
        };
        let word_ends: Option<Vec<_>> = pattern
            .words
            .iter()
            .map(|(word, spelling)| self.word_end(*word, spelling, by_tables))
            .collect();
        let (word_ends, keywords) = (word_ends?, self.no_keyword(id));
        Some(quote!(let __end = #end; #(#word_ends)* #keywords Some(__end)))
    }

    /// Returns none if `word` runs on past the keyword that ends at `__end`.
    fn word_end(
        &self,
        word: PatternId,
        spelling: &str,
        by_tables: &TokenStream,
    ) -> Option<TokenStream> {
        let dfa = self.cfg[word].dfa()?;
        let state = dfa.after(dfa.start(), spelling.as_bytes());
        let live = (0..=255).filter(|&byte| dfa.next(state, byte) != DEAD);
        let (longer, unsure): (Vec<u8>, Vec<u8>) =
            live.partition(|&byte| dfa.accepts(dfa.next(state, byte)));
        let longer = (!longer.is_empty()).then(|| byte_test(&longer)).into_iter();
        let unsure = (!unsure.is_empty()).then(|| byte_test(&unsure)).into_iter();
        Some(
            quote!(if let Some(&__byte) = __bytes.get(__end) { #(if #longer { return None; })* #(if #unsure { #by_tables; })* }),
        )
    }

    /// Returns none if a keyword of `word` stands where it matched up to `__end`.
    fn no_keyword(&mut self, word: PatternId) -> TokenStream {
        let (mut exact, mut code) = (Vec::new(), TokenStream::new());
        for &keyword in &self.cfg[word].keywords {
            match &self.cfg[keyword].kind {
                PatternKind::Literal(text) if self.cfg[keyword].words.len() == 1 => {
                    exact.push(Literal::byte_string(text.as_bytes()))
                }
                _ => {
                    let (first, found) = (
                        self.cfg
                            .first_bytes(keyword)
                            .iter()
                            .map(|byte| byte as u8)
                            .collect::<Vec<_>>(),
                        self.find(keyword),
                    );
                    let first = byte_pattern(&first);
                    code.extend(quote!(if let Some(#first) = __bytes.get(__at) { if #found.is_some() { return None; } }));
                }
            }
        }
        let exact = (!exact.is_empty())
            .then(|| quote!(if let #(#exact)|* = &__bytes[__start.. __end] { return None; }));
        quote!(__at = __start; #exact #code)
    }
}

struct DfaWriter<'a> {
    dfa: &'a Dfa,
    by_tables: &'a TokenStream,
    /// The states whose loops are open.
    path: Vec<State>,
    room: usize,
}

impl DfaWriter<'_> {
    /// Code that runs on from `state` and breaks out of `'__matched` with the end.
    fn state(&mut self, state: State) -> Option<TokenStream> {
        let label = lifetime(&format!("__state_{state}"), proc_macro2::Span::call_site());
        if self.path.contains(&state) {
            return Some(quote!(continue #label));
        }
        self.room = self.room.checked_sub(1)?;
        self.path.push(state);
        let mut by_target: BTreeMap<State, Vec<u8>> = BTreeMap::new();
        (0..128)
            .for_each(|byte| by_target.entry(self.dfa.next(state, byte)).or_default().push(byte));
        let mut arms = TokenStream::new();
        let leads: Vec<u8> =
            (128..=255).filter(|&byte| self.dfa.next(state, byte) != DEAD).collect();
        match (!leads.is_empty()).then(|| self.dfa.beyond_ascii(state)) {
            None => {}
            // The input is valid UTF-8, so whole characters pass without being decoded.
            Some(Some(target)) if target == state => {
                by_target.entry(state).or_default().extend(128..=255)
            }
            Some(Some(target)) => {
                let rest = self.state(target)?;
                arms.extend(quote!(Some(__lead @ 128..) => { __at += __lead.leading_ones() as usize; #rest }));
            }
            Some(None) => {
                let (leads, by_tables) = (byte_pattern(&leads), self.by_tables);
                arms.extend(quote!(Some(#leads) => #by_tables,));
            }
        }
        by_target.remove(&DEAD);
        let run = by_target.remove(&state).map(|bytes| run_over(&bytes));
        for (target, bytes) in by_target {
            let (bytes, rest) = (byte_pattern(&bytes), self.state(target)?);
            arms.extend(quote!(Some(#bytes) => { __at += 1; #rest }));
        }
        self.path.pop();
        let (note, stop) = if self.dfa.accepts(state) {
            (quote!(__last = Some(__at);), quote!(__at))
        } else {
            (quote!(), quote!(__last?))
        };
        Some(
            quote!(#label: loop { #run #note match __bytes.get(__at) { #arms _ => break '__matched #stop } }),
        )
    }
}

/// [`run_over`] for skipped text. Whether there is one blank or none is hard to predict, so the
/// first is passed without a branch. More than one are mostly an indentation.
fn pass_blanks(bytes: &[u8]) -> TokenStream {
    if bytes.is_empty() {
        return quote!();
    }
    let test = byte_test(bytes);
    let spaces =
        bytes.contains(&b' ').then(|| quote!(__at = run_within(__bytes, __at, b' ', b' ');));
    quote! {
        if let Some(&__byte) = __bytes.get(__at) { __at += (#test) as usize; }
        while let Some(&__byte) = __bytes.get(__at) { if #test { __at += 1; #spaces } else { break; } }
    }
}

/// Advances `__at` over `bytes`, which are sorted.
fn run_over(bytes: &[u8]) -> TokenStream {
    let Some(&below) = bytes.first() else { return quote!() };
    let stops: Vec<u8> = (below..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    if stops.len() <= 3 && stops.is_ascii() && below <= 128 {
        return quote!(__at = run_until(__bytes, __at, [#(#stops),*], #below););
    }
    if let [(low, high @ ..128)] = ranges(bytes).collect::<Vec<_>>()[..]
        && low < high
    {
        return quote!(__at = run_within(__bytes, __at, #low, #high););
    }
    let test = byte_test(bytes);
    quote!(while let Some(&__byte) = __bytes.get(__at) { if #test { __at += 1; } else { break; } })
}

/// Whether `__byte` is one of `bytes`, which are sorted.
fn byte_test(bytes: &[u8]) -> TokenStream {
    if ranges(bytes).count() == 1 {
        let pattern = byte_pattern(bytes);
        return quote!(::core::matches!(__byte, #pattern));
    }
    let table: Vec<u8> = (0..=255).map(|byte| bytes.binary_search(&byte).is_ok().into()).collect();
    let table = Literal::byte_string(&table);
    quote!(#table[__byte as usize] != 0)
}

pub(super) fn byte_pattern(bytes: &[u8]) -> TokenStream {
    let ranges = ranges(bytes)
        .map(|(low, high)| if low == high { quote!(#low) } else { quote!(#low..=#high) });
    quote!(#(#ranges)|*)
}

fn ranges(bytes: &[u8]) -> impl Iterator<Item = (u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1]))
}
