//! Precedence levels against a Pratt parser, over random tables of operators.

use crate::common::generate::Dice;
use crate::common::{ENGINES, count, parser, scalable_engines};
use crate::seeded::for_all;
use spinney::{Engine, ErrorKind};
use std::cell::Cell;
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
enum Fixity {
    Infix,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy)]
struct Operator {
    sign: char,
    fixity: Fixity,
    /// 0 is the tightest.
    level: usize,
    associativity: &'static str,
}

fn random_table(dice: &mut Dice) -> Vec<Operator> {
    let (mut signs, mut table) = ('A'..='Z', Vec::new());
    for level in 0..=dice.below(6) {
        let associativity = *dice.pick(&["left", "right", "left", "right", "nonassoc"]);
        for _ in 0..*dice.pick(&[1, 1, 1, 2, 3]) {
            let fixity = *dice.pick(&[Fixity::Infix, Fixity::Prefix, Fixity::Postfix]);
            table.push(Operator { sign: signs.next().unwrap(), fixity, level, associativity });
        }
    }
    table
}

fn grammar(table: &[Operator]) -> String {
    let mut text = r#"e ::= "x" | "(" e ")""#.to_owned();
    for level in table.chunk_by(|a, b| a.level == b.level) {
        let spell = |Operator { sign, fixity, .. }: &Operator| match fixity {
            Fixity::Infix => format!(r#"e "{sign}" e"#),
            Fixity::Prefix => format!(r#""{sign}" e"#),
            Fixity::Postfix => format!(r#"e "{sign}""#),
        };
        let alternatives: Vec<_> = level.iter().map(spell).collect();
        text += &format!("\n  > #[{}] {}", level[0].associativity, alternatives.join(" | "));
    }
    text + ";"
}

/// A well-formed expression, with no regard for precedence.
fn expression(dice: &mut Dice, table: &[Operator], operators: usize) -> String {
    let Some(rest) = operators.checked_sub(1) else { return "x".to_owned() };
    let Operator { sign, fixity, .. } = *dice.pick(table);
    let left = dice.below(operators);
    let text = match fixity {
        Fixity::Infix => {
            format!(
                "{}{sign}{}",
                expression(dice, table, left),
                expression(dice, table, rest - left)
            )
        }
        Fixity::Prefix => format!("{sign}{}", expression(dice, table, rest)),
        Fixity::Postfix => format!("{}{sign}", expression(dice, table, rest)),
    };
    if dice.one_in(10) { format!("({text})") } else { text }
}

struct Pratt<'a> {
    table: &'a [Operator],
    rest: std::iter::Peekable<std::str::Chars<'a>>,
}

impl Pratt<'_> {
    fn operator(&mut self) -> Option<Operator> {
        let sign = *self.rest.peek()?;
        self.table.iter().copied().find(|operator| operator.sign == sign)
    }

    /// The right operand of `outer`, or none if two `nonassoc` operators compete for an operand.
    fn operand(&mut self, outer: Option<Operator>) -> Option<String> {
        let prefix = self.operator();
        let mut tree = match self.rest.next().unwrap() {
            'x' => r#"(e "x")"#.to_owned(),
            '(' => {
                let inner = self.operand(None)?;
                assert_eq!(self.rest.next(), Some(')'));
                format!(r#"(e "(" {inner} ")")"#)
            }
            sign => format!(r#"(e "{sign}" {})"#, self.operand(prefix)?),
        };
        while let Some(next @ Operator { sign, .. }) = self.operator() {
            let tightness = outer.map_or(Ordering::Less, |outer| next.level.cmp(&outer.level));
            match (tightness, next.associativity) {
                (Ordering::Greater, _) | (Ordering::Equal, "left") => break,
                (Ordering::Equal, "nonassoc") => return None,
                _ => self.rest.next(),
            };
            tree = match next.fixity {
                Fixity::Infix => format!(r#"(e {tree} "{sign}" {})"#, self.operand(Some(next))?),
                _ => format!(r#"(e {tree} "{sign}")"#),
            };
        }
        Some(tree)
    }
}

#[test]
fn the_only_tree_is_the_pratt_parsers() {
    let (accepted, rejected) = (Cell::new(0), Cell::new(0));
    for_all(120, |dice| {
        let table = random_table(dice);
        let grammar = grammar(&table);
        let parser = parser(&grammar);
        for operators in 2..10 {
            let input = expression(dice, &table, operators);
            let expected = Pratt { table: &table, rest: input.chars().peekable() }.operand(None);
            if expected.is_some() { &accepted } else { &rejected }.update(|count| count + 1);
            for engine in scalable_engines() {
                let found = parser.engine(engine).parse(&*input);
                assert_eq!(
                    found.map(|tree| tree.to_string()).map_err(|error| error.kind()),
                    expected.clone().ok_or(ErrorKind::Syntax),
                    "{engine:?} on {input} with\n{grammar}"
                );
            }
        }
    });
    assert!(accepted.get() > 2 * rejected.get() && rejected.get() > 20);
}

#[test]
fn distinct_operators_with_associativities_take_the_fast_path() {
    for_all(300, |dice| {
        let grammar = grammar(&random_table(dice));
        assert_eq!(parser(&grammar).auto_engine(), Engine::Ascent, "{grammar}");
    });
}

/// The number of trees of `tokens` whose top is of a level below `bound`, by trying every split.
/// Each level has one operator, `e SIGN e`, or for `mixfix` `e SIGN #[tight] e LAST e`.
fn trees_below(tokens: &[u8], bound: u8, mixfix: u8, last: u8) -> usize {
    let below = |tokens: &[u8], bound| trees_below(tokens, bound, mixfix, last);
    let mut trees = usize::from(tokens == b"x");
    for (at, &sign) in tokens.iter().enumerate().filter(|&(_, &sign)| sign < bound) {
        let (left, rest) = (below(&tokens[..at], sign + 1), &tokens[at + 1..]);
        let middles = (0..rest.len()).filter(|&end| rest[end] == last);
        trees += left
            * match sign == mixfix {
                true => middles
                    .map(|end| below(&rest[..end], sign) * below(&rest[end + 1..], sign))
                    .sum(),
                false => below(rest, sign),
            };
    }
    trees
}

#[test]
fn a_tight_use_allows_only_tighter_levels() {
    let accepted = Cell::new(0);
    for_all(60, |dice| {
        let signs = &b"ABCD"[..2 + dice.below(3)];
        let (mixfix, last) = (*dice.pick(signs), *dice.pick(signs));
        let level = |&sign: &u8| match sign == mixfix {
            true => format!(r#" > #[left] e "{}" #[tight] e "{}" e"#, sign as char, last as char),
            false => format!(r#" > #[left] e "{}" e"#, sign as char),
        };
        let grammar = format!(r#"e ::= "x"{};"#, signs.iter().map(level).collect::<String>());
        let parser = parser(&grammar);
        for operators in [2, 2, 3, 3, 4, 5] {
            let pairs = (0..operators).map(|_| {
                format!(
                    "{}x",
                    *dice.pick(&[mixfix, last, signs[0], signs[signs.len() - 1]]) as char
                )
            });
            let input = format!("x{}", pairs.collect::<String>());
            let expected = trees_below(input.as_bytes(), b'E', mixfix, last);
            accepted.update(|count| {
                count + usize::from(expected > 0 && input.contains(mixfix as char))
            });
            for engine in ENGINES.into_iter().filter(|&it| it != Engine::Reference || operators < 3)
            {
                assert_eq!(
                    count(&parser.engine(engine), &input),
                    expected.to_string(),
                    "{engine:?} on {input} with\n{grammar}"
                );
            }
        }
    });
    assert!(accepted.get() >= 40, "{accepted:?}");
}
