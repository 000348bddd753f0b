//! Lexer rules as tokens and `skip`s.

use super::keywords;
use super::regexes::{self, LexerRules};
use super::syntax::{Alternative, Kind, Node, Rule, is_token_name};
use crate::rules::{escaped, literal, nothing, regex, repeated, token_part};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Parsed, Span, TerminalExpr, TokenDef, suggestion,
};

/// Fragments that nest deeper are left to the regex writer, which refuses them.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Default)]
struct Facts {
    can_be_empty: bool,
    /// It has a non-greedy loop, `EOF` or recursion, which the items of a token cannot have.
    needs_regex: bool,
}

struct Lowering<'a> {
    rules: LexerRules<'a>,
    facts: FxHashMap<&'a str, Option<Facts>>,
    recursive: FxHashSet<&'a str>,
    /// The rules that stand within a token, in the order of their first use.
    parts: Vec<&'a Rule>,
    is_part: FxHashSet<&'a str>,
    found: &'a mut Vec<Diagnostic>,
}

pub fn text(text: &str, is_caseless: bool) -> ExprKind {
    match is_caseless && text.to_lowercase() != text.to_uppercase() {
        true => ExprKind::Terminal(TerminalExpr::Caseless(text.to_owned())),
        false => literal(text),
    }
}

/// Adds each lexer rule with its rank, and the fragments that they need.
pub fn add(all: &[Rule], parsed: &mut Parsed) {
    let all = Vec::from_iter(all.iter().filter(|rule| is_token_name(&rule.name.text)));
    let Parsed { surface, diagnostics: found, .. } = parsed;
    let (facts, recursive, parts, is_part) = Default::default();
    let rules = all.iter().map(|&rule| (&*rule.name.text, rule)).collect();
    let mut lowering = Lowering { rules, facts, recursive, parts, is_part, found };
    all.iter().for_each(|rule| lowering.check(rule));

    for (rank, &rule) in all.iter().enumerate().filter(|(_, rule)| !rule.is_fragment) {
        let mut body = lowering.body(rule);
        if lowering.facts_of(&rule.name.text, 0).can_be_empty {
            let (span, empty) = (body.span, Expr { kind: ExprKind::Empty, span: body.span });
            body = Expr { kind: ExprKind::Except(Box::new(body), Box::new(empty)), span };
        }
        // As ANTLR does, errors show a token that is one literal by its text.
        let label = match &body.kind {
            ExprKind::Terminal(TerminalExpr::Literal(text) | TerminalExpr::Caseless(text)) => {
                Some(format!("{text:?}"))
            }
            _ => None,
        };
        let rank = Some(rank);
        match rule.is_skipped {
            true => surface.lexicons[0].skips.push(TokenDef { rank, ..TokenDef::skip(body) }),
            false => surface.tokens.push(TokenDef {
                rank,
                label,
                ..TokenDef::new(rule.name.clone(), body)
            }),
        }
    }
    let mut next = 0;
    while let Some(&rule) = lowering.parts.get(next) {
        let mut name = rule.name.clone();
        name.text = lowering.part_name(rule);
        surface.rules.push(token_part(name, lowering.alternatives(&rule.alternatives, rule)));
        next += 1;
    }
}

impl<'a> Lowering<'a> {
    fn check(&mut self, rule: &'a Rule) {
        self.facts_of(&rule.name.text, 0);
        for node in rule.nodes() {
            let Kind::Name(name) = &node.kind else { continue };
            if !self.rules.contains_key(&**name) {
                let fix = suggestion(name, self.rules.keys().copied());
                self.found.push(Diagnostic::error(
                    node.span,
                    format!("`{name}` is no lexer rule; {fix}"),
                ));
            }
        }
    }

    fn facts_of(&mut self, name: &'a str, depth: usize) -> Facts {
        let Some(&rule) = self.rules.get(name) else { return Facts::default() };
        match self.facts.get(name) {
            Some(&Some(facts)) => facts,
            None if depth < MAX_DEPTH => {
                self.facts.insert(name, None);
                let facts = self.facts_of_any(&rule.alternatives, depth);
                self.facts.insert(name, Some(facts));
                facts
            }
            _ => {
                self.recursive.insert(name);
                Facts { can_be_empty: false, needs_regex: true }
            }
        }
    }

