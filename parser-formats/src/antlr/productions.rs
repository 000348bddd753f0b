//! Parser rules as rules of the surface grammar.

use super::files::gather;
use super::syntax::{Alternative, File, Kind, Node, Rule, is_token_name};
use super::{loops, tokens};
use crate::rules::{alternative, nothing, repeated};
use crate::sources::Folder;
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiler::surface::{
    Associativity, Diagnostic, Expr, ExprKind, Level, Lint, Parsed, RuleDef, Span, TerminalExpr,
};

/// What the parser tells apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Type<'a> {
    Named(&'a str),
    /// A literal of the parser that no lexer rule spells.
    Implicit(&'a str),
}

struct Lowering<'a> {
    file: &'a File,
    /// The lexer rules that are one literal and no more, by that literal.
    aliases: FxHashMap<&'a str, &'a str>,
    /// The lexer rules that give each named type.
    sources: FxHashMap<&'a str, Vec<&'a str>>,
    types: Vec<Type<'a>>,
    /// The rules that others use.
    used: FxHashSet<&'a str>,
    found: Vec<Diagnostic>,
}

pub fn parse(text: &str, folder: &mut Folder) -> Parsed {
    let mut parsed = Parsed::default();
    let mut file = gather(text, folder, &mut parsed.diagnostics);
    file.rules.iter_mut().filter(|rule| is_token_name(&rule.name.text)).for_each(loops::unwind);
    let rules = Vec::from_iter(file.rules.iter().filter(|rule| !is_token_name(&rule.name.text)));
    if file.is_lexer && !parsed.diagnostics.iter().any(Diagnostic::is_error) {
        let message =
            "this is a lexer grammar; load the parser grammar that names it in `tokenVocab`";
        parsed.diagnostics.push(Diagnostic::error(Span::default(), message));
    }
    if parsed.diagnostics.iter().any(Diagnostic::is_error) {
        return parsed;
    }

    let mut lowering = Lowering::new(&file, &rules);
    let is_whole = |rule: &&Rule| {
        lowering.is_root(rule) && rule.nodes().iter().any(|node| matches!(node.kind, Kind::End))
    };
    let start = rules.iter().position(is_whole).unwrap_or(0);
    for (place, rule) in rules.into_iter().enumerate() {
        let (name, levels) = (rule.name.clone(), lowering.levels(rule));
        parsed.surface.rules.push(RuleDef {
            name,
            levels,
            public: place == start,
            ..RuleDef::default()
        });
    }
    tokens::add(&file.rules, &mut parsed);
    parsed.surface.lexicons[0].longest_match = true;
    parsed.diagnostics.append(&mut lowering.found);
    // Any rule may start, and a token that no rule uses still takes text from the others.
    parsed.rust.lints.own.push((Lint::Unused, None));
    parsed
}

