//! One parse, as a tree that can be printed and walked.

use crate::chart::{Spans, Step, StepKind};
use crate::engine::Unfold;
use crate::input::{Offsets, SharedText, Text};
use crate::plan::Plan;
use crate::support::Once;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, InputKind, RuleKind, Symbol};

/// A node of one parse, with all that is below it: a rule with its children, or a terminal.
///
/// It prints as `(s (np "i") (vp (verb "saw") (np "her")))`. Rules made for repetition, groups
/// and precedence never show. Two trees are equal if they print alike. A tree owns a copy of its
/// text, is cheap to clone, and may be of any depth.
///
/// # Example
///
/// ```
/// let grammar = spinney::Grammar::from_cfg("S -> N 'run' [1.0]\nN -> 'dogs' [0.5] | 'cats' [0.5]")?;
/// let tree = grammar.parser().parse("dogs run")?;
/// assert_eq!(tree.to_string(), r#"(S (N "dogs") "run")"#);
/// assert_eq!(tree.log_weight(), 0.5f64.ln());
///
/// let children: Vec<_> = tree.children().collect();
/// assert_eq!((children[0].rule(), children[0].text()), (Some("N"), "dogs"));
/// assert_eq!((children[1].terminal(), children[1].span()), (Some(r#""run""#), 5..8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    whole: Arc<Whole>,
    /// The node's step; none for the root, which is found only once the nodes are.
    place: Option<u32>,
}

struct Whole {
    plan: Arc<Plan>,
    text: SharedText,
    postorder: Once<Vec<Step>>,
    /// What makes it, if the insides of regular rules were left for the first visit.
    unfold: Option<Unfold>,
    nodes: Once<Vec<Node>>,
}

/// What a step's subtree covers, in the caller's units and on the postorder.
#[derive(Clone)]
struct Node {
    span: Range<u32>,
    first_step: u32,
}

