//! Runs a tree. An error carries the span of the node that caused it.

use crate::syntax::{Ast, Expr, Id};
use std::collections::HashMap;
use std::fmt;
use std::io::Write;
use std::ops::Range;

/// How deeply evaluation may nest, and a stack that is ample for it.
const MAX_DEPTH: usize = 5_000;
const STACK_BYTES: usize = MAX_DEPTH * 16 * 1024;

pub struct Fault<'a> {
    /// The name and the text of the file that `span` is in.
    pub origin: (&'a str, &'a str),
    pub message: String,
    pub span: Range<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Value {
    Nothing,
    Int(i64),
    Bool(bool),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Nothing => f.write_str("nothing"),
            Self::Int(n) => n.fmt(f),
            Self::Bool(b) => b.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The variables in scope, innermost last. A function sees only its own.
type Scope<'a> = Vec<(&'a str, Value)>;

/// What one program leaves for the next.
#[derive(Default)]
pub struct Memory<'a> {
    functions: HashMap<&'a str, (&'a Ast<'a>, &'a [&'a str], Id)>,
    variables: Scope<'a>,
}

impl<'a> Memory<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.functions.keys().copied().chain(self.variables.iter().map(|variable| variable.0))
    }

    pub fn run(
        &mut self,
        (ast, root): (&'a Ast<'a>, Id),
        out: &mut (dyn Write + Send),
    ) -> Result<Value, Fault<'a>> {
        let Expr::Block(statements) = &ast.nodes[root].0 else {
            unreachable!("a program is a block")
        };
        let mut machine = Machine { ast, functions: &mut self.functions, out, depth: 0 };
        let run = || {
            statements
                .iter()
                .try_fold(Value::Nothing, |_, &id| machine.eval(id, &mut self.variables))
        };
        std::thread::scope(|scope| {
            let thread =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
            thread.expect("a thread can start").join().expect("evaluation does not panic")
        })
    }
}

struct Machine<'a, 'm> {
    /// The tree of the code that is running.
    ast: &'a Ast<'a>,
    functions: &'m mut HashMap<&'a str, (&'a Ast<'a>, &'a [&'a str], Id)>,
    out: &'m mut (dyn Write + Send),
    depth: usize,
}

