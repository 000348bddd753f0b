//! The syntax tree of a Lua chunk.
//!
//! Nodes refer to each other by index, so a tree of any depth is dropped without recursion.

#![allow(dead_code, reason = "this example only prints the tree")]

use std::borrow::Cow;
use std::ops::{Index, Range};

/// Every expression and block of a chunk. Children come before their parents.
#[derive(Debug, Default)]
pub struct Ast<'src> {
    pub exps: Vec<Exp<'src>>,
    pub blocks: Vec<Block<'src>>,
}

#[derive(Clone, Copy, Debug)]
pub struct ExpId(u32);

#[derive(Clone, Copy, Debug)]
pub struct BlockId(u32);

#[derive(Debug)]
pub struct Block<'src> {
    pub stats: Vec<Stat<'src>>,
    pub returns: Option<Vec<ExpId>>,
}

#[derive(Debug)]
pub enum Stat<'src> {
    Empty,
    Assign(Vec<Var<'src>>, Vec<ExpId>),
    Call(Call<'src>),
    Label(&'src str),
    Break,
    Goto(&'src str),
    Do(BlockId),
    While(ExpId, BlockId),
    Repeat(BlockId, ExpId),
    If { branches: Vec<(ExpId, BlockId)>, otherwise: Option<BlockId> },
    For { name: &'src str, start: ExpId, limit: ExpId, step: Option<ExpId>, body: BlockId },
    ForIn { names: Vec<&'src str>, values: Vec<ExpId>, body: BlockId },
    Function { path: Vec<&'src str>, method: Option<&'src str>, function: Box<Function<'src>> },
    LocalFunction(&'src str, Box<Function<'src>>),
    Local(Vec<(&'src str, Option<Attrib>)>, Vec<ExpId>),
}

#[derive(Clone, Copy, Debug)]
pub enum Attrib {
    Const,
    Close,
}

#[derive(Debug)]
pub enum Exp<'src> {
    Nil,
    Bool(bool),
    Number(Number),
    /// A Lua string is any sequence of bytes.
    String(Cow<'src, [u8]>),
    Varargs,
    Function(Box<Function<'src>>),
    Var(Var<'src>),
    Call(Call<'src>),
    /// Parentheses matter: they cut a call or `...` down to one value.
    Paren(ExpId),
    Table(Vec<Field<'src>>),
    Unary(Unary, ExpId),
    Binary(ExpId, Binary, ExpId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

#[derive(Debug)]
pub enum Var<'src> {
    Name(&'src str),
    Index(ExpId, ExpId),
    Member(ExpId, &'src str),
}

#[derive(Debug)]
pub struct Call<'src> {
    pub callee: ExpId,
    pub method: Option<&'src str>,
    pub args: Vec<ExpId>,
}

#[derive(Debug)]
pub struct Function<'src> {
    pub params: Vec<&'src str>,
    pub variadic: bool,
    pub body: BlockId,
    pub span: Range<usize>,
}

#[derive(Debug)]
pub enum Field<'src> {
    Keyed(ExpId, ExpId),
    Named(&'src str, ExpId),
    Positional(ExpId),
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Power,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Add,
    Subtract,
    Concat,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    NotEqual,
    Equal,
    And,
    Or,
}

impl<'src> Ast<'src> {
    pub fn exp(&mut self, exp: Exp<'src>) -> ExpId {
        self.exps.push(exp);
        ExpId(self.exps.len() as u32 - 1)
    }

    pub fn binary(&mut self, left: ExpId, operator: Binary, right: ExpId) -> ExpId {
        self.exp(Exp::Binary(left, operator, right))
    }

    pub fn block(&mut self, block: Block<'src>) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() as u32 - 1)
    }
}

impl<'src> Index<ExpId> for Ast<'src> {
    type Output = Exp<'src>;

    fn index(&self, id: ExpId) -> &Exp<'src> {
        &self.exps[id.0 as usize]
    }
}

impl<'src> Index<BlockId> for Ast<'src> {
    type Output = Block<'src>;

    fn index(&self, id: BlockId) -> &Block<'src> {
        &self.blocks[id.0 as usize]
    }
}
