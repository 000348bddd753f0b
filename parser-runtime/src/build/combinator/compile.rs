//! Makes the grammar of a combinator, once.

use super::syntax::{Compiled, Fault, Syntax};
use super::translate::{Translation, translate};
use crate::build::plan::plan_of;
use crate::support::{Map, Set};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use alloc::{format, vec};
use spinney_compiled::Function;
use spinney_compiler::compile_without_lints;
use spinney_compiler::lower::Lowered;
use spinney_compiler::surface::{Parsed, RuleDef, Surface};
use std::sync::LazyLock;

impl Syntax {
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
        let Translation { surface, labels, spellings, conditions, widths, embedded } = translation;
        let spinney_compiler::Compiled { lowered, diagnostics } =
            compile_without_lints(&Parsed { surface, ..Parsed::default() });
        if let Some(error) = diagnostics.into_iter().find(|diagnostic| diagnostic.is_error()) {
            let terminal = spellings.get(error.span.start).filter(|_| error.span.end > 0);
            let subject = terminal.map(|spelling| format!("{spelling}: ")).unwrap_or_default();
            return Err(Fault::Lasting(subject + &error.message));
        }
        let Lowered { mut grammar, origins, foreign, functions, .. } = lowered;
        for (function, source) in grammar.functions.iter_mut().zip(functions) {
            if let (Function::Absent, Some(condition)) =
                (&*function, conditions.get(source.code.start))
            {
                *function = Function::WhenText(Arc::clone(condition));
            }
        }
        for (rule, origin) in grammar.rules.iter_mut().zip(origins) {
            if let Some(label) = origin.definition.and_then(|rule| labels[rule].as_ref()) {
                rule.name.clone_from(label);
            }
        }
        let foreign = (foreign.iter())
            .map(|at| {
                (at.productions..at.productions + at.grammar.productions.len() as u32, at.terminals)
            })
            .collect();
        Ok(Self { plan: plan_of(grammar), fault: None, widths, embedded, foreign })
    }

    fn faulty(fault: String) -> Self {
        let rules = vec![RuleDef { public: true, ..RuleDef::default() }];
        let parsed =
            Parsed { surface: Surface { rules, ..Surface::default() }, ..Parsed::default() };
        Self {
            plan: plan_of(compile_without_lints(&parsed).lowered.grammar),
            fault: Some(fault),
            widths: Map::default(),
            embedded: Set::default(),
            foreign: Vec::new(),
        }
    }
}
