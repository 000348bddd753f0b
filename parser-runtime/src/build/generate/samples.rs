//! Texts that a pattern matches: a few that stand for all, or one at random.
//!
//! The recursion here is on the nesting of a regex or a token, which the compiler bounds.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use regex_syntax::hir::{Class, Hir, HirKind};
use spinney_compiled::{
    CompiledGrammar, Matching, PatternId, PatternKind, ProductionId, Random, RuleKind, Symbol,
};

/// The most texts that stand for one pattern.
pub const MAX_SAMPLES: usize = 4;

/// The most texts that are kept for a part of a regex, since some will turn out not to match.
const MAX_CANDIDATES: usize = 24;

/// A random text that does not match, as a keyword does not for a word, is drawn again this often.
const MAX_DRAWS: usize = 16;

/// The most items of a token that are written out, since its rules may share them.
const MAX_PARTS: usize = 5000;

/// Mixed into classes that hold nearly everything, such as `[^"]`.
const BEYOND_ASCII: [char; 8] = ['é', 'ß', 'ø', 'λ', 'ж', 'あ', '中', '€'];

/// A pattern, made ready to be written out.
#[derive(Clone, Debug)]
pub struct Sampler {
    pattern: PatternId,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Text(String),
    Caseless(String),
    /// One of these characters, the plainest first.
    Class {
        plain: Vec<char>,
        rare: Vec<char>,
    },
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    Repeat {
        item: Box<Shape>,
        min: usize,
        max: usize,
    },
}

impl Sampler {
    /// A pattern for elements has no text.
    pub fn new(grammar: &CompiledGrammar, pattern: PatternId) -> Self {
        Self { pattern, shape: Shape::of_pattern(grammar, pattern, &mut { MAX_PARTS }) }
    }

    /// Up to [`MAX_SAMPLES`] short texts, the shortest first.
    pub fn samples(&self, grammar: &CompiledGrammar) -> Vec<String> {
        let mut texts = self.shape.candidates();
        texts.retain(|text| !text.is_empty());
        // A pattern that looks at its surroundings may match nothing when it stands alone.
        if texts.iter().any(|text| self.matches(grammar, text)) {
            texts.retain(|text| self.matches(grammar, text));
        }
        texts.sort_by_key(|text| text.chars().count());
        if texts.len() > MAX_SAMPLES {
            // Each text multiplies the sentences of its length, so a large pattern spreads them.
            let by_length = texts.chunk_by(|a, b| a.chars().count() == b.chars().count());
            let kept = by_length
                .enumerate()
                .flat_map(|(rank, same)| same.iter().take(if rank == 0 { 2 } else { 1 }));
            texts = kept.take(MAX_SAMPLES).cloned().collect();
        }
        texts
    }

    /// A random text. It nearly always matches.
    pub fn draw(&self, grammar: &CompiledGrammar, random: &mut Random) -> String {
        let mut text = String::new();
        for _ in 0..MAX_DRAWS {
            text.clear();
            self.shape.draw(random, &mut text);
            if self.matches(grammar, &text) {
                break;
            }
        }
        text
    }

    fn matches(&self, grammar: &CompiledGrammar, text: &str) -> bool {
        Matching::new(grammar, text).find(self.pattern, 0) == Some(text.len())
    }
}

impl Shape {
    const NOTHING: Self = Self::Choice(Vec::new());

    /// Random repetitions keep to their least count once a text is this long, since they nest.
    const LONG: usize = 60;

