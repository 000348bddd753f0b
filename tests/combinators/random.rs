//! Random graphs of combinators whose value spells their tree, checked against the tree itself.

use crate::support::{ENGINES, strings};
use spinney::{ErrorKind, TextParser, recursive, term};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// `known` holds the parsers that may be used again, the unfinished recursive ones too.
    fn parser(&mut self, depth: usize, known: &mut Vec<TextParser<String>>) -> TextParser<String> {
        let kind = if depth == 0 { 0 } else { self.below(11) };
        let mut part = || self.parser(depth - 1, known);
        let parser = match kind {
            1..=3 => part() | part(),
            4..=6 => part().then(part()).map(|(a, b)| a + &b),
            7 => part().many().map(|items| items.concat()),
            8 => part().optional().map(Option::unwrap_or_default),
            9 => {
                let (inner, name) = (part(), format!("n{}", known.len()));
                inner.label(&name).map(move |inner| format!(" ({name}{inner})"))
            }
            10 => recursive(|this| {
                known.push(this);
                self.parser(depth - 1, known)
            }),
            _ if !known.is_empty() && self.below(3) == 0 => known[self.below(known.len())].clone(),
            _ => term(["a", "b", "ab", ""][self.below(4)])
                .map(|text| if text.is_empty() { String::new() } else { format!(" {text:?}") }),
        };
        known.push(parser.clone());
        parser
    }
}

#[test]
fn values_follow_trees() {
    let (mut random, mut compared) = (Random(1), 0);
    for (number, engine) in (0..300).zip(ENGINES.into_iter().cycle()) {
        let parser = random.parser(4, &mut Vec::new()).map(|inner| format!("(s{inner})"));
        let parser = if number % 5 == 0 { parser.skip(" ") } else { parser };
        let parser = parser.label("s").engine(engine);
        for input in strings(3) {
            let forest = match parser.forest(&input) {
                Err(error) if error.kind() == ErrorKind::Syntax => continue,
                forest => forest.unwrap(),
            };
            let trees: Vec<_> = forest.trees().take(10).map(|tree| tree.to_string()).collect();
            let values: Vec<_> =
                parser.parse_all(&input).unwrap().take(10).map(Result::unwrap).collect();
            assert_eq!(values, trees, "parser {number} on {input:?}");
            assert_eq!(parser.parse_first(&input).unwrap(), trees[0], "parser {number}");
            compared += trees.len();
        }
    }
    assert!(compared > 1000, "only {compared} trees were compared");
}
