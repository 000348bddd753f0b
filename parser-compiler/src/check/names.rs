//! Definitions and uses of names.

use crate::surface::{
    Diagnostic, Expr, ExprKind, Lint, RustParts, Surface, Text, UNREADABLE, closest,
};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::InputKind;

/// A suggestion costs a pass over all names, so only the first undefined names get one.
const MAX_SUGGESTIONS: usize = 32;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    Parameter(usize),
    Token(usize),
    Rule(usize),
}

/// What each rule uses, and what each token and then each `skip` does.
pub(crate) struct Uses {
    pub rules: Vec<Vec<Meaning>>,
    pub tokens: Vec<Vec<Meaning>>,
}

pub(crate) struct Names<'a> {
    pub surface: &'a Surface,
    defined: FxHashMap<&'a str, Meaning>,
}

impl<'a> Names<'a> {
    /// Collects the definitions, and reports the faulty ones.
    pub fn new(surface: &'a Surface, found: &mut Vec<Diagnostic>) -> Self {
        let tokens = surface.tokens.iter().enumerate().map(|(i, t)| (&t.name, Meaning::Token(i)));
        let rules = surface.rules.iter().enumerate().map(|(i, r)| (&r.name, Meaning::Rule(i)));
        let mut defined = FxHashMap::default();
        for (Text { text, span }, meaning) in tokens.chain(rules) {
            let message = match (*defined.entry(&**text).or_insert(meaning), meaning) {
                (earlier, _) if earlier == meaning => continue,
                (Meaning::Rule(_), _) => format!(
                    "the rule `{text}` is defined twice; join the alternatives with `|`, or rename one"
                ),
                (_, Meaning::Rule(_)) => format!("`{text}` is both a token and a rule; rename one"),
                _ => format!("the token `{text}` is defined twice; rename one"),
            };
            found.push(Diagnostic::error(*span, message));
        }
        for rule in surface.rules.iter().filter(|rule| !rule.params.is_empty()) {
            let mut seen = FxHashSet::default();
            for Text { text, span } in rule.params.iter().filter(|p| !seen.insert(&p.text)) {
                let message = format!("the parameter `{text}` is declared twice; rename one");
                found.push(Diagnostic::error(*span, message));
            }
            if rule.public {
                let message = format!(
                    "parsing cannot start at `{}`, which has parameters; start at a rule that \
                     gives it arguments",
                    rule.name.text
                );
                found.push(Diagnostic::error(rule.name.span, message));
            }
        }
        Self { surface, defined }
    }

    pub fn meaning(&self, name: &str, params: &[Text]) -> Option<Meaning> {
        let parameter = params.iter().position(|parameter| parameter.text == name);
        parameter.map(Meaning::Parameter).or_else(|| self.defined.get(name).copied())
    }