    fn of_pattern(grammar: &CompiledGrammar, pattern: PatternId, parts_left: &mut usize) -> Self {
        match &grammar[pattern].kind {
            PatternKind::Literal(bytes) => Self::text(bytes),
            PatternKind::Nested(open, close) => {
                let inner = [Self::text(b"a"), Self::text(&[&open[..], close].concat())];
                Self::Sequence(vec![
                    Self::text(open),
                    Self::any_number(Self::Choice(inner.into())),
                    Self::text(close),
                ])
            }
            PatternKind::Token(rule) => {
                // Guards may rule out most of what the items allow, but not the example.
                let example = Self::text(&grammar[pattern].example);
                let whole = Self::of_item(grammar, Symbol::Rule(*rule), parts_left);
                Self::Choice(vec![whole, example])
            }
            PatternKind::Caseless(text) => Self::Caseless(text.clone()),
            PatternKind::Range(low, high) => Self::class(&[*low..=*high]),
            PatternKind::Regex(source) => {
                regex_syntax::parse(source).map_or(Self::NOTHING, |hir| Self::of_regex(&hir))
            }
            PatternKind::Gap(parts, _) => Self::Choice(
                parts.iter().map(|&part| Self::of_pattern(grammar, part, parts_left)).collect(),
            ),
            PatternKind::Continuation | PatternKind::Element(_) | PatternKind::Byte(_) => {
                Self::NOTHING
            }
            // A noncharacter of its own, which spelling replaces.
            PatternKind::Layout(token) => {
                Self::Text(['\u{fdd0}', '\u{fdd1}', '\u{fdd2}'][*token as usize].into())
            }
        }
    }

    /// A regular item, without heed to its guards and exceptions.
    fn of_item(grammar: &CompiledGrammar, item: Symbol, parts_left: &mut usize) -> Self {
        let Some(left) = parts_left.checked_sub(1) else { return Self::NOTHING };
        *parts_left = left;
        let rule = match item {
            Symbol::Terminal(terminal) => {
                return Self::of_pattern(grammar, grammar[terminal].pattern, parts_left);
            }
            Symbol::Rule(rule) => rule,
        };
        let production = |id: ProductionId| {
            let parts = grammar[id].symbols.iter().filter(|&&symbol| symbol != item);
            Self::Sequence(parts.map(|&part| Self::of_item(grammar, part, parts_left)).collect())
        };
        let mut options: Vec<_> = grammar.productions_of(rule).map(production).collect();
        match options.pop_if(|_| grammar[rule].kind == RuleKind::List) {
            Some(more) => Self::Sequence(vec![Self::Choice(options), Self::any_number(more)]),
            None => Self::Choice(options),
        }
    }

    fn any_number(item: Self) -> Self {
        Self::Repeat { item: Box::new(item), min: 0, max: usize::MAX }
    }

    fn text(bytes: &[u8]) -> Self {
        Self::Text(String::from_utf8_lossy(bytes).into_owned())
    }

