//! Where the prefixes that a rule derives end, without the text skipped after them.

use super::parsed::Parsed;
use super::reader::{Reader, Vertex};
use crate::chart::Span;
use crate::input::{Text, match_end};
use crate::support::{Map, Meter, Metered, Set};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::Symbol;

impl Parsed {
    /// For the positions `ends` at which the root's rule may end, the ends of its last terminals.
    pub fn prefix_ends(&self, text: Text, ends: Vec<u32>, meter: &mut Meter) -> Metered<Vec<u32>> {
        let grammar = &self.plan.grammar;
        if !grammar.input.is_scanned() || !grammar.patterns.iter().any(|pattern| pattern.is_gap()) {
            return Ok(ends);
        }
        // A gap ends, for this purpose, where it starts.
        let matching = &mut text.matching(grammar);
        let mut text_end = |span: Span| match Symbol::from_code(span.symbol) {
            Symbol::Terminal(terminal) if !grammar.pattern_of(terminal).is_gap() => {
                (match_end(grammar, matching, terminal, (span.start, span.end)), false)
            }
            _ => (span.start, true),
        };
        // For each position: what the terminals that lead there agree on, if they do.
        let mut before = Map::default();
        for &span in &self.chart.spans {
            meter.charge(40, || 32 * before.len())?;
            let end = Some(text_end(span));
            before
                .entry(span.end)
                .and_modify(|known| *known = end.filter(|_| end == *known))
                .or_insert(end);
        }
        let (mut reader, mut seen, mut found) = (None, Set::default(), Vec::new());
        for end in ends {
            let mut last = vec![(end, true)];
            if before.get(&end) == Some(&None) {
                let reader = match &mut reader {
                    Some(reader) => reader,
                    None => reader.insert(self.reader(text, meter)?),
                };
                last = last_terminals(reader, Span { end, ..self.root }, &mut seen, meter)?
                    .into_iter()
                    .map(&mut text_end)
                    .collect();
            }
            for (mut at, mut after_skip) in last {
                while let Some(&Some(earlier)) = before.get(&at).filter(|_| after_skip) {
                    (at, after_skip) = earlier;
                }
                found.push(if at == self.root.start { end } else { at });
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}

/// The terminals with which the derivations of `root` end.
fn last_terminals(
    reader: &mut Reader,
    root: Span,
    seen: &mut Set<Vertex>,
    meter: &mut Meter,
) -> Metered<Vec<Span>> {
    let (mut pending, mut terminals) = (Vec::from_iter(reader.vertex(root)), Vec::new());
    while let Some(vertex) = pending.pop() {
        if reader.end(vertex) != root.end
            || reader.start(vertex) == root.end
            || !seen.insert(vertex)
        {
            continue;
        }
        if let Some(symbol @ Symbol::Terminal(_)) = reader.symbol(vertex) {
            terminals.push(Span::new(symbol, reader.start(vertex), root.end));
        }
        reader.expand(vertex, meter)?;
        let steps = reader.for_each_edge(vertex, |_, children| pending.extend(children));
        meter.charge(30 + steps, || reader.bytes())?;
    }
    Ok(terminals)
}
