//! A tree of any input, which loses none of it.

use crate::chart::StepKind;
use crate::error::Error;
use crate::input::Offsets;
use crate::support::Once;
use crate::tree::Tree;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use spinney_compiled::{Matching, PatternId, PatternKind};

/// The first tree of an input once it is repaired, with the errors and with all that was skipped or
/// deleted. Its spans are those of the input as it was given.
///
/// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
pub struct SyntaxTree {
    pub(super) root: Tree,
    pub(super) errors: Vec<Error>,
    /// The input's length, and if it was repaired what it became.
    pub(super) len: usize,
    pub(super) repaired: Option<Vec<u8>>,
    /// Each offset at which the smallest node changes, and to which.
    pub(super) smallest: Once<Vec<(usize, Tree)>>,
}

impl fmt::Debug for SyntaxTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SyntaxTree")
            .field("root", &self.root)
            .field("errors", &self.errors)
            .finish()
    }
}

/// A piece of the input, from [`SyntaxTree::leaves`].
///
/// # Example
///
/// ```
/// use spinney::LeafKind;
///
/// spinney::grammar! { skip " "; pub call ::= "f" "(" ")"; }
///
/// let tree = call().syntax_tree("f (")?;
/// let leaves: Vec<_> = tree.leaves().collect();
/// assert_eq!((leaves[0].text(), leaves[0].bytes()), ("f", &b"f"[..]));
/// assert_eq!((leaves[1].kind(), leaves[1].span()), (LeafKind::Skipped, 1..2));
/// assert_eq!((leaves[3].kind(), leaves[3].terminal()), (LeafKind::Inserted, Some(r#"")""#)));
/// # Ok::<(), spinney::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf<'a> {
    kind: LeafKind,
    span: Range<usize>,
    terminal: Option<&'a str>,
    bytes: &'a [u8],
}

/// What a [`Leaf`] is.
///
/// [`Leaf`](crate::Leaf) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeafKind {
    /// A terminal of the input. Those of `layout` are empty.
    Terminal,
    /// One match of a `skip`, such as a comment or a run of white space.
    Skipped,
    /// What recovery has deleted.
    Deleted,
    /// A terminal that recovery has inserted. It is empty.
    Inserted,
}

impl<'a> Leaf<'a> {
    /// What it is.
    ///
    /// [`Leaf`] has an example.
    #[inline]
    pub fn kind(&self) -> LeafKind {
        self.kind
    }

    /// Where it stands, in bytes or elements.
    ///
    /// [`Leaf`] has an example.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// For a terminal, its spelling in the grammar.
    ///
    /// [`Leaf`] has an example.
    #[inline]
    pub fn terminal(&self) -> Option<&'a str> {
        self.terminal
    }

    /// Its text. It is empty for elements, and for bytes that are no text.
    ///
    /// [`Leaf`] has an example.
    #[inline]
    pub fn text(&self) -> &'a str {
        str::from_utf8(self.bytes).unwrap_or_default()
    }

    /// The same as bytes.
    ///
    /// [`Leaf`] has an example.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }
}

impl SyntaxTree {
    /// The syntax errors, in the input's order.
    ///
    /// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
    #[inline]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The whole tree. An inserted terminal has an empty span, and prints as the text that it got.
    ///
    /// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
    #[inline]
    pub fn root(&self) -> Tree {
        self.root.clone()
    }

    /// The text with all repairs made, which parses. It is empty for elements, and for bytes that
    /// are no text.
    ///
    /// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
    #[inline]
    pub fn repaired(&self) -> &str {
        str::from_utf8(self.repaired.as_deref().unwrap_or(self.root.origin().1.given.bytes))
            .unwrap_or_default()
    }

