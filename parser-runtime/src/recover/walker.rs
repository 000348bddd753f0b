//! Reads an input one terminal at a time from any place, and terminals that it lacks too.

use super::lines::{Levels, Lines, Pending};
use super::stacks::{NodeId, Stacks, Tops};
use crate::input::{Given, Source};
use crate::plan::{Cache, Extent, Plan};
use crate::support::{Meter, Metered};
use alloc::vec::Vec;
use spinney_compiled::{
    CompiledGrammar, InputKind, LayoutToken, PatternId, PatternKind, RuleId, TerminalId,
};

/// A terminal that can start with more ASCII characters, as the text in a string can, would swallow
/// whole lines. It counts as a word only where nothing else matches, and only up to white space.
const MAX_FIRST_BYTES: u32 = 80;

/// What an LR action costs here, in steps.
const ACTION_STEPS: usize = 15;

/// A place in the input, and the parser's state there.
#[derive(Clone, Copy, Default)]
pub(super) struct Head {
    /// After any skipped text.
    pub at: u32,
    /// The last terminal that was read or deleted, and what is skipped after it.
    pub last: (u32, u32),
    pub gap: Option<PatternId>,
    pub tops: Tops,
    pub lines: Lines,
    /// A rule that starts below the first node holds an edit; below the second, an invented text.
    pub edited: (NodeId, NodeId),
    /// In a race: whose it is, and how many terminals it has read past the error.
    pub candidate: u32,
    pub read: u32,
}

pub(super) struct Walker<'a> {
    pub grammar: &'a CompiledGrammar,
    pub source: Source<'a>,
    pub stacks: Stacks<'a>,
    pub levels: Option<Levels<'a>>,
    /// Whether more input may follow.
    is_open_ended: bool,
    /// Whether a condition is taken to fail on a text that holds an edit, and not to pass.
    pub is_wary: bool,
    /// If not, it is taken to fail at least on a text that was invented.
    pub trusts_invented: bool,
    pub first: Head,
    /// How many terminals were tried on a stack.
    pub trials: usize,
    /// The position that was looked at last, and its token and that one's end.
    token: (u32, Option<(TerminalId, u32)>),
}

