//! The subset construction for a regex. Threads keep their order, so the table prefers what the
//! regex prefers.

use super::table::Table;
use spinney_compiled::{Dfa, Look, Nfa, NfaState, Question};

/// The table for `nfa`, unless it is too big.
///
/// A state's key is its threads before they are closed, and then what it has learnt of the
/// surroundings: two bits for each of `looks`, which say that it is known and that it passes.
pub(super) fn determinise(nfa: &Nfa) -> Option<Dfa> {
    let (mut looks, mut begins_column) = (Vec::new(), [false; 257]);
    for state in &nfa.states {
        match state {
            NfaState::Bytes(ranges) => {
                for &(low, high, _) in ranges {
                    begins_column[usize::from(low)] = true;
                    begins_column[usize::from(high) + 1] = true;
                }
            }
            NfaState::Look(look, _) if !looks.contains(look) => looks.push(*look),
            _ => {}
        }
    }
    if looks.len() > 16 {
        return None;
    }
    let mut columns = [0; 256];
    for byte in 1..256 {
        columns[byte] = columns[byte - 1] + u8::from(begins_column[byte]);
    }
    let shift = |look: Look| 2 * looks.iter().take_while(|&&known| known != look).count();
    let mut table = Table::new(columns, vec![nfa.start, 0]);
    let mut seen = vec![false; nfa.states.len()];
    while let Some(key) = table.pending() {
        let (&answers, unclosed) = key.split_last()?;
        let ask =
            |look| (answers >> shift(look) & 2 != 0).then_some(answers >> shift(look) & 1 != 0);
        let mut threads = unclosed.to_vec();
        match nfa.close(&mut threads, &mut seen, &ask) {
            Ok(accepts) => table.add_row(accepts, &mut |byte| {
                let mut next = nfa.step(&threads, byte);
                next.dedup();
                if !next.is_empty() {
                    next.push(0);
                }
                next
            }),
            Err(look) => {
                let answered = |bits: u32| [unclosed, &[answers | bits << shift(look)]].concat();
                let (yes, no) = (table.state(answered(3)), table.state(answered(2)));
                table.add_question(Question { look, yes, no });
            }
        }
    }
    table.finish()
}
