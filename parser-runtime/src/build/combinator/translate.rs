//! Writes a graph of combinators as the grammar that one would write by hand: a chain of `or` is
//! a list of alternatives, a chain of `then` is one alternative, and whatever is labelled, used
//! twice or nested too deeply is a rule.

use super::syntax::{Condition, Fault, Shape, Syntax};
use crate::support::{Map, Set};
use crate::value::Key;
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use alloc::{format, vec};
use spinney_compiled::InputKind;
use spinney_compiler::surface::{
    Alternative, Expr, ExprKind, Item, Level, MAX_NESTING, RuleDef, Span, Surface, TerminalExpr,
    Text, TokenDef,
};

/// A repetition of a sequence nests twice, and embedding needs some of the stack too.
const MAX_DEPTH: usize = MAX_NESTING / 4;

/// How deep different `skip`s may nest. Each is a grammar that is compiled and run natively
/// within the one around it.
const MAX_SKIP_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Translation {
    pub surface: Surface,
    /// For each rule, its label. Labels may repeat, which the rules' names must not.
    pub labels: Vec<Option<String>>,
    /// The terminals, whose spans are places in this list.
    pub spellings: Vec<String>,
    /// The functions of `when`, whose spans are places in this list.
    pub conditions: Vec<Condition>,
    pub widths: Map<Key, (u32, u32)>,
    pub embedded: Set<Key>,
}

#[derive(Default)]
struct Translator {
    out: Translation,
    depth: usize,
    /// The grammar's own `skip`.
    skip: Option<String>,
    /// For a combinator that adds no syntax, the first one below it that does.
    cores: Map<Key, Arc<Syntax>>,
    shared: Set<Key>,
    names: Map<Key, String>,
    taken: Set<String>,
    /// The token for each word, by its name and its regex.
    words: Map<(String, String), String>,
    /// The combinators that are rules, in the rules' order.
    rules: Vec<Arc<Syntax>>,
}

pub(super) fn translate(root: &Arc<Syntax>, depth: usize) -> Result<Translation, Fault> {
    if depth >= MAX_SKIP_DEPTH {
        return Err(Fault::Lasting(format!(
            "different `skip`s nest more than {MAX_SKIP_DEPTH} deep, or two lie within one \
             recursion; use one `skip` there, and `no_skip` where it must not apply"
        )));
    }
    let mut translator = Translator { depth, ..Translator::default() };
    let root = translator.core(root)?;
    translator.find_skip(&root)?;
    translator.find_shared(&root)?;
    translator.name(&root);
    while let Some(next) = translator.rules.get(translator.out.labels.len()).cloned() {
        translator.define(&next)?;
    }
    Ok(translator.out)
}

fn unique(name: &str, taken: &mut Set<String>) -> String {
    let mut name = name.to_owned();
    while !taken.insert(name.clone()) {
        name = format!("{name}#{}", taken.len());
    }
    name
}

