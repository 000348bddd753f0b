//! NLTK's `.cfg` and `.pcfg`: one rule a line, over words. It depends on `rules` and the surface
//! grammar.

use crate::rules::{Rules, alternative, literal};
use rustc_hash::FxHashSet;
use spinney_compiled::InputKind;
use spinney_compiler::notation::characters::{Cursor, is_line_end, is_space};
use spinney_compiler::surface::{
    Alternative, Diagnostic, Expr, ExprKind, Lint, Parsed, Span, TerminalExpr, suggestion,
};

pub fn parse(text: &str) -> Parsed {
    let mut reader = Reader { cursor: Cursor::new(text), rules: Rules::default(), start: None };
    reader.rules.parsed.surface.input = InputKind::Words;
    while reader.cursor.peek().is_some() {
        if let Err(error) = reader.line() {
            reader.rules.parsed.diagnostics.push(error);
            while reader.next().is_some() {
                reader.cursor.bump();
            }
        }
        reader.cursor.take_while(is_space);
    }
    reader.finish()
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    rules: Rules,
    start: Option<(&'a str, Span)>,
}

fn starts_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '/'
}

impl<'a> Reader<'a> {
    /// The next character that counts, unless the line ends first. A `\` joins two lines.
    fn next(&mut self) -> Option<char> {
        loop {
            self.cursor.take_while(|c| is_space(c) && !is_line_end(c));
            match self.cursor.peek().filter(|&c| !is_line_end(c))? {
                '#' => self.cursor.skip_line(),
                '\\' => {
                    let mut ahead = self.cursor;
                    ahead.bump();
                    ahead.take_while(|c| is_space(c) && !is_line_end(c));
                    if ahead.eat("#") {
                        ahead.skip_line();
                    }
                    if !ahead.eat("\r\n") && ahead.bump().is_some_and(|c| !is_line_end(c)) {
                        return Some('\\');
                    }
                    self.cursor = ahead;
                }
                next => return Some(next),
            }
        }
    }

    fn name(&mut self) -> Option<(&'a str, Span)> {
        self.next().filter(|&c| starts_name(c))?;
        let (start, mut last) = (self.cursor.at, ' ');
        self.cursor.take_while(|c| {
            let arrow = std::mem::replace(&mut last, c) == '-' && c == '>';
            !arrow
                && (starts_name(c)
                    || regex_syntax::is_word_character(c)
                    || matches!(c, '^' | '<' | '>' | '-'))
        });
        if self.cursor.peek() == Some('>') {
            self.cursor.at -= 1;
        }
        Some((&self.cursor.text[start..self.cursor.at], self.cursor.span_from(start)))
    }

    /// An error at the next run of characters.
    fn error(&mut self, message: impl FnOnce(&str) -> String) -> Diagnostic {
        self.next();
        self.cursor.curly_quoted().unwrap_or_else(|| {
            let start = self.cursor.at;
            let found = self.cursor.take_while(|c| !is_space(c));
            self.cursor.error_from(start, message(found))
        })
    }

    fn line(&mut self) -> Result<(), Diagnostic> {
        match self.next() {
            None => Ok(()),
            Some('%') => self.directive(),
            Some('|') => Err(self.error(|_| {
                "a rule is one line; end the line before with `\\` to go on here".to_owned()
            })),
            Some(_) => self.rule(),
        }
    }

