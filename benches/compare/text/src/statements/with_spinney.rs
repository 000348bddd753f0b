use super::{Expr, Op, Stmt, binary};
use crate::digits_to_i64;
use spinney::{Engine, ErrorKind};

/// The language, with any further alternatives for a statement.
macro_rules! language {
    ($($more:tt)*) => {
        spinney::grammar! {
            skip r"[ \n\t\r]+";
            skip r"//[^\n]*";
            #[word] token name = r"[a-zA-Z_][a-zA-Z0-9_]*";

            pub(self) program -> Vec<Stmt<'input>> ::= stmt*;
            block -> Vec<Stmt<'input>> ::= "{" stmt* "}";

            stmt -> Stmt<'input>
                ::= "let" n:name "=" e:expr ";" => { Stmt::Let(n, e) }
                  | a:expr "=" b:expr ";" => { Stmt::Assign(a, b) }
                  | e:expr ";" => { Stmt::Expr(e) }
                  | "return" e:expr? ";" => { Stmt::Return(e) }
                  | "if" c:expr a:block b:("else" block)? => { Stmt::If(c, a, b) }
                  | "while" c:expr body:block => { Stmt::While(c, body) }
                  | "fn" n:name "(" params:name ** "," ")" body:block => { Stmt::Function(n, params, body) }
                  $($more)*;

            expr -> Expr<'input>
                ::= n:r"[0-9]+" => { Expr::Number(digits_to_i64(n.as_bytes())) }
                  | "true" => { Expr::Bool(true) }
                  | "false" => { Expr::Bool(false) }
                  | s:r#""([^"\\]|\\.)*""# => { Expr::Text(s) }
                  | n:name => { Expr::Name(n) }
                  | "(" expr ")"
                  > f:expr "(" args:expr ** "," ")" => { Expr::Call(Box::new(f), args) }
                  | a:expr "[" i:expr "]" => { Expr::Index(Box::new(a), Box::new(i)) }
                  > "-" e:expr => { Expr::Unary(Op::Neg, Box::new(e)) }
                  | "!" e:expr => { Expr::Unary(Op::Not, Box::new(e)) }
                  > #[left] a:expr "*" b:expr => { binary(a, Op::Mul, b) }
                          | a:expr "/" b:expr => { binary(a, Op::Div, b) }
                          | a:expr "%" b:expr => { binary(a, Op::Rem, b) }
                  > #[left] a:expr "+" b:expr => { binary(a, Op::Add, b) }
                          | a:expr "-" b:expr => { binary(a, Op::Sub, b) }
                  > #[left] a:expr "<<" b:expr => { binary(a, Op::Shl, b) }
                          | a:expr ">>" b:expr => { binary(a, Op::Shr, b) }
                  > #[left] a:expr "<" b:expr => { binary(a, Op::Lt, b) }
                          | a:expr "<=" b:expr => { binary(a, Op::Le, b) }
                          | a:expr ">" b:expr => { binary(a, Op::Gt, b) }
                          | a:expr ">=" b:expr => { binary(a, Op::Ge, b) }
                  > #[left] a:expr "==" b:expr => { binary(a, Op::Eq, b) }
                          | a:expr "!=" b:expr => { binary(a, Op::Ne, b) }
                  > #[left] a:expr "&" b:expr => { binary(a, Op::BitAnd, b) }
                  > #[left] a:expr "^" b:expr => { binary(a, Op::Xor, b) }
                  > #[left] a:expr "|" b:expr => { binary(a, Op::BitOr, b) }
                  > #[left] a:expr "&&" b:expr => { binary(a, Op::And, b) }
                  > #[left] a:expr "||" b:expr => { binary(a, Op::Or, b) };
        }
    };
}

pub fn parse(text: &str) -> Result<Vec<Stmt<'_>>, String> {
    language!();
    program().parse(text).map_err(|e| e.to_string())
}

type Parse = fn(&str) -> Result<Vec<Stmt<'_>>, String>;

/// The language with one more alternative, which needs unbounded lookahead and which no input uses.
pub const WITH_CONFLICTS: &[(&str, Parse)] = &[
    ("Spinney, with `(a, b) => e`", |text| {
        language!(| "(" all:name ** "," ")" "=>" e:expr ";" => { Stmt::Function("", all, vec![Stmt::Expr(e)]) });
        program().parse(text).map_err(|e| e.to_string())
    }),
    ("Spinney, with `T<a> x y;`", |text| {
        language!(| t:name "<" all:name ++ "," ">" name name ";" => { Stmt::Function(t, all, Vec::new()) });
        program().parse(text).map_err(|e| e.to_string())
    }),
];

language! {
    | "when" c:expr "then" a:stmt b:("otherwise" stmt)? => { Stmt::If(c, vec![a], b.map(|b| vec![b])) }
}

/// Parses with a dangling `otherwise` added to the grammar.
pub fn first_reading(text: &str) -> Result<Vec<Stmt<'_>>, String> {
    program().parse_first(text).map_err(|e| e.to_string())
}

/// Panics unless the added rule costs the fast path, changes nothing in `plain`, and makes
/// `ambiguous` ambiguous.
pub fn check_ambiguous(plain: &str, ambiguous: &str) {
    assert_ne!(program().auto_engine(), Engine::Ascent);
    assert!(first_reading(plain) == parse(plain));
    assert_eq!(program().parse(ambiguous).err().map(|e| e.kind()), Some(ErrorKind::Ambiguous));
}
