use crate::support::{at, parsed, says};
use spinney_compiler::surface::{ExprKind, Shape, TerminalExpr};

/// The spelling, key and shape of each pattern, all in one grammar.
fn elements<const N: usize>(patterns: [&str; N]) -> [(String, String, Shape); N] {
    let parsed = parsed(&format!("s ::= [{}];", patterns.join("] [")));
    let items = &parsed.surface.rules[0].levels[0].alternatives[0].items;
    std::array::from_fn(|i| match items[i].expr.kind.clone() {
        ExprKind::Terminal(TerminalExpr::Element { spelling, key, shape }) => {
            (spelling, key, shape)
        }
        other => panic!("{other:?}"),
    })
}

#[test]
fn keys_leave_out_bindings() {
    for (a, b, same) in [
        ("Tok::Num(n)", "Tok::Num(_)", true),
        ("Tok::Num(ref n)", "t @ Tok::Num(m)", true),
        ("T { a, b: x, .. }", "T { a: _, ref b, .. }", true),
        ("T { a, .. }", "T { b, .. }", false),
        ("T(true)", "T(false)", false),
        ("T(MAX)", "T(n)", false),
        ("k::a", "k::b", false),
        ("a::K", "b::K", false),
        ("0..=max", "0..=min", false),
        ("T![let]", "T![else]", false),
        ("(a, b) if a < b", "(b, a) if a < b", false),
        ("w if w.noun()", "w  if w . noun ( )", true),
    ] {
        let [(_, this, _), (_, that, _)] = elements([a, b]);
        assert_eq!(this == that, same, "{a} and {b}");
    }
}

#[test]
fn shapes_are_disjoint_only_when_sure() {
    for (a, b, overlap) in [
        ("Tok::Op('+')", "Tok::Op('-')", false),
        ("Tok::Op('+')", r"Op('\x2b')", true),
        ("Tok::Op('+' | '*')", "&Tok::Op(c @ '*')", true),
        ("Tok::A | Tok::B(_)", "Tok::C { .. } | Tok::EOF", false),
        ("Tok::N(n) if *n > 0", "Tok::N(n) if *n < 0", true),
        ("0x61", "b'a'", true),
        ("1_0u8", "10", true),
        ("-0", "0", true),
        ("-1", "1", false),
        ("1.0", "1.00", true),
        ("'a'..='z'", "'0'", false),
        ("'a'..='z'", "'q'", true),
        (r#""a""#, r#"r"a""#, true),
        (r#""a""#, r#""b""#, false),
        ("true", "false", false),
        ("(A::X, 1)", "(A::X, 2)", false),
        ("(.., 1)", "(_, 2, _)", true),
        ("(Plus)", "Minus", false),
        ("PLUS", "Tok::Plus", true),
        ("T { kind: K::A, .. }", "T { at: 1, kind: K::B }", false),
        ("T { a: 1, b: 2 }", "T { b: 2, a: 1 }", true),
        ("T![+]", "Tok::Plus", true),
    ] {
        let [(.., this), (.., that)] = elements([a, b]);
        assert_eq!(this.overlaps(&that), overlap, "{a} and {b}");
    }
}

#[test]
fn spellings_are_tidy() {
    for tidy in [
        "Tok::Num(n)",
        "Tok::Op('+' | '-')",
        "Token { kind: Kind::A, .. }",
        "(a, ..)",
        "c @ 'a'..='z'",
        "&-1",
        "w if !w.is_noun() && *w != X[0] - 1",
        "w if w.parse::<Vec<u8>>().is_ok()",
        "w if matches!(w, A | B)",
    ] {
        let loose = tidy.replace('(', " ( ").replace("::", " :: ").replace(", ", ",");
        assert_eq!(elements([&loose])[0].0, format!("[{tidy}]"));
    }
}

#[test]
fn parts_are_found_by_span() {
    let text = r#"s ::= [w @ ("a" | "the") if ok(w)] [Tok::Word("a", n)];"#;
    let parsed = parsed(text);
    let items = &parsed.surface.rules[0].levels[0].alternatives[0].items;
    let [first, second] = [0, 1].map(|i| parsed.rust.pattern(items[i].expr.span).unwrap());
    assert_eq!(at(text, first.pattern), r#"w @ ("a" | "the")"#);
    assert_eq!((at(text, first.guard.unwrap()), first.strings), ("ok(w)", true));
    assert_eq!((second.guard, second.strings, &*second.bindings[0].text), (None, false, "n"));
}

#[test]
fn a_name_bound_twice_is_an_error_if_the_action_uses_it() {
    says("input [T]; pub s ::= [w if w.a] [w if w.b] => { x.w };", &[]);
    says(
        "input [T]; pub s ::= [A(n) | B(n)] [A(«n»)] => { n };",
        &["`n` is bound twice in this alternative; rename one"],
    );
}
