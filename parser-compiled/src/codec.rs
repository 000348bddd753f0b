//! Grammars and tables as bytes, which is how the macro writes them into a `static`: a byte
//! string costs rustc almost nothing, where a nest of struct literals costs seconds. Both ends
//! are one version of this crate, so the layout is free to change.

use crate::bits::{Bits, ByteSet};
use crate::grammar::{
    Analysis, CompiledGrammar, Condition, Entry, FunctionId, Guard, GuardId, InputKind, Layout,
    LayoutToken, Matcher, Pattern, PatternId, PatternKind, Production, ProductionId, Rule, RuleId,
    RuleKind, Symbol, Terminal, TerminalId,
};
use crate::scan::{Dfa, Look, Nfa, NfaState, Question};
use crate::tables::{Automaton, RecipeStep, Reduct, State, Strategy, Tables};
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// A value that can be written as bytes. Reading panics on bytes that `put` did not write.
pub trait Codec: Sized {
    /// Appends the value. It is `#[inline]`, so that only the macro compiles it.
    fn put(&self, out: &mut Vec<u8>);
    /// Takes a value off the front.
    fn take(bytes: &mut &[u8]) -> Self;
}

impl Codec for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    #[inline(never)]
    fn take(bytes: &mut &[u8]) -> Self {
        let (mut value, mut length) = (0, 0);
        while length == 0 || bytes[length - 1] >= 0x80 {
            value |= u64::from(bytes[length] & 0x7f) << (7 * length);
            length += 1;
        }
        *bytes = &bytes[length..];
        value
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        for item in self {
            item.put(out);
        }
    }

    #[inline(never)]
    fn take(bytes: &mut &[u8]) -> Self {
        let length = usize::take(bytes);
        let mut items = Vec::with_capacity(length);
        while items.len() < length {
            items.push(T::take(bytes));
        }
        items
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        if let Some(item) = self {
            item.put(out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        if bool::take(bytes) { Some(T::take(bytes)) } else { None }
    }
}

impl<T: Codec> Codec for Arc<T> {
    fn put(&self, out: &mut Vec<u8>) {
        T::put(self, out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        Arc::new(T::take(bytes))
    }
}

/// A table's cells repeat, so they are written as runs.
#[inline]
fn put_runs(cells: &[u16], out: &mut Vec<u8>) {
    for run in cells.chunk_by(|a, b| a == b) {
        (run.len(), run[0]).put(out);
    }
    out.push(0);
}

fn take_runs(bytes: &mut &[u8]) -> Vec<u16> {
    let mut cells = Vec::new();
    while let length @ 1.. = usize::take(bytes) {
        cells.resize(cells.len() + length, u16::take(bytes));
    }
    cells
}

impl Codec for Dfa {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        put_runs(&self.columns.map(u16::from), out);
        put_runs(&self.next, out);
        (self.width, self.start).put(out);
        self.accepting.put(out);
        self.questions.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let (columns, next) = (take_runs(bytes), take_runs(bytes));
        let columns = core::array::from_fn(|byte| columns[byte] as u8);
        let ((width, start), accepting, questions) = Codec::take(bytes);
        Self { columns, width, next, accepting, start, questions }
    }
}

macro_rules! tuples {
    ($(($($part:ident $place:tt),*))*) => {$(
        impl<$($part: Codec),*> Codec for ($($part,)*) {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$place.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Self {
                ($($part::take(bytes),)*)
            }
        }
    )*};
}

tuples! { (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) }

/// Codes a type as another one.
macro_rules! coded_as {
    ($($ty:ty as $other:ty: |$own:ident| $put:expr, |$coded:pat_param| $take:expr;)*) => {$(
        impl Codec for $ty {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                let $own = self;
                <$other>::put(&$put, out);
            }

            fn take(bytes: &mut &[u8]) -> Self {
                let $coded = <$other>::take(bytes);
                $take
            }
        }
    )*};
}

