//! Adapter for Spinney. Unlike the peers it is given text, so its times include splitting the
//! words and looking them up, and on a rejected input working out the error.

use crate::{Contender, Grammar, Sym};
use spinney::{Engine, Forest, TreeParser};
use std::hint::black_box;
use std::time::{Duration, Instant};

#[derive(Clone)]
pub struct Spinney {
    parser: TreeParser,
    words: Vec<String>,
    /// Whether the clock also covers a walk over every split.
    walks: bool,
}

impl Spinney {
    pub fn on(&self, engine: Engine) -> Self {
        Self { parser: self.parser.engine(engine), ..self.clone() }
    }

    pub fn walking(&self) -> Self {
        Self { walks: true, ..self.clone() }
    }

    pub fn auto_engine(&self) -> Engine {
        self.parser.auto_engine()
    }

    fn text(&self, tokens: &[Sym]) -> String {
        let words: Vec<&str> = tokens.iter().map(|&token| &*self.words[token as usize]).collect();
        words.join(" ")
    }
}

fn count_modulo(forest: &Forest) -> u64 {
    let count = forest.fold(1u64, |_| 1, u64::wrapping_add, |a, b| a.wrapping_mul(*b));
    count.expect("the forest is finite")
}

impl Contender for Spinney {
    const NAME: &'static str = "Spinney";

    fn prepare(grammar: &Grammar) -> Option<Self> {
        let name = |&symbol: &Sym| &*grammar.names[symbol as usize];
        let mut text = format!("%start {}\n", name(&grammar.start));
        for rule in &grammar.rules {
            let symbols: Vec<&str> = rule.rhs.iter().map(name).collect();
            text += &format!("{} -> {}\n", name(&rule.lhs), symbols.join(" "));
        }
        let unquoted = |name: &String| {
            name.strip_prefix('"')
                .and_then(|name| name.strip_suffix('"'))
                .unwrap_or(name)
                .to_owned()
        };
        let parser = spinney::Grammar::from_cfg(&text).ok()?.parser();
        Some(Self { parser, words: grammar.names.iter().map(unquoted).collect(), walks: false })
    }

    fn parse(&self, tokens: &[Sym]) -> (bool, Duration) {
        let text = self.text(tokens);
        let start = Instant::now();
        let forest = black_box(self.parser.forest(&text));
        if let (true, Ok(forest)) = (self.walks, &forest) {
            black_box(count_modulo(forest));
        }
        (forest.is_ok(), start.elapsed())
    }

    fn count(&self, tokens: &[Sym]) -> u64 {
        self.parser.forest(&self.text(tokens)).map_or(0, |forest| count_modulo(&forest))
    }
}
