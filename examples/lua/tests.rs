use crate::ast::{Ast, Exp, ExpId, Number, Stat};
use crate::{SAMPLE, parse};
use spinney::ErrorKind;

/// Programs on which a parser easily goes wrong, all of which `luac` accepts.
pub const VALID: &[&str] = &[
    SAMPLE,
    "",
    "#!/usr/bin/lua\nreturn",
    "\u{feff}# comment\nx = #y",
    "\u{feff}x = 1",
    "::top:: for i = 1, 10, 2 do if i then goto top elseif j then break else ; end end",
    "local a <const>, b <close> = 1, nil; repeat local c until c while a do do end end",
    "for k, v in next, t do a.b[k]:c 'x' {1; y = 2, [3] = 4,} [[z]].d, (e).f = ... end",
    "local function f(a, b, ...) return function(...) end, ...; end function a.b:c() end",
    "x = 3 + 3. + .5 + 3e-2 + 0xA + 0x.1p4 + 0Xa.P-1 + 0xe+1 .. .5",
    "x = a // b % c << 1 >> 2 & ~d | e ~ f ~= g <= h and not i or - -j >= k == l",
    r#"x = '\a\'\x41\65\0651\u{7FFFFFFF}' .. "\"\\é""#,
    "x = 'a\\z \n\n b\\\r\nc'",
    "x = [==[ ]] ]=] ]==] .. t[ [[k]] ] --[====[ ]] \n ]====] .. y --[= short\n--[",
    "endx, android = nilly, 1 --",
];

/// And these it refuses.
pub const INVALID: &[&str] = &[
    " #!/usr/bin/lua",
    "x = 1or 2",
    "x = 1..2",
    "x = a...5",
    "x = 0x",
    "x = 1e",
    "x = 0x1p1e1",
    "x = t[[[k]]]",
    "x = t[[=[k]=] ]",
    "x = [[ open",
    "x = [[]",
    "x --[[ open ] = 1",
    "x = 1 --[==[ ]] ]=]",
    "x = 'a\nb'",
    r"x = '\q'",
    r"x = '\256'",
    r"x = '\x+1'",
    r"x = '\u{80000000}'",
    r"x = '\é'",
    "local x <const>= 1",
    "local x <static> = 1",
    "local end",
    "f() = 1",
    "(a) = 1",
    "a.b",
    "a = b (c).d = 1",
    "return 1 x = 2",
    "function f(..., a) end",
    "x = {,}",
];

/// Looks at the value of `return …`.
fn returned<T>(exp: &str, look: impl Fn(&Ast, ExpId) -> T) -> T {
    let source = format!("return {exp}");
    let (ast, root) = parse(&source).unwrap();
    look(&ast, ast[root].returns.as_ref().unwrap()[0])
}

fn shape(ast: &Ast, id: ExpId) -> String {
    match ast[id] {
        Exp::Number(Number::Integer(n)) => n.to_string(),
        Exp::Unary(op, e) => format!("({op:?} {})", shape(ast, e)),
        Exp::Binary(a, op, b) => format!("({} {op:?} {})", shape(ast, a), shape(ast, b)),
        ref other => format!("{other:?}"),
    }
}

#[test]
fn decides_hard_cases() {
    for source in VALID {
        assert_eq!(parse(source).err().map(|error| error.to_string()), None, "{source}");
    }
    for source in INVALID {
        let kind = parse(source).expect_err(source).kind();
        assert!(matches!(kind, ErrorKind::Syntax | ErrorKind::Action), "{source}");
    }
}

#[test]
fn operators_bind_as_in_the_manual() {
    for (exp, expected) in [
        ("-1 ^ -2 ^ 3", "(Negate (1 Power (Negate (2 Power 3))))"),
        ("1 ^ -2 * 3", "((1 Power (Negate 2)) Multiply 3)"),
        ("1 - 2 - 3 // 4", "((1 Subtract 2) Subtract (3 FloorDivide 4))"),
        ("1 .. 2 .. 3 + 4 << 5", "((1 Concat (2 Concat (3 Add 4))) ShiftLeft 5)"),
        ("1 | 2 ~ 3 & 4 >> 5", "(1 BitOr (2 BitXor (3 BitAnd (4 ShiftRight 5))))"),
        ("1 or 2 and not 3 < 4 | 5", "(1 Or (2 And ((Not 3) Less (4 BitOr 5))))"),
    ] {
        assert_eq!(returned(exp, shape), expected);
    }
}

#[test]
fn a_parenthesis_continues_a_call() {
    let (ast, root) = parse("f(x)\n(g)(y)").unwrap();
    assert!(matches!(ast[root].stats[..], [Stat::Call(_)]));
    let (ast, root) = parse("a = 1\n(g)(y)").unwrap();
    assert!(matches!(ast[root].stats[..], [Stat::Assign(..), Stat::Call(_)]));
}

#[test]
fn numerals_have_their_values() {
    for (exp, expected) in [
        ("0xffffffffffffffffff", Number::Integer(-1)),
        ("9223372036854775807", Number::Integer(i64::MAX)),
        ("9223372036854775808", Number::Float(2_f64.powi(63))),
        ("25.e-2", Number::Float(0.25)),
        ("0xA.8p1", Number::Float(21.0)),
        ("0X1.921FB54442D18000001P+1", Number::Float(std::f64::consts::PI)),
        ("0x1p-1074", Number::Float(5e-324)),
    ] {
        assert!(
            returned(exp, |ast, id| matches!(ast[id], Exp::Number(n) if n == expected)),
            "{exp}"
        );
    }
}

#[test]
fn strings_have_their_bytes() {
    for (exp, expected) in [
        (r"'\x41\0661\t\255'", &b"AB1\t\xff"[..]),
        (r"'\u{41}\u{e9}\u{20ac}\u{1f600}'", "Aé€😀".as_bytes()),
        (r"'\u{7fffffff}'", b"\xfd\xbf\xbf\xbf\xbf\xbf"),
        ("'a\\z \n b\\\r\nc'", b"ab\nc"),
        ("[=[\r\na\r\n\\n]]\r]=]", b"a\n\\n]]\n"),
    ] {
        let same = |ast: &Ast, id| matches!(&ast[id], Exp::String(bytes) if **bytes == *expected);
        assert!(returned(exp, same), "{exp}");
    }
}

#[test]
fn a_long_bracket_has_any_level() {
    let signs = "=".repeat(40);
    let is_a = |ast: &Ast, id| matches!(&ast[id], Exp::String(bytes) if **bytes == *b"a]=]");
    assert!(returned(&format!("--[{signs}[ ]] ]{signs}] [{signs}[a]=]]{signs}]"), is_a));
    assert_eq!(parse("x = [=====[a]====]").unwrap_err().span().start, 4);
    assert_eq!(parse("x = 1 --[=====[a]====]").unwrap_err().span().start, 6);
}

#[test]
fn nesting_has_no_limit() {
    let source = format!("x = {}1{}", "{-(".repeat(30_000), ")}".repeat(30_000));
    assert_eq!(parse(&source).unwrap().0.exps.len(), 90_001);
}

/// Direct code takes a step a byte, and tables several for each token.
#[test]
fn the_grammar_fits_in_direct_code() {
    let source = "x = a + b;".repeat(10_000);
    let limits = spinney::Limits::default().steps(source.len() as u64);
    crate::grammar::chunk().limits(limits).parse_with(&source, &mut Ast::default()).unwrap();
}