impl<'a> Walker<'a> {
    /// With `layout`, `given` has only LFs and no markers.
    #[inline]
    pub fn new(
        (plan, entry): (&'a Plan, usize),
        cache: &'a mut Cache,
        given: Given<'a>,
        is_open_ended: bool,
        meter: &mut Meter,
    ) -> Metered<Self> {
        let (grammar, mut source) = (&*plan.grammar, Source::new(plan, given, meter)?);
        let (levels, at) = (grammar.layout.as_ref().map(Levels::new), source.start(entry));
        let first = Head {
            at,
            last: (at, at),
            gap: grammar.entries[entry].skip,
            tops: Tops::FIRST,
            ..Head::default()
        };
        let table = match plan.fast_automaton(entry) {
            Some(_) => cache.fast_table(plan, entry),
            None => cache.general_table(plan, entry),
        };
        let stacks = Stacks::new(plan, table, at);
        let mut walker = Self {
            grammar,
            source,
            stacks,
            levels,
            is_open_ended,
            is_wary: false,
            trusts_invented: false,
            first,
            trials: 0,
            token: (u32::MAX, None),
        };
        walker.first = walker.on_next_line(first, 0);
        Ok(walker)
    }

    #[inline]
    pub fn charge(&mut self, meter: &mut Meter, held: usize) -> Metered {
        let steps =
            ACTION_STEPS * (2 + core::mem::take(&mut self.stacks.work)) + self.source.take_work();
        meter.charge(steps, || held + self.stacks.bytes() + self.source.held())
    }

    /// Equal for heads that go on alike.
    #[inline]
    pub fn key(&self, head: &Head) -> (u32, u64, Lines) {
        (head.at, self.stacks.hash(head.tops), head.lines)
    }

    #[inline]
    fn on_next_line(&mut self, head: Head, start: u32) -> Head {
        let Some(levels) = &self.levels else { return head };
        let (at, level) = levels.next_line(&mut self.source.matching, start as usize);
        let level =
            if at as u32 == self.source.len && !self.is_open_ended { (0, 0) } else { level };
        Head { at: at as u32, lines: Lines { starts: Some(level), ..head.lines }, ..head }
    }

    #[inline]
    pub fn is_at_line_end(&self, head: &Head) -> bool {
        let next = self.source.bytes().get(head.at as usize);
        self.levels.is_some()
            && head.lines.depth == 0
            && next.map_or(!self.is_open_ended, |&byte| byte == b'\n')
    }

    #[inline]
    pub fn pending(&self, head: &Head) -> Pending {
        self.levels.as_ref().map_or(Pending::Nothing, |levels| levels.pending(head.lines))
    }

    #[inline]
    fn skip(&mut self, head: &Head, from: u32) -> u32 {
        let (matching, from) = (&mut self.source.matching, from as usize);
        (match (&self.levels, head.gap) {
            (_, None) => from,
            (Some(levels), _) => levels.skip(matching, head.lines, from),
            (_, Some(gap)) => matching.skip(gap, from),
        }) as u32
    }

    /// The stacks after `terminal`. Unless it is real, guards judge by that terminal alone.
    #[inline]
    pub fn step(&mut self, head: &Head, terminal: TerminalId, is_real: bool) -> Option<Tops> {
        // Right after a deletion, what is reduced ends before it.
        let (top, is_wary, trusts_invented) =
            (head.tops.nodes().start, self.is_wary, self.trusts_invented);
        let (edited, end) = match top < head.edited.0 {
            true => (head.edited.1, self.stacks.node(top).at),
            false => (head.edited.0, head.at),
        };
        let Self { grammar, source, levels, is_open_ended, .. } = self;

        let mut allows = |rule: RuleId, origin: NodeId, start: u32| {
            let reach = core::mem::take(&mut source.matching.reach);
            let holds = match (grammar.guard_of(rule), &levels) {
                (Some(guard), _) if !is_real => !guard.barred.contains(terminal.index()),
                (Some(guard), Some(levels))
                    if guard.item.terminal().is_some_and(|it| grammar.pattern_of(it).is_gap()) =>
                {
                    levels.skip(&mut source.matching, head.lines, head.at as usize)
                        == head.at as usize
                }
                (Some(_), _) => {
                    !source.blocks(rule, head.at)
                        || *is_open_ended && source.matching.reach == source.len as usize
                }
                _ if origin < edited => !is_wary && (trusts_invented || origin >= head.edited.1),
                _ => {
                    source.allows(rule, start, end)
                        || *is_open_ended && source.matching.reach == source.len as usize
                }
            };
            source.matching.reach = source.matching.reach.max(reach);
            holds
        };
        self.trials += 1;
        self.stacks.step(head.tops, terminal, head.at, &mut allows)
    }

    /// Adds the heads after each terminal that the input has here, and says whether it may end here.
    #[inline]
    pub fn expand(&mut self, head: &Head, next: &mut Vec<Head>) -> bool {
        let (grammar, at, len) = (self.grammar, head.at, self.source.len);
        let token = match (self.pending(head), head.lines.starts) {
            // An edit has left this line empty.
            (_, Some(level)) if self.is_at_line_end(head) && (at < len || level != (0, 0)) => {
                next.push(self.on_next_line(*head, len.min(at + 1)));
                return false;
            }
            (Pending::Fault, _) => return false,
            (Pending::Token(token), _) => Some(token),
            (_, None) if self.is_at_line_end(head) => Some(LayoutToken::Newline),
            _ => None,
        };
        if let Some(token) = token {
            self.read_layout(head, token, next);
        } else if at == len {
            return self.step(head, grammar.end_of_input(), true).is_some();
        } else if let Some((terminal, end)) = self.token_at(at) {
            self.read_up_to(head, terminal, end, next);
        } else if grammar.input.is_scanned() {
            for &terminal in
                &self.source.plan.by_first_byte[usize::from(self.source.bytes()[at as usize])]
            {
                self.read(head, terminal, next);
            }
        } else if let Some(word) = self.source.word(at) {
            self.read(head, word, next);
        } else if grammar.input == InputKind::Elements {
            for terminal in self.source.element(at).to_vec() {
                self.read(head, TerminalId(terminal), next);
            }
        }
        false
    }

    /// The only terminal that the input has at `head`, if that is quickly known.
    #[inline]
    pub fn next_token(&mut self, head: &Head) -> Option<TerminalId> {
        self.token_at(head.at).map(|token| token.0)
    }

    /// Whether `next` would still come next if `terminal` were inserted at `head`, and never can.
    #[inline]
    pub fn cannot_precede(&mut self, head: &Head, terminal: TerminalId, next: TerminalId) -> bool {
        let plan = self.source.plan;
        !self.stacks.table.may_follow(plan, terminal, next)
            && self.grammar[terminal].skip == head.gap
            && plan.extents[terminal.index()] == Extent::Text
            && self.levels.as_ref().is_none_or(|it| it.layout.brackets[terminal.index()] == 0)
    }

    /// In text or bytes: the only terminal at `at`, if that is quickly known, and its end.
    #[inline]
    fn token_at(&mut self, at: u32) -> Option<(TerminalId, u32)> {
        if self.token.0 != at && self.grammar.input.is_scanned() {
            let glance = self.source.glance(at);
            self.token = (at, glance.token().map(|terminal| (terminal, glance.end)));
        }
        self.token.1
    }

    #[inline]
    fn read(&mut self, head: &Head, terminal: TerminalId, next: &mut Vec<Head>) {
        if self.stacks.refuses(head.tops, terminal) {
            return;
        }
        let is_gap = self.grammar.pattern_of(terminal).is_gap();
        let end = match is_gap {
            true => Some(
                self.skip(&Head { gap: Some(self.grammar[terminal].pattern), ..*head }, head.at),
            ),
            false => self.source.find(terminal, head.at),
        };
        if let Some(end) = end.filter(|&end| end > head.at) {
            self.read_up_to(head, terminal, end, next);
        }
    }

    #[inline]
    fn read_up_to(&mut self, head: &Head, terminal: TerminalId, end: u32, next: &mut Vec<Head>) {
        let Some(tops) = self.step(head, terminal, true) else { return };
        let mut after = self.past(head, terminal, tops);
        // The source notes what it skips, for `#[when]`.
        after.at = self.source.after(terminal, head.at, end);
        if self.levels.is_some() {
            after.at = self.skip(&after, end);
        }
        if self.grammar.pattern_of(terminal).is_gap() {
            after.gap = Some(self.grammar[terminal].pattern);
        } else {
            (after.last, after.read) = ((head.at, end), head.read + 1);
        }
        self.stacks.place(tops, after.at);
        next.push(after);
    }

    #[inline]
    fn past(&self, head: &Head, terminal: TerminalId, tops: Tops) -> Head {
        let bracket =
            self.levels.as_ref().map_or(0, |levels| levels.layout.brackets[terminal.index()]);
        let depth = head.lines.depth.saturating_add_signed(bracket.into());
        Head {
            tops,
            gap: self.grammar[terminal].skip,
            lines: Lines { depth, starts: None, ..head.lines },
            ..*head
        }
    }

    #[inline]
    pub fn layout_terminals(
        &self,
        token: LayoutToken,
    ) -> impl Iterator<Item = TerminalId> + use<'a> {
        let grammar = self.grammar;
        grammar.terminal_ids().filter(move |&it| matches!(grammar.pattern_of(it).kind, PatternKind::Layout(own) if own == token))
    }

