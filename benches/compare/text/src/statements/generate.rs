use crate::generate::Rng;

const NAMES: &[&str] = &[
    "i", "n", "x", "len", "index", "total", "result", "letter", "items", "offset", "if_set",
    "width", "format",
];
const COMMON_OPERATORS: &[&str] = &["+", "-", "*", "==", "<", "&&"];
const OPERATORS: &[&str] = &["/", "%", "<<", ">>", "<=", ">", ">=", "!=", "&", "^", "|", "||"];

/// An ambiguous program gets a statement with two readings after every so many at the top.
const AMBIGUITY_EVERY: usize = 50;

/// A program of at least `bytes`. With `ambiguous` it is the same but for a few added statements.
pub fn generate(seed: u64, bytes: usize, ambiguous: bool) -> String {
    let mut writer = Writer { rng: Rng(seed), out: String::new() };
    let (mut count, mut added) = (0, 0);
    while writer.out.len() - added < bytes {
        writer.statement(0);
        count += 1;
        if ambiguous && count % AMBIGUITY_EVERY == 0 {
            let statement = "when x then when n < 2 then stop(); otherwise total = 0;\n";
            writer.out += statement;
            added += statement.len();
        }
    }
    writer.out
}

struct Writer {
    rng: Rng,
    out: String,
}

impl Writer {
    fn word(&mut self, choices: &[&str]) {
        self.out += self.rng.pick(choices);
    }

    fn statement(&mut self, depth: usize) {
        self.out += &"    ".repeat(depth);
        match self.rng.below(if depth < 3 { 20 } else { 14 }) {
            0..5 => self.assignment("let "),
            5..9 => self.assignment(""),
            9..11 => {
                self.call(0);
                self.out += ";";
            }
            11 => self.then_expression("return ", ";"),
            12..14 => self.out += "// The total so far, with the last item left out.",
            14..17 => {
                self.then_expression("if ", "");
                self.block(depth);
                if self.rng.below(3) == 0 {
                    self.out += " else";
                    self.block(depth);
                }
            }
            17 => {
                self.then_expression("while ", "");
                self.block(depth);
            }
            _ => {
                self.out += "fn ";
                self.word(NAMES);
                self.word(&["()", "(x)", "(items, n)", "(a, b, offset)"]);
                self.block(depth);
            }
        }
        self.out += "\n";
    }

    fn assignment(&mut self, keyword: &str) {
        self.out += keyword;
        self.word(NAMES);
        self.then_expression(" = ", ";");
    }

    fn then_expression(&mut self, before: &str, after: &str) {
        self.out += before;
        self.expression(0);
        self.out += after;
    }

    fn block(&mut self, depth: usize) {
        self.out += " {\n";
        (0..1 + self.rng.below(5)).for_each(|_| self.statement(depth + 1));
        self.out += &"    ".repeat(depth);
        self.out += "}";
    }

    fn expression(&mut self, depth: usize) {
        self.operand(depth);
        for _ in 0..self.rng.below(if depth == 0 { 4 } else { 2 }) {
            let operators = if self.rng.below(3) == 0 { OPERATORS } else { COMMON_OPERATORS };
            self.out += &format!(" {} ", self.rng.pick(operators));
            self.operand(depth);
        }
    }

    fn operand(&mut self, depth: usize) {
        match self.rng.below(if depth < 3 { 20 } else { 15 }) {
            0..8 => self.word(NAMES),
            8..12 => self.out += &self.rng.below(2000).to_string(),
            12 => self.word(&["true", "false"]),
            13 => self.word(&[r#""done""#, r#""no such item\n""#]),
            14 => {
                self.word(&["-", "!"]);
                self.word(NAMES);
            }
            15..18 => self.call(depth),
            kind => {
                let (open, close) = if kind == 18 { ("(", ")") } else { ("items[", "]") };
                self.out += open;
                self.expression(depth + 1);
                self.out += close;
            }
        }
    }

    fn call(&mut self, depth: usize) {
        self.word(NAMES);
        self.out += "(";
        for place in 0..self.rng.below(4) {
            self.out += if place == 0 { "" } else { ", " };
            self.expression(depth + 1);
        }
        self.out += ")";
    }
}
