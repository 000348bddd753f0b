//! Fits a grammar with `layout` to a marked input, in which a byte stands for each `NEWLINE`,
//! `INDENT` and `DEDENT`. There the line ends themselves mean nothing, and are skipped.

use alloc::string::String;
use alloc::vec;
use spinney_compiled::{ByteSet, CompiledGrammar, Pattern, PatternId, PatternKind};

/// Gives the terminals of `layout` their markers, and lets the gap take line ends. The gap as it
/// was becomes a pattern of its own, for finding the line ends that count.
pub(crate) fn fit_to_markers(grammar: &mut CompiledGrammar) {
    let Some(layout) = &mut grammar.layout else { return };
    let patterns = &mut grammar.patterns;
    for pattern in patterns.iter_mut() {
        if let PatternKind::Layout(token) = pattern.kind {
            pattern.first_bytes = ByteSet::default();
            pattern.first_bytes.insert(token.marker());
        }
    }
    let gap = core::mem::replace(&mut layout.gap, PatternId::new(patterns.len())).index();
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

/// The gap that [`fit_to_markers`] has let take line ends.
pub(crate) fn gap_between_markers(grammar: &CompiledGrammar) -> Option<PatternId> {
    let line_end = PatternId::new(grammar.patterns.len() - 1);
    grammar.pattern_ids().find(
        |&id| matches!(&grammar[id].kind, PatternKind::Gap(parts, _) if parts.last() == Some(&line_end)),
    )
}
