//! What a grammar derives, and where it gets stuck, by iterating the definitions until nothing
//! changes. It shares no code with the engines, and works on the grammar as written, not lowered.
//!
//! A position is a byte offset after skipping.

use super::model::{CONDITIONS, Item, Model, Terminal};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub type Positions = BTreeSet<usize>;

pub struct Oracle<'a> {
    pub model: &'a Model,
    pub input: &'a str,
    productive: Vec<bool>,
    /// The ends of each rule that is called at each position.
    calls: BTreeMap<(usize, usize), Positions>,
    tried: BTreeSet<(usize, Terminal)>,
    furthest: usize,
    /// After the `-` of `x - y`, a terminal gives way to no longer one.
    in_exception: bool,
    /// A position at which guards see this terminal, or the end, in place of the input.
    supposed: Option<(usize, Option<Terminal>)>,
}

#[derive(Debug, PartialEq)]
pub struct SyntaxError {
    pub span: Range<usize>,
    pub expected: Vec<String>,
    pub found: String,
}

impl<'a> Oracle<'a> {
    pub fn new(model: &'a Model, input: &'a str) -> Self {
        Self::supposing(model, input, None)
    }

    fn supposing(
        model: &'a Model,
        input: &'a str,
        supposed: Option<(usize, Option<Terminal>)>,
    ) -> Self {
        let (calls, tried) = Default::default();
        let productive = vec![false; model.rules.len()];
        let mut oracle = Self {
            model,
            input,
            productive,
            calls,
            tried,
            furthest: 0,
            in_exception: false,
            supposed,
        };
        for _ in &model.rules {
            let derives = |items: &Vec<Item>| items.iter().all(|item| oracle.is_productive(item));
            oracle.productive =
                model.rules.iter().map(|rule| rule.alternatives.iter().any(derives)).collect();
        }
        oracle.furthest = oracle.start();
        oracle.calls.insert((0, oracle.start()), Positions::new());
        loop {
            let before = oracle.calls.clone();
            for &(rule, at) in before.keys().rev() {
                let mut ends = oracle.ends_of_any(&model.rules[rule].alternatives, at);
                if let Some(condition) = model.rules[rule].when {
                    ends.retain(|&end| CONDITIONS[condition](&input[oracle.span(at, end)]));
                }
                oracle.calls.insert((rule, at), ends);
            }
            if oracle.calls == before {
                return oracle;
            }
        }
    }

    pub fn start(&self) -> usize {
        self.skip(0)
    }

    fn find(&self, terminal: Terminal, at: usize) -> Option<usize> {
        match self.in_exception {
            true => terminal.own_match(self.model, self.input, at),
            false => self.model.find(terminal, self.input, at),
        }
    }

    fn skip(&self, at: usize) -> usize {
        let skipped = |c| c == ' ' && self.model.skips;
        self.input.len() - self.input[at..].trim_start_matches(skipped).len()
    }

    /// The span between two positions, without the skipped text at its end.
    pub fn span(&self, start: usize, end: usize) -> Range<usize> {
        start..start + self.input[start..end].trim_end_matches(' ').len()
    }

    fn is_productive(&self, item: &Item) -> bool {
        match item {
            Item::Rule(rule) => self.productive[*rule],
            Item::Repeat { item, allows_none: false, .. } | Item::Except(item, _) => {
                self.is_productive(item)
            }
            Item::Group(alternatives) => {
                alternatives.iter().any(|items| items.iter().all(|item| self.is_productive(item)))
            }
            _ => true,
        }
    }