/// A piece of a tree's printed form.
#[derive(PartialEq, Hash)]
enum Piece<'a> {
    Open(Option<&'a str>),
    Text(&'a str),
    Bytes(&'a [u8]),
    /// An element or a terminal of `layout`, by its name.
    Element(&'a str),
    Close,
}

impl Whole {
    #[inline]
    fn postorder(&self) -> &[Step] {
        self.postorder.get_or_init(|| {
            self.unfold.as_ref().map(|unfold| unfold(self.text.get().as_str())).unwrap_or_default()
        })
    }

    fn nodes(&self) -> &[Node] {
        self.nodes.get_or_init(|| {
            let grammar = &*self.plan.grammar;
            let offsets = Offsets::new(grammar.input, self.text.get());
            let (mut spans, mut nodes) =
                (Spans::default(), Vec::<Node>::with_capacity(self.postorder().len()));
            for (place, &step) in self.postorder().iter().enumerate() {
                let mut first_step = place as u32;
                let (start, end) = match step.kind() {
                    StepKind::Read(terminal) => spans.read(grammar, terminal, step),
                    StepKind::Apply(production) => {
                        grammar[production]
                            .symbols
                            .iter()
                            .for_each(|_| first_step = nodes[first_step as usize - 1].first_step);
                        spans.apply(grammar[production].symbols.len(), step.end)
                    }
                };
                let span = offsets.span(start, end);
                nodes.push(Node { span: span.start as u32..span.end as u32, first_step });
            }
            nodes
        })
    }

    fn symbol(&self, place: u32) -> Symbol {
        match self.postorder()[place as usize].kind() {
            StepKind::Read(terminal) => Symbol::Terminal(terminal),
            StepKind::Apply(production) => Symbol::Rule(self.plan.grammar[production].rule),
        }
    }

    fn shows(&self, place: u32) -> bool {
        match self.symbol(place) {
            Symbol::Terminal(terminal) => !self.plan.grammar.pattern_of(terminal).is_gap(),
            Symbol::Rule(rule) => self.plan.grammar[rule].kind == RuleKind::Named,
        }
    }

    /// The children that show, the last first.
    fn children_backwards(&self, place: u32) -> impl Iterator<Item = u32> + '_ {
        let nodes = self.nodes();
        let (first, mut next) = (nodes[place as usize].first_step, place);
        core::iter::from_fn(move || {
            let child = (first..next).rev().find(|&step| self.shows(step))?;
            next = nodes[child as usize].first_step;
            Some(child)
        })
    }

    /// The last step, or the one rule inside it if it only wraps that.
    fn root(&self) -> u32 {
        let last = self.postorder().len() as u32 - 1;
        if self.shows(last) {
            return last;
        }
        let mut children = self.children_backwards(last);
        match (children.next(), children.next()) {
            (Some(only), None) if self.symbol(only).rule().is_some() => only,
            _ => last,
        }
    }
}

impl Tree {
    pub(crate) fn new(plan: &Arc<Plan>, text: &SharedText, postorder: Vec<Step>) -> Self {
        let tree = Self::unfolding(plan, text, None);
        tree.whole.postorder.get_or_init(|| postorder);
        tree
    }

    pub(crate) fn unfolding(plan: &Arc<Plan>, text: &SharedText, unfold: Option<Unfold>) -> Self {
        let (plan, text) = (Arc::clone(plan), text.clone());
        Self {
            whole: Arc::new(Whole {
                plan,
                text,
                postorder: Once::new(),
                unfold,
                nodes: Once::new(),
            }),
            place: None,
        }
    }

    fn place(&self) -> u32 {
        self.place.unwrap_or_else(|| self.whole.root())
    }

    fn grammar(&self) -> &CompiledGrammar {
        &self.whole.plan.grammar
    }

    /// The rule's name. A terminal has none, nor has the root of combinators without a label.
    ///
    /// [`Tree`] has an example.
    pub fn rule(&self) -> Option<&str> {
        self.rule_at(self.place())
    }

    fn rule_at(&self, place: u32) -> Option<&str> {
        let rule = self.whole.symbol(place).rule().filter(|_| self.whole.shows(place))?;
        Some(&self.grammar()[rule].name)
    }

    /// For a terminal, its spelling in the grammar, such as `"+"` or `number`.
    ///
    /// [`Tree`] has an example.
    pub fn terminal(&self) -> Option<&str> {
        let symbol = self.whole.symbol(self.place());
        symbol.rule().is_none().then(|| self.grammar().name_of(symbol))
    }

    /// What the node covers, in bytes or elements, without skipped text at its edges.
    ///
    /// [`Tree`] has an example.
    pub fn span(&self) -> Range<usize> {
        match (self.place, &self.whole.unfold) {
            // Such a grammar skips nothing, so this need not be the first visit.
            (None, Some(_)) => 0..self.whole.text.get().as_str().len(),
            _ => self.span_at(self.place()),
        }
    }

    fn span_at(&self, place: u32) -> Range<usize> {
        let span = &self.whole.nodes()[place as usize].span;
        span.start as usize..span.end as usize
    }

    /// The text that the node covers. It is empty if the input was a slice.
    ///
    /// [`Tree`] has an example.
    pub fn text(&self) -> &str {
        self.whole.text.get().as_str().get(self.span()).unwrap_or_default()
    }

    /// The node's children, left to right. The items of a repetition are children themselves.
    ///
    /// [`Tree`] has an example.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Tree> + ExactSizeIterator + use<> {
        let places: Vec<u32> = self.whole.children_backwards(self.place()).collect();
        let whole = Arc::clone(&self.whole);
        places
            .into_iter()
            .rev()
            .map(move |place| Self { whole: Arc::clone(&whole), place: Some(place) })
    }

    /// The natural logarithm of the product of the weights of the tree's alternatives. Unlike
    /// the product itself, it does not underflow on long input.
    ///
    /// [`Tree`] has an example.
    pub fn log_weight(&self) -> f64 {
        let weight = |step: &Step| match step.kind() {
            StepKind::Apply(production) => self.grammar()[production].log_weight,
            StepKind::Read(_) => 0.0,
        };
        self.steps().iter().map(weight).sum()
    }

    /// The node's part of the postorder; for the root, all of it.
    pub(crate) fn steps(&self) -> &[Step] {
        let Some(place) = self.place else { return self.whole.postorder() };
        &self.whole.postorder()
            [self.whole.nodes()[place as usize].first_step as usize..=place as usize]
    }

    /// The grammar and the text that it was parsed from.
    pub(crate) fn origin(&self) -> (&Arc<Plan>, Text<'_>) {
        (&self.whole.plan, self.whole.text.get())
    }

    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let mut pending = vec![Some(self.place())];
        core::iter::from_fn(move || {
            let Some(place) = pending.pop()? else { return Some(Piece::Close) };
            Some(match self.whole.symbol(place) {
                Symbol::Rule(_) => {
                    pending.push(None);
                    pending.extend(self.whole.children_backwards(place).map(Some));
                    Piece::Open(self.rule_at(place))
                }
                Symbol::Terminal(terminal) => {
                    let (pattern, given) =
                        (self.grammar().pattern_of(terminal), self.origin().1.given);
                    match self.grammar().input {
                        _ if pattern.is_blank() => Piece::Element(&pattern.name),
                        InputKind::Elements => Piece::Element(&pattern.name),
                        // Recovery has inserted it.
                        InputKind::Bytes if self.span_at(place).is_empty() => {
                            Piece::Bytes(&pattern.example)
                        }
                        _ if self.span_at(place).is_empty() => {
                            Piece::Text(str::from_utf8(&pattern.example).unwrap_or_default())
                        }
                        InputKind::Bytes => Piece::Bytes(&given.bytes[self.span_at(place)]),
                        InputKind::Text | InputKind::Words => {
                            Piece::Text(&given.text[self.span_at(place)])
                        }
                    }
                }
            })
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut space = "";
        for piece in self.pieces() {
            match piece {
                Piece::Open(name) => write!(f, "{space}({}", name.unwrap_or_default()),
                Piece::Text(text) => write!(f, "{space}{text:?}"),
                Piece::Bytes(bytes) => write!(f, "{space}b\"{}\"", bytes.escape_ascii()),
                Piece::Element(name) => write!(f, "{space}{name}"),
                Piece::Close => f.write_str(")"),
            }?;
            space = if piece == Piece::Open(None) { "" } else { " " };
        }
        Ok(())
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.pieces().eq(other.pieces())
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pieces().for_each(|piece| piece.hash(state));
    }
}
