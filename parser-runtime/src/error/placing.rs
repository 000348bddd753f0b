//! Gives many errors their lines and columns, in time that is linear in the input.

use super::explanation::Explanation;
use super::quoting::line_and_column;
use super::repair::Mistake;
use super::report::{BoxError, Cause, Error};
use super::syntax::{Syntax, Unfinished};
use crate::input::Text;
use crate::plan::Plan;
use crate::support::Once;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

/// The line and column are kept for about every so many bytes.
const STRIDE: usize = 256;

pub(crate) struct Placer<'a> {
    plan: &'a Arc<Plan>,
    text: &'a str,
    /// The end of the text without the white space there.
    solid: usize,
    /// Offsets with their lines and columns, as far as they were needed.
    known: Vec<(usize, (usize, usize))>,
}

impl<'a> Placer<'a> {
    #[inline]
    pub fn new(plan: &'a Arc<Plan>, text: Text<'a>) -> Self {
        Self {
            plan,
            text: text.as_str(),
            solid: text.as_str().trim_end().len(),
            known: vec![(0, (1, 1))],
        }
    }

    #[inline]
    fn line_and_column(&mut self, at: usize) -> Option<(usize, usize)> {
        let text = self.text.get(..at).filter(|_| self.plan.grammar.input.is_text())?;
        let from =
            |(start, (line, column)): (usize, (usize, usize)), end: usize| match line_and_column(
                &text[start..end],
            ) {
                (1, more) => (line, column + more - 1),
                (more, column) => (line + more - 1, column),
            };
        while let Some(&last) = self.known.last().filter(|last| last.0 + 2 * STRIDE < at) {
            let end = text.ceil_char_boundary(last.0 + STRIDE);
            let end =
                end + usize::from(text[..end].ends_with('\r') && text[end..].starts_with('\n'));
            self.known.push((end, from(last, end)));
        }
        Some(from(self.known[self.known.partition_point(|known| known.0 <= at) - 1], at))
    }

    /// An error in a repaired text, at the places that `back` gives for its own.
    #[inline]
    pub fn moved(&mut self, error: Error, back: &dyn Fn(Range<usize>) -> Range<usize>) -> Error {
        let (span, mut cause) = (back(error.span()), error.into_cause());
        if let Cause::Syntax(Syntax { recovered: Some(recovered), .. }) = &mut cause {
            recovered.0.deleted = back(recovered.0.deleted());
            recovered.1.iter_mut().for_each(|related| related.0 = back(related.0.clone()));
        }
        self.placed(span, cause)
    }

    #[inline]
    pub fn action(&mut self, span: Range<usize>, source: BoxError) -> Error {
        self.placed(span, Cause::Action(source))
    }

    #[inline]
    fn placed(&mut self, span: Range<usize>, cause: Cause) -> Error {
        Error::on_line(self.plan.grammar.input, self.line_and_column(span.start), span, cause)
    }

    #[inline]
    pub fn mistake(&mut self, mistake: Mistake) -> Error {
        let Mistake { span, mut message, found, terminals, labelled, opener, repair } = mistake;
        if let Some((opened, bracket)) = &opener {
            let place = self.line_and_column(opened.start);
            let place = place.map_or_else(
                || format!("{}", opened.start),
                |(line, column)| format!("{line}:{column}"),
            );
            message = format!("{message}; the {bracket} at {place} is not closed");
        }
        let related = opener.map(|(span, bracket)| (span, format!("this {bracket} is not closed")));
        let syntax = Syntax {
            plan: Arc::clone(self.plan),
            terminals,
            labelled,
            names: Once::new(),
            found,
            excerpt: String::new(),
            unknown_word: None,
            explanation: Explanation::Instead(span.clone(), message),
            unfinished: if span.start >= self.solid
                && repair.deleted.is_empty()
                && !self.text.is_empty()
            {
                Unfinished::Yes
            } else {
                Unfinished::No
            },
            recovered: Some(Box::new((repair, related))),
        };
        self.placed(span, Cause::Syntax(syntax))
    }
}