    fn of_regex(hir: &Hir) -> Self {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Self::Text(String::new()),
            HirKind::Literal(bytes) => Self::text(&bytes.0),
            HirKind::Class(Class::Unicode(class)) => {
                Self::class(&Vec::from_iter(class.iter().map(|range| range.start()..=range.end())))
            }
            HirKind::Class(Class::Bytes(class)) => Self::class(&Vec::from_iter(
                class.iter().map(|r| r.start().into()..=r.end().into()),
            )),
            HirKind::Repetition(repetition) => Self::Repeat {
                item: Box::new(Self::of_regex(&repetition.sub)),
                min: repetition.min as usize,
                max: repetition.max.map_or(usize::MAX, |max| max as usize),
            },
            HirKind::Capture(capture) => Self::of_regex(&capture.sub),
            HirKind::Concat(parts) => Self::Sequence(parts.iter().map(Self::of_regex).collect()),
            HirKind::Alternation(parts) => Self::Choice(parts.iter().map(Self::of_regex).collect()),
        }
    }

    /// Keeps the printable ASCII characters, else the first that print, else the first of all.
    fn class(ranges: &[RangeInclusive<char>]) -> Self {
        let has = |c: &char| ranges.iter().any(|range| range.contains(c));
        let all = || ranges.iter().cloned().flatten();
        let is_tiny = all().nth(MAX_SAMPLES).is_none();
        let prints = |c: &char| !c.is_control() && !c.is_whitespace();
        let mut plain: Vec<char> = (' '..='~').filter(has).collect();
        plain.sort_by_key(|c| {
            (!c.is_ascii_lowercase(), !c.is_ascii_digit(), !c.is_ascii_uppercase(), *c == ' ')
        });
        if plain.is_empty() || is_tiny {
            plain.extend(all().filter(|c| !c.is_ascii() && prints(c)).take(256));
        }
        if plain.is_empty() {
            plain.extend(all().take(32));
        }
        let is_vast = BEYOND_ASCII.iter().all(has);
        let rare = if is_vast { BEYOND_ASCII.to_vec() } else { Vec::new() };
        if plain.is_empty() { Self::NOTHING } else { Self::Class { plain, rare } }
    }

    /// A shortest text first, and then texts that differ from it in one place.
    fn candidates(&self) -> Vec<String> {
        let mut texts = match self {
            Self::Text(text) | Self::Caseless(text) => vec![text.clone()],
            Self::Class { plain, .. } => {
                plain.iter().take(MAX_SAMPLES + 1).map(char::to_string).collect()
            }
            Self::Sequence(parts) => varied(&Vec::from_iter(parts.iter().map(Self::candidates))),
            Self::Choice(options) => {
                let options: Vec<_> = options.iter().map(Self::candidates).collect();
                let of_rank = |rank| options.iter().filter_map(move |texts| texts.get(rank));
                (0..MAX_CANDIDATES).flat_map(of_rank).cloned().collect()
            }
            Self::Repeat { item, min, max } => {
                let items = item.candidates();
                let mut texts = Vec::from_iter((*min == 0).then(String::new));
                for before in min.saturating_sub(1)..(*max).min(min + 1) {
                    texts
                        .extend(items.iter().map(|first| first.clone() + &items[0].repeat(before)));
                }
                texts
            }
        };
        let shortest = (0..texts.len()).min_by_key(|&place| texts[place].chars().count());
        texts[..shortest.map_or(0, |place| place + 1)].rotate_right(shortest.map_or(0, |_| 1));
        let mut distinct = Vec::new();
        for text in texts {
            if distinct.len() < MAX_CANDIDATES && !distinct.contains(&text) {
                distinct.push(text);
            }
        }
        distinct
    }

    fn draw(&self, random: &mut Random, text: &mut String) {
        match self {
            Self::Text(own) => text.push_str(own),
            Self::Caseless(own) => text.push_str(&match random.below(4) {
                0 => own.to_uppercase(),
                1 => own.to_lowercase(),
                _ => own.clone(),
            }),
            Self::Class { plain, rare } => {
                let from = if !rare.is_empty() && random.below(16) == 0 { rare } else { plain };
                text.push(from[random.below(from.len())]);
            }
            Self::Sequence(parts) => parts.iter().for_each(|part| part.draw(random, text)),
            Self::Choice(options) => {
                if let Some(option) = options.get(random.below(options.len())) {
                    option.draw(random, text);
                }
            }
            Self::Repeat { item, min, max } => {
                let spread = if text.len() < Self::LONG { 2 + random.below(7) } else { 1 };
                let count = min + random.below(spread.min((max - min).saturating_add(1)));
                (0..count).for_each(|_| item.draw(random, text));
            }
        }
    }
}

/// Each part's first text in a row, and then the same with one part's text changed.
fn varied(parts: &[Vec<String>]) -> Vec<String> {
    if parts.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let with = |(changed, rank): (usize, usize)| {
        let texts = parts.iter().enumerate();
        texts.map(|(place, texts)| &*texts[if place == changed { rank } else { 0 }]).collect()
    };
    let changes = (1..MAX_CANDIDATES).flat_map(|rank| {
        (0..parts.len())
            .filter(move |&place| rank < parts[place].len())
            .map(move |place| (place, rank))
    });
    [(0, 0)].into_iter().chain(changes).take(MAX_CANDIDATES).map(with).collect()
}