fn unplaced(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

impl Translator {
    fn core(&mut self, syntax: &Arc<Syntax>) -> Result<Arc<Syntax>, Fault> {
        let (mut passed, mut at) = (Set::default(), Arc::clone(syntax));
        let core = loop {
            let inner = match (&*at.shape, self.cores.get(&at.key())) {
                (_, Some(known)) => break Arc::clone(known),
                (Shape::Same(inner), _) => Arc::clone(inner),
                (Shape::LongestMatch(inner), _) => {
                    self.out.surface.lexicons[0].longest_match = true;
                    Arc::clone(inner)
                }
                (Shape::Again(body), _) => {
                    body.get().and_then(Weak::upgrade).ok_or(Fault::Unfinished)?
                }
                _ => break at,
            };
            if !passed.insert(at.key()) {
                break Syntax::new(Shape::Nothing);
            }
            at = inner;
        };
        self.cores.extend(passed.into_iter().map(|key| (key, Arc::clone(&core))));
        Ok(core)
    }

    /// The grammar's own `skip` is one that lies around all else.
    fn find_skip(&mut self, root: &Arc<Syntax>) -> Result<(), Fault> {
        let (mut passed, mut at) = (Set::default(), Arc::clone(root));
        while let Shape::Label(inner, _) | Shape::Expecting(inner, _) | Shape::When(inner, _) =
            &*at.shape
            && passed.insert(at.key())
        {
            at = self.core(inner)?;
        }
        if let Shape::Skip(_, Some(source)) = &*at.shape {
            let terminal = TerminalExpr::regex(source);
            let body = Expr { span: self.place(&terminal), kind: ExprKind::Terminal(terminal) };
            self.out.surface.lexicons[0].skips.push(TokenDef::skip(body));
            self.skip = Some(source.clone());
        }
        Ok(())
    }

    fn is_embedded(&self, syntax: &Syntax) -> bool {
        let own = self.skip.as_ref();
        matches!(&*syntax.shape, Shape::Skip(_, Some(source)) if Some(source) != own)
    }

    fn find_shared(&mut self, root: &Arc<Syntax>) -> Result<(), Fault> {
        let (mut seen, mut pending) = (Set::default(), vec![Arc::clone(root)]);
        while let Some(syntax) = pending.pop() {
            let parts = match &*syntax.shape {
                _ if self.is_embedded(&syntax) => continue,
                Shape::Then(left, right) | Shape::Or(left, right) | Shape::Except(left, right) => {
                    [Some(left), Some(right)]
                }
                Shape::Repeat { item, separator, .. } => [Some(item), separator.as_ref()],
                Shape::Label(inner, _)
                | Shape::Skip(inner, _)
                | Shape::Guard(inner, _)
                | Shape::When(inner, _)
                | Shape::Expecting(inner, _) => [Some(inner), None],
                _ => continue,
            };
            if !seen.insert(syntax.key()) {
                self.shared.insert(syntax.key());
                continue;
            }
            for part in parts.into_iter().flatten() {
                pending.push(self.core(part)?);
            }
        }
        Ok(())
    }

    /// The name of the rule for `syntax`, which is defined later.
    fn name(&mut self, syntax: &Arc<Syntax>) -> String {
        let name = self.names.entry(syntax.key()).or_insert_with(|| {
            self.rules.push(Arc::clone(syntax));
            match &*syntax.shape {
                Shape::Label(_, label) => unique(label, &mut self.taken),
                _ => unique("parser", &mut self.taken),
            }
        });
        name.clone()
    }

    fn define(&mut self, syntax: &Arc<Syntax>) -> Result<(), Fault> {
        let (mut rule, mut label) = (RuleDef::default(), None);
        let inner = match &*syntax.shape {
            Shape::Label(inner, name) => {
                label = Some(name.clone());
                Some(inner)
            }
            Shape::Skip(inner, source) => {
                rule.skipping = Some(source.is_some());
                Some(inner)
            }
            Shape::Expecting(inner, what) => {
                rule.label = Some(what.clone());
                Some(inner)
            }
            Shape::When(inner, condition) => {
                let start = self.out.conditions.len();
                self.out.conditions.push(Arc::clone(condition));
                rule.when = Some(Span { start, end: start + 1 });
                Some(inner)
            }
            _ => None,
        };
        let body = self.core(inner.unwrap_or(syntax))?;
        let alternatives = if inner.is_some() && self.shared.contains(&body.key()) {
            vec![vec![self.expr(&body, 0)?]]
        } else {
            self.alternatives(&body, 0)?
        };
        let alternatives = alternatives.into_iter().map(|items| Alternative {
            items: items.into_iter().map(|expr| Item { binding: None, expr }).collect(),
            ..Alternative::default()
        });
        let rule = RuleDef {
            name: Text { text: self.name(syntax), span: Span::default() },
            public: self.out.labels.is_empty(),
            unlabelled: label.is_none(),
            levels: vec![Level { associativity: None, alternatives: alternatives.collect() }],
            ..rule
        };
        self.out.surface.rules.push(rule);
        self.out.labels.push(label);
        Ok(())
    }

    /// Writes `head` out, even if it is shared.
    fn alternatives(&mut self, head: &Arc<Syntax>, depth: usize) -> Result<Vec<Vec<Expr>>, Fault> {
        enum Task {
            Enter(Arc<Syntax>),
            /// Both sides of this `or` are written.
            Leave(Key),
        }
        let (mut alternatives, mut widths) = (Vec::new(), Vec::new());
        let (mut tasks, mut is_head) = (vec![Task::Enter(Arc::clone(head))], true);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(syntax) => {
                    let is_own =
                        core::mem::take(&mut is_head) || !self.shared.contains(&syntax.key());
                    if let (Shape::Or(left, right), true) = (&*syntax.shape, is_own) {
                        let sides = [self.core(right)?, self.core(left)?];
                        tasks.push(Task::Leave(syntax.key()));
                        tasks.extend(sides.map(Task::Enter));
                        continue;
                    }
                    alternatives.push(if is_own {
                        self.sequence(&syntax, depth)?
                    } else {
                        vec![self.expr(&syntax, depth)?]
                    });
                    widths.push(1);
                }
                Task::Leave(key) => {
                    let right = widths.pop().unwrap_or_default();
                    let left = widths.pop().unwrap_or_default();
                    self.out.widths.insert(key, (left, right));
                    widths.push(left + right);
                }
            }
        }
        Ok(alternatives)
    }

    /// Writes `head`, which is no `or`, out, even if it is shared.
    fn sequence(&mut self, head: &Arc<Syntax>, depth: usize) -> Result<Vec<Expr>, Fault> {
        let mut pending = match &*head.shape {
            Shape::Then(left, right) => vec![self.core(right)?, self.core(left)?],
            Shape::Repeat { item, separator, allow_empty } => {
                let item = self.part(item, depth)?;
                let separator = separator.as_ref().map(|it| self.part(it, depth)).transpose()?;
                let allow_empty = *allow_empty;
                return Ok(vec![unplaced(ExprKind::Repeat { item, separator, allow_empty })]);
            }
            Shape::Guard(item, wanted) => {
                return Ok(vec![unplaced(ExprKind::Guard(self.part(item, depth)?, *wanted))]);
            }
            Shape::Except(item, other) => {
                return Ok(vec![unplaced(ExprKind::Except(
                    self.part(item, depth)?,
                    self.part(other, depth)?,
                ))]);
            }
            _ => vec![Arc::clone(head)],
        };
        let mut items = Vec::new();
        while let Some(syntax) = pending.pop() {
            match &*syntax.shape {
                Shape::Then(left, right) if !self.shared.contains(&syntax.key()) => {
                    pending.extend([self.core(right)?, self.core(left)?]);
                }
                _ => items.push(self.expr(&syntax, depth)?),
            }
        }
        Ok(items)
    }

    fn expr(&mut self, syntax: &Arc<Syntax>, depth: usize) -> Result<Expr, Fault> {
        Ok(unplaced(match &*syntax.shape {
            Shape::Empty => ExprKind::Empty,
            Shape::Nothing => ExprKind::Group(Vec::new()),
            Shape::Terminal(terminal) => {
                return Ok(Expr {
                    kind: ExprKind::Terminal(terminal.clone()),
                    span: self.place(terminal),
                });
            }
            Shape::Foreign(plan, _) if plan.grammar.input != InputKind::Text => {
                return Err(Fault::Lasting(
                    "a grammar over words cannot be a part of another parser; run it by itself"
                        .to_owned(),
                ));
            }
            Shape::Foreign(plan, _) if plan.grammar.layout.is_some() => {
                return Err(Fault::Lasting(
                    "a grammar with `layout` cannot be a part of another parser; run it by itself"
                        .to_owned(),
                ));
            }
            Shape::Foreign(plan, entry) => ExprKind::Foreign(Arc::clone(&plan.grammar), *entry),
            Shape::Skip(..) if self.is_embedded(syntax) => {
                let compiled = syntax.compile(self.depth + 1)?;
                if let Some(fault) = &compiled.fault {
                    return Err(Fault::Lasting(fault.clone()));
                }
                self.out.embedded.insert(syntax.key());
                ExprKind::Foreign(Arc::clone(&compiled.plan.grammar), 0)
            }
            Shape::Word(name, source) => ExprKind::Name(self.word(name, source), Vec::new()),
            Shape::Then(..)
            | Shape::Or(..)
            | Shape::Repeat { .. }
            | Shape::Guard(..)
            | Shape::Except(..)
                if depth < MAX_DEPTH && !self.shared.contains(&syntax.key()) =>
            {
                ExprKind::Group(self.alternatives(syntax, depth + 1)?)
            }
            _ => ExprKind::Name(self.name(syntax), Vec::new()),
        }))
    }

    fn part(&mut self, part: &Arc<Syntax>, depth: usize) -> Result<Box<Expr>, Fault> {
        let core = self.core(part)?;
        self.expr(&core, depth + 1).map(Box::new)
    }

    /// The name of the token for a word, which is defined at its first use.
    fn word(&mut self, name: &str, source: &str) -> String {
        let key = (name.to_owned(), source.to_owned());
        if let Some(known) = self.words.get(&key) {
            return known.clone();
        }
        let (terminal, text) = (TerminalExpr::regex(source), unique(name, &mut self.taken));
        let span = self.place(&terminal);
        let token = TokenDef::new(
            Text { text: text.clone(), span },
            Expr { kind: ExprKind::Terminal(terminal), span },
        );
        self.out.surface.tokens.push(TokenDef {
            word: true,
            label: Some(name.to_owned()),
            ..token
        });
        self.words.insert(key, text.clone());
        text
    }

    fn place(&mut self, terminal: &TerminalExpr) -> Span {
        let start = self.out.spellings.len();
        self.out.spellings.push(terminal.spelling());
        Span { start, end: start + 1 }
    }
}