    #[inline]
    fn read_layout(&mut self, head: &Head, token: LayoutToken, next: &mut Vec<Head>) {
        for terminal in self.layout_terminals(token) {
            let Some(tops) = self.step(head, terminal, false) else { continue };
            let after = Head { tops, gap: self.grammar[terminal].skip, ..*head };
            let after = match (token, &mut self.levels) {
                (LayoutToken::Newline, _) | (_, None) => {
                    self.on_next_line(after, self.source.len.min(head.at + 1))
                }
                (_, Some(levels)) => Head { lines: levels.moved(head.lines, token), ..after },
            };
            self.stacks.place(tops, after.at);
            next.push(after);
        }
    }

    /// The head after a terminal that the input lacks.
    #[inline]
    pub fn insert(&mut self, head: &Head, terminal: TerminalId) -> Option<Head> {
        let pattern = self.grammar.pattern_of(terminal);
        let can_be_spelled = !pattern.example.is_empty() && pattern.then.is_none()
            || self.grammar.input == InputKind::Elements;
        let lines = match (&pattern.kind, self.pending(head)) {
            (PatternKind::Layout(token), _) => {
                Some(self.levels.as_mut()?.inserted(head.lines, *token)?)
            }
            (_, Pending::Nothing) if can_be_spelled => None,
            _ => return None,
        };
        let tops = self.step(head, terminal, false)?;
        let mut after = self.past(head, terminal, tops);
        after.lines = lines.unwrap_or(after.lines);
        after.edited = (
            tops.nodes().start,
            if pattern.is_literal() { head.edited.1 } else { tops.nodes().start },
        );
        // A bracket that closes makes the line ends after it count.
        let from = if after.lines.depth < head.lines.depth { head.last.1 } else { head.at };
        after.at = self.skip(&after, from);
        self.stacks.place(tops, after.at);
        Some(after)
    }

