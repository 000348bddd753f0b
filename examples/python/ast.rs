//! Python's syntax tree, with the nodes and names of its `ast` module. Expressions and patterns
//! name their children by index, so a tree of any depth is dropped without recursion.
#![allow(dead_code, reason = "the example builds more than it reads")]

use std::ops::Range;

#[derive(Debug, Default)]
pub struct Ast<'a> {
    pub exprs: Vec<(Expr<'a>, Range<u32>)>,
    pub patterns: Vec<Pattern<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Id(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct PatternId(pub u32);

pub type Block<'a> = Vec<Stmt<'a>>;

/// A dotted name, and what it is imported as.
pub type Alias<'a> = (&'a str, Option<&'a str>);

#[derive(Debug)]
pub enum Stmt<'a> {
    FunctionDef(Box<Function<'a>>),
    ClassDef(Box<Class<'a>>),
    Return(Option<Id>),
    Delete(Vec<Id>),
    Assign(Vec<Id>, Id),
    AugAssign(Id, &'a str, Id),
    AnnAssign {
        target: Id,
        annotation: Id,
        value: Option<Id>,
    },
    For {
        is_async: bool,
        target: Id,
        items: Id,
        body: Block<'a>,
        otherwise: Block<'a>,
    },
    While {
        test: Id,
        body: Block<'a>,
        otherwise: Block<'a>,
    },
    /// With a branch for each `elif`.
    If {
        branches: Vec<(Id, Block<'a>)>,
        otherwise: Block<'a>,
    },
    With {
        is_async: bool,
        items: Vec<(Id, Option<Id>)>,
        body: Block<'a>,
    },
    Match(Id, Vec<Case<'a>>),
    Raise(Option<(Id, Option<Id>)>),
    Try(Box<Try<'a>>),
    Assert(Id, Option<Id>),
    Import(Vec<Alias<'a>>),
    ImportFrom(&'a str, Vec<Alias<'a>>),
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    Expr(Id),
    Pass,
    Break,
    Continue,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub decorators: Vec<Id>,
    pub is_async: bool,
    pub name: &'a str,
    pub parameters: Vec<Parameter<'a>>,
    pub returns: Option<Id>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Class<'a> {
    pub decorators: Vec<Id>,
    pub name: &'a str,
    pub bases: Vec<Argument<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Try<'a> {
    pub body: Block<'a>,
    pub handlers: Vec<Handler<'a>>,
    pub otherwise: Block<'a>,
    pub finally: Block<'a>,
}

#[derive(Debug)]
pub struct Handler<'a> {
    /// `except*`
    pub is_group: bool,
    pub caught: Option<(Id, Option<&'a str>)>,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub struct Case<'a> {
    pub pattern: PatternId,
    pub guard: Option<Id>,
    pub body: Block<'a>,
}

/// A parameter's name and annotation.
pub type Declared<'a> = (&'a str, Option<Id>);

#[derive(Debug)]
pub enum Parameter<'a> {
    /// With its default.
    Plain(Declared<'a>, Option<Id>),
    Slash,
    Star(Option<Declared<'a>>),
    DoubleStar(Declared<'a>),
}

#[derive(Debug)]
pub enum Argument<'a> {
    Positional(Id),
    Starred(Id),
    Keyword(&'a str, Id),
    DoubleStarred(Id),
}

#[derive(Debug)]
#[expect(clippy::enum_variant_names, reason = "the names are CPython's")]
pub enum Expr<'a> {
    BoolOp(&'static str, Box<[Id]>),
    NamedExpr(Id, Id),
    BinOp(Id, &'a str, Id),
    UnaryOp(&'a str, Id),
    Lambda(Box<[Parameter<'a>]>, Id),
    IfExp {
        body: Id,
        test: Id,
        otherwise: Id,
    },
    /// A `**` has no key.
    Dict(Vec<(Option<Id>, Id)>),
    Set(Vec<Id>),
    ListComp(Id, Box<[Clause]>),
    SetComp(Id, Box<[Clause]>),
    DictComp(Id, Id, Box<[Clause]>),
    GeneratorExp(Id, Box<[Clause]>),
    Await(Id),
    Yield(Option<Id>),
    YieldFrom(Id),
    Compare(Id, Vec<(&'a str, Id)>),
    Call(Id, Vec<Argument<'a>>),
    /// Also an f-string, which is not taken apart.
    Constant(&'a str),
    Attribute(Id, &'a str),
    Subscript(Id, Id),
    Starred(Id),
    Name(&'a str),
    List(Vec<Id>),
    Tuple(Vec<Id>),
    Slice([Option<Id>; 3]),
}

/// One `for` of a comprehension.
#[derive(Debug)]
pub struct Clause {
    pub is_async: bool,
    pub target: Id,
    pub items: Id,
    pub tests: Vec<Id>,
}

#[derive(Debug)]
pub enum Pattern<'a> {
    Value(Id),
    Singleton(&'a str),
    Sequence(Vec<PatternId>),
    Mapping(Vec<(Id, PatternId)>, Option<&'a str>),
    Class(Id, Vec<PatternId>, Vec<(&'a str, PatternId)>),
    Star(&'a str),
    /// A wildcard has neither.
    As(Option<PatternId>, Option<&'a str>),
    Or(Vec<PatternId>),
}

impl<'a> Ast<'a> {
    pub fn add(&mut self, span: Range<usize>, expr: Expr<'a>) -> Id {
        self.exprs.push((expr, span.start as u32..span.end as u32));
        Id(self.exprs.len() as u32 - 1)
    }

    pub fn pattern(&mut self, pattern: Pattern<'a>) -> PatternId {
        self.patterns.push(pattern);
        PatternId(self.patterns.len() as u32 - 1)
    }
}

/// The number of `ast.stmt` nodes that CPython makes, to which each `elif` is one more `if`.
pub fn count(block: &[Stmt]) -> usize {
    let (mut pending, mut total) = (vec![block], 0);
    while let Some(block) = pending.pop() {
        total += block.len();
        for stmt in block {
            match stmt {
                Stmt::FunctionDef(function) => pending.push(&function.body),
                Stmt::ClassDef(class) => pending.push(&class.body),
                Stmt::With { body, .. } => pending.push(body),
                Stmt::For { body, otherwise, .. } | Stmt::While { body, otherwise, .. } => {
                    pending.extend([&body[..], otherwise]);
                }
                Stmt::If { branches, otherwise } => {
                    total += branches.len() - 1;
                    pending.extend(
                        branches.iter().map(|branch| &branch.1[..]).chain([&otherwise[..]]),
                    );
                }
                Stmt::Match(_, cases) => pending.extend(cases.iter().map(|case| &case.body[..])),
                Stmt::Try(parts) => {
                    pending.extend([&parts.body[..], &parts.otherwise, &parts.finally]);
                    pending.extend(parts.handlers.iter().map(|handler| &handler.body[..]));
                }
                _ => {}
            }
        }
    }
    total
}