coded_as! {
    u8 as u64: |n| u64::from(*n), |n| n as u8;
    i8 as u8: |n| *n as u8, |n| n as i8;
    u16 as u64: |n| u64::from(*n), |n| n as u16;
    u32 as u64: |n| u64::from(*n), |n| n as u32;
    usize as u64: |n| *n as u64, |n| n as usize;
    bool as u64: |yes| u64::from(*yes), |n| n != 0;
    char as u32: |c| u32::from(*c), |n| char::from_u32(n).unwrap_or_default();
    // Round weights end in zero bytes, which come first once swapped.
    f64 as u64: |x| x.to_bits().swap_bytes(), |n| f64::from_bits(n.swap_bytes());
    String as Vec<u8>: |text| text.clone().into_bytes(), |bytes| String::from_utf8(bytes).unwrap_or_default();
    core::ops::Range<u32> as (u32, u32): |range| (range.start, range.end), |(start, end)| start..end;
    RuleId as u32: |id| id.0, |n| RuleId(n);
    ProductionId as u32: |id| id.0, |n| ProductionId(n);
    PatternId as u32: |id| id.0, |n| PatternId(n);
    TerminalId as u32: |id| id.0, |n| TerminalId(n);
    GuardId as u32: |id| id.0, |n| GuardId(n);
    FunctionId as u32: |id| id.0, |n| FunctionId(n);
    Symbol as u32: |symbol| symbol.code(), |code| Symbol::from_code(code);
    Bits as Vec<u64>: |bits| bits.words().to_vec(), |words| Bits::from_words(words);
    ByteSet as (u64, u64, u64, u64): |set| set.0.into(), |words| ByteSet(words.into());
}

/// Codes an enum as its variant's number and that variant's fields.
macro_rules! coded_variants {
    ($($ty:ident { $($tag:literal $variant:ident $(($($field:ident),*))?),* })*) => {$(
        impl Codec for $ty {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                match self {$(
                    Self::$variant $(($($field),*))? => {
                        out.push($tag);
                        $($($field.put(out);)*)?
                    }
                )*}
            }

            fn take(bytes: &mut &[u8]) -> Self {
                match u8::take(bytes) {
                    $($tag => {
                        $($(let $field = Codec::take(bytes);)*)?
                        Self::$variant $(($($field),*))?
                    })*
                    _ => unreachable!(),
                }
            }
        }
    )*};
}

coded_variants! {
    InputKind { 0 Text, 1 Bytes, 2 Words, 3 Elements }
    RuleKind {
        0 Named, 1 Unlabelled, 2 Helper, 3 Covered, 4 Star, 5 List, 6 Operators, 7 Guard(a)
    }
    Condition { 0 When(a), 1 Except(a) }
    PatternKind {
        0 Literal(a), 1 Caseless(a), 2 Range(a, b), 3 Regex(a), 4 Token(a), 5 Nested(a, b),
        6 Element(a), 7 Byte(a), 8 Layout(a), 9 Gap(a, b), 10 Continuation
    }
    LayoutToken { 0 Newline, 1 Indent, 2 Dedent }
    Matcher { 0 None, 1 Dfa(a), 2 Nfa(a) }
    NfaState { 0 Bytes(a), 1 Either(a), 2 Look(a, b), 3 Match }
    Look { 0 Start, 1 End, 2 LineStart(a), 3 LineEnd(a), 4 Word(a, b) }
    Strategy { 0 Deterministic, 1 Forking, 2 TopDown }
    RecipeStep { 0 Symbol, 1 Apply(a) }
}

/// Codes a struct as its listed fields. Those after the semicolon get their defaults.
macro_rules! coded_fields {
    ($($ty:ident { $($field:ident),* $(; $($rest:ident),*)? })*) => {$(
        impl Codec for $ty {
            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Self {
                Self { $($field: Codec::take(bytes),)* $($($rest: Default::default(),)*)? }
            }
        }
    )*};
}

coded_fields! {
    CompiledGrammar {
        input, rules, productions, terminals, patterns, guards, entries, layout, word_characters,
        analysis; functions
    }
    Analysis { productive, usable, nullable, cyclic, left_recursive, hidden_left_recursive }
    Entry { name, rule, skip }
    Layout { gap, between, brackets, words }
    Rule { name, kind, productions, first_only, has_action, recovers, label, condition }
    Production { rule, symbols, weight, log_weight }
    Guard { item, wanted, any_of, barred }
    Terminal { pattern, skip }
    Pattern { name, label, kind, matcher, first_bytes, then, rivals, except, any_except, keywords, example }
    Question { look, yes, no }
    Nfa { states, start }
    Tables { strategies, plain, tuned }
    Automaton { reducts, alternatives, states, starts }
    Reduct { rule, symbols, recipe }
    State { kernel, transitions, reductions, settled }
}
