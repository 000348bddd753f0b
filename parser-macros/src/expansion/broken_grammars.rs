//! The macro answers any broken grammar with code or with errors, never with a panic.

use super::expand::expand;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use spinney_compiled::Random;
use std::panic::catch_unwind;

const GRAMMARS: [&str; 7] = [
    r#"#![deterministic] skip r" "; #[word] token n = r"a+";
       pub e -> i64 ::= n:n =>? { if a { return b; } n.parse() } | "(" e ")"
       > #[right] a:e "^" b:e => { a } > "-" s:@ mut e:e => { e };"#,
    r#"input [Tok<'a>]; state s: &mut Env<'_>; list<X> -> Vec<X> ::= X ** [Tok::C] | X X? => { X::f() };
       pub(crate) top -> &str ::= t:[Tok::N(n) if *n > 0] l:list<(top | ["a"])> ![_] => { n };"#,
    r#"skip r" "; #[no_skip] pub s -> (char, &str) ::= 'a'..='z' $t+ !"x"i; #[skip] t ::= "" | "b" s;"#,
    r#"#![allow(unused)] #[first] pub a -> fn(&u8) ::= #[weight(0.5)] a a | r#b; #[doc = ""] pub r#b ::= "b" ++ ',';"#,
    r#"pub a -> u8 ::= p<"a", b> | b; p<A, B> -> B ::= !A x:(A B)* B > #[left] p<A, B> A p<A, B>;
       b -> u8 ::= "" => { 1 } | "b" $b;"#,
    r#"#![longest_match] #![warn(ambiguous)] skip r" "; skip nested("<", ">"); token d = r"1+"; token f = d "." d? !"x";
       token q = "'" then |_, r| r.find('\''); #[label("a")] #[when(ok)] w ::= (d | f) - "1" | &(q "a") q;
       pub e ::= w > #[left] e "+" #[tight] e "-" e;"#,
    r#"input [u8]; skip br" "; pub s -> &u8 ::= b"GET" [b'a'..=b'z'] | !(b"a" br"b+") m:[n if *n > 1] => { m };"#,
];

const STRAYS: &str = r#"_ self crate r#fn é 1 1e999 b"a" b'a' c"a" "a"x '_ 'r#a 'static r"(" r"" - / = . & {} () []"#;

fn trees(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

fn spoil(trees: &mut Vec<TokenTree>, spare: &[TokenTree], random: &mut Random) {
    let (place, stray) = (random.below(trees.len()), spare[random.below(spare.len())].clone());
    match (trees.get(place), random.below(6)) {
        (Some(TokenTree::Group(group)), 0..4) => {
            let mut inner = Vec::from_iter(group.stream());
            spoil(&mut inner, spare, random);
            trees[place] = Group::new(group.delimiter(), inner.into_iter().collect()).into();
        }
        (None, _) | (_, 0) => trees.insert(place, stray),
        (_, 1) => drop(trees.remove(place)),
        (_, 2) => trees[place] = stray,
        (_, 3) => trees[place] = trees[random.below(trees.len())].clone(),
        (Some(tree), 4) => {
            let delimiter = [Delimiter::None, Delimiter::Parenthesis][random.below(2)];
            trees[place] = Group::new(delimiter, tree.clone().into()).into();
        }
        _ => drop(trees.drain(place..trees.len().min(place + 1 + random.below(8)))),
    }
}

fn is_accepted(grammar: TokenStream) -> bool {
    let text = grammar.to_string();
    let expansion = catch_unwind(|| expand(quote::quote!(spinney #grammar)).to_string());
    !expansion.unwrap_or_else(|_| panic!("the macro panicked on {text}")).contains("compile_error")
}

fn spoil_often(grammar: &str) {
    let (mut random, spare) = (Random::new(1), trees(&(GRAMMARS.concat() + STRAYS)));
    assert!(is_accepted(grammar.parse().unwrap()), "{grammar}");
    let mut accepted = 0;
    for round in 0..400 {
        let mut trees = trees(grammar);
        (0..=round % 3).for_each(|_| spoil(&mut trees, &spare, &mut random));
        accepted += usize::from(is_accepted(trees.into_iter().collect()));
    }
    assert!((10..300).contains(&accepted), "{accepted} accepted of {grammar}");
}

#[test]
fn broken_grammars_never_panic() {
    std::thread::scope(|scope| {
        for grammar in GRAMMARS {
            scope.spawn(|| spoil_often(grammar));
        }
    });
}

#[test]
fn deep_and_growing_grammars_are_refused() {
    let nested = |open: &str, close: &str| format!("{}a{}", open.repeat(500), close.repeat(500));
    for body in
        [nested("(", ")"), nested("p<", ">"), nested("$", ""), nested("", "?"), "q<a>".into()]
    {
        let grammar = format!(
            r#"pub s -> u8 ::= {body}; a ::= "a"; p<X> -> X ::= X; q<X> -> X ::= X | q<(X X)>;"#
        );
        assert!(!is_accepted(grammar.parse().unwrap()), "{body}");
    }
}
