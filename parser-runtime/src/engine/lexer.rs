//! What the top-down engines know about each position: its lookahead class, and the matches
//! found there. Positions are looked at only when the grammar reaches them.

use crate::chart::Span;
use crate::limits::{Meter, Metered, bytes};
use crate::plan::{Class, Classes};
use crate::source::Source;
use rustc_hash::FxHashMap;
use spinney_grammar::cfg::{InputKind, PatternId, RuleId, Symbol, TerminalId};
use spinney_grammar::pattern::PatternKind;

/// Lookahead reads this far. A terminal that is still running then counts as possible, and is
/// matched in full only if the grammar asks for it; else a pattern like `[^"]*"` would read to
/// the end of the input from every position.
const PROBE_BYTES: usize = 48;

/// Where more rules than this may be called, few of them are, and their cells are in a hash map.
const MAX_DENSE_CELLS: u32 = 256;

const UNKNOWN: u32 = u32::MAX;
const NO_MATCH: u32 = u32::MAX - 1;

/// How the lexer bends the input for the routines that explain it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Plain,
    /// The input may end at any position.
    Prefixes,
    /// At this position any terminal may be tried and none matches. Guards pass there, except
    /// one against the assumed pattern.
    OpenAt(u32, Option<PatternId>),
}

/// A position that the grammar has reached.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub class: u32,
    /// Where its cells start: two for each terminal of its class, then one for each callable rule.
    cells: u32,
}

pub(crate) struct Lexer<'a, 's> {
    pub source: &'a mut Source<'s>,
    classes: &'a mut Classes,
    mode: Mode,
    /// For each position, where its site starts in `cells`; 0 if it has none.
    sites: Vec<u32>,
    /// Each site's class, then its cells. A terminal's cells hold the end of its match and the
    /// position after it; a rule's cell belongs to the engine.
    cells: Vec<u32>,
    sparse: FxHashMap<(u32, RuleId), u32>,
    terminals: Vec<TerminalId>,
    ends: Vec<u32>,
    /// The terminals that were read.
    pub spans: Vec<Span>,
    pub furthest: u32,
    /// The terminals tried at the open position.
    pub tried: Vec<TerminalId>,
}

