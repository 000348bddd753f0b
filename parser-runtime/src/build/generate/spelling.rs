//! Joins terminals into a text, with skipped text where it is needed or reads better.

use super::samples::Sampler;
use crate::support::{Map, Meter, Metered};
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, InputKind, LayoutToken, Matching, PatternId, PatternKind};

/// A terminal's text, or a part of it.
#[derive(Clone, Default)]
pub(super) struct Piece {
    pub text: String,
    /// For a whole terminal after which text is skipped, its pattern.
    pub token: Option<PatternId>,
    /// What may be skipped after it.
    pub gap: Option<PatternId>,
}

pub(super) struct Speller {
    grammar: Arc<CompiledGrammar>,
    /// For each gap, the text that fills it.
    fillers: Map<PatternId, String>,
}

impl Speller {
    pub fn new(grammar: &Arc<CompiledGrammar>) -> Self {
        let filler = |id| {
            // Under `layout` the terminals' gap also takes line ends, which are no filler.
            let gap = grammar.layout.as_ref().map_or(id, |layout| layout.gap);
            let blanks = [" ", "\t"].map(String::from);
            let mut texts = blanks.into_iter().chain(Sampler::new(grammar, gap).samples(grammar));
            Some((
                id,
                texts.find(|text| {
                    Matching::new(grammar, &**text).find(gap, 0) == Some(text.len())
                })?,
            ))
        };
        let gaps =
            (0..grammar.patterns.len()).map(PatternId::new).filter(|&id| grammar[id].is_gap());
        Self { fillers: gaps.filter_map(filler).collect(), grammar: Arc::clone(grammar) }
    }

    /// Whether different sequences of atoms can be spelled alike.
    pub fn may_repeat(&self) -> bool {
        self.grammar.patterns.iter().any(|pattern| pattern.is_gap())
    }

    /// The texts to try, the one that reads best first.
    pub fn spellings(&self, pieces: &[Piece], meter: &mut Meter) -> Metered<Vec<String>> {
        if self.grammar.input == InputKind::Words {
            return Ok(vec![Vec::from_iter(pieces.iter().map(|piece| &*piece.text)).join(" ")]);
        }
        let mut solid: Vec<Piece> = Vec::new();
        for piece in pieces {
            if !piece.text.is_empty() {
                solid.push(piece.clone());
            } else if let Some(last) = solid.last_mut() {
                last.gap = last.gap.or(piece.gap);
            }
        }
        let mut apart: Vec<bool> =
            solid.windows(2).map(|pair| are_words(&pair[0], &pair[1])).collect();
        self.part_what_runs_together(&solid, &mut apart, meter)?;
        let mut texts = Vec::new();
        for apart in [&apart, &vec![true; apart.len()], &vec![false; apart.len()]] {
            let text = self.joined(&solid, apart).0;
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
        Ok(texts)
    }

    /// Sets `apart` after each token that would match more than its own text, or would be skipped.
    fn part_what_runs_together(
        &self,
        pieces: &[Piece],
        apart: &mut [bool],
        meter: &mut Meter,
    ) -> Metered {
        let (text, starts) = self.joined(pieces, apart);
        let mut matching = Matching::new(&self.grammar, &*text);
        for ((piece, start), apart) in pieces.iter().zip(starts).zip(apart) {
            let (Some(token), Some(gap)) = (piece.token, piece.gap) else { continue };

            *apart = *apart
                || matching.find(token, start) != Some(start + piece.text.len())
                || matching.find(gap, start).is_some();
            meter.charge(20 + core::mem::take(&mut matching.work), || text.len())?;
        }
        Ok(())
    }

    /// The text with each gap filled that is set `apart`, with the line ends and indentation of
    /// `layout`, and where each piece starts in it.
    fn joined(&self, pieces: &[Piece], apart: &[bool]) -> (String, Vec<usize>) {
        let (mut text, mut starts) = (String::new(), Vec::new());
        let (mut level, mut filler, mut starts_line) = (0_usize, "", false);
        for (piece, &apart) in pieces.iter().zip(apart.iter().chain([&false])) {
            if let Some(PatternKind::Layout(token)) = piece.token.map(|id| &self.grammar[id].kind) {
                starts.push(text.len());
                match token {
                    LayoutToken::Newline => text.push('\n'),
                    LayoutToken::Indent => level += 1,
                    LayoutToken::Dedent => level = level.saturating_sub(1),
                }
                starts_line = true;
                continue;
            }
            match core::mem::take(&mut starts_line) {
                true => text.push_str(&"    ".repeat(level)),
                false => text.push_str(filler),
            }
            starts.push(text.len());
            text.push_str(&piece.text);
            filler = piece
                .gap
                .filter(|_| apart)
                .and_then(|gap| self.fillers.get(&gap))
                .map_or("", |it| it);
        }
        (text, starts)
    }
}

/// Whether two pieces would read as one word, though at least one is a token of its own.
fn are_words(left: &Piece, right: &Piece) -> bool {
    let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
    left.token.or(right.token).is_some()
        && left.text.ends_with(is_wordy)
        && right.text.starts_with(is_wordy)
}