    fn facts_of_any(&mut self, alternatives: &'a [Alternative], depth: usize) -> Facts {
        let mut facts = Facts::default();
        for alternative in alternatives {
            let all = Vec::from_iter(
                alternative.nodes.iter().map(|node| self.facts_of_node(node, depth + 1)),
            );
            facts.can_be_empty |= all.iter().all(|it| it.can_be_empty);
            facts.needs_regex |= all.iter().any(|it| it.needs_regex);
        }
        facts
    }

    fn facts_of_node(&mut self, node: &'a Node, depth: usize) -> Facts {
        match &node.kind {
            Kind::Name(name) => self.facts_of(name, depth),
            Kind::End => Facts { can_be_empty: true, needs_regex: true },
            Kind::Group(alternatives) => self.facts_of_any(alternatives, depth),
            Kind::Repeat(item, sign, is_greedy) => {
                let Facts { can_be_empty, needs_regex } = self.facts_of_node(item, depth + 1);
                Facts {
                    can_be_empty: can_be_empty || *sign != '+',
                    needs_regex: needs_regex || !is_greedy,
                }
            }
            _ => Facts::default(),
        }
    }

    /// Within another, a token stands for all that it derives, whichever token would win there.
    fn part_name(&self, rule: &Rule) -> String {
        let mut name = rule.name.text.clone();
        while !rule.is_fragment && self.rules.contains_key(&*name) {
            name += "_TEXT";
        }
        name
    }

    fn body(&mut self, rule: &'a Rule) -> Expr {
        let span = extent(&rule.alternatives, rule);
        if let Some(keyword) = keywords::spelled(rule, &self.rules) {
            return Expr { kind: text(&keyword, true), span };
        }
        Expr { kind: self.group(&rule.alternatives, rule), span }.unwrapped().clone()
    }

    fn group(&mut self, alternatives: &'a [Alternative], rule: &Rule) -> ExprKind {
        ExprKind::Group(self.alternatives(alternatives, rule))
    }

    fn alternatives(&mut self, all: &'a [Alternative], rule: &Rule) -> Vec<Vec<Expr>> {
        let Some((class, others)) = regexes::joint_class(all, rule.is_caseless == Some(true))
        else {
            return all.iter().map(|it| self.joined(&[], &it.nodes, rule)).collect();
        };
        let class = vec![Expr { kind: regex(class, None), span: extent(all, rule) }];
        [class]
            .into_iter()
            .chain(others.iter().map(|it| self.joined(&[], &it.nodes, rule)))
            .collect()
    }

