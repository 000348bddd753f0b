//! Deep and long inputs, on a small stack, in steps and memory that grow linearly.

use crate::allocator::peak_of;
use crate::common::{is_limit, parser, scalable_engines, steps_needed};
use crate::on_a_small_stack;
use spinney::{Engine, ErrorKind, Limits, TreeParser};
use std::hash::{BuildHasher, RandomState};

/// A grammar, with its input of each size and that input's first tree.
struct Shape {
    grammar: &'static str,
    input: fn(usize) -> String,
    outcome: Outcome,
}

enum Outcome {
    /// What the tree has `n` times before its middle, the middle, and what it has after.
    Tree(&'static str, &'static str, &'static str),
    /// The same, for the first of two trees.
    Ambiguous(&'static str, &'static str, &'static str),
    /// What is expected at the end of the input.
    Rejected(&'static [&'static str]),
}

const BRACKETS: &str = r#"s ::= "(" s ")" | "x";"#;

fn brackets(n: usize) -> String {
    format!("{}x{}", "(".repeat(n), ")".repeat(n))
}

fn list(n: usize) -> String {
    "x,".repeat(n) + "x"
}

impl Shape {
    /// Does all that a user might do with the input of size `n`.
    fn exercise(&self, parser: &TreeParser, limits: &Limits, n: usize) {
        let (parser, input) = (parser.limits(limits.clone()), &*(self.input)(n));
        let (before, middle, after, count) = match self.outcome {
            Outcome::Tree(before, middle, after) => (before, middle, after, 1),
            Outcome::Ambiguous(before, middle, after) => (before, middle, after, 2),
            Outcome::Rejected(expected) => {
                let error = parser.parse(input).unwrap_err();
                assert_eq!(error.span(), input.len()..input.len(), "{parser:?}: {error}");
                assert_eq!(error.expected(), expected, "{parser:?}");
                return;
            }
        };
        let context = format!("{parser:?}");
        let forest = parser.forest(input).expect(&context);
        assert_eq!(forest.clone().try_count().expect(&context), count);
        let tree = forest.try_trees().next().unwrap().expect(&context);
        match parser.parse(input) {
            Ok(only) => assert!(count == 1 && only == tree.clone(), "{context}"),
            Err(error) => assert_eq!((error.kind(), count), (ErrorKind::Ambiguous, 2), "{context}"),
        }
        assert!(tree.to_string() == before.repeat(n) + middle + &after.repeat(n), "{context}");
    }

    /// A hundred times the size may take 130 times the steps. A vector may just have doubled, so
    /// ten times the size may take twenty times the memory.
    fn check(&self, size: usize) {
        on_a_small_stack(|| {
            for engine in scalable_engines() {
                let parser = parser(self.grammar).engine(engine);
                let sample = (self.input)(size / 100);
                let steps = steps_needed(|limits| {
                    let parser = parser.limits(limits);
                    parser.forest(&*sample)?.try_count()?;
                    parser.parse(&*sample)
                });
                let limits = Limits::default().steps(130 * steps);
                let ((), small) = peak_of(|| self.exercise(&parser, &limits, size / 10));
                let ((), large) = peak_of(|| self.exercise(&parser, &limits, size));
                assert!(large <= 20 * small, "{engine:?}: {small} bytes, then {large}");
            }
        });
    }
}

macro_rules! shapes {
    ($($name:ident: $grammar:expr, $input:expr, $outcome:expr;)*) => {$(
        mod $name {
            use super::*;

            const SHAPE: Shape = Shape { grammar: $grammar, input: $input, outcome: $outcome };

            #[test]
            fn twenty_thousand() {
                SHAPE.check(20_000);
            }

            #[test]
            #[ignore = "slow without --release"]
            fn a_million() {
                SHAPE.check(1_000_000);
            }
        }
    )*};
}

shapes! {
    closed_brackets: BRACKETS, brackets, Outcome::Tree(r#"(s "(" "#, r#"(s "x")"#, r#" ")")"#);
    open_brackets: BRACKETS, |n| "(".repeat(n), Outcome::Rejected(&[r#""(""#, r#""x""#]);
    ambiguity_deep_inside: r#"s ::= "(" s ")" | "x" | t; t ::= "x";"#, brackets,
        Outcome::Ambiguous(r#"(s "(" "#, r#"(s "x")"#, r#" ")")"#);
    left_recursion: r#"s ::= s "," "x" | "x";"#, list, Outcome::Tree("(s ", r#"(s "x")"#, r#" "," "x")"#);
    right_recursion: r#"s ::= "x" "," s | "x";"#, list, Outcome::Tree(r#"(s "x" "," "#, r#"(s "x")"#, ")");
    indirect_recursion: r#"s ::= t "x" | "x"; t ::= s ",";"#, list,
        Outcome::Tree("(s (t ", r#"(s "x")"#, r#" ",") "x")"#);
    unfinished_right_recursion: r#"s ::= "x" "," s | "x";"#, |n| "x,".repeat(n), Outcome::Rejected(&[r#""x""#]);
}

#[test]
fn a_long_repetition_is_one_flat_node() {
    on_a_small_stack(|| {
        let (parser, input) = (parser(r#"s ::= "x" ++ ",";"#), list(100_000));
        for engine in scalable_engines() {
            let tree = parser.engine(engine).parse(&*input).unwrap();
            assert_eq!(tree.children().len(), input.len(), "{engine:?}");
        }
    });
}

#[test]
fn a_deep_tree_can_be_walked_hashed_and_told_from_another() {
    on_a_small_stack(|| {
        let parser = parser(r#"s ::= "(" s ")" | "x" | "y";"#);
        let input = brackets(100_000);
        let [tree, same, other] =
            [&input, &input, &input.replace('x', "y")].map(|input| parser.parse(&**input).unwrap());
        let hasher = RandomState::new();
        assert!(tree != other && hasher.hash_one(&tree) == hasher.hash_one(&same));
        let innermost = std::iter::successors(Some(tree), |node| node.children().nth(1)).last();
        assert_eq!(innermost.unwrap().span(), 100_000..100_001);
    });
}

#[test]
fn reference_gives_a_limit_error() {
    on_a_small_stack(|| {
        let inputs = [
            (BRACKETS, brackets(200_000)),
            (BRACKETS, "(".repeat(200_000)),
            (r#"s ::= s "," "x" | "x";"#, list(100_000)),
            (r#"s ::= "x" "," s | "x";"#, list(200_000)),
        ];
        for (grammar, input) in inputs {
            assert!(
                is_limit(&parser(grammar).engine(Engine::Reference).parse(&*input)),
                "{grammar}"
            );
        }
    });
}
