//! Reads the packed forest out of a chart, as in Leermakers' section "Parse forest".
//!
//! A *vertex* is a span of a symbol, or of a prefix of two or more symbols of a production. The
//! prefixes make every step binary, so that long rules stay cubic. Vertices take quadratic space;
//! the splits between them would take cubic, so they are found again each time they are visited.

use crate::chart::Span;
use crate::plan::{NodeId, Plan};
use crate::support::{Meter, Metered, bytes};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{ProductionId, Symbol};

/// A place in [`Reader::ends`]. Symbols come first, then prefixes.
pub(crate) type Vertex = u32;

type RowId = u32;

type Visit<'a> = &'a mut dyn FnMut(Span);

const NONE: u32 = u32::MAX;

const LONG_ROW: usize = 8;

/// The vertices of one symbol or prefix from one start, by ascending end.
#[derive(Clone)]
struct Row {
    /// The code of the symbol, or of the prefix's last symbol.
    symbol: u32,
    start: u32,
    vertices: Range<Vertex>,
    first_end: u32,
    /// The distance between neighbouring ends if it is always the same, else 0.
    stride: u32,
    /// For a rule that was expanded, its places in [`Reader::bodies`].
    bodies: Range<u32>,
}

pub(crate) struct Reader {
    pub plan: Arc<Plan>,
    /// For each position, its first row. A position's rows are sorted by symbol.
    rows_from: Vec<RowId>,
    rows: Vec<Row>,
    ends: Vec<u32>,
    row_of: Vec<RowId>,
    symbols: Vertex,
    /// For each prefix, the first vertex that can stand before its last symbol, and a bound on the last.
    lefts: Vec<(Vertex, Vertex)>,
    /// A production, and the row of its whole right-hand side; `NONE` if that is empty.
    bodies: Vec<(ProductionId, RowId)>,
    /// For each position, the prefix that ends there in the row being made.
    ending_at: Vec<(Vertex, Vertex)>,
    pending: Vec<(NodeId, RowId)>,
    children: Vec<NodeId>,
    /// Sorted vertices that count as leaves, since their derivations are already known.
    pub given: Vec<Vertex>,
}

impl Reader {
    /// `spans` visits `count` spans within `positions`, the same ones each time that it is called.
    pub fn new(
        plan: &Arc<Plan>,
        (positions, count): (usize, usize),
        spans: &dyn Fn(Visit),
        meter: &mut Meter,
    ) -> Metered<Self> {
        meter.spend(20 * count + positions);
        meter.check(16 * count + 12 * positions)?;
        let mut rows_from = vec![0; positions + 1];
        spans(&mut |span| rows_from[span.start as usize] += 1);
        let mut total = 0;
        for place in &mut rows_from {
            total += core::mem::replace(place, total);
        }
        let mut keys = vec![0u64; count];
        spans(&mut |span| {
            let place = &mut rows_from[span.start as usize];
            keys[*place as usize] = u64::from(span.symbol) << 32 | u64::from(span.end);
            *place += 1;
        });
        let (mut first, mut rows) = (0, 0);
        for &last in &rows_from[..positions] {
            let own = &mut keys[core::mem::replace(&mut first, last as usize)..last as usize];
            own.sort_unstable();
            rows += own.chunk_by(|a, b| a >> 32 == b >> 32).count();
        }
        // There are mostly fewer prefixes than symbols. Growing would leave holes in the heap.
        let mut reader = Self {
            plan: Arc::clone(plan),
            rows_from,
            rows: Vec::with_capacity(2 * rows),
            ends: Vec::with_capacity(2 * count),
            row_of: Vec::with_capacity(2 * count),
            symbols: 0,
            lefts: Vec::with_capacity(count),
            bodies: Vec::with_capacity(rows),
            ending_at: vec![(0, 0); positions],
            pending: Vec::new(),
            children: Vec::new(),
            given: Vec::new(),
        };
        let mut first = 0;
        for start in 0..positions {
            let last = core::mem::replace(&mut reader.rows_from[start], reader.rows.len() as RowId)
                as usize;
            for row in keys[first..last].chunk_by(|a, b| a >> 32 == b >> 32) {
                let vertex = reader.ends.len();
                reader.ends.extend(row.chunk_by(|a, b| a == b).map(|same| same[0] as u32));
                reader.close_row((row[0] >> 32) as u32, start as u32, vertex);
            }
            first = last;
        }
        reader.rows_from[positions] = reader.rows.len() as RowId;
        reader.symbols = reader.ends.len() as Vertex;
        meter.check(reader.bytes())?;
        Ok(reader)
    }

