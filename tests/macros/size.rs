//! Deep inputs, long inputs, big grammars, and limits.

use crate::allocator::peak_of;
use crate::choosing::expr;
use crate::support::{error, on_small_stack, value};
use spinney::{Cancel, Engine, ErrorKind, Limits, grammar};

const GENERAL: [Engine; 4] = [Engine::Curtail, Engine::Ascent, Engine::Glr, Engine::Stream];

/// 200 bytes.
#[derive(Debug)]
struct Wide([u64; 25]);

impl Wide {
    fn join(mut self, other: Self) -> Self {
        self.0[0] += other.0[0];
        self
    }
}

fn one() -> Wide {
    Wide([1; 25])
}

grammar! {
    #![deterministic]
    skip r"\s+";
    pub(self) levels -> Wide
        ::= "1" => { one() } | "(" e:levels ")" => { e.join(one()) }
          > a:levels "[" b:levels "]" => { a.join(b) } | a:levels "?" => { a }
          > "-" levels | "!" levels
          > #[right] a:levels "^" b:levels => { a.join(b) }
          > #[left] a:levels "*" b:levels => { a.join(b) } | a:levels "/" b:levels => { a.join(b) }
          > #[left] a:levels "+" b:levels => { a.join(b) } | a:levels "-" b:levels => { a.join(b) }
          > #[left] a:levels "<<" b:levels => { a.join(b) } | a:levels ">>" b:levels => { a.join(b) }
          > #[nonassoc] a:levels "<" b:levels => { a.join(b) } | a:levels "==" b:levels => { a.join(b) }
          > #[left] a:levels "&&" b:levels => { a.join(b) }
          > #[left] a:levels "||" b:levels => { a.join(b) }
          > #[right] a:levels "=" b:levels =>? { Ok(a.join(b)) };
}

/// Ten alternatives for each word, which is too many for direct code.
macro_rules! large_grammar {
    ($($word:literal)*) => {
        grammar! {
            #![deterministic]
            skip r"\s+";
            pub large -> Wide ::= item > #[left] a:large "+" b:large => { a.join(b) };
            letters ::= ("a" | "b")+;
            item -> Wide ::= "1" => { one() } | "(" e:large ")" => { e.join(one()) }
                $(| $word "(" all:large ** "," ")" => { all.into_iter().fold(one(), Wide::join) }
                  | $word "[" a:large ";" b:large "]" => { a.join(b) }
                  | $word "{" a:large? "}" => { a.unwrap_or_else(one) }
                  | $word "<" "-"? a:large ">" s:@ => { a.join(Wide([s.len() as u64; 25])) }
                  | $word "." n:r"[0-9]+" =>? { Ok(Wide([n.parse()?; 25])) }
                  | $word ":" item
                  | $word "=" text:$letters ";" => { Wide([text.len() as u64; 25]) }
                  | $word "!" => { one() }
                  | $word "?" a:item "else" b:item => { a.join(b) }
                  | $word "*" ("x" | "y") a:item => { a })*;
        }
    };
}

large_grammar! {
    "ka" "kb" "kc" "kd" "ke" "kf" "kg" "kh" "ki" "kj" "kk" "kl" "km" "kn" "ko"
    "la" "lb" "lc" "ld" "le" "lf" "lg" "lh" "li" "lj" "lk" "ll" "lm" "ln" "lo"
}

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

fn evaluate_nested(engine: Engine, depth: usize) {
    let text = nested(depth);
    on_small_stack(|| {
        assert_eq!(expr().engine(engine).parse(&text).unwrap(), 1);
        // Top-down, each bracket calls every one of the ten levels.
        let roomy = if engine == Engine::Auto {
            Limits::default()
        } else {
            Limits::default().memory(4 << 30)
        };
        assert_eq!(
            levels().engine(engine).limits(roomy).parse(&text).unwrap().0[0],
            depth as u64 + 1
        );
        assert_eq!(large().engine(engine).parse(&text).unwrap().0[0], depth as u64 + 1);
        let unclosed = expr().engine(engine).parse(&text[..=depth]).unwrap_err();
        assert_eq!((unclosed.kind(), unclosed.span().start), (ErrorKind::Syntax, depth + 1));
    });
}