impl<'a> Lowering<'a> {
    fn new(file: &'a File, rules: &[&'a Rule]) -> Self {
        let (aliases, sources, types, used, found) = Default::default();
        let mut this = Self { file, aliases, sources, types, used, found };
        this.sources.extend(file.declared.iter().map(|name| (&*name.text, Vec::new())));
        for rule in
            file.rules.iter().filter(|rule| is_token_name(&rule.name.text) && !rule.is_fragment)
        {
            let name = &*rule.name.text;
            let given = rule.retyped.as_ref().map_or(name, |other| &other.text);
            this.sources.entry(name).or_default();
            if !rule.is_skipped {
                this.sources.entry(given).or_default().push(name);
                this.types.push(Type::Named(given));
            }
            if let [Alternative { nodes, .. }] = &rule.alternatives[..]
                && let [Node { kind: Kind::Literal(text), .. }] = &nodes[..]
            {
                this.aliases.entry(text).or_insert(name);
            }
        }
        for node in rules.iter().flat_map(|rule| rule.nodes()) {
            match &node.kind {
                Kind::Name(name) => drop(this.used.insert(name)),
                Kind::Literal(_) => this.types.extend(this.type_of(node)),
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        this.types.retain(|&it| seen.insert(it));
        this
    }

    fn is_root(&self, rule: &Rule) -> bool {
        !self.used.contains(&*rule.name.text)
    }

    fn type_of(&self, node: &'a Node) -> Option<Type<'a>> {
        match &node.kind {
            Kind::Name(name) if is_token_name(name) => Some(Type::Named(name)),
            Kind::Literal(text) => Some(
                self.aliases.get(&**text).map_or(Type::Implicit(text), |name| Type::Named(name)),
            ),
            _ => None,
        }
    }

    /// In a rule that starts with itself, each operator binds tighter than those after it.
    fn levels(&mut self, rule: &'a Rule) -> Vec<Level> {
        let is_own = |node: Option<&Node>| matches!(node, Some(Node { kind: Kind::Name(name), .. }) if *name == rule.name.text);
        let has_operators = rule.alternatives.iter().any(|it| is_own(it.nodes.first()));
        let mut levels = vec![Level::default()];
        for Alternative { nodes, is_right } in &rule.alternatives {
            let (left, right) = (is_own(nodes.first()), is_own(nodes.last()));
            if has_operators && (left || right) {
                levels.retain(|level| !level.alternatives.is_empty());
                let side = if *is_right { Associativity::Right } else { Associativity::Left };
                levels.push(Level {
                    associativity: (left && right).then_some(side),
                    alternatives: Vec::new(),
                });
            }
            // A start rule covers the whole input anyway.
            let nodes = match &nodes[..] {
                [rest @ .., Node { kind: Kind::End, .. }] if self.is_root(rule) => rest,
                all => all,
            };
            let exprs = nodes.iter().map(|node| self.expr(node)).collect();
            let last = levels.len() - 1;
            levels[last].alternatives.push(alternative(exprs, rule.name.span));
        }
        levels
    }

    fn expr(&mut self, node: &'a Node) -> Expr {
        let span = node.span;
        let kind = match &node.kind {
            _ if let Some(token) = self.type_of(node) => return self.any_of(&[token], span),
            Kind::Name(name) => ExprKind::Name(name.clone(), Vec::new()),
            Kind::End => {
                let kind = ExprKind::Terminal(TerminalExpr::Range('\0', char::MAX));
                ExprKind::Guard(Box::new(Expr { kind, span }), false)
            }
            Kind::Any => return self.any_of(&self.types.clone(), span),
            Kind::Not(barred) => return self.all_but(barred, span),
            Kind::Group(all) => ExprKind::Group(
                all.iter()
                    .map(|it| it.nodes.iter().map(|node| self.expr(node)).collect())
                    .collect(),
            ),
            Kind::Repeat(item, '?', _) => ExprKind::Optional(Box::new(self.expr(item))),
            Kind::Repeat(item, sign, _) => repeated(self.expr(item), *sign == '*'),
            Kind::Literal(_) | Kind::Set(_) => nothing(),
        };
        Expr { kind, span }
    }

    fn all_but(&mut self, barred: &'a Node, span: Span) -> Expr {
        let mut types = self.types.clone();
        barred.walk(&mut |node| match (&node.kind, self.type_of(node)) {
            (_, Some(barred)) => types.retain(|&it| it != barred),
            (Kind::End, _) => {}
            (Kind::Group(all), _) if all.iter().all(|it| it.nodes.len() == 1) => {}
            _ => self.found.push(Diagnostic::error(
                node.span,
                "`~` takes single tokens; write them as in `~(A | B)`",
            )),
        });
        self.any_of(&types, span)
    }

    fn any_of(&mut self, types: &[Type], span: Span) -> Expr {
        let mut kinds = Vec::new();
        for &token in types {
            match token {
                Type::Implicit(text) => kinds.push(tokens::text(text, self.file.is_caseless)),
                Type::Named(name) if let Some(rules) = self.sources.get(name) => {
                    kinds.extend(
                        rules.iter().map(|&rule| ExprKind::Name(rule.to_owned(), Vec::new())),
                    );
                }
                Type::Named(name) => {
                    let message = format!(
                        "no lexer rule gives `{name}`, so it derives nothing; add one, or name its file in `tokenVocab`"
                    );
                    self.found.push(Diagnostic::lint(Lint::DerivesNothing, span, message));
                }
            }
        }
        let kind =
            ExprKind::Group(kinds.into_iter().map(|kind| vec![Expr { kind, span }]).collect());
        Expr { kind, span }.unwrapped().clone()
    }
}
