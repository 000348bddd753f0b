//! A grammar as plain data, which prints in the `.bnf` notation.

use std::fmt;

/// Rule 0 starts.
#[derive(Clone, Debug)]
pub struct Model {
    /// Whether spaces are skipped. No terminal matches one.
    pub skips: bool,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub first: bool,
    pub alternatives: Vec<Vec<Item>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Terminal(Terminal),
    Rule(usize),
    Not(Terminal),
    Optional(Box<Item>),
    Repeat { item: Box<Item>, separator: Option<Box<Item>>, allows_none: bool },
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
}

impl Terminal {
    /// The end of its match at `at`.
    pub fn find(self, input: &str, at: usize) -> Option<usize> {
        let rest = &input[at..];
        let after = match self {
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
    /// Every terminal that is written in the grammar.
    pub fn terminals(&self) -> Vec<Terminal> {
        let mut pending: Vec<&Item> =
            self.rules.iter().flat_map(|rule| rule.alternatives.iter().flatten()).collect();
        let mut terminals = Vec::new();
        while let Some(item) = pending.pop() {
            match item {
                Item::Terminal(terminal) | Item::Not(terminal) => terminals.push(*terminal),
                Item::Rule(_) => {}
                Item::Optional(item) => pending.push(item),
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
        if self.skips {
            writeln!(f, r#"skip r" +";"#)?;
        }
        for (number, rule) in self.rules.iter().enumerate() {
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
            Self::Run(class) => write!(f, r#"r"[{class}]+""#),
            Self::Either(one, other) => write!(f, r#"r"{one}|{other}""#),
            Self::WordEnd(text) => write!(f, r#"r"{text}\b""#),
        }
    }
}
