//! What the top-down engines know about each position: its lookahead class, and the matches
//! found there. Positions are looked at only when the grammar reaches them.

use crate::chart::Span;
use crate::input::Source;
use crate::plan::{Class, Classes};
use crate::support::{Map, Meter, Metered, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Guard, InputKind, PatternKind, RuleId, Symbol, TerminalId};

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

    /// At this position any terminal may be tried and none matches.
    OpenAt(u32, Opening),
}

/// What holds at an open position.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Opening {
    /// Guards pass there, except those that bar this terminal.
    pub assumed: Option<TerminalId>,
    /// Whether a rule with a label is noted there instead of being entered.
    pub labels: bool,
}

impl Opening {
    pub fn blocks(self, guard: &Guard) -> bool {
        self.assumed.is_some_and(|terminal| guard.barred.contains(terminal.index()))
    }
}

/// What the grammar did at an open position.
#[derive(Default)]
pub(crate) struct Tried {
    pub terminals: Vec<TerminalId>,
    pub labelled: Vec<RuleId>,
    /// The terminals that were moved out of `terminals` because labels stand for them.
    pub within_labels: Vec<TerminalId>,
    /// The start and the rule of the shortest text that a condition kept from ending there.
    pub refused: Option<(u32, RuleId)>,
}

impl Tried {
    pub fn refuse(&mut self, rule: RuleId, start: u32) {
        self.refused = self.refused.max(Some((start, rule)));
    }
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
    sparse: Map<(u32, RuleId), u32>,
    terminals: Vec<TerminalId>,
    ends: Vec<u32>,
    /// The terminals that were read.
    pub spans: Vec<Span>,
    pub furthest: u32,
    pub tried: Tried,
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
            sparse: Map::default(),
            terminals: Vec::new(),
            ends: Vec::new(),
            spans: Vec::new(),
            furthest: start,
            tried: Tried::default(),
        })
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.sites)
            + bytes(&self.cells)
            + 24 * self.sparse.len()
            + bytes(&self.spans)
            + self.classes.run_bytes
            + self.source.held()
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
            self.terminals.extend(plan.grammar.terminal_ids());
        } else if at < self.source.len {
            self.look(at);
        }
        if at == self.source.len || self.is_open(at) {
            self.terminals.push(plan.grammar.end_of_input());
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
        self.source.matching.work +=
            16 + self.cells.len() - cells + core::mem::take(&mut self.classes.run_steps);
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
            InputKind::Text | InputKind::Bytes => {
                let byte = self.source.bytes()[at as usize];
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
        let pattern = self.source.plan.grammar.pattern_of(terminal);
        self.source.matching.work += 4;
        let is_short = pattern.is_literal()
            || matches!(pattern.kind, PatternKind::Range(..) | PatternKind::Byte(_));
        if !is_short {
            let Some(dfa) = pattern.dfa() else { return Some(UNKNOWN) };
            let (text, limit) = (self.source.bytes(), at as usize + PROBE_BYTES);
            let (end, stop) = dfa.run(&text[..limit.min(text.len())], at as usize);
            self.source.matching.work += stop - at as usize;
            if stop == limit {
                return Some(UNKNOWN);
            }
            let end = end? as u32;
            if pattern.stands_alone() && pattern.then.is_none() {
                return Some(end);
            }
        }
        if pattern.then.is_some() {
            return Some(UNKNOWN);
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
                self.tried.terminals.push(terminal);
                return None;
            }
            end => end,
        };
        let next = self.source.after(terminal, at, end);
        self.cells[cell + 1] = next;
        self.furthest = self.furthest.max(next);
        self.spans.push(Span::new(Symbol::Terminal(terminal), at, next));
        Some(next)
    }

    /// Whether `rule` is a guard that does not pass at `at`.
    #[inline]
    pub fn blocks(&mut self, rule: RuleId, at: u32) -> bool {
        self.source.grammar.guard_of(rule).is_some_and(|guard| match self.mode {
            Mode::OpenAt(open, opening) if open == at => opening.blocks(guard),
            _ => self.source.blocks(rule, at),
        })
    }

    /// Whether `rule` may match a span that its productions derive.
    #[inline(always)]
    pub fn allows(&mut self, rule: RuleId, start: u32, end: u32) -> bool {
        let allows = self.source.allows(rule, start, end);
        if !allows && start < end && self.is_open(end) {
            self.tried.refuse(rule, start);
        }
        allows
    }

    /// Whether the label of `rule` was noted, so that the rule is not to be entered at `at`.
    #[inline]
    pub fn notes_label(&mut self, rule: RuleId, at: u32) -> bool {
        let notes = matches!(self.mode, Mode::OpenAt(open, Opening { labels: true, .. }) if open == at)
            && self.source.grammar[rule].label.is_some();
        self.tried.labelled.extend(notes.then_some(rule));
        notes
    }
}
