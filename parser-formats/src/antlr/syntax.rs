//! An ANTLR grammar, without its labels and its code.

use spinney_compiler::surface::{Span, Text};

#[derive(Default)]
pub struct File {
    pub imports: Vec<Text>,
    /// The option `tokenVocab`.
    pub vocabulary: Option<Text>,
    pub is_caseless: bool,
    pub is_lexer: bool,
    /// The names in `tokens { … }`.
    pub declared: Vec<Text>,
    pub rules: Vec<Rule>,
}

#[derive(Default)]
pub struct Rule {
    pub name: Text,
    pub is_fragment: bool,
    pub is_caseless: Option<bool>,
    /// `-> skip`, or a channel that the parser does not see.
    pub is_skipped: bool,
    /// `-> type(NAME)`
    pub retyped: Option<Text>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub nodes: Vec<Node>,
    /// `<assoc = right>`
    pub is_right: bool,
}

#[derive(Clone)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub enum Kind {
    Name(String),
    /// `EOF`
    End,
    Literal(String),
    /// One character of a class, given by the inside of a regex's brackets.
    Set(String),
    /// `.`
    Any,
    Not(Box<Node>),
    Group(Vec<Alternative>),
    /// With the sign `?`, `*` or `+`, and whether it is greedy.
    Repeat(Box<Node>, char, bool),
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Node {
    /// Calls `visit` for this node and for all within it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        visit(self);
        match &self.kind {
            Kind::Not(node) | Kind::Repeat(node, ..) => node.walk(visit),
            Kind::Group(all) => all.iter().flat_map(|it| &it.nodes).for_each(|it| it.walk(visit)),
            _ => {}
        }
    }
}

impl Rule {
    /// Its nodes at every depth.
    pub fn nodes(&self) -> Vec<&Node> {
        let mut all = Vec::new();
        for node in self.alternatives.iter().flat_map(|alternative| &alternative.nodes) {
            node.walk(&mut |node| all.push(node));
        }
        all
    }
}
