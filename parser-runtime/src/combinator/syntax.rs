//! The graph of a parser's combinators without their types, and the grammar made from it.

use super::flat::Flat;
use super::translate::{Translation, translate};
use crate::plan::Plan;
use crate::rule::Untyped;
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_grammar::check;
use spinney_grammar::lower::{Lowered, lower};
use spinney_grammar::notation::RustParts;
use spinney_grammar::surface::{RuleDef, Surface, TerminalExpr};
use std::ops::Range;
use std::sync::{Arc, LazyLock, OnceLock, Weak};

/// One combinator, as far as the grammar is concerned.
pub struct Syntax {
    pub(super) shape: Flat<Shape>,
    compiled: OnceLock<Box<Compiled>>,
}

pub(super) enum Shape {
    Empty,
    Nothing,
    Terminal(TerminalExpr),
    /// An entry of another grammar.
    Foreign(Arc<Plan>, usize),
    /// Another value for the same syntax.
    Same(Arc<Syntax>),
    /// The body of a recursive parser, once it is defined.
    Again(OnceLock<Weak<Syntax>>),
    Then(Arc<Syntax>, Arc<Syntax>),
    Or(Arc<Syntax>, Arc<Syntax>),
    Repeat {
        item: Arc<Syntax>,
        separator: Option<Arc<Syntax>>,
        allow_empty: bool,
    },
    Label(Arc<Syntax>, String),
    /// What is skipped within, if anything.
    Skip(Arc<Syntax>, Option<String>),
}

/// A combinator's identity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(usize);

/// Why combinators make no grammar.
pub(super) enum Fault {
    /// This passes once `recursive` returns.
    Unfinished,
    Lasting(String),
}

/// The grammar of a combinator, and what evaluation needs to find its way back.
pub(super) struct Compiled {
    pub plan: Arc<Plan>,
    /// If there is one, the plan derives nothing.
    pub fault: Option<String>,
    /// For each `or`, how many of a rule's alternatives each side became.
    pub widths: FxHashMap<Key, (u32, u32)>,
    /// The `skip`s that became grammars of their own.
    pub embedded: FxHashSet<Key>,
    /// The productions and the first terminal of each grammar that was copied in, ascending.
    pub foreign: Vec<(Range<u32>, u32)>,
}

impl Syntax {
    pub(super) fn new(shape: Shape) -> Arc<Self> {
        Arc::new(Self { shape: Flat::new(shape), compiled: OnceLock::new() })
    }

    pub(super) fn of(rule: &(impl Untyped + ?Sized)) -> Arc<Self> {
        rule.syntax().cloned().unwrap_or_else(|| {
            let (plan, entry) = rule.entry();
            Self::new(Shape::Foreign(Arc::clone(plan), entry))
        })
    }

    pub(super) fn key(&self) -> Key {
        Key(std::ptr::from_ref(self).addr())
    }

    pub(super) fn compiled(self: &Arc<Self>) -> &Compiled {
        static UNFINISHED: LazyLock<Compiled> = LazyLock::new(|| {
            Compiled::faulty("a recursive parser cannot run before `recursive` has returned".into())
        });
        match self.compile(0) {
            Ok(compiled) => compiled,
            Err(Fault::Unfinished) => &UNFINISHED,
            Err(Fault::Lasting(fault)) => {
                self.compiled.get_or_init(|| Box::new(Compiled::faulty(fault)))
            }
        }
    }

    /// The grammar, which lies within `depth` others that are being compiled.
    pub(super) fn compile(self: &Arc<Self>, depth: usize) -> Result<&Compiled, Fault> {
        if let Some(compiled) = self.compiled.get() {
            return Ok(compiled);
        }
        let compiled = Compiled::new(translate(self, depth)?)?;
        Ok(self.compiled.get_or_init(|| Box::new(compiled)))
    }
}

impl Compiled {
    fn new(translation: Translation) -> Result<Self, Fault> {
        let Translation { surface, labels, spellings, widths, embedded } = translation;
        let (lowered, diagnostics) = check::compile(&surface, &RustParts::default());
        if let Some(error) = diagnostics.into_iter().find(|diagnostic| diagnostic.is_error()) {
            let terminal = spellings.get(error.span.start).filter(|_| error.span.end > 0);
            let subject = terminal.map(|spelling| format!("{spelling}: ")).unwrap_or_default();
            return Err(Fault::Lasting(subject + &error.message));
        }
        let Lowered { mut cfg, origins, foreign, .. } = lowered;
        for (rule, origin) in cfg.rules.iter_mut().zip(origins) {
            if let Some(label) = origin.definition.and_then(|rule| labels[rule].as_ref()) {
                rule.name.clone_from(label);
            }
        }
        let foreign = (foreign.iter())
            .map(|at| {
                (at.productions..at.productions + at.cfg.productions.len() as u32, at.terminals)
            })
            .collect();
        Ok(Self { plan: Arc::new(Plan::new(cfg)), fault: None, widths, embedded, foreign })
    }

    fn faulty(fault: String) -> Self {
        let rules = vec![RuleDef { public: true, ..RuleDef::default() }];
        Self {
            plan: Arc::new(Plan::new(lower(&Surface { rules, ..Surface::default() }).cfg)),
            fault: Some(fault),
            widths: FxHashMap::default(),
            embedded: FxHashSet::default(),
            foreign: Vec::new(),
        }
    }
}
