//! Finds the `return`s that leave an action, without parsing Rust.

use crate::input::is_punct;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// Puts `wrap(value)` in place of the value of each `return` in `tokens`, except within the
/// closures, functions and `async` blocks that they hold.
pub(crate) fn wrap_returns(
    tokens: TokenStream,
    wrap: &mut dyn FnMut(TokenStream) -> TokenStream,
) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut wrapped, mut place) = (Vec::new(), 0);
    while let Some(tree) = trees.get(place) {
        let rest = &trees[place + 1..];
        let mut taken = 0;
        match tree {
            TokenTree::Ident(word) if word == "return" && expression_length(rest) > 0 => {
                taken = expression_length(rest);
                let value = wrap_returns(rest[..taken].iter().cloned().collect(), wrap);
                wrapped.push(tree.clone());
                wrapped.extend(wrap(value));
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), wrap_returns(group.stream(), wrap));
                inner.set_span(group.span());
                wrapped.push(inner.into());
            }
            _ => {
                taken = own_body_length(&trees[..place], tree, rest);
                wrapped.extend_from_slice(&trees[place..=place + taken]);
            }
        }
        place += 1 + taken;
    }
    wrapped.into_iter().collect()
}

/// If `tree` starts something that has `return`s of its own, how many of `rest` belong to that.
fn own_body_length(before: &[TokenTree], tree: &TokenTree, rest: &[TokenTree]) -> usize {
    let through_body = || {
        let end = rest.iter().position(|tree| is_block(tree) || is_punct(Some(tree), ';'));
        end.map_or(0, |end| end + 1)
    };
    match (tree, rest.first()) {
        (TokenTree::Ident(word), Some(TokenTree::Ident(_))) if word == "fn" => through_body(),
        (TokenTree::Ident(word), _) if word == "async" || word == "macro_rules" => through_body(),
        _ if is_punct(Some(tree), '|') && expects_operand(before) => {
            let bar = rest.iter().position(|tree| is_punct(Some(tree), '|'));
            let Some(body) = bar.map(|bar| bar + 1) else { return 0 };
            let has_type = is_punct(rest.get(body), '-') && is_punct(rest.get(body + 1), '>');
            let end =
                if has_type { through_body() } else { body + expression_length(&rest[body..]) };
            // A pattern may start with `|` too.
            let is_arrow = |at| is_punct(rest.get(at), '=') && is_punct(rest.get(at + 1), '>');
            if (0..end).any(is_arrow) { 0 } else { end }
        }
        _ => 0,
    }
}

fn expects_operand(before: &[TokenTree]) -> bool {
    match before.last() {
        None => true,
        Some(TokenTree::Ident(word)) => ["move", "mut", "break"].iter().any(|it| word == it),
        Some(TokenTree::Punct(sign)) => {
            "=,;:&".contains(sign.as_char())
                || sign.as_char() == '>' && is_punct(before.iter().nth_back(1), '=')
        }
        Some(_) => false,
    }
}

fn is_block(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// How many of `trees` come before a `;`, or before a `,` that is not within `::<…>`.
fn expression_length(trees: &[TokenTree]) -> usize {
    let mut depth = 0_usize;
    let ends = |&place: &usize| {
        let is = |back: usize, sign| is_punct(trees.get(place.wrapping_sub(back)), sign);
        depth += usize::from(is(0, '<') && (depth > 0 || is(1, ':')));
        depth = depth.saturating_sub(usize::from(is(0, '>') && !is(1, '-')));
        is(0, ';') || is(0, ',') && depth == 0
    };
    (0..trees.len()).find(ends).unwrap_or(trees.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use quote::quote;

    #[test]
    fn only_the_actions_own_returns_are_wrapped() {
        // `own(…)` stands where a value is to be wrapped.
        for expected in [
            "if a || b | c { return own(x); } return own(y.f::<A<B>, C>())",
            "match a { | A | B => return own(1), C => || return 2, | D => { return own(3) } }",
            "let f = |a, b| -> R<A, B> { return 1 }; g(move || return 2, return own(3))",
            "fn f() { return 1 } let g: fn() = h; async move { return 2 }; return own(3)",
            "return own(f(|x| { return 1 }, return own(2)))",
            "if a? || f::<T>() || b { return own(1) }",
        ] {
            let tokens = |text: &str| text.parse::<TokenStream>().unwrap();
            let wrapped =
                wrap_returns(tokens(&expected.replace("own", "")), &mut |value| quote!(own #value));
            assert_eq!(wrapped.to_string(), tokens(expected).to_string());
        }
    }
}