    /// Makes a row of the ends from `first` on.
    fn close_row(&mut self, symbol: u32, start: u32, first: usize) -> RowId {
        let (id, ends) = (self.rows.len() as RowId, &self.ends[first..]);
        let stride = ends.get(1).map_or(1, |second| second - ends[0]);
        let stride =
            if ends.windows(2).all(|pair| pair[1] - pair[0] == stride) { stride } else { 0 };
        let first_end = ends[0];
        self.row_of.resize(self.ends.len(), id);
        self.rows.push(Row {
            symbol,
            start,
            vertices: first as Vertex..self.ends.len() as Vertex,
            first_end,
            stride,
            bodies: NONE..NONE,
        });
        id
    }

    pub fn bytes(&self) -> usize {
        let by_position = bytes(&self.rows_from) + bytes(&self.ending_at);
        by_position
            + bytes(&self.rows)
            + 2 * bytes(&self.ends)
            + bytes(&self.lefts)
            + bytes(&self.bodies)
    }

    /// The number of vertices so far.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of vertices that it expects to have.
    pub fn room(&self) -> usize {
        self.ends.capacity()
    }

    /// The vertex of a span, if the chart has it.
    #[inline(always)]
    pub fn vertex(&self, span: Span) -> Option<Vertex> {
        self.within(self.row(span.symbol, span.start)?, span.end)
    }

    /// A vertex's symbol, unless it is a prefix.
    #[inline]
    pub fn symbol(&self, vertex: Vertex) -> Option<Symbol> {
        (vertex < self.symbols).then(|| Symbol::from_code(self.row_holding(vertex).symbol))
    }

    #[inline]
    pub fn start(&self, vertex: Vertex) -> u32 {
        self.row_holding(vertex).start
    }

    #[inline]
    pub fn end(&self, vertex: Vertex) -> u32 {
        self.ends[vertex as usize]
    }

    #[inline]
    pub fn ends_of(&self, vertices: Range<usize>) -> &[u32] {
        &self.ends[vertices]
    }

    /// The span of a symbol's vertex; in a fork, by the input's `positions`.
    #[inline]
    pub fn span(&self, vertex: Vertex, positions: Option<&[u32]>) -> Span {
        let (&Row { symbol, start, .. }, end) = (self.row_holding(vertex), self.end(vertex));
        let place = |at: u32| positions.map_or(at, |positions| positions[at as usize]);
        Span { symbol, start: place(start), end: place(end) }
    }

    #[inline]
    pub fn is_given(&self, vertex: Vertex) -> bool {
        self.given.binary_search(&vertex).is_ok()
    }

    #[inline]
    fn row_holding(&self, vertex: Vertex) -> &Row {
        &self.rows[self.row_of[vertex as usize] as usize]
    }

    #[inline]
    fn rows_at(&self, start: u32) -> Range<usize> {
        self.rows_from[start as usize] as usize..self.rows_from[start as usize + 1] as usize
    }

    #[inline(always)]
    fn row(&self, symbol: u32, start: u32) -> Option<RowId> {
        let range = self.rows_at(start);
        let rows = &self.rows[range.clone()];
        let place = if rows.len() <= 8 {
            rows.iter().position(|row| row.symbol == symbol)
        } else {
            rows.binary_search_by_key(&symbol, |row| row.symbol).ok()
        };
        Some((range.start + place?) as RowId)
    }

