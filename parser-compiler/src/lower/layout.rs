//! What a grammar with `layout` needs besides its productions.

use super::regular::is_regular;
use super::state::Lowering;
use crate::surface::{Diagnostic, LayoutDef};
use spinney_compiled::{
    Bits, ByteSet, CompiledGrammar, Layout, Matching, Pattern, PatternId, PatternKind, RuleId,
    Symbol, TerminalId,
};

impl Lowering<'_> {
    pub(super) fn lay_out(&mut self) {
        let (Some(layout), Some(gap)) = (&self.surface.layout, self.lexicon.gap) else { return };
        let words = self.words_of_lines(layout, gap);
        let brackets = self.find_brackets(layout);
        self.out.grammar.layout = Some(Layout { gap, between: gap, brackets, words });
    }

    /// Lines are found before parsing, by the longest terminal at each place. The inside of a
    /// `#[no_skip]` string would match anywhere, so such a rule is looked for as a whole instead.
    fn words_of_lines(&mut self, layout: &LayoutDef, gap: PatternId) -> Vec<TerminalId> {
        let brackets = layout.brackets.iter().flatten().filter_map(|it| it.text.bytes().next());
        let vital = Vec::from_iter(brackets.chain([b'\n']));
        let notable = [self.out.grammar[gap].first_bytes.to_vec(), vital.clone()].concat();
        let (mut wholes, mut words) = (Vec::new(), Vec::new());
        for rule in self.unskipped.clone() {
            let (grammar, span) = (&self.out.grammar, self.out.origins[rule.index()].span);
            let parts = terminals_below(grammar, vec![rule], &[]);
            let is_tight =
                |&it: &TerminalId| grammar[it].skip.is_none() && !grammar.pattern_of(it).is_gap();
            let taking = |bytes: &[u8]| {
                let mut tight = parts.iter().copied().filter(is_tight);
                tight.find(|&it| bytes.iter().any(|&byte| can_take(grammar, it, byte)))
            };
            let name = grammar[rule].name.clone();
            if taking(&notable).is_some() && parts.iter().all(is_tight) && is_regular(grammar, rule)
            {
                let whole = self.add_pattern(Pattern::new(name, PatternKind::Token(rule)), span);
                self.scanners.finish(&mut self.out.grammar, whole);
                words.extend(self.terminal(whole, None).terminal());
                wholes.push(rule);
            } else if let Some(part) = taking(&vital) {
                let message = format!(
                    "`layout` cannot tell where `{name}` ends, and its {} could hide a bracket or a \
                     line end; write `{name}` without recursion, `#[skip]` and `#[when]`, or make it \
                     a token with `then`",
                    grammar.pattern_of(part).name
                );
                self.out.errors.push(Diagnostic::error(span, message));
            }
        }
        if !wholes.is_empty() {
            let entries = self.out.grammar.entries.iter().map(|entry| entry.rule).collect();
            words.extend(terminals_below(&self.out.grammar, entries, &wholes));
        }
        words
    }

    fn find_brackets(&mut self, layout: &LayoutDef) -> Vec<i8> {
        let grammar = &mut self.out.grammar;
        let mut brackets = vec![0; grammar.terminals.len()];
        for (bracket, step) in layout.brackets.iter().flat_map(|pair| pair.iter().zip([1, -1])) {
            let mut is_used = false;
            for terminal in
                grammar.terminal_ids().filter(|&terminal| grammar[terminal].skip.is_some())
            {
                let is_it = match grammar.pattern_of(terminal).kind {
                    PatternKind::Literal(ref text) => text == bracket.text.as_bytes(),
                    PatternKind::Range(low, high) => low == high && low.to_string() == bracket.text,
                    _ => false,
                };
                if is_it {
                    (brackets[terminal.index()], is_used) = (step, true);
                }
            }
            if !is_used {
                let message = format!(
                    "no rule reads {:?}, so it is no bracket; use it, or remove its pair",
                    bracket.text
                );
                self.out.errors.push(Diagnostic::error(bracket.span, message));
            }
        }
        brackets
    }
}

/// The terminals that the `pending` rules lead to, by way of none of the `closed` ones.
fn terminals_below(
    grammar: &CompiledGrammar,
    mut pending: Vec<RuleId>,
    closed: &[RuleId],
) -> Vec<TerminalId> {
    let (mut seen, mut found) =
        (Bits::new(grammar.rules.len()), Bits::new(grammar.terminals.len()));
    while let Some(rule) = pending.pop() {
        if seen.insert(rule.index()) && !closed.contains(&rule) {
            for &symbol in grammar.productions_of(rule).flat_map(|id| &grammar[id].symbols) {
                match symbol {
                    Symbol::Rule(inner) => pending.push(inner),
                    Symbol::Terminal(terminal) => _ = found.insert(terminal.index()),
                }
            }
        }
    }
    found.iter().map(TerminalId::new).collect()
}

/// Whether a terminal that is no fixed text can have `byte` first or second.
fn can_take(grammar: &CompiledGrammar, terminal: TerminalId, byte: u8) -> bool {
    let (id, pattern) = (grammar[terminal].pattern, grammar.pattern_of(terminal));
    let goes_on = |first: u8| {
        let pair = [first, byte];
        Matching::new(grammar, &pair[..]).opening(id, 0) == Some(2)
    };
    !pattern.is_literal()
        && (pattern.first_bytes.contains(byte)
            || pattern.first_bytes.to_vec().into_iter().any(goes_on))
}

/// The last step before a grammar is run. Engines read a marked input, in which a byte stands for each
/// `NEWLINE`, `INDENT` and `DEDENT`, and line ends mean nothing. So those terminals get their markers,
/// and the gap takes line ends. The gap as it was is kept, for finding the line ends that count.
pub fn fit_to_markers(grammar: &mut CompiledGrammar) {
    let Some(layout) = &mut grammar.layout else { return };
    let patterns = &mut grammar.patterns;
    for pattern in patterns.iter_mut() {
        if let PatternKind::Layout(token) = pattern.kind {
            pattern.first_bytes = ByteSet::default();
            pattern.first_bytes.insert(token.marker());
        }
    }
    let gap = layout.between.index();
    layout.gap = PatternId::new(patterns.len());
    patterns.push(patterns[gap].clone());

    let mut line_end = Pattern::new(String::new(), PatternKind::Literal(vec![b'\n']));
    line_end.first_bytes.insert(b'\n');
    let id = PatternId::new(patterns.len());
    patterns.push(line_end);
    let gap = &mut patterns[gap];
    gap.first_bytes.insert(b'\n');
    if let PatternKind::Gap(parts, blanks) = &mut gap.kind {
        parts.push(id);
        blanks.insert(b'\n');
    }
}
