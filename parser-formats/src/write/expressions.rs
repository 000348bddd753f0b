//! Items in our own notation, with rules of their own for what it cannot say in place.

use super::names::Names;
use crate::rules::NO_CHARACTER;
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiler::surface::{Expr, ExprKind, TerminalExpr};

/// Counts up to this are written out.
const SMALL_COUNT: u32 = 4;

/// How tightly an item's form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Choice,
    Sequence,
    Except,
    Prefix,
    Postfix,
    Atom,
}

pub struct Speller<'a> {
    pub names: Names,
    /// The names that need no stand-in: rules, tokens and parameters.
    pub defined: FxHashSet<&'a str>,
    /// The definitions of the rules that were made up.
    pub helpers: Vec<String>,
    /// Whether the items are part of a token, and so may use no recursive rule.
    pub in_token: bool,
    pub helper_names: FxHashMap<String, String>,
}

impl Speller<'_> {
    pub fn sequence<'e>(&mut self, items: impl Iterator<Item = &'e Expr>) -> Vec<String> {
        let mut items = items.peekable();
        match items.peek() {
            None => vec!["\"\"".to_owned()],
            Some(_) => items.map(|item| self.item(item, Binding::Sequence)).collect(),
        }
    }

    /// `expr`, in brackets unless it binds at least as tightly as `needed`.
    pub fn item(&mut self, expr: &Expr, needed: Binding) -> String {
        let (text, binding) = self.form(expr.unwrapped());
        if binding < needed { format!("({text})") } else { text }
    }

    fn form(&mut self, expr: &Expr) -> (String, Binding) {
        use Binding::{Atom, Choice, Except, Postfix, Prefix, Sequence};
        match &expr.kind {
            ExprKind::Empty | ExprKind::Span | ExprKind::Foreign(..) => ("\"\"".to_owned(), Atom),
            ExprKind::Terminal(TerminalExpr::Regex { source, .. }) => (regex(source), Atom),
            ExprKind::Terminal(terminal) => (terminal.spelling(), Atom),
            ExprKind::Name(name, _) if !self.defined.contains(&**name) => {
                let name = self.names.of(name);
                (self.helper(&name, name.clone(), |_, name| nothing(name)), Atom)
            }
            ExprKind::Name(name, arguments) if arguments.is_empty() => (self.names.of(name), Atom),
            ExprKind::Name(name, arguments) => {
                let arguments = Vec::from_iter(arguments.iter().map(|it| self.item(it, Except)));
                (format!("{}<{}>", self.names.of(name), arguments.join(", ")), Atom)
            }
            ExprKind::Optional(item) => (self.item(item, Atom) + "?", Postfix),
            ExprKind::Repeat { item, separator, allow_empty } => {
                let (item, sign) = (self.item(item, Atom), if *allow_empty { "*" } else { "+" });
                match separator {
                    None => (item + sign, Postfix),
                    Some(separator) => {
                        (format!("{item} {sign}{sign} {}", self.item(separator, Atom)), Postfix)
                    }
                }
            }
            ExprKind::Counted { item, min, max } => {
                let item = self.item(item, Atom);
                let more = max.map_or(format!("{item}*"), |max| self.at_most(max - min, &item));
                let text = format!("{} {more}", self.times(*min, &item));
                if text == " " {
                    ("\"\"".to_owned(), Atom)
                } else {
                    (text.trim().to_owned(), Sequence)
                }
            }
            ExprKind::Group(all) if all.is_empty() && self.in_token => (regex(NO_CHARACTER), Atom),
            ExprKind::Group(all) if all.is_empty() => {
                (self.new_helper("nothing", |_, name| nothing(name)), Atom)
            }
            ExprKind::Group(all) => {
                let spelled =
                    Vec::from_iter(all.iter().map(|items| self.sequence(items.iter()).join(" ")));
                (spelled.join(" | "), if all.len() > 1 { Choice } else { Sequence })
            }
            ExprKind::Covered(item) => (format!("${}", self.item(item, Postfix)), Prefix),
            ExprKind::Guard(item, wanted) => {
                (format!("{}{}", if *wanted { '&' } else { '!' }, self.item(item, Postfix)), Prefix)
            }
            ExprKind::Except(item, other) => {
                (format!("{} - {}", self.item(item, Except), self.item(other, Prefix)), Except)
            }
            ExprKind::Tight(item) => (format!("#[tight] {}", self.item(item, Atom)), Prefix),
        }
    }

    fn new_helper(&mut self, stem: &str, define: impl FnOnce(&mut Self, &str) -> String) -> String {
        let key = format!("<{stem}>");
        let name = self.helper_names.get(&key).cloned().unwrap_or_else(|| self.names.fresh(stem));
        self.helper(&key, name, define)
    }

    /// Gives `name`, and defines it unless that was done under `key`.
    fn helper(
        &mut self,
        key: &str,
        name: String,
        define: impl FnOnce(&mut Self, &str) -> String,
    ) -> String {
        if self.helper_names.insert(key.to_owned(), name.clone()).is_none() {
            let definition = define(self, &name);
            self.helpers.push(definition);
        }
        name
    }

    /// Large counts are halved again and again, so that they take few rules.
    fn times(&mut self, count: u32, item: &str) -> String {
        if count <= SMALL_COUNT && (count < 2 || item.len() < 40) {
            return vec![item; count as usize].join(" ");
        }
        let name = self.new_helper(&format!("times_{count}"), |this, name| {
            let parameter = this.parameter();
            let half = this.times(count / 2, &parameter);
            let odd = if count % 2 == 1 { format!(" {parameter}") } else { String::new() };
            format!("{name}<{parameter}> ::= {half} {half}{odd};")
        });
        format!("{name}<{item}>")
    }

    /// Each number of items has one derivation.
    fn at_most(&mut self, count: u32, item: &str) -> String {
        match count {
            0 => return String::new(),
            1 => return format!("{item}?"),
            _ => {}
        }
        let name = self.new_helper(&format!("at_most_{count}"), |this, name| {
            let (parameter, half) = (this.parameter(), count.div_ceil(2));
            let (many, more) =
                (this.times(half, &parameter), this.at_most(count - half, &parameter));
            let few =
                if half == 1 { "\"\"".to_owned() } else { this.at_most(half - 1, &parameter) };
            format!("{name}<{parameter}> ::= {many} {more} | {few};")
        });
        format!("{name}<{item}>")
    }

    fn parameter(&mut self) -> String {
        self.helper_names.entry("<>".to_owned()).or_insert_with(|| self.names.fresh("X")).clone()
    }
}

fn nothing(name: &str) -> String {
    format!("#[allow(derives_nothing)] {name} ::= {name};")
}

/// A line end in a raw string would not survive an editor.
fn regex(source: &str) -> String {
    let is_verbose = source.contains("(?x");
    let source = if is_verbose {
        source.to_owned()
    } else {
        source.replace('\n', r"\n").replace('\r', r"\r")
    };
    TerminalExpr::regex(source).spelling()
}
