//! What a Rust pattern binds, and what it tells about the elements that it matches. In doubt:
//! anything.

use spinney_compiler::surface::{RustPattern, Shape};
use std::fmt::Write;
use syn::{Expr, Lit, Member, Pat, Path, RangeLimits, UnOp};

/// Fields beyond so many names may match anything.
const MAX_FIELDS: usize = 64;

pub(crate) fn inspect(pattern: &Pat, fields: &mut Vec<String>) -> RustPattern {
    let seen = RustPattern { key: Some(String::new()), ..RustPattern::default() };
    let mut inspection = Inspection { fields, seen };
    let shape = inspection.shape(pattern);
    RustPattern { shape, ..inspection.seen }
}

struct Inspection<'a> {
    fields: &'a mut Vec<String>,
    seen: RustPattern,
}

fn bare(name: &syn::Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

impl Inspection<'_> {
    fn note(&mut self, part: &str) {
        if let Some(key) = &mut self.seen.key {
            let _ = write!(key, "{part} ");
        }
    }

    fn unknown(&mut self) -> Shape {
        self.seen.key = None;
        Shape::Any
    }

    fn exactly(&mut self, shape: Option<Shape>) -> Shape {
        let Some(shape) = shape else { return self.unknown() };
        self.note(&format!("{shape:?}"));
        shape
    }

    fn shape(&mut self, pattern: &Pat) -> Shape {
        match pattern {
            Pat::Ident(named) => self.named(named),
            Pat::Wild(_) | Pat::Rest(_) => {
                self.note(if matches!(pattern, Pat::Wild(_)) { "_" } else { ".." });
                Shape::Any
            }
            Pat::Lit(literal) => self.exactly(of_literal(&literal.lit)),
            Pat::Range(range) => {
                let bound =
                    |end: &Option<Box<Expr>>, open| end.as_deref().map_or(Some(open), number);
                let excluded = i128::from(matches!(range.limits, RangeLimits::HalfOpen(_)));
                let ends = bound(&range.start, i128::MIN).zip(bound(&range.end, i128::MAX));
                self.exactly(ends.map(|(low, high)| Shape::Range(low, high - excluded)))
            }
            Pat::Paren(inner) => self.shape(&inner.pat),
            Pat::Reference(reference) => {
                (self.seen.dereferences, self.seen.names_references) = (true, true);
                self.note("&");
                self.shape(&reference.pat)
            }
            Pat::Or(options) => Shape::Or(self.all("|", &mut options.cases.iter())),
            Pat::Tuple(tuple) => {
                Shape::Variant(String::new(), self.positional(&mut tuple.elems.iter()))
            }
            Pat::Slice(slice) => {
                self.all("[", &mut slice.elems.iter());
                Shape::Any
            }
            Pat::Path(path) if path.qself.is_none() => self.variant(&path.path, Vec::new()),
            Pat::TupleStruct(variant) => {
                let fields = self.positional(&mut variant.elems.iter());
                self.variant(&variant.path, fields)
            }
            Pat::Struct(variant) => {
                let fields = self.by_name(variant);
                self.variant(&variant.path, fields)
            }
            _ => self.unknown(),
        }
    }

    /// Only the compiler knows a binding from a constant. Like a reader, this goes by the letters.
    fn named(&mut self, named: &syn::PatIdent) -> Shape {
        let name = bare(&named.ident);
        let has_mode = named.by_ref.is_some() || named.mutability.is_some();
        self.seen.names_references |= has_mode;
        if name.trim_start_matches('_').starts_with(|c: char| !c.is_lowercase())
            && named.subpat.is_none()
        {
            self.note(&name);
            let is_camel_case =
                name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
            return if is_camel_case { Shape::Variant(name, Vec::new()) } else { Shape::Any };
        } else if !self.seen.bindings.contains(&name) {
            self.seen.bindings.push(name);
        }
        let Some((_, inner)) = &named.subpat else {
            self.note("_");
            return Shape::Any;
        };
        self.shape(inner)
    }

    fn variant(&mut self, path: &Path, fields: Vec<Shape>) -> Shape {
        let mut name = String::new();
        for segment in &path.segments {
            name = bare(&segment.ident);
            self.note(&name);
            if !segment.arguments.is_none() {
                return self.unknown();
            }
        }
        if name == "Self" { Shape::Any } else { Shape::Variant(name, fields) }
    }

    fn all(&mut self, bracket: &str, patterns: &mut dyn Iterator<Item = &Pat>) -> Vec<Shape> {
        self.note(bracket);
        let shapes = patterns.map(|pattern| self.shape(pattern)).collect();
        self.note(")");
        shapes
    }

    /// The fields before any `..`.
    fn positional(&mut self, patterns: &mut dyn Iterator<Item = &Pat>) -> Vec<Shape> {
        let patterns: Vec<&Pat> = patterns.collect();
        let mut shapes = self.all("(", &mut patterns.iter().copied());
        shapes.truncate(patterns.iter().take_while(|field| !matches!(field, Pat::Rest(_))).count());
        shapes
    }

    /// Each field at the place that its name has throughout the grammar.
    fn by_name(&mut self, variant: &syn::PatStruct) -> Vec<Shape> {
        let mut shapes = Vec::new();
        self.note("{");
        for field in &variant.fields {
            let name = match &field.member {
                Member::Named(name) => bare(name),
                Member::Unnamed(index) => index.index.to_string(),
            };
            self.note(&name);
            let shape = self.shape(&field.pat);
            let place = self.fields.iter().take_while(|known| **known != name).count();
            if place < MAX_FIELDS && shape != Shape::Any && matches!(field.member, Member::Named(_))
            {
                self.fields.extend((place == self.fields.len()).then_some(name));
                shapes.resize(shapes.len().max(place + 1), Shape::Any);
                shapes[place] = shape;
            }
        }
        self.note("}");
        shapes
    }
}

fn of_literal(literal: &Lit) -> Option<Shape> {
    let value = match literal {
        Lit::Str(text) => return Some(Shape::Literal(format!("{:?}", text.value()))),
        Lit::Bool(truth) => return Some(Shape::Literal(truth.value.to_string())),
        Lit::Int(number) => number.base10_digits().parse().ok()?,
        Lit::Byte(byte) => byte.value().into(),
        Lit::Char(c) => u32::from(c.value()).into(),
        _ => return None,
    };
    Some(Shape::Range(value, value))
}

fn number(expr: &Expr) -> Option<i128> {
    match expr {
        Expr::Lit(literal) => match of_literal(&literal.lit)? {
            Shape::Range(value, _) => Some(value),
            _ => None,
        },
        Expr::Unary(negated) if matches!(negated.op, UnOp::Neg(_)) => Some(-number(&negated.expr)?),
        _ => None,
    }
}
