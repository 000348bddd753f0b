//! The language's tree and grammar. Everything is an expression.

use std::ops::Range;

/// Nodes name their children by index, so a tree of any depth is dropped without recursion.
#[derive(Default)]
pub struct Ast<'src> {
    /// The name of the file, and its text.
    pub origin: (&'src str, &'src str),

    pub nodes: Vec<(Expr<'src>, Range<usize>)>,
}

pub type Id = usize;

pub enum Expr<'src> {
    Int(i64),
    Bool(bool),
    Text(&'src str),
    /// A string: its parts, printed one after another.
    Join(Vec<Id>),
    Variable(&'src str),
    Let(&'src str, Id),
    Assign(&'src str, Id),
    Function(&'src str, Vec<&'src str>, Id),
    Call(&'src str, Vec<Id>),
    Print(Id),
    Block(Vec<Id>),
    If(Id, Id, Option<Id>),
    While(Id, Id),
    Negate(Id),
    Binary(Id, &'src str, Id),
}

impl<'src> Ast<'src> {
    fn add(&mut self, span: Range<usize>, expr: Expr<'src>) -> Id {
        self.nodes.push((expr, span));
        self.nodes.len() - 1
    }
}

spinney::grammar! {
    #![deterministic]
    #![longest_match]
    state ast: Ast<'input>;
    skip r"\s+";
    skip r"#[^\n]*";
    #[word] token name = r"[A-Za-z_][A-Za-z0-9_]*";
    token integer = r"[0-9]+";
    token text = r#"[^"\\{]+"#;

    /// Statements, and perhaps a last expression, which gives the value.
    pub program -> Id ::= s:@ mut all:statement* last:expr? => {
        all.extend(last);
        ast.add(s, Expr::Block(all))
    };

    block -> Id ::= "{" program "}";

    statement -> Id
        ::= s:@ "let" x:name "=" e:expr ";" => { ast.add(s, Expr::Let(x, e)) }
          | s:@ x:name "=" e:expr ";" => { ast.add(s, Expr::Assign(x, e)) }
          | s:@ "print" e:expr ";" => { ast.add(s, Expr::Print(e)) }
          | s:@ "while" test:expr body:block => { ast.add(s, Expr::While(test, body)) }
          | s:@ "fn" f:name "(" params:name ** "," ")" body:block
                => { ast.add(s, Expr::Function(f, params, body)) }
          | expr ";";

    #[label("an expression")]
    expr -> Id
        ::= s:@ n:integer =>? { n.parse().map(|n| ast.add(s, Expr::Int(n))) }
          | s:@ b:("true" | "false") => { ast.add(s, Expr::Bool(b == "true")) }
          | s:@ x:name => { ast.add(s, Expr::Variable(x)) }
          | s:@ f:name "(" args:expr ** "," ")" => { ast.add(s, Expr::Call(f, args)) }
          | s:@ "if" test:expr yes:block no:("else" block)? => { ast.add(s, Expr::If(test, yes, no)) }
          | "(" expr ")"
          | string
          > s:@ "-" e:expr => { ast.add(s, Expr::Negate(e)) }
          > #[left] s:@ a:expr op:("*" | "/" | "%") b:expr => { ast.add(s, Expr::Binary(a, op, b)) }
          > #[left] s:@ a:expr op:("+" | "-") b:expr => { ast.add(s, Expr::Binary(a, op, b)) }
          > #[nonassoc] s:@ a:expr op:("==" | "!=" | "<" | "<=" | ">" | ">=") b:expr
                => { ast.add(s, Expr::Binary(a, op, b)) };

    // Between the quotes, spaces and `#` are text. Between braces they are skipped again.
    #[no_skip] string -> Id ::= s:@ '"' parts:part* '"' => { ast.add(s, Expr::Join(parts)) };
    part -> Id
        ::= s:@ t:text => { ast.add(s, Expr::Text(t)) }
          | s:@ '\\' t:$('"' | '\\' | '{') => { ast.add(s, Expr::Text(t)) }
          | s:@ '\\' 'n' => { ast.add(s, Expr::Text("\n")) }
          | '{' hole '}';
    #[skip] hole -> Id ::= expr;
}
