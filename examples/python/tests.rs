use crate::{ast, parse};

/// Each with its number of statements.
pub const GOOD: &[(&str, usize)] = &[
    ("", 0),
    ("a = b, *c = (d), [e.f, g[0]] = yield", 1),
    ("match = case = _ = match(case)[_]; match[0]: int = 1", 2),
    ("match (x), *y:\n case {1: [a, *_], -1+2j: A.b(c, d=_), **r} | (None as z) if z: pass", 2),
    ("if a:\n\tb\nelif c: d; e\nelse:\n\n  # no\n  f", 6),
    ("with (a, b): pass\nwith (a as b, c,): pass\nwith (a, b) as c: pass", 6),
    ("async def f(a, /, b=1, *c: *T, d, **e) -> g: await h ** -i", 2),
    ("try: a\nexcept* E as e: b\nelse: c\nfinally: d", 5),
    ("x = 1if y else 0x_for z in 1.e-1_0j, 00, 09.5, ...", 1),
    ("f(a, *b, c=1, *d, **e)(x async for x in y if z)[1:, ::2, *a]", 1),
    ("from ... . a import (b as c,)\r\nimport a.b as c\rdel (a), [b.c]", 3),
    ("s = rf'\\'' \\\n  U\"\"\"a\"\"b\n\"\"\", Rb'' b''; é = lambda *, a=1: not a is not a", 2),
];

pub const BAD: &[&str] = &[
    "f() = 1",
    "a, b += 1",
    "a, b: int",
    "del *a",
    "a == not b",
    "await -a",
    "x = (*a)",
    "a := 1",
    "f(a=1, b)",
    "f(**a, *b)",
    "f(a for a in b, c)",
    "def f(a=1, b): pass",
    "def f(*): pass",
    "lambda a, /, /: 0",
    "0777",
    "1_",
    "0or 1",
    "with 1as f: pass",
    "'a' b'b'",
    "b'é'",
    "\"\"\"a\"",
    "try: a\nelse: b",
    "try: a\nexcept A: b\nexcept* B: c",
    "from a import b,",
    "if a:\nb",
    " a",
    "if a:\n    b\n  c",
    "match a:\n case 1 + 1: pass",
    "match a:\n case b as _: pass",
    "x = (a\n",
    "match a:\n case A(b=c, d): pass",
    "print a",
    "a <> b",
    "[a for a in b, c]",
    "{**a for a in b}",
];

#[test]
fn decides_hard_cases() {
    for &(source, statements) in GOOD {
        let (_, block) = parse(source).unwrap_or_else(|error| panic!("{source}: {error}"));
        assert_eq!(ast::count(&block), statements, "{source}");
    }
    for source in BAD {
        assert_ne!(parse(source).map(drop).map_err(|error| error.kind()), Ok(()), "{source}");
    }
}

#[test]
fn nesting_has_no_limit() {
    let source = format!("x = {}a{}", "[-(".repeat(20_000), ")]".repeat(20_000));
    assert_eq!(parse(&source).unwrap().0.exprs.len(), 40_002);
}
