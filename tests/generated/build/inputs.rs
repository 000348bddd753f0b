//! Sentences of a grammar, damaged sentences, and noise.

use crate::grammars::{ELEMENTS, TEXT, TOKENS};
use crate::random::Random;
use spinney_compiled::{CompiledGrammar, Symbol};
use std::collections::BTreeSet;

pub fn inputs(random: &mut Random, grammar: &CompiledGrammar) -> Vec<String> {
    let mut inputs = BTreeSet::from([String::new(), " ".to_owned()]);
    let mut vocabulary = vec![" ", "\n", "?", "ü", "x", "1"];
    for size in 0..24 {
        let mut pieces = sentence(random, grammar, size);
        vocabulary.extend(&pieces);
        inputs.insert(pieces.concat());
        let place = random.below(pieces.len() + 1);
        match random.below(3) {
            0 if place < pieces.len() => drop(pieces.remove(place)),
            1 => pieces.truncate(place),
            _ => pieces.insert(place, random.pick(&vocabulary)),
        }
        inputs.insert(pieces.concat());
        inputs.insert((0..size % 6).map(|_| random.pick(&vocabulary)).collect());
    }
    inputs.into_iter().collect()
}

/// Makes `choices` random choices, and then takes the shortest way out.
fn sentence(
    random: &mut Random,
    grammar: &CompiledGrammar,

    mut choices: usize,
) -> Vec<&'static str> {
    let shortest = grammar.shortest_productions();
    let gap = |random: &mut Random| random.pick(&["", "", " ", " ", " ", "  "]);
    let mut pieces = Vec::from_iter(grammar.entries[0].skip.map(|_| gap(random)));
    let mut pending = vec![Symbol::Rule(grammar.entries[0].rule)];
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Rule(rule) => {
                let mut productions: Vec<_> = grammar.productions_of(rule).collect();
                if choices == 0 || productions.is_empty() {
                    productions = shortest[rule.index()].iter().map(|way| way.1).collect();
                }
                choices = choices.saturating_sub(1);
                if !productions.is_empty() {
                    pending.extend(grammar[random.pick(&productions)].symbols.iter().rev());
                }
            }
            Symbol::Terminal(terminal) => {
                let name = &grammar.pattern_of(terminal).name;
                let known = TEXT.iter().chain(ELEMENTS).chain(TOKENS).find(|known| known.0 == name);
                pieces.push(match known {
                    Some((_, texts)) => random.pick(texts),
                    None => gap(random),
                });
                if grammar[terminal].skip.is_some() {
                    pieces.push(if random.chance(2) { " # é\n" } else { gap(random) });
                }
            }
        }
    }
    pieces
}
