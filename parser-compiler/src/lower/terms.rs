//! Expressions with names resolved and parameters filled in. Equal terms share one id, so that
//! `x*` in two alternatives is one nonterminal and causes no LR conflict.

use super::lowered::{Instance, Type};
use crate::surface::{self, Expr, ExprKind, Span, Surface, TerminalExpr, Text};
use rustc_hash::FxHashMap;
use spinney_compiled::CompiledGrammar;
use std::sync::Arc;

pub(super) type TermId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Empty,
    /// A name that is not defined, or a call that exceeds a limit.
    Missing(String),
    Terminal(TerminalExpr),
    Token(usize),
    Rule(usize, Vec<TermId>),
    Optional(TermId),
    Repeat {
        item: TermId,
        separator: Option<TermId>,
        allow_empty: bool,
    },
    Counted {
        item: TermId,
        min: u32,
        max: Option<u32>,
    },
    /// Each alternative's items, and the places of those that make its value.
    Group(Vec<(Vec<TermId>, Vec<usize>)>),
    Covered(TermId),
    /// With whether its item is wanted.
    Guard(TermId, bool),
    Except(TermId, TermId),
    /// A rule with precedence, and how many of its levels are allowed.
    Tight(TermId, usize),
    Foreign {
        grammar: usize,
        entry: usize,
    },
}

pub(super) struct Facts {
    pub term: Term,
    pub span: Span,
    pub ty: Type,
    pub name: String,
    /// For a rule, its place among the instances.
    pub instance: Option<usize>,
    size: usize,
    /// How deep lowering it recurses. A rule is lowered later, so its arguments do not count.
    depth: usize,
}

/// The most terms that a rule's arguments may hold together, written out in full.
pub(super) const MAX_ARGUMENT_SIZE: usize = 64;

/// How deep an argument's groups and repetitions may nest; it adds to the depth of the rule's body.
pub(super) const MAX_ARGUMENT_DEPTH: usize = 10;

const MAX_NAME_CHARS: usize = 60;

pub(super) struct Terms<'a> {
    surface: &'a Surface,
    names: FxHashMap<&'a str, Term>,
    ids: FxHashMap<Term, TermId>,
    element_keys: FxHashMap<&'a str, TermId>,
    /// Where each term was first passed as an argument.
    argument_spans: FxHashMap<TermId, Span>,
    pub facts: Vec<Facts>,
    pub instances: Vec<Instance>,
    pub foreign: Vec<Arc<CompiledGrammar>>,
    /// The calls whose arguments are too large.
    pub oversized: Vec<Text>,
}

/// The parameters in reach and their arguments.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope<'s> {
    pub params: &'s [Text],
    pub args: &'s [TermId],
    /// The precedence level of the alternative, from 0.
    pub level: usize,
}