    #[inline(always)]
    fn within(&self, row: RowId, end: u32) -> Option<Vertex> {
        let &Row { ref vertices, first_end, stride, .. } = &self.rows[row as usize];
        let distance = end.checked_sub(first_end)?;
        let place = match stride {
            1 => distance,
            2 if distance % 2 == 0 => distance / 2,
            0 => self.ends[vertices.start as usize..vertices.end as usize]
                .binary_search(&end)
                .ok()? as u32,
            _ if distance % stride == 0 => distance / stride,
            _ => return None,
        };
        (place < vertices.end - vertices.start).then(|| vertices.start + place)
    }

    /// Finds the prefixes of a rule's productions from a vertex's start. It must come before
    /// [`bodies`](Self::bodies) of that vertex, and does nothing for other kinds of vertex.
    #[inline]
    pub fn expand(&mut self, vertex: Vertex, meter: &mut Meter) -> Metered {
        let row = self.row_of[vertex as usize] as usize;
        match self.symbol(vertex) {
            Some(Symbol::Rule(rule)) if self.rows[row].bodies.start == NONE => {
                self.expand_row(row, rule.0, meter)
            }
            _ => Ok(()),
        }
    }

    fn expand_row(&mut self, row: usize, root: NodeId, meter: &mut Meter) -> Metered {
        let (start, first) = (self.rows[row].start, self.bodies.len());
        self.pending.push((root, NONE));
        while let Some((node, prefix)) = self.pending.pop() {
            let trie = &self.plan.trie;
            self.bodies.extend(
                trie.productions(&trie[node]).iter().map(|&production| (production, prefix)),
            );
            let mut steps = 10 + self.list_children(node, prefix, start);
            while let Some(child) = self.children.pop() {
                let symbol = self.plan.trie[child].symbol.code();
                let longer = match prefix {
                    NONE => self.row(symbol, start),
                    _ => self.extend(prefix, symbol, &mut steps),
                };
                self.pending.extend(longer.map(|longer| (child, longer)));
                meter.charge(5 + core::mem::take(&mut steps), || self.bytes())?;
            }
        }
        self.bodies[first..].sort_unstable();
        self.rows[row].bodies = first as u32..self.bodies.len() as u32;
        Ok(())
    }

    /// Lists the children of `node` that are worth trying, from whichever side has fewer: a
    /// lexicon has many children and few rows, and a long list the reverse. Gives its steps.
    fn list_children(&mut self, node: NodeId, prefix: RowId, start: u32) -> usize {
        let trie = &self.plan.trie;
        let children = trie[node].children.clone();
        let positions =
            self.rows.get(prefix as usize).map_or(core::slice::from_ref(&start), |row| {
                &self.ends[row.vertices.start as usize..row.vertices.end as usize]
            });
        if children.len() <= 4 {
            self.children.extend(children);
            return 0;
        }
        let nodes = &trie.nodes[children.start as usize..children.end as usize];
        let mut steps = 0;
        for &at in positions {
            for row in &self.rows[self.rows_at(at)] {
                steps += 5;
                let place = nodes.binary_search_by_key(&row.symbol, |node| node.symbol.code());
                self.children.extend(place.ok().map(|place| children.start + place as NodeId));
            }
        }
        self.children.sort_unstable();
        self.children.dedup();
        steps
    }