    /// The smallest node that holds `offset`: a terminal, or between terminals a rule. Before the
    /// first terminal and after the last it is the root, and past the input's end there is none.
    ///
    /// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
    #[inline]
    pub fn node_at(&self, offset: usize) -> Option<Tree> {
        let smallest = self.smallest.get_or_init(|| {
            let (mut changes, mut pending) = (Vec::new(), vec![(0, self.root(), true)]);
            while let Some((at, node, is_first_visit)) = pending.pop() {
                let children = is_first_visit.then(|| node.children().rev()).into_iter().flatten();
                for child in children.filter(|child| !child.span().is_empty()) {
                    pending.extend([
                        (child.span().end, node.clone(), false),
                        (child.span().start, child, true),
                    ]);
                }
                changes.push((at, node));
            }
            changes
        });
        let place = smallest.partition_point(|change| change.0 <= offset);
        (offset <= self.len).then(|| smallest[place - 1].1.clone())
    }

    /// The terminals, and what is skipped or deleted between them. Their texts join to the input.
    ///
    /// [`Parser::syntax_tree`](crate::Parser::syntax_tree) has an example.
    #[inline]
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'_>> {
        let (plan, text) = self.root.origin();
        let (grammar, offsets) = (&*plan.grammar, Offsets::new(plan.grammar.input, text));
        let terminals = self.root.steps().iter().filter_map(move |step| {
            let StepKind::Read(terminal) = step.kind() else { return None };
            let pattern = Some(grammar.pattern_of(terminal)).filter(|pattern| !pattern.is_gap())?;
            let is_inserted = step.start == step.end && !pattern.is_blank();
            let span =
                offsets.span(step.start, if pattern.is_blank() { step.start } else { step.end });
            Some((
                if is_inserted { LeafKind::Inserted } else { LeafKind::Terminal },
                span,
                &*pattern.name,
            ))
        });
        let deleted = self.errors.iter().filter_map(Error::repair).map(|repair| repair.deleted());
        let (mut terminals, mut deleted, mut at) = (terminals.peekable(), deleted.peekable(), 0);
        let skips = Vec::from_iter(
            grammar
                .patterns
                .iter()
                .flat_map(|pattern| match &pattern.kind {
                    PatternKind::Gap(parts, _) => &parts[..],
                    _ => &[],
                })
                .copied(),
        );
        let mut matching = Matching::new(grammar, text.given);
        core::iter::from_fn(move || {
            while deleted.next_if(|span| span.is_empty() || span.end <= at).is_some() {}
            let next = terminals.peek().map_or(self.len, |next| next.1.start);
            let (kind, end, terminal) =
                match (terminals.next_if(|next| next.1.start <= at), deleted.peek()) {
                    (Some((kind, span, name)), _) => (kind, span.end.max(at), Some(name)),
                    _ if at >= next => return None,
                    (_, Some(span)) if span.start <= at => {
                        (LeafKind::Deleted, span.end.min(next), None)
                    }
                    (_, span) => {
                        let bound = span.map_or(next, |span| span.start.min(next));
                        (LeafKind::Skipped, end_of_skip(&mut matching, &skips, at..bound), None)
                    }
                };
            let span = core::mem::replace(&mut at, end)..end;
            Some(Leaf {
                kind,
                bytes: text.given.bytes.get(span.clone()).unwrap_or_default(),
                span,
                terminal,
            })
        })
    }
}

/// The end of the match that starts `gap`. What no `skip` matches, such as a line end of `layout`,
/// runs up to the next that one does.
#[inline]
fn end_of_skip(matching: &mut Matching, skips: &[PatternId], gap: Range<usize>) -> usize {
    let text = matching.haystack.text;
    let mut end_from = |at| skips.iter().filter_map(|&skip| matching.find(skip, at)).max();
    let own = end_from(gap.start);
    let mut later =
        (gap.start + 1..gap.end).filter(|&at| text.is_empty() || text.is_char_boundary(at));
    own.or_else(|| later.find(|&at| end_from(at).is_some())).map_or(gap.end, |end| end.min(gap.end))
}