    /// Where `item` can end if it starts at `at`.
    pub fn ends(&mut self, item: &Item, at: usize) -> Positions {
        match item {
            Item::Terminal(terminal) => {
                self.tried.insert((at, *terminal));
                let end = self.find(*terminal, at).map(|end| self.skip(end));
                self.furthest = self.furthest.max(end.unwrap_or(0));
                end.into_iter().collect()
            }
            Item::Not(terminal) => {
                let comes_next = match self.supposed {
                    Some((place, next)) if place == at => next == Some(*terminal),
                    _ => self.find(*terminal, at).is_some(),
                };
                (!comes_next).then_some(at).into_iter().collect()
            }
            Item::Guard(item, wanted) => {
                (self.ends(item, at).is_empty() != *wanted).then_some(at).into_iter().collect()
            }
            Item::Except(item, other) => {
                let outer = std::mem::replace(&mut self.in_exception, true);
                let taken = self.ends(other, at);
                self.in_exception = outer;
                &self.ends(item, at) - &taken
            }
            Item::Rule(rule) => self.calls.entry((*rule, at)).or_default().clone(),
            Item::Optional(item) => self.ends(item, at).into_iter().chain([at]).collect(),
            Item::Group(alternatives) => self.ends_of_any(alternatives, at),
            Item::Repeat { item, separator, allows_none } => {
                let more: Vec<&Item> = separator.as_deref().into_iter().chain([&**item]).collect();
                let mut pending = Vec::from_iter(self.ends(item, at));
                let mut ends = Positions::new();
                while let Some(end) = pending.pop() {
                    if ends.insert(end) {
                        pending.extend(self.ends_of_all(&more, end));
                    }
                }
                ends.extend(allows_none.then_some(at));
                ends
            }
        }
    }

    /// The ends of a sequence, which is left out if a part of it derives nothing.
    pub fn ends_of_all(&mut self, items: &[&Item], at: usize) -> Positions {
        if !items.iter().all(|item| self.is_productive(item)) {
            return Positions::new();
        }
        items.iter().fold([at].into(), |starts: Positions, item| {
            starts.into_iter().flat_map(|start| self.ends(item, start)).collect()
        })
    }

    fn ends_of_any(&mut self, alternatives: &[Vec<Item>], at: usize) -> Positions {
        alternatives.iter().flat_map(|items| self.ends_of_all(&Vec::from_iter(items), at)).collect()
    }

    fn root_ends(&self) -> &Positions {
        &self.calls[&(0, self.start())]
    }

    pub fn prefixes(&self) -> Vec<usize> {
        self.root_ends().iter().map(|&end| self.span(self.start(), end).end).collect()
    }

    pub fn accepts(&self) -> bool {
        self.root_ends().contains(&self.input.len())
    }

    /// Each literal that is tried where the rest of the input is a proper prefix of it, with that place.
    pub fn completions(&self) -> BTreeSet<(usize, String)> {
        let is_cut_off = |&&(at, terminal): &&(usize, Terminal)| {
            let rest = &self.input[at..];
            matches!(terminal, Terminal::Literal(text) if text != rest && text.starts_with(rest))
        };
        self.tried.iter().filter(is_cut_off).map(|(at, it)| (*at, it.to_string())).collect()
    }

    /// None if the input is accepted. It is right only for a grammar without conditions.
    pub fn syntax_error(&self) -> Option<SyntaxError> {
        if self.accepts() {
            return None;
        }
        let at = self.furthest;
        let supposing = |next| Self::supposing(self.model, self.input, Some((at, next)));
        let at_end = supposing(None);
        let mut expected: Vec<String> = (at_end.tried.iter())
            .filter(|tried| tried.0 == at && supposing(Some(tried.1)).tried.contains(tried))
            .map(|(_, terminal)| terminal.to_string())
            .collect();
        expected.sort();
        expected.extend(at_end.root_ends().contains(&at).then(|| "end of input".to_owned()));

        let matches = self
            .model
            .terminals(false)
            .into_iter()
            .filter_map(|t| self.model.find(t, self.input, at));
        let one_character = at + self.input[at..].chars().next().map_or(0, char::len_utf8);
        let span = at..matches.max().unwrap_or(one_character);
        let found = match &self.input[span.clone()] {
            "" => "end of input".to_owned(),
            text => format!("{text:?}"),
        };
        Some(SyntaxError { span, expected, found })
    }
}