impl<'a> Machine<'a, '_> {
    fn fault(&self, id: Id, message: impl ToString) -> Fault<'a> {
        let span = self.ast.nodes[id].1.clone();
        Fault { origin: self.ast.origin, message: message.to_string(), span }
    }

    fn eval(&mut self, id: Id, scope: &mut Scope<'a>) -> Result<Value, Fault<'a>> {
        if self.depth == MAX_DEPTH {
            return Err(self.fault(id, "nested too deeply"));
        }
        self.depth += 1;
        let value = self.step(id, scope);
        self.depth -= 1;
        value
    }

    fn step(&mut self, id: Id, scope: &mut Scope<'a>) -> Result<Value, Fault<'a>> {
        let mut value = Value::Nothing;
        match self.ast.nodes[id].0 {
            Expr::Int(n) => value = Value::Int(n),
            Expr::Bool(b) => value = Value::Bool(b),
            Expr::Text(text) => value = Value::Text(text.to_owned()),
            Expr::Join(ref parts) => {
                let parts = parts.iter().map(|&part| Ok(self.eval(part, scope)?.to_string()));
                value = Value::Text(parts.collect::<Result<_, _>>()?);
            }
            Expr::Variable(name) => value = self.variable(id, name, scope)?.clone(),
            Expr::Let(name, e) => {
                let initial = self.eval(e, scope)?;
                scope.push((name, initial));
            }
            Expr::Assign(name, e) => *self.variable(id, name, scope)? = self.eval(e, scope)?,
            Expr::Function(name, ref params, body) => {
                self.functions.insert(name, (self.ast, params, body));
            }
            Expr::Call(name, ref args) => value = self.call(id, name, args, scope)?,
            Expr::Print(e) => {
                let line = self.eval(e, scope)?;
                writeln!(self.out, "{line}").map_err(|error| self.fault(id, error))?;
            }
            Expr::Block(ref statements) => {
                let outer = scope.len();
                let last = statements.iter().try_fold(value, |_, &id| self.eval(id, scope));
                scope.truncate(outer);
                value = last?;
            }
            Expr::If(test, yes, no) => {
                if let Some(branch) = if self.test(test, scope)? { Some(yes) } else { no } {
                    value = self.eval(branch, scope)?;
                }
            }
            Expr::While(test, body) => {
                while self.test(test, scope)? {
                    self.eval(body, scope)?;
                }
            }
            Expr::Negate(e) => {
                let result = binary(Value::Int(0), "-", self.eval(e, scope)?);
                value = result.map_err(|message| self.fault(id, message))?;
            }
            Expr::Binary(a, operator, b) => {
                let result = binary(self.eval(a, scope)?, operator, self.eval(b, scope)?);
                value = result.map_err(|message| self.fault(id, message))?;
            }
        }
        Ok(value)
    }

    fn variable<'s>(
        &self,
        id: Id,
        name: &str,
        scope: &'s mut Scope,
    ) -> Result<&'s mut Value, Fault<'a>> {
        let found = scope.iter_mut().rfind(|(known, _)| *known == name).map(|(_, value)| value);
        found.ok_or_else(|| self.fault(id, format!("there is no variable `{name}`")))
    }

    fn test(&mut self, id: Id, scope: &mut Scope<'a>) -> Result<bool, Fault<'a>> {
        match self.eval(id, scope)? {
            Value::Bool(b) => Ok(b),
            other => Err(self.fault(id, format!("expected true or false, found {other}"))),
        }
    }

    fn call(
        &mut self,
        id: Id,
        name: &str,
        args: &[Id],
        scope: &mut Scope<'a>,
    ) -> Result<Value, Fault<'a>> {
        let Some(&(ast, params, body)) = self.functions.get(name) else {
            return Err(self.fault(id, format!("there is no function `{name}`")));
        };
        if params.len() != args.len() {
            return Err(self.fault(id, format!("expected `{name}({})`", params.join(", "))));
        }
        let bound = params.iter().zip(args).map(|(&name, &arg)| Ok((name, self.eval(arg, scope)?)));
        let mut inner = bound.collect::<Result<_, _>>()?;
        let caller = std::mem::replace(&mut self.ast, ast);
        let value = self.eval(body, &mut inner);
        self.ast = caller;
        value
    }
}

fn binary(a: Value, operator: &str, b: Value) -> Result<Value, String> {
    let int = |result: Option<i64>| result.map(Value::Int).ok_or_else(|| "overflow".to_owned());
    match (a, operator, b) {
        (a, "==", b) => Ok(Value::Bool(a == b)),
        (a, "!=", b) => Ok(Value::Bool(a != b)),
        (Value::Int(a), "<", Value::Int(b)) => Ok(Value::Bool(a < b)),
        (Value::Int(a), "<=", Value::Int(b)) => Ok(Value::Bool(a <= b)),
        (Value::Int(a), ">", Value::Int(b)) => Ok(Value::Bool(a > b)),
        (Value::Int(a), ">=", Value::Int(b)) => Ok(Value::Bool(a >= b)),
        (Value::Int(_), "/" | "%", Value::Int(0)) => Err("division by zero".to_owned()),
        (Value::Int(a), "+", Value::Int(b)) => int(a.checked_add(b)),
        (Value::Int(a), "-", Value::Int(b)) => int(a.checked_sub(b)),
        (Value::Int(a), "*", Value::Int(b)) => int(a.checked_mul(b)),
        (Value::Int(a), "/", Value::Int(b)) => int(a.checked_div(b)),
        (Value::Int(a), "%", Value::Int(b)) => int(a.checked_rem(b)),
        _ => Err(format!("`{operator}` needs integers")),
    }
}
