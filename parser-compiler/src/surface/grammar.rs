//! Rules, tokens and their settings.

use super::expression::Expr;
use super::span::{Span, Text};
use spinney_compiled::InputKind;

/// A whole grammar.
#[derive(Clone, Debug)]
pub struct Surface {
    /// What the grammar reads.
    pub input: InputKind,
    /// The grammar's own way to read terminals, and then that of each file that it uses.
    pub lexicons: Vec<Lexicon>,
    /// `layout`
    pub layout: Option<LayoutDef>,
    /// The `token` definitions.
    pub tokens: Vec<TokenDef>,
    /// The rules, in the source's order.
    pub rules: Vec<RuleDef>,
    /// Whether parsing may also start at rules that are not `public`, as in a grammar file.
    pub any_start: bool,
    /// Where `#![deterministic]` stands.
    pub deterministic: Option<Span>,
}

impl Default for Surface {
    fn default() -> Self {
        Self {
            input: InputKind::Text,
            lexicons: vec![Lexicon::default()],
            layout: None,
            tokens: Vec::new(),
            rules: Vec::new(),
            any_start: false,
            deterministic: None,
        }
    }
}

impl Surface {
    /// How many of the lowered grammar's entries are public rules. They come first.
    pub(crate) fn public_entries(&self) -> usize {
        self.rules.iter().filter(|rule| rule.public && rule.params.is_empty()).count()
    }

    /// The tokens, and then the `skip`s.
    pub fn tokens_and_skips(&self) -> Vec<&TokenDef> {
        let mut all = Vec::from_iter(&self.tokens);
        self.lexicons.iter().for_each(|lexicon| all.extend(&lexicon.skips));
        all
    }
}

/// How the terminals of some rules are read.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The `skip`s, each as a token of that name.
    pub skips: Vec<TokenDef>,
    /// `#![longest_match]`
    pub longest_match: bool,
}

/// `layout outside "(" ")";`
#[derive(Clone, Debug, Default)]
pub struct LayoutDef {
    /// Where it stands.
    pub span: Span,
    /// The pairs of brackets within which line ends are skipped.
    pub brackets: Vec<[Text; 2]>,
}

/// `token name = items then function;`
#[derive(Clone, Debug)]
pub struct TokenDef {
    /// The token's name.
    pub name: Text,
    /// What it matches.
    pub body: Expr,
    /// The Rust code after `then`.
    pub then: Option<Span>,
    /// Whether it has `#[word]`.
    pub word: bool,
    /// Its place in a lexer that prefers earlier rules. With ranks, `skip`s take part in
    /// `longest_match`, and the lowest rank wins a tie. Literals in rules come before all ranks.
    pub rank: Option<usize>,
    /// `#[label(…)]`
    pub label: Option<String>,
    /// Its place in [`Surface::lexicons`].
    pub lexicon: usize,
}

impl TokenDef {
    /// A token without attributes.
    pub fn new(name: Text, body: Expr) -> Self {
        Self { name, body, then: None, word: false, rank: None, label: None, lexicon: 0 }
    }

    /// All its expressions, outer ones first.
    pub fn expressions(&self) -> Vec<&Expr> {
        let mut all = Vec::new();
        self.body.add_with_parts(&mut all);
        all
    }

    /// `skip body;`
    pub fn skip(body: Expr) -> Self {
        Self::new(Text { text: "skip".to_owned(), span: body.span }, body)
    }
}

/// `name<params> -> Type ::= levels;`
#[derive(Clone, Debug, Default)]
pub struct RuleDef {
    /// The rule's name.
    pub name: Text,
    /// The names of its parameters.
    pub params: Vec<Text>,
    /// Whether parsing starts here: a rule with a visibility, or a file's start rule.
    pub public: bool,
    /// Whether the rule stays out of trees, as a combinator without a label does.
    pub unlabelled: bool,
    /// The Rust type of its value.
    pub ty: Option<Span>,
    /// `#[skip]` is `Some(true)` and `#[no_skip]` is `Some(false)`; else the caller decides.
    pub skipping: Option<bool>,
    /// Where `#[first]` stands.
    pub first: Option<Span>,
    /// `#[label(…)]`
    pub label: Option<String>,
    /// The Rust code in `#[when(…)]`.
    pub when: Option<Span>,
    /// The Rust code in `#[recover(…)]`.
    pub recover: Option<Span>,
    /// Its place in [`Surface::lexicons`]. Seen from the first, a rule of another has the value of
    /// the text that it covers.
    pub lexicon: usize,
    /// The precedence levels, tightest first. A rule without precedence has one.
    pub levels: Vec<Level>,
}

impl RuleDef {
    /// The alternatives of all levels, in the source's order.
    pub fn alternatives(&self) -> Vec<&Alternative> {
        let mut all = Vec::new();
        self.levels.iter().for_each(|level| all.extend(&level.alternatives));
        all
    }

    /// Whether one of them has an action.
    pub fn has_action(&self) -> bool {
        self.alternatives().iter().any(|alternative| alternative.action.is_some())
    }

    /// Whether it has precedence levels.
    pub fn has_precedence(&self) -> bool {
        self.levels.len() > 1 || self.levels.iter().any(|level| level.associativity.is_some())
    }

    /// All its expressions, outer ones first, in the source's order.
    pub fn expressions(&self) -> Vec<&Expr> {
        let mut all = Vec::new();
        for alternative in self.alternatives() {
            alternative.items.iter().for_each(|item| item.expr.add_with_parts(&mut all));
        }
        all
    }
}

/// Alternatives that bind equally tightly.
#[derive(Clone, Debug, Default)]
pub struct Level {
    /// Without one, the level stays ambiguous within itself.
    pub associativity: Option<Associativity>,
    /// The alternatives.
    pub alternatives: Vec<Alternative>,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `#[left]`
    Left,
    /// `#[right]`
    Right,
    /// `#[nonassoc]`
    None,
}

/// One way to derive a rule.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// The items, in order.
    pub items: Vec<Item>,
    /// `#[weight(…)]`.
    pub weight: Option<f64>,
    /// `=> { … }` or `=>? { … }`.
    pub action: Option<Action>,
    /// From the first item to the last.
    pub span: Span,
}

/// An alternative's Rust code.
#[derive(Clone, Copy, Debug)]
pub struct Action {
    /// The block, braces included.
    pub code: Span,
    /// Whether it gives a `Result`.
    pub fallible: bool,
}

/// An expression, perhaps with a name for its value.
#[derive(Clone, Debug)]
pub struct Item {
    /// `name` or `mut name`, without the colon.
    pub binding: Option<Text>,
    /// What is matched.
    pub expr: Expr,
}
