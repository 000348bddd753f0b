//! The comparison is fair only if every contender accepts the same language.

use peers_text::*;

#[test]
fn generated_inputs_give_equal_values() {
    for seed in 0..10 {
        bench_json(&generate_json(seed, 20_000), 1);
        bench_arith(&generate_arith(seed, 10_000), 1);
    }
}

#[test]
fn json_edge_cases() {
    let good = r#" { "a\u00E9\n" : [ -0.5E+1 , "", [ ] , { } , null , true ] } "#;
    let items = vec![
        Json::Num(-5.0),
        Json::Str(""),
        Json::Arr(vec![]),
        Json::Obj(vec![]),
        Json::Null,
        Json::Bool(true),
    ];
    let expected = Json::Obj(vec![(r"a\u00E9\n", Json::Arr(items))]);
    let bad = [
        "",
        "[1,]",
        "[,1]",
        "[1 2]",
        "01",
        "1.",
        "1e",
        "-",
        "+1",
        "tru",
        "[",
        "1 1",
        "\u{a0}1",
        r#"{"a"}"#,
        r#"{"a":1,}"#,
        "{1:1}",
        r#""\x""#,
        r#""\é""#,
        r#""\u12g4""#,
        r#""\u123""#,
        "\"a\nb\"",
        "\"a",
    ];
    for (name, parse) in JSON_CONTENDERS {
        assert_eq!(parse(good).as_ref(), Ok(&expected), "{name}");
        for text in bad {
            assert!(parse(text).is_err(), "{name} accepts {text:?}");
        }
    }
}

#[test]
fn arith_edge_cases() {
    let good = [
        ("10 - 3 - 2", 5),
        ("1+2*3", 7),
        (" ( 1 + 2 ) * - - 3 ", 9),
        ("-2 - -3", 1),
        ("9223372036854775807 + 1", i64::MIN),
    ];
    for (name, parse) in ARITH_CONTENDERS {
        for (text, value) in good {
            assert_eq!(parse(text), Ok(value), "{name} on {text:?}");
        }
        for text in ["", "1 + * 2", "1 +", "(1", "1)", "()", "1 2", "+1", "1\n", "é"] {
            assert!(parse(text).is_err(), "{name} accepts {text:?}");
        }
    }
}
