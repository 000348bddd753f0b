//! A grammar's statements: rules, `skip`, `token`, `input` and `state`.

use super::attributes::Attribute;
use super::cursor::{Parser, Read, bare};
use super::literals::{self, Literal};
use super::{Dialect, Parsed, RuleParts, State, TokenKind};
use crate::cfg::InputKind;
use crate::surface::{Level, RuleDef, Span, Text, TokenDef};

/// `::=`, and what other tools write for it.
const DEFINERS: [&str; 8] = ["::=", ":=", "=", "->", "<-", "→", "←", ":"];

/// Looking ahead for a rule's name gives up after this many tokens, to stay linear.
const MAX_PARAMETER_TOKENS: usize = 256;

impl Parser<'_> {
    pub(super) fn grammar(mut self) -> Parsed {
        self.find_own_keywords();
        while !self.done() {
            let start = self.at;
            if !self.inner_attribute() && !self.eat(";") && self.statement().is_err() {
                self.at = self.at.max(self.after(start));
                self.skip_statement();
                let names = (start..self.at).filter_map(|at| self.ident(at));
                let names: Vec<_> = names.map(|name| bare(name).to_owned()).collect();
                self.out.rust.lost_names.extend(names);
            }
        }
        self.out.surface.any_start = self.dialect == Dialect::File;
        crate::diagnostic::tidy(&mut self.out.diagnostics);
        self.out
    }

    fn find_own_keywords(&mut self) {
        let mut at = 0;
        while at < self.end {
            if let Some(word @ ("skip" | "input" | "state")) = self.ident(at)
                && (self.names_rule(at) || at > 0 && (self.is(at - 1, "<") || self.is(at - 1, ",")))
            {
                self.own_keywords.insert(word);
            }
            at = self.after(at);
        }
    }

    fn definer(&self, at: usize) -> Option<&'static str> {
        let found = DEFINERS.into_iter().find(|signs| self.is(at, signs))?;
        (!self.is(at, "=>") && (found != ":" || !self.is(at, "::"))).then_some(found)
    }

    /// Whether the word at `at` is a rule's name, though it could be a keyword.
    fn names_rule(&self, at: usize) -> bool {
        self.definer(at + 1).is_some() || self.is(at + 1, "<") || self.after_name(at) > at + 1
    }

    /// Whether a new statement starts here, so that a `;` is missing before it.
    pub(super) fn at_statement(&self) -> bool {
        let mut at = self.at;
        if self.is_attribute(at) {
            let of_alternative = ["left", "right", "nonassoc", "weight"];
            if self.ident(at + 2).is_some_and(|name| of_alternative.contains(&name)) {
                return false;
            }
            while self.is_attribute(at) {
                at = self.after(at + 1);
            }
        }
        let Some(word) = self.ident(at) else { return self.is(at, "#!") };
        let is_keyword = !self.own_keywords.contains(word)
            && match word {
                "pub" => self.ident(at + 1).is_some() || self.opens(at + 1, '('),
                "token" => self.ident(at + 1).is_some() && self.definer(at + 2) == Some("="),
                "skip" => self.literal(at + 1).is_some_and(|text| text.starts_with('r')),
                "input" => self.opens(at + 1, '['),
                "state" => self.ident(at + 1).is_some() && self.definer(at + 2) == Some(":"),
                _ => false,
            };
        at = self.after_name(at);
        if self.is(at, "<") && !self.is(at, "<-") {
            let in_list = |&at: &usize| self.ident(at).is_some() || self.is(at, ",");
            at += 2 + (at + 1..).take(MAX_PARAMETER_TOKENS).take_while(in_list).count();
        }
        is_keyword
            || match self.definer(at) {
                None | Some(":") => false,
                Some("=") => !self.binds_with_equals,
                Some("->") => !self.opens(at + 2, '{'),
                Some(_) => true,
            }
    }

    /// Moves past a token, a group, a whole name or a run of attributes.
    pub(super) fn skip_piece(&mut self) {
        if self.ident(self.at).is_some() {
            self.at = self.after_name(self.at);
        } else if self.attributes().is_empty() {
            self.at = self.after(self.at);
        }
    }

    fn skip_statement(&mut self) {
        while !self.done() && !self.eat(";") && !self.at_statement() {
            self.skip_piece();
        }
    }

    fn statement(&mut self) -> Read<()> {
        self.binds_with_equals = false;
        let attributes = self.attributes();
        let visibility = self.visibility();
        let start = self.at;
        if self.at_peg_rule() {
            self.peg_rule();
            return Ok(());
        }
        let assigned_skip = self.is(start + 1, "=")
            && self.literal(start + 2).is_some_and(|text| text.starts_with('r'));
        let keyword = match self.ident(start) {
            Some(word @ "skip") if assigned_skip => word,
            Some(word @ ("skip" | "token" | "input" | "state")) if !self.names_rule(start) => word,
            _ => return self.rule(&attributes, visibility),
        };
        if let Some(span) = visibility {
            self.error(
                span,
                format!("only a rule has a visibility; remove it from this `{keyword}`"),
            );
        }
        for &attribute in attributes.iter().filter(|_| keyword != "token") {
            self.misplaced(attribute, "only a doc comment");
        }
        self.at += 1;
        match keyword {
            "skip" => self.skip()?,
            "token" => self.token(&attributes)?,
            "input" => self.input(start)?,
            _ => self.state(start)?,
        }
        if !self.eat(";") {
            if !self.done() && !self.at_statement() {
                return Err(self.expected("`;`"));
            }
            self.missing_semicolon(&format!("this `{keyword}`"));
        }
        Ok(())
    }

    fn at_peg_rule(&self) -> bool {
        self.ident(self.at) == Some("rule")
            && self.ident(self.at + 1).is_some()
            && self.opens(self.at + 2, '(')
    }

    /// Passes over rust-peg's `rule name() -> Type = …`, which has no `;`, with one error.
    fn peg_rule(&mut self) {
        let name = bare(self.ident(self.at + 1).unwrap_or_default()).to_owned();
        let message = format!(
            "a rule has no `rule` and no `()`; write `{name} -> Type ::= x:item => {{ … }} | …;`"
        );
        self.error(self.span(self.at, self.after(self.at + 2)), message);
        self.out.rust.lost_names.push(name);
        self.at += 2;
        while !self.done()
            && !self.eat(";")
            && !self.at_peg_rule()
            && self.ident(self.at) != Some("pub")
        {
            self.skip_piece();
        }
    }

    fn missing_semicolon(&mut self, what: &str) {
        self.error(self.span_at(self.at - 1), format!("missing `;`; add one here to end {what}"));
    }

    fn visibility(&mut self) -> Option<Span> {
        let start = self.at;
        if self.ident(start) != Some("pub") || self.names_rule(start) {
            return None;
        }
        self.at = if self.opens(start + 1, '(') { self.after(start + 1) } else { start + 1 };
        Some(self.span_from(start))
    }

    fn skip(&mut self) -> Read<()> {
        if self.eat("=") {
            self.error_from(self.at - 1, "`skip` takes no `=`; write `skip r\"…\";`");
        }
        let regex = self.regex()?;
        self.out.surface.skips.push(regex);
        Ok(())
    }

    fn token(&mut self, attributes: &[Attribute]) -> Read<()> {
        let (word, allows) = self.token_attributes(attributes);
        let name = self.name("a name, as in `token number = r\"[0-9]+\";`")?;
        let start = self.at;
        let definer =
            self.definer(start).ok_or_else(|| self.expected("`=` and the token's regex"))?;
        self.eat(definer);
        if definer != "=" {
            self.error_from(
                start,
                format!("a token is defined with `=`; write that instead of `{definer}`"),
            );
        }
        let regex = self.regex()?;
        self.out.surface.tokens.push(TokenDef { name, regex, word });
        self.out.rust.tokens.push(allows);
        Ok(())
    }

    fn regex(&mut self) -> Read<Text> {
        let spelling = self.literal(self.at).ok_or_else(|| self.expected("a regex, `r\"…\"`"))?;
        let span = self.span_at(self.at);
        self.at += 1;
        match literals::decode(spelling) {
            Ok(Literal::Raw(text)) => Ok(Text { text, span }),
            Err(message) if spelling.starts_with('r') => Err(self.error(span, message)),
            _ => Err(self.error(span, "this must be a regex; write it as a raw string, `r\"…\"`")),
        }
    }

    fn input(&mut self, start: usize) -> Read<()> {
        let open = self.at;
        if self.dialect == Dialect::Macro {
            self.out.surface.input = InputKind::Elements;
        }
        if !self.opens(open, '[') || self.after(open) == open + 2 {
            return Err(self.expected("the type of an element in brackets, as in `input [Tok];`"));
        }
        self.at = self.after(open);
        if self.macro_only(start, "`input`") {
            if self.out.rust.input.is_some() {
                self.error_from(start, "a grammar has one `input`; remove this one");
            } else {
                self.out.rust.input = Some(self.span(open + 1, self.at - 1));
            }
        }
        Ok(())
    }

    fn state(&mut self, start: usize) -> Read<()> {
        let wanted = "a name and a type, as in `state env: Env;`";
        let name = self.name(wanted)?;
        if !self.eat(":") {
            return Err(self.expected(wanted));
        }
        let (first, mut depth) = (self.at, 0_usize);
        while !self.done() && !self.is(self.at, ";") {
            let in_type = depth > 0 || self.at == first || self.is(self.at - 1, ":");
            let function = self.ident(self.at) == Some("fn");
            if !in_type && !function && self.at_statement() {
                break;
            }
            self.at = self.step_in_type(self.at, &mut depth);
        }
        if self.at == first {
            return Err(self.expected(wanted));
        }
        if self.macro_only(start, "`state`") {
            if self.out.rust.state.is_some() {
                self.error_from(start, "a grammar has one `state`; put both values in one struct");
            } else {
                self.out.rust.state = Some(State { name, ty: self.span_from(first) });
            }
        }
        Ok(())
    }

    /// The place after the next piece of a type. Keeps count of the open `<`.
    fn step_in_type(&self, at: usize, depth: &mut usize) -> usize {
        if self.is(at, "->") || self.is(at, "::") {
            return at + 2;
        }
        *depth = (*depth + usize::from(self.is(at, "<"))).saturating_sub(self.is(at, ">").into());
        self.after(at)
    }

    fn rule(&mut self, attributes: &[Attribute], visibility: Option<Span>) -> Read<()> {
        let bracketed = self.is(self.at, "<") && self.ident(self.at + 1).is_some();
        let name = if bracketed {
            self.bracketed_name()?
        } else {
            self.name("a rule, as in `name ::= \"text\";`")?
        };
        let public = match self.dialect {
            Dialect::Macro => visibility.is_some(),
            Dialect::File => self.out.surface.rules.is_empty(),
        };
        let mut rule = RuleDef { name, public, ..RuleDef::default() };
        let mut parts = RuleParts { visibility, ..RuleParts::default() };
        self.rule_attributes(attributes, &mut rule, &mut parts);
        self.broken = false;
        if self.head(&mut rule).is_ok() {
            let body = self.at;
            rule.levels = self.levels();
            // An unclosed quote may have taken the `;` with it.
            if !self.eat(";") && !self.lexer_reported(body) {
                self.missing_semicolon(&format!("the rule `{}`", rule.name.text));
            }
        } else {
            self.broken = true;
            rule.levels = vec![Level::default()];
            self.skip_statement();
        }
        self.out.surface.rules.push(rule);
        self.out.rust.rules.push(RuleParts { broken: self.broken, ..parts });
        Ok(())
    }

    /// Reads from a rule's name through its `::=`.
    fn head(&mut self, rule: &mut RuleDef) -> Read<()> {
        if !self.is(self.at, "<-") && self.eat("<") {
            while rule.params.is_empty() || !self.eat(">") {
                rule.params.push(self.name("a parameter's name, as in `list<X>`")?);
                if !self.eat(",") && !self.is(self.at, ">") {
                    return Err(self.expected("`,` or `>` after a parameter"));
                }
            }
        }
        let arrow = self.at;
        if self.is(arrow, "->")
            && let Some(end) = self.type_end(arrow + 2)
        {
            self.at = end;
            if end == arrow + 2 {
                self.error_from(arrow, "a type must follow `->`; add one, or remove the `->`");
            } else if self.macro_only(arrow, "types") {
                rule.ty = Some(self.span_from(arrow + 2));
            }
        }
        self.type_after_colon(rule)?;
        let start = self.at;
        let definer =
            self.definer(start).ok_or_else(|| self.expected("`::=` after the rule's name"))?;
        self.eat(definer);
        match definer {
            "::=" => {}
            "->" => {
                let message = "a rule is defined with `::=`; `->` only gives its type, as in \
                               `name -> Type ::= …`";
                self.error_from(start, message);
            }
            _ => {
                self.error_from(
                    start,
                    format!("a rule is defined with `::=`; write that instead of `{definer}`"),
                );
            }
        }
        Ok(())
    }

    /// Reports `name: Type ::= …`, and LALRPOP's `name: Type = { … };`.
    fn type_after_colon(&mut self, rule: &mut RuleDef) -> Read<()> {
        let colon = self.at;
        let is_colon = self.dialect == Dialect::Macro && self.definer(colon) == Some(":");
        let end = is_colon.then(|| self.type_end(colon + 1)).flatten();
        let Some(end) = end.filter(|&end| end > colon + 1) else { return Ok(()) };
        let is_braced = self.is(end, "=") && self.opens(end + 1, '{');
        if !is_braced && !self.is(end, "::=") {
            return Ok(());
        }
        (rule.ty, self.at) = (Some(self.span(colon + 1, end)), end);
        let message = format!(
            "a rule's type follows `->`; write `{} -> Type ::= x:item => {{ … }} | …;`",
            rule.name.text
        );
        let reported = self.error(self.span_at(colon), message);
        if is_braced { Err(reported) } else { Ok(()) }
    }

    /// The place of the `::=` after the type that starts at `at`, unless no type stands there.
    fn type_end(&self, mut at: usize) -> Option<usize> {
        let (mut depth, mut after_operand) = (0, false);
        loop {
            // `<-` may also open a negative const argument.
            let number = self.literal(at + 2).and_then(literals::integer).is_some();
            let definer = self.definer(at).filter(|&it| it != "->" && (it != "<-" || !number));
            if definer == Some("::=") || depth == 0 && definer.is_some() {
                return Some(at);
            }
            let after_word = |word| self.ident(at - 1) == Some(word);
            after_operand = match self.kind(at)? {
                TokenKind::Punct(';' | '|' | '#', _) => return None,
                _ if self.is(at, "->") && !matches!(self.kind(at - 1)?, TokenKind::Close(_)) => {
                    return None;
                }
                TokenKind::Literal(_) if depth == 0 && !after_word("extern") => return None,
                TokenKind::Ident(_) if depth == 0 && after_operand => return None,
                TokenKind::Ident(word) => {
                    let prefixes = ["dyn", "impl", "mut", "const", "unsafe", "extern"];
                    !prefixes.contains(&&**word) && !self.is(at - 1, "'")
                }
                _ => false,
            };
            at = self.step_in_type(at, &mut depth);
        }
    }
}