    /// The row of `prefix` followed by `symbol`, unless it is empty.
    fn extend(&mut self, prefix: RowId, symbol: u32, steps: &mut usize) -> Option<RowId> {
        let (Row { start, vertices, .. }, first) =
            (self.rows[prefix as usize].clone(), self.ends.len());
        *steps += 4 * vertices.len();
        // In a dense forest most rows of right parts are the tail of an earlier one, and add no end.
        let (mut longest, mut passed) = (NONE, 0..0);
        for left in vertices {
            let Some(row) = self.row(symbol, self.end(left)) else { continue };
            let rights = self.rows[row as usize].vertices.clone();
            if rights.len() >= LONG_ROW {
                if self.is_tail(row, longest) {
                    passed = if passed.is_empty() { left } else { passed.start }..left + 1;
                    continue;
                }
                longest = row;
            }
            *steps += rights.len();
            for right in rights {
                let end = self.end(right);
                // Stored plus one, so that zero means that there is none.
                let lefts = &mut self.ending_at[end as usize];
                lefts.1 = left;
                if lefts.0 == 0 {
                    lefts.0 = left + 1;
                    self.ends.push(end);
                }
            }
        }
        if self.ends.len() == first {
            return None;
        }
        self.ends[first..].sort_unstable();
        for &end in &self.ends[first..] {
            let (after_first, last) = core::mem::take(&mut self.ending_at[end as usize]);
            let passed_ends = &self.ends[passed.start as usize..passed.end as usize];
            let before = passed_ends.partition_point(|&other| other <= end) as Vertex;
            let last = if before == 0 { last } else { last.max(passed.start + before - 1) };
            self.lefts.push((after_first - 1, last));
        }
        Some(self.close_row(symbol, start, first))
    }

    /// Whether the ends of `row` are plainly the last of `other`.
    fn is_tail(&self, row: RowId, other: RowId) -> bool {
        let (row, last) = (&self.rows[row as usize], |row: &Row| self.end(row.vertices.end - 1));
        self.rows.get(other as usize).is_some_and(|other| {
            (row.stride, last(row)) == (other.stride, last(other))
                && row.stride != 0
                && row.first_end >= other.first_end
        })
    }

    /// The productions that derive an expanded rule's vertex, in order, each with the vertex of
    /// its whole right-hand side unless that is empty.
    #[inline]
    pub fn bodies(
        &self,
        vertex: Vertex,
    ) -> impl Iterator<Item = (ProductionId, Option<Vertex>)> + '_ {
        let (Row { start, bodies, .. }, end) = (self.row_holding(vertex), self.end(vertex));
        self.bodies[bodies.start as usize..bodies.end as usize].iter().filter_map(
            move |&(production, row)| match row {
                NONE => (*start == end).then_some((production, None)),
                _ => Some((production, Some(self.within(row, end)?))),
            },
        )
    }

    /// The ways to cut a prefix before its last symbol, the shortest left part first.
    #[inline]
    pub fn splits(&self, prefix: Vertex) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        let (symbol, end) = (self.last_symbol(prefix), self.end(prefix));
        Splits { reader: self, lefts: self.lefts(prefix), symbol, end }
    }

    /// The vertices among which its left parts are. None ends later than it does.
    #[inline]
    pub fn lefts(&self, prefix: Vertex) -> Range<Vertex> {
        let (first, last) = self.lefts[(prefix - self.symbols) as usize];
        first..last + 1
    }

    /// The code of a prefix's last symbol.
    #[inline]
    pub fn last_symbol(&self, prefix: Vertex) -> u32 {
        self.row_holding(prefix).symbol
    }

    /// What [`splits`](Self::splits) costs, in steps. Other vertices cost a constant.
    #[inline]
    pub fn cost(&self, vertex: Vertex) -> usize {
        let lefts = vertex.checked_sub(self.symbols).map(|prefix| self.lefts[prefix as usize]);
        10 + lefts.map_or(0, |(first, last)| 3 * (last - first) as usize)
    }
}

/// A type of its own, since the compiler does not inline the same code as a closure, and dense
/// forests spend most of their time here.
struct Splits<'a> {
    reader: &'a Reader,
    lefts: Range<Vertex>,
    symbol: u32,
    end: u32,
}

impl Iterator for Splits<'_> {
    type Item = (Vertex, Vertex);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let left = self.lefts.next()?;
            let span = Span { symbol: self.symbol, start: self.reader.end(left), end: self.end };
            if let Some(right) = self.reader.vertex(span) {
                return Some((left, right));
            }
        }
    }
}
