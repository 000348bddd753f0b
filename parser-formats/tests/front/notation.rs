use crate::support::{at, parsed, says, show};
use spinney_compiler::notation::{Dialect, TokenKind, lex, parse_macro, parse_macro_text};
use spinney_compiler::surface::{Associativity, Lint, Span};
use spinney_rust::Syn;

const CALCULATOR: &str = r#"
    #![deterministic]
    skip r"\s+";
    #[word] token number = r"[0-9]+";
    pub(crate) expr -> i64
        ::= n:number =>? { n.parse() }
          | #[weight(0.5)] "(" expr ")"
          > #[right] mut a:expr "^" b:expr => { a.pow(b as u32) }
          > "-" e:expr => { -e }
          > #[left] a:expr "*" b:expr => { a * b }
                  | a:expr "/" b:expr => { a / b };
"#;

fn items(body: &str) -> String {
    let parsed = parsed(&format!("s ::= {body};"));
    let items = parsed.surface.rules[0].alternatives().into_iter().flat_map(|a| &a.items);
    items.map(|item| show(&item.expr)).collect::<Vec<_>>().join(" ")
}

#[test]
fn reads_a_whole_grammar() {
    let (text, parsed) = (CALCULATOR, parsed(CALCULATOR));
    let (surface, rule) = (&parsed.surface, &parsed.surface.rules[0]);
    assert_eq!(at(text, surface.deterministic.unwrap()), "#![deterministic]");
    assert_eq!(
        (&*show(&surface.lexicons[0].skips[0].body), surface.tokens[0].word),
        (r#"r"\s+""#, true)
    );
    assert_eq!(at(text, parsed.rust.rules[0].visibility.unwrap()), "pub(crate)");
    assert_eq!(at(text, rule.ty.unwrap()), "i64");
    let levels: Vec<_> =
        rule.levels.iter().map(|l| (l.associativity, l.alternatives.len())).collect();
    let (left, right) = (Some(Associativity::Left), Some(Associativity::Right));
    assert_eq!(levels, [(None, 2), (right, 1), (None, 1), (left, 2)]);
    let alternatives = rule.alternatives();
    let action = alternatives[0].action.unwrap();
    assert_eq!((at(text, action.code), action.fallible), ("{ n.parse() }", true));
    assert_eq!(
        (at(text, alternatives[1].span), alternatives[1].weight),
        (r#""(" expr ")""#, Some(0.5))
    );
    let binding = alternatives[2].items[0].binding.as_ref().unwrap();
    assert_eq!((&*binding.text, at(text, binding.span)), ("a", "mut a"));
    says(CALCULATOR, &[]);
}

#[test]
fn reads_tokens_that_are_numbered_and_never_joint() {
    let (mut tokens, _) =
        lex(r#"#[doc = "d"] pub s -> Vec<u8> ::= x:a ** "," =>? { x };"#, Dialect::Macro);
    for (start, token) in tokens.iter_mut().enumerate() {
        token.span = Span { start, end: start + 1 };
        if let TokenKind::Punct(_, joint) = &mut token.kind {
            *joint = false;
        }
    }
    let parsed = parse_macro(&tokens, Some(&Syn));
    assert_eq!(parsed.diagnostics, []);
    assert_eq!(parsed.rust.rules[0].attributes, [Span { start: 0, end: 6 }]);
    let rule = &parsed.surface.rules[0];
    assert_eq!(rule.ty, Some(Span { start: 10, end: 14 }));
    assert_eq!(show(&rule.levels[0].alternatives[0].items[0].expr), r#"star(a, ",")"#);
}

#[test]
fn operators_bind_as_documented() {
    assert_eq!(
        items(r#"a? b* c+ x**"," y++z?"#),
        r#"opt(a) star(b) plus(c) star(x, ",") opt(plus(y, z))"#
    );
    assert_eq!(items(r#"v:$a+ !"x" s:@ w:!b"#), r#"text(plus(a)) not("x") @ not(b)"#);
    assert_eq!(
        items("list<list<x>> pair<a*, (b c | d),>=>{}"),
        "list<list<x>> pair<star(a), (b c | d)>"
    );
    assert_eq!(parsed("s ::= l<x>> l<y>>#[left] z;").surface.rules[0].levels.len(), 3);
    assert_eq!(items("r#type r#mut:r#pub"), "type pub");
}

#[test]
fn decodes_literals() {
    assert_eq!(
        items(r#""" ""i "Ab"i 'a'..='z' '\'' 'é'"#),
        r#"empty empty "Ab"i 'a'..='z' '\'' 'é'"#
    );
    assert_eq!(items("\"\\x41\\u{e_9}\\n\\\\\\\r\n   b\""), r#""Aé\n\\b""#);
    assert_eq!(
        items(
            r##"r#"a"\d"# /* a /* b */ c */ r"\\" // d
        "##
        ),
        r##"r#"a"\d"# r"\\""##
    );
    for (text, weight) in
        [("2", 2.0), ("1.", 1.0), ("1e-3", 0.001), ("1_0.5f64", 10.5), ("3u8", 3.0)]
    {
        let parsed = parsed(&format!("s ::= #[left] #[weight({text})] a;"));
        assert_eq!(parsed.surface.rules[0].levels[0].alternatives[0].weight, Some(weight));
    }
}

#[test]
fn collects_types_up_to_the_definition() {
    for ty in [
        "Vec<T>",
        "&'input mut str",
        "::std::vec::Vec<Vec<(u8, [u8; 3])>>",
        "Box<dyn Fn(&Env) -> Option<i64> + 'input>",
        "Box<dyn Iterator<Item = u8>>",
        "for<'a> unsafe extern \"C\" fn(&'a u8) -> fn() -> u8",
        "<T as Trait>::Out",
        "Array<u8, 3>",
        "*const u8",
        "ty!(a)",
    ] {
        let text = format!("state e: {ty}; s -> {ty}::= a;");
        let parsed = parsed(&text);
        assert_eq!(at(&text, parsed.surface.rules[0].ty.unwrap()), ty);
        assert_eq!(at(&text, parsed.rust.state.unwrap().ty), ty);
    }
}

#[test]
fn doc_comments_may_stand_within_a_rule() {
    let doc = r#"#[doc = "d"]"#;
    says(&format!(r#"pub a ::= {doc} "a" {doc} {doc} | "b" => {{}} {doc} > {doc} "c";"#), &[]);
}

#[test]
fn keywords_can_name_rules() {
    says(
        r#"pub input -> () ::= skip r"a" state x:b; skip ::= "s"; state ::= "t"; token b = r"b";"#,
        &[],
    );
    says(r#"pub s ::= token s | ""; token ::= skip<"a">; skip<state> ::= state x:"b";"#, &[]);
}

#[test]
fn keeps_rust_lints_apart_from_its_own() {
    let text = r#"#![allow(clippy::all, derives_nothing)] input [Tok<'s>];
        #[inline] #[allow(dead_code, reason = "r")] #[no_skip] #[first] pub s ::= [_];"#;
    let parsed = parsed(text);
    let (rust, rule) = (&parsed.rust, &parsed.rust.rules[0]);
    let texts = |spans: &[Span]| spans.iter().map(|&span| at(text, span)).collect::<Vec<_>>();
    assert_eq!(at(text, rust.input.unwrap()), "Tok<'s>");
    assert_eq!(
        (&*rust.lints.own, texts(&rust.lints.rust)),
        (&[(Lint::DerivesNothing, None)][..], vec!["clippy::all"])
    );
    assert_eq!(
        (&*rule.lints.own, texts(&rule.lints.rust)),
        (&[(Lint::Unused, None)][..], vec!["dead_code"])
    );
    assert_eq!(texts(&rule.attributes), ["#[inline]"]);
    assert_eq!(parsed.surface.rules[0].skipping, Some(false));
}

#[test]
fn goes_on_after_a_missing_semicolon() {
    let rule = |name| format!("missing `;`; add one here to end the rule `{name}`");
    says(
        r#"pub a ::= b «c» b -> u8 ::= "b" => { 1 «}» #[no_skip] pub(crate) c ::= d<"c"«>» d<X> ::= «X»"#,
        &[&rule("a"), &rule("b"), &rule("c"), &rule("d")],
    );
    says(
        r#"pub a ::= «t» token t = r"t"; pub b ::= «t» skip r" "; pub c ::= «t» state e: u8;"#,
        &[&rule("a"), &rule("b"), &rule("c")],
    );
    says(
        r#"skip «r" "» token t = «r"t"» state e: a::«B» a ::= t;"#,
        &["skip", "token", "state"]
            .map(|word| format!("missing `;`; add one here to end this `{word}`"))
            .each_ref()
            .map(String::as_str),
    );
}

#[test]
fn names_the_slips_of_other_tools() {
    for slip in ["=", ":", ":=", "<-", "→"] {
        let message = format!("a rule is defined with `::=`; write that instead of `{slip}`");
        says(
            &format!(r#"pub a «{slip}» b; b -> u8 «{slip}» "b" => {{ 1 }};"#),
            &[&message, &message],
        );
    }
    let arrow =
        "a rule is defined with `::=`; `->` only gives its type, as in `name -> Type ::= …`";
    says(r#"pub a «->» b c; b «->» "b"; c «->» b | a;"#, &[arrow; 3]);
    let slash = "alternatives are separated by `|`; write that instead of `/`";
    says(r#"pub a ::= "a" «/» ("b" «/» "c");"#, &[slash; 2]);
    says(
        r#"pub a ::= l«=»a r«=»a | "a";"#,
        &["a value is named with `:`; write `l:`", "a value is named with `:`; write `r:`"],
    );
    says(r#"pub a ::= "a"«,» "b";"#, &["items follow each other without `,`; remove it"]);
    says(
        r#"pub a ::= «{» "a" };"#,
        &["braces hold an action, after `=>`; to repeat something write `(…)*`"],
    );
    says(r#"pub a ::= a «->» { 1 };"#, &["an action follows `=>`; write that instead of `->`"]);
    says(
        r#"pub a ::= "a" => {}«,» | "b" => {} «"c"»;"#,
        &[
            "no `,` follows an action; write `|` or `;`",
            "missing `|`; add one before this alternative",
        ],
    );
    says(
        r#"pub a ::= «b»-«c»; «b-c» ::= "b";"#,
        &[
            "`b` is not defined; a name cannot hold `-`, so write `b_c`",
            "`c` is not defined; a name cannot hold `-`, so write `b_c`",
            "a name cannot hold `-`; write `b_c`",
        ],
    );
    says(
        r#"pub a ::= «<b>»; «<b>» ::= "b";"#,
        &["a name has no angle brackets here; write `b`"; 2],
    );
    says(r#"pub a ::= «'a'..'z'» «'a'-'z'»;"#, &["a range takes `..=`; write `'a'..='z'`"; 2]);
    says(
        r#"skip «=» r" "; token t «::=» r"t"; pub a ::= t;"#,
        &[
            "`skip` takes no `=`; write `skip r\"…\";`",
            "a token is defined with `=`; write that instead of `::=`",
        ],
    );
}

#[test]
fn reports_faulty_literals() {
    for (literal, message) in [
        ("1", r#"a number is no terminal; write `"1"`"#),
        ("'ab'", r#"single quotes hold one character; write `"ab"`"#),
        (r#"r"a"i"#, "a regex takes no `i`; start it with `(?i)`"),
        ("'a'i", r#"a character takes no `i`; write `"a"i`"#),
        (r#""a"b"#, "unknown suffix `b`; put a space before it, or remove it"),
        (
            r#""\u{d800}""#,
            r"`\u{d800}` is no character; codes go up to 10ffff, without d800 to dfff",
        ),
        (r#"r"a\"b"#, r##"`\"` ends a raw string; write a regex with a quote as `r#"…"#`"##),
        (
            r#"b"a""#,
            "this terminal reads bytes; remove the `b`, or in `grammar!` put `input [u8];` at the top",
        ),
        (r#""\d""#, r#"unknown escape `\d`; write `\\` for a backslash, or `r"…"` for a regex"#),
        (r#""\xff""#, r"`\x` takes two hex digits up to 7f; beyond that write `\u{…}`"),
        (r#""\u00e9""#, r"`\u` takes a character's hex code in braces, as in `\u{e9}`"),
        (r#""a"..="z""#, "a range joins two characters in single quotes, as in `'a'..='z'`"),
        (
            "“a b”",
            "these are curly quotes, as a word processor makes them; write straight quotes (\")",
        ),
    ] {
        says(&format!("pub a ::= «{literal}» a;"), &[message]);
    }
}

#[test]
fn reports_faulty_items() {
    let empty = r#"this alternative is empty; write `""` to match the empty string, or remove it"#;
    says(r#"pub a ::= «|» "a" | ("b" «|») «|»;"#, &[empty; 3]);
    says(
        r#"pub a ::= "a"«**»;"#,
        &[r#"`**` needs a separator, as in `item ** ","`; without one write `*`"#],
    );
    says(
        r#"pub a ::= («x»:"a")*;"#,
        &[
            "a binding cannot stand inside a group; put `x:` before the whole item, or use a rule of its own",
        ],
    );
    says(r#"pub a ::= ("a" «=>» {});"#, &["a group has no actions; give it a rule of its own"]);
    says(
        r#"pub a ::= l<a «a»> | "b"; l<X> ::= X;"#,
        &["expected `,` or `>` (an argument of several items needs `(…)`), found `a`"],
    );
    says(
        r#"pub a ::= "a" => «x» / y > z | «%»;"#,
        &[
            "expected an action in braces, `=> { … }`, found `x`",
            r#"unexpected `%`; to match it write `"%"`"#,
        ],
    );
    says(
        r#"pub a ::= «(»"a" | b; b ::= "b"«]»;"#,
        &[
            "this `(` is never closed; add a `)`",
            "this `]` closes nothing; remove it, or add a `[`",
        ],
    );
}

#[test]
fn reports_faulty_attributes() {
    says(r#"«#[noskip]» pub a ::= "a";"#, &["unknown attribute `noskip`; did you mean `no_skip`?"]);
    says(r#"«#[word]» pub a ::= "a";"#, &["`word` does not belong here; put it before a `token`"]);
    says(
        r#"pub a ::= "a" | «#[left]» a a;"#,
        &["`left` does not belong here; put it after the `::=` or `>` that opens a level"],
    );
    says(
        r#"#[skip] «#[no_skip]» pub a ::= "a";"#,
        &["a rule is `#[skip]` or `#[no_skip]`; remove one of them"],
    );
    for weight in ["(-1)", "(1e999)", "(x)", " = 1", "", "(1, 2)"] {
        says(
            &format!(r#"pub a ::= «#[weight{weight}]» "a";"#),
            &["a weight is a finite number, 0 or more, as in `#[weight(0.3)]`"],
        );
    }
}

#[test]
fn a_broken_rule_keeps_the_rest_and_causes_no_further_errors() {
    let text = r#"pub a -> u8 ::= "a" => { 1 } | % b => { 2 } > "c" => { 3 }; b ::= "b";"#;
    let parsed = parse_macro_text(text, &Syn);
    let actions = parsed.surface.rules[0]
        .alternatives()
        .into_iter()
        .map(|a| at(text, a.action.unwrap().code));
    assert_eq!(actions.collect::<Vec<_>>(), ["{ 1 }", "{ 3 }"]);
    assert_eq!(parsed.rust.rules.iter().map(|rule| rule.broken).collect::<Vec<_>>(), [true, false]);

    says(
        r#"pub a ::= t b c<t> d; token t «1»; b «"b"»; c<«1»> ::= "c"; «1» d;"#,
        &[
            "expected `=` and what the token matches, found `1`",
            "expected `::=` after the rule's name, found `\"b\"`",
            "expected a parameter's name, as in `list<X>`, found `1`",
            "expected a rule, as in `name ::= \"text\";`, found `1`",
        ],
    );
}

#[test]
fn names_the_items_of_other_tools() {
    for (items, fix) in [
        ("a«()» a", "a rule is used without `()`; write `a`"),
        ("a «~» a", "items follow each other without `~`; remove it"),
        (r#"«^»"if""#, r#"for any letter case write `"if"i`; to match `^` write `"^"`"#),
        ("«<»n:a> a", "a binding has no angle brackets; write `name:item`"),
        ("a «{»? 1 }", "an action that can fail is written `=>? { … }`"),
        ("l:@«L» a", "there is no `@L`; `span:@` gives both ends of the alternative"),
        ("«EOI»", "`EOI` is not defined; a parse always covers the whole input, so remove it"),
        (
            "«ANY»",
            r#"`ANY` is not defined; no rules are built in, so write a regex, as in `r"[0-9]"`"#,
        ),
        ("«_»", r#"`_` is not defined; remove it, and pass over white space with `skip r"\s+";`"#),
    ] {
        says(&format!(r#"pub a ::= "a" | {items};"#), &[fix]);
    }
    let count = r#"a repetition takes no count; write the items out, or count in a regex, as in `r"[0-9]{2,4}"`, and put `=>` before an action"#;
    says(r#"pub a ::= "a"*«<»2,4> | "b"«{»4};"#, &[count; 2]);
}
