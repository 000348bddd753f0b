//! One grammar with two error types: `EmptyErr`, which the guide recommends for speed and which
//! says nothing about a failure, and `Rich`, which gives usable messages.

macro_rules! parsers {
    ($module:ident, $error:ty) => {
        pub mod $module {
            use crate::{Json, digits_to_i64};
            use chumsky::pratt::{infix, left, prefix};
            use chumsky::prelude::*;

            type Extra<'a> = extra::Err<$error>;

            pub fn json(text: &str) -> Result<Json<'_>, String> {
                json_parser().parse(text).into_result().map_err(|e| e[0].to_string())
            }

            pub fn arith(text: &str) -> Result<i64, String> {
                arith_parser().parse(text).into_result().map_err(|e| e[0].to_string())
            }

            fn class<'a>(
                test: impl Fn(&char) -> bool + Copy,
            ) -> impl Parser<'a, &'a str, char, Extra<'a>> + Copy {
                any().filter(test)
            }

            fn json_parser<'a>() -> impl Parser<'a, &'a str, Json<'a>, Extra<'a>> {
                let ws = class(|c| matches!(c, ' ' | '\n' | '\t' | '\r')).repeated();
                let token = move |c| just(c).then_ignore(ws);

                let digits = class(char::is_ascii_digit).repeated().at_least(1);
                let number = just('-')
                    .or_not()
                    .then(just('0').ignored().or(digits))
                    .then(just('.').then(digits).or_not())
                    .then(
                        one_of(['e', 'E']).then(one_of(['+', '-']).or_not()).then(digits).or_not(),
                    )
                    .to_slice()
                    .map(|n: &str| n.parse().unwrap());

                let plain = class(|&c| c >= ' ' && c != '"' && c != '\\').repeated();
                let escape = just('\\').then(choice((
                    one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).ignored(),
                    just('u').ignore_then(class(char::is_ascii_hexdigit).repeated().exactly(4)),
                )));
                let string = plain
                    .then(escape.then(plain).repeated())
                    .to_slice()
                    .delimited_by(just('"'), just('"'));

                ws.ignore_then(recursive(move |value| {
                    let member = string.then_ignore(ws).then_ignore(token(':')).then(value.clone());
                    let object = member
                        .separated_by(token(','))
                        .collect()
                        .delimited_by(token('{'), just('}'));
                    let array = value
                        .separated_by(token(','))
                        .collect()
                        .delimited_by(token('['), just(']'));
                    choice((
                        string.map(Json::Str),
                        number.map(Json::Num),
                        object.map(Json::Obj),
                        array.map(Json::Arr),
                        just("true").to(Json::Bool(true)),
                        just("false").to(Json::Bool(false)),
                        just("null").to(Json::Null),
                    ))
                    .then_ignore(ws)
                }))
            }

            fn arith_parser<'a>() -> impl Parser<'a, &'a str, i64, Extra<'a>> {
                let spaces = just(' ').repeated();
                let token = move |c| just(c).then_ignore(spaces);
                let number = class(char::is_ascii_digit)
                    .repeated()
                    .at_least(1)
                    .to_slice()
                    .map(|n: &str| digits_to_i64(n.as_bytes()));

                spaces.ignore_then(recursive(move |expr| {
                    number.or(expr.delimited_by(token('('), just(')'))).then_ignore(spaces).pratt((
                        prefix(3, token('-'), |_, a: i64, _| a.wrapping_neg()),
                        infix(left(2), token('*'), |a: i64, _, b, _| a.wrapping_mul(b)),
                        infix(left(1), token('+'), |a: i64, _, b, _| a.wrapping_add(b)),
                        infix(left(1), token('-'), |a: i64, _, b, _| a.wrapping_sub(b)),
                    ))
                }))
            }
        }
    };
}

parsers!(fast, EmptyErr);
parsers!(rich, Rich<'a, char>);