    /// The head past what comes next: a terminal, a line end, or else a wrong indentation.
    #[inline]
    pub fn delete(&mut self, head: &Head) -> Option<Head> {
        let mut after =
            Head { edited: (self.stacks.nodes.len() as NodeId, head.edited.1), ..*head };
        if let (Pending::Token(_) | Pending::Fault, Some(levels)) =
            (self.pending(head), &self.levels)
        {
            after.lines.starts = Some(levels.innermost(head.lines));
            return Some(after);
        } else if head.at == self.source.len {
            return None;
        }
        if self.is_at_line_end(head) {
            after.at = self.on_next_line(*head, head.at + 1).at;
            after.last = (head.at, after.at);
        } else {
            after.last = (head.at, self.next_word(head.at).1);
            after.at = self.skip(head, after.last.1);
        }
        Some(after)
    }

    /// The longest terminal at `at`, and its end. If there is none, what looks like the start of
    /// one counts, up to the end of its line, so that a string without its last quote is one slip.
    #[inline]
    pub fn next_word(&mut self, at: u32) -> (Option<TerminalId>, u32) {
        let (grammar, bytes) = (self.grammar, self.source.bytes());
        match grammar.input {
            InputKind::Words => return (self.source.word(at), at + 1),
            InputKind::Elements => {
                return (self.source.element(at).first().map(|&it| TerminalId(it)), at + 1);
            }
            InputKind::Text | InputKind::Bytes => self.source.matching.reach = 0,
        }
        if let Some((terminal, end)) = self.token_at(at)
            && grammar.pattern_of(terminal).first_bytes.ascii_count() <= MAX_FIRST_BYTES
        {
            return (Some(terminal), end);
        }
        let (mut longest, mut open) = ((None, at), (None, at));
        for &terminal in &self.source.plan.by_first_byte[usize::from(bytes[at as usize])] {
            let pattern = grammar.pattern_of(terminal);
            if pattern.is_gap()
                || pattern
                    .literal()
                    .is_some_and(|it| it.len() > 1 && bytes.get(at as usize + 1) != it.get(1))
            {
                continue;
            }
            let end = self
                .source
                .matching
                .own_match(grammar[terminal].pattern, at as usize)
                .map_or(at, |end| end as u32);
            let best = if pattern.first_bytes.ascii_count() > MAX_FIRST_BYTES {
                &mut open
            } else {
                &mut longest
            };
            if end > best.1 || end > at && end == best.1 && pattern.is_literal() {
                *best = (Some(terminal), end);
            }
        }
        if longest.0.is_some() {
            return longest;
        } else if open.0.is_some() {
            let rest = &bytes[at as usize + 1..open.1 as usize];
            return (
                open.0,
                at + 1 + rest.iter().take_while(|it| !it.is_ascii_whitespace()).count() as u32,
            );
        }

        let rest = &bytes[at as usize + 1..self.source.matching.reach.max(at as usize + 1)];
        let end = at as usize + 1 + rest.iter().take_while(|&&byte| byte != b'\n').count();
        (None, self.source.matching.haystack.text.ceil_char_boundary(end).max(end) as u32)
    }
}
