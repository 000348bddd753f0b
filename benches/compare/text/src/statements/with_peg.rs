use super::{Expr, Op, Stmt, binary};
use crate::digits_to_i64;

pub fn parse(text: &str) -> Result<Vec<Stmt<'_>>, String> {
    language::program(text).map_err(|e| e.to_string())
}

peg::parser! {
    // Every token takes the blanks after it, so that none are scanned twice.
    grammar language() for str {
        pub rule program() -> Vec<Stmt<'input>> = _ s:stmt()* { s }
        rule block() -> Vec<Stmt<'input>> = "{" _ s:stmt()* "}" _ { s }

        rule stmt() -> Stmt<'input>
            = "let" end() n:name() "=" _ e:expr() ";" _ { Stmt::Let(n, e) }
            / "return" end() e:expr()? ";" _ { Stmt::Return(e) }
            / "if" end() c:expr() a:block() b:("else" end() b:block() { b })? { Stmt::If(c, a, b) }
            / "while" end() c:expr() body:block() { Stmt::While(c, body) }
            / "fn" end() n:name() "(" _ params:name() ** ("," _) ")" _ body:block() { Stmt::Function(n, params, body) }
            / a:expr() b:("=" _ b:expr() { b })? ";" _ {
                match b { Some(b) => Stmt::Assign(a, b), None => Stmt::Expr(a) }
            }

        rule expr() -> Expr<'input> = precedence! {
            a:(@) "||" _ b:@ { binary(a, Op::Or, b) }
            --
            a:(@) "&&" _ b:@ { binary(a, Op::And, b) }
            --
            a:(@) "|" !"|" _ b:@ { binary(a, Op::BitOr, b) }
            --
            a:(@) "^" _ b:@ { binary(a, Op::Xor, b) }
            --
            a:(@) "&" !"&" _ b:@ { binary(a, Op::BitAnd, b) }
            --
            a:(@) "==" _ b:@ { binary(a, Op::Eq, b) }
            a:(@) "!=" _ b:@ { binary(a, Op::Ne, b) }
            --
            a:(@) "<" !['<' | '='] _ b:@ { binary(a, Op::Lt, b) }
            a:(@) "<=" _ b:@ { binary(a, Op::Le, b) }
            a:(@) ">" !['>' | '='] _ b:@ { binary(a, Op::Gt, b) }
            a:(@) ">=" _ b:@ { binary(a, Op::Ge, b) }
            --
            a:(@) "<<" _ b:@ { binary(a, Op::Shl, b) }
            a:(@) ">>" _ b:@ { binary(a, Op::Shr, b) }
            --
            a:(@) "+" _ b:@ { binary(a, Op::Add, b) }
            a:(@) "-" _ b:@ { binary(a, Op::Sub, b) }
            --
            a:(@) "*" _ b:@ { binary(a, Op::Mul, b) }
            a:(@) "/" _ b:@ { binary(a, Op::Div, b) }
            a:(@) "%" _ b:@ { binary(a, Op::Rem, b) }
            --
            "-" _ e:(@) { Expr::Unary(Op::Neg, Box::new(e)) }
            "!" _ e:(@) { Expr::Unary(Op::Not, Box::new(e)) }
            --
            f:(@) "(" _ args:expr() ** ("," _) ")" _ { Expr::Call(Box::new(f), args) }
            a:(@) "[" _ i:expr() "]" _ { Expr::Index(Box::new(a), Box::new(i)) }
            --
            n:name() { Expr::Name(n) }
            n:$(['0'..='9']+) _ { Expr::Number(digits_to_i64(n.as_bytes())) }
            "true" end() { Expr::Bool(true) }
            "false" end() { Expr::Bool(false) }
            s:$("\"" ([^ '"' | '\\'] / "\\" [_])* "\"") _ { Expr::Text(s) }
            "(" _ e:expr() ")" _ { e }
        }

        rule name() -> &'input str
            = n:quiet!{ $(['a'..='z' | 'A'..='Z' | '_'] letter()*) } _ {?
                match n {
                    "let" | "return" | "if" | "else" | "while" | "fn" | "true" | "false" => Err("a name"),
                    _ => Ok(n),
                }
            }

        rule letter() = ['a'..='z' | 'A'..='Z' | '0'..='9' | '_']
        rule end() = !letter() _
        rule _ = quiet!{ ([' ' | '\n' | '\t' | '\r'] / "//" [^ '\n']*)* }
    }
}
