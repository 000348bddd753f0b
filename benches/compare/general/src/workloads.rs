//! The inputs, each with its right answer.

use crate::grammar::{Grammar, Sym};
use std::{fs, io, path::Path};

pub struct Input {
    pub tokens: Vec<Sym>,
    /// The number of parse trees, modulo 2^64, if it is known.
    pub trees: Option<u64>,
    pub accepted: bool,
}

pub struct Workload {
    pub grammar: Grammar,
    pub inputs: Vec<Input>,
}

/// The names and grammars of the synthetic workloads.
pub const SYNTHETIC: [(&str, &str); 5] = [
    ("catalan", r#"S -> S S "x" |"#),
    ("sum", r#"E -> E "+" E | "i""#),
    ("sss", r#"S -> S S S | S S | "b""#),
    (
        "arith",
        r#"E -> E "+" T | T
           T -> T "*" F | F
           F -> "(" E ")" | "i""#,
    ),
    ("right", r#"L -> "a" L | "a""#),
];

/// One of [`SYNTHETIC`] at size `n`: the number of plus signs for `sum`, else of tokens
/// (`arith` rounds down to a multiple of 10 and adds one).
pub fn synthetic(name: &str, n: usize) -> Option<Workload> {
    let (sentence, trees) = match name {
        "catalan" => ("x ".repeat(n), catalan(n)),
        "sum" => ("i + ".repeat(n) + "i", catalan(n)),
        "sss" => ("b ".repeat(n), sss(n)),
        "arith" => ("i * ( i + i ) * i + ".repeat(n / 10) + "i", 1),
        "right" => ("a ".repeat(n), u64::from(n > 0)),
        _ => return None,
    };
    let grammar = Grammar::from_text(SYNTHETIC.iter().find(|w| w.0 == name)?.1);
    let tokens = grammar.tokens(&sentence)?;
    let accepted = !tokens.is_empty() || name == "catalan";
    Some(Workload { grammar, inputs: vec![Input { tokens, trees: Some(trees), accepted }] })
}

/// Reads `atis.cfg` and `atis_sentences.txt` from `dir`. Sentences with a word that the
/// grammar lacks are left out: there is no token list to give a parser.
pub fn atis(dir: &Path) -> io::Result<Workload> {
    let read = |name| fs::read(dir.join(name)).map(|b| String::from_utf8_lossy(&b).into_owned());
    let grammar = Grammar::from_text(&read("atis.cfg")?);
    let inputs = read("atis_sentences.txt")?
        .lines()
        .filter_map(|line| {
            let (trees, sentence) = line.split_once(" : ")?;
            let trees: u64 = trees.trim().parse().ok()?;
            Some(Input {
                tokens: grammar.tokens(sentence)?,
                trees: Some(trees),
                accepted: trees > 0,
            })
        })
        .collect();
    Ok(Workload { grammar, inputs })
}

/// Reads `NAME.cfg` and the token strings `NAME1.txt`, `NAME2.txt` and so on from `dir`.
pub fn language(dir: &Path, name: &str) -> io::Result<Workload> {
    let read = |file: String| fs::read_to_string(dir.join(file));
    let grammar = Grammar::from_text(&read(format!("{name}.cfg"))?);
    let modulo = |count: String| {
        let digits = count.trim().bytes().map(|digit| u64::from(digit - b'0'));
        digits.fold(0u64, |n, digit| n.wrapping_mul(10).wrapping_add(digit))
    };
    let inputs = (1..)
        .map_while(|number| {
            let tokens = grammar.tokens(&read(format!("{name}{number}.txt")).ok()?)?;
            let trees = read(format!("{name}{number}.count")).ok().map(modulo);
            Some(Input { tokens, trees, accepted: true })
        })
        .collect();
    Ok(Workload { grammar, inputs })
}

/// Sum of `a[k] * b[n - k]`, modulo 2^64, over the `k` for which both exist.
fn convolve(a: &[u64], b: &[u64], n: usize) -> u64 {
    (0..=n).filter_map(|k| Some(a.get(k)?.wrapping_mul(*b.get(n - k)?))).fold(0, u64::wrapping_add)
}

fn catalan(n: usize) -> u64 {
    let mut c = vec![1];
    for m in 0..n {
        c.push(convolve(&c, &c, m));
    }
    c[n]
}

fn sss(n: usize) -> u64 {
    let (mut one, mut two) = (vec![0, 1], vec![0, 0]);
    for m in 2..=n {
        two.push(convolve(&one, &one, m));
        one.push(two[m].wrapping_add(convolve(&two, &one, m)));
    }
    one[n]
}
