//! Makes a grammar and an input from the fuzzer's bytes, and compares all engines on them.
#![no_main]

const RULES: [&str; 4] = ["s", "t", "u", "v"];
const TERMINALS: [&str; 12] = [
    r#""a""#,
    r#""b""#,
    r#""ab""#,
    r#""-""#,
    r#""--""#,
    r#""+""#,
    r#""B"i"#,
    "'a'..='b'",
    r#"r"a+""#,
    r#"r"-?b\b""#,
    "word",
    r#""é""#,
];
const PIECES: [&str; 8] = ["a", "b", "-", "+", " ", "a", "ab", "é"];

/// Once the bytes run out, every choice is the first, which ends the grammar.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % bound)
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }

    fn item(&mut self, depth: usize) -> String {
        match self.below(if depth < 2 { 15 } else { 8 }) {
            0..3 => self.pick(&TERMINALS).to_owned(),
            3..6 => self.pick(&RULES).to_owned(),
            6 => r#""""#.to_owned(),
            7 => format!("(!{})", self.pick(&TERMINALS)),
            8 => format!("({}){}", self.item(depth + 1), self.pick(&["?", "*", "+"])),
            9 => format!(
                "({}) {} ({})",
                self.item(depth + 1),
                self.pick(&["**", "++"]),
                self.item(depth + 1)
            ),
            10 => format!("({} | {})", self.sequence(depth + 1), self.sequence(depth + 1)),
            11 => format!("({}({}))", self.pick(&["!", "&"]), self.regular()),
            12 => format!("(({}) - ({}))", self.item(depth + 1), self.regular()),
            13 => "joined".to_owned(),
            _ => format!("$({})", self.item(depth + 1)),
        }
    }

    fn regular(&mut self) -> String {
        let (one, other) = (self.pick(&TERMINALS), self.pick(&TERMINALS));
        format!("{one}{} {other}{}", self.pick(&["", "*", " |", " -"]), self.pick(&["", "?", "+"]))
    }

    fn sequence(&mut self, depth: usize) -> String {
        (0..1 + self.below(3)).map(|_| self.item(depth)).collect::<Vec<_>>().join(" ")
    }

    fn grammar(&mut self) -> String {
        let mut text = format!(
            r#"{} {} token word = r"[ab]+";"#,
            self.pick(&["", r#"skip r" +";"#]),
            self.pick(&["", "#[word]"])
        );
        text += &format!(
            "{} token joined = {} ({});",
            self.pick(&["", "#![longest_match]"]),
            self.pick(&TERMINALS),
            self.regular()
        );
        for rule in RULES {
            let attribute = self.pick(&["", "", "", "", "#[no_skip]", "#[skip]", "#[first]"]);
            text += &format!("\n{attribute} {rule} ::= {}", self.sequence(0));
            for _ in 0..self.below(4) {
                let bar = self.pick(&[
                    "|",
                    "|",
                    "|",
                    "|",
                    ">",
                    "> #[left]",
                    "> #[right]",
                    "> #[nonassoc]",
                ]);
                text += &format!(" {bar} {}", self.sequence(0));
            }
            text += ";";
        }
        text
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = Choices(bytes.iter());
    let input: String = (0..choices.below(10)).map(|_| choices.pick(&PIECES)).collect();
    let text = choices.grammar();
    if std::env::var_os("SPINNEY_FUZZ_SHOW").is_some() {
        eprintln!("{text}\n{input:?}");
    }
    if let Ok(grammar) = spinney::Grammar::from_bnf(&text) {
        spinney_fuzz::compare_engines(&grammar.parser(), &input);
    }
});
