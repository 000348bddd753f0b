//! Terminals as Rust code, each doing what `Matching` does for its pattern. Whatever is rare and
//! would be bulky, such as Unicode classes and look-around, calls that instead.

use super::bytes::{byte_pattern, byte_test, pass_blanks};
use super::dfa::written_out;
use super::inlining::inline_if;
use crate::values::functions;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{ByteSet, CompiledGrammar, InputKind, Pattern, PatternId, PatternKind};
use spinney_compiler::automata::bytes_of_longer_rival;
use std::collections::HashSet;

pub(super) struct Scanners<'a> {
    grammar: &'a CompiledGrammar,
    /// `str` or `[u8]`.
    haystack: TokenStream,
    /// Whether the grammar is small enough for every use to have its own copy.
    pub is_small: bool,
    defined: HashSet<Ident>,
    pub functions: TokenStream,
}

impl<'a> Scanners<'a> {
    pub fn new(grammar: &'a CompiledGrammar, is_small: bool) -> Self {
        let haystack = if grammar.input == InputKind::Bytes { quote!([u8]) } else { quote!(str) };
        Self { grammar, haystack, is_small, defined: HashSet::new(), functions: TokenStream::new() }
    }

    /// An expression for the position after what `gap` skips at `at`.
    pub fn skip(&mut self, gap: Option<PatternId>, at: &TokenStream) -> TokenStream {
        let Some((gap, PatternKind::Gap(parts, blanks))) =
            gap.map(|gap| (gap, &self.grammar[gap].kind))
        else {
            return at.clone();
        };
        let name = format_ident!("__skip_{}", gap.0);
        if self.defined.insert(name.clone()) {
            let (body, haystack) = (self.skip_body(gap, parts, *blanks), &self.haystack);
            let inline = if self.is_small { quote!(#[inline]) } else { inline_if(false) };
            self.functions.extend(quote!(#inline fn #name(__input: &#haystack, mut __at: usize) -> usize { let __bytes = bytes_of(__input); #body }));
        }
        quote!(#name(__input, #at))
    }

    /// Every shift has a copy of this, so it passes only one blank itself. Whether there is one or
    /// none is hard to predict, so that takes no branch.
    fn skip_body(&mut self, gap: PatternId, parts: &[PatternId], blanks: ByteSet) -> TokenStream {
        let (first_bytes, haystack) = (self.grammar[gap].first_bytes, self.haystack.clone());
        let mut others = first_bytes.to_vec();
        others.retain(|&byte| !blanks.contains(byte));
        let mut end = quote!(__at);
        if !others.is_empty() {
            let finds = Vec::from_iter(parts.iter().map(|&part| self.find(part)));
            let (rest, others) = (format_ident!("__skip_rest_{}", gap.0), byte_pattern(&others));
            self.functions.extend(quote! {
                #[inline(never)]
                fn #rest(__input: &#haystack, mut __at: usize) -> usize {
                    while let Some(__end) = None #(.max(#finds))* {
                        __at = __end;
                    }
                    __at
                }
            });
            end = quote!(if let Some(#others) = __bytes.get(__at) { #rest(__input, __at) } else { __at });
        }
        let (more, run) = (format_ident!("__skip_more_{}", gap.0), pass_blanks(&blanks.to_vec()));
        let inline = self.is_small.then(|| inline_if(false));
        self.functions.extend(quote!(#inline fn #more(__input: &#haystack, mut __at: usize) -> usize { let __bytes = bytes_of(__input); #run #end }));
        let [is_blank, goes_on] = [blanks, first_bytes].map(|bytes| any_byte(bytes, &quote!(__at)));
        quote!(__at += #is_blank as usize; if #goes_on { #more(__input, __at) } else { __at })
    }

    /// [`find`](Self::find) where the next byte is known to be one that `id` starts with.
    pub fn find_after_first_byte(&mut self, id: PatternId) -> TokenStream {
        let pattern = &self.grammar[id];
        let is_one_byte = match &pattern.kind {
            PatternKind::Literal(text) => text.len() == 1,
            PatternKind::Range(_, high) => high.is_ascii(),
            _ => false,
        };
        if is_one_byte && pattern.stands_alone() && pattern.then.is_none() {
            quote!(Some(__at + 1))
        } else {
            self.find(id)
        }
    }

    /// An expression for the end of the match of `id` at `__at`, as an `Option`.
    pub fn find(&mut self, id: PatternId) -> TokenStream {
        let pattern = &self.grammar[id];
        if pattern.stands_alone() {
            return self.own_match(id);
        }
        self.function("find", id, &|this| {
            let (end, rivals) = (this.own_match(id), this.no_rival(pattern));
            let except = Vec::from_iter(pattern.except.iter().map(|&other| this.own_match(other)));
            let keywords = this.no_keyword(pattern);
            quote!(let __end = #end?; #rivals #(if #except == Some(__end) { return None; })* #keywords Some(__end))
        })
    }

    /// The same, whatever other patterns do there.
    fn own_match(&mut self, id: PatternId) -> TokenStream {
        let Some(function) = self.grammar[id].then else { return self.opening(id) };
        self.function("own", id, &|this| {
            let (end, then) = (this.opening(id), functions::name(function));
            quote! {
                let __end = #end?;
                let __length = #then(&__input[__at..__end], &__input[__end..])?;
                __end.checked_add(__length).filter(|&__end| __input.get(__end..).is_some())
            }
        })
    }

    /// The same, without the pattern's `then`.
    fn opening(&mut self, id: PatternId) -> TokenStream {
        let (pattern, number, is_text) =
            (&self.grammar[id], id.0, self.grammar.input == InputKind::Text);
        let by_tables = quote!(return __TABLES.opening(#number, __input, __start));
        self.function("opening", id, &|this| match &pattern.kind {
            PatternKind::Literal(text) => {
                let (bytes, length) = (Literal::byte_string(text), text.len());
                quote!(if __bytes.get(__at..)?.starts_with(#bytes) { Some(__at + #length) } else { None })
            }
            PatternKind::Gap(..) => {
                let end = this.skip(Some(id), &quote!(__at));
                quote!(Some(#end).filter(|__end| *__end > __at))
            }
            PatternKind::Byte(function) => {
                let accepts = functions::name(*function);
                quote!(#accepts(__bytes.get(__at..=__at)?).then_some(__at + 1))
            }
            _ => match pattern.dfa().and_then(|dfa| written_out(dfa, is_text, &by_tables)) {
                Some(end) => quote!(Some(#end)),
                None => {
                    let starts = any_byte(pattern.first_bytes, &quote!(__at));
                    quote!(if #starts { #by_tables } None)
                }
            },
        })
    }

    fn function(
        &mut self,
        purpose: &str,
        id: PatternId,
        body: &dyn Fn(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let name = format_ident!("__{purpose}_{}", id.0);
        if self.defined.insert(name.clone()) {
            let (body, haystack) = (body(self), &self.haystack);
            let inline = if self.grammar[id].literal().is_some() {
                inline_if(true)
            } else {
                quote!(#[inline])
            };
            self.functions.extend(quote! {
                #inline
                fn #name(__input: &#haystack, __start: usize) -> Option<usize> {
                    let (__bytes, mut __at) = (bytes_of(__input), __start);
                    #body
                }
            });
        }
        quote!(#name(__input, __at))
    }

    /// Returns none if a rival runs on past `__end`. Mostly the byte there tells.
    fn no_rival(&mut self, pattern: &Pattern) -> TokenStream {
        let bytes = Vec::from_iter(
            pattern
                .rivals
                .iter()
                .map(|&rival| bytes_of_longer_rival(pattern, &self.grammar[rival])),
        );
        let lost = bytes.iter().fold(ByteSet::default(), |lost, (sure, _)| lost.or(*sure));
        let is_lost = any_byte(lost, &quote!(__end));
        let mut code = quote!(if #is_lost { return None; });
        for (&rival, (_, possible)) in pattern.rivals.iter().zip(bytes) {
            let unsure = ByteSet::matching(&|byte| possible.contains(byte) && !lost.contains(byte));
            if !unsure.is_empty() {
                let (may_go_on, end) = (any_byte(unsure, &quote!(__end)), self.own_match(rival));
                code.extend(quote!(if #may_go_on && #end > Some(__end) { return None; }));
            }
        }
        code
    }

    /// Returns none if a keyword of `word` stands where it matched up to `__end`.
    fn no_keyword(&mut self, word: &Pattern) -> TokenStream {
        let (grammar, mut exact, mut code) = (self.grammar, Vec::new(), TokenStream::new());
        for &id in &word.keywords {
            let keyword = &grammar[id];
            let is_word = |rival: &PatternId| grammar[*rival].matches_as(word);
            let is_settled = |rival: &PatternId| is_word(rival) || word.rivals.contains(rival);
            match keyword.literal() {
                Some(text)
                    if keyword.rivals.iter().any(is_word)
                        && keyword.rivals.iter().all(is_settled) =>
                {
                    exact.push(Literal::byte_string(text));
                }
                _ => {
                    let (starts, end) =
                        (any_byte(keyword.first_bytes, &quote!(__at)), self.own_match(id));
                    let rivals = self.no_rival(keyword);
                    code.extend(quote!(if #starts && (|| { let __end = #end?; #rivals Some(()) })().is_some() { return None; }));
                }
            }
        }
        let exact = (!exact.is_empty())
            .then(|| quote!(if let #(#exact)|* = &__bytes[__start.. __end] { return None; }));
        quote!(#exact #code)
    }
}

/// Whether one of `bytes` stands at `place`.
fn any_byte(bytes: ByteSet, place: &TokenStream) -> TokenStream {
    if bytes.is_empty() {
        return quote!(false);
    }
    let test = byte_test(&bytes.to_vec());
    quote!(::core::matches!(__bytes.get(#place), Some(&__byte) if #test))
}