    fn joined(&mut self, first: &[&'a Node], rest: &'a [Node], rule: &Rule) -> Vec<Expr> {
        self.sequence(&Vec::from_iter(first.iter().copied().chain(rest)), rule)
    }

    /// As little as possible becomes a regex, since elsewhere the longest choice must win.
    fn sequence(&mut self, nodes: &[&'a Node], rule: &Rule) -> Vec<Expr> {
        let [first @ .., last] = nodes else { return Vec::new() };
        let facts = self.facts_of_node(last, 0);
        let is_choice = match &last.kind {
            Kind::Name(name) => !self.recursive.contains(&**name),
            kind => matches!(kind, Kind::Group(_)),
        };
        let starts_plainly = first.iter().all(|node| !self.facts_of_node(node, 0).needs_regex);
        if starts_plainly && (!facts.needs_regex || is_choice && !facts.can_be_empty) {
            return nodes.iter().map(|node| self.expr(node, rule)).collect();
        }
        let span = Span { start: nodes[0].span.start, end: last.span.end };
        let group = |all| vec![Expr { kind: ExprKind::Group(all), span }];
        if starts_plainly && let Kind::Group(all) = &last.kind {
            return group(all.iter().map(|it| self.joined(first, &it.nodes, rule)).collect());
        }
        if nodes.iter().all(|node| self.facts_of_node(node, 0).can_be_empty) {
            // A regex may not be empty, so `x* EOF` becomes `x x* EOF`.
            if let [repeat @ Node { kind: Kind::Repeat(item, sign, true), .. }, end] = nodes
                && matches!(end.kind, Kind::End)
                && !self.facts_of_node(item, 0).can_be_empty
            {
                let more = (*sign == '*').then_some(*repeat);
                let nodes = [Some(&**item), more, Some(*end)];
                return self.sequence(&Vec::from_iter(nodes.into_iter().flatten()), rule);
            }
            // ANTLR starts no token at the end of the input, so `EOF` alone never matches there either.
            if !matches!(nodes, [Node { kind: Kind::End, .. }]) {
                let message = "this can be empty and is not greedy, or ends in `EOF`, so it is left out; make it take a character";
                self.found.push(Diagnostic::warning(span, message));
            }
            return vec![Expr { kind: nothing(), span }];
        }
        if let Some(alternatives) = nested_comment(nodes, rule) {
            return group(alternatives.map(|kind| vec![Expr { kind, span }]).into());
        }
        let written = regexes::regex(nodes, rule.is_caseless == Some(true), &self.rules);
        if let Ok((_, Some(depth))) = written {
            let message = format!(
                "a token within itself is read only {depth} deep; for more, use `nested` in a .bnf file"
            );
            self.found.push(Diagnostic::warning(span, message));
        }
        vec![Expr { kind: self.regex(written.map(|it| it.0)), span }]
    }

    fn regex(&mut self, source: Result<String, Diagnostic>) -> ExprKind {
        source
            .map_err(|error| self.found.push(error))
            .map_or(nothing(), |source| regex(source, None))
    }

    fn expr(&mut self, node: &'a Node, rule: &Rule) -> Expr {
        let is_caseless = rule.is_caseless == Some(true);
        let kind = match &node.kind {
            Kind::Name(name) if let Some(&part) = self.rules.get(&**name) => {
                self.parts.extend(self.is_part.insert(name).then_some(part));
                ExprKind::Name(self.part_name(part), Vec::new())
            }
            Kind::Name(_) | Kind::End => nothing(),
            Kind::Literal(content) => text(content, is_caseless),
            Kind::Set(_) | Kind::Any | Kind::Not(_) => {
                self.regex(regexes::class(node, is_caseless))
            }
            Kind::Group(alternatives) => self.group(alternatives, rule),
            Kind::Repeat(item, '?', _) => ExprKind::Optional(Box::new(self.expr(item, rule))),
            Kind::Repeat(item, sign, _) => repeated(self.expr(item, rule), *sign == '*'),
        };
        Expr { kind, span: node.span }
    }
}

/// `'/*' (SELF | .)*? '*/'` ends where it is balanced, or else at its first `*/`.
fn nested_comment(nodes: &[&Node], rule: &Rule) -> Option<[ExprKind; 2]> {
    let kinds = Vec::from_iter(nodes.iter().map(|node| &node.kind));
    let [Kind::Literal(open), Kind::Repeat(item, '*', false), Kind::Literal(close)] = kinds[..]
    else {
        return None;
    };
    let Kind::Group(options) = &item.kind else { return None };
    let options = Vec::from_iter(options.iter().map(|it| &it.nodes[..]));
    let [[Node { kind: Kind::Name(inner), .. }], [Node { kind: Kind::Any, .. }]] = options[..]
    else {
        return None;
    };
    let [start, end] = [open, close].map(|text| text.chars().map(escaped).collect::<String>());
    let balanced = TerminalExpr::Nested(open.clone().into_bytes(), close.clone().into_bytes());
    (*inner == rule.name.text && rule.alternatives.len() == 1 && open != close)
        .then(|| [ExprKind::Terminal(balanced), regex(format!("{start}(?s:.)*?{end}"), None)])
}

/// From the first node of some alternatives of `rule` to the last.
fn extent(alternatives: &[Alternative], rule: &Rule) -> Span {
    let nodes = || alternatives.iter().flat_map(|alternative| &alternative.nodes);
    let ends = nodes().next().zip(nodes().next_back());
    ends.map_or(rule.name.span, |(first, last)| Span {
        start: first.span.start,
        end: last.span.end,
    })
}
