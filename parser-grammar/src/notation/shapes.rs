//! What a Rust pattern's text tells about the elements that it matches. In doubt: anything.

use super::cursor::{Parser, bare};
use super::literals::{self, Literal};
use crate::pattern::Shape;

/// Deeper parts of a pattern, and fields beyond so many names, may match anything.
const MAX_DEPTH: usize = 16;
const MAX_FIELDS: usize = 64;

/// Whether `shape` is a choice of string literals.
pub(super) fn is_strings(shape: &Shape) -> bool {
    match shape {
        Shape::Literal(text) => text.starts_with('"'),
        Shape::Or(options) => options.iter().all(is_strings),
        _ => false,
    }
}

impl Parser<'_> {
    /// The shape of the pattern in the tokens from `start` up to `end`.
    pub(super) fn shape(&mut self, start: usize, end: usize, depth: usize) -> Shape {
        let options = self.split(start, end, "|");
        let mut shape = |(start, end)| self.option(start, end, depth).unwrap_or(Shape::Any);
        match options[..] {
            _ if depth > MAX_DEPTH => Shape::Any,
            [] => Shape::Any,
            [only] => shape(only),
            _ => Shape::Or(options.into_iter().map(shape).collect()),
        }
    }

    fn option(&mut self, mut at: usize, end: usize, depth: usize) -> Option<Shape> {
        while at < end {
            match self.ident(at) {
                Some("ref" | "mut") => at += 1,
                Some(_) if self.is(at + 1, "@") => at += 2,
                _ if self.is(at, "&") => at += 1,
                _ => break,
            }
        }
        let negative = self.is(at, "-");
        if let Some(spelling) = self.literal(at + usize::from(negative)) {
            return literal(spelling, negative).filter(|_| at + usize::from(negative) + 1 == end);
        }
        if self.opens(at, '(') && self.after(at) == end {
            let is_tuple = self.split(at + 1, end - 1, ",").len() != 1 || self.is(end - 2, ",");
            return Some(if is_tuple {
                Shape::Variant(String::new(), self.positional(at + 1, end - 1, depth))
            } else {
                self.shape(at + 1, end - 1, depth + 1)
            });
        }
        self.variant(at, end, depth)
    }

    fn variant(&mut self, start: usize, end: usize, depth: usize) -> Option<Shape> {
        let mut last = if self.is(start, "::") { start + 2 } else { start };
        while self.ident(last).is_some() && self.is(last + 1, "::") {
            last += 3;
        }
        let (name, open) = (bare(self.ident(last)?), last + 1);
        let fields = if open == end {
            if name == "true" || name == "false" {
                return Some(Shape::Literal(name.to_owned()));
            }
            // A name by itself may be a binding, or a constant with any value.
            let camel_case =
                name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
            (last > start || camel_case).then(Vec::new)?
        } else if self.after(open) != end || name == "Self" {
            return None;
        } else if self.opens(open, '(') {
            self.positional(open + 1, end - 1, depth)
        } else if self.opens(open, '{') {
            self.named(open + 1, end - 1, depth)
        } else {
            return None;
        };
        Some(Shape::Variant(name.to_owned(), fields))
    }

    /// The fields before any `..`.
    fn positional(&mut self, start: usize, end: usize, depth: usize) -> Vec<Shape> {
        let mut fields = self.split(start, end, ",");
        let rest = fields.iter().position(|&(start, end)| end == start + 2 && self.is(start, ".."));
        fields.truncate(rest.unwrap_or(fields.len()));
        fields.into_iter().map(|(start, end)| self.shape(start, end, depth + 1)).collect()
    }

    /// Each field at the place that its name has throughout the grammar.
    fn named(&mut self, start: usize, end: usize, depth: usize) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (start, end) in self.split(start, end, ",") {
            let Some(name) = self.ident(start).filter(|_| self.is(start + 1, ":")) else {
                continue;
            };
            if self.fields.len() < MAX_FIELDS && !self.fields.contains(&bare(name)) {
                self.fields.push(bare(name));
            }
            if let Some(place) = self.fields.iter().position(|&known| known == bare(name)) {
                shapes.resize(shapes.len().max(place + 1), Shape::Any);
                shapes[place] = self.shape(start + 2, end, depth + 1);
            }
        }
        shapes
    }
}

fn literal(spelling: &str, negative: bool) -> Option<Shape> {
    Some(Shape::Literal(match literals::decode(spelling) {
        Ok(Literal::Plain(text) | Literal::Raw(text)) => format!("{text:?}"),
        Ok(Literal::Char(c)) => format!("{c:?}"),
        _ => match literals::integer(spelling)? {
            value if negative && value > 0 => format!("-{value}"),
            value => value.to_string(),
        },
    }))
}
