//! Finds the `return`s that leave an action.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Macro, Token};

/// Puts `wrap(value)` in place of the value of each `return` in `tokens`, except within the
/// closures, items and `async` blocks that they hold.
pub(crate) fn wrap_returns(
    tokens: TokenStream,
    wrap: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    if !mentions_return(tokens.clone()) {
        return tokens;
    }
    let wrapper = &mut Wrapper(wrap);
    if let Ok(mut statements) = Block::parse_within.parse2(tokens.clone()) {
        statements.iter_mut().for_each(|statement| wrapper.visit_stmt_mut(statement));
        return statements.iter().map(ToTokens::to_token_stream).collect();
    } else if let Ok(mut arguments) =
        Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone())
    {
        arguments.iter_mut().for_each(|argument| wrapper.visit_expr_mut(argument));
        return arguments.to_token_stream();
    }
    let loosely = |input: ParseStream| wrapper.loosely(input);
    loosely.parse2(tokens.clone()).unwrap_or(tokens)
}

fn mentions_return(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => mentions_return(group.stream()),
        TokenTree::Ident(word) => word == "return",
        _ => false,
    })
}

struct Wrapper<'a>(&'a dyn Fn(TokenStream) -> TokenStream);

impl Wrapper<'_> {
    /// For a half-written action, and for a macro with a syntax of its own.
    fn loosely(&mut self, input: ParseStream) -> syn::Result<TokenStream> {
        let mut tokens = TokenStream::new();
        while !input.is_empty() {
            let ahead = input.fork();
            if input.peek(Token![return])
                && let Ok(mut expr) = ahead.parse::<Expr>()
            {
                input.advance_to(&ahead);
                self.visit_expr_mut(&mut expr);
                expr.to_tokens(&mut tokens);
                continue;
            }
            tokens.extend([match input.parse()? {
                TokenTree::Group(group) => {
                    let mut inner =
                        Group::new(group.delimiter(), wrap_returns(group.stream(), self.0));
                    inner.set_span(group.span());
                    inner.into()
                }
                other => other,
            }]);
        }
        Ok(tokens)
    }
}

impl VisitMut for Wrapper<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if !matches!(expr, Expr::Closure(_) | Expr::Async(_)) {
            visit_mut::visit_expr_mut(self, expr);
        }
        if let Expr::Return(syn::ExprReturn { expr: Some(value), .. }) = expr {
            **value = Expr::Verbatim(self.0(value.to_token_stream()));
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        call.tokens = wrap_returns(std::mem::take(&mut call.tokens), self.0);
    }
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
            "m!(a => return own(1); b); n!(|| return 2, return own(3))",
            "if a { return own(1) } let x = y. ; return own(2)",
        ] {
            let tokens = |text: &str| text.parse::<TokenStream>().unwrap();
            let wrapped =
                wrap_returns(tokens(&expected.replace("own", "")), &|value| quote!(own #value));
            let bare = |tokens: TokenStream| tokens.to_string().replace(' ', "");
            assert_eq!(bare(wrapped), bare(tokens(expected)));
        }
    }
}
