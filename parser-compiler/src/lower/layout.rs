//! What a grammar with `layout` needs besides its productions.

use super::state::Lowering;
use crate::surface::Diagnostic;
use spinney_compiled::{ByteSet, CompiledGrammar, Layout, Pattern, PatternId, PatternKind};

impl Lowering<'_> {
    pub(super) fn find_brackets(&mut self) {
        let (Some(layout), Some(gap)) = (&self.surface.layout, self.lexicon.gap) else { return };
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
        grammar.layout = Some(Layout { gap, between: gap, brackets });
    }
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