#[test]
fn a_million_parentheses_on_the_fast_path() {
    evaluate_nested(Engine::Auto, 1_000_000);
}

#[test]
fn deep_nesting_on_the_general_engines() {
    GENERAL.into_iter().for_each(|engine| evaluate_nested(engine, 10_000));
}

#[test]
#[ignore = "slow unless optimised"]
fn a_million_parentheses_on_the_general_engines() {
    GENERAL.into_iter().for_each(|engine| evaluate_nested(engine, 1_000_000));
}

#[test]
fn a_grammar_too_big_for_direct_code_gives_the_same_results() {
    let text = "ka(1, lo[1; kb{}], kc()) + ld< - 1 > + le.40 + kf:kg = a b a; + kh?ki! else lj*y 1";
    assert_eq!(value!(large(), text).0[0], 5 + 10 + 40 + 5 + 2);
    assert_eq!(error!(large(), "1 + lo.99999999999999999999 ").span(), 4..27);
    assert_eq!(error!(large(), "lo.99999999999999999999 + ka(1,)").span(), 31..32);
}

#[test]
fn the_fast_path_holds_memory_for_depth_and_not_for_length() {
    let parsers: [&dyn Fn(&str); 2] = [&|text| assert!(levels().parse(text).is_ok()), &|text| {
        assert!(large().parse(text).is_ok())
    }];
    for parse in parsers {
        let peak = |text: String| peak_of(|| parse(&text)).1;
        let flat = |length| "(1) + ".repeat(length) + "1";
        // Fills the tables, which are kept.
        parse(&flat(2));
        assert_eq!(peak(flat(10_000)), peak(flat(100_000)));
        assert!(peak(nested(100_000)) > peak(flat(100_000)));
    }
}

#[test]
fn limits_stop_the_fast_path() {
    let (deep, cancelled) = (nested(200_000), Cancel::new());
    cancelled.cancel();
    for (limits, name) in [
        (Limits::default().steps(1000), "steps"),
        (Limits::default().memory(100_000), "memory"),
        (Limits::default().cancelled_by(&cancelled), "cancelled"),
    ] {
        for parser in [levels(), large()] {
            let error = parser.limits(limits.clone()).parse(&deep).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert!(error.to_string().contains(name), "{error}");
        }
    }
}

#[test]
fn cancelling_stops_the_fast_path_midway() {
    grammar! {
        #![deterministic]
        state run: (Cancel, usize);
        item ::= "a" => { run.0.cancel(); run.1 += 1 };
        pub left ::= item*;
    }
    let mut run = (Cancel::new(), 0);
    let parser = left().limits(Limits::default().cancelled_by(&run.0));
    let error = parser.parse_with(&"a".repeat(1_000_000), &mut run).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!((1..100_000).contains(&run.1), "{} actions ran", run.1);
}

#[test]
#[ignore = "slow unless optimised"]
fn a_hundred_megabytes_of_json_pass_the_default_limits() {
    grammar! {
        skip r"[ \t\r\n]+";
        token string = r#""([^"\\]|\\.)*""#;
        member -> usize ::= string ":" n:json => { n };
        pub json -> usize
            ::= (string | r"-?[0-9]+(\.[0-9]+)?" | "true" | "false" | "null") => { 1 }
              | "[" items:json ** "," "]" => { items.iter().sum() }
              | "{" members:member ** "," "}" => { members.iter().sum() };
    }
    let record = r#"{"id":1,"tags":["a","b"],"at":[0.5,-2],"ok":true},"#;
    let records = 100_000_000 / record.len() + 1;
    let text = format!("[{}null]", record.repeat(records));
    assert_eq!(json().parse(&text).unwrap(), records * 6 + 1);
    json().recognize(&text).unwrap();
    let cut = json().parse(&text[..text.len() - 1]).unwrap_err();
    assert_eq!((cut.kind(), cut.span().start), (ErrorKind::Syntax, text.len() - 1));
}
