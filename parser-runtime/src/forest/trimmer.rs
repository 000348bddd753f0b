//! Where the text of a span lies, without the skipped text at its edges.

use super::graph::Graph;
use super::reader::{Reader, Vertex};
use crate::chart::Span;
use crate::input::{Text, match_end};
use crate::support::Map;
use spinney_compiled::{CompiledGrammar, Matching, Pattern, Symbol};

#[derive(Default)]
pub(crate) struct Trimmer {
    /// From a position after skipped text to the end of the terminal before it.
    ends: Map<u32, u32>,
    /// From a position before a gap to the one after it.
    starts: Map<u32, u32>,
}

impl Trimmer {
    pub fn new(graph: &Graph, text: Text) -> Self {
        let (reader, grammar) = (&graph.reader, &*graph.reader.plan.grammar);
        let (mut trimmer, matching) = (Self::default(), &mut text.matching(grammar));
        if grammar.patterns.iter().any(Pattern::is_blank) {
            for &vertex in graph.order.iter().filter(|&&vertex| reader.is_terminal(vertex)) {
                trimmer.add(grammar, matching, reader.span(vertex, None));
            }
        }
        trimmer
    }

    /// Notes a terminal that is in some parse.
    pub fn add(
        &mut self,
        grammar: &CompiledGrammar,
        matching: &mut Matching,
        Span { symbol, start, end: next }: Span,
    ) {
        let Symbol::Terminal(terminal) = Symbol::from_code(symbol) else { return };
        let end = if grammar.pattern_of(terminal).is_blank() {
            self.starts.insert(start, next);
            start
        } else {
            match_end(grammar, matching, terminal, (start, next))
        };
        // Where readings end differently before one position, the span covers them all.
        self.ends.entry(next).and_modify(|known| *known = end.max(*known)).or_insert(end);
    }

    pub fn bytes(&self) -> usize {
        16 * (self.ends.len() + self.starts.len())
    }

    pub fn of_vertex(&self, reader: &Reader, vertex: Vertex) -> (u32, u32) {
        self.trim(reader.start(vertex), reader.end(vertex))
    }

    /// The text of a symbol's span.
    pub fn of_span(
        &self,
        grammar: &CompiledGrammar,
        text: Text,
        Span { symbol, start, end }: Span,
    ) -> (u32, u32) {
        match Symbol::from_code(symbol) {
            Symbol::Rule(_) => self.trim(start, end),
            Symbol::Terminal(terminal) if grammar.pattern_of(terminal).is_blank() => (start, start),
            Symbol::Terminal(terminal) => {
                (start, match_end(grammar, &mut text.matching(grammar), terminal, (start, end)))
            }
        }
    }

    fn trim(&self, mut start: u32, next: u32) -> (u32, u32) {
        while let Some(&later) = self.starts.get(&start).filter(|&&later| later <= next) {
            start = later;
        }
        let mut end = next;
        // Only a gap can lie between the end of a terminal and the start of more skipped text.
        while let Some(&earlier) =
            self.ends.get(&end).filter(|&&earlier| earlier < end && end > start)
        {
            let was_gap = self.starts.get(&earlier) == Some(&end);
            end = earlier;
            if !was_gap {
                break;
            }
        }
        (start, end.max(start))
    }
}
