//! Seeded inputs. The same seed and size always give the same text.

use std::fmt::Write;

pub const SEED: u64 = 1;
pub const JSON_BYTES: usize = 2_000_000;
pub const ARITH_BYTES: usize = 1_000_000;

const MAX_ARITH_DEPTH: usize = 20;

/// A 64-bit linear congruential generator; only its high bits are used.
pub(crate) struct Rng(pub u64);

impl Rng {
    pub fn below(&mut self, n: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % n
    }

    pub fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }
}

const KEYS: &[&str] = &[
    "id",
    "name",
    "type",
    "created_at",
    "description",
    "url",
    "enabled",
    "score",
    "tags",
    "owner",
    "location",
    "metadata",
    "count",
    "status",
    "items",
    "price",
    "language",
    "parent_id",
    "display_name",
    "version",
];
const WORDS: &[&str] = &[
    "the",
    "of",
    "and",
    "parser",
    "river",
    "request",
    "yellow",
    "customer",
    "shipped",
    "table",
    "morning",
    "value",
    "network",
    "small",
    "configuration",
    "to",
    "in",
    "release",
    "garden",
    "42",
];
const RARE_WORDS: &[&str] =
    &["café", "naïve", "東京", "🙂", r"\n", r"\t", r#"\"quoted\""#, r"a\\b", r"\u00e9", r"a\/b"];

/// An array of records like an API response, indented by two spaces, at least `bytes` long.
pub fn generate_json(seed: u64, bytes: usize) -> String {
    let mut w = JsonWriter { rng: Rng(seed), out: String::from("[") };
    let mut i = 0;
    while w.out.len() < bytes {
        w.start_item(i, 1);
        w.object(1);
        i += 1;
    }
    w.out + "\n]\n"
}

struct JsonWriter {
    rng: Rng,
    out: String,
}

impl JsonWriter {
    fn start_item(&mut self, index: usize, depth: usize) {
        self.out += if index == 0 { "\n" } else { ",\n" };
        self.out += &"  ".repeat(depth);
    }

    fn close(&mut self, bracket: char, len: usize, depth: usize) {
        if len > 0 {
            self.start_item(0, depth);
        }
        self.out.push(bracket);
    }

    fn object(&mut self, depth: usize) {
        let len = if depth == 1 { 8 + self.rng.below(9) } else { self.rng.below(7) };
        // Consecutive keys, so that none repeats within an object.
        let first = self.rng.below(KEYS.len());
        self.out.push('{');
        for i in 0..len {
            self.start_item(i, depth + 1);
            write!(self.out, "\"{}\": ", KEYS[(first + i) % KEYS.len()]).unwrap();
            self.value(depth + 1);
        }
        self.close('}', len, depth);
    }

    fn array(&mut self, depth: usize) {
        let (len, kind) = (self.rng.below(7), self.rng.below(3));
        self.out.push('[');
        for i in 0..len {
            self.start_item(i, depth + 1);
            match kind {
                0 => self.string(),
                1 => self.float(),
                _ => self.object(depth + 1),
            }
        }
        self.close(']', len, depth);
    }

    fn value(&mut self, depth: usize) {
        match self.rng.below(if depth < 6 { 100 } else { 82 }) {
            0..40 => self.string(),
            40..55 => {
                let digits = 1 + self.rng.below(9) as u32;
                write!(self.out, "{}", self.rng.below(10usize.pow(digits))).unwrap();
            }
            55..68 => self.float(),
            68..82 => self.out += self.rng.pick(&["true", "false", "null"]),
            82..92 => self.object(depth),
            _ => self.array(depth),
        }
    }

    fn string(&mut self) {
        let words = 1 + if self.rng.below(8) == 0 { self.rng.below(25) } else { self.rng.below(3) };
        self.out.push('"');
        for i in 0..words {
            if i > 0 {
                self.out.push(' ');
            }
            let list = if self.rng.below(25) == 0 { RARE_WORDS } else { WORDS };
            self.out += self.rng.pick(list);
        }
        self.out.push('"');
    }

    fn float(&mut self) {
        let sign = self.rng.pick(&["", "", "", "-"]);
        let (whole, places) = (self.rng.below(1000), 1 + self.rng.below(7));
        let fraction = self.rng.below(10usize.pow(places as u32));
        write!(self.out, "{sign}{whole}.{fraction:0places$}").unwrap();
        if self.rng.below(20) == 0 {
            self.out += self.rng.pick(&["e-7", "E+12", "e3"]);
        }
    }
}

/// One expression, at least `bytes` long, with parentheses nested up to 20 deep.
pub fn generate_arith(seed: u64, bytes: usize) -> String {
    let (mut rng, mut out) = (Rng(seed), String::new());
    loop {
        let depth = rng.below(MAX_ARITH_DEPTH + 1);
        operand(&mut rng, &mut out, depth);
        if out.len() >= bytes {
            return out;
        }
        operator(&mut rng, &mut out);
    }
}

fn operator(rng: &mut Rng, out: &mut String) {
    let (space, op) = (rng.pick(&[" ", " ", " ", ""]), rng.pick(&["+", "-", "*"]));
    write!(out, "{space}{op}{space}").unwrap();
}

/// Writes an operand whose parentheses nest exactly `depth` deep.
fn operand(rng: &mut Rng, out: &mut String, depth: usize) {
    if rng.below(10) == 0 {
        out.push('-');
    }
    if depth == 0 {
        let digits = 1 + rng.below(5) as u32;
        write!(out, "{}", 1 + rng.below(10usize.pow(digits) - 1)).unwrap();
        return;
    }
    let len = 2 + rng.below(4);
    let deepest = rng.below(len);
    out.push('(');
    for i in 0..len {
        if i > 0 {
            operator(rng, out);
        }
        let inner =
            if i == deepest { depth - 1 } else { usize::from(depth > 1 && rng.below(8) == 0) };
        operand(rng, out, inner);
    }
    out.push(')');
}
