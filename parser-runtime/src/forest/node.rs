//! One node of a forest.

use super::alternatives;
use super::count::Count;
use super::derivations::Part;
use super::packed::{Forest, unlimited};
use super::reader::Vertex;
use super::scores::Scores;
use super::search::{Depth, Search};
use super::view::View;
use crate::chart::Step;
use crate::error::Error;
use crate::support::{Meter, Metered};
use crate::tree::Tree;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

/// A node of a [`Forest`]: a terminal, or a rule with a span and all its ways to cover that span.
///
/// It is cheap to clone, and keeps its forest alive. Two nodes are equal if they are the same node
/// of the same forest. Precedence and skipping can give a rule several nodes with one span, since
/// they allow it different alternatives in different places.
///
/// # Example
///
/// ```
/// spinney::grammar! { pub sum ::= sum "+" sum | "1"; }
///
/// let root = sum().forest("1+1+1")?.root()?;
/// assert_eq!((root.rule(), root.text(), root.is_ambiguous()), (Some("sum"), "1+1+1", true));
/// assert_eq!(root.alternative_count(), 2);
/// assert_eq!(root.readings().count(), 2);
///
/// let children = root.alternatives().next().unwrap();
/// assert_eq!((children[0].span(), children[1].terminal()), (0..3, Some(r#""+""#)));
/// assert_ne!(children[0].id(), root.id());
/// assert_eq!(children[0].count()?, 1);
/// assert_eq!(children[2].trees().next().unwrap().to_string(), r#"(sum "1")"#);
/// # Ok::<(), spinney::Error>(())
/// ```
#[derive(Clone)]
pub struct Node {
    forest: Forest,
    vertex: Vertex,
}

impl Node {
    /// The view that holds `vertex` must be prepared for nodes.
    #[inline]
    pub(super) fn new(forest: &Forest, vertex: Vertex) -> Self {
        Self { forest: forest.clone(), vertex }
    }

    #[inline]
    fn view(&self) -> &View {
        let shared = &*self.forest.shared;
        let live = shared.live.get().filter(|live| live.graph.contains(self.vertex));
        live.or(shared.completed.get()).expect("a node comes from one of its forest's views")
    }