impl<'a> Terms<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        let rules = surface.rules.iter().enumerate();
        let rules = rules.map(|(i, rule)| (&*rule.name.text, Term::Rule(i, Vec::new())));
        let tokens = surface.tokens.iter().enumerate();
        let tokens = tokens.map(|(i, token)| (&*token.name.text, Term::Token(i)));
        Self {
            surface,
            // Reversed, so that the first of two definitions wins.
            names: tokens.chain(rules).rev().collect(),
            ids: FxHashMap::default(),
            element_keys: FxHashMap::default(),
            argument_spans: FxHashMap::default(),
            facts: Vec::new(),
            instances: Vec::new(),
            foreign: Vec::new(),
            oversized: Vec::new(),
        }
    }

    pub fn resolve(&mut self, expr: &'a Expr, scope: Scope) -> TermId {
        let term = match &expr.kind {
            ExprKind::Empty | ExprKind::Span => Term::Empty,
            ExprKind::Terminal(terminal @ TerminalExpr::Element { key, .. }) => {
                let id = self.intern(Term::Terminal(terminal.clone()), expr.span);
                return *self.element_keys.entry(key).or_insert(id);
            }
            ExprKind::Terminal(terminal) => Term::Terminal(terminal.clone()),
            ExprKind::Name(name, args) => match scope.params.iter().position(|p| p.text == *name) {
                Some(place) => return scope.args[place],
                None => self.call(name, args, expr.span, scope),
            },
            ExprKind::Optional(item) => Term::Optional(self.resolve(item, scope)),
            ExprKind::Repeat { item, separator, allow_empty } => Term::Repeat {
                item: self.resolve(item, scope),
                separator: separator.as_ref().map(|separator| self.resolve(separator, scope)),
                allow_empty: *allow_empty,
            },
            ExprKind::Counted { item, min, max } => {
                Term::Counted { item: self.resolve(item, scope), min: *min, max: *max }
            }
            ExprKind::Group(alternatives) => match alternatives.as_slice() {
                [only] if only.len() == 1 => return self.resolve(&only[0], scope),
                _ => Term::Group(
                    (alternatives.iter())
                        .map(|items| {
                            (
                                self.resolve_all(items, scope),
                                surface::default_items(&Vec::from_iter(items)),
                            )
                        })
                        .collect(),
                ),
            },
            ExprKind::Covered(item) => Term::Covered(self.resolve(item, scope)),
            // These two have the place of what must be regular, at which errors point.
            ExprKind::Guard(item, wanted) => {
                let term = Term::Guard(self.resolve(item, scope), *wanted);
                return self.intern(term, self.place_of(item, scope));
            }
            ExprKind::Except(item, other) => {
                let term = Term::Except(self.resolve(item, scope), self.resolve(other, scope));
                return self.intern(term, self.place_of(other, scope));
            }
            ExprKind::Tight(item) => Term::Tight(self.resolve(item, scope), scope.level),
            ExprKind::Foreign(grammar, entry) => {
                let known = self.foreign.iter().position(|known| Arc::ptr_eq(known, grammar));
                let grammar = known.unwrap_or_else(|| {
                    self.foreign.push(Arc::clone(grammar));
                    self.foreign.len() - 1
                });
                Term::Foreign { grammar, entry: *entry }
            }
        };
        self.intern(term, expr.span)
    }

    /// The place of `expr`, or if it is a parameter that of its argument.
    fn place_of(&self, expr: &Expr, scope: Scope) -> Span {
        let ExprKind::Name(name, _) = &expr.unwrapped().kind else { return expr.span };
        let parameter = scope.params.iter().position(|parameter| parameter.text == *name);
        parameter
            .and_then(|place| self.argument_spans.get(&scope.args[place]))
            .copied()
            .unwrap_or(expr.span)
    }

    fn resolve_all(&mut self, exprs: &'a [Expr], scope: Scope) -> Vec<TermId> {
        exprs.iter().map(|expr| self.resolve(expr, scope)).collect()
    }

    fn call(&mut self, name: &str, args: &'a [Expr], span: Span, scope: Scope) -> Term {
        match self.names.get(name) {
            Some(&Term::Token(token)) => Term::Token(token),
            Some(&Term::Rule(rule, _)) if self.surface.rules[rule].params.len() == args.len() => {
                let (written, args) = (args, self.resolve_all(args, scope));
                for (&arg, expr) in args.iter().zip(written) {
                    self.argument_spans.entry(arg).or_insert(expr.span);
                }
                let size: usize = args.iter().map(|&arg| self.facts[arg].size).sum();
                let is_shallow =
                    args.iter().all(|&arg| self.facts[arg].depth <= MAX_ARGUMENT_DEPTH);
                if size <= MAX_ARGUMENT_SIZE && is_shallow {
                    return Term::Rule(rule, args);
                }
                self.oversized.push(Text { text: name.to_owned(), span });
                Term::Missing(name.to_owned())
            }
            _ => Term::Missing(name.to_owned()),
        }
    }

    pub fn intern(&mut self, term: Term, span: Span) -> TermId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let mut instance = None;
        if let Term::Rule(definition, args) = &term {
            instance = Some(self.instances.len());
            let arguments = args.iter().map(|&arg| self.facts[arg].ty.clone()).collect();
            self.instances.push(Instance { definition: *definition, arguments });
        }
        let size = 1 + parts(&term).iter().map(|&part| self.facts[part].size).sum::<usize>();
        let inner = parts(&term).into_iter().filter(|_| instance.is_none());
        let depth = inner.map(|part| 1 + self.facts[part].depth).max().unwrap_or(0);
        let (ty, name) = (self.type_of(&term, instance), self.name_of(&term));
        self.ids.insert(term.clone(), self.facts.len());
        self.facts.push(Facts { term, span, ty, name, instance, size, depth });
        self.facts.len() - 1
    }

    fn type_of(&self, term: &Term, instance: Option<usize>) -> Type {
        let of = |id: TermId| self.facts[id].ty.clone();
        match term {
            Term::Empty
            | Term::Guard(..)
            | Term::Counted { .. }
            | Term::Terminal(TerminalExpr::Layout(_)) => Type::UNIT,
            Term::Except(item, _) | Term::Tight(item, _) => of(*item),
            Term::Missing(_) | Term::Foreign { .. } => Type::Unknown,
            Term::Terminal(TerminalExpr::Range(..)) => Type::Char,
            Term::Terminal(TerminalExpr::Element { .. }) => Type::Element,
            Term::Terminal(_) | Term::Token(_) | Term::Covered(_) => Type::Slice,
            Term::Rule(rule, _) if self.surface.rules[*rule].lexicon != 0 => Type::Slice,
            Term::Rule(rule, _) => {
                self.surface.rules[*rule].ty.and(instance).map_or(Type::UNIT, Type::Declared)
            }
            Term::Optional(item) => Type::Option(Box::new(of(*item))),
            Term::Repeat { item, .. } => Type::Vec(Box::new(of(*item))),
            Term::Group(alternatives) => match alternatives.first() {
                Some((items, picks)) if picks.len() == 1 => of(items[picks[0]]),
                Some((items, picks)) => Type::Tuple(picks.iter().map(|&i| of(items[i])).collect()),
                None => Type::UNIT,
            },
        }
    }

    fn name_of(&self, term: &Term) -> String {
        let of = |id: &TermId| self.facts[*id].name.as_str();
        let name = match term {
            Term::Empty => return "\"\"".to_owned(),
            Term::Missing(name) => return name.clone(),
            Term::Terminal(terminal) => return terminal.spelling(),
            Term::Token(token) => return self.surface.tokens[*token].name.text.clone(),
            // Trees show a rule by its name alone, whatever its arguments.
            Term::Rule(rule, _) => return self.surface.rules[*rule].name.text.clone(),
            Term::Foreign { grammar, entry } => {
                return self.foreign[*grammar].entries[*entry].name.clone();
            }
            Term::Optional(item) => format!("{}?", of(item)),
            Term::Repeat { item, separator, allow_empty } => {
                let sign = if *allow_empty { '*' } else { '+' };
                match separator {
                    Some(separator) => format!("{} {sign}{sign} {}", of(item), of(separator)),
                    None => format!("{}{sign}", of(item)),
                }
            }
            Term::Counted { item, min, max } => {
                format!("{min}*{}{}", max.map_or(String::new(), |max| max.to_string()), of(item))
            }
            Term::Group(alternatives) => {
                let spell = |items: &[TermId]| items.iter().map(of).collect::<Vec<_>>().join(" ");
                let spelled: Vec<_> = alternatives.iter().map(|(items, _)| spell(items)).collect();
                format!("({})", spelled.join(" | "))
            }
            Term::Covered(item) => format!("${}", of(item)),
            Term::Guard(item, wanted) => format!("{}{}", if *wanted { '&' } else { '!' }, of(item)),
            Term::Except(item, other) => format!("({} - {})", of(item), of(other)),
            Term::Tight(item, _) => of(item).to_owned(),
        };
        match name.char_indices().nth(MAX_NAME_CHARS) {
            Some((cut, _)) => format!("{}…", &name[..cut]),
            None => name,
        }
    }
}

fn parts(term: &Term) -> Vec<TermId> {
    match term {
        Term::Rule(_, args) => args.clone(),
        Term::Optional(item)
        | Term::Counted { item, .. }
        | Term::Covered(item)
        | Term::Guard(item, _)
        | Term::Tight(item, _) => vec![*item],
        Term::Except(item, other) => vec![*item, *other],
        Term::Repeat { item, separator, .. } => [*item].into_iter().chain(*separator).collect(),
        Term::Group(alternatives) => {
            alternatives.iter().flat_map(|a| a.0.iter().copied()).collect()
        }
        _ => Vec::new(),
    }
}
