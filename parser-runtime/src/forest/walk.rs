//! The ways into a forest's nodes.

use super::graph::Graph;
use super::node::Node;
use super::packed::{Forest, Shared};
use super::reader::Vertex;
use super::view::View;
use crate::error::Error;
use crate::support::{Meter, Metered, sort_by_key};
use alloc::vec::Vec;

impl Forest {
    /// The node that covers the whole input.
    ///
    /// ```
    /// # use spinney_runtime::Grammar;
    /// let grammar = Grammar::from_bnf(r#"e ::= e "+" e | 'a'..='z';"#)?;
    /// let root = grammar.parser().forest("a+b+c")?.root()?;
    /// let left_operands = root.alternatives().map(|children| children[0].text().to_owned());
    /// assert!(left_operands.eq(["a+b", "a"]));
    /// # Ok::<(), Box<dyn core::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    #[inline]
    pub fn root(&self) -> Result<Node, Error> {
        let meter = &mut self.meter();
        let view = self.live(meter)?;
        view.prepare_nodes(meter)?;
        Ok(Node::new(self, view.wrapped_root().unwrap_or(view.graph.root)))
    }

    /// Each node that [is ambiguous](Node::is_ambiguous): the smallest first, then the leftmost,
    /// then the innermost. [`Node::readings`] shows how.
    ///
    /// [`Forest`] has an example.
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    #[inline]
    pub fn ambiguities(&self) -> Result<Vec<Node>, Error> {
        let meter = &mut self.meter();
        let view = self.live(meter)?;
        let vertices = view.graph.ambiguous_nodes(view.prepare_nodes(meter)?, view.trimmer());
        Ok(self.nodes(&vertices, meter)?)
    }

    /// Every span of a named rule that the engine completed, also those in no parse, ordered by
    /// the rule's name, the start and the end.
    ///
    /// Engines differ in the dead ends that they try. With
    /// [`Engine::Reference`](crate::Engine::Reference) this is the memo table of Frost, Hafiz and
    /// Callaghan's 2008 paper.
    ///
    /// [`Forest`] has an example.
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    #[inline]
    pub fn table(&self) -> Result<Vec<Node>, Error> {
        let meter = &mut self.meter();
        let live = self.live(meter)?;
        live.prepare_nodes(meter)?;
        let reader = &live.graph.reader;
        let mut vertices =
            Vec::from_iter((0..reader.len() as Vertex).filter(|&it| reader.is_named(it)));
        if !vertices.iter().all(|&vertex| live.graph.contains(vertex)) {
            self.completed(&vertices, meter)?.prepare_nodes(meter)?;
        }
        meter.charge(200 * vertices.len(), || 48 * vertices.len())?;
        sort_by_key(&mut vertices, |&vertex| {
            let span = Node::new(self, vertex).span();
            (reader.rule(vertex).map(|rule| &rule.name), span.start, span.end)
        });
        Ok(self.nodes(&vertices, meter)?)
    }

    /// The view of all `named` vertices. A symbol's vertex has the same number here as in the live view.
    #[inline]
    fn completed(&self, named: &[Vertex], meter: &mut Meter) -> Metered<&View> {
        let (Shared { text, completed, .. }, parsed) = (&*self.shared, self.shared.parsed(meter)?);
        let view = completed.get_or_make(meter, |meter| {
            let (reader, root) = parsed.rooted_reader(text.get(), meter)?;
            Ok(View::new(Graph::new(reader, root, named, meter)?, text))
        })?;
        meter.hold(view.graph.bytes())?;
        Ok(view)
    }

    #[inline]
    fn nodes(&self, vertices: &[Vertex], meter: &mut Meter) -> Metered<Vec<Node>> {
        meter.spend(100 * vertices.len());
        meter.check(size_of::<Node>() * vertices.len())?;
        Ok(vertices.iter().map(|&vertex| Node::new(self, vertex)).collect())
    }
}
