//! The macro's input as the flat list that the notation's parser reads, and the way back from
//! its spans to the user's own tokens.

use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use spinney_compiler::notation::{Token, TokenKind};
use spinney_compiler::surface::Span;

pub(crate) struct Input {
    /// The token at place `i` has the span `i..i + 1`.
    pub tokens: Vec<Token>,
    places: Vec<proc_macro2::Span>,
    /// The tree that starts at each place, and the place after it. A closing bracket has none.
    trees: Vec<Option<(TokenTree, usize)>>,
}

impl Input {
    pub fn new(trees: impl Iterator<Item = TokenTree>) -> Self {
        let mut input = Self { tokens: Vec::new(), places: Vec::new(), trees: Vec::new() };
        // The groups being read, each with its bracket's place and its closing bracket.
        let mut open: Vec<(_, Option<(usize, char, _)>)> =
            vec![(TokenStream::from_iter(trees).into_iter(), None)];
        while let Some((rest, _)) = open.last_mut() {
            let Some(tree) = rest.next() else {
                if let Some((_, Some((start, bracket, place)))) = open.pop() {
                    input.push(TokenKind::Close(bracket), place, None);
                    let end = input.tokens.len();
                    input.trees[start].iter_mut().for_each(|tree| tree.1 = end);
                }
                continue;
            };
            let (kind, place) = match &tree {
                TokenTree::Ident(ident) => (TokenKind::Ident(ident.to_string()), ident.span()),
                TokenTree::Literal(literal) => {
                    (TokenKind::Literal(literal.to_string()), literal.span())
                }
                TokenTree::Punct(punct) => (
                    TokenKind::Punct(punct.as_char(), punct.spacing() == Spacing::Joint),
                    punct.span(),
                ),
                TokenTree::Group(group) => {
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(('(', ')')),
                        Delimiter::Bracket => Some(('[', ']')),
                        Delimiter::Brace => Some(('{', '}')),
                        Delimiter::None => None,
                    };
                    let closing =
                        brackets.map(|(_, close)| (input.tokens.len(), close, group.span_close()));
                    open.push((group.stream().into_iter(), closing));
                    let Some((bracket, _)) = brackets else { continue };
                    (TokenKind::Open(bracket), group.span_open())
                }
            };
            input.push(kind, place, Some(tree));
        }
        input
    }

    fn push(&mut self, kind: TokenKind, place: proc_macro2::Span, tree: Option<TokenTree>) {
        let start = self.tokens.len();
        self.tokens.push(Token { kind, span: Span { start, end: start + 1 } });
        self.places.push(place);
        self.trees.push(tree.map(|tree| (tree, start + 1)));
    }

    /// The user's tokens within `span`, untouched, so that rustc and editors see their code.
    pub fn code(&self, span: Span) -> TokenStream {
        let mut next = span.start;
        std::iter::from_fn(|| {
            let (tree, after) = self.trees.get(next).filter(|_| next < span.end)?.clone()?;
            next = after;
            Some(tree)
        })
        .collect()
    }

    /// Where the first and the last token of `span` stand.
    pub fn ends(&self, span: Span) -> (proc_macro2::Span, proc_macro2::Span) {
        let place = |index: usize| {
            self.places
                .get(index)
                .or(self.places.last())
                .copied()
                .unwrap_or_else(proc_macro2::Span::call_site)
        };
        (place(span.start), place(span.end.saturating_sub(1).max(span.start)))
    }

    /// Where `span` starts.
    pub fn place(&self, span: Span) -> proc_macro2::Span {
        self.ends(span).0
    }
}

/// Rewrites the tokens of a type or a block, at every depth, one list of siblings at a time.
pub(crate) fn rewrite(
    tokens: TokenStream,
    edit: &mut dyn FnMut(Vec<TokenTree>) -> Vec<TokenTree>,
) -> TokenStream {
    let inside = |tree| match tree {
        TokenTree::Group(group) => {
            let mut rewritten =
                proc_macro2::Group::new(group.delimiter(), rewrite(group.stream(), edit));
            rewritten.set_span(group.span());
            rewritten.into()
        }
        other => other,
    };
    let trees = tokens.into_iter().map(inside).collect();
    edit(trees).into_iter().collect()
}

pub(crate) fn is_punct(tree: Option<&TokenTree>, sign: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

/// A lifetime or a label.
pub(crate) fn lifetime(name: &str, place: proc_macro2::Span) -> TokenStream {
    let mut tick = Punct::new('\'', Spacing::Joint);
    tick.set_span(place);
    let ident = name
        .strip_prefix("r#")
        .map_or_else(|| Ident::new(name, place), |raw| Ident::new_raw(raw, place));
    TokenStream::from_iter([TokenTree::from(tick), ident.into()])
}