    /// Reports undefined names and wrong arguments.
    pub fn check_uses(&self, parts: &RustParts, found: &mut Vec<Diagnostic>) -> Uses {
        let lost: FxHashSet<&str> = parts.lost_names.iter().map(String::as_str).collect();
        let mut undefined = FxHashSet::default();
        let mut errors = 0;
        let mut uses_of = |exprs: Vec<&'a Expr>, params: &[Text]| {
            let (mut uses, mut was_span) = (Vec::new(), false);
            for &expr in &exprs {
                let follows_span =
                    std::mem::replace(&mut was_span, matches!(expr.kind, ExprKind::Span));
                let ExprKind::Name(name, arguments) = &expr.kind else { continue };
                if let Some(meaning) = self.meaning(name, params) {
                    uses.push(meaning);
                    let fault = self.argument_fault(name, meaning, arguments.len(), parts);
                    found.extend(fault.map(|message| Diagnostic::error(expr.span, message)));
                } else if self.surface.input == InputKind::Words {
                    if undefined.insert(name) {
                        let fix = self.suggestion(name, params, undefined.len());
                        let message =
                            format!("`{name}` is not defined, so it derives nothing; {fix}");
                        found.push(Diagnostic::lint(Lint::DerivesNothing, expr.span, message));
                    }
                } else if follows_span && (name == "L" || name == "R") {
                    let message = format!(
                        "there is no `@{name}`; `span:@` gives both ends of the alternative"
                    );
                    found.push(Diagnostic::error(expr.span, message));
                } else if name != UNREADABLE && !lost.contains(&**name) {
                    errors += 1;
                    let fix = self
                        .hyphenated(expr, &exprs)
                        .unwrap_or_else(|| self.suggestion(name, params, errors));
                    found.push(Diagnostic::error(
                        expr.span,
                        format!("`{name}` is not defined; {fix}"),
                    ));
                }
            }
            uses
        };
        Uses {
            rules: self
                .surface
                .rules
                .iter()
                .map(|rule| uses_of(rule.expressions(), &rule.params))
                .collect(),
            tokens: self
                .surface
                .tokens_and_skips()
                .iter()
                .map(|token| uses_of(token.expressions(), &[]))
                .collect(),
        }
    }

    /// The fix if `part` is a word of a name with `-`, which reads as `x - y`.
    fn hyphenated(&self, part: &Expr, all: &[&Expr]) -> Option<String> {
        fn joined(expr: &Expr) -> Option<String> {
            match &expr.kind {
                ExprKind::Name(name, arguments) if arguments.is_empty() => Some(name.clone()),
                ExprKind::Repeat { item, .. } | ExprKind::Optional(item) => joined(item),
                ExprKind::Except(left, right) => {
                    Some(format!("{}_{}", joined(left)?, joined(right)?))
                }
                _ => None,
            }
        }
        let holds = |outer: &&&Expr| {
            matches!(outer.kind, ExprKind::Except(..))
                && outer.span.start <= part.span.start
                && part.span.end <= outer.span.end
        };
        let name =
            joined(all.iter().find(holds)?).filter(|name| self.defined.contains_key(&**name))?;
        Some(format!("a name cannot hold `-`, so write `{name}`"))
    }

    fn suggestion(&self, name: &str, params: &[Text], count: usize) -> String {
        let rules = self.surface.rules.iter().map(|rule| &rule.name);
        let tokens = self.surface.tokens.iter().map(|token| &token.name);
        let known = params.iter().chain(rules).chain(tokens).map(|known| &*known.text);
        match (count <= MAX_SUGGESTIONS).then(|| closest(name, known)).flatten() {
            Some(known) => format!("did you mean `{known}`?"),
            None if name == "ε" => "write `\"\"` for the empty string".to_owned(),
            None if ["NEWLINE", "INDENT", "DEDENT"].contains(&name) => {
                "put `layout;` at the top, or add a rule for it".to_owned()
            }
            None if ["SOI", "EOI", "EOF"].contains(&name) => {
                "a parse always covers the whole input, so remove it".to_owned()
            }
            None if self.surface.input == InputKind::Elements => "add a rule for it".to_owned(),
            None if name == "_" || name == "WHITESPACE" => {
                "remove it, and pass over white space with `skip r\"\\s+\";`".to_owned()
            }
            None if name == "ANY" || name.starts_with("ASCII_") => {
                "no rules are built in, so write a regex, as in `r\"[0-9]\"`".to_owned()
            }
            None => format!("add a rule for it, or write `\"{name}\"` to match that text"),
        }
    }

    fn argument_fault(
        &self,
        name: &str,
        meaning: Meaning,
        given: usize,
        parts: &RustParts,
    ) -> Option<String> {
        let params = match meaning {
            Meaning::Rule(rule) => &self.surface.rules[rule].params[..],
            Meaning::Parameter(_) | Meaning::Token(_) => &[],
        };
        // A rule with a broken head may have lost parameters.
        let unsure = |rule: usize| {
            parts.rules.get(rule).is_some_and(|parts| parts.broken)
                && self.surface.rules[rule].alternatives().is_empty()
        };
        if params.len() == given || matches!(meaning, Meaning::Rule(rule) if unsure(rule)) {
            return None;
        }
        let list: Vec<_> = params.iter().map(|param| &*param.text).collect();
        Some(match params.len() {
            0 => format!("`{name}` takes no arguments; remove the `<…>`"),
            1 => format!("`{name}` takes 1 argument, not {given}; write `{name}<{}>`", list[0]),
            n => format!(
                "`{name}` takes {n} arguments, not {given}; write `{name}<{}>`",
                list.join(", ")
            ),
        })
    }
}
