//! Diagnostics, with the source line and a caret.

use crate::console::has_colour;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use spinney::{Count, Error};
use std::ops::Range;

/// How many characters of a line are shown before a fault, and from it on.
const CHARS_BEFORE: usize = 50;
const CHARS_AFTER: usize = 40;
const MAX_EXPECTED: usize = 12;
const MAX_DIGITS: usize = 60;

pub fn error(message: &str) -> String {
    render(Group::with_title(Level::ERROR.primary_title(message)))
}

pub fn warning(message: &str) -> String {
    render(Group::with_title(Level::WARNING.primary_title(message)))
}

pub fn note(message: &str) -> String {
    render(Group::with_title(Level::NOTE.primary_title(message)))
}

fn render(group: Group) -> String {
    let renderer = if has_colour() { Renderer::styled() } else { Renderer::plain() };
    // Lines come already cut.
    renderer.term_width(1000).render(&[group])
}

/// A stretch of a file, or of standard input.
pub struct Place<'a> {
    pub file: Option<&'a str>,
    pub text: &'a str,
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
}

impl Place<'_> {
    pub fn report(&self, level: Level, message: &str, help: Option<&str>) -> String {
        let file = self.file.map(|file| format!("{file}:")).unwrap_or_default();
        let (first, rest) = message.split_once('\n').unwrap_or((message, ""));
        let title = format!("{file}{}:{}: {first}", self.line, self.column);
        let (excerpt, span) = self.excerpt();
        let snippet = Snippet::source(excerpt)
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(span));
        let group = (level.primary_title(title).element(snippet))
            .elements((!rest.is_empty()).then(|| Level::NOTE.message(rest)))
            .elements(help.map(|help| Level::HELP.message(help)));
        render(group)
    }

    /// The part of the line that matters, and the span within it.
    fn excerpt(&self) -> (String, Range<usize>) {
        let start = self.text.floor_char_boundary(self.span.start);
        let in_line = |c: &char| !matches!(c, '\n' | '\r');
        let mut earlier = self.text[..start].chars().rev().take_while(in_line);
        let mut before: Vec<char> = earlier.by_ref().take(CHARS_BEFORE).collect();
        before.extend(earlier.next().map(|_| '…'));
        let mut excerpt: String = before.into_iter().rev().collect();
        let from = excerpt.len();
        let mut later = self.text[start..].chars().take_while(in_line);
        excerpt.extend(later.by_ref().take(CHARS_AFTER));
        let to = excerpt.floor_char_boundary(from + self.span.len());
        excerpt.extend(later.next().map(|_| '…'));
        if excerpt.is_empty() {
            // An empty source would get no caret.
            excerpt.push(' ');
        }
        (excerpt, from..to)
    }
}

/// The library's message without its place, in the command's terms and of a readable length.
pub fn cause(error: &Error) -> String {
    let is_list = error.repair().is_none() && error.message().starts_with("expected ");
    let Some(found) = error.found().filter(|_| is_list) else {
        return (error.message())
            .replace("`Limits::steps`", "--max-steps")
            .replace("`Limits::memory`", "--max-memory");
    };
    let expected = match error.expected() {
        [only] => only.clone(),
        [others @ .., last] if others.len() < MAX_EXPECTED => {
            format!("{} or {last}", others.join(", "))
        }
        all => {
            // What would close or end something is kept first, and operators last.
            let (listed, end) = match all {
                [listed @ .., end] if end == "end of input" => (listed, Some(end)),
                _ => (all, None),
            };
            let (roles, mut kept) = (error.__expected_roles(), Vec::from_iter(0..listed.len()));
            kept.sort_by_key(|&place| roles[place]);
            kept.truncate(MAX_EXPECTED - 4);
            kept.sort_unstable();
            let shown = Vec::from_iter(kept.iter().map(|&place| &*listed[place])).join(", ");
            let others = listed.len() - kept.len();
            match end {
                Some(end) => format!("{shown}, {others} others or {end}"),
                None => format!("{shown} or {others} others"),
            }
        }
    };
    format!("expected {expected}, found {found}")
}

/// "1 tree", "2 trees".
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A count to put before a plural noun. One that would fill lines is given by its size.
pub fn how_many(count: &Count) -> String {
    match count.to_string() {
        _ if *count == Count::Infinite => "infinitely many".to_owned(),
        digits if digits.len() > MAX_DIGITS => {
            format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
        }
        digits => digits,
    }
}
