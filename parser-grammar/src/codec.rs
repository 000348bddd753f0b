//! Grammars and automata as bytes, which is how the macro hands its tables to the runtime: a byte
//! string costs rustc almost nothing. Both ends are one version of this crate, so the layout is
//! free to change.

use crate::bits::Bits;
use crate::cfg::{
    Cfg, Entry, InputKind, PatternId, Production, ProductionId, Rule, RuleId, RuleKind, Symbol,
    Terminal,
};
use crate::lr::{Automaton, RecipeStep, Reduct, State};
use crate::pattern::{Pattern, PatternKind, Shape};

/// A grammar, and the automaton of those entries that take the fast path.
pub fn encode(cfg: &Cfg, automaton: Option<&Automaton>) -> Vec<u8> {
    let mut out = Vec::new();
    cfg.put(&mut out);
    automaton.cloned().put(&mut out);
    out
}

/// The inverse of [`encode`].
pub fn decode(mut bytes: &[u8]) -> Option<(Cfg, Option<Automaton>)> {
    Codec::take(&mut bytes)
}

trait Codec: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(bytes: &mut &[u8]) -> Option<Self>;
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

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *bytes.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        (0..usize::take(bytes)?).map(|_| T::take(bytes)).collect()
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        Some(if bool::take(bytes)? { Some(T::take(bytes)?) } else { None })
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        Some((A::take(bytes)?, B::take(bytes)?))
    }
}

/// Codes a type as another one.
macro_rules! coded_as {
    ($($ty:ty as $other:ty: |$own:ident| $put:expr, |$coded:pat_param| $take:expr;)*) => {$(
        impl Codec for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                let $own = self;
                <$other>::put(&$put, out);
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                let $coded = <$other>::take(bytes)?;
                Some($take)
            }
        }
    )*};
}

coded_as! {
    u8 as u64: |n| u64::from(*n), |n| n as u8;
    u32 as u64: |n| u64::from(*n), |n| n as u32;
    usize as u64: |n| *n as u64, |n| n as usize;
    bool as u64: |yes| u64::from(*yes), |n| n != 0;
    // Round weights end in zero bytes, which come first once swapped.
    f64 as u64: |x| x.to_bits().swap_bytes(), |n| f64::from_bits(n.swap_bytes());
    String as Vec<u8>: |text| text.clone().into_bytes(), |bytes| String::from_utf8(bytes).ok()?;
    std::ops::Range<u32> as (u32, u32): |range| (range.start, range.end), |(start, end)| start..end;
    RuleId as u32: |id| id.0, |n| RuleId(n);
    PatternId as u32: |id| id.0, |n| PatternId(n);
    Symbol as u32: |symbol| symbol.code(), |code| Symbol::from_code(code);
    Bits as Vec<u64>: |bits| bits.words().to_vec(), |words| Bits::from_words(words);
    InputKind as usize: |kind| *kind as usize,
        |n| *[InputKind::Text, InputKind::Words, InputKind::Elements].get(n)?;
    RecipeStep as u32:
        |step| match step { RecipeStep::Symbol => 0, RecipeStep::Apply(id) => id.0 + 1 },
        |n| n.checked_sub(1).map_or(RecipeStep::Symbol, |id| RecipeStep::Apply(ProductionId(id)));
    RuleKind as usize:
        |kind| match kind {
            RuleKind::Guard(pattern) => PLAIN_KINDS.len() + pattern.index(),
            plain => PLAIN_KINDS.iter().take_while(|kind| *kind != plain).count(),
        },
        |n| PLAIN_KINDS.get(n).copied().unwrap_or_else(|| RuleKind::Guard(PatternId::new(n - PLAIN_KINDS.len())));
    // Shapes serve only the search for conflicts, which the macro has already done.
    PatternKind as (u8, (String, Vec<PatternId>)):
        |kind| match kind {
            PatternKind::Literal(text) => (0, (text.clone(), Vec::new())),
            PatternKind::Caseless(text) => (1, (text.clone(), Vec::new())),
            PatternKind::Range(low, high) => (2, (format!("{low}{high}"), Vec::new())),
            PatternKind::Regex(source) => (3, (source.clone(), Vec::new())),
            PatternKind::Gap(parts) => (4, (String::new(), parts.clone())),
            PatternKind::Element(_) => (5, (String::new(), Vec::new())),
        },
        |(tag, (text, parts))| match tag {
            0 => PatternKind::Literal(text),
            1 => PatternKind::Caseless(text),
            2 => PatternKind::Range(text.chars().next()?, text.chars().last()?),
            3 => PatternKind::Regex(text),
            4 => PatternKind::Gap(parts),
            _ => PatternKind::Element(Shape::Any),
        };
}

const PLAIN_KINDS: [RuleKind; 7] = [
    RuleKind::Named,
    RuleKind::Unlabelled,
    RuleKind::Helper,
    RuleKind::Covered,
    RuleKind::Star,
    RuleKind::List,
    RuleKind::Operators,
];

/// Codes a struct as its listed fields. Those after the semicolon get their defaults.
macro_rules! coded_fields {
    ($($ty:ident { $($field:ident),* $(; $($rest:ident),*)? })*) => {$(
        impl Codec for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Codec::take(bytes)?,)* $($($rest: Default::default(),)*)? })
            }
        }
    )*};
}

coded_fields! {
    Cfg { input, rules, productions, terminals, patterns, entries }
    Entry { name, rule, skip }
    Rule { name, kind, first_only, has_action, productions }
    Production { rule, symbols, weight }
    Terminal { pattern, skip }
    Pattern { name, kind, words, keywords; regex, keywords_by_byte }
    Automaton { reducts, states, starts; looping, conflicts }
    Reduct { rule, symbols, recipe }
    State { transitions, reductions, settled; kernel }
}
