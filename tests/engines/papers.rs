//! The worked examples of Frost, Hafiz and Callaghan (PADL 2008) and of Medlock (2002).

use crate::common::{ENGINES, count, parser};
use crate::traces::events;
use spinney::{Engine, EventKind, Grammar, Node};
use std::collections::BTreeSet;

const TOMITA: &str = r#"
    skip r" ";
    s ::= np vp | s pp;
    np ::= noun | det noun | np pp;
    pp ::= prep np;
    vp ::= verb np;
    det ::= "a" | "the";
    noun ::= "i" | "man" | "park" | "bat";
    verb ::= "saw";
    prep ::= "in" | "with";
"#;

const SENTENCE: &str = "i saw a man in the park with a bat";

/// Each entry with its derivations. Words count from 1, as in the paper.
const MEMO_TABLE: [(&str, &[&str]); 26] = [
    ("noun 1-2", &["i"]),
    ("noun 4-5", &["man"]),
    ("noun 7-8", &["park"]),
    ("noun 10-11", &["bat"]),
    ("det 3-4", &["a"]),
    ("det 6-7", &["the"]),
    ("det 9-10", &["a"]),
    ("np 1-2", &["noun 1-2"]),
    ("np 3-5", &["det 3-4, noun 4-5"]),
    ("np 3-8", &["np 3-5, pp 5-8"]),
    ("np 3-11", &["np 3-8, pp 8-11", "np 3-5, pp 5-11"]),
    ("np 6-8", &["det 6-7, noun 7-8"]),
    ("np 6-11", &["np 6-8, pp 8-11"]),
    ("np 9-11", &["det 9-10, noun 10-11"]),
    ("prep 5-6", &["in"]),
    ("prep 8-9", &["with"]),
    ("pp 5-8", &["prep 5-6, np 6-8"]),
    ("pp 5-11", &["prep 5-6, np 6-11"]),
    ("pp 8-11", &["prep 8-9, np 9-11"]),
    ("verb 2-3", &["saw"]),
    ("vp 2-5", &["verb 2-3, np 3-5"]),
    ("vp 2-8", &["verb 2-3, np 3-8"]),
    ("vp 2-11", &["verb 2-3, np 3-11"]),
    ("s 1-5", &["np 1-2, vp 2-5"]),
    ("s 1-8", &["np 1-2, vp 2-8", "s 1-5, pp 5-8"]),
    ("s 1-11", &["np 1-2, vp 2-11", "s 1-8, pp 8-11", "s 1-5, pp 5-11"]),
];

fn entry(rule: &str, span: std::ops::Range<usize>) -> String {
    let word = |at| 1 + SENTENCE[..at].split_whitespace().count();
    format!("{rule} {}-{}", word(span.start), word(span.end))
}

#[test]
fn reference_completes_exactly_the_papers_memo_entries() {
    let completed = events(&parser(TOMITA), Engine::Reference, SENTENCE, EventKind::Complete);
    let mut found: Vec<_> = completed.into_iter().map(|(rule, span)| entry(&rule, span)).collect();
    found.sort();
    assert_eq!(found, Vec::from_iter(BTreeSet::from(MEMO_TABLE.map(|(entry, _)| entry))));
}

#[test]
fn each_memo_entry_has_the_papers_derivations() {
    let forest = parser(TOMITA).engine(Engine::Reference).forest(SENTENCE).unwrap();
    let name =
        |node: &Node| node.rule().map_or(node.text().to_owned(), |rule| entry(rule, node.span()));
    let derivation = |children: Vec<Node>| children.iter().map(name).collect::<Vec<_>>().join(", ");
    let found: Vec<(String, Vec<String>)> = (forest.table().unwrap().iter())
        .map(|node| (name(node), node.alternatives().map(derivation).collect()))
        .collect();
    assert_eq!(found.len(), MEMO_TABLE.len());
    for (entry, derivations) in MEMO_TABLE {
        assert_eq!(found.iter().find(|found| found.0 == entry).expect(entry).1, derivations);
    }
}

#[test]
fn medlocks_table_of_sums() {
    let parser = parser(r#"e ::= e "+" e | "i";"#);
    for (pluses, trees) in (1..).zip([1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]) {
        let input = format!("i{}", "+i".repeat(pluses));
        for engine in ENGINES {
            assert_eq!(count(&parser.engine(engine), &input), trees.to_string(), "{engine:?}");
        }
    }
    let forest = parser.engine(Engine::Glr).forest("i+i+i+i+i+i+i+i").unwrap();
    assert_eq!(forest.trees().map(|tree| tree.to_string()).collect::<BTreeSet<_>>().len(), 429);
}

/// Medlock's SimpleNL, with a few words for each part of speech.
const ENGLISH: &str = "
    S -> SP VP | S con S
    SP -> NP
    VP -> AVP | SBVP
    AVP -> AV | AV O ADVP | AV IDO O
    AV -> ADVP va ADVP
    SBVP -> vs | vs O | vs adj | vs PP
    ADVP -> adv con ADVP | adv ADVP | PP ADVP |
    O -> NP
    IDO -> NP
    NP -> pro | det N | NP PP
    N -> N N | ADJ N | n
    ADJ -> adj ',' ADJ | adj ADJ | adj
    PP -> prep NP
    n -> 'man' | 'park' | 'telescope' | 'vase' | 'hands'
    va -> 'saw' | 'sing' | 'hands'
    vs -> 'am'
    pro -> 'I' | 'she' | 'him'
    det -> 'a' | 'the'
    prep -> 'in' | 'with'
    adj -> 'cold'
    adv -> 'loudly' | 'continuously' | 'carefully'
    con -> 'and'
";

#[test]
fn medlocks_english_sentences() {
    let parser = Grammar::from_cfg(ENGLISH).unwrap().parser();
    for engine in ENGINES {
        let parser = parser.engine(engine);
        assert_eq!(count(&parser, "I saw a man in the park with a telescope"), "5", "{engine:?}");
        assert_eq!(count(&parser, "I sing loudly and continuously"), "1", "{engine:?}");
    }
}

#[test]
fn a_word_that_is_both_noun_and_verb() {
    let parser = Grammar::from_cfg(ENGLISH).unwrap().parser();
    for engine in ENGINES {
        let tree = |input| parser.engine(engine).parse(input).unwrap().to_string();
        assert_eq!(
            tree("she carefully hands him the vase"),
            r#"(S (SP (NP (pro "she"))) (VP (AVP (AV (ADVP (adv "carefully") (ADVP)) (va "hands") (ADVP)) (IDO (NP (pro "him"))) (O (NP (det "the") (N (n "vase")))))))"#
        );
        assert_eq!(
            tree("the hands hands"),
            r#"(S (SP (NP (det "the") (N (n "hands")))) (VP (AVP (AV (ADVP) (va "hands") (ADVP)))))"#
        );
    }
}

/// After "and", one stack waits for a second sentence, and meets an adverb.
#[test]
fn a_partial_error_is_a_dead_end() {
    let parser = Grammar::from_cfg(ENGLISH).unwrap().parser();
    let input = "I sing loudly and continuously";
    for engine in [Engine::Glr, Engine::Ascent] {
        let dead_ends = events(&parser, engine, input, EventKind::DeadEnd);
        let places: BTreeSet<_> = dead_ends.iter().map(|(_, span)| &input[span.end..]).collect();
        assert_eq!(places, ["continuously"].into(), "{engine:?}: {dead_ends:?}");
        assert_eq!(events(&parser, engine, "I sing loudly", EventKind::DeadEnd), []);
    }
}
