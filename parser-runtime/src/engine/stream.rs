//! Fair search over memoised lazy streams.
//!
//! Each rule at each position is a stream of ends. Its readers take turns in one queue, an end
//! at a time, so a left-recursive stream cannot starve the others. A reader that has caught up
//! sleeps until its stream grows. The search is over when all sleep, or, if only a verdict is
//! wanted, at the first complete parse.

use super::lexer::Lexer;
use crate::chart::{Chart, Span};
use crate::plan::NodeId;
use crate::support::{EventKind, Meter, Metered, Set, Tracer, bytes};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use spinney_compiled::{RuleId, Symbol};

const NONE: u32 = u32::MAX;
const TURN_STEPS: usize = 48;

/// The stream's ends and its sleeping readers are lists, linked by place.
struct Stream {
    start: u32,
    /// A cell that holds no end and links to the first.
    head: u32,
    last: u32,
    sleeping: u32,
}

/// Carries the ends of one stream over a trie edge of another.
#[derive(Clone, Copy)]
struct Reader {
    source: u32,
    /// The cell that it read last.
    cell: u32,
    stream: u32,
    node: NodeId,
    next_sleeping: u32,
}

enum Turn {
    Expand { stream: u32, node: NodeId, at: u32 },
    Read(u32),
}

struct Search<'a, 'l, 's, T> {
    lexer: &'a mut Lexer<'l, 's>,
    tracer: &'a mut T,
    streams: Vec<Stream>,
    /// An end, and the next cell of its stream.
    cells: Vec<(u32, u32)>,
    readers: Vec<Reader>,
    queue: VecDeque<Turn>,
    /// Streams at nodes and positions; a stream's ends stand here under `NONE`.
    seen: Set<(u32, NodeId, u32)>,
    spans: Vec<Span>,
    ends: Vec<u32>,
}

/// The chart of `rule` from `start`, and the rule's ends. It stops early at the end `goal`.
pub(crate) fn run<T: Tracer>(
    lexer: &mut Lexer,
    rule: RuleId,
    start: u32,
    goal: Option<u32>,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<(Chart, Vec<u32>)> {
    let mut search = Search {
        lexer,
        tracer,
        streams: Vec::new(),
        cells: Vec::new(),
        readers: Vec::new(),
        queue: VecDeque::new(),
        seen: Set::default(),
        spans: Vec::new(),
        ends: Vec::new(),
    };
    if search.lexer.class_at(start).goes_on(rule.0) {
        search.stream(rule, start);
    }
    while let Some(turn) = search.queue.pop_front() {
        match turn {
            Turn::Expand { stream, node, at } => search.expand(stream, node, at),
            Turn::Read(reader) => search.read(reader),
        }
        meter.charge(TURN_STEPS + search.lexer.source.take_work(), || search.bytes())?;
        if goal.is_some() && search.ends.last().copied() == goal {
            break;
        }
    }
    search.spans.append(&mut search.lexer.spans);
    Ok((Chart { spans: search.spans, ..Chart::default() }, search.ends))
}

impl<T: Tracer> Search<'_, '_, '_, T> {
    fn bytes(&self) -> usize {
        let lists =
            bytes(&self.streams) + bytes(&self.cells) + bytes(&self.readers) + bytes(&self.spans);
        lists + 24 * self.seen.len() + size_of::<Turn>() * self.queue.len() + self.lexer.bytes()
    }

    fn stream(&mut self, rule: RuleId, at: u32) -> u32 {
        let site = self.lexer.site(at);
        if let Some(known) = self.lexer.memo(site, rule).checked_sub(1) {
            self.tracer.event(EventKind::Reuse, Symbol::Rule(rule), at, at);
            return known;
        }
        self.tracer.event(EventKind::Call, Symbol::Rule(rule), at, at);
        let (stream, head) = (self.streams.len() as u32, self.cells.len() as u32);
        *self.lexer.memo(site, rule) = stream + 1;
        self.cells.push((NONE, NONE));
        self.streams.push(Stream { start: at, head, last: head, sleeping: NONE });
        if !self.lexer.blocks(rule, at) {
            self.queue.push_back(Turn::Expand { stream, node: rule.0, at });
        }
        stream
    }

    fn expand(&mut self, stream: u32, node: NodeId, at: u32) {
        let trie = &self.lexer.source.plan.trie;
        let node = &trie[node];
        if node.is_final()
            && self.lexer.class_at(at).may_end(node.rule)
            && self.seen.insert((stream, NONE, at))
            && self.lexer.allows(node.rule, self.streams[stream as usize].start, at)
        {
            self.grow(stream, node.rule, at);
        }
        let mut children = node.children.clone();
        while !children.is_empty() {
            for node in self.lexer.class_at(at).take_enterable(&mut children) {
                match trie[node].symbol {
                    symbol @ Symbol::Terminal(terminal) => {
                        if let Some(next) = self.lexer.read(terminal, at) {
                            self.tracer.event(EventKind::Shift, symbol, at, next);
                            self.arrive(stream, node, next);
                        }
                    }
                    Symbol::Rule(rule) => {
                        let source = self.stream(rule, at);
                        let cell = self.streams[source as usize].head;
                        self.queue.push_back(Turn::Read(self.readers.len() as u32));
                        self.readers.push(Reader {
                            source,
                            cell,
                            stream,
                            node,
                            next_sleeping: NONE,
                        });
                    }
                }
            }
        }
    }

    fn grow(&mut self, id: u32, rule: RuleId, end: u32) {
        let stream = &mut self.streams[id as usize];
        self.tracer.event(EventKind::Complete, Symbol::Rule(rule), stream.start, end);
        self.spans.push(Span::new(Symbol::Rule(rule), stream.start, end));
        self.ends.extend((id == 0).then_some(end));
        self.cells[stream.last as usize].1 = self.cells.len() as u32;
        stream.last = self.cells.len() as u32;
        self.cells.push((end, NONE));
        while let Some(reader) = self.readers.get(stream.sleeping as usize) {
            self.queue.push_back(Turn::Read(stream.sleeping));
            stream.sleeping = reader.next_sleeping;
        }
    }

    fn read(&mut self, id: u32) {
        let reader = &mut self.readers[id as usize];
        let next = self.cells[reader.cell as usize].1;
        if next == NONE {
            reader.next_sleeping =
                core::mem::replace(&mut self.streams[reader.source as usize].sleeping, id);
            return;
        }
        reader.cell = next;
        let Reader { stream, node, .. } = *reader;
        self.arrive(stream, node, self.cells[next as usize].0);
        self.queue.push_back(Turn::Read(id));
    }

    fn arrive(&mut self, stream: u32, node: NodeId, at: u32) {
        let target = &self.lexer.source.plan.trie[node];
        if !self.lexer.class_at(at).goes_on(node) {
            self.tracer.event(
                EventKind::DeadEnd,
                Symbol::Rule(target.rule),
                self.streams[stream as usize].start,
                at,
            );
        } else if !target.converges || self.seen.insert((stream, node, at)) {
            self.queue.push_back(Turn::Expand { stream, node, at });
        }
    }
}