    fn directive(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor.at;
        self.cursor.bump();
        match (self.name(), self.name(), self.next()) {
            (Some(("start", _)), Some(name), None) => self.start = Some(name),
            _ => {
                self.cursor.skip_line();
                let message = "the only directive is `%start` with one name, as in `%start S`";
                return Err(self.cursor.error_from(start, message));
            }
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<(), Diagnostic> {
        let Some((name, span)) = self.name() else {
            return Err(
                self.error(|found| format!("expected a rule, as in `S -> NP VP`, found `{found}`"))
            );
        };
        let mut alternatives = std::mem::take(self.rules.alternatives(name, name, span));
        let result = self.body(name, &mut alternatives);
        *self.rules.alternatives(name, name, span) = alternatives;
        result
    }

    fn body(&mut self, name: &str, alternatives: &mut Vec<Alternative>) -> Result<(), Diagnostic> {
        if self.next() == Some('[') {
            return Err(self.error(|_| FEATURES.to_owned()));
        }
        if !self.cursor.eat("->") {
            return Err(
                self.error(|_| format!("a rule is defined with `->`; write it after `{name}`"))
            );
        }
        loop {
            alternatives.push(self.alternative()?);
            if !self.cursor.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Result<Alternative, Diagnostic> {
        let (place, mut exprs, mut weight) =
            (self.cursor.span_from(self.cursor.at), Vec::new(), None);
        while let Some(next) = self.next().filter(|&c| c != '|') {
            let start = self.cursor.at;
            let kind = if next == '"' || next == '\'' {
                self.word(next)?
            } else if next == '[' {
                if weight.replace(self.weight()?).is_some() {
                    let message = "an alternative has one weight; remove this one, or add a `|`";
                    return Err(self.cursor.error_from(start, message));
                }
                continue;
            } else if let Some((name, _)) = self.name() {
                ExprKind::Name(name.to_owned(), Vec::new())
            } else {
                return Err(self.error(|found| match found {
                    "->" => {
                        "a line holds one rule; start a new line before this rule's name".to_owned()
                    }
                    _ => format!("unexpected `{found}`; to match it as a word write `{found:?}`"),
                }));
            };
            exprs.push(Expr { kind, span: self.cursor.span_from(start) });
        }
        Ok(Alternative { weight, ..alternative(exprs, place) })
    }

    fn word(&mut self, quote: char) -> Result<ExprKind, Diagnostic> {
        let (start, word) = (self.cursor.at, self.cursor.enclosed(quote)?);
        if word.contains(char::is_whitespace) {
            let message =
                "white space separates words, so this never matches; quote each word by itself";
            let span = self.cursor.span_from(start);
            self.rules.parsed.diagnostics.push(Diagnostic::lint(
                Lint::DerivesNothing,
                span,
                message,
            ));
        }
        Ok(literal(word))
    }

    fn weight(&mut self) -> Result<f64, Diagnostic> {
        let (start, inside) = (self.cursor.at, self.cursor.enclosed(']')?);
        let weight = inside.trim().parse().ok().filter(|w: &f64| w.is_finite() && *w >= 0.0);
        let message = "a weight is a finite number, 0 or more, as in `[0.3]`";
        let message = if inside.contains('=') { FEATURES } else { message };
        weight.ok_or_else(|| self.cursor.error_from(start, message))
    }

    fn finish(self) -> Parsed {
        let Rules { mut parsed, places } = self.rules;
        drop_repeats(&mut parsed);
        let Some((name, span)) = self.start else { return parsed };
        let rules = &mut parsed.surface.rules;
        if let Some(&start) = places.get(name) {
            rules[0].public = false;
            rules[start].public = true;
        } else {
            let fix = suggestion(name, rules.iter().map(|rule| &*rule.name.text));
            let message = format!("the start rule `{name}` is not defined; {fix}");
            parsed.diagnostics.push(Diagnostic::error(span, message));
        }
        parsed
    }
}

const FEATURES: &str =
    "feature structures are not read; write a rule for each value of the feature";

/// NLTK finds a tree once, however often its productions are written.
fn drop_repeats(parsed: &mut Parsed) {
    for rule in &mut parsed.surface.rules {
        let mut seen = FxHashSet::default();
        rule.levels[0].alternatives.retain(|alternative| {
            let symbols = alternative.items.iter().filter_map(|item| match &item.expr.kind {
                ExprKind::Name(name, _) => Some((name.clone(), false)),
                ExprKind::Terminal(TerminalExpr::Literal(word)) => Some((word.clone(), true)),
                _ => None,
            });
            let is_new =
                seen.insert((Vec::from_iter(symbols), alternative.weight.map(f64::to_bits)));
            if !is_new {
                let message = format!(
                    "`{}` has this alternative already, so it counts once; remove it",
                    rule.name.text
                );
                parsed.diagnostics.push(Diagnostic::warning(alternative.span, message));
            }
            is_new
        });
    }
}