    /// A number that no other node of this forest has.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn id(&self) -> usize {
        self.vertex as usize
    }

    /// The rule's name. A terminal has none, nor has the root of combinators without a label.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn rule(&self) -> Option<&str> {
        let reader = &self.view().graph.reader;
        reader.rule(self.vertex).filter(|_| reader.is_named(self.vertex)).map(|rule| &*rule.name)
    }

    /// For a terminal, its spelling in the grammar, such as `"+"` or `number`.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn terminal(&self) -> Option<&str> {
        self.view().terminal(self.vertex)
    }

    /// What the node covers, in bytes or elements, without skipped text at its edges.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.view().span(self.vertex)
    }

    /// The text that the node covers. It is empty if the input was a slice.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn text(&self) -> &str {
        self.view().text(self.vertex)
    }

    /// Whether the node's own children can be chosen in several ways. That is so if it has several
    /// [`alternatives`](Self::alternatives), and also if one of its items could repeat on nothing.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn is_ambiguous(&self) -> bool {
        self.view().branches(self.vertex)
    }

    /// The packed alternatives, lazily and in the order of trees. A terminal has none.
    ///
    /// Each is a list of children, as a [`Tree`] would show them: repetitions and groups are
    /// spliced in, and no item repeats on nothing. A cycle shows as a child that is an ancestor.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn alternatives(&self) -> impl Iterator<Item = Vec<Node>> + use<> {
        // Most nodes have one alternative, for which a search is slow.
        let mut search = self.is_ambiguous().then(|| Box::new(self.packed(self.vertex)));
        let (node, mut has_only) = (self.clone(), self.terminal().is_none());
        core::iter::from_fn(move || {
            let shown = |part| match part {
                Part::Child(child) if node.view().shows(child) => Some(child),
                _ => None,
            };
            let children = match &mut search {
                Some(search) => search.next()?.into_iter().filter_map(shown).collect(),
                None if core::mem::take(&mut has_only) => node.view().only_children(node.vertex),
                None => return None,
            };
            Some(children.into_iter().map(|child| Self::new(&node.forest, child)).collect())
        })
    }

    /// The number of [`alternatives`](Self::alternatives), without enumerating them. It is finite.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn alternative_count(&self) -> Count {
        let reader = &self.view().graph.reader;
        Count::of(if self.is_ambiguous() {
            alternatives::count(reader, self.vertex)
        } else {
            u8::from(!reader.is_terminal(self.vertex)).into()
        })
    }

    /// The number of the node's own trees, which is finite unless it reaches a cycle. The first
    /// call counts for all the nodes of the forest.
    ///
    /// [`Node`] has an example.
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    #[inline]
    pub fn count(&self) -> Result<Count, Error> {
        Ok(self.view().counts(&mut self.forest.meter())?.count(self.vertex).exact()?)
    }

    /// The node's trees, lazily, as [`Forest::trees`] gives those of the root.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn trees(&self) -> impl Iterator<Item = Tree> + use<> {
        let node = self.clone();
        let mut search = Search::new(self.top(), Depth::Whole, Scores::default(), usize::MAX);
        core::iter::from_fn(move || {
            let postorder = unlimited(|meter| search.next_postorder(&node.view().graph, meter))?;
            Some(node.forest.tree(postorder))
        })
    }

    /// One tree for each of the [`alternatives`](Self::alternatives), with the first tree below
    /// each child. So a cycle is shown once round.
    ///
    /// [`Node`] has an example.
    #[inline]
    pub fn readings(&self) -> impl Iterator<Item = Tree> + use<> {
        let node = self.clone();
        self.packed(self.vertex)
            .map(move |parts| node.forest.tree(unlimited(|meter| node.reading(parts, meter))))
    }

    #[inline]
    fn reading(&self, mut parts: Vec<Part>, meter: &mut Meter) -> Metered<Vec<Step>> {
        if self.top() != self.vertex {
            let wrapper = self.packed(self.top()).flatten();
            parts = wrapper
                .flat_map(|part| match part {
                    Part::Child(child) if child == self.vertex => core::mem::take(&mut parts),
                    _ => vec![part],
                })
                .collect();
        }
        let (graph, mut postorder) = (&self.view().graph, Vec::new());
        for part in parts {
            match part {
                Part::Step(step) => postorder.push(step),
                Part::Child(child) => {
                    let mut first = Search::new(child, Depth::Whole, Scores::default(), 1);
                    postorder.extend(first.next_postorder(graph, meter)?.into_iter().flatten());
                }
            }
        }
        Ok(postorder)
    }

    #[inline]
    fn packed(&self, vertex: Vertex) -> impl Iterator<Item = Vec<Part>> + use<> {
        let wanted = if self.terminal().is_some() { 0 } else { usize::MAX };
        let (node, mut search) =
            (self.clone(), Search::new(vertex, Depth::OneNode, Scores::default(), wanted));
        core::iter::from_fn(move || unlimited(|meter| search.next_parts(&node.view().graph, meter)))
    }

    /// Where the node's trees start. Those of the root include a rule that only wraps it, since a
    /// parser evaluates only whole trees.
    #[inline]
    fn top(&self) -> Vertex {
        let view = self.view();
        let is_root = view.wrapped_root() == Some(self.vertex);
        if is_root { view.graph.root } else { self.vertex }
    }
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.vertex == other.vertex && Arc::ptr_eq(&self.forest.shared, &other.forest.shared)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.vertex.hash(state);
    }
}

impl fmt::Debug for Node {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.rule().or(self.terminal()).unwrap_or_default(), self.span())
    }
}
