//! A grammar as plain data, which prints in the notation.

use std::collections::BTreeSet;
use std::fmt;

/// The functions that `#[when]` can name, as `when0` and so on.
pub const CONDITIONS: [fn(&str) -> bool; 3] =
    [|text| text.len() % 2 == 1, |text| !text.ends_with('a'), |text| text.len() < 3];

/// Rule 0 starts.
#[derive(Clone, Debug)]
pub struct Model {
    /// Whether spaces are skipped. No terminal matches one.
    pub skips: bool,
    pub longest_match: bool,
    /// The regular items of the composite tokens.
    pub tokens: Vec<Item>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub first: bool,
    /// The place of its `#[when]` in [`CONDITIONS`].
    pub when: Option<usize>,
    pub alternatives: Vec<Vec<Item>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Terminal(Terminal),
    Rule(usize),
    Not(Terminal),
    /// `!x`, or with `true` `&x`, for any item without a rule.
    Guard(Box<Item>, bool),
    /// `x - y`, where `y` has no rule.
    Except(Box<Item>, Box<Item>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        separator: Option<Box<Item>>,
        allows_none: bool,
    },
    Group(Vec<Vec<Item>>),
}

/// Regexes come in a few forms that are easy to match without a regex engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Terminal {
    Literal(&'static str),
    /// `[…]+`
    Run(&'static str),
    /// `…|…`, which takes the first that matches, not the longest.
    Either(&'static str, &'static str),
    /// `…\b`, for text that ends with a letter.
    WordEnd(&'static str),
    /// A place in [`Model::tokens`].
    Token(usize),
}

impl Terminal {
    /// The end of its match at `at`, whatever other terminals do.
    pub fn own_match(self, model: &Model, input: &str, at: usize) -> Option<usize> {
        let rest = &input[at..];
        let after = match self {
            Self::Token(token) => {
                return model
                    .ends(&model.tokens[token], input, at)
                    .pop_last()
                    .filter(|&end| end > at);
            }
            Self::Literal(text) => rest.strip_prefix(text),
            Self::Run(class) => Some(rest.trim_start_matches(|c| class.contains(c)))
                .filter(|after| after.len() < rest.len()),
            Self::Either(one, other) => rest.strip_prefix(one).or(rest.strip_prefix(other)),
            Self::WordEnd(text) => {
                rest.strip_prefix(text).filter(|after| !after.starts_with(char::is_alphabetic))
            }
        };
        after.map(|after| input.len() - after.len())
    }
}

impl Model {
    /// The end of the match of `terminal` at `at`.
    pub fn find(&self, terminal: Terminal, input: &str, at: usize) -> Option<usize> {
        let end = terminal.own_match(self, input, at)?;
        let is_longer = |other: Terminal| other.own_match(self, input, at) > Some(end);
        (!self.longest_match || !self.terminals(false).into_iter().any(is_longer)).then_some(end)
    }

    /// Where an item of a token can end.
    fn ends(&self, item: &Item, input: &str, at: usize) -> BTreeSet<usize> {
        let ends = |item: &Item, at| self.ends(item, input, at);
        let through = |items: &[&Item], at| {
            items.iter().fold(BTreeSet::from([at]), |starts, item| {
                starts.into_iter().flat_map(|at| ends(item, at)).collect()
            })
        };
        let here_if = |holds: bool| holds.then_some(at).into_iter().collect();
        match item {
            Item::Terminal(terminal) => terminal.own_match(self, input, at).into_iter().collect(),
            Item::Rule(_) => unreachable!("a token has no rule"),
            Item::Not(terminal) => here_if(terminal.own_match(self, input, at).is_none()),
            Item::Guard(item, wanted) => here_if(ends(item, at).is_empty() != *wanted),
            Item::Except(item, other) => &ends(item, at) - &ends(other, at),
            Item::Optional(item) => &ends(item, at) | &here_if(true),
            Item::Group(all) => {
                all.iter().flat_map(|items| through(&Vec::from_iter(items), at)).collect()
            }
            Item::Repeat { item, separator, allows_none } => {
                let more: Vec<&Item> = separator.as_deref().into_iter().chain([&**item]).collect();
                let (mut pending, mut found) = (Vec::from_iter(ends(item, at)), BTreeSet::new());
                while let Some(end) = pending.pop() {
                    if found.insert(end) {
                        pending.extend(through(&more, end));
                    }
                }
                &found | &here_if(*allows_none)
            }
        }
    }

    /// The terminals that are written in the grammar's rules.
    pub fn terminals(&self, with_exceptions: bool) -> Vec<Terminal> {
        let mut pending: Vec<&Item> =
            self.rules.iter().flat_map(|rule| rule.alternatives.iter().flatten()).collect();
        let mut terminals = Vec::new();
        while let Some(item) = pending.pop() {
            match item {
                Item::Terminal(terminal) | Item::Not(terminal) => terminals.push(*terminal),
                Item::Rule(_) => {}
                Item::Optional(item) | Item::Guard(item, _) => pending.push(item),
                Item::Except(item, other) => {
                    pending.push(item);
                    pending.extend(with_exceptions.then_some(&**other));
                }
                Item::Repeat { item, separator, .. } => {
                    pending.push(item);
                    pending.extend(separator.as_deref());
                }
                Item::Group(alternatives) => pending.extend(alternatives.iter().flatten()),
            }
        }
        terminals
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.longest_match {
            writeln!(f, "#![longest_match]")?;
        }
        if self.skips {
            writeln!(f, r#"skip r" +";"#)?;
        }
        for (number, item) in self.tokens.iter().enumerate() {
            if self.terminals(true).contains(&Terminal::Token(number)) {
                writeln!(f, "token t{number} = {item};")?;
            }
        }
        for (number, rule) in self.rules.iter().enumerate() {
            if let Some(condition) = rule.when {
                write!(f, "#[when(when{condition})] ")?;
            }
            let attribute = if rule.first { "#[first] " } else { "" };
            writeln!(f, "{attribute}n{number} ::= {};", spelled(&rule.alternatives))?;
        }
        Ok(())
    }
}

fn spelled(alternatives: &[Vec<Item>]) -> String {
    let spell = |items: &Vec<Item>| match items[..] {
        [] => r#""""#.to_owned(),
        _ => items.iter().map(Item::to_string).collect::<Vec<_>>().join(" "),
    };
    alternatives.iter().map(spell).collect::<Vec<_>>().join(" | ")
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |item: &Item| match item {
            Item::Terminal(_) | Item::Rule(_) | Item::Group(_) => item.to_string(),
            _ => format!("({item})"),
        };
        match self {
            Self::Terminal(terminal) => terminal.fmt(f),
            Self::Rule(number) => write!(f, "n{number}"),
            Self::Not(terminal) => write!(f, "!{terminal}"),
            Self::Guard(item, wanted) => {
                write!(f, "{}{}", if *wanted { '&' } else { '!' }, operand(item))
            }
            Self::Except(item, other) => write!(f, "({} - {})", operand(item), operand(other)),
            Self::Optional(item) => write!(f, "{}?", operand(item)),
            Self::Repeat { item, separator, allows_none } => {
                let sign = if *allows_none { '*' } else { '+' };
                match separator {
                    Some(separator) => {
                        write!(f, "{} {sign}{sign} {}", operand(item), operand(separator))
                    }
                    None => write!(f, "{}{sign}", operand(item)),
                }
            }
            Self::Group(alternatives) => write!(f, "({})", spelled(alternatives)),
        }
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{text:?}"),
            Self::Token(number) => write!(f, "t{number}"),
            Self::Run(class) => write!(f, r#"r"[{class}]+""#),
            Self::Either(one, other) => write!(f, r#"r"{one}|{other}""#),
            Self::WordEnd(text) => write!(f, r#"r"{text}\b""#),
        }
    }
}
