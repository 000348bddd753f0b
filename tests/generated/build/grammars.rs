//! Random grammars in the macro's notation.

use crate::random::Random;

/// A terminal as a grammar spells it, and texts that it matches.
type Terminal = (&'static str, &'static [&'static str]);

pub const TEXT: &[Terminal] = &[
    (r#""(""#, &["("]),
    (r#"")""#, &[")"]),
    (r#"",""#, &[","]),
    (r#"";""#, &[";"]),
    (r#""+""#, &["+"]),
    (r#""++""#, &["++"]),
    (r#""-""#, &["-"]),
    (r#""->""#, &["->"]),
    (r#""<""#, &["<"]),
    (r#""<=""#, &["<="]),
    (r#""=""#, &["="]),
    (r#"">""#, &[">"]),
    (r#""→""#, &["→"]),
    (r#""if""#, &["if"]),
    (r#""in""#, &["in"]),
    (r#""int""#, &["int"]),
    (r#""été""#, &["été"]),
    (r#""as"i"#, &["as", "AS", "aS", "aſ"]),
    (r#""asks"i"#, &["asks", "ASKS", "asKs", "as\u{212a}s"]),
    (r#""a"i"#, &["a", "A"]),
    ("'.'", &["."]),
    ("'α'..='ω'", &["α", "λ", "ω"]),
    ("name", &["x", "i", "iffy", "ints", "é", "asx"]),
    ("number", &["0", "42", "1234567890123"]),
    (r#"r"[0-9]+\.[0-9]+""#, &["1.5", "10.25"]),
    (r#"r"'[^']*'""#, &["''", "'a b'", "'a long one, with → in it'"]),
    (r#"r"%+\B""#, &["%", "%%"]),
    (r#"r"~(ab|a)*?b""#, &["~b", "~ab", "~aabb"]),
];

/// Terminals for the grammars that have conditions.
pub const TOKENS: &[Terminal] = &[
    ("version", &["v1", "v1.20", "v0.0.7"]),
    ("sized", &["4k", "12m", "7"]),
    ("block", &["{}", "{ {x} }"]),
    ("counted", &["^2ab", "^0", "^1é"]),
];

const TOKEN_DEFINITIONS: &str = r#"
#[allow(unused)] token version = "v" number ++ ".";
#[allow(unused)] token sized = number ('a'..='z' - "x")? !"%";
#[allow(unused)] token block = nested("{", "}");
#[allow(unused)] token counted = r"\^[0-9]" then so_many_characters;
"#;

pub const ELEMENTS: &[Terminal] = &[
    ("['(']", &["("]),
    ("[')']", &[")"]),
    ("[',']", &[","]),
    ("[';']", &[";"]),
    ("['+']", &["+"]),
    ("['-']", &["-"]),
    ("['+' | '*']", &["+", "*"]),
    ("['a']", &["a"]),
    ("['b']", &["b"]),
    ("['é']", &["é"]),
    ("['0'..='9']", &["0", "7"]),
    ("[c if c.is_alphabetic()]", &["a", "x", "é"]),
];

/// A grammar that starts at `r0`. The types differ so that values lie on several stacks.
pub fn grammar(
    random: &mut Random,
    rules: usize,
    has_operators: bool,
    over_elements: bool,
    has_conditions: bool,
) -> String {
    let mut source = String::from("#![allow(unused_variables)]\nstate clock: u32;\n");
    if has_conditions && !over_elements {
        source.insert_str(0, random.pick(&["", "#![longest_match]\n"]));
        source += TOKEN_DEFINITIONS;
    }
    if over_elements {
        source += "input [char];\n";
    } else {
        source += random.pick(&["", "skip r\" +\";\n", "skip r\"[ \\n]+\"; skip r\"#[^\\n]*\";\n"]);
        source += random.pick(&["", "#[word] ", "#[word] "]);
        source += "#[allow(unused)] token name = r\"[a-zé]+\";\n";
        source += "#[allow(unused)] token number = r\"[0-9]+\";\n";
    }
    let mut types = vec![" -> Node"];
    types.extend((1..rules).map(|_| random.pick(&[" -> Node", " -> Node", " -> Box<Node>", ""])));
    let pool = match (over_elements, has_conditions) {
        (true, _) => ELEMENTS.to_vec(),
        (false, false) => TEXT.to_vec(),
        (false, true) => [TEXT, TOKENS, TOKENS].concat(),
    };
    let terminals = (0..8 + random.below(30)).map(|_| random.pick(&pool).0).collect();
    let (span_percent, failing_percent) = (random.pick(&[0, 25, 100]), random.pick(&[0, 25, 50]));
    let operators = has_operators.then(|| random.below(rules));
    let mut writer = Writer {
        random,
        types,
        terminals,
        span_percent,
        failing_percent,
        has_conditions,
        actions: 0,
    };
    for rule in 0..rules {
        if !over_elements {
            source += writer.random.pick(&["", "", "", "", "#[no_skip] ", "#[skip] "]);
        }
        if has_conditions && writer.random.chance(25) {
            source += if over_elements {
                "#[when(is_no_pair)] "
            } else {
                "#[when(has_no_length_of_three)] "
            };
        }
        source += &writer.rule(rule, operators == Some(rule));
    }
    source + "#[allow(unused)] list<X, S> -> Vec<X> ::= xs:X ++ S S? => { xs };\n"
}

struct Writer<'a> {
    random: &'a mut Random,
    types: Vec<&'static str>,
    terminals: Vec<&'static str>,
    span_percent: usize,
    failing_percent: usize,
    has_conditions: bool,
    actions: usize,
}

impl Writer<'_> {
    fn rule(&mut self, rule: usize, has_operators: bool) -> String {
        let count = 1 + self.random.below(3);
        let mut body = self.first_alternative(rule);
        for _ in 1..count {
            body += &format!("\n  | {}", self.alternative(rule));
        }
        for _ in 0..if has_operators { 1 + self.random.below(4) } else { 0 } {
            let side = self.random.pick(&["left", "left", "right", "nonassoc"]);
            body += &format!("\n  > #[{side}] {}", self.operator(rule));
            if self.random.chance(25) {
                body += &format!("\n  | {}", self.operator(rule));
            }
        }
        let visibility = if rule == 0 { "pub " } else { "" };
        format!("{visibility}r{rule}{} ::= {body};\n", self.types[rule])
    }

    /// It uses the next rule and no earlier one, so that all rules are used and derive something.
    fn first_alternative(&mut self, rule: usize) -> String {
        let next = (rule + 1 < self.types.len()).then(|| format!("r{}", rule + 1));
        if self.types.get(rule + 1) == Some(&self.types[rule]) && self.random.chance(25) {
            return next.unwrap_or_default();
        }
        let symbol = next.unwrap_or_else(|| self.terminal());
        let mut items = vec![self.item_of(symbol)];
        for place in [1, 0] {
            if self.random.chance(50) {
                let terminal = self.terminal();
                items.insert(place, self.item_of(terminal));
            }
        }
        self.with_action(rule, items)
    }

    fn alternative(&mut self, rule: usize) -> String {
        let mut items: Vec<_> = (0..self.random.below(3)).map(|_| self.item()).collect();
        for place in [items.len(), 0] {
            if self.random.chance(70) {
                items.insert(place, self.terminal());
            }
        }
        self.with_action(rule, items)
    }

    fn operator(&mut self, rule: usize) -> String {
        let shape =
            self.random.pick(&["ete", "ete", "ete", "te", "et", "etete", "tete", "ee", "etite"]);
        let item = |part| match part {
            'e' => format!("r{rule}"),
            't' => self.terminal(),
            _ if self.has_conditions && self.random.chance(50) => format!("#[tight] r{rule}"),
            _ => self.item(),
        };
        let items = shape.chars().map(item).collect();
        self.with_action(rule, items)
    }

    fn with_action(&mut self, rule: usize, items: Vec<String>) -> String {
        let (mut text, mut values) = (String::new(), String::new());
        if self.random.chance(self.span_percent) {
            (text, values) = ("s:@ ".into(), "&s, ".into());
        }
        if items.is_empty() {
            text += "\"\" ";
        }
        for (place, item) in items.iter().enumerate() {
            if !item.starts_with(['!', '&']) && self.random.chance(75) {
                text += &format!("v{place}:");
                values += &format!("&v{place}, ");
            }
            text += &format!("{item} ");
        }
        self.actions += 1;
        let fails = self.random.chance(self.failing_percent);
        let check = if fails { ".checked()?" } else { "" };
        let node = format!("node(clock, {}, &[{values}]){check}", self.actions);
        let value = match self.types[rule] {
            "" => format!("drop({node})"),
            " -> Node" => node,
            _ => format!("Box::new({node})"),
        };
        text + &if fails { format!("=>? {{ Ok({value}) }}") } else { format!("=> {{ {value} }}") }
    }

    fn item(&mut self) -> String {
        if self.random.chance(10) {
            return format!("!{}", self.terminal());
        }
        if self.has_conditions && self.random.chance(25) {
            return format!("{}{}", self.random.pick(&["!", "&"]), self.regular());
        }
        let symbol = self.symbol();
        self.item_of(symbol)
    }

    fn regular(&mut self) -> String {
        let (one, other) = (self.terminal(), self.terminal());
        match self.random.below(4) {
            0 => one,
            1 => format!("({one} | {other})"),
            2 => format!("({one} {other})"),
            _ => format!("({one}* {other})"),
        }
    }

    fn item_of(&mut self, one: String) -> String {
        let (other, terminal) = (self.terminal(), self.terminal());
        if self.has_conditions && self.random.chance(15) {
            return format!("{one} - {}", self.regular());
        }
        match self.random.below(22) {
            0 | 1 => format!("{one}?"),
            2 => format!("{one}*"),
            3 => format!("{one}+"),
            4 => format!("{one} ** {terminal}"),
            5 => format!("{one} ++ {terminal}"),
            6 => format!("list<{one}, {terminal}>"),
            7 => format!("({one} {other}){}", self.random.pick(&["", "?", "*"])),
            8 => format!("$({one} | {terminal} {other}?)"),
            9 => format!("${one}{}", self.random.pick(&["", "*"])),
            _ => one,
        }
    }

    fn symbol(&mut self) -> String {
        if self.random.chance(35) {
            format!("r{}", self.random.below(self.types.len()))
        } else {
            self.terminal()
        }
    }

    fn terminal(&mut self) -> String {
        self.random.pick(&self.terminals).to_owned()
    }
}