impl<'a, 's> Lexer<'a, 's> {
    pub fn new(
        source: &'a mut Source<'s>,
        classes: &'a mut Classes,
        mode: Mode,
        start: u32,
        meter: &mut Meter,
    ) -> Metered<Self> {
        let positions = source.len as usize + 1;
        meter.check(positions.saturating_mul(size_of::<u32>()))?;
        classes.begin_run();
        Ok(Self {
            source,
            classes,
            mode,
            sites: vec![0; positions],
            cells: Vec::new(),
            sparse: FxHashMap::default(),
            terminals: Vec::new(),
            ends: Vec::new(),
            spans: Vec::new(),
            furthest: start,
            tried: Vec::new(),
        })
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.sites)
            + bytes(&self.cells)
            + 24 * self.sparse.len()
            + bytes(&self.spans)
            + self.classes.run_bytes
    }

    #[inline(always)]
    pub fn site(&mut self, at: u32) -> Site {
        match self.sites[at as usize] {
            0 => self.visit(at),
            cells => Site { class: self.cells[cells as usize - 1], cells },
        }
    }

    #[inline]
    pub fn class(&self, site: Site) -> &Class {
        &self.classes[site.class]
    }

    #[inline(always)]
    pub fn class_at(&mut self, at: u32) -> &Class {
        let site = self.site(at);
        self.class(site)
    }

    /// The engine's cell for a rule that may be called at `site`. It starts as 0.
    #[inline(always)]
    pub fn memo(&mut self, site: Site, rule: RuleId) -> &mut u32 {
        let class = &self.classes[site.class];
        if class.callable > MAX_DENSE_CELLS {
            return self.sparse.entry((site.cells, rule)).or_default();
        }
        &mut self.cells[site.cells as usize + 2 * class.terminals.len() + class.rank(rule) as usize]
    }

    #[inline(never)]
    fn visit(&mut self, at: u32) -> Site {
        let plan = self.source.plan;
        self.terminals.clear();
        self.ends.clear();
        if self.is_open(at) {
            self.terminals.extend(plan.cfg.terminal_ids());
        } else if at < self.source.len {
            self.look(at);
        }
        if at == self.source.len || self.mode == Mode::Prefixes || self.is_open(at) {
            self.terminals.push(plan.cfg.end_of_input());
        }
        let class = self.classes.id(plan, &self.terminals);
        self.cells.push(class);
        let cells = self.cells.len();
        self.sites[at as usize] = cells as u32;
        for place in 0..self.terminals.len() {
            self.cells.extend([self.ends.get(place).copied().unwrap_or(NO_MATCH), UNKNOWN]);
        }
        if let callable @ ..=MAX_DENSE_CELLS = self.classes[class].callable {
            self.cells.resize(self.cells.len() + callable as usize, 0);
        }
        self.source.work +=
            16 + self.cells.len() - cells + std::mem::take(&mut self.classes.run_steps);
        Site { class, cells: cells as u32 }
    }

    /// Finds the terminals that may match at `at`, and their ends where those come cheaply.
    #[inline]
    fn look(&mut self, at: u32) {
        match self.source.kind {
            InputKind::Words => {
                self.terminals.extend(self.source.word(at));
                self.ends.extend(self.terminals.first().map(|_| at + 1));
            }
            InputKind::Elements => {
                self.terminals
                    .extend(self.source.element(at).iter().map(|&terminal| TerminalId(terminal)));
                self.ends.resize(self.terminals.len(), at + 1);
            }
            InputKind::Text => {
                let byte = self.source.text.as_bytes()[at as usize];
                for &terminal in &self.source.plan.by_first_byte[usize::from(byte)] {
                    if let Some(end) = self.probe(terminal, at) {
                        self.terminals.push(terminal);
                        self.ends.push(end);
                    }
                }
            }
        }
    }

    fn probe(&mut self, terminal: TerminalId, at: u32) -> Option<u32> {
        let pattern = self.source.plan.cfg.pattern_of(terminal);
        self.source.work += 4;
        if matches!(pattern.kind, PatternKind::Regex(_) | PatternKind::Gap(_)) {
            let Some(dfa) = pattern.regex().and_then(|regex| regex.dfa()) else {
                return Some(UNKNOWN);
            };
            let (text, limit) = (self.source.text.as_bytes(), at as usize + PROBE_BYTES);
            let (end, stop) = dfa.run(dfa.start(), &text[..limit.min(text.len())], at as usize);
            self.source.work += stop - at as usize;
            if stop == limit {
                return Some(UNKNOWN);
            } else if pattern.keywords.is_empty() || end.is_none() {
                return end.map(|end| end as u32);
            }
        }
        self.source.find(terminal, at)
    }

    #[inline]
    fn is_open(&self, at: u32) -> bool {
        matches!(self.mode, Mode::OpenAt(open, _) if open == at)
    }

    /// Reads `terminal` at `at`, and gives the position after it.
    #[inline]
    pub fn read(&mut self, terminal: TerminalId, at: u32) -> Option<u32> {
        let site = self.site(at);
        let place = self.class(site).terminals.binary_search(&terminal).ok()?;
        let cell = site.cells as usize + 2 * place;
        match self.cells[cell + 1] {
            UNKNOWN => self.first_read(terminal, at, cell),
            NO_MATCH => None,
            next => Some(next),
        }
    }

    #[inline]
    fn first_read(&mut self, terminal: TerminalId, at: u32, cell: usize) -> Option<u32> {
        self.cells[cell + 1] = NO_MATCH;
        let end = match self.cells[cell] {
            UNKNOWN => self.source.find(terminal, at)?,
            NO_MATCH => {
                self.tried.push(terminal);
                return None;
            }
            end => end,
        };
        let next = self.source.after(terminal, end);
        self.cells[cell + 1] = next;
        self.furthest = self.furthest.max(next);
        self.spans.push(Span::new(Symbol::Terminal(terminal), at, next));
        Some(next)
    }

    /// Whether `rule` is a guard whose pattern matches at `at`.
    #[inline]
    pub fn blocks(&mut self, rule: RuleId, at: u32) -> bool {
        self.source.plan.cfg.guard_of(rule).is_some_and(|pattern| match self.mode {
            Mode::OpenAt(open, assumed) if open == at => assumed == Some(pattern),
            _ => self.source.find_pattern(pattern, at).is_some(),
        })
    }
}
