use spinney_compiler::notation::{Dialect, lex, parse_macro};
use spinney_formats::{Format, read};
use spinney_rust::Syn;

const SEEDS: [(Format, &str); 10] = [
    (
        Format::Rust,
        r#"grammar! { #![allow(unused, a::b)] input [T<'a>]; state e: Box<dyn Fn() -> u8>;
           #[no_skip] pub(crate) s -> Vec<u8> ::= #[weight(1.5)] mut a:l<s, t> ** t s:@ =>? { a }
           > #[left] $(s | ![w @ T::A { k: -1 | 2, n, .. } if w < 1])+; l<X, Y> ::= X? Y; t ::= [("a", ..)]; }"#,
    ),
    (
        Format::Bnf,
        "skip r\" \"; #[word] token w = r\"[a-c]+\"; s ::= 'a'..='é' \"\\u{41}\"i | !w t* /* c */ > s s; #[no_skip] t ::= \"\" | \" \";",
    ),
    (Format::Bnf, "<a b> ::= <c> \"\\\"\" | ε\n; c\n<c> ::= 'é' <a b>"),
    (Format::Bnf, "E' → aE'b | ( E' ) := id\n | ε"),
    (
        Format::Ebnf,
        "[1] s ::= (t - 'a')* [^#x20-é]+ [WFC: x] /* c */\n@terminals\nt ::= u? #x41\nu ::= [a-]",
    ),
    (Format::Ebnf, "a b = {c}-, [3 * 'x' - c] (* c *) | ? p ?; c = (/ \"é\" /)."),
    (Format::Abnf, "s = 1#2(t / #t)\nA [Page 1]\n\x0c\nRFC 1 B 2000\nt = \"a\""),
    (
        Format::Antlr,
        "grammar G; options { caseInsensitive = true; } s : <assoc=right> s '^' x=s # l | ~(A | 'b') . {c} EOF; A : 'a'..'z' F*? [\\p{L}\\u00e9-]; fragment F : ~'x' F?; W : ' '+ -> skip;",
    ),
    (Format::Cfg, "%start S\nS -> A-1 'é' [0.5] | \\\n \"b\" # c\nA-1 -> S |"),
    (Format::Abnf, "s = 1*2(t / [ %x41-5A ]) 0<é> ; c\nt = %s\"a\" *WSP\nT =/ %d1.2 \"b\""),
];

const PIECES: &str = "::= -> => = : ; | / < > ( ) [ ] { } # ! * + ? $ @ , - . .. ' \" \\ % é “ \n \r \0 \
                      pub skip token input state mut if r# r\" 0 s";

/// A grammar, or else an error; and every span lies in the text.
fn survives(text: &str, format: Format) {
    let loaded = read(text, format);
    assert_eq!(
        loaded.grammars.is_empty(),
        loaded.diagnostics.iter().any(|d| d.is_error()),
        "{text}"
    );
    assert!(
        loaded.diagnostics.iter().all(|d| text.get(d.span.start..d.span.end).is_some()),
        "{text}"
    );
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn damaged_grammars_get_errors() {
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = move |bound: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state % bound as u64) as usize
    };
    for (format, seed) in SEEDS {
        assert_eq!(read(seed, format).grammars.len(), 1, "{seed}");
        for _ in 0..500 {
            let mut text = seed.to_owned();
            for _ in 0..=below(6) {
                let start = text.floor_char_boundary(below(text.len() + 1));
                let end = text.floor_char_boundary(start + below(3) * below(8));
                text.replace_range(start..end, pieces[below(pieces.len())]);
            }
            survives(&text, format);
            // A part of the tokens need not have balanced brackets.
            let (tokens, _) = lex(&text, Dialect::Macro);
            let part = &tokens[below(tokens.len() + 1)..];
            let parsed = parse_macro(&part[..below(part.len() + 1)], Some(&Syn));
            assert_eq!(parsed.surface.rules.len(), parsed.rust.rules.len());
        }
    }
}

#[test]
fn nesting_is_bounded() {
    on_a_small_stack(|| {
        let too_deep = "this nests more than 32 deep; give a part a rule of its own";
        let messages = |text: &str, format| -> Vec<_> {
            read(text, format)
                .diagnostics
                .into_iter()
                .filter(|d| d.is_error())
                .map(|d| d.message)
                .collect()
        };
        for (open, close) in [("(s ", ")"), ("$", ""), ("", "?"), ("l<", ">"), ("s ++ (", ")")] {
            let nest =
                |n: usize| format!("s ::= {}\"a\"{}; l<X> ::= X;", open.repeat(n), close.repeat(n));
            let deepest = if open.contains('+') { 15 } else { 31 };
            assert_eq!(messages(&nest(deepest), Format::Bnf), [""; 0], "{open}");
            assert_eq!(messages(&nest(20_000), Format::Bnf), [too_deep], "{open}");
        }
        let abnf = |n: usize| format!("s = {}\"a\"{}", "*[s ".repeat(n), "]".repeat(n));
        assert_eq!(messages(&abnf(10), Format::Abnf), [""; 0]);
        assert_eq!(messages(&abnf(20_000), Format::Abnf), [too_deep]);
        for (format, start, open, close, end) in [
            (Format::Ebnf, "s ::= ", "(s ", ")*", ""),
            (Format::Ebnf, "s ::= ", "", "?", ""),
            (Format::Ebnf, "s = ", "{s, ", "}", ";"),
            (Format::Abnf, "s = ", "2#(", ")", ""),
            (Format::Antlr, "s : ", "(s ", ")*", ";"),
            (Format::Antlr, "s : ", "~", "", ";"),
        ] {
            let text = format!("{start}{}s{}{end}", open.repeat(20_000), close.repeat(20_000));
            assert_eq!(messages(&text, format), [too_deep], "{start}{open}");
        }
        let (open, close) = ("A(".repeat(20_000), ")".repeat(20_000));
        let pattern =
            format!("grammar! {{ input [T]; pub s ::= [{open}{close}] => {{ {open}{close} }}; }}");
        assert_eq!(messages(&pattern, Format::Rust), [""; 0]);
    });
}

#[test]
fn long_runs_of_one_piece_are_read() {
    on_a_small_stack(|| {
        for (format, start) in [
            (Format::Bnf, "s ::= "),
            (Format::Bnf, "<s> ::= "),
            (Format::Bnf, "s → "),
            (Format::Ebnf, "s ::= "),
            (Format::Ebnf, "s = "),
            (Format::Antlr, "s : "),
            (Format::Antlr, "s : A; A : "),
            (Format::Cfg, "s -> "),
            (Format::Abnf, "s = "),
        ] {
            for piece in PIECES.split(' ') {
                survives(&format!("{start}{}", format!("{piece} ").repeat(500)), format);
            }
        }
    });
}
